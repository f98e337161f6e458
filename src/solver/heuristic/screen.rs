//! Tables that weigh all of an agent's swaps at once, roughly, for dense games whose coalitions are full.
//!
//! There nearly every swap is a loss, and weighing one walks both coalitions. But with the terms of those who stay
//! replaced by their tangents, a swap's gain follows from each agent's sums over each coalition, which change only when
//! a move is taken.

use super::assignment::Assignment;
use crate::numerics::simd::{Bits, Isa, Kernel, Lanes, Vector, WIDTH};
use crate::solver::search::Parameters;

/// One coalition's sums, for each agent.
#[derive(Clone, Default)]
struct Sums {
    /// The members that the sums are over, as [`Assignment::fingerprints`] has them.
    fingerprint: u64,
    /// What the members' tangents gain by the agent.
    welcome: Vec<f32>,
    /// The agent's utility among the members.
    utility: Vec<f32>,
}

#[derive(Clone)]
pub(super) struct Screen {
    isa: Isa,
    sums: Vec<Sums>,
    occupied: Vec<usize>,
    /// The slopes of each agent's term: of its logarithm, and of the rest.
    log_slopes: Vec<f32>,
    linear_slopes: Vec<f32>,
    /// Each agent's two sums in its own coalition.
    at_home: [Vec<f32>; 2],
    /// The sums of the agent under scan: in each slot, and in the coalition of each partner.
    by_slot: Vec<[f32; 2]>,
    elsewhere: [Vec<f32>; 2],
    gains: Vec<f32>,
}

impl Screen {
    /// `None` for a game in which it would not pay.
    pub(super) fn new(state: &mut Assignment, isa: Isa, parameters: &Parameters) -> Option<Self> {
        let (n, slots) = (state.slot_of.len(), state.members.len());
        state.stale.insert_range(..);
        (state.dense_values().is_some() && n <= parameters.scan_most_agents && 2 * state.max_size() <= n + 1).then(
            || Self {
                isa,
                sums: vec![Sums::default(); slots],
                occupied: Vec::new(),
                log_slopes: vec![0.0; n],
                linear_slopes: vec![0.0; n],
                at_home: [vec![0.0; n], vec![0.0; n]],
                by_slot: vec![[0.0; 2]; slots],
                elsewhere: [vec![0.0; n], vec![0.0; n]],
                gains: vec![0.0; n],
            },
        )
    }

    /// Lists the partners with whom a swap seems to gain `least` or more.
    pub(super) fn scan(&mut self, state: &mut Assignment, agent: usize, least: f32, hopeful: &mut Vec<u32>) {
        let steps = self.isa.run(Scan { screen: self, state, agent, least, hopeful });
        state.steps += steps as u64;
        state.stale.clear();
    }

    /// Brings the slot's sums up to date, and returns the steps that this took.
    #[inline(always)]
    fn refresh(&mut self, state: &Assignment, slot: usize, [given, received]: [&[f32]; 2]) -> usize {
        let (n, sums, members) = (self.gains.len(), &mut self.sums[slot], &state.members[slot]);
        if sums.fingerprint == state.fingerprints[slot] {
            return 0;
        } else if members.is_empty() {
            self.occupied.retain(|&other| other != slot);
        } else if sums.fingerprint == 0 {
            self.occupied.push(slot);
        }
        sums.fingerprint = state.fingerprints[slot];
        for row in [&mut sums.welcome, &mut sums.utility] {
            row.clear();
            row.resize(n, 0.0);
        }
        for &member in members {
            let member = member as usize;
            let [log_slope, linear_slope] = state.slopes(member);
            (self.log_slopes[member], self.linear_slopes[member]) = (log_slope, linear_slope);
            for (sum, value) in sums.welcome.iter_mut().zip(&given[member * n..][..n]) {
                *sum += (log_slope + linear_slope) * value;
            }
            for (sum, value) in sums.utility.iter_mut().zip(&received[member * n..][..n]) {
                *sum += value;
            }
        }
        for &member in members {
            self.at_home[0][member as usize] = sums.welcome[member as usize];
            self.at_home[1][member as usize] = sums.utility[member as usize];
        }
        members.len() * (2 + n / 40)
    }
}

struct Scan<'a> {
    screen: &'a mut Screen,
    state: &'a Assignment,
    agent: usize,
    least: f32,
    hopeful: &'a mut Vec<u32>,
}

impl Kernel for Scan<'_> {
    type Output = usize;

    /// Plain loops, which the compiler widens to the instruction set.
    #[inline(always)]
    fn run<V: Vector>(self) -> usize {
        let Self { screen, state, agent, least, hopeful } = self;
        let Some([given, received]) = state.dense_values() else { return 0 };
        let (n, home) = (screen.gains.len(), state.slot_of[agent] as usize);
        let mut steps = 6 + n / 6;
        for slot in state.stale.ones() {
            steps += screen.refresh(state, slot, [given, received]);
        }
        let Screen { sums, occupied, log_slopes, linear_slopes, at_home, by_slot, elsewhere, gains, .. } = screen;
        for &slot in occupied.iter() {
            by_slot[slot] =
                [sums[slot].welcome[agent] - at_home[0][agent], sums[slot].utility[agent] - at_home[1][agent]];
        }
        by_slot[home][0] = f32::NEG_INFINITY;
        let [welcome_there, rise_there] = elsewhere;
        for ((welcome, rise), &slot) in welcome_there.iter_mut().zip(rise_there.iter_mut()).zip(&state.slot_of) {
            [*welcome, *rise] = by_slot[slot as usize];
        }
        let (given, received) = (&given[agent * n..][..n], &received[agent * n..][..n]);
        let (welcome_there, rise_there) = (&welcome_there[..n], &rise_there[..n]);
        let (welcome_here, utility_here) = (&sums[home].welcome[..n], &sums[home].utility[..n]);
        let (own_welcome, own_utility) = (&at_home[0][..n], &at_home[1][..n]);
        let (log_slope, linear_slope) = (log_slopes[agent], linear_slopes[agent]);
        let (log_slopes, linear_slopes, gains) = (&log_slopes[..n], &linear_slopes[..n], &mut gains[..n]);
        for at in 0..n {
            let rises = [rise_there[at] - given[at], utility_here[at] - received[at] - own_utility[at]];
            // The two do not meet, so neither welcomes the other.
            let welcome = welcome_there[at] + welcome_here[at]
                - own_welcome[at]
                - (log_slope + linear_slope) * given[at]
                - (log_slopes[at] + linear_slopes[at]) * received[at];
            let factors = [1.0 + log_slope * rises[0], 1.0 + log_slopes[at] * rises[1]];
            let ratio = if (factors[0] > 0.0) & (factors[1] > 0.0) { factors[0] * factors[1] } else { 0.0 };
            // A Padé approximant of the logarithm of the ratio.
            let logs = 2.0 - 4.0 / (ratio + 1.0);
            gains[at] = welcome + logs + linear_slope * rises[0] + linear_slopes[at] * rises[1];
        }
        hopeful.clear();
        let (blocks, rest) = gains.as_chunks::<WIDTH>();
        for (block, first) in blocks.iter().zip((0..).step_by(WIDTH)) {
            for lane in Bits(V::splat(least).below(V::load(&Lanes(*block)))) {
                hopeful.push(first + lane as u32);
            }
        }
        for (&gain, partner) in rest.iter().zip((n - rest.len()) as u32..) {
            hopeful.extend((gain > least).then_some(partner));
        }
        steps
    }
}
