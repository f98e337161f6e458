//! 3-SAT, exact cover, bin packing and clique: a right reduction passes, and one with a slip is caught and shrunk.

use hedonash::gadget::{Cases, Conclusion, Gadget, GraphProblem, Puzzle, PuzzleKind, Reduced, Reduction, Source};
use hedonash::gadget::{Findings, Validator};
use hedonash::{Agent, Constraints, GameBuilder, Objective, Options, Value};
use itertools::{Itertools, iproduct};
use serde_json::json;

use crate::command::Scratch;

fn builder(agents: usize) -> GameBuilder {
    GameBuilder::new((0..agents).map(|agent| agent.to_string()))
}

/// Each asks whether an individually rational partition reaches a sum. `slip` is 0, or 1 for a small mistake.
fn reduce(source: &Source, slip: usize) -> Gadget {
    let at = Agent::new;
    let (game, threshold) = match source {
        // The clauses must be with agent 0, which each bears only beside one of its literals.
        Source::Puzzle(Puzzle::Sat { variables, clauses }) => {
            let mut game = builder(1 + 2 * variables + clauses.len());
            let literal = |it: i32| at(2 * it.unsigned_abs() as usize - usize::from(it > 0));
            for variable in 1..=(variables - slip) as i32 {
                game.set(literal(variable), literal(-variable), -1);
            }
            let together = (1 + 2 * variables..).take(clauses.len()).map(|clause| (at(0), at(clause))).collect_vec();
            for (&(hub, agent), clause) in together.iter().zip(clauses) {
                game.set(agent, hub, -1);
                clause.iter().unique().for_each(|&it| _ = game.set(agent, literal(it), 1));
            }
            let mut constraints = Constraints::default();
            constraints.together = together;
            game.constraints(constraints);
            (game, 0)
        }
        // An element has 4 only with a set that holds it and two other elements.
        Source::Puzzle(Puzzle::ExactCover { elements, sets }) => {
            let mut game = builder(elements + sets.len());
            (0..*elements).array_combinations().for_each(|[a, b]| _ = game.set_mutual(at(a), at(b), 1));
            for (set, members) in (*elements..).zip(sets) {
                members.iter().for_each(|element| _ = game.set(at(element - 1), at(set), 2));
                (*elements..set).for_each(|other| _ = game.set(at(set), at(other), -1));
            }
            let mut constraints = Constraints::default();
            constraints.max_size = Some(4);
            game.constraints(constraints);
            (game, 4 * elements - 2 * slip)
        }
        // A bin's companion is worth its capacity, and each item costs its size.
        Source::Puzzle(Puzzle::BinPacking { bins, capacity, items }) => {
            let mut game = builder(2 * bins + items.len());
            (0..*bins).for_each(|bin| {
                _ = game.set(at(bin), at(bins + bin), (*capacity as usize + slip * usize::from(bin == 0)) as i64)
            });
            iproduct!(0..*bins, items.iter().enumerate())
                .for_each(|(bin, (item, &size))| _ = game.set(at(bin), at(2 * bins + item), -i64::from(size)));
            let mut constraints = Constraints::default();
            constraints.max_coalitions = Some(*bins);
            constraints.apart = (0..*bins).array_combinations().map(|[a, b]| (at(a), at(b))).collect();
            game.constraints(constraints);
            (game, 0)
        }
        // The last agent likes every vertex, and no vertex bears one that is not its neighbour.
        Source::Graph(GraphProblem::Clique { size }, graph) => {
            let (hub, mut game) = (at(graph.order()), builder(graph.order() + 1));
            let strangers = (0..graph.order()).array_combinations().filter(|&[u, v]| !graph.edges().contains(&(u, v)));
            strangers.for_each(|[u, v]| _ = game.set_mutual(at(u), at(v), -1));
            (0..graph.order()).for_each(|vertex| _ = game.set(hub, at(vertex), 1).set(at(vertex), hub, slip as i64));
            (game, size + slip * (size - 2))
        }
        _ => unreachable!("{source:?}"),
    };
    let mut gadget = Gadget::new(game.build().unwrap(), Some(Value::from(threshold as i64)));
    gadget.criteria.objective = Some(Objective::Utilitarian);
    gadget
}

