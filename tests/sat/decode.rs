//! The styles of answer that `decode` accepts, and the false ones that it refuses.

use crate::command::{Run, Scratch, bundled};
use crate::formula::{competition_output, solve_cnf, solve_wcnf, spelt};

/// Example 1 with a formula whose only partition has product 81, and a model.
fn exported() -> (Scratch, Vec<isize>) {
    let scratch = Scratch::new();
    scratch.write("game.json", std::fs::read(bundled("instances/example-1.json")).unwrap());
    scratch.run("export game.json --threshold 81 -o formula").exits(0);
    let model = solve_cnf(&scratch.read("formula")).unwrap();
    (scratch, model)
}

fn decode(scratch: &Scratch, answer: &str) -> Run {
    scratch.run_with_input("decode game.json formula - --json", answer)
}

#[test]
fn every_style_of_model_is_read() {
    let (scratch, model) = exported();
    let all = spelt(&model);
    let backwards: String = model.iter().rev().map(|lit| format!("v {lit}\r\nc v 1 -1\r\n")).collect();
    let positive = spelt(&model.iter().copied().filter(|&lit| lit > 0).collect::<Vec<_>>());
    let bits: String = model.iter().map(|&lit| if lit > 0 { '1' } else { '0' }).collect();
    let answers = [
        format!("c hello\ns SATISFIABLE\nv {all} 0\nc bye\n"),
        format!("v 0\n{backwards}s SATISFIABLE"),
        format!("s SATISFIABLE\nv {positive} 0\n"),
        format!("SAT\n{all} 0\n"),
        format!("o 5\no 3\ns OPTIMUM FOUND\nv {all}\n"),
        format!("o 3\ns OPTIMUM FOUND\nv {bits}\n"),
        format!("s OPTIMUM FOUND\nv x{}\n", all.replace(' ', " x").replace("x-", "-x")),
        format!(
            "Model status\nOptimal\n# Columns 9\nx{} 0.9999999\n# Dual solution values\nx1 0.5\n",
            positive.replace(' ', " 1\nx")
        ),
    ];
    for answer in answers {
        let result = decode(&scratch, &answer).exits(10).json();
        assert_eq!((&result["answer"], &result["product"]), (&"yes".into(), &"81".into()), "{answer}");
    }
}

#[test]
fn a_verdict_without_a_model_is_the_solvers_claim() {
    let (scratch, _) = exported();
    for answer in ["s UNSATISFIABLE\n", "UNSAT\n", "solution status: infeasible\n"] {
        assert_eq!(decode(&scratch, answer).exits(20).json()["claim"], "unsatisfiable");
    }
    scratch.run_with_input("decode game.json formula -", "UNSAT").exits(20).prints("not checked");
    for answer in ["s UNKNOWN\n", "INDET\n"] {
        assert_eq!(decode(&scratch, answer).exits(0).json()["answer"], "unknown");
    }
}

#[test]
fn a_solver_that_stopped_says_neither_no_nor_optimal() {
    let (scratch, model) = exported();
    let values: String = model.iter().filter(|&&lit| lit > 0).map(|lit| format!("x{lit} 1\n")).collect();
    let highs = |status: &str, point: &str| format!("Model status\n{status}\n\n# Primal solution values\n{point}\n");
    let mut stopped = vec![
        "solution status: memory limit reached\nno solution available\n".to_owned(),
        "solution status: infeasible or unbounded\n".into(),
        "Stopped on time - objective value 1e+50\n0 x1 0 0\n".into(),
        "Stopped on time (no integer solution - continuous used) - objective value 3\n0 x2 0.5 0\n".into(),
        "Model   status      : Time limit reached\nInfeasible\n".into(),
        "s TIMEOUT\n".into(),
        "UNSAT\ns UNKNOWN\n".into(),
        "UNSATISFIABLE\nINDETERMINATE\n".into(),
    ];
    for status in ["Time limit reached", "Iteration limit reached", "Interrupted by user", "Solve error", "Unknown"] {
        stopped.extend(["None", "Infeasible\nx1 0", "Infeasible\nx2 0.5"].map(|point| highs(status, point)));
    }
    for answer in stopped {
        assert_eq!(decode(&scratch, &answer).exits(0).json()["claim"], "unknown", "{answer}");
    }
    for answer in [
        highs("Time limit reached", &format!("Feasible\n{values}# Dual solution values\nInfeasible")),
        format!("solution status: gap limit reached\n{values}"),
        format!("Optimal (within gap tolerance) - objective value 3\n{values}"),
        format!("Optimal\n{values}").replace("Optimal", "Time limit reached\nOptimal"),
    ] {
        assert_eq!(decode(&scratch, &answer).exits(10).json()["claim"], "unknown", "{answer}");
    }
    for answer in [highs("Infeasible", "None"), "Infeasible - objective value 3\n0 x2 0.5 0\n".into()] {
        decode(&scratch, &answer).exits(20);
    }
    decode(&scratch, "# Primal solution values\nInfeasible\nx1 0\n").fails_with("did the solver finish");
}

#[test]
fn an_objective_that_is_given_must_be_the_formulas() {
    let (scratch, _) = exported();
    scratch.run("export game.json --objective utilitarian --threshold 99 -o formula").exits(0);
    decode(&scratch, "UNSAT").exits(20);
    scratch.run_with_input("decode game.json formula - --objective nash", "UNSAT").fails_with("or objective");
}

