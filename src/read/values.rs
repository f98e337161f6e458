//! The options that turn a file's numbers into values, whatever its format: ranks, and the default value.

use std::fmt;

use itertools::Itertools;

use super::Format;
use super::fault::{Fault, Parsed};
use super::network::{Network, Numbers};
use super::note::Note;
use crate::Value;
use crate::message::message;
use crate::option::{self, Setting};
use crate::words::text::counted;

/// Applies the options to a network that has been read.
pub(super) fn settle(network: &mut Network) -> Parsed<()> {
    let options = network.options;
    if let Some(default) = &options.default_value {
        network.default = default.clone();
    }
    if network.format == Format::Game { Ok(()) } else { value_ranks(network) }
}

/// If the ties so far are ranks, gives them their values. If they only look like ranks, says so.
pub(super) fn value_ranks(network: &mut Network) -> Parsed<()> {
    let (options, numbers) = (network.options, std::mem::replace(&mut network.numbers, Numbers::Values));
    match (numbers, options.says_ranks()) {
        (Numbers::Values, _) | (_, Some(false)) => return Ok(()),
        (_, None) if !options.scale.is_empty() => return Ok(()),
        (Numbers::Unexplained, None) => {
            if look_like_ranks(network) {
                network.warn(message!(
                    "each agent gives 1, 2, 3 and so on once, and the highest is read as the best; pass {} \
                         if 1 is the best, or {}",
                    option::RANKS.on(),
                    option::RANKS.off()
                ));
            }
            return Ok(());
        }
        _ => {}
    }
    let mut count = 1;
    for (_, line, value) in network.values() {
        let rank = value.to_i64().and_then(|rank| usize::try_from(rank).ok());
        let no_rank = || {
            Fault::at(
                line,
                message!(
                    "{value} is no rank, as ranks count from 1; if these are values, pass {}",
                    option::RANKS.off()
                ),
            )
        };
        count = count.max(rank.ok_or_else(no_rank)?);
    }
    let values = RankValues::new(count, &options.wish_value, option::WISH_VALUE)?;
    for (_, _, value) in network.values() {
        // A zero is no rank, and stays.
        if let Some(rank @ 1..) = value.to_i64() {
            *value = values.of(rank as usize - 1);
        }
    }
    network.notes.push(match options.says_ranks() {
        None => {
            Note::guess(message!("ranks from 1 worth {values} ({}; see {})", option::WISH_VALUE, option::RANKS.off()))
        }
        Some(_) => Note::fact(message!("ranks from 1 worth {values} ({})", option::WISH_VALUE)),
    });
    Ok(())
}

/// Whether each of three or more agents gives every number from 1 to some highest once, and most give several.
fn look_like_ranks(network: &mut Network) -> bool {
    let (mut rows, mut long_rows) = (0, 0);
    for (_, row) in &network.values().filter(|(_, _, value)| !value.is_zero()).chunk_by(|&(from, ..)| from) {
        let ranks = row.map(|(_, _, value)| value.to_i64().unwrap_or(0)).sorted_unstable().collect_vec();
        if !ranks.iter().copied().eq(1..=ranks.len() as i64) {
            return false;
        }
        (rows, long_rows) = (rows + 1, long_rows + usize::from(ranks.len() > 1));
    }
    long_rows > 2 && 2 * long_rows > rows
}

/// The values of a number of ranks: those of an option, or else that number for the first, down to 1 for the last.
pub(super) struct RankValues {
    count: usize,
    given: Vec<Value>,
}

impl RankValues {
    pub fn new(count: usize, given: &[Value], option: Setting) -> Parsed<Self> {
        if (1..count).contains(&given.len()) {
            let values = counted(given.len(), "value");
            return Err(Fault::new(message!(
                "there are {count} ranks, but {} has {values}; give one for each rank",
                option
            )));
        }
        Ok(Self { count, given: given.into() })
    }

    /// The rank counts from 0.
    pub fn of(&self, rank: usize) -> Value {
        self.given.get(rank).cloned().unwrap_or_else(|| Value::from((self.count - rank) as i64))
    }
}

impl fmt::Display for RankValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.count {
            ..=6 => write!(f, "{}", (0..self.count).map(|rank| self.of(rank)).format(", ")),
            _ => write!(f, "{}, {}, … {}", self.of(0), self.of(1), self.of(self.count - 1)),
        }
    }
}
