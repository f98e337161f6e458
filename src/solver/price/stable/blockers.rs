//! Coalitions that are likely to block, kept to cut off partitions before they are complete.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::payoffs::Payoffs;
use crate::solver::price::model::Member;
use crate::solver::search::Parameters;

#[derive(Default)]
pub(super) struct Blockers {
    /// Each coalition's members, with what they surely get in it.
    coalitions: Vec<Vec<(Member, f64)>>,
    seen: FxHashSet<Vec<Member>>,
}

/// The known coalitions that may yet block a partial partition: every member who is placed would gain in them.
#[derive(Default)]
pub(super) struct Threats {
    listed: Vec<u32>,
    /// Those from this position on were not known when the list was made.
    known: u32,
}

impl Blockers {
    pub(super) fn len(&self) -> usize {
        self.coalitions.len()
    }

    /// How many coalitions it takes to go through the threats.
    pub(super) fn count(&self, threats: &Threats) -> usize {
        threats.listed.len() + self.len() - threats.known as usize
    }

    /// Takes in the smallest listed coalitions, since a small one needs few members to gain.
    pub(super) fn seed(&mut self, parameters: &Parameters, payoffs: &Payoffs) {
        let columns = payoffs.columns;
        let positive = columns.ids().filter(|&id| payoffs.utilities(id).all(|(_, utility)| utility > 0.0));
        let smallest = positive.k_smallest_by_key(parameters.core_seeds_per_agent * columns.agent_count(), |&id| {
            columns.members(id).len()
        });
        smallest.for_each(|id| self.learn(payoffs, columns.members(id)));
    }

    pub(super) fn learn(&mut self, payoffs: &Payoffs, members: &[Member]) {
        if self.seen.insert(members.to_vec()) {
            self.coalitions
                .push(members.iter().map(|&it| (it, payoffs.surely_gets(it, members, members.len()))).collect());
        }
    }

    /// Whether a known coalition blocks among the agents who have a utility.
    pub(super) fn block(&self, placed: &[Option<f64>]) -> bool {
        let gains = |&(member, there): &(Member, f64)| placed[usize::from(member)].is_some_and(|now| now < there);
        self.coalitions.iter().any(|members| members.iter().all(gains))
    }

    /// The threats that are left if no agent gets more than its entry in `most`, nor less than that in `needs`.
    /// `None` if one of them is sure to block. Where only one member can get as much as there, it must: its need rises.
    pub(super) fn narrow(&self, threats: &Threats, most: &[f64], needs: &mut [f64]) -> Option<Threats> {
        let known = self.len() as u32;
        let mut listed = Vec::new();
        // The latest are the likeliest to block.
        for at in (threats.known..known).rev().chain(threats.listed.iter().copied()) {
            let members = &self.coalitions[at as usize];
            if members.iter().any(|&(member, there)| needs[usize::from(member)] >= there) {
                continue;
            }
            let mut hopeful = members.iter().filter(|&&(member, there)| most[usize::from(member)] >= there);
            let &(member, there) = hopeful.next()?;
            if hopeful.next().is_some() {
                listed.push(at);
            } else {
                needs[usize::from(member)] = there;
            }
        }
        Some(Threats { listed, known })
    }
}
