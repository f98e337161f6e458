//! The `convert` command.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;

use super::input::ReadArgs;
use super::problem::ConstraintArgs;
use crate::read;
use crate::{Result, output};

const EXAMPLES: &str = "\
Examples:
  hedonash convert wishes.xlsx --objection-value -3 --max-size 4 -o class.json
  hedonash convert karate.gml --class afg -o karate.json
  hedonash convert GAMA.DAT --matrix GAMAPOS --negative-matrix GAMANEG";

/// Write any input as a game file
///
/// The game file shows exactly what was read, keeps the options that were needed to read it, and can be edited.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A game file, network, matrix or wish list; `-` for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    game: PathBuf,

    /// The game file to write; `-` for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    #[command(flatten)]
    constraints: ConstraintArgs,

    #[command(flatten)]
    read: ReadArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let loaded = args.read.load(&args.game)?;
    let game = args.constraints.apply_to_loaded(&loaded)?;
    output::write_whole(&args.output, &[&args.game], |out| {
        read::write_game_with(&game, loaded.comment.as_deref(), (loaded.criteria, loaded.threshold.as_ref()), out)
    })?;
    Ok(ExitCode::SUCCESS)
}
