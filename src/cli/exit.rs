//! Exit codes.

use std::process::ExitCode;

use crate::Answer;

/// Bad usage or input, or any other error.
pub(super) fn error() -> ExitCode {
    ExitCode::from(2)
}

/// A command that goes through many things could not settle them all.
pub(super) fn incomplete() -> ExitCode {
    ExitCode::from(3)
}

/// Work that Ctrl-C left unfinished, numbered as a shell would.
pub(super) fn interrupted() -> ExitCode {
    ExitCode::from(130)
}

/// 0 if the command found what it looked for (a partition, validity, agreement), else 1.
pub(super) fn found(found: bool) -> ExitCode {
    ExitCode::from(u8::from(!found))
}

/// Yes, no or unknown, by the convention of SAT solvers.
pub(super) fn verdict(is_yes: Option<bool>) -> ExitCode {
    ExitCode::from(is_yes.map_or(0, |is_yes| if is_yes { 10 } else { 20 }))
}

pub(super) fn answer(answer: &Answer) -> ExitCode {
    verdict((*answer != Answer::Unknown).then_some(*answer != Answer::No))
}
