//! Many games: order, bad games, shards and resuming.

use itertools::Itertools;
use serde_json::Value as Json;

use crate::command::Scratch;

/// A triangle, a path of three, a damaged line, K4 and two lone vertices.
const GRAPHS: &str = "Bw\nBg\nD!\nC~\nA?\n";

/// A game of two whose product is `value` squared.
fn pair(value: usize) -> String {
    format!(r#"{{"agents": ["a", "b"], "default": {value}}}"#)
}

fn folder_of_pairs() -> Scratch {
    let scratch = Scratch::new();
    for value in 1..=7 {
        scratch.write(&format!("games/{value}.json"), pair(value));
    }
    scratch
}

fn parse(lines: &str) -> Vec<Json> {
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// Each line's product, or "error".
fn products(lines: &str) -> String {
    parse(lines).iter().map(|result| result["product"].as_str().or(result["status"].as_str()).unwrap()).join(" ")
}

#[test]
fn a_bad_game_gets_a_line_and_stops_nothing() {
    let scratch = Scratch::new();
    scratch.write("games/a.json", pair(2)).write("games/b.json", "{\n\"agents\": [1").write("games/c/d.json", pair(3));
    scratch.write("games/.hidden", "no game").write("last.json", pair(4));
    let run = scratch.run("batch games missing.json last.json ./games/a.json").exits(1).notes("games/b.json:2");
    assert_eq!(products(&run.stdout), "4 error 9 error 16");
    let results = parse(&run.stdout);
    assert_eq!(results[2]["game"], "games/c/d.json");
    assert!(results[1]["error"].as_str().unwrap().contains("games/b.json:2"));
}

#[test]
fn each_line_of_graph6_is_a_game() {
    let scratch = Scratch::new();
    scratch.write("graphs.g6", GRAPHS);
    for input in ["-", "graphs.g6"] {
        let run = scratch.run_with_input(&format!("batch {input} --class aeg"), GRAPHS).exits(1);
        assert_eq!(products(&run.stdout), "8 0 error 81 0");
        assert_eq!((&parse(&run.stdout)[3]["line"], &parse(&run.stdout)[3]["graph"]), (&4.into(), &"C~".into()));
    }
    let run = scratch.run_with_input("batch - --class aeg --threshold 9", "Bw\nC~\n").exits(0);
    assert_eq!(parse(&run.stdout).iter().map(|result| &result["answer"]).collect_vec(), ["no", "yes"]);
}

#[test]
fn the_shards_together_hold_each_game_once() {
    let scratch = folder_of_pairs();
    // The results lie among the games, and must not shift later shards.
    let shards = [1, 2, 3].map(|shard| {
        scratch.run(&format!("batch games --shard {shard}/3 -o games/0-{shard}.jsonl")).exits(0);
        products(&scratch.read(&format!("games/0-{shard}.jsonl")))
    });
    assert_eq!(shards, ["1 16 49", "4 25", "9 36"]);
    for bad in ["0/3", "4/3", "1/0", "2"] {
        scratch.run(&format!("batch games --shard {bad}")).fails_with("from 1 to N");
    }
}

#[test]
fn a_file_cut_anywhere_resumes_with_nothing_lost_or_repeated() {
    let scratch = folder_of_pairs();
    let run = || scratch.run_with_input("batch games - --class aeg -o r.jsonl", GRAPHS).exits(1);
    run();
    let whole = scratch.read("r.jsonl");
    assert_eq!(whole.lines().count(), 12);
    let line_ends = whole.match_indices('\n').flat_map(|(at, _)| [at, at + 1, at + 4]).filter(|&at| at <= whole.len());
    for cut in line_ends.chain((0..whole.len()).step_by(700)) {
        scratch.write("r.jsonl", &whole[..cut]);
        run();
        let (resumed, kept) = (scratch.read("r.jsonl"), whole[..cut].rfind('\n').map_or(0, |at| at + 1));
        assert!(resumed.starts_with(&whole[..kept]));
        let names =
            |lines| parse(lines).iter().map(|result| format!("{} {}", result["game"], result["line"])).collect_vec();
        assert_eq!(names(&resumed), names(&whole), "cut at {cut}");
    }
}

#[test]
fn resuming_goes_by_content_not_by_spelling() {
    let scratch = folder_of_pairs();
    scratch.run("batch games -s 2 -o r.jsonl").exits(0);
    scratch.write("games/2.json", pair(10));
    scratch.run(&format!("batch --max-size=2 '{}' --threads 1 -o r.jsonl", scratch.path("games").display())).exits(0);
    assert_eq!(products(&scratch.read("r.jsonl")), "1 4 9 16 25 36 49 100");

    for stream in ["Bw\n", "C~\n", "C~\n"] {
        scratch.run_with_input("batch - --class aeg -o s.jsonl", stream).exits(0);
    }
    assert_eq!(products(&scratch.read("s.jsonl")), "8 81");
}

#[test]
fn another_file_or_another_question_is_never_appended_to() {
    let scratch = folder_of_pairs();
    scratch.write("notes.txt", "mine").write("more.txt", "mine\n");
    scratch.run("batch games -s 2 -o r.jsonl").exits(0);
    for (flags, output, message) in [
        ("", "notes.txt", "not a result"),
        ("", "more.txt", "not a result"),
        ("", "games/1.json", "input file"),
        ("-s 3", "r.jsonl", "--max-size=2"),
    ] {
        let before = scratch.read(output);
        scratch.run(&format!("batch games {flags} -o {output}")).fails_with(message);
        assert_eq!(scratch.read(output), before);
    }
}

#[test]
fn the_time_limit_is_per_game() {
    let scratch = Scratch::new();
    scratch.write("1.json", crate::uniform_game(150)).write("2.json", pair(3));
    let results = parse(&scratch.run("batch 1.json 2.json --time-limit 1").exits(0).stdout);
    assert_eq!(results.iter().map(|result| &result["status"]).collect_vec(), ["feasible", "optimal"]);
}

#[cfg(unix)]
#[test]
fn an_interrupted_game_is_left_for_the_next_run() {
    let scratch = Scratch::new();
    scratch.write("1.json", pair(3)).write("2.json", crate::uniform_game(150));
    let mut child = scratch.command("batch 1.json 2.json -o r.jsonl -v").spawn().unwrap();
    crate::stopping::await_log(&mut child, "starting 2.json");
    scratch.run("batch 1.json -o r.jsonl").fails_with("another batch");
    crate::stopping::signal(&child, libc::SIGTERM);
    crate::command::Run::new("batch", child.wait_with_output().unwrap()).exits(130);
    assert_eq!(products(&scratch.read("r.jsonl")), "9");
}

/// Its only positive product is 4.
const GADGET: &str = r#"{"agents": ["a", "b"], "default": 2, "threshold": 5}"#;

fn answers(lines: &str) -> String {
    parse(lines).iter().map(|result| result["answer"].as_str().or(result["status"].as_str()).unwrap()).join(" ")
}

#[test]
fn each_game_is_decided_at_its_own_threshold() {
    let scratch = Scratch::new();
    scratch.write("games/1.json", GADGET).write("games/2.json", pair(1));
    for (flags, expected) in [
        ("--decide", "no yes"),
        ("--decide --threshold positive", "yes yes"),
        ("--threshold 4", "yes no"),
        ("--decide --objective utilitarian", "error yes"),
        ("", "optimal optimal"),
    ] {
        assert_eq!(answers(&scratch.run(&format!("batch games {flags}")).stdout), expected, "{flags}");
    }
    for _ in 0..2 {
        scratch.run("batch games --decide --objective nash -o r.jsonl").exits(0);
        scratch.run("batch games --decide -o r.jsonl").exits(0).notes("2 from earlier runs");
    }
    assert_eq!(answers(&scratch.read("r.jsonl")), "no yes");
    scratch.run("batch games --decide --threshold positive -o r.jsonl").fails_with("other options");
}

#[test]
fn a_failed_write_of_a_certificate_stops_the_run_and_records_nothing() {
    let scratch = folder_of_pairs();
    let third = parse(&scratch.run("batch games --certificates c").exits(0).stdout)[2]["certificate_file"].take();
    let blocked = scratch.path(third.as_str().unwrap());
    std::fs::remove_file(&blocked).and_then(|()| std::fs::create_dir(&blocked)).unwrap();
    scratch.run("batch games --certificates c -o r.jsonl").fails_with("stopped at games/3.json");
    assert_eq!(products(&scratch.read("r.jsonl")), "1 4");
    std::fs::remove_dir(&blocked).unwrap();
    scratch.run("batch games --certificates c -o r.jsonl").exits(0);
    assert_eq!(products(&scratch.read("r.jsonl")), "1 4 9 16 25 36 49");
}
