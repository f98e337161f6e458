//! The priced layout and `verify` of formulas, through the command.

use crate::command::{Scratch, bundled};
use crate::formula::solve_cnf;

/// A game of 28 agents, and its optimum.
fn with_game() -> (Scratch, String) {
    let scratch = Scratch::new();
    scratch.run("generate uniform 28 --seed 1 -o game.json").exits(0);
    let optimum = scratch.run("solve game.json --json").exits(0).json()["product"].as_str().unwrap().to_owned();
    (scratch, optimum)
}

#[test]
fn a_larger_game_is_priced_by_default_and_the_same_each_time() {
    let (scratch, optimum) = with_game();
    for (threshold, is_met) in [(optimum.clone(), true), (format!("{optimum}.5"), false)] {
        let export =
            || scratch.run(&format!("export game.json --threshold {threshold}")).exits(0).notes("layout priced");
        let text = export().stdout;
        assert_eq!((solve_cnf(&text).is_some(), &text), (is_met, &export().stdout));
        let verdict = scratch.run_with_input("verify game.json - --json", &text).exits(0).json();
        assert_eq!([&verdict["status"], &verdict["layout"]], ["formula", "priced"]);
    }
    for options in ["", "--to wcnf --all-partitions", "--objective egalitarian --threshold 1"] {
        let run = scratch.run(&format!("export game.json -s 3 {options} -o plain")).exits(0);
        assert!(!scratch.read("plain").contains("layout priced"), "{options}: {}", run.stderr);
    }
}

#[test]
fn an_edited_formula_or_another_question_is_refused() {
    let (scratch, optimum) = with_game();
    let text = scratch.run(&format!("export game.json --threshold {optimum}")).exits(0).stdout;
    let line = |start: &str| format!("{}\n", text.lines().rfind(|line| line.starts_with(start)).unwrap());
    let verify = |text: String, options: &str| scratch.run_with_input(&format!("verify game.json - {options}"), text);
    verify(text.replace('\n', "\r\n") + "c the end\n", &format!("--threshold {optimum}")).exits(0);
    verify(text.replace(&line("c hedonash place"), ""), "").exits(1).prints("is missing");
    verify(text.replace(&line("c hedonash step keep"), ""), "").exits(1).prints("a case is still open");
    verify(text.replace("\n1 0\n", "\n-1 0\n"), "").exits(1).prints("is not what the encoding has");
    verify(text.replace(&format!("at-least {optimum}"), &format!("at-least {optimum}0")), "").exits(1);
    verify(text[..text.len() - line("").len()].into(), "").exits(1).prints("cut short");
    verify(text.clone() + "-2 0\n", "").exits(1).prints("follows the formula's end");
    verify(text.clone(), "--threshold 5").exits(1).prints("another threshold");
    verify(text.clone(), "-s 9").exits(1).prints("other constraints");
    verify(text.clone(), "--stable ns").exits(1).prints("no demand for stability");
    verify(text.replace(&line("c hedonash layout"), ""), "").fails_with("export it again");
}

#[test]
fn a_maxsat_formula_must_know_a_partition_that_is_allowed() {
    let (scratch, optimum) = with_game();
    let text = scratch.run("export game.json --to wcnf").exits(0).stdout;
    assert_eq!(scratch.run_with_input("verify game.json - --json", &text).exits(0).json()["value"], optimum);
    let known = text.lines().find(|line| line.starts_with("c hedonash known")).unwrap();
    for labels in [" 1".repeat(28), " 1".into()] {
        let forged = text.replace(known, &format!("c hedonash known{labels}"));
        scratch.run_with_input("verify game.json -", forged).exits(1).prints("`known`");
    }
}

#[test]
fn the_formula_of_a_proof_verifies() {
    let (scratch, optimum) = with_game();
    scratch.run("solve game.json --proof proof").exits(0);
    let verdict = scratch.run("verify game.json proof/formula.cnf --json").exits(0).json();
    assert_eq!([&verdict["value"], &verdict["layout"]], [&optimum, "priced"]);
}

/// Never edit these files: a formula that was once accepted must stay so, which fixes the priced encoding.
#[test]
fn stored_formulas_keep_verifying() {
    let stored = |name: &str| bundled(&format!("tests/sat/stored/{name}"));
    for (game, name) in [
        ("small.json", "threshold.cnf.gz"),
        ("game.json", "best.wcnf.gz"),
        ("game.json", "best.opb.gz"),
        ("game.json", "best.lp.gz"),
    ] {
        Scratch::new().run(&format!("verify '{}' '{}'", stored(game), stored(name))).exits(0);
    }
}
