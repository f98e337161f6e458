//! Column generation by tabu search, which brings the prices near their optimum without proving anything.
//!
//! The LP is so degenerate that its prices would swing wildly. Dual stabilisation keeps them in a box (Marsten,
//! Hogan and Blankenship, 1975), which starts around the incumbent's own terms and moves only when no column is left inside it.

use std::sync::{Mutex, PoisonError};

use super::by_host::{Wish, pool_best};
use super::plan::NO_GAP;
use super::volume;
use crate::numerics::outward;
use crate::solver::price::cuts::{Scope, violated_subset_rows};
use crate::solver::price::master::{Duals, NOISE, RestrictedMaster, WHOLE, incumbent_prices};
use crate::solver::price::model::{ColumnId, ColumnModel, ColumnPool, Member};
use crate::solver::price::pricing::{Hosted, Keep, Pass, Subproblem, Tabu, tabu_cost};
use crate::solver::search::queue::{self, Numbered, Queue};
use crate::solver::search::{Method, Running, Search};

/// The box widens no further. A row that the LP breaks even then cannot be met, and larger prices would drown the
/// columns' values in rounding.
const MOST_RADIUS: f64 = 1e6;
/// What a gathered coalition takes, in the pool and in the search that follows.
const GATHERED_COLUMN_WORK: u64 = 500;
const MOST_GATHERED_BY_HOST: usize = 2000;
/// What the last attempt of tabu search takes in a small game, at its usual patience.
const ATTEMPT_WORK: u64 = 1_000_000;

pub(crate) struct ColumnGenerator<'a> {
    search: &'a Search<'a>,
    model: &'a ColumnModel<'a>,
    tabu: Tabu<'a>,
    hosted: Option<&'a Hosted>,
    pub pool: ColumnPool,
    pub master: RestrictedMaster,
    radius: f64,
    /// The agents in the coalitions that a dive has fixed.
    taken: Vec<bool>,
    /// How many dives there have been.
    dives: usize,
    /// How much longer than usual the last attempt searches: exhaustive passes that fail are costly.
    diligence: usize,
}

impl<'a> ColumnGenerator<'a> {
    /// Starts from the incumbent, and from those of `inherited` that the model allows.
    pub(crate) fn new(
        search: &'a Search<'a>,
        subproblem: &'a Subproblem<'a>,
        inherited: Option<&ColumnGenerator>,
    ) -> Self {
        let model = &subproblem.model;
        let mut pool = ColumnPool::new(model.agent_count());
        model.rules().optional_rooms().for_each(|room| _ = pool.admit(model, &[room as Member]));
        let own_centre = incumbent_prices(search, model, &mut pool);
        let given = search.first_prices.get().filter(|_| model.demand.is_none());
        let own_centre = given.map_or(own_centre, |prices| [prices, &[0.0][..]].concat());
        let centre = inherited.map_or(own_centre, |parent| parent.master.prices().centre());
        let radius =
            given.map_or(search.parameters.generation_first_radius, |_| search.parameters.generation_given_radius);
        let mut generator = Self {
            search,
            model,
            tabu: Tabu::new(subproblem, search.options.seed),
            hosted: subproblem.hosted.as_deref(),
            pool,
            master: RestrictedMaster::new(search, model, &centre, radius),
            radius,
            taken: vec![false; model.agent_count()],
            dives: 0,
            diligence: 1,
        };
        inherited.iter().for_each(|parent| generator.inherit(&parent.pool));
        generator
    }

    /// Moves the box to better prices, if the game has hosts and no relaxation has left any. The LP must be new.
    pub(crate) fn warm_up(&mut self) -> Running<()> {
        let (search, model) = (self.search, self.model);
        let Some(hosted) = self.hosted.filter(|_| model.demand.is_none() && search.first_prices.get().is_none()) else {
            return Ok(());
        };
        let mut centre = incumbent_prices(search, model, &mut self.pool);
        volume::improve(search, model, hosted, &mut centre, &mut self.pool)?;
        self.radius = search.parameters.volume_radius;
        self.master = RestrictedMaster::new(search, model, &centre, self.radius);
        Ok(())
    }

    /// Pools those of the coalitions that the model allows.
    pub(crate) fn inherit(&mut self, ColumnPool { columns, .. }: &ColumnPool) {
        for id in columns.ids().filter(|&id| self.model.admits(columns.members(id))) {
            self.pool.insert(columns.members(id), columns.worth(id));
        }
    }

