//! A result that is spelt out on demand: drawing a small game takes longer than solving it.

use std::path::PathBuf;
use std::sync::Mutex;

use hedonash::{Carried, Error, Picture, Result, Stop};
use pyo3::prelude::*;

use crate::exception;
use crate::keywords::choose;
use crate::wording::keyword;
use crate::worker::Ended;

type Draw = fn(&Picture, &mut dyn std::io::Write) -> std::io::Result<()>;

/// The title, the cells, and whether they are the agents' names.
pub type GivenCarried = (String, Vec<String>, bool);

#[derive(Clone)]
pub enum Form {
    Json,
    Text,
    /// With whether it shows objections.
    Picture(Draw, bool),
    /// It is written to this file, and its text is empty.
    Handout(PathBuf, Vec<Carried>),
}

const SVG: Draw = |picture, out| picture.write_svg(out);
const DOT: Draw = |picture, out| picture.write_dot(out);
const CSV: Draw = |picture, out| picture.write_csv(out);

const FORMS: &[(&str, Form)] = &[
    ("json", Form::Json),
    ("text", Form::Text),
    ("svg", Form::Picture(SVG, false)),
    ("dot", Form::Picture(DOT, false)),
    ("csv", Form::Picture(CSV, false)),
    ("svg with objections", Form::Picture(SVG, true)),
    ("dot with objections", Form::Picture(DOT, true)),
    ("csv with objections", Form::Picture(CSV, true)),
];

impl Form {
    /// The report in this form; `None` for the picture of no partition.
    pub fn of(self, report: hedonash::Report) -> Result<Option<String>> {
        match self {
            Self::Json => written(serde_json::to_string(&report.with_cause(str::to_owned, &Stop::new())?)).map(Some),
            Self::Text => Ok(Some(report.worded(keyword).with_cause(str::to_owned, &Stop::new())?.to_string())),
            Self::Handout(path, carried) => report
                .carrying(&carried)
                .handout()
                .map(|handout| handout.save(path).map(|()| String::new()))
                .transpose(),
            Self::Picture(draw, show) => {
                let picture = report.picture().map(|picture| picture.show_objections(show));
                picture.map(|picture| text_of(|out| draw(&picture, out))).transpose()
            }
        }
    }
}

/// Writing to memory fails only by a fault of ours.
pub fn written<T>(result: std::result::Result<T, impl ToString>) -> Result<T> {
    result.map_err(|error| Error::Internal(error.to_string()))
}

pub fn text_of(write: impl FnOnce(&mut dyn std::io::Write) -> std::io::Result<()>) -> Result<String> {
    let mut bytes = Vec::new();
    written(write(&mut bytes))?;
    written(String::from_utf8(bytes))
}

#[pyclass(frozen, module = "hedonash._native")]
pub struct Report {
    spell: Box<dyn Fn(Form) -> Result<Option<String>> + Send + Sync>,
    interruption: Mutex<Option<PyErr>>,
}

impl Report {
    pub fn new<T: Send + Sync + 'static>(
        ended: Ended<T>,
        spell: impl Fn(&T, Form) -> Result<Option<String>> + Send + Sync + 'static,
    ) -> Self {
        let Ended { result, interruption } = ended;
        Self { spell: Box::new(move |form| spell(&result, form)), interruption: Mutex::new(interruption) }
    }

    /// A result that has no picture, from its JSON and any readable form.
    pub fn plain(ended: Ended<(String, Option<String>)>) -> Self {
        Self::new(ended, |(json, text), form| {
            Ok(match form {
                Form::Json => Some(json.clone()),
                Form::Text => text.clone(),
                Form::Picture(..) | Form::Handout(..) => None,
            })
        })
    }
}

#[pymethods]
impl Report {
    fn spell(&self, py: Python, form: &str) -> PyResult<Option<String>> {
        let form = choose("form", form, FORMS)?;
        py.detach(|| (self.spell)(form)).map_err(exception)
    }

    /// Whether there was a partition to write.
    fn hand_out(&self, py: Python, path: PathBuf, carried: Vec<GivenCarried>) -> PyResult<bool> {
        let carried = carried.into_iter().map(|(title, cells, is_name)| Carried { title, cells, is_name }).collect();
        Ok(py.detach(|| (self.spell)(Form::Handout(path, carried))).map_err(exception)?.is_some())
    }

    /// The exception that stopped the work, of which this is the result so far.
    /// Kept here, its traceback would lead back to this report, in a cycle that Python cannot see.
    fn take_interruption(&self) -> Option<PyErr> {
        self.interruption.lock().ok()?.take()
    }
}
