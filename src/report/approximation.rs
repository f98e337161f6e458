//! Says which guarantee an approximation has, and how far it is from the optimum.

use serde_json::Value as Json;

use super::Report;
use crate::message::{Message, message};
use crate::option;
use crate::solver::polynomial::approximation;
use crate::words::number::{approximate, at_least, readable};
use crate::{Approximation, Guarantee, Method, Obstacle, Problem, Score, Solution, Status, Theorem};

impl<'a> Report<'a> {
    /// The report of `approx`. The problem's objective should be [`Objective::Nash`](crate::Objective::Nash), which the
    /// guarantees are about.
    pub fn approximation(problem: &'a Problem, found: &'a Approximation) -> Self {
        let report = Self::new(problem, found.partition.as_ref());
        let n = problem.game().agent_count();
        let stated = |factor: usize, by| match by {
            Theorem::GrandCoalition if n % 2 == 1 => Json::from(n as f64 / 2.0),
            _ => factor.into(),
        };
        let (status, headline) = match (found.guarantee, &found.partition) {
            (Guarantee::Within { factor, by }, _) => {
                (Status::Feasible, format!("within a factor of {} of the optimum", stated(factor, by)))
            }
            (Guarantee::Exact(_), Some(_)) => (Status::Optimal, "optimal".into()),
            (Guarantee::Exact(_), None) => {
                (Status::Infeasible, "infeasible: no individually rational partition fits".into())
            }
            (Guarantee::Outside(_), Some(_)) => (Status::Feasible, "a simple partition, with no guarantee".into()),
            (Guarantee::Outside(_), None) => {
                (Status::Unknown, "unknown: no simple partition fits, though another may".into())
            }
        };
        let (factor, grounds) = match found.guarantee {
            Guarantee::Within { factor, by } => (Some(stated(factor, by)), theorem_in_words(by).into()),
            Guarantee::Exact(by) => (found.partition.as_ref().map(|_| 1.into()), theorem_in_words(by).into()),
            Guarantee::Outside(obstacle) => (None, obstacle_in_words(obstacle)),
        };
        let method = match found.guarantee {
            Guarantee::Exact(Theorem::TwoCoalitions) => Method::TwoCoalitions,
            Guarantee::Exact(Theorem::Matching) => Method::Matching,
            _ => Method::Packing,
        };
        let bound = match status {
            Status::Optimal | Status::Infeasible => {
                report.evaluation().and_then(|found| found.score.as_ref()).map(|score| problem.welfare(score))
            }
            _ => Some(approximation::upper_bound(problem.game())).filter(|bound| bound.is_finite()),
        };
        let mut report = report
            .headline(headline)
            .key("status", status.to_string())
            .key("upper_bound", bound)
            .key("method", method.to_string())
            .key("guarantee", factor)
            .key("reason", grounds.with_flags())
            .line("Guarantee", grounds);
        if let (Status::Feasible, Some(bound)) = (status, bound) {
            report = report.line("Upper bound", format!("{}, if everyone had their best company", at_least(bound)));
        }
        report = report.with_constraints().with_stability();
        match found.guarantee {
            Guarantee::Outside(_) => {
                let solve = option::TIME_LIMIT.number("SECONDS").of_command("solve");
                report.advise(message!("{}, which gives a good partition of any game", solve))
            }
            _ => report,
        }
    }

    /// Adds the optimum of the same problem and its ratio to the report's welfare, as `approx --ratio` does.
    /// A stopped search gives only a range for the optimum.
    #[must_use]
    pub fn with_ratio(self, solution: &Solution) -> Self {
        let problem = self.problem;
        let own = self.evaluation().and_then(|found| found.score.as_ref());
        let optimum = solution.score.as_ref().filter(|_| solution.status == Status::Optimal);
        let ratio = optimum.zip(own).map(|(optimum, own)| ratio(optimum, own));
        let found = solution.score.as_ref().map(|score| problem.welfare(score));
        let optimum_in_words = match (optimum, solution.status) {
            (Some(score), _) => format!("{} (product {})", approximate(problem.welfare(score)), readable(&score.value)),
            (None, Status::Infeasible) => "none: no individually rational partition fits".into(),
            (None, _) => {
                let most = solution
                    .upper_bound
                    .filter(|bound| bound.is_finite())
                    .map(|bound| format!(", at most {}", at_least(bound)));
                format!(
                    "not proved in time: at least {}{}",
                    approximate(found.unwrap_or(0.0)),
                    most.unwrap_or_default()
                )
            }
        };
        let exact = serde_json::json!({
            "status": solution.status.to_string(),
            "welfare": found,
            "product": solution.score.as_ref().map(|score| score.value.to_string()),
            "upper_bound": solution.upper_bound,
        });
        let report = self.line("Optimum", optimum_in_words).key("exact", exact).key("ratio", ratio);
        match ratio {
            Some(ratio) => report.line("Ratio", if ratio.is_finite() { approximate(ratio) } else { "infinite".into() }),
            None => report,
        }
    }
}

fn theorem_in_words(theorem: Theorem) -> &'static str {
    match theorem {
        Theorem::Factor => "n-1, by a factor of pairs and triangles in an AEG (Theorem 3.3)",
        Theorem::BoundedFactor => "s-1, by a factor of pairs and triangles in an AEG (Theorem 6.4)",
        Theorem::Stars => "2n, by Algorithm 1 in a symmetric AFG (Theorem 4.1)",
        Theorem::GrandCoalition => "n/2, as the grand coalition is within that in any AFG",
        Theorem::NoFactor => "exact: no packing of pairs and triangles covers this AEG, so the optimum is 0 (Lemma 2)",
        Theorem::Friendless => "exact: an agent of this AFG has no friend, so the optimum is 0 (Lemma 3)",
        Theorem::TwoCoalitions => "exact, by two-colouring the enemies of an AEG (Theorem 6.1)",
        Theorem::Matching => "exact, by matching, as coalitions have at most two members (Proposition 1)",
    }
}

fn obstacle_in_words(obstacle: Obstacle) -> Message {
    match obstacle {
        Obstacle::Values => {
            message!("none: the theorems are for AEGs and AFGs, and this game is neither (see {})", option::CLASS)
        }
        Obstacle::OtherClass => "none: `packing` is for AEGs, and `stars` and `grand` are for AFGs".into(),
        Obstacle::Asymmetry => "none: Theorem 4.1 is for symmetric AFGs, and this one has a one-way friendship".into(),
        Obstacle::Stopped => "none: the packing was stopped before it was complete".into(),
        Obstacle::Constraints => {
            "none: the theorems do not cover these constraints, and their partition breaks them".into()
        }
    }
}

fn ratio(optimum: &Score, own: &Score) -> f64 {
    if optimum == own { 1.0 } else { ((optimum.value.ln() - own.value.ln()) / own.agents as f64).exp() }
}
