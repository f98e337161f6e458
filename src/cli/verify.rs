//! The `verify` command.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueHint};
use serde_json::json;

use super::decode::{RecordedReading, open};
use super::export::ReadingWords;
use super::outputs::is_standard;
use super::problem::ProblemArgs;
use super::progress::StatusLine;
use super::search::seconds;
use super::{console, exit, interrupt};
use crate::certificate::{Proved, Verdict, Verifier};
use crate::format::display_name;
use crate::render::text::printable;
use crate::{Error, Loaded, Objective, Result};

const AFTER_HELP: &str = "\
The certificate records the objective, the constraints and how the game was read; none needs repeating, and all are printed.
Constraints that you do give must be among the certificate's.

Examples:
  hedonash solve game.json -s 4 --certificate game.cert
  hedonash verify game.json game.cert
  hedonash verify network.gml network.cert --time-limit 60 --json

Exit code: 0 it holds; 1 it does not; 2 unreadable, or bad usage; 3 stopped before the end.";

/// Check a certificate of `solve` or `decide` in exact arithmetic
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    // First, because parsing the problem takes its options out of the matches.
    #[command(flatten)]
    reading: ReadingWords,

    #[command(flatten)]
    problem: ProblemArgs,

    /// The file that `--certificate` wrote; `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = None)]
    certificate: PathBuf,

    /// Stop after this time, without a verdict
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true, help_heading = None)]
    time_limit: Option<Duration>,

    /// Print the result as one line of JSON
    #[arg(long, help_heading = None)]
    json: bool,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let game = &args.problem.game;
    if is_standard(&game.path) && is_standard(&args.certificate) {
        return Err(Error::Invalid("only one of GAME and FILE can be standard input".into()));
    }
    let (name, mut text) = (display_name(&args.certificate), open(&args.certificate)?);
    let verifier = Verifier::new(&name, &mut text)?;
    let (reading, loaded) = if args.reading.0.is_empty() {
        let unknown = |_| Error::input(&name, 2, "its options for reading the game are unknown here; give them anew");
        let read = RecordedReading::try_parse_from(&verifier.source.reading).map_err(unknown)?.read;
        (verifier.source.reading.clone(), read.load(&game.path)?)
    } else {
        (args.reading.0.clone(), game.read.load(&game.path)?)
    };
    let left = |limit: Duration| interrupt::stop().within(limit.saturating_sub(interrupt::elapsed()));
    let (stop, status_line) =
        (args.time_limit.map_or_else(|| interrupt::stop().clone(), left), StatusLine::new("verifying"));
    let progress = |line: usize, work: u64| {
        status_line.set(|| format!("verifying line {line}, {} million operations", work / 1_000_000))
    };
    let verdict = verifier.verify(&loaded.game, &stop, &progress)?;
    drop(status_line);
    let (holds, reason) = match verdict {
        Verdict::Holds(proved) if args.asks_for(&proved, loaded)? => return args.print(&proved, &reading),
        Verdict::Holds(_) => (Some(false), "it is for other constraints or another objective than those given".into()),
        Verdict::Fails(reason) => (Some(false), reason),
        Verdict::Stopped => (None, "the check was stopped before its end".to_owned()),
    };
    if args.json {
        console::print_json(&json!({"holds": holds, "status": null, "value": null, "reason": reason}))?;
    } else {
        console::print(|out| writeln!(out, "{}  {reason}", if holds.is_some() { "Refused" } else { "Unknown" }))?;
    }
    Ok(holds.map_or_else(exit::incomplete, exit::found))
}

impl Args {
    /// Whether the options that were given leave the certificate's problem as it is.
    fn asks_for(&self, proved: &Proved, mut loaded: Loaded) -> Result<bool> {
        let (stated, game) = (&proved.problem, proved.problem.game());
        loaded.game = game.clone();
        let asked = self.problem.objective.problem(self.problem.game.constraints.apply_to_loaded(&loaded)?);
        Ok(asked.game().constraints() == game.constraints()
            && asked.game().utility_kind() == game.utility_kind()
            && [Objective::default(), stated.objective()].contains(&asked.objective())
            && (stated.ignores_friendless() || !asked.ignores_friendless()))
    }

    fn print(&self, proved: &Proved, reading: &[String]) -> Result<ExitCode> {
        if self.json {
            let mut keys = proved.to_json();
            keys["reading"] = reading.into();
            console::print_json(&keys)?;
        } else {
            let read = (!reading.is_empty()).then(|| format!("Read with    {}\n", printable(&reading.join(" "))));
            console::print(|out| write!(out, "{proved}{}", read.unwrap_or_default()))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