#[test]
fn a_false_or_unfinished_answer_is_an_error() {
    let (scratch, model) = exported();
    let (all, count) = (spelt(&model), model.len());
    let flipped: Vec<isize> = model.iter().map(|&lit| if lit == 1 { 1 } else { -lit }).collect();
    let answers = [
        (competition_output(Some(&flipped)), "the model is false"),
        (format!("s SATISFIABLE\nv {}", spelt(&model[..count - 1])), "cut short"),
        ("s SATISFIABLE\nv 1 0\n".into(), "cut short"),
        (format!("s OPTIMUM FOUND\nv {}\n", "1".repeat(count - 1)), "cut short"),
        (format!("v {all} {} 0\n", count + 1), "another formula"),
        (format!("v {all} -1 0\n"), "both true and false"),
        (format!("s UNSATISFIABLE\nv {all} 0\n"), "yet gives a model"),
        ("s SATISFIABLE\ns UNSATISFIABLE\n".into(), ":2: it says both"),
        ("v 1 two 0\n".into(), "`two`"),
        ("x2 0.5\n".into(), "not 0 or 1"),
        ("s SATISFIABLE\n".into(), "no model"),
        ("c still thinking\n".into(), "did the solver finish"),
    ];
    for (answer, message) in answers {
        decode(&scratch, &answer).fails_with(message);
    }
}

#[test]
fn a_partial_model_that_breaks_no_clause_must_still_meet_the_goal() {
    let (scratch, model) = exported();
    let formula = scratch.read("formula");
    scratch.write("formula", formula.replace("goal at-least 81", "goal at-least 82"));
    decode(&scratch, &competition_output(Some(&model))).fails_with("not one that the formula asks for");
}

#[test]
fn another_game_or_a_damaged_formula_is_an_error() {
    let (scratch, _) = exported();
    let (game, formula) = (scratch.read("game.json"), scratch.read("formula"));
    let damages = [
        (formula[..formula.len() - 20].to_owned(), "cut short or edited"),
        (formula.clone() + "-2 0\n", "cut short or edited"),
        (formula[..formula.find("c hedonash end").unwrap()].to_owned(), "header is cut short"),
        (formula[formula.find("p cnf").unwrap()..].to_owned(), "lost its comments"),
        (formula.replace("format 3", "format 99"), "the hedonash that wrote it"),
        (formula.replace("c hedonash end", "c hedonash place 2 1 7\nc hedonash end"), "not in the game"),
        (formula.replace("c hedonash end", "c hedonash place -2147483648 1 1\nc hedonash end"), "damaged"),
    ];
    for (damaged, message) in damages {
        decode(scratch.write("formula", damaged), "UNSAT").fails_with(message);
    }
    scratch.write("formula", formula.replace("c hedonash end", "c hedonash from-the-future 1\nc hedonash end"));
    decode(&scratch, "UNSAT").exits(20);
    scratch.run_with_input("decode game.json formula - -k 1", "UNSAT").fails_with("other constraints");
    for other in [game.replace("\"f\"", "\"g\""), game.replacen('{', "{\"max_size\": 3,", 1)] {
        decode(scratch.write("game.json", other), "UNSAT").fails_with("another game");
    }
}

#[test]
fn the_formula_remembers_how_the_game_was_read_and_bounded() {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b", "c", "d"], "default": 5}"#);
    scratch.run("export game.json --class aeg -s 2 --together a,d --to wcnf -o formula").exits(0);
    let (model, _) = solve_wcnf(&scratch.read("formula")).unwrap();
    let result = decode(&scratch, &competition_output(Some(&model))).exits(10).json();
    assert_eq!(result["partition"], serde_json::json!([["a", "d"], ["b", "c"]]));
    assert_eq!(result["product"], "1");
}

#[test]
fn the_formula_remembers_groups_rooms_and_quotas() {
    let scratch = Scratch::new();
    scratch.write("class.csv", "Name,Year,Friends\na,1,\"b, c\"\nb,1,\"a, d\"\nc,2,\"d, a\"\nd,2,\"c, b\"\n");
    let options = "--groups 2 --capacities 2,3 --spread Year";
    scratch.run(&format!("export class.csv {options} --to wcnf -o formula")).exits(0);
    let formula = scratch.read("formula");
    for line in ["format 3", "groups 2", "capacities 3 2", "quota 1 1 1 2", "quota 1 1 3 4"] {
        assert!(formula.contains(&format!("c hedonash {line}\n")), "{line}");
    }
    let answer = competition_output(Some(&solve_wcnf(&formula).unwrap().0));
    let decode = |options| scratch.run_with_input(&format!("decode class.csv formula - --json {options}"), &answer);
    for repeated in ["", options] {
        assert_eq!(decode(repeated).exits(10).json()["partition"], serde_json::json!([["a", "c"], ["b", "d"]]));
    }
    decode("--groups 1").fails_with("other constraints");
}

#[test]
fn a_changed_quota_makes_another_game() {
    let scratch = Scratch::new();
    let game = |max| format!(r#"{{"agents": ["a", "b"], "quotas": [{{"agents": ["a", "b"], "max": {max}}}]}}"#);
    scratch.write("game.json", game(1)).run("export game.json -o formula").exits(0);
    decode(&scratch, "UNSAT").exits(20);
    decode(scratch.write("game.json", game(2)), "UNSAT").fails_with("another game");
}
