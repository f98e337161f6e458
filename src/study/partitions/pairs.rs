//! The pairs that are together in all of a set of partitions, or in none.
//!
//! Each partition seen rules pairs out. Where there are too many partitions to see them all, every pair that is still
//! standing is put to the solver, which either proves it or finds one more partition.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::demand::{Demand, find};
use crate::game::Goal;
use crate::{Agent, Answer, Error, Options, Partition, Problem, Result};

/// The list of pairs grows with the square of this.
const MAX_AGENTS: usize = 5_000;

/// The pairs on which a set of partitions agrees.
#[derive(Clone, Debug)]
pub struct Pairs {
    /// Its coalitions are the groups that have never been split.
    unsplit: Partition,
    /// For each agent, those it has shared a coalition with.
    met: Vec<FixedBitSet>,
}

impl Pairs {
    pub(super) fn new(agents: usize) -> Result<Self> {
        if agents > MAX_AGENTS {
            return Err(Error::TooLarge(format!(
                "pairs are compared for at most {MAX_AGENTS} agents, and this game has {agents}; use `--list` or `--count`"
            )));
        }
        Ok(Self { unsplit: Partition::grand(agents), met: vec![FixedBitSet::with_capacity(agents); agents] })
    }

    pub(super) fn observe(&mut self, partition: &Partition) {
        let labels = self.agents().map(|agent| (self.unsplit.position_of(agent), partition.position_of(agent)));
        self.unsplit = Partition::from_labels(labels);
        for members in partition.coalitions() {
            members.iter().for_each(|agent| self.met[agent.index()].extend(members.iter().map(|other| other.index())));
        }
    }

    /// Makes the pairs hold of all partitions that meet the goal, however few were seen. `false` if stopped.
    pub(super) fn settle(&mut self, problem: &Problem, goal: &Goal, options: &Options) -> Result<bool> {
        // `None` if stopped; else whether some partition meets the demand.
        let probe = |pairs: &mut Self, pair, together| -> Result<Option<bool>> {
            if options.stop.is_set() {
                return Ok(None);
            }
            Ok(match find(problem, goal, &[Demand { pair, together }], options)? {
                Answer::Yes(partition) => {
                    pairs.observe(&partition);
                    Some(true)
                }
                Answer::No => Some(false),
                Answer::Unknown => None,
            })
        };
        for agent in self.agents() {
            while let Some(&first) = self.unsplit.coalition_of(agent).first().filter(|&&first| first != agent) {
                match probe(self, (first, agent), false)? {
                    Some(true) => {}
                    Some(false) => break,
                    None => return Ok(false),
                }
            }
        }
        // The groups are final now, and what holds of a group's first member holds of the others.
        let firsts = self.unsplit.coalitions().iter().map(|members| members[0]).collect_vec();
        for [a, b] in firsts.into_iter().array_combinations() {
            if !self.have_met(a, b) && probe(self, (a, b), true)?.is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The largest groups, of two or more, that are together in every partition.
    pub fn inseparable_groups(&self) -> impl Iterator<Item = &[Agent]> {
        self.unsplit.coalitions().iter().filter(|members| members.len() > 1).map(Vec::as_slice)
    }

    /// The pairs that are together in every partition, in order.
    pub fn always(&self) -> impl Iterator<Item = [Agent; 2]> {
        self.agents().array_combinations().filter(|&[a, b]| self.unsplit.are_together(a, b))
    }

    /// The pairs that are together in no partition, in order.
    pub fn never(&self) -> impl Iterator<Item = [Agent; 2]> {
        self.agents().array_combinations().filter(|&[a, b]| !self.have_met(a, b))
    }

    fn have_met(&self, a: Agent, b: Agent) -> bool {
        self.met[a.index()].contains(b.index())
    }

    fn agents(&self) -> impl Iterator<Item = Agent> + use<> {
        (0..self.met.len()).map(Agent::new)
    }
}
