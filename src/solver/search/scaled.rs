//! The scaled game: the game in machine numbers, as local search and the price engine see it.
//!
//! `scaling` builds it. Each scaled utility is exact or too high, so a bound computed on it holds for the game.
//!
//! Under fractional utilities a *scaled utility* is still the sum of the scaled values. The divisor goes into the terms,
//! which then depend on the size of the coalition.

use std::sync::OnceLock;

use super::measure::{Level, Measure, TYPICAL_GAIN};
use super::term::{Term, as_float};
use crate::game::{Agent, Aggregate, Problem, Score, Value};

#[derive(Clone)]
pub(crate) struct ScaledGame<'a> {
    pub problem: &'a Problem,
    pub measure: Measure,
    pub level: Level,
    /// What stability guarantees each agent. Empty if none is demanded.
    pub(super) stable_floors: Vec<Option<Value>>,
    /// Whether no value was rounded.
    pub exact: bool,
    /// The terms with the divisor 1. At no size is a term higher, or a floor lower.
    pub terms: Vec<Term>,
    /// The terms at each size, once asked for. Empty in an additive game.
    pub(super) sized_terms: Vec<OnceLock<Vec<Term>>>,
    /// What each agent's values were multiplied by.
    pub scales: Vec<Value>,
    /// For each agent, the least factor that makes integers of the values that it can bear.
    pub whole_scales: Vec<Value>,
    /// Each agent's value for those who are not in its row.
    pub defaults: Vec<f32>,
    pub rows: Vec<Vec<(u32, f32)>>,
    /// Two partitions' measures are equal or differ by at least this.
    pub granularity: f64,
    /// The granularity if sums were not divided.
    pub sum_granularity: f64,
    /// No partition measures less.
    pub least: f64,
    /// The reward for a positive utility under [`Measure::Support`], else 0.
    pub bonus: f64,
    /// The logarithms of no set of positive utilities add up to less.
    pub least_logs: f64,
    /// What a unit of utility is worth under [`Measure::Sum`].
    pub(super) unit: Value,
}

impl<'a> ScaledGame<'a> {
    /// If all logarithmic terms have one offset and no scaled utility exceeds two: that offset.
    pub(crate) fn offset_of_powers_of_two(&self) -> Option<f64> {
        let mut terms = self.terms.iter().enumerate().filter(|(_, term)| term.logarithmic).peekable();
        let &(first, &Term { offset, .. }) =
            terms.peek().filter(|_| self.exact && self.problem.game().is_additive())?;
        terms.all(|(at, term)| term.ceiling <= 2.0 && self.scales[at] == self.scales[first]).then_some(offset)
    }

    /// The same game, measured by the logarithms alone.
    pub(crate) fn without_bonus(&self) -> Self {
        let mut plain = Self { bonus: 0.0, sized_terms: vec![OnceLock::new(); self.sized_terms.len()], ..self.clone() };
        for (term, scale) in plain.terms.iter_mut().zip(&self.scales).filter(|(term, _)| term.logarithmic) {
            term.offset = -scale.ln();
        }
        plain
    }

    pub(crate) fn agent_count(&self) -> usize {
        self.terms.len()
    }

    /// The agents' terms in a coalition of this size, which must be allowed.
    #[inline]
    pub(crate) fn terms_at(&self, size: usize) -> &[Term] {
        self.sized_terms.get(size).map_or(&self.terms, |terms| terms.get_or_init(|| self.divided_terms(size)))
    }

    fn divided_terms(&self, size: usize) -> Vec<Term> {
        let game = self.problem.game();
        let divisor = game.utility_kind().divisor(size);
        let divided = |(agent, term): (Agent, &Term)| Term {
            offset: if term.logarithmic { term.offset - (divisor as f64).ln() } else { term.offset },
            slope: term.slope / divisor as f64,
            floor: as_float(&self.floor_in(agent, &self.scales[agent.index()].times(divisor))),
            ..*term
        };
        game.agents().zip(&self.terms).map(divided).collect()
    }

