//! Runs the checker on a text, and puts its result in the library's terms.

use std::cell::Cell;
use std::io::BufRead;
use std::rc::Rc;

use super::check::header::Header;
use super::check::text::Reader;
use super::check::{self, Fault};
use super::formula;
use super::proved::{Proved, Verdict};
use super::question::{Question, header_of};
use super::source::Source;
use crate::export::{Decoder, Threshold};
use crate::game::Goal;
use crate::words::text::shortened;
use crate::{Error, Game, Objective, Problem, Result, Stop};

/// The checker's work between two looks at the clock.
const POLL_EVERY: usize = 200_000;
/// The reader may look through its options for every cell.
const MOST_READING_BYTES: usize = 1 << 16;
const NAME: &str = "the certificate";

/// Checks a certificate of the Nash objective in this game, under the game's constraints. A yes or a no must be about
/// positive welfare. For any other question, see [`Question::verify`].
pub fn verify(game: &Game, text: impl BufRead, stop: &Stop) -> Result<Verdict> {
    Question::new(Problem::new(game.clone(), Objective::Nash)).verify(text, stop)
}

impl Question {
    /// The question that the certificate itself records: its objective, utility, constraints and threshold. Whoever wrote
    /// it chose those, so look at them. One of another game yields the question of [`verify`], and will be refused.
    pub fn as_recorded(game: &Game, mut text: impl BufRead) -> Result<Self> {
        let recorded = Verifier::new(NAME, &mut text)?.recorded(game)?;
        Ok(recorded.unwrap_or_else(|| Self::new(Problem::new(game.clone(), Objective::Nash))))
    }

    /// Whether the certificate is of this question's game, but records another question about it.
    pub fn differs_from_recorded(&self, mut text: impl BufRead) -> Result<bool> {
        let verifier = Verifier::new(NAME, &mut text)?;
        Ok(verifier.is_of(self.problem.game()) && !verifier.differences(self)?.is_empty())
    }

    /// Checks that the certificate is about this question, and proves its claim. For a formula of
    /// [`export`](crate::export), checks that it is the one that its header describes and that it has lost no coalition.
    ///
    /// An error if the text is not in the format, or if the problem asks for stability, which certificates do not cover.
    pub fn verify(&self, mut text: impl BufRead, stop: &Stop) -> Result<Verdict> {
        Verifier::new(NAME, &mut text)?.verify(self, stop, &|_, _| {})
    }
}

/// A certificate or a formula whose header has been read.
pub(crate) struct Verifier<'a> {
    name: &'a str,
    body: Body<'a>,
    pub source: Source,
}

