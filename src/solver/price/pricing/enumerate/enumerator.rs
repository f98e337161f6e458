//! One thread's stack of nodes, with the frames that their lanes refer to.

use crate::numerics::simd::WIDTH;
use crate::solver::price::master::Minorant;
use crate::solver::price::model::{ColumnModel, Member};
use crate::solver::price::pricing::collector::{Collector, PricedColumns};
use crate::solver::price::pricing::frame::Frame;
use crate::solver::price::pricing::node::Node;
use crate::solver::price::pricing::prune::Pruner;
use crate::solver::price::pricing::request::Request;
use crate::solver::price::pricing::semidefinite::Program;
use crate::solver::price::pricing::subproblem::Subproblem;
use crate::solver::price::pricing::twins::Twins;
use crate::solver::search::Parameters;

pub(crate) struct Enumerator<'a> {
    pub model: &'a ColumnModel<'a>,
    pub whole: &'a Frame,
    pub collector: &'a Collector<'a>,
    pub found: PricedColumns,
    /// The nodes yet to be searched are the first `depth`; the rest are kept for their memory.
    pub stack: Vec<Node>,
    pub depth: usize,
    /// Frame 0 is the whole one; frame `f` is `frames[f − 1]`, narrowed from frame `f − 1`.
    pub frames: Vec<Frame>,
    pub pruner: Pruner<'a>,
    pub coalition: Vec<Member>,
    pub twins: &'a Twins,
    /// With twins: the coalitions that have been reached, and whose copies are yet to be considered.
    pub originals: Vec<Vec<Member>>,
    pub minorant: Minorant,
    pub parameters: &'a Parameters,
    /// Multiplies the payback that a first split must promise. It grows while the roof dual proves as good.
    pub reluctance: u64,
    pub program: Program<'a>,
    /// The steps that have been reported, and those of the last subtree.
    pub reported: u64,
    pub last_subtree: u64,
}

impl<'a> Enumerator<'a> {
    pub(crate) fn new(subproblem: &'a Subproblem<'a>, twins: &'a Twins, collector: &'a Collector<'a>) -> Self {
        let &Subproblem { ref model, frame: ref whole, parameters, .. } = subproblem;
        let pruner = Pruner::new(whole.vectors(), parameters);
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
            parameters,
            reluctance: 1,
            program: Program::new(parameters),
            reported: 0,
            last_subtree: 0,
        }
    }

    /// Bounds what the cuts charge below the top node anew.
    pub(super) fn charge_for_cuts(&mut self) {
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
            let credit = terms[agent].offset - prices[agent] - self.minorant.slopes[agent] + self.whole.seat_bonus;
            node.chunks[lane / WIDTH].credit.0[lane % WIDTH] = credit as f32;
        }
        self.pruner.work += 20 + lanes.len() as u64;
    }

    /// What a bound on the top node must reach.
    #[inline]
    pub(super) fn threshold(&self) -> f32 {
        let (node, least) = (&self.stack[self.depth - 1], self.model.min_size);
        // There is a bonus only where all coalitions have the least size.
        self.collector.pruning_threshold(node.size.max(least), node.charge + self.whole.seat_bonus * least as f64)
    }

    pub(super) fn steps(&self) -> u64 {
        self.reported + self.pruner.work
    }

    /// Moves the top node to a frame of its own. False if that has to wait.
    #[inline(always)]
    pub(super) fn narrow(&mut self) -> bool {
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
}
