//! `gadget validate` on the paper's reductions.

use serde_json::json;

use crate::command::Scratch;
use crate::{C5, K4_AND_EDGE, TWO_TRIANGLES, sources};

/// The counts of sources that agree, of those with the answer yes, and of sources outside the premise.
fn agreeing(arguments: &str) -> [u64; 3] {
    let report = Scratch::new().run(&format!("gadget validate {arguments} --json")).exits(0).json();
    assert_eq!(report["result"], "agree");
    ["agree", "yes", "outside"].map(|key| report[key].as_u64().unwrap())
}

#[test]
fn the_graph_reductions_hold_on_every_graph_up_to_seven_vertices() {
    // Of the 1,252 graphs, 851 have no K4 and 832 are 3-colourable; 3 have fewer than three vertices.
    assert_eq!(agreeing("colouring -k 3 --up-to 7"), [1249, 829, 3]);
    let [agree, yes, outside] = agreeing("triangles --up-to 7");
    assert!((agree, outside) == (851, 401) && yes > 0);
    let [agree, yes, outside] = agreeing("clique-factor -s 3 --up-to 7");
    assert!((agree, outside) == (1252, 0) && yes > 0);
}

#[test]
fn the_clique_factor_holds_for_other_values() {
    for values in ["--class afg", "--alpha 1 --beta 0", "--alpha 2/3 --beta 0.6", "-s 2 --alpha 3 --beta 2"] {
        let [agree, yes, _] = agreeing(&format!("clique-factor {values} --random 30 --size 6"));
        assert!(agree == 30 && (5..25).contains(&yes), "{values}: {yes}");
    }
}

#[test]
fn the_two_sided_reduction_keeps_the_optimum() {
    let [agree, yes, _] = agreeing("two-sided --random 100 --size 7 --seed 1");
    assert!(agree == 100 && (30..100).contains(&yes), "{yes}");
}

#[test]
fn a_seed_gives_the_same_report_on_any_number_of_threads() {
    let report =
        |options| Scratch::new().run(&format!("gadget validate triangles --random 80 {options}")).exits(0).stdout;
    assert_eq!(report("--seed 1 --threads 1"), report("--seed 1 --threads 3"));
    assert_ne!(report("--seed 1"), report("--seed 2"));
}

#[test]
fn without_their_premises_the_theorems_fail_on_the_smallest_graphs() {
    let scratch = sources();
    let smallest = |arguments: &str| {
        let report = scratch.run(&format!("gadget validate {arguments} --ignore-premise --json")).exits(1).json();
        let found = &report["counterexample"];
        assert!(found["outside_premise"].is_string());
        let count = |key: &str| found["source"][key].as_array().unwrap().len();
        (count("vertices"), count("edges"), found["game_answer"].clone(), found["folder"].clone())
    };
    assert_eq!(smallest("triangles --up-to 7"), (4, 6, json!("yes"), json!("counterexample")));
    assert_eq!(smallest("colouring --up-to 7"), (1, 0, json!("no"), json!("counterexample-2")));
    assert_eq!(smallest("triangles two.g6 k4.g6 -o a/b"), (4, 6, json!("yes"), json!("a/b")));
    assert_eq!(smallest("triangles k4.g6 --no-shrink -o a/b"), (6, 7, json!("yes"), json!("a/b")));
}

#[test]
fn the_printed_commands_reproduce_a_counterexample() {
    let scratch = sources();
    let report = scratch.run("gadget validate triangles k4.g6 --ignore-premise -o 'my case'").exits(1).stdout;
    let commands: Vec<&str> = report.lines().filter_map(|line| Some(line.split_once(" hedonash ")?.1)).collect();
    let [validate, decide] = commands[..] else { panic!("{report}") };
    scratch.run(validate).exits(1);
    scratch.run(decide).exits(10);
    scratch.run("gadget map triangles 'my case/source.col' 'my case/answers.json'").exits(1).prints("size 4");
    scratch.run(&format!("{validate} -o 'my case'")).fails_with("input file");
}

#[test]
fn files_and_streams_are_swept() {
    let scratch = sources();
    let stream = [C5, K4_AND_EDGE, TWO_TRIANGLES].concat();
    scratch.write("many.txt", &stream);
    let report = scratch.run_with_input("gadget validate triangles many.txt - two.g6 --json", &stream).exits(0).json();
    assert_eq!(["sources", "yes", "no", "outside"].map(|key| report[key].as_u64().unwrap()), [7, 3, 2, 2]);
    assert_eq!(report["examples"]["outside"][1]["source"], "standard input:2 (E~?G)");
    scratch.run("gadget validate two-sided market.json").exits(0).prints("1 yes, 1 no");
    scratch.run_with_input("gadget validate triangles -", "DUW\nD U\n").fails_with("standard input:2");
    scratch.run("gadget validate triangles two.g6 missing.col").fails_with("missing.col");
}

#[test]
fn nothing_compared_or_something_undecided_is_not_agreement() {
    let scratch = sources();
    let cases = [
        ("triangles -", "no source was compared"),
        ("triangles k4.g6", "no source was compared"),
        ("colouring -k 4 --up-to 3", "no source was compared"),
        ("colouring -k 2 --up-to 4 --time-limit 0", "stayed undecided"),
    ];
    for (arguments, reason) in cases {
        let run = scratch.run(&format!("gadget validate {arguments}")).exits(3).prints(reason);
        assert!(!run.stdout.contains("all agree"));
    }
}

#[test]
fn a_sweep_that_cannot_be_made_is_refused() {
    let cases = [
        ("triangles", "required"),
        ("triangles --up-to 10", "geng 10"),
        ("two-sided --up-to 4", "--random"),
        ("two-sided --random 5 --size 1", "between 2 and"),
        ("triangles --up-to 3 -o c5.g6", "name a folder"),
    ];
    let scratch = sources();
    for (arguments, complaint) in cases {
        scratch.run(&format!("gadget validate {arguments}")).fails_with(complaint);
    }
}
