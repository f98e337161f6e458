//! Tables that rule out a swap in a few operations, for dense games whose coalitions are full.
//!
//! There nearly every swap is a loss, and weighing one walks both coalitions. But a logarithm lies under its tangent,
//! so with each term replaced by its tangent at the present utility, a swap gains no less than it truly does. That
//! gain follows from each agent's sums over each coalition, which change only when a move is taken.

use super::assignment::Assignment;

/// Scanning all partners takes too long in a larger game.
const MOST_AGENTS: usize = 1000;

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
    sums: Vec<Sums>,
    /// The slope of each agent's tangent, and what the agent adds to its own coalition.
    slopes: Vec<f32>,
    at_home: Vec<f32>,
    /// What the agent under scan would add to each slot.
    elsewhere: Vec<f32>,
}

impl Screen {
    /// `None` for a game in which it would not pay.
    pub(super) fn new(state: &Assignment) -> Option<Self> {
        let (n, slots) = (state.slot_of.len(), state.members.len());
        (state.dense_values().is_some() && n <= MOST_AGENTS && 2 * state.max_size() <= n + 1).then(|| Self {
            sums: vec![Sums::default(); slots],
            slopes: vec![0.0; n],
            at_home: vec![0.0; n],
            elsewhere: vec![0.0; slots],
        })
    }

    /// Lists the partners with whom a swap might gain `least` or more, each with the most that it can gain.
    /// Returns the steps that this took.
    pub(super) fn scan(
        &mut self,
        state: &Assignment,
        agent: usize,
        least: f32,
        hopeful: &mut Vec<(usize, f32)>,
    ) -> u64 {
        let Some([given, received]) = state.dense_values() else { return 0 };
        let (n, mut steps) = (self.slopes.len(), self.slopes.len() / 2);
        for (slot, (sums, &fingerprint)) in self.sums.iter_mut().zip(&state.fingerprints).enumerate() {
            if sums.fingerprint != fingerprint {
                *sums = Sums { fingerprint, ..std::mem::take(sums) };
                for row in [&mut sums.welcome, &mut sums.utility] {
                    row.clear();
                    row.resize(n, 0.0);
                }
                let members = || state.members[slot].iter().map(|&member| member as usize);
                for member in members() {
                    let slope = state.slope(member);
                    self.slopes[member] = slope;
                    sums.welcome
                        .iter_mut()
                        .zip(&given[member * n..][..n])
                        .for_each(|(sum, value)| *sum += slope * value);
                    sums.utility.iter_mut().zip(&received[member * n..][..n]).for_each(|(sum, value)| *sum += value);
                }
                members().for_each(|it| self.at_home[it] = sums.welcome[it] + self.slopes[it] * sums.utility[it]);
                steps += members().count() * (2 + n / 24);
            }
        }
        let (home, slope) = (state.slot_of[agent], self.slopes[agent]);
        for (elsewhere, sums) in self.elsewhere.iter_mut().zip(&self.sums).filter(|(_, sums)| sums.fingerprint != 0) {
            *elsewhere = sums.welcome[agent] + slope * sums.utility[agent] - self.at_home[agent];
        }
        self.elsewhere[home as usize] = f32::NEG_INFINITY;
        let Sums { welcome, utility, .. } = &self.sums[home as usize];
        let (given, received) = (&given[agent * n..][..n], &received[agent * n..][..n]);
        hopeful.clear();
        for (partner, &slot) in state.slot_of.iter().enumerate() {
            let own = welcome[partner] + self.slopes[partner] * (utility[partner] - 2.0 * received[partner]);
            let most = self.elsewhere[slot as usize] + own - self.at_home[partner] - 2.0 * slope * given[partner];
            if most >= least {
                hopeful.push((partner, most));
            }
        }
        steps as u64
    }
}