    /// Generates columns until tabu search finds none, and the box no longer binds or the LP is below the cutoff.
    pub(crate) fn converge(&mut self) -> Running<()> {
        // In a small game an exhaustive pass costs hardly more than a long search.
        self.generate(
            self.search.parameters.generation_long_patience.min(self.model.agent_count() / 3) * self.diligence,
        )?;
        let (value, columns) = (self.master.prices().total, self.pool.columns.len());
        let cutoff = self.model.cutoff(self.search);
        self.search.log(format_args!("LP at {value:.4} over {columns} columns, cutoff {cutoff:.4}"));
        Ok(())
    }

    /// By how much the prices add up to more than the cutoff, unless no better partition is likely to fit between.
    pub(crate) fn gap(&self) -> Option<f64> {
        let gap = self.master.prices().total - self.model.cutoff(self.search);
        (gap > NO_GAP || self.is_one_step_up()).then_some(gap.max(NO_GAP))
    }

    /// Whether measures come in steps, and the LP is exactly one above the incumbent. That seldom happens by chance: a
    /// partition of that measure is likely to be near the LP's solution.
    pub(crate) fn is_one_step_up(&self) -> bool {
        self.model.scaled.granularity > 2.0 * NO_GAP
            && (self.master.prices().total - self.model.cutoff(self.search)).abs() <= NO_GAP
    }

    /// Adds rounds of cuts for as long as they lower the LP, and keeps them if that is by `least_gain`.
    pub(crate) fn cut(&mut self, least_gain: f64) -> Running<()> {
        let parameters = self.search.parameters;
        let (search, plain, radius) = (self.search, self.master.clone(), self.radius);
        let (first, mut patience) = (plain.lp.objective(), parameters.priced_cuts_weak_rounds);
        // Pricing cannot charge for nested cuts.
        let scope = Scope { dense_size: parameters.priced_cuts_size, most_rank: 1, budget: 0 };
        // A cut's price comes off its agents' prices, and pricing sees only a part of it early in a pass. So the pass is as
        // costly as a deeper one, and the LP is made to weigh that against what the cut gains.
        self.master.ease = parameters.priced_cuts_burden / plain.coalition_count().max(1.0);
        for _ in 0..parameters.priced_cuts_rounds {
            let before = self.master.lp.objective();
            let cuts = violated_subset_rows(search, self.model, &self.pool.columns, &self.master, scope)?;
            if cuts.is_empty() || self.gap().is_none() {
                break;
            }
            self.master.add_sides(&self.pool.columns, &cuts, true);
            self.generate(2 * parameters.generation_short_patience)?;
            if before - self.master.lp.objective() < parameters.priced_cuts_weak_gain * (1.0 + first - before) {
                let Some(left) = patience.checked_sub(1) else { break };
                patience = left;
            }
        }
        let gain = first - self.master.lp.objective();
        search.log(format_args!("cuts lower the LP by {gain:.4}"));
        if gain < least_gain {
            (self.master, self.radius) = (plain, radius);
            return Ok(());
        }
        self.converge()
    }

    /// Solves the LP and seeks columns in turn, until a search from every agent with `last_patience` finds none.
    fn generate(&mut self, last_patience: usize) -> Running<()> {
        let parameters = self.search.parameters;
        loop {
            self.master.solve(self.search, f64::NEG_INFINITY)?;
            if self.seek(parameters.generation_short_patience, false)? {
                continue;
            }
            let hopeful =
                self.master.lp.objective() > self.model.cutoff(self.search) - parameters.generation_undershoot;
            if hopeful && self.master.uses_artificials() && self.radius < MOST_RADIUS {
                self.radius *= parameters.generation_radius_growth;
                self.master.recentre(self.radius);
            } else if !self.seek(last_patience, true)? {
                return Ok(());
            }
        }
    }

