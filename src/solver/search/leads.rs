//! What the price engine has learnt at its root, kept for the prover. Nothing here needs to be right.

use std::sync::{Mutex, PoisonError};

/// A subset-row cut: the size of a heap, and the tokens of some agents, sorted.
pub(crate) type Cut = (u8, Vec<(u16, u8)>);

/// A solution of the LP of a game, or of a part of one. Prices are in units of utility, or of its natural logarithm.
pub(crate) struct Lead {
    /// The agents go by name, as a part of a game numbers them anew.
    pub names: Vec<String>,
    pub is_product: bool,
    /// Whether a pass over all coalitions was made at these prices. If not, they are those of a list.
    pub is_exhaustive: bool,
    pub prices: Vec<f64>,
    /// What each member with positive utility earns.
    pub reward: f64,
    /// What a coalition of this size or more pays.
    pub sizes: Vec<(usize, f64)>,
    pub cuts: Vec<(Cut, f64)>,
    pub columns: Vec<Vec<u16>>,
}

/// The latest leads of each kind about each agent.
#[derive(Default)]
pub(crate) struct Leads(Mutex<Vec<Lead>>);

impl Leads {
    pub(crate) fn add(&self, new: Lead) {
        let mut all = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        all.retain(|old| old.is_exhaustive != new.is_exhaustive || !new.names.contains(&old.names[0]));
        all.push(new);
    }

    /// The exhaustive ones come last.
    pub(crate) fn take(&self) -> Vec<Lead> {
        let mut all = std::mem::take(&mut *self.0.lock().unwrap_or_else(PoisonError::into_inner));
        all.sort_by_key(|lead| lead.is_exhaustive);
        all
    }
}
