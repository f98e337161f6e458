//! Exact cover by depth-first search, for when few columns are left, or they are large, or an LP cannot say what is wanted.
//!
//! The search covers the agent with the fewest columns first, and charges each open agent the least share of a loss
//! that any of its columns has. Once it has finished, its [`Conditions`] have judged every partition into the listed
//! columns that they admit and that reaches the cutoff.

use std::ops::Range;

use super::packing::Packing;
use crate::numerics::outward;
use crate::solver::price::model::Member;
use crate::solver::search::{Halted, Running};

/// The work between two looks at the clock, in a search that does not report its work.
const LOOK_EVERY: u64 = 2_000_000;

/// What a partition must meet beyond covering each agent once, and when the search ends.
pub(crate) trait Conditions {
    /// Is asked before each choice. An error ends the search.
    fn pause(&mut self, packing: &mut Packing) -> Running<()>;

    /// Is told of the column that was chosen last, and returns those of the list that may still follow it. `None` if no
    /// partition with the chosen columns meets the conditions.
    fn admit(&mut self, _packing: &mut Packing, list: Range<usize>) -> Option<Range<usize>> {
        Some(list)
    }

    /// Undoes [`Conditions::admit`], whatever that has returned.
    fn retract(&mut self, _packing: &Packing) {}

    /// Is given chosen columns that cover everyone and may reach the cutoff.
    fn judge(&mut self, packing: &mut Packing) -> Running<()>;
}

/// No condition but a limit on the work.
struct Budget {
    most_work: u64,
    /// The work at which the clock is next looked at.
    next_look: u64,
}

impl Conditions for Budget {
    fn pause(&mut self, packing: &mut Packing) -> Running<()> {
        let looks = packing.work > self.next_look;
        self.next_look += if looks { LOOK_EVERY } else { 0 };
        let gives_up = packing.work > self.most_work || looks && packing.search.stop.is_set();
        if gives_up { Err(Halted::OutOfWork) } else { Ok(()) }
    }

    fn judge(&mut self, packing: &mut Packing) -> Running<()> {
        packing.submit(packing.columns.partition(packing.chosen.iter().copied()));
        Ok(())
    }
}

/// Submits every wanted partition into the listed columns and returns true, or gives up after `most_work`.
/// The caller reports the packing's work.
pub(crate) fn cover_within(packing: &mut Packing, list: Range<usize>, most_work: u64) -> bool {
    packing.work += 40 * list.len() as u64;
    exact_cover(packing, list, &mut Budget { most_work, next_look: LOOK_EVERY }).is_ok()
}

/// Completes an empty packing in every way by the columns of the list.
pub(crate) fn exact_cover(packing: &mut Packing, list: Range<usize>, conditions: &mut impl Conditions) -> Running<()> {
    assert!(packing.chosen.is_empty(), "all agents are to be covered");
    let n = packing.columns.agent_count();
    Cover { packing, conditions, tallies: vec![(0, 0.0); n] }.descend(list, n, 0.0)
}

struct Cover<'c, 'a, C> {
    packing: &'c mut Packing<'a>,
    conditions: &'c mut C,
    /// For each agent: how many columns hold it, and their least share of a loss.
    tallies: Vec<(u32, f64)>,
}

impl<C: Conditions> Cover<'_, '_, C> {
    /// Covers `open` more agents with the columns of the list.
    fn descend(&mut self, list: Range<usize>, open: usize, lost: f64) -> Running<()> {
        if open == 0 {
            return if self.packing.may_be_wanted(None) { self.conditions.judge(self.packing) } else { Ok(()) };
        }
        let Some(agent) = self.scarcest(list.clone(), open, lost) else { return Ok(()) };
        let columns = self.packing.columns;
        for at in list.clone() {
            let choice = self.packing.choices[at];
            let allowance = self.packing.allowance(lost) - choice.loss();
            if allowance < 0.0 {
                break;
            } else if !columns.contains(choice.id, agent) {
                continue;
            }
            self.conditions.pause(self.packing)?;
            let left = self.packing.choose(choice, list.clone(), allowance);
            if let Some(left) = self.conditions.admit(self.packing, left) {
                self.descend(left, open - columns.members(choice.id).len(), lost + choice.loss())?;
            }
            self.conditions.retract(self.packing);
            self.packing.chosen.pop();
        }
        Ok(())
    }

    /// The open agent with the fewest columns; `None` if the open agents cannot be covered within the gap.
    fn scarcest(&mut self, list: Range<usize>, open: usize, lost: f64) -> Option<Member> {
        let Self { packing, tallies, .. } = self;
        packing.work += 10 + list.len() as u64;
        let held = packing.choices[list.clone()].iter().fold(0, |held, choice| held | choice.first_bits);
        if list.is_empty() || held.count_ones() as usize + tallies.len().saturating_sub(64) < open {
            return None;
        }
        tallies.fill((0, f64::INFINITY));
        let mut largest = 0;
        for choice in &packing.choices[list] {
            let members = packing.columns.members(choice.id);
            let share = choice.loss() / members.len() as f64;
            for &member in members {
                let tally = &mut tallies[member as usize];
                *tally = (tally.0 + 1, if share < tally.1 { share } else { tally.1 });
            }
            largest = largest.max(members.len());
            packing.work += 6 + 2 * members.len() as u64;
        }
        packing.work += 2 * tallies.len() as u64;
        let coverable = || tallies.iter().enumerate().filter(|(_, (count, _))| *count > 0);
        let least_loss = outward::down(coverable().map(|(_, (_, share))| share).sum());
        let slots = packing.model.max_coalitions.map_or(open, |most| most - packing.chosen.len());
        if coverable().count() < open || largest * slots < open || least_loss > packing.allowance(lost) {
            return None;
        }
        coverable().min_by_key(|(_, (count, _))| *count).map(|(agent, _)| agent as Member)
    }
}
