//! The `check` command.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::ValueHint;
use itertools::Itertools;

use super::outputs::{OutputArgs, is_standard};
use super::problem::ProblemArgs;
use super::search::seconds;
use super::{exit, interrupt};
use crate::study::stability::{Concept, Judgement, judge};
use crate::{Error, Options, Report, Result, read_partition};

const AFTER_HELP: &str = "\
Examples:
  hedonash check game.json teams.csv
  hedonash check game.json teams.csv --core
  hedonash check game.json teams.csv --stable popular
  hedonash solve game.json --json | hedonash check game.json - -s 4
  echo '[[\"ann\", \"bo\"], [\"cy\", \"di\"]]' | hedonash check game.json - --json

IR is individual rationality. NS, IS, CNS and CIS are Nash, individual, contractual Nash and contractual
individual stability. Only moves that respect the constraints count.

Exit code: 0 the partition is within the constraints, individually rational, and shown to be as stable as any --stable
demands; 1 it is not; 2 bad usage or input.";

/// Judge any partition: utilities, welfare, constraints and stability
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,

    /// A JSON result, a list of lists of names, or a table of agent and group; `-` for standard input
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    partition: PathBuf,

    /// Also find a coalition in which every member would gain, or prove that there is none
    #[arg(long, help_heading = None)]
    core: bool,

    /// Give up the search for such a coalition, or for what --stable rules out, after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = None)]
    time_limit: Option<Duration>,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = Vec::from_iter(args.problem.game.inputs().chain([&*args.partition]));
    refuse_two_streams(&inputs)?;
    args.output.check(&inputs)?;
    let problem = args.problem.load()?;
    let partition = read_partition(&args.partition, problem.game())?;
    let mut report = Report::check(&problem, &partition)?;
    let mut passes = problem.score(&partition).is_some();
    let demanded = problem.searched_stability();
    for concept in demanded.into_iter().chain(args.core.then_some(Concept::Core)).dedup() {
        let stop =
            interrupt::stop().within(args.time_limit.unwrap_or(Duration::MAX).saturating_sub(interrupt::elapsed()));
        let judgement = judge(problem.game(), &partition, concept, &Options { stop, ..Options::default() })?;
        passes &= demanded != Some(concept) || judgement == Judgement::Stable;
        report = report.with_judgement(concept, &judgement);
    }
    args.output.emit(args.problem.game.as_stated(report)?, &inputs)?;
    Ok(exit::found(passes))
}

pub(super) fn refuse_two_streams(inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Error::Invalid(
            "the game and the partition cannot both come from standard input; name a file for one".into(),
        ));
    }
    Ok(())
}
