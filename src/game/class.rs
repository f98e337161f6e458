//! The two classes of games in which every other agent is a friend or an enemy.

use super::Value;

/// A friends-and-enemies class of games with `n` agents.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Aversion to enemies: a friend is worth 1 and an enemy −n.
    Aeg,
    /// Appreciation of friends: a friend is worth n and an enemy −1.
    Afg,
}

impl Class {
    /// The values of a friend and of an enemy among `agents` agents.
    pub(crate) fn values(self, agents: usize) -> (Value, Value) {
        let n = agents as i64;
        match self {
            Self::Aeg => (Value::ONE, Value::from(-n)),
            Self::Afg => (Value::from(n), Value::from(-1)),
        }
    }
}
