//! The command line as its users meet it: the real binary, in a scratch folder.

#[path = "../common/command.rs"]
mod command;
#[path = "../common/mod.rs"]
mod common;

mod batch;
mod files;
mod handouts;
mod help;
mod instances;
mod library;
mod parameters;
mod reports;
mod stability;
#[cfg(unix)]
mod stopping;
mod studies;
mod teams;
mod tutorial;

use command::{Scratch, bundled};

/// A scratch folder that holds these bundled games.
fn with_instances(names: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    for name in names {
        scratch.write(name, std::fs::read(bundled(&format!("instances/{name}"))).unwrap());
    }
    scratch
}

/// A dense game with random values, as a game file. With 150 agents, no engine proves it.
fn uniform_game(agents: usize) -> String {
    use rand::RngExt;
    let mut rng = common::rng(1);
    let names: Vec<String> = (0..agents).map(|agent| format!("a{agent}")).collect();
    let pairs = itertools::iproduct!(&names, &names).filter(|(from, to)| from != to);
    let valuations: Vec<_> = pairs.map(|(from, to)| (from, to, rng.random_range(-8..=10))).collect();
    serde_json::json!({"agents": names, "valuations": valuations}).to_string()
}
mod rooms;
