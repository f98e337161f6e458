//! From a folder of games to a summary, and the concepts that take a search.

use serde_json::{Value as Json, json};

use crate::command::Scratch;

fn lines(scratch: &Scratch, file: &str) -> Vec<Json> {
    scratch.read(file).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn each_generated_file_says_how_to_make_it_again() {
    let scratch = Scratch::new();
    scratch.run("generate symmetric 6 --count 3 --seed 8 --min-value -2 -s 3 -o games").exits(0);
    let mut game: Json = serde_json::from_str(&scratch.read("games/symmetric-6-010.json")).unwrap();
    let comment = game.as_object_mut().unwrap().remove("comment").unwrap();
    let again = scratch.run(&comment.as_str().unwrap().replace("hedonash ", "").replace('\'', "")).exits(0).stdout;
    assert_eq!(serde_json::from_str::<Json>(&again).unwrap(), game);
    scratch.run("generate symmetric 6 --count 3 --seed 8 -o games").fails_with("another game");
    scratch.run("generate symmetric 6 --count 3").fails_with("-o DIR");
}

#[test]
fn a_retry_takes_only_the_unsettled_games_and_the_summary_counts_each_once() {
    let scratch = Scratch::new();
    scratch.run("generate uniform 12 --count 2 -o games").exits(0);
    scratch.run("batch games --time-limit 0.000001 -o runs.jsonl").exits(0);
    assert!(lines(&scratch, "runs.jsonl").iter().all(|line| line["status"] == "feasible"));
    scratch.run("batch games --time-limit 100 -o runs.jsonl").fails_with("other options");
    scratch.run("batch games --time-limit 100 -s 3 -o runs.jsonl --retry").fails_with("other options");
    for again in ["--time-limit 100 --retry", "--retry", "--time-limit 0.000001"] {
        scratch.run(&format!("batch games -o runs.jsonl {again}")).exits(0);
    }
    let results = lines(&scratch, "runs.jsonl");
    assert_eq!(results.len(), 4);
    for line in &results[2..] {
        assert_eq!(
            (&line["status"], &line["retry"], &line["run"]["seed"]),
            (&json!("optimal"), &json!(true), &json!(0))
        );
        assert!(line["run"]["peak_memory"].as_u64().unwrap() > 1 << 20);
    }
    scratch.write("<a&b>.jsonl", format!("{}\n{{\"game\":\"torn", results[0]));
    let runs = &scratch.run("summary runs.jsonl <a&b>.jsonl --json --plot plot.svg").exits(0).json()["runs"];
    let counts = |run: &Json| ["games", "solved", "open"].map(|key| run[key].as_u64().unwrap());
    assert_eq!([counts(&runs[0]), counts(&runs[1])], [[2, 2, 0], [1, 0, 1]]);
    assert!(scratch.read("plot.svg").contains("&lt;a&amp;b&gt;.jsonl (0)"));
    scratch.run("summary games/uniform-12-000.json").fails_with("uniform-12-000.json:1");
}

/// Each likes the next in a circle of three a little more than the one before, and there are only pairs.
const ROOMMATES: &str = r#"{"agents": ["a", "b", "c"], "max_size": 2, "valuations":
    [["a", "b", 2], ["b", "c", 2], ["c", "a", 2], ["b", "a", 1], ["c", "b", 1], ["a", "c", 1]]}"#;

#[test]
fn check_gives_a_witness_under_each_concept() {
    let scratch = Scratch::new();
    scratch.write("game.json", ROOMMATES);
    scratch.write("pair.json", r#"[["a", "b"], ["c"]]"#);
    let check = |concept: &str, code| {
        scratch.run(&format!("check game.json pair.json --stable {concept} --json")).exits(code).json()
    };
    assert_eq!(check("strict-core", 1)["witness"], json!({"coalition": ["b", "c"]}));
    assert_eq!(check("envy-free", 1)["witness"], json!({"exchange": ["c", "a"]}));
    assert_eq!(
        check("popular", 1)["witness"],
        json!({"partition": [["a"], ["b", "c"]], "gain": ["b", "c"], "lose": ["a"]})
    );
    for concept in ["swap", "pareto"] {
        assert_eq!(check(concept, 0)["stable"][concept], true);
        scratch
            .run(&format!("export game.json --stable {concept}"))
            .fails_with(&format!("`{concept}` cannot be exported"));
    }
    scratch.run("solve game.json --stable popular").exits(1);
}

#[test]
fn a_formula_without_individual_rationality_is_decoded_and_verified_as_such() {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b"], "valuations": [["a", "b", 1], ["b", "a", -2]]}"#);
    scratch.run("decide game.json --stable cns --threshold 0").exits(20);
    for engine in ["auto", "sat"] {
        let found = scratch
            .run(&format!("decide game.json --stable cns --without-ir --engine {engine} --json"))
            .exits(10)
            .json();
        assert_eq!((&found["value"], &found["partition"]), (&json!("-1"), &json!([["a", "b"]])));
    }
    scratch.run("hunt --stable cns -o found.json").exits(0);
    scratch.run("decide found.json").exits(20);
    scratch.run("decide found.json --without-ir").exits(10);
    scratch.run("export game.json --stable cns --without-ir -o any.cnf").exits(0);
    scratch.run("verify game.json any.cnf --stable cns --without-ir").exits(0);
    scratch.run("verify game.json any.cnf --stable cns --objective utilitarian").exits(1);
    scratch.write("answer", "s SATISFIABLE\nv 1 2 -3 0\n");
    scratch.run("decode game.json any.cnf answer").exits(10);
    scratch.run("decide game.json --without-ir --objective nash").fails_with("utilitarian");
    scratch.run("decide game.json --without-ir --threshold positive").fails_with("implies individual rationality");
}

#[test]
fn the_dynamics_make_the_moves_that_are_named() {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b"], "valuations": [["a", "b", 1], ["b", "a", -2]]}"#);
    for (moves, ending, count) in [("ns", "cycle", 2), ("is", "stable", 0), ("cns", "stable", 1), ("cis", "stable", 0)]
    {
        let run = scratch.run(&format!("dynamics game.json --moves {moves} --json")).json();
        assert_eq!((&run["ending"], run["moves"].as_array().unwrap().len()), (&json!(ending), count), "{moves}");
    }
}
