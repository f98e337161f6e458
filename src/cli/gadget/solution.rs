//! `gadget solve` and `gadget map`: from a partition of the game back to a checked solution of the source.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::reduction::SourceArgs;
use crate::cli::outputs::is_standard;
use crate::cli::progress::StatusLine;
use crate::cli::report::Report;
use crate::cli::search::SearchArgs;
use crate::cli::{console, exit};
use crate::gadget::{Gadget, GraphProblem, Groups, Market, Source};
use crate::render::text::printable;
use crate::{Answer, Error, Options, Partition, Result, Status};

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

/// What has been shown about the source.
enum Finding {
    Solution(Groups),
    Impossible,
    /// Nothing, for this reason.
    Open(String),
}

pub(super) fn solve(args: &SolveArgs) -> Result<ExitCode> {
    let source = args.source.load()?;
    let gadget = Gadget::build(&source)?;
    let status_line = StatusLine::new("solving the game");
    let (answer, optimal) = ask(&source, &gadget, &args.search.options())?;
    drop(status_line);
    let outside = source.outside_premise();
    // Outside the premise only a checked solution counts.
    let open =
        |what: &str, reason: &str| (Finding::Open(format!("{what}, but {reason}")), exit::answer(&Answer::Unknown));
    let (finding, code) = match (&answer, &outside) {
        (Answer::Yes(partition), _) => match (source.map_back(partition), &outside) {
            (Ok(groups), _) => (Finding::Solution(groups), exit::answer(&answer)),
            (Err(_), Some(reason)) => open("the game says yes", reason),
            (Err(fault), None) => {
                return Err(Error::Internal(format!("the gadget's partition is no solution: {fault}")));
            }
        },
        (Answer::No, None) => (Finding::Impossible, exit::answer(&answer)),
        (Answer::No, Some(reason)) => open("the game says no", reason),
        (Answer::Unknown, _) => (Finding::Open("the search was stopped".to_owned()), exit::answer(&answer)),
    };
    let partition = if let Answer::Yes(partition) = &answer { Some(partition) } else { None };
    Outcome { source: &source, gadget: &gadget, partition, finding, optimal }.print(args.json)?;
    Ok(code)
}

pub(super) fn map(args: &MapArgs) -> Result<ExitCode> {
    if is_standard(&args.source.path) && is_standard(&args.partition) {
        return Err(Error::Invalid("only one of SOURCE and PARTITION can be standard input".into()));
    }
    let source = args.source.load()?;
    let gadget = Gadget::build(&source)?;
    let partition = crate::format::read_partition(&args.partition, &gadget.game)?;
    let finding = match source.map_back(&partition) {
        Ok(groups) => Finding::Solution(groups),
        Err(fault) => Finding::Open(format!("the partition is not {}: {fault}", source.wanted())),
    };
    let code = exit::found(matches!(finding, Finding::Solution(_)));
    Outcome { source: &source, gadget: &gadget, partition: Some(&partition), finding, optimal: false }
        .print(args.json)?;
    Ok(code)
}

/// The game's answer, and whether its partition is proved optimal.
fn ask(source: &Source, gadget: &Gadget, options: &Options) -> Result<(Answer, bool)> {
    if !matches!(source, Source::Market(Market { threshold: None, .. })) {
        return Ok((crate::decide(&gadget.problem(), gadget.threshold.as_ref(), options)?.answer, false));
    }
    let solution = crate::solve(&gadget.problem(), options)?;
    let optimal = solution.status == Status::Optimal;
    Ok(match solution.partition.zip(solution.score) {
        Some((partition, score)) if score.value.is_positive() => (Answer::Yes(partition), optimal),
        _ if optimal => (Answer::No, false),
        _ => (Answer::Unknown, false),
    })
}

struct Outcome<'a> {
    source: &'a Source,
    gadget: &'a Gadget,
    partition: Option<&'a Partition>,
    finding: Finding,
    optimal: bool,
}

impl Outcome<'_> {
    fn print(&self, json: bool) -> Result<()> {
        if json { console::print_json(&self.to_json()) } else { console::print(|out| self.write_readable(out)) }
    }

    fn to_json(&self) -> Json {
        let (answer, groups, reason) = match &self.finding {
            Finding::Solution(groups) => ("yes", Some(groups), None),
            Finding::Impossible => ("no", None, None),
            Finding::Open(reason) => ("unknown", None, Some(reason)),
        };
        let mut object = json!({
            "reduction": self.source.problem_name(),
            "answer": answer,
            "reason": reason,
            "solution": groups.map(|groups| solution_json(self.source, groups)),
            "partition": self.partition.map(|partition| Report::json_partition(&self.gadget.game, partition)),
        });
        if let Source::Market(market) = self.source {
            object["product"] = groups.map(|staff| market.product(staff).to_string()).into();
            object["optimal"] = self.optimal.into();
        }
        object
    }

    fn write_readable(&self, out: &mut dyn Write) -> io::Result<()> {
        let groups = match &self.finding {
            Finding::Solution(groups) => groups,
            Finding::Impossible => {
                return writeln!(out, "no: the game shows that there is not {}", self.source.wanted());
            }
            Finding::Open(reason) => return writeln!(out, "unknown: {}", printable(reason)),
        };
        writeln!(out, "yes: {}, checked against the source", self.source.wanted())?;
        for (at, group) in groups.iter().enumerate() {
            let label = match self.source {
                Source::Graph(GraphProblem::Colouring { .. }, _) => format!("colour {}", at + 1),
                Source::Graph(..) => format!("clique {}", at + 1),
                Source::Market(market) => printable(&market.firms[at]).into_owned(),
            };
            writeln!(
                out,
                "  {label}: {}",
                group.iter().map(|&member| printable(&self.source.members()[member])).join(", ")
            )?;
        }
        if let Source::Market(market) = self.source {
            writeln!(out, "product {}{}", market.product(groups), if self.optimal { ", proved optimal" } else { "" })?;
        }
        Ok(())
    }
}

/// Lists of vertices, or for each firm the list of its workers.
pub(super) fn solution_json(source: &Source, groups: &Groups) -> Json {
    let lists =
        groups.iter().map(|group| Json::from_iter(group.iter().map(|&member| source.members()[member].as_str())));
    match source {
        Source::Graph(..) => lists.collect(),
        Source::Market(market) => market.firms.iter().zip(lists).collect(),
    }
}
