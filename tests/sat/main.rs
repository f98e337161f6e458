//! The SAT engine, exports, decoding and outside solvers.

#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

mod decode;
mod encodings;
mod engine;
mod export;
mod formula;
#[cfg(unix)]
mod outside;
mod proofs;
