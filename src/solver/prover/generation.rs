//! Cases that have no list yet: column generation, until the checker's search finds nothing that beats the prices.

use std::cell::Cell;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::brief::Start;
use super::climb::Climber;
use super::halt::{Halt, Proving};
use super::master::{Master, PADDING, Priced, Side};
use super::state::Prover;
use crate::certificate::check::goal::{Measure, Worth};
use crate::certificate::check::listing::Listing;
use crate::certificate::check::number::ONE;
use crate::certificate::check::prices::{Prices, Pricing, Row, limits};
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
/// The checker's search counts as quick within this much work, and so much more for each pair of agents.
const QUICK_LISTING: usize = 40_000_000;
const QUICK_LISTING_PER_PAIR: usize = 100;
/// A list goes deeper than the slack by this part of it and this much more, so that the prices may still rise that far.
const ALLOWANCE_PART: i64 = 32;
const LEAST_ALLOWANCE: i64 = ONE >> 10;
const TOO_MANY: Halt = Halt::Beyond("too many coalitions are left to list");

/// How a run of the checker's search ended.
enum Pass {
    /// At these prices no reduced cost is positive, and these coalitions are left.
    Complete(Prices, Vec<u32>),
    /// Coalitions with a positive reduced cost have been pooled.
    Improved,
    TooMany,
}

