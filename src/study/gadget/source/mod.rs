//! The problems that the reductions start from, each with a solver and a checker that know nothing of games.

mod assignment;
mod backtrack;
mod clique;
mod colouring;
mod colouring_formula;
mod factor;
mod graph;
mod groups;
mod market;
mod puzzle;
#[cfg(test)]
mod tests;

pub(crate) use assignment::best_assignment;
pub(crate) use backtrack::Stopped;
pub use graph::Graph;
pub use groups::Groups;
pub use market::{Market, Tie};
pub use puzzle::{Puzzle, PuzzleKind};

use itertools::Itertools;
use serde_json::Value as Json;

use crate::{Class, Error, Stop, Value};

/// What is asked of a graph, with the parameters of its reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum GraphProblem {
    /// Do disjoint triangles cover it?
    Triangles,
    /// Do this many colours suffice?
    Colouring {
        /// At least 1.
        colours: usize,
    },
    /// Do disjoint cliques of this size cover it?
    CliqueFactor {
        /// At least 2.
        size: usize,
        /// The values in the game.
        values: TwoValues,
    },
    /// Does it have a clique of this size? The paper has no reduction from this.
    Clique {
        /// At least 1.
        size: usize,
    },
}

/// What an edge and a non-edge are worth in the game.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TwoValues {
    /// The class's values, which depend on the number of vertices.
    Class(Class),
    /// The same two values for every graph.
    Fixed {
        /// The value of an edge: positive, and above β.
        alpha: Value,
        /// The value of any other pair.
        beta: Value,
    },
}

/// One yes-or-no question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source {
    /// A question about a graph.
    Graph(GraphProblem, Graph),
    /// Can the market reach its threshold, or else a positive product?
    Market(Market),
    /// A question about a list. The paper has no reduction from these.
    Puzzle(Puzzle),
    /// A source of any problem, which comes with its answer and its game. See [`Cases::given`](super::Cases::given).
    Given {
        /// Whatever describes it.
        source: Json,
        /// Whether its answer is yes.
        answer: bool,
    },
}

impl GraphProblem {
    /// An error if the parameters are out of range.
    pub(crate) fn check(&self) -> crate::Result<()> {
        let complaint = match self {
            Self::Colouring { colours: 0 } => "a colouring needs at least one colour",
            Self::Clique { size: 0 } => "a clique needs at least one vertex",
            Self::CliqueFactor { size: 0 | 1, .. } => "cliques need at least two vertices; use `-s 2` or more",
            Self::CliqueFactor { values: TwoValues::Fixed { alpha, beta }, .. }
                if !alpha.is_positive() || alpha <= beta =>
            {
                "Theorem 6.3 needs `--alpha` above both 0 and `--beta`"
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid(complaint.into()))
    }

    /// The size of the cliques that must cover the graph; `None` if none must.
    pub(crate) fn clique_size(&self) -> Option<usize> {
        match self {
            Self::Triangles => Some(3),
            Self::Colouring { .. } | Self::Clique { .. } => None,
            Self::CliqueFactor { size, .. } => Some(*size),
        }
    }
}

impl Source {
    /// An error if the question's parameters are out of range.
    pub(super) fn check(&self) -> crate::Result<()> {
        match self {
            Self::Graph(problem, _) => problem.check(),
            Self::Puzzle(puzzle) => puzzle.check(),
            Self::Market(_) | Self::Given { .. } => Ok(()),
        }
    }

    /// A solution, if there is one.
    pub(crate) fn solve(&self, stop: &Stop) -> Result<Option<Groups>, Stopped> {
        match self {
            Self::Graph(GraphProblem::Triangles, graph) => factor::solve(graph, 3, stop),
            Self::Graph(GraphProblem::Colouring { colours }, graph) => colouring::solve(graph, *colours, stop),
            Self::Graph(GraphProblem::CliqueFactor { size, .. }, graph) => factor::solve(graph, *size, stop),
            Self::Graph(GraphProblem::Clique { size }, graph) => clique::solve(graph, *size, stop),
            Self::Puzzle(puzzle) => puzzle.solve(stop),
            Self::Given { answer, .. } => Ok(answer.then(Groups::new)),
            Self::Market(market) => {
                Ok(Some(best_assignment(market, stop)?).filter(|staff| market.accepts(&market.product(staff))))
            }
        }
    }

