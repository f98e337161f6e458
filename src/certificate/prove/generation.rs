//! Cases that have no list yet: column generation, until the checker's search finds nothing that beats the prices.

use std::cell::Cell;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::climb::Climber;
use super::master::{Master, Priced, Side};
use super::{Halt, Prover, Proving};
use crate::certificate::check::goal::{Measure, Worth};
use crate::certificate::check::listing::Listing;
use crate::certificate::check::number::{ONE, log};
use crate::certificate::check::prices::{Prices, Pricing, Row};
use crate::certificate::check::proof::MOST_MEMBERS;
use crate::certificate::check::text::Step;
use crate::certificate::check::{Fault, Member};

/// Half the width of the box that holds the prices at first, and its growth each time that it binds.
const FIRST_RADIUS: f64 = 0.07;
const RADIUS_GROWTH: f64 = 1.4;
/// The fruitless steps after which a climb ends: while columns are easy to find, and in the last attempt.
const SHORT_PATIENCE: usize = 4;
const LONG_PATIENCE: usize = 16;
/// A search that has found better columns goes on for this much work, and takes so many for each first agent.
const AFTER_A_FIND: usize = 10_000_000;
const FINDS_PER_AGENT: usize = 8;

/// How a run of the checker's search ended.
enum Pass {
    /// No reduced cost is positive, and these coalitions reach the threshold.
    Complete(Vec<u32>),
    /// Coalitions with a positive reduced cost have been pooled.
    Improved,
    TooMany,
}

