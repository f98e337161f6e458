//! Every graph up to a size, once per isomorphism class.
//!
//! Removing a vertex of least degree leaves a graph of the order below, so adding such a vertex to each of those in
//! every way reaches every graph. Repeats are told by a canonical code: the greatest upper triangle of the adjacency
//! matrix over all orders of the vertices by rising degree.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::study::gadget::Graph;

/// The next order has twelve million graphs, which is work for nauty's `geng`.
pub(crate) const MAX_ORDER: usize = 9;

/// Vertices as bits.
type Set = u16;

/// The graphs of 1 to `most` vertices, by rising number of vertices and then of edges.
pub(crate) fn all_graphs(most: usize) -> impl Iterator<Item = Graph> {
    let mut codes = vec![0];
    (1..=most.min(MAX_ORDER)).flat_map(move |order| {
        codes = extensions(&codes, order - 1);
        codes.clone().into_iter().map(move |code| Graph::numbered(order, edges(code, order)))
    })
}

fn edges(code: u64, order: usize) -> impl Iterator<Item = (usize, usize)> {
    let pairs = (0..order).flat_map(move |u| (u + 1..order).map(move |v| (u, v)));
    pairs
        .zip((0..order * order.saturating_sub(1) / 2).rev())
        .filter(move |(_, bit)| code >> bit & 1 == 1)
        .map(|(pair, _)| pair)
}

/// The codes of all graphs with one more vertex than those of `codes`, which have `order`.
fn extensions(codes: &[u64], order: usize) -> Vec<u64> {
    let mut found = FxHashSet::default();
    for &code in codes {
        let mut rows: Vec<Set> = vec![0; order];
        for (u, v) in edges(code, order) {
            rows[u] |= 1 << v;
            rows[v] |= 1 << u;
        }
        for added in 0..1 << order {
            let grown = rows.iter().enumerate().map(|(vertex, row)| row | (added >> vertex & 1) << order);
            if grown.clone().all(|row| row.count_ones() >= Set::count_ones(added)) {
                found.insert(canonical_code(&grown.chain([added]).collect_vec()));
            }
        }
    }
    found.into_iter().sorted_unstable_by_key(|&code| (code.count_ones(), code)).collect()
}

fn canonical_code(rows: &[Set]) -> u64 {
    let mut by_degree = vec![0; rows.len()];
    for (vertex, row) in rows.iter().enumerate() {
        by_degree[row.count_ones() as usize] |= 1 << vertex;
    }
    by_degree.retain(|&cell| cell != 0);
    greatest_code(rows, &by_degree, 0)
}

/// The greatest code that starts with `prefix` and orders the remaining vertices cell by cell.
fn greatest_code(rows: &[Set], cells: &[Set], prefix: u64) -> u64 {
    let Some(&first) = cells.first() else { return prefix };
    let members = (0..rows.len()).filter(|&vertex| first >> vertex & 1 == 1);
    // Twins can be exchanged, so only the first of them needs to go first.
    let are_twins = |u: usize, v: usize| (rows[u] ^ rows[v]) & !(1 << u | 1 << v) == 0;
    let leaders = members.clone().filter(|&v| !members.clone().any(|u| u < v && are_twins(u, v)));
    let steps = leaders.map(|vertex| {
        // The vertex's row is greatest with its neighbours at the front of each cell.
        let (mut code, mut split) = (prefix, Vec::new());
        for cell in cells.iter().map(|cell| cell & !(1 << vertex)) {
            let (near, far) = (cell & rows[vertex], cell & !rows[vertex]);
            code = (((code + 1) << near.count_ones()) - 1) << far.count_ones();
            split.extend([near, far].into_iter().filter(|&part| part != 0));
        }
        (code, split)
    });
    let best = steps.max_set_by_key(|&(code, _)| code);
    best.iter().map(|(code, split)| greatest_code(rows, split, *code)).max().unwrap_or(prefix)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_counts_are_the_known_numbers_of_graphs() {
        let counts = all_graphs(8).map(|graph| graph.order()).dedup_with_count().map(|(count, _)| count).collect_vec();
        assert_eq!(counts, [1, 2, 4, 11, 34, 156, 1044, 12346]);
    }

    #[test]
    fn no_two_graphs_are_isomorphic_and_smaller_ones_come_first() {
        let least_relabelling = |graph: &Graph| {
            let relabel = |to: Vec<usize>| {
                graph.edges().map(|(u, v)| 1u64 << (to[u] * 8 + to[v]) | 1 << (to[v] * 8 + to[u])).sum::<u64>()
            };
            (graph.order(), (0..graph.order()).permutations(graph.order()).map(relabel).min())
        };
        assert!(all_graphs(6).map(|graph| least_relabelling(&graph)).all_unique());
        assert!(all_graphs(6).map(|graph| (graph.order(), graph.edge_count())).is_sorted());
    }
}
