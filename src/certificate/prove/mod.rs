//! The prover: a plain branch, cut and price that uses only the checker's rules, and writes down each step.
//!
//! It is given the claim, so it has no partition to look for. Floating point only suggests prices: what they prove is
//! decided by the checker's own code.

mod branching;
mod climb;
mod cuts;
mod generation;
mod master;
mod ties;
mod tree;
mod write;

use std::cell::Cell;
use std::thread;

use rustc_hash::FxHashMap;

use super::check::goal::Goal;
use super::check::header::Header;
use super::check::model::Model;
use super::check::prices::Decision;
use super::check::proof::List;
use super::check::text::Step;
use super::check::{Checked, Fault, Member, goals_of};
use crate::Stop;

/// A longer text is given up.
const MOST_BYTES: usize = 1 << 30;
/// The prover recurses once for each split, which may need more stack than its caller has.
const STACK_BYTES: usize = 64 << 20;
/// The work between two looks at the clock.
const POLL_EVERY: usize = 200_000;

/// Why there is no proof.
#[derive(Debug)]
pub(super) enum Halt {
    Stopped,
    /// The proof would pass this limit of the format.
    Beyond(&'static str),
    /// The claim is false, as the partition with these labels shows.
    Belied(Vec<Member>),
}

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unreadable(limit) | Fault::Unproved(limit) => Self::Beyond(limit),
            Fault::Stopped | Fault::Io(_) => Self::Stopped,
        }
    }
}

type Proving<T> = Result<T, Halt>;

/// Counts work, and looks at the stop signal now and then.
pub(super) struct Clock<'a> {
    pub stop: &'a Stop,
    pub work: Cell<usize>,
}

impl<'a> Clock<'a> {
    pub(super) fn new(stop: &'a Stop) -> Self {
        Self { stop, work: Cell::new(0) }
    }

    pub(super) fn tick(&self, work: usize) -> Checked<()> {
        let before = self.work.replace(self.work.get().wrapping_add(work));
        let is_due = before / POLL_EVERY != self.work.get() / POLL_EVERY;
        if is_due && self.stop.is_set() { Err(Fault::Stopped) } else { Ok(()) }
    }
}

/// How many coalitions a list may have: before cuts have been tried, and at all. Tests lower these.
#[derive(Clone, Copy)]
pub(super) struct ListLimits(pub usize, pub usize);

impl Default for ListLimits {
    fn default() -> Self {
        Self(300_000, 3_000_000)
    }
}

/// The text of a certificate for the header's claim. `hint` is the labels of a good partition, if one is known.
pub(super) fn prove(
    model: &Model,
    header: &Header,
    hint: Option<&[Member]>,
    limits: ListLimits,
    stop: &Stop,
) -> Proving<String> {
    let work = || {
        let mut text = write::header(header);
        let clock = Clock::new(stop);
        for goal in &goals_of(model, header, &|work| clock.tick(work))?.1 {
            let (columns, pool, case) = Default::default();
            let mut prover = Prover { goal, clock: Clock::new(stop), limits, text: &mut text, columns, pool, case };
            let master = prover.first_master(hint)?;
            prover.close_unlisted(master, i64::MAX)?;
        }
        Ok(text)
    };
    thread::scope(|scope| {
        let started = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let finished = started.map_err(|_| Halt::Beyond("the system starts no thread for it"))?.join();
        finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The work on one goal.
struct Prover<'a> {
    goal: &'a Goal<'a>,
    clock: Clock<'a>,
    limits: ListLimits,
    text: &'a mut String,
    /// The coalitions that column generation has found, and after them those of the list in use.
    columns: List,
    pool: FxHashMap<Box<[Member]>, u32>,
    case: Vec<Decision>,
}

impl Prover<'_> {
    fn write(&mut self, step: &Step) -> Proving<()> {
        write::step(self.text, step);
        if self.text.len() > MOST_BYTES {
            Err(Halt::Beyond("the text would be longer than a gigabyte"))
        } else {
            Ok(())
        }
    }
}
