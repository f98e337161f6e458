//! Upper bounds on the reduced costs below a node of the listing.
//!
//! An agent's term lies under a line of any slope. With lines for terms, the reduced cost is a quadratic function of
//! who joins, and each bound puts a linear function above that: a constant, and a gain for each candidate.
//!
//! The bounds hold for all slopes from 1 to `most_slope` and for all biases. So nothing rests on the functions that
//! choose those, or the candidate to branch on: `first_slope`, `steer` and the end of `apply`.

use num_bigint::BigInt;

use super::goal::{Goal, Measure};
use super::node::{Node, Slot};
use super::number::{Fraction, ONE, TABLE, clamped, log, small_log};
use super::prices::Pricing;

/// `ONE / ln 2`, rounded down. The logarithm has slope `w` at this over `w`.
const LOG_SLOPE: i64 = 6_196_328_018;
/// Biases and shares count in parts of this.
const WHOLE: i64 = 256;

/// What an agent adds to a reduced cost at most, as a function of its coarse sum.
pub(crate) struct Term {
    /// The least and the greatest sum that it can have in an allowed coalition.
    pub floor: i32,
    pub ceiling: i32,
    /// A positive sum `s` adds `offset`, and `log(s)` if there is no `rate` or else `rate · s`. All sums pay `price`.
    offset: i64,
    rate: Option<i64>,
    price: i64,
    /// The sum of the magnitudes of its values, and the slope at which that comes to 2⁴⁶.
    magnitude: i64,
    most_slope: i64,
}

impl Term {
    /// Everyone's terms in coalitions of this size.
    pub(crate) fn all(
        goal: &Goal,
        values: &[Vec<[i32; 2]>],
        pricing: &Pricing,
        size: usize,
    ) -> impl Iterator<Item = Self> {
        let term = move |agent: usize| {
            let row = &goal.model.values[agent];
            let (step, bottom) = (BigInt::from(1) << row.shift, &row.denominator * goal.model.divisor.at(size));
            let (offset, rate) = match &goal.measure {
                Measure::Count => (ONE, Some(0)),
                // The measure adds 2 to the logarithms; 3 more cover the rounding in them and in `line`.
                Measure::Logarithm => (row.shift as i64 * ONE - log(&bottom) + 5, None),
                Measure::Sum(unit) if row.ceiling > 0 => {
                    let step = Fraction { top: step.clone(), bottom: bottom.clone() };
                    (0, Some(clamped(unit.times(&step).next_integer(false))))
                }
                Measure::Sum(_) | Measure::Nothing => (0, Some(0)),
            };
            let floor = goal.floor.times(&Fraction { top: bottom, bottom: step }).next_integer(goal.floor_is_strict);
            let floor = if goal.has_floor(agent) { clamped(floor).clamp(0, TABLE as i64) as i32 } else { 0 };
            let magnitude = 1 + values[agent].iter().map(|pair| i64::from(pair[0]).abs()).sum::<i64>();
            let (offset, price) = (offset - pricing.positive, pricing.agents[agent]);
            Self { floor, ceiling: row.ceiling, offset, rate, price, magnitude, most_slope: (1 << 46) / magnitude }
        };
        (0..values.len()).map(term)
    }

    #[inline]
    fn at_positive(&self, sum: i64) -> i64 {
        self.offset + self.rate.map_or_else(|| small_log(sum as usize), |rate| rate * sum)
    }

    /// The term at a sum from the floor to the ceiling. It does not fall as the sum rises.
    #[inline]
    pub(crate) fn at(&self, sum: i32) -> i64 {
        let positive = if sum > 0 { self.at_positive(sum.into()) } else { 0 };
        (if self.floor > 0 { positive } else { positive.max(0) }) - self.price
    }

