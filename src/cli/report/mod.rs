//! A result, for people and as JSON.
//!
//! A report evaluates its partition afresh against the game as read. A command adds what is its own:
//!
//! ```text
//! let report = Report::new(&problem, Some(&partition))
//!     .key("guarantee", 5)
//!     .line("Guarantee", "within a factor of 5")
//!     .with_stability();
//! args.output.emit(&report, &[game_path])?;   // or report.print(json)
//! ```

mod evaluation;
mod json;
mod readable;
mod stability;
mod verdict;

use serde_json::{Map, Value as Json};

pub(super) use evaluation::Evaluation;

use super::console;
use crate::render::Scene;
use crate::{Partition, Problem, Result};

pub(super) struct Report<'a> {
    problem: &'a Problem,
    evaluation: Option<Evaluation<'a>>,
    /// The first line of the summary, and the caption of a picture.
    headline: Option<String>,
    lines: Vec<(String, String)>,
    keys: Map<String, Json>,
    advice: Vec<String>,
}

impl<'a> Report<'a> {
    /// The coalitions, utilities and welfare of any partition, individually rational or not.
    /// Without a partition, their JSON keys are null.
    pub(super) fn new(problem: &'a Problem, partition: Option<&'a Partition>) -> Self {
        let evaluation = partition.map(|partition| Evaluation::new(problem, partition));
        Self { problem, evaluation, headline: None, lines: Vec::new(), keys: Map::new(), advice: Vec::new() }
    }

    /// Sets the line labelled "Result", which opens the summary.
    pub(super) fn headline(mut self, text: impl Into<String>) -> Self {
        self.headline = Some(text.into());
        self
    }

    /// Adds a line to the readable summary. An empty label continues the line above. Names are made safe later.
    pub(super) fn line(mut self, label: &str, text: impl Into<String>) -> Self {
        self.lines.push((label.to_owned(), text.into()));
        self
    }

    /// Adds a key to the JSON object, or replaces one.
    pub(super) fn key(mut self, name: &str, value: impl Into<Json>) -> Self {
        self.keys.insert(name.to_owned(), value.into());
        self
    }

    /// Adds a suggestion: the last lines of the readable report, or a note beside JSON.
    pub(super) fn advise(mut self, text: impl Into<String>) -> Self {
        self.advice.push(text.into());
        self
    }

    pub(super) fn evaluation(&self) -> Option<&Evaluation<'a>> {
        self.evaluation.as_ref()
    }

    /// What a picture of the partition shows.
    pub(super) fn scene(&self) -> Option<Scene<'_>> {
        let evaluation = self.evaluation.as_ref()?;
        Some(Scene {
            game: self.problem.game(),
            partition: evaluation.partition,
            utilities: &evaluation.utilities,
            title: format!("{} {}", evaluation.welfare_name(), evaluation.welfare_figure()),
            caption: self.headline.clone(),
        })
    }

    /// Prints the report on standard output.
    pub(super) fn print(&self, json: bool) -> Result<()> {
        if !json {
            return console::print(|out| self.write_readable(out));
        }
        console::print_json(&self.to_json())?;
        for text in &self.advice {
            console::note(format_args!("hint: try {text}"));
        }
        Ok(())
    }

    /// Gives the summary on standard error, for when standard output is taken.
    pub(super) fn note_summary(&self) {
        self.summary_lines().for_each(console::note);
    }
}
