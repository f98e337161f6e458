//! Builds the scaled game.
//!
//! Each agent's values are scaled to integers small enough that an `f32` adds them exactly. Values too fine for
//! that are rounded up. Every measure rises with utility, so a bound computed on scaled values holds for the game.
//! A value that no set of friends makes up for is raised to one that they still do not.

use std::sync::OnceLock;

use super::measure::{Level, Measure, TYPICAL_GAIN};
use super::scaled::ScaledGame;
use super::term::{CAPACITY, Term, as_float};
use crate::game::{Agent, Aggregate, Floor, Goal, Problem, Value};

/// The least step between the logarithms of two powers of two, rounded down.
const NEARLY_LN_2: f64 = 0.69;

impl<'a> ScaledGame<'a> {
    /// The scaled game in which the partitions that a [`Task`](super::Task) with this goal wants are sought.
    /// It measures the objective where it can. A least utility is a floor, and logarithms guide the search.
    pub(crate) fn for_goal(problem: &'a Problem, goal: Option<&Goal>) -> Self {
        let (objective, rational) = (problem.objective(), Level::AtLeast(Value::ZERO));
        let (measure, level) = match (goal, objective.aggregate()) {
            (Some(Goal::AtLeast(score)), Aggregate::Least) => (Measure::Logs, Level::AtLeast(score.value.clone())),
            (Some(Goal::Above(score)), Aggregate::Least) => (Measure::Logs, Level::Above(score.value.clone())),
            (None, _) if objective.counts_positive() => (Measure::Support, rational),
            (None, Aggregate::Sum) => (Measure::Sum, rational),
            (Some(goal), _) if problem.floor_of(goal) == Floor::Rational => (Measure::Sum, rational),
            _ => (Measure::Logs, Level::Above(Value::ZERO)),
        };
        Self::new(problem, measure, level)
    }

    /// The scaled game in which each agent must exceed its level, which must not be negative. The measure is the sum of
    /// the logarithms over those whose level is positive.
    pub(crate) fn above(problem: &'a Problem, levels: Vec<Value>) -> Self {
        let mut scaled = Self::new(problem, Measure::Logs, Level::AboveEach(levels.clone()));
        for (term, _) in scaled.terms.iter_mut().zip(&levels).filter(|(_, level)| level.is_zero()) {
            (term.logarithmic, term.offset) = (false, 0.0);
        }
        scaled
    }

    fn new(problem: &'a Problem, measure: Measure, level: Level) -> Self {
        let is_sound = match &level {
            Level::AtLeast(level) => level.is_positive() || level.is_zero() && measure != Measure::Logs,
            Level::Above(level) => !level.is_negative(),
            Level::AboveEach(levels) => !levels.iter().any(Value::is_negative),
        };
        assert!(is_sound, "no level is negative, and that of a logarithm excludes zero");
        let game = problem.game();
        let mut scaled = Self {
            problem,
            measure,
            level,
            stable_floors: problem
                .stability()
                .iter()
                .flat_map(|_| game.agents().map(|it| problem.stable_floor(it)))
                .collect(),
            exact: true,
            terms: Vec::new(),
            sized_terms: vec![OnceLock::new(); if game.is_additive() { 0 } else { game.size_limit() + 1 }],
            scales: Vec::new(),
            whole_scales: Vec::new(),
            defaults: Vec::new(),
            rows: Vec::new(),
            granularity: 0.0,
            sum_granularity: 0.0,
            least: 0.0,
            bonus: 0.0,
            least_logs: 0.0,
            unit: Value::ONE,
        };
        let totals: Vec<Value> = game.agents().map(|agent| game.best_utility(agent, usize::MAX - 1)).collect();
        // The values that matter: a lower one rules the pair out, whatever it is.
        let bearable = |agent: Agent| {
            let worst = -&totals[agent.index()];
            game.value_counts(agent).map(|(value, _)| value).filter(move |value| **value >= worst)
        };
        let whole_scales: Vec<Value> = game.agents().map(|agent| Value::integer_scale(bearable(agent))).collect();
        for agent in game.agents() {
            scaled.add_row(agent, &whole_scales[agent.index()], &totals[agent.index()]);
        }
        if measure == Measure::Sum {
            scaled.weigh_sum(&totals, &whole_scales);
        } else {
            scaled.weigh_logs(&whole_scales);
            scaled.granularity = scaled.offset_of_powers_of_two().map_or(0.0, |_| NEARLY_LN_2);
        }
        scaled.whole_scales = whole_scales;
        let is_finite = |term: &Term| term.offset.is_finite() && term.slope.is_finite();
        assert!(scaled.terms.iter().all(is_finite), "the scales keep every term within the range of a double");
        scaled
    }

