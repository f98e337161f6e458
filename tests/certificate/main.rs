//! Certificates as their users meet them: the real binary, in a scratch folder.

#[path = "../common/command.rs"]
mod command;
mod questions;

use command::{Scratch, bundled};
use serde_json::{Value as Json, json};

/// A scratch folder with a bundled game as `game`, and its ending.
fn with_game(name: &str) -> Scratch {
    let (scratch, ending) = (Scratch::new(), name.rsplit('.').next().unwrap());
    scratch.write(&format!("game.{ending}"), std::fs::read(bundled(&format!("instances/{name}"))).unwrap());
    scratch
}

#[test]
fn every_kind_of_answer_is_certified_and_verified() {
    let scratch = with_game("two-triangles.json");
    let cases = [
        ("solve", 0, "optimal", json!("324"), "none has a product above 324"),
        ("solve -k 2", 1, "infeasible", Json::Null, "no partition is allowed"),
        ("solve --objective egalitarian", 0, "optimal", json!("2"), "none has a least utility above 2"),
        ("solve --objective utilitarian -s 3", 0, "optimal", json!("36"), "max_size 3"),
        ("solve --utility fractional", 0, "optimal", json!("81/16"), "with fractional utilities"),
        ("solve --objective nash-support --apart c,d", 0, "optimal", json!("81"), r#"apart [["c","d"]]"#),
        ("decide --threshold 324", 10, "yes", json!("324"), "has a product of at least 324"),
        ("decide --threshold 325", 20, "no", Json::Null, "no allowed partition has a product of at least 325"),
        ("decide -s 1", 20, "no", Json::Null, "no allowed partition gives every counted agent positive utility"),
    ];
    for (command, code, status, value, words) in cases {
        let report = scratch.run(&format!("{command} game.json --certificate c --json")).exits(code).json();
        let flags = command.split_once(' ').map_or("", |(_, flags)| flags);
        let proved = scratch.run(&format!("verify game.json c --json {flags}")).exits(0).json();
        assert_eq!(
            [&report["certificate"], &proved["status"], &proved["value"]],
            [&json!(status), &json!(status), &value]
        );
        scratch.run_with_input("verify game.json - --as-recorded", scratch.read("c")).exits(0).prints(words);
    }
}

#[test]
fn a_certificate_records_how_its_game_was_read() {
    let scratch = with_game("form.csv");
    let options = "--groups 3 --spread Subject --shift 2 --objective nash-support";
    let report = scratch.run(&format!("solve game.csv {options} --certificate c --json")).exits(0).json();
    let proved = scratch.run("verify game.csv c --json --as-recorded").exits(0).json();
    assert_eq!((&proved["value"], &proved["constraints"]["groups"]), (&report["product"], &json!(3)));
    scratch.run("verify game.csv c --as-recorded").exits(0).prints("--shift=2").prints("quotas");
    scratch.run(&format!("verify game.csv c {options}")).exits(0);
    for other in ["--groups 4", "-s 9", "--objective utilitarian", "--utility fractional", "--ignore-friendless"] {
        scratch.run(&format!("verify game.csv c --as-recorded {other}")).exits(1).prints("another question");
    }
    scratch.run("verify game.csv c --groups 3").exits(1).prints("--shift 2").prints("--spread Subject");
    scratch.run("verify game.csv c --shift 3").exits(1).prints("another game");
}

#[test]
fn changed_games_and_damaged_certificates_are_refused() {
    let scratch = with_game("two-triangles.json");
    scratch.run("solve game.json --certificate c").exits(0).prints("Certificate");
    let (game, text) = (scratch.read("game.json"), scratch.read("c"));
    scratch.write("value.json", game.replace("0.5", "0.6")).run("verify value.json c").exits(1).prints("another game");
    scratch
        .write("size.json", game.replace(": 2", ": 3"))
        .run("verify size.json c")
        .exits(1)
        .prints("other constraints");
    let cut = text.trim_end().rsplit_once('\n').unwrap().0;
    let refusal = scratch.write("cut", cut).run("verify game.json cut --json").exits(1).json();
    assert_eq!((&refusal["holds"], &refusal["status"]), (&json!(false), &Json::Null));
    scratch
        .write("word", text.replacen("prices", "prizes", 1))
        .run("verify game.json word")
        .fails_with("word:8: expected a step");
    scratch.write("source", text.replacen('{', "", 1)).run("verify game.json source").fails_with("source:2");
    scratch.run("verify game.json game.json").fails_with("game.json:1: this is not a certificate");
    scratch.write("bytes", [255, 0, 1]).run("verify game.json bytes").fails_with("not a certificate");
    scratch.run("verify game.json missing").fails_with("missing");
    scratch.run("verify game.json c --time-limit 0").exits(3).prints("stopped");
}

#[test]
fn what_cannot_be_certified_or_written_is_refused_before_the_search() {
    let scratch = with_game("two-triangles.json");
    scratch.run("solve game.json --certificate game.json").fails_with("this is an input file");
    scratch.run("solve game.json --stable ns --certificate c").fails_with("do not cover `--stable`");
    scratch.run("solve game.json --certificate -").fails_with("name a file");
    scratch.run("solve game.json --certificate c --csv c").fails_with("two outputs");
    scratch.run("decide game.json --certificate nowhere/c").fails_with("folder does not exist");
    scratch.write("large.json", json!({"agents": Vec::from_iter((0..5000).map(|i| format!("a{i}")))}).to_string());
    scratch.run("solve large.json --certificate c").fails_with("at most 4096 agents");
    assert_eq!(scratch.files(), ["game.json", "large.json"]);
}

#[test]
fn a_stopped_run_leaves_a_bound_or_says_that_it_has_none() {
    let scratch = Scratch::new();
    scratch.run("generate uniform 120 -o game.json").exits(0);
    let run = scratch.run("solve game.json --time-limit 0 --certificate c --json").exits(0).notes("c was not written");
    assert!(run.json()["certificate"].is_null() && !scratch.path("c").exists());
    // How far a run gets depends on the machine, but it must tell.
    let report = scratch.run("solve game.json --time-limit 2 --certificate c --json").exits(0).json();
    assert_eq!(report["certificate"] == "bound", scratch.path("c").exists());
    if scratch.path("c").exists() {
        let proved = scratch.run("verify game.json c --json").exits(0).json();
        assert!(proved["status"] == "bound" && proved["welfare"].as_f64() > report["welfare"].as_f64());
    }
}

#[test]
fn batch_writes_one_for_each_game_and_does_not_take_them_for_games() {
    let scratch = Scratch::new();
    for (name, value) in [("one/game.json", 2), ("two/game.json", 3)] {
        scratch.write(&format!("games/{name}"), json!({"agents": ["a", "b"], "default": value}).to_string());
    }
    for _ in 0..2 {
        let lines = scratch.run("batch games --certificates games/proofs --shift 1").exits(0).stdout;
        let value = |line: &str| {
            let line: Json = serde_json::from_str(line).unwrap();
            scratch
                .run(&format!("verify {} {} --shift 1 --json", line["game"], line["certificate_file"]))
                .exits(0)
                .json()["value"]
                .take()
        };
        assert_eq!(Vec::from_iter(lines.lines().map(value)), ["9", "16"]);
    }
    let lines =
        scratch.run_with_input("batch - --class aeg --decide --certificates graphs", "Bw\nBg\n").exits(0).stdout;
    let path: Json = serde_json::from_str(lines.lines().nth(1).unwrap()).unwrap();
    scratch
        .write("path.g6", "Bg\n")
        .run(&format!("verify path.g6 {} --class aeg", path["certificate_file"]))
        .exits(0)
        .prints("no: ");
}

#[test]
fn a_validation_can_demand_them() {
    for reduction in ["colouring -k 3 --up-to 5", "clique-factor -s 3 --up-to 5", "two-sided --random 10 --size 6"] {
        let run = |more| Scratch::new().run(&format!("gadget validate {reduction} {more}")).exits(0);
        assert_eq!(run("--certify --json").json()["agree"], run("--json").json()["agree"]);
    }
    Scratch::new().run("gadget validate triangles --up-to 4 --certify").exits(0).prints("Certified");
}

/// Never edit these files: what was once accepted must stay so.
#[test]
fn certificates_of_version_1_keep_verifying() {
    let stored = |name: &str| std::fs::read(bundled(&format!("tests/certificate/version_1/{name}"))).unwrap();
    for (certificate, value) in [("support.cert", "7776"), ("sum.cert", "31/3")] {
        let run = Scratch::new()
            .write("game.json", stored("game.json"))
            .run_with_input("verify game.json - --json --as-recorded", stored(certificate));
        assert_eq!(run.exits(0).json()["value"], value);
    }
}

#[test]
fn the_examples_of_the_manual_hold() {
    let block = |page: &str| {
        let page = std::fs::read_to_string(bundled(page)).unwrap();
        page.split("```text\n").nth(1).unwrap().split("```").next().unwrap().to_owned()
    };
    let run = with_game("two-triangles.json").run_with_input("verify game.json -", block("docs/certificate-format.md"));
    assert_eq!(run.exits(0).stdout, block("docs/certificates.md"));
}
