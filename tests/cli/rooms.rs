//! Rooms through the command: results, earlier partitions, conflicts and refusals.

use serde_json::{Value as Json, json};

use crate::command::{Scratch, bundled};

fn with_projects() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("game.json", std::fs::read(bundled("instances/projects.json")).unwrap());
    scratch
}

#[test]
fn a_result_names_its_rooms_and_is_read_back_in_each_form() {
    let scratch = with_projects();
    let run = scratch.run("solve game.json --json --csv table.csv --dot plan.dot --certificate game.cert").exits(0);
    let best = run.json();
    assert_eq!((&best["rooms"], &best["agents"]), (&json!(["Rover", "Kiln", "Garden"]), &json!(7)));
    assert_eq!((&best["partition"][2], &best["ignored_agents"]), (&json!(["Gus"]), &json!([])));
    scratch.write("result.json", &run.stdout);
    scratch
        .write("lists.json", r#"[["Ada", "Dev", "Eli", "Rover"], ["Kiln", "Ben", "Cleo", "Fay"], ["Gus", "Garden"]]"#);
    for file in ["result.json", "table.csv", "lists.json"] {
        assert_eq!(scratch.run(&format!("check game.json {file} --json")).exits(0).json()["product"], "77175");
    }
    assert!(scratch.read("plan.dot").contains("label=\"Kiln\""));
    scratch.run("verify game.json game.cert").exits(0);
    scratch.run("verify game.json game.cert --apart Ada,Rover").exits(1);
    scratch.write("typo.csv", scratch.read("table.csv").replace("Kiln", "Klin"));
    scratch.run("check game.json typo.csv").fails_with("`Klin` is not a room");
    scratch.write("roomless.json", best["partition"].to_string());
    scratch.run("check game.json roomless.json").exits(1).prints("has no room");
}

#[test]
fn after_one_has_left_and_one_has_come_the_others_keep_their_tables() {
    let scratch = Scratch::new();
    scratch.write("old.csv", "agent,group,room\na,1,Room 2\nb,1,Room 2\nc,2,Room 1\nd,2,Room 1\ne,2,Room 1\n");
    scratch.write(
        "new.json",
        r#"{"agents": ["a", "b", "c", "e", "f"], "default": 1, "valuations": [["f", "a", 9], ["a", "c", 9]]}"#,
    );
    let run = scratch.run("solve new.json --capacities 3,3 --keep old.csv --json").exits(0);
    assert!(run.stderr.contains("not in the game: d") && run.stderr.contains("not in old.csv: f"), "{run:?}");
    let kept = run.json();
    assert_eq!(
        (&kept["partition"], &kept["rooms"]),
        (&json!([["a", "b", "f"], ["c", "e"]]), &json!(["Room 2", "Room 1"]))
    );
    assert_eq!(scratch.run("solve new.json -s 3 --keep old.csv --json").json()["partition"], kept["partition"]);
    assert_eq!(
        scratch.run("solve new.json -s 3 --start old.csv --json").json()["partition"][0],
        json!(["a", "c", "f"])
    );
    let fresh = scratch.run("solve new.json -s 2 --avoid old.csv --objective utilitarian --json").json();
    assert_eq!((&fresh["value"], &fresh["broken_objections"]), (&json!("12"), &json!([])));
    scratch.run("solve new.json --keep old.csv --csv old.csv").exits(2);
    scratch.write("other.csv", "x,1\ny,1\n");
    scratch.run("solve new.json --keep other.csv").fails_with("places none");
}

#[test]
fn an_infeasible_game_is_told_only_the_rules_that_conflict() {
    let scratch = with_projects();
    let found = scratch
        .run("solve game.json -s 4 --together Ada,Gus --apart Ada,Garden --apart Ben,Eli --json")
        .exits(1)
        .json();
    assert_eq!(found["conflict"], json!(["Ada and Gus together", "Gus in Garden", "Ada not in Garden"]));
}

#[test]
fn of_a_surveys_equal_partitions_the_most_courteous_is_shown() {
    let scratch = Scratch::new();
    // With b or without, a has 1: it objects to b as much as it likes e, who must be with b.
    let game = json!({"agents": ["a", "b", "c", "d", "e", "f"], "confidential": true, "together": [["b", "e"]],
        "valuations": [["a", "c", 1], ["c", "a", 1], ["a", "b", -1], ["a", "e", 1], ["b", "e", 1], ["e", "b", 1]]});
    scratch.write("game.json", game.to_string());
    for seed in 0..4 {
        let found = scratch.run(&format!("solve game.json --objective utilitarian --seed {seed} --json")).json();
        let sizes = found["partition"].as_array().unwrap().iter().map(|members| members.as_array().unwrap().len());
        assert!(found["value"] == "4" && found["broken_objections"] == json!([]) && sizes.min() > Some(1), "{found}");
    }
}

#[test]
fn what_rooms_do_not_go_with_is_refused_by_name() {
    let scratch = with_projects();
    for (command, cause) in [
        ("solve game.json --stable ns", "`--stable ns` is not supported"),
        ("export game.json --stable is", "`--stable is` is not supported"),
        ("partitions game.json --utility fractional", "fractional utilities"),
        ("solve game.json --capacities 4,4", "keep one"),
    ] {
        scratch.run(command).fails_with(cause);
    }
    for (change, cause) in [
        (json!({"rooms": [{"name": "a"}]}), "names another room or an agent"),
        (json!({"rooms": [{"name": "r", "min": 3, "max": 2}]}), "swap them"),
        (json!({"rooms": [{"name": "r", "seats": 2}]}), "unknown key `seats`"),
        (json!({"rooms": [{"name": "r"}], "apart": [["a", "r"]]}), "is a room"),
        (json!({"rooms": [{"name": "r"}], "valuations": [["a", "r", 1], ["a", "r", 2]]}), "two different values"),
        (json!({"seats": [["a", 0]]}), "at least 1"),
        (json!({"balance": [{"values": [["a", 1]]}]}), "`within`"),
    ] {
        let mut game: Json = change;
        game["agents"] = json!(["a", "b"]);
        scratch.write("bad.json", game.to_string());
        scratch.run("solve bad.json").fails_with(cause);
    }
}
