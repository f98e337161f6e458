//! Leaves a solution of the LP for the prover.

use super::duals::Duals;
use super::side_row::SideRow;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns};
use crate::solver::search::{Lead, Measure, Search};

impl Duals {
    /// Hands on these prices and the columns `ids`, if a prover follows and they are about its question.
    pub(crate) fn leave_lead(
        &self,
        search: &Search,
        model: &ColumnModel,
        (columns, ids): (&Columns, impl Iterator<Item = ColumnId>),
        is_exhaustive: bool,
    ) {
        let is_asked = model.scaled.measures_objective() && model.demand.is_none_or(|_| model.wants_best(search));
        let Some(leads) = search.options.leads.as_ref().filter(|_| is_asked) else { return };
        let (game, unit) = (model.scaled.problem.game(), model.scaled.measure_per_unit());
        // A charge for being unpleased is a higher price, and a reward for being pleased.
        let prices = self.agents.iter().zip(&model.scaled.terms);
        let prices = prices.map(|(price, term)| (price + self.unpleased * f64::from(term.logarithmic)) / unit);
        let size = |(row, price): &(SideRow, f64)| match *row {
            SideRow::Cardinality { size, .. } => Some((size.into(), price / unit)),
            _ => None,
        };
        let cuts = self.cuts.iter().filter(|(cut, _)| cut.rank() == 1);
        leads.add(Lead {
            names: game.agents().map(|agent| game.name(agent).to_owned()).collect(),
            is_product: model.scaled.measure != Measure::Sum,
            is_exhaustive,
            prices: prices.collect(),
            reward: self.unpleased,
            sizes: self.sides.iter().filter_map(size).collect(),
            cuts: cuts.map(|(cut, price)| ((cut.divisor(), cut.tokens().to_vec()), price / unit)).collect(),
            columns: ids.map(|id| columns.members(id).to_vec()).collect(),
        });
    }
}
