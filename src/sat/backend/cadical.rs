//! The built-in CaDiCaL.
//!
//! It takes options from `CADICAL_*` variables, and ignores failed writes to a proof. So its options are reset, and we
//! write the steps of its proof ourselves.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use cadical_sys::{CaDiCal, ProofTracer, Status, Terminator};
use rustsat::types::Lit;

use super::{Backend, Model, Verdict, drat};
use crate::sat::encode::{Sink, TRUE};
use crate::{Error, Result, Stop};

/// CaDiCaL acts on these as it is made: it opens the file that they name, and aborts if it is made again.
const TRACE_VARIABLES: [&str; 2] = ["CADICAL_LIDRUP_TRACE", "CADICALLIDRUPTRACE"];

/// Roughly the nanoseconds between two times that CaDiCaL asks whether to stop.
const POLL_WORK: u64 = 30_000;

pub(super) struct Cadical {
    solver: CaDiCal,
    proof: Option<(PathBuf, Proof)>,
}

/// The file of a proof, or the first error in writing it.
#[derive(Clone)]
struct Proof(Rc<RefCell<io::Result<BufWriter<File>>>>);

struct Stopper(Stop, Option<Proof>);

impl Terminator for Stopper {
    fn terminated(&mut self) -> bool {
        !self.0.spend(POLL_WORK) || self.1.as_ref().is_some_and(|proof| proof.0.borrow().is_err())
    }
}

impl Cadical {
    pub(super) fn new(stop: &Stop, proof: Option<&Path>) -> Result<Self> {
        if let Some(name) = TRACE_VARIABLES.into_iter().find(|name| std::env::var_os(name).is_some()) {
            return Err(Error::Invalid(format!("{name} would make the built-in CaDiCaL write a trace; unset it")));
        }
        let mut solver = CaDiCal::new();
        solver.configure("default");
        // These are not among the options that a configuration resets.
        for option in ["check", "checkfrozen", "exttracecalls"] {
            solver.set(option, 0);
        }
        // Variable addition would take numbers that later clauses of ours use.
        solver.set("factor", 0);
        let proof = proof.map(|path| (path.to_owned(), Proof(Rc::new(File::create(path).map(BufWriter::new).into()))));
        let steps = proof.as_ref().map(|(_, steps)| steps.clone());
        if let Some(steps) = &steps {
            solver.connect_proof_tracer1(steps.clone(), false, false);
        }
        solver.connect_terminator(Stopper(stop.clone(), steps));
        Ok(Self { solver, proof })
    }
}

impl Sink for Cadical {
    fn clause(&mut self, clause: &[Lit]) -> Result<()> {
        clause.iter().for_each(|lit| self.solver.add(lit.to_ipasir()));
        self.solver.add(0);
        Ok(())
    }
}

impl Backend for Cadical {
    fn solve(&mut self, assumption: Lit, wanted: &[Lit]) -> Result<Verdict> {
        if assumption != TRUE {
            assert!(self.proof.is_none(), "a proof refutes the formula alone, without an assumption");
            self.solver.assume(assumption.to_ipasir());
        }
        let verdict = match self.solver.solve() {
            Status::SATISFIABLE => {
                let value = |lit: &Lit| lit.var().lit(self.solver.val(lit.var().to_ipasir()) < 0);
                return Ok(Verdict::Satisfiable(Model(wanted.iter().map(value).collect())));
            }
            Status::UNSATISFIABLE => Verdict::Unsatisfiable,
            Status::UNKNOWN => Verdict::Unknown,
        };
        if let Some((path, proof)) = self.proof.take() {
            let failed = |error| Error::io(path.display(), error);
            proof.0.replace(Err(io::Error::other("closed"))).and_then(|mut out| out.flush()).map_err(failed)?;
            if matches!(verdict, Verdict::Unsatisfiable) {
                drat::conclude(&path).map_err(failed)?;
            }
        }
        Ok(verdict)
    }
}

impl Proof {
    fn step(&self, opening: &str, clause: &[i32]) {
        let mut state = self.0.borrow_mut();
        let Ok(out) = state.as_mut() else { return };
        let written = out
            .write_all(opening.as_bytes())
            .and_then(|()| clause.iter().try_for_each(|lit| write!(out, "{lit} ")))
            .and_then(|()| out.write_all(b"0\n"));
        if let Err(error) = written {
            *state = Err(error);
        }
    }
}

/// DRAT has only additions and deletions.
impl ProofTracer for Proof {
    fn add_derived_clause(&mut self, _: i64, _: bool, _: i32, clause: &[i32], _: &[i64]) {
        self.step("", clause);
    }

    fn delete_clause(&mut self, _: i64, _: bool, clause: &[i32]) {
        self.step("d ", clause);
    }

    fn add_original_clause(&mut self, _: i64, _: bool, _: &[i32], _: bool) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
