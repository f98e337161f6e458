//! Exact cover by depth-first search, for when few columns are left or they are large.
//!
//! Each column loses its reduced cost from the bound, and a wanted partition loses no more than the gap in all.
//! The search covers the agent with the fewest columns first, and charges each open agent the least share of a loss
//! that any of its columns has.

use super::Tree;
use crate::price::columns::{ColumnId, Columns, Member};
use crate::price::master::Scan;
use crate::price::model::Model;
use crate::search::{Method, Search};

#[derive(Clone, Copy)]
struct Choice {
    id: ColumnId,
    loss: f64,
}

struct Cover<'a> {
    search: &'a Search<'a>,
    model: &'a Model<'a>,
    columns: &'a Columns,
    bound: f64,
    cutoff: f64,
    /// The lists of all levels, one after the other, each by rising loss.
    lists: Vec<Choice>,
    chosen: Vec<ColumnId>,
    /// For each agent: how many columns hold it, and their least share of a loss.
    tallies: Vec<(u32, f64)>,
    work: u64,
    most_work: u64,
}

/// Submits every wanted partition into these columns and returns true, or gives up after `most_work`.
/// Returns the work too.
pub(super) fn exhaust(tree: &Tree, ids: &[ColumnId], scan: &Scan, most_work: u64) -> (bool, u64) {
    let Tree { search, model, columns, .. } = *tree;
    let cutoff = tree.cutoff();
    let mut lists: Vec<Choice> =
        ids.iter().zip(&scan.reduced).map(|(&id, reduced)| Choice { id, loss: (-reduced).max(0.0) }).collect();
    lists.sort_unstable_by(|a, b| a.loss.total_cmp(&b.loss).then(a.id.cmp(&b.id)));
    let (tallies, work) = (vec![(0, 0.0); columns.agent_count()], 20 * ids.len() as u64);
    let mut cover = Cover {
        search,
        model,
        columns,
        bound: scan.bound,
        cutoff,
        lists,
        chosen: Vec::new(),
        tallies,
        work,
        most_work,
    };
    (cover.descend(0, columns.agent_count(), 0.0), cover.work)
}

impl Cover<'_> {
    /// Covers `open` more agents with the columns listed from `start` on.
    fn descend(&mut self, start: usize, open: usize, lost: f64) -> bool {
        if open == 0 {
            let measure: f64 = self.chosen.iter().map(|&id| self.columns.value(id)).sum();
            if measure + self.model.value_error * self.chosen.len() as f64 >= self.cutoff {
                self.search.submit(self.columns.partition(self.chosen.iter().copied()), Method::Price);
                self.cutoff = self.cutoff.max(self.model.cutoff(self.search));
                self.work += 200 * self.columns.agent_count() as u64;
            }
            return true;
        }
        let end = self.lists.len();
        let slots = self.model.max_coalitions.map_or(open, |most| most - self.chosen.len());
        let Some(agent) = self.scarcest(start, open, slots, lost) else { return true };
        for at in start..end {
            let choice = self.lists[at];
            let allowance = self.bound - self.cutoff - lost - choice.loss;
            if allowance < 0.0 {
                break;
            } else if !self.columns.contains(choice.id, agent) {
                continue;
            } else if self.work > self.most_work {
                return false;
            }
            let members = self.columns.members(choice.id);
            for other in start..end {
                let other = self.lists[other];
                if other.loss > allowance {
                    break;
                } else if !self.columns.overlap(choice.id, other.id) {
                    self.lists.push(other);
                }
                self.work += 2;
            }
            self.chosen.push(choice.id);
            let complete = self.descend(end, open - members.len(), lost + choice.loss);
            self.chosen.pop();
            self.lists.truncate(end);
            if !complete {
                return false;
            }
        }
        true
    }

    /// The open agent with the fewest columns; `None` if the open agents cannot be covered within the gap.
    fn scarcest(&mut self, start: usize, open: usize, slots: usize, lost: f64) -> Option<Member> {
        self.work += 10;
        if self.lists.len() == start {
            return None;
        }
        self.tallies.fill((0, f64::INFINITY));
        let mut largest = 0;
        for choice in &self.lists[start..] {
            let members = self.columns.members(choice.id);
            let share = choice.loss / members.len() as f64;
            for &member in members {
                let tally = &mut self.tallies[member as usize];
                *tally = (tally.0 + 1, if share < tally.1 { share } else { tally.1 });
            }
            largest = largest.max(members.len());
            self.work += 2 + members.len() as u64;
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
