//! The `check` command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;

use super::exit;
use super::outputs::{OutputArgs, is_standard};
use super::problem::ProblemArgs;
use crate::{Error, Report, Result, read_partition};

const AFTER_HELP: &str = "\
Examples:
  hedonash check game.json teams.csv
  hedonash solve game.json --json | hedonash check game.json - -s 4
  echo '[[\"ann\", \"bo\"], [\"cy\", \"di\"]]' | hedonash check game.json - --json

IR is individual rationality. NS, IS, CNS and CIS are Nash, individual, contractual Nash and contractual
individual stability. Only moves that respect the constraints count.

Exit code: 0 the partition is within the constraints and individually rational; 1 it is not; 2 bad usage or input.";

/// Judge any partition: utilities, welfare, constraints and stability
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,

    /// A JSON result, a list of lists of names, or a table of agent and group; `-` for standard input
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    partition: PathBuf,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = [args.problem.game.path.as_path(), &args.partition];
    refuse_two_streams(&inputs)?;
    args.output.check(&inputs)?;
    let problem = args.problem.load()?;
    let partition = read_partition(&args.partition, problem.game())?;
    args.output.emit(args.problem.game.as_stated(Report::check(&problem, &partition)?)?, &inputs)?;
    Ok(exit::found(problem.score(&partition).is_some()))
}

pub(super) fn refuse_two_streams(inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Error::Invalid(
            "the game and the partition cannot both come from standard input; name a file for one".into(),
        ));
    }
    Ok(())
}
