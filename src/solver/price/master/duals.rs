//! The prices of the rows of the restricted master, and the reduced costs that they give.

use super::cut_duals::CutDuals;
use super::side_row::SideRow;
use super::subset_row::LooseTokens;
use crate::game::Agent;
use crate::solver::price::model::{Member, Worth};

/// Prices that are multiplied by more than this would carry noise of a thousandth from the LP.
const MOST_MAGNIFICATION: f64 = 1e4;

/// What a coalition of each size pays for the cardinality rows that count it. The last entry holds for all larger sizes.
#[derive(Clone)]
pub(crate) struct SizeDuals(pub Vec<f64>);

impl SizeDuals {
    #[inline]
    pub(crate) fn at(&self, size: usize) -> f64 {
        self.0[size.min(self.0.len() - 1)]
    }
}

/// Dual prices, with the signs that make them valid.
#[derive(Clone)]
pub(crate) struct Duals {
    pub agents: Vec<f64>,
    pub by_size: SizeDuals,
    /// What a coalition pays for each member whom it leaves unpleased.
    pub unpleased: f64,
    /// The side rows with a price other than zero.
    pub sides: Vec<(SideRow, f64)>,
    /// `Σ price · rhs`, raised to cover the rounding in it and in a partition's reduced costs.
    pub total: f64,
    /// By how much it was raised.
    pub error: f64,
    pub cuts: CutDuals,
}

impl Duals {
    /// The prices that dual stabilisation holds in a box.
    pub(crate) fn centre(&self) -> Vec<f64> {
        self.agents.iter().copied().chain([self.unpleased]).collect()
    }

    /// The same for the game among these members, whose measure is `ratio` times this one's. `None` if that would only
    /// magnify their noise.
    pub(crate) fn among(&self, members: &[Agent], ratio: Option<f64>) -> Option<Vec<f64>> {
        let ratio = ratio.filter(|ratio| *ratio < MOST_MAGNIFICATION)?;
        Some(members.iter().map(|member| self.agents[member.index()] * ratio).chain([self.unpleased]).collect())
    }

    /// A coalition's reduced cost, or any number that is at least that and below `least`.
    #[inline]
    pub(crate) fn reduced(&self, members: &[Member], worth: Worth, least: f64, loose: &mut LooseTokens) -> f64 {
        let mut reduced = worth.value
            - self.unpleased * f64::from(worth.unpleased)
            - self.by_size.at(members.len())
            - members.iter().map(|&member| self.agents[member as usize]).sum::<f64>();
        if reduced >= least {
            reduced -= self.cuts.charge(members, loose);
        }
        reduced
    }
}

/// The reduced costs of a set of columns.
pub(crate) struct Scan {
    pub prices: Duals,
    /// No partition into these columns measures more; one that uses a column, no more than this plus its reduced cost.
    pub bound: f64,
    /// Parallel to the columns scanned.
    pub reduced: Vec<f64>,
    /// Whether a column has a positive reduced cost, so that the LP is not solved.
    pub improvable: bool,
}
