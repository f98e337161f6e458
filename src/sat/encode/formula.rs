//! A formula under construction: it numbers variables, folds constants and streams constraints to a sink.
//!
//! Adding a clause cannot fail. A stop, a write error or the size limit makes the formula drop all further
//! clauses, and every later [`Builder::checkpoint`] fails. So a formula is whole only if a checkpoint follows it.

use std::collections::BTreeMap;

use rustsat::OutOfMemory;
use rustsat::encodings::CollectClauses;
use rustsat::instances::{BasicVarManager, ManageVars};
use rustsat::types::{Clause, Lit};

use crate::{Error, Result, Stop};

/// The first variable of every formula, fixed by a unit clause.
pub(crate) const TRUE: Lit = Lit::positive(0);
pub(crate) const FALSE: Lit = Lit::negative(0);

/// Reading the clock for each clause would take longer than writing it.
const CLAUSES_BETWEEN_LOOKS_AT_THE_CLOCK: u64 = 4096;
/// The work that is charged for the encoding between two looks at the stop signal.
const ENCODING_WORK: u64 = 30_000;

/// Why encoding ended early.
#[derive(Debug)]
pub(crate) enum Halt {
    Stopped,
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Halt {
    /// Turns a stop into the value `stopped`.
    pub(crate) fn or<T>(self, stopped: T) -> Result<T> {
        match self {
            Self::Stopped => Ok(stopped),
            Self::Failed(error) => Err(error),
        }
    }
}

pub(crate) type Encoded<T> = std::result::Result<T, Halt>;

/// Σ coefficient · variable ≥ bound, over positive literals in rising order.
pub(crate) struct Row {
    pub terms: Vec<(i64, Lit)>,
    pub bound: i64,
}

impl Row {
    /// Σ coefficient · literal ≥ bound, with ¬x written as 1 − x.
    pub(super) fn new(terms: impl IntoIterator<Item = (i64, Lit)>, mut bound: i64) -> Self {
        let mut merged = BTreeMap::new();
        for (coefficient, lit) in terms {
            if lit.is_neg() {
                bound -= coefficient;
            }
            *merged.entry(lit.var()).or_insert(0) += if lit.is_neg() { -coefficient } else { coefficient };
        }
        let terms = merged.into_iter().filter(|&(_, sum)| sum != 0).map(|(var, sum)| (sum, var.pos_lit())).collect();
        Self { terms, bound }
    }
}

/// Where constraints go: a solver, a file or a tally.
pub(crate) trait Sink {
    /// Takes a clause that is not empty and names no variable twice.
    fn clause(&mut self, clause: &[Lit]) -> Result<()>;

    /// Whether linear constraints may come as rows instead of clauses.
    fn takes_rows(&self) -> bool {
        false
    }

    fn row(&mut self, _row: &Row) -> Result<()> {
        Err(Error::Internal("a linear row was sent to a clausal format".into()))
    }
}

/// A formula that owns its sink.
pub(crate) struct Builder<S: ?Sized> {
    variables: BasicVarManager,
    outlet: Outlet<S>,
}

/// A formula with any sink.
pub(crate) type Formula<'a> = Builder<dyn Sink + 'a>;

pub(super) struct Outlet<S: ?Sized> {
    constraints: u64,
    limit: u64,
    stop: Stop,
    halted: bool,
    failure: Option<Error>,
    scratch: Vec<Lit>,
    sink: S,
}

impl<S: Sink> Builder<S> {
    /// Starts a formula of at most `limit` constraints.
    pub(crate) fn new(sink: S, limit: u64, stop: Stop) -> Self {
        let outlet = Outlet { constraints: 0, limit, stop, halted: false, failure: None, scratch: Vec::new(), sink };
        let mut this = Self { variables: BasicVarManager::from_next_free(TRUE.var() + 1), outlet };
        this.outlet.send(|sink| sink.clause(&[TRUE]));
        this
    }
}

impl<'a, S: Sink + 'a> Builder<S> {
    pub(crate) fn formula(&mut self) -> &mut Formula<'a> {
        self
    }
}

impl<S: Sink + ?Sized> Builder<S> {
    pub(crate) fn sink(&mut self) -> &mut S {
        &mut self.outlet.sink
    }

    pub(crate) fn constraint_count(&self) -> u64 {
        self.outlet.constraints
    }

