//! Large-neighbourhood search that the LP guides, in the manner of RINS (Danna, Rothberg and Le Pape, 2005).
//!
//! The incumbent's reduced costs say where it loses, and the LP's columns say with whom its agents would rather be. A
//! neighbourhood frees the coalitions that those columns join, and a small tree searches the listed columns inside it.

use itertools::Itertools;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::node::Tree;
use crate::game::{Agent, Partition};
use crate::solver::price::master::{Duals, LooseTokens};
use crate::solver::price::model::{ColumnId, Member, members_of};
use crate::solver::search::{Incumbent, Method, Parameters, Running, ScaledGame, Search};

/// What setting up a neighbourhood takes for each agent in it.
const AGENT_WORK: u64 = 10_000;
/// What setting up a neighbourhood takes for each column in it.
const COLUMN_WORK: u64 = 150;
/// What choosing a neighbourhood takes for each agent of the whole game.
const GAME_WORK: u64 = 100;

/// The best of the tree's columns, at the prices of an early node.
pub(super) struct Catalogue {
    prices: Duals,
    /// For each agent, the columns that hold it with what they lose, the best first.
    of_agent: Vec<Vec<(ColumnId, f32)>>,
}

impl Catalogue {
    pub(super) fn new(tree: &Tree, prices: &Duals) -> Self {
        let parameters = tree.search.parameters;
        let (n, columns) = (tree.columns.agent_count(), tree.columns);
        let loose = &mut LooseTokens::default();
        let mut loss = |id| -prices.reduced(columns.members(id), columns.worth(id), f64::NEG_INFINITY, loose) as f32;
        let mut best: Vec<_> = columns.ids().map(|id| (id, loss(id))).collect();
        let by_loss = |a: &(ColumnId, f32), b: &(ColumnId, f32)| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0));
        if best.len() > parameters.neighbourhood_columns_per_agent * n {
            best.select_nth_unstable_by(parameters.neighbourhood_columns_per_agent * n, by_loss);
            best.truncate(parameters.neighbourhood_columns_per_agent * n);
        }
        best.sort_unstable_by(by_loss);
        let mut of_agent = vec![Vec::new(); n];
        for column in best {
            tree.columns.members(column.0).iter().for_each(|&member| of_agent[usize::from(member)].push(column));
        }
        Self { prices: prices.clone(), of_agent }
    }
}

/// One thread's search.
pub(super) struct Neighbourhoods {
    random: Pcg64Mcg,
    /// How many agents are freed.
    size: f64,
    /// The tree's work up to which its share has been taken.
    paid_until: u64,
    /// The own work, and what that was at the last improvement.
    work: u64,
    fruitful_work: u64,
}

impl Neighbourhoods {
    pub(super) fn new(seed: u64, parameters: &Parameters) -> Self {
        let random = Pcg64Mcg::seed_from_u64(seed);
        Self {
            random,
            size: parameters.neighbourhood_first_size,
            paid_until: parameters.head_start,
            work: 0,
            fruitful_work: 0,
        }
    }

    pub(super) fn is_due(&self, tree_work: u64) -> bool {
        tree_work > self.paid_until + self.work
    }

    /// Searches one neighbourhood along the columns of an LP solution. `combine` is given the game among the freed
    /// agents, the columns inside it, and prices to start from, and submits the best partition into those columns.
    pub(super) fn search(
        &mut self,
        tree: &Tree,
        catalogue: &Catalogue,
        support: &[(ColumnId, f64)],
        combine: impl FnOnce(&Search, &[Vec<Member>], Option<Vec<f64>>) -> Running<()>,
    ) -> Running<()> {
        let parameters = tree.search.parameters;
        let search = tree.search;
        let mut work = GAME_WORK * tree.columns.agent_count() as u64;
        if let Some((best, _)) = search.target.best().filter(|_| tree.model.has_incumbent(search)) {
            let (members, loss) = self.choose(tree, catalogue, support, &best);
            let (spent, part) = self.solve(tree, catalogue, &best, &members, loss, combine);
            work += spent;
            // Another thread may have moved on.
            let better = part.and_then(|part| search.target.best()?.0.patched(&members, &part));
            if better.is_some_and(|better| search.submit(better, Method::Price)) {
                self.fruitful_work = self.work + work;
            }
        }
        self.work += work;
        let share = parameters.neighbourhood_most_share
            * ((self.fruitful_work + parameters.neighbourhood_grace) as f64
                / (self.work + parameters.neighbourhood_grace) as f64)
                .powi(2);
        self.paid_until += (work as f64 / share.max(parameters.neighbourhood_least_share)) as u64;
        search.checkpoint(work)
    }

