//! Input beyond a limit is refused within a small memory cap, and large input within the limits loads.

use std::fmt::Write;
use std::process::Command;

use crate::command::{BINARY, Run, Scratch};
use crate::{convert, gzip};

#[track_caller]
pub fn is_refused_under_a_cap(scratch: &Scratch, name: &str, unit: &str) {
    // Not every system lets a process cap its memory; the refusal must hold all the same.
    let script = r#"ulimit -v 1048576 2>/dev/null; exec "$0" convert "$1""#;
    let output = Command::new("sh").args(["-c", script, BINARY, name]).current_dir(scratch.root()).output().unwrap();
    Run::new(name, output).fails_with(name).notes("over the limit").notes(unit);
}

#[test]
fn sizes_nesting_and_digits_are_bounded() {
    let scratch = Scratch::new();
    for (name, content, unit) in [
        ("a.col", "p edge 4000000000 1\n".into(), "agents"),
        ("b.col", "p edge 5 99999999999999999999999\n".into(), "values"),
        ("c.net", "*Vertices 1000001\n".into(), "agents"),
        ("d.net", "*Vertices 100000\n*Matrix\n0\n".into(), "cells"),
        ("e.mtx", "%%MatrixMarket matrix array real general\n900000 900000\n".into(), "cells"),
        ("f.graph", "2000000 1\n".into(), "agents"),
        ("g.dl", "dl n=900000 data:\n".into(), "cells"),
        ("h.dl", "dl n=2 nm=4000000000 data:\n".into(), "matrices"),
        ("i.s6", ":~~~~~~~~\n".into(), "agents"),
        ("j.txt", "% sym unweighted\n% 1 4000000000 4000000000\n1 2\n".into(), "agents"),
        ("k.json", format!("{{\"agents\": {}", "[".repeat(100_000)), "nesting"),
        ("l.gml", format!("graph [ {}", "a [ ".repeat(100_000)), "nesting"),
        ("m.graphml", format!("<graphml>{}", "<a>".repeat(100_000)), "nesting"),
        ("n.json", r#"{"agents": ["a"], "default": 1e999999999}"#.into(), "digits"),
        ("o.csv", format!("a,b,{}\n", "9".repeat(1001)), "digits"),
        ("p.csv", format!("a,{}\n", "b".repeat(5000)), "name"),
        ("q.csv", "a,".repeat(200_000), "columns"),
        ("r.json", format!(r#"{{"agents": ["a"], "capacities": [{}1]}}"#, "1,".repeat(1_000_000)), "capacities"),
        ("s.txt", format!("a b{}", "\n".repeat(50_000_001)), "lines"),
    ] {
        scratch.write(name, content);
        is_refused_under_a_cap(&scratch, name, unit);
    }
}

#[test]
fn the_size_is_bounded_before_and_after_unpacking() {
    let scratch = Scratch::new();
    std::fs::File::create(scratch.path("huge.csv")).unwrap().set_len(300 << 20).unwrap();
    is_refused_under_a_cap(&scratch, "huge.csv", "bytes");
    scratch.write("bomb.gz", gzip(&vec![b' '; 1 << 20]).repeat(4000));
    is_refused_under_a_cap(&scratch, "bomb.gz", "after unpacking");
}

#[test]
fn a_sparse_game_of_100_000_agents_loads() {
    let mut ring = String::new();
    (0..100_000).for_each(|agent| writeln!(ring, "p{agent},p{},2", (agent + 1) % 100_000).unwrap());
    let game = convert("ring.csv --class aeg", ring).exits(0).notes("100000 agents, 100000 undirected ties");
    convert("ring.json", game.stdout).exits(0).notes("100000 agents, 100000 undirected ties");
}
