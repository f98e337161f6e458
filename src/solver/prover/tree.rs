//! Cases that have a list: reduced-cost fixing, cuts and branching.

use super::halt::{Halt, Proving};
use super::master::{Master, NOISE, Priced, Side};
use super::state::Prover;
use crate::certificate::check::Member;
use crate::certificate::check::goal::Goal;
use crate::certificate::check::prices::Decision;
use crate::certificate::check::proof::{MOST_DEPTH, best_falls_short};
use crate::certificate::check::text::Step;

/// The least radius of the box on the prices. With all columns at hand, they need no holding back.
const LISTED_RADIUS: f64 = 4.0;
/// A larger LP frees its inverse while it waits for its case.
const LARGE_LP_BYTES: usize = 8 << 20;

impl Prover<'_> {
    /// Closes the case at hand, whose partitions have only the coalitions `ids`.
    pub(super) fn close_listed(&mut self, mut master: Master, mut ids: Vec<u32>) -> Proving<()> {
        master.recentre(LISTED_RADIUS);
        ids.sort_unstable();
        master.lp.ban(|id| ids.binary_search(&id).is_err());
        let cuts = std::mem::take(&mut self.known_cuts);
        if !cuts.is_empty() && !self.is_short(&ids) {
            self.optimise(&mut master, &ids)?;
            self.add_cuts(&mut master, cuts);
        }
        self.close(master, ids, true)
    }

    fn close(&mut self, mut master: Master, mut ids: Vec<u32>, is_first: bool) -> Proving<()> {
        let (mut before, mut stalls) = (i64::MAX, 0);
        loop {
            let priced = self.optimise(&mut master, &ids)?;
            let slack = priced.slack;
            if slack < 0 {
                return self.write(&Step::Prices(priced.prices));
            }
            let is_integral = self.check_solution(&master)?;
            self.fix(&mut master, &mut ids, priced)?;
            if self.is_short(&ids) || self.is_past_narrowing(slack) {
                return self.keep(&ids);
            }
            if self.is_tie(slack) || is_integral {
                let is_short = ids.len() <= 8 * self.goal.model.agents;
                if is_short && best_falls_short(self.goal, &self.columns, &ids, &|work| self.clock.tick(work))? {
                    return self.write(&Step::Best);
                } else if self.is_tie(slack) && self.close_by_powers(&master, &ids)? {
                    return Ok(());
                }
            }
            // Cuts go on while they close a fair part of the gap.
            stalls += usize::from(slack >= before - before / if is_first { 100 } else { 8 });
            before = slack;
            if is_integral || stalls >= (if is_first { 3 } else { 1 }) || !self.cut(&mut master) {
                break;
            }
        }
        match self.choose_branching(&mut master, Some(&ids))? {
            Some(step) => self.branch(master, step, Some(&ids), |prover, master, ids| prover.close(master, ids, false)),
            None if best_falls_short(self.goal, &self.columns, &ids, &|work| self.clock.tick(work))? => {
                self.write(&Step::Best)
            }
            None if self.kept.is_some() => self.keep(&ids),
            None => Err(Halt::Beyond("the prices that are needed are too high")),
        }
    }

    /// Leaves the case to the formula.
    fn keep(&mut self, ids: &[u32]) -> Proving<()> {
        self.kept.iter_mut().try_for_each(|kept| kept.add(&self.columns, ids))?;
        self.write(&Step::Keep)
    }

    /// Whether a SAT solver can be left to search all of the goal's coalitions.
    fn is_short(&self, ids: &[u32]) -> bool {
        self.kept.is_some() && self.case.is_empty() && ids.len() <= self.search.parameters.prover_short_list
    }

    /// Whether a case is left to the formula because splitting it would take too long, or only tell its partitions apart.
    fn is_past_narrowing(&self, slack: i64) -> bool {
        let is_late =
            (self.clock.work.get() - self.listed_at.unwrap_or(0)) as u64 > self.search.parameters.prover_narrowing_work;
        self.kept.is_some() && (is_late || self.surplus.is_some_and(|surplus| self.is_tie(slack - 2 * surplus)))
    }

    /// Drops the coalitions that lose more than the slack, if they are enough to be worth a step.
    fn fix(&mut self, master: &mut Master, ids: &mut Vec<u32>, priced: Priced) -> Proving<()> {
        let dropped = priced.reduced.iter().filter(|&&reduced| reduced < -priced.slack).count();
        // A formula takes its losses from the last prices at the root.
        let is_wanted = self.kept.is_some() && self.case.is_empty();
        if !is_wanted && (dropped == 0 || dropped < ids.len() / 5 && !self.is_tie(priced.slack)) {
            return Ok(());
        }
        let mut reduced = priced.reduced.iter();
        ids.retain(|_| reduced.next().is_some_and(|&reduced| reduced >= -priced.slack));
        master.lp.ban(|id| ids.binary_search(&id).is_err());
        self.write(&Step::Prices(priced.prices))
    }

    /// Whether the LP's solution is a partition.
    pub(super) fn check_solution(&mut self, master: &Master) -> Proving<bool> {
        let (model, support) = (self.goal.model, master.support());
        if master.uses_artificials() || support.iter().any(|&(_, level)| level < 1.0 - NOISE) {
            return Ok(false);
        }
        let mut labels: Vec<Member> = (0..model.agents as Member).collect();
        for members in support.iter().map(|&(id, _)| self.columns.members(id)) {
            members.iter().for_each(|&member| labels[member as usize] = members[0]);
        }
        self.meet(&labels).map(|()| true)
    }

    /// Takes note of a partition if it meets the bar. That belies a certificate's claim.
    pub(super) fn meet(&mut self, labels: &[Member]) -> Proving<()> {
        let Goal { model, bar, measure, target, .. } = self.goal;
        let meets = |utilities: &Vec<_>| bar.as_ref().is_none_or(|bar| bar.is_met(model, utilities));
        let Some(utilities) = model.utilities(labels, &|_| Ok(())).ok().filter(meets) else { return Ok(()) };
        let surplus = utilities.iter().map(|utility| measure.of(utility)).sum::<i64>() - target;
        self.surplus = self.surplus.max(Some(surplus).filter(|&surplus| surplus >= 0));
        if self.kept.is_some() { Ok(()) } else { Err(Halt::Belied(labels.to_vec())) }
    }

    /// Writes a step that splits the case, and has `close` close both sides, each with what is left of `ids`.
    pub(super) fn branch(
        &mut self,
        mut master: Master,
        step: Step,
        ids: Option<&[u32]>,
        close: impl Fn(&mut Self, Master, Vec<u32>) -> Proving<()>,
    ) -> Proving<()> {
        if self.case.len() >= MOST_DEPTH {
            return Err(Halt::Beyond("the cases would be nested too deeply"));
        }
        self.write(&step)?;
        let first = master.clone();
        if master.lp.bytes() > LARGE_LP_BYTES {
            master.lp.put_away();
        }
        for (mut master, decision) in [first, master].into_iter().zip(sides_of(&step)) {
            self.impose(&mut master, &decision);
            let admitted = ids.into_iter().flatten().filter(|&&id| decision.admits(self.columns.members(id)));
            let ids = admitted.copied().collect();
            self.case.push(decision);
            close(self, master, ids)?;
            self.case.pop();
        }
        Ok(())
    }

    pub(super) fn impose(&self, master: &mut Master, decision: &Decision) {
        match decision.clone() {
            Decision::AtLeast(row, count) => self.add_sides(master, &[Side::at_least(row, count)], false),
            Decision::AtMost(row, count) => self.add_sides(master, &[Side::at_most(row, count)], false),
            pair => master.lp.ban(|id| !pair.admits(self.columns.members(id))),
        }
    }
}

/// The two cases of a branching step, in the order of the format.
pub(super) fn sides_of(step: &Step) -> Vec<Decision> {
    match step.clone() {
        Step::Pair(a, b) => vec![Decision::Together(a, b), Decision::Apart(a, b)],
        Step::Count(row, count) => vec![Decision::AtLeast(row.clone(), count + 1), Decision::AtMost(row, count)],
        _ => Vec::new(),
    }
}
