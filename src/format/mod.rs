//! Readers for games and partitions, and the writer of game files.
