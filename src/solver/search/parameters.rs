//! The solver's parameters, in one table: a switch for each technique, and the numbers that were found by measuring.
//!
//! `--set NAME=VALUE` sets one, and `--set list` prints them all. Any values in their ranges give a right answer, and
//! the oracle tests draw them at random. Margins for rounding are not here, as an answer rests on them.
//! Work is counted in estimated nanoseconds.

use super::parameter_table::parameter_table;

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
