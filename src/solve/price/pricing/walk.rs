//! The exhaustive search over coalitions, for one thread.
//!
//! Each node takes a candidate or drops it, so every coalition lies below exactly one leaf. A subtree is skipped only
//! if a bound, with its rounding covered, is below the harvest's threshold, or a floor cannot be reached in it.

use super::super::columns::Member;
use super::super::model::Model;
use super::super::queue::{Queue, Ranked};
use super::super::simd::{Kernel, Mask, Vector, WIDTH};
use super::bounds::{self, Bound, Row, Scratch, View};
use super::frame::Frame;
use super::harvest::{Basket, Harvest};
use super::node::{Chunk, Node, bit};
use crate::solve::price::knob;
use crate::solve::search::Step;

/// With more room than this, the quadratic bound pays even under a size limit.
const LITTLE_ROOM: usize = 3;
/// A subtree with fewer candidates is not worth handing to another thread.
const LEAST_SHARED: usize = 14;
/// The work between two looks at the clock and at the other threads.
const REPORT_EVERY: u64 = 50_000;

/// A subtree: the coalitions with all `members` and any of `candidates`.
pub(super) struct Task {
    pub members: Vec<Member>,
    pub candidates: Vec<Member>,
}

impl Ranked for Task {
    fn rank(&self) -> f64 {
        -(self.candidates.len() as f64)
    }
}

enum Verdict {
    Prune,
    /// No one else can join.
    Leaf,
    /// At most one more can join.
    LastSeat,
    Branch(usize),
}

pub(super) struct Walker<'a> {
    model: &'a Model<'a>,
    harvest: &'a Harvest<'a>,
    basket: Basket,
    /// The nodes yet to be searched are the first `depth`; the rest are kept for their memory.
    stack: Vec<Node>,
    depth: usize,
    /// Frame 0 is the model's; frame `f` is `frames[f − 1]`, narrowed from frame `f − 1`.
    frames: Vec<Frame>,
    tools: Tools,
    coalition: Vec<Member>,
}

/// Buffers for bounding a node.
#[derive(Default)]
struct Tools {
    members: Vec<usize>,
    candidates: Vec<usize>,
    scratch: Vec<Scratch>,
    rows: Vec<Row>,
    spare: Vec<f32>,
    masks: Vec<Mask>,
    /// The length of the steps in the leans. It grows until steps overshoot, which depends on the game.
    pace: f32,
    work: u64,
}

pub(super) struct Walk<'w, 'a> {
    pub walker: &'w mut Walker<'a>,
    pub task: Task,
    pub queue: &'w Queue<'w, Task>,
}

impl Kernel for Walk<'_, '_> {
    type Output = Step<()>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Step<()> {
        let Self { walker, task, queue } = self;
        walker.start::<V>(&task);
        while walker.depth > 0 {
            walker.visit::<V>();
            if walker.tools.work >= REPORT_EVERY {
                walker.report(queue)?;
            }
        }
        walker.report(queue)
    }
}

impl<'a> Walker<'a> {
    pub(super) fn new(model: &'a Model<'a>, harvest: &'a Harvest<'a>) -> Self {
        let tools = Tools { scratch: vec![Scratch::default(); model.frame.vectors()], pace: 1.0, ..Tools::default() };
        let basket = Basket::new(model.agent_count());
        Self {
            model,
            harvest,
            basket,
            stack: vec![Node::default()],
            depth: 0,
            frames: Vec::new(),
            tools,
            coalition: Vec::new(),
        }
    }

    #[inline(always)]
    fn start<V: Vector>(&mut self, task: &Task) {
        let (frame, node) = (&self.model.frame, &mut self.stack[0]);
        (node.size, node.frame, self.depth) = (0, 0, 1);
        node.chunks.clear();
        node.chunks.resize(frame.vectors(), Chunk::default());
        for lane in task.members.iter().chain(&task.candidates).map(|&agent| agent as usize) {
            node.chunks[lane / WIDTH].candidates |= bit(lane);
            for (chunk, values) in node.chunks.iter_mut().zip(frame.received.row(lane)) {
                chunk.hope = (V::load(&chunk.hope) + V::load(values).max(V::zero())).store();
            }
            let (term, price, chunk) =
                (&self.model.grid.terms[lane], self.harvest.prices[lane], &mut node.chunks[lane / WIDTH]);
            chunk.credit.0[lane % WIDTH] = (term.offset - price) as f32;
            // The price of an agent is near its term in the coalitions that matter.
            let usual = ((price - term.offset).exp() as f32).min(term.ceiling).max(term.ceiling / 8.0).max(1.0);
            chunk.slope.0[lane % WIDTH] = if term.logarithmic { 1.0 / usual } else { (term.slope as f32).max(1e-9) };
        }
        for &member in &task.members {
            node.include::<V>(frame, member.into());
        }
        self.tools.work += (task.candidates.len() * (10 + frame.vectors())) as u64;
    }

