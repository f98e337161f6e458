//! Standard output for results, standard error for notes.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use itertools::Itertools;
use log::{Level, LevelFilter};

use super::{interrupt, progress};
use crate::output::{STANDARD_OUTPUT, write_whole};
use crate::report::render::json;
use crate::words::text::printable;
use crate::{Error, Result};

/// Prints a result. A closed pipe is no error here, so the command keeps its exit code.
///
/// A command that should end once no one reads any more uses [`stream`].
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    stream(write).or_else(|error| if is_closed_pipe(&error) { Ok(()) } else { Err(error) })
}

/// Prints part of a long result. Passed up to `main`, the error for a closed pipe ends the program quietly.
pub(super) fn stream(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    progress::suspend(|| write_whole(Path::new("-"), &[], write))
}

/// Prints a JSON value on one line, as [`print`] does.
pub(super) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(|out| json::write_line(out, value))
}

/// Writes a message to standard error, with its control characters made visible.
pub(super) fn note(message: impl Display) {
    let text = printable_lines(&message.to_string()) + "\n";
    // There is nowhere left to complain about a broken standard error.
    let _ = progress::suspend(|| io::stderr().write_all(text.as_bytes()));
}

/// As [`print`], for a file format that holds names as they are: a terminal gets their control characters spelt out.
pub(super) fn print_file(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if !io::stdout().is_terminal() {
        return print(write);
    }
    print(|out| {
        let mut bytes = Vec::new();
        write(&mut bytes)?;
        out.write_all(printable_lines(&String::from_utf8_lossy(&bytes)).as_bytes())
    })
}

fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).join("\n")
}

/// Sends the library's warnings, and with `-v` its steps, through [`note`]. `RUST_LOG` overrides the levels.
pub(super) fn start_log(verbosity: u8) {
    let level = [LevelFilter::Warn, LevelFilter::Info, LevelFilter::Debug].get(usize::from(verbosity));
    env_logger::Builder::new()
        .filter_module(env!("CARGO_CRATE_NAME"), level.copied().unwrap_or(LevelFilter::Trace))
        .parse_default_env()
        .format(|_, record| {
            match record.level() {
                Level::Error | Level::Warn => note(format_args!("warning: {}", record.args())),
                _ => note(format_args!("[{:.3} s] {}", interrupt::elapsed().as_secs_f64(), record.args())),
            }
            Ok(())
        })
        .init();
}

/// Only standard output may be left unread. Any other pipe stands for a file, which would be cut short.
pub(super) fn is_closed_pipe(error: &Error) -> bool {
    matches!(error, Error::Io { file, source } if file == STANDARD_OUTPUT && source.kind() == io::ErrorKind::BrokenPipe)
}
