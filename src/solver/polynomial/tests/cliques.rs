use std::time::Duration;

use itertools::Itertools;
use rand::RngExt;

use super::{Edges, all_pairs, random_edges, rich_in_odd_cycles};
use crate::Stop;
use crate::solver::polynomial::cliques::independent::largest_set;
use crate::solver::polynomial::cliques::optimum;
use crate::solver::polynomial::graph::Graph;
use crate::testing::rng;

/// The graph with sorted rows, and the same as bit masks.
fn both_forms(n: usize, edges: &Edges) -> (Graph, Vec<usize>) {
    let graph = Graph::from_edges(n, edges.iter().copied()).reversed();
    let rows = graph.vertices().map(|vertex| graph.neighbours(vertex).map(|other| 1 << other).sum()).collect();
    (graph, rows)
}

fn product_of(size: usize) -> u64 {
    (size as u64 - 1).pow(size as u32)
}

/// The best product over the sets of vertices in `left`, growing the clique of the lowest one.
fn brute_force(left: usize, size: usize, joiners: usize, rows: &[usize], max_size: usize) -> u64 {
    let lowest = left.trailing_zeros() as usize;
    let rest = || if left == 0 { 1 } else { brute_force(left ^ 1 << lowest, 1, rows[lowest], rows, max_size) };
    let closed = match size {
        0 => rest(),
        1 => 0,
        _ => product_of(size) * rest(),
    };
    let grown = (0..rows.len())
        .filter(|new| size < max_size && (left & joiners) >> new & 1 == 1)
        .map(|new| brute_force(left ^ 1 << new, size + 1, joiners & rows[new] & usize::MAX << new, rows, max_size));
    grown.fold(closed, u64::max)
}

#[test]
fn what_it_finds_is_the_optimum_of_brute_force() {
    let (mut found, mut with_larger) = (0, 0);
    for seed in 0..6000 {
        let rng = &mut rng(seed);
        let (n, max_size) = (rng.random_range(4..=14), [3, 4, 14][rng.random_range(0..3)]);
        let density = rng.random_range(0.2..0.5);
        let edges = if seed % 4 == 0 { rich_in_odd_cycles(rng, n) } else { random_edges(rng, n, density) };
        let planted = all_pairs(0..if seed % 3 == 0 { 4 } else { 0 });
        let (graph, rows) = both_forms(n, &edges.into_iter().chain(planted).unique().collect());
        let Some(best) = optimum(&graph, max_size, 100, &Stop::new()) else { continue };
        assert_eq!(optimum(&graph, max_size, 100, &Stop::new().within(Duration::ZERO)), None);
        for members in best.coalitions() {
            assert!(all_pairs(members.iter()).all(|(a, b)| graph.has_arc(a.index(), b.index())), "seed {seed}");
        }
        let product: u64 = best.coalitions().iter().map(|members| product_of(members.len())).product();
        assert_eq!(product, brute_force((1 << n) - 1, 0, 0, &rows, max_size), "seed {seed}");
        found += 1;
        with_larger += usize::from(product.is_multiple_of(3));
    }
    assert!(found > 1000 && with_larger > 100, "{found} found, {with_larger} with a clique of four");
}

#[test]
fn independent_sets_are_as_large_as_brute_force_finds() {
    for seed in 0..400 {
        let rng = &mut rng(seed);
        let (n, density) = (rng.random_range(1..=12), rng.random_range(0.1..0.6));
        let (graph, rows) = both_forms(n, &random_edges(rng, n, density));
        let is_independent = |set: &usize| (0..n).all(|vertex| set >> vertex & 1 == 0 || rows[vertex] & set == 0);
        let set = largest_set(&graph, (0..n).collect_vec(), &Stop::new()).unwrap();
        let set: usize = set.iter().map(|vertex| 1 << vertex).sum();
        assert!(is_independent(&set), "seed {seed}");
        assert_eq!(Some(set.count_ones()), (0..1 << n).filter(is_independent).map(usize::count_ones).max());
    }
}
