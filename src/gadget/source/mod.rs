//! The problems that the reductions start from, each with a solver and a checker that know nothing of games.

mod assignment;
mod backtrack;
mod colouring;
mod colouring_formula;
mod factor;
mod graph;
mod market;
#[cfg(test)]
mod tests;

pub(crate) use assignment::best_assignment;
pub(crate) use backtrack::Stopped;
pub(crate) use graph::Graph;
pub(crate) use market::{Market, Tie};

use crate::{Class, Stop, Value};

/// A source's solution: the colour classes, the cliques, or each firm's workers.
pub(crate) type Groups = Vec<Vec<usize>>;

/// What is asked of a graph, with the parameters of its reduction.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum GraphProblem {
    /// Do disjoint triangles cover it?
    Triangles,
    /// Do this many colours suffice?
    Colouring { colours: usize },
    /// Do disjoint cliques of this size, at least 2, cover it?
    CliqueFactor { size: usize, values: TwoValues },
}

/// What an edge and a non-edge are worth in the game.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum TwoValues {
    /// The class's values, which depend on the number of vertices.
    Class(Class),
    /// α is positive and above β.
    Fixed { alpha: Value, beta: Value },
}

/// One yes-or-no question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    Graph(GraphProblem, Graph),
    Market(Market),
}

impl GraphProblem {
    /// The size of the cliques that must cover the graph; `None` for colouring.
    pub(crate) fn clique_size(&self) -> Option<usize> {
        match self {
            Self::Triangles => Some(3),
            Self::Colouring { .. } => None,
            Self::CliqueFactor { size, .. } => Some(*size),
        }
    }
}

impl Source {
    /// A solution, if there is one.
    pub(crate) fn solve(&self, stop: &Stop) -> Result<Option<Groups>, Stopped> {
        match self {
            Self::Graph(GraphProblem::Triangles, graph) => factor::solve(graph, 3, stop),
            Self::Graph(GraphProblem::Colouring { colours }, graph) => colouring::solve(graph, *colours, stop),
            Self::Graph(GraphProblem::CliqueFactor { size, .. }, graph) => factor::solve(graph, *size, stop),
            Self::Market(market) => {
                Ok(Some(best_assignment(market, stop)?).filter(|staff| market.accepts(&market.product(staff))))
            }
        }
    }

    /// Why the groups are no solution; `None` if they are one.
    pub(crate) fn fault(&self, groups: &Groups) -> Option<String> {
        let mut placed = groups.concat();
        placed.sort_unstable();
        if !placed.into_iter().eq(0..self.members().len()) {
            return Some("it does not place everyone exactly once".to_owned());
        }
        match self {
            Self::Graph(GraphProblem::Triangles, graph) => factor::fault(graph, 3, groups),
            Self::Graph(GraphProblem::Colouring { colours }, graph) => colouring::fault(graph, *colours, groups),
            Self::Graph(GraphProblem::CliqueFactor { size, .. }, graph) => factor::fault(graph, *size, groups),
            Self::Market(market) => assignment::fault(market, groups),
        }
    }

    /// The names of those whom a solution groups: the vertices or the workers.
    pub(crate) fn members(&self) -> &[String] {
        match self {
            Self::Graph(_, graph) => graph.names(),
            Self::Market(market) => &market.workers,
        }
    }

    /// What makes one source smaller than another: its vertices and then edges, or its agents and then ties.
    pub(crate) fn size(&self) -> (usize, usize) {
        match self {
            Self::Graph(_, graph) => (graph.order(), graph.edge_count()),
            Self::Market(market) => (market.workers.len() + market.firms.len(), market.all_ties().count()),
        }
    }

    /// The name of the problem and of its reduction, on the command line and in files.
    pub(crate) fn problem_name(&self) -> &'static str {
        match self {
            Self::Graph(GraphProblem::Triangles, _) => "triangles",
            Self::Graph(GraphProblem::Colouring { .. }, _) => "colouring",
            Self::Graph(GraphProblem::CliqueFactor { .. }, _) => "clique-factor",
            Self::Market(_) => "two-sided",
        }
    }

    /// What a solution is, to follow "the source has".
    pub(crate) fn wanted(&self) -> String {
        match self {
            Self::Graph(GraphProblem::Triangles, _) => "a partition into triangles".to_owned(),
            Self::Graph(GraphProblem::Colouring { colours }, _) => format!("a {colours}-colouring"),
            Self::Graph(GraphProblem::CliqueFactor { size, .. }, _) => format!("a partition into cliques of {size}"),
            Self::Market(Market { threshold: None, .. }) => "an assignment with a positive product".to_owned(),
            Self::Market(Market { threshold: Some(least), .. }) => {
                format!("an assignment with product at least {least}")
            }
        }
    }
}
