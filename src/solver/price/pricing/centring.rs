//! Pricing where most values are positive, as after `--shift`.
//!
//! There every pair gains by being together, and only the size holds a coalition back. The bounds see that badly: to
//! them, half of everyone has half of all pairs. But among coalitions of one size, an agent's typical value can be taken
//! off each of its values and credited once for every companion. What is left is small or sparse, and bounds well.

use itertools::Itertools;

use super::frame::Frame;
use super::subproblem::Subproblem;
use crate::numerics::simd::WIDTH;
use crate::solver::search::CAPACITY;

/// A higher bonus for a seat would widen the margins for rounding.
const MOST_SEAT_BONUS: f64 = 20.0;

/// A subproblem whose values are less their agents' medians.
pub(super) struct Centred<'a> {
    subproblem: Subproblem<'a>,
    centres: Vec<f32>,
}

impl<'a> Centred<'a> {
    /// `None` unless the medians are a good part of the values.
    pub(super) fn new(whole: &Subproblem<'a>) -> Option<Self> {
        let (Subproblem { model, frame, parameters, .. }, largest) = (whole, whole.largest_size());
        let is_dense = 2 * frame.mean_links() >= model.agent_count();
        if !(parameters.centring && is_dense && model.companions_differ() && largest >= parameters.centring_least_size)
        {
            return None;
        }
        let rows = (0..model.agent_count()).map(|agent| row(frame, agent)).collect_vec();
        // Where dislikes hold coalitions back, one pass over all sizes is quicker.
        let total = |sign: f32| rows.iter().flatten().map(|&(_, value)| (sign * value).max(0.0)).sum::<f32>();
        if model.scaled.problem.game().is_additive() && total(-1.0) > parameters.centring_most_dislike * total(1.0) {
            return None;
        }
        let centre = |row: &Vec<(usize, f32)>| {
            let median = row.iter().map(|&(_, value)| value).sorted_unstable_by(f32::total_cmp).nth(row.len() / 2);
            // Whole numbers of this size keep all sums exact.
            median.unwrap_or(0.0).clamp(0.0, (CAPACITY / largest as i64) as f32)
        };
        let centres = rows.iter().map(centre).collect_vec();
        let share = |(row, &centre): (&Vec<(usize, f32)>, &f32)| {
            let deviation: f32 = row.iter().map(|(_, value)| (value - centre).abs()).sum();
            centre / (centre + deviation / row.len().max(1) as f32).max(1.0)
        };
        if rows.iter().zip(&centres).map(share).sum::<f32>() < parameters.centring_least_share * rows.len() as f32 {
            return None;
        }
        let mut subproblem = whole.clone();
        for (agent, (row, centre)) in rows.into_iter().zip(&centres).enumerate() {
            subproblem
                .frame
                .set_values(agent, &row.into_iter().map(|(other, value)| (other, value - centre)).collect_vec());
        }
        Some(Self { subproblem, centres })
    }

    /// The subproblem of the coalitions of exactly this size.
    pub(super) fn of_size(&self, size: usize, prices: &[f64]) -> Subproblem<'a> {
        let mut sized = self.subproblem.clone();
        sized.set_sizes(size, size);
        let (frame, mut bonus) = (&mut sized.frame, 0.0f64);
        for (agent, (term, centre)) in sized.model.scaled.terms_at(size).iter().zip(&self.centres).enumerate() {
            let (traits, head_start) = (&mut frame.traits[agent / WIDTH], centre * (size - 1) as f32);
            traits.head_start.0[agent % WIDTH] = head_start;
            traits.magnitude.0[agent % WIDTH] += head_start;
            bonus = bonus.max(prices[agent] - term.at(f64::from(head_start).max(term.lowest())));
        }
        // The bounds know only that seats are limited. If everyone gains by a seat, they fill them all.
        frame.seat_bonus = bonus.clamp(0.0, MOST_SEAT_BONUS);
        sized
    }
}

fn row(frame: &Frame, agent: usize) -> Vec<(usize, f32)> {
    frame.partners(agent).map(|other| (other, frame.value(agent, other))).collect()
}
