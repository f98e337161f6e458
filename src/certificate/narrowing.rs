//! From a formula's question to the checker's goals, and from what the steps keep to the formula's shortlist.
//!
//! `export` and `verify` both go this way, so the same steps give the same clauses.

use itertools::Itertools;

use super::check::goal::{self, Bar, Goal, Measure, grain};
use super::check::header::MOST_AGENTS;
use super::check::model::Model;
use super::check::number::clamped;
use super::check::prices::{Prices, Pricing, Row, limits};
use super::check::proof::Kept;
use super::check::{Checked, Fault, Member, Tick};
use super::question::{fraction, header_of, labels, value};
use crate::game::{self, Agent, Partition, Problem};
use crate::sat::encode::{Losses, PricedRow, Shortlist};

pub(crate) struct Narrowing {
    model: Model,
    bar: Option<Bar>,
    known: Option<Partition>,
}

impl Narrowing {
    /// For the partitions that meet the goal or, if a partition that does is `known`, for those that score as much.
    pub(crate) fn new(problem: &Problem, goal: &game::Goal, known: Option<&Partition>, tick: Tick) -> Checked<Self> {
        if problem.game().agent_count() > MOST_AGENTS {
            return Err(Fault::Unreadable("prices are for at most 4,096 agents"));
        } else if known.is_some_and(|known| goal.is_score() || !problem.meets(known, goal)) {
            return Err(Fault::Unproved("the `known` partition is not one that the formula asks for"));
        }
        // A formula keeps all partitions, also those that could be split without loss.
        let model = Model { links: None, ..Model::new(problem.game(), &header_of(problem), tick)? };
        let objective = problem.objective();
        let bar = |score: &game::Score, is_strict| Bar {
            objective,
            score: goal::Score { agents: score.agents, value: fraction(&score.value) },
            is_strict,
        };
        let bar = match (known, goal) {
            (Some(known), _) => {
                let score = goal::Score::of(&model, objective, &model.utilities(&labels(known), tick)?);
                Some(Bar { objective, score, is_strict: false })
            }
            (_, game::Goal::Feasible) => None,
            (_, game::Goal::Positive) => Some(Bar::asked(&model, objective, None)),
            (_, game::Goal::AtLeast(score)) => Some(bar(score, false)),
            (_, game::Goal::Above(score)) => Some(bar(score, true)),
        };
        Ok(Self { model, bar, known: known.cloned() })
    }

    pub(crate) fn goals(&self) -> Vec<Goal<'_>> {
        Goal::all(&self.model, self.bar.clone())
    }

    /// `kept` is parallel to the goals.
    pub(crate) fn shortlist(&self, goals: &[Goal], kept: &[Kept], steps: String) -> Checked<Shortlist> {
        let all = kept.iter().map(|kept| kept.coalitions.keys()).kmerge().dedup();
        let coalitions = all.map(|members| members.iter().map(|&it| Agent::new(it.into())).collect()).collect_vec();
        let losses = match (goals, kept) {
            ([goal], [kept @ Kept { prices: Some(prices), .. }]) if !coalitions.is_empty() => {
                losses(goal, kept, prices)?
            }
            _ => None,
        };
        Ok(Shortlist { coalitions, losses, known: self.known.clone(), steps })
    }
}

/// `None` unless the goal's measure is the objective.
fn losses(goal: &Goal, kept: &Kept, prices: &Prices) -> Checked<Option<Losses>> {
    let unit_and_grain = match &goal.measure {
        Measure::Sum(unit) => Some((value(unit), clamped(unit.times(&grain(goal.model)).next_integer(true)) - 1)),
        Measure::Logarithm => None,
        Measure::Nothing | Measure::Count => return Ok(None),
    };
    let pricing = Pricing::new(goal, &[], prices)?;
    let row = |&(ref row, price): &(Row, i64)| {
        let (least, most) = limits(goal, &[], row);
        let is_in_row = |member: &&Member| match row {
            Row::Heaps(_, tokens) => tokens.binary_search_by_key(*member, |&(agent, _)| agent).is_ok(),
            _ => true,
        };
        let entries = kept.coalitions.iter().enumerate().filter_map(|(at, (members, &worth))| {
            let count = Some(row.count(goal.model, members, worth)).filter(|&count| count > 0)?;
            Some((Agent::new((*members.iter().find(is_in_row)?).into()), at, count))
        });
        Some(PricedRow {
            price,
            limit: if price < 0 { least } else { most }?,
            entries: entries.sorted_unstable().collect(),
        })
    };
    Ok(Some(Losses {
        top: pricing.slack + goal.target,
        slack: pricing.slack,
        own: kept.coalitions.iter().map(|(members, &worth)| -pricing.reduced(members, worth)).collect(),
        rows: prices.rows.iter().filter(|(_, price)| *price != 0).filter_map(row).collect(),
        unit_and_grain,
    }))
}
