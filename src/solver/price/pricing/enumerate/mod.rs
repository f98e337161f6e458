//! The exhaustive search over coalitions, for one thread.
//!
//! Each node takes a candidate or drops it, so every coalition lies below exactly one leaf. A subtree is skipped only
//! if a bound, with its rounding covered, is below the collector's threshold, or a floor cannot be reached in it.

mod splitting;

use super::collector::{Collector, PricedColumns};
use super::frame::Frame;
use super::last_seat;
use super::node::{Chunk, Node, bit};
use super::prune::{Action, LITTLE_ROOM, Pruner};
use super::request::Request;
use super::semidefinite::Program;
use super::subproblem::{Splitting, Subproblem};
use super::twins::Twins;
use crate::numerics::simd::{Kernel, Mask, Vector, WIDTH};
use crate::solver::price::columns::Member;
use crate::solver::price::cut_duals::Minorant;
use crate::solver::price::model::Model;
use crate::solver::search::Running;
use crate::solver::search::queue::{Queue, Ranked};

/// A node with fewer candidates ends too soon to be worth a frame of its own.
const LEAST_NARROWED: usize = 10;
/// A subtree with fewer candidates is not worth handing to another thread.
const LEAST_SHARED: usize = 14;
/// The search without a candidate is expected to take this many times as long as that with it.
const SIBLING_RATIO: u64 = 3;
/// Far more than rounding makes the reduced costs of two copies differ by.
const COPY_MARGIN: f64 = 1e-5;
/// What each of the steps takes that the pruner counts.
const STEP_WORK: u64 = 2;
/// The steps between two looks at the clock and at the other threads.
const REPORT_EVERY: u64 = 50_000;

/// A subtree: the coalitions with all `members` and any of `candidates`.
#[derive(Clone)]
pub(super) struct Task {
    pub members: Vec<Member>,
    pub candidates: Vec<Member>,
    /// The steps that it is expected to take, unless it is to be judged by the task before it.
    pub outlook: Option<u64>,
}

impl Ranked for Task {
    fn rank(&self) -> f64 {
        -(self.candidates.len() as f64)
    }
}

pub(super) struct Enumerator<'a> {
    model: &'a Model<'a>,
    whole: &'a Frame,
    collector: &'a Collector<'a>,
    found: PricedColumns,
    /// The nodes yet to be searched are the first `depth`; the rest are kept for their memory.
    stack: Vec<Node>,
    depth: usize,
    /// Frame 0 is the whole one; frame `f` is `frames[f − 1]`, narrowed from frame `f − 1`.
    frames: Vec<Frame>,
    pruner: Pruner,
    coalition: Vec<Member>,
    twins: &'a Twins,
    /// With twins: the coalitions that have been reached, and whose copies are yet to be considered.
    originals: Vec<Vec<Member>>,
    minorant: Minorant,
    splitting: Splitting,
    /// Multiplies the payback that a first split must promise. It grows while the roof dual proves as good.
    reluctance: u64,
    program: Program,
    /// The steps that have been reported, and those of the last task.
    reported: u64,
    last_task: u64,
}

pub(super) struct Subtree<'w, 'a> {
    pub enumerator: &'w mut Enumerator<'a>,
    pub task: Task,
    pub queue: &'w Queue<'w, Task>,
}

impl Kernel for Subtree<'_, '_> {
    type Output = Running<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Running<()> {
        let Self { enumerator, task, queue } = self;
        let before = enumerator.steps();
        enumerator.start::<V>(&task);
        while enumerator.depth > 0 {
            enumerator.visit::<V>();
            if enumerator.pruner.work >= REPORT_EVERY {
                enumerator.report(queue)?;
            }
        }
        if task.outlook.is_none() {
            enumerator.collector.finish_leader();
        }
        enumerator.last_task = enumerator.steps() - before;
        enumerator.report(queue)
    }
}

impl<'a> Enumerator<'a> {
    pub(super) fn new(subproblem: &'a Subproblem<'a>, twins: &'a Twins, collector: &'a Collector<'a>) -> Self {
        let &Subproblem { ref model, frame: ref whole, splitting, .. } = subproblem;
        let pruner = Pruner::new(whole.vectors(), splitting);
        let found = PricedColumns::new(model.agent_count());
        Self {
            model,
            whole,
            collector,
            found,
            stack: vec![Node::default()],
            depth: 0,
            frames: Vec::new(),
            pruner,
            coalition: Vec::new(),
            twins,
            originals: Vec::new(),
            minorant: Minorant::default(),
            splitting,
            reluctance: 1,
            program: Program::default(),
            reported: 0,
            last_task: 0,
        }
    }

