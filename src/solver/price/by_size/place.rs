//! Exact cover by cliques of falling size.
//!
//! The product is convex in the sizes: moving an agent to a coalition no smaller than its own raises it. So in an
//! optimum, whoever could join a clique placed earlier is in a coalition of the smallest size, which cannot spare anyone.

use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::attempt::{Attempt, REPORT_EVERY};
use super::cliques::Friends;
use super::colouring::Colouring;
use super::profiles::{MARGIN, Profiles};
use super::set::Set;
use crate::numerics::outward;
use crate::solver::search::queue::{self, Queue, Ranked};
use crate::solver::search::{Halted, Method, Running};

/// The most cliques of one size: 250 MB of them, in the wider sets.
const LONGEST_LIST: usize = 8_000_000;

#[derive(Clone, Copy)]
struct Clique<S> {
    members: S,
    /// What it takes from the LP's bound, rounded down.
    loss: f32,
}

/// The search for the partitions whose largest clique has one of the sizes listed last.
pub(super) struct Stage<'a, S> {
    attempt: &'a Attempt<'a>,
    friends: Friends<S>,
    profiles: Profiles,
    /// By size, from `sizes.start` up. Each list is in the order of its cliques' first members.
    lists: Vec<Vec<Clique<S>>>,
    sizes: Range<usize>,
    /// The agents' offsets, which a measure has and a profile's has not.
    offset: f64,
    /// The LP's bound on a profile's measure.
    bound: f64,
    colouring: Mutex<Colouring<S>>,
    /// No partition has fewer coalitions.
    fewest: AtomicUsize,
}

/// The partitions that go on from `levels` with one of a range of the cliques that the last level, or the stage, lists.
struct Continuations<S> {
    levels: Vec<Level<S>>,
    size: usize,
    range: Range<usize>,
    rank: f64,
}

impl<S> Ranked for Continuations<S> {
    fn rank(&self) -> f64 {
        self.rank
    }
}

/// A partial partition.
#[derive(Clone, Copy)]
struct Placed<S> {
    open: S,
    /// The open agents who could join a placed clique.
    confined: S,
    measure: f64,
    lost: f64,
    /// The last clique's size, and its position in the list that it was taken from.
    size: usize,
    at: usize,
}

/// The cliques among the open agents, listed for each size when first needed.
#[derive(Clone)]
struct Level<S> {
    placed: Placed<S>,
    lists: Vec<Vec<Clique<S>>>,
    listed: u128,
}

struct Placer<'a, S> {
    stage: &'a Stage<'a, S>,
    /// Level `d` has `d + 1` cliques placed.
    levels: Vec<Level<S>>,
    /// The least measure of a wanted profile, and the incumbent that it was worked out for.
    cutoff: f64,
    improvements: Option<u64>,
    work: u64,
}

impl<'a, S: Set> Stage<'a, S> {
    pub(super) fn new(attempt: &'a Attempt<'a>, friends: Friends<S>, profiles: Profiles, bound: f64) -> Self {
        let offset: f64 = attempt.model.scaled.terms.iter().map(|term| term.offset).sum();
        let beyond = profiles.largest.min(attempt.model.max_size) + 1;
        let lists = vec![Vec::new(); profiles.largest + 1];
        let (colouring, fewest) = (Mutex::new(Colouring::new(&friends.neighbours)), AtomicUsize::new(0));
        let (sizes, bound) = (beyond..beyond, bound - offset);
        let stage = Self { attempt, friends, profiles, lists, sizes, offset, bound, colouring, fewest };
        stage.colour(attempt.search.parameters.colouring_first_work);
        stage
    }

    /// Gives the colouring this much work, unless it is finished or another thread is at it. Returns what it took.
    fn colour(&self, work: u64) -> u64 {
        let Some(mut colouring) =
            self.colouring.try_lock().ok().filter(|it| self.attempt.search.parameters.colouring && !it.is_finished())
        else {
            return 0;
        };
        if let Some(colours) = colouring.advance(work) {
            self.attempt.search.submit(self.friends.partition(&colours), Method::Price);
        }
        if self.fewest.swap(colouring.fewest(), Relaxed) < colouring.fewest() {
            self.attempt.search.log(format_args!("there are at least {} coalitions", colouring.fewest()));
        }
        work
    }

    /// How many coalitions must follow so many.
    fn parts_after(&self, placed: usize) -> usize {
        self.fewest.load(Relaxed).saturating_sub(placed)
    }

    /// The least measure of a wanted profile.
    fn cutoff(&self) -> f64 {
        let Attempt { search, model, .. } = self.attempt;
        let above = search.target.best().map_or(f64::NEG_INFINITY, |(best, _)| {
            self.profiles.next_above(&best, search.parameters.by_size_profile_visits)
        });
        above.max(search.target.cutoff() - self.offset - model.value_error - MARGIN)
    }

