//! The game as the pair engine sees it.

use std::sync::Arc;

use itertools::Itertools;

use crate::game::{DisjointSets, Partition};
use crate::solver::search::{Parameters, ScaledGame, Search, Term};

/// Two agents, the lower first, and the value of each for the other.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    agents: [u32; 2],
    pub values: [f32; 2],
}

impl Pair {
    #[inline]
    pub(crate) fn agents(&self) -> [usize; 2] {
        self.agents.map(|agent| agent as usize)
    }

    /// What the two add to the measure by being together, at these slopes.
    #[inline]
    pub(super) fn parts(&self, slopes: &[f64]) -> [f64; 2] {
        [0, 1].map(|side| slopes[self.agents[side] as usize] * f64::from(self.values[side]))
    }
}

/// One of an agent's pairs, by its number.
#[derive(Clone, Copy)]
pub(crate) struct Incidence {
    pub pair: u32,
    pub other: u32,
    pub given: f32,
}

pub(crate) struct Values {
    pub parameters: Arc<Parameters>,
    pub agents: usize,
    pub terms: Vec<Term>,
    pub max_size: usize,
    /// The pairs that have a variable: all, or in a large game those that are tied.
    pub pairs: Vec<Pair>,
    /// Whether they are all, in the order of [`number_of`].
    pub is_complete: bool,
    pub incidences: Vec<Vec<Incidence>>,
    /// The pairs in which one is not indifferent to the other, or that must be together.
    pub tied: Vec<u32>,
    /// Whether distinct measures are a known step apart.
    pub is_granular: bool,
}

/// The number of a pair of different agents, where all pairs have a variable.
#[inline]
pub(super) fn number_of(a: usize, b: usize) -> u32 {
    (a.max(b) * (a.max(b) - 1) / 2 + a.min(b)) as u32
}

/// Whether the game is small enough for every pair to have a variable.
pub(super) fn can_be_complete(scaled: &ScaledGame, parameters: &Parameters) -> bool {
    scaled.agent_count() <= parameters.pairs_most_agents || !scaled.problem.game().default_value().is_zero()
}

impl Values {
    pub(crate) fn new(search: &Search) -> Self {
        let (scaled, agents) = (search.scaled, search.scaled.agent_count());
        let is_complete = can_be_complete(scaled, search.parameters);
        let together = scaled.problem.game().rules().together.iter().map(|(a, b)| [a.index() as u32, b.index() as u32]);
        let together = together.collect_vec();
        let pairs: Vec<Pair> = if is_complete {
            let given = scaled.matrix(agents);
            let pair = |a: usize, b: usize| Pair {
                agents: [a as u32, b as u32],
                values: [given[a * agents + b], given[b * agents + a]],
            };
            (0..agents).flat_map(|b| (0..b).map(move |a| pair(a, b))).collect()
        } else {
            let listed = scaled.edges().into_iter().zip(0..).flat_map(|(edges, a)| {
                let later = edges.into_iter().filter(move |edge| edge.other > a);
                later.map(move |edge| Pair { agents: [a, edge.other], values: [edge.given, edge.received] })
            });
            listed
                .chain(together.iter().map(|&agents| Pair { agents, values: [0.0; 2] }))
                .unique_by(|it| it.agents)
                .collect()
        };
        let (mut incidences, mut tied) = (vec![Vec::new(); agents], Vec::new());
        for (&Pair { agents: [a, b], values }, pair) in pairs.iter().zip(0..) {
            incidences[a as usize].push(Incidence { pair, other: b, given: values[0] });
            incidences[b as usize].push(Incidence { pair, other: a, given: values[1] });
            tied.extend((values != [0.0; 2] || together.binary_search(&[a, b]).is_ok()).then_some(pair));
        }
        Self {
            parameters: Arc::clone(&search.options.parameters),
            agents,
            terms: scaled.terms.clone(),
            max_size: scaled.problem.game().size_limit(),
            pairs,
            is_complete,
            incidences,
            tied,
            is_granular: scaled.granularity > 1e-4,
        }
    }

    /// The tied pairs, each with its number.
    #[inline]
    pub(super) fn tied(&self) -> impl Iterator<Item = (usize, &Pair)> + Clone {
        self.tied.iter().map(|&at| (at as usize, &self.pairs[at as usize]))
    }

    /// The search's cutoff, less its rounding.
    pub(super) fn cutoff(&self, search: &Search) -> f64 {
        let cutoff = search.target.cutoff();
        cutoff - 1e-10 * (cutoff.abs() + self.agents as f64)
    }

    /// The partition into the sets that tied pairs connect, as far as they are together. If any partition that keeps the
    /// same tied pairs together is allowed, then so is this one, and it is as good.
    pub(crate) fn connected_parts(&self, are_together: impl Fn(usize, [usize; 2]) -> bool) -> Partition {
        let mut sets = DisjointSets::new(self.agents);
        for (at, [a, b]) in self.tied().map(|(at, pair)| (at, pair.agents())) {
            if are_together(at, [a, b]) {
                sets.join(a, b);
            }
        }
        sets.into_partition()
    }
}
