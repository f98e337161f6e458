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
        /// First try the game without a limit on its coalitions, rooms, and least sizes or sums.
        loose_rules;
        /// Solve the components of a game apart.
        components;
        /// Under `nash-support`, solve for plain Nash welfare once all who have a friend are positive.
        as_nash;
        /// Bound the positive agents of an AEG by a maximum packing.
        packing_bound;
        /// Settle an AEG with few triangles by choosing its larger cliques, and matching the rest.
        few_cliques;
        /// Bound and settle games with rooms, and two-sided games, as markets.
        equilibrium;
        /// Price games with hosts host by host, where the guests have few ties.
        hosted_pricing;
        /// Let dynamic programming over subsets take turns with the search in small games.
        subsets;
        /// Run branch and cut on pairs beside branch and price where coalitions are large.
        pair_engine;

        /// Run any heuristic at all.
        local_search;
        /// Anneal clique partitioning games on a table of sums.
        table_annealing;
        /// Move clusters of friends, on ever coarser levels.
        cluster_moves;
        /// Start rounds of annealing from a cross of two earlier results.
        crossover;
        /// Keep moving the clusters of the best partition.
        polishing;
        /// Move a better partition that leaves a few unpleased towards the incumbent.
        path_relinking;
        /// Anneal for the fewest agents who lack something, whatever the welfare.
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
        /// Where most values are positive, price each size apart, with each agent's median taken off its values.
        centring;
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
        /// A game of more agents than this gets one local search and no warm-up, as each takes much memory and time.
        huge_game: usize = 100_000, 0..=10_000_000;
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
        /// Where the gap times the number of agents is above this, a proof is far off, and work without progress counts
        /// for more.
        schedule_hopeless_total_gap: f64 = 25.0, 1.0..=10_000.0;
        /// That holds only for what such work exceeds this by.
        schedule_hopeful_work: u64 = 300_000_000, 0..=10_000_000_000;
        /// If no algorithm in the background is ready for a turn, the exact engine asks again after this much work.
        schedule_retry_work: u64 = 1_000_000, 10_000..=100_000_000;
        /// For this much work, the other threads are left to the heuristics, and do not help with column generation.
        schedule_busy_work: u64 = 100_000_000, 0..=10_000_000_000;
        /// They are left to them for longer, by this many times the work at which a better partition was last found.
        schedule_busy_factor: u64 = 3, 0..=20;

        /// A game of fewer agents than this is not tried without its rules.
        loose_least_agents: usize = 16, 0..=1000;
        /// The search without them goes on only while at most this part of the agents would have to move to meet them.
        loose_most_misplaced: f64 = 0.15, 0.0..=1.0;
        /// The work of its first turn.
        loose_first_work: u64 = 700_000_000, 10_000..=10_000_000_000;
        /// The factor by which its turns grow. Between two, the search with the rules gets as many times less, unless
        /// they seem to bind.
        loose_growth: u64 = 4, 2..=16;
        /// The part of a time limit that these turns may take.
        loose_time_share: f64 = 0.5, 0.0..=1.0;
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
        /// Among equally good partitions of a survey, one with few broken objections is sought for this work.
        courtesy_work: u64 = 100_000_000, 0..=10_000_000_000;
        /// Up to this many agents that choice is made by dynamic programming, which is quicker than setting up a
        /// search.
        tie_break_most_tabulated: usize = 12, 0..=14;
        /// The method for AEGs with few triangles gives up after this many steps for each friendship.
        few_cliques_steps_per_arc: u64 = 100, 0..=10_000;
        /// A market has at most so many pairs of an agent and a host.
        market_most_offers: usize = 20_000_000, 0..=100_000_000;
        /// The first temperature at which its dual is smoothed.
        market_hottest: f64 = 0.3, 0.01..=10.0;
        /// The last of those temperatures.
        market_coldest: f64 = 0.00002, 0.000001..=0.01;
        /// The factor between two of them.
        market_cooling: f64 = 3.0, 1.5..=100.0;
        /// The dual is evaluated at most so often at one temperature.
        market_steps: usize = 400, 0..=10_000;
        /// It takes at most this work in all.
        market_most_work: u64 = 3_000_000_000, 0..=100_000_000_000;
        /// Its prices are first rounded for this work for each guest.
        rounding_first_work: u64 = 100_000, 0..=1_000_000;
        /// A round of that starts at this temperature, times the gap for each host.
        rounding_heat: f64 = 0.5, 0.01..=100.0;
        /// Its temperature falls by this factor.
        rounding_cooling: f64 = 10.0, 1.0..=1000.0;
        /// A seat too many or too few costs so many of its first temperature.
        rounding_penalty: f64 = 3.0, 0.1..=100.0;
        /// It leaves out the offers that lose more than so many.
        rounding_widest_loss: f64 = 6.0, 1.0..=100.0;
        /// One round of that takes at most so many steps.
        rounding_most_steps: usize = 3_000_000, 0..=100_000_000;
        /// The weight of further rounds in the background.
        rounding_weight: f64 = 2.0, 0.1..=10.0;
        /// Pricing goes host by host up to so many pairs of a host and a block of guests.
        hosted_most_pairs: usize = 100_000_000, 0..=1_000_000_000;
        /// At most so many of those may meet the floors.
        hosted_most_items: usize = 12_000_000, 0..=100_000_000;
        /// Their first prices take at most so many steps of the volume algorithm.
        volume_most_steps: usize = 1200, 0..=10_000;
        /// Those end once forty lower the bound by less than this for each agent.
        volume_least_gain: f64 = 0.0002, 0.0..=1.0;
        /// The box around them has this radius.
        volume_radius: f64 = 0.02, 0.001..=1.0;
        /// A round of column generation takes so many of each host's best coalitions.
        hosted_columns: usize = 5, 1..=100;
        /// It seeks those for at most this work.
        hosted_most_work: u64 = 5_000_000, 0..=1_000_000_000;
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
        /// Up to this many agents the SAT engine and a CNF do without prices, and so are a check on those.
        sat_most_unpriced: usize = 20, 0..=100;
        /// The same for a formula that optimises, which solvers finish only in smaller games.
        sat_most_unpriced_optimising: usize = 12, 0..=100;
        /// The work of the search that comes before the prices of a formula.
        sat_survey_work: u64 = 5_000_000_000, 0..=100_000_000_000;
        /// Unless the layout is asked for by name, the prices are given up after this much work.
        sat_pricing_work: u64 = 20_000_000_000, 0..=100_000_000_000;
        /// The prover leaves a list to the formula once it is this short.
        prover_short_list: usize = 300, 0..=100_000;
        /// The same for a formula that optimises. Each distinct weight costs a MaxSAT solver dearly.
        prover_short_list_optimising: usize = 50, 0..=100_000;
        /// The work on a list after which it leaves every open case to the formula.
        prover_narrowing_work: u64 = 6_000_000_000, 0..=100_000_000_000;
        /// The most coalitions that it lists before it has tried cuts.
        prover_first_list: usize = 300_000, 2..=3_000_000;
        /// The most that it lists at all.
        prover_longest_list: usize = 3_000_000, 100..=4_000_000;
        /// A proof on pairs is given up at this gap, as a part of the welfare. The checker's search for coalitions is
        /// slower than the solver's, so pairs are worth trying for longer than in a search.
        prover_widest_gap: f64 = 0.15, 0.0..=10.0;
        /// The work on prices before a proof on pairs starts, unless the pair engine has settled the game.
        prover_head_start: u64 = 30_000_000, 0..=10_000_000_000;
        /// The work of SAT's first turn in the background.
        sat_first_work: u64 = 30_000_000, 100_000..=1_000_000_000;
        /// The factor by which SAT's turns grow, as each starts afresh.
        sat_growth: u64 = 4, 2..=16;
        /// The SAT engine first tries a threshold this part below its bound, and then ones twice as far each time.
        sat_first_fall: f64 = 0.002, 1e-4..=1.0;
        /// The most witnesses against one model that are shut out, each at the cost of more clauses.
        sat_witnesses_per_model: usize = 4, 1..=32;
        /// Up to so many agents, a walk through the partitions lists them, and solves under the concepts that prices
        /// do not suit. Its tables double with each agent.
        walk_most_agents: usize = 14, 0..=16;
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
        /// It starts no sooner than after this much work for each pair that it has a variable for.
        pairs_start_per_pair: u64 = 3000, 0..=100_000;
        /// Up to this many agents, it has a variable also for the pairs who are indifferent to each other.
        pairs_most_agents: usize = 1000, 0..=1500;
        /// A round of the search for cycles looks at about this many pairs for each that there is.
        pairs_cycle_looks_per_pair: usize = 100, 1..=10_000;
        /// From one agent, it looks at about this many for each pair of that agent.
        pairs_cycle_looks_per_source: usize = 200, 1..=10_000;
        /// Of an agent's pairs, at most this many count for that.
        pairs_cycle_widest: usize = 20, 1..=1000;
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
        /// Where the gap is narrow, it moves up to this many times as far.
        pairs_most_haste: f64 = 8.0, 1.0..=20.0;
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
        /// The same for a warm-up, which only gives other steps a partition to go by.
        opening_warm_up_work: u64 = 20_000_000, 0..=10_000_000_000;
        /// In an AEG of more agents than this, a packing into pairs and triangles replaces the opening.
        opening_large_aeg: usize = 128, 0..=10_000;
        /// After such a packing, local search waits until the exact engine has done this much work.
        opening_packing_head_start: u64 = 15_000_000, 0..=1_000_000_000;
        /// Up to this many agents there is no opening, as the exact engine is usually done sooner than a turn of local
        /// search.
        opening_tiny_game: u64 = 10, 0..=20;
        /// In such a game, local search waits for this much work of the exact engine for each pair of agents.
        opening_tiny_head_start: u64 = 10_000, 0..=1_000_000;
        /// The work after which polishing and the other threads' memetic searches start.
        local_search_start: u64 = 60_000_000, 0..=10_000_000_000;
        /// The weight in the background of the first memetic search.
        memetic_weight: f64 = 2.0, 0.1..=10.0;
        /// The weight of each other thread's memetic search. One long round is worth more than two short ones.
        memetic_helper_weight: f64 = 0.3, 0.1..=10.0;
        /// The weight of the search that moves the clusters of the best partition.
        polishing_weight: f64 = 1.0, 0.1..=10.0;
        /// Polishing draws its temperatures from the usual one down to this part of it.
        polishing_coolest: f32 = 0.05, 0.001..=1.0;
        /// Polishing makes progress if it gains this much for each agent and second of work.
        polishing_least_gain: f64 = 1e-3, 0.0..=1.0;
        /// The sweeps of the first round for the fewest agents who lack something. Each further one has twice as many.
        plateau_first_sweeps: u64 = 100, 1..=1000;
        /// The work after which the search for the fewest agents who lack something starts.
        plateau_start: u64 = 100_000_000, 0..=10_000_000_000;
        /// The weight of that search in the background.
        plateau_weight: f64 = 1.0, 0.1..=10.0;
        /// The factor on its penalties and temperatures.
        plateau_rigour: f32 = 10.0, 1.0..=100.0;
        /// The temperature that it cools through, before that factor.
        plateau_temperature: f32 = 0.07, 0.01..=2.0;

        /// A run of annealing begins at this many times its central temperature, and cools as far below it.
        cooling_span: f32 = 1.8, 1.0..=10.0;
        /// That takes this part of the run. In the rest, the temperature falls to zero and penalties only rise.
        cooling_share: f32 = 0.82, 0.3..=0.99;
        /// The most sweeps without any heat that follow, until no rule is broken.
        frost_sweeps: u32 = 16, 1..=40;
        /// In those, the pressure of an agent who breaks no rule rises by this part of the others' step.
        frost_blameless: f32 = 0.3, 0.0..=1.0;
        /// The noise on each move's gain, as a multiple of the temperature.
        anneal_spread: f32 = 0.5, 0.0..=2.0;
        /// Where strangers may be wanted, a visit weighs this many coalitions besides those of the agent's neighbours.
        anneal_far_looks: usize = 8, 1..=64;
        /// The most that it weighs for an agent who has a part in a broken rule.
        anneal_farthest_looks: usize = 256, 1..=4096;
        /// An agent rests for this many sweeps for each temperature that its best move would lose.
        nap_per_loss: f32 = 0.75, 0.0..=10.0;
        /// The most sweeps that an agent rests.
        nap_longest: u32 = 16, 0..=100;
        /// In one sweep of this many, an unpleased agent wakes a neighbour.
        nap_call_odds: usize = 3, 1..=64;
        /// An agent's first pressure, which is its penalty for a broken rule.
        pressure_first: f32 = 1.2, 0.01..=20.0;
        /// A pressure rises by about this much over a run in which the agent always has a part in a broken rule.
        pressure_rise: f32 = 30.0, 0.0..=1000.0;
        /// The part of each step that is in proportion to the pressure.
        pressure_proportional: f32 = 0.4, 0.0..=1.0;
        /// At first, a pressure settles where the agent has a part in a broken rule for this part of the time.
        pressure_first_slack: f32 = 0.13, 0.001..=0.9;
        /// The same at the end of the cooling.
        pressure_last_slack: f32 = 0.02, 0.001..=0.9;
        /// By the end of a run, pressures rise faster by this many times their usual pace.
        pressure_haste: f32 = 7.0, 0.0..=100.0;
        /// The stress on a broken sum follows the pressures at this many times their pace.
        stress_pace: f32 = 1.0, 0.0..=100.0;
        /// The most that it rises in one sweep.
        stress_most_step: f32 = 1.0, 0.0..=100.0;
        /// An agent's first urgency, which is its penalty for not being pleased.
        urgency_first: f32 = 0.25, 0.01..=20.0;
        /// An urgency rises by this much over a run in which the agent is never pleased.
        urgency_rise: f32 = 70.0, 0.0..=1000.0;
        /// While the agent is pleased, its urgency falls at up to this part of that pace.
        urgency_slack: f32 = 0.005, 0.0..=1.0;
        /// By the end of a run, urgencies rise faster by this many times their usual pace.
        urgency_haste: f32 = 4.0, 0.0..=100.0;
        /// The highest urgency of an agent who may stay at zero.
        urgency_most: f32 = 13.0, 1.0..=100.0;
        /// An agent's first guard, which is its penalty for a negative utility.
        guard_first: f32 = 0.5, 0.01..=20.0;
        /// The most that a penalty rises in one sweep of a short run.
        penalty_most_step: f32 = 1.0, 0.01..=10.0;
        /// Each fault of one agent or coalition beyond the first raises the cost of all by this part.
        penalty_steepness: f32 = 0.2, 0.0..=100.0;
        /// The factor on the penalties in a descent, which is to break nothing.
        descent_rigour: f32 = 100.0, 1.0..=1000.0;
        /// The sweeps on each level of clusters.
        cluster_sweeps: u64 = 8, 1..=100;
        /// The temperature of a level rises with this power of the size of its clusters.
        cluster_heat: f32 = 0.5, 0.0..=1.5;
        /// No coarser level is made if it would keep more than this part of the nodes.
        cluster_least_shrink: f32 = 0.95, 0.5..=0.99;
        /// What a node gains in a cluster is multiplied by a random number from this to one, so that clusters vary.
        cluster_least_luck: f32 = 0.5, 0.0..=1.0;
        /// Clusters are moved after a round only while vain attempts have taken less than this part of the work.
        cluster_most_waste: f64 = 0.1, 0.0..=1.0;
        /// Clusters are moved again for as long as that gains this much for each agent.
        cluster_least_gain: f64 = 1e-4, 0.0..=0.1;
        /// Moving clusters was in vain if it has gained less than this for each agent.
        cluster_worthwhile_gain: f64 = 3e-3, 0.0..=0.1;
        /// If it has gained more than this for each agent, later rounds stay short, and start from the best
        /// partition or a cross.
        cluster_decisive_gain: f64 = 0.02, 0.0..=10.0;
        /// A table of sums is kept up to this many agents, as it is square in them.
        table_most_agents: usize = 2500, 20..=10_000;
        /// It is kept if one value in this many is listed.
        table_sparsity: usize = 16, 1..=1000;

        /// The temperature at which the first round begins.
        memetic_first_hot: f32 = 0.6, 0.01..=100.0;
        /// The temperature to which it cools.
        memetic_first_cold: f32 = 0.06, 0.001..=1.0;
        /// The most sweeps of the first round.
        memetic_quick_sweeps: u64 = 32, 1..=1024;
        /// In a large game it is cut to about this many visits.
        memetic_quick_visits: u64 = 100_000, 0..=100_000_000;
        /// But it keeps this many sweeps.
        memetic_least_sweeps: u64 = 8, 1..=64;
        /// Later rounds grow by this factor.
        memetic_growth: u64 = 3, 2..=16;
        /// They grow so up to the agents times the coalitions, divided by this, in sweeps. Where coalitions are few, a round
        /// is a matter of luck however long it is, and many rounds with crosses gain more.
        memetic_long_divisor: u64 = 2, 1..=10_000;
        /// In any game they may grow so up to this many sweeps.
        memetic_long_sweeps: u64 = 300, 0..=100_000;
        /// After that, each round is longer than the last by one part in this many.
        memetic_slow_growth: u64 = 32, 1..=256;
        /// The most sweeps of any round.
        memetic_most_sweeps: u64 = 1 << 17, 1..=1_000_000;
        /// Under a time limit, a round takes all the time that is left unless that would do for this many such rounds.
        memetic_last_round: f64 = 6.0, 1.0..=100.0;
        /// The part of that time which it leaves for handing in its result.
        memetic_reserve: f64 = 0.06, 0.0..=0.5;
        /// A round begins where this part of the agents take a loss in each sweep.
        thermostat_hot_losses: f32 = 0.18, 0.01..=0.5;
        /// It cools to where this part do.
        thermostat_cold_losses: f32 = 0.035, 0.0001..=0.1;
        /// The least factor between those two temperatures.
        thermostat_narrowest: f32 = 1.5, 1.0..=4.0;
        /// The greatest factor between them.
        thermostat_widest: f32 = 20.0, 4.0..=100.0;
        /// A move counts as a loss if it loses more than this part of the temperature.
        thermostat_least_loss: f32 = 0.1, 0.0..=2.0;
        /// The factor on the temperatures of a round that starts from the best partition.
        memetic_reheat: f32 = 0.3, 0.01..=1.0;
        /// The logarithm of a round's temperatures is moved at random by up to this much.
        memetic_jitter: f32 = 0.2, 0.01..=2.0;
        /// A round that starts from a cross is cooler, by a random factor from this to one, so that it keeps much of it.
        memetic_coolest_cross: f32 = 0.4, 0.01..=1.0;
        /// Products take shape near this temperature under a small size limit, where losses say little about it.
        memetic_logs_temperature: f32 = 0.145, 0.01..=2.0;
        /// A size limit up to this is small.
        memetic_small_size: usize = 16, 0..=1000;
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
        /// The price bound visits the connected coalitions under a size limit up to this.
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

        /// Listing all connected coalitions is given up after this many steps for each agent.
        listing_steps_per_agent: usize = 12_000, 0..=100_000;
        /// Listing all connected coalitions is given up if there are more than this for each agent.
        listing_columns_per_agent: usize = 2000, 0..=100_000;

        /// A game that seemed to have few coalitions is priced after all if it has this many times `few_coalitions`.
        listing_overshoot: usize = 8, 1..=100;
        /// Once the gap is small, a better incumbent would hardly help, and the background waits for this much work.
        pass_undisturbed_work: u64 = 200_000_000, 0..=10_000_000_000;
        /// The search among the generated columns may take the engine's work so far, divided by this.
        restricted_search_divisor: u64 = 4, 1..=100;
        /// A dive in column generation may overrun its turn by the engine's work so far, divided by this.
        generation_dive_divisor: u64 = 2, 1..=100;
        /// If the LP's solution has no more coalitions than this, trying columns in turn quickly puts a partition
        /// together.
        cover_few_coalitions: f64 = 8.0, 0.0..=10.0;
        /// Within this gap, neither a better incumbent nor cuts would shorten an exhaustive pass by much.
        pass_small_gap: f64 = 0.5, 0.01..=10.0;
        /// A large game is priced only once the background has worked for the cube of its agents, divided by this.
        generation_wait_divisor: u64 = 4, 1..=1000;
        /// Under `nash-support`, the work after which the engine first turns from more positive agents to a better
        /// product, or back.
        support_first_budget: u64 = 1_200_000_000, 10_000_000..=100_000_000_000;
        /// Under `nash-support`, the factor by which the work of a turn grows.
        support_budget_growth: u64 = 3, 2..=10;

        /// What a coalition pays at first for a member whom it leaves at zero, beyond the least price that is valid.
        seeding_unpleased_price: f64 = 1.0, 0.0..=10.0;
        /// The first prices are set without weighing single moves if that would take more steps than this.
        seeding_steps: usize = 20_000_000, 0..=1_000_000_000;
        /// Without an incumbent, an agent's first price is its term at its highest utility divided by this.
        seeding_utility_divisor: f32 = 3.0, 1.0..=100.0;
        /// The master's LP keeps the inverse of its basis up to this many rows, and sparse factors beyond.
        lp_dense_rows: usize = 400, 0..=1000;

        /// How far a price may at first move from where it starts: half the width of the stabilising box.
        generation_first_radius: f64 = 0.05, 0.05..=10.0;
        /// The same where a relaxation has left prices.
        generation_given_radius: f64 = 0.003, 0.0001..=1.0;
        /// How far a price may move after a dive has fixed a coalition.
        generation_diving_radius: f64 = 0.5, 0.5..=10.0;
        /// The factor by which the box widens when it holds a price back and no column improves the LP.
        generation_radius_growth: f64 = 1.3, 1.3..=10.0;
        /// The box is not widened any more once the LP is this far below the cutoff.
        generation_undershoot: f64 = 0.1, 0.01..=10.0;
        /// While columns are easy to find, tabu search leaves a start after this many steps without a gain.
        generation_short_patience: usize = 4, 1..=10;
        /// In its last attempt before an exhaustive pass, tabu search leaves a start after this many steps without a
        /// gain.
        generation_long_patience: usize = 20, 2..=40;
        /// After passes have found columns that tabu search missed, its last attempt is up to this many times as
        /// patient.
        generation_most_diligence: usize = 64, 1..=256;
        /// The LP holds this many columns for each agent, and the others wait in the pool.
        generation_columns_per_agent: usize = 3, 1..=50;
        /// The LP holds this many columns however few the agents are.
        generation_least_columns: usize = 50, 40..=1000;
        /// Of the improving columns that an exhaustive pass finds, the pool takes this many for each agent.
        generation_intake_per_agent: usize = 20, 4..=200;
        /// A thread takes this many starts of tabu search at a time.
        generation_batch: usize = 8, 4..=256;
        /// To foresee the work of a dive, its first steps are taken to be this many times as long as its mean step.
        generation_dive_speedup: u64 = 6, 1..=100;
        /// Gathering keeps no coalition whose reduced cost is further below zero than this, however wide the gap is.
        gathering_most_loss: f64 = 2.0, 0.0..=20.0;
        /// Dear cuts slow pricing down, so the LP may exceed each by this part of its limit, divided by the number of
        /// coalitions.
        priced_cuts_burden: f64 = 0.4, 0.0..=1.0;
        /// A cut in column generation may have this many agents even if most columns then have an entry in it.
        priced_cuts_size: usize = 15, 0..=200;
        /// The most rounds of cuts in column generation.
        priced_cuts_rounds: usize = 30, 0..=100;
        /// A round of cuts in column generation is weak if it lowers the LP by less than this part of one plus the gain
        /// so far.
        priced_cuts_weak_gain: f64 = 0.02, 0.0..=1.0;
        /// Column generation goes on cutting after this many weak rounds, and stops at the next.
        priced_cuts_weak_rounds: usize = 2, 0..=20;
        /// The first exhaustive pass gets at least this much work before it is put off, to improve the incumbent first.
        pass_first_trial_work: u64 = 4_000_000, 0..=1_000_000_000;
        /// The second pass gets at least this much work before it is put off, and any longer pass counts as costly.
        pass_second_trial_work: u64 = 40_000_000, 0..=1_000_000_000;
        /// The first pass also gets the engine's work so far, divided by this, if that is more.
        pass_first_trial_divisor: u64 = 2, 1..=100;
        /// The work for each way to improve the incumbent before the first pass.
        restricted_search_first_work: u64 = 700_000, 0..=2_000_000;
        /// The work for each way to improve the incumbent after one pass has been put off.
        restricted_search_second_work: u64 = 5_000_000, 0..=10_000_000;
        /// The work for each way to improve the incumbent after two passes have been put off.
        restricted_search_third_work: u64 = 15_000_000, 0..=30_000_000;
        /// The depth of the first list: how far below zero its reduced costs go, if the gap is wider.
        pass_first_depth: f64 = 2.0, 1.0..=100.0;
        /// The depth of the first list in a game of few coalitions, whose gap is wide even with the best incumbent.
        remainder_first_depth: f64 = 3.5, 1.0..=100.0;
        /// The factor by which the depth grows after a costly pass.
        pass_costly_depth_growth: f64 = 1.6, 1.6..=10.0;
        /// The factor by which the depth grows after a cheap pass, or without an incumbent.
        pass_depth_growth: f64 = 4.0, 2.0..=100.0;
        /// Beyond this depth a pass hardly costs more, so it covers the whole gap.
        pass_deepest: f64 = 12.0, 1.0..=100.0;
        /// The factor by which the limit on the length of a list grows.
        pass_list_growth: usize = 6, 4..=100;
        /// A pass lists deeper than the gap by this part of one plus the gap, so that columns that tabu search missed
        /// do not waste it.
        pass_allowance: f64 = 0.05, 0.0..=0.5;
        /// Once a costly pass has had to be repeated, passes list at least this much deeper than the gap.
        pass_wary_allowance: f64 = 0.15, 0.001..=1.0;

        /// Medians are taken off the values only if coalitions may have this many members.
        centring_least_size: usize = 6, 2..=20;
        /// They must also be this part of the sum of median and mean deviation, on average.
        centring_least_share: f32 = 0.4, 0.0..=1.0;
        /// In an additive game, the negative values must add up to no more than this part of the positive ones.
        centring_most_dislike: f32 = 0.05, 0.0..=100.0;
        /// Under fractional utilities, sizes are priced together if they differ by less than one part in this.
        pass_band_fineness: usize = 8, 1..=100;
        /// A pass that finds an improving column within this much work starts again at better prices.
        pass_cheap_work: u64 = 6_000_000, 0..=100_000_000;
        /// A long pass may keep one column for this much of its work, as a list that is too short makes it be repeated.
        pass_work_per_column: u64 = 4000, 1..=1_000_000;
        /// When a list is full, the threshold rises until this percentage of it is left.
        pass_kept_percent: usize = 60, 30..=80;
        /// A pass ignores twins unless one in this many agents is the twin of an earlier one.
        pricing_twins_rarest: usize = 8, 0..=1000;
        /// A node of pricing with fewer candidates ends too soon to be worth copying them into fewer vectors.
        pricing_least_narrowed: usize = 10, 0..=100;
        /// A node of pricing with fewer candidates is not worth handing to another thread.
        pricing_least_shared: usize = 14, 0..=100;
        /// The search without a candidate is expected to take this many times as long as the search with it.
        pricing_sibling_ratio: u64 = 3, 1..=10;
        /// With no more free seats than this, a node of pricing has only the linear bound.
        pricing_little_room: usize = 3, 1..=8;
        /// The most times that a node of pricing computes its linear bound, each time with better slopes.
        pricing_linear_steps: usize = 3, 1..=10;
        /// The linear bound is improved only while this many more steps like the last would prune the node.
        pricing_linear_hope: f32 = 2.0, 0.1..=100.0;
        /// The most times that a node of pricing computes its roof dual, each time with better slopes and biases.
        roof_steps: usize = 12, 1..=50;
        /// The roof dual is improved only while this many more steps like the last would prune the node.
        roof_hope: f32 = 8.0, 0.1..=100.0;
        /// The factor on the length of the biases' steps after one has raised the roof dual.
        roof_pace_cut: f32 = 0.98, 0.5..=1.0;
        /// The factor on the length of the biases' steps after one has lowered the roof dual.
        roof_pace_growth: f32 = 1.001, 1.0..=1.5;
        /// The least length of the biases' steps.
        roof_least_pace: f32 = 0.7, 0.1..=1.0;
        /// The greatest length of the biases' steps.
        roof_most_pace: f32 = 2.2, 1.0..=4.0;
        /// In choosing whom to branch on, the factor on the merit of a candidate who is linked to no member.
        pricing_far_weight: f32 = 0.33, 0.0..=1.0;
        /// The most by which one step of the roof dual changes a slope, as a part of it.
        roof_slope_pace: f32 = 0.3, 0.0..=0.9;
        /// How firmly an undecided candidate is expected to get the companions that suit it, and to avoid the others.
        roof_optimism: f32 = 0.7, 0.0..=1.0;
        /// A node with more candidates solves no semidefinite program, whose work is cubic in them.
        split_most_candidates: usize = 256, 0..=256;
        /// The convex bound replaces the roof dual if it leaves less than this part of that one's distance to the
        /// threshold.
        split_clear_win: f32 = 0.4, 0.0..=2.0;
        /// Each time that the roof dual proves as good, `split_payback` counts twice as much, up to this factor.
        split_most_reluctance: u64 = 4096, 1..=65_536;
        /// A node solves a new semidefinite program once it has only this many in a thousand of the last one's
        /// candidates.
        split_outgrown_permille: usize = 875, 0..=990;
        /// The length of a step that lowers the convex bound, as a multiple of what the steepest curvature allows.
        convex_stride: f32 = 1.5, 0.1..=2.0;
        /// The part of one such step that the next repeats.
        convex_momentum: f32 = 0.4, 0.0..=0.9;
        /// The convex bound turns the members' tangents after every so many steps.
        convex_steps_per_tilt: usize = 2, 1..=8;
        /// The most steps of the convex bound in one node.
        convex_steps: usize = 16, 0..=100;
        /// In judging whether more steps may prune, the convex bound is expected to keep this part of its lead over the
        /// relaxed point.
        convex_stubbornness: f32 = 0.15, 0.0..=1.0;
        /// In choosing whom to branch on, this is added to `x (1 − x)` for a candidate who joins to the degree `x`.
        convex_least_doubt: f32 = 0.2, 0.0..=1.0;
        /// In choosing whom to branch on, the weight of a candidate's gain beside its curvature.
        convex_gain_weight: f32 = 0.2, 0.0..=1.0;
        /// How often the semidefinite program of a node of pricing moves each agent's vector.
        split_sweeps: usize = 24, 4..=60;
        /// In so many last sweeps the duals stand still, so that the vectors come to rest.
        split_still_sweeps: usize = 3, 0..=10;
        /// In so many sweeps before those, the duals slow down.
        split_slowing_sweeps: usize = 10, 1..=30;
        /// What holds a vector back, for each unit of the length of its own row of pair terms.
        split_own_damping: f32 = 0.5, 0.2..=2.0;
        /// What holds a vector back, for each unit of the mean pair term.
        split_mean_damping: f32 = 2.0, 0.5..=8.0;
        /// What holds a vector back, for each agent and each unit of the dual of its size limit.
        split_crowding_damping: f32 = 0.5, 0.2..=2.0;
        /// The part of a vector's step that the next repeats.
        split_momentum: f32 = 0.4, 0.0..=0.6;
        /// How fast the slopes of the tangents move in a sweep.
        split_slope_pace: f32 = 0.15, 0.0..=0.5;
        /// How fast the duals of the size limit move in a sweep.
        split_crowding_pace: f32 = 0.25, 0.0..=0.5;
        /// How fast the duals move that keep the vectors' products from being negative.
        split_sign_pace: f32 = 0.3, 0.0..=0.6;
        /// The penalty on a negative product of two vectors, in mean pair terms.
        split_sign_penalty: f32 = 6.0, 0.0..=12.0;
        /// The dual of a product's sign starts at this part of the pair's term, if that is negative.
        split_first_sign: f32 = 0.8, 0.0..=1.0;
        /// If an agent joins to a lower degree than this, its vector says little about its utility on joining.
        split_faint_level: f32 = 0.05, 0.01..=0.5;
        /// Before it is shifted, a diagonal entry of the concave form is at most this many times the length of its row.
        split_most_diagonal: f32 = 3.0, 0.5..=10.0;
        /// The first shift of the diagonal that is tried to make the form concave, in lengths of a row.
        split_first_shift: f32 = 0.08, 0.01..=1.0;
        /// How many shifts are tried in search of the least, once one has worked.
        split_shift_tries: usize = 6, 1..=12;
        /// The steps of power iteration that estimate the steepest curvature.
        split_power_steps: usize = 6, 1..=20;
        /// In tabu search for columns, the most steps for which an agent who has joined must stay.
        tabu_stay: usize = 4, 1..=20;
        /// In tabu search for columns, the most steps for which an agent who has left must stay away.
        tabu_absence: usize = 6, 1..=20;
        /// What a step costs that takes a coalition further from its least size, or from the bounds of a sum.
        tabu_rule_penalty: f32 = 3.0, 0.0..=100.0;
        /// The factor on the penalty for a member below its floor, after a step that leaves one there.
        tabu_tightening: f32 = 1.2, 1.0..=4.0;
        /// The factor on that penalty after a step that leaves no one below a floor.
        tabu_easing: f32 = 0.8, 0.1..=1.0;

        /// The list for remainders covers half the gap, and this part more for each coalition that the size limit does
        /// not force.
        remainder_depth_per_coalition: f64 = 0.06, 0.0..=1.0;
        /// The list for remainders covers at most this part of the gap.
        remainder_most_depth: f64 = 2.0 / 3.0, 0.5..=1.0;
        /// The search for remainders is divided into this many parts for the threads.
        remainder_shares: usize = 256, 1..=512;

        /// How far a price may at first move in the root of a tree, before the LP prefers to break a row.
        tree_root_radius: f64 = 0.1, 0.1..=16.0;
        /// How far a price may move once those of the root have settled.
        tree_radius: f64 = 16.0, 1.0..=1000.0;
        /// The factor by which that distance grows while the LP breaks a row.
        tree_radius_growth: f64 = 4.0, 4.0..=100.0;
        /// After this many rounds of pricing its columns, a node takes its bound as it is.
        tree_pricings: usize = 200, 20..=1000;
        /// A node's LP holds this many of its columns for each row.
        tree_columns_per_row: usize = 3, 1..=50;
        /// A node's LP holds this many columns however few the rows are.
        tree_least_columns: usize = 200, 30..=2000;
        /// After every so many rounds of pricing, a node's LP gets room for as many columns again as it had at first.
        tree_rounds_per_growth: usize = 8, 1..=20;
        /// A thread goes on with a child as long as that has this part of the best waiting node's gap.
        tree_plunge: f64 = 0.6, 0.0..=1.0;
        /// A tree tells the scheduler of progress each time that its gap has fallen to this part.
        tree_progress: f64 = 0.9, 0.0..=1.0;
        /// After this many nodes, a tree dives below the root even within its head start.
        tree_dive_nodes: u64 = 16, 0..=10_000;
        /// Where products are powers of two, the targets skip one more of them after every so many have failed.
        progression_tries_per_step: usize = 4, 1..=100;
        /// Exact cover is at first expected to succeed on this many columns, and is tried on up to twice as many.
        cover_first_columns: usize = 256, 0..=100_000;
        /// However often exact cover fails, it is expected to succeed on this many columns.
        cover_least_columns: usize = 16, 0..=1000;
        /// The work that exact cover gets in a node, besides that for each column.
        cover_budget: u64 = 100_000, 0..=10_000_000;
        /// The work that exact cover gets for each column of a node.
        cover_budget_per_column: u64 = 60, 0..=10_000;
        /// With few coalitions, exact cover gets long tries until it has wasted the tree's other work, divided by this.
        cover_failure_divisor: u64 = 2, 1..=100;
        /// The most rounds of cuts in the root of a small game; any other node gets one.
        tree_cuts_root_rounds: usize = 20, 0..=100;
        /// A root gets one unit of patience for so many agents, with which it judges one more round of cuts together.
        tree_cuts_agents_per_patience: usize = 50, 10..=10_000;
        /// Each unit of patience allows this many more rounds of cuts.
        tree_cuts_rounds_per_patience: usize = 4, 0..=10;
        /// From this many agents on, the nodes below the root get one unit of patience.
        tree_cuts_large_game: usize = 1000, 0..=20_000;
        /// The most rounds of cuts whose gain is judged together; a longer series is interrupted by dives.
        tree_cuts_longest_window: usize = 10, 1..=100;
        /// A node stops cutting when its last rounds have each closed less than this part of the gap.
        tree_cuts_least_gain: f64 = 0.02, 0.001..=1.0;
        /// In a root, a cut with slack stays for one more round for every so many agents.
        tree_cuts_agents_per_kept_round: usize = 500, 5..=10_000;
        /// The most rounds for which a cut with slack stays.
        tree_cuts_kept_rounds: usize = 8, 1..=50;
        /// The highest rank of a cut: one more than that of the cuts that it is built on.
        nested_cuts_rank: usize = 4, 1..=6;
        /// Where cuts and dives are judged against the gap, a wider one counts as this, since it is the incumbent's
        /// fault.
        tree_usual_gap: f64 = 3.0, 0.1..=100.0;
        /// Strong branching tries this many branchings on the number of coalitions of some size.
        branching_counts: usize = 3, 0..=10;
        /// Strong branching tries one pair of agents for so many rows of the LP.
        branching_rows_per_pair: usize = 50, 1..=1000;
        /// Strong branching tries this many pairs however few the rows are.
        branching_least_pairs: usize = 8, 1..=16;
        /// Strong branching tries no more pairs than this.
        branching_most_pairs: usize = 24, 16..=100;
        /// Each child that strong branching tries gets this many pivots, divided by the number of pairs.
        branching_pivots: usize = 600, 0..=10_000;
        /// In choosing the column that a dive fixes, the weight of its value beside its level in the LP.
        dive_value_weight: f64 = 2.0, 0.0..=10.0;
        /// In that choice, the most that chance adds to a column's level.
        dive_noise: f64 = 0.1, 0.0..=1.0;
        /// A dive prices all columns again once its LP has fallen by this part of the gap.
        dive_priced_fall: f64 = 0.1, 0.0..=1.0;
        /// If fixing columns costs this part of the gap, a dive tries banning them instead.
        dive_steep_fall: f64 = 0.2, 0.0..=1.0;
        /// The most times that one dive tries that.
        dive_retreats: usize = 8, 0..=100;
        /// While neighbourhoods improve the incumbent, they get this much work for each unit of the tree's.
        neighbourhood_most_share: f64 = 3.0, 0.1..=10.0;
        /// However long they fail, they get this much work for each unit of the tree's.
        neighbourhood_least_share: f64 = 0.06, 0.01..=1.0;
        /// This much work of the neighbourhoods counts as fruitful from the start, so that their share falls slowly.
        neighbourhood_grace: u64 = 20_000_000, 1..=100_000_000;
        /// The least work that one neighbourhood may take.
        neighbourhood_budget: u64 = 8_000_000, 1_000_000..=30_000_000;
        /// One neighbourhood may take the work of all since the last improvement, divided by this.
        neighbourhood_stall_divisor: u64 = 10, 2..=1000;
        /// The agents in the first neighbourhood; later ones aim at no fewer than half as many.
        neighbourhood_first_size: f64 = 40.0, 4.0..=1000.0;
        /// The factor on the size after a neighbourhood has run out of work.
        neighbourhood_shrinkage: f64 = 0.85, 0.5..=1.0;
        /// The factor on the size after a neighbourhood has needed less than a third of its work.
        neighbourhood_growth: f64 = 1.15, 1.0..=2.0;
        /// Neighbourhoods use only the best of the tree's columns: this many for each agent.
        neighbourhood_columns_per_agent: usize = 2000, 1..=100_000;
        /// A proof of ties is given up if more primes than this turn up, as values so varied make few ties.
        tie_most_primes: usize = 256, 16..=1000;
        /// A proof of ties factors by trial division up to here, and treats what is left as a prime.
        tie_largest_divisor: i64 = 2048, 16..=100_000;

        /// The most agents in a cut that is not nested.
        cuts_most_agents: usize = 200, 3..=200;
        /// A cut has so few agents that only about one column in this many holds any, which keeps the LP sparse.
        cuts_sparsity: usize = 3, 1..=100;
        /// A cut is added only if the LP's solution exceeds its limit by more than this.
        cuts_least_violation: f64 = 0.05, 0.01..=0.5;
        /// The most cuts in one round, besides those that a larger game gets.
        cuts_per_round: usize = 10, 4..=100;
        /// A round may add one more cut for every so many agents.
        cuts_agents_per_cut: usize = 8, 1..=1000;
        /// The most cuts of one round that share an agent, as cuts that are spread out do more.
        cuts_per_agent: u8 = 10, 3..=100;
        /// The search for cuts on three agents ends after this many steps.
        cuts_triple_steps: usize = 30_000_000, 0..=100_000_000;
        /// The most agents in an odd set that is grown greedily.
        cuts_grown_agents: usize = 15, 3..=100;
        /// The most that chance adds to an agent's gain while a set is grown.
        cuts_growth_noise: f64 = 0.1, 0.0..=1.0;
        /// To vary the order of an elimination, each column's level is multiplied by a random number up to this.
        modular_cuts_blur: f64 = 15.0, 1.1..=100.0;
        /// So many eliminations are run in a round however little work the LP has taken.
        modular_cuts_first_tries: usize = 2, 0..=14;
        /// Nested cuts are sought if there are more fractional columns than this for each other cut that is found.
        nested_cuts_columns_per_cut: usize = 5, 1..=100;
        /// In an AEG, how much more the dearest agent weighs against a cut than the cheapest, who weighs one.
        cut_weights_range: f64 = 1000.0, 0.0..=100_000.0;

        /// Cliques are placed by size only if this many of the largest could hold everyone; else the LP bounds better.
        by_size_most_coalitions: usize = 12, 1..=16;
        /// Cliques are placed by size only if this part of all pairs are friends; in a sparser game the LP is tight.
        by_size_least_density: f64 = 0.25, 0.0..=1.0;
        /// The most rounds in which the prices are tried on all cliques before any is placed.
        by_size_pricings: usize = 6, 1..=50;
        /// Those rounds end once the cliques that exceed their prices raise the bound by less than this.
        by_size_small_excess: f64 = 0.1, 0.0..=10.0;
        /// In such a round, the LP gets this many cliques of each size for each agent.
        by_size_intake_per_agent: usize = 4, 1..=100;
        /// With more cliques placed than one more than this, a subtree is not worth handing to another thread.
        by_size_deepest_shared: usize = 1, 0..=10;
        /// The work that the colouring gets before any clique is placed; afterwards it gets as much as one thread.
        colouring_first_work: u64 = 100_000, 0..=10_000_000;
        /// The search for the next better list of coalition sizes is given up after this many steps.
        by_size_profile_visits: usize = 300_000, 1000..=10_000_000;

        /// Under the core, this many small coalitions for each agent are watched for blocking from the start.
        core_seeds_per_agent: usize = 30, 0..=1000;
        /// The search for blocking coalitions ends once it has found this many.
        core_enough_blockers: usize = 16, 2..=1000;
        /// So many members of a blocking coalition are dropped in turn, to see whether the rest still block.
        core_spare_members: usize = 64, 0..=1000;
    }
}
