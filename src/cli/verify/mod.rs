//! The `verify` command.

mod flags;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueHint};
use serde::Serialize;
use serde_json::json;

use super::decode::{RecordedReading, open};
use super::export::ReadingWords;
use super::outputs::is_standard;
use super::problem::{ProblemArgs, ThresholdArgs};
use super::progress::StatusLine;
use super::search::seconds;
use super::shell::{shell_option, shell_path};
use super::{console, exit, interrupt};
use crate::certificate::{Proved, Question, Verdict, Verifier};
use crate::read::display_name;
use crate::words::text::printable;
use crate::{Error, Loaded, Result, read_game};

const AFTER_HELP: &str = "\
The question comes from GAME and the options, as for `solve` and `decide`: repeat those that you gave there.
A certificate of another question is refused, with the command that would check it.
A formula holds if it has lost no coalition, and its clauses are those of its question.

Examples:
  hedonash solve game.json -s 4 --certificate game.cert
  hedonash verify game.json game.cert -s 4
  hedonash verify game.json no.cert --threshold 82
  hedonash verify game.json question.cnf
  hedonash verify network.gml network.cert --as-recorded --time-limit 60 --json

Exit code: 0 it holds; 1 it does not, or is of another question; 2 unreadable, or bad usage; 3 stopped before the end.";

const AS_RECORDED: &str = "--as-recorded";

/// Check a certificate of `solve` or `decide`, or a formula of `export`, in exact arithmetic
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    // First, because parsing the problem takes its options out of the matches.
    #[command(flatten)]
    reading: ReadingWords,

    #[command(flatten)]
    problem: ProblemArgs,

    /// The file that `--certificate`, `export` or `--proof` wrote; `-` for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = None)]
    certificate: PathBuf,

    #[command(flatten)]
    threshold: ThresholdArgs,

    /// Take the certificate's own objective, constraints, threshold and reading, wherever no option says otherwise
    #[arg(long, help_heading = None)]
    as_recorded: bool,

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
    let (reading, loaded) = if args.as_recorded && args.reading.0.is_empty() {
        let unknown = |_| Error::input(&name, 2, "its options for reading the game are unknown here; give them anew");
        let read = RecordedReading::try_parse_from(&verifier.source.reading).map_err(unknown)?.read;
        (verifier.source.reading.clone(), game.avoiding(read.load(&game.path)?, &read)?)
    } else {
        (args.reading.0.clone(), game.load_as_read()?)
    };
    let question = args.question(&verifier, &loaded)?;
    if let Some(reason) = verifier.mismatch(&question)? {
        return args.refuse(Some(false), &reason, args.fitting_command(&verifier, &reading, loaded));
    }
    let left = |limit: Duration| interrupt::stop().within(limit.saturating_sub(interrupt::elapsed()));
    let (stop, status_line) =
        (args.time_limit.map_or_else(|| interrupt::stop().clone(), left), StatusLine::new("verifying"));
    let progress = |line: usize, work: u64| {
        status_line.set(|| format!("verifying line {line}, {} million operations", work / 1_000_000))
    };
    let verdict = verifier.verify(&question, &stop, &progress)?;
    drop(status_line);
    match verdict {
        Verdict::Holds(proved) => args.print(&proved, &reading),
        Verdict::Fails(reason) => args.refuse(Some(false), &reason, None),
        Verdict::Stopped => args.refuse(None, "the check was stopped before its end", None),
    }
}

impl Args {
    fn question(&self, verifier: &Verifier, loaded: &Loaded) -> Result<Question> {
        let recorded = if self.as_recorded { verifier.recorded(&loaded.game)? } else { None };
        Ok(match recorded {
            Some(Question { problem, threshold }) => Question {
                problem: self.problem.laid_over(&problem, loaded)?,
                threshold: self.threshold.given.clone().unwrap_or(threshold),
            },
            // It is of another game and will be refused, so a recorded `--spread` need not find its groups.
            None if self.as_recorded => {
                Question::new(self.problem.objective.problem(loaded.game.clone(), loaded.criteria)?)
            }
            None => {
                let game = self.problem.game.constraints.apply_to_loaded(loaded)?;
                let problem = self.problem.objective.problem(game, loaded.criteria)?;
                Question { threshold: self.threshold.of(loaded, &problem)?, problem }
            }
        })
    }

    /// The command that asks the certificate's own question; `None` if it is not of this game in any known reading.
    fn fitting_command(&self, verifier: &Verifier, reading: &[String], loaded: Loaded) -> Option<String> {
        let (path, recorded) = (&self.problem.game.path, &verifier.source.reading[..]);
        let can_read_again = path.is_file() && !is_standard(path);
        let as_recorded = || {
            let options = RecordedReading::try_parse_from(recorded).ok()?.read.options();
            read_game(path, &options).ok().filter(|loaded| verifier.is_of(&loaded.game))
        };
        let flags = match (can_read_again && reading != recorded).then(as_recorded).flatten() {
            Some(loaded) => flags::asking(verifier, recorded, &loaded).unwrap_or_else(|| vec![AS_RECORDED.into()]),
            None if verifier.is_of(&loaded.game) => flags::asking(verifier, reading, &loaded)
                .unwrap_or_else(|| reading.iter().cloned().chain([AS_RECORDED.into()]).collect()),
            None if !can_read_again && reading != recorded => vec![AS_RECORDED.into()],
            None => return None,
        };
        let files = [path, &self.certificate].map(|path| shell_path(path));
        let words: Vec<String> = files.into_iter().chain(flags.iter().map(|flag| shell_option(flag))).collect();
        Some(format!("hedonash verify {}", words.join(" ")))
    }

    fn refuse(&self, holds: Option<bool>, reason: &str, command: Option<String>) -> Result<ExitCode> {
        if self.json {
            let keys = json!({"holds": holds, "status": null, "value": null, "reason": reason, "command": command});
            console::print_json(&keys)?;
        } else {
            let label = if holds.is_some() { "Refused" } else { "Unknown" };
            let command = command.map(|command| format!("Check with   {command}\n")).unwrap_or_default();
            console::print(|out| write!(out, "{label:<13}{reason}\n{command}"))?;
        }
        Ok(holds.map_or_else(exit::incomplete, exit::found))
    }

    fn print(&self, proved: &Proved, reading: &[String]) -> Result<ExitCode> {
        #[derive(Serialize)]
        struct Keys<'a> {
            #[serde(flatten)]
            proved: &'a Proved,
            reading: &'a [String],
        }
        if self.json {
            console::print_json(&Keys { proved, reading })?;
        } else {
            let read = (!reading.is_empty()).then(|| format!("Read with    {}\n", printable(&reading.join(" "))));
            console::print(|out| write!(out, "{proved}{}", read.unwrap_or_default()))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
