//! The measures that partitions can have where every product is a power of two, as in threes on an unweighted graph.
//!
//! A column is a point: how many it pleases, and its exponent. A partition is a sum of such points with a known number of
//! pleased agents, and so its exponent lies in an arithmetic progression. On a graph, only every other one occurs.

use std::f64::consts::LN_2;

use num_integer::Integer;

use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Member};
use crate::solver::search::Search;

/// Measures are compared with the progression up to this part of a step. That is far above all rounding, and far below
/// the distance to the next measure.
const MARGIN: f64 = 1e-3;

#[derive(Clone, Copy)]
pub(crate) struct Progression {
    first: f64,
    step: f64,
}

impl Progression {
    /// `None` if it would rule out nothing, or if partitions may please more agents than are demanded.
    pub(crate) fn of(search: &Search, model: &ColumnModel, columns: &Columns) -> Option<Self> {
        if model.demand.is_some_and(|demand| demand.pleased < search.incumbent.positive_bound()) {
            return None;
        }
        let (offset, terms) = (model.scaled.offset_of_powers_of_two()?, &model.scaled.terms);
        let counts = |member: &&Member| terms[usize::from(**member)].logarithmic;
        let point = |id: ColumnId| {
            let pleased =
                columns.members(id).iter().filter(counts).count() as i64 - i64::from(columns.worth(id).unpleased);
            (pleased, ((columns.value(id) - offset * pleased as f64) / LN_2).round() as i64)
        };
        // Euclid's algorithm keeps a basis of the points' lattice: `lead`, and `(0, period)`.
        let (mut lead, mut period) = ((0, 0), 0);
        for mut point in columns.ids().map(point) {
            while point.0 != 0 {
                let times = lead.0 / point.0;
                (lead, point) = (point, (lead.0 - times * point.0, lead.1 - times * point.1));
            }
            period = point.1.gcd(&period);
        }
        let pleased = model.demand.map_or(terms.iter().filter(|term| term.logarithmic).count(), |it| it.pleased) as i64;
        let first = offset * pleased as f64 + (pleased.checked_div(lead.0)? * lead.1) as f64 * LN_2;
        (period > 1).then_some(Self { first, step: period as f64 * LN_2 })
    }

    /// A little below the measure that is so many steps from the first.
    fn at(&self, steps: f64) -> f64 {
        self.first + (steps - MARGIN) * self.step
    }

    /// Nearly the least measure in the progression that reaches `cutoff`.
    pub(super) fn raise(&self, cutoff: f64) -> f64 {
        let steps = ((cutoff - self.first) / self.step - MARGIN).ceil();
        cutoff.max(self.at(steps))
    }

    /// Nearly the highest measure in the progression that `bound` allows, less so many steps.
    pub(super) fn highest_within(&self, bound: f64, less: usize) -> f64 {
        self.at(((bound - self.first) / self.step + MARGIN / 2.0).floor() - less as f64)
    }

    /// A bound on the measures in the progression that are below `target`, which is nearly one of them.
    pub(super) fn bound_below(&self, target: f64) -> f64 {
        target - (1.0 - 2.0 * MARGIN) * self.step
    }
}
