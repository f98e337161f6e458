//! From a partition of a gadget back to a checked solution of its source.

use std::fmt;

use itertools::Itertools;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::{Gadget, GraphProblem, Groups, Market, Source};
use crate::report::render::json;
use crate::study::stability::require_same_agents;
use crate::words::text::printable;
use crate::{Answer, Error, Game, Options, Partition, Result, Status};

/// What has been shown about a source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    /// It has this solution, which was checked against it.
    Solution(Groups),
    /// It has none.
    Impossible,
    /// Nothing, for this reason.
    Open(String),
}

/// The result of [`solve`] or [`map`]. It displays and serialises as those commands print it.
#[derive(Clone, Debug)]
pub struct Outcome<'a> {
    /// What is known of the source.
    pub finding: Finding,
    /// The partition of the gadget that was mapped back.
    pub partition: Option<Partition>,
    /// Whether a market's assignment is proved to have the greatest product.
    pub optimal: bool,
    source: &'a Source,
    game: Game,
}

/// Solves a source through the paper's game. A market without a threshold gets its best assignment.
pub fn solve<'a>(source: &'a Source, options: &Options) -> Result<Outcome<'a>> {
    let gadget = Gadget::build(source)?;
    let (answer, optimal) = ask(source, &gadget, options)?;
    // Outside the premise only a checked solution counts.
    let finding = match (&answer, source.outside_premise()) {
        (Answer::Yes(partition), outside) => match (source.map_back(partition), outside) {
            (Ok(groups), _) => Finding::Solution(groups),
            (Err(_), Some(reason)) => Finding::Open(format!("the game says yes, but {reason}")),
            (Err(fault), None) => {
                return Err(Error::Internal(format!("the gadget's partition is no solution: {fault}")));
            }
        },
        (Answer::No, None) => Finding::Impossible,
        (Answer::No, Some(reason)) => Finding::Open(format!("the game says no, but {reason}")),
        (Answer::Unknown, _) => Finding::Open("the search was stopped".to_owned()),
    };
    let partition = if let Answer::Yes(partition) = answer { Some(partition) } else { None };
    Ok(Outcome { finding, partition, optimal, source, game: gadget.game })
}

/// Maps a partition of the source's [`Gadget`] back to a colouring, factor or assignment, and checks that.
pub fn map(source: &Source, partition: Partition) -> Result<Outcome<'_>> {
    let game = Gadget::build(source)?.game;
    require_same_agents(&game, &partition)?;
    let finding = match source.map_back(&partition) {
        Ok(groups) => Finding::Solution(groups),
        Err(fault) => Finding::Open(format!("the partition is not {}: {fault}", source.wanted())),
    };
    Ok(Outcome { finding, partition: Some(partition), optimal: false, source, game })
}

/// The game's answer, and whether its partition is proved optimal.
fn ask(source: &Source, gadget: &Gadget, options: &Options) -> Result<(Answer, bool)> {
    if !matches!(source, Source::Market(Market { threshold: None, .. })) {
        return Ok((crate::decide(&gadget.problem(), gadget.threshold.as_ref(), options)?.answer, false));
    }
    let solution = crate::solve(&gadget.problem(), options)?;
    let optimal = solution.status == Status::Optimal;
    Ok(match solution.partition.zip(solution.score) {
        Some((partition, score)) if score.value.is_positive() => (Answer::Yes(partition), optimal),
        _ if optimal => (Answer::No, false),
        _ => (Answer::Unknown, false),
    })
}

impl Serialize for Outcome<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (answer, groups, reason) = match &self.finding {
            Finding::Solution(groups) => ("yes", Some(groups), None),
            Finding::Impossible => ("no", None, None),
            Finding::Open(reason) => ("unknown", None, Some(reason)),
        };
        let mut object = json!({
            "reduction": self.source.problem_name(),
            "answer": answer,
            "reason": reason,
            "solution": groups.map(|groups| self.source.solution_json(groups)),
            "partition": self.partition.as_ref().map(|partition| json::partition(&self.game, partition)),
        });
        if let Source::Market(market) = self.source {
            object["product"] = groups.map(|staff| market.product(staff).to_string()).into();
            object["optimal"] = self.optimal.into();
        }
        object.serialize(serializer)
    }
}

impl fmt::Display for Outcome<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = match &self.finding {
            Finding::Solution(groups) => groups,
            Finding::Impossible => {
                return writeln!(out, "no: the game shows that there is not {}", self.source.wanted());
            }
            Finding::Open(reason) => return writeln!(out, "unknown: {}", printable(reason)),
        };
        writeln!(out, "yes: {}, checked against the source", self.source.wanted())?;
        for (at, group) in groups.iter().enumerate() {
            let label = match self.source {
                Source::Graph(GraphProblem::Colouring { .. }, _) => format!("colour {}", at + 1),
                Source::Market(market) => printable(&market.firms[at]).into_owned(),
                _ => format!("clique {}", at + 1),
            };
            writeln!(
                out,
                "  {label}: {}",
                group.iter().map(|&member| printable(&self.source.members()[member])).join(", ")
            )?;
        }
        if let Source::Market(market) = self.source {
            writeln!(out, "product {}{}", market.product(groups), if self.optimal { ", proved optimal" } else { "" })?;
        }
        Ok(())
    }
}
