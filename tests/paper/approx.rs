use serde_json::json;

use crate::{EXAMPLE_1, folder, game_file, words};

#[test]
fn each_class_and_bound_states_its_guarantee() {
    let cases = [
        ("aeg", EXAMPLE_1, "", "feasible", json!(5), "Theorem 3.3"),
        ("aeg", EXAMPLE_1, "-s 3", "feasible", json!(2), "Theorem 6.4"),
        ("aeg", EXAMPLE_1, "-s 2", "optimal", json!(1), "Proposition 1"),
        ("aeg", EXAMPLE_1, "-k 2", "optimal", json!(1), "Theorem 6.1"),
        ("aeg", EXAMPLE_1, "-k 1", "infeasible", json!(null), "Theorem 6.1"),
        ("aeg", "ab ac ad", "", "optimal", json!(1), "Lemma 2"),
        ("aeg", "ab cd ef gh", "-k 3", "unknown", json!(null), "do not cover these constraints"),
        ("afg", EXAMPLE_1, "", "feasible", json!(3), "grand coalition"),
        ("afg", EXAMPLE_1, "--algorithm stars", "feasible", json!(12), "Theorem 4.1"),
        ("afg", "ab ac ad", "-s 3", "feasible", json!(null), "do not cover these constraints"),
    ];
    for (class, friends, flags, status, guarantee, grounds) in cases {
        let scratch = folder(&game_file(class, friends), "");
        let code = i32::from(matches!(status, "infeasible" | "unknown"));
        scratch.run(&format!("approx game.json {flags}")).exits(code).prints(grounds);
        let found = scratch.run(&format!("approx game.json --json {flags}")).json();
        assert_eq!((&found["status"], &found["guarantee"]), (&json!(status), &guarantee), "{class} {friends} {flags}");
    }
}

#[test]
fn a_game_outside_the_theorems_is_told_so() {
    let general = r#"{"agents": ["a", "b", "c"], "default": 2}"#;
    folder(general, "").run("approx game.json").exits(0).prints("no guarantee").prints("this game is neither");
    let one_way =
        r#"{"agents": ["a", "b", "c"], "default": -1, "valuations": [["a", "b", 3], ["b", "c", 3], ["c", "a", 3]]}"#;
    let scratch = folder(one_way, "");
    scratch.run("approx game.json --algorithm stars").exits(0).prints("no guarantee").prints("one-way friendship");
    assert_eq!(scratch.run("approx game.json --json").json()["guarantee"], 1.5);
}

#[test]
fn algorithm_1_gathers_the_unpacked_around_their_friend() {
    let found = folder(&game_file("afg", "ab ac ad ef"), "").run("approx game.json --json").json();
    assert_eq!(found["partition"], words("abcd ef"));
}

#[test]
fn the_ratio_to_the_optimum_is_shown_on_request() {
    let scratch = folder(&game_file("aeg", "ab ac ad bc bd cd"), "");
    scratch.run("approx game.json --ratio").prints("3 (product 81)");
    let found = scratch.run("approx game.json --algorithm packing --ratio --json").json();
    // Four friends are the worst case of Theorem 3.3.
    assert!((found["ratio"].as_f64().unwrap() - 3.0).abs() < 1e-12 && found["guarantee"] == 3);
    assert!(scratch.run("approx game.json --json").json().get("ratio").is_none());
}
