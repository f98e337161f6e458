//! The `approx` command.

use std::process::ExitCode;

use super::exit;
use super::outputs::OutputArgs;
use super::problem::GameArgs;
use super::progress::StatusLine;
use super::search::SearchArgs;
use crate::{Algorithm, Objective, Problem, Report, Result, approximate, approximate_by};

const AFTER_HELP: &str = "\
Examples:
  hedonash approx network.gml --class aeg
  hedonash approx network.gml --class afg --ratio --time-limit 60

The optimum is at most n-1 times the result in an AEG (s-1 times under -s), and n/2 times in an AFG.
Other games get a simple partition and no guarantee. The search options serve --ratio.

Exit code: 0 a partition is printed; 1 none exists, or none was found; 2 bad usage or input.";

/// Approximate Nash welfare in polynomial time, with a guarantee for AEGs and AFGs
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    game: GameArgs,

    /// Run this algorithm alone [default: the best partition of all that apply]
    #[arg(long, value_name = "NAME", help_heading = None)]
    algorithm: Option<Algorithm>,

    /// Also solve the game exactly, and show the optimum's ratio to the result
    #[arg(long, visible_alias = "compare", help_heading = None)]
    ratio: bool,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = Vec::from_iter(args.game.inputs());
    args.output.check(&inputs)?;
    let problem = Problem::new(args.game.load()?.game, Objective::Nash);
    let mut options = args.search.options();
    let found = match args.algorithm {
        Some(algorithm) => approximate_by(problem.game(), algorithm, &options.stop)?,
        None => approximate(problem.game(), &options.stop)?,
    };
    let mut report = Report::approximation(&problem, &found);
    if args.ratio {
        let status_line = StatusLine::following(&mut options);
        let solution = crate::solve(&problem, &options)?;
        drop(status_line);
        report = report.with_ratio(&solution);
    }
    args.output.emit(args.game.as_stated(report)?, &inputs)?;
    Ok(exit::found(found.partition.is_some()))
}
