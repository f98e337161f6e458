//! Users' text as words of a command that we print.

use std::path::Path;

use crate::words::text::printable;

/// The text as one word of a shell's command line.
pub(super) fn shell_word(text: &str) -> String {
    let text = printable(text);
    shlex::try_quote(&text).map_or_else(|_| text.to_string(), String::from)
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
