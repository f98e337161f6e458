//! `--utility`, `--stable` and `check --core`.

use serde_json::json;

use crate::{Scratch, with_instances};

const CHASE: &str = r#"{"agents": ["ann", "bo"], "valuations": [["ann", "bo", 1], ["bo", "ann", -1]]}"#;

#[test]
fn the_flag_overrides_the_files_utility_and_is_written_back() {
    let scratch = with_instances(&["example-1.json"]);
    scratch.run("convert example-1.json --utility fractional -o fractional.json").exits(0);
    for (arguments, utility, product) in [
        ("example-1.json", "additive", "81"),
        ("fractional.json", "fractional", "64/729"),
        ("fractional.json --utility modified-fractional", "modified-fractional", "1"),
        ("fractional.json --utility additive", "additive", "81"),
        // Friends are then worth 2.
        ("fractional.json --shift 1", "fractional", "4096/729"),
    ] {
        let result = scratch.run(&format!("solve {arguments} --json")).exits(0).json();
        assert_eq!((&result["utility"], &result["product"]), (&json!(utility), &json!(product)), "{arguments}");
    }
    scratch.run("solve fractional.json").prints("Utilities     fractional");
    scratch
        .write("bad.json", "{\"agents\": [\"a\"],\n\"utility\": \"mean\"}")
        .run("solve bad.json")
        .fails_with("bad.json:2");
}

#[test]
fn the_report_gives_the_price_of_stability() {
    let scratch = with_instances(&["remark-1.json", "price-of-stability.json"]);
    let result = scratch.run("solve price-of-stability.json --stable ns --json").exits(0).json();
    assert_eq!((&result["stable_under"], &result["stable"]["ns"]), (&json!("ns"), &json!(true)));
    assert_eq!((&result["value"], &result["unrestricted"]["value"]), (&json!("35"), &json!("36")));
    assert!((result["price_of_stability"].as_f64().unwrap() - (36.0f64 / 35.0).powf(0.25)).abs() < 1e-12);
    scratch.run("solve remark-1.json --stable is").exits(0).prints("Price of stability  infinite");
    assert_eq!(scratch.run("solve remark-1.json --stable cns --json").json()["price_of_stability"], 1.0);
    assert_eq!(scratch.run("solve remark-1.json --stable core --json").json()["stable"]["core"], true);
    scratch.run("decide remark-1.json --stable is").exits(20).prints("individually stable partition");
    scratch.run("decide remark-1.json --stable cns").exits(10);
}

#[test]
fn a_game_without_a_stable_partition_is_infeasible_in_every_command() {
    let scratch = Scratch::new();
    scratch.write("chase.json", CHASE);
    let run = scratch
        .run("solve chase.json --stable ns")
        .exits(1)
        .prints("no individually rational partition is Nash stable");
    assert!(!run.stdout.contains("--shift"), "{run:#?}");
    scratch.run("solve chase.json --stable ns -k 1").exits(1).prints("--shift");
    scratch.run("partitions chase.json --stable ns --count").exits(1).prints("0 optimal Nash stable partitions");
    assert_eq!(scratch.run("batch chase.json --stable ns").exits(0).json()["status"], "infeasible");
    assert_eq!(scratch.run("batch chase.json --stable is").exits(0).json()["status"], "optimal");
}

#[test]
fn check_names_a_blocking_coalition_or_proves_that_there_is_none() {
    let scratch = with_instances(&["remark-1.json"]);
    scratch.write("pairs.json", r#"[["a", "c"], ["b", "d"]]"#).write("triangle.json", r#"[["a", "b", "c"], ["d"]]"#);
    let verdict = |arguments: &str, code| {
        let result = scratch.run(&format!("check remark-1.json {arguments} --json")).exits(code).json();
        (result["stable"].get("core").cloned(), result.get("blocking_coalition").cloned())
    };
    assert_eq!(verdict("pairs.json", 0), (None, None));
    assert_eq!(verdict("pairs.json --core", 0), (Some(json!(false)), Some(json!(["a", "b", "c"]))));
    assert_eq!(verdict("pairs.json --core -s 2", 0), (Some(json!(true)), Some(json!(null))));
    assert_eq!(verdict("pairs.json --core --utility modified-fractional", 0).0, Some(json!(true)));
    assert_eq!(verdict("pairs.json --stable core", 1).0, Some(json!(false)));
    assert_eq!(verdict("triangle.json --stable core", 0).0, Some(json!(true)));
    assert_eq!(verdict("triangle.json --stable core --time-limit 0", 1).0, Some(json!(null)));
    verdict("pairs.json --stable is", 1);
    scratch.run("check remark-1.json pairs.json --core").prints("a (1 to 2), b (1 to 2), c (1 to 2)");
}

#[test]
fn a_formula_remembers_its_utility_and_its_notion() {
    let scratch = with_instances(&["remark-1.json"]);
    scratch.run("export remark-1.json --utility fractional --stable is -o question.cnf").exits(0);
    assert!(scratch.read("question.cnf").contains("c hedonash format 3"));
    let decode =
        |arguments: &str| scratch.run_with_input(&format!("decode {arguments} question.cnf - --json"), "UNSAT");
    let result = decode("remark-1.json").exits(20).json();
    assert_eq!((&result["utility"], &result["stable_under"]), (&json!("fractional"), &json!("is")));
    decode("--stable ns remark-1.json").fails_with("exported under other");
    decode("--utility additive remark-1.json").fails_with("exported under other");
    scratch.run("convert remark-1.json --utility modified-fractional -o other.json").exits(0);
    decode("other.json").fails_with("another game");
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let scratch = with_instances(&["remark-1.json"]);
    scratch.run("approx remark-1.json --utility fractional").fails_with("additive utilities");
    scratch.run("export remark-1.json --stable core -o core.cnf").fails_with("`core` cannot be exported");
    for command in ["solve", "decide"] {
        scratch.run(&format!("{command} remark-1.json --stable core --proof proof")).fails_with("under `core`");
    }
    assert_eq!(scratch.files(), ["remark-1.json"]);
}

#[test]
fn only_individually_rational_partitions_count_as_stable_ones() {
    let scratch = Scratch::new();
    scratch.write("chase.json", CHASE).write("pair.json", r#"[["ann", "bo"]]"#);
    let run = scratch.run("decide chase.json --stable cns --threshold 0 --objective utilitarian");
    run.exits(20).prints("is there an individually rational, contractually Nash stable partition");
    let stable = scratch.run("check chase.json pair.json --json").exits(1).json()["stable"].take();
    assert_eq!((&stable["cns"], &stable["ir"]), (&json!(true), &json!(false)));
}