    /// Searches from the basic columns, and from each agent if `widely`, and loads the best known columns.
    /// Says whether any of them improves the LP.
    fn seek(&mut self, patience: usize, widely: bool) -> Running<bool> {
        let prices = self.master.prices();
        let wish = Wish { least: NOISE, count: self.search.parameters.hosted_columns };
        if self.seek_by_host(&prices, wish)? || self.hosted.is_some() && !widely {
            return Ok(self.reload());
        }
        self.tabu.set_prices(&prices);
        let mut starts: Vec<Vec<Member>> =
            self.master.lp.basic_columns().map(|(id, _)| self.pool.columns.members(id).to_vec()).collect();
        let n = self.model.agent_count();
        if widely {
            starts.extend((0..n as Member).map(|agent| vec![agent]));
        } else {
            starts.extend(self.master.lp.shortages().filter(|&(row, _)| row < n).map(|(row, _)| vec![row as Member]));
        }
        starts.retain(|start| !self.taken[start[0] as usize]);
        self.climb_from(starts, patience)?;
        Ok(self.reload())
    }

    /// Pools each host's best coalitions, and says whether those were found for sure. False in a game without hosts.
    fn seek_by_host(&mut self, prices: &Duals, wish: Wish) -> Running<bool> {
        let Some(hosted) = self.hosted else { return Ok(false) };
        let (excess, is_complete) =
            pool_best(self.search, (self.model, hosted), (prices, &self.taken), wish, &mut self.pool)?;
        if !self.model.has_own_pairs() && !self.taken.contains(&true) {
            log::trace!(
                "prices {:.4}, excess {excess:.4}, radius {:.4}, {} columns",
                prices.total,
                self.radius,
                self.pool.columns.len()
            );
            self.model.publish(self.search, prices.total + outward::up(excess));
        }
        Ok(is_complete)
    }

    /// Pools the best coalition of a climb from each start, on all threads that can be spared.
    fn climb_from(&mut self, starts: Vec<Vec<Member>>, patience: usize) -> Running<()> {
        let Self { search, model, ref tabu, .. } = *self;
        let (seed, pool) = (search.options.seed ^ search.clock.work(), Mutex::new(&mut self.pool));
        let batches: Vec<_> = starts.chunks(self.search.parameters.generation_batch).collect();
        let climb = |tabu: &mut Tabu, Numbered(number), queue: &Queue<Numbered>| {
            let mut finds = Vec::new();
            tabu.reseed(seed.wrapping_add((number as u64) << 48));
            for start in batches[number] {
                tabu.climb(start, patience, Keep::Best, &mut |members| finds.push(members.to_vec()));
            }
            let mut pool = pool.lock().unwrap_or_else(PoisonError::into_inner);
            let work =
                std::mem::take(&mut tabu.work) + finds.iter().map(|members| pool.admit(model, members)).sum::<u64>();
            drop(pool);
            queue.account(if search.is_background_busy() { 0 } else { work });
            search.checkpoint(work)
        };
        queue::drain((0..batches.len()).map(Numbered).collect(), search, || tabu.clone(), climb)
    }

    /// Fixes a coalition of the LP's solution and generates columns for the other agents, over and over. Ends when a
    /// partition results, when the LP falls below the cutoff, or when the work is bound to pass `deadline`. Each dive
    /// starts with another coalition, and leaves the LP as it was.
    pub(crate) fn dive(&mut self, deadline: u64) -> Running<()> {
        let (master, radius) = (self.master.clone(), self.radius);
        let outcome = self.dive_in_place(deadline);
        (self.master, self.radius) = (master, radius);
        self.taken.fill(false);
        self.tabu.leave_out(&self.taken);
        self.dives += 1;
        outcome.and_then(|()| self.search.checkpoint(10_000))
    }

    fn dive_in_place(&mut self, deadline: u64) -> Running<()> {
        let parameters = self.search.parameters;
        let (mut fixed, mut choice, start) = (Vec::new(), self.dives, self.search.clock.work());
        loop {
            let columns = &self.pool.columns;
            let mut open = self.master.support();
            open.retain(|(id, _)| !fixed.contains(id));
            let weight = |&(id, level): &(ColumnId, f64)| level * columns.members(id).len() as f64;
            open.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
            if open.iter().all(|&(_, level)| level > WHOLE) {
                self.search
                    .submit(columns.partition(fixed.into_iter().chain(open.iter().map(|&(id, _)| id))), Method::Price);
                return Ok(());
            }
            open.retain(|&(_, level)| level <= WHOLE);
            let (id, _) = open[choice % open.len()];
            choice /= open.len();
            fixed.push(id);
            columns.members(id).iter().for_each(|&member| self.taken[member as usize] = true);
            self.tabu.leave_out(&self.taken);
            self.master.lp.ban(|other| other != id && columns.overlap(id, other));
            self.radius = parameters.generation_diving_radius;
            self.master.recentre(self.radius);
            self.generate(2 * parameters.generation_short_patience)?;
            let (work, taken) = (self.search.clock.work(), self.taken.iter().filter(|&&is_taken| is_taken).count());
            let outlook = (work - start) * (self.taken.len() / taken) as u64 / parameters.generation_dive_speedup;
            if self.master.lp.objective() < self.model.cutoff(self.search)
                || self.master.uses_artificials()
                || work.max(start + outlook) > deadline
            {
                return Ok(());
            }
        }
    }

