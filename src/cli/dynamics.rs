//! The `dynamics` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use itertools::Itertools;
use serde_json::Value as Json;

use super::check::{move_as_json, move_in_words, refuse_two_streams, violations};
use super::outputs::OutputArgs;
use super::problem::GameArgs;
use super::report::Report;
use super::{exit, interrupt};
use crate::render::number::approximate;
use crate::render::text::counted;
use crate::stability::dynamics::{self, Ending, Step};
use crate::{Error, Game, Objective, Partition, Problem, Result, format};

const AFTER_HELP: &str = "\
Examples:
  hedonash dynamics game.json teams.csv
  hedonash approx game.json --json | hedonash dynamics game.json -
  hedonash dynamics game.json --max-moves 100 --json

Agents take turns in the game's order. Each makes its best move that respects the constraints, harms no one
whom it joins, and leaves no one alone. Ctrl-C prints the moves so far.

Exit code: 0 no move is left; 1 the moves cycle or were stopped; 2 bad usage or input.";

/// Let agents make non-abandoning individual deviations, and trace them
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    game: GameArgs,

    /// The partition to start from, in any form that `check` reads [default: everyone alone]
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    partition: Option<PathBuf>,

    /// Stop after this many moves
    #[arg(long, value_name = "N", default_value_t = 1_000_000, help_heading = None)]
    max_moves: usize,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = [Some(args.game.path.as_path()), args.partition.as_deref()].into_iter().flatten().collect_vec();
    refuse_two_streams(&inputs)?;
    args.output.check(&inputs)?;
    let problem = Problem::new(args.game.load()?.game, Objective::Nash);
    let game = problem.game();
    let start = match &args.partition {
        Some(path) => format::read_partition(path, game)?,
        None => Partition::singletons(game.agent_count()),
    };
    if let Some(violation) = violations(game, &start).first() {
        let source = args.partition.as_deref().map_or("with everyone alone".into(), format::display_name);
        return Err(Error::Invalid(format!(
            "{source}: {violation}; start from a partition that meets the constraints"
        )));
    }
    let run = dynamics::run(game, &start, args.max_moves, interrupt::stop());

    let moves = counted(run.steps.len(), "move");
    let (ending, cycle_start, headline) = match run.ending {
        Ending::Stable => ("stable", None, format!("no non-abandoning individual deviation is left after {moves}")),
        Ending::Stopped => ("stopped", None, format!("stopped after {moves}, with more to make")),
        Ending::Cycle { start } => {
            let (first, last) = (start + 1, run.steps.len());
            ("cycle", Some(start), format!("a cycle: moves {first} to {last} lead back to the partition before them"))
        }
    };
    let mut report = Report::new(&problem, Some(&run.partition))
        .headline(headline)
        .key("ending", ending)
        .key("cycle_start", cycle_start)
        .with_constraints()
        .with_stability();
    // A trace can be long, so only the form that is printed is built.
    if args.output.json {
        report = report.key("moves", Json::from_iter(run.steps.iter().map(|step| step_as_json(game, step))));
    } else {
        for (at, step) in run.steps.iter().enumerate() {
            let welfare = step.welfare.map_or("undefined".into(), approximate);
            let text = format!("{}; Nash welfare {welfare}", move_in_words(game, &step.deviation));
            report = report.line(&format!("Move {}", at + 1), text);
        }
    }
    args.output.emit(&report, &inputs)?;
    Ok(exit::found(run.ending == Ending::Stable))
}

fn step_as_json(game: &Game, step: &Step) -> Json {
    let mut object = move_as_json(game, &step.deviation);
    object["welfare"] = step.welfare.into();
    object
}
