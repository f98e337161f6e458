//! `--proof`, checked by a naive checker of unit propagation.

use std::collections::HashSet;

use crate::command::{Scratch, bundled};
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
    let (scratch, game) = (Scratch::new(), bundled("instances/example-1.json"));
    // Nothing, MiniSat's result file, FRAT, and a proof that is cut short.
    for written in [":", "echo UNSAT > \"$2\"", "echo o 1 1 0 > \"$2\"", "printf '1 -2' > \"$2\""] {
        scratch.write("solver.sh", format!("{written}; exit 20"));
        let run = scratch.run(&format!("decide '{game}' --threshold 82 --proof proof --sat-solver 'sh solver.sh'"));
        run.fails_with("no complete DRAT proof");
    }
}
