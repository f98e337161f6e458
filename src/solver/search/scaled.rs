//! The scaled game: the game in machine numbers, as local search and the price engine see it.
//!
//! Each agent's values are scaled to integers small enough that an `f32` adds them exactly. Values too fine for
//! that are rounded up. Every measure rises with utility, so a bound computed on scaled values holds for the game.
//! A value that no set of friends makes up for is raised to one that they still do not.
//!
//! Under fractional utilities a *scaled utility* is still the sum of the scaled values. The divisor goes into the terms,
//! which then depend on the size of the coalition.

use std::sync::OnceLock;

use crate::game::{Agent, Aggregate, Floor, Goal, Problem, Score, Value};

/// The most that an agent's positive values add up to. A quarter of the range where `f32` holds every integer.
const CAPACITY: i64 = 1 << 22;

/// What a mean positive value is worth under [`Measure::Sum`]: about what one friend adds to a logarithm,
/// so that one set of temperatures and step sizes serves every measure.
const TYPICAL_GAIN: f64 = 0.2;

const NEARLY_LN_2: f64 = 0.69;

/// The sum over agents that a search maximises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Measure {
    /// Logarithms of utilities, which must be positive.
    Logs,
    /// Logarithms, with a bonus for each positive utility that outweighs all of them.
    Support,
    /// Utilities.
    Sum,
}

/// The least utility of a counted agent. All others must not be negative.
#[derive(Clone, Debug)]
pub(crate) enum Level {
    AtLeast(Value),
    Above(Value),
    /// Above a utility of each agent's own.
    AboveEach(Vec<Value>),
}

/// One agent's part of the measure, as a function of the scaled utility.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// Whether the term is `offset + ln u` (and 0 at `u = 0`) rather than `slope · u`.
    pub logarithmic: bool,
    pub offset: f64,
    pub slope: f64,
    /// The least utility that may be acceptable.
    pub floor: f32,
    /// A utility that no coalition exceeds.
    pub ceiling: f32,
}

impl Term {
    /// False if no coalition makes up for a companion of this value.
    pub(crate) fn bears(&self, value: f32) -> bool {
        value + self.ceiling >= self.floor
    }

    pub(crate) fn at(&self, utility: f64) -> f64 {
        match self.logarithmic {
            true if utility > 0.0 => self.offset + utility.ln(),
            true => 0.0,
            false => self.slope * utility,
        }
    }
}

#[derive(Clone)]
pub(crate) struct ScaledGame<'a> {
    pub problem: &'a Problem,
    pub measure: Measure,
    pub level: Level,
    /// Whether no value was rounded.
    pub exact: bool,
    /// The terms with the divisor 1. At no size is a term higher, or a floor lower.
    pub terms: Vec<Term>,
    /// The terms at each size, once asked for. Empty in an additive game.
    sized_terms: Vec<OnceLock<Vec<Term>>>,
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
    unit: Value,
}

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

    /// [`Measure::Logs`] needs a level that excludes zero.
    fn new(problem: &'a Problem, measure: Measure, level: Level) -> Self {
        let game = problem.game();
        let mut scaled = Self {
            problem,
            measure,
            level,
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
        match &self.level {
            _ if !self.problem.counts(agent) => (&ZERO, false),
            Level::AtLeast(level) => (level, false),
            Level::Above(level) => (level, true),
            Level::AboveEach(levels) => (&levels[agent.index()], true),
        }
    }

    /// Whether a true utility is acceptable for the agent.
    pub(crate) fn accepts(&self, agent: Agent, utility: &Value) -> bool {
        let (level, is_strict) = self.level_of(agent);
        if is_strict { utility > level } else { utility >= level }
    }

    /// All values in rows of `stride` entries: entry `[i][j]` is `i`'s value for `j`, and 0 beyond the agents.
    pub(crate) fn matrix(&self, stride: usize) -> Vec<f32> {
        let n = self.agent_count();
        let mut matrix = vec![0.0; n * stride];
        for (agent, row) in matrix.chunks_exact_mut(stride).enumerate() {
            row[..n].fill(self.defaults[agent]);
            row[agent] = 0.0;
            for &(other, value) in &self.rows[agent] {
                row[other as usize] = value;
            }
        }
        matrix
    }

    /// For each agent, everyone with whom a value in either direction is listed, in order.
    pub(crate) fn edges(&self) -> Vec<Vec<Edge>> {
        let listed = |row: &Vec<(u32, f32)>| -> Vec<Edge> {
            row.iter().map(|&(other, given)| Edge { other, given, received: self.defaults[other as usize] }).collect()
        };
        let mut edges: Vec<Vec<Edge>> = self.rows.iter().map(listed).collect();
        // The agents come in order, so each row is walked once: this holds its next entry and its listed length.
        let mut cursors: Vec<(u32, u32)> = self.rows.iter().map(|row| (0, row.len() as u32)).collect();
        for (agent, row) in (0..).zip(&self.rows) {
            for &(other, received) in row {
                let (own, (next, listed)) = (&mut edges[other as usize], &mut cursors[other as usize]);
                while next < listed && own[*next as usize].other < agent {
                    *next += 1;
                }
                if next < listed && own[*next as usize].other == agent {
                    own[*next as usize].received = received;
                } else {
                    own.push(Edge { other: agent, given: self.defaults[other as usize], received });
                }
            }
        }
        edges.iter_mut().for_each(|row| row.sort_by_key(|edge| edge.other));
        edges
    }
}

/// A factor that brings a positive total to nearly half the capacity. It has three digits, so products with it are cheap.
fn rounding_scale(total: &Value) -> Value {
    let log10 = (((CAPACITY / 2) as f64).ln() - total.ln()) / std::f64::consts::LN_10;
    let exponent = log10.floor() - 2.0;
    Value::scientific(10f64.powf(log10 - exponent) as i64, exponent as i64)
}

fn as_float(whole: &Value) -> f32 {
    whole.to_f64().clamp(-4.0 * CAPACITY as f64, 4.0 * CAPACITY as f64) as f32
}

/// The two values between an agent and another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub other: u32,
    pub given: f32,
    pub received: f32,
}
