//! Runs the checker on a text, and puts its result in the library's terms.

use std::cell::Cell;
use std::io::BufRead;
use std::rc::Rc;

use super::check::text::{Header, Reader};
use super::check::{self, Fault};
use super::proved::Proved;
use super::source::Source;
use crate::{Error, Game, Result, Stop};

/// The checker's work between two looks at the clock.
const POLL_EVERY: usize = 200_000;

/// The result of [`verify`].
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The certificate proves this.
    Holds(Box<Proved>),
    /// It does not prove its claim, for this reason. The claim may still be true.
    Fails(String),
    /// The check was stopped before its end.
    Stopped,
}

/// Checks a certificate of this game. It states the objective and the constraints itself, and the verdict repeats them.
///
/// An error if the text is not in the format.
pub fn verify(game: &Game, mut text: impl BufRead, stop: &Stop) -> Result<Verdict> {
    Verifier::new("the certificate", &mut text)?.verify(game, stop, &|_, _| {})
}

/// A certificate whose header has been read.
pub(crate) struct Verifier<'a> {
    name: &'a str,
    reader: Reader<'a>,
    header: Header,
    pub source: Source,
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(name: &'a str, text: &'a mut dyn BufRead) -> Result<Self> {
        let mut reader = Reader::new(text);
        let header = reader.header().map_err(|fault| unreadable(name, reader.line.get(), fault))?;
        let damaged = |_| unreadable(name, 2, Fault::Unreadable("expected a JSON object that names the game"));
        Ok(Self { name, reader, source: serde_json::from_str(&header.source).map_err(damaged)?, header })
    }

    /// `progress` is told now and then the line at hand and how much work is done.
    pub(crate) fn verify(mut self, game: &Game, stop: &Stop, progress: &dyn Fn(usize, u64)) -> Result<Verdict> {
        let problem = self.source.problem(&self.header, game);
        let problem = match problem.map_err(|error| Error::input(self.name, None, error.to_string()))? {
            Ok(problem) => problem,
            Err(reason) => return Ok(Verdict::Fails(reason.into())),
        };
        let (unseen, done) = (Cell::new(POLL_EVERY), Cell::new(0));
        let line = Rc::clone(&self.reader.line);
        let tick = |work: usize| {
            unseen.set(unseen.get() + work);
            if unseen.get() < POLL_EVERY {
                return Ok(());
            }
            done.set(done.get() + unseen.take() as u64);
            progress(line.get(), done.get());
            if stop.is_set() { Err(Fault::Stopped) } else { Ok(()) }
        };
        match check::check(game, &self.header, &mut self.reader, &tick) {
            Ok(score) => Ok(Verdict::Holds(Box::new(Proved::new(problem, &self.header.claim, score)))),
            Err(Fault::Unproved(reason)) => Ok(Verdict::Fails(format!("line {}: {reason}", line.get()))),
            Err(Fault::Stopped) => Ok(Verdict::Stopped),
            Err(fault) => Err(unreadable(self.name, line.get(), fault)),
        }
    }
}

fn unreadable(name: &str, line: usize, fault: Fault) -> Error {
    match fault {
        Fault::Unreadable(why) | Fault::Unproved(why) => {
            Error::input(name, line.max(1), format!("{why}; write the certificate anew with `--certificate`"))
        }
        Fault::Io(error) => Error::io(name, error),
        Fault::Stopped => Error::Internal("reading a certificate was stopped".into()),
    }
}
