//! An exact oracle for up to about 16 agents: dynamic programming over subsets.
//!
//! It shares no code with the solver. Values become integers over one denominator. Doubles only skip candidates that
//! are worse by far more than their rounding; all others are compared exactly.

use std::collections::HashMap;
use std::rc::Rc;

use hedonash::Objective;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive};

use super::{Case, OracleScore, divisor, fits, rational, sizes_fit};

/// How many utilities are taken, and their product, sum or least, exactly and roughly.
#[derive(Clone)]
struct Worth {
    agents: usize,
    exact: BigInt,
    rough: f64,
}

struct Table<'a> {
    case: &'a Case,
    /// For each allowed set, its members' counted utilities.
    utilities: Vec<Option<Vec<i128>>>,
    /// The same sets' number of utilities and rough worth.
    rough: Vec<Option<(usize, f64)>>,
    /// Whether the sizes of the coalitions placed so far matter, or their number.
    tracks: (bool, bool),
    known: HashMap<(usize, Vec<usize>), Option<Rc<Worth>>>,
    plain: Vec<Option<Option<Rc<Worth>>>>,
}

impl Case {
    /// As [`Case::optimum`]. Values over their common denominator must fit 120 bits.
    pub fn optimum_by_subsets(&self) -> Option<OracleScore> {
        let (game, objective) = (self.problem.game(), self.problem.objective());
        let n = game.agent_count();
        let values: Vec<BigRational> =
            game.agents().flat_map(|i| game.agents().map(move |j| rational(game.value(i, j)))).collect();
        let unit = values.iter().fold(BigInt::one(), |unit, value| unit.lcm(value.denom()));
        let values: Vec<i128> = values.iter().map(|value| (value * &unit).to_integer().to_i128().unwrap()).collect();
        let counts = |i: usize| !self.ignore_friendless || values[i * n..][..n].iter().any(|&value| value > 0);
        let divisors: Vec<i128> = (0..=n).map(|size| divisor(game, size).to_integer().to_i128().unwrap()).collect();
        let common = divisors.iter().fold(1, |common: i128, divisor| common.lcm(divisor));
        let unit = unit * common;
        let utilities = (0..1usize << n).map(|set| {
            let factor = common / divisors[set.count_ones() as usize];
            let members = || (0..n).filter(move |i| set >> i & 1 == 1);
            let own: Vec<(usize, i128)> =
                members().map(|i| (i, members().map(|j| values[i * n + j] * factor).sum())).collect();
            let is_taken =
                |&(i, utility): &(usize, i128)| counts(i) && (utility > 0 || objective != Objective::NashSupport);
            (set > 0 && own.iter().all(|&(_, utility)| utility >= 0) && fits(game, set))
                .then(|| own.into_iter().filter(is_taken).map(|(_, utility)| utility).collect::<Vec<_>>())
        });
        let utilities: Vec<_> = utilities.collect();
        let ln_unit = unit.to_f64().unwrap().ln();
        let rough = |own: &Vec<i128>| {
            let each = own.iter().map(|&utility| utility as f64);
            let value = match objective {
                Objective::Utilitarian => each.sum(),
                Objective::Egalitarian => each.fold(f64::INFINITY, f64::min),
                _ => each.map(|utility| utility.ln() - ln_unit).sum(),
            };
            (own.len(), value)
        };
        let rough = utilities.iter().map(|own| own.as_ref().map(rough)).collect();
        let constraints = game.constraints();
        let tracks =
            (constraints.groups.is_some() || !constraints.capacities.is_empty(), constraints.max_coalitions.is_some());
        let mut table =
            Table { case: self, utilities, rough, tracks, known: HashMap::new(), plain: vec![None; 1 << n] };
        let best = table.best((1 << n) - 1, &[])?;
        let power = if matches!(objective, Objective::Utilitarian | Objective::Egalitarian) { 1 } else { best.agents };
        Some((best.agents, BigRational::new(best.exact.clone(), unit.pow(power as u32))))
    }
}

impl Table<'_> {
    /// The best way to split `rest`, given the sorted sizes of the coalitions that are already placed.
    fn best(&mut self, rest: usize, placed: &[usize]) -> Option<Rc<Worth>> {
        if self.tracks == (false, false) {
            if self.plain[rest].is_none() {
                self.plain[rest] = Some(self.work_out(rest, &[]));
            }
            return self.plain[rest].clone().unwrap();
        }
        let key = (rest, if self.tracks.0 { placed.to_vec() } else { vec![placed.len()] });
        if let Some(known) = self.known.get(&key) {
            return known.clone();
        }
        let best = self.work_out(rest, placed);
        self.known.insert(key, best.clone());
        best
    }

    fn work_out(&mut self, rest: usize, placed: &[usize]) -> Option<Rc<Worth>> {
        let (game, objective) = (self.case.problem.game(), self.case.problem.objective());
        if rest == 0 {
            let exact = BigInt::from(u8::from(matches!(objective, Objective::Nash | Objective::NashSupport)));
            let rough = if objective == Objective::Egalitarian { f64::INFINITY } else { 0.0 };
            return sizes_fit(game, placed.to_vec()).then(|| Rc::new(Worth { agents: 0, exact, rough }));
        }
        let constraints = game.constraints();
        let rooms = Some(constraints.capacities.len()).filter(|&rooms| rooms > 0);
        let slots = [constraints.max_coalitions, constraints.groups, rooms].into_iter().flatten().min();
        if slots.is_some_and(|slots| placed.len() >= slots) {
            return None;
        }
        let lowest = rest & rest.wrapping_neg();
        let others = std::iter::successors(Some(rest ^ lowest), |&set| (set > 0).then(|| (set - 1) & (rest ^ lowest)));
        let is_last = slots == Some(placed.len() + 1);
        let (mut best, mut sizes): (Option<Worth>, _) = (None, Vec::new());
        for set in others.map(|others| others | lowest).take(if is_last { 1 } else { usize::MAX }) {
            let Some((agents, rough)) = self.rough[set] else { continue };
            placed.clone_into(&mut sizes);
            sizes.push(set.count_ones() as usize);
            sizes.sort_unstable();
            let Some(tail) = self.best(rest ^ set, &sizes) else { continue };
            let agents = agents + tail.agents;
            let rough = if objective == Objective::Egalitarian { rough.min(tail.rough) } else { rough + tail.rough };
            let is_worse = |best: &Worth| {
                let is_lower = rough == f64::NEG_INFINITY || rough < best.rough - 1e-9 * (1.0 + best.rough.abs());
                agents < best.agents || agents == best.agents && is_lower
            };
            if best.as_ref().is_some_and(is_worse) {
                continue;
            }
            let own = self.utilities[set].iter().flatten().map(|&utility| BigInt::from(utility));
            let exact = match objective {
                Objective::Utilitarian => own.sum::<BigInt>() + &tail.exact,
                Objective::Egalitarian => {
                    own.chain((tail.agents > 0).then(|| tail.exact.clone())).min().unwrap_or_default()
                }
                _ => own.product::<BigInt>() * &tail.exact,
            };
            assert!(!exact.is_negative());
            if best.as_ref().is_none_or(|best| (agents, &exact) > (best.agents, &best.exact)) {
                best = Some(Worth { agents, exact, rough });
            }
        }
        best.map(Rc::new)
    }
}
