//! From a claim to goals. A goal describes partitions that would belie the claim, and a proof shows that there are none.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::header::Member;
use super::model::Model;
use super::number::{Fraction, ONE, clamped, log};
use crate::Objective;

/// The value of an objective, and the number of agents that it is taken over, which ranks first.
#[derive(Clone, Debug)]
pub(crate) struct Score {
    pub agents: usize,
    pub value: Fraction,
}

impl Score {
    /// The score of one utility for each agent. It does not fall when a utility rises.
    pub(crate) fn of(model: &Model, objective: Objective, utilities: &[Fraction]) -> Self {
        let counted = utilities.iter().zip(&model.counted).filter(|(_, counts)| **counts).map(|(utility, _)| utility);
        let taken = counted.filter(|utility| objective != Objective::NashSupport || utility.top.is_positive());
        let value = match objective {
            Objective::Nash | Objective::NashSupport => taken.clone().fold(Fraction::whole(1), |a, b| a.times(b)),
            Objective::Utilitarian => taken.clone().fold(Fraction::whole(0), |a, b| a.plus(b)),
            Objective::Egalitarian => taken.clone().min_by(|a, b| a.compare(b)).cloned().unwrap_or(Fraction::whole(0)),
        };
        Self { agents: taken.count(), value }
    }
}

/// A score that a partition must reach, or exceed if `is_strict`.
#[derive(Clone, Debug)]
pub(crate) struct Bar {
    pub objective: Objective,
    pub score: Score,
    pub is_strict: bool,
}

impl Bar {
    /// What `decide` asks for: the threshold over all counted agents, or without one a positive product.
    pub(crate) fn asked(model: &Model, objective: Objective, threshold: Option<&Fraction>) -> Self {
        let score = Score { agents: model.counted_agents(), value: threshold.cloned().unwrap_or(Fraction::whole(0)) };
        Self { objective: threshold.map_or(Objective::Nash, |_| objective), score, is_strict: threshold.is_none() }
    }

    pub(crate) fn is_met(&self, model: &Model, utilities: &[Fraction]) -> bool {
        let Score { agents, value } = Score::of(model, self.objective, utilities);
        agents > self.score.agents || agents == self.score.agents && self.is_met_by(&value)
    }

    pub(crate) fn is_met_by(&self, value: &Fraction) -> bool {
        passes(value.compare(&self.score.value), self.is_strict)
    }
}

fn passes(order: Ordering, is_strict: bool) -> bool {
    order.is_gt() || order.is_eq() && !is_strict
}

/// What a member with positive utility adds to the measure of a coalition. The others add nothing.
#[derive(Clone, Debug)]
pub(crate) enum Measure {
    Nothing,
    /// [`ONE`].
    Count,
    /// `ONE · log₂` of the utility, or a little more.
    Logarithm,
    /// The utility times this unit, rounded up.
    Sum(Fraction),
}

impl Measure {
    pub(crate) fn of(&self, utility: &Fraction) -> i64 {
        match self {
            _ if !utility.top.is_positive() => 0,
            Self::Nothing => 0,
            Self::Count => ONE,
            Self::Logarithm => log(&utility.top) - log(&utility.bottom) + 2,
            Self::Sum(unit) => clamped(utility.times(unit).next_integer(false)),
        }
    }
}

/// A coalition's measure, and how many of its members have positive utility.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Worth {
    pub measure: i64,
    pub positive: i64,
}

/// The partitions that meet `bar`, whose coalitions' measures add up to `target` or more, that have `positive` or
/// more agents with positive utility, and in which the counted agents reach `floor`.
#[derive(Clone)]
pub(crate) struct Goal<'a> {
    pub model: &'a Model,
    pub bar: Option<Bar>,
    pub measure: Measure,
    pub target: i64,
    pub positive: usize,
    pub floor: Fraction,
    pub floor_is_strict: bool,
    /// Whether the floor is only for those who value someone positively.
    spares_friendless: bool,
}