    /// Pools the coalitions that tabu search passes for about `work`, if they lose no more than `loss`.
    pub(crate) fn gather(&mut self, loss: f64, work: u64) -> Running<()> {
        let parameters = self.search.parameters;
        let prices = self.master.prices();
        if let Some(hosted) = self.hosted {
            let count = ((work / GATHERED_COLUMN_WORK) as usize / hosted.hosts.len()).clamp(1, MOST_GATHERED_BY_HOST);
            return self.seek_by_host(&prices, Wish { least: -loss, count }).map(drop);
        }
        self.tabu.set_prices(&prices);
        let (mut spent, mut next) = (0, 0);
        let support: Vec<ColumnId> = self.master.lp.basic_columns().map(|(id, _)| id).collect();
        let (first_new, most) =
            (self.pool.columns.len(), self.pool.columns.len() + (work / GATHERED_COLUMN_WORK) as usize);
        while spent < work && self.pool.columns.len() < most {
            // The basic columns first, then the new finds, which spreads the search.
            let id = support.get(next).copied().unwrap_or_else(|| (first_new + next - support.len()) as ColumnId);
            let alone = [(next % self.model.agent_count()) as Member];
            let start =
                if (id as usize) < self.pool.columns.len() { self.pool.columns.members(id) } else { &alone }.to_vec();
            let (keep, mut used) = (Keep::All(-loss.min(parameters.gathering_most_loss)), 0);
            self.tabu.climb(&start, parameters.generation_long_patience, keep, &mut |members| {
                used += self.pool.admit(self.model, members)
            });
            used += std::mem::take(&mut self.tabu.work);
            (spent, next) = (spent + used, next + 1);
            self.search.checkpoint(used)?;
        }
        Ok(())
    }

    /// Pools the best of the pass's improving columns, and says whether they change the LP.
    pub(crate) fn take_improving(&mut self, pass: &Pass) -> bool {
        let mut improving: Vec<_> = pass.columns.ids().filter(|&id| pass.reduced[id as usize] > NOISE).collect();
        improving.sort_by(|&a, &b| pass.reduced[b as usize].total_cmp(&pass.reduced[a as usize]));
        for id in
            improving.into_iter().take(self.search.parameters.generation_intake_per_agent * pass.columns.agent_count())
        {
            self.pool.insert(pass.columns.members(id), pass.columns.worth(id));
        }
        self.reload()
    }

    /// Makes the last attempt of tabu search more patient, after a pass of this much work has found a column that it
    /// missed.
    pub(crate) fn search_harder(&mut self, wasted: u64) {
        let worthwhile = wasted / (ATTEMPT_WORK * tabu_cost(self.model.agent_count()));
        self.diligence =
            (2 * self.diligence).min(2 + worthwhile as usize).min(self.search.parameters.generation_most_diligence);
    }

    /// Loads the best known columns, and says whether any that is new to the LP improves it.
    pub(crate) fn reload(&mut self) -> bool {
        let parameters = self.search.parameters;
        let columns = &self.pool.columns;
        let is_free = |&id: &ColumnId| columns.members(id).iter().all(|&member| !self.taken[member as usize]);
        let ids: Vec<ColumnId> = columns.ids().filter(is_free).collect();
        let scan = self.master.scan(&self.pool.columns, &ids, f64::NEG_INFINITY);
        let mut present = vec![false; columns.len()];
        self.master.lp.columns().for_each(|id| present[id as usize] = true);
        self.master.load_best(
            &self.pool.columns,
            &ids,
            &scan.reduced,
            (parameters.generation_columns_per_agent * self.model.agent_count())
                .max(parameters.generation_least_columns),
        );
        let improves = |id| !present[id as usize] && ids.binary_search(&id).is_ok_and(|at| scan.reduced[at] > NOISE);
        self.master.lp.columns().any(improves)
    }
}
