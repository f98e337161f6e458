//! The question comes from the user, and a certificate of another one is refused.

use hedonash::certificate::{self, Question, Verdict};
use hedonash::export::Threshold;
use hedonash::stability::Notion;
use hedonash::{Objective, Options, Problem, ReadOptions, Stop, read_game};
use serde_json::json;

use crate::command::{Scratch, bundled};
use crate::with_game;

/// Expects a refusal, runs the command that it offers, and returns that command's flags.
#[track_caller]
fn offered(scratch: &Scratch, arguments: &str) -> Vec<String> {
    let refusal = scratch.run(&format!("verify --json {arguments}")).exits(1).json();
    let command = refusal["command"].as_str().unwrap_or_else(|| panic!("{arguments}: {refusal}"));
    scratch.run(&format!("verify {arguments}")).exits(1).prints(command);
    scratch.run(command.strip_prefix("hedonash ").unwrap()).exits(0);
    shlex::split(command).unwrap().split_off(4)
}

#[test]
fn a_certificate_brings_no_question_of_its_own() {
    let scratch = with_game("two-triangles.json");
    for (command, flags) in [
        ("solve", "--objective utilitarian"),
        ("solve", "--ignore-friendless"),
        ("solve", "--utility fractional"),
        ("solve", "--max-coalitions 2"),
        ("solve", "--max-size 3"),
        ("solve", "--min-size 2"),
        ("solve", "--groups 3"),
        ("solve", "--capacities 2,2,2"),
        ("solve", "--together a,f"),
        ("solve", "--apart a,b"),
        ("solve", "--shift 7"),
        ("solve", "--class aeg --max-size 3"),
        ("decide", "--threshold 325"),
        ("decide", "--objective egalitarian --threshold=-1/2"),
    ] {
        scratch.run(&format!("{command} game.json {flags} --certificate c"));
        assert_eq!(offered(&scratch, "game.json c").join(" "), flags);
        assert_eq!(offered(&scratch, "game.json c --objective nash").join(" "), flags);
        scratch.run("verify game.json c --as-recorded").exits(0);

        // Nor does the plain certificate answer the question with flags.
        scratch.run(&format!("{command} game.json --certificate plain"));
        assert!(offered(&scratch, &format!("game.json plain {flags}")).is_empty());
    }
}

#[test]
fn flags_hold_also_as_recorded() {
    let scratch = with_game("two-triangles.json");
    scratch.run("solve game.json --objective utilitarian --certificate c").exits(0);
    scratch.run("verify game.json c --as-recorded --objective utilitarian").exits(0);
    for flags in ["--objective nash", "--threshold positive", "--threshold 3", "-s 3"] {
        scratch.run(&format!("verify game.json c --as-recorded {flags}")).exits(1).prints("another question");
    }
    for flags in ["", "--as-recorded", "--objective utilitarian", "--shift 1"] {
        scratch.run(&format!("verify game.json c --stable ns {flags}")).fails_with("do not cover `--stable`");
    }
}

#[test]
fn a_yes_or_no_must_answer_the_files_threshold() {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b"], "default": 2, "threshold": 5}"#);
    scratch.run("decide game.json --certificate own").exits(20);
    scratch.run("decide game.json --threshold positive --certificate positive").exits(10);
    scratch.run("solve game.json --objective utilitarian --certificate sum").exits(0);
    scratch.run("verify game.json own").exits(0);
    scratch.run("verify game.json own --threshold 10/2").exits(0);
    scratch.run("verify game.json sum --objective utilitarian").exits(0);
    assert_eq!(offered(&scratch, "game.json positive"), ["--threshold", "positive"]);
    assert!(offered(&scratch, "game.json own --threshold positive").is_empty());
}

#[test]
fn names_stay_text_in_the_command() {
    let scratch = Scratch::new();
    let names = ["$(x) 'a'", "Lee, \"B\"", "line\nbreak"];
    scratch.write("-my game.json", json!({"agents": names, "default": 1}).to_string());
    for (other, flag) in [(1, r#"--apart $(x) 'a',"Lee, ""B""""#), (2, "--as-recorded")] {
        scratch.write(
            "ruled.json",
            json!({"agents": names, "default": 1, "apart": [[names[0], names[other]]]}).to_string(),
        );
        scratch.run("solve ruled.json --certificate 'c;d'").exits(0);
        assert_eq!(offered(&scratch, "-- '-my game.json' 'c;d'").join(" "), flag);
    }
}

#[test]
fn what_flags_cannot_say_is_offered_as_recorded() {
    let scratch = Scratch::new();
    scratch.write("free.json", r#"{"agents": ["a", "b", "c"], "default": 1}"#);
    scratch.write("bound.json", r#"{"agents": ["a", "b", "c"], "default": 1, "max_size": 2}"#);
    scratch.run("solve free.json --certificate c").exits(0);
    assert_eq!(offered(&scratch, "bound.json c"), ["--as-recorded"]);
}

#[test]
fn the_spelling_of_a_constraint_is_not_the_question() {
    let scratch = with_game("two-triangles.json");
    scratch.run("solve game.json -s 3 --together a,b,c --capacities 3,4 --certificate c").exits(0);
    scratch.run("verify game.json c -s 3 --together c,a,b --capacities 4,3").exits(0);
    scratch.run("verify game.json c -s 3 --together a,b --capacities 4,3").exits(1).prints("(together)");
}

#[test]
fn a_long_list_of_options_for_reading_is_refused() {
    let scratch = with_game("two-triangles.json");
    scratch.run("solve game.json --certificate c").exits(0);
    let reading = format!("{{\"reading\":{},", json!(vec!["--missing=x"; 6000]));
    scratch.write("long", scratch.read("c").replacen('{', &reading, 1));
    scratch.run("verify game.json long --as-recorded").fails_with("long:2: the options for reading are longer");
}

#[test]
fn the_library_asks_likewise_and_the_command_takes_its_certificates() -> hedonash::Result<()> {
    let game = read_game(bundled("instances/two-triangles.json"), &ReadOptions::default())?.game;
    let mut constraints = game.constraints().clone();
    constraints.max_size = Some(3);
    let problem = Problem::new(game.with_constraints(constraints)?, Objective::Utilitarian);
    let no = certificate::decide(&problem, Some(&37.into()), &Options::default())?.certificate.unwrap();
    let (text, stop) = (no.text().as_bytes(), Stop::new());
    let holds = |question: &Question| matches!(question.verify(text, &stop), Ok(Verdict::Holds(_)));

    assert!(matches!(certificate::verify(problem.game(), text, &stop)?, Verdict::Fails(_)));
    let mut question = Question::new(problem.clone());
    assert!(!holds(&question));
    question.threshold = Threshold::AtLeast(37.into());
    assert!(holds(&question) && holds(&Question::as_recorded(&game, text)?));
    question.problem = problem.stable_under(Notion::Nash);
    assert!(question.verify(text, &stop).is_err());

    let scratch = with_game("two-triangles.json");
    scratch.write("c", text).run("verify game.json c -s 3 --objective utilitarian --threshold 37").exits(0);
    scratch.run("verify game.json c --as-recorded").exits(0);
    Ok(())
}
