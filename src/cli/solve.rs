//! The `solve` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use itertools::Itertools;

use super::certificate::CertificateArgs;
use super::check::refuse_two_streams;
use super::outputs::OutputArgs;
use super::problem::{ProblemArgs, earlier};
use super::progress::StatusLine;
use super::search::{GapArgs, ProvingSearchArgs};
use super::shell::command_with;
use super::{exit, interrupt};
use crate::{Meter, Report, Result};

const AFTER_HELP: &str = "\
Examples:
  hedonash solve game.json
  hedonash solve network.gml --class afg --time-limit 60 --json
  hedonash solve wishes.xlsx --groups 6 --spread Gender --apart Ann,Bo --objective nash-support
  hedonash solve ratings.csv -k 5 --picture teams.svg --csv teams.csv
  hedonash solve game.json --certificate game.cert
  hedonash solve game.json --start earlier.json --time-limit 600

Ctrl-C prints the best partition so far, with an upper bound on the optimum.

Exit code: 0 a partition is printed; 1 none exists, or none was found in time; 2 bad usage or input.";

/// Find an optimal partition, and prove it optimal
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    // First, because parsing the problem takes its options out of the matches.
    #[command(flatten)]
    certificate: CertificateArgs,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    search: ProvingSearchArgs,

    /// Continue from this partition, in any form that `check` reads; people may have left or come; if it is allowed, the result is no worse
    #[arg(long, value_name = "PARTITION", value_hint = ValueHint::FilePath, help_heading = "Search")]
    start: Option<PathBuf>,

    #[command(flatten)]
    gap: GapArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = args.problem.game.inputs().chain(args.start.as_deref()).collect_vec();
    refuse_two_streams(&inputs)?;
    args.certificate.check(&args.output, &inputs)?;
    let problem = args.problem.load()?;
    let start = args.start.as_ref().map(|path| earlier(path, problem.game())).transpose()?.map(|it| it.completed());
    let mut options = args.search.options()?;
    (options.start, options.gap) = (start, args.gap.gap);
    let status_line = StatusLine::following(&mut options);
    let (solution, certificate) = args.certificate.wish(&problem).solve(&problem, &options, &status_line)?;
    drop(status_line);
    let report = args
        .problem
        .game
        .as_stated(Report::solution(&problem, &solution))?
        .with_usage(&Meter::default().read(&options));
    args.certificate.emit(certificate, report.with_cause(command_with, interrupt::stop())?, &args.output, &inputs)?;
    Ok(exit::found(solution.partition.is_some()))
}
