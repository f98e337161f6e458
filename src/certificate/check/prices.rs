//! Prices, and what they prove.
//!
//! The measure of a partition is what its agents and rows cost at the prices, plus the *reduced costs* of its coalitions.
//! The first part has a limit that the case at hand fixes. So if no reduced cost is positive, a partition that reaches
//! the target has no coalition that loses more than the *slack*: that limit less the target.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_traits::Signed;

use super::fault::{Checked, demand, require};
use super::goal::{Goal, Worth};
use super::header::Member;
use super::model::Model;
use super::number::multiplicity;

/// The most that an agent may cost, and all rows together.
pub(crate) const MOST_PRICE: i64 = 1 << 46;
const MOST_ROWS: usize = 1 << 14;

/// An integer for each coalition. A partition's count in the row is their sum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Row {
    /// How many members have positive utility.
    Positive,
    /// One if there are this many members or more.
    Size(usize),
    /// How many heaps of this size the members' tokens make: a subset-row cut. The agents are sorted, and each has fewer
    /// tokens than make a heap.
    Heaps(u8, Vec<(Member, u8)>),
    /// The exponent of this base in the product of the positive utilities.
    Power(BigInt),
}

impl Row {
    pub(crate) fn count(&self, model: &Model, members: &[Member], worth: Worth) -> i64 {
        match self {
            Self::Positive => worth.positive,
            Self::Size(size) => i64::from(members.len() >= *size),
            Self::Heaps(size, tokens) => heaps(*size, tokens.iter().filter(|it| members.binary_search(&it.0).is_ok())),
            Self::Power(base) => exponent(model, base, members),
        }
    }
}

fn heaps<'a>(size: u8, tokens: impl Iterator<Item = &'a (Member, u8)>) -> i64 {
    tokens.map(|&(_, count)| i64::from(count)).sum::<i64>() / i64::from(size)
}

/// The exponent of `base` in the product of a coalition's positive utilities.
pub(crate) fn exponent(model: &Model, base: &BigInt, members: &[Member]) -> i64 {
    let utilities = members.iter().map(|&member| model.utility(member, members));
    utilities.filter(|u| u.top.is_positive()).map(|u| multiplicity(base, &u.top) - multiplicity(base, &u.bottom)).sum()
}

/// One side of a branching. A case is the partitions of a goal that obey some of these.
#[derive(Clone, Debug)]
pub(crate) enum Decision {
    Together(Member, Member),
    Apart(Member, Member),
    AtLeast(Row, i64),
    AtMost(Row, i64),
}

impl Decision {
    /// Whether a partition that obeys this may have the sorted coalition.
    pub(crate) fn admits(&self, members: &[Member]) -> bool {
        let holds = |agent| members.binary_search(agent).is_ok();
        match self {
            Self::Together(a, b) => holds(a) == holds(b),
            Self::Apart(a, b) => !(holds(a) && holds(b)),
            Self::AtLeast(..) | Self::AtMost(..) => true,
        }
    }
}

/// The least and the greatest count in `row` that a partition of the case can have, as far as they are known.
pub(crate) fn limits(goal: &Goal, case: &[Decision], row: &Row) -> (Option<i64>, Option<i64>) {
    let (mut least, mut most) = match row {
        Row::Positive => (Some(goal.positive as i64), None),
        Row::Size(size) => {
            let fewest = (*size == 1).then(|| goal.model.agents.div_ceil(*goal.model.sizes.end()) as i64);
            (fewest, Some(goal.model.most_of_size[*size] as i64))
        }
        Row::Heaps(size, tokens) => (None, Some(heaps(*size, tokens.iter()))),
        Row::Power(_) => (None, None),
    };
    for decision in case {
        match decision {
            Decision::AtLeast(limited, count) if limited == row => least = least.max(Some(*count)),
            Decision::AtMost(limited, count) if limited == row => most = Some(most.unwrap_or(*count).min(*count)),
            _ => {}
        }
    }
    (least, most)
}

#[derive(Clone, Debug)]
pub(crate) struct Prices {
    pub agents: Vec<i64>,
    pub rows: Vec<(Row, i64)>,
}

