//! The report of `gadget validate`, and the files that reproduce a counterexample.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::build::{decide_command, shell_word, write_gadget};
use super::reduction::{arguments_for, extent};
use super::solution::solution_json;
use crate::cli::console;
use crate::cli::outputs::is_standard;
use crate::cli::report::Report;
use crate::gadget::validate::{Conclusion, Counterexample, Mentions, Tally, Validator, command_input};
use crate::gadget::{Source, write_market};
use crate::output::{refuse_inputs, write_whole};
use crate::render::text::{counted, printable, shortened};
use crate::{Error, Result};

const GRAPH: &str = "source.col";
const MARKET: &str = "source.json";
const INPUT: &str = "input.json";
const GAME: &str = "game.json";
const ANSWERS: &str = "answers.json";
/// The report shows a source and its solution in so many columns; the files have all of it.
const SHOWN: usize = 300;

/// Where a counterexample goes.
pub(super) struct Folder<'a> {
    chosen: Option<&'a Path>,
    inputs: Vec<&'a Path>,
}

impl<'a> Folder<'a> {
    /// Refuses, before the sweep, a folder that could not take the files.
    pub(super) fn new(chosen: Option<&'a Path>, inputs: Vec<&'a Path>) -> Result<Self> {
        if let Some(folder) = chosen {
            if is_standard(folder) || folder.ancestors().any(|place| place.exists() && !place.is_dir()) {
                return Err(Error::Invalid(format!(
                    "{}: a counterexample is several files; name a folder",
                    folder.display()
                )));
            }
            [GRAPH, MARKET, INPUT, GAME, ANSWERS]
                .iter()
                .try_for_each(|name| refuse_inputs(&folder.join(name), &inputs))?;
        }
        Ok(Self { chosen, inputs })
    }

    /// Without a chosen folder, a new one is made, so that no earlier counterexample is lost.
    fn create(&self) -> Result<PathBuf> {
        if let Some(folder) = self.chosen {
            return fs::create_dir_all(folder)
                .map(|()| folder.to_owned())
                .map_err(|error| Error::io(folder.display(), error));
        }
        let mut name = "counterexample".to_owned();
        for number in 2.. {
            match fs::create_dir(&name) {
                Ok(()) => break,
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => name = format!("counterexample-{number}"),
                Err(error) => return Err(Error::io(name, error)),
            }
        }
        Ok(name.into())
    }
}

pub(super) struct Findings<'a> {
    pub validator: &'a Validator,
    /// The user's command as it was typed.
    pub command: Option<&'a str>,
    pub tally: &'a Tally,
    /// The tally's smallest counterexample, perhaps shrunk.
    pub smallest: Option<Counterexample>,
}

