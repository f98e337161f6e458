//! What a search returns.

use std::fmt;

use crate::game::{Answer, Partition, Problem, Score};

/// How far a search got.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The partition is proved optimal, also where the optimum is 0.
    Optimal,
    /// The search was stopped with a partition.
    Feasible,
    /// No individually rational partition fits the constraints, or none that does is as stable as demanded.
    Infeasible,
    /// The search was stopped without a partition.
    Unknown,
}

/// The method that settled a question, or was at work when the search was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// A short argument, given as the reason.
    Presolve,
    /// A partition found by local search.
    LocalSearch,
    /// Two-colouring the enemies of an AEG.
    TwoCoalitions,
    /// Weighted perfect matching.
    Matching,
    /// A packing of mutual friends into pairs and triangles.
    Packing,
    /// A SAT solver.
    Sat,
    /// Branch and price.
    Price,
    /// The best disjoint cliques of three or more in an AEG that has few, and a matching of the rest.
    FewCliques,
    /// Wages at which no firm of a two-sided game prefers another staff.
    Equilibrium,
    /// An upper bound from a relaxation that leaves no room for a better partition.
    Relaxation,
    /// Dynamic programming over subsets of the agents.
    Subsets,
    /// Branch and cut on variables that say which pairs are together.
    Pairs,
    /// Branch and bound over the partitions of a small game.
    Enumeration,
}

/// How a step ended a task. What it found is in the incumbent.
#[derive(Clone)]
pub(crate) struct Outcome {
    /// Whether the goal was met or no wanted partition is left.
    pub proved: bool,
    pub method: Method,
    pub reason: Option<String>,
}

impl Outcome {
    pub(crate) fn proved(method: Method) -> Self {
        Self { proved: true, method, reason: None }
    }

    /// The task was stopped while this method was at work.
    pub(crate) fn open(method: Method) -> Self {
        Self { proved: false, method, reason: None }
    }

    /// Proved by a short argument.
    pub(crate) fn because(reason: String) -> Self {
        Self { proved: true, method: Method::Presolve, reason: Some(reason) }
    }

    pub(crate) fn utopian() -> Self {
        Self::because("it is as good as if everyone had their favourite companions".into())
    }
}

/// The result of [`solve`](crate::solve()).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// What is proved.
    pub status: Status,
    /// The best partition found.
    pub partition: Option<Partition>,
    /// Its exact score.
    pub score: Option<Score>,
    /// A bound on an optimal partition's welfare; `None` if there is no such partition.
    pub upper_bound: Option<f64>,
    /// Under [`Objective::NashSupport`](crate::Objective::NashSupport): no partition has more positive agents.
    pub positive_bound: Option<usize>,
    /// The method.
    pub method: Method,
    /// Why the optimum is what it is, no partition fits or the search gave up, where a short reason is known.
    pub reason: Option<String>,
    /// If the problem demands stability: the solution without that demand.
    pub unrestricted: Option<Box<Solution>>,
}

impl Solution {
    /// The unrestricted optimum's welfare over that of the best stable partition: 1 if they tie, even at 0, and infinite if
    /// only the second is 0. `None` unless both are proved optimal, and taken over as many agents.
    pub fn price_of_stability(&self, problem: &Problem) -> Option<f64> {
        let optimum = |solution: &Self| solution.score.clone().filter(|_| solution.status == Status::Optimal);
        problem.ratio(&optimum(self.unrestricted.as_ref()?)?, &optimum(self)?)
    }
}

/// The result of [`decide`](crate::decide).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// The answer.
    pub answer: Answer,
    /// The method.
    pub method: Method,
    /// Why the answer is no, where a short reason is known.
    pub reason: Option<String>,
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Presolve => "presolve",
            Self::LocalSearch => "local-search",
            Self::TwoCoalitions => "two-coalitions",
            Self::Matching => "matching",
            Self::Packing => "packing",
            Self::Sat => "sat",
            Self::Price => "price",
            Self::FewCliques => "few-cliques",
            Self::Equilibrium => "equilibrium",
            Self::Relaxation => "relaxation",
            Self::Subsets => "subsets",
            Self::Pairs => "pairs",
            Self::Enumeration => "enumeration",
        })
    }
}
