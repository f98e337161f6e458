//! Moves of several agents at once: ejection chains and clusters. They are made step by step, and undone if they fail.

use rand::RngExt;

use super::Annealer;
use crate::solver::heuristic::assignment::{Move, Standing};
use crate::solver::heuristic::draw::below;

impl Annealer {
    /// Makes the swap, and sends the displaced agent on to where it may displace another, until the whole chain pays.
    pub(super) fn attempt_chain(&mut self, mut step: Move, mut change: Standing, tolerance: f64) -> Option<()> {
        let mut gain = self.gain(&change);
        for _ in 0..self.parameters.chain_longest {
            let Some((displaced, slot)) = step.partner.and_then(|it| Some((it, self.destination_after(step, it)?)))
            else {
                break;
            };
            self.make_undoable(step, change);
            step = self.move_to(displaced, slot);
            change = self.state.weigh(step);
            gain += self.gain(&change);
            if gain >= tolerance {
                self.make(step, change);
                return self.conclude(true);
            }
        }
        self.conclude(false)
    }

    fn destination_after(&mut self, step: Move, displaced: usize) -> Option<usize> {
        self.destination(displaced).filter(|&slot| slot != self.state.slot_of[step.agent] as usize)
    }

    /// Collects up to `size` agents of this one's coalition who hang together with it, by `together` pairs or by liking.
    fn gather_cluster(&mut self, side: usize, agent: usize, size: usize, by_pairs: bool) {
        let (cluster, home) = (&mut self.clusters[side], self.state.slot_of[agent]);
        cluster.clear();
        cluster.push(agent);
        let mut next = 0;
        while let Some(&member) = cluster.get(next).filter(|_| cluster.len() < size) {
            let liked = self.leads[member].iter().map(|&lead| lead as usize).filter(|_| !by_pairs);
            for other in self.state.mates(member).chain(liked).filter(|&other| self.state.slot_of[other] == home) {
                if cluster.len() < size && !cluster.contains(&other) {
                    cluster.push(other);
                }
            }
            self.state.steps += self.leads[member].len() as u64 / 2;
            next += 1;
        }
    }

    /// Fills the cluster up to `size` with any members of its coalition.
    fn pad_cluster(&mut self, side: usize, size: usize) {
        let cluster = &mut self.clusters[side];
        for &member in &self.state.members[self.state.slot_of[cluster[0]] as usize] {
            if cluster.len() < size && !cluster.contains(&(member as usize)) {
                cluster.push(member as usize);
            }
        }
    }

    /// Moves a cluster around the agent, or its whole coalition, to the slot: in exchange for one from there, as far as
    /// room is lacking.
    pub(super) fn attempt_cluster(&mut self, agent: usize, slot: usize, by_pairs: bool, tolerance: f64) -> Option<()> {
        let home = self.state.slot_of[agent] as usize;
        let (own, there) = (self.state.members[home].len(), self.state.members[slot].len());
        let room = self.state.max_size().saturating_sub(there);
        let merges = !by_pairs
            && own <= room.min(self.parameters.cluster_largest)
            && self.below(self.parameters.cluster_merge_odds) == 0;
        // Small clusters are cheaper and likelier to be taken.
        let size = if by_pairs || merges {
            own
        } else {
            (own.min(self.parameters.cluster_largest) as f64).powf(self.random.random::<f64>().powi(2)) as usize + 1
        };
        self.gather_cluster(0, agent, size.min(self.parameters.cluster_largest), by_pairs);
        if merges {
            self.pad_cluster(0, own);
        }
        let exchanged = self.clusters[0].len().saturating_sub(room);
        self.clusters[1].clear();
        if exchanged > 0 {
            let partner = *self.state.members[slot].get(below(&mut self.random, there))?;
            self.gather_cluster(1, partner as usize, exchanged, false);
            self.pad_cluster(1, exchanged);
        }
        self.move_clusters(slot, tolerance)
    }

    /// Moves the first cluster to the slot, and the second from there in exchange, if that gains enough.
    pub(super) fn move_clusters(&mut self, slot: usize, tolerance: f64) -> Option<()> {
        let mut gain = 0.0;
        for at in 0..self.clusters[0].len() {
            let step = Move { agent: self.clusters[0][at], slot, partner: self.clusters[1].get(at).copied() };
            if step.partner.is_none() && !self.state.has_room(slot, self.state.slot_of[step.agent] as usize) {
                return self.conclude(false);
            }
            let change = self.state.weigh(step);
            gain += self.gain(&change);
            // The last move need not be made, and taken back, to know that the whole fails.
            if at + 1 == self.clusters[0].len() && gain < tolerance {
                return self.conclude(false);
            }
            self.make_undoable(step, change);
        }
        self.conclude(true)
    }

    /// Keeps a compound move, or takes it back.
    fn conclude(&mut self, keeps: bool) -> Option<()> {
        while let Some(step) = self.undo.pop().filter(|_| !keeps) {
            let change = self.state.weigh(step);
            self.state.apply(step, change);
        }
        self.undo.clear();
        self.record();
        keeps.then_some(())
    }

    fn make_undoable(&mut self, step: Move, change: Standing) {
        self.undo.push(Move { slot: self.state.slot_of[step.agent] as usize, ..step });
        self.make(step, change);
    }
}
