//! Judges any partition, with a witness for each thing that it fails.

use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::Report;
use super::dynamics::{move_as_json, move_in_words};
use crate::study::stability::{Deviation, Notion, Stability, analyse, violations};
use crate::words::number::readable;
use crate::{Game, Objective, Partition, Problem, Result};

/// How many broken constraints the readable report lists.
const LISTED_VIOLATIONS: usize = 10;

impl<'a> Report<'a> {
    /// The report of `check`: utilities, welfare, broken constraints and stability.
    /// An error if the partition is for another number of agents.
    pub fn check(problem: &'a Problem, partition: &'a Partition) -> Result<Self> {
        let game = problem.game();
        let (stability, violations) = (analyse(game, partition)?, violations(game, partition)?);
        let headline = match (violations.is_empty(), stability.is_rational()) {
            (true, true) => "valid and individually rational",
            (true, false) => "not individually rational",
            (false, true) => "breaks the constraints",
            (false, false) => "breaks the constraints, and is not individually rational",
        };
        let mut report = with_totals(Self::new(problem, Some(partition)), problem, partition)
            .headline(headline)
            .with_constraints()
            .key("valid", violations.is_empty())
            .key("violations", &violations[..]);
        let unlisted = violations.len().saturating_sub(LISTED_VIOLATIONS);
        let rest = (unlisted > 0).then(|| format!("and {unlisted} more"));
        for (at, text) in violations.iter().take(LISTED_VIOLATIONS).chain(&rest).enumerate() {
            report = report.line(if at == 0 { "Broken" } else { "" }, text.as_str());
        }
        Ok(with_witnesses(report, game, &stability))
    }
}

/// Adds the utilitarian and the egalitarian welfare; the report itself has the Nash welfare.
fn with_totals<'a>(mut report: Report<'a>, problem: &Problem, partition: &Partition) -> Report<'a> {
    let utilities = problem.game().utilities(partition);
    for (objective, label) in [(Objective::Utilitarian, "Total utility"), (Objective::Egalitarian, "Least utility")] {
        let value = problem.with_objective(objective).score_of(&utilities).value;
        report = report.key(objective.name(), value.to_string());
        if objective != problem.objective() {
            report = report.line(label, readable(&value));
        }
    }
    report
}

/// Adds the verdicts on stability, and for each failure the agent and move that show it.
fn with_witnesses<'a>(report: Report<'a>, game: &Game, stability: &Stability) -> Report<'a> {
    let any = Notion::ALL.map(|notion| (notion.abbreviation(), stability.deviation(notion)));
    let non_abandoning = Notion::ALL.map(|notion| (notion.abbreviation(), stability.non_abandoning_deviation(notion)));
    let verdicts =
        non_abandoning.map(|(name, witness)| format!("{name} {}", if witness.is_none() { "yes" } else { "no" }));
    let stable = Json::from_iter(non_abandoning.map(|(name, witness)| (name.to_lowercase(), witness.is_none())));
    let mut report = report
        .with_analysed_stability(stability)
        .line("Non-abandoning", verdicts.join(", "))
        .key("stable_non_abandoning", stable);

    let below_zero = stability.below_zero.as_ref().map(|(agent, utility)| (game.name(*agent), utility));
    if let Some((name, utility)) = below_zero {
        report = report.line("Not IR", format!("{name} has utility {}, and would have 0 alone", readable(utility)));
    }
    // One move often breaks several notions, and is then shown once.
    let failures = (any.iter().filter_map(|&(name, witness)| Some((name.to_owned(), witness?))))
        .chain(non_abandoning.iter().filter_map(|&(name, witness)| Some((format!("non-abandoning {name}"), witness?))))
        .collect_vec();
    for witness in failures.iter().map(|&(_, witness)| witness).unique_by(|witness| (witness.agent, witness.joins)) {
        let broken = failures.iter().filter(|(_, other)| *other == witness).map(|(name, _)| name).join(", ");
        report = report.line("Deviation", format!("{} (breaks {broken})", move_in_words(game, witness)));
    }
    let as_json = |witnesses: [(&str, Option<&Deviation>); 4]| {
        Json::from_iter(
            witnesses.map(|(name, witness)| (name.to_lowercase(), witness.map(|found| move_as_json(game, found)))),
        )
    };
    report
        .key("below_zero", below_zero.map(|(name, utility)| json!({ "agent": name, "utility": utility.to_string() })))
        .key("deviations", as_json(any))
        .key("deviations_non_abandoning", as_json(non_abandoning))
}