    fn add_row(&mut self, agent: Agent, whole_scale: &Value, total: &Value) {
        let game = self.problem.game();
        let fits = total * whole_scale <= Value::from(CAPACITY);
        self.exact &= fits;
        let scale = if fits { whole_scale.clone() } else { rounding_scale(total) };
        let scale_up = |value: &Value| as_float(&value.times_rounded_up(&scale));
        let mut row: Vec<(u32, f32)> =
            game.exceptions(agent).iter().map(|(other, value)| (other.index() as u32, scale_up(value))).collect();
        let unlisted = game.agent_count() - 1 - row.len();
        let mut default = if unlisted > 0 { scale_up(game.default_value()) } else { 0.0 };
        let mut gains: Vec<f32> = row.iter().map(|&(_, value)| value).filter(|&value| value > 0.0).collect();
        let reach = gains.iter().sum::<f32>() + default.max(0.0) * unlisted as f32;
        // Rounding up must not turn an unbearable value into a bearable one.
        let worst = -total;
        for ((_, rounded), (_, value)) in row.iter_mut().zip(game.exceptions(agent)) {
            if *value < worst {
                *rounded = -reach - 1.0;
            }
        }
        if unlisted > 0 && *game.default_value() < worst {
            default = -reach - 1.0;
        }
        let companions = game.size_limit() - 1;
        let mut ceiling = reach;
        if companions + 1 < game.agent_count() {
            gains.extend(std::iter::repeat_n(default, if default > 0.0 { unlisted.min(companions) } else { 0 }));
            gains.sort_unstable_by(|a, b| b.total_cmp(a));
            ceiling = gains.iter().take(companions).sum();
        }
        let floor = as_float(&self.floor_in(agent, &scale));
        self.terms.push(Term { logarithmic: false, offset: 0.0, slope: 0.0, floor, ceiling });
        self.scales.push(scale);
        self.defaults.push(default);
        self.rows.push(row);
    }

    fn weigh_sum(&mut self, totals: &[Value], whole_scales: &[Value]) {
        let game = self.problem.game();
        let positives =
            game.agents().flat_map(|agent| game.value_counts(agent)).filter(|(value, _)| value.is_positive());
        let count: usize = positives.map(|(_, count)| count).sum();
        if count == 0 {
            self.granularity = 1.0;
            return;
        }
        self.unit = &Value::from(count as i64) / &totals.iter().sum();
        for agent in game.agents().filter(|agent| totals[agent.index()].is_positive()) {
            self.terms[agent.index()].slope = TYPICAL_GAIN * (&self.unit / &self.scales[agent.index()]).to_f64();
        }
        let pleasable = whole_scales.iter().zip(totals).filter(|(_, total)| total.is_positive());
        let steps: Vec<Value> = pleasable.map(|(scale, _)| &Value::ONE / scale).collect();
        // In a symmetric game each pair adds its value twice.
        let step = &Value::from(if game.is_symmetric() { 2 } else { 1 }) / &Value::integer_scale(&steps);
        self.sum_granularity = TYPICAL_GAIN * (&self.unit * &step).to_f64();
        self.granularity = if game.is_additive() { self.sum_granularity } else { 0.0 };
    }

    fn weigh_logs(&mut self, whole_scales: &[Value]) {
        let game = self.problem.game();
        let (mut spread, ln_divisor) = (1.0, (game.utility_kind().divisor(game.size_limit()) as f64).ln());
        for agent in self.problem.counted_agents() {
            let term = &mut self.terms[agent.index()];
            if self.measure == Measure::Support && term.ceiling == 0.0 {
                continue;
            }
            term.logarithmic = true;
            term.offset = -self.scales[agent.index()].ln();
            let lowest = -whole_scales[agent.index()].ln() - ln_divisor;
            spread += term.at(f64::from(term.ceiling)).max(0.0) - lowest.min(0.0);
            self.least_logs += lowest.min(0.0);
            self.least += if self.exact { term.at(f64::from(term.floor)) - ln_divisor } else { lowest };
        }
        if self.measure == Measure::Support {
            (self.bonus, self.least) = (spread, 0.0);
            self.terms.iter_mut().filter(|term| term.logarithmic).for_each(|term| term.offset += spread);
        }
    }
}

/// A factor that brings a positive total to nearly half the capacity. It has three digits, so products with it are cheap.
fn rounding_scale(total: &Value) -> Value {
    let log10 = (((CAPACITY / 2) as f64).ln() - total.ln()) / std::f64::consts::LN_10;
    let exponent = log10.floor() - 2.0;
    Value::scientific(10f64.powf(log10 - exponent) as i64, exponent as i64)
}
