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
    }
}