/// Prices, arranged for computing reduced costs.
pub(crate) struct Pricing<'a> {
    model: &'a Model,
    pub slack: i64,
    pub agents: Vec<i64>,
    /// What a member with positive utility pays.
    pub positive: i64,
    /// What a coalition of each size pays.
    pub by_size: Vec<i64>,
    powers: Vec<(BigInt, i64)>,
    /// Each cut's price and size of a heap, and for each agent the cuts in which it has tokens.
    cuts: Vec<(i64, u16)>,
    tokens: Vec<Vec<(u16, u8)>>,
    /// The tokens in each cut that are in no heap yet; all zero between uses.
    loose: RefCell<Vec<u16>>,
}

impl<'a> Pricing<'a> {
    pub(crate) fn new(goal: &Goal<'a>, case: &[Decision], prices: &Prices) -> Checked<Self> {
        let weight: i128 = prices.rows.iter().map(|(_, price)| i128::from(*price).abs()).sum();
        demand(prices.rows.len() <= MOST_ROWS, "more than 16,384 rows have a price")?;
        demand(weight <= MOST_PRICE.into(), "the prices of the rows add up to more than 2^46")?;
        let (model, agents) = (goal.model, prices.agents.clone());
        let mut slack = i128::from(agents.iter().sum::<i64>() - goal.target);
        let by_size = vec![0; model.agents + 1];
        let (tokens, loose) = (vec![Vec::new(); model.agents], RefCell::new(vec![0; prices.rows.len()]));
        let mut new =
            Self { model, slack: 0, agents, positive: 0, by_size, powers: vec![], cuts: vec![], tokens, loose };
        for &(ref row, price) in &prices.rows {
            let (least, most) = limits(goal, case, row);
            let limit = if price < 0 { least } else { most };
            require(limit.is_some(), "a row's price has a sign for which the case gives no limit")?;
            slack += i128::from(price) * i128::from(limit.unwrap_or(0));
            match row {
                Row::Positive => new.positive += price,
                Row::Size(size) => new.by_size[*size..].iter_mut().for_each(|paid| *paid += price),
                Row::Power(base) => new.powers.push((base.clone(), price)),
                Row::Heaps(size, tokens) => {
                    tokens
                        .iter()
                        .for_each(|&(agent, count)| new.tokens[agent as usize].push((new.cuts.len() as u16, count)));
                    new.cuts.push((price, (*size).into()));
                }
            }
        }
        demand(slack.abs() < 1 << 62, "the slack of the prices is beyond 2^62")?;
        Ok(Self { slack: slack as i64, ..new })
    }

    /// Whether the rows that a listing leaves out of its bounds only lower reduced costs.
    pub(crate) fn suits_listing(&self) -> bool {
        self.powers.is_empty() && self.cuts.iter().all(|&(price, _)| price >= 0)
    }

    /// The reduced cost of a sorted coalition.
    pub(crate) fn reduced(&self, members: &[Member], worth: Worth) -> i64 {
        let mut paid = self.by_size[members.len()] + self.positive * worth.positive;
        paid += members.iter().map(|&member| self.agents[member as usize]).sum::<i64>();
        if !self.cuts.is_empty() {
            let (loose, held) =
                (&mut self.loose.borrow_mut()[..], || members.iter().map(|&it| &self.tokens[it as usize]));
            for &(cut, count) in held().flatten() {
                let ((price, size), total) = (self.cuts[cut as usize], loose[cut as usize] + u16::from(count));
                let is_heap = total >= size;
                loose[cut as usize] = total - size * u16::from(is_heap);
                paid += price * i64::from(is_heap);
            }
            held().flatten().for_each(|&(cut, _)| loose[cut as usize] = 0);
        }
        let power =
            |(base, price): &(BigInt, i64)| i128::from(*price) * i128::from(exponent(self.model, base, members));
        let reduced = i128::from(worth.measure - paid) - self.powers.iter().map(power).sum::<i128>();
        reduced.clamp(-1 << 62, 1 << 62) as i64
    }

    /// Roughly the nanoseconds that [`Pricing::reduced`] takes for each member.
    pub(crate) fn effort(&self) -> usize {
        2 + self.cuts.len() / 8 + 200 * self.powers.len()
    }
}
