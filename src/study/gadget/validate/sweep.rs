//! Runs the comparison over many sources, several at a time, and counts what it finds.

use itertools::Itertools;

use super::Validator;
use super::cases::{Case, Cases};
use super::compare::{Counterexample, Verdict};
use crate::study::sweep::in_order;
use crate::{Error, Options, Result};

/// How many sources are read ahead for each thread.
const BATCH: usize = 32;
/// How many sources of one kind are remembered by name.
const MENTIONS: usize = 5;

/// The sources that met one fate.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mentions {
    /// Their number.
    pub count: usize,
    /// The label and the reason of the first few.
    pub first: Vec<(String, String)>,
}

/// The sources of a validation, counted by their fate.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// The sources whose game has the same answer.
    pub agreed: usize,
    /// The questions that both sides answered with yes. A market without a threshold poses two questions.
    pub yes: usize,
    /// Those that both answered with no.
    pub no: usize,
    /// The counterexamples.
    pub differed: Mentions,
    /// The sources outside the premise, which were not compared.
    pub outside: Mentions,
    /// The sources that were too hard for the time or too large.
    pub undecided: Mentions,
    /// Whether the sweep was stopped with sources left.
    pub interrupted: bool,
    /// The smallest counterexample, with its label.
    pub(super) smallest: Option<(String, Counterexample)>,
}

/// What a validation shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conclusion {
    /// Every source within the premise was compared, there was at least one, and all agree.
    Agree,
    /// The reduction is wrong.
    Counterexample,
    /// A source stayed undecided, or none was compared.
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
    /// The number of sources.
    pub fn sources(&self) -> usize {
        self.agreed + self.differed.count + self.outside.count + self.undecided.count
    }

    /// What the counts show.
    pub fn conclusion(&self) -> Conclusion {
        if self.differed.count > 0 {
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
    pub fn difference(&self) -> &'static str {
        match (&self.solution, &self.partition) {
            (Some(_), Some(_)) => "both say yes, but the game's partition maps back to no solution",
            (Some(_), None) => "the source says yes and the game no",
            (None, _) => "the source says no and the game yes",
        }
    }
}

/// Compares every case, unless stopped. If the cases rise in size, the first counterexample is the smallest and ends it.
pub(super) fn sweep(
    validator: &Validator,
    cases: Cases,
    options: &Options,
    progress: &mut dyn FnMut(&Tally),
) -> Result<Tally> {
    let (Cases { list: mut cases, ascending }, threads, stop) = (cases, options.thread_count(), &options.stop);
    let mut tally = Tally::default();
    loop {
        let batch: Vec<Case> = cases.by_ref().take(BATCH.saturating_mul(threads)).try_collect()?;
        if batch.is_empty() {
            // Ctrl-C also ends the program that feeds a pipe, and then the stream only seems complete.
            tally.interrupted = stop.is_set();
            return Ok(tally);
        }
        let verdicts = in_order(&batch, options, |case, options| {
            validator.compare_with(&case.source, case.gadget.as_ref(), options)
        });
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

fn on_case(error: Error, case: &Case) -> Error {
    match error {
        Error::External(message) => Error::External(format!("{}: {message}", case.label)),
        Error::TooLarge(message) => Error::TooLarge(format!("{}: {message}", case.label)),
        Error::Internal(message) => Error::Internal(format!("{}: {message}", case.label)),
        other => other,
    }
}
