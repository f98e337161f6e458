//! Arguments, reports, progress and exit codes. Not part of the library's interface.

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
mod input;
mod partitions;
mod solve;

use std::process::ExitCode;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(version, about)]
enum Command {
    Solve(solve::Args),
    Decide(decide::Args),
    Export(export::Args),
    Decode(decode::Args),
    Check(check::Args),
    Dynamics(dynamics::Args),
    Approx(approx::Args),
    Partitions(partitions::Args),
    Gadget(gadget::Args),
    Generate(generate::Args),
    Convert(convert::Args),
    Batch(batch::Args),
}

/// Runs the command line.
pub fn main() -> ExitCode {
    env_logger::init();
    let result = match Command::parse() {
        Command::Solve(args) => solve::run(args),
        Command::Decide(args) => decide::run(args),
        Command::Export(args) => export::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Check(args) => check::run(args),
        Command::Dynamics(args) => dynamics::run(args),
        Command::Approx(args) => approx::run(args),
        Command::Partitions(args) => partitions::run(args),
        Command::Gadget(args) => gadget::run(args),
        Command::Generate(args) => generate::run(args),
        Command::Convert(args) => convert::run(args),
        Command::Batch(args) => batch::run(args),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::from(2)
    })
}
