//! A file of cases: on each line a source of any problem, its answer, and the game that a reduction made of it.

use std::path::Path;

use serde::Deserialize;
use serde_json::Value as Json;
use serde_json::value::RawValue;

use super::Cases;
use super::command::gadget_in;
use crate::read::text_of_file;
use crate::{Error, Result};

#[derive(Deserialize)]
struct Line<'a> {
    source: Json,
    answer: bool,
    #[serde(borrow)]
    game: &'a RawValue,
}

impl Cases<'_> {
    /// The cases in a file of JSON lines, each `{"source": anything, "answer": true or false, "game": a game file}`.
    /// `-` is standard input. See [`Cases::given`].
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (name, text) = text_of_file(path.as_ref())?;
        let lines: Vec<_> =
            text.lines().map(str::to_owned).zip(1..).filter(|(line, _)| !line.trim().is_empty()).collect();
        Ok(Self::given(lines.into_iter().map(move |(line, number)| {
            let form = r#"write each case on one line, as {"source": anything, "answer": true or false, "game": {…}}"#;
            let fault = |error: serde_json::Error| Error::input(&name, number, format!("{}; {form}", cause(&error)));
            let Line { source, answer, game } = serde_json::from_str(&line).map_err(fault)?;
            let gadget = gadget_in("its game", game.get().into());
            let gadget = gadget.map_err(|error| Error::input(&name, number, error.to_string()))?;
            Ok((format!("{name}:{number}"), source, answer, gadget))
        })))
    }
}

/// The parser sees one line at a time, so the line that it names is always the first.
fn cause(error: &serde_json::Error) -> String {
    error.to_string().replace(" at line 1 column", " at column")
}
