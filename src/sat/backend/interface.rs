//! What every SAT solver offers.

use rustsat::types::Lit;

use super::Model;
use crate::Result;
use crate::sat::encode::Sink;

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
