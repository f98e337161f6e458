//! The `gadget` and `partitions` commands, run as a user runs them.

mod build;
#[path = "../common/command.rs"]
mod command;
#[cfg(unix)]
mod own_reduction;
mod partitions;
mod sources;
mod validate;

/// The cycle of five, which needs three colours.
const C5: &str = "DUW\n";
/// K4 and an edge: no triangle factor, yet an AEG with the product 81, above 2^6.
const K4_AND_EDGE: &str = "E~?G\n";
/// Two triangles joined by an edge.
const TWO_TRIANGLES: &str = "ExCW\n";
/// The best product is 2 · 1 · 3/2 · (1 + 1) · 2 = 12, with ann and bo at the mill.
const MARKET: &str = r#"{
  "workers": ["ann", "bo", "cy"],
  "firms": ["mill", "shop"],
  "valuations": [
    ["ann", "mill", 2], ["ann", "shop", 1], ["bo", "mill", 1], ["cy", "mill", 1], ["cy", "shop", 1.5],
    ["mill", "ann", 1], ["mill", "bo", 1], ["mill", "cy", 2], ["shop", "ann", 1], ["shop", "cy", 2]
  ]
}"#;

/// A folder with the sources above.
fn sources() -> command::Scratch {
    let scratch = command::Scratch::new();
    scratch.write("c5.g6", C5).write("k4.g6", K4_AND_EDGE).write("two.g6", TWO_TRIANGLES).write("market.json", MARKET);
    scratch
}
