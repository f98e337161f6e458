//! The `gadget` command: the hardness reductions, from building a game to validating one's own.

mod build;
mod findings;
mod reduction;
mod solution;
mod validate;

use std::process::ExitCode;

use crate::Result;

const AFTER_HELP: &str = "\
Examples:
  hedonash gadget build colouring graph.col -k 4 -o game.json
  hedonash gadget solve triangles graph.col
  hedonash gadget validate clique-factor -s 3 --up-to 7
  hedonash gadget validate colouring -k 3 --up-to 7 --command 'python3 mine.py'";

/// Build, solve and validate the games of hardness reductions
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    Build(build::Args),
    Solve(solution::SolveArgs),
    Map(solution::MapArgs),
    Validate(validate::Args),
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    match args.action {
        Action::Build(args) => build::run(&args),
        Action::Solve(args) => solution::solve(&args),
        Action::Map(args) => solution::map(&args),
        Action::Validate(args) => validate::run(&args),
    }
}
