//! Upper bounds from relaxations. Each holds whatever the accuracy of the iteration that found it.

mod pairs;

use crate::search::Search;

/// Adds the bounds that suit the game to the background, from when the search has done `start` work.
pub(crate) fn add_background(search: &Search, start: u64) {
    if search.goal.is_none() {
        search.add_background(pairs::PairBound, 1.0, start);
    }
}
