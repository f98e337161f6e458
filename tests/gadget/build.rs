//! `gadget build`, `solve` and `map`.

use serde_json::{Value as Json, json};

use crate::{MARKET, sources};

#[test]
fn decide_answers_each_built_game_at_the_stated_threshold() {
    let cases = [
        ("colouring c5.g6 -k 3", None, 10),
        ("coloring c5.g6 -k 2", None, 20),
        ("triangles two.g6", Some("64"), 10),
        ("triangles c5.g6", Some("32"), 20),
        ("clique-factor k4.g6 -s 3", Some("64"), 20),
        ("clique-factor k4.g6 -s 2", Some("1"), 10),
        ("clique-factor two.g6 --class afg", Some("2985984"), 10),
        ("clique-factor two.g6 --alpha 1/4 --beta -1/3", Some("1/64"), 10),
        ("clique-factor k4.g6 --alpha 5 --beta 4.999", Some("1000000"), 20),
        ("two-sided market.json", None, 10),
        ("two-sided market.json --threshold 12", Some("12"), 10),
        ("two-sided market.json --threshold 12.001", Some("12001/1000"), 20),
    ];
    let scratch = sources();
    for (arguments, threshold, code) in cases {
        let stated = scratch.run(&format!("gadget build {arguments} -o game.json --json")).exits(0).json();
        let file: Json = serde_json::from_str(&scratch.read("game.json")).unwrap();
        assert_eq!((stated["threshold"].as_str(), file["threshold"].as_str()), (threshold, threshold), "{arguments}");
        scratch.run("decide game.json").exits(code);
        assert_eq!(scratch.run("batch game.json --decide").exits(0).json()["answer"] == "yes", code == 10);
        scratch.run(&format!("gadget solve {arguments}")).exits(code);
    }
}

