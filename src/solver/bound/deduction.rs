//! What a relaxation has proved, and what follows for the search.

use super::safe_sum::MARGIN;
use crate::game::Goal;
use crate::solver::search::{Measure, Method, Outcome, Search};

/// A statement about every wanted partition, with its rounding covered.
#[derive(Clone, Copy, Debug)]
pub(super) enum Deduction {
    /// It measures at most `bound`, if a positive utility earns `bonus`.
    Measure { bound: f64, bonus: f64 },
    /// It has at most this many positive agents.
    Count(f64),
    /// Its least utility is at most this.
    Least(f64),
    /// There is none.
    Refutation,
}

impl Deduction {
    /// Tightens the search's bounds, or ends it if no wanted partition is left. Returns the bound on the welfare or count.
    pub(super) fn publish(self, search: &Search) -> f64 {
        if self.refutes(search) {
            search.end(Ok(Outcome::proved(Method::Relaxation)));
        }
        match (self, search.goal) {
            (Self::Measure { bound, bonus }, _) if bound.is_finite() => {
                search.target.publish_bound(bound, bonus);
                let agents = match search.scaled.measure {
                    Measure::Support => search.incumbent.agents(),
                    _ => search.scaled.problem.counted_agents().count(),
                };
                search.scaled.welfare_within(bound - bonus * agents as f64, agents).min(f64::MAX)
            }
            (Self::Count(count), _) if count.is_finite() => {
                search.incumbent.tighten_positive_bound(count as usize);
                count.floor()
            }
            (Self::Least(least), Some(Goal::AtLeast(asked) | Goal::Above(asked))) if least.is_finite() => {
                // The optimum may be among the partitions that are not wanted.
                search.incumbent.tighten_bound(least.max(asked.value.to_f64()) * (1.0 + MARGIN));
                least
            }
            _ => f64::MAX,
        }
    }

    fn refutes(self, search: &Search) -> bool {
        match self {
            Self::Refutation => true,
            // Under `Support` the cutoff counts another bonus.
            Self::Measure { bound, .. } if search.scaled.measure != Measure::Support => {
                let cutoff = search.target.cutoff();
                bound.is_finite() && bound + MARGIN * (cutoff.abs() + search.scaled.agent_count() as f64) < cutoff
            }
            _ => false,
        }
    }
}
