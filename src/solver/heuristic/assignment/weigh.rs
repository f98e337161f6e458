//! What a move would change, in time linear in the two coalitions or in the movers' edges.

use itertools::Either;

use super::{Assignment, Move, Standing, Values};

/// A binary search costs about as much as walking this many edges.
const LOOKUP_STEPS: usize = 8;

impl Assignment {
    /// What the move would change. It must lead to another slot.
    pub(in crate::solver::heuristic) fn weigh(&mut self, step: Move) -> Standing {
        let home = self.slot_of[step.agent] as usize;
        self.gather(step, home);
        let (mut change, added) = match self.game.is_additive() {
            true => (Standing::default(), &self.changes[..]),
            false => (self.averaged_change(step, home), &[][..]),
        };
        for batch in added.chunks(16) {
            // One logarithm serves a batch, whose product stays far inside the range of a double.
            let (mut before, mut after) = (1.0, 1.0);
            for &(agent, shift) in batch {
                let (own, utility) = (&self.stakes[agent as usize], self.utilities[agent as usize]);
                if own.term.logarithmic && utility.min(utility + shift) >= own.term.floor.max(1.0).into() {
                    before *= utility;
                    after *= utility + shift;
                    continue;
                }
                own.tally(utility, -1, &mut before, &mut change);
                own.tally(utility + shift, 1, &mut after, &mut change);
            }
            if after != before {
                change.measure += (after / before).ln();
            }
        }
        self.steps += 8 + self.changes.len() as u64;
        let movers = [Some((step.agent, home, step.slot)), step.partner.map(|partner| (partner, step.slot, home))];
        for (mover, from, to) in movers.into_iter().flatten() {
            for &(other, together) in
                self.pairs[mover].iter().filter(|(other, _)| *other != step.agent && Some(*other) != step.partner)
            {
                let slot = self.slot_of[other] as usize;
                change.faults += (i64::from(slot == to) - i64::from(slot == from)) * if together { -1 } else { 1 };
            }
            let stays = |other: usize| other != step.agent && Some(other) != step.partner;
            change.faults += self.differing(mover, to, stays) - self.differing(mover, from, stays);
            if !self.game.rules().alike.is_empty() {
                self.steps += (self.members[from].len() + self.members[to].len()) as u64;
            }
        }
        if step.partner.is_none() {
            let (left, joined) = (self.members[home].len(), self.members[step.slot].len());
            change.faults +=
                self.missing(left - 1) - self.missing(left) + self.missing(joined + 1) - self.missing(joined);
        }
        if self.sums.has_rules() {
            let (left, joined) = (self.members[home].len(), self.members[step.slot].len());
            change.faults += self.sums.fault_change(home, left, Some(step.agent), step.partner);
            change.faults += self.sums.fault_change(step.slot, joined, step.partner, Some(step.agent));
        }
        change
    }

    /// Lists in `changes` how the move shifts each utility.
    fn gather(&mut self, step: Move, home: usize) {
        let Self { values, members, changes, change_of, slot_of, utilities, game, defaults, steps, .. } = self;
        let (n, agent) = (slot_of.len(), step.agent);
        let stays = |member: u32| member as usize != agent && Some(member as usize) != step.partner;
        changes.clear();
        let mut fresh = [0.0f64; 2];
        match &**values {
            Values::Dense(given, received) => {
                for (side, (slot, sign)) in [(step.slot, 1.0), (home, -1.0)].into_iter().enumerate() {
                    let newcomer = if side == 0 { agent } else { step.partner.unwrap_or(agent) };
                    for &member in members[slot].iter().filter(|&&member| stays(member)) {
                        let at = member as usize;
                        let shift =
                            received[agent * n + at] - step.partner.map_or(0.0, |partner| received[partner * n + at]);
                        changes.push((member, sign * f64::from(shift)));
                        fresh[side] += f64::from(given[newcomer * n + at]);
                    }
                }
            }
            Values::Sparse(edges) => {
                let mut shift = |member: u32, amount: f64| match changes.get_mut(change_of[member as usize] as usize) {
                    Some((listed, total)) if *listed == member => *total += amount,
                    _ => {
                        change_of[member as usize] = changes.len() as u32;
                        changes.push((member, amount));
                    }
                };
                let default = |member: usize| f64::from(defaults[member]);
                let movers = [Some((agent, home, step.slot)), step.partner.map(|partner| (partner, step.slot, home))];
                for (side, (mover, from, to)) in movers.into_iter().flatten().enumerate() {
                    fresh[side] = default(mover) * (members[to].len() - usize::from(step.partner.is_some())) as f64;
                    let (own, company) = (&edges[mover], members[from].len() + members[to].len());
                    // The few members of small coalitions are looked up among a hub's many edges.
                    let near = if own.len() > LOOKUP_STEPS * company {
                        let find =
                            |member: &u32| own.binary_search_by_key(member, |edge| edge.other).ok().map(|at| &own[at]);
                        Either::Left(members[from].iter().chain(&members[to]).filter_map(find))
                    } else {
                        Either::Right(
                            own.iter().filter(|edge| [from, to].contains(&(slot_of[edge.other as usize] as usize))),
                        )
                    };
                    *steps += 8 + own.len().min(LOOKUP_STEPS * company) as u64 / 3;
                    near.filter(|edge| stays(edge.other)).for_each(|edge| {
                        let (slot, extra) = (
                            slot_of[edge.other as usize] as usize,
                            f64::from(edge.received) - default(edge.other as usize),
                        );
                        if slot == to {
                            fresh[side] += f64::from(edge.given) - default(mover);
                            shift(edge.other, extra);
                        } else {
                            shift(edge.other, -extra);
                        }
                    });
                }
                if step.partner.is_none() && !game.default_value().is_zero() {
                    for (slot, sign) in [(step.slot, 1.0), (home, -1.0)] {
                        for &member in members[slot].iter().filter(|&&member| stays(member)) {
                            shift(member, sign * default(member as usize));
                        }
                    }
                }
            }
        }
        for (mover, utility) in [Some(agent), step.partner].into_iter().flatten().zip(fresh) {
            changes.push((mover as u32, utility - utilities[mover]));
        }
    }
}
