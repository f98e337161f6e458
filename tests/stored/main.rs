//! Files that earlier releases stored still open. Each folder is named after a release's commit.
//!
//! Its files were written by that release, or by an outside solver for one of its formulas, apart from the games and
//! graphs that they started from. Never edit or regenerate them.

#![cfg(feature = "cli")]

#[path = "../common/command.rs"]
mod command;

use std::fs;
use std::path::Path;

use command::{Scratch, bundled};
use serde_json::Value as Json;

/// Keys that must keep their type but not their value: times, words for people, and the choice among methods.
const FREE_KEYS: [&str; 8] = ["seconds", "reason", "read", "error", "violations", "fault", "outside_premise", "method"];

/// A scratch folder with a copy of the release's files.
fn folder(release: &str) -> Scratch {
    fn copy(scratch: &Scratch, root: &Path, place: &Path) {
        for entry in fs::read_dir(root.join(place)).unwrap().map(Result::unwrap) {
            let name = place.join(entry.file_name());
            if entry.path().is_dir() {
                copy(scratch, root, &name);
            } else {
                scratch.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
            }
        }
    }
    let scratch = Scratch::new();
    copy(&scratch, Path::new(&bundled(&format!("tests/stored/{release}"))), Path::new(""));
    scratch
}

fn json(text: &str) -> Json {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}: {text}"))
}

/// Asserts that `now` says all that `then` said. It may have more keys, and has `method` for `engine`.
fn assert_covers(now: &Json, then: &Json, place: &str) {
    match (now, then) {
        (Json::Object(now), Json::Object(then)) => {
            for (key, then) in then.iter().filter(|(key, _)| *key != "engine") {
                let place = format!("{place} / {key}");
                let now = now.get(key).unwrap_or_else(|| panic!("{place} is missing"));
                if FREE_KEYS.contains(&key.as_str()) {
                    // A reason is given where one is known, which depends on the method.
                    let is_alike = std::mem::discriminant(now) == std::mem::discriminant(then);
                    assert!(is_alike || key == "reason" && (now.is_null() || now.is_string()), "{place}: {now}");
                } else {
                    assert_covers(now, then, &place);
                }
            }
        }
        (Json::Array(now), Json::Array(then)) if now.len() == then.len() => {
            now.iter().zip(then).for_each(|(now, then)| assert_covers(now, then, place));
        }
        (Json::Number(now), Json::Number(then)) if then.is_f64() => {
            let [now, then] = [now, then].map(|number| number.as_f64().unwrap());
            assert!((now - then).abs() <= 1e-8 * then.abs(), "{place}: {now} for {then}");
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// Each line of `runs.jsonl` has the arguments of a run that reads stored files, and the release's exit code and JSON.
#[test]
fn stored_files_give_the_same_exit_code_and_json() {
    for scratch in ["778d804", "cf47dbe"].map(folder) {
        for record in scratch.read("runs.jsonl").lines().map(json) {
            let arguments = record["arguments"].as_str().unwrap();
            let run = scratch.run(arguments).exits(record["code"].as_i64().unwrap() as i32);
            if let Some(then) = record.get("json") {
                assert_covers(&run.json(), then, arguments);
            }
        }
    }
}

#[test]
fn game_files_open_whole() {
    let scratch = folder("778d804");
    for name in ["game.json", "wishes.json", "friends.json", "survey.json", "gadget.json", "counterexample/game.json"] {
        assert_covers(&scratch.run(&format!("convert {name}")).exits(0).json(), &json(&scratch.read(name)), name);
    }
}

#[test]
fn a_batch_file_is_resumed() {
    let (scratch, command) =
        (folder("778d804"), "batch game.json small.g6 empty --objective nash-support -o batch.jsonl");
    let before = scratch.read("batch.jsonl");
    scratch.run(command).exits(1).notes("4 from earlier runs");
    assert_eq!(scratch.read("batch.jsonl"), before);

    // Cut off after its first line, it gets the other lines again.
    scratch.write("batch.jsonl", &before[..before.find('\n').unwrap() + 20]);
    scratch.run(command).exits(1).notes("1 from earlier runs");
    let [now, then] = [&scratch.read("batch.jsonl"), &before].map(|text| text.lines().map(json).collect());
    assert_covers(&now, &then, "batch.jsonl");
}

#[test]
fn a_batch_file_with_both_names_of_the_method_is_resumed() {
    let scratch = folder("cf47dbe");
    let before = scratch.read("solved.jsonl");
    scratch.run("batch games -s 3 -o solved.jsonl").exits(0).notes("2 from earlier runs");
    assert_eq!(scratch.read("solved.jsonl"), before);
}

/// Its line for the gadget says yes, because it is about positive welfare.
#[test]
fn a_line_that_left_the_threshold_aside_is_no_answer_to_it() {
    let scratch = folder("cf47dbe");
    let before = scratch.read("decided.jsonl");
    scratch.run("batch games --decide --threshold positive -o decided.jsonl").exits(0).notes("2 yes; 2 from earlier");
    assert_eq!(scratch.read("decided.jsonl"), before);
    for summary in ["1 no, 1 yes; 1 from earlier", "1 no, 1 yes; 2 from earlier"] {
        scratch.run("batch games --decide -o decided.jsonl").exits(0).notes(summary);
        let added = json(scratch.read("decided.jsonl").strip_prefix(&before).unwrap());
        assert_eq!([&added["game"], &added["answer"], &added["threshold"]], ["games/ring.json", "no", "64"]);
    }
}
