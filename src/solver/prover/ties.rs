//! Closes a case whose LP value equals the logarithm of the bar, which no rounded prices can.
//!
//! Logarithms of coprime numbers are independent over the rationals. So all solutions of the LP that tie with the bar
//! have the same exponent for each base, and asking for one more lowers the LP's value by a clear margin.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use super::halt::Proving;
use super::master::{MOST_COEFFICIENT, Master, Side};
use super::state::Prover;
use crate::certificate::check::Fault;
use crate::certificate::check::goal::Measure;
use crate::certificate::check::prices::{Decision, Row, exponent};
use crate::certificate::check::proof::{MOST_DEPTH, check_powers};
use crate::certificate::check::text::Step;

impl Prover<'_> {
    /// Limits the exponent of each base, if that closes the case, and says whether it did.
    pub(super) fn close_by_powers(&mut self, master: &Master, ids: &[u32]) -> Proving<bool> {
        if !matches!(self.goal.measure, Measure::Logarithm) || master.uses_artificials() {
            return Ok(false);
        }
        let (model, depth, support) = (self.goal.model, self.case.len(), master.support());
        let exponent = |base: &BigInt, id: u32| exponent(model, base, self.columns.members(id));
        let limit = |base: BigInt| {
            let level: f64 = support.iter().map(|&(id, level)| level * exponent(&base, id) as f64).sum();
            (base, (level + 1e-3).floor() as i64)
        };
        let limits: Vec<(BigInt, i64)> = self.coprime_base(ids)?.into_iter().map(limit).collect();
        let case: Vec<_> =
            limits.iter().map(|(base, most)| Decision::AtMost(Row::Power(base.clone()), *most)).collect();
        match check_powers(self.goal, &case, &self.columns, ids, &|work| self.clock.tick(work)) {
            Err(Fault::Stopped) => return Err(Fault::Stopped.into()),
            Ok(()) if depth + limits.len() < MOST_DEPTH => {}
            _ => return Ok(false),
        }
        let mut steps = Vec::new();
        for (base, most) in limits {
            let Some(side) = self.power_side(&base, most + 1, ids) else { return Ok(false) };
            let mut master = master.clone();
            self.add_sides(&mut master, &[side], false);
            self.case.push(Decision::AtLeast(Row::Power(base.clone()), most + 1));
            let priced = self.optimise(&mut master, ids);
            self.case.pop();
            let priced = priced?;
            if priced.slack >= 0 {
                return Ok(false);
            }
            steps.extend([Step::Count(Row::Power(base), most), Step::Prices(priced.prices)]);
        }
        steps.iter().chain([&Step::Powers]).try_for_each(|step| self.write(step)).map(|()| true)
    }

    /// The LP's row for an exponent of at least `least`, if its coefficients are small enough.
    fn power_side(&self, base: &BigInt, least: i64, ids: &[u32]) -> Option<Side> {
        let model = self.goal.model;
        let count = |members: &[_]| (exponent(model, base, members), members.len() as i64);
        let counts: Vec<(i64, i64)> = ids.iter().map(|&id| count(self.columns.members(id))).collect();
        let lift = counts.iter().map(|(count, size)| -Integer::div_floor(count, size)).max()?;
        let side = Side { lift, ..Side::at_least(Row::Power(base.clone()), least + lift * model.agents as i64) };
        counts.iter().all(|(count, size)| count + lift * size <= MOST_COEFFICIENT).then_some(side)
    }

    /// Pairwise coprime numbers, of which each utility in the coalitions is a product of powers.
    fn coprime_base(&self, ids: &[u32]) -> Proving<Vec<BigInt>> {
        let mut numbers = BTreeSet::new();
        for members in ids.iter().map(|&id| self.columns.members(id)) {
            let utilities = members.iter().map(|&member| self.goal.model.utility(member, members));
            numbers.extend(utilities.filter(|u| u.top.is_positive()).flat_map(|u| [u.top, u.bottom]));
        }
        let (mut waiting, mut base) = (numbers.into_iter().rev().collect::<Vec<_>>(), Vec::<BigInt>::new());
        while let Some(number) = waiting.pop() {
            self.clock.tick(300 * base.len())?;
            let shared = base.iter().map(|known| known.gcd(&number)).enumerate().find(|(_, shared)| !shared.is_one());
            match shared {
                Some((at, shared)) => waiting.extend([base.swap_remove(at) / &shared, number / &shared, shared]),
                None => base.extend((!number.is_one()).then_some(number)),
            }
        }
        Ok(base)
    }
}