    /// Whether a wanted partition may have no clique larger than this.
    fn may_lead(&self, size: usize, cutoff: f64) -> bool {
        let n = self.attempt.model.agent_count();
        size >= self.profiles.smallest
            && self.bound >= cutoff
            && self.profiles.fill(size, n, self.parts_after(0), 0) >= cutoff
    }

    /// Lists the next smaller size, and more while lists are short. False if no wanted partition is left.
    pub(super) fn list_more(&mut self) -> Running<bool> {
        let cutoff = self.cutoff();
        self.sizes.end = self.sizes.start;
        if !self.may_lead(self.sizes.start - 1, cutoff) {
            return Ok(false);
        }
        loop {
            self.sizes.start -= 1;
            let (size, mut list) = (self.sizes.start, Vec::new());
            self.find(self.friends.everyone(), size, self.bound - cutoff, &mut list)?;
            self.lists[size] = list;
            if size == self.profiles.smallest || self.lists[size].len() > self.attempt.short_list {
                return Ok(true);
            }
        }
    }

    /// Appends the cliques of this size among `open` that lose no more than `allowance`.
    fn find(&self, open: S, size: usize, allowance: f64, list: &mut Vec<Clique<S>>) -> Running<()> {
        let measure = self.profiles.measure(size);
        self.friends.each_clique(open, size, measure + allowance + MARGIN, self.attempt, &mut |members, price| {
            list.push(Clique { members, loss: outward::f32_below(price - measure).max(0.0) });
            if list.len() > LONGEST_LIST { Err(Halted::TooLarge) } else { Ok(()) }
        })
    }

    pub(super) fn search(&self) -> Running<()> {
        let cutoff = self.cutoff();
        let mut firsts = Vec::new();
        for size in self.sizes.clone().filter(|&size| self.may_lead(size, cutoff)) {
            // Large and cheap cliques first, which find good partitions early.
            let first = |(at, clique): (usize, &Clique<S>)| Continuations {
                levels: Vec::new(),
                size,
                range: at..at + 1,
                rank: size as f64 - f64::from(clique.loss),
            };
            firsts.extend(self.lists[size].iter().enumerate().map(first));
        }
        let placer = || Placer { stage: self, levels: Vec::new(), cutoff, improvements: None, work: 0 };
        let open = self.friends.everyone();
        let nothing = Placed { open, confined: S::zero(), measure: 0.0, lost: 0.0, size: 0, at: 0 };
        queue::drain(firsts, self.attempt.search, placer, |placer, Continuations { levels, size, range, .. }, queue| {
            let Some(depth) = levels.len().checked_sub(1) else {
                return placer.place(0, &nothing, size, range.start, self.lists[size][range.start], queue);
            };
            placer.levels = levels;
            placer.place_each(depth, size, range, queue)
        })
    }
}

