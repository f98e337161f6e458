//! The game as the pair engine sees it.

use std::sync::Arc;

use crate::game::{DisjointSets, Partition};
use crate::solver::search::{Parameters, Search, Term};

pub(super) struct Values {
    pub parameters: Arc<Parameters>,
    pub agents: usize,
    pub terms: Vec<Term>,
    /// Each agent's scaled values, row by row.
    given: Vec<f32>,
    /// The pairs in which one is not indifferent to the other, or that must be together, the lower agent first.
    pub tied: Vec<(usize, usize)>,
    /// Whether distinct measures are a known step apart.
    pub is_granular: bool,
}

impl Values {
    pub(super) fn new(search: &Search) -> Self {
        let (scaled, agents) = (search.scaled, search.scaled.agent_count());
        let given = scaled.matrix(agents);
        let pairs = (0..agents).flat_map(|a| (a + 1..agents).map(move |b| (a, b)));
        let together = scaled.problem.game().rules().together.iter().map(|(a, b)| (a.index(), b.index()));
        let mut tied: Vec<_> = pairs
            .filter(|&(a, b)| given[a * agents + b] != 0.0 || given[b * agents + a] != 0.0)
            .chain(together)
            .collect();
        tied.sort_unstable();
        tied.dedup();
        Self {
            parameters: Arc::clone(&search.options.parameters),
            agents,
            terms: scaled.terms.clone(),
            given,
            tied,
            is_granular: scaled.granularity > 1e-4,
        }
    }

    #[inline]
    pub(super) fn value(&self, from: usize, to: usize) -> f64 {
        self.given[from * self.agents + to].into()
    }

    /// The search's cutoff, less its rounding.
    pub(super) fn cutoff(&self, search: &Search) -> f64 {
        let cutoff = search.target.cutoff();
        cutoff - 1e-10 * (cutoff.abs() + self.agents as f64)
    }

    /// The partition into the sets that tied pairs connect, as far as they are together. It is at least as good as any
    /// partition that keeps the same tied pairs together.
    pub(super) fn connected_parts(&self, are_together: impl Fn(usize, usize) -> bool) -> Partition {
        let mut sets = DisjointSets::new(self.agents);
        self.tied.iter().filter(|&&(a, b)| are_together(a, b)).for_each(|&(a, b)| sets.join(a, b));
        sets.into_partition()
    }
}
