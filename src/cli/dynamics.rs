//! The `dynamics` command.

use std::process::ExitCode;

use crate::{Error, Result};

#[derive(Debug, clap::Args)]
pub(super) struct Args {}

pub(super) fn run(_args: Args) -> Result<ExitCode> {
    Err(Error::Invalid("`dynamics` is not available".into()))
}
