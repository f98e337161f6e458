//! Which SAT solver is used, and how it is started.

use std::path::Path;
use std::str::FromStr;

#[cfg(feature = "cadical")]
use super::cadical;
use super::{Backend, outside, process, varisat};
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
