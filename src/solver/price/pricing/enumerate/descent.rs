//! The depth-first search of one subtree.

use super::enumerator::Enumerator;
use crate::numerics::simd::{Kernel, Mask, Vector, WIDTH};
use crate::solver::price::model::Member;
use crate::solver::price::pricing::last_seat;
use crate::solver::price::pricing::node::{Chunk, Node, bit};
use crate::solver::price::pricing::prune::Action;
use crate::solver::search::Running;
use crate::solver::search::queue::{Queue, Ranked};

/// A coalition with dearer twins is still tried if it seems to miss the threshold by this much, which is far more than
/// the rounding in its reduced cost.
const COPY_MARGIN: f64 = 1e-5;
/// What each of the steps takes that the pruner counts.
const STEP_WORK: u64 = 2;
/// The steps between two looks at the clock and at the other threads.
const REPORT_EVERY: u64 = 50_000;

/// A subtree: the coalitions with all `members` and any of `candidates`.
#[derive(Clone)]
pub(crate) struct Subtree {
    pub members: Vec<Member>,
    pub candidates: Vec<Member>,
    /// The steps that it is expected to take, unless it is to be judged by the subtree before it.
    pub outlook: Option<u64>,
}

impl Ranked for Subtree {
    fn rank(&self) -> f64 {
        -(self.candidates.len() as f64)
    }
}

pub(crate) struct Descent<'w, 'a> {
    pub enumerator: &'w mut Enumerator<'a>,
    pub subtree: Subtree,
    pub queue: &'w Queue<'w, Subtree>,
}

impl Kernel for Descent<'_, '_> {
    type Output = Running<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Running<()> {
        let Self { enumerator, subtree, queue } = self;
        let before = enumerator.steps();
        enumerator.start::<V>(&subtree);
        while enumerator.depth > 0 {
            enumerator.visit::<V>();
            if enumerator.pruner.work >= REPORT_EVERY {
                enumerator.report(queue)?;
            }
        }
        if subtree.outlook.is_none() {
            enumerator.collector.finish_leader();
        }
        enumerator.last_subtree = enumerator.steps() - before;
        enumerator.report(queue)
    }
}

impl Enumerator<'_> {
    #[inline(always)]
    fn start<V: Vector>(&mut self, subtree: &Subtree) {
        let (frame, node) = (self.whole, &mut self.stack[0]);
        (node.size, node.frame, node.charge, node.charged_size, self.depth) = (0, 0, 0.0, 0, 1);
        let terms = self.model.scaled.terms_at(self.model.min_size);
        node.unpleased = self.collector.request.unpleased as f32;
        node.chunks.clear();
        node.chunks.resize(frame.vectors(), Chunk::default());
        node.chunks.iter_mut().zip(&frame.traits).for_each(|(chunk, traits)| chunk.base = traits.head_start);
        node.point.clear();
        node.seat_price = 0.0;
        (node.outlook, node.child_began) = (subtree.outlook.unwrap_or(self.last_subtree), None);
        for lane in subtree.members.iter().chain(&subtree.candidates).map(|&agent| agent as usize) {
            node.chunks[lane / WIDTH].candidates |= bit(lane);
            for (chunk, values) in node.chunks.iter_mut().zip(frame.received.row(lane)) {
                chunk.potential = (V::load(&chunk.potential) + V::load(values).max(V::zero())).store();
            }
            let (term, price, chunk) = (&terms[lane], self.collector.prices[lane], &mut node.chunks[lane / WIDTH]);
            chunk.credit.0[lane % WIDTH] = (term.offset - price + frame.seat_bonus) as f32;
            // The price of an agent is near its term in the coalitions that matter.
            let usual = ((price - term.offset).exp() as f32).min(term.ceiling).max(term.ceiling / 8.0).max(1.0);
            chunk.slope.0[lane % WIDTH] = if term.logarithmic { 1.0 / usual } else { (term.slope as f32).max(1e-9) };
        }
        for &member in &subtree.members {
            node.include::<V>(frame, member.into());
        }
        self.pruner.work += (subtree.candidates.len() * (10 + frame.vectors())) as u64;
    }

    /// Works on the top node: ends it, or splits it in two.
    #[inline(always)]
    fn visit<V: Vector>(&mut self) {
        let parameters = self.parameters;
        if self.stack.len() == self.depth {
            self.stack.push(Node::default());
        }
        let (steps, node) = (self.steps(), &mut self.stack[self.depth - 1]);
        if let Some(began) = node.child_began.take() {
            node.outlook = parameters.pricing_sibling_ratio * (steps - began);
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
        let threshold = self.threshold();
        let node = &mut self.stack[self.depth - 1];
        let frame = if node.frame == 0 { self.whole } else { &self.frames[node.frame - 1] };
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
            (child.outlook, node.child_began) =
                (node.outlook / parameters.pricing_sibling_ratio, Some(self.reported + self.pruner.work));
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

    /// Whether a frame of its own would save the top node enough vectors to pay for the copying.
    #[inline(always)]
    fn gains_by_narrowing(&self) -> bool {
        let parameters = self.parameters;
        let node = &self.stack[self.depth - 1];
        let (candidates, room) = (node.candidate_count(), self.model.max_size - node.size);
        let (needed, used) = ((node.size + candidates).div_ceil(WIDTH), node.chunks.len());
        let pays = if room <= parameters.pricing_little_room {
            room > 1 && 3 * needed <= used
        } else {
            4 * needed <= 3 * used
        };
        pays && (candidates >= parameters.pricing_least_narrowed || used >= 8)
            && candidates <= parameters.many_candidates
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
    fn report(&mut self, queue: &Queue<Subtree>) -> Running<()> {
        self.consider_copies()?;
        self.reported += self.pruner.work;
        let work = STEP_WORK * std::mem::take(&mut self.pruner.work);
        if self.depth > 1
            && queue.is_hungry()
            && self.stack[0].candidate_count() >= self.parameters.pricing_least_shared
        {
            let node = &self.stack[0];
            let frame = if node.frame == 0 { self.whole } else { &self.frames[node.frame - 1] };
            let agents = |pick: fn(&Chunk) -> Mask| {
                let mut lanes = Vec::new();
                node.list(&mut lanes, pick);
                lanes.into_iter().map(|lane| frame.agents[lane]).collect()
            };
            let (members, candidates) = (agents(|chunk| chunk.members), agents(|chunk| chunk.candidates));
            queue.push(Subtree { members, candidates, outlook: Some(node.outlook) });
            self.stack.rotate_left(1);
            self.depth -= 1;
        }
        queue.account(work);
        self.collector.deliver(&mut self.found, work)
    }
}
