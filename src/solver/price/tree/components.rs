//! Solves the components of a node apart: the sets of agents that its columns connect.
//!
//! Reduced-cost fixing cuts the weak ties of a game. One tree over all that is left would need the product of the nodes
//! that the components need each, where this needs their sum.

use std::num::NonZeroUsize;

use itertools::Itertools;

use super::{Node, TIE_GAP, Tree};
use crate::game::{Agent, DisjointSets, Partition, Problem};
use crate::solver::price::Engine;
use crate::solver::price::columns::Member;
use crate::solver::price::master::{Prices, WHOLE};
use crate::solver::search::{Incumbent, Method, Options, Outcome, Running, ScaledGame, Search};

/// What setting up a component's search takes for each agent.
const AGENT_WORK: u64 = 10_000;

/// What the search of a component has come to.
enum Finding {
    /// Its best partition, and what that adds to the measure.
    Best(Partition, f64),
    Nothing,
    Unfinished,
}

impl Tree<'_> {
    /// If the LP is fractional in several components, submits the node's best partition if that is wanted, and returns true.
    pub(super) fn closes_apart(&self, node: &Node) -> Running<bool> {
        let Some(parts) = self.parts(node)? else { return Ok(false) };
        let (problems, prices) = (self.model.scaled.problem.split(&parts), node.master.prices());
        let mut places = vec![(0, 0); parts.agent_count()];
        for (part, members) in parts.coalitions().iter().enumerate() {
            (0..).zip(members).for_each(|(at, member): (Member, _)| places[member.index()] = (part, at));
        }
        let mut lists = vec![Vec::new(); problems.len()];
        for members in node.ids.iter().map(|&id| self.columns.members(id)) {
            let place = |member: &Member| places[usize::from(*member)];
            lists[place(&members[0]).0].push(members.iter().map(|member| place(member).1).collect_vec());
        }
        let sizes = lists.iter().map(Vec::len).collect_vec();
        self.search.log(format_args!("a node falls into components with {sizes:?} columns"));
        let (mut bests, mut measure) = (vec![None; problems.len()], 0.0);
        for (done, part) in (1..).zip((0..problems.len()).sorted_by_key(|&part| sizes[part])) {
            // The last and largest must make up for what the others lack.
            let least = if done == problems.len() { self.cutoff() - measure } else { f64::NEG_INFINITY };
            match self.solve_part(&problems[part], &parts.coalitions()[part], &lists[part], &prices, least)? {
                Finding::Best(best, own) => (bests[part], measure) = (Some(best), measure + own),
                Finding::Nothing => return Ok(true),
                Finding::Unfinished => return Ok(false),
            }
        }
        let label =
            |&(part, at): &(usize, Member)| (part, bests[part].as_ref().map(|best| best.labels()[usize::from(at)]));
        self.search.submit(Partition::from_labels(places.iter().map(label)), Method::Price);
        Ok(true)
    }

    /// The components in which the LP is fractional, and all others as one. `None` unless there are several of the first
    /// kind, and the best of each make the best of the whole.
    fn parts(&self, node: &Node) -> Running<Option<Partition>> {
        let Self { search, model, columns, .. } = *self;
        let is_separable = model.demand.is_none()
            && model.wants_best(search)
            && model.scaled.measures_objective()
            && model.scaled.problem.stability().is_none()
            && model.rules().cardinality_limits().next().is_none();
        if !is_separable {
            return Ok(None);
        }
        let (n, members) = (columns.agent_count(), |id| columns.members(id).iter().map(|&member| usize::from(member)));
        let (mut sets, mut is_held, mut is_fractional) = (DisjointSets::new(n), vec![false; n], vec![false; n]);
        for &id in &node.ids {
            members(id).tuple_windows().for_each(|(a, b)| sets.join(a, b));
            members(id).for_each(|member| is_held[member] = true);
        }
        search.checkpoint(20 * node.ids.len() as u64)?;
        for (id, _) in node.master.support().into_iter().filter(|&(_, level)| level < WHOLE) {
            is_fractional[sets.find(columns.members(id)[0].into())] = true;
        }
        let splits = !is_held.contains(&false) && is_fractional.iter().filter(|&&is_so| is_so).count() > 1;
        let label = |agent| Some(sets.find(agent)).filter(|&root| is_fractional[root]);
        Ok(splits.then(|| Partition::from_labels((0..n).map(label))))
    }

    /// Seeks the best partition of the members into these coalitions, if it adds `least` or more to the measure.
    fn solve_part(
        &self,
        problem: &Problem,
        members: &[Agent],
        coalitions: &[Vec<Member>],
        prices: &Prices,
        least: f64,
    ) -> Running<Finding> {
        let search = self.search;
        let (scaled, incumbent) = (ScaledGame::for_goal(problem, None), Incumbent::new(problem, None));
        let options = Options {
            threads: NonZeroUsize::new(search.threads.free()),
            is_nested: search.options.is_nested,
            seed: search.options.seed,
            ..search.options_for_turn(search.work_left())
        };
        let (inner, ratio) = (Search::new(&scaled, None, &incumbent, &options), scaled.measure_per(search.scaled));
        let target = ratio.map_or(f64::NEG_INFINITY, |ratio| (least - self.model.value_error - TIE_GAP) * ratio);
        let is_done = Engine::new(&inner).combine(coalitions, prices.among(members, ratio), target).is_ok();
        search.checkpoint(inner.clock.work() + AGENT_WORK * members.len() as u64)?;
        if !is_done && !inner.outcome_or(Outcome::open(Method::Price)).is_ok_and(|outcome| outcome.proved) {
            return Ok(Finding::Unfinished);
        }
        let best = incumbent.best().map(|(best, score)| (best, search.scaled.measure_of(&score)));
        Ok(best.filter(|(_, own)| own.is_finite()).map_or(Finding::Nothing, |(best, own)| Finding::Best(best, own)))
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::game::{Constraints, Objective};
    use crate::solver::price::model::Model;
    use crate::solver::price::pool::ColumnPool;
    use crate::testing::{Case, game_from, oracle_form, random_constraints, rng};

    #[test]
    fn hostile_clusters_solved_apart_agree_with_brute_force() {
        let mut splits = 0;
        for seed in 0..1500 {
            let rng = &mut rng(seed);
            let ends = [[3, 6, 6], [3, 6, 8], [4, 8, 8], [3, 8, 8], [3, 6, 9]][seed as usize % 5];
            let (n, cluster) = (ends[2], |agent: usize| ends.partition_point(|&end| end <= agent));
            let game = game_from(n, |i, j| if cluster(i) == cluster(j) { rng.random_range(0..9) } else { -99 }.into());
            let any = if seed % 3 == 0 { random_constraints(rng, n) } else { Constraints::default() };
            let constraints = Constraints { max_size: Some(rng.random_range(2..=3)), ..any };
            let Ok(game) = game.with_constraints(constraints) else { continue };
            let objective = [Objective::Nash, Objective::Utilitarian][seed as usize % 2];
            let case = Case::new(game, objective, rng.random_bool(0.3));
            let case = if seed % 7 == 0 { case.fractional(seed) } else { case };

            let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
            let (options, model, mut pool) = (Options::default(), Model::new(&scaled), ColumnPool::new(n));
            let search = Search::new(&scaled, None, &incumbent, &options);
            (0..n as Member).powerset().skip(1).for_each(|members| _ = pool.admit(&model, &members));
            let engine = Engine::new(&search);
            let tree = engine.tree(&model, &pool.columns, f64::NEG_INFINITY, false);
            let mut root = tree.root(&engine.first_prices(&model));
            // An incumbent gives the last component a target to miss.
            if seed % 4 < 2 && tree.bound(&mut root).unwrap().is_some() {
                tree.dive(root.clone(), 0).ok();
            }
            if matches!(tree.bound(&mut root), Ok(Some(_))) && tree.closes_apart(&root).unwrap_or(true) {
                let is_sought = |(_, value): &(usize, num_rational::BigRational)| {
                    objective != Objective::Nash || *value > Default::default()
                };
                let found = incumbent.score().as_ref().map(oracle_form).filter(is_sought);
                assert_eq!(found, case.optimum().filter(is_sought), "seed {seed}");
                splits += 1;
            }
        }
        assert!(splits > 150, "{splits}");
    }
}
