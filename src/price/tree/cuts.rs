//! Subset-row cuts (Jepsen, Petersen, Spoorendonk and Pisinger, 2008) on three agents: two disjoint coalitions cannot
//! each hold two of the three.

use crate::price::columns::{ColumnId, Columns, Member};
use crate::price::master::SideRow;

const LEAST_VIOLATION: f64 = 0.05;
/// Cuts spread over many agents do more than many on a few.
const MOST_PER_AGENT: u8 = 3;

/// The fractional columns of an LP solution, by agent.
pub(super) struct Fractions<'a> {
    columns: &'a Columns,
    of_agent: Vec<Vec<(ColumnId, f64)>>,
}

impl<'a> Fractions<'a> {
    pub(super) fn new(columns: &'a Columns, support: &[(ColumnId, f64)]) -> Self {
        let mut of_agent = vec![Vec::new(); columns.agent_count()];
        for &(id, level) in support.iter().filter(|&&(_, level)| level < 1.0 - 1e-6) {
            columns.members(id).iter().for_each(|&member| of_agent[member as usize].push((id, level)));
        }
        Self { columns, of_agent }
    }

    /// Calls `visit` with each agent and the others with whom it is together in part, and how much.
    pub(super) fn for_each_neighbourhood(&self, mut visit: impl FnMut(Member, &[(Member, f64)])) {
        let (mut levels, mut others) = (vec![0.0; self.of_agent.len()], Vec::new());
        for (agent, held) in self.of_agent.iter().enumerate() {
            for &(id, level) in held {
                for &other in self.columns.members(id) {
                    if levels[other as usize] == 0.0 {
                        others.push((other, 0.0));
                    }
                    levels[other as usize] += level;
                }
            }
            others.iter_mut().for_each(|(other, level)| *level = std::mem::take(&mut levels[*other as usize]));
            others.retain(|&(other, level)| other as usize != agent && level < 1.0 - 1e-6);
            visit(agent as Member, &others);
            others.clear();
        }
    }

    /// Up to `most` cuts that the solution breaks, the worst first.
    pub(super) fn violated_subset_rows(&self, most: usize) -> Vec<SideRow> {
        let mut found: Vec<(f64, [Member; 3])> = Vec::new();
        self.for_each_neighbourhood(|centre, others| {
            for (at, &(a, with_a)) in others.iter().enumerate() {
                // The three pairs' levels add up to more than one, so the two highest to more than two thirds.
                for &(b, with_b) in others[..at].iter().filter(|(_, with_b)| with_a + with_b > 2.0 / 3.0) {
                    let shared = self.of_agent[a as usize].iter().filter(|(id, _)| self.columns.contains(*id, b));
                    let correction: f64 =
                        shared.map(|&(id, level)| if self.columns.contains(id, centre) { -level } else { level }).sum();
                    let violation = with_a + with_b + correction - 1.0;
                    if violation > LEAST_VIOLATION {
                        let mut triple = [centre, a, b];
                        triple.sort_unstable();
                        found.push((violation, triple));
                    }
                }
            }
        });
        found.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let (mut uses, mut cuts) = (vec![0; self.of_agent.len()], Vec::new());
        for (_, triple) in found {
            let fresh = triple.iter().all(|&agent| uses[agent as usize] < MOST_PER_AGENT);
            if cuts.len() < most && fresh && !cuts.contains(&SideRow::SubsetRow(triple)) {
                triple.iter().for_each(|&agent| uses[agent as usize] += 1);
                cuts.push(SideRow::SubsetRow(triple));
            }
        }
        cuts
    }
}
