//! The paper's claims, and the commands that put them to use.
//!
//! The theorems on stability and approximation are tested beside their algorithms, on many more games than
//! processes could take.

mod approx;
mod check;
mod claims;
#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;
mod dynamics;
mod fractional;
mod generate;

use command::Scratch;

/// The AEG of Example 1: triangles abc and def, the clique abde, and the edge cf.
const EXAMPLE_1: &str = "ab ac bc de df ef ad ae bd be cf";
/// The AEG of Remark 1: the triangle abc and the edge bd.
const REMARK_1: &str = "ab ac bc bd";

/// A game file among agents of one letter each. `friends` lists the mutual friendships.
fn game_file(class: &str, friends: &str) -> String {
    let agents: std::collections::BTreeSet<char> = friends.chars().filter(char::is_ascii_alphabetic).collect();
    serde_json::json!({ "agents": agents, "class": class, "symmetric": true, "friends": words(friends) }).to_string()
}

/// `"ab cd"` as `[["a", "b"], ["c", "d"]]`.
fn words(text: &str) -> serde_json::Value {
    text.split(' ').map(|word| word.chars().map(String::from).collect::<serde_json::Value>()).collect()
}

/// A folder with `game.json` and `partition.json`.
fn folder(game: &str, partition: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("game.json", game).write("partition.json", words(partition).to_string());
    scratch
}
