//! The column titles that are understood, in lower case.

use crate::format::names::fold;

pub(in crate::format) const PERSON: &[&str] = &[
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
pub(in crate::format) const WEIGHT: &[&str] =
    &["weight", "value", "valuation", "rating", "score", "sign", "utility", "strength"];
pub(super) const TIME: &[&str] = &["time", "timestamp", "date", "year", "wave", "timeset"];
/// Columns of an edge list that say nothing about a tie's value.
pub(super) const REMARK: &[&str] = &["id", "label", "remark", "remarks", "note", "notes", "comment", "comments"];

/// The starts of words that can only mean other people.
const FRIEND: &[&str] = &["friend", "together", "teammate"];
const FOE: &[&str] = &["foe", "enem", "apart", "objection"];
/// The starts of words that can as well be about food or topics.
const LIKING: &[&str] = &["like", "wish", "with", "prefer", "partner", "want", "choice", "near", "next"];
const DISLIKE: &[&str] = &["dislike", "avoid", "separat", "conflict", "exclu", "veto", "without", "unwanted", "away"];
const NEGATION: &[&str] = &["not", "no", "non", "never", "don", "dont", "doesn", "cannot", "won", "least"];

/// The words of a title, so that `FriendName2` gives `friend` and `name`.
pub(super) fn words(title: &str) -> Vec<String> {
    let mut spaced = String::new();
    for letter in title.chars().take(300) {
        if letter.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(letter);
    }
    fold(&spaced)
        .split(|letter: char| !letter.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(Into::into)
        .collect()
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

/// What a wish list's column is for, going by its title.
#[derive(Clone, Copy)]
pub(super) struct Sentiment {
    pub friendly: bool,
    /// Whether the title can only be about people.
    pub certain: bool,
}

pub(super) fn sentiment(title: &str) -> Option<Sentiment> {
    let words = words(title);
    let has = |starts: &[&str]| {
        words.iter().any(|word| word != "apartment" && starts.iter().any(|start| word.starts_with(start)))
    };
    // A trailing `no.` abbreviates `number`.
    let negated = words
        .iter()
        .enumerate()
        .any(|(at, word)| NEGATION.contains(&word.as_str()) && (word != "no" || at + 1 < words.len()));
    let hostile = has(FOE) || has(DISLIKE);
    (hostile || has(FRIEND) || has(LIKING))
        .then(|| Sentiment { friendly: !hostile && !negated, certain: has(FRIEND) || has(FOE) })
}
