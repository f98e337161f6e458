//! The solver's parameters, in one table: a switch for each technique, and the numbers that were found by measuring.
//!
//! `--set NAME=VALUE` sets one, and `--set list` prints them all. Any values in their ranges give a right answer, and
//! the oracle tests draw them at random. Margins for rounding are not here, as an answer rests on them.
//! Work is counted in estimated nanoseconds.

use super::parameter_table::parameter_table;
use crate::sat::encode::Style;

#[cfg(test)]
impl Parameters {
    /// A good incumbent hides a prune that cuts too much, so tests also do without.
    pub(crate) fn unaided(self) -> Self {
        Self { local_search: false, guided_neighbourhoods: false, ..self }
    }
}

parameter_table! {
    switches {
        /// Solve the components of a game apart.
        components;
        /// Under `nash-support`, solve for plain Nash welfare once all who have a friend are positive.
        as_nash;
        /// Bound the positive agents of an AEG by a maximum packing.
        packing_bound;
        /// Settle an AEG with few triangles by choosing its larger cliques, and matching the rest.
        few_cliques;
        /// Settle two-sided games by wages in equilibrium.
        equilibrium;
        /// Let dynamic programming over subsets take turns with the search in small games.
        subsets;
        /// Run branch and cut on pairs beside branch and price where coalitions are large.
        pair_engine;

        /// Run any heuristic at all.
        local_search;
        /// Anneal clique partitioning games on a table of sums.
        table_annealing;
        /// Weigh an agent's swaps with all others at once, in vector registers.
        swap_scans;
        /// Move clusters of friends in one step.
        cluster_moves;
        /// Follow a failed swap by a chain of further moves.
        ejection_chains;
        /// Start rounds of annealing from a cross of two earlier results.
        crossover;
        /// Anneal the best partition one place at a time.
        polishing;
        /// Move a better partition that leaves a few unpleased towards the incumbent.
        path_relinking;
        /// Walk among the partitions in which equally few agents lack something.
        plateau_search;

        /// Bound the welfare by each agent's own best coalition, under prices for the pairs.
        star_bound;
        /// Bound the welfare by prices for the agents, with local pricing.
        price_bound;
        /// Bound the welfare by a semidefinite program.
        semidefinite_bound;

        /// List all connected coalitions of a large sparse game, in place of pricing.
        connected_listing;
        /// Place the largest cliques of a dense AEG first.
        by_size;
        /// In a dense AEG, rule out too few coalitions by colouring the enemy graph.
        colouring;
        /// Start the prices where few single moves gain.
        seeding_by_moves;
        /// Seek a partition among the generated columns before an exhaustive pass.
        restricted_search;
        /// In that search, also use the coalitions that tabu search passes.
        gathering;
        /// In that search, also fix columns and generate others.
        generation_dives;
        /// Keep cuts in column generation, and charge for them in pricing.
        priced_cuts;
        /// Bound the nodes of pricing by a concave function, from a semidefinite program.
        convex_bound;
        /// Visit only one of the coalitions that differ in twins.
        pricing_twins;
        /// With few coalitions, list only a part of the gap, and let one coalition be whoever is left.
        remainders;

        /// Add subset-row cuts in the tree.
        tree_cuts;
        /// Seek cuts by Gaussian elimination modulo small primes.
        modular_cuts;
        /// Seek cuts on earlier cuts.
        nested_cuts;
        /// In an AEG, prefer cuts on agents with low prices.
        cut_weights;
        /// Branch on the number of large coalitions too.
        count_branching;
        /// Branch on twins together.
        orbital_branching;
        /// Settle a node with few columns by exact cover.
        exact_cover;
        /// Use that products are powers of two, where no utility exceeds two units.
        progression;
        /// Close a node if all its partitions provably tie with the incumbent.
        tie_proofs;
        /// Dive for partitions in the tree.
        tree_dives;
        /// Search the listed columns in neighbourhoods that the LP suggests.
        guided_neighbourhoods;
    }
    numbers {
        /// The command stops after this much work. Unlike a time limit that repeats exactly, which suits measuring.
        work_limit: u64 = u64::MAX, 0..=u64::MAX;
        /// A game up to this size is likely to be solved before a thread for the background would pay.
        solo_agents: usize = 64, 0..=1000;
        /// A step of the exact engine calls in more threads only after this much work.
        solo_work: u64 = 1_000_000, 1..=1_000_000_000;
        /// A game of up to this many agents and listed values still goes through the quick steps once it is stopped.
        unhurried_size: usize = 50_000, 0..=10_000_000;
        /// The part of a time limit that a matching or a packing may take, which has nothing to show until it is done.
        polynomial_time_share: f64 = 0.8, 0.1..=1.0;
        /// Under a demand for stability, the part of a time limit that goes to the optimum without that demand.
        unrestricted_time_share: f64 = 0.5, 0.0..=1.0;

        /// The work of one turn of an algorithm in the background.
        turn_work: u64 = 10_000_000, 20_000..=30_000_000;
        /// A search is young until it has done this much work; most end by then, and need little of the background.
        schedule_young_work: u64 = 100_000_000, 0..=10_000_000_000;
        /// In a young search, the exact engine works at most this many times as much as a background of weight one.
        schedule_young_ratio: f64 = 16.0, 0.1..=100.0;
        /// Later, the exact engine works at most this many times as much as a background of weight one.
        schedule_ratio: f64 = 6.0, 0.1..=100.0;
        /// Once the exact engine has done this much work without progress, the background works as much as it does.
        schedule_even_after: f64 = 2.5e9, 1e4..=1e11;
        /// The background never works more than this many times as much as the exact engine.
        schedule_most_share: f64 = 6.0, 2.0..=20.0;
        /// An algorithm has stalled once it has worked this many times as long since its last progress as before it.
        schedule_patience: u64 = 3, 0..=20;
        /// An algorithm's weight shrinks to the part of its work that led to progress, with this much work credited to
        /// it from the start.
        schedule_grace: u64 = 10_000_000, 1..=1_000_000_000;
        /// An algorithm that makes no progress keeps this part of its weight.
        schedule_least_weight: f64 = 0.04, 0.01..=1.0;
        /// The background as a whole keeps this weight against the exact engine, even if none of it makes progress.
        schedule_stalled_weight: f64 = 0.2, 0.01..=1.0;
        /// A long pass that the exact engine still has to make counts as work without progress: its estimate, divided
        /// by this.
        schedule_outlook_per_stall: f64 = 50.0, 1.0..=1000.0;
        /// Below this gap a proof is in sight, so the exact engine keeps its time even while it stalls.
        schedule_close_gap: f64 = 0.02, 0.0..=1.0;
        /// For a proof to be in sight, the gap times the number of agents must also be below this.
        schedule_close_total_gap: f64 = 3.0, 0.0..=100.0;
        /// If no algorithm in the background is ready for a turn, the exact engine asks again after this much work.
        schedule_retry_work: u64 = 1_000_000, 10_000..=100_000_000;
        /// For this much work, the other threads are left to the heuristics, and do not help with column generation.
        schedule_busy_work: u64 = 100_000_000, 0..=10_000_000_000;
        /// They are left to them for longer, by this many times the work at which a better partition was last found.
        schedule_busy_factor: u64 = 3, 0..=20;

        /// Where strangers like each other, components are sought only up to this many agents, as a larger game is all
        /// but sure to be connected.
        components_most_dense: usize = 2048, 0..=100_000;
        /// A component of up to this many agents is solved in a moment, so no partition is sought for the others
        /// beforehand.
        components_small: usize = 16, 0..=100;
        /// Progress within a component is reported if that holds more than one in this many agents.
        components_reported: usize = 64, 1..=1000;
        /// Under a limit, the components take turns, and each gets this much work in its first.
        components_first_work: u64 = 500_000_000, 10_000..=10_000_000_000;
        /// The factor by which the turns of the components grow from round to round.
        components_growth: u64 = 4, 2..=16;
        /// The work that the search gets before dynamic programming over subsets is first tried.
        subsets_first_work: u64 = 120_000_000, 1000..=10_000_000_000;
        /// Dynamic programming then gets this many times the work that the search had.
        subsets_share: u64 = 24, 8..=1000;
        /// The factor by which the turns of the search and of dynamic programming grow from round to round.
        subsets_growth: u64 = 6, 2..=16;
        /// The most rounds of column generation for the prices by which dynamic programming prunes.
        subsets_pricing_rounds: usize = 12, 1..=100;
        /// The most columns that one of those rounds adds for each row of the LP.
        subsets_columns_per_row: usize = 8, 1..=64;
        /// Under `egalitarian`, the work at first for the question whether any partition beats the incumbent.
        egalitarian_first_work: u64 = 1_500_000_000, 10_000..=100_000_000_000;
        /// The factor by which that work grows whenever the question stays open.
        egalitarian_growth: u64 = 4, 2..=16;
        /// Whenever it stays open, this many gambles are made: questions about higher floors, which may lower the
        /// bound.
        egalitarian_gambles: usize = 4, 0..=8;
        /// A gamble gets at most the work that the main question may take, divided by this.
        egalitarian_gamble_divisor: u64 = 6, 1..=100;
        /// A gamble gets no more work than the main question really took, or than this if that is more.
        egalitarian_least_gamble: u64 = 10_000_000, 0..=1_000_000_000;
        /// While the bound exceeds the incumbent by more than one part in this many, every improvement is followed by a
        /// gamble, and else every second.
        egalitarian_wide_range: usize = 3, 0..=100;
        /// Where all partitions score 0, the work for each pair of agents to find one that pleases many.
        tie_break_work_per_pair: u64 = 20_000, 0..=100_000;
        /// The most work in all for that choice.
        tie_break_most_work: u64 = 400_000_000, 0..=10_000_000_000;
        /// Up to this many agents that choice is made by dynamic programming, which is quicker than setting up a
        /// search.
        tie_break_most_tabulated: usize = 12, 0..=14;
        /// The method for AEGs with few triangles gives up after this many steps for each friendship.
        few_cliques_steps_per_arc: u64 = 100, 0..=10_000;
        /// Wages are sought up to this many agents, as the graph of exchanges is quadratic in the firms.
        equilibrium_most_agents: usize = 3000, 20..=10_000;
        /// The search for wages gives up after this many steps: a market that takes longer has too few ties to trouble
        /// the general engine.
        equilibrium_most_steps: u64 = 100_000_000, 0..=10_000_000_000;

        /// If no allowed or no positive partition is known after this much work, SAT seeks one in the background.
        sat_start: u64 = 200_000_000, 0..=10_000_000_000;
        /// SAT's weight in the background, where that of local search is one.
        sat_weight: f64 = 3.0, 0.1..=100.0;
        /// SAT's weight in an AEG with few coalitions, which is graph colouring, where LP bounds are weak.
        sat_colouring_weight: f64 = 30.0, 0.1..=100.0;
        /// Under a demand for stability, the work after which SAT starts in the background.
        sat_stable_start: u64 = 1_000_000_000, 0..=10_000_000_000;
        /// Under a demand for stability, SAT's weight in the background.
        sat_stable_weight: f64 = 1.0, 0.1..=100.0;
        /// Up to this many agents the SAT engine does without a shortlist from the price engine, and so is a check on
        /// that.
        sat_most_unpriced: usize = 20, 0..=100;
        /// In a larger game, the SAT engine waits for this much work for that shortlist of coalitions.
        sat_shortlist_work: u64 = 5_000_000_000, 0..=100_000_000_000;
        /// The work of SAT's first turn in the background.
        sat_first_work: u64 = 30_000_000, 100_000..=1_000_000_000;
        /// The factor by which SAT's turns grow, as each starts afresh.
        sat_growth: u64 = 4, 2..=16;
        /// The SAT engine first tries a threshold this part below its bound, and then ones twice as far each time.
        sat_first_fall: f64 = 0.002, 1e-4..=1.0;
        /// Under the core, the most blocking coalitions of one model that are shut out, each at the cost of more
        /// clauses.
        sat_blocking_per_model: usize = 4, 1..=32;
        /// The SAT engine has a variable for each coalition only if all coalitions together have at most this many
        /// members.
        sat_memberships: usize = Style::default().memberships, 0..=2_000_000;
        /// The most steps that the SAT engine spends on a decision diagram over all agents.
        sat_diagram_steps: usize = Style::default().diagram_budget, 0..=10_000_000;
        /// The most levels of one agent's utility that the SAT engine tells apart.
        sat_levels: usize = Style::default().levels, 2..=4096;
        /// The most profiles of coalition sizes by which the SAT engine states a threshold.
        sat_profiles: usize = Style::default().profiles, 0..=1_000_000;

        /// The work after which the pair engine starts in the background.
        pairs_start: u64 = 400_000_000, 0..=10_000_000_000;
        /// The pair engine's weight in the background, where that of local search is one.
        pairs_weight: f64 = 3.0, 1.0..=100.0;
        /// The pair engine runs up to this many agents, as seeking cuts is cubic in them.
        pairs_most_agents: usize = 500, 20..=2000;
        /// It runs only if the average agent's coalition in the incumbent has this many members.
        pairs_least_size: usize = 12, 0..=100;
        /// It gives up if the gap at its root is heading for more than this part of the welfare.
        pairs_widest_gap: f64 = 0.03, 0.0..=10.0;
        /// It has made progress whenever its gap has fallen to this part.
        pairs_gap_progress: f64 = 0.9, 0.1..=1.0;
        /// It has also made progress whenever this much more of its tree is closed.
        pairs_tree_progress: f64 = 0.02, 0.0..=1.0;
        /// After this many rounds of cuts, and whenever they have doubled, a node is split if it has stalled.
        pairs_first_look: usize = 8, 2..=64;
        /// After this many rounds of cuts, and whenever they have doubled, the root is split if it has stalled.
        pairs_first_look_at_root: usize = 32, 2..=256;
        /// A node has stalled if doubling its rounds has left more than this part of its gap.
        pairs_stalled: f64 = 0.7, 0.0..=1.0;
        /// A bound can near a tie for ever, so a node is split in any case after this many times the rounds of its
        /// first look.
        pairs_last_look: usize = 16, 1..=64;
        /// The engine gives up on a wide gap at the root only if doubling the rounds has left more than this part of
        /// it.
        pairs_slow_root: f64 = 0.6, 0.0..=1.0;
        /// A fractional solution is rounded to a partition by joining the pairs that are further together than this.
        pairs_rounding: f64 = 0.7, 0.0..=1.0;
        /// The sweeps of coordinate descent over the cuts' duals in one round.
        pairs_sweeps: usize = 8, 1..=32;
        /// The tangents to the logarithms are turned once in this many sweeps.
        pairs_sweeps_per_slope: usize = 2, 1..=8;
        /// How far a pair's variable moves in one step if its reduced cost is of the mean size.
        pairs_pace: f64 = 5.0, 0.5..=50.0;
        /// What a pair earns for differing from a known partition, as a part of the mean reduced cost, so that a bound
        /// can leave that partition out.
        pairs_repulsion: f64 = 1e-3, 1e-5..=0.1;
        /// The pair engine and the semidefinite bound add a 2-partition inequality if it is violated by more than this.
        two_partition_violation: f32 = 0.03, 0.001..=0.5;
        /// The most transitivity inequalities that a round adds for each agent.
        pairs_triangles_per_agent: usize = 100, 1..=1000;
        /// The most agents in a 2-partition inequality, whose dual moves the slower the larger it is.
        pairs_most_in_cut: usize = 7, 3..=15;
        /// About this many 2-partition inequalities are grown from each agent in a round.
        pairs_cut_tries: usize = 8, 1..=64;

        /// The work of the local search that runs before the exact engine, for each pair of agents.
        opening_work_per_pair: u64 = 200, 0..=10_000;
        /// The most work of that opening for each agent.
        opening_work_per_agent: u64 = 60_000, 0..=1_000_000;
        /// The most work of that opening in all.
        opening_most_work: u64 = 200_000_000, 0..=10_000_000_000;
        /// In an AEG of more agents than this, a packing into pairs and triangles replaces the opening.
        opening_large_aeg: usize = 128, 0..=10_000;
        /// After such a packing, local search waits until the exact engine has done this much work.
        opening_packing_head_start: u64 = 15_000_000, 0..=1_000_000_000;
        /// Up to this many agents there is no opening, as the exact engine is usually done sooner than a turn of local
        /// search.
        opening_tiny_game: u64 = 10, 0..=20;
        /// In such a game, local search waits for this much work of the exact engine for each pair of agents.
        opening_tiny_head_start: u64 = 10_000, 0..=1_000_000;
        /// The work after which the search on plateaus starts.
        plateau_start: u64 = 240_000_000, 0..=10_000_000_000;
        /// The weight of the search on plateaus in the background, where that of the memetic search is one.
        plateau_weight: f64 = 2.0, 0.1..=10.0;
        /// The work after which polishing, path relinking and the other threads' memetic searches start.
        local_search_start: u64 = 60_000_000, 0..=10_000_000_000;
        /// The weight in the background of the search that mends a better partition in which a few are unpleased.
        path_relinking_weight: f64 = 0.5, 0.1..=10.0;
        /// The weight in the background of the search that anneals the best partition one place at a time.
        polishing_weight: f64 = 0.25, 0.1..=10.0;
        /// The temperature on a plateau, which is so high that the welfare only breaks ties.
        plateau_temperature: f64 = 10.0, 0.1..=100.0;
        /// The least work in a turn of the searches that anneal one place at a time, in so-called episodes.
        episode_turn_work: u64 = 15_000_000, 20_000..=50_000_000;
        /// The least work of such a turn for each agent, since it begins and ends with a pass over the whole game.
        episode_turn_work_per_agent: u64 = 5000, 0..=50_000;
        /// Each kind of episode gets work by its recent gains, and is credited with this part of the mean gain besides.
        episode_exploration: f64 = 0.25, 0.0..=10.0;
        /// The work over which the record of those gains fades.
        episode_memory: f64 = 5e8, 1e5..=1e11;
        /// The number of temperatures that an episode cools through.
        episode_stages: usize = 8, 1..=32;
        /// The factor on an episode's temperature from stage to stage.
        episode_cooling: f64 = 0.72, 0.1..=1.0;
        /// The factor on an episode's penalties from stage to stage.
        episode_tightening: f64 = 1.5, 1.0..=4.0;
        /// An episode ends with this many moves for each of its agents in which no loss is accepted.
        episode_final_sweeps: u64 = 4, 0..=32;
        /// An episode draws up to twice this many agents in search of an unpleased one to start from.
        episode_wanting_draws: usize = 2000, 0..=100_000;
        /// An episode's place grows by up to this many random friends of each agent in it.
        episode_leads: usize = 6, 1..=32;

        /// Of 64 moves in annealing, this many lead to a new coalition.
        anneal_to_vacancy: usize = 2, 0..=32;
        /// Of 64 moves in annealing, this many lead to a random agent's coalition, and the rest to a friend's.
        anneal_to_stranger: usize = 8, 0..=32;
        /// An agent's moves lead to about this many of its best friends.
        anneal_most_leads: usize = 32, 0..=256;
        /// One in this many moves to a coalition that has room is a swap all the same.
        anneal_swap_odds: usize = 4, 1..=64;
        /// In one of this many of its moves, an unpleased agent fetches a friend instead.
        anneal_fetch_odds: usize = 3, 1..=64;
        /// One move in this many times the size of the agent's coalition takes a cluster along.
        cluster_odds: usize = 2, 1..=64;
        /// One in this many failed swaps with a full coalition starts an ejection chain.
        chain_odds: usize = 16, 1..=256;
        /// One in this many does if the agent is unpleased.
        chain_odds_wanting: usize = 2, 1..=256;
        /// A scan of all of an agent's swaps weighs this many of the hopeful ones exactly.
        scan_most_weighed: usize = 5, 1..=32;
        /// Scans pay only while ordinary moves are seldom taken, so each one taken puts them off for this many steps.
        scan_delay: i64 = 2000, 0..=100_000;
        /// The most agents who make way for each other in an ejection chain.
        chain_longest: usize = 4, 1..=16;
        /// The most agents who move as a cluster, which takes time quadratic in them.
        cluster_largest: usize = 256, 1..=4096;
        /// One in this many moves of a cluster takes the whole coalition, where that fits.
        cluster_merge_odds: usize = 4, 1..=64;
        /// Up to this many agents a full matrix of values stays in the cache, so annealing uses one even if few values
        /// are listed.
        anneal_cached_agents: usize = 300, 0..=4096;
        /// Swaps are scanned up to this many agents, beyond which one scan takes too long.
        scan_most_agents: usize = 1000, 20..=4096;
        /// Annealing on a table of sums runs up to this many agents, as the table is square in them.
        table_most_agents: usize = 2500, 20..=10_000;
        /// Up to this many agents it runs however few values are listed.
        table_small_game: usize = 512, 0..=10_000;
        /// In a larger game, it runs if one value in this many is listed.
        table_sparsity: usize = 16, 1..=1000;

        /// The temperature at which the first round of annealing begins.
        memetic_first_hot: f64 = 1.5, 0.01..=100.0;
        /// The same under fractional utilities, where more heat would melt the small coalitions of a start into one.
        memetic_first_hot_fractional: f64 = 0.3, 0.01..=100.0;
        /// The temperature to which the first round cools.
        memetic_first_cold: f64 = 0.05, 0.001..=1.0;
        /// Under fractional utilities, the first round does not start from a partition with a larger coalition than
        /// this.
        memetic_largest_fractional_start: usize = 32, 0..=1000;
        /// A sweep is one move for each agent, and the first round has at most this many sweeps times the number of
        /// agents.
        memetic_first_sweeps_per_agent: u64 = 2, 1..=64;
        /// The most sweeps of the first round, and of the trial rounds that find the temperature.
        memetic_quick_sweeps: u64 = 128, 1..=1024;
        /// In a large game those rounds are cut to about this many moves.
        memetic_quick_moves: u64 = 4_000_000, 0..=100_000_000;
        /// A trial round is cut further, to about this many moves.
        memetic_trial_moves: u64 = 100_000, 0..=10_000_000;
        /// Later rounds double in length up to this many sweeps, and beyond for as long as each beats all before it.
        memetic_doubling_sweeps: u64 = 2048, 0..=100_000;
        /// After that, each round is longer than the last by one part in this many.
        memetic_slow_growth: u64 = 32, 1..=256;
        /// The most sweeps of any round.
        memetic_most_sweeps: u64 = 1 << 15, 1..=1_000_000;
        /// The number of temperatures that a round cools through.
        memetic_stages: u64 = 32, 8..=128;
        /// In this many last stages of a round, the temperature is halved each time.
        memetic_quench: u64 = 4, 0..=6;
        /// A round begins at this many times its central temperature, and cools as far below it.
        memetic_span: f64 = 2.2, 1.0..=10.0;
        /// A long round is centred on this many times the temperature that suited the short trials.
        memetic_long_round_heat: f64 = 1.7, 0.5..=5.0;
        /// The logarithm of a round's central temperature is moved at random by up to this much.
        memetic_jitter: f64 = 0.4, 0.01..=2.0;
        /// For products under a size limit, no trial is hotter than this many times `memetic_logs_temperature`.
        memetic_hottest_trial: f64 = 5.0, 0.0..=100.0;
        /// Products under a size limit take shape near this temperature, so it counts as much as the noisy result of
        /// the trials.
        memetic_logs_temperature: f64 = 0.12, 0.01..=2.0;
        /// The factor on the penalty for a broken rule after a stage that ends with one.
        penalty_rise: f64 = 1.15, 1.0..=4.0;
        /// The factor on that penalty after any other stage.
        penalty_fall: f64 = 0.9, 0.1..=1.0;
        /// The lowest that the penalty falls.
        penalty_least: f64 = 0.3, 0.01..=1.0;
        /// The highest that the penalty rises.
        penalty_most: f64 = 200.0, 1.0..=10_000.0;
        /// After the first round, an unpleased agent costs only this much, and an urgency of its own.
        penalty_lenient: f64 = 0.1, 0.0..=10.0;
        /// An agent's urgency rises by this much over a round in which it is never pleased.
        urgency_rise: f64 = 10.0, 0.0..=100.0;
        /// While the agent is pleased, its urgency falls at up to this part of the rate at which it rises.
        urgency_fall: f64 = 0.05, 0.0..=1.0;
        /// The part of the urgencies that the next round starts with.
        urgency_kept: f64 = 0.8, 0.0..=1.0;
        /// The highest urgency, at which agents who cannot all be pleased end up equal, so that the welfare chooses
        /// among them.
        urgency_most: f64 = 10.0, 0.0..=100.0;
        /// The most partitions that the memetic search keeps to cross.
        population_capacity: usize = 10, 1..=100;
        /// Two partitions compete for one place if they place fewer than one agent in this many differently.
        population_alike: usize = 12, 1..=100;
        /// After this many results without a new best, the population is emptied and the search begins anew.
        population_stagnation: usize = 120, 1..=10_000;
        /// In a small game, a turn of the dynamics that seek a stable partition gets only this much work for each pair
        /// of agents.
        dynamics_turn_work_per_pair: u64 = 10_000, 100..=100_000;
        /// The dynamics may cycle, so a run ends after each agent has had this many chances to move.
        dynamics_most_rounds: usize = 16, 1..=100;
        /// A run starts from a good partition after up to this many random moves and swaps.
        dynamics_most_shaken: usize = 6, 1..=32;
        /// Under the core, the work at first for the blocking coalitions of one run, which doubles whenever it runs
        /// out.
        dynamics_core_work: u64 = 50_000_000, 10_000..=1_000_000_000;

        /// The work after which the upper bounds start, as a search that has lasted so long may well be stopped early.
        bound_start: u64 = 200_000_000, 0..=10_000_000_000;
        /// The weight in the background of each bound on the number of positive agents, where that of local search is
        /// one.
        bound_count_weight: f64 = 0.2, 0.1..=10.0;
        /// The weight in the background of each bound on the welfare.
        bound_weight: f64 = 0.6, 0.1..=10.0;
        /// A bound has made progress whenever it has fallen by this part.
        bound_progress: f64 = 0.002, 0.0..=0.5;
        /// Under `nash-support`, a converged bound waits for a better incumbent unless it is this many times the lowest
        /// bound.
        bound_outclassed: f64 = 1.03, 1.0..=2.0;
        /// Under `nash-support`, the bounds begin with a bonus at which the average agent at its best is worth this
        /// much more than at zero.
        bound_first_bonus: f64 = 3.0, 0.0..=20.0;
        /// The length of the star bound's subgradient steps at the start of each epoch.
        star_first_pace: f64 = 0.2, 0.01..=1.0;
        /// The length to which those steps shrink by the end of each epoch.
        star_last_pace: f64 = 0.001, 1e-5..=0.01;
        /// The steps of the first epoch; each further one has twice as many.
        star_first_epoch: u32 = 32, 1..=256;
        /// An epoch of this many steps is the last.
        star_longest_epoch: u32 = 2048, 1..=65_536;
        /// An epoch that lowers the bound by less than this for each agent is the last.
        star_settled: f64 = 5e-4, 0.0..=0.1;
        /// The part of its direction that a payment between two agents keeps from step to step.
        star_momentum: f32 = 0.7, 0.0..=0.95;
        /// The step of the bonus for a positive agent, as a part of that of a payment.
        star_bonus_pace: f64 = 0.3, 0.0..=2.0;
        /// The step of a toll, which charges two stars for not fitting into one coalition, as a part of that of a
        /// payment.
        star_toll_pace: f32 = 0.05, 0.0..=1.0;
        /// Two agents who both have more neighbours than this get no toll, which spares counting the common ones.
        star_crowd: usize = 100, 0..=10_000;
        /// Tolls are charged only if an agent may have this many companions, as the price bound serves fewer better.
        star_least_tolled_seats: usize = 5, 1..=20;
        /// Tolls are charged only if an agent may have no more companions than this, as each size of a star is tried in
        /// turn.
        star_most_tolled_seats: usize = 19, 4..=100;
        /// The price bound runs under a size limit up to this; beyond, only where all coalitions are cliques.
        price_bound_most_size: usize = 12, 2..=20;
        /// How far the price of an agent in no known coalition falls in one proximal step, at first.
        price_bound_first_pace: f64 = 0.12, 0.01..=1.0;
        /// The highest that this pace grows.
        price_bound_most_pace: f64 = 0.3, 0.01..=2.0;
        /// The price bound has converged once its pace is below this.
        price_bound_least_pace: f64 = 5e-4, 1e-6..=0.01;
        /// The factor on the pace after a round that has lowered the bound.
        price_bound_growth: f64 = 1.3, 1.0..=4.0;
        /// The factor on the pace after any other round.
        price_bound_shrink: f64 = 0.5, 0.1..=0.9;
        /// A round counts as lowering the bound if it does so by this much for each agent.
        price_bound_least_fall: f64 = 1e-5, 1e-7..=0.01;
        /// The part of a pass's raises in price that the next round starts from, lest prices drift where few coalitions
        /// are known.
        price_bound_kept_raise: f64 = 0.5, 0.0..=1.0;
        /// The proximal steps between two passes.
        price_bound_proximal_steps: usize = 4, 1..=32;
        /// The sweeps over the known coalitions in each proximal step.
        price_bound_sweeps: usize = 6, 1..=32;
        /// The work for the coalitions around one agent, after which their search is cut short and replaced by an
        /// estimate.
        price_bound_leader_work: u64 = 20_000_000, 0..=1_000_000_000;
        /// The price bound gives up if a pass cuts short more searches than this, and than a share of the agents
        /// besides.
        price_bound_cut_short: usize = 8, 0..=100;
        /// That share is one agent in this many.
        price_bound_cut_short_odds: usize = 200, 1..=10_000;
        /// The most coalitions around one agent that a pass adds to the known ones.
        price_bound_intake: usize = 8, 1..=64;
        /// The known coalitions are trimmed to about this many for each agent.
        price_bound_columns_per_agent: usize = 12, 1..=100;
        /// The semidefinite bound runs up to this many agents, as its memory is square in them.
        semidefinite_most_agents: usize = 2000, 20..=4000;
        /// It gives each agent a vector, and all of them together about this many coordinates.
        semidefinite_coordinates: usize = 64_000, 0..=1_000_000;
        /// Each vector has at least this many coordinates.
        semidefinite_least_rank: usize = 64, 1..=512;
        /// The bound runs only if a vector has this many coordinates for each coalition that the game seems to need.
        semidefinite_rank_per_coalition: f64 = 4.0, 0.0..=16.0;
        /// The steps that the vectors take between two updates of the multipliers.
        semidefinite_ascent_steps: u32 = 10, 1..=100;
        /// A bound is computed after a quarter more updates than so far, but after no fewer than this.
        semidefinite_shortest_round: u32 = 4, 1..=8;
        /// The most updates between two bounds.
        semidefinite_longest_round: u32 = 30, 8..=200;
        /// The iteration does not end before this many updates, so that cuts get their chance.
        semidefinite_fewest_updates: u32 = 16, 0..=200;
        /// The iteration ends after this many updates.
        semidefinite_most_updates: u32 = 2000, 1..=100_000;
        /// The dual matrix is made semidefinite by a shift, a part by which its diagonal is raised, and this one is
        /// tried first.
        semidefinite_first_shift: f32 = 0.2, 0.001..=10.0;
        /// The factor between two shifts that are tried.
        semidefinite_shift_step: f32 = 1.2, 1.1..=4.0;
        /// The iteration has converged once the shift, and the part by which the bound moves, are below this.
        semidefinite_settled: f64 = 1e-3, 0.0..=0.1;
        /// Cuts are sought once the shift is below this, which shows that the vectors are near an optimum.
        semidefinite_cut_shift: f32 = 0.05, 0.01..=10.0;
        /// After each bound, the vectors are moved at random by this many times the shift.
        semidefinite_shake: f32 = 3.0, 0.0..=10.0;
        /// The furthest that they are so moved.
        semidefinite_most_shake: f32 = 0.3, 0.0..=0.5;
        /// The penalty on a negative entry of the matrix of pairs, as a multiple of the norm of the duals over that of
        /// the matrix.
        semidefinite_penalty: f64 = 3.0, 0.1..=30.0;
        /// The penalty on a wrong utility or number of companions, as a multiple of that on an entry.
        semidefinite_row_penalty: f64 = 2.0, 0.1..=20.0;
        /// The penalty on a violated cut, as a multiple of that on an entry.
        semidefinite_cut_penalty: f64 = 1.0, 0.1..=20.0;
        /// The most that the bonus for a positive agent moves in one update.
        semidefinite_bonus_pace: f64 = 0.2, 0.0..=2.0;
        /// The earlier steps that the ascent, limited-memory BFGS, remembers.
        semidefinite_memory: usize = 5, 1..=20;
        /// A step that has lowered the value is tried again at this part of its length.
        semidefinite_backtrack: f32 = 0.3, 0.05..=0.9;
        /// After this many such tries, the ascent forgets its earlier steps.
        semidefinite_most_backtracks: i32 = 6, 0..=20;
        /// The most 2-partition inequalities that are grown from each agent after a bound.
        semidefinite_cut_tries: usize = 10, 1..=64;
        /// No more are grown once there are this many for each agent.
        semidefinite_cuts_per_agent: usize = 40, 1..=400;
        /// The most agents in such an inequality, besides the one that it is grown from.
        semidefinite_most_leaves: usize = 8, 2..=16;
        /// An agent joins such an inequality if that adds this much to its violation.
        semidefinite_least_gain: f32 = 0.02, 0.0..=0.5;

        /// If a game seems to have no more coalitions than this, all are listed at once.
        few_coalitions: f64 = 10_000.0, 0.0..=1e6;
        /// In a game of more agents than this, the connected coalitions are listed if they are not too many.
        large_game: usize = 256, 0..=10_000;
        /// The most columns in the list of the first exhaustive pass.
        first_list: usize = 100_000, 2..=1_000_000;
        /// The most columns in any list. Beyond that, the engine branches on a pair and prices again.
        longest_list: usize = 6_000_000, 2..=6_000_000;
        /// The work for which a dense AEG is searched without prices.
        unpriced_work: u64 = 2_000_000, 0..=1_000_000_000;
        /// In a dense AEG, ever smaller cliques are listed until a list is longer than this.
        short_list: usize = 2000, 0..=100_000;
        /// The work that a tree gets before it spends any on heuristics.
        head_start: u64 = 40_000_000, 0..=10_000_000_000;
        /// The work after which column generation tries cuts.
        cuts_after: u64 = 80_000_000, 0..=10_000_000_000;
        /// Column generation keeps its cuts if they lower the LP by this much.
        least_cut_gain: f64 = 0.75, -1.0..=10.0;
        /// The least work for the partitions with a coalition that is not listed.
        least_remainder_work: u64 = 0, 0..=1_000_000_000_000;
        /// A node of pricing with no more candidates than this keeps the roof dual, which is quicker.
        few_candidates: usize = 18, 0..=64;
        /// A node of pricing with more candidates than this does nothing that is square in their number.
        many_candidates: usize = 2000, 5..=4000;
        /// A node of pricing solves a semidefinite program if its search is expected to take this many times as long.
        split_payback: u64 = 6, 0..=100;
    }
}
