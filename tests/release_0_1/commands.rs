//! The flags, exit codes and JSON keys of 0.1, and the files that it stored.

use std::fs;
use std::path::Path;

use serde_json::Value as Json;

use crate::command::Scratch;
use crate::stored;

/// Keys that must keep their type but not their value: times, words for people, and the choice among methods.
const FREE_KEYS: [&str; 8] = ["seconds", "reason", "read", "error", "violations", "fault", "outside_premise", "engine"];
const ENGINES: [&str; 8] =
    ["presolve", "local-search", "two-coalitions", "matching", "packing", "sat", "price", "outside"];

/// A scratch folder with a copy of all the stored files.
fn folder() -> Scratch {
    fn copy(scratch: &Scratch, place: &Path) {
        for entry in fs::read_dir(stored(place.to_str().unwrap())).unwrap().map(Result::unwrap) {
            let name = place.join(entry.file_name());
            if entry.path().is_dir() {
                copy(scratch, &name);
            } else {
                scratch.write(name.to_str().unwrap(), fs::read(entry.path()).unwrap());
            }
        }
    }
    let scratch = Scratch::new();
    copy(&scratch, Path::new(""));
    scratch
}

fn json(text: &str) -> Json {
    serde_json::from_str(text).unwrap_or_else(|error| panic!("{error}: {text}"))
}

/// Asserts that `now` says all that `then` said. It may have more keys.
fn assert_covers(now: &Json, then: &Json, place: &str) {
    match (now, then) {
        (Json::Object(now), Json::Object(then)) => {
            for (key, then) in then {
                let place = format!("{place} / {key}");
                let now = now.get(key).unwrap_or_else(|| panic!("{place} is missing"));
                if FREE_KEYS.contains(&key.as_str()) {
                    // A reason is given where one is known, which depends on the method.
                    let is_alike = std::mem::discriminant(now) == std::mem::discriminant(then);
                    assert!(is_alike || key == "reason" && (now.is_null() || now.is_string()), "{place}: {now}");
                    assert!(key != "engine" || ENGINES.iter().any(|name| now == name), "{place}: {now}");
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

/// Each line of `runs.jsonl` has the arguments of a run of 0.1, its exit code, and the JSON that it printed, if any.
/// The runs read the stored results, tables, formulas, answers, proofs and counterexamples.
#[test]
fn every_recorded_run_gives_the_same_exit_code_and_json() {
    let scratch = folder();
    for record in include_str!("runs.jsonl").lines().map(json) {
        let arguments = record["arguments"].as_str().unwrap();
        let run = scratch.run(arguments).exits(record["code"].as_i64().unwrap() as i32);
        if let Some(then) = record.get("json") {
            assert_covers(&run.json(), then, arguments);
        }
    }
}

/// `flags.txt` gives each command all its flags, and each flag all its named values.
#[test]
fn every_flag_and_named_value_is_still_understood() {
    let scratch = Scratch::new();
    // Arguments are parsed in order, so help is printed only if all before it were understood.
    scratch.run("solve --no-such-flag --help").exits(2);
    scratch.run("solve --engine=none --help").exits(2);
    for arguments in include_str!("flags.txt").lines() {
        if cfg!(feature = "cadical") || !arguments.contains("cadical") {
            scratch.run(&format!("{arguments} --help")).exits(0);
        }
    }
}

#[test]
fn game_files_open_whole() {
    let scratch = folder();
    for name in ["game.json", "wishes.json", "friends.json", "survey.json", "gadget.json", "counterexample/game.json"] {
        assert_covers(&scratch.run(&format!("convert {name}")).exits(0).json(), &json(&scratch.read(name)), name);
    }
}

#[test]
fn a_batch_file_is_resumed() {
    let (scratch, command) = (folder(), "batch game.json small.g6 empty --objective nash-support -o batch.jsonl");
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
fn a_table_is_written_as_before() {
    let scratch = folder();
    scratch.run("solve game.json --csv again.csv").exits(0);
    assert_eq!(scratch.read("again.csv"), scratch.read("teams.csv"));
}
