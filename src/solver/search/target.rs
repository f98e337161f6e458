//! What a search still wants, in the measure of the scaled game: the cutoff below which it prunes, and its bounds.

use std::sync::{Mutex, PoisonError};

use super::incumbent::Incumbent;
use super::measure::Measure;
use super::scaled::ScaledGame;
use crate::game::{Goal, Partition};

pub(crate) struct Target<'a> {
    scaled: &'a ScaledGame<'a>,
    incumbent: &'a Incumbent<'a>,
    goal: Option<&'a Goal>,
    /// The cutoff before there is an incumbent.
    least_wanted: f64,
    /// The incumbent's measure, and how many improvements that reflects.
    measured: Mutex<(f64, u64)>,
}

impl<'a> Target<'a> {
    pub(super) fn new(scaled: &'a ScaledGame<'a>, goal: Option<&'a Goal>, incumbent: &'a Incumbent<'a>) -> Self {
        let least_wanted = match goal {
            Some(Goal::AtLeast(score)) if scaled.measures_objective() => scaled.measure_of(score).max(scaled.least),
            _ => scaled.least,
        };
        Self { scaled, incumbent, goal, least_wanted, measured: Mutex::new((f64::NEG_INFINITY, 0)) }
    }

    /// The incumbent with its measure, read in one step; `None` if that says nothing about what is wanted.
    pub(crate) fn best(&self) -> Option<(Partition, f64)> {
        let (partition, score) = self.incumbent.best().filter(|_| self.scaled.measures_objective())?;
        Some((partition, self.scaled.measure_of(&score))).filter(|(_, measure)| measure.is_finite())
    }

    /// The measure of [`Target::best`], or minus infinity. Quick, but another thread may have gone beyond it.
    pub(crate) fn best_measure(&self) -> f64 {
        let (improvements, mut measured) =
            (self.incumbent.improvements(), self.measured.lock().unwrap_or_else(PoisonError::into_inner));
        if measured.1 != improvements
            && self.scaled.measures_objective()
            && let Some(score) = self.incumbent.score()
        {
            *measured = (self.scaled.measure_of(&score), improvements);
        }
        measured.0
    }

    /// Every partition that is still wanted measures at least this, up to rounding.
    pub(crate) fn cutoff(&self) -> f64 {
        self.least_wanted.max(self.best_measure() + self.scaled.granularity)
    }

    /// The next milestone of the search: any allowed partition, or one on the floors that every wanted one is on.
    /// `None` once the incumbent has reached it.
    pub(crate) fn milestone(&self) -> Option<Goal> {
        let milestone = match (self.goal, self.scaled.measure) {
            (Some(goal), _) if !self.scaled.measures_objective() => goal.clone(),
            (_, Measure::Logs) => Goal::Positive,
            _ => Goal::Feasible,
        };
        (!self.incumbent.meets(&milestone)).then_some(milestone)
    }

    /// Publishes that no wanted partition measures more than `measure`, if a positive utility earns `bonus` in place of
    /// the scaled game's. The caller has covered its own rounding.
    pub(crate) fn publish_bound(&self, measure: f64, bonus: f64) {
        if self.goal.is_some() {
            return;
        }
        let welfare = if self.scaled.measure == Measure::Support {
            self.incumbent.tighten_positive_bound(self.scaled.positive_within(measure, bonus));
            // An optimum with more positive agents than the incumbent has a lower mean under the same bound.
            let agents = self.incumbent.agents();
            self.scaled.welfare_within(measure.max(0.0) - bonus * agents as f64, agents)
        } else {
            self.scaled.welfare_within(measure, self.scaled.problem.counted_agents().count())
        };
        self.incumbent.tighten_bound(welfare);
    }
}