    #[inline(always)]
    fn start<V: Vector>(&mut self, task: &Task) {
        let (frame, node) = (self.whole, &mut self.stack[0]);
        (node.size, node.frame, node.charge, node.charged_size, self.depth) = (0, 0, 0.0, 0, 1);
        let terms = self.model.scaled.terms_at(self.model.min_size);
        node.unpleased = self.collector.request.unpleased as f32;
        node.chunks.clear();
        node.chunks.resize(frame.vectors(), Chunk::default());
        node.point.clear();
        node.seat_price = 0.0;
        (node.outlook, node.child_began) = (task.outlook.unwrap_or(self.last_task), None);
        for lane in task.members.iter().chain(&task.candidates).map(|&agent| agent as usize) {
            node.chunks[lane / WIDTH].candidates |= bit(lane);
            for (chunk, values) in node.chunks.iter_mut().zip(frame.received.row(lane)) {
                chunk.potential = (V::load(&chunk.potential) + V::load(values).max(V::zero())).store();
            }
            let (term, price, chunk) = (&terms[lane], self.collector.prices[lane], &mut node.chunks[lane / WIDTH]);
            chunk.credit.0[lane % WIDTH] = (term.offset - price) as f32;
            // The price of an agent is near its term in the coalitions that matter.
            let usual = ((price - term.offset).exp() as f32).min(term.ceiling).max(term.ceiling / 8.0).max(1.0);
            chunk.slope.0[lane % WIDTH] = if term.logarithmic { 1.0 / usual } else { (term.slope as f32).max(1e-9) };
        }
        for &member in &task.members {
            node.include::<V>(frame, member.into());
        }
        self.pruner.work += (task.candidates.len() * (10 + frame.vectors())) as u64;
    }

    /// Works on the top node: ends it, or splits it in two.
    #[inline(always)]
    fn visit<V: Vector>(&mut self) {
        if self.stack.len() == self.depth {
            self.stack.push(Node::default());
        }
        let (steps, node) = (self.steps(), &mut self.stack[self.depth - 1]);
        if let Some(began) = node.child_began.take() {
            node.outlook = SIBLING_RATIO * (steps - began);
        }
        if self.gains_by_narrowing() {
            V::apart(
                #[inline(always)]
                || self.narrow(),
            );
        }
        let node = &self.stack[self.depth - 1];
        if node.charged_size != node.size && !self.collector.request.cut_duals.is_empty() {
            self.charge_for_cuts();
        }
        let node = &mut self.stack[self.depth - 1];
        let frame = if node.frame == 0 { self.whole } else { &self.frames[node.frame - 1] };
        let threshold = self.collector.pruning_threshold(node.size.max(self.model.min_size), node.charge);
        let action = self.pruner.examine::<V>(self.model, frame, node, threshold);
        if let Action::Branch(lane) = action {
            if self.is_due_a_split()
                && V::apart(
                    #[inline(always)]
                    || self.split::<V>(),
                )
            {
                return;
            }
            let (below, above) = self.stack.split_at_mut(self.depth);
            let (node, child) = (&mut below[self.depth - 1], &mut above[0]);
            let frame = if node.frame == 0 { self.whole } else { &self.frames[node.frame - 1] };
            child.chunks.clone_from(&node.chunks);
            child.point.clone_from(&node.point);
            child.inherit(node);
            (child.outlook, node.child_began) = (node.outlook / SIBLING_RATIO, Some(self.reported + self.pruner.work));
            child.include::<V>(frame, lane);
            node.exclude::<V>(frame, lane / WIDTH, bit(lane));
            self.depth += 1;
            return;
        }
        self.depth -= 1;
        if let Action::Prune = action {
            return;
        }
        let last = if let Action::LastSeat = action { self.pruner.candidates.as_slice() } else { &[] };
        for extra in last.iter().map(Some).chain([None]) {
            if extra.is_some() || last_seat::may_reach::<V>(frame, node, threshold) {
                self.coalition.clear();
                self.coalition.extend(self.pruner.members.iter().chain(extra).map(|&lane| frame.agents[lane]));
                self.coalition.sort_unstable();
                if self.twins.is_empty() {
                    self.found.consider(self.model, self.collector, &self.coalition);
                } else {
                    self.originals.push(self.coalition.clone());
                }
                self.pruner.work += 60 + (self.coalition.len() * self.coalition.len()) as u64 * 2;
            }
        }
    }

