//! The stability line, and the verdict on a concept that takes a search.

use std::cmp::Ordering;

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::Report;
use super::dynamics::{move_as_json, move_in_words};
use crate::report::render::json::{self, names};
use crate::study::stability::{Blocking, Concept, Judgement, Notion, Stability, Witness};
use crate::words::number::readable;
use crate::words::text::some_names;
use crate::{Agent, Game, Partition};

impl Report<'_> {
    /// As [`Report::with_judgement`], for the core.
    #[must_use]
    pub fn with_blocking(self, blocking: &Blocking) -> Self {
        let judgement = match blocking {
            Blocking::By(members) => Judgement::Unstable(Witness::Coalition(members.clone())),
            Blocking::None => Judgement::Stable,
            Blocking::Unknown => Judgement::Unknown,
        };
        self.with_judgement(Concept::Core, &judgement)
    }

    /// Adds the verdict on a concept to a report on the partition that was judged: the concept's name in `stable`, and
    /// `blocking_coalition` for the core or else `witness`.
    ///
    /// # Panics
    /// If the witness is of a larger game.
    #[must_use]
    pub fn with_judgement(mut self, concept: Concept, judgement: &Judgement) -> Self {
        let (verdict, word, witness) = match judgement {
            Judgement::Unstable(witness) => (Some(false), "no", Some(witness)),
            Judgement::Stable => (Some(true), "yes", None),
            Judgement::Unknown => (None, "unknown (stopped)", None),
        };
        if let Some(Json::Object(stable)) = self.keys.get_mut("stable") {
            stable.insert(concept.name().into(), verdict.into());
        }
        if let Some((_, line)) = self.lines.iter_mut().find(|(label, _)| label == "Stable" && concept.takes_search()) {
            line.push(format!(", {concept} {word}"));
        }
        let game = self.problem.game();
        let described =
            witness.zip(self.evaluation()).map(|(witness, now)| describe(game, concept, now.partition, witness));
        let (lines, object) = described.unwrap_or_default();
        let report = match concept {
            Concept::Core => self.key("blocking_coalition", object["coalition"].clone()),
            _ => self.key("witness", object),
        };
        lines.into_iter().fold(report, |report, (label, text)| report.line(label, text))
    }

    /// Adds the stability line and the key `stable`.
    pub(super) fn with_stability(self) -> Self {
        match self.evaluation().map(|found| Stability::of(self.problem.game(), found.partition)) {
            Some(stability) => self.with_analysed_stability(&stability),
            None => self.key("stable", Json::Null),
        }
    }

    /// The same, for a partition that is already analysed.
    pub(super) fn with_analysed_stability(self, stability: &Stability) -> Self {
        let notions = Notion::ALL.map(|notion| (notion.abbreviation(), stability.deviation(notion).is_none()));
        let verdicts = [("IR", stability.is_rational())].into_iter().chain(notions).collect_vec();
        let line =
            verdicts.iter().map(|&(name, holds)| format!("{name} {}", if holds { "yes" } else { "no" })).join(", ");
        let object = Json::from_iter(verdicts.iter().map(|&(name, holds)| (name.to_lowercase(), holds)));
        self.line("Stable", line).key("stable", object)
    }
}

/// A witness against the partition, as labelled lines and as JSON.
fn describe(game: &Game, concept: Concept, now: &Partition, witness: &Witness) -> (Vec<(&'static str, String)>, Json) {
    let after = witness.applied_to(now);
    let utilities = |agent: Agent| [now, &after].map(|partition| game.utility(agent, partition.coalition_of(agent)));
    let change = |&agent: &Agent| {
        let [before, after] = utilities(agent).each_ref().map(readable);
        format!("{} ({before} to {after})", game.name(agent))
    };
    match *witness {
        Witness::Move(ref deviation) => {
            (vec![("Deviation", move_in_words(game, deviation))], move_as_json(game, deviation))
        }
        Witness::Coalition(ref members) => (
            vec![("Blocked by", members.iter().map(change).join(", "))],
            json!({"coalition": names(game, members.iter().copied())}),
        ),
        Witness::Exchange(a, b) => {
            let line = match concept {
                Concept::Swap => ("Swap", format!("{} and {} would change places", change(&a), change(&b))),
                _ => ("Envy", format!("{} would take the place of {}", change(&a), game.name(b))),
            };
            (vec![line], json!({"exchange": names(game, [a, b])}))
        }
        Witness::Rival(ref rival) => {
            let voting = |side| {
                game.agents().filter(move |&it| matches!(utilities(it), [now, after] if after.cmp(&now) == side))
            };
            let [gain, lose] = [Ordering::Greater, Ordering::Less].map(|side| voting(side).collect_vec());
            let braced = |members: &Vec<Agent>| format!("{{{}}}", members.iter().map(|&it| game.name(it)).join(", "));
            let losers = if lose.is_empty() { "no one".into() } else { some_names(game, &lose) };
            let lines = vec![
                ("Beaten by", rival.coalitions().iter().map(braced).join(" ")),
                ("", format!("better for {}; worse for {losers}", some_names(game, &gain))),
            ];
            let [gain, lose] = [gain, lose].map(|agents| names(game, agents));
            (lines, json!({"partition": json::partition(game, rival), "gain": gain, "lose": lose}))
        }
    }
}