    /// Why the groups are no solution; `None` if they are one.
    pub(crate) fn fault(&self, groups: &Groups) -> Option<String> {
        let places_all = || groups.iter().flatten().copied().sorted_unstable().eq(0..self.members().len());
        match self {
            Self::Graph(GraphProblem::Clique { size }, graph) => clique::fault(graph, *size, groups),
            Self::Puzzle(puzzle) => puzzle.fault(groups),
            Self::Given { .. } => None,
            _ if !places_all() => Some("it does not place everyone exactly once".to_owned()),
            Self::Graph(GraphProblem::Triangles, graph) => factor::fault(graph, 3, groups),
            Self::Graph(GraphProblem::Colouring { colours }, graph) => colouring::fault(graph, *colours, groups),
            Self::Graph(GraphProblem::CliqueFactor { size, .. }, graph) => factor::fault(graph, *size, groups),
            Self::Market(market) => assignment::fault(market, groups),
        }
    }

    /// The names of those whom a solution groups: the vertices or the workers. Other sources name none.
    pub fn members(&self) -> &[String] {
        match self {
            Self::Graph(_, graph) => graph.names(),
            Self::Market(market) => &market.workers,
            Self::Puzzle(_) | Self::Given { .. } => &[],
        }
    }

    /// What makes one source smaller than another, such as its vertices, and then its edges.
    pub(crate) fn size(&self) -> (usize, usize) {
        match self {
            Self::Graph(_, graph) => (graph.order(), graph.edge_count()),
            Self::Market(market) => (market.workers.len() + market.firms.len(), market.all_ties().count()),
            Self::Puzzle(puzzle) => puzzle.size(),
            Self::Given { source, .. } => (0, source.to_string().len()),
        }
    }

    /// The name of the problem and of its reduction, on the command line and in files.
    pub(crate) fn problem_name(&self) -> &'static str {
        match self {
            Self::Graph(GraphProblem::Triangles, _) => "triangles",
            Self::Graph(GraphProblem::Colouring { .. }, _) => "colouring",
            Self::Graph(GraphProblem::CliqueFactor { .. }, _) => "clique-factor",
            Self::Graph(GraphProblem::Clique { .. }, _) => "clique",
            Self::Market(_) => "two-sided",
            Self::Puzzle(puzzle) => puzzle.kind().name(),
            Self::Given { .. } => "given",
        }
    }

    /// The command line's arguments that ask this question again.
    pub(crate) fn arguments(&self) -> String {
        let parameters = match self {
            Self::Graph(GraphProblem::Colouring { colours }, _) => format!(" -k {colours}"),
            Self::Graph(GraphProblem::Clique { size }, _) => format!(" -k {size}"),
            Self::Graph(GraphProblem::CliqueFactor { size, values }, _) => match values {
                TwoValues::Fixed { alpha, beta } => format!(" -s {size} --alpha {alpha} --beta={beta}"),
                TwoValues::Class(Class::Afg) => format!(" -s {size} --class afg"),
                _ => format!(" -s {size}"),
            },
            _ => String::new(),
        };
        format!("{}{parameters}", self.problem_name())
    }

    /// Lists of vertices, for each firm the list of its workers, or lists of a puzzle's positions from 1.
    pub(crate) fn solution_json(&self, groups: &Groups) -> Json {
        let lists =
            groups.iter().map(|group| Json::from_iter(group.iter().map(|&member| self.members()[member].as_str())));
        match self {
            Self::Graph(..) => lists.collect(),
            Self::Market(market) => market.firms.iter().zip(lists).collect(),
            Self::Puzzle(_) => groups.iter().map(|group| Json::from_iter(group.iter().map(|at| at + 1))).collect(),
            Self::Given { .. } => Json::Null,
        }
    }

    /// What a solution is, to follow "the source has".
    pub(crate) fn wanted(&self) -> String {
        match self {
            Self::Graph(GraphProblem::Triangles, _) => "a partition into triangles".to_owned(),
            Self::Graph(GraphProblem::Colouring { colours }, _) => format!("a {colours}-colouring"),
            Self::Graph(GraphProblem::CliqueFactor { size, .. }, _) => format!("a partition into cliques of {size}"),
            Self::Graph(GraphProblem::Clique { size }, _) => format!("a clique of {size}"),
            Self::Puzzle(puzzle) => puzzle.wanted().to_owned(),
            Self::Given { .. } => "the answer yes".to_owned(),
            Self::Market(Market { threshold: None, .. }) => "an assignment with a positive product".to_owned(),
            Self::Market(Market { threshold: Some(least), .. }) => {
                format!("an assignment with product at least {least}")
            }
        }
    }
}
