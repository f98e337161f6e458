//! The stability line, and the verdict on the core.

use itertools::Itertools;
use serde_json::Value as Json;

use super::Report;
use crate::report::render::json::names;
use crate::study::stability::{Blocking, Notion, Stability};
use crate::words::number::readable;

impl Report<'_> {
    /// Adds the verdict on the core to a report on the partition that was searched: `stable.core` and
    /// `blocking_coalition`.
    ///
    /// # Panics
    /// If the coalition is of a larger game.
    #[must_use]
    pub fn with_blocking(mut self, blocking: &Blocking) -> Self {
        let (verdict, word, members) = match blocking {
            Blocking::By(members) => (Some(false), "no", Some(members)),
            Blocking::None => (Some(true), "yes", None),
            Blocking::Unknown => (None, "unknown (stopped)", None),
        };
        if let Some(Json::Object(stable)) = self.keys.get_mut("stable") {
            stable.insert("core".into(), verdict.into());
        }
        if let Some((_, line)) = self.lines.iter_mut().find(|(label, _)| label == "Stable") {
            line.push(format!(", core {word}"));
        }
        let game = self.problem.game();
        let gains = members.zip(self.evaluation()).map(|(members, now)| {
            let gain = |&agent: &crate::Agent| {
                let [before, after] = [&now.utilities[agent.index()], &game.utility(agent, members)].map(readable);
                format!("{} ({before} to {after})", game.name(agent))
            };
            members.iter().map(gain).join(", ")
        });
        let report = self.key("blocking_coalition", members.map(|members| names(game, members.iter().copied())));
        gains.into_iter().fold(report, |report, gains| report.line("Blocked by", gains))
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