impl Findings<'_> {
    /// Writes the files and prints the report, which a failure to write must not cost.
    pub(super) fn emit(&self, folder: &Folder, json: bool) -> Result<()> {
        let written = self.smallest.as_ref().map(|found| self.write_files(found, folder)).transpose();
        let place = written.as_ref().ok().and_then(Option::as_deref);
        if json {
            console::print_json(&self.to_json(place))?;
        } else {
            console::print(|out| self.lines(place).iter().try_for_each(|line| writeln!(out, "{}", printable(line))))?;
        }
        written.map(drop)
    }

    fn write_files(&self, found: &Counterexample, folder: &Folder) -> Result<PathBuf> {
        let place = folder.create()?;
        let write = |name, content: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            write_whole(&place.join(name), &folder.inputs, content)
        };
        match &found.source {
            Source::Graph(_, graph) => write(GRAPH, &|out| graph.write_dimacs(out))?,
            Source::Market(market) => write(MARKET, &|out| write_market(out, market))?,
        }
        write(INPUT, &|out| console::write_json_line(out, &command_input(&found.source)))?;
        let comment = format!("a counterexample for {}: {}", arguments_for(&found.source), found.difference());
        write(GAME, &|out| write_gadget(out, &found.gadget, &comment))?;
        write(ANSWERS, &|out| console::write_json_line(out, &answers(found)))?;
        Ok(place)
    }

    fn to_json(&self, place: Option<&Path>) -> Json {
        let tally = self.tally;
        let examples = |mentions: &Mentions| -> Json {
            mentions.first.iter().map(|(label, reason)| json!({"source": label, "reason": reason})).collect()
        };
        let counterexample = self.smallest.as_ref().map(|found| {
            let mut object = answers(found);
            object["source"] = command_input(&found.source);
            object["origin"] = self.origin(found).into();
            object["outside_premise"] = self.validator.outside_premise(&found.source).into();
            object["folder"] = place.map(Path::to_string_lossy).into();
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
    }

    fn lines(&self, place: Option<&Path>) -> Vec<String> {
        let tally = self.tally;
        let mut lines = vec![
            format!("Result     {}", self.headline()),
            format!("Sources    {}{}", tally.sources(), if tally.interrupted { ", then interrupted" } else { "" }),
            format!("Agree      {} (answers: {} yes, {} no)", tally.agreed, tally.yes, tally.no),
        ];
        let kinds = [
            ("Differ", &tally.differed, ""),
            ("Outside", &tally.outside, " outside the premise, not compared"),
            ("Undecided", &tally.undecided, ""),
        ];
        for (label, mentions, remark) in kinds.into_iter().filter(|(_, mentions, _)| mentions.count > 0) {
            lines.push(format!("{label:11}{}{remark}", mentions.count));
            lines.extend(mentions.first.iter().map(|(source, reason)| format!("{:13}{source}: {reason}", "")));
            let rest = mentions.count - mentions.first.len();
            lines.extend((rest > 0).then(|| format!("{:13}and {rest} more", "")));
        }
        if let Some(found) = &self.smallest {
            lines.push(String::new());
            lines.extend(self.counterexample_lines(found));
            lines.extend(place.into_iter().flat_map(|place| self.file_lines(found, place)));
        }
        lines
    }

    fn headline(&self) -> String {
        let tally = self.tally;
        match tally.conclusion() {
            Conclusion::Counterexample => "a counterexample".to_owned(),
            Conclusion::Agree if tally.agreed > 1 && tally.yes == 0 => {
                "all agree, but no source had the answer yes".to_owned()
            }
            Conclusion::Agree if tally.agreed > 1 && tally.no == 0 => {
                "all agree, but no source had the answer no".to_owned()
            }
            Conclusion::Agree => "all agree".to_owned(),
            Conclusion::Inconclusive if tally.interrupted => "inconclusive: the sweep was interrupted".to_owned(),
            Conclusion::Inconclusive if tally.undecided.count > 0 => {
                format!("inconclusive: {} stayed undecided", counted(tally.undecided.count, "source"))
            }
            Conclusion::Inconclusive => "inconclusive: no source was compared".to_owned(),
        }
    }

    fn origin(&self, found: &Counterexample) -> Option<String> {
        let (label, first) = self.tally.smallest.as_ref()?;
        Some(if first.source.size() == found.source.size() { label.clone() } else { format!("shrunk from {label}") })
    }

    fn counterexample_lines(&self, found: &Counterexample) -> Vec<String> {
        let details = match &found.source {
            Source::Graph(_, graph) => graph.edges().map(|(u, v)| format!("{}-{}", u + 1, v + 1)).join(" "),
            Source::Market(_) => command_input(&found.source)["valuations"].to_string(),
        };
        let source = [extent(&found.source), details].iter().filter(|part| !part.is_empty()).join(": ");
        let goal = found
            .gadget
            .threshold
            .as_ref()
            .map_or("a positive product".to_owned(), |least| format!("product at least {least}"));
        let answer = |question: String, witness: Option<Json>| match witness {
            Some(witness) => format!("has {question}: {witness}"),
            None => format!("does not have {question}"),
        };
        let solution = found.solution.as_ref().map(|groups| solution_json(&found.source, groups));
        let partition = found.partition.as_ref().map(|partition| Report::json_partition(&found.gadget.game, partition));
        let rows = [
            ("Smallest", Some(source)),
            ("From", self.origin(found)),
            ("Premise", self.validator.outside_premise(&found.source)),
            ("Source", Some(answer(found.source.wanted(), solution))),
            ("Game", Some(answer(format!("a partition with {goal}"), partition))),
            ("Fault", found.fault.as_ref().map(|fault| format!("that partition maps back to no solution: {fault}"))),
        ];
        rows.into_iter().filter_map(|(label, text)| Some(format!("{label:11}{}", shortened(&text?, SHOWN)))).collect()
    }

    fn file_lines(&self, found: &Counterexample, place: &Path) -> [String; 3] {
        let source = if matches!(found.source, Source::Graph(..)) { GRAPH } else { MARKET };
        let reduction = match self.command {
            Some(command) => format!(" --command {}", shell_word(command)),
            None if self.validator.ignore_premise => " --ignore-premise".to_owned(),
            None => String::new(),
        };
        let file = shell_word(&place.join(source).to_string_lossy());
        [
            format!("Files      {}: {source}, {INPUT}, {GAME}, {ANSWERS}", place.display()),
            format!("Reproduce  hedonash gadget validate {} {file}{reduction}", arguments_for(&found.source)),
            format!("           {}", decide_command(&found.gadget, &place.join(GAME))),
        ]
    }
}

/// Both sides' answers with their witnesses. `check` and `gadget map` read the partition from this object.
fn answers(found: &Counterexample) -> Json {
    let word = |yes| if yes { "yes" } else { "no" };
    json!({
        "source_answer": word(found.solution.is_some()),
        "game_answer": word(found.partition.is_some()),
        "threshold": found.gadget.threshold.as_ref().map(ToString::to_string),
        "solution": found.solution.as_ref().map(|groups| solution_json(&found.source, groups)),
        "partition": found.partition.as_ref().map(|partition| Report::json_partition(&found.gadget.game, partition)),
        "fault": found.fault,
    })
}
