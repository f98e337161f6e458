//! SAT back ends: the built-in solvers, and outside programs.

#[cfg(feature = "cadical")]
mod cadical;
pub(crate) mod drat;
mod outside;
pub(crate) mod process;
mod varisat;

use std::path::Path;
use std::str::FromStr;

use rustsat::types::Lit;

use crate::sat::encode::Sink;
pub(crate) use crate::sat::encode::answer::Model;
use crate::{Error, Result, Stop};

/// The back end for SAT calls.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SatSolver {
    /// The built-in CaDiCaL, and the default. Without the feature `cadical`, a call to it is an error.
    #[cfg_attr(feature = "cadical", default)]
    Cadical,
    /// The built-in Varisat, and the default without the feature `cadical`.
    #[cfg_attr(not(feature = "cadical"), default)]
    Varisat,
    /// An outside program and its arguments, run without a shell.
    ///
    /// `{formula}`, `{result}` and `{proof}` in an argument stand for the DIMACS file, a file for the answer and a
    /// file for the refutation. The formula, and a proof that is asked for, otherwise come last.
    Command(Vec<String>),
}

impl FromStr for SatSolver {
    type Err = Error;

    /// Reads `cadical`, `varisat`, or a command whose words are quoted as in a shell.
    fn from_str(text: &str) -> Result<Self> {
        match text.trim() {
            "cadical" if cfg!(feature = "cadical") => Ok(Self::Cadical),
            "cadical" => Err(without_cadical()),
            "varisat" => Ok(Self::Varisat),
            command => process::split(command).map(Self::Command),
        }
    }
}

impl SatSolver {
    /// A solver without clauses. With `proof`, it writes a DRAT refutation there, and takes one call, without an assumption.
    pub(crate) fn start(&self, stop: &Stop, proof: Option<&Path>) -> Result<Box<dyn Backend>> {
        Ok(match self {
            #[cfg(feature = "cadical")]
            Self::Cadical => Box::new(cadical::Cadical::new(stop, proof)?),
            #[cfg(not(feature = "cadical"))]
            Self::Cadical => return Err(without_cadical()),
            Self::Varisat => Box::new(varisat::Varisat::new(stop, proof)?),
            Self::Command(words) => Box::new(outside::Outside::new(words, stop, proof)?),
        })
    }
}

fn without_cadical() -> Error {
    Error::Invalid("this build has no CaDiCaL; choose `varisat`, or build with the feature `cadical`".into())
}

/// The result of one call.
pub(crate) enum Verdict {
    Satisfiable(Model),
    Unsatisfiable,
    Unknown,
}

/// An incremental SAT solver.
pub(crate) trait Backend: Sink {
    /// Solves the clauses so far with `assumption` taken as true. A model has values for at least `wanted`.
    fn solve(&mut self, assumption: Lit, wanted: &[Lit]) -> Result<Verdict>;
}

impl Sink for Box<dyn Backend> {
    fn clause(&mut self, clause: &[Lit]) -> Result<()> {
        self.as_mut().clause(clause)
    }
}
