//! The sources to try in a counterexample's place. Long runs of vertices go first, then ever shorter ones, then edges
//! likewise.

use itertools::Itertools;

use super::compare::{Counterexample, Verdict};
use super::{Validator, puzzles};
use crate::Options;
use crate::study::gadget::{Graph, Market, Source};
use crate::study::shrink::{self, Smaller, runs, without};

/// Up to this order, every set of a clique's size is tried for removal.
const SUBSET_ORDER: usize = 12;

/// A counterexample that is no larger.
pub(super) fn shrink(validator: &Validator, found: Counterexample, options: &Options) -> Counterexample {
    // A reduction may well fail on sources that its author never meant it for.
    let still_differs = |source: Source, options: &Options| match validator.compare(&source, options) {
        Ok(Verdict::Differ(smaller)) => Some(*smaller),
        _ => None,
    };
    shrink::shrink(found, options, |found| smaller_sources(&found.source), still_differs)
}

fn smaller_sources(source: &Source) -> Smaller<'_, Source> {
    match source {
        Source::Graph(problem, graph) => {
            Box::new(smaller_graphs(graph, problem.clique_size()).map(|graph| Source::Graph(problem.clone(), graph)))
        }
        Source::Market(market) => Box::new(smaller_markets(market).map(Source::Market)),
        Source::Puzzle(puzzle) => Box::new(puzzles::smaller(puzzle).map(Source::Puzzle)),
        Source::Given { .. } => Box::new(std::iter::empty()),
    }
}

fn smaller_graphs(graph: &Graph, clique_size: Option<usize>) -> impl Iterator<Item = Graph> {
    let order = graph.order();
    // Taking away less than a whole clique makes a factor impossible, which hides most faults.
    let cliques = clique_size.filter(|&size| size < order && order <= SUBSET_ORDER);
    let subsets = cliques.into_iter().flat_map(move |size| (0..order).combinations(size));
    let fewer_vertices = runs(order)
        .map(Vec::from_iter)
        .chain(subsets)
        .map(move |gone| graph.induced(&(0..order).filter(|vertex| gone.binary_search(vertex).is_err()).collect_vec()));
    fewer_vertices.chain(
        runs(graph.edge_count()).map(|gone| Graph::with_edges(graph.names().to_vec(), without(graph.edges(), gone))),
    )
}

/// The threshold is dropped, so that each smaller market is asked about its own optimum.
fn smaller_markets(market: &Market) -> impl Iterator<Item = Market> {
    let open = || Market { threshold: None, ..market.clone() };
    let fewer_workers = runs(market.workers.len()).map(move |gone| {
        let mut market = open();
        market.workers.drain(gone.clone());
        market.ties.drain(gone);
        market
    });
    let fewer_firms = runs(market.firms.len()).map(move |gone| {
        let mut market = open();
        market.firms.drain(gone.clone());
        for row in &mut market.ties {
            let kept = std::mem::take(row).into_iter().filter(|(firm, _)| !gone.contains(firm));
            *row = kept.map(|(firm, tie)| (if firm < gone.start { firm } else { firm - gone.len() }, tie)).collect();
        }
        market
    });
    let fewer_ties = runs(market.all_ties().count()).map(move |gone| {
        let mut smaller = open();
        for (worker, firm, _) in market.all_ties().take(gone.end).skip(gone.start) {
            smaller.ties[worker].remove(&firm);
        }
        smaller
    });
    fewer_workers
        .chain(fewer_firms)
        .chain(fewer_ties)
        .filter(|market| !market.workers.is_empty() && !market.firms.is_empty())
}