impl<'a> Goal<'a> {
    /// Goals such that each allowed partition that meets the bar, if there is a bar, belongs to one of them.
    pub(crate) fn all(model: &'a Model, bar: Option<Bar>) -> Vec<Self> {
        let (measure, floor) = (Measure::Nothing, Fraction::whole(0));
        let any = Self {
            model,
            bar: bar.clone(),
            measure,
            target: 0,
            positive: 0,
            floor,
            floor_is_strict: false,
            spares_friendless: false,
        };
        let Some(bar) = bar else { return vec![any] };
        let (Score { agents, value }, counted) = (&bar.score, model.counted_agents());
        let product = match value.top.is_positive() {
            true => {
                Self { measure: Measure::Logarithm, target: log(&value.top) - log(&value.bottom) - 2, ..any.clone() }
            }
            false => any.clone(),
        };
        let zero_will_do = bar.is_met_by(&Fraction::whole(0));
        match bar.objective {
            Objective::NashSupport if *agents < counted => {
                let more = Self { measure: Measure::Count, target: (*agents as i64 + 1) * ONE, ..any };
                // If only so many can be positive, each of them must be.
                let is_full = *agents >= model.values.iter().filter(|row| row.ceiling > 0).count();
                vec![more, Self { positive: *agents, floor_is_strict: is_full, spares_friendless: true, ..product }]
            }
            Objective::NashSupport => vec![Self { floor_is_strict: true, ..product }],
            _ if zero_will_do => vec![any],
            Objective::Nash => vec![Self { floor_is_strict: true, ..product }],
            Objective::Egalitarian => vec![Self { floor: value.clone(), floor_is_strict: bar.is_strict, ..any }],
            Objective::Utilitarian => {
                let liking = model.values.iter().filter(|row| row.ceiling > 0);
                let bits = liking.map(|row| row.most.bits() as i64 - row.denominator.bits() as i64).max();
                let unit = Fraction::power(&2.into(), 34 - bits.unwrap_or(0));
                let Fraction { top, bottom } = grain(model);
                let grains = value.times(&Fraction { top: bottom.clone(), bottom: top.clone() });
                let least = Fraction { top: top * grains.next_integer(bar.is_strict), bottom };
                vec![Self {
                    target: clamped(least.times(&unit).next_integer(false)),
                    measure: Measure::Sum(unit),
                    ..any
                }]
            }
        }
    }

    pub(crate) fn has_floor(&self, agent: usize) -> bool {
        self.model.counted[agent] && (!self.spares_friendless || self.model.values[agent].ceiling > 0)
    }

    /// The worth of a sorted coalition; `None` unless a partition of the goal may have it.
    pub(crate) fn worth(&self, members: &[Member]) -> Option<Worth> {
        let mut worth = Worth::default();
        for &member in members {
            let utility = self.model.utility(member, members);
            let order =
                if self.floor.top.is_zero() { utility.top.cmp(&BigInt::ZERO) } else { utility.compare(&self.floor) };
            if utility.top.is_negative() || self.has_floor(member.into()) && !passes(order, self.floor_is_strict) {
                return None;
            } else if utility.top.is_positive() {
                worth.positive += 1;
                worth.measure += self.measure.of(&utility);
            }
        }
        (self.model.allows(members) && self.model.connects(members)).then_some(worth)
    }
}

/// A number of which every sum of all utilities is a multiple.
pub(crate) fn grain(model: &Model) -> Fraction {
    let lcm = |a: BigInt, b: BigInt| a.lcm(&b);
    let liking = model.values.iter().filter(|row| row.ceiling > 0);
    let denominators = liking.map(|row| row.denominator.clone()).fold(1.into(), lcm);
    let divisors = model.sizes.clone().map(|size| model.divisor.at(size).into()).fold(1.into(), lcm);
    Fraction { top: (1 + u8::from(model.is_symmetric)).into(), bottom: denominators * divisors }
}
