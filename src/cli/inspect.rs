//! The `inspect` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;

use super::console;
use super::input::ReadArgs;
use crate::words::text::printable;
use crate::{Result, Setting, inspect};

const AFTER_HELP: &str = "\
Examples:
  hedonash inspect answers.xlsx
  hedonash inspect answers.xlsx --column 5=objection --rooms projects.csv

Exit code: 0 the plan is printed, even that of a table which is refused; 2 bad usage, or reading gets to no plan.";

const HOW_TO_CHANGE: &str = "\
Change   --column NUMBER=ROLE, with a role such as name, wish, rank, objection, together, apart, weight, room or ignore";

/// Show how a file is read: each column, what it is taken for, and why
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// A survey, roster or any other input; `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,

    /// Print the plan as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    read: ReadArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let found = inspect(&args.file, &args.read.options())?;
    if found.plan.is_none() && found.outcome.is_err() {
        return found.outcome.map(|_| ExitCode::SUCCESS);
    }
    if args.json {
        return console::print_json(&found.to_json(Setting::flag)).map(|()| ExitCode::SUCCESS);
    }
    console::print(|out| {
        found.plan.iter().try_for_each(|plan| writeln!(out, "{plan}"))?;
        match &found.outcome {
            Ok(loaded) => {
                writeln!(out, "Read as  {}", printable(&loaded.description))?;
                loaded.warnings.iter().try_for_each(|warning| writeln!(out, "Warning  {}", printable(warning)))?;
            }
            Err(error) => writeln!(out, "Refused  {}", printable(&error.to_string()))?,
        }
        let has_roles = found.plan.iter().flat_map(|plan| &plan.columns).any(|column| column.option.is_some());
        if has_roles { writeln!(out, "{HOW_TO_CHANGE}") } else { Ok(()) }
    })?;
    Ok(ExitCode::SUCCESS)
}
