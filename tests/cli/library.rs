//! The library gives what the command prints, and refuses what the command line cannot even express.

use std::num::NonZeroUsize;

use hedonash::export::{self, Settings};
use hedonash::gadget::{self, Cases, Conclusion, Gadget, Graph, GraphProblem, Market, Reduced, Reduction, Source};
use hedonash::gadget::{Tie, TwoValues, Validator};
use hedonash::partitions::{self, Query, Selection};
use hedonash::stability::{analyse, dynamics, violations};
use hedonash::{
    Class, Error, Family, Objective, Options, Partition, Problem, ReadOptions, Report, Result, Stop, Value,
};
use hedonash::{approximate, decide, find_agent, generate, read_game, read_partition_bytes, solve, write_game};
use serde::Serialize;

use crate::command::Scratch;
use crate::with_instances;

const SPLIT: &str = r#"[["a", "b", "f"], ["c"], ["d", "e"]]"#;

fn example() -> (Scratch, Problem) {
    let scratch = with_instances(&["example-1.json"]);
    let game = read_game(scratch.path("example-1.json"), &ReadOptions::default()).unwrap().game;
    (scratch, Problem::new(game, Objective::Nash))
}

fn one_thread() -> Options {
    let mut options = Options::default();
    options.threads = NonZeroUsize::new(1);
    options
}

/// Asserts the same keys in the same order with the same values, but for the time.
#[track_caller]
fn assert_prints(scratch: &Scratch, arguments: &str, result: &impl Serialize) {
    let mut printed = scratch.run(&format!("{arguments} --json")).json();
    if let Some(seconds) = printed.get_mut("seconds") {
        assert!(seconds.take().is_number());
    }
    // What a run used is added by whoever measured it.
    printed.as_object_mut().unwrap().shift_remove("run");
    // Through text on both sides, so that doubles are read alike.
    let own: serde_json::Value = serde_json::from_str(&serde_json::to_string(result).unwrap()).unwrap();
    assert_eq!(own.to_string(), printed.to_string(), "{arguments}");
}

#[test]
fn reports_are_those_of_the_commands() -> Result<()> {
    let ((scratch, problem), options) = (example(), one_thread());
    let (game, threshold) = (problem.game(), Value::from(82));
    let split = read_partition_bytes("the split", SPLIT, game)?;
    scratch.write("split.json", SPLIT);
    let (solution, decision) = (solve(&problem, &options)?, decide(&problem, Some(&threshold), &options)?);
    let (found, run) = (approximate(game, &Stop::new())?, dynamics(game, Some(&split), 100, &Stop::new())?);
    assert!(!run.steps.is_empty());
    for (arguments, report) in [
        ("solve example-1.json --threads 1", Report::solution(&problem, &solution)),
        ("decide example-1.json --threads 1 --threshold 82", Report::decision(&problem, Some(&threshold), &decision)),
        ("check example-1.json split.json", Report::check(&problem, &split)?),
        ("approx example-1.json --ratio", Report::approximation(&problem, &found).with_ratio(&solution)),
        ("dynamics example-1.json split.json", Report::dynamics(&problem, &run)),
    ] {
        assert_prints(&scratch, arguments, &report);
        assert_eq!(report.to_string(), scratch.run(arguments).stdout);
    }
    Ok(())
}

#[test]
fn pictures_tables_and_generated_games_are_the_files_of_the_commands() -> Result<()> {
    let (scratch, problem) = example();
    let split = read_partition_bytes("the split", SPLIT, problem.game())?;
    let report = Report::check(&problem, &split)?;
    let (picture, [mut svg, mut dot, mut csv, mut game]) = (report.picture().unwrap(), [const { Vec::new() }; 4]);
    picture.write_svg(&mut svg).and(picture.write_dot(&mut dot)).and(picture.write_csv(&mut csv)).unwrap();
    write_game(&generate(Family::Survey { wishes: 6, objections: 2 }, 12, 5)?, &mut game).unwrap();
    scratch.run_with_input("check example-1.json - --picture a.svg --dot a.dot --csv a.csv", SPLIT).exits(1);
    scratch.run("generate survey 12 --seed 5 -o a.json").exits(0);
    for (name, own) in [("a.svg", svg), ("a.dot", dot), ("a.csv", csv), ("a.json", game)] {
        assert_eq!(String::from_utf8(own).unwrap(), scratch.read(name), "{name}");
    }
    Ok(())
}

#[test]
fn a_census_is_that_of_the_command() -> Result<()> {
    let ((scratch, problem), mut query) = (example(), Query::default());
    assert_prints(
        &scratch,
        "partitions example-1.json --threads 1",
        &partitions::census(&problem, &query, &one_thread())?,
    );
    (query.selection, query.list, query.limit) = (Selection::Positive, false, Some(2));
    let census = partitions::census(&problem, &query, &one_thread())?;
    assert_prints(&scratch, "partitions example-1.json --positive --count --pairs --limit 2", &census);
    let ended = partitions::stream(&problem, &query, &one_thread(), &mut |_| Err(Error::Invalid("enough".into())));
    assert_eq!(ended.unwrap_err().to_string(), "enough");
    Ok(())
}

