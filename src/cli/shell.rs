//! Users' text as words of a command that we print.

use std::ffi::OsString;
use std::path::Path;

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command};
use itertools::Itertools;

use crate::words::text::printable;

/// The text as one word of a shell's command line.
pub(super) fn shell_word(text: &str) -> String {
    let text = printable(text);
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), String::from)
}

/// This command's arguments with further options, which go before any `--`.
pub(super) fn arguments_with(options: impl IntoIterator<Item = OsString>) -> Vec<OsString> {
    let mut words = std::env::args_os().skip(1).collect_vec();
    let end = words.iter().position(|word| word == "--").unwrap_or(words.len());
    words.splice(end..end, options);
    words
}

/// This command line, quoted for a shell, with further options that are so already.
pub(super) fn command_with(options: &str) -> String {
    let word = |word: OsString| if word == options { options.into() } else { shell_word(&word.to_string_lossy()) };
    format!("hedonash {}", arguments_with([options.into()]).into_iter().map(word).format(" "))
}

/// The path as one word, which no command takes for an option.
pub(super) fn shell_path(path: &Path) -> String {
    let text = path.to_string_lossy();
    shell_word(&if text.len() > 1 && text.starts_with('-') { format!("./{text}") } else { text.into_owned() })
}

/// An option of the form `--name` or `--name=value`, as people type it.
pub(super) fn shell_option(option: &str) -> String {
    match option.split_once('=') {
        Some((name, value)) if !value.starts_with('-') => format!("{} {}", shell_word(name), shell_word(value)),
        _ => shell_word(option),
    }
}

/// The long options of `command` that were typed, in its order: a word such as `--name=value` for each value.
pub(super) fn typed_options<'a>(
    command: &'a Command,
    matches: &'a ArgMatches,
) -> impl Iterator<Item = (&'a Arg, String)> {
    let is_typed = |option: &&Arg| matches.value_source(option.get_id().as_str()) == Some(ValueSource::CommandLine);
    command.get_arguments().filter(is_typed).flat_map(|option| {
        let words = match option.get_long() {
            None => Vec::new(),
            Some(name) if !option.get_action().takes_values() => vec![format!("--{name}")],
            Some(name) => {
                let values = matches.get_raw(option.get_id().as_str()).into_iter().flatten();
                values.map(|value| format!("--{name}={}", value.display())).collect()
            }
        };
        words.into_iter().map(move |word| (option, word))
    })
}
