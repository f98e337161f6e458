//! Disjoint sets of agents, joined pair by pair (union-find).

use super::Partition;

pub(crate) struct DisjointSets {
    parents: Vec<u32>,
}

impl DisjointSets {
    /// Everyone alone.
    pub(crate) fn new(agents: usize) -> Self {
        Self { parents: (0..agents as u32).collect() }
    }

    /// The least member of the agent's set.
    pub(crate) fn find(&mut self, mut agent: usize) -> usize {
        while self.parents[agent] as usize != agent {
            self.parents[agent] = self.parents[self.parents[agent] as usize];
            agent = self.parents[agent] as usize;
        }
        agent
    }

    pub(crate) fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.parents[a.max(b)] = a.min(b) as u32;
    }

    pub(crate) fn into_partition(mut self) -> Partition {
        Partition::from_labels((0..self.parents.len()).map(|agent| self.find(agent)))
    }
}
