//! The SAT engine, exports, decoding and outside solvers.

#[cfg(feature = "cli")]
#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "cli")]
mod decode;
#[cfg(feature = "cli")]
mod encodings;
mod engine;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod formula;
#[cfg(all(unix, feature = "cli"))]
mod outside;
#[cfg(feature = "cli")]
mod priced;
#[cfg(feature = "cli")]
mod proofs;
#[cfg(feature = "cli")]
mod thresholds;
