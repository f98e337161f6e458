//! The stability line.

use itertools::Itertools;
use serde_json::Value as Json;

use super::Report;
use crate::stability::{Notion, Stability};

impl Report<'_> {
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