#[test]
fn the_games_have_the_papers_values_and_bounds() {
    let scratch = sources();
    let game = |arguments: &str| scratch.run(&format!("gadget build {arguments} -o -")).exits(0).json();
    let colouring = game("colouring c5.g6 -k 2");
    assert_eq!(colouring["agents"], json!(["0", "1", "2", "3", "4", "colour-1", "colour-2"]));
    assert_eq!((&colouring["default"], &colouring["max_coalitions"]), (&json!(1), &json!(2)));
    assert_eq!(colouring["valuations"][5], json!(["colour-1", "colour-2", -7]));
    assert_eq!(game("triangles two.g6").get("max_size"), None);
    assert_eq!(game("clique-factor two.g6 -s 4")["max_size"], 4);
    let penalty = |market: Json| market["valuations"].as_array().unwrap().last().unwrap().clone();
    assert_eq!(penalty(game("two-sided market.json")), json!(["shop", "mill", -11]));
    scratch.write("rich.json", MARKET.replace(r#""cy", 2], ["shop""#, r#""cy", 99.5], ["shop""#));
    assert_eq!(penalty(game("two-sided rich.json")), json!(["shop", "mill", -103]));
}

#[test]
fn a_colour_never_takes_a_vertexs_name() {
    let scratch = sources();
    scratch.write("named.json", r#"{"agents": ["colour-1", "b"], "valuations": [["colour-1", "b", 1]]}"#);
    let game = scratch.run("gadget build colouring named.json -k 2").exits(0).json();
    assert_eq!(game["agents"], json!(["colour-1", "b", "colour-1'", "colour-2"]));
}

#[test]
fn a_loop_is_dropped_with_a_warning() {
    let scratch = sources();
    scratch.write("loop.col", "p edge 2 2\ne 1 1\ne 1 2\n").write("loops.s6", ":AH\n");
    scratch.run("gadget solve colouring loop.col -k 2").exits(10).notes("dropped 1 loop");
    scratch.run("gadget validate colouring loops.s6 -k 2").exits(0).notes("dropped 2 loops");
}

#[test]
fn a_readers_warning_is_passed_on() {
    let scratch = sources();
    scratch.write("odd.col", "p edge 3 1\ne 1 2\ne 2 3\n");
    scratch.run("gadget build colouring odd.col -k 2").exits(0).notes("warning: odd.col: the header counts 1");
}

#[test]
fn outside_the_premise_the_games_answer_is_not_passed_on() {
    let scratch = sources();
    scratch.run("gadget build triangles k4.g6 -o game.json").exits(0).notes("without K4");
    scratch.run("gadget solve triangles k4.g6").exits(0).prints("unknown: the game says yes");
    scratch.run("gadget solve colouring c5.g6 -k 6").exits(0).prints("unknown: the game says no");
}

#[test]
fn a_solved_game_maps_back() {
    let scratch = sources();
    scratch.run("gadget build triangles two.g6 -o game.json").exits(0);
    scratch.write("answer.json", scratch.run("decide game.json --threshold 64 --json").exits(10).stdout);
    let mapped = scratch.run("gadget map triangles two.g6 answer.json --json").exits(0).json();
    assert_eq!(mapped["solution"], json!([["0", "1", "2"], ["3", "4", "5"]]));
    let best = scratch.run("gadget solve two-sided market.json --json").exits(10).json();
    assert_eq!(best["solution"], json!({"mill": ["ann", "bo"], "shop": ["cy"]}));
    assert_eq!((&best["product"], &best["optimal"]), (&json!("12"), &json!(true)));
}

#[test]
fn a_partition_that_stands_for_no_solution_is_refused() {
    let cases = [
        ("triangles two.g6", r#"[["0","1","3"],["2","4","5"]]"#, "no edge"),
        ("colouring c5.g6 -k 2", r#"[["0","1","2","colour-1"],["3","4","colour-2"]]"#, "one colour"),
        ("two-sided market.json", r#"[["ann","bo","cy","mill","shop"]]"#, "share a coalition"),
        ("two-sided market.json --threshold 12", r#"[["ann","shop"],["bo","cy","mill"]]"#, "product is 3, below 12"),
    ];
    let scratch = sources();
    for (arguments, partition, complaint) in cases {
        scratch.write("partition.json", partition);
        scratch.run(&format!("gadget map {arguments} partition.json")).exits(1).prints(complaint);
    }
}

#[test]
fn options_that_do_not_fit_are_refused() {
    let cases = [
        ("triangles two.g6 -k 3", "`-k` belongs to"),
        ("colouring c5.g6 --class afg", "`--class afg` belongs to"),
        ("clique-factor two.g6 -s 1", "at least two"),
        ("clique-factor two.g6 --alpha 1 --beta 1", "above both"),
        ("clique-factor two.g6 --alpha 0 --beta -1", "above both"),
        ("colouring c5.g6 -k 1000000000", "at most 2000 colours"),
        ("colouring c5.g6 -o c5.g6", "input file"),
        ("colouring c5.g6 --json", "add `-o GAME`"),
    ];
    let scratch = sources();
    for (arguments, complaint) in cases {
        scratch.run(&format!("gadget build {arguments}")).fails_with(complaint);
    }
}

#[test]
fn a_bad_market_is_blamed_with_its_line() {
    let cases = [
        (r#"["bo", "mill", 1]"#, r#"["bob", "mill", 1]"#, ":5: unknown name `bob`"),
        (r#"["bo", "mill", 1]"#, r#"["bo", "ann", 1]"#, ":5: both are on one side"),
        (r#"["mill", "bo", 1]"#, r#"["mill", "ann", 1]"#, ":6: this valuation is given twice"),
        (r#"["mill", "bo", 1]"#, r#"["mill", "bo", -1]"#, ":6: a market has no negative"),
        (r#"["mill", "bo", 1]"#, r#"["mill", "bo", "x"]"#, ":6: `x` is not a number"),
        (r#"["mill", "bo", 1]"#, r#"["mill", "bo", 1e99999]"#, ":6: this is over the limit"),
        (r#"["mill", "bo", 1]"#, r#"["mill", "bo"]"#, ":6: write each valuation as"),
        (r#"["mill", "shop"]"#, r#"["mill", "ann"]"#, ":3: `ann` is listed twice"),
        (r#"["mill", "shop"]"#, r#"["mill", null]"#, ":3: expected a name"),
        (r#"["mill", "shop"]"#, "[]", ":3: `firms` is empty"),
        (r#""firms""#, r#""frims""#, ":3: not a market file: unknown field `frims`"),
        ("{", "p edge 1 0", ":1: a market file is a JSON object"),
    ];
    let scratch = sources();
    for (right, wrong, complaint) in cases {
        scratch.write("bad.json", MARKET.replace(right, wrong));
        scratch.run("gadget build two-sided bad.json").fails_with(&format!("bad.json{complaint}"));
    }
    scratch.write("marked.json", format!("\u{feff}{}", MARKET.replace('\n', "\r\n")));
    scratch.run("gadget solve two-sided marked.json").exits(10).prints("product 12");
}
