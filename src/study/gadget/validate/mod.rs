//! Compares a reduction with its source problem over many sources, and finds the smallest on which they differ.

pub(super) mod all_graphs;
mod cases;
mod command;
mod compare;
mod findings;
mod given;
mod puzzles;
pub(super) mod random;
mod reduction;
mod shrink;
mod sweep;
mod validator;

pub use cases::Cases;
pub use compare::Counterexample;
pub use findings::Findings;
pub use reduction::{Reduced, Reduction};
pub use sweep::{Conclusion, Mentions, Tally};
pub use validator::Validator;

use crate::{Options, Result};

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
