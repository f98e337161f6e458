//! A double for each coalition that orders partitions as their scores do, up to a margin.

use itertools::Itertools;

use super::table::{Set, Table, allowed_sets, members};
use crate::game::{Agent, Aggregate, Floor, Goal, Problem, Score, Value};

/// Far above the rounding of a logarithm, and of a sum of a few doubles.
const RELATIVE_MARGIN: f64 = 1e-10;

/// A partition that measures below `short` misses the goal, and one above `sure` meets it.
pub(super) struct Window {
    pub short: f64,
    pub sure: f64,
}

pub(super) struct Measure<'a> {
    problem: &'a Problem,
    table: &'a Table,
    /// By agent and rank.
    terms: Vec<Vec<f64>>,
    /// Under a product, what being positive adds. It is over twice any sum of logarithms, so their number comes first.
    bonus: f64,
    /// Infinite if the values are beyond doubles. Then all terms are 0, and every partition is scored exactly.
    margin: f64,
    /// Any two different sums or least utilities are this far apart, if that is known.
    step: f64,
}

impl<'a> Measure<'a> {
    pub(super) fn new(problem: &'a Problem, table: &'a Table) -> Self {
        let is_product = problem.objective().is_product();
        let term = |level: &Value| match is_product {
            true if level.is_positive() => level.ln(),
            true => 0.0,
            false => level.to_f64(),
        };
        let mut terms = table.levels.iter().map(|levels| levels.iter().map(term).collect_vec()).collect_vec();
        let reach: f64 = terms.iter().map(|own| own.iter().fold(0.0, |most: f64, term| most.max(term.abs()))).sum();
        let bonus = if is_product { 2.0 * reach + 2.0 } else { 0.0 };
        for (term, level) in terms.iter_mut().flatten().zip(table.levels.iter().flatten()) {
            *term = if reach.is_finite() { *term + if level.is_positive() { bonus } else { 0.0 } } else { 0.0 };
        }
        let margin = RELATIVE_MARGIN * (reach + bonus * terms.len() as f64) + f64::MIN_POSITIVE;
        let game = problem.game();
        let values = game.agents().flat_map(|agent| game.value_counts(agent).map(|(value, _)| value));
        let common = Value::from_integer(game.utility_kind().common_multiple(1..=game.agent_count()));
        let step = if is_product { 0.0 } else { (&Value::ONE / &(&Value::integer_scale(values) * &common)).to_f64() };
        Self { problem, table, terms, bonus, margin, step }
    }

    pub(super) fn takes_least(&self) -> bool {
        self.problem.objective().aggregate() == Aggregate::Least
    }

    /// For each set its worth; −∞ unless it is allowed, on the floor and `is_usable`.
    pub(super) fn worth(&self, floor: Floor, is_usable: impl Fn(Set) -> bool) -> Vec<f64> {
        let Self { problem, table, .. } = *self;
        let least_rank = |agent: Agent| {
            let is_strict = problem.must_be_positive(agent, floor);
            let alone = table.rank(agent.index(), 1 << agent.index());
            if problem.demands_ir() || is_strict { alone + u16::from(is_strict) } else { 0 }
        };
        let least_ranks = problem.game().agents().map(least_rank).collect_vec();
        let worth = |(set, is_allowed): (Set, bool)| {
            if !(is_allowed && members(set).all(|it| table.rank(it, set) >= least_ranks[it]) && is_usable(set)) {
                return f64::NEG_INFINITY;
            }
            let counted = members(set).filter(|&agent| problem.counts(Agent::new(agent)));
            let terms = counted.map(|agent| self.terms[agent][usize::from(table.rank(agent, set))]);
            if self.takes_least() { terms.fold(f64::INFINITY, f64::min) } else { terms.sum() }
        };
        allowed_sets(problem.game()).into_iter().enumerate().map(worth).collect()
    }

    pub(super) fn window(&self, goal: &Goal) -> Window {
        let everything = Window { short: f64::NEG_INFINITY, sure: f64::NEG_INFINITY };
        let (Goal::AtLeast(score) | Goal::Above(score)) = goal else { return everything };
        let (objective, is_strict) = (self.problem.objective(), matches!(goal, Goal::Above(_)));
        if !is_strict && !score.value.is_positive() && self.problem.demands_ir() && !objective.counts_positive() {
            return everything;
        }
        let target = if objective.is_product() {
            let logarithm = if score.value.is_positive() { score.value.ln() } else { f64::NEG_INFINITY };
            score.agents as f64 * self.bonus + logarithm.clamp(-self.bonus / 2.0, self.bonus / 2.0)
        } else {
            score.value.to_f64()
        };
        if !(self.margin.is_finite() && target.is_finite()) {
            return Window { short: f64::NEG_INFINITY, sure: f64::INFINITY };
        }
        let margin = self.margin + RELATIVE_MARGIN * target.abs();
        // A score to beat is a partition's, so those that only tie with it can be cut off.
        let rise = if is_strict && self.step.is_finite() { self.step / 2.0 } else { 0.0 };
        Window { short: target + rise - margin, sure: target + margin }
    }

    pub(super) fn score(&self, chosen: &[Set]) -> Score {
        let mut utilities = vec![Value::ZERO; self.terms.len()];
        for &set in chosen {
            members(set).for_each(|agent| utilities[agent] = self.table.utility(agent, set).clone());
        }
        self.problem.score_of(&utilities)
    }
}
