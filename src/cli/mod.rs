//! Parses arguments, calls the library and prints its results. Not part of the library's interface.

// One module per command.
mod approx;
mod batch;
mod check;
mod convert;
mod decide;
mod decode;
mod dynamics;
mod export;
mod gadget;
mod generate;
mod hunt;
mod inspect;
mod manual;
mod partitions;
mod solve;
mod summary;
mod verify;

// What the commands share.
mod ask;
mod certificate;
mod console;
mod exit;
mod input;
mod interrupt;
mod outputs;
mod problem;
mod progress;
mod search;
mod shell;

use std::process::ExitCode;

use clap::{ArgAction, CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::sat::backend::process::is_cadical_variable;

const AFTER_HELP: &str = "\
Examples:
  hedonash solve game.json
  hedonash solve wishes.csv --max-size 4 --objective nash-support --picture teams.svg
  hedonash decide network.gml --class aeg -k 3
  hedonash batch networks/ --class afg --time-limit 60 -o results.jsonl

`hedonash COMMAND --help` gives a command's options and examples.";

#[derive(Debug, Parser)]
#[command(version, about, after_help = AFTER_HELP, max_term_width = 120)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Log the steps of the work on standard error; twice for more detail
    #[arg(short, long, global = true, action = ArgAction::Count, display_order = 900)]
    verbose: u8,
}

// Deferred: defining every command's options would take longer than solving a small game.
#[derive(Debug, Subcommand)]
#[command(defer = true)]
enum Command {
    Solve(solve::Args),
    Decide(decide::Args),
    Batch(batch::Args),
    Summary(summary::Args),
    Verify(verify::Args),
    Check(check::Args),
    Approx(approx::Args),
    Dynamics(dynamics::Args),
    Partitions(partitions::Args),
    Export(export::Args),
    Decode(decode::Args),
    Gadget(gadget::Args),
    Hunt(hunt::Args),
    Generate(generate::Args),
    Convert(convert::Args),
    Inspect(inspect::Args),
    Completions(manual::CompletionsArgs),
    Man(manual::ManArgs),
}

/// Runs the command line.
pub fn main() -> ExitCode {
    // CaDiCaL takes options from these, both the built-in one and any that we start.
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_cadical_variable(name)) {
        // SAFETY: no other thread has been started.
        unsafe { std::env::remove_var(name) };
    }
    interrupt::elapsed();
    let mut definition = Cli::command();
    // The overview needs the descriptions of all the deferred commands.
    if std::env::args_os().nth(1).and_then(|first| definition.find_subcommand(first)).is_none() {
        definition.build();
    }
    let matches = definition.get_matches();
    let Cli { command, verbose } = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    console::start_log(verbose);
    let own_matches = matches.subcommand().map_or(&matches, |(_, own)| own);
    if let Err(error) = outputs::spare_further_inputs(&matches) {
        return ask::conclude(&error);
    }
    let result = match command {
        Command::Solve(args) => solve::run(args),
        Command::Decide(args) => decide::run(args),
        Command::Batch(args) => batch::run(args, own_matches),
        Command::Summary(args) => summary::run(args),
        Command::Verify(args) => verify::run(args),
        Command::Check(args) => check::run(args),
        Command::Approx(args) => approx::run(args),
        Command::Dynamics(args) => dynamics::run(args),
        Command::Partitions(args) => partitions::run(args),
        Command::Export(args) => export::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Gadget(args) => gadget::run(args),
        Command::Hunt(args) => hunt::run(args),
        Command::Generate(args) => generate::run(args, own_matches),
        Command::Convert(args) => convert::run(args),
        Command::Inspect(args) => inspect::run(args),
        Command::Completions(args) => manual::completions(args, Cli::command()),
        Command::Man(args) => manual::man(args, Cli::command()),
    };
    match result {
        Ok(code) => code,
        Err(error) if console::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => ask::conclude(&error),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_two_arguments_clash() {
        Cli::command().debug_assert();
    }
}
