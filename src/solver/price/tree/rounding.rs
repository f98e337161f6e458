//! From LP solutions to partitions.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::node::{Node, Tree};
use crate::game::DisjointSets;
use crate::solver::polynomial::rematch::{rematched, with_none_alone};
use crate::solver::price::master::{RestrictedMaster, WHOLE};
use crate::solver::price::model::ColumnId;
use crate::solver::search::{Method, Running};

impl Tree<'_> {
    /// Submits the LP's solution if it is a partition, or becomes one by matching up whoever is left. Says whether it did.
    pub(super) fn complete(&self, master: &RestrictedMaster) -> bool {
        let Self { search, columns, model, .. } = *self;
        let (whole, partial): (Vec<_>, Vec<_>) = master.support().into_iter().partition(|&(_, level)| level > WHOLE);
        let mut covered = vec![false; columns.agent_count()];
        let mut members = whole.iter().flat_map(|&(id, _)| columns.members(id));
        let disjoint = members.all(|&member| !std::mem::replace(&mut covered[member as usize], true));
        let only_pairs =
            model.matching_is_best(partial.iter().map(|&(id, _)| columns.members(id).len()).max().unwrap_or(0));
        if !disjoint || !(partial.is_empty() || only_pairs) {
            return false;
        }
        let partition = columns.partition(whole.iter().map(|&(id, _)| id));
        let (problem, needs_matching) = (model.scaled.problem, only_pairs && covered.contains(&false));
        let partition = if needs_matching { rematched(problem, &partition, &search.stop) } else { partition };
        if !search.submit(partition.clone(), Method::Price) && covered.contains(&false) {
            search.submit(with_none_alone(problem, &partition, &search.stop), Method::Price);
        }
        true
    }

    /// Looks for a good partition by fixing one column in each place where the LP is fractional, and solving again, over
    /// and over. Each `number` takes another path.
    pub(super) fn dive(&self, mut node: Node, number: u64) -> Running<()> {
        let parameters = self.search.parameters;
        let Self { search, columns, model, .. } = *self;
        let (n, mut random) =
            (columns.agent_count(), Pcg64Mcg::seed_from_u64(search.options.seed ^ search.clock.work() ^ number << 48));
        // Where columns have few values, the best are the hard ones to fit together, and the others fill the gaps.
        let by_value = (model.largest_matter_most() || self.progression.is_some()) != (number % 4 == 3);
        let mut weight = |id, level: f64| {
            level
                + if by_value { parameters.dive_value_weight * columns.value(id) } else { 0.0 }
                + parameters.dive_noise * random.random::<f64>()
        };
        let members = |id: ColumnId| columns.members(id).iter().map(|&member| usize::from(member));
        let (mut holders, mut retreats) = (vec![None; n], 0);
        // Only a root's bound is published.
        node.depth += 1;
        for _ in 0..n {
            let partial = node.master.support().into_iter().filter(|&(_, level)| level <= WHOLE);
            let mut partial: Vec<_> = partial.map(|(id, level)| (id, weight(id, level))).collect();
            if self.complete(&node.master) || partial.is_empty() {
                break;
            }
            partial.sort_by(|a, b| b.1.total_cmp(&a.1));
            let mut places = DisjointSets::new(n);
            partial.iter().flat_map(|&(id, _)| members(id).tuple_windows()).for_each(|(a, b)| places.join(a, b));
            let ids = partial.into_iter().map(|(id, _)| id);
            let chosen =
                ids.unique_by(|&id| places.find(columns.members(id)[0].into())).sorted_unstable().collect_vec();
            let other = (node.has_cuts && retreats < parameters.dive_retreats).then(|| (node.clone(), holders.clone()));
            let acceptable =
                node.bound - parameters.dive_steep_fall * (node.bound - self.cutoff()).min(parameters.tree_usual_gap);
            chosen.iter().for_each(|&id| members(id).for_each(|member| holders[member] = Some(id)));
            let clashes =
                |holders: &[Option<ColumnId>], id| members(id).any(|it| holders[it].is_some_and(|it| it != id));
            self.descend(&mut node, |id| clashes(&holders, id))?;
            if let Some((mut other, held)) = other.filter(|_| node.bound < acceptable) {
                let is_chosen = |id| chosen.binary_search(&id).is_ok();
                other.ids.retain(|&id| !is_chosen(id));
                self.descend(&mut other, |id| is_chosen(id) || clashes(&held, id))?;
                retreats += 1;
                if other.bound > node.bound {
                    (node, holders) = (other, held);
                }
            }
            if node.bound < self.cutoff() {
                break;
            }
        }
        Ok(())
    }

    /// A step of a dive: solves the LP without these columns. Pricing, and with it the node's bound, waits until the LP
    /// has fallen far.
    fn descend(&self, node: &mut Node, is_banned: impl Fn(ColumnId) -> bool) -> Running<()> {
        let parameters = self.search.parameters;
        node.master.lp.ban(&is_banned);
        node.master.solve(self.search, self.cutoff())?;
        if node.bound - node.master.lp.objective()
            > parameters.dive_priced_fall * (node.bound - self.cutoff()).min(parameters.tree_usual_gap)
        {
            node.ids.retain(|&id| !is_banned(id));
            self.bound(node)?;
        }
        Ok(())
    }
}