    /// The sorted members of some coalitions, and what those lose against the prices.
    fn choose(
        &mut self,
        Tree { model, columns, .. }: &Tree,
        catalogue: &Catalogue,
        support: &[(ColumnId, f64)],
        best: &Partition,
    ) -> (Vec<Agent>, f64) {
        let (n, coalitions) = (columns.agent_count(), best.coalitions());
        let loose = &mut LooseTokens::default();
        let loss = |coalition: &Vec<Agent>| {
            let members = members_of(coalition);
            model
                .evaluate(&members)
                .map_or(0.0, |worth| (-catalogue.prices.reduced(&members, worth, f64::NEG_INFINITY, loose)).max(0.0))
        };
        let mut losses: Vec<(usize, f64)> = coalitions.iter().map(loss).enumerate().collect();
        // A cut with slack loses its price, which its agents share.
        let slacks = catalogue.prices.cuts.slacks(coalitions.iter().map(|coalition| members_of(coalition)));
        for ((cut, price), slack) in catalogue.prices.cuts.iter().zip(slacks).filter(|&(_, slack)| slack > 0) {
            let place_of = |agent: Member| best.position_of(Agent::new(agent.into()));
            let places: Vec<usize> = cut.agents().map(place_of).sorted_unstable().dedup().collect();
            let share = price * slack as f64 / places.len() as f64;
            places.iter().for_each(|&place| losses[place].1 += share);
        }
        let mut in_lp = vec![Vec::new(); n];
        for &column in support {
            columns.members(column.0).iter().for_each(|&member| in_lp[usize::from(member)].push(column));
        }
        let (size, random) = ((self.size as usize).min(n * 3 / 4), &mut self.random);
        let (mut members, mut is_free, mut lost) = (Vec::<Agent>::new(), vec![false; coalitions.len()], 0.0);
        let mut fruitless = usize::MAX;
        for _ in 0..40 * size {
            // Other columns than the LP's lead on only when those seem to lead nowhere, and a new place after that.
            let places: Vec<usize> = if fruitless > 2 * members.len() + 20 {
                losses.choose_weighted(random, |(_, loss)| loss + 1e-3).iter().map(|(place, _)| *place).collect()
            } else {
                let from = members[random.random_range(0..members.len()).min(random.random_range(0..members.len()))];
                let listed = &catalogue.of_agent[from.index()];
                let column = match fruitless > members.len() / 2 {
                    true => listed[..listed.len().min(2 + fruitless)].choose(random).map(|it| it.0),
                    false => in_lp[from.index()].choose_weighted(random, |it| it.1).ok().map(|it| it.0),
                };
                let joined = column.into_iter().flat_map(|id| columns.members(id));
                joined.map(|&member| best.position_of(Agent::new(member.into()))).collect()
            };
            fruitless = fruitless.saturating_add(1);
            for place in places {
                if !is_free[place] && members.len() + coalitions[place].len() <= size {
                    (is_free[place], fruitless, lost) = (true, 0, lost + losses[place].1);
                    members.extend(&coalitions[place]);
                }
            }
            if members.len() + 1 >= size {
                break;
            }
        }
        members.sort_unstable();
        (members, lost)
    }

    /// Returns the work, and a better partition of the members if one is found.
    fn solve(
        &mut self,
        &Tree { search, columns, .. }: &Tree,
        catalogue: &Catalogue,
        best: &Partition,
        members: &[Agent],
        loss: f64,
        combine: impl FnOnce(&Search, &[Vec<Member>], Option<Vec<f64>>) -> Running<()>,
    ) -> (u64, Option<Partition>) {
        let parameters = search.parameters;
        if members.is_empty() {
            self.size *= 2.0;
            return (0, None);
        }
        let mut local = vec![None; columns.agent_count()];
        (0..).zip(members).for_each(|(at, member): (Member, _)| local[member.index()] = Some(at));
        let (mut inside, mut work) = (Vec::<Vec<Member>>::new(), AGENT_WORK * members.len() as u64);
        for member in members {
            for &(id, _) in catalogue.of_agent[member.index()].iter().take_while(|it| f64::from(it.1) <= loss + 1e-3) {
                let held = columns.members(id);
                if usize::from(held[0]) == member.index() && held.iter().all(|&it| local[usize::from(it)].is_some()) {
                    inside.push(held.iter().filter_map(|&it| local[usize::from(it)]).collect());
                }
                work += 5;
            }
        }
        let (problem, part) = search.scaled.problem.around(best, members);
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        incumbent.offer(part);
        let budget = parameters
            .neighbourhood_budget
            .max((self.work - self.fruitful_work) / parameters.neighbourhood_stall_divisor);
        let (options, before) = (search.options_for_turn(budget), incumbent.improvements());
        let (inner, ratio) = (Search::new(&scaled, None, &incumbent, &options), scaled.measure_per(search.scaled));
        let prices = catalogue.prices.among(members, ratio);
        let is_done = combine(&inner, &inside, prices).is_ok();
        let growth = if !is_done {
            parameters.neighbourhood_shrinkage
        } else if inner.clock.work() < budget / 3 {
            parameters.neighbourhood_growth
        } else {
            1.0
        };
        self.size = (self.size * growth).clamp(
            parameters.neighbourhood_first_size / 2.0,
            columns.agent_count() as f64 + parameters.neighbourhood_first_size,
        );
        let better = incumbent.best().filter(|_| incumbent.improvements() > before).map(|(better, _)| better);
        search.log(format_args!(
            "neighbourhood of {} with {} columns: finished {is_done}, improved {}",
            members.len(),
            inside.len(),
            better.is_some()
        ));
        (work + inner.clock.work() + COLUMN_WORK * inside.len() as u64, better)
    }
}