fn validate(cases: Cases, slip: usize, no_shrink: bool) -> Findings {
    let mut validator = Validator::default();
    validator.reduction = Reduction::function(move |source| Ok(Reduced::Gadget(reduce(source, slip))));
    validator.no_shrink = no_shrink;
    validator.run(cases, &Options::default()).unwrap()
}

/// The length of the source's list, or its number of vertices.
fn length(findings: Findings) -> usize {
    match findings.counterexample.unwrap().source {
        Source::Puzzle(Puzzle::Sat { clauses, .. }) => clauses.len(),
        Source::Puzzle(Puzzle::ExactCover { sets, .. }) => sets.len(),
        Source::Puzzle(Puzzle::BinPacking { items, .. }) => items.len(),
        source => source.members().len(),
    }
}

#[test]
fn a_right_reduction_passes_and_a_slip_gives_a_shrunken_counterexample() {
    let clique = || GraphProblem::Clique { size: 4 };
    // With each problem: how far all sources go, the size of the random ones, and the least length of a counterexample.
    for (kind, up_to, size, least) in [
        (Some(PuzzleKind::Sat), 3, 3, 2),
        (Some(PuzzleKind::ExactCover), 4, 9, 2),
        (Some(PuzzleKind::BinPacking), 4, 7, 1),
        (None, 5, 9, 3),
    ] {
        let all =
            || kind.map_or_else(|| Cases::all_graphs(clique(), up_to), |it| Cases::all_puzzles(it, up_to)).unwrap();
        let random = || {
            kind.map_or_else(
                || Cases::random_graphs(clique(), 60, size, 1),
                |it| Cases::random_puzzles(it, 60, size, 1),
            )
            .unwrap()
        };
        for cases in [all(), random()] {
            let tally = validate(cases, 0, false).tally;
            assert!(tally.conclusion() == Conclusion::Agree && tally.yes > 0 && tally.no > 0, "{kind:?}: {tally:?}");
        }
        assert_eq!(length(validate(all(), 1, false)), least, "{kind:?}");
        let [found, shrunk] = [true, false].map(|no_shrink| length(validate(random(), 1, no_shrink)));
        assert!(shrunk <= found && shrunk <= least + 1, "{kind:?}: {found} to {shrunk}");
    }
}

#[test]
fn a_file_of_cases_asks_each_games_own_question() {
    let scratch = Scratch::new();
    // Ann runs after Bo, who minds her: no partition is Nash stable, and their pair is contractually so.
    let case = |source, answer: bool, question: serde_json::Value| {
        let mut game = json!({"agents": ["ann", "bo"], "valuations": [["ann", "bo", 1], ["bo", "ann", -2]]});
        question.as_object().unwrap().iter().for_each(|(key, value)| game[key] = value.clone());
        format!("{}\r\n\r\n", json!({"source": source, "answer": answer, "game": game}))
    };
    let right = [
        case("chase", false, json!({"stable": "ns", "threshold": 0})),
        case("rational", false, json!({"stable": "cns", "threshold": 0})),
        case("any", true, json!({"stable": "cns", "without_ir": true})),
        case("sum", false, json!({"stable": "cns", "without_ir": true, "threshold": "-1/2"})),
    ]
    .concat();
    scratch.write("right.jsonl", format!("\u{feff}{right}"));
    scratch.run("gadget validate --cases right.jsonl").exits(0).prints("4 (answers: 1 yes, 3 no)");
    scratch.write("wrong.jsonl", right.clone() + &case("alone", false, json!({"stable": "is", "threshold": 0})));
    scratch.run("gadget validate --cases wrong.jsonl").exits(1).prints("wrong.jsonl:9").prints("individually stable");
    scratch.run("decide counterexample/game.json").exits(10);
    scratch.run("decide counterexample/game.json --stable ns").exits(20);
    scratch.write("torn.jsonl", right + r#"{"source": 1, "answer": "yes"}"#);
    scratch.run("gadget validate --cases torn.jsonl").fails_with("torn.jsonl:9");
    scratch.run("gadget validate sat --up-to 2").fails_with("no reduction from `sat`");
}
