//! The result of a validation: as JSON, and as the files that reproduce a counterexample.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::command::command_input;
use super::{Conclusion, Counterexample, Mentions, Tally};
use crate::output::write_whole;
use crate::report::render::json;
use crate::study::gadget::Source;
use crate::study::gadget::market_file::write_market;
use crate::{Error, Result};

/// The result of [`Validator::run`](super::Validator::run). It serialises to the object of `gadget validate --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The counts, and what they show.
    pub tally: Tally,
    /// The smallest counterexample.
    pub counterexample: Option<Counterexample>,
    /// The label of the source that it is, or was shrunk from.
    pub origin: Option<String>,
    /// Why the paper's theorem does not cover it, if premises were ignored.
    pub outside_premise: Option<String>,
    /// Where [`Findings::save`] has put it.
    pub folder: Option<PathBuf>,
}

impl Findings {
    /// The names of a counterexample's files: a graph or any other source, the source as JSON, the game, and both answers.
    pub(crate) const FILES: [&str; 5] = ["source.col", "source.json", "input.json", "game.json", "answers.json"];

    /// Writes the counterexample's source, game and answers into a folder, which is made if it is missing.
    /// Without a counterexample it does nothing.
    pub fn save(&mut self, folder: impl AsRef<Path>) -> Result<()> {
        let (Some(found), folder) = (&self.counterexample, folder.as_ref()) else { return Ok(()) };
        fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
        let write =
            |name, content: &dyn Fn(&mut dyn Write) -> io::Result<()>| write_whole(&folder.join(name), &[], content);
        let [graph_file, other_file, input_file, game_file, answers_file] = Self::FILES;
        match &found.source {
            Source::Graph(_, graph) => write(graph_file, &|out| graph.write_dimacs(out))?,
            Source::Market(market) => write(other_file, &|out| write_market(out, market))?,
            other => write(other_file, &|out| json::write_line(out, &command_input(other)))?,
        }
        write(input_file, &|out| json::write_line(out, &command_input(&found.source)))?;
        let comment = format!("a counterexample for {}: {}", found.source.arguments(), found.difference());
        write(game_file, &|out| found.gadget.write(&comment, out))?;
        write(answers_file, &|out| json::write_line(out, &answers(found)))?;
        self.folder = Some(folder.to_owned());
        Ok(())
    }
}

impl Serialize for Findings {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let tally = &self.tally;
        let examples = |mentions: &Mentions| -> Json {
            mentions.first.iter().map(|(label, reason)| json!({"source": label, "reason": reason})).collect()
        };
        let counterexample = self.counterexample.as_ref().map(|found| {
            let mut object = answers(found);
            object["source"] = command_input(&found.source);
            object["origin"] = self.origin.as_deref().into();
            object["outside_premise"] = self.outside_premise.as_deref().into();
            object["folder"] = self.folder.as_deref().map(Path::to_string_lossy).into();
            object
        });
        json!({
            "result": match tally.conclusion() {
                Conclusion::Agree => "agree",
                Conclusion::Counterexample => "counterexample",
                Conclusion::Inconclusive => "inconclusive",
            },
            "sources": tally.sources(),
            "agree": tally.agreed,
            "yes": tally.yes,
            "no": tally.no,
            "differ": tally.differed.count,
            "outside": tally.outside.count,
            "undecided": tally.undecided.count,
            "interrupted": tally.interrupted,
            "examples": {
                "differ": examples(&tally.differed),
                "outside": examples(&tally.outside),
                "undecided": examples(&tally.undecided),
            },
            "counterexample": counterexample,
        })
        .serialize(serializer)
    }
}

/// Both sides' answers with their witnesses. `check` and `gadget map` read the partition from this object.
fn answers(found: &Counterexample) -> Json {
    let word = |yes| if yes { "yes" } else { "no" };
    json!({
        "source_answer": word(found.solution.is_some()),
        "game_answer": word(found.partition.is_some()),
        "threshold": found.gadget.threshold.as_ref().map(ToString::to_string),
        "solution": found.solution.as_ref().map(|groups| found.source.solution_json(groups)),
        "partition": found.partition.as_ref().map(|partition| json::partition(&found.gadget.game, partition)),
        "fault": found.fault,
    })
}
