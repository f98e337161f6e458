//! The relaxation in which pairs may be together in part, solved by the proximal point method.
//!
//! Take any slopes `α` for the agents' terms and any duals `λ ≥ 0` for the cuts. A pair's *reduced cost* is
//! `αᵢvᵢⱼ + αⱼvⱼᵢ` less what the cuts charge it. No partition measures more than the sum of the terms' conjugates, of the
//! cuts' limits times their duals, and of the positive reduced costs. Coordinate descent moves one slope or dual at a time
//! (Hildreth, 1957). That takes no factorisation, so a hundred thousand cuts are no burden.

use super::cuts::{Cut, Cuts};
use super::fixings::Fixings;
use super::values::Values;
use crate::game::Partition;
use crate::solver::bound::SafeSum;
use crate::solver::search::Term;

/// A fixed pair gets this centre if it is together, and its negative if apart. That is so far outside 0 to 1 that no
/// step moves its level.
const FIXED: f64 = 1e9;

#[derive(Clone, Copy, Default)]
struct Variable {
    /// The last solution, near which the next is sought.
    centre: f64,
    /// As of the last bound.
    reduced: f64,
}

impl Variable {
    fn is_fixed(&self) -> bool {
        self.centre.abs() == FIXED
    }
}

/// How far a pair is together if it has this aim.
#[inline]
fn level_at(aim: f64) -> f64 {
    let positive = if aim > 0.0 { aim } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// Moves a cut's dual to where the cut holds, and the aims of its pairs with it.
#[inline(always)]
fn project(cut: &mut Cut, across: &[u32], within: &[u32], pace: f64, aims: &mut [f64]) {
    let sum = |side: &[u32]| side.iter().map(|&at| level_at(aims[at as usize])).sum::<f64>();
    let excess = sum(across) - sum(within) - f64::from(cut.limit);
    let free = excess * (1.0 / (pace * (across.len() + within.len()) as f64));
    let change = if free > -cut.dual { free } else { -cut.dual };
    cut.dual += change;
    across.iter().for_each(|&at| aims[at as usize] -= pace * change);
    within.iter().for_each(|&at| aims[at as usize] += pace * change);
}

#[derive(Clone)]
pub(crate) struct PairRelaxation {
    variables: Vec<Variable>,
    /// For each pair: its centre, plus the pace times its present reduced cost.
    aims: Vec<f64>,
    free: Vec<u32>,
    slopes: Vec<f64>,
    cuts: Cuts,
    /// The labels of the partition that is left out. Every other differs from it in a tied pair.
    known: Option<Vec<u32>>,
    /// The mean magnitude of what a tied pair adds.
    scale: f64,
    pace: f64,
    /// Roughly the nanoseconds spent since the caller last took them.
    pub work: u64,
}

impl PairRelaxation {
    pub(crate) fn new(values: &Values, start: Option<&Partition>) -> Self {
        let is_together = |[a, b]: [usize; 2]| start.is_some_and(|start| start.labels()[a] == start.labels()[b]);
        let slope = |(agent, term): (usize, &Term)| {
            let companions = values.incidences[agent].iter().filter(|it| is_together([agent, it.other as usize]));
            term.slope_at(companions.map(|it| f64::from(it.given)).sum())
        };
        let slopes: Vec<f64> = values.terms.iter().enumerate().map(slope).collect();
        let gains = values.tied().map(|(_, pair)| pair.parts(&slopes).iter().sum());
        let gains: Vec<f64> = gains.filter(|&gain| gain > 0.0).collect();
        let scale = (gains.iter().sum::<f64>() / gains.len().max(1) as f64).max(1e-6);
        let variables =
            values.pairs.iter().map(|it| Variable { centre: is_together(it.agents()).into(), reduced: 0.0 }).collect();
        let (aims, free, cuts) = Default::default();
        Self {
            variables,
            aims,
            free,
            slopes,
            cuts,
            known: None,
            scale,
            pace: values.parameters.pairs_pace / scale,
            work: 0,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        24 * self.variables.len() + 4 * (self.free.len() + self.cuts.pairs.len()) + 32 * self.cuts.len()
    }

    /// How far the pair with this number was together in the last solution.
    pub(super) fn level(&self, pair: usize) -> f64 {
        self.variables[pair].centre.clamp(0.0, 1.0)
    }

    /// Turns to the partitions with these fixings, but for the known one and those that tie it pair by pair.
    pub(super) fn impose(&mut self, values: &Values, fixings: &Fixings, known: Option<&Partition>) {
        self.free.clear();
        for (variable, pair, at) in itertools::izip!(&mut self.variables, &values.pairs, 0..) {
            let [a, b] = pair.agents();
            variable.centre = match fixings.get(a, b) {
                Some(together) => FIXED * if together { 1.0 } else { -1.0 },
                None => variable.centre.clamp(0.0, 1.0),
            };
            self.free.extend((!variable.is_fixed()).then_some(at));
        }
        // With a granular measure, the cutoff is above the known partition anyway.
        self.known = known.filter(|_| !values.is_granular).map(|known| known.labels().to_vec());
        self.bound(values);
    }

    /// Takes longer steps where the gap is far less than a pair adds, as the reduced costs that still matter are as small.
    pub(super) fn fit_pace(&mut self, values: &Values, gap: f64) {
        let parameters = &values.parameters;
        self.pace =
            parameters.pairs_pace / self.scale * (self.scale / gap).sqrt().max(1.0).min(parameters.pairs_most_haste);
        self.bound(values);
    }

    /// Runs a round, and returns the bound of the duals that it ends with.
    pub(crate) fn improve(&mut self, values: &Values) -> f64 {
        let is_curved = values.terms.iter().any(|term| term.logarithmic);
        for sweep in 0..values.parameters.pairs_sweeps {
            self.sweep_cuts();
            if sweep == 0 || is_curved && sweep % values.parameters.pairs_sweeps_per_slope == 0 {
                (0..values.agents).for_each(|agent| self.move_slope(values, agent));
                self.work += 6 * self.variables.len() as u64;
            }
            for &at in &self.free {
                let (pair, aim) = (&mut self.variables[at as usize], &mut self.aims[at as usize]);
                let level = level_at(*aim);
                *aim += level - std::mem::replace(&mut pair.centre, level);
            }
            self.work += (3 * self.cuts.pairs.len() + 2 * self.free.len()) as u64;
        }
        self.bound(values)
    }

    fn sweep_cuts(&mut self) {
        let (pace, aims) = (self.pace, &mut self.aims[..]);
        for cut in &mut self.cuts.list {
            // The commonest shapes get loops of a known length.
            match cut.sides(&self.cuts.pairs) {
                (&[a, b], &[c]) => project(cut, &[a, b], &[c], pace, aims),
                (&[a, b, c], &[d, e, f]) => project(cut, &[a, b, c], &[d, e, f], pace, aims),
                (across, within) => project(cut, across, within, pace, aims),
            }
        }
    }

    /// Moves the agent's slope to where it is a tangent at the utility that results.
    fn move_slope(&mut self, values: &Values, agent: usize) {
        let (term, old) = (&values.terms[agent], self.slopes[agent]);
        let places = || values.incidences[agent].iter().map(|it| (it.pair as usize, f64::from(it.given)));
        let (mut utility, mut response) = (0.0, 1e-9);
        for (at, value) in places().filter(|&(_, value)| value != 0.0) {
            let level = level_at(self.aims[at]);
            utility += value * level;
            // A pair far outside the range responds late. Counting it in full would make a steep slope crawl back.
            response += self.pace * value * value / (1.0 + (self.aims[at] - level).abs());
        }
        // The utility is taken to be `base + response · slope`. A logarithm is linear between whole numbers.
        let base = utility - response * old;
        let slope = if term.logarithmic {
            let smooth = (base + (base * base + 4.0 * response).sqrt()) / 2.0;
            let below = smooth.floor().clamp(term.lowest(), term.highest());
            let secant = (1.0 / below).ln_1p();
            ((base + response * secant).clamp(below, (below + 1.0).min(term.highest())) - base) / response
        } else {
            (term.lowest() - base) / response
        };
        // Unlike `clamp`, these drop a NaN.
        self.slopes[agent] = slope.max(term.least_slope()).min(term.least_slope() + 1e3);
        let change = self.slopes[agent] - old;
        if change != 0.0 {
            places().for_each(|(at, value)| self.aims[at] += self.pace * change * value);
        }
    }

    /// Computes the reduced costs anew from the duals, and the bound from those. Only this needs to be right.
    fn bound(&mut self, values: &Values) -> f64 {
        let mut total = SafeSum::default();
        for (term, &slope) in values.terms.iter().zip(&self.slopes) {
            let (touch, excess) = term.conjugate(slope);
            total.add_from(excess, excess.abs() + slope * touch + 1.0);
        }
        self.variables.iter_mut().for_each(|pair| pair.reduced = 0.0);
        let repulsion = if self.known.is_some() { values.parameters.pairs_repulsion * self.scale } else { 0.0 };
        total.add(-repulsion);
        for (at, pair) in values.tied() {
            let ([a, b], parts) = (pair.agents(), pair.parts(&self.slopes));
            let was_together = self.known.as_ref().is_some_and(|labels| labels[a] == labels[b]);
            self.variables[at].reduced = parts[0] + parts[1] + if was_together { -repulsion } else { repulsion };
            total.add_from(if was_together { repulsion } else { 0.0 }, parts[0].abs() + parts[1].abs() + repulsion);
        }
        for cut in &self.cuts.list {
            assert!(cut.dual >= 0.0, "a cut holds one way only");
            let (across, within) = cut.sides(&self.cuts.pairs);
            total.add_from(cut.dual * f64::from(cut.limit), cut.dual * (across.len() + within.len()) as f64);
            across.iter().for_each(|&at| self.variables[at as usize].reduced -= cut.dual);
            within.iter().for_each(|&at| self.variables[at as usize].reduced += cut.dual);
        }
        let is_taken = |pair: &&Variable| if pair.is_fixed() { pair.centre > 0.0 } else { pair.reduced > 0.0 };
        self.variables.iter().filter(is_taken).for_each(|pair| total.add(pair.reduced));
        self.aims.clear();
        self.aims.extend(self.variables.iter().map(|pair| pair.centre + self.pace * pair.reduced));
        self.work += (12 * self.variables.len() + 3 * self.cuts.pairs.len()) as u64 + 2000;
        total.rounded_up()
    }

    /// The pairs that cannot go against their reduced costs without losing more than `gap` from the last bound.
    pub(crate) fn decided(&self, values: &Values, gap: f64) -> Vec<(usize, usize, bool)> {
        let pairs = self.free.iter().map(|&at| (at as usize, self.variables[at as usize].reduced));
        let decided = pairs.filter(|(_, reduced)| reduced.abs() > gap).map(|(at, it)| (values.pairs[at].agents(), it));
        decided.map(|([a, b], reduced)| (a, b, reduced > 0.0)).collect()
    }

    pub(super) fn renew_cuts(&mut self, values: &Values) {
        let levels: Vec<f32> = (0..self.variables.len()).map(|pair| self.level(pair) as f32).collect();
        self.work += self.cuts.renew(values, &levels);
    }

    /// A free, tied pair: one in doubt, between agents with much in doubt, or else one that has left the known partition.
    pub(crate) fn branching_pair(&self, values: &Values) -> Option<usize> {
        let free = values.tied().filter(|&(at, _)| !self.variables[at].is_fixed());
        let doubt = |at: usize, [a, b]: [usize; 2]| {
            let level = self.level(at);
            let has_left = self.known.as_ref().is_some_and(|labels| (labels[a] == labels[b]) != (level > 0.5));
            level.min(1.0 - level) + if has_left { 1e-2 } else { 1e-4 }
        };
        let mut stakes = vec![0.0; values.agents];
        for (at, pair) in free.clone() {
            let stake = doubt(at, pair.agents()) * pair.parts(&self.slopes).iter().sum::<f64>().abs();
            pair.agents().into_iter().for_each(|agent| stakes[agent] += stake);
        }
        let merits = free
            .map(|(at, pair)| (at, pair.agents()))
            .map(|(at, [a, b])| (doubt(at, [a, b]) * (stakes[a] * stakes[b]).sqrt(), at));
        merits.max_by(|x, y| x.0.total_cmp(&y.0)).map(|(_, pair)| pair)
    }

    pub(crate) fn free_pairs(&self) -> usize {
        self.free.len()
    }

    pub(crate) fn slopes(&self) -> &[f64] {
        &self.slopes
    }

    /// The cuts that have a dual, each with its pairs across and whether it has any within.
    pub(crate) fn priced_cuts(&self) -> impl Iterator<Item = (&[u32], bool, f64)> {
        let priced = self.cuts.list.iter().filter(|cut| cut.dual > 0.0);
        priced
            .map(|cut| (cut.sides(&self.cuts.pairs), cut.dual))
            .map(|((across, within), dual)| (across, !within.is_empty(), dual))
    }

    /// Whether some tied pair is not fixed.
    pub(crate) fn has_choice(&self, values: &Values) -> bool {
        values.tied().any(|(at, _)| !self.variables[at].is_fixed())
    }
}
