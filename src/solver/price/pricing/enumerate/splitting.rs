//! Which nodes of the search get a split for the convex bound, and making it.

use super::enumerator::Enumerator;
use crate::numerics::simd::Vector;
use crate::solver::price::model::Member;

impl Enumerator<'_> {
    /// Whether the search below the top node is long enough to pay for a split, and its frame has none that fits it.
    #[inline(always)]
    pub(super) fn is_due_a_split(&self) -> bool {
        let parameters = self.parameters;
        let node = &self.stack[self.depth - 1];
        let split = node.frame.checked_sub(1).and_then(|frame| self.frames[frame].split.as_ref());
        let (candidates, reluctance) = (node.candidate_count(), if split.is_none() { self.reluctance } else { 1 });
        self.pruner.interacting
            && (parameters.few_candidates + 4..=parameters.split_most_candidates).contains(&candidates)
            && parameters.convex_bound
            && node.outlook > parameters.split_payback * reluctance * self.program.work(node.size + candidates)
            && split.is_none_or(|split| split.is_outgrown(parameters, node.size, candidates))
    }

    /// Gives the top node a frame of its own, with a new split for the convex bound. False if it is left as it was.
    #[inline(always)]
    pub(super) fn split<V: Vector>(&mut self) -> bool {
        let parameters = self.parameters;
        if !self.narrow() {
            return false;
        }
        let cut_duals = self.collector.request.cut_duals;
        if !cut_duals.is_empty() {
            self.charge_for_cuts();
        }
        let threshold = self.threshold();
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
        let room = most - node.size;
        // The roof dual hardly sees the size limit, and not at all what the cuts charge pairs.
        let has_rival =
            frame.split.is_none() && cut_duals.is_empty() && frame.mean_links() < room && parameters.split_payback > 0;
        let roof = if has_rival { Some(self.pruner.measure::<V>(frame, node, room)) } else { None };
        let chunks = node.chunks.clone();
        self.pruner.work += self.program.work(frame.agents.len());
        let mut is_kept = self.program.solve::<V>(frame, node, &self.pruner.scratch, most);
        if is_kept {
            let mut split = frame.split.take().unwrap_or_default();
            split.fit::<V>(parameters, frame, node, &self.program, most);
            frame.split = Some(split);
        }
        if let Some(roof) = roof.filter(|_| is_kept) {
            let convex = self.pruner.measure::<V>(frame, node, room);
            is_kept = convex - threshold < parameters.split_clear_win * (roof - threshold);
            frame.split.take_if(|_| !is_kept);
            self.reluctance = if is_kept {
                self.reluctance.div_ceil(2)
            } else {
                (2 * self.reluctance).min(parameters.split_most_reluctance)
            };
        }
        if !is_kept {
            (node.chunks, node.outlook) = (chunks, 0);
        }
        true
    }
}
