//! A run of the dynamics, and the words and keys for one move.

use serde_json::{Value as Json, json};

use super::Report;
use crate::study::stability::{Deviation, Ending, Notion, Run, Step};
use crate::words::number::{approximate, readable};
use crate::words::text::counted;
use crate::{Game, Problem};

impl<'a> Report<'a> {
    /// The report of `dynamics`.
    pub fn dynamics(problem: &'a Problem, run: &'a Run) -> Self {
        let moves = counted(run.steps.len(), "move");
        let kind = run.notion.map_or("non-abandoning individual", Notion::abbreviation);
        let (ending, cycle_start, headline) = match run.ending {
            Ending::Stable => ("stable", None, format!("no {kind} deviation is left after {moves}")),
            Ending::Stopped => ("stopped", None, format!("stopped after {moves}, with more to make")),
            Ending::Cycle { start } => {
                let (first, last) = (start + 1, run.steps.len());
                (
                    "cycle",
                    Some(start),
                    format!("a cycle: moves {first} to {last} lead back to the partition before them"),
                )
            }
        };
        Self { moves: Some(&run.steps), ..Self::new(problem, Some(&run.partition)) }
            .headline(headline)
            .key("ending", ending)
            .key("cycle_start", cycle_start)
            .with_constraints()
            .with_stability()
    }

    pub(super) fn moves_in_words(&self) -> impl Iterator<Item = String> {
        self.moves.into_iter().flatten().map(|step| {
            let welfare = step.welfare.map_or("undefined".into(), approximate);
            format!("{}; Nash welfare {welfare}", move_in_words(self.problem.game(), &step.deviation))
        })
    }

    pub(super) fn moves_as_json(&self) -> Option<Json> {
        let with_welfare = |step: &Step| {
            let mut object = move_as_json(self.problem.game(), &step.deviation);
            object["welfare"] = step.welfare.into();
            object
        };
        self.moves.map(|steps| steps.iter().map(with_welfare).collect())
    }
}

pub(super) fn move_in_words(game: &Game, deviation: &Deviation) -> String {
    let action =
        deviation.joins.map_or("goes alone".into(), |member| format!("joins the coalition of {}", game.name(member)));
    let (before, after) = (readable(&deviation.utility_before), readable(&deviation.utility_after));
    format!("{} {action}, from utility {before} to {after}", game.name(deviation.agent))
}

pub(super) fn move_as_json(game: &Game, deviation: &Deviation) -> Json {
    json!({
        "agent": game.name(deviation.agent),
        "joins": deviation.joins.map(|member| game.name(member)),
        "utility_before": deviation.utility_before.to_string(),
        "utility_after": deviation.utility_after.to_string(),
    })
}
