//! The built-in CaDiCaL.

use std::path::Path;

use cadical_sys::{CaDiCal, Status, Terminator};
use rustsat::types::Lit;

use super::{Backend, Model, Verdict};
use crate::encode::{Sink, TRUE};
use crate::{Error, Result, Stop};

pub(super) struct Cadical {
    solver: CaDiCal,
    writes_proof: bool,
}

struct Stopper(Stop);

impl Terminator for Stopper {
    fn terminated(&mut self) -> bool {
        self.0.is_set()
    }
}

impl Cadical {
    pub(super) fn new(stop: &Stop, proof: Option<&Path>) -> Result<Self> {
        let mut solver = CaDiCal::new();
        // Variable addition would take numbers that later clauses of ours use.
        solver.set("factor", 0);
        if let Some(path) = proof {
            solver.set("binary", 0);
            if !path.to_str().is_some_and(|path| solver.trace_proof2(path)) {
                return Err(Error::Invalid(format!("{}: CaDiCaL cannot write a proof to this path", path.display())));
            }
        }
        solver.connect_terminator(Stopper(stop.clone()));
        Ok(Self { solver, writes_proof: proof.is_some() })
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
            self.solver.assume(assumption.to_ipasir());
        }
        let verdict = match self.solver.solve() {
            Status::SATISFIABLE => {
                let value = |lit: &Lit| lit.var().lit(self.solver.val(lit.var().to_ipasir()) < 0);
                Verdict::Satisfiable(Model(wanted.iter().map(value).collect()))
            }
            Status::UNSATISFIABLE => Verdict::Unsatisfiable,
            Status::UNKNOWN => Verdict::Unknown,
        };
        if std::mem::take(&mut self.writes_proof) {
            self.solver.close_proof_trace(false);
        }
        Ok(verdict)
    }
}
