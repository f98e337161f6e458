//! The readable report of `gadget validate`, and the choice of a folder for a counterexample.

use std::path::{Path, PathBuf};
use std::{fs, io};

use itertools::Itertools;
use serde_json::Value as Json;

use super::build::decide_command;
use super::reduction::extent;
use crate::cli::outputs::is_standard;
use crate::cli::shell::{shell_path, shell_word};
use crate::output::refuse_inputs;
use crate::report::render::json;
use crate::study::gadget::{Conclusion, Counterexample, Findings, Source, valuations};
use crate::words::text::{counted, shortened};
use crate::{Error, Result};

/// The report shows a source and its solution in so many columns; the files have all of it.
const SHOWN: usize = 300;

/// Where a counterexample goes.
pub(super) struct Folder<'a> {
    chosen: Option<&'a Path>,
}

impl<'a> Folder<'a> {
    /// Refuses, before the sweep, a folder that could not take the files.
    pub(super) fn new(chosen: Option<&'a Path>, inputs: &[PathBuf]) -> Result<Self> {
        if let Some(folder) = chosen {
            if is_standard(folder) || folder.ancestors().any(|place| place.exists() && !place.is_dir()) {
                return Err(Error::Invalid(format!(
                    "{}: a counterexample is several files; name a folder",
                    folder.display()
                )));
            }
            let inputs = inputs.iter().map(PathBuf::as_path).collect_vec();
            Findings::FILES.iter().try_for_each(|name| refuse_inputs(&folder.join(name), &inputs))?;
        }
        Ok(Self { chosen })
    }

    /// Without a chosen folder, a new one is made, so that no earlier counterexample is lost.
    pub(super) fn reserve(&self) -> Result<PathBuf> {
        if let Some(folder) = self.chosen {
            return Ok(folder.to_owned());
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

pub(super) struct Summary<'a> {
    pub findings: &'a Findings,
    /// The user's command as it was typed.
    pub command: Option<&'a str>,
    pub ignore_premise: bool,
    pub certified: bool,
}

impl Summary<'_> {
    pub(super) fn lines(&self) -> Vec<String> {
        let tally = &self.findings.tally;
        let mut lines = vec![
            format!("Result     {}", self.headline()),
            format!("Sources    {}{}", tally.sources(), if tally.interrupted { ", then interrupted" } else { "" }),
            format!("Agree      {} (answers: {} yes, {} no)", tally.agreed, tally.yes, tally.no),
        ];
        lines.extend(self.certified.then(|| "Certified  every answer of a game that was compared".to_owned()));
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
        if let Some(found) = &self.findings.counterexample {
            lines.push(String::new());
            lines.extend(self.counterexample_lines(found));
            lines.extend(self.findings.folder.iter().flat_map(|place| self.file_lines(found, place)));
        }
        lines
    }

    fn headline(&self) -> String {
        let tally = &self.findings.tally;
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

    fn counterexample_lines(&self, found: &Counterexample) -> Vec<String> {
        let details = match &found.source {
            Source::Graph(_, graph) => graph.edges().map(|(u, v)| format!("{}-{}", u + 1, v + 1)).join(" "),
            Source::Market(market) => Json::from_iter(valuations(market)).to_string(),
            Source::Puzzle(puzzle) => puzzle.in_words().1.to_string(),
            Source::Given { source, .. } => source.to_string(),
        };
        let source = [extent(&found.source), details].iter().filter(|part| !part.is_empty()).join(": ");
        let (criteria, threshold) = (found.gadget.criteria, found.gadget.threshold.as_ref());
        let measure = if criteria.objective().is_product() { "product" } else { "welfare" };
        let goal = match threshold {
            None if criteria.without_ir => String::new(),
            None => format!(" with a positive {measure}"),
            Some(least) => format!(" with {measure} at least {least}"),
        };
        let stable = criteria.stable.map_or(String::new(), |concept| format!(" that is {}", concept.adjective()));
        let answer = |question: String, witness: Option<Json>| match witness {
            Some(Json::Null) => format!("has {question}"),
            Some(witness) => format!("has {question}: {witness}"),
            None => format!("does not have {question}"),
        };
        let solution = found.solution.as_ref().map(|groups| found.source.solution_json(groups));
        let partition = found.partition.as_ref().map(|partition| json::partition(&found.gadget.game, partition));
        let rows = [
            ("Smallest", Some(source)),
            ("From", self.findings.origin.clone()),
            ("Premise", self.findings.outside_premise.clone()),
            ("Source", Some(answer(found.source.wanted(), solution))),
            ("Game", Some(answer(format!("a partition{goal}{stable}"), partition))),
            ("Fault", found.fault.as_ref().map(|fault| format!("that partition maps back to no solution: {fault}"))),
        ];
        rows.into_iter().filter_map(|(label, text)| Some(format!("{label:11}{}", shortened(&text?, SHOWN)))).collect()
    }

    fn file_lines(&self, found: &Counterexample, place: &Path) -> Vec<String> {
        let [graph, other, input, game, answers] = Findings::FILES;
        let source = if matches!(found.source, Source::Graph(..)) { graph } else { other };
        let reduction = match self.command {
            Some(command) => format!(" --command {}", shell_word(command)),
            None if self.ignore_premise => " --ignore-premise".to_owned(),
            None => String::new(),
        };
        let file = shell_path(&place.join(source));
        let again = format!("hedonash gadget validate {} {file}{reduction}", found.source.arguments());
        let again = (!matches!(found.source, Source::Given { .. })).then_some(again);
        let commands = again.into_iter().chain([decide_command(&place.join(game))]).zip(["Reproduce", ""]);
        let files = format!("Files      {}: {source}, {input}, {game}, {answers}", place.display());
        [files].into_iter().chain(commands.map(|(command, label)| format!("{label:11}{command}"))).collect()
    }
}
