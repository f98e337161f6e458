//! Routes the polynomial cases to their own algorithms, each only where it is exact.

use super::{Decision, Method};
use crate::Stop;
use crate::game::{Partition, Problem};

/// A proved answer: an optimal partition, or `None` because no partition fits.
pub(super) struct Settled {
    pub partition: Option<Partition>,
    pub method: Method,
    pub reason: Option<String>,
}

/// The optimum of an AEG with at most two coalitions, or of a game with at most two members a coalition.
/// `None` if neither applies to this objective and these constraints, or if stopped.
pub(super) fn optimum(_problem: &Problem, _stop: &Stop) -> Option<Settled> {
    None
}

/// Whether every counted agent can be positive, where Lemma 2 or 3 of the paper applies.
pub(super) fn positivity(_problem: &Problem) -> Option<Decision> {
    None
}

/// A maximum packing of mutual friends into pairs and triangles, as a start for local search.
/// It may break the constraints. `None` where it would not be quick.
pub(super) fn packing_start(_problem: &Problem) -> Option<Partition> {
    None
}
