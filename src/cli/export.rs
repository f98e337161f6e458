//! The `export` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{ArgMatches, Args as _, ValueEnum, ValueHint};

use super::input::ReadArgs;
use super::outputs::{is_standard, writable_place};
use super::problem::{ProblemArgs, ThresholdArgs};
use super::shell::typed_options;
use super::{console, interrupt};
use crate::Result;
use crate::export::{self, Layout, Settings, Target, Written};

const AFTER_HELP: &str = "\
Examples:
  hedonash export game.json -o positive.cnf
  hedonash export game.json --threshold 82 -o better.cnf
  hedonash export game.json --threshold 82 --layout priced -o short.cnf; hedonash verify game.json short.cnf
  hedonash export network.gml --class aeg -s 4 --to wcnf -o best.wcnf
  cadical positive.cnf > answer; hedonash decode game.json positive.cnf answer

Exit code: 0 written; 2 bad usage or input, or a formula above the limit.";

/// Write the question as a formula for an outside solver
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// The file to write; `-` for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// The format [default: by the file's ending, else cnf]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,

    #[command(flatten)]
    threshold: ThresholdArgs,

    /// What the variables stand for
    #[arg(long, value_name = "NAME", default_value = "auto")]
    layout: Layout,

    /// Keep partitions that differ only by an exchange of interchangeable agents, as counting needs
    #[arg(long)]
    all_partitions: bool,

    /// Refuse a formula with more clauses or rows than this
    #[arg(long, value_name = "N", default_value_t = Settings::default().max_clauses, value_parser = clap::value_parser!(u64).range(1..=500_000_000))]
    max_clauses: u64,

    // First, because parsing the problem takes its options out of the matches.
    #[command(flatten)]
    reading: ReadingWords,

    #[command(flatten)]
    problem: ProblemArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let game = &args.problem.game;
    let inputs = Vec::from_iter(game.inputs());
    if !is_standard(&args.output) {
        writable_place(&args.output, &inputs)?;
    }
    let by_ending = || Target::from_str(args.output.extension()?.to_str()?, true).ok();
    let target = args.to.or_else(by_ending).unwrap_or(Target::Cnf);
    let loaded = game.load_as_read()?;
    let problem = args.problem.objective.problem(game.constrained(&loaded)?, loaded.criteria)?;
    if problem.game().agent_count() != loaded.game.agent_count() {
        let mend = "write the game to a file with `hedonash convert` and these options, and export that";
        return Err(crate::Error::Invalid(format!(
            "these options give the game rooms, which `decode` would lack; {mend}"
        )));
    }
    let (threshold, has_own) = (args.threshold.of(&loaded, &problem)?, loaded.threshold.is_some());
    let mut settings = Settings {
        target,
        layout: args.layout,
        all_partitions: args.all_partitions,
        max_clauses: args.max_clauses,
        stop: interrupt::stop().clone(),
        reading: args.reading.0,
        stated: Some(loaded.game),
        ..Settings::default()
    };
    settings.ask(&threshold, problem.objective())?;
    if has_own && args.threshold.given.is_none() {
        console::note(match settings.threshold {
            Some(_) => "note: the formula demands the game file's threshold; `--threshold positive` leaves it out",
            None => "note: the game file's threshold is left aside, as the formula optimises another objective",
        });
    }
    let Written { layout, variables, constraints, warnings } = export::save(&problem, &settings, &args.output)?;
    console::note(format_args!(
        "wrote {}: {variables} variables, {constraints} constraints, layout {}",
        target.name().to_uppercase(),
        layout.name()
    ));
    warnings.iter().for_each(|warning| console::note(format_args!("warning: {warning}")));
    Ok(ExitCode::SUCCESS)
}

/// The options of [`ReadArgs`] as they were typed, so that a formula can record them. It adds no option of its own.
#[derive(Debug)]
pub(super) struct ReadingWords(pub Vec<String>);

impl clap::FromArgMatches for ReadingWords {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let options = ReadArgs::augment_args(clap::Command::new(""));
        Ok(Self(typed_options(&options, matches).map(|(_, word)| word).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|new| *self = new)
    }
}

impl clap::Args for ReadingWords {
    fn augment_args(command: clap::Command) -> clap::Command {
        command
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        command
    }
}
