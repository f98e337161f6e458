use itertools::Itertools;
use rand::RngExt;

use super::{Edges, all_pairs, random_edges, rich_in_odd_cycles};
use crate::solver::polynomial::graph::Graph;
use crate::solver::polynomial::packing::pairs_and_triangles;
use crate::testing::rng;

/// The vertices covered, after checking that each coalition is a vertex, an edge or a triangle.
fn covered(n: usize, edges: &Edges) -> usize {
    let graph = Graph::from_edges(n, edges.iter().copied());
    let packing = pairs_and_triangles(&graph, &crate::Stop::new()).unwrap();
    for members in packing.coalitions() {
        let is_clique = all_pairs(members.iter()).all(|(a, b)| graph.neighbours(a.index()).contains(&b.index()));
        assert!(members.len() <= 3 && is_clique, "{edges:?}");
    }
    packing.coalitions().iter().map(Vec::len).filter(|&size| size > 1).sum()
}

/// Tries every way to treat the lowest vertex that is left.
fn brute_force(n: usize, edges: &Edges) -> usize {
    fn best(left: u32, rows: &[u32]) -> usize {
        let Some(row) = rows.get(left.trailing_zeros() as usize) else { return 0 };
        let rest = left & (left - 1);
        let members = |set: u32| (0..rows.len()).filter(move |vertex| set >> vertex & 1 == 1);
        let mut most = 0;
        for b in members(rest & row) {
            most = most.max(2 + best(rest ^ 1 << b, rows));
            for c in members(rest & row & rows[b]).filter(|&c| c > b) {
                most = most.max(3 + best(rest ^ 1 << b ^ 1 << c, rows));
            }
            if most == left.count_ones() as usize {
                return most;
            }
        }
        most.max(best(rest, rows))
    }
    let mut rows = vec![0; n];
    for &(a, b) in edges {
        rows[a] |= 1 << b;
        rows[b] |= 1 << a;
    }
    best((1 << n) - 1, &rows)
}

/// Every graph whose degrees do not rise with the vertex number, so every graph in at least one numbering.
#[test]
fn the_packing_is_maximum_on_every_graph_up_to_seven_vertices() {
    let mut graphs = 0;
    for n in 1..=7 {
        let pairs: Edges = all_pairs(0..n).collect();
        let touching = |vertex| pairs.iter().positions(|&(a, b)| a == vertex || b == vertex).map(|at| 1u32 << at).sum();
        let stars: Vec<u32> = (0..n).map(touching).collect();
        for set in 0..1u32 << pairs.len() {
            if n < 7 || stars.iter().rev().is_sorted_by_key(|star| (star & set).count_ones()) {
                let edges =
                    pairs.iter().enumerate().filter(|(at, _)| set >> at & 1 == 1).map(|(_, &pair)| pair).collect();
                assert_eq!(covered(n, &edges), brute_force(n, &edges), "{edges:?}");
                graphs += 1;
            }
        }
    }
    assert!(graphs > 1 << 15);
}

#[test]
fn the_packing_is_maximum_on_graphs_rich_in_odd_cycles() {
    let mut imperfect = 0;
    for seed in 0..20_000 {
        let rng = &mut rng(seed);
        let n = rng.random_range(8..=14);
        let edges = if seed % 4 == 0 { random_edges(rng, n, 0.22) } else { rich_in_odd_cycles(rng, n) };
        let most = brute_force(n, &edges);
        assert_eq!(covered(n, &edges), most, "{edges:?}");
        imperfect += usize::from(most < n);
    }
    assert!((4000..16_000).contains(&imperfect), "{imperfect}");
}

/// A factor is planted, so the answer is known beyond the reach of brute force.
#[test]
fn a_planted_factor_is_found_in_large_graphs() {
    for seed in 0..60 {
        let (rng, n) = (&mut rng(seed), 1500);
        let order = (0..n).sorted_by_cached_key(|_| rng.random::<u32>()).collect_vec();
        let (triples, couples) = order.split_at(3 * 2 * [1, 10, 200][seed as usize % 3]);
        let planted = triples.chunks(3).chain(couples.chunks(2)).flat_map(|members| all_pairs(members.iter().copied()));
        let noise = (0..n * (1 + seed as usize % 4) / 4).map(|_| (rng.random_range(0..n), rng.random_range(0..n)));
        let edges =
            planted.chain(noise).filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))).sorted().dedup().collect();
        assert_eq!(covered(n, &edges), n);
    }
}

/// Triangles hang on a long odd cycle, each with a pentagon that it alone can serve. None of them can be used.
#[test]
fn useless_triangles_in_one_large_blossom_leave_one_vertex_out() {
    let (ring, gadgets) = (1001, 300);
    let mut edges: Edges = (0..ring).circular_tuple_windows().collect();
    for gadget in 0..gadgets {
        let [a, b, c, pentagon] = [0, 1, 2, 3].map(|offset| ring + 8 * gadget + offset);
        edges.extend([(a, b), (b, c), (a, c), (a, pentagon), (b, pentagon + 1), (c, pentagon + 3)]);
        edges.extend([(a, 3 * gadget), (c, 3 * gadget + 2)]);
        edges.extend((pentagon..pentagon + 5).circular_tuple_windows::<(_, _)>());
    }
    let n = ring + 8 * gadgets;
    assert_eq!(covered(n, &edges), n - 1);
    edges.push((500, 502));
    assert_eq!(covered(n, &edges), n);
}