impl<S: Set> Placer<'_, S> {
    /// Adds a clique to `before`, which has `depth` of them, and searches on.
    fn place(
        &mut self,
        depth: usize,
        before: &Placed<S>,
        size: usize,
        at: usize,
        clique: Clique<S>,
        queue: &Queue<Continuations<S>>,
    ) -> Running<()> {
        let Stage { attempt: Attempt { model, .. }, profiles, friends, bound, .. } = self.stage;
        self.work += 10;
        let (open, measure, lost) = (
            before.open & !clique.members,
            before.measure + profiles.measure(size),
            before.lost + f64::from(clique.loss),
        );
        let (mut joiners, mut members) =
            (if size < model.max_size { open } else { S::zero() }, clique.members.members());
        while let Some(member) = members.next().filter(|_| !joiners.is_zero()) {
            joiners = joiners & friends.neighbours[member];
        }
        let confined = (before.confined | joiners) & open;
        let slots = model.max_coalitions.map_or(open.len(), |most| most - depth - 1);
        let parts = self.stage.parts_after(depth + 1);
        if bound - lost < self.cutoff
            || slots * size < open.len()
            || measure + profiles.fill(size, open.len(), parts, confined.len()) < self.cutoff
        {
            return Ok(());
        }
        let placed = Placed { open, confined, measure, lost, size, at };
        match self.levels.get_mut(depth) {
            Some(level) => (level.placed, level.listed) = (placed, 0),
            None => self.levels.push(Level { placed, lists: vec![Vec::new(); profiles.largest + 1], listed: 0 }),
        }
        if open.is_zero() {
            self.submit(depth);
            return self.report(queue);
        } else if self.work > REPORT_EVERY {
            self.report(queue)?;
        }
        for next in (profiles.smallest..=size.min(open.len())).rev() {
            if measure + profiles.fill(next, open.len(), parts, confined.len()) < self.cutoff {
                break;
            }
            self.place_size(depth, &placed, next, queue)?;
        }
        Ok(())
    }

    fn submit(&self, depth: usize) {
        let Stage { attempt, friends, .. } = self.stage;
        // Agents share a clique if they stay open for equally many levels.
        let mut labels = vec![0; attempt.model.agent_count()];
        for level in &self.levels[..depth] {
            level.placed.open.members().for_each(|bit| labels[bit] += 1);
        }
        attempt.search.submit(friends.partition(&labels), Method::Price);
    }

    /// Tries each clique of this size as the next one.
    fn place_size(
        &mut self,
        depth: usize,
        placed: &Placed<S>,
        size: usize,
        queue: &Queue<Continuations<S>>,
    ) -> Running<()> {
        let (profiles, open) = (&self.stage.profiles, placed.open.len());
        let enough = |many: &usize| {
            let confined = if size == profiles.smallest { 0 } else { placed.confined.len() };
            placed.measure
                + *many as f64 * profiles.measure(size)
                + profiles.fill(size - 1, open - many * size, self.stage.parts_after(depth + 1 + many), confined)
                >= self.cutoff
        };
        let Some(fewest) = (1..=open / size).find(enough) else { return Ok(()) };
        self.list(depth, size)?;
        // The first of the cliques of this size must leave enough agents covered by itself and those after it.
        let mut covered = S::zero();
        let suffices = |clique: &Clique<S>| {
            covered = covered | clique.members;
            covered.len() >= fewest * size
        };
        let Some(last) = self.levels[depth].lists[size].iter().rposition(suffices) else { return Ok(()) };
        self.place_each(depth, size, 0..last + 1, queue)
    }

    /// Tries each of a range of the level's cliques, but leaves half of them to a thread that has nothing to do.
    fn place_each(
        &mut self,
        depth: usize,
        size: usize,
        mut range: Range<usize>,
        queue: &Queue<Continuations<S>>,
    ) -> Running<()> {
        let placed = self.levels[depth].placed;
        while let Some(at) = range.next() {
            if depth <= self.stage.attempt.search.parameters.by_size_deepest_shared
                && !range.is_empty()
                && queue.is_hungry()
            {
                let middle = range.start.midpoint(range.end);
                queue.push(Continuations {
                    levels: self.levels[..=depth].to_vec(),
                    size,
                    range: middle..range.end,
                    rank: 0.0,
                });
                range.end = middle;
            }
            self.place(depth + 1, &placed, size, at, self.levels[depth].lists[size][at], queue)?;
        }
        Ok(())
    }

    /// Lists the cliques of this size that may still be placed at this level.
    fn list(&mut self, depth: usize, size: usize) -> Running<()> {
        let (stage, has) = (self.stage, |level: &Level<S>| level.listed >> (size - 1) & 1 == 1);
        if has(&self.levels[depth]) {
            return Ok(());
        }
        let is_inherited = size >= stage.sizes.start || self.levels[..depth].iter().any(has);
        if is_inherited && depth > 0 {
            self.list(depth - 1, size)?;
        }
        let (above, [level, ..]) = self.levels.split_at_mut(depth) else { return Ok(()) };
        let Placed { open, confined, lost, at, .. } = level.placed;
        let usable = if size == stage.profiles.smallest { open } else { open & !confined };
        let (allowance, list) = (stage.bound - lost - self.cutoff, &mut level.lists[size]);
        level.listed |= 1 << (size - 1);
        list.clear();
        if !is_inherited {
            self.work += 20 * usable.len() as u64;
            return stage.find(usable, size, allowance, list);
        }
        let source = &above.last().map_or(&stage.lists, |parent| &parent.lists)[size];
        // Cliques of one size are placed in the order of their list.
        let source = if size == level.placed.size { &source[at + 1..] } else { source };
        let allowance = outward::f32_above(allowance);
        list.extend(source.iter().filter(|clique| (clique.members & !usable).is_zero() & (clique.loss <= allowance)));
        self.work += 10 + source.len() as u64;
        Ok(())
    }

    /// Accounts for the work, and brings the cutoff up to date.
    fn report(&mut self, queue: &Queue<Continuations<S>>) -> Running<()> {
        let improvements = Some(self.stage.attempt.search.incumbent.improvements());
        if std::mem::replace(&mut self.improvements, improvements) != improvements {
            self.cutoff = self.cutoff.max(self.stage.cutoff());
        }
        self.work += self.stage.colour(self.work);
        queue.account(self.work);
        self.stage.attempt.spend(std::mem::take(&mut self.work))
    }
}