    pub(crate) fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.outlet.clause(lits);
    }

    /// Fails if the work was stopped or a constraint was lost.
    pub(crate) fn checkpoint(&mut self) -> Encoded<()> {
        self.outlet.halted |= !self.outlet.stop.spend(ENCODING_WORK);
        if self.outlet.halted { Err(self.outlet.failure.take().map_or(Halt::Stopped, Halt::Failed)) } else { Ok(()) }
    }

    /// Refuses beforehand a part that is estimated to break the limit.
    pub(super) fn reserve(&mut self, clauses: u64) -> Encoded<()> {
        let total = self.outlet.constraints.saturating_add(clauses);
        if total > self.outlet.limit {
            self.outlet.refuse(&format!("about {total}"));
        }
        self.checkpoint()
    }

    /// Halts with this error, unless the formula has halted already.
    pub(super) fn fail(&mut self, error: Error) {
        self.outlet.fail(error);
    }

    pub(super) fn limit(&self) -> u64 {
        self.outlet.limit
    }

    pub(super) fn fresh(&mut self) -> Lit {
        self.variables.new_lit()
    }

    pub(super) fn takes_rows(&self) -> bool {
        self.outlet.sink.takes_rows()
    }

    /// Adds Σ coefficient · literal ≥ bound, for a sink that takes rows.
    pub(super) fn row(&mut self, terms: impl IntoIterator<Item = (i64, Lit)>, bound: i64) {
        let row = Row::new(terms, bound);
        match (row.terms.is_empty(), row.bound > 0) {
            (false, _) => self.outlet.send(|sink| sink.row(&row)),
            (true, true) => self.clause([]),
            (true, false) => {}
        }
    }

    /// A literal that implies one of `lits`.
    pub(super) fn implying_any(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != FALSE).collect();
        match lits[..] {
            [] => FALSE,
            [only] => only,
            _ if lits.contains(&TRUE) => TRUE,
            _ => {
                let head = self.fresh();
                self.clause(lits.into_iter().chain([!head]));
                head
            }
        }
    }

    /// A literal that implies all of `lits`.
    pub(super) fn implying_all(&mut self, lits: impl IntoIterator<Item = Lit>) -> Lit {
        let lits: Vec<Lit> = lits.into_iter().filter(|&lit| lit != TRUE).collect();
        match lits[..] {
            [] => TRUE,
            [only] => only,
            _ if lits.contains(&FALSE) => FALSE,
            _ => {
                let head = self.fresh();
                lits.into_iter().for_each(|lit| self.clause([!head, lit]));
                head
            }
        }
    }

    /// A literal that is true exactly if one of `lits` is.
    pub(super) fn or(&mut self, lits: &[Lit]) -> Lit {
        let head = self.implying_any(lits.iter().copied());
        lits.iter().for_each(|&lit| self.clause([!lit, head]));
        head
    }

    pub(super) fn and(&mut self, a: Lit, b: Lit) -> Lit {
        !self.or(&[!a, !b])
    }

    /// The two halves that RustSAT's encodings write to.
    pub(super) fn split(&mut self) -> (Collector<'_, S>, &mut BasicVarManager) {
        (Collector(&mut self.outlet), &mut self.variables)
    }
}

impl<S: Sink + ?Sized> Outlet<S> {
    fn clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits.into_iter().filter(|&lit| lit != FALSE));
        clause.sort_unstable();
        clause.dedup();
        if clause.is_empty() {
            // Not every reader accepts an empty clause.
            clause.push(FALSE);
        }
        if clause[0] != TRUE && !clause.windows(2).any(|pair| pair[0] == !pair[1]) {
            self.send(|sink| sink.clause(&clause));
        }
        self.scratch = clause;
    }

    fn send(&mut self, deliver: impl FnOnce(&mut S) -> Result<()>) {
        if self.halted {
            return;
        }
        if self.constraints >= self.limit {
            return self.refuse(&format!("more than {}", self.limit));
        }
        self.constraints += 1;
        self.failure = deliver(&mut self.sink).err();
        self.halted = self.failure.is_some()
            || self.constraints.is_multiple_of(CLAUSES_BETWEEN_LOOKS_AT_THE_CLOCK) && !self.stop.spend(ENCODING_WORK);
    }

    fn refuse(&mut self, size: &str) {
        self.fail(Error::TooLarge(format!("the formula would have {size} clauses, and the limit is {}", self.limit)));
    }

    fn fail(&mut self, error: Error) {
        if !self.halted {
            self.failure = Some(error);
            self.halted = true;
        }
    }
}

/// Reports a halt to RustSAT as a lack of memory, the only way to make it return early.
pub(super) struct Collector<'a, S: ?Sized>(&'a mut Outlet<S>);

impl<S: Sink + ?Sized> CollectClauses for Collector<'_, S> {
    fn n_clauses(&self) -> usize {
        self.0.constraints as usize
    }

    fn extend_clauses<T: IntoIterator<Item = Clause>>(&mut self, clauses: T) -> std::result::Result<(), OutOfMemory> {
        clauses.into_iter().for_each(|clause| self.0.clause(clause));
        if self.0.halted { Err(OutOfMemory::ExternalApi) } else { Ok(()) }
    }
}
