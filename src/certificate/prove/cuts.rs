//! Finds subset-row cuts that the LP's solution breaks: on three agents, and on odd sets as in matching.

use itertools::Itertools;

use super::Prover;
use super::master::{Master, NOISE, Side};
use crate::certificate::check::Member;
use crate::certificate::check::prices::Row;
use crate::game::DisjointSets;

const LEAST_VIOLATION: f64 = 0.03;
/// Cuts spread over many agents do more than many on a few.
const MOST_PER_AGENT: usize = 3;

/// A column with its level.
type Share<'a> = (&'a [Member], f64);

impl Prover<'_> {
    /// Adds violated cuts in place of those that have slack, and says whether there were any.
    pub(super) fn add_cuts(&self, master: &mut Master) -> bool {
        let n = self.goal.model.agents;
        let fractional = master.support().into_iter().filter(|&(_, level)| level < 1.0 - NOISE);
        let shares: Vec<Share> = fractional.map(|(id, level)| (self.columns.members(id), level)).collect();
        let mut found = triples(n, &shares);
        found.extend(odd_sets(n, &shares));
        found.retain(|(violation, _)| *violation > LEAST_VIOLATION);
        found.sort_by(|a, b| b.0.total_cmp(&a.0).then_with(|| a.1.cmp(&b.1)));
        let (mut uses, mut cuts) = (vec![0; n], Vec::new());
        for set in found.into_iter().map(|(_, set)| set).dedup() {
            let is_new =
                || !master.sides.iter().chain(&cuts).any(|side| matches!(&side.row, Row::Pairs(old) if *old == set));
            if cuts.len() < 20 + n / 4 && set.iter().all(|&agent| uses[agent as usize] < MOST_PER_AGENT) && is_new() {
                set.iter().for_each(|&agent| uses[agent as usize] += 1);
                let limit = set.len() as i64 / 2;
                cuts.push(Side::at_most(Row::Pairs(set), limit));
            }
        }
        if !cuts.is_empty() {
            self.add_sides(master, &cuts, true);
        }
        !cuts.is_empty()
    }
}

/// Sets of three agents, each with by how much the coalitions that hold two of them exceed one.
fn triples(n: usize, shares: &[Share]) -> Vec<(f64, Vec<Member>)> {
    let mut held: Vec<Vec<Share>> = vec![Vec::new(); n];
    shares.iter().for_each(|share| share.0.iter().for_each(|&member| held[member as usize].push(*share)));
    let (mut found, mut with_centre, mut rest) = (Vec::new(), vec![0.0; n], vec![0.0; n]);
    for (centre, own) in (0..).zip(&held) {
        let others = own.iter().flat_map(|share| share.0).copied().filter(|&other| other != centre);
        let others: Vec<Member> = others.sorted_unstable().dedup().collect();
        own.iter().for_each(|share| share.0.iter().for_each(|&other| with_centre[other as usize] += share.1));
        // Of the three pairs of a violated triple, one is together by more than a third.
        for &a in others.iter().filter(|&&a| a > centre && (0.33..1.0 - NOISE).contains(&with_centre[a as usize])) {
            // For each third agent, the coalitions that hold it and `a` but not the centre, less those with all three.
            for (members, level) in &held[a as usize] {
                let signed = if members.binary_search(&centre).is_ok() { -level } else { *level };
                members.iter().for_each(|&b| rest[b as usize] += signed);
            }
            for &b in others.iter().filter(|&&b| b != a) {
                let violation = with_centre[a as usize] + with_centre[b as usize] + rest[b as usize] - 1.0;
                if violation > LEAST_VIOLATION {
                    found.push((violation, itertools::sorted([centre, a, b]).collect()));
                }
            }
            held[a as usize].iter().flat_map(|share| share.0).for_each(|&b| rest[b as usize] = 0.0);
        }
        own.iter().flat_map(|share| share.0).for_each(|&other| with_centre[other as usize] = 0.0);
    }
    found
}

/// The odd sets of five or more that form as the columns join their members, the highest level first.
fn odd_sets(n: usize, shares: &[Share]) -> Vec<(f64, Vec<Member>)> {
    let (mut sets, mut found) = (DisjointSets::new(n), Vec::new());
    for (members, _) in shares.iter().sorted_by(|a, b| b.1.total_cmp(&a.1).then(a.0.len().cmp(&b.0.len()))) {
        let first = members[0] as usize;
        if members.iter().all(|&member| sets.find(member.into()) == sets.find(first)) {
            continue;
        }
        members.iter().for_each(|&member| sets.join(first, member.into()));
        let root = sets.find(first);
        let inside: Vec<bool> = (0..n).map(|agent| sets.find(agent) == root).collect();
        let set: Vec<Member> = inside.iter().positions(|&is_inside| is_inside).map(|agent| agent as Member).collect();
        if set.len() >= 5 && set.len() % 2 == 1 {
            let pairs = |members: &[Member]| members.iter().filter(|&&member| inside[member as usize]).count() / 2;
            let level: f64 = shares.iter().map(|(members, level)| pairs(members) as f64 * level).sum();
            found.push((level - (set.len() / 2) as f64, set));
        }
    }
    found
}
