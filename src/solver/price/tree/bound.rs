//! A node's bound: its LP over a working set, priced against all its columns.

use super::node::{Node, Tree};
use crate::solver::price::master::Scan;
use crate::solver::search::Running;

/// How far prices may stray before the LP prefers to break a row: while the root's settle, after that, and at most.
pub(super) const ROOT_RADIUS: f64 = 0.1;
pub(super) const WIDE_RADIUS: f64 = 16.0;
const MOST_RADIUS: f64 = 1e6;
/// After this many rounds of pricing the LP is taken as it is. The bound holds all the same.
const MOST_PRICINGS: usize = 200;
/// The LP holds this many of the node's columns for each row.
const COLUMNS_PER_ROW: usize = 3;

impl Tree<'_> {
    /// Solves the node's LP over all its columns, and drops those that the bound rules out. `None` if that is all.
    pub(super) fn bound(&self, node: &mut Node) -> Running<Option<Scan>> {
        let Self { search, columns, .. } = *self;
        let mut radius = if node.bound.is_infinite() { ROOT_RADIUS } else { WIDE_RADIUS };
        let mut round = 0;
        loop {
            node.master.solve(search, self.cutoff())?;
            let cutoff = self.cutoff();
            let mut scan = node.master.scan(columns, &node.ids, cutoff);
            node.bound = node.bound.min(scan.bound);
            if node.depth == 0 && self.is_whole {
                self.model.publish(search, node.bound.max(self.target));
            }
            if node.bound < cutoff {
                return Ok(None);
            }
            // Reduced-cost fixing.
            let (least, before) = (cutoff - scan.bound, node.ids.len());
            let mut reduced = scan.reduced.iter();
            node.ids.retain(|_| reduced.next().is_some_and(|&reduced| reduced >= least));
            scan.reduced.retain(|&reduced| reduced >= least);
            if node.ids.len() < before {
                node.master.lp.ban(|id| node.ids.binary_search(&id).is_err());
            }
            if node.master.lp.columns().count() < node.ids.len() {
                // A set that grows with the rounds cannot go in circles.
                let working_set = (COLUMNS_PER_ROW * node.master.lp.rows().len()).max(200) * (1 + round / 8);
                node.master.load_best(columns, &node.ids, &scan.reduced, working_set);
            }
            round += 1;
            if round < MOST_PRICINGS && scan.improvable {
                continue;
            } else if round < MOST_PRICINGS && node.master.uses_artificials() && radius < MOST_RADIUS {
                radius *= 4.0;
                node.master.recentre(radius);
                continue;
            } else if radius < WIDE_RADIUS {
                node.master.recentre(WIDE_RADIUS);
                node.master.solve(search, cutoff)?;
            }
            return Ok(Some(scan));
        }
    }
}
