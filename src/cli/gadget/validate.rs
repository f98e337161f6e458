//! `gadget validate`: chooses the sources and runs the sweep.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{ArgGroup, ValueHint};
use itertools::Itertools;

use super::findings::{Folder, Summary};
use super::reduction::{Asked, ReductionArgs, graph_source};
use crate::cli::outputs::is_standard;
use crate::cli::progress::StatusLine;
use crate::cli::search::{SearchArgs, at_least_one};
use crate::cli::{console, exit};
use crate::read::{Format, Graph6Stream, display_name};
use crate::sat::backend::process;
use crate::study::gadget::{Cases, Conclusion, GraphProblem, Reduction, Source, Validator};
use crate::words::text::{printable, shortened};
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Examples:
  hedonash gadget validate colouring -k 3 --up-to 7
  hedonash gadget validate colouring -k 5 graphs/*.col --time-limit 10
  hedonash gadget validate two-sided --random 500 --size 9 --seed 1
  nauty-geng -c 8 | hedonash gadget validate clique-factor -s 4 -
  hedonash gadget validate colouring -k 3 --up-to 7 --command 'python3 examples/reduction/broken.py'
  hedonash gadget validate sat --random 200 --size 4 --command 'python3 mine.py'
  hedonash gadget validate --cases cases.jsonl

COMMAND reads one source as JSON from standard input, such as
  {\"version\":1,\"problem\":\"colouring\",\"k\":3,\"vertices\":[\"1\",\"2\"],\"edges\":[[\"1\",\"2\"]]}
and prints a game file. The game says yes if a partition that meets the file's \"stable\" can reach its \"threshold\" \
under its \"objective\" or, without a threshold, have positive welfare.
For a source that the reduction does not cover, it prints {\"outside\": \"the reason\"}.

--time-limit holds for each source.

Exit code: 0 all agree; 1 a counterexample; 2 bad usage or input; 3 a source stayed undecided, or none was compared.";

/// Compare a reduction, the paper's or your own, with its source problem
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP, group = ArgGroup::new("inputs").required(true))]
#[command(override_usage = "hedonash gadget validate <REDUCTION> <SOURCE...|--up-to <N>|--random <COUNT>> [OPTIONS]
       hedonash gadget validate --cases <FILE> [OPTIONS]")]
#[command(mut_arg("reduction", |name| name.index(1).required(false).required_unless_present("cases")))]
pub(super) struct Args {
    #[command(flatten)]
    reduction: ReductionArgs,

    /// Graphs, or JSON files of other sources; every graph of a graph6 or sparse6 file counts, and `-` is such a stream
    #[arg(value_name = "SOURCE", index = 2, group = "inputs", value_hint = ValueHint::FilePath)]
    sources: Vec<PathBuf>,

    /// Sources of any problem, as JSON lines of {"source": anything, "answer": true or false, "game": a game file}
    #[arg(long, value_name = "FILE", group = "inputs", value_hint = ValueHint::FilePath, help_heading = "Sources")]
    #[arg(conflicts_with_all = ["reduction", "command", "size", "ignore_premise"])]
    #[arg(conflicts_with_all = ["max_coalitions", "max_size", "alpha", "threshold"])]
    cases: Option<PathBuf>,

    /// Every graph of up to N vertices, or the small sources of up to N clauses, sets or items
    #[arg(long, value_name = "N", group = "inputs", value_parser = at_least_one, help_heading = "Sources")]
    up_to: Option<usize>,

    /// This many seeded random sources
    #[arg(long, value_name = "COUNT", group = "inputs", value_parser = at_least_one, help_heading = "Sources")]
    random: Option<usize>,

    /// The most vertices, agents, variables, elements or items of a random source [default: 9]
    #[arg(long, value_name = "N", conflicts_with_all = ["sources", "up_to"], value_parser = at_least_one, help_heading = "Sources")]
    size: Option<usize>,

    /// Also compare the sources that the paper's theorem does not cover
    #[arg(long, conflicts_with = "command", help_heading = "Sources")]
    ignore_premise: bool,

    /// Your own reduction from REDUCTION's source problem, as 'COMMAND ARGS', run without a shell
    #[arg(long, value_name = "COMMAND", value_hint = ValueHint::CommandString, help_heading = "Reduction")]
    command: Option<String>,

    /// Count a game's answer only once a certificate of it has been written and verified
    #[arg(long, help_heading = "Reduction")]
    certify: bool,

    /// The folder for a counterexample's files [default: counterexample, numbered if that exists]
    #[arg(short, long, value_name = "DIR", value_hint = ValueHint::DirPath, help_heading = "Output")]
    output: Option<PathBuf>,

    /// Keep a counterexample as it was found, without taking vertices and edges away
    #[arg(long, help_heading = "Output")]
    no_shrink: bool,

    /// Print the result as one line of JSON
    #[arg(long, help_heading = "Output")]
    json: bool,

    #[command(flatten)]
    search: SearchArgs,
}

/// The sources of one file, each with its label.
type Labelled = Box<dyn Iterator<Item = Result<(String, Source)>>>;

pub(super) fn run(args: &Args) -> Result<ExitCode> {
    if args.command.is_some() && args.reduction.sets_values() {
        return Err(Error::Invalid(
            "your command chooses its own values; leave out `--alpha`, `--beta` and `--class`".into(),
        ));
    }
    let validator = Validator {
        reduction: args
            .command
            .as_deref()
            .map(process::split)
            .transpose()?
            .map_or(Reduction::Paper, Reduction::Command),
        ignore_premise: args.ignore_premise,
        no_shrink: args.no_shrink,
        certify: args.certify,
        time_limit: args.search.time_limit,
    };
    let folder = Folder::new(args.output.as_deref(), &args.sources.iter().chain(&args.cases).cloned().collect_vec())?;
    let options = args.search.options_without_limit();
    let cases = args.cases.as_ref().map_or_else(|| args.sources(args.reduction.asked()?, options.seed), Cases::read)?;
    let status_line = StatusLine::new("comparing");
    let mut findings = validator.run_with_progress(cases, &options, &mut |tally| {
        status_line.set(|| format!("{} sources, {} counterexamples", tally.sources(), tally.differed.count));
    })?;
    drop(status_line);
    let conclusion = findings.tally.conclusion();
    // A failure to write must not cost the report, so its error waits.
    let saved = match conclusion {
        Conclusion::Counterexample => folder.reserve().and_then(|folder| findings.save(folder)),
        _ => Ok(()),
    };
    if args.json {
        console::print_json(&findings)?;
    } else {
        let summary = Summary {
            findings: &findings,
            command: args.command.as_deref(),
            ignore_premise: args.ignore_premise,
            certified: args.certify,
        };
        console::print(|out| summary.lines().iter().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
    }
    saved?;
    Ok(match conclusion {
        Conclusion::Inconclusive => exit::incomplete(),
        _ => exit::found(conclusion == Conclusion::Agree),
    })
}

impl Args {
    fn sources(&self, asked: Asked, seed: u64) -> Result<Cases<'_>> {
        let size = self.size.unwrap_or(9);
        match (self.up_to, self.random, asked) {
            (Some(most), _, Asked::Graph(problem)) => Cases::all_graphs(problem, most),
            (Some(most), _, Asked::Puzzle(kind)) => Cases::all_puzzles(kind, most),
            (Some(_), _, Asked::Market) => {
                Err(Error::Invalid("`--up-to` lists graphs; for markets use `--random COUNT --size N`".into()))
            }
            (None, Some(count), Asked::Graph(problem)) => Cases::random_graphs(problem, count, size, seed),
            (None, Some(count), Asked::Puzzle(kind)) => Cases::random_puzzles(kind, count, size, seed),
            (None, Some(count), Asked::Market) => {
                Cases::random_markets(self.reduction.threshold.clone(), count, size, seed)
            }
            (None, None, Asked::Graph(problem)) => self.named_cases(Some(problem)),
            (None, None, _) => self.named_cases(None),
        }
    }

    fn named_cases(&self, problem: Option<GraphProblem>) -> Result<Cases<'_>> {
        // A misspelt name should not wait until the files before it are solved.
        for path in self.sources.iter().filter(|path| !is_standard(path)) {
            path.metadata().map_err(|error| Error::io(path.display(), error))?;
        }
        Ok(Cases::new(
            self.sources
                .iter()
                .map(move |path| self.file_cases(problem.clone(), path))
                .flatten_ok()
                .map(Result::flatten),
        ))
    }

    fn file_cases(&self, problem: Option<GraphProblem>, path: &Path) -> Result<Labelled> {
        let name = display_name(path);
        let Some(problem) = problem.filter(|_| self.is_stream(path)) else {
            return Ok(Box::new(std::iter::once(self.reduction.load(path).map(|source| (name, source)))));
        };
        Ok(Box::new(Graph6Stream::open(path)?.map(move |line| {
            let label = format!("{name}:{} ({})", line.line, shortened(&line.code, 40));
            let source = graph_source(problem.clone(), line.graph?, &label);
            Ok((label, source))
        })))
    }

    /// A pipe cannot be looked into first, so it counts as a stream unless `--format` says otherwise.
    fn is_stream(&self, path: &Path) -> bool {
        let options = self.reduction.read_options();
        let starts_with_a_code =
            || Graph6Stream::open(path).is_ok_and(|mut lines| lines.next().is_none_or(|line| line.graph.is_ok()));
        let is_graph6 = match options.format {
            Some(format) => format == Format::Graph6,
            None => is_standard(path) || !path.is_file() || starts_with_a_code(),
        };
        is_graph6 && options.matrix.is_none()
    }
}