    /// The height at the slot's base of a line with its slope that lies above the term from the floor to its reach, and
    /// the sum at which they touch.
    #[inline]
    fn line(&self, slot: &Slot) -> (i64, i64) {
        let (first, last, slope) = (i64::from(self.floor.max(1)), i64::from(slot.reach), slot.slope);
        let mut highest = if self.floor == 0 { (0, 0) } else { (i64::MIN, 0) };
        if first <= last {
            // The term less the line is concave, so it is highest at one of the two integers around its peak.
            let peak = self.rate.map_or_else(|| LOG_SLOPE / slope, |rate| if rate > slope { last } else { first });
            for sum in [peak, peak + 1].map(|sum| sum.clamp(first, last)) {
                highest = highest.max((self.at_positive(sum) - slope * sum, sum));
            }
        }
        (highest.0 + slope * i64::from(slot.base) - self.price, highest.1)
    }

    /// The slope where the term is near the agent's price, as it is in the coalitions that matter.
    pub(super) fn first_slope(&self, best_sum: i32) -> i64 {
        let raised = |usual: i64, step: i64| {
            let is_below = usual + step <= best_sum.into() && self.at_positive(usual + step) < self.price;
            if is_below { usual + step } else { usual }
        };
        let usual = 1 + (0..TABLE.ilog2()).rev().map(|bit| 1 << bit).fold(0, raised);
        self.rate.unwrap_or(LOG_SLOPE / usual.max(i64::from(best_sum) / 8).max(1)).clamp(1, self.most_slope)
    }

    /// Moves the slope towards the one at which the line touches the term at the expected sum.
    #[inline]
    fn steer(&self, slot: &mut Slot, lane: &Lane, pace: i64) {
        let touch = lane.touch * WHOLE;
        let lack = (pace * (touch - lane.expected) / touch.max(lane.expected).max(WHOLE)).min(pace);
        let stride = self.rate.map_or(slot.slope, |rate| (slot.slope - rate).max(0) + 4 * ONE / self.magnitude);
        slot.slope = (slot.slope + lack * stride / WHOLE).max(self.rate.unwrap_or(0)).clamp(1, self.most_slope);
    }
}

/// What a bound works out for a member or a candidate.
#[derive(Clone, Copy, Default)]
struct Lane {
    gain: i64,
    /// These only steer: how much of the bound hangs on it, the sum at which its line touches its term, how much of it
    /// the bound takes, and its sum if the others join by such shares.
    weight: i64,
    touch: i64,
    share: i64,
    expected: i64,
}

pub(super) enum Effect {
    /// No coalition of the node reaches the threshold.
    Empty,
    /// Some candidates have been dropped, as no coalition with one of them reaches it.
    Dropped,
    /// No coalition without this candidate reaches it.
    Take(usize),
    Branch(usize),
}

pub(super) struct Bounder<'a> {
    values: &'a [Vec<[i32; 2]>],
    terms: &'a [Term],
    /// What the terms of a coalition's members must add up to.
    pub threshold: i64,
    /// Whether any two agents are friends or cannot bear each other. The quadratic bound is then not worth its time.
    has_only_cliques: bool,
    members: Vec<Lane>,
    candidates: Vec<Lane>,
    gains: Vec<i64>,
    pub work: usize,
}

impl<'a> Bounder<'a> {
    pub(super) fn new(values: &'a [Vec<[i32; 2]>], terms: &'a [Term], threshold: i64) -> Self {
        let is_clear = |(row, term): (&Vec<[i32; 2]>, &Term)| {
            row.iter().filter(|pair| (-term.ceiling..=0).contains(&pair[0])).count() == 1
        };
        let has_only_cliques = values.iter().zip(terms).all(is_clear);
        Self { values, terms, threshold, has_only_cliques, members: vec![], candidates: vec![], gains: vec![], work: 0 }
    }

