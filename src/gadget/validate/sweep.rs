//! Runs the comparison over many sources, several at a time, and counts what it finds.
//!
//! Verdicts are taken in the order of the sources, so the result does not depend on the number of threads.

use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;

use super::compare::{Counterexample, Validator, Verdict};
use crate::gadget::Source;
use crate::{Error, Options, Result, Stop};

/// How many sources are read ahead for each thread.
const BATCH: usize = 32;
/// How many sources of one kind are remembered by name.
const MENTIONS: usize = 5;

/// A source, and how the user can tell it from the others.
pub(crate) struct Case {
    pub label: String,
    pub source: Source,
}

/// How many sources met one fate, and the label and reason of the first few.
#[derive(Debug, Default)]
pub(crate) struct Mentions {
    pub count: usize,
    pub first: Vec<(String, String)>,
}

#[derive(Debug, Default)]
pub(crate) struct Tally {
    pub agreed: usize,
    /// The questions that both sides answered with yes, and with no.
    pub yes: usize,
    pub no: usize,
    pub differed: Mentions,
    pub outside: Mentions,
    pub undecided: Mentions,
    /// Whether the sweep was stopped with sources left.
    pub interrupted: bool,
    /// The smallest counterexample, with its label.
    pub smallest: Option<(String, Counterexample)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Conclusion {
    /// Every source within the premise was compared, there was at least one, and all agree.
    Agree,
    Counterexample,
    Inconclusive,
}

impl Mentions {
    fn add(&mut self, label: &str, reason: String) {
        self.count += 1;
        if self.first.len() < MENTIONS {
            self.first.push((label.to_owned(), reason));
        }
    }
}

impl Tally {
    pub(crate) fn sources(&self) -> usize {
        self.agreed + self.differed.count + self.outside.count + self.undecided.count
    }

    pub(crate) fn conclusion(&self) -> Conclusion {
        if self.smallest.is_some() {
            Conclusion::Counterexample
        } else if self.interrupted || self.undecided.count > 0 || self.agreed == 0 {
            Conclusion::Inconclusive
        } else {
            Conclusion::Agree
        }
    }

    fn add(&mut self, label: &str, verdict: Verdict) {
        match verdict {
            Verdict::Agree(answers) => {
                self.agreed += 1;
                answers.into_iter().for_each(|yes| *if yes { &mut self.yes } else { &mut self.no } += 1);
            }
            Verdict::Outside(reason) => self.outside.add(label, reason),
            Verdict::Undecided(reason) => self.undecided.add(label, reason),
            Verdict::Differ(found) => {
                self.differed.add(label, found.difference().to_owned());
                if self.smallest.as_ref().is_none_or(|(_, known)| found.source.size() < known.source.size()) {
                    self.smallest = Some((label.to_owned(), *found));
                }
            }
        }
    }
}

impl Counterexample {
    /// What went wrong, in a few words.
    pub(crate) fn difference(&self) -> &'static str {
        match (&self.solution, &self.partition) {
            (Some(_), Some(_)) => "both say yes, but the game's partition maps back to no solution",
            (Some(_), None) => "the source says yes and the game no",
            (None, _) => "the source says no and the game yes",
        }
    }
}

/// Compares every case, each under fresh `options`, until `stop` is set.
///
/// If the cases are `ascending` in size, the first counterexample is the smallest and ends the sweep.
pub(crate) fn sweep(
    validator: &Validator,
    mut cases: impl Iterator<Item = Result<Case>>,
    ascending: bool,
    options: &(dyn Fn() -> Options + Sync),
    stop: &Stop,
    mut progress: impl FnMut(&Tally),
) -> Result<Tally> {
    let threads = options().thread_count();
    let mut tally = Tally::default();
    loop {
        let batch: Vec<Case> = cases.by_ref().take(BATCH.saturating_mul(threads)).try_collect()?;
        if batch.is_empty() {
            // Ctrl-C also ends the program that feeds a pipe, and then the stream only seems complete.
            tally.interrupted = stop.is_set();
            return Ok(tally);
        }
        let verdicts = compare_all(validator, &batch, threads, options, stop);
        for (case, verdict) in batch.iter().zip(verdicts) {
            tally.add(&case.label, verdict.map_err(|error| on_case(error, case))?);
            if ascending && tally.smallest.is_some() {
                return Ok(tally);
            }
        }
        if stop.is_set() {
            tally.interrupted = true;
            return Ok(tally);
        }
        progress(&tally);
    }
}

/// The verdicts on all cases in order; or on the first so many, if one is an error or `stop` is set.
fn compare_all(
    validator: &Validator,
    cases: &[Case],
    threads: usize,
    options: &(dyn Fn() -> Options + Sync),
    stop: &Stop,
) -> Vec<Result<Verdict>> {
    let workers = threads.min(cases.len());
    let (next, give_up) = (AtomicUsize::new(0), stop.child());
    let work = || {
        let mut verdicts = Vec::new();
        while !give_up.is_set() {
            let at = next.fetch_add(1, Ordering::Relaxed);
            let Some(case) = cases.get(at) else { break };
            let verdict = validator
                .compare(&case.source, &Options { threads: NonZeroUsize::new(threads / workers), ..options() });
            if verdict.is_err() {
                give_up.raise();
            }
            verdicts.push((at, verdict));
        }
        verdicts
    };
    let verdicts = std::thread::scope(|scope| {
        // A thread that cannot be started only leaves its share to the others.
        let others =
            (1..workers).filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, work).ok()).collect_vec();
        let mut verdicts = work();
        for other in others {
            verdicts.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        verdicts
    });
    verdicts.into_iter().sorted_by_key(|&(at, _)| at).map(|(_, verdict)| verdict).collect()
}

fn on_case(error: Error, case: &Case) -> Error {
    match error {
        Error::External(message) => Error::External(format!("{}: {message}", case.label)),
        Error::TooLarge(message) => Error::TooLarge(format!("{}: {message}", case.label)),
        Error::Internal(message) => Error::Internal(format!("{}: {message}", case.label)),
        other => other,
    }
}
