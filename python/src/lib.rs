//! `hedonash._native`: the library's functions, for the Python code in `hedonash/` to call.
//!
//! Agents cross the border as positions, exact numbers as strings, and results as the command's JSON. The user's own
//! objects are left to Python. `hedonash/_native.pyi` has the signatures.

mod commands;
mod gadget;
mod game;
mod generate;
mod hunt;
mod keywords;
mod read;
mod report;
mod wording;
mod worker;

use hedonash::Error;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

/// The exception that stands for an error of the library.
fn exception(error: Error) -> PyErr {
    let error = error.worded(wording::keyword);
    let message = error.to_string();
    match error {
        Error::Io { file, source, .. } => os_error(file, &source),
        Error::External(_) | Error::Internal(_) => PyRuntimeError::new_err(message),
        _ => PyValueError::new_err(message),
    }
}

/// Given the error's number, Python picks the subclass, such as `FileNotFoundError`.
fn os_error(file: String, error: &std::io::Error) -> PyErr {
    match error.raw_os_error() {
        Some(number) => {
            PyOSError::new_err((number, error.to_string().replace(&format!(" (os error {number})"), ""), file))
        }
        None => PyOSError::new_err(format!("{file}: {error}")),
    }
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::commands::{approx, check, decide, decode, dynamics, export, partitions, solve, verify};
    #[pymodule_export]
    use super::gadget::{build_gadget, friendships, map_gadget, read_market, solve_gadget, validate, validate_cases};
    #[pymodule_export]
    use super::game::Game;
    #[pymodule_export]
    use super::generate::generate;
    #[pymodule_export]
    use super::hunt::hunt;
    #[pymodule_export]
    use super::read::{Loaded, inspect, read, read_partition};
    #[pymodule_export]
    use super::report::Report;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