impl Prover<'_> {
    /// Closes the first case. Where the solver's own prices stand the checker's search, no column is generated.
    pub(super) fn close_root(&mut self, Start { mut prices, are_tested, columns, cuts }: Start) -> Proving<()> {
        let goal = self.goal;
        self.known_cuts = cuts;
        for members in columns {
            self.clock.tick(100 * members.len())?;
            goal.worth(&members).map_or(Ok(()), |worth| self.pool(&members, worth))?;
        }
        // The solver knows limits that the checker does not.
        prices.rows.retain(|(row, price)| *price > 0 || limits(goal, &[], row).0.is_some());
        let master = self.first_master(&prices);
        prices.agents.iter_mut().for_each(|price| *price += PADDING);
        let ids = self.pooled();
        let tested = are_tested.then(|| self.price_at(prices, &ids).and_then(|priced| self.raised(priced, &ids)));
        self.close_unlisted(master, i64::MAX, tested.and_then(Result::ok))
    }

    /// An LP whose duals start at these prices.
    fn first_master(&self, prices: &Prices) -> Master {
        let (goal, n, most) = (self.goal, self.goal.model.agents, &self.goal.model.most_of_size);
        let binds = |&size: &usize| most[size] * size < n && (size == 1 || most[size] < most[size - 1]);
        let largest = *goal.model.sizes.end();
        let mut sides: Vec<Side> =
            (1..=largest).filter(binds).map(|size| Side::at_most(Row::Size(size), most[size] as i64)).collect();
        sides.extend((n % largest > 0).then(|| Side::at_least(Row::Size(1), n.div_ceil(largest) as i64)));
        // Counting those who are not positive makes the row sparse, and its price independent of the others.
        let zeros = Side { sign: -1, lift: 1, ..Side::at_most(Row::Positive, (n - goal.positive) as i64) };
        sides.extend((goal.positive > 0 && !goal.floor_is_strict).then_some(zeros));
        let cuts = prices.rows.iter().filter(|(row, _)| matches!(row, Row::Heaps(..)));
        sides.extend(cuts.filter_map(|(row, _)| Some(Side::at_most(row.clone(), limits(goal, &[], row).1?))));
        let dual = |row: &Row| prices.rows.iter().find(|it| it.0 == *row).map_or(0.0, |it| it.1 as f64 / ONE as f64);
        let centre: Vec<f64> = prices.agents.iter().map(|&it| it as f64 / ONE as f64 + dual(&Row::Positive)).collect();
        let sides = sides.into_iter().map(|side| (side.clone(), dual(&side.row))).collect();
        self.new_master(&centre, if self.pool.is_empty() { 1.0 } else { FIRST_RADIUS }, sides)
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

    /// Closes the case at hand, by the `tested` prices if they will do. No list is attempted at a slack of `too_wide` or more.
    fn close_unlisted(&mut self, mut master: Master, mut too_wide: i64, mut tested: Option<Priced>) -> Proving<()> {
        let (listing, parameters) = (Listing::new(self.goal, &self.case), self.search.parameters);
        let (mut most, mut effort) = (parameters.prover_first_list, 30 * self.goal.model.agents.min(100).pow(3));
        let (mut slack_before_cuts, mut may_cut) = (i64::MAX, true);
        loop {
            let is_tested = tested.is_some();
            let priced = tested.take().map_or_else(|| self.generate(&mut master, &listing, effort), Ok)?;
            let Priced { mut prices, slack, .. } = priced;
            log::debug!("slack {:.6} over {} columns", slack as f64 / ONE as f64, self.pool.len());
            let (is_integral, start) = (!is_tested && self.check_solution(&master)?, self.clock.work.get());
            if slack < 0 {
                // Higher prices make the search shorter.
                let spare = ((-slack - 1) / prices.agents.len() as i64).min(16 * ONE);
                prices.agents.iter_mut().for_each(|price| *price += spare);
                if let Pass::Complete(prices, _) = self.pass(&listing, &prices, None, usize::MAX)? {
                    return self.write(&Step::Prices(prices));
                }
            } else if slack < too_wide {
                // A search for better columns alone is shorter than one that lists, so it goes first.
                let is_ready = is_tested
                    || self.is_listing_quick
                    || self.is_tie(slack) && matches!(self.goal.measure, Measure::Logarithm);
                let pooled = self.columns.len();
                let mut pass = self.pass(&listing, &prices, is_ready.then_some(most), usize::MAX)?;
                if !is_ready && matches!(pass, Pass::Complete(..)) {
                    pass = self.pass(&listing, &prices, Some(most), usize::MAX)?;
                }
                match pass {
                    Pass::Complete(prices, ids) => {
                        self.write(&Step::Prices(prices))?;
                        self.listed_at.get_or_insert(self.clock.work.get());
                        self.close_listed(master, ids)?;
                        self.columns.truncate(pooled);
                        return Ok(());
                    }
                    Pass::Improved => {}
                    Pass::TooMany => too_wide = slack - slack.abs() / 4,
                }
            } else if self.surplus.is_some_and(|surplus| surplus >= too_wide) {
                return Err(TOO_MANY);
            } else if may_cut && !is_integral {
                may_cut = slack < slack_before_cuts - slack_before_cuts / 50 && self.cut(&mut master);
                slack_before_cuts = slack;
            } else if most < parameters.prover_longest_list && self.case.is_empty() {
                (most, too_wide) = (parameters.prover_longest_list, i64::MAX);
            } else if let Some(step) = self.choose_branching(&mut master, None)? {
                let close = |prover: &mut Self, master, _| prover.close_unlisted(master, too_wide, None);
                return self.branch(master, step, None, close);
            } else if most < parameters.prover_longest_list {
                (most, too_wide) = (parameters.prover_longest_list, i64::MAX);
            } else {
                return Err(TOO_MANY);
            }
            // Tabu search may cost a part of what its misses have.
            effort += (self.clock.work.get() - start) / 8;
        }
    }

    /// Generates columns until none is found, and the box no longer keeps the slack from falling.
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
                || self.seek_widely(listing, &priced.prices, master, effort)?)
            {
                return Ok(priced);
            }
        }
    }

    /// Seeks better columns by the checker's search for as long as that is quick, and from then on by long climbs.
    fn seek_widely(&mut self, listing: &Listing, prices: &Prices, master: &Master, effort: usize) -> Proving<bool> {
        let (before, start) = (self.pool.len(), self.clock.work.get());
        if self.is_listing_quick {
            let most_work = QUICK_LISTING + QUICK_LISTING_PER_PAIR * self.goal.model.agents.pow(2);
            self.pass(listing, prices, None, most_work)?;
            self.is_listing_quick = self.clock.work.get() - start <= most_work;
        }
        Ok(self.pool.len() > before
            || !self.is_listing_quick
                && self.seek(listing, prices, self.far_starts(master), (LONG_PATIENCE, effort))?)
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

    /// Runs the checker's search: for a list of at `most` so many coalitions, or else only for positive reduced costs.
    fn pass(&mut self, listing: &Listing, prices: &Prices, most: Option<usize>, most_work: usize) -> Proving<Pass> {
        let Self { goal, clock, columns, pool, case, .. } = self;
        let (pricing, pooled, start) = (Pricing::new(goal, case, prices)?, columns.len(), clock.work.get());
        let allowance = most.map_or(0, |_| pricing.slack / ALLOWANCE_PART + LEAST_ALLOWANCE);
        let least = most.map_or(1, |_| -pricing.slack - allowance);
        let (mut ids, mut better, mut members_left) = (Vec::new(), Vec::new(), MOST_MEMBERS / 2);
        let (mut raises, mut raised, deadline) =
            (vec![0; prices.agents.len()], 0, Cell::new(start.saturating_add(most_work)));
        let tick = |work| if clock.work.get() > deadline.get() { Err(Fault::Stopped) } else { clock.tick(work) };
        let ended = listing.run(&pricing, least, &tick, &mut |members, worth, reduced| {
            if reduced > 0 {
                better.push((members.to_vec(), worth));
                let lack = reduced - members.iter().map(|&member| raises[member as usize]).sum::<i64>();
                if lack > 0 && raised <= allowance {
                    let share = (lack / members.len() as i64 + 1).min(allowance + 1);
                    members.iter().for_each(|&member| raises[member as usize] += share);
                    raised += share * members.len() as i64;
                }
            }
            if raised > allowance {
                let now = clock.work.get();
                deadline.set(deadline.get().min(now + AFTER_A_FIND + (now - start) / 2));
                return Ok(reduced <= 0 || better.len() % FINDS_PER_AGENT != 0);
            } else if Some(ids.len()) >= most || members.len() > members_left {
                return Err(Fault::Stopped);
            }
            members_left -= members.len();
            ids.push(pool.get(members).map_or_else(|| columns.push(members, worth), |&id| Ok(id))?);
            Ok(true)
        });
        log::debug!("the search has listed {} coalitions, and found {} that beat the prices", ids.len(), better.len());
        if ended.is_ok() && raised <= allowance {
            let agents = prices.agents.iter().zip(raises).map(|(price, raise)| price + raise).collect();
            let Priced { prices, slack, reduced } = self.price_at(Prices { agents, ..prices.clone() }, &ids)?;
            let left = ids.into_iter().zip(reduced).filter(|&(_, reduced)| reduced >= -slack);
            return Ok(Pass::Complete(prices, left.map(|(id, _)| id).collect()));
        } else if clock.is_over() {
            return Err(Halt::Stopped);
        }
        columns.truncate(pooled);
        better.iter().try_for_each(|(members, worth)| self.pool(members, *worth))?;
        Ok(if raised > allowance { Pass::Improved } else { Pass::TooMany })
    }
}
