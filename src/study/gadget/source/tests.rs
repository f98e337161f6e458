//! The source solvers and checkers against plain enumeration of every labelling.

use itertools::{Itertools, repeat_n};

use super::*;
use crate::study::gadget::validate::all_graphs::all_graphs;
use crate::study::gadget::validate::random::random_market;
use crate::testing::rng;

/// Every way to give each of `count` items one of `labels` labels.
fn labellings(count: usize, labels: usize) -> impl Iterator<Item = Vec<usize>> {
    repeat_n(0..labels, count).multi_cartesian_product()
}

fn grouped(labelling: &[usize], labels: usize) -> Groups {
    (0..labels).map(|label| labelling.iter().positions(|&own| own == label).collect()).collect()
}

fn assert_answer(source: &Source, expected: bool) {
    let solution = source.solve(&Stop::new()).unwrap();
    assert_eq!(solution.is_some(), expected, "{source:?}");
    assert_eq!(solution.and_then(|groups| source.fault(&groups)), None, "{source:?}");
}

#[test]
fn colouring_equals_enumeration() {
    for (graph, colours) in all_graphs(6).cartesian_product(1..=4) {
        let proper = |colour: Vec<usize>| graph.edges().all(|(u, v)| colour[u] != colour[v]);
        let expected = labellings(graph.order(), colours).any(proper);
        let clique = graph.edges().next().filter(|_| colours > 1).map_or(vec![0], |(u, v)| vec![u, v]);
        let by_formula = colouring_formula::solve(&graph, colours, &clique, &Stop::new()).unwrap();
        let is_proper = by_formula.map(|colour| proper(colour.into_iter().map(Option::unwrap).collect()));
        assert_eq!(is_proper, expected.then_some(true), "{graph:?}");
        assert_answer(&Source::Graph(GraphProblem::Colouring { colours }, graph), expected);
    }
}

#[test]
fn factors_equal_enumeration() {
    for (graph, size) in all_graphs(6).cartesian_product(2..=6) {
        let is_clique = |group: &Vec<usize>| {
            group.len() == size && group.iter().all(|&u| group.iter().all(|&v| u == v || graph.has_edge(u, v)))
        };
        let count = graph.order().div_ceil(size);
        let expected = labellings(graph.order(), count).any(|labels| grouped(&labels, count).iter().all(is_clique));
        let problem = GraphProblem::CliqueFactor { size, values: TwoValues::Class(Class::Aeg) };
        assert_answer(&Source::Graph(problem, graph), expected);
    }
}

#[test]
fn the_k4_search_equals_enumeration() {
    for graph in all_graphs(7) {
        let is_k4 = |four: [usize; 4]| four.into_iter().array_combinations().all(|[u, v]| graph.has_edge(u, v));
        assert_eq!(graph.find_k4().map(is_k4), (0..graph.order()).array_combinations().any(is_k4).then_some(true));
    }
}

#[test]
fn the_best_assignment_equals_enumeration_and_products_keep_their_step() {
    for seed in 0..200 {
        let market = random_market(&mut rng(seed), 7);
        let firms = market.firms.len();
        let products = labellings(market.workers.len(), firms).map(|firm_of| market.product(&grouped(&firm_of, firms)));
        let step = market.product_step();
        let best = products.inspect(|product| assert!((product / &step).is_integer())).max();
        assert_eq!(Some(market.product(&best_assignment(&market, &Stop::new()).unwrap())), best, "seed {seed}");
    }
}

#[test]
fn the_checkers_refuse_false_solutions() {
    let path = Graph::numbered(3, [(0, 1), (1, 2)]);
    let colouring = Source::Graph(GraphProblem::Colouring { colours: 2 }, path.clone());
    let triangles = Source::Graph(GraphProblem::Triangles, path);
    let cases = [
        (&colouring, vec![vec![0, 1], vec![2]], "one colour"),
        (&colouring, vec![vec![0], vec![1], vec![2]], "3 colours"),
        (&colouring, vec![vec![0], vec![1]], "exactly once"),
        (&colouring, vec![vec![0, 2], vec![1, 1]], "exactly once"),
        (&triangles, vec![vec![0, 1, 2]], "no edge"),
        (&triangles, vec![vec![0, 1], vec![2]], "size 2"),
    ];
    for (source, groups, complaint) in cases {
        assert!(source.fault(&groups).unwrap().contains(complaint), "{groups:?}");
    }
}

#[test]
fn a_stopped_search_gives_no_answer() {
    let stop = Stop::new();
    stop.raise();
    let triangle = Graph::numbered(3, [(0, 1), (1, 2), (0, 2)]);
    for problem in [GraphProblem::Triangles, GraphProblem::Colouring { colours: 2 }] {
        assert_eq!(Source::Graph(problem, triangle.clone()).solve(&stop), Err(Stopped));
    }
    assert_eq!(Source::Market(random_market(&mut rng(0), 5)).solve(&stop), Err(Stopped));
}