impl Prover<'_> {
    /// An LP whose prices start at what each agent is worth in the partition with these labels.
    pub(super) fn first_master(&mut self, labels: Option<&[Member]>) -> Proving<Master> {
        let (goal, model) = (self.goal, self.goal.model);
        let (n, mut centre) = (model.agents, vec![0.0; model.agents]);
        let mut coalitions = vec![Vec::new(); n];
        labels.into_iter().flatten().zip(0..).for_each(|(&label, agent)| coalitions[label as usize].push(agent));
        for members in coalitions.iter().filter(|members| !members.is_empty()) {
            if let Some(worth) = goal.worth(members) {
                self.pool(members, worth)?;
            }
            for &member in members {
                let utility = model.utility(member, members);
                let own = match &goal.measure {
                    _ if utility.top <= 0.into() => 0,
                    Measure::Nothing => 0,
                    Measure::Count => ONE,
                    Measure::Logarithm => log(&utility.top) - log(&utility.bottom),
                    Measure::Sum(unit) => utility.times(unit).next_integer(false).try_into().unwrap_or(0),
                };
                centre[member as usize] = own as f64 / ONE as f64;
            }
        }
        let most = &model.most_of_size;
        let binds = |&size: &usize| most[size] * size < n && (size == 1 || most[size] < most[size - 1]);
        let caps = (1..=*model.sizes.end()).filter(binds);
        let mut sides: Vec<Side> = caps.map(|size| Side::at_most(Row::Size(size), most[size] as i64)).collect();
        // Counting those who are not positive makes the row sparse, and its price independent of the others.
        let zeros = Side { sign: -1, lift: 1, ..Side::at_most(Row::Positive, (n - goal.positive) as i64) };
        sides.extend((goal.positive > 0).then_some(zeros));
        Ok(self.new_master(&centre, if labels.is_some() { FIRST_RADIUS } else { 1.0 }, sides))
    }

    fn pool(&mut self, members: &[Member], worth: Worth) -> Proving<()> {
        if !self.pool.contains_key(members) {
            self.pool.insert(members.into(), self.columns.push(members, worth)?);
        }
        Ok(())
    }

    /// The pooled coalitions that the case admits.
    fn pooled(&self) -> Vec<u32> {
        let admitted = |&id: &u32| self.case.iter().all(|decision| decision.admits(self.columns.members(id)));
        (0..self.columns.len()).filter(admitted).collect()
    }

    /// Closes the case at hand. No list is attempted at a slack of `too_wide` or more.
    pub(super) fn close_unlisted(&mut self, mut master: Master, mut too_wide: i64) -> Proving<()> {
        let listing = Listing::new(self.goal, &self.case);
        let (mut most, mut effort) = (self.limits.0, 30 * self.goal.model.agents.min(100).pow(3));
        let (mut slack_before_cuts, mut may_cut) = (i64::MAX, true);
        loop {
            let Priced { mut prices, slack, .. } = self.generate(&mut master, &listing, effort)?;
            log::debug!("slack {:.6} over {} columns", slack as f64 / ONE as f64, self.pool.len());
            let (is_integral, start) = (self.check_solution(&master)?, self.clock.work.get());
            if slack < 0 {
                // Higher prices make the search shorter.
                let spare = ((-slack - 1) / prices.agents.len() as i64).min(16 * ONE);
                prices.agents.iter_mut().for_each(|price| *price += spare);
                if let Pass::Complete(_) = self.pass(&listing, &prices, 1, 0)? {
                    return self.write(&Step::Prices(prices));
                }
            } else if slack < too_wide {
                // A search for better columns alone is shorter than one that lists, so it goes first.
                let is_ready = self.is_tie(slack) && matches!(self.goal.measure, Measure::Logarithm);
                let pooled = self.columns.len();
                let mut pass = self.pass(&listing, &prices, if is_ready { -slack } else { 1 }, most)?;
                if !is_ready && matches!(pass, Pass::Complete(_)) {
                    pass = self.pass(&listing, &prices, -slack, most)?;
                }
                match pass {
                    Pass::Complete(ids) => {
                        self.write(&Step::Prices(prices))?;
                        self.close_listed(master, ids)?;
                        self.columns.truncate(pooled);
                        return Ok(());
                    }
                    Pass::Improved => {}
                    Pass::TooMany => too_wide = slack - slack.abs() / 4,
                }
            } else if may_cut && !is_integral {
                may_cut = slack < slack_before_cuts - slack_before_cuts / 50 && self.add_cuts(&mut master);
                slack_before_cuts = slack;
            } else if most < self.limits.1 && self.case.is_empty() {
                (most, too_wide) = (self.limits.1, i64::MAX);
            } else if let Some(step) = self.choose_branching(&mut master, None)? {
                let close = |prover: &mut Self, master, _| prover.close_unlisted(master, too_wide);
                return self.branch(master, step, None, close);
            } else if most < self.limits.1 {
                (most, too_wide) = (self.limits.1, i64::MAX);
            } else {
                return Err(Halt::Beyond("too many coalitions are left to list"));
            }
            // Tabu search may cost a part of what its misses have.
            effort += (self.clock.work.get() - start) / 8;
        }
    }

    /// Generates columns until tabu search finds none, and the box no longer keeps the slack from falling.
    fn generate(&mut self, master: &mut Master, listing: &Listing, effort: usize) -> Proving<Priced> {
        let mut loads = 0;
        loop {
            self.solve(master)?;
            let ids = self.pooled();
            let priced = self.price(master, &ids)?;
            if loads < 1000 && self.load(master, &ids, &priced.reduced) {
                loads += 1;
                continue;
            }
            loads = 0;
            let priced = self.raised(priced, &ids)?;
            let is_hopeless = |prover: &Self| priced.slack < 0 || prover.is_tie(priced.slack) && prover.may_tie();
            if !(self.seek(listing, &priced.prices, self.near_starts(master), (SHORT_PATIENCE, usize::MAX))?
                || !is_hopeless(self) && master.widen(RADIUS_GROWTH)
                || self.seek(listing, &priced.prices, self.far_starts(master), (LONG_PATIENCE, effort))?)
            {
                return Ok(priced);
            }
        }
    }

    /// Whether a slack of almost nothing is as far as the LP can be expected to get.
    fn may_tie(&self) -> bool {
        matches!(self.goal.measure, Measure::Logarithm) && self.goal.bar.as_ref().is_some_and(|bar| bar.is_strict)
    }

    /// Climbs from each start in turn until `work` is spent, and says whether that has found a better column.
    fn seek(
        &mut self,
        listing: &Listing,
        prices: &Prices,
        starts: impl IntoIterator<Item = Vec<Member>>,
        (patience, work): (usize, usize),
    ) -> Proving<bool> {
        let (before, mut left) = (self.pool.len(), work);
        let pricing = Pricing::new(self.goal, &self.case, prices)?;
        let climber = Climber::new(self.goal, listing, &pricing);
        for start in starts {
            let (found, work) = climber.climb(&start, patience);
            self.clock.tick(work)?;
            let worth = found.as_ref().and_then(|members| listing.worth(members));
            if let Some((members, worth)) = found.zip(worth).filter(|found| pricing.reduced(&found.0, found.1) > 0) {
                self.pool(&members, worth)?;
                // After a find, other prices are due soon.
                left = left.min(left / 2 + AFTER_A_FIND);
            }
            left = left.saturating_sub(work);
            if left == 0 {
                break;
            }
        }
        Ok(self.pool.len() > before)
    }

    /// The LP's basic columns, and alone the agents whom they leave out.
    fn near_starts(&self, master: &Master) -> Vec<Vec<Member>> {
        let basic = master.lp.basic_columns().map(|(id, _)| self.columns.members(id).to_vec());
        let lacking = master.lp.shortages().map(|(row, _)| row).filter(|&row| row < self.goal.model.agents);
        basic.chain(lacking.map(|agent| vec![agent as Member])).collect()
    }

    /// Random unions, intersections and differences of the LP's basic columns, and single agents. Where two coalitions
    /// break even, one of those often gains.
    fn far_starts(&self, master: &Master) -> impl Iterator<Item = Vec<Member>> + use<> {
        let (near, n, most) = (self.near_starts(master), self.goal.model.agents, *self.goal.model.sizes.end());
        let mut rng = Pcg64::seed_from_u64(self.pool.len() as u64);
        (0..100 * n).map(move |_| {
            let alone = vec![rng.random_range(0..n) as Member];
            let (Some(a), Some(b)) = (near.choose(&mut rng), near.choose(&mut rng)) else { return alone };
            let (shared, own): (Vec<Member>, Vec<Member>) = a.iter().partition(|agent| b.contains(agent));
            let start = match rng.random_range(0..6) {
                0 | 1 => [&own[..], b].concat(),
                2 => shared,
                3 => own,
                4 => a.clone(),
                _ => Vec::new(),
            };
            if (1..=most).contains(&start.len()) { start } else { alone }
        })
    }

    /// Runs the checker's search, for at most `most` coalitions whose reduced cost is `least` or more.
    fn pass(&mut self, listing: &Listing, prices: &Prices, least: i64, most: usize) -> Proving<Pass> {
        let Self { goal, clock, columns, pool, case, .. } = self;
        let (pricing, pooled, start) = (Pricing::new(goal, case, prices)?, columns.len(), clock.work.get());
        let (mut ids, mut better, mut members_left) = (Vec::new(), Vec::new(), MOST_MEMBERS / 2);
        let deadline = Cell::new(usize::MAX);
        let tick = |work| if clock.work.get() > deadline.get() { Err(Fault::Stopped) } else { clock.tick(work) };
        let ended = listing.run(&pricing, least, &tick, &mut |members, worth, reduced| {
            if reduced > 0 {
                let now = clock.work.get();
                deadline.set(deadline.get().min(now + AFTER_A_FIND + (now - start) / 2));
                better.push((members.to_vec(), worth));
                return Ok(better.len() % FINDS_PER_AGENT != 0);
            } else if ids.len() >= most || members.len() > members_left {
                return Err(Fault::Stopped);
            }
            members_left -= members.len();
            ids.push(pool.get(members).map_or_else(|| columns.push(members, worth), |&id| Ok(id))?);
            Ok(true)
        });
        log::debug!("the search has listed {} coalitions, and found {} that beat the prices", ids.len(), better.len());
        if ended.is_ok() && better.is_empty() {
            return Ok(Pass::Complete(ids));
        } else if clock.stop.is_set() {
            return Err(Halt::Stopped);
        }
        columns.truncate(pooled);
        better.iter().try_for_each(|(members, worth)| self.pool(members, *worth))?;
        Ok(if better.is_empty() { Pass::TooMany } else { Pass::Improved })
    }
}
