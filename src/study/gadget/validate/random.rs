//! Seeded sources, drawn so that both answers are common.
//!
//! Half of the graphs hide a solution, and half of those are then damaged in one place, since a faulty reduction
//! shows most often on the border between yes and no.

use std::collections::BTreeMap;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use crate::Value;
use crate::study::gadget::source::Tie;
use crate::study::gadget::{Graph, GraphProblem, Market};

/// A graph of 1 to `most` vertices, mostly many.
pub(super) fn random_graph(rng: &mut Pcg64, problem: &GraphProblem, most: usize) -> Graph {
    let mut order = draw(rng, 1, most).max(draw(rng, 1, most));
    if let Some(size) = problem.clique_size().filter(|&size| size <= most && rng.random_ratio(7, 8)) {
        order = order.next_multiple_of(size).min(most - most % size);
    }
    let mut place = (0..order).collect_vec();
    place.shuffle(rng);
    let planted = rng.random_ratio(1, 2);
    let percent = rng.random_range(10..=90);
    // Theorem 3.1 is about tripartite graphs.
    let tripartite = *problem == GraphProblem::Triangles && rng.random_ratio(7, 8);
    let (mut edges, mut delicate) = (Vec::new(), Vec::new());
    for [u, v] in (0..order).array_combinations() {
        let (a, b) = (place[u], place[v]);
        let forced = match problem {
            GraphProblem::Colouring { colours } => (a % colours == b % colours).then_some(false),
            GraphProblem::Clique { size } => (a.max(b) < *size).then_some(true),
            _ => problem.clique_size().filter(|size| a / size == b / size).map(|_| true),
        };
        let forced = forced.filter(|_| planted);
        if forced.is_some() {
            delicate.push((u, v));
        }
        if forced.unwrap_or_else(|| !(tripartite && a % 3 == b % 3) && rng.random_ratio(percent, 100)) {
            edges.push((u, v));
        }
    }
    if !delicate.is_empty() && rng.random_ratio(1, 2) {
        let pair = delicate[draw(rng, 0, delicate.len() - 1)];
        match edges.binary_search(&pair) {
            Ok(at) => drop(edges.remove(at)),
            Err(_) => edges.push(pair),
        }
    }
    Graph::numbered(order, edges)
}

/// A market of 2 to `most` workers and firms. Half have the paper's values 0, 1 and 2, the rest fractions or thousands.
pub(crate) fn random_market(rng: &mut Pcg64, most: usize) -> Market {
    let agents = draw(rng, 2, most.max(2)).max(draw(rng, 2, most.max(2)));
    let firms = draw(rng, 1, agents.div_ceil(3));
    let (top, bottom) = [(2, 1), (2, 1), (9, 4), (1000, 1)][draw(rng, 0, 3)];
    let zero_percent = rng.random_range(0..=40);
    let mut value = || match rng.random_ratio(zero_percent, 100) {
        true => Value::ZERO,
        false => &Value::from(rng.random_range(1..=top)) / &Value::from(rng.random_range(1..=bottom)),
    };
    let row = |_| -> BTreeMap<usize, Tie> {
        let ties = (0..firms).map(|firm| (firm, Tie { to_worker: value(), to_firm: value() }));
        ties.filter(|(_, tie)| *tie != Tie::default()).collect()
    };
    Market {
        workers: (1..=agents - firms).map(|number| format!("w{number}")).collect(),
        firms: (1..=firms).map(|number| format!("f{number}")).collect(),
        ties: (0..agents - firms).map(row).collect(),
        threshold: None,
    }
}

/// Draws 32 bits whatever the platform's word, so that a seed means the same everywhere.
pub(super) fn draw(rng: &mut Pcg64, least: usize, most: usize) -> usize {
    rng.random_range(least as u32..=most as u32) as usize
}
