//! A game file's `threshold` is the question, unless the user asks another.

use crate::command::Scratch;
use crate::formula::{solve_cnf, solve_wcnf};

/// The only positive product is 4.
fn gadget() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b"], "default": 2, "threshold": 5}"#);
    scratch
}

#[test]
fn decide_and_export_ask_it() {
    let scratch = gadget();
    for (flags, is_yes) in [
        ("", false),
        ("--objective nash-support", false),
        ("--threshold positive", true),
        ("--threshold 4", true),
        ("--threshold positive --objective utilitarian", true),
    ] {
        scratch.run(&format!("decide game.json {flags}")).exits(if is_yes { 10 } else { 20 });
        assert_eq!(solve_cnf(&scratch.run(&format!("export game.json {flags}")).exits(0).stdout).is_some(), is_yes);
    }
    assert!(solve_wcnf(&scratch.run("export game.json --to wcnf").exits(0).stdout).is_none());
}

#[test]
fn it_is_never_taken_for_a_sum_or_a_least_utility() {
    let scratch = gadget();
    for objective in ["utilitarian", "egalitarian"] {
        for command in ["decide", "export"] {
            scratch.run(&format!("{command} game.json --objective {objective}")).fails_with("is a Nash product");
        }
        let run = scratch.run(&format!("export game.json --to wcnf --objective {objective}")).exits(0);
        run.notes("left aside").prints("goal feasible");
    }
}

#[test]
fn a_shift_drops_it_with_a_warning() {
    gadget().run("decide game.json --shift 1").exits(10).notes("--shift leaves it aside");
}

#[test]
fn positive_is_demanded_in_a_format_that_optimises() {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b", "c"], "default": 1, "max_size": 2}"#);
    for objective in ["utilitarian", "egalitarian", "nash-support"] {
        let export = |more| scratch.run(&format!("export game.json --to wcnf --objective {objective} {more}")).exits(0);
        assert!(solve_wcnf(&export("").stdout).is_some());
        assert!(solve_wcnf(&export("--threshold positive").stdout).is_none());
        assert!(solve_wcnf(&export("--threshold positive -s 3").stdout).is_some());
    }
}

#[test]
fn decode_says_if_the_formula_asks_something_else() {
    let scratch = gadget();
    scratch.run("export game.json -o own.cnf").exits(0);
    scratch.run("export game.json --threshold 9 -o other.cnf").exits(0);
    assert!(!scratch.run_with_input("decode game.json own.cnf -", "UNSAT").exits(20).stderr.contains("note"));
    scratch.run_with_input("decode game.json other.cnf -", "UNSAT").exits(20).notes("does not ask for the game file's");
}
