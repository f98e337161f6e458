//! Counts the prover's work, and gives the proof on pairs its turns.

use std::cell::{Cell, RefCell};

use super::pairs::PairProver;
use crate::Stop;
use crate::certificate::check::{Checked, Fault};

/// The work between two looks at the stop signal.
const POLL_EVERY: usize = 200_000;

pub(super) struct Clock<'a> {
    stop: &'a Stop,
    pub work: Cell<usize>,
    /// It is dropped if it gives up.
    rival: RefCell<Option<PairProver<'a>>>,
    /// How much more work the rival may do than the prices have had. It may be negative.
    lead: i64,
    has_rival_won: Cell<bool>,
}

impl<'a> Clock<'a> {
    pub(super) fn new(stop: &'a Stop, rival: Option<PairProver<'a>>, lead: i64) -> Self {
        Self { stop, work: Cell::new(0), rival: RefCell::new(rival), lead, has_rival_won: Cell::new(false) }
    }

    /// Fails once the work on prices should end.
    pub(super) fn tick(&self, work: usize) -> Checked<()> {
        let before = self.work.replace(self.work.get().wrapping_add(work));
        if before / POLL_EVERY == self.work.get() / POLL_EVERY {
            return Ok(());
        }
        self.stop.charge(work.max(POLL_EVERY) as u64);
        self.run_rival(self.lead.saturating_add(self.work.get() as i64));
        if self.is_over() { Err(Fault::Stopped) } else { Ok(()) }
    }

    pub(super) fn is_over(&self) -> bool {
        self.has_rival_won.get() || self.stop.is_set()
    }

    /// Lets the rival go on until it has done this much work.
    pub(super) fn run_rival(&self, work: i64) {
        let mut rival = self.rival.borrow_mut();
        while let Some(prover) = rival.as_mut().filter(|prover| (prover.work as i64) < work && !self.is_over()) {
            match prover.round(&|_| Ok(())) {
                Ok(is_done) => self.has_rival_won.set(is_done),
                Err(_) => *rival = None,
            }
        }
    }

    /// Lets the rival work to its end, and returns its steps if they are a proof.
    pub(super) fn rivals_proof(&self) -> Option<String> {
        self.run_rival(i64::MAX);
        self.rival.take().filter(|_| self.has_rival_won.get()).map(|prover| prover.text)
    }
}
