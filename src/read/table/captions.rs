//! The text above a list of ties or a matrix, which may turn its sense round.
//!
//! Bare pairs and ticks mean whatever their caption says, so they are friendships only under one that is understood.
//! Numbers say more by themselves: they are refused only under a caption that speaks against them.

use itertools::Itertools;

use super::grid::Grid;
use super::meaning::{is_own, meaning, says_must};
use super::titles;
use super::vocabulary::{NEUTRAL, has};
use crate::message::{Message, message};
use crate::option::Doubt;
use crate::read::Role;
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::names::without_accents;
use crate::read::network::Network;

#[derive(Clone)]
pub(super) struct Caption {
    line: usize,
    text: String,
    /// Whether it may be about anything, as a comment is, so that it counts only if it is plain or says `must`.
    is_aside: bool,
}

impl Caption {
    pub fn new(line: usize, text: &str) -> Self {
        Self { line, text: text.into(), is_aside: false }
    }

    pub fn aside(line: usize, text: &str) -> Self {
        Self { is_aside: true, ..Self::new(line, text) }
    }

    pub fn text(&self) -> &str {
        &self.text
    }
}

/// The rows above this one, and the comments.
pub(super) fn above(grid: &Grid, first: usize) -> impl Iterator<Item = Caption> + Clone {
    let rows = grid.rows_from(0).take(first);
    let rows = rows.map(|row| Caption::new(row.line, &row.filled().take(50).map(|(_, cell)| cell).dedup().join(" ")));
    rows.chain(grid.comments.iter().map(|comment| Caption::aside(1, &comment[1..])))
}

/// Whether the caption plainly speaks of wishes, or only gives names to things, as `Class 7b` does.
pub(super) fn allows_friendship(caption: &Caption) -> bool {
    let is_wish = |text: &str| meaning(text).is_some_and(|meaning| meaning.plain && meaning.role == Role::Wish);
    let is_neutral = |word: &String| {
        let known = [titles::PERSON, titles::SOURCE, titles::TARGET, titles::WEIGHT, titles::REMARK];
        word.len() == 1 || has(NEUTRAL, &without_accents(word)) || known.iter().any(|list| list.contains(&&**word))
    };
    let telling = titles::words(&caption.text).into_iter().filter(|word| !is_neutral(word)).join(" ");
    let is_understood = telling.is_empty() || is_own(&caption.text) || is_wish(&caption.text) || is_wish(&telling);
    !speaks_against(caption) && (is_understood || (caption.is_aside && !says_must(&caption.text)))
}

/// Whether the caption speaks of dislikes or of a rule.
fn speaks_against(caption: &Caption) -> bool {
    meaning(&caption.text).is_some_and(|meaning| meaning.role != Role::Wish && (meaning.plain || !caption.is_aside))
}

/// How to say what the ties mean.
pub(super) enum Mend {
    /// By a role for these columns.
    Role(String),
    Advice(Message),
}

/// Refuses ties that were read as liking, if a caption leaves that in doubt.
pub(super) fn check(captions: impl Iterator<Item = Caption>, mend: Mend, network: &mut Network) -> Parsed<()> {
    let options = network.options;
    let is_settled = options.format.is_some() || options.names_wishes();
    let mut suspects = captions.filter(|caption| !is_settled && !allows_friendship(caption)).peekable();
    if suspects.peek().is_none() {
        return Ok(());
    }
    let is_signed = network.values().any(|(_, _, value)| value.is_negative());
    let are_ticks = network.values().map(|(_, _, value)| &*value).filter(|value| !value.is_zero()).all_equal();
    let is_plain = |caption: &Caption| meaning(&caption.text).is_some_and(|meaning| meaning.plain);
    if is_signed {
        let hostile = suspects.find(|caption| speaks_against(caption) && is_plain(caption));
        network.warn_of(hostile.map(|caption| {
            format!("despite {}, high values are read as liking, and negative ones as dislike", quoted(&caption.text))
        }));
        return Ok(());
    }
    match suspects.find(|caption| are_ticks || speaks_against(caption)) {
        Some(caption) => Err(refusal(caption.line, &caption.text, mend)),
        None => Ok(()),
    }
}

pub(super) fn refusal(line: usize, caption: &str, mend: Mend) -> Fault {
    let cause = format!("{} may mean that these people are no friends", quoted(caption));
    match mend {
        Mend::Role(columns) => {
            let doubt = Doubt::of_columns(cause.clone(), columns, &["wish", "objection", "together", "apart"]);
            Fault::asking(line, cause, vec![doubt])
        }
        Mend::Advice(advice) => Fault::at(line, message!("{cause}; {}", advice)),
    }
}
