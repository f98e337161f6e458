//! The JSON game file, which docs/game-file.md specifies.

mod read;
mod rooms;
mod write;

pub(super) use read::read;
pub use write::write_game;
pub(crate) use write::write_game_with;
