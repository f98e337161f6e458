//! The one error type of the library.

use std::fmt;

use crate::message::{Message, Wording};
use crate::option::Doubt;

/// Why a request could not be carried out. A negative answer is never an error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file that cannot be understood. The message says how to mend it.
    #[error("{file}{}: {message}", LineSuffix(*line))]
    #[non_exhaustive]
    Input {
        /// The file, as the user named it.
        file: String,
        /// The line at fault, counted from one, where there is one.
        line: Option<usize>,
        /// What is wrong, with options worded as flags.
        message: String,
        /// The same, with its options typed.
        finding: Message,
        /// The questions whose answers would let the file be read, if that is all it takes.
        doubts: Vec<Doubt>,
    },
    /// A file that cannot be read or written.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io {
        /// The file, as the user named it.
        file: String,
        /// The operating system's complaint.
        source: std::io::Error,
    },
    /// A game, partition or option that makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// Work that is refused beforehand because of its size.
    #[error("{0}")]
    TooLarge(String),
    /// An outside program that is missing, crashed or gave a false answer.
    #[error("{0}")]
    External(String),
    /// A self-check failed. No answer is given rather than a doubtful one.
    #[error("internal error: {0}; please report this with the input")]
    Internal(String),
}

impl Error {
    /// The same error, with the options that a refusal of a file names in this wording.
    #[must_use]
    pub fn worded(mut self, wording: Wording) -> Self {
        if let Self::Input { message, finding, .. } = &mut self {
            *message = finding.worded(wording);
        }
        self
    }

    pub(crate) fn input(file: &str, line: impl Into<Option<usize>>, finding: impl Into<Message>) -> Self {
        Self::asking(file, line.into(), finding.into(), Vec::new())
    }

    pub(crate) fn asking(file: &str, line: Option<usize>, finding: Message, doubts: Vec<Doubt>) -> Self {
        Self::Input { file: file.to_owned(), line, message: finding.with_flags(), finding, doubts }
    }

    pub(crate) fn io(file: impl fmt::Display, source: std::io::Error) -> Self {
        Self::Io { file: file.to_string(), source }
    }
}

struct LineSuffix(Option<usize>);

impl fmt::Display for LineSuffix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// A result whose error is this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;
