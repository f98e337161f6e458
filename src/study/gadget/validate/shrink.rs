//! Makes a counterexample smaller by taking parts away while it stays one.
//!
//! Long runs of vertices go first, then ever shorter ones, then edges likewise. The result is minimal in that no
//! single removal keeps it a counterexample; only a sweep of all graphs shows that no smaller one exists.

use std::ops::Range;
use std::time::{Duration, Instant};

use itertools::Itertools;

use super::Validator;
use super::compare::{Counterexample, Verdict};
use crate::Options;
use crate::study::gadget::{Graph, Market, Source};

/// A smaller source can be a harder one, and a counterexample in hand should not wait for that.
const PATIENCE: Duration = Duration::from_secs(10);
/// Up to this order, every set of a clique's size is tried for removal.
const SUBSET_ORDER: usize = 12;

/// A counterexample that is no larger. It gives up when it is stopped, or after a while without a gain.
pub(super) fn shrink(validator: &Validator, mut found: Counterexample, options: &Options) -> Counterexample {
    loop {
        let started = Instant::now();
        let still_differs = |source: Source| {
            let options = Options { stop: options.stop.within(PATIENCE), ..options.clone() };
            // A reduction may well fail on sources that its author never meant it for.
            match validator.compare(&source, &options) {
                Ok(Verdict::Differ(smaller)) => Some(*smaller),
                _ => None,
            }
        };
        let in_time = |_: &Source| !options.stop.is_set() && started.elapsed() < PATIENCE;
        let Some(smaller) = smaller_sources(&found.source).take_while(in_time).find_map(still_differs) else {
            return found;
        };
        found = smaller;
    }
}

fn smaller_sources(source: &Source) -> Box<dyn Iterator<Item = Source> + '_> {
    match source {
        Source::Graph(problem, graph) => {
            Box::new(smaller_graphs(graph, problem.clique_size()).map(|graph| Source::Graph(problem.clone(), graph)))
        }
        Source::Market(market) => Box::new(smaller_markets(market).map(Source::Market)),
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

/// The halves of `0..count`, then its quarters, and so on down to single items.
fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    let lengths =
        std::iter::successors(Some(count.div_ceil(2).max(1)), |&length| (length > 1).then(|| length.div_ceil(2)));
    lengths.flat_map(move |length| (0..count).step_by(length).map(move |start| start..count.min(start + length)))
}

fn without<T>(items: impl Iterator<Item = T>, gone: Range<usize>) -> impl Iterator<Item = T> {
    items.enumerate().filter(move |(at, _)| !gone.contains(at)).map(|(_, item)| item)
}
