//! Compares a reduction with its source problem over many sources, and finds the smallest on which they differ.

pub(super) mod all_graphs;
mod cases;
mod command;
mod compare;
mod findings;
pub(super) mod random;
mod shrink;
mod sweep;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub use cases::Cases;
pub use compare::Counterexample;
pub use findings::Findings;
pub use sweep::{Conclusion, Mentions, Tally};

use super::{Gadget, Source};
use crate::{Options, Result};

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

/// Compares a reduction with its source problem. Start from the default and set fields.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Validator {
    /// The reduction.
    pub reduction: Reduction,
    /// Compare sources that the paper's theorem does not cover as well.
    pub ignore_premise: bool,
    /// Keep a counterexample as it was found, without taking vertices and edges away.
    pub no_shrink: bool,
    /// Count a game's answer only once a [certificate](crate::certificate) of it has been verified.
    pub certify: bool,
    /// The time for each source. [`Options::stop`] ends the whole validation.
    pub time_limit: Option<Duration>,
}

impl Validator {
    /// Solves each source both directly and through its game, and compares the answers.
    pub fn run(&self, cases: Cases, options: &Options) -> Result<Findings> {
        self.run_with_progress(cases, options, &mut |_| ())
    }

    /// The same, showing the counts so far to `progress` now and then.
    pub fn run_with_progress(
        &self,
        cases: Cases,
        options: &Options,
        progress: &mut dyn FnMut(&Tally),
    ) -> Result<Findings> {
        // Where sources come by rising size, every smaller one has been tried already.
        let shrinks = !self.no_shrink && !cases.ascending;
        let tally = sweep::sweep(self, cases, options, progress)?;
        let mut findings = Findings { counterexample: None, origin: None, outside_premise: None, folder: None, tally };
        if let Some((label, first)) = findings.tally.smallest.take() {
            let size = first.source.size();
            let found = if shrinks { shrink::shrink(self, first, options) } else { first };
            findings.origin = Some(if found.source.size() == size { label } else { format!("shrunk from {label}") });
            findings.outside_premise = self.outside_premise(&found.source);
            findings.counterexample = Some(found);
        }
        Ok(findings)
    }
}