    /// Bounds the coalitions that take from `needed` to `room` of the node's candidates, who are at least `needed`.
    pub(super) fn apply(&mut self, node: &mut Node, needed: usize, room: usize) -> Effect {
        let count = node.candidates.len();
        let wants_pairs = room > 3 && count > 3 && !self.has_only_cliques;
        // For each kind of bound: the most attempts, and how many more like the last must be enough to go on.
        let linear = (false, if wants_pairs && room >= count / 2 { 0 } else { 3 }, 2);
        for (by_pairs, attempts, hope) in [linear, (true, if wants_pairs { 12 } else { 0 }, 8)] {
            let mut previous = i128::MAX / 16;
            for attempt in 0..attempts {
                let constant = self.lines(node, by_pairs) + if by_pairs { self.pairs(node) } else { 0 };
                let (excess, seat) = self.excess(constant, needed, room);
                if excess < 0 {
                    return Effect::Empty;
                }
                if by_pairs {
                    self.steer_by_pairs(node, seat);
                } else if room > 1 {
                    self.steer_by_gains(node, seat, room, (WHOLE / 2) >> attempt);
                }
                let advantage = |lane: &Lane| i128::from(lane.gain - seat);
                let mut lanes = self.candidates.iter();
                node.candidates.retain(|_| lanes.next().is_some_and(|lane| excess + advantage(lane) >= 0));
                if node.candidates.len() < count {
                    return Effect::Dropped;
                } else if let Some(at) = self.candidates.iter().position(|lane| excess < advantage(lane)) {
                    return Effect::Take(at);
                } else if room == 1 || excess > hope * (previous - excess) {
                    break;
                }
                previous = excess;
            }
        }
        let merit = |&at: &usize| match &self.candidates[at] {
            lane if wants_pairs => (true, lane.weight),
            lane => (node.candidates[at].is_linked, lane.gain),
        };
        Effect::Branch((0..count).max_by_key(merit).unwrap_or(0))
    }

    /// Replaces the members' terms by lines, and returns the constant. A candidate gains what it adds to those lines,
    /// and its own term: as a line if [`Bounder::pairs`] follows, and else at its reach.
    fn lines(&mut self, node: &Node, by_pairs: bool) -> i64 {
        let line = |slot: &Slot| {
            let (gain, touch) = self.terms[slot.agent].line(slot);
            let share = (WHOLE + i64::from(slot.bias)) / 2;
            Lane { gain, touch, share, expected: WHOLE * i64::from(slot.base), weight: 0 }
        };
        let at_reach = |slot: &Slot| Lane { gain: self.terms[slot.agent].at(slot.reach), ..Lane::default() };
        self.members.clear();
        self.members.extend(node.members.iter().map(line));
        self.candidates.clear();
        self.candidates.extend(node.candidates.iter().map(|slot| if by_pairs { line(slot) } else { at_reach(slot) }));
        for (member, own) in node.members.iter().zip(&mut self.members) {
            let (row, mut expected) = (&self.values[member.agent], 0);
            for (slot, lane) in node.candidates.iter().zip(&mut self.candidates) {
                lane.gain += member.slope * i64::from(row[slot.agent][0]);
                expected += lane.share * i64::from(row[slot.agent][0]);
            }
            own.expected += expected;
        }
        self.work += 50 + (20 + node.members.len()) * node.candidates.len();
        self.members.iter().map(|lane| lane.gain).sum()
    }