#[test]
fn either_side_decodes_what_the_other_exported() -> Result<()> {
    let ((scratch, problem), mut settings) = (example(), Settings::default());
    settings.threshold = Some(Value::from(82));
    export::save(&problem, &settings, scratch.path("own.cnf"))?;
    scratch.write("answer", "UNSAT").run("export example-1.json --threshold 82 -o theirs.cnf").exits(0);
    let decoded = export::decode(problem.game(), scratch.read("theirs.cnf").as_bytes(), &b"UNSAT"[..])?;
    assert_prints(&scratch, "decode example-1.json own.cnf answer", &Report::decoded(&decoded));

    let mut formula = Vec::new();
    settings.max_clauses = 3;
    assert!(matches!(export::write(&problem, &settings, &mut formula), Err(Error::TooLarge(_))) && formula.is_empty());
    let other = generate(Family::TwoSided { firms: 2 }, 6, 0)?;
    let refusal = export::decode(&other, scratch.read("own.cnf").as_bytes(), &b"UNSAT"[..]).unwrap_err();
    assert!(refusal.to_string().contains("another game"), "{refusal}");
    Ok(())
}

#[test]
fn gadgets_are_those_of_the_commands() -> Result<()> {
    let scratch = Scratch::new();
    scratch.write("triangle.col", "p edge 3 3\ne 1 2\ne 1 3\ne 2 3\n").write("all.json", r#"[["1", "2", "3"]]"#);
    let source = Source::Graph(GraphProblem::Triangles, Graph::new(["1", "2", "3"], [(0, 1), (0, 2), (1, 2)])?);
    assert_prints(&scratch, "gadget build triangles triangle.col -o a.json", &Gadget::build(&source)?.summary(&source));
    assert_prints(&scratch, "gadget solve triangles triangle.col", &gadget::solve(&source, &one_thread())?);
    let mapped = gadget::map(&source, Partition::from_labels([0; 3]))?;
    assert_prints(&scratch, "gadget map triangles triangle.col all.json", &mapped);
    let findings = Validator::default().run(Cases::random_markets(None, 6, 5, 0)?, &one_thread())?;
    assert_prints(&scratch, "gadget validate two-sided --random 6 --size 5", &findings);
    Ok(())
}

#[test]
fn a_closure_is_validated_and_its_counterexample_shrunk() -> Result<()> {
    let cases = || Cases::random_graphs(GraphProblem::Colouring { colours: 3 }, 40, 7, 1);
    let mut validator = Validator::default();
    // Theorem 6.2 without its bound on the number of coalitions.
    validator.reduction = Reduction::function(|source| {
        let game = Gadget::build(source)?.game.with_constraints(Default::default())?;
        Ok(source.outside_premise().map_or(Reduced::Gadget(Gadget::new(game, None)), Reduced::Outside))
    });
    let (mut findings, scratch) = (validator.run(cases()?, &one_thread())?, Scratch::new());
    assert_eq!(findings.tally.conclusion(), Conclusion::Counterexample);
    findings.save(scratch.path("found"))?;
    scratch.run("decide found/game.json").exits(10);
    scratch.run("gadget solve colouring found/source.col").exits(20);

    validator.reduction = Reduction::function(|source| match source.outside_premise() {
        Some(reason) => Ok(Reduced::Outside(reason)),
        None => Gadget::build(source).map(Reduced::Gadget),
    });
    assert_eq!(validator.run(cases()?, &one_thread())?.tally.conclusion(), Conclusion::Agree);
    validator.reduction = Reduction::function(|_| Err(Error::External("unfinished".into())));
    assert_eq!(
        validator.run(cases()?, &one_thread()).unwrap_err().to_string(),
        "random source 1 of seed 1: unfinished"
    );
    Ok(())
}

#[test]
fn senseless_arguments_are_errors() -> Result<()> {
    let ((_, problem), stranger) = (example(), Partition::from_labels([0, 0, 1]));
    let (game, edge) = (problem.game(), Graph::new(["u", "v"], [(0, 1)])?);
    let cliques = |size, values| Source::Graph(GraphProblem::CliqueFactor { size, values }, edge.clone());
    let equal = TwoValues::Fixed { alpha: Value::ONE, beta: Value::ONE };
    let dislike = Tie { to_worker: Value::from(-1), to_firm: Value::ONE };
    let no_colours = || GraphProblem::Colouring { colours: 0 };
    for (error, words) in [
        (analyse(game, &stranger).err(), "places 3 agents"),
        (violations(game, &stranger).err(), "places 3 agents"),
        (dynamics(game, Some(&stranger), 9, &Stop::new()).err(), "places 3 agents"),
        (Report::check(&problem, &stranger).err(), "places 3 agents"),
        (gadget::map(&cliques(2, TwoValues::Class(Class::Aeg)), stranger.clone()).err(), "places 3 agents"),
        (find_agent(game, "zed").err(), "unknown agent `zed`"),
        (Graph::new(["u"], [(0, 1)]).err(), "numbered from 0"),
        (Gadget::build(&cliques(0, TwoValues::Class(Class::Aeg))).err(), "at least two vertices"),
        (Gadget::build(&cliques(2, equal)).err(), "Theorem 6.3 needs"),
        (Cases::random_graphs(no_colours(), 1, 5, 0).err(), "one colour"),
        (Validator::default().run(Cases::all_graphs(no_colours(), 2)?, &one_thread()).err(), "one colour"),
        (Market::new(["w"], ["w"], []).err(), "a different name"),
        (Market::new(["w"], ["f"], [(0, 1, Tie::default())]).err(), "no firm 1"),
        (Market::new(["w"], ["f"], [(0, 0, dislike)]).err(), "no negative"),
    ] {
        assert!(matches!(&error, Some(Error::Invalid(message)) if message.contains(words)), "{words}: {error:?}");
    }
    let mut validator = Validator::default();
    validator.reduction = Reduction::Command(Vec::new());
    assert!(validator.run(Cases::all_graphs(GraphProblem::Triangles, 1)?, &one_thread()).is_err());
    Ok(())
}
