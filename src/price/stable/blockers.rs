//! Coalitions that have blocked some partition, kept to cut off others before they are complete.

use super::listing::Listing;
use crate::game::Agent;
use crate::price::columns::Member;

/// Each coalition's members, with what they surely get in it.
#[derive(Default)]
pub(super) struct Blockers(Vec<Vec<(Member, f64)>>);

/// The known coalitions that may yet block a partial partition: every member who is placed would gain in them.
#[derive(Default)]
pub(super) struct Threats {
    listed: Vec<u32>,
    /// Those from this position on were not known when the list was made.
    known: u32,
}

impl Threats {
    pub(super) fn len(&self) -> usize {
        self.listed.len()
    }
}

impl Blockers {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn learn(&mut self, listing: &Listing, coalition: &[Agent]) {
        let members: Vec<Member> = coalition.iter().map(|agent| agent.index() as Member).collect();
        self.0.push(members.iter().map(|&it| (it, listing.surely_gets(it, &members, members.len()))).collect());
    }

    /// The threats that are left now that the agents have these utilities, or `None` if one of them blocks.
    /// Where just one member of a threat is not placed, it must get as much as there, which raises its entry in `needs`.
    pub(super) fn narrow(&self, threats: &Threats, placed: &[Option<f64>], needs: &mut [f64]) -> Option<Threats> {
        let known = self.0.len() as u32;
        let mut listed = Vec::new();
        // The latest are the likeliest to block.
        for at in (threats.known..known).rev().chain(threats.listed.iter().copied()) {
            let members = &self.0[at as usize];
            if members.iter().any(|&(member, there)| placed[usize::from(member)].is_some_and(|now| now >= there)) {
                continue;
            }
            let mut open = members.iter().filter(|(member, _)| placed[usize::from(*member)].is_none());
            let &(member, there) = open.next()?;
            if open.next().is_some() {
                listed.push(at);
            } else {
                needs[usize::from(member)] = needs[usize::from(member)].max(there);
            }
        }
        Some(Threats { listed, known })
    }
}
