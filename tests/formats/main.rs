//! Files of every format through `hedonash convert`: what they mean, and what is said when they cannot be read.

#[path = "../common/command.rs"]
mod command;
mod data_frames;
mod encodings;
mod game_file;
mod graphs;
mod limits;
mod surveys;
mod tables;
mod workbooks;
mod written;

use command::{Run, Scratch};
use itertools::Itertools;

/// Converts a file with this content. `arguments` starts with the file's name.
fn convert(arguments: &str, content: impl AsRef<[u8]>) -> Run {
    let name = arguments.split(' ').next().unwrap();
    Scratch::new().write(name, content).run(&format!("convert {arguments}"))
}

/// Asserts the game, written as `a,b,c: a>b 2, b>c -1/2`, or with `a=b 2` if it is symmetric.
#[track_caller]
fn reads(arguments: &str, content: impl AsRef<[u8]>, expected: &str) -> Run {
    let run = convert(arguments, content).exits(0);
    let game = run.json();
    let plain = |item: &serde_json::Value| item.as_str().map_or_else(|| item.to_string(), String::from);
    let link = if game["symmetric"] == true { '=' } else { '>' };
    let ties = game["valuations"].as_array().or(game["friends"].as_array()).unwrap().iter().map(|tie| {
        let value = tie.get(2).map_or_else(|| plain(&game["class"]), plain);
        format!("{}{link}{} {value}", plain(&tie[0]), plain(&tie[1]))
    });
    let found = format!("{}: {}", game["agents"].as_array().unwrap().iter().map(plain).join(","), ties.format(", "));
    assert_eq!(found, expected, "{run:#?}");
    run
}

/// Asserts a refusal that starts with the file's name and `line`, which is like `:3` or empty, and holds the words.
#[track_caller]
fn refuses(arguments: &str, content: impl AsRef<[u8]>, line: &str, words: &str) {
    let name = arguments.split(' ').next().unwrap();
    convert(arguments, content).fails_with(&format!("{name}{line}: ")).notes(words);
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    use std::io::Write;
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}
