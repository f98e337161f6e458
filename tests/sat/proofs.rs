//! `--proof`, checked by a naive checker of unit propagation.

use std::collections::HashSet;

use crate::command::{BINARY, Run, Scratch, bundled};
use crate::formula::{clauses, solve_cnf};

/// Whether assuming the clause false leads to a conflict by unit propagation.
fn follows(known: &[Vec<isize>], clause: &[isize]) -> bool {
    let mut assigned: HashSet<isize> = clause.iter().map(|lit| -lit).collect();
    loop {
        let before = assigned.len();
        for other in known {
            let mut open = other.iter().filter(|&lit| !assigned.contains(&-lit));
            match (open.next().copied(), open.next()) {
                (None, _) => return true,
                (Some(unit), None) => drop(assigned.insert(unit)),
                _ => {}
            }
        }
        if assigned.len() == before {
            return false;
        }
    }
}

fn refutes(formula: &str, proof: &str) -> bool {
    let mut known = clauses(formula);
    let lemmas = proof.lines().filter(|line| !line.starts_with('d'));
    lemmas
        .map(|line| line.split(' ').map(|word| word.parse().unwrap()).filter(|&lit| lit != 0).collect::<Vec<_>>())
        .all(|lemma| {
            let holds = follows(&known, &lemma);
            known.push(lemma);
            holds
        })
        && follows(&known, &[])
}

/// The game of colouring Mycielski's graph on 47 vertices in five colours. Its refutation is longer than its formula.
fn uncolourable() -> Scratch {
    let (mut order, mut edges) = (2, vec![(1, 2)]);
    for _ in 0..4 {
        let to_copies: Vec<_> = edges.iter().flat_map(|&(u, v)| [(u, v + order), (v, u + order)]).collect();
        edges.extend(to_copies.into_iter().chain((1..=order).map(|v| (v + order, 2 * order + 1))));
        order = 2 * order + 1;
    }
    let lines: Vec<_> = edges.iter().map(|(u, v)| format!("e {u} {v}\n")).collect();
    let (scratch, graph) = (Scratch::new(), format!("p edge {order} {}\n{}", edges.len(), lines.concat()));
    scratch.run_with_input("gadget build colouring - -k 5 -o game.json", graph).exits(0);
    scratch
}

#[test]
fn no_and_optimal_come_with_a_refutation() {
    let scratch = Scratch::new();
    let mut needed_lemmas = false;
    for back_end in ["cadical", "varisat"].into_iter().skip(usize::from(!cfg!(feature = "cadical"))) {
        for (command, game, code) in [
            ("decide", "enemy-cycle-5", 20),
            ("decide --threshold 82", "example-1", 20),
            ("solve --engine sat", "enemy-cycle-9", 0),
            ("solve --engine sat", "fractions", 0),
            ("solve --engine sat --utility fractional", "example-1", 0),
            ("solve --engine sat --stable ns", "price-of-stability", 0),
            ("decide --stable is --utility fractional", "remark-1", 20),
            ("solve --engine sat -k 2", "enemy-cycle-7", 1),
        ] {
            let game = bundled(&format!("instances/{game}.json"));
            scratch.run(&format!("{command} '{game}' --sat-solver {back_end} --proof out/proof")).exits(code);
            let formula = scratch.read("out/proof/formula.cnf");
            assert!(refutes(&formula, &scratch.read("out/proof/proof.drat")), "{command} {game} {back_end}");
            needed_lemmas |= !refutes(&formula, "");
            scratch.run_with_input(&format!("decode '{game}' out/proof/formula.cnf -"), "UNSAT").exits(20);
        }
    }
    assert!(needed_lemmas);
}

#[test]
fn a_yes_leaves_its_formula_and_no_earlier_proof() {
    let (scratch, game) = (Scratch::new(), bundled("instances/example-1.json"));
    scratch.run(&format!("decide '{game}' --threshold 82 --proof proof")).exits(20);
    scratch.run(&format!("decide '{game}' --threshold 81 --proof proof")).exits(10);
    assert!(solve_cnf(&scratch.read("proof/formula.cnf")).is_some());
    assert_eq!(std::fs::read_dir(scratch.path("proof")).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn an_outside_solver_that_writes_no_proof_is_an_error() {
    let scratch = uncolourable();
    // Nothing, MiniSat's result file, FRAT, and proofs that are cut short: at the start, within a step and after one.
    let contents = ["", "UNSAT\\n", "o 1 1 0\\n", "1 -2", "1 -2 0\\n", "a\\002\\000"];
    for written in contents.map(|content| format!("printf '{content}' > \"$2\"")).into_iter().chain([":".into()]) {
        scratch.write("solver.sh", format!("{written}; exit 20"));
        let run = scratch.run("decide game.json --proof proof --sat-solver 'sh solver.sh'");
        run.fails_with("no complete DRAT proof");
        assert!(!scratch.path("proof/proof.drat").exists());
    }
}

/// A limit on the size of files fails writes as a full disk does.
#[cfg(unix)]
#[test]
fn a_proof_that_does_not_fit_is_not_kept() {
    let scratch = uncolourable();
    for back_end in ["cadical", "varisat"].into_iter().skip(usize::from(!cfg!(feature = "cadical"))) {
        let arguments = format!("decide game.json --threads 1 --sat-solver {back_end} --proof p");
        scratch.run(&arguments).exits(20);
        let [formula, proof] = ["p/formula.cnf", "p/proof.drat"].map(|name| scratch.read(name).len() / 512);
        assert!(formula + 1 < proof, "{back_end}: {formula}, {proof}");
        for blocks in [formula + 1, proof - 1] {
            let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {arguments}");
            let output =
                std::process::Command::new("sh").args(["-c", &script, BINARY]).current_dir(scratch.root()).output();
            Run::new(&script, output.unwrap()).fails_with("proof.drat");
            assert_eq!(std::fs::read_dir(scratch.path("p")).unwrap().count(), 1);
        }
    }
}

#[cfg(feature = "cadical")]
#[test]
fn cadicals_variables_change_nothing() {
    let (scratch, arguments) = (uncolourable(), "decide game.json --threads 1 --proof p");
    scratch.run(arguments).exits(20);
    let proof = scratch.read("p/proof.drat");
    for name in ["LRAT", "FRAT", "VERIPB", "BINARY", "REVERSE", "LIDRUP_TRACE"] {
        let output = scratch.command(arguments).env(format!("CADICAL_{name}"), "1").output();
        Run::new(name, output.unwrap()).exits(20);
        assert!(scratch.read("p/proof.drat") == proof && scratch.files() == ["game.json", "p"], "{name}");
    }
}

#[cfg(unix)]
#[test]
fn an_outside_solver_needs_no_step_where_the_clauses_contradict_at_once() {
    let scratch = Scratch::new();
    scratch.write("game.json", r#"{"agents": ["a", "b"]}"#).write("solver.sh", ": > \"$2\"; exit 20");
    scratch.run("decide game.json --proof p --sat-solver 'sh solver.sh'").exits(20);
    assert!(refutes(&scratch.read("p/formula.cnf"), "") && scratch.read("p/proof.drat") == "0\n");
}
