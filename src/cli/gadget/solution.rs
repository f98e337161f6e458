//! `gadget solve` and `gadget map`: from a partition of the game back to a checked solution of the source.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;

use super::reduction::SourceArgs;
use crate::cli::outputs::is_standard;
use crate::cli::progress::StatusLine;
use crate::cli::search::SearchArgs;
use crate::cli::{console, exit};
use crate::study::gadget::{self, Finding, Gadget, Outcome};
use crate::{Error, Result, read_partition};

const SOLVE_HELP: &str = "\
Examples:
  hedonash gadget solve colouring graph.col -k 4
  hedonash gadget solve two-sided market.json --json

A market without a threshold gets its best assignment.

Exit code: 10 a checked solution; 20 there is none; 0 unknown; 2 bad usage or input.";

const MAP_HELP: &str = "\
Examples:
  hedonash decide game.json --json > answer.json
  hedonash gadget map colouring graph.col answer.json -k 4

Exit code: 0 a checked solution; 1 the partition stands for none; 2 bad usage or input.";

/// Solve a source through its game, and print the checked colouring, factor or assignment
#[derive(Debug, clap::Args)]
#[command(after_help = SOLVE_HELP)]
pub(super) struct SolveArgs {
    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    search: SearchArgs,
}

/// Map a partition of a built game back to a colouring, factor or assignment, and check that
#[derive(Debug, clap::Args)]
#[command(after_help = MAP_HELP)]
pub(super) struct MapArgs {
    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    source: SourceArgs,

    /// The JSON of `solve`, `decide` or `decode`, a list of lists, or a table of agent and group
    #[arg(value_name = "PARTITION", value_hint = ValueHint::FilePath, help_heading = None)]
    partition: PathBuf,
}

pub(super) fn solve(args: &SolveArgs) -> Result<ExitCode> {
    let source = args.source.load()?;
    let status_line = StatusLine::new("solving the game");
    let outcome = gadget::solve(&source, &args.search.options())?;
    drop(status_line);
    print(&outcome, args.json)?;
    Ok(exit::verdict(match outcome.finding {
        Finding::Solution(_) => Some(true),
        Finding::Impossible => Some(false),
        Finding::Open(_) => None,
    }))
}

pub(super) fn map(args: &MapArgs) -> Result<ExitCode> {
    if is_standard(&args.source.path) && is_standard(&args.partition) {
        return Err(Error::Invalid("only one of SOURCE and PARTITION can be standard input".into()));
    }
    let source = args.source.load()?;
    let partition = read_partition(&args.partition, &Gadget::build(&source)?.game)?;
    let outcome = gadget::map(&source, partition)?;
    print(&outcome, args.json)?;
    Ok(exit::found(matches!(outcome.finding, Finding::Solution(_))))
}

fn print(outcome: &Outcome, json: bool) -> Result<()> {
    if json { console::print_json(outcome) } else { console::print(|out| write!(out, "{outcome}")) }
}
