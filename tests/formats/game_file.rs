//! The game file, and the `convert` command itself.

use serde_json::json;

use crate::command::Scratch;
use crate::{convert, reads, refuses};

/// A game file whose third line is `members`.
fn with(members: &str) -> String {
    format!("{{\n\"agents\": [\"ann\", \"bo\", \"cy\"],\n{members}\n}}")
}

#[test]
fn values_are_exact_however_they_are_spelt() {
    let values = r#""valuations": [["ann", "bo", 0.1], ["bo", "ann", "-7/3"], ["cy", "ann", 1e20], ["cy", "bo", 9007199254740993]]"#;
    reads(
        "g.json",
        with(values),
        "ann,bo,cy: ann>bo 1/10, bo>ann -7/3, cy>ann 100000000000000000000, cy>bo 9007199254740993",
    );
}

#[test]
fn names_may_hold_the_punctuation_of_json() {
    let file = r#"{"agents": [ "a\"]", "b\\" , 7], "valuations": [ [ "a\"]" , "b\\", 1 ] ,[7,"b\u005c",2]]}"#;
    reads("g.json", file, r#"a"],b\,7: a"]>b\ 1, 7>b\ 2"#);
}

#[test]
fn a_listed_zero_overrides_the_default() {
    let run = reads("g.json", with(r#""default": -2, "valuations": [["ann", "bo", 0]]"#), "ann,bo,cy: ann>bo 0");
    assert_eq!(run.json()["default"], -2);
}

#[test]
fn friends_hold_both_ways_unless_the_file_says_otherwise_or_returns_one() {
    let friends = r#""class": "aeg", "friends": [["ann", "bo"]]"#;
    reads("g.json", with(friends), "ann,bo,cy: ann=bo aeg");
    reads("g.json", with(&format!(r#"{friends}, "symmetric": false"#)), "ann,bo,cy: ann>bo aeg");
    let returned = r#""class": "aeg", "friends": [["ann", "bo"], ["bo", "ann"], ["bo", "cy"]]"#;
    reads("g.json", with(returned), "ann,bo,cy: ann>bo aeg, bo>ann aeg, bo>cy aeg");
    reads("g.json", with(&format!(r#"{friends}, "symmetric": true"#)), "ann,bo,cy: ann=bo aeg");
    reads("g.json", with(r#""default": -1, "valuations": [["ann", "bo", 3]]"#), "ann,bo,cy: ann>bo afg");
}

#[test]
fn a_name_in_another_case_is_found_with_a_warning() {
    let file = with(r#""valuations": [["Ann ", "bo", 2]]"#);
    reads("g.json", &file, "ann,bo,cy: ann>bo 2").notes("read `Ann ` as the agent `ann`");
    refuses("g.json --exact-names", &file, ":3", "unknown agent `Ann `");
}

#[test]
fn constraints_pass_through_and_flags_add_to_them() {
    let file = with(r#""max_size": 3, "min_size": 1, "together": [["bo", "ann"]], "comment": "hi", "threshold": 8"#);
    let game = convert("g.json -s 2 -k 2 --apart cy,bo", file).exits(0).json();
    let keys = ["max_size", "min_size", "max_coalitions", "together", "apart", "comment", "threshold"];
    assert_eq!(json!(keys.map(|key| &game[key])), json!([2, 1, 2, [["ann", "bo"]], [["bo", "cy"]], "hi", "8"]));
}

#[test]
fn every_fault_has_its_line_and_its_mend() {
    for (members, line, words) in [
        (r#""valuation": []"#, ":3", "did you mean `valuations`?"),
        ("\"default\": 1,\n\"default\": 2", ":4", "stands twice"),
        ("\"valuations\": [[\"ann\", \"bo\", 1],\n[\"anne\", \"bo\", 1]]", ":4", "did you mean `ann`?"),
        ("\"valuations\": [[\"ann\", \"bo\", 1],\n[\"ann\", \"bo\"]]", ":4", "expected [from, to, value]"),
        ("\"valuations\": [[\"ann\", \"bo\", 1],\n[\"ann\", \"cy\", 1, 2]]", ":4", "expected [from, to, value]"),
        ("\"valuations\": [[\"ann\", \"bo\", 1],\n[\"ann\", \"bo\", 2]]", ":4", "`1` on line 3; choose with --repeats"),
        (r#""symmetric": true, "valuations": [["ann", "bo", 1], ["bo", "ann", 2]]"#, ":3", "--directed"),
        (r#""valuations": {"ann": 1}"#, ":3", "expected a list"),
        (r#""valuations": [["ann", "ann", 1]]"#, ":3", "paired with itself"),
        (r#""valuations": [["ann", "bo", "1/0"]]"#, ":3", "`1/0` is not a number"),
        (r#""default": null"#, ":3", "expected a number"),
        (r#""friends": []"#, ":3", "needs `\"class\""),
        (r#""class": "aeg", "default": 0"#, ":3", "`class` fixes the values"),
        (r#""class": "abc""#, ":3", "\"aeg\" or \"afg\""),
        (r#""symmetric": "yes""#, ":3", "true or false"),
        (r#""max_size": 0"#, ":3", "at least 1"),
        (r#""min_size": 1.5"#, ":3", "whole number"),
        (r#""apart": [["bo", "bo"]]"#, ":3", "paired with itself"),
        (r#""together": [["bo", "di"]]"#, ":3", "unknown agent `di`"),
        (r#""max_size": 2,"#, ":4", "trailing comma"),
    ] {
        refuses("g.json", with(members), line, words);
    }
    refuses("g.json", "{}", ":1", "needs `agents`");
    refuses("g.json", r#"{"agents": []}"#, ":1", "at least one");
    refuses("g.json", "{\"agents\": [\"a\",\n\"a\"]}", ":2", "listed twice");
    refuses("g.json", r#"{"agents": ["a""#, ":1", "cut short");
    refuses("g.json", r#"{"agents": ["a"], "\u001b[2J": 1}"#, ":1", r"`\u{1b}[2J`");
}

#[test]
fn convert_reads_a_pipe_says_one_line_and_spares_its_input() {
    let scratch = Scratch::new();
    let run = scratch.run_with_input("convert - -o game.json", "a b 2\nb a 3\n").exits(0);
    assert!(run.stdout.is_empty() && run.stderr.lines().count() == 1, "{run:#?}");
    run.notes("read standard input: edge list, 2 agents, 2 directed ties");
    assert_eq!(scratch.run("convert game.json").exits(0).stdout, scratch.read("game.json"));
    scratch.run("convert game.json -o game.json").fails_with("is an input file");
    scratch.run("convert absent.json").fails_with("absent.json: ");
}