    /// Shares out what each two candidates add to each other's lines, as the roof dual does (Hammer, Hansen and Simeone,
    /// 1984), and returns the constant. For `x` and `y` in {0, 1}, and any `t` between 0 and `q`:
    /// `q·x·y ≤ t·x + (q − t)·y` if `q ≥ 0`, and `q·x·y ≤ t·x + t·y − t` if `q < 0`.
    fn pairs(&mut self, node: &Node) -> i64 {
        let mut constant = 0;
        for (at, x) in node.candidates.iter().enumerate() {
            let (row, mut own) = (&self.values[x.agent], self.candidates[at]);
            for (y, lane) in node.candidates[..at].iter().zip(&mut self.candidates) {
                let [given, received] = row[y.agent].map(i64::from);
                let q = x.slope * given + y.slope * received;
                // The bias says how likely a candidate is to join. The less likely of two gets more of a gain.
                let part = (WHOLE / 2 + i64::from(y.bias + if q < 0 { x.bias } else { -x.bias })).clamp(0, WHOLE);
                let t = (q * part) >> WHOLE.ilog2();
                own.gain += t;
                lane.gain += if q < 0 { t } else { q - t };
                constant -= t.min(0);
                (own.weight, lane.weight) = (own.weight + q.abs(), lane.weight + q.abs());
                // Given that one has joined, the other is expected to do what suits the two.
                let likelihood = |of: i64, given: i64| {
                    if q < 0 { (of + given - WHOLE).max(0) } else { (of + WHOLE - given).min(WHOLE) }
                };
                own.expected += given * likelihood(lane.share, own.share);
                lane.expected += received * likelihood(own.share, lane.share);
            }
            self.candidates[at] = own;
        }
        self.work += 2 * node.candidates.len().pow(2);
        constant
    }

    /// By how much the bound exceeds the threshold, and the price of a seat that it uses. Any price is valid: the
    /// candidates who gain more pay it, and all seats that may (or, if it is negative, must) be filled are paid back.
    fn excess(&mut self, constant: i64, needed: usize, room: usize) -> (i128, i64) {
        self.gains.clear();
        self.gains.extend(self.candidates.iter().map(|lane| lane.gain));
        let gaining = self.gains.iter().filter(|&&gain| gain > 0).count();
        let taken = gaining.clamp(needed, room);
        let seat = if taken == gaining { 0 } else { *self.gains.select_nth_unstable_by(taken - 1, |a, b| b.cmp(a)).1 };
        let kept: i128 = self.gains.iter().map(|gain| i128::from((gain - seat).max(0))).sum();
        let seats = i128::from(seat) * (if seat > 0 { room } else { needed }) as i128;
        (i128::from(constant) + kept + seats - i128::from(self.threshold), seat)
    }

    /// Steers the members' slopes by the coalition of the highest gains.
    fn steer_by_gains(&mut self, node: &mut Node, seat: i64, room: usize, pace: i64) {
        let above = self.candidates.iter().filter(|lane| lane.gain > seat).count();
        let tied = self.candidates.iter().filter(|lane| lane.gain == seat).count();
        let tied_share = (WHOLE * room.saturating_sub(above) as i64 / tied.max(1) as i64).min(WHOLE);
        for (slot, lane) in node.candidates.iter().zip(&self.candidates).filter(|(_, lane)| lane.gain >= seat) {
            let (row, share) = (&self.values[slot.agent], if lane.gain > seat { WHOLE } else { tied_share });
            for (member, own) in node.members.iter().zip(&mut self.members) {
                own.expected += share * i64::from(row[member.agent][1]);
            }
        }
        node.members
            .iter_mut()
            .zip(&self.members)
            .for_each(|(slot, lane)| self.terms[slot.agent].steer(slot, lane, pace));
    }

    /// Moves each bias so that its candidate's gain nears the price of a seat, and steers all slopes.
    fn steer_by_pairs(&mut self, node: &mut Node, seat: i64) {
        for (slot, lane) in node.candidates.iter_mut().zip(&self.candidates) {
            let step = (lane.gain - seat) / ((lane.weight + ONE / 1000) / 280);
            slot.bias = (i64::from(slot.bias) + step).clamp(-WHOLE, WHOLE) as i32;
        }
        let slots = node.members.iter_mut().chain(&mut node.candidates);
        for (slot, lane) in slots.zip(self.members.iter().chain(&self.candidates)) {
            self.terms[slot.agent].steer(slot, lane, WHOLE / 4);
        }
    }
}
