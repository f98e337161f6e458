//! A result, for people and as JSON.
//!
//! A report evaluates its partition afresh against the game as read. Each kind of result has a file here, which adds
//! the lines and keys that are its own.

mod approximation;
mod cause;
mod check;
mod constraints;
mod decoded;
mod dynamics;
mod evaluation;
pub(crate) mod handout;
mod inspection;
mod json;
mod price_of_stability;
mod readable;
pub(crate) mod render;
mod stability;
mod usage;
mod verdict;
mod wishes;

use std::time::Duration;

use itertools::Itertools;
use serde_json::{Map, Value as Json};

use self::evaluation::Evaluation;
pub use self::handout::Handout;
pub use self::usage::{Meter, Usage};

use crate::message::{Message, Wording};
use crate::option::Setting;
use crate::report::render::Picture;
use crate::study::stability::Step;
use crate::words::number::readable;
use crate::{Carried, Game, Partition, Problem, Status, Value};

/// A result as the command prints it.
///
/// It displays as the readable report, whose wording may change, and serialises to the object of `--json`.
///
/// # Panics
/// The constructors that take a problem and a result panic if the result is of a game with another number of agents.
pub struct Report<'a> {
    problem: &'a Problem,
    evaluation: Option<Evaluation<'a>>,
    /// What `solve` proved, if the report is its.
    status: Option<Status>,
    /// Whether `solve` has found partitions that fit, if not stable ones.
    has_unstable: bool,
    shift: Option<Shift>,
    /// The first line of the summary, and the caption of a picture.
    headline: Option<String>,
    lines: Vec<(String, Message)>,
    keys: Map<String, Json>,
    /// The trace of the dynamics. It can be long, so it is spelt out only in the form that is asked for.
    moves: Option<&'a [Step]>,
    suggestions: Vec<Message>,
    /// The suggestions in words.
    advice: Vec<String>,
    wording: Wording,
    time: Option<Duration>,
    carried: Vec<Carried>,
}

/// What was added to every value, and the game before that.
struct Shift {
    amount: Value,
    stated: Game,
}

impl<'a> Report<'a> {
    /// Records how long the work took, for the key `seconds`, which is otherwise null.
    #[must_use]
    pub fn timed(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// The partition, ready to be drawn or tabulated; `None` if the result has none.
    pub fn picture(&self) -> Option<Picture<'_>> {
        let evaluation = self.evaluation.as_ref()?;
        let tie = self.tie().map(|_| "chosen under nash-support".to_owned());
        let shift = self.shift.as_ref().map(|shift| format!("values shifted by {}", readable(&shift.amount)));
        let title = [Some(evaluation.title()), tie, shift].into_iter().flatten().join(", ");
        Some(Picture::new(
            self.stated_game(),
            evaluation.partition,
            &evaluation.utilities,
            title,
            self.headline.clone(),
        ))
    }

    /// What to try for a more useful answer. These end the readable report, and are not in the JSON.
    pub fn advice(&self) -> &[String] {
        &self.advice
    }

    /// The advice, with its options typed.
    pub fn suggestions(&self) -> &[Message] {
        &self.suggestions
    }

    /// The same report, with the options in its advice and its readable form in this wording.
    #[must_use]
    pub fn worded(self, wording: Wording) -> Self {
        let advice = self.suggestions.iter().map(|suggestion| suggestion.worded(wording)).collect();
        Self { advice, wording, ..self }
    }

    /// The coalitions, utilities and welfare of any partition, individually rational or not.
    /// Without a partition, their JSON keys are null.
    fn new(problem: &'a Problem, partition: Option<&'a Partition>) -> Self {
        Self {
            problem,
            evaluation: partition.map(|partition| Evaluation::new(problem, partition)),
            status: None,
            has_unstable: false,
            shift: None,
            headline: None,
            lines: Vec::new(),
            keys: Map::new(),
            moves: None,
            suggestions: Vec::new(),
            advice: Vec::new(),
            wording: Setting::flag,
            time: None,
            carried: Vec::new(),
        }
    }

    /// Sets the line labelled "Result", which opens the summary.
    fn headline(mut self, text: impl Into<String>) -> Self {
        self.headline = Some(text.into());
        self
    }

    /// Adds a line to the readable summary. An empty label continues the line above. Names are made safe later.
    fn line(mut self, label: &str, text: impl Into<Message>) -> Self {
        self.lines.push((label.to_owned(), text.into()));
        self
    }

    /// Adds a key to the JSON object, or replaces one.
    fn key(mut self, name: &str, value: impl Into<Json>) -> Self {
        self.keys.insert(name.to_owned(), value.into());
        self
    }

    fn advise(mut self, text: impl Into<Message>) -> Self {
        let suggestion = text.into();
        self.advice.push(suggestion.worded(self.wording));
        self.suggestions.push(suggestion);
        self
    }

    /// The partition, if `solve` chose it among allowed partitions that are all worth 0.
    fn tie(&self) -> Option<&Evaluation<'a>> {
        let is_ruined = |found: &&Evaluation| found.score.as_ref().is_some_and(|score| self.problem.is_ruined(score));
        self.evaluation().filter(is_ruined).filter(|_| self.status == Some(Status::Optimal))
    }

    fn evaluation(&self) -> Option<&Evaluation<'a>> {
        self.evaluation.as_ref()
    }
}
