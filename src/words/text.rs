//! Untrusted names as harmless text.

use std::borrow::Cow;

use itertools::Itertools;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::{Agent, Game};

/// How many names a sentence lists before it counts the rest.
const LISTED_NAMES: usize = 5;

/// The text with every character spelt out that could steer a terminal, reorder a line or break XML.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(is_unsafe) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if is_unsafe(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

pub(crate) fn is_unsafe(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The printable text, cut with an ellipsis to at most `columns` terminal columns.
pub(crate) fn shortened(text: &str, columns: usize) -> String {
    let text = printable(text);
    if text.width() <= columns {
        return text.into_owned();
    }
    let mut used = 1;
    let fits = |character: &char| {
        used += character.width().unwrap_or(0);
        used <= columns
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// "1 agent", "2 agents".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names, for a sentence: "a, b, c, d, e and 7 more".
pub(crate) fn some_names(game: &Game, agents: &[Agent]) -> String {
    let names = agents.iter().take(LISTED_NAMES).map(|&agent| printable(game.name(agent))).join(", ");
    match agents.len().saturating_sub(LISTED_NAMES) {
        0 => names,
        rest => format!("{names} and {rest} more"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelt_out_and_letters_kept() {
        assert_eq!(printable("a\x1b[2J\n\u{9b}\u{202e}"), r"a\u{1b}[2J\n\u{9b}\u{202e}");
        assert_eq!(printable("Zoë O'Neil 李"), "Zoë O'Neil 李");
    }

    #[test]
    fn wide_letters_count_twice_when_shortening() {
        assert_eq!(shortened("李小龍先生", 6), "李小…");
        assert_eq!(shortened("Maximilian", 10), "Maximilian");
    }
}
