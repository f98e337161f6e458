//! What an exhaustive pass is asked for, and what it returns.

use crate::solver::price::master::{CutDuals, Duals, SizeDuals};
use crate::solver::price::model::Columns;

#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub prices: &'a [f64],
    /// They must not fall with the size.
    pub size_duals: &'a SizeDuals,
    pub cut_duals: &'a CutDuals,
    /// What a coalition pays for each unpleased member. It must be no less than the model's least dual.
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
        self.excess.map(|excess| prices.total + excess * (1.0 + 1e-9))
    }
}
