//! The `decode` command.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueHint};
use flate2::bufread::MultiGzDecoder;

use super::export::ReadingWords;
use super::input::ReadArgs;
use super::outputs::{OutputArgs, is_standard};
use super::problem::ProblemArgs;
use super::report::Report;
use super::{exit, interrupt};
use crate::encode::export::{Header, Reader, Target, constraints_fingerprint, fingerprint};
use crate::encode::read_partition;
use crate::format::display_name;
use crate::game::Goal;
use crate::render::number::readable;
use crate::sat::Model;
use crate::sat::answer::{self, Claim};
use crate::{Answer, Error, Objective, Options, Partition, Problem, Result, Status};

/// How long our own search may try to beat a partition that a solver calls optimal.
const TIME_TO_TEST_A_CLAIM: Duration = Duration::from_secs(1);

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
struct RecordedReading {
    #[command(flatten)]
    read: ReadArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = [args.problem.game.path.as_path(), &args.formula, &args.answer];
    if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Error::Invalid("only one of GAME, FORMULA and ANSWER can be standard input".into()));
    }
    args.output.check(&inputs)?;
    let mut formula = Reader::new(&display_name(&args.formula), open(&args.formula)?);
    let header = formula.header()?;
    let problem = exported_problem(&args, &header, formula.file())?;
    let file = display_name(&args.answer);
    let reply = answer::read(&file, open(&args.answer)?, header.variables)?;
    let fault = |message: String| Error::input(&file, None, message);
    let broken = formula.first_broken(&header, |lit| reply.model.as_ref().is_some_and(|model| model.is_true(lit)))?;
    let answer = match (&reply.model, reply.claim, broken) {
        (Some(_), _, Some(line)) => {
            return Err(fault(format!(
                "the model is false or for another formula: it breaks line {line} of {}",
                formula.file()
            )));
        }
        (Some(model), ..) => Answer::Yes(checked_partition(&problem, &header, model).map_err(fault)?),
        (None, Some(Claim::Unsatisfiable), _) => Answer::No,
        (None, Some(Claim::Unknown), _) => Answer::Unknown,
        (None, Some(_), _) => {
            return Err(fault("it reports a solution but has no model; for MiniSat, give its result file".into()));
        }
        (None, None, _) => return Err(fault("it holds neither a verdict nor a model; did the solver finish?".into())),
    };
    let mut report = report(&problem, &header, &answer, reply.claim).key("claim_holds", ());
    if let (Answer::Yes(partition), Some(Claim::Optimal)) = (&answer, reply.claim)
        && header.target != Target::Cnf
    {
        let holds = is_optimal(&problem, partition);
        report = report.key("claim_holds", holds).line("Claim", verdict_on_claim(holds));
    }
    args.output.emit(&report, &inputs)?;
    Ok(exit::answer(&answer))
}

/// Streams a file that may be far larger than a game, unpacking gzip.
fn open(path: &Path) -> Result<Box<dyn BufRead>> {
    let opened = || -> io::Result<Box<dyn BufRead>> {
        let mut text: Box<dyn BufRead> =
            if is_standard(path) { Box::new(io::stdin().lock()) } else { Box::new(BufReader::new(File::open(path)?)) };
        let is_packed = text.fill_buf()?.starts_with(&[0x1f, 0x8b]);
        Ok(if is_packed { Box::new(BufReader::new(MultiGzDecoder::new(text))) } else { text })
    };
    opened().map_err(|error| Error::io(display_name(path), error))
}

/// The game, checked to be the formula's, under the formula's objective and constraints.
fn exported_problem(args: &Args, header: &Header, formula: &str) -> Result<Problem> {
    let (given, fault) = (&args.problem, |message: &str| Error::input(formula, None, message));
    let game = if args.reading.0.is_empty() {
        let recorded = RecordedReading::try_parse_from(&header.reading);
        recorded
            .map_err(|_| fault("its options for reading the game are unknown here; give them anew"))?
            .read
            .load(&given.game.path)?
            .game
    } else {
        given.game.read.load(&given.game.path)?.game
    };
    let stated = constraints_fingerprint(game.constraints());
    if fingerprint(&game) != header.fingerprint
        || header.stated_constraints.as_ref().is_some_and(|recorded| *recorded != stated)
    {
        let name = display_name(&given.game.path);
        return Err(fault(&format!("it was exported from another game than {name}, or the game has changed since")));
    }
    if header.places.iter().flat_map(|place| &place.members).any(|agent| agent.index() >= game.agent_count()) {
        return Err(fault("its header names an agent who is not in the game; export it again"));
    }
    let problem = header.question.problem(&game).map_err(|error| fault(&error.to_string()))?;
    let asked = given.objective.problem(given.game.constraints.apply(problem.game())?);
    if asked.game().constraints() != problem.game().constraints()
        || ![Objective::default(), problem.objective()].contains(&asked.objective())
        || asked.ignores_friendless() && !problem.ignores_friendless()
    {
        return Err(fault("it was exported under other constraints or another objective; leave those options out"));
    }
    Ok(problem)
}

fn checked_partition(problem: &Problem, header: &Header, model: &Model) -> std::result::Result<Partition, String> {
    let game = problem.game();
    let partition = read_partition(&header.places, game.agent_count(), |lit| model.is_true(lit)).map_err(|agent| {
        format!(
            "the model is false or cut short: it does not put `{}` in exactly one coalition",
            game.name(agent).escape_debug()
        )
    })?;
    if !problem.meets(&partition, &header.question.goal) {
        return Err("the model is false: its partition is not one that the formula asks for".into());
    }
    Ok(partition)
}

/// Whether the partition is optimal, if a short exact search can tell.
///
/// A solver's word is not enough: the formula's weights are rounded, and its tolerances hide small differences.
fn is_optimal(problem: &Problem, partition: &Partition) -> Option<bool> {
    let options = Options { stop: interrupt::stop().within(TIME_TO_TEST_A_CLAIM), ..Options::default() };
    let best = crate::solve(problem, &options).ok()?;
    if best.score > problem.score(partition) { Some(false) } else { (best.status == Status::Optimal).then_some(true) }
}

fn verdict_on_claim(holds: Option<bool>) -> &'static str {
    match holds {
        Some(true) => "optimal, says the solver; an exact search confirms it",
        Some(false) => "optimal, says the solver, but that is false: `solve` finds a better partition",
        None => "optimal, says the solver; not checked, and subject to its tolerances and the formula's rounding",
    }
}

fn report<'a>(problem: &'a Problem, header: &Header, answer: &'a Answer, claim: Option<Claim>) -> Report<'a> {
    let (word, partition, headline) = match answer {
        Answer::Yes(partition) => ("yes", Some(partition), "yes; the solver's partition was checked exactly"),
        Answer::No => ("no", None, "no, as the outside solver claims; its claim was not checked"),
        Answer::Unknown => ("unknown", None, "unknown: the outside solver gave up"),
    };
    let other = |question: String| {
        Report::new(problem, partition).key("answer", word).key("threshold", ()).line("Question", question)
    };
    let report = match &header.question.goal {
        Goal::Positive => Report::answer(problem, None, answer),
        Goal::AtLeast(score) => Report::answer(problem, Some(&score.value), answer),
        Goal::Feasible => other("does any individually rational partition fit?".into()),
        Goal::Above(score) => {
            other(format!("does an individually rational partition beat {}?", readable(&score.value)))
        }
    };
    report.headline(headline).key("engine", "outside").key("claim", claim.map(Claim::name)).with_constraints()
}