enum Body<'a> {
    Certificate(Reader<'a>, Header),
    Formula(Decoder<'a>),
}

impl<'a> Verifier<'a> {
    pub(crate) fn new(name: &'a str, text: &'a mut dyn BufRead) -> Result<Self> {
        // A formula begins with a comment, unless it is packed.
        if let [b'c' | b'*' | b'\\', b' ', ..] | [0x1f, 0x8b, ..] = text.fill_buf().map_err(|it| Error::io(name, it))? {
            let formula = Decoder::new(name, text)?;
            let source = Source::of_formula(&formula.header.fingerprint, &formula.header.reading);
            return Self { name, body: Body::Formula(formula), source }.with_short_reading();
        }
        let mut reader = Reader::new(text);
        let header = reader.header().map_err(|fault| unreadable(name, reader.line.get(), fault))?;
        let damaged = |_| unreadable(name, 2, Fault::Unreadable("expected a JSON object that names the game"));
        let source = serde_json::from_str(&header.source).map_err(damaged)?;
        Self { name, body: Body::Certificate(reader, header), source }.with_short_reading()
    }

    fn with_short_reading(self) -> Result<Self> {
        if self.source.reading.iter().map(|word| word.len() + 1).sum::<usize>() > MOST_READING_BYTES {
            return Err(unreadable(
                self.name,
                2,
                Fault::Unreadable("the options for reading are longer than 64 kilobytes"),
            ));
        }
        Ok(self)
    }

    pub(crate) fn is_of(&self, game: &Game) -> bool {
        !matches!(&self.body, Body::Certificate(_, header) if header.agents != game.agent_count())
            && self.source.names(game)
    }

    /// The file's own question; `None` if it is of another game.
    pub(crate) fn recorded(&self, game: &Game) -> Result<Option<Question>> {
        let question = self.is_of(game).then(|| match &self.body {
            Body::Certificate(_, header) => Question::of(header, game),
            Body::Formula(formula) => formula.header.question.problem(game).map(Question::new),
        });
        question.transpose().map_err(|error| Error::input(self.name, None, error.to_string()))
    }

    /// What sets the file's question apart from this one, in words. It must be of the same game.
    fn differences(&self, question: &Question) -> Result<Vec<String>> {
        let formula = match &self.body {
            Body::Certificate(_, header) => {
                let threshold = question.other_threshold(&header.claim).map(Into::into);
                return Ok(question.differences(header).into_iter().chain(threshold).collect());
            }
            Body::Formula(formula) => &formula.header.question,
        };
        let own =
            formula.problem(question.problem.game()).map_err(|it| Error::input(self.name, None, it.to_string()))?;
        let mut found = question.differences(&header_of(&own));
        if own.stability() != question.problem.stability() {
            found.push(own.stability().map_or("no demand for stability".into(), |it| format!("the stability {it}")));
        }
        if own.demands_ir() != question.problem.demands_ir() {
            found.push(if own.demands_ir() { "individual rationality" } else { "no individual rationality" }.into());
        }
        // A formula claims no answer, and its threshold is printed. So that need agree only with one that is given.
        let asked = match &question.threshold {
            Threshold::OfFile(_) => None,
            Threshold::Positive => Some(Goal::Positive),
            Threshold::AtLeast(least) => Some(Goal::AtLeast(own.threshold(least.clone()))),
        };
        found.extend(asked.is_some_and(|asked| asked != formula.goal).then(|| "another threshold".into()));
        Ok(found)
    }

    /// Why the file is no answer to the question, whatever it proves.
    pub(crate) fn mismatch(&self, question: &Question) -> Result<Option<String>> {
        if question.problem.stability().is_some() && matches!(self.body, Body::Certificate(..)) {
            return Err(Error::Invalid(
                "certificates do not cover `--stable`; `check --stable` tests the stability of a partition".into(),
            ));
        } else if !question.problem.demands_ir() && matches!(self.body, Body::Certificate(..)) {
            return Err(Error::Invalid("certificates do not cover `--without-ir`".into()));
        }
        if !self.is_of(question.problem.game()) {
            let reading = shortened(&self.source.reading.join(" "), 300);
            let read = if reading.is_empty() { "without options".into() } else { format!("with {reading}") };
            return Ok(Some(format!(
                "it is of another game, or the game has changed since or was read in another way; it was read {read}"
            )));
        }
        let differences = self.differences(question)?;
        Ok((!differences.is_empty()).then(|| format!("it answers another question: it has {}", differences.join("; "))))
    }

    /// `progress` is told now and then the line at hand and how much work is done.
    pub(crate) fn verify(self, question: &Question, stop: &Stop, progress: &dyn Fn(usize, u64)) -> Result<Verdict> {
        if let Some(reason) = self.mismatch(question)? {
            return Ok(Verdict::Fails(reason));
        }
        let (problem, game) = (question.problem.clone(), question.problem.game());
        let (unseen, done) = (Cell::new(POLL_EVERY), Cell::new(0));
        let line = if let Body::Certificate(reader, _) = &self.body { Rc::clone(&reader.line) } else { Rc::default() };
        let tick = |work: usize| {
            unseen.set(unseen.get() + work);
            if unseen.get() < POLL_EVERY {
                return Ok(());
            }
            done.set(done.get() + unseen.take() as u64);
            progress(line.get(), done.get());
            if stop.is_set() { Err(Fault::Stopped) } else { Ok(()) }
        };
        let (mut reader, header) = match self.body {
            Body::Certificate(reader, header) => (reader, header),
            Body::Formula(formula) => return formula::verify(self.name, formula, game, stop, &tick),
        };
        match check::check(game, &header, &mut reader, &tick) {
            Ok(score) => Ok(Verdict::Holds(Box::new(Proved::new(problem, &header.claim, score)))),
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
