//! Which nodes of the search get a split for the convex bound, and making it.

use super::enumerator::Enumerator;
use crate::numerics::simd::Vector;
use crate::solver::price::model::Member;
use crate::solver::price::pricing::semidefinite::Program;

/// A split is cubic in the candidates, and its rounding grows with their square.
const MOST_SPLIT: usize = 256;
/// A first split is kept if it leaves this part of the roof dual's distance to the threshold. In sparse games it does not.
const CLEAR_WIN: f32 = 0.4;
const MOST_RELUCTANCE: u64 = 1 << 12;

impl Enumerator<'_> {
    /// Whether the search below the top node is long enough to pay for a split, and its frame has none that fits it.
    #[inline(always)]
    pub(super) fn is_due_a_split(&self) -> bool {
        let node = &self.stack[self.depth - 1];
        let split = node.frame.checked_sub(1).and_then(|frame| self.frames[frame].split.as_ref());
        let (candidates, reluctance) = (node.candidate_count(), if split.is_none() { self.reluctance } else { 1 });
        self.pruner.interacting
            && (self.splitting.few_candidates + 4..=MOST_SPLIT).contains(&candidates)
            && self
                .splitting
                .payback
                .is_some_and(|payback| node.outlook > payback * reluctance * Program::work(node.size + candidates))
            && split.is_none_or(|split| split.is_outgrown(node.size, candidates))
    }

    /// Gives the top node a frame of its own, with a new split for the convex bound. False if it is left as it was.
    #[inline(always)]
    pub(super) fn split<V: Vector>(&mut self) -> bool {
        if !self.narrow() {
            return false;
        }
        let cut_duals = self.collector.request.cut_duals;
        if !cut_duals.is_empty() {
            self.charge_for_cuts();
        }
        let (node, most) = (&mut self.stack[self.depth - 1], self.model.max_size);
        let frame = &mut self.frames[node.frame - 1];
        self.program.reset(frame);
        if !cut_duals.is_empty() {
            let lanes = &mut self.pruner.candidates;
            node.list(lanes, |chunk| chunk.candidates);
            let candidates: Vec<Member> = lanes.iter().map(|&lane| frame.agents[lane]).collect();
            let charge = |a: usize, b: usize, charge| self.program.charge(lanes[a], lanes[b], charge);
            self.pruner.work += cut_duals.pair_charges(&self.minorant, &candidates, most - node.size, charge);
        }
        for (vector, scratch) in self.pruner.scratch.iter_mut().enumerate().take(frame.vectors()) {
            scratch.reach = node.reach::<V>(frame, vector, most - node.size).store();
        }
        let (room, threshold) = (most - node.size, self.collector.pruning_threshold(node.size, node.charge));
        // The roof dual hardly sees the size limit, and not at all what the cuts charge pairs.
        let has_rival = frame.split.is_none()
            && cut_duals.is_empty()
            && frame.mean_links() < room
            && self.splitting.payback > Some(0);
        let roof = if has_rival { Some(self.pruner.measure::<V>(frame, node, room)) } else { None };
        let chunks = node.chunks.clone();
        self.pruner.work += Program::work(frame.agents.len());
        let mut is_kept = self.program.solve::<V>(frame, node, &self.pruner.scratch, most);
        if is_kept {
            let mut split = frame.split.take().unwrap_or_default();
            split.fit::<V>(frame, node, &self.program, most);
            frame.split = Some(split);
        }
        if let Some(roof) = roof.filter(|_| is_kept) {
            let convex = self.pruner.measure::<V>(frame, node, room);
            is_kept = convex - threshold < CLEAR_WIN * (roof - threshold);
            frame.split.take_if(|_| !is_kept);
            self.reluctance =
                if is_kept { self.reluctance.div_ceil(2) } else { (2 * self.reluctance).min(MOST_RELUCTANCE) };
        }
        if !is_kept {
            (node.chunks, node.outlook) = (chunks, 0);
        }
        true
    }
}
