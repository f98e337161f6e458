//! The 2-partition inequalities of Grötschel and Wakabayashi (1990), and a greedy search for violated ones.
//!
//! For disjoint sets S and T, a partition has at most |S| more pairs together across the two than within them. With one
//! agent in S and two in T that is transitivity. Any two disjoint sets give a valid inequality, so no proof rests on
//! the search.

/// How far each pair is together in a fractional solution, row by row.
pub(crate) struct Levels<'a> {
    pub cells: &'a [f32],
    pub agents: usize,
}

/// How far an inequality is grown.
#[derive(Clone, Copy)]
pub(crate) struct Growth {
    /// The most agents in S and T together.
    pub most_agents: usize,
    /// What an agent must add to the violation.
    pub least_gain: f32,
    /// Whether S may grow too.
    pub on_both_sides: bool,
}

impl Levels<'_> {
    pub(crate) fn row(&self, agent: usize) -> &[f32] {
        &self.cells[agent * self.agents..][..self.agents]
    }

    /// Starts with `centre` in S and `first` in T, and keeps adding the agent who raises the violation most.
    /// Returns S and T, sorted, and the violation.
    pub(crate) fn grow(&self, centre: usize, first: usize, growth: Growth) -> ([Vec<usize>; 2], f32) {
        assert_ne!(centre, first, "the inequality holds only for disjoint sets");
        // What each agent would add in T. In S it adds the opposite, less one for the limit. A NaN marks those taken.
        let (mut sides, mut gains, mut violation) = ([vec![centre], Vec::new()], self.row(centre).to_vec(), -1.0);
        let mut next = Some((1, first, gains[first]));
        gains[centre] = f32::NAN;
        while let Some((side, agent, gain)) = next.filter(|_| sides[0].len() + sides[1].len() < growth.most_agents) {
            sides[side].push(agent);
            violation += gain;
            let sign = if side == 0 { 1.0 } else { -1.0 };
            gains.iter_mut().zip(self.row(agent)).for_each(|(gain, level)| *gain += sign * level);
            gains[agent] = f32::NAN;
            let mut most = growth.least_gain;
            next = None;
            for (agent, &gain) in gains.iter().enumerate() {
                if gain > most || growth.on_both_sides && -gain - 1.0 > most {
                    most = gain.max(-gain - 1.0);
                    next = Some((usize::from(gain > 0.0), agent, most));
                }
            }
        }
        sides.iter_mut().for_each(|side| side.sort_unstable());
        (sides, violation)
    }
}
