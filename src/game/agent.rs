//! The players of a game.

/// A player, numbered from zero in the game's order. Names appear only in input and output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Agent(u32);

impl Agent {
    /// The agent at this position of the game's list.
    pub fn new(index: usize) -> Self {
        // No game has this many agents, so an oversized index stays out of range.
        Self(u32::try_from(index).unwrap_or(u32::MAX))
    }

    /// The agent's position in the game's list.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
