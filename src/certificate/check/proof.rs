//! The steps of a proof. Each concerns the case at hand, and narrows it, splits it in two or closes it.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::Signed;

use super::fault::{Checked, Tick, demand, require};
use super::goal::{Goal, Measure, Worth};
use super::header::Member;
use super::listing::Listing;
use super::number::{Fraction, multiplicity};
use super::pairwise::{Fact, Pairs};
use super::prices::{Decision, Prices, Pricing, Row};
use super::text::{Reader, Step};

/// A list within these limits takes half a gigabyte.
pub(crate) const MOST_COALITIONS: usize = 1 << 23;
pub(crate) const MOST_MEMBERS: usize = 1 << 27;
pub(crate) const MOST_DEPTH: usize = 1 << 12;
/// A formula for more would be of no use.
const MOST_KEPT_MEMBERS: usize = 1 << 21;
const MOST_POWER_BITS: u64 = 1 << 22;

/// Sorted coalitions with their worths, numbered from zero.
#[derive(Default)]
pub(crate) struct List {
    members: Vec<Member>,
    ends: Vec<u32>,
    worths: Vec<Worth>,
}

impl List {
    pub(crate) fn push(&mut self, members: &[Member], worth: Worth) -> Checked<u32> {
        let fits = self.ends.len() < MOST_COALITIONS && self.members.len() + members.len() <= MOST_MEMBERS;
        demand(fits, "the prices leave more than 2^23 coalitions, or 2^27 members of them")?;
        self.members.extend_from_slice(members);
        self.ends.push(self.members.len() as u32);
        self.worths.push(worth);
        Ok(self.len() - 1)
    }

    pub(crate) fn len(&self) -> u32 {
        self.ends.len() as u32
    }

    pub(crate) fn truncate(&mut self, len: u32) {
        self.ends.truncate(len as usize);
        self.worths.truncate(len as usize);
        self.members.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }

    pub(crate) fn members(&self, id: u32) -> &[Member] {
        let start = id.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.members[start as usize..self.ends[id as usize] as usize]
    }

    pub(crate) fn worth(&self, id: u32) -> Worth {
        self.worths[id as usize]
    }
}

/// What a proof leaves to a formula: each partition of the goal has only these coalitions.
#[derive(Default)]
pub(crate) struct Kept {
    pub coalitions: BTreeMap<Vec<Member>, Worth>,
    members: usize,
    /// The last prices before any split, at which none of them has a positive reduced cost.
    pub prices: Option<Prices>,
}

impl Kept {
    pub(crate) fn add(&mut self, list: &List, ids: &[u32]) -> Checked<()> {
        for &id in ids {
            if self.coalitions.insert(list.members(id).to_vec(), list.worth(id)).is_none() {
                self.members += list.members(id).len();
                demand(self.members <= MOST_KEPT_MEMBERS, "the coalitions that are kept have more than 2^21 members")?;
            }
        }
        Ok(())
    }
}

/// Follows the steps until no case of the goal is open. Cases may be left to a formula only if there is `kept`.
///
/// Once the case at hand has `live`, each of its partitions has only coalitions of `ids[..live]`. Steps only reorder
/// that part of `ids`, so the longer parts of the cases that wait stay what they were.
pub(super) fn refute(goal: &Goal, steps: &mut Reader, mut kept: Option<&mut Kept>, tick: Tick) -> Checked<()> {
    const NO_LIST: &str = "this step needs a list of coalitions, which only `prices` makes";
    const POSITIVE: &str = "a coalition is worth more than it costs at these prices";
    let (mut list, mut ids) = (List::default(), Vec::new());
    let (mut case, mut live): (Vec<Decision>, Option<usize>) = (Vec::new(), None);
    let mut facts: Vec<Fact> = Vec::new();
    let mut waiting: Vec<([usize; 2], Decision, Option<usize>)> = Vec::new();
    loop {
        tick(1000 + 100 * goal.model.agents)?;
        let step = steps.step()?;
        require(step.is_some(), "the certificate ends while a case is still open")?;
        let sides = match step {
            None => return Ok(()),
            Some(Step::Pair(a, b)) => Some((Decision::Together(a, b), Decision::Apart(a, b))),
            Some(Step::Count(row, n)) => Some((Decision::AtLeast(row.clone(), n + 1), Decision::AtMost(row, n))),
            Some(Step::Prices(prices)) => {
                let pricing = Pricing::new(goal, &case, &prices)?;
                let least = (-pricing.slack).min(1);
                if let Some(live) = &mut live {
                    *live = sift(&mut ids[..*live], |id| {
                        let reduced = pricing.reduced(list.members(id), list.worth(id));
                        tick(pricing.effort() * list.members(id).len())?;
                        require(reduced <= 0, POSITIVE).map(|()| reduced >= least)
                    })?;
                } else {
                    require(pricing.suits_listing(), "without a list, a row has a price that it may not have")?;
                    list.truncate(0);
                    Listing::new(goal, &case).run(&pricing, least, tick, &mut |members, worth, reduced| {
                        require(reduced <= 0, POSITIVE)?;
                        list.push(members, worth).map(|_| true)
                    })?;
                    (ids, live) = ((0..list.len()).collect(), Some(list.len() as usize));
                }
                if pricing.slack >= 0 {
                    if let Some(kept) = kept.as_mut().filter(|_| case.is_empty()) {
                        kept.prices = Some(prices);
                    }
                    continue;
                }
                None
            }
            Some(Step::Tangents(tangents)) => {
                let pairs = Pairs::new(goal, &case, &facts, tick)?;
                if let Some(decided) = pairs.map_or(Ok(None), |pairs| pairs.bound(&tangents, tick))? {
                    facts.extend(decided);
                    continue;
                }
                None
            }
            Some(Step::Utopia) => {
                let closes = Pairs::new(goal, &case, &facts, tick)?.is_none_or(|pairs| pairs.utopia_falls_short());
                require(closes, "everyone's favourite companions would be good enough").map(|()| None)?
            }
            Some(Step::Keep) => {
                require(live.is_some(), NO_LIST)?;
                require(kept.is_some(), "only a formula may keep a case open")?;
                tick(200 * live.unwrap_or(0))?;
                kept.iter_mut().try_for_each(|kept| kept.add(&list, &ids[..live.unwrap_or(0)])).map(|()| None)?
            }
            Some(Step::Best) => {
                require(live.is_some(), NO_LIST)?;
                let closes = best_falls_short(goal, &list, &ids[..live.unwrap_or(0)], tick)?;
                require(closes, "everyone's best coalition in the list would be good enough").map(|()| None)?
            }
            Some(Step::Powers) => {
                require(live.is_some(), NO_LIST)?;
                check_powers(goal, &case, &list, &ids[..live.unwrap_or(0)], tick).map(|()| None)?
            }
        };
        let decision = if let Some((first, second)) = sides {
            demand(case.len() < MOST_DEPTH, "the cases are nested more than 4,096 deep")?;
            waiting.push(([case.len(), facts.len()], second, live));
            first
        } else {
            let Some(([depth, known], decision, then)) = waiting.pop() else { return Ok(()) };
            case.truncate(depth);
            facts.truncate(known);
            live = then;
            decision
        };
        if let Some(live) = &mut live {
            tick(10 * *live)?;
            *live = sift(&mut ids[..*live], |id| Ok(decision.admits(list.members(id))))?;
        }
        case.push(decision);
    }
}

