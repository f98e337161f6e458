//! The reduction under test, and what it makes of a source.

use std::fmt;
use std::sync::Arc;

use crate::Result;
use crate::study::gadget::{Gadget, Source};

/// What a reduction makes of a source.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Reduced {
    /// A game that should have the source's answer.
    Gadget(Gadget),
    /// Nothing, as the source is outside the reduction's premise for this reason.
    Outside(String),
}

type Function = Arc<dyn Fn(&Source) -> Result<Reduced> + Send + Sync>;

/// The reduction under test.
#[derive(Clone, Default)]
#[non_exhaustive]
pub enum Reduction {
    /// The paper's, as in [`Gadget::build`]. Its partitions must also map back to solutions.
    #[default]
    Paper,
    /// A program and its arguments, run without a shell. It reads a source as JSON and prints a game file.
    Command(Vec<String>),
    /// A function; see [`Reduction::function`].
    Function(Function),
}

impl Reduction {
    /// A reduction given as a closure. Several threads may call it at once, and its error ends the validation.
    /// The vertices of the graphs that it gets are named by their numbers from 1.
    pub fn function(reduce: impl Fn(&Source) -> Result<Reduced> + Send + Sync + 'static) -> Self {
        Self::Function(Arc::new(reduce))
    }
}

impl fmt::Debug for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Paper => f.write_str("Paper"),
            Self::Command(words) => f.debug_tuple("Command").field(words).finish(),
            Self::Function(_) => f.debug_tuple("Function").finish_non_exhaustive(),
        }
    }
}
