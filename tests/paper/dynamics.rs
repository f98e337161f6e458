use serde_json::json;

use crate::{EXAMPLE_1, folder, game_file, words};

/// Three rovers each follow the next, between two idle pairs.
const CHASE: &str = r#"{"agents": ["a", "b", "c", "w", "x", "y", "z"],
    "valuations": [["a", "b", 1], ["b", "c", 1], ["c", "a", 1]]}"#;

#[test]
fn the_trace_shows_each_move_and_the_welfare_after_it() {
    let scratch = folder(&game_file("aeg", "ab ac bc de df ef ad ae af"), "abc def");
    let text = "a joins the coalition of d, from utility 2 to 3; Nash welfare 2.080084";
    scratch.run("dynamics game.json partition.json").exits(0).prints(text);
    let run = scratch.run("dynamics game.json partition.json --json").json();
    assert_eq!((&run["ending"], &run["partition"]), (&json!("stable"), &words("adef bc")));
    assert_eq!((&run["moves"][0]["agent"], &run["moves"][1]), (&json!("a"), &json!(null)));
}

#[test]
fn an_asymmetric_game_can_cycle() {
    let scratch = folder(CHASE, "abwx cyz");
    scratch.run("dynamics game.json partition.json").exits(1).prints("a cycle: moves 1 to 6");
    let run = scratch.run("dynamics game.json partition.json --json").json();
    assert_eq!(
        (&run["ending"], &run["cycle_start"], &run["partition"]),
        (&json!("cycle"), &json!(0), &words("abwx cyz"))
    );
    assert_eq!(
        scratch.run("dynamics game.json partition.json --json --max-moves 3").exits(1).json()["ending"],
        "stopped"
    );
}

#[test]
fn the_start_is_everyone_alone_and_must_meet_the_constraints() {
    let scratch = folder(&game_file("aeg", EXAMPLE_1), "abc def");
    assert_eq!(scratch.run("dynamics game.json --json").exits(0).json()["moves"][0]["utility_before"], "0");
    scratch.run("dynamics game.json -k 2").fails_with("with everyone alone: there are 6 coalitions");
    scratch.run("dynamics game.json partition.json -s 2").fails_with("partition.json: the coalition of a, b, c");
}