/// Moves the numbers that pass to the front, and counts them.
fn sift(ids: &mut [u32], passes: impl Fn(u32) -> Checked<bool>) -> Checked<usize> {
    let mut kept = 0;
    for at in 0..ids.len() {
        if passes(ids[at])? {
            ids.swap(kept, at);
            kept += 1;
        }
    }
    Ok(kept)
}

/// Whether some agent is in none of the coalitions, or the bar is missed even if each has its best one.
pub(crate) fn best_falls_short(goal: &Goal, list: &List, ids: &[u32], tick: Tick) -> Checked<bool> {
    let mut best: Vec<Option<Fraction>> = vec![None; goal.model.agents];
    for members in ids.iter().map(|&id| list.members(id)) {
        tick(200 * members.len())?;
        for &member in members {
            let (utility, best) = (goal.model.utility(member, members), &mut best[member as usize]);
            if best.as_ref().is_none_or(|best| utility.compare(best).is_gt()) {
                *best = Some(utility);
            }
        }
    }
    let best: Option<Vec<Fraction>> = best.into_iter().collect();
    Ok(best.is_none_or(|best| goal.bar.as_ref().is_some_and(|bar| !bar.is_met(goal.model, &best))))
}

/// Checks that the case's limits on exponents keep every product below the bar. This settles ties, which logarithms cannot.
pub(crate) fn check_powers(goal: &Goal, case: &[Decision], list: &List, ids: &[u32], tick: Tick) -> Checked<()> {
    require(matches!(goal.measure, Measure::Logarithm), "`powers` needs a goal that is a product")?;
    let limit = |decision: &Decision| match decision {
        Decision::AtMost(Row::Power(base), most) => Some((base.clone(), *most)),
        _ => None,
    };
    let limits: Vec<(BigInt, i64)> = case.iter().filter_map(limit).collect();
    let bits: u64 = limits.iter().map(|(base, most)| base.bits() * most.unsigned_abs()).sum();
    demand(bits <= MOST_POWER_BITS, "the product of the powers has more than 2^22 bits")?;
    let mut product = Fraction::whole(1);
    for (base, most) in &limits {
        tick(bits as usize)?;
        product = product.times(&Fraction::power(base, *most));
    }
    require(goal.bar.as_ref().is_some_and(|bar| !bar.is_met_by(&product)), "the product of the powers is good enough")?;
    let mut seen = std::collections::HashSet::new();
    for members in ids.iter().map(|&id| list.members(id)) {
        tick(100 * members.len())?;
        let utilities = members.iter().map(|&member| goal.model.utility(member, members));
        for number in utilities.filter(|u| u.top.is_positive()).flat_map(|u| [u.top, u.bottom]) {
            // Remembering a bounded number of them only saves time.
            if seen.contains(&number) {
                continue;
            }
            tick(200 * limits.len())?;
            let powers = limits.iter().map(|(base, _)| base.pow(multiplicity(base, &number) as u32));
            require(powers.product::<BigInt>() == number, "a utility is not a product of powers of the bases")?;
            seen.extend((seen.len() < 1 << 16).then_some(number));
        }
    }
    Ok(())
}