    /// Bounds what the cuts charge below the top node anew.
    fn charge_for_cuts(&mut self) {
        let node = &mut self.stack[self.depth - 1];
        node.charged_size = node.size;
        let Request { prices, cut_duals, .. } = *self.collector.request;
        let frame = if node.frame == 0 { self.whole } else { &self.frames[node.frame - 1] };
        let (lanes, terms) = (&mut self.pruner.candidates, self.model.scaled.terms_at(self.model.min_size));
        node.list(lanes, |chunk| chunk.members);
        self.coalition.clear();
        self.coalition.extend(lanes.iter().map(|&lane| frame.agents[lane]));
        self.pruner.work += cut_duals.bound_below(prices.len(), &self.coalition, &mut self.minorant);
        node.charge = self.minorant.constant;
        node.list(lanes, |chunk| chunk.members | chunk.candidates);
        for &lane in lanes.iter() {
            let agent = usize::from(frame.agents[lane]);
            let credit = terms[agent].offset - prices[agent] - self.minorant.slopes[agent];
            node.chunks[lane / WIDTH].credit.0[lane % WIDTH] = credit as f32;
        }
        self.pruner.work += 20 + lanes.len() as u64;
    }

    fn steps(&self) -> u64 {
        self.reported + self.pruner.work
    }

    /// Whether a frame of its own would save the top node enough vectors to pay for the copying.
    #[inline(always)]
    fn gains_by_narrowing(&self) -> bool {
        let node = &self.stack[self.depth - 1];
        let (candidates, room) = (node.candidate_count(), self.model.max_size - node.size);
        let (needed, used) = ((node.size + candidates).div_ceil(WIDTH), node.chunks.len());
        let pays = if room <= LITTLE_ROOM { room > 1 && 3 * needed <= used } else { 4 * needed <= 3 * used };
        pays && (candidates >= LEAST_NARROWED || used >= 8) && candidates <= self.splitting.many_candidates
    }

    /// Moves the top node to a frame of its own. False if that has to wait.
    #[inline(always)]
    fn narrow(&mut self) -> bool {
        let node = &self.stack[self.depth - 1];
        let parent = node.frame;
        if self.frames.len() == parent {
            self.frames.push(Frame::default());
        }
        let (older, newer) = self.frames.split_at_mut(parent);
        let source = older.last().unwrap_or(self.whole);
        let live = |lane: usize| node.is_member(lane) || node.is_candidate(lane);
        // That someone who is needed is gone must be noticed in the old frame first.
        if source.needs.iter().any(|&[a, b]| live(a) && !live(b)) {
            return false;
        }
        let lanes = &mut self.pruner.candidates;
        node.list(lanes, |chunk| chunk.members | chunk.candidates);
        newer[0].narrow(source, lanes);
        let (below, above) = self.stack.split_at_mut(self.depth);
        above[0].narrow(&below[self.depth - 1], lanes);
        above[0].frame = parent + 1;
        self.stack.swap(self.depth - 1, self.depth);
        self.pruner.work += (lanes.len() * lanes.len() * 2) as u64;
        true
    }

    /// Considers the originals, and their copies as far as the threshold goes. Those may be countless.
    fn consider_copies(&mut self) -> Running<()> {
        let Self { model, collector, twins, ref mut found, ref mut originals, .. } = *self;
        let mut work = 0;
        for original in originals.drain(..) {
            let mut best = None;
            twins.each_copy(&original, collector.prices, &mut |members| {
                let reduced = found.consider(model, collector, members);
                work += if best.is_some() { 100 + 2 * members.len().pow(2) as u64 } else { 0 };
                if work >= REPORT_EVERY {
                    collector.deliver(found, STEP_WORK * std::mem::take(&mut work))?;
                }
                let best = *best.get_or_insert(reduced);
                Ok(best - collector.threshold() + COPY_MARGIN)
            })?;
        }
        self.pruner.work += work;
        Ok(())
    }

    /// Delivers the finds and the work, and gives the oldest open subtree to a thread that has none.
    fn report(&mut self, queue: &Queue<Task>) -> Running<()> {
        self.consider_copies()?;
        self.reported += self.pruner.work;
        let work = STEP_WORK * std::mem::take(&mut self.pruner.work);
        if self.depth > 1 && queue.is_hungry() && self.stack[0].candidate_count() >= LEAST_SHARED {
            let node = &self.stack[0];
            let frame = if node.frame == 0 { self.whole } else { &self.frames[node.frame - 1] };
            let agents = |pick: fn(&Chunk) -> Mask| {
                let mut lanes = Vec::new();
                node.list(&mut lanes, pick);
                lanes.into_iter().map(|lane| frame.agents[lane]).collect()
            };
            let (members, candidates) = (agents(|chunk| chunk.members), agents(|chunk| chunk.candidates));
            queue.push(Task { members, candidates, outlook: Some(node.outlook) });
            self.stack.rotate_left(1);
            self.depth -= 1;
        }
        queue.account(work);
        self.collector.deliver(&mut self.found, work)
    }
}
