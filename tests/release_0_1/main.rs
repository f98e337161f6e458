//! What release 0.1 (commit 778d804) promised, frozen. Every later commit must pass these tests as they stand.
//!
//! Everything in `stored/` was written by the 0.1 binary, or by an outside solver for one of its formulas, except
//! the inputs `wishes.csv`, `graph.col`, `k4.g6`, `small.g6` and `market.json`. Never edit or regenerate these files.

mod api;
#[cfg(feature = "cli")]
#[path = "../common/command.rs"]
mod command;
#[cfg(feature = "cli")]
mod commands;

/// The path of a frozen file.
fn stored(name: &str) -> String {
    format!("{}/tests/release_0_1/stored/{name}", env!("CARGO_MANIFEST_DIR"))
}
