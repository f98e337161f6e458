//! Runs the relaxations in the background of a search, for as long as their bounds fall.

use super::curves::Aim;
use super::prices::{Cliques, Connected, SetPartitioningDual};
use super::relaxation::{Course, Relaxation};
use super::semidefinite::Semidefinite;
use super::stars::Stars;
use crate::Result;
use crate::solver::search::{Anytime, Gain, Measure, Search, Turn};

/// Adds the bounds to the background, from when the search has done `start` work.
pub(crate) fn add_background(search: &Search, start: u64) {
    // The relaxations bound sums of values. Fractional utilities are far below those, so no bound would be of use.
    if !search.scaled.problem.game().is_additive() {
        return;
    }
    let parameters = search.parameters;
    let count =
        (search.scaled.measure == Measure::Support).then_some((Aim::Count, search.parameters.bound_count_weight));
    for (aim, weight) in [(Aim::Measure, search.parameters.bound_weight)].into_iter().chain(count) {
        if parameters.star_bound {
            search.add_background(Bound::<Stars>::new(aim), weight, start);
        }
        if parameters.price_bound {
            search.add_background(Bound::<SetPartitioningDual<Connected>>::new(aim), weight, start);
            search.add_background(Bound::<SetPartitioningDual<Cliques>>::new(aim), weight, start);
        }
        if parameters.semidefinite_bound && aim == Aim::Measure {
            search.add_background(Bound::<Semidefinite>::new(aim), weight, start);
        }
    }
}

/// Gives a relaxation its turns, and publishes what it proves.
struct Bound<R> {
    aim: Aim,
    relaxation: Option<R>,
    /// Its lowest bound so far, and that at its last progress.
    lowest: f64,
    at_progress: f64,
}

impl<R: Relaxation> Bound<R> {
    fn new(aim: Aim) -> Self {
        Self { aim, relaxation: None, lowest: f64::INFINITY, at_progress: f64::INFINITY }
    }

    /// Whether a better incumbent could still make this bound the lowest: the best bonus depends on its count.
    fn awaits_incumbent(&self, search: &Search) -> bool {
        let is_open = search.scaled.measure == Measure::Support && is_count_open(search);
        self.aim == Aim::Measure
            && is_open
            && self.lowest < search.parameters.bound_outclassed * search.incumbent.bound()
    }
}

/// Whether some partition might have more positive agents than the incumbent.
fn is_count_open(search: &Search) -> bool {
    search.incumbent.positive_bound() > search.incumbent.agents()
}

impl<R: Relaxation> Anytime for Bound<R> {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        if self.aim == Aim::Count && !is_count_open(search) {
            return Ok(Turn { work: 0, gain: Gain::Finished });
        }
        let Some(relaxation) = &mut self.relaxation else {
            self.relaxation = R::new(search, self.aim);
            let listed: usize = search.scaled.rows.iter().map(|row| row.len() + 2).sum();
            let set_up = Turn { work: 100 * listed as u64, gain: Gain::Progress };
            return Ok(if self.relaxation.is_some() { set_up } else { Turn { work: 0, gain: Gain::Finished } });
        };
        let (mut work, mut course) = (0, Course::Going);
        while work < search.parameters.turn_work && course == Course::Going && !search.stop.is_set() {
            let step = relaxation.step(search);
            (work, course) = (work + step.work, step.course);
            if let Some(deduction) = step.deduction {
                self.lowest = self.lowest.min(deduction.publish(search));
            }
        }
        let gain = match course {
            Course::Hopeless => Gain::Finished,
            Course::Converged if !self.awaits_incumbent(search) => Gain::Finished,
            // Until its first bound, a relaxation is taken to be making progress.
            _ if self.lowest.is_infinite()
                || self.lowest < self.at_progress * (1.0 - search.parameters.bound_progress) =>
            {
                self.at_progress = self.lowest;
                Gain::Progress
            }
            _ => Gain::Nothing,
        };
        Ok(Turn { work, gain })
    }
}
