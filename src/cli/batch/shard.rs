//! Splits a list of games among processes that share nothing but the list.

use std::str::FromStr;

/// Every `count`-th game. Neighbours in a list tend to be alike, so dealing them out in turn evens the work.
#[derive(Clone, Copy, Debug)]
pub(super) struct Shard {
    /// Counted from one.
    number: usize,
    count: usize,
}

impl Shard {
    /// Whether the game at this position, counted from zero, is this shard's.
    pub(super) fn holds(self, position: usize) -> bool {
        position % self.count == self.number - 1
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text.split_once('/').and_then(|(number, count)| number.parse().ok().zip(count.parse().ok()));
        let shard = numbers.map(|(number, count)| Self { number, count });
        shard
            .filter(|shard| (1..=shard.count).contains(&shard.number))
            .ok_or("write I/N with I from 1 to N, such as 2/8")
    }
}
