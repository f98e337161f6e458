//! Exact utilities for a game whose scaled values were rounded: each agent's values as long integers.

use super::columns::{Member, Worth};
use crate::game::{Agent, Value};
use crate::solver::search::{ScaledGame, SparseMatrix};

/// Sums of thousands of values of this many bits fit an `i128`.
const MOST_BITS: u32 = 110;
/// Stands for a value that rules a coalition out.
const VETO: i128 = -(1 << MOST_BITS);

pub(crate) struct WholeValues {
    values: SparseMatrix<i128>,
    /// `None` for an agent whose values are too long or whose floor depends on the size. They are added as fractions.
    units: Vec<Option<Unit>>,
}

/// What an agent's integers mean.
struct Unit {
    /// The least utility that the agent accepts.
    floor: i128,
    /// The logarithm of what one stands for, and its worth on the agent's scale in the scaled game.
    ln: f64,
    scaled: f64,
}

impl WholeValues {
    pub(crate) fn new(scaled: &ScaledGame) -> Self {
        let game = scaled.problem.game();
        let (mut defaults, mut rows, mut units) = (Vec::new(), Vec::new(), Vec::new());
        for agent in game.agents() {
            let (at, scale) = (agent.index(), &scaled.whole_scales[agent.index()]);
            let is_short = |whole: &i128| whole.unsigned_abs() >> MOST_BITS == 0;
            let mut in_units = scale.whole_multiples();
            // The scaled game rules a veto out by itself. Its value may be too long, or no multiple of the unit.
            let mut whole = |value: &Value, rounded: f32| match scaled.is_veto(agent, rounded) {
                true => Some(VETO),
                false => in_units(value).filter(is_short),
            };
            let is_listed_fully = game.exceptions(agent).len() + 1 == game.agent_count();
            let default = if is_listed_fully { Some(0) } else { whole(game.default_value(), scaled.defaults[at]) };
            let listed = game.exceptions(agent).iter().zip(&scaled.rows[at]);
            let listed = listed.map(|((_, value), &(to, rounded))| Some((to, whole(value, rounded)?)));
            let floor = i128::try_from(scaled.floor_in(agent, scale).numerator()).ok().filter(is_short);
            let whole = listed.collect::<Option<Vec<_>>>().zip(default).zip(floor);
            // One floor serves all sizes only if the divisor does not move it.
            let whole = whole.filter(|_| game.is_additive() || scaled.level_of(agent).0.is_zero());
            let in_scaled_game = (&scaled.scales[at] / scale).to_f64();
            units.push(whole.as_ref().map(|&(_, floor)| Unit { floor, ln: -scale.ln(), scaled: in_scaled_game }));
            let (row, default) = whole.map(|(values, _)| values).unwrap_or_default();
            rows.push(row);
            defaults.push(default);
        }
        Self { values: SparseMatrix::new(&defaults, &rows), units }
    }

    /// The member's part of the coalition's measure, from its true utility; `None` if that is below its floor.
    /// The member's scaled utility must have reached the floor.
    pub(crate) fn term(&self, scaled: &ScaledGame, member: Member, members: &[Member]) -> Option<Worth> {
        let (at, kind) = (usize::from(member), scaled.problem.game().utility_kind());
        let (term, divisor) = (&scaled.terms_at(members.len())[at], kind.divisor(members.len()) as f64);
        let (ln, linear) = if let Some(unit) = &self.units[at] {
            let utility: i128 = members.iter().map(|&other| self.values.at(at, other.into())).sum();
            let rough = (utility >= unit.floor).then_some(utility as f64)?;
            (if term.logarithmic { (rough / divisor).ln() + unit.ln } else { 0.0 }, rough * unit.scaled)
        } else {
            let (agent, game) = (Agent::new(at), scaled.problem.game());
            let sum: Value = members.iter().map(|&other| game.value(agent, Agent::new(other.into()))).sum();
            let utility = kind.of(sum.clone(), members.len());
            scaled.accepts(agent, &utility).then(|| (utility.ln(), (&sum * &scaled.scales[at]).to_f64()))?
        };
        let value = match term.logarithmic {
            true if ln.is_finite() => scaled.bonus + ln,
            true => 0.0,
            false => term.slope * linear,
        };
        Some(Worth { value, unpleased: Member::from(term.logarithmic && !ln.is_finite()) })
    }
}
