//! A node's bound: its LP over a working set, priced against all its columns.

use super::node::{Node, Tree};
use crate::solver::price::master::Scan;
use crate::solver::search::Running;

/// Prices may move no further. A row that the LP breaks even then cannot be met, and larger prices would drown the
/// columns' values in rounding.
const MOST_RADIUS: f64 = 1e6;

impl Tree<'_> {
    /// Solves the node's LP over all its columns, and drops those that the bound rules out. `None` if that is all.
    pub(super) fn bound(&self, node: &mut Node) -> Running<Option<Scan>> {
        let parameters = self.search.parameters;
        let Self { search, columns, .. } = *self;
        let mut radius = if node.bound.is_infinite() { parameters.tree_root_radius } else { parameters.tree_radius };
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
                let working_set = (parameters.tree_columns_per_row * node.master.lp.rows().len())
                    .max(parameters.tree_least_columns)
                    * (1 + round / parameters.tree_rounds_per_growth);
                node.master.load_best(columns, &node.ids, &scan.reduced, working_set);
            }
            round += 1;
            if round < parameters.tree_pricings && scan.improvable {
                continue;
            } else if round < parameters.tree_pricings && node.master.uses_artificials() && radius < MOST_RADIUS {
                radius *= parameters.tree_radius_growth;
                node.master.recentre(radius);
                continue;
            } else if radius < parameters.tree_radius {
                node.master.recentre(parameters.tree_radius);
                node.master.solve(search, cutoff)?;
            }
            return Ok(Some(scan));
        }
    }
}
