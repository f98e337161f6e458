//! The ways in which a check ends early.

use std::io;

/// Why a certificate was not accepted.
#[derive(Debug)]
pub(crate) enum Fault {
    /// It is not in the format, or is beyond the format's limits.
    Unreadable(&'static str),
    /// It does not prove its claim.
    Unproved(&'static str),
    Io(io::Error),
    Stopped,
}

pub(crate) type Checked<T> = Result<T, Fault>;

/// Is told of work done, in rough nanoseconds, and may end it.
pub(crate) type Tick<'a> = &'a dyn Fn(usize) -> Checked<()>;

/// A test of the argument.
pub(super) fn require(holds: bool, otherwise: &'static str) -> Checked<()> {
    if holds { Ok(()) } else { Err(Fault::Unproved(otherwise)) }
}

/// A test of the format.
pub(super) fn demand(holds: bool, otherwise: &'static str) -> Checked<()> {
    if holds { Ok(()) } else { Err(Fault::Unreadable(otherwise)) }
}