    /// Works on the top node: ends it, or splits it in two.
    #[inline(always)]
    fn visit<V: Vector>(&mut self) {
        if self.stack.len() == self.depth {
            self.stack.push(Node::default());
        }
        self.narrow();
        let (below, above) = self.stack.split_at_mut(self.depth);
        let node = &mut below[self.depth - 1];
        let frame = if node.frame == 0 { &self.model.frame } else { &self.frames[node.frame - 1] };
        let threshold = self.harvest.pruning_threshold();
        let verdict = self.tools.judge::<V>(self.model, frame, node, threshold);
        if let Verdict::Branch(lane) = verdict {
            let child = &mut above[0];
            child.chunks.clone_from(&node.chunks);
            (child.size, child.frame) = (node.size, node.frame);
            child.include::<V>(frame, lane);
            node.exclude::<V>(frame, lane / WIDTH, bit(lane));
            self.depth += 1;
            return;
        }
        self.depth -= 1;
        if let Verdict::Prune = verdict {
            return;
        }
        let last = if let Verdict::LastSeat = verdict { self.tools.candidates.as_slice() } else { &[] };
        for extra in last.iter().map(Some).chain([None]) {
            if may_reach::<V>(frame, node, extra.copied(), threshold) {
                self.coalition.clear();
                self.coalition.extend(self.tools.members.iter().chain(extra).map(|&lane| frame.agents[lane]));
                self.coalition.sort_unstable();
                self.basket.consider(self.model, self.harvest, &self.coalition);
                self.tools.work += 60 + (self.coalition.len() * self.coalition.len()) as u64 * 2;
            }
        }
        self.tools.work += (last.len() * (10 + 2 * frame.vectors())) as u64;
    }

    /// Moves the top node to a frame of its own if that saves enough vectors to pay for the copying.
    #[inline(always)]
    fn narrow(&mut self) {
        let node = &self.stack[self.depth - 1];
        let (candidates, room) = (node.candidate_count(), self.model.max_size - node.size);
        let (needed, used) = ((node.size + candidates).div_ceil(WIDTH), node.chunks.len());
        let pays = if room <= LITTLE_ROOM { room > 1 && 3 * needed <= used } else { 4 * needed <= 3 * used };
        if !pays || candidates < knob(5, 10.0) as usize && used < 8 {
            return;
        }
        // A mate who is gone must be noticed in the old frame first.
        let parent = node.frame;
        if self.frames.len() == parent {
            self.frames.push(Frame::default());
        }
        let (older, newer) = self.frames.split_at_mut(parent);
        let source = older.last().unwrap_or(&self.model.frame);
        let live = |lane: usize| node.is_member(lane) || node.is_candidate(lane);
        if source.mates.iter().any(|&[a, b]| live(a) != live(b)) {
            return;
        }
        let lanes = &mut self.tools.candidates;
        node.list(lanes, |chunk| chunk.members | chunk.candidates);
        newer[0].narrow(source, lanes);
        let (below, above) = self.stack.split_at_mut(self.depth);
        above[0].narrow(&below[self.depth - 1], lanes);
        above[0].frame = parent + 1;
        self.stack.swap(self.depth - 1, self.depth);
        self.tools.work += (lanes.len() * lanes.len() * 2) as u64;
    }

    /// Delivers the finds and the work, and gives the oldest open subtree to a thread that has none.
    fn report(&mut self, queue: &Queue<Task>) -> Step<()> {
        let work = std::mem::take(&mut self.tools.work);
        if self.depth > 1 && queue.is_hungry() && self.stack[0].candidate_count() >= LEAST_SHARED {
            let node = &self.stack[0];
            let frame = if node.frame == 0 { &self.model.frame } else { &self.frames[node.frame - 1] };
            let agents = |pick: fn(&Chunk) -> Mask| {
                let mut lanes = Vec::new();
                node.list(&mut lanes, pick);
                lanes.into_iter().map(|lane| frame.agents[lane]).collect()
            };
            queue.push(Task { members: agents(|chunk| chunk.members), candidates: agents(|chunk| chunk.candidates) });
            self.stack.rotate_left(1);
            self.depth -= 1;
        }
        queue.account(work);
        self.harvest.deliver(&mut self.basket, work)
    }
}

