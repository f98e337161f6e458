//! The `decode` command.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueHint};

use super::export::ReadingWords;
use super::input::ReadArgs;
use super::outputs::{OutputArgs, is_standard};
use super::problem::ProblemArgs;
use super::{console, exit, interrupt};
use crate::export::Decoder;
use crate::game::Goal;
use crate::read::display_name;
use crate::{Error, Problem, Report, Result};

const AFTER_HELP: &str = "\
The formula records the objective, the constraints and how the game was read; none needs repeating.

Examples:
  hedonash decode game.json question.cnf answer.txt
  cadical question.cnf | hedonash decode game.json question.cnf - --json
  hedonash decode game.json best.lp best.sol --csv groups.csv

Exit code: 10 yes, checked exactly; 20 no, as the solver claims; 0 unknown; 2 bad input, or a false model.";

/// Turn an outside solver's answer into a checked partition
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    // First, because parsing the problem takes its options out of the matches.
    #[command(flatten)]
    reading: ReadingWords,

    #[command(flatten)]
    problem: ProblemArgs,

    /// The file that `export` wrote
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    formula: PathBuf,

    /// The solver's output, result file or solution file; `-` for standard input
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    answer: PathBuf,

    #[command(flatten)]
    output: OutputArgs,
}

#[derive(Parser)]
#[command(no_binary_name = true)]
pub(super) struct RecordedReading {
    #[command(flatten)]
    pub read: ReadArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = Vec::from_iter(args.problem.game.inputs().chain([&*args.formula, &args.answer]));
    if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Error::Invalid("only one of GAME, FORMULA and ANSWER can be standard input".into()));
    }
    args.output.check(&inputs)?;
    let formula = display_name(&args.formula);
    let decoder = Decoder::new(&formula, open(&args.formula)?)?;
    let read = reading(&args, &decoder, &formula)?;
    let problem = exported_problem(&args.problem, &read, &decoder, &formula)?;
    let mut decoded = decoder.decode(problem, &display_name(&args.answer), open(&args.answer)?)?;
    decoded.test_claim(interrupt::stop());
    args.output.emit(Report::decoded(&decoded).shifted_by(&read.options().shift)?, &inputs)?;
    Ok(exit::answer(&decoded.answer))
}

pub(super) fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    if is_standard(path) {
        return Ok(Box::new(io::stdin().lock()));
    }
    Ok(Box::new(BufReader::new(File::open(path).map_err(|error| Error::io(path.display(), error))?)))
}

/// The options for reading the game: those given, or else those that the formula records.
fn reading(args: &Args, decoder: &Decoder, formula: &str) -> Result<ReadArgs> {
    if !args.reading.0.is_empty() {
        return Ok(args.problem.game.read.clone());
    }
    let unknown = |_| Error::input(formula, None, "its options for reading the game are unknown here; give them anew");
    Ok(RecordedReading::try_parse_from(&decoder.header.reading).map_err(unknown)?.read)
}

/// Reads the game, and refuses options that contradict the formula.
fn exported_problem(given: &ProblemArgs, read: &ReadArgs, decoder: &Decoder, formula: &str) -> Result<Problem> {
    let fault = |message: &str| Error::input(formula, None, message);
    let loaded = given.game.avoiding(read.load(&given.game.path)?, read)?;
    let problem = decoder.problem(&loaded.game, &display_name(&given.game.path))?;
    let asked = given.laid_over(&problem, &loaded)?;
    if asked.game().constraints() != problem.game().constraints()
        || asked.game().utility_kind() != problem.game().utility_kind()
        || asked.objective() != problem.objective()
        || asked.stability() != problem.stability()
        || asked.demands_ir() != problem.demands_ir()
        || asked.ignores_friendless() != problem.ignores_friendless()
    {
        return Err(fault(
            "it was exported under other constraints, utilities, stability or objective; leave those options out",
        ));
    }
    if loaded.threshold.is_some_and(|least| decoder.header.question.goal != Goal::AtLeast(problem.threshold(least))) {
        console::note(format_args!(
            "note: {formula} does not ask for the game file's threshold, so this is no answer to that"
        ));
    }
    Ok(problem)
}