    /// Whether the measure orders partitions as the problem's objective does.
    pub(crate) fn measures_objective(&self) -> bool {
        let objective = self.problem.objective();
        match self.measure {
            Measure::Logs => objective.is_product() && objective.zero_ruins(),
            Measure::Support => objective.counts_positive(),
            Measure::Sum => objective.aggregate() == Aggregate::Sum,
        }
    }

    /// The measure of a partition with this score, where [`ScaledGame::measures_objective`].
    pub(crate) fn measure_of(&self, score: &Score) -> f64 {
        match self.measure {
            Measure::Sum => TYPICAL_GAIN * (&score.value * &self.unit).to_f64(),
            Measure::Logs | Measure::Support => score.value.ln() + self.bonus * score.agents as f64,
        }
    }

    /// What a unit of utility, or of its natural logarithm, adds to the measure.
    pub(crate) fn measure_per_unit(&self) -> f64 {
        if self.measure == Measure::Sum { TYPICAL_GAIN * self.unit.to_f64() } else { 1.0 }
    }

    /// What a unit of the measure of `other`, which has the same objective, is in this one. `None` if no double holds that.
    pub(crate) fn measure_per(&self, other: &Self) -> Option<f64> {
        Some((&self.unit / &other.unit).to_f64()).filter(|ratio| ratio.is_normal())
    }

    /// The most welfare, rounded up, of a partition that measures at most `measure`, bonuses aside, over `agents` agents.
    pub(crate) fn welfare_within(&self, measure: f64, agents: usize) -> f64 {
        let welfare = match self.measure {
            // The unit alone may be beyond the range of a double.
            Measure::Sum => ((measure.max(0.0) / TYPICAL_GAIN).ln() - self.unit.ln()).exp(),
            _ if agents == 0 => f64::INFINITY,
            _ => (measure / agents as f64).exp(),
        };
        welfare * (1.0 + 1e-10)
    }

    /// The most positive agents of a partition that measures at most `measure`, if each earns `bonus`.
    pub(crate) fn positive_within(&self, measure: f64, bonus: f64) -> usize {
        let most = (measure - self.least_logs) / bonus * (1.0 + 1e-10);
        if bonus > 0.0 && !most.is_nan() { most as usize } else { usize::MAX }
    }

    /// The least whole number that an acceptable utility, times `scale` and rounded up, may be.
    pub(crate) fn floor_in(&self, agent: Agent, scale: &Value) -> Value {
        match self.level_of(agent) {
            (level, false) => level.times_rounded_up(scale),
            (level, true) => &Value::ONE - &(-level).times_rounded_up(scale),
        }
    }

    /// Whether the agent is never with a companion of this scaled value, as all its friends would not make up for that.
    pub(crate) fn is_veto(&self, agent: Agent, value: f32) -> bool {
        value + self.terms[agent.index()].ceiling < 0.0
    }

    /// The agent's level, and whether it must be exceeded.
    pub(crate) fn level_of(&self, agent: Agent) -> (&Value, bool) {
        static ZERO: Value = Value::ZERO;
        let (level, is_strict) = match &self.level {
            _ if !self.problem.counts(agent) => (&ZERO, false),
            Level::AtLeast(level) => (level, false),
            Level::Above(level) => (level, true),
            Level::AboveEach(levels) => (&levels[agent.index()], true),
        };
        match self.stable_floors.get(agent.index()) {
            Some(Some(floor)) if floor > level => (floor, false),
            _ => (level, is_strict),
        }
    }

    /// Whether a true utility is acceptable for the agent.
    pub(crate) fn accepts(&self, agent: Agent, utility: &Value) -> bool {
        let (level, is_strict) = self.level_of(agent);
        if is_strict { utility > level } else { utility >= level }
    }
}
