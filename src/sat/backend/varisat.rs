//! The built-in Varisat.
//!
//! It has no way to be interrupted, but gives up when its proof cannot be written. So it always writes one, if only
//! into nothing, through a writer that fails once the stop is set. That needs no thread and leaves no work running.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustsat::types::Lit;
use varisat::solver::SolverError;
use varisat::{ExtendFormula, ProofFormat, Solver};

use super::{Backend, Model, Verdict, drat};
use crate::sat::encode::{Sink, TRUE};
use crate::{Error, Result, Stop};

/// Roughly the nanoseconds in which Varisat fills its buffer of proof steps, and so between two writes.
const WRITE_WORK: u64 = 500_000;

pub(super) struct Varisat {
    solver: Solver<'static>,
    stop: Stop,
    proof: Option<PathBuf>,
    scratch: Vec<varisat::Lit>,
}

struct Tripwire {
    stop: Stop,
    file: Option<File>,
}

impl Write for Tripwire {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.stop.spend(WRITE_WORK) {
            return Err(io::Error::other("stopped"));
        }
        self.file.as_mut().map_or(Ok(bytes.len()), |file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Varisat {
    pub(super) fn new(stop: &Stop, proof: Option<&Path>) -> Result<Self> {
        let file =
            proof.map(|path| File::create(path).map_err(|error| Error::io(path.display(), error))).transpose()?;
        // Only its own format allows assumptions.
        let format = if proof.is_some() { ProofFormat::Drat } else { ProofFormat::Varisat };
        let mut solver = Solver::new();
        solver.write_proof(Tripwire { stop: stop.clone(), file }, format);
        Ok(Self { solver, stop: stop.clone(), proof: proof.map(Path::to_owned), scratch: Vec::new() })
    }

    fn explain(&self, error: SolverError) -> Result<Verdict> {
        match (error, &self.proof) {
            _ if self.stop.is_set() => Ok(Verdict::Unknown),
            (SolverError::ProofIoError { cause }, Some(path)) => Err(Error::io(path.display(), cause)),
            (error, _) => Err(Error::Internal(format!("Varisat failed: {error}"))),
        }
    }
}

fn theirs(lit: &Lit) -> varisat::Lit {
    varisat::Lit::from_index(lit.vidx(), lit.is_pos())
}

impl Sink for Varisat {
    fn clause(&mut self, clause: &[Lit]) -> Result<()> {
        self.scratch.clear();
        self.scratch.extend(clause.iter().map(theirs));
        self.solver.add_clause(&self.scratch);
        Ok(())
    }
}

impl Backend for Varisat {
    fn solve(&mut self, assumption: Lit, _wanted: &[Lit]) -> Result<Verdict> {
        assert!(self.proof.is_none() || assumption == TRUE, "a proof refutes the formula alone, without an assumption");
        // After one failed write, another call would panic.
        if self.stop.is_set() {
            return Ok(Verdict::Unknown);
        }
        if self.proof.is_none() {
            self.solver.assume((assumption != TRUE).then(|| theirs(&assumption)).as_slice());
        }
        let mut result = self.solver.solve();
        if self.proof.is_some() {
            result = result.and_then(|is_satisfiable| self.solver.close_proof().map(|()| is_satisfiable));
        }
        match result {
            Ok(true) => {
                let ours = |lit: varisat::Lit| Lit::new(lit.index() as u32, lit.is_negative());
                Ok(Verdict::Satisfiable(Model(self.solver.model().into_iter().flatten().map(ours).collect())))
            }
            Ok(false) => {
                if let Some(path) = &self.proof {
                    drat::conclude(path).map_err(|error| Error::io(path.display(), error))?;
                }
                Ok(Verdict::Unsatisfiable)
            }
            Err(error) => self.explain(error),
        }
    }
}
