//! The JSON form of a report. Its keys are a public interface: docs/results.md lists them.

use serde_json::{Map, Value as Json};

use super::{Evaluation, Report};
use crate::cli::interrupt;
use crate::{Agent, Game, Partition};

impl Report<'_> {
    /// The command's own keys, then the figures, and last the two long ones.
    pub(in crate::cli) fn to_json(&self) -> Map<String, Json> {
        let (problem, game, evaluation) = (self.problem, self.problem.game(), self.evaluation.as_ref());
        let value = evaluation.and_then(|found| found.score.as_ref()).map(|score| score.value.to_string());
        let product = if problem.objective().is_product() {
            value.clone()
        } else {
            evaluation.and_then(Evaluation::product).map(|product| product.to_string())
        };
        let utilities = evaluation.map(|found| {
            let entry = |agent: Agent| (game.name(agent), found.utilities[agent.index()].to_string());
            Json::from_iter(game.agents().map(entry))
        });
        let shared: [(&str, Json); 10] = [
            ("objective", problem.objective().name().into()),
            ("welfare", evaluation.and_then(Evaluation::welfare).into()),
            ("product", product.into()),
            ("value", value.into()),
            ("agents", game.agent_count().into()),
            ("positive_agents", evaluation.map(Evaluation::positive_agents).into()),
            ("ignored_agents", names(game, game.agents().filter(|&agent| !problem.counts(agent)))),
            ("seconds", Self::json_seconds(interrupt::elapsed())),
            ("partition", evaluation.map(|found| Self::json_partition(game, found.partition)).into()),
            ("utilities", utilities.into()),
        ];
        let mut object = self.keys.clone();
        for (name, value) in shared {
            object.entry(name).or_insert(value);
        }
        object
    }

    /// A partition as a list of lists of names.
    pub(in crate::cli) fn json_partition(game: &Game, partition: &Partition) -> Json {
        partition.coalitions().iter().map(|members| names(game, members.iter().copied())).collect()
    }

    /// A time in seconds, to the microsecond.
    pub(in crate::cli) fn json_seconds(time: std::time::Duration) -> Json {
        (time.as_micros() as f64 / 1e6).into()
    }
}

fn names(game: &Game, agents: impl Iterator<Item = Agent>) -> Json {
    agents.map(|agent| game.name(agent)).collect()
}