/// Whether the members, with one more, may meet their floors and the threshold. A quick test before the exact one.
#[inline(always)]
fn may_reach<V: Vector>(frame: &Frame, node: &Node, extra: Option<usize>, threshold: f32) -> bool {
    let (mut total, mut magnitude) = (V::zero(), V::zero());
    for (vector, chunk) in node.chunks.iter().enumerate() {
        let members = chunk.members | extra.filter(|lane| lane / WIDTH == vector).map_or(0, bit);
        if members == 0 {
            continue;
        }
        let mut utility = V::load(&chunk.base);
        if let Some(lane) = extra {
            utility = utility + V::load(frame.received.at(lane, vector));
        }
        if utility.below(V::load(&frame.traits[vector].floor)) & members != 0 {
            return false;
        }
        let (credit, term) = (V::load(&chunk.credit), bounds::term(&frame.traits[vector], utility));
        total = total + (credit + term).only(members);
        magnitude = magnitude + (credit.abs() + term.abs() + V::splat(1.0)).only(members);
    }
    total.sum() + bounds::margin(node.chunks.len(), magnitude.sum()) >= threshold
}

/// What a bound has done to a node.
enum Effect {
    Prune,
    Changed,
    Nothing,
}

impl Tools {
    /// Shrinks the node by floors and bounds as far as they go. Leaves its members and candidates listed.
    #[inline(always)]
    fn judge<V: Vector>(&mut self, model: &Model, frame: &Frame, node: &mut Node, threshold: f32) -> Verdict {
        'again: loop {
            if !self.propagate::<V>(model, frame, node) {
                return Verdict::Prune;
            }
            node.list(&mut self.members, |chunk| chunk.members);
            node.list(&mut self.candidates, |chunk| chunk.candidates);
            let room = model.max_size - node.size;
            if room == 0 || self.candidates.is_empty() {
                return Verdict::Leaf;
            }
            let view = View { frame, members: &self.members, candidates: &self.candidates, room };
            let scratch = &mut self.scratch[..node.chunks.len()];
            let vectors = node.chunks.len() as u64;
            let entangled =
                room > LITTLE_ROOM.min(self.candidates.len()) && !model.size_decides && candidates_interact::<V>(node);
            if !entangled || room < self.candidates.len() / 2 {
                let (mut pace, mut previous) = (knob(6, 0.5), f32::INFINITY);
                for _ in 0..knob(7, 3.0) as usize {
                    self.work += 30 + vectors * (8 + view.members.len() as u64);
                    let bound = bounds::linear::<V>(&view, node, scratch, &mut self.spare);
                    match fix::<V>(frame, node, scratch, bound, threshold, &mut self.masks) {
                        Effect::Prune => return Verdict::Prune,
                        Effect::Changed => continue 'again,
                        Effect::Nothing if bound.total - threshold > knob(8, 2.0) * (previous - bound.total).abs() => {
                            break;
                        }
                        Effect::Nothing => previous = bound.total,
                    }
                    bounds::steer_linear::<V>(&view, node, scratch, bound, pace);
                    pace *= 0.5;
                }
            }
            if room == 1 {
                return Verdict::LastSeat;
            }
            if entangled {
                let mut previous = f32::INFINITY;
                for _ in 0..knob(9, 12.0) as usize {
                    self.work += 40 + vectors * (20 + 2 * view.candidates.len() as u64);
                    let bound = bounds::quadratic::<V>(&view, node, scratch, &mut self.rows, &mut self.spare);
                    if bound.total < threshold {
                        return Verdict::Prune;
                    }
                    if previous.is_finite() {
                        let factor = if bound.total > previous { 1.0 - knob(61, 0.02) } else { 1.0 + knob(62, 0.001) };
                        self.pace = (self.pace * factor).clamp(knob(63, 0.7), knob(3, 2.2));
                    }
                    bounds::steer_quadratic::<V>(&view, node, scratch, bound, self.pace);
                    match fix::<V>(frame, node, scratch, bound, threshold, &mut self.masks) {
                        Effect::Prune => return Verdict::Prune,
                        Effect::Changed => continue 'again,
                        Effect::Nothing if bound.total - threshold > knob(10, 8.0) * (previous - bound.total) => break,
                        Effect::Nothing => previous = bound.total,
                    }
                }
            }
            return Verdict::Branch(choose::<V>(model, node, scratch, entangled));
        }
    }

    /// Applies floors, mates, sizes and connectedness until nothing changes, and sets each lane's reach.
    /// False if no coalition is left.
    #[inline(always)]
    fn propagate<V: Vector>(&mut self, model: &Model, frame: &Frame, node: &mut Node) -> bool {
        loop {
            self.work += 10 + 4 * node.chunks.len() as u64;
            let mut changed = false;
            for (a, b) in frame.mates.iter().flat_map(|&[a, b]| [(a, b), (b, a)]) {
                if node.is_member(a) && !node.is_member(b) {
                    if !node.is_candidate(b) {
                        return false;
                    }
                    node.include::<V>(frame, b);
                    changed = true;
                } else if !node.is_member(b) && !node.is_candidate(b) {
                    changed |= node.exclude::<V>(frame, a / WIDTH, bit(a));
                }
            }
            let Some(room) = model.max_size.checked_sub(node.size) else { return false };
            let mut frontier = 0;
            for vector in 0..node.chunks.len() {
                let reach = node.reach::<V>(frame, vector, room);
                self.scratch[vector].reach = reach.store();
                let hopeless = reach.below(V::load(&frame.traits[vector].floor));
                if hopeless & node.chunks[vector].members != 0 {
                    return false;
                }
                // With no room the candidates no longer matter, and dropping them one by one would only cost time.
                changed |= room > 0 && node.exclude::<V>(frame, vector, hopeless);
                frontier |= node.chunks[vector].candidates & node.chunks[vector].frontier;
            }
            if model.connected_only && frontier == 0 {
                for vector in 0..node.chunks.len() {
                    changed |= node.exclude::<V>(frame, vector, Mask::MAX);
                }
            }
            if !changed {
                return node.size + node.candidate_count() >= model.min_size;
            }
        }
    }
}

