//! What an exhaustive pass is asked for, and what it returns.

use crate::numerics::outward;
use crate::solver::price::master::{CutDuals, Duals, NOISE, SizeDuals};
use crate::solver::price::model::{ColumnModel, Columns};

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub prices: &'a [f64],
    pub size_duals: &'a SizeDuals,
    pub cut_duals: &'a CutDuals,
    /// What a coalition pays for each unpleased member.
    pub unpleased: f64,
    /// The least reduced cost of interest.
    pub threshold: f64,
    /// The excess beyond which the prices are deemed unfinished, and only improving coalitions are sought.
    pub allowance: f64,
    /// The threshold is raised so as to keep no more than this. A long pass keeps more, up to the second number.
    pub most_columns: usize,
    pub longest_list: usize,
    pub most_work: u64,
}

impl Request<'_> {
    /// Panics unless the bounds of pricing hold for this request.
    pub(super) fn assert_priceable(&self, model: &ColumnModel) {
        assert_eq!(self.prices.len(), model.agent_count(), "each agent has a price");
        assert!(
            self.prices.iter().chain(&self.size_duals.0).chain([&self.unpleased]).all(|price| price.is_finite())
                && !self.threshold.is_nan(),
            "a reduced cost that is no number would drop its coalition from the list"
        );
        assert!(self.size_duals.0.iter().skip(1).is_sorted(), "a node is charged the dual of the least size below it");
        // The master takes a price that is mere noise for zero.
        let least_dual = model.demand.map_or(0.0, |demand| demand.least_dual);
        assert!(self.unpleased >= least_dual - NOISE, "no term may fall as its agent's utility rises");
        assert!(self.cut_duals.iter().all(|(cut, _)| cut.rank() == 1), "pricing cannot charge for nested cuts");
    }
}

pub(crate) struct Pass {
    pub columns: Columns,
    pub reduced: Vec<f64>,
    pub threshold: f64,
    /// Present if the pass was completed. Then `columns` holds every usable coalition whose reduced cost is at least
    /// `threshold`, and the positive reduced costs of disjoint coalitions add up to no more than this.
    pub excess: Option<f64>,
    pub work: u64,
}

impl Pass {
    /// What no partition exceeds, if the pass was completed at these prices.
    pub(crate) fn bound(&self, prices: &Duals) -> Option<f64> {
        self.excess.map(|excess| prices.total + outward::up(excess))
    }
}
