//! Graph colouring by the textbook formula: each vertex has some colour, and no edge has a colour at both ends.
//!
//! It is written from the graph alone, and so shares no clause with the encoding of a game.

use itertools::Itertools;
use rustsat::types::Lit;

use super::{Graph, Stopped};
use crate::sat::backend::Verdict;
use crate::sat::encode::TRUE;
use crate::{Result, SatSolver, Stop};

/// A larger formula would fill the memory sooner than give an answer.
const MAX_CLAUSES: usize = 20_000_000;

/// Each vertex's colour, if `colours` suffice. `clique`, of at most that many vertices, takes the first colours.
pub(super) fn solve(
    graph: &Graph,
    colours: usize,
    clique: &[usize],
    stop: &Stop,
) -> std::result::Result<Option<Vec<Option<usize>>>, Stopped> {
    if stop.is_set() || graph.edge_count().saturating_mul(colours) > MAX_CLAUSES {
        return Err(Stopped);
    }
    // Variable 0 is the constant `TRUE`.
    let has = |vertex: usize, colour: usize| Lit::positive((1 + vertex * colours + colour) as u32);
    let run = || -> Result<Verdict> {
        let mut solver = SatSolver::default().start(stop, None)?;
        let all =
            (0..graph.order()).cartesian_product(0..colours).map(|(vertex, colour)| has(vertex, colour)).collect_vec();
        all.chunks(colours).try_for_each(|some_colour| solver.clause(some_colour))?;
        for ((u, v), colour) in graph.edges().cartesian_product(0..colours) {
            solver.clause(&[!has(u, colour), !has(v, colour)])?;
        }
        clique.iter().enumerate().try_for_each(|(colour, &vertex)| solver.clause(&[has(vertex, colour)]))?;
        solver.solve(TRUE, &all)
    };
    match run() {
        Ok(Verdict::Satisfiable(model)) => {
            let colour_of = |vertex| (0..colours).find(|&colour| model.is_true(has(vertex, colour)));
            Ok(Some((0..graph.order()).map(colour_of).collect()))
        }
        Ok(Verdict::Unsatisfiable) => Ok(None),
        Ok(Verdict::Unknown) | Err(_) => Err(Stopped),
    }
}
