//! Chooses how to split a case: on a pair (Ryan and Foster, 1981) or on the number of large coalitions.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::halt::Proving;
use super::master::{Master, NOISE};
use super::state::Prover;
use super::tree::sides_of;
use crate::certificate::check::Member;
use crate::certificate::check::prices::{Decision, Row};
use crate::certificate::check::text::Step;

/// Strong branching tries this many pairs, each side for this many pivots.
const PAIRS_TRIED: usize = 10;
const PROBE_PIVOTS: usize = 30;
/// A split on a count gains more further down the tree than a few pivots show.
const COUNT_BONUS: f64 = 100.0;

impl Prover<'_> {
    /// A step that splits the case, whose coalitions are `ids` if it has a list. `None` if no pair is left open.
    pub(super) fn choose_branching(&self, master: &mut Master, ids: Option<&[u32]>) -> Proving<Option<Step>> {
        let candidates = if master.uses_artificials() { Vec::new() } else { self.fractional_steps(master) };
        if candidates.len() <= 1 {
            return Ok(candidates.into_iter().next().or_else(|| self.open_pair(master, ids)));
        }
        self.add_sides(master, &[], true);
        let (value, mut probe, mut best) = (master.lp.objective(), master.clone(), (f64::NEG_INFINITY, None));
        for step in candidates {
            let mut merit = if matches!(step, Step::Count(..)) { COUNT_BONUS } else { 1.0 };
            for decision in sides_of(&step) {
                probe.lp.copy_from(&master.lp);
                probe.sides.truncate(master.sides.len());
                self.impose(&mut probe, &decision);
                let after = probe.lp.probe(self.cutoff(), PROBE_PIVOTS).max(self.cutoff());
                merit *= (value - after).max(0.0) + 1e-3 * (value - self.cutoff()).abs();
                self.clock.tick(probe.lp.take_work() as usize)?;
            }
            if merit > best.0 || best.1.is_none() {
                best = (merit, Some(step));
            }
        }
        Ok(best.1)
    }

    /// The counts of large coalitions that the LP's solution leaves fractional, and the pairs nearest to a half.
    fn fractional_steps(&self, master: &Master) -> Vec<Step> {
        let (mut pairs, mut sizes) = (BTreeMap::new(), BTreeMap::new());
        for (id, level) in master.support() {
            let members = self.columns.members(id);
            *sizes.entry(members.len()).or_insert(0.0) += level;
            for [&a, &b] in members.iter().array_combinations().filter(|_| level < 1.0 - NOISE) {
                *pairs.entry((a, b)).or_insert(0.0) += level;
            }
        }
        let doubt = |level: f64| (level - level.round()).abs();
        let counts = sizes.into_iter().rev().scan(0.0, |count, (size, level)| {
            *count += level;
            Some((*count, Step::Count(Row::Size(size), *count as i64)))
        });
        let counts =
            counts.filter(|(count, _)| doubt(*count) > 0.01).sorted_by(|a, b| doubt(b.0).total_cmp(&doubt(a.0)));
        let pairs = pairs.into_iter().filter(|(_, level)| doubt(*level) > 100.0 * NOISE);
        // Pairs of the same agent tend to split the solution alike.
        let pairs = pairs.sorted_by(|a, b| doubt(b.1).total_cmp(&doubt(a.1))).unique_by(|((a, _), _)| *a);
        let pairs = pairs.take(PAIRS_TRIED).map(|((a, b), _)| Step::Pair(a, b));
        counts.take(PAIRS_TRIED / 2).map(|(_, step)| step).chain(pairs).collect()
    }

    /// Any pair whose both sides narrow the case.
    fn open_pair(&self, master: &Master, ids: Option<&[u32]>) -> Option<Step> {
        let step = |a: Member, b: Member| Step::Pair(a.min(b), a.max(b));
        let Some(ids) = ids else {
            let is_open = |&[a, b]: &[Member; 2]| {
                !self
                    .case
                    .iter()
                    .any(|d| matches!(*d, Decision::Together(x, y) | Decision::Apart(x, y) if [x, y] == [a, b]))
            };
            let support = master.support();
            let used =
                support.iter().flat_map(|&(id, _)| self.columns.members(id).iter().copied().array_combinations());
            let all = (0..self.goal.model.agents as Member).array_combinations();
            return used.chain(all).find(is_open).map(|[a, b]| step(a, b));
        };
        let mut first: Vec<Option<&[Member]>> = vec![None; self.goal.model.agents];
        for members in ids.iter().map(|&id| self.columns.members(id)) {
            for &member in members {
                let known = *first[member as usize].get_or_insert(members);
                let is_in_one = |agent: &&Member| members.contains(agent) != known.contains(agent);
                if let Some(&other) = members.iter().chain(known).find(is_in_one) {
                    return Some(step(member, other));
                }
            }
        }
        None
    }
}
