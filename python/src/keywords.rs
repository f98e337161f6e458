//! Reads keyword arguments, with errors that name the keyword.

use std::num::NonZeroUsize;
use std::str::FromStr;
use std::time::Duration;

use hedonash::{Class, Error};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::exception;

pub const CLASSES: &[(&str, Class)] = &[("aeg", Class::Aeg), ("afg", Class::Afg)];

/// The keyword arguments of one call. `None` is the same as leaving one out.
pub struct Keywords<'py> {
    given: Bound<'py, PyDict>,
    asked: Vec<&'static str>,
}

impl<'py> FromPyObject<'_, 'py> for Keywords<'py> {
    type Error = PyErr;

    fn extract(given: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(Self { given: given.cast::<PyDict>()?.to_owned(), asked: Vec::new() })
    }
}

impl<'py> Keywords<'py> {
    /// The argument, which must be what `wanted` says.
    pub fn get<T: FromPyObjectOwned<'py>>(&mut self, name: &'static str, wanted: &str) -> PyResult<Option<T>> {
        self.asked.push(name);
        let Some(given) = self.given.get_item(name)?.filter(|given| !given.is_none()) else { return Ok(None) };
        given.extract().map(Some).map_err(|error: T::Error| {
            let (py, error, message) = (given.py(), error.into(), format!("`{name}` must be {wanted}, not {given:?}"));
            if error.is_instance_of::<PyValueError>(py) || error.is_instance_of::<PyOverflowError>(py) {
                PyValueError::new_err(message)
            } else {
                PyTypeError::new_err(message)
            }
        })
    }

    /// A switch that is off unless it is given.
    pub fn flag(&mut self, name: &'static str) -> PyResult<bool> {
        Ok(self.switch(name)?.unwrap_or(false))
    }

    pub fn switch(&mut self, name: &'static str) -> PyResult<Option<bool>> {
        self.get(name, "True or False")
    }

    pub fn whole<T: FromPyObjectOwned<'py>>(&mut self, name: &'static str) -> PyResult<Option<T>> {
        self.get(name, "a whole number that is not negative")
    }

    pub fn at_least_one(&mut self, name: &'static str) -> PyResult<Option<usize>> {
        Ok(self.get(name, "a whole number of at least 1")?.map(NonZeroUsize::get))
    }

    pub fn text(&mut self, name: &'static str) -> PyResult<Option<String>> {
        self.get(name, "a string")
    }

    pub fn list<T: FromPyObjectOwned<'py>>(&mut self, name: &'static str, wanted: &str) -> PyResult<Vec<T>> {
        Ok(self.get(name, wanted)?.unwrap_or_default())
    }

    pub fn parsed<T: FromStr<Err = Error>>(&mut self, name: &'static str) -> PyResult<Option<T>> {
        self.text(name)?.as_deref().map(parse).transpose()
    }

    pub fn choice<T: Copy>(&mut self, name: &'static str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        self.text(name)?.map(|given| choose(name, &given, choices)).transpose()
    }

    pub fn time_limit(&mut self) -> PyResult<Option<Duration>> {
        match self.get::<f64>("time_limit", "a number of seconds")? {
            Some(seconds) if seconds >= 0.0 => Ok(Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))),
            Some(seconds) => Err(PyValueError::new_err(format!("`time_limit` must be at least 0, not {seconds}"))),
            None => Ok(None),
        }
    }

    /// Refuses a keyword that nothing has asked for.
    pub fn finish(self) -> PyResult<()> {
        for (name, given) in self.given.iter() {
            let name: String = name.extract()?;
            if !self.asked.contains(&name.as_str()) && !given.is_none() {
                let known = self.asked.join(", ");
                return Err(PyTypeError::new_err(format!("unexpected keyword `{name}`; this call takes {known}")));
            }
        }
        Ok(())
    }
}

pub fn parse<T: FromStr<Err = Error>>(text: &str) -> PyResult<T> {
    text.parse().map_err(exception)
}

/// The choice that is called `given`, in any letter case.
pub fn choose<T: Clone>(name: &str, given: &str, choices: &[(&str, T)]) -> PyResult<T> {
    let found = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(given));
    found.map(|(_, choice)| choice.clone()).ok_or_else(|| {
        let words: Vec<String> = choices.iter().map(|(word, _)| format!("{word:?}")).collect();
        PyValueError::new_err(format!("`{name}` must be one of {}, not {given:?}", words.join(", ")))
    })
}
