//! How a file is read, for people and as JSON.

use std::fmt;

use itertools::Itertools;
use serde_json::{Value as Json, json};
use unicode_width::UnicodeWidthStr;

use crate::message::Wording;
use crate::option::Setting;
use crate::words::text::{printable, shortened};
use crate::{Column, Error, Inspection, Plan};

impl Inspection {
    /// The object of `inspect --json`, with options in this wording.
    pub fn to_json(&self, wording: Wording) -> Json {
        let column = |(column, number): (&Column, usize)| {
            json!({
                "number": number,
                "title": column.title,
                "sample": column.sample,
                "role": column.role.to_string(),
                "evidence": column.evidence.worded(wording),
                "option": column.option.as_ref().map(wording),
            })
        };
        let (plan, loaded) = (self.plan.clone().unwrap_or_default(), self.outcome.as_ref().ok());
        let loaded = loaded.map(|loaded| loaded.clone().worded(wording));
        let refusal = self.outcome.as_ref().err().map(|error| match error {
            Error::Input { file, line, finding, .. } => {
                Error::input(file, *line, finding.clone()).worded(wording).to_string()
            }
            other => other.to_string(),
        });
        json!({
            "captions": plan.captions,
            "header": plan.header,
            "columns": Json::from_iter(plan.columns.iter().zip(1..).map(column)),
            "description": loaded.as_ref().map(|loaded| &loaded.description),
            "warnings": loaded.as_ref().map_or(&[][..], |loaded| &loaded.warnings),
            "refusal": refusal,
        })
    }
}

/// The table that `inspect` prints. The columns of one grid question share a row.
impl fmt::Display for Plan {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.captions.iter().try_for_each(|text| writeln!(out, "Caption  {}", shortened(text, 100)))?;
        match self.header[..] {
            [] => writeln!(out, "Header   none\n")?,
            [line] => writeln!(out, "Header   line {line}\n")?,
            [first, .., last] => writeln!(out, "Header   lines {first} to {last}\n")?,
        }
        let question = |column: &Column| column.grades.as_ref().map(|(question, _)| (question.clone(), column.role));
        let numbered = self.columns.iter().zip(1..).collect_vec();
        let mut rows = vec![["Column", "Title", "Sample", "Role", "Why"].map(String::from)];
        for run in numbered.chunk_by(|a, b| question(a.0).is_some() && question(a.0) == question(b.0)) {
            let ((column, first), (_, last)) = (run[0], run[run.len() - 1]);
            let numbers = if run.len() > 1 { format!("{first}-{last}") } else { first.to_string() };
            let option = column.option.as_ref().map(Setting::flag).filter(|flag| !flag.ends_with("=ROLE"));
            let why = column.evidence.with_flags() + &option.map(|flag| format!("; see {flag}")).unwrap_or_default();
            let (title, sample) = (shortened(&column.title, 32), shortened(&column.sample.join(" | "), 28));
            rows.push([numbers, title, sample, column.role.to_string(), printable(&why).into()]);
        }
        let widths = [0, 1, 2, 3, 4].map(|at| rows.iter().map(|row| row[at].width()).max().unwrap_or(0));
        rows.iter().try_for_each(|row| {
            let cells =
                row.iter().zip(widths).map(|(cell, width)| format!("{cell}{}", " ".repeat(width - cell.width())));
            writeln!(out, "{}", cells.format("  ").to_string().trim_end())
        })
    }
}
