//! The arguments that name a game and say how to read it.
