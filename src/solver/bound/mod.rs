//! Upper bounds from relaxations. Each holds whatever the accuracy of the iteration that found it.
//!
//! A relaxation reads the floors, the size limits, the `apart` pairs and the limit on the number of coalitions, or some
//! of them, and drops every other rule. Dropping a rule only admits more partitions, so no rule switches a bound off.

mod certificate;
mod curves;
mod network;
mod prices;
mod semidefinite;
mod stars;
#[cfg(test)]
mod tests;

use certificate::Certificate;
pub(crate) use certificate::Total;
pub(crate) use curves::{Aim, Curve, Curves};

use crate::Result;
use crate::solver::search::{Anytime, Gain, Measure, Search, Turn};

const TURN_WORK: u64 = 10_000_000;
/// The part by which a bound must fall to count as progress.
const WORTHWHILE: f64 = 0.002;
/// A converged bound that is this many times the published one will not catch up.
const OUTCLASSED: f64 = 1.03;
/// The weights in the background of a bound on the measure, and of one on the number of positive agents.
const WEIGHT: f64 = 0.6;
const COUNT_WEIGHT: f64 = 0.2;

/// Adds the bounds to the background, from when the search has done `start` work.
pub(crate) fn add_background(search: &Search, start: u64) {
    // They bound the sums of values, which are far above fractional utilities.
    if !search.scaled.problem.game().is_additive() {
        return;
    }
    let parameters = search.parameters;
    let count = (search.scaled.measure == Measure::Support).then_some((Aim::Count, COUNT_WEIGHT));
    for (aim, weight) in [(Aim::Measure, WEIGHT)].into_iter().chain(count) {
        if parameters.star_bound {
            search.add_background(Bound::<stars::Stars>::new(aim), weight, start);
        }
        if parameters.price_bound {
            search.add_background(Bound::<prices::Prices>::new(aim), weight, start);
        }
        if parameters.semidefinite_bound && aim == Aim::Measure {
            search.add_background(Bound::<semidefinite::Semidefinite>::new(aim), weight, start);
        }
    }
}

/// An iteration on the duals of a relaxation.
trait Relaxation: Sized + Send {
    /// `None` if the game does not suit it.
    fn new(search: &Search, aim: Aim) -> Option<Self>;

    /// Works for a small part of a second at most.
    fn step(&mut self, search: &Search) -> Step;
}

#[derive(Default)]
struct Step {
    work: u64,
    certificate: Option<Certificate>,
    course: Course,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Course {
    #[default]
    Going,
    /// More steps will gain little, unless the incumbent comes to please more agents.
    Converged,
    /// The game has turned out not to suit the relaxation.
    Hopeless,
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
        self.aim == Aim::Measure && is_open && self.lowest < OUTCLASSED * search.incumbent.bound()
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
        while work < TURN_WORK && course == Course::Going && !search.stop.is_set() {
            let step = relaxation.step(search);
            (work, course) = (work + step.work, step.course);
            if let Some(certificate) = step.certificate {
                self.lowest = self.lowest.min(certificate.publish(search));
            }
        }
        let gain = match course {
            Course::Hopeless => Gain::Finished,
            Course::Converged if !self.awaits_incumbent(search) => Gain::Finished,
            // Work towards the first certificate counts too.
            _ if self.lowest.is_infinite() || self.lowest < self.at_progress * (1.0 - WORTHWHILE) => {
                self.at_progress = self.lowest;
                Gain::Progress
            }
            _ => Gain::Nothing,
        };
        Ok(Turn { work, gain })
    }
}
