//! Settles what a file leaves in doubt: by asking on a terminal, and else by giving the command to fill in.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::{Command, ExitCode};

use itertools::Itertools;

use super::shell::{arguments_with, command_with};
use super::{console, exit, interrupt};
use crate::{Doubt, Error, Setting};

/// Ends a command that has failed. If answers are all that it lacks and someone gives them, it runs again.
pub(super) fn conclude(error: &Error) -> ExitCode {
    let (doubts, can_read_again) = match error {
        Error::Input { doubts, file, .. } => (&doubts[..], Path::new(file).is_file()),
        _ => (&[][..], false),
    };
    if !doubts.is_empty() && can_read_again && io::stdin().is_terminal() && io::stderr().is_terminal() {
        let answers: Option<Vec<_>> = interrupt::fatal_during(|| doubts.iter().map(answer).collect());
        if let Some(options) = answers.map(|answers| answers.iter().map(Setting::flag).join(" ")) {
            console::note(format_args!("To repeat these answers:\n  {}", command_with(&options)));
            // Options of this kind hold only numbers and our own words.
            return run_again(arguments_with(options.split(' ').map_into()));
        }
    }
    console::note(format_args!("error: {error}"));
    if !doubts.is_empty() {
        let options = doubts.iter().map(|doubt| doubt.option.flag()).join(" ");
        console::note(format_args!("Fill in the capitals, and run:\n  {}", command_with(&options)));
    }
    exit::error()
}

/// `None` at the end of the input. There is no default, as a slip of the finger could turn objections into wishes.
fn answer(doubt: &Doubt) -> Option<Setting> {
    console::note(&doubt.subject);
    loop {
        write!(io::stderr(), "  {}? ", doubt.choices.join(", ")).ok()?;
        let mut line = String::new();
        io::stdin().read_line(&mut line).ok().filter(|&length| length > 0)?;
        let typed = line.trim().to_lowercase();
        let started = doubt.choices.iter().filter(|choice| !typed.is_empty() && choice.starts_with(&typed));
        if let Some(choice) = started.clone().find(|choice| **choice == typed).or_else(|| started.exactly_one().ok()) {
            return Some(doubt.answered(choice));
        }
    }
}

/// A new process has a new clock, so the time spent on answers does not count against a time limit.
fn run_again(arguments: Vec<OsString>) -> ExitCode {
    let run = |mut command: Command| {
        command.args(arguments);
        #[cfg(unix)]
        return Err(std::os::unix::process::CommandExt::exec(&mut command));
        #[cfg(not(unix))]
        return command.status().map(|status| ExitCode::from(status.code().unwrap_or(2) as u8));
    };
    std::env::current_exe().map(Command::new).and_then(run).unwrap_or_else(|error| {
        console::note(format_args!("error: could not run that command: {error}"));
        exit::error()
    })
}