/// Whether some candidate likes another.
#[inline(always)]
fn candidates_interact<V: Vector>(node: &Node) -> bool {
    let mut hopeful = 0;
    for chunk in &node.chunks {
        hopeful |= V::zero().below(V::load(&chunk.hope)) & chunk.candidates;
    }
    hopeful != 0
}

/// Drops the candidates with whom the threshold is out of reach, and takes those without whom it is.
#[inline(always)]
fn fix<V: Vector>(
    frame: &Frame,
    node: &mut Node,
    scratch: &[Scratch],
    bound: Bound,
    threshold: f32,
    needed: &mut Vec<Mask>,
) -> Effect {
    let slack = bound.total - threshold;
    if slack < 0.0 {
        return Effect::Prune;
    }
    // The subtraction above and the two below round too.
    let slack = slack * (1.0 + 4.0 * f32::EPSILON);
    let mut effect = Effect::Nothing;
    needed.clear();
    for (vector, scratch) in scratch.iter().enumerate() {
        let gain = V::load(&scratch.gain);
        needed.push(V::splat(bound.first_out + slack).below(gain) & node.chunks[vector].candidates);
        if node.exclude::<V>(frame, vector, gain.below(V::splat(bound.last_in - slack))) {
            effect = Effect::Changed;
        }
    }
    for (vector, &mask) in needed.iter().enumerate() {
        for lane in super::super::simd::Bits(mask) {
            if !node.is_candidate(vector * WIDTH + lane) {
                return Effect::Prune;
            }
            node.include::<V>(frame, vector * WIDTH + lane);
            effect = Effect::Changed;
        }
    }
    effect
}

/// The candidate to branch on: the one that most of the bound hangs on.
#[inline(always)]
fn choose<V: Vector>(model: &Model, node: &Node, scratch: &[Scratch], entangled: bool) -> usize {
    let (mut best, mut best_lane) = (f32::NEG_INFINITY, 0);
    for (vector, (chunk, scratch)) in node.chunks.iter().zip(scratch).enumerate() {
        let open = if model.connected_only { chunk.candidates & chunk.frontier } else { chunk.candidates };
        if open == 0 {
            continue;
        }
        let mut merit = V::load(&scratch.gain);
        if entangled {
            merit = V::load(&scratch.weight) * V::load(&chunk.lean).mul_add(V::splat(knob(11, 0.0)), V::splat(1.0))
                + merit * V::splat(knob(12, 0.0));
        }
        let merit = merit.max(V::splat(f32::MIN)).select(open, V::splat(f32::NEG_INFINITY));
        let greatest = merit.greatest();
        if greatest > best {
            (best, best_lane) =
                (greatest, vector * WIDTH + (!merit.below(V::splat(greatest)) & open).trailing_zeros() as usize);
        }
    }
    best_lane
}
