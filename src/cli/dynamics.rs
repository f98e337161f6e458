//! The `dynamics` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::TypedValueParser;
use itertools::Itertools;

use super::check::refuse_two_streams;
use super::outputs::OutputArgs;
use super::problem::{GameArgs, concept_help};
use super::search::one_of;
use super::{exit, interrupt};
use crate::read::display_name;
use crate::study::stability::{Concept, Ending, Notion, dynamics_under};
use crate::{Error, Objective, Problem, Report, Result, read_partition};

const AFTER_HELP: &str = "\
Examples:
  hedonash dynamics game.json teams.csv
  hedonash approx game.json --json | hedonash dynamics game.json -
  hedonash dynamics game.json --moves ns --max-moves 100 --json

Agents take turns in the game's order. Each makes its best move that respects the constraints and, without --moves,
harms no one whom it joins and leaves no one alone. Ctrl-C prints the moves so far.

Exit code: 0 no move is left; 1 the moves cycle or were stopped; 2 bad usage or input.";

/// Let agents deviate one at a time, and trace their moves
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    game: GameArgs,

    /// The partition to start from, in any form that `check` reads [default: everyone alone]
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    partition: Option<PathBuf>,

    /// Make every deviation of this kind [default: the individual ones that leave no one alone]
    #[arg(long, value_name = "NOTION", value_parser = notion_parser(), help_heading = None)]
    moves: Option<Notion>,

    /// Stop after this many moves
    #[arg(long, value_name = "N", default_value_t = 1_000_000, help_heading = None)]
    max_moves: usize,

    #[command(flatten)]
    output: OutputArgs,
}

fn notion_parser() -> impl TypedValueParser<Value = Notion> {
    one_of(Notion::ALL.map(|notion| (notion, Concept::Moves(notion).name(), concept_help(notion.into()))))
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = args.game.inputs().chain(args.partition.as_deref()).collect_vec();
    refuse_two_streams(&inputs)?;
    args.output.check(&inputs)?;
    let problem = Problem::new(args.game.load()?.game, Objective::Nash);
    let game = problem.game();
    let start = args.partition.as_ref().map(|path| read_partition(path, game)).transpose()?;
    let run = dynamics_under(game, args.moves, start.as_ref(), args.max_moves, interrupt::stop()).map_err(|error| {
        let source = args.partition.as_deref().map_or("with everyone alone".into(), display_name);
        Error::Invalid(format!("{source}: {error}"))
    })?;
    args.output.emit(args.game.as_stated(Report::dynamics(&problem, &run))?, &inputs)?;
    Ok(exit::found(run.ending == Ending::Stable))
}
