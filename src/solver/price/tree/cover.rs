//! Exact cover by depth-first search, for when few columns are left or they are large.
//!
//! Each column loses its reduced cost from the bound, and a wanted partition loses no more than the gap in all.
//! The search covers the agent with the fewest columns first, and charges each open agent the least share of a loss
//! that any of its columns has.

use std::ops::Range;

use super::node::Tree;
use crate::solver::price::cover::Choices;
use crate::solver::price::master::Scan;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Member};
use crate::solver::search::{Method, Search};

const LOOK_EVERY: u64 = 2_000_000;

struct Cover<'a> {
    search: &'a Search<'a>,
    model: &'a ColumnModel<'a>,
    columns: &'a Columns,
    bound: f64,
    cutoff: f64,
    choices: Choices<'a>,
    chosen: Vec<ColumnId>,
    /// For each agent: how many columns hold it, and their least share of a loss.
    tallies: Vec<(u32, f64)>,
    work: u64,
    most_work: u64,
    /// The work at which the clock is next looked at.
    next_look: u64,
}

/// Submits every wanted partition into these columns and returns true, or gives up after `most_work`.
/// Returns the work too.
pub(super) fn exhaust(tree: &Tree, ids: &[ColumnId], scan: &Scan, most_work: u64) -> (bool, u64) {
    let Tree { search, model, columns, .. } = *tree;
    let cutoff = tree.cutoff();
    let (choices, all) = Choices::new(columns, ids.iter().copied().zip(scan.reduced.iter().copied()));
    let (tallies, work) = (vec![(0, 0.0); columns.agent_count()], 40 * ids.len() as u64);
    let mut cover = Cover {
        search,
        model,
        columns,
        bound: scan.bound,
        cutoff,
        choices,
        chosen: Vec::new(),
        tallies,
        work,
        most_work,
        next_look: LOOK_EVERY,
    };
    (cover.descend(all, columns.agent_count(), 0.0), cover.work)
}

impl Cover<'_> {
    /// Covers `open` more agents with the columns of the list.
    fn descend(&mut self, list: Range<usize>, open: usize, lost: f64) -> bool {
        if open == 0 {
            let measure: f64 = self.chosen.iter().map(|&id| self.columns.value(id)).sum();
            if measure + self.model.value_error * self.chosen.len() as f64 >= self.cutoff {
                self.search.submit(self.columns.partition(self.chosen.iter().copied()), Method::Price);
                self.cutoff = self.cutoff.max(self.model.cutoff(self.search));
                self.work += 200 * self.columns.agent_count() as u64;
            }
            return true;
        }
        let slots = self.model.max_coalitions.map_or(open, |most| most - self.chosen.len());
        let Some(agent) = self.scarcest(list.clone(), open, slots, lost) else { return true };
        for at in list.clone() {
            let choice = self.choices[at];
            let allowance = self.bound - self.cutoff - lost - choice.loss();
            if allowance < 0.0 {
                break;
            } else if !self.columns.contains(choice.id, agent) {
                continue;
            } else if self.must_give_up() {
                return false;
            }
            let (left, work) = self.choices.narrow(list.clone(), choice, allowance);
            self.work += work;
            self.chosen.push(choice.id);
            let complete = self.descend(left, open - self.columns.members(choice.id).len(), lost + choice.loss());
            self.chosen.pop();
            if !complete {
                return false;
            }
        }
        true
    }

    fn must_give_up(&mut self) -> bool {
        let looks = self.work > self.next_look;
        self.next_look += if looks { LOOK_EVERY } else { 0 };
        self.work > self.most_work || looks && self.search.stop.is_set()
    }

    /// The open agent with the fewest columns; `None` if the open agents cannot be covered within the gap.
    fn scarcest(&mut self, list: Range<usize>, open: usize, slots: usize, lost: f64) -> Option<Member> {
        self.work += 10 + list.len() as u64;
        let held = self.choices[list.clone()].iter().fold(0, |held, choice| held | choice.first_bits);
        if list.is_empty() || held.count_ones() as usize + self.tallies.len().saturating_sub(64) < open {
            return None;
        }
        self.tallies.fill((0, f64::INFINITY));
        let mut largest = 0;
        for choice in &self.choices[list] {
            let members = self.columns.members(choice.id);
            let share = choice.loss() / members.len() as f64;
            for &member in members {
                let tally = &mut self.tallies[member as usize];
                *tally = (tally.0 + 1, if share < tally.1 { share } else { tally.1 });
            }
            largest = largest.max(members.len());
            self.work += 6 + 2 * members.len() as u64;
        }
        self.work += 2 * self.tallies.len() as u64;
        let coverable = || self.tallies.iter().enumerate().filter(|(_, (count, _))| *count > 0);
        let least_loss = coverable().map(|(_, (_, share))| share).sum::<f64>() * (1.0 - 1e-9);
        if coverable().count() < open || largest * slots < open || self.bound - lost - least_loss < self.cutoff {
            return None;
        }
        coverable().min_by_key(|(_, (count, _))| *count).map(|(agent, _)| agent as Member)
    }
}
