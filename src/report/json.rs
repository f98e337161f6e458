//! The JSON form of a report. Its keys are a public interface: docs/results.md lists them.

use serde::{Serialize, Serializer};
use serde_json::{Map, Value as Json};

use super::{Evaluation, Report};
use crate::Agent;
use crate::report::render::json::{self, names};

impl Serialize for Report<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.to_json().serialize(serializer)
    }
}

impl Report<'_> {
    /// The command's own keys, then the figures, and last the long ones.
    pub(crate) fn to_json(&self) -> Map<String, Json> {
        let (problem, game, evaluation) = (self.problem, self.problem.game(), self.evaluation.as_ref());
        let value = evaluation.and_then(|found| found.score.as_ref()).map(|score| score.value.to_string());
        let product = if problem.objective().is_product() {
            value.clone()
        } else {
            evaluation.and_then(Evaluation::product).map(|product| product.to_string())
        };
        let utilities = evaluation.map(|found| {
            let entry = |agent: Agent| (game.name(agent), found.utilities[agent.index()].to_string());
            Json::from_iter(game.agents().filter(|&agent| !game.is_room(agent) || game.has_values(agent)).map(entry))
        });
        let shared: [(&str, Json); 10] = [
            ("objective", problem.objective().name().into()),
            ("utility", game.utility_kind().name().into()),
            ("stable_under", problem.stability().map(|concept| concept.name()).into()),
            ("welfare", evaluation.and_then(Evaluation::welfare).into()),
            ("product", product.into()),
            ("value", value.into()),
            ("agents", game.occupants().len().into()),
            ("positive_agents", evaluation.map(Evaluation::positive_agents).into()),
            ("ignored_agents", names(game, game.occupants().filter(|&agent| !problem.counts(agent)))),
            ("seconds", self.time.map(|time| time.as_micros() as f64 / 1e6).into()),
        ];
        let long: [(&str, Json); 3] = [
            ("rooms", evaluation.map(|found| json::rooms(game, found.partition)).into()),
            ("partition", evaluation.map(|found| json::occupants(game, found.partition)).into()),
            ("utilities", utilities.into()),
        ];
        let mut object = self.keys.clone();
        object.extend(self.moves_as_json().map(|moves| ("moves".to_owned(), moves)));
        for (name, value) in shared.into_iter().chain(self.wishes_as_json()).chain(long) {
            object.entry(name).or_insert(value);
        }
        object
    }
}
