//! A user's own reduction: a command that reads a source as JSON and prints a game file.

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::Reduced;
use crate::read::{Format, ReadOptions, read_game_bytes};
use crate::sat::backend::process;
use crate::study::gadget::market_file::valuations;
use crate::study::gadget::{Gadget, GraphProblem, Source};
use crate::words::text::shortened;
use crate::{Error, Result, Stop};

/// Raised only if a key of the input changes its meaning; new keys may appear without that.
const INPUT_VERSION: u32 = 1;
const MOST_OUTPUT: usize = 256 << 20;

/// What the command reads. Vertices are named by their numbers, as in a counterexample's DIMACS file.
pub(super) fn command_input(source: &Source) -> Json {
    let mut object = json!({"version": INPUT_VERSION, "problem": source.problem_name()});
    match source {
        Source::Graph(problem, graph) => {
            match problem {
                GraphProblem::Colouring { colours } => object["k"] = json!(colours),
                GraphProblem::Clique { size } => object["k"] = json!(size),
                _ => object["s"] = json!(problem.clique_size()),
            }
            let name = |vertex: usize| (vertex + 1).to_string();
            object["vertices"] = (0..graph.order()).map(name).collect();
            object["edges"] = graph.edges().map(|(u, v)| json!([name(u), name(v)])).collect();
        }
        Source::Puzzle(puzzle) => {
            json!(puzzle).as_object().into_iter().flatten().for_each(|(key, entry)| object[key] = entry.clone());
        }
        Source::Given { source, .. } => return source.clone(),
        Source::Market(market) => {
            object["workers"] = json!(market.workers);
            object["firms"] = json!(market.firms);
            object["valuations"] = valuations(market).collect();
            object["threshold"] = market.threshold.as_ref().map(ToString::to_string).into();
        }
    }
    object
}

/// `None` if the command was stopped.
pub(super) fn ask(command: &[String], source: &Source, stop: &Stop) -> Result<Option<Reduced>> {
    let input = format!("{}\n", command_input(source));
    let failure =
        |what: String| Error::External(format!("{what}\nits input was: {}", shortened(input.trim_end(), 1000)));
    let Some(finished) = process::run(command, input.as_bytes(), MOST_OUTPUT, stop)? else { return Ok(None) };
    if !finished.status.success() {
        return Err(failure(format!("the reduction's command failed with {}", finished.describe())));
    }
    if finished.stdout.trim_ascii().is_empty() {
        return Err(failure("the reduction's command printed nothing; it must print a game file".to_owned()));
    }
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Refusal {
        outside: String,
    }
    // Serde would take a list of one string for the object as well.
    let is_object = finished.stdout.trim_ascii_start().starts_with(b"{");
    if let Some(Refusal { outside }) = serde_json::from_slice(&finished.stdout).ok().filter(|_| is_object) {
        return Ok(Some(Reduced::Outside(shortened(&outside, 200))));
    }
    let gadget = gadget_in("the command's output", finished.stdout).map_err(|error| failure(error.to_string()))?;
    Ok(Some(Reduced::Gadget(gadget)))
}

/// A game file with its question.
pub(super) fn gadget_in(name: &str, bytes: Vec<u8>) -> Result<Gadget> {
    let loaded = read_game_bytes(name, bytes, &ReadOptions { format: Some(Format::Game), ..ReadOptions::default() })?;
    Ok(Gadget { game: loaded.game, criteria: loaded.criteria, threshold: loaded.threshold })
}
