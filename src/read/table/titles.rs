//! The column titles that are understood, in lower case.

use crate::read::names::fold;

pub(in crate::read) const PERSON: &[&str] = &[
    "agent",
    "name",
    "person",
    "student",
    "pupil",
    "guest",
    "member",
    "player",
    "participant",
    "employee",
    "node",
    "vertex",
];
pub(super) const SOURCE: &[&str] =
    &["from", "source", "src", "ego", "rater", "sender", "chooser", "tail", "origin", "fromnodeid"];
pub(super) const TARGET: &[&str] = &[
    "to",
    "target",
    "dst",
    "dest",
    "destination",
    "alter",
    "ratee",
    "rated",
    "receiver",
    "recipient",
    "chosen",
    "head",
    "tonodeid",
];
pub(in crate::read) const WEIGHT: &[&str] =
    &["weight", "value", "valuation", "rating", "score", "sign", "utility", "strength"];
pub(super) const TIME: &[&str] = &["time", "timestamp", "date", "year", "wave", "timeset"];
/// Columns of an edge list that say nothing about a tie's value.
pub(super) const REMARK: &[&str] = &["id", "label", "remark", "remarks", "note", "notes", "comment", "comments"];

/// The title's first letters, with a space wherever a capital follows a small letter.
pub(super) fn spaced(title: &str, letters: usize) -> String {
    let mut spaced = String::new();
    for letter in title.chars().take(letters) {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    spaced
}

/// The words of a title, so that `FriendName2` gives `friend` and `name`.
pub(super) fn words(title: &str) -> Vec<String> {
    let folded = fold(&spaced(title, 300));
    folded.split(|letter: char| !letter.is_alphabetic()).filter(|word| !word.is_empty()).map(Into::into).collect()
}

/// Whether the title, apart from words such as `id` and `node`, is one of these.
pub(super) fn is(title: &str, known: &[&str]) -> bool {
    let words = words(title);
    let telling: Vec<_> =
        words.iter().filter(|word| !["id", "node", "name", "agent", "edge", "tie"].contains(&word.as_str())).collect();
    known.contains(&words.concat().as_str()) || matches!(telling[..], [word] if known.contains(&word.as_str()))
}

pub(super) fn mentions(title: &str, known: &[&str]) -> bool {
    words(title).iter().any(|word| known.contains(&word.as_str()))
}

/// The ways to split a grid's title into its question and whom it asks about, as in `Rate [Ann]` or `Rate - Ann`.
pub(in crate::read) fn stems(title: &str) -> impl Iterator<Item = (&str, &str)> {
    let bracketed =
        [('[', ']'), ('(', ')')].into_iter().filter_map(|(open, close)| title.strip_suffix(close)?.rsplit_once(open));
    let appended = [" - ", ":", "?", ".", "_"].into_iter().filter_map(|mark| title.rsplit_once(mark));
    bracketed
        .chain(appended)
        .map(|(stem, subject)| (stem.trim(), subject.trim()))
        .filter(|(_, subject)| !subject.is_empty())
}
