//! A sparse AEG's relaxation without pairs, which matching then supplies.
//!
//! With all pairs in the LP, the tree can spend long on odd sets that one matching settles.

use super::bound::WIDE_RADIUS;
use super::{Node, Tree, only_ties};
use crate::game::{Agent, Partition};
use crate::solver::price::columns::{ColumnId, Member};
use crate::solver::price::master::RestrictedMaster;
use crate::solver::price::side_row::SideRow;
use crate::solver::search::Running;

/// How often the relaxation is tightened before the full LP takes over.
const MOST_MATCHINGS: usize = 12;
const MOST_RIVALS: usize = 48;

impl Tree<'_> {
    /// The lone agents with all who compete with them for a partner by a chain of exchanges, where those are few.
    /// Where they are many, as a rule the agent is left over only because another one is.
    fn unmatchable(&self, partition: &Partition) -> Vec<usize> {
        let rivals = |lone: &Vec<Agent>| {
            let (mut found, mut next) = (vec![lone[0].index()], 0);
            while let Some(&agent) = found.get(next).filter(|_| found.len() <= MOST_RIVALS) {
                let partners = self.model.scaled.problem.game().friends(Agent::new(agent)).into_iter();
                let partners = partners.filter(|friend| self.model.may_meet(agent, friend.index()));
                for rival in partners.filter_map(|partner| partition.mate_of(partner)).map(Agent::index) {
                    found.extend((!found.contains(&rival)).then_some(rival));
                }
                next += 1;
            }
            Some(found).filter(|found| found.len() <= MOST_RIVALS)
        };
        partition.coalitions().iter().filter(|members| members.len() == 1).filter_map(rivals).flatten().collect()
    }

    /// Tries the relaxation in which anyone may be left over at the worth of being in a pair, and matches those up.
    /// Whoever finds no match loses that right. In a sparse AEG this LP stays small, and is often exact.
    pub(super) fn closes_without_pairs(&self) -> Running<bool> {
        let Self { search, model, columns, .. } = *self;
        let (n, ids): (_, Vec<ColumnId>) = (model.agent_count(), columns.ids().collect());
        let (mut loaded, mut pairs): (Vec<_>, Vec<_>) = ids.iter().partition(|&&id| columns.members(id).len() > 2);
        if loaded.len() > 2 * n || model.min_size > 2 || model.scaled.terms[0].floor != 1.0 {
            return Ok(false);
        }
        let in_pair: Vec<f64> = model.scaled.terms.iter().map(|term| term.at(1.0)).collect();
        let centre: Vec<f64> = in_pair.iter().chain(&[0.0]).map(|price| price + WIDE_RADIUS).collect();
        let mut master = RestrictedMaster::new(search, model, &centre, WIDE_RADIUS);
        // With nothing larger than triangles, their number is even exactly if that of the agents is.
        let only_triangles = loaded.iter().all(|&id| columns.members(id).len() == 3);
        let triangle = loaded.first().filter(|_| only_triangles && model.demand.is_none()).map(|&id| {
            columns.value(id) - columns.members(id).iter().map(|&member| in_pair[member as usize]).sum::<f64>()
        });
        for _ in 0..MOST_MATCHINGS {
            master.load_best(columns, &loaded, &vec![0.0; loaded.len()], loaded.len());
            master.solve(search, f64::NEG_INFINITY)?;
            let mut scan = master.scan(columns, &ids, f64::NEG_INFINITY);
            if let Some(gain) = triangle.filter(|&gain| gain > 1e-3) {
                let most = ((scan.bound - in_pair.iter().sum::<f64>()) / gain + 1e-6).clamp(0.0, n as f64);
                let count = (most as usize).saturating_sub((most as usize + n) % 2);
                if most - count as f64 > 1e-3 {
                    master.add_sides(
                        columns,
                        &[SideRow::Cardinality { size: 3, count: count as Member, at_most: true }],
                        false,
                    );
                    master.solve(search, f64::NEG_INFINITY)?;
                    scan = master.scan(columns, &ids, f64::NEG_INFINITY);
                }
            }
            let rounded = self.dive(Node::new(master.clone(), Vec::new()), 0)?;
            if scan.bound < self.cutoff() || only_ties(search, model, columns, &ids, &scan) {
                return Ok(true);
            }
            let wanting = rounded.map_or(Vec::new(), |rounded| self.unmatchable(&rounded));
            search.log(format_args!("without pairs: bound {:.4}, {} agents lack a match", scan.bound, wanting.len()));
            if wanting.is_empty() {
                break;
            }
            for agent in wanting {
                master.lp.set_interval(agent, in_pair[agent] - WIDE_RADIUS, centre[agent] + WIDE_RADIUS);
                loaded.extend(pairs.extract_if(.., |id| columns.contains(*id, agent as Member)));
            }
        }
        Ok(false)
    }
}
