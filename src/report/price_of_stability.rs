//! What the demand for stability has cost.

use serde_json::{Value as Json, json};

use super::{Evaluation, Report};
use crate::words::number::{approximate, at_least};
use crate::{Solution, Status};

impl Report<'_> {
    /// Adds the unrestricted optimum and the price of stability, or null for each if the problem demands no stability.
    pub(super) fn with_unrestricted(self, solution: &Solution) -> Self {
        let Some(free) = solution.unrestricted.as_deref() else {
            return self.key("unrestricted", Json::Null).key("price_of_stability", Json::Null);
        };
        let (problem, price) = (self.problem, solution.price_of_stability(self.problem));
        let best = free.partition.as_ref().map(|partition| Evaluation::new(problem, partition));
        let (welfare, bound) =
            (best.as_ref().and_then(Evaluation::welfare), free.upper_bound.filter(|it| it.is_finite()));
        let object = json!({
            "status": free.status.to_string(),
            "welfare": welfare,
            "value": free.score.as_ref().map(|score| score.value.to_string()),
            "upper_bound": bound.filter(|_| free.status != Status::Optimal || welfare.is_some()),
            "positive_agents": best.as_ref().map(Evaluation::positive_agents),
        });
        let in_words = match (best.as_ref().map(Evaluation::welfare_in_words), free.status) {
            (Some(figure), Status::Optimal) => format!("{figure}, optimal"),
            (Some(figure), _) => format!("{figure}, and at most {}", bound.map_or("unknown".into(), at_least)),
            (None, status) => status.to_string(),
        };
        let report = self.key("unrestricted", object).key("price_of_stability", price).line("Unrestricted", in_words);
        match price {
            Some(f64::INFINITY) => report.line("Price of stability", "infinite"),
            Some(price) => report.line("Price of stability", approximate(price)),
            None => report,
        }
    }
}
