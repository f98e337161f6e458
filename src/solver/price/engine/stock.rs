//! The columns that the engine starts from: all of them where they can be listed, and else none.

use std::sync::Arc;

use crate::solver::price::model::{ColumnModel, ColumnPool, Columns, MOST_PRICED_AGENTS};
use crate::solver::price::pricing::{Hosted, list_connected};
use crate::solver::search::{Halted, Running, Search};

/// The columns that one question about a game leaves to the next.
pub(super) enum Stock {
    /// All that matter.
    Listed(Columns),
    /// Column generation starts from these, and adds to them.
    Generated(ColumnPool, Option<Arc<Hosted>>),
}

impl Stock {
    pub(super) fn new(search: &Search, model: &ColumnModel) -> Running<Self> {
        let n = model.agent_count();
        if let Some(columns) = list_connected(search, model)? {
            return Ok(Self::Listed(columns));
        } else if n > MOST_PRICED_AGENTS {
            return Err(Halted::TooLarge);
        }
        let hosted = Hosted::new(search, model)?.map(Arc::new);
        if n > search.parameters.large_game && hosted.is_none() {
            // A pass may take this long at the least, and a run that ends sooner is better spent on heuristics and bounds.
            search.background_only((n as u64).pow(3) / search.parameters.generation_wait_divisor);
            search.checkpoint(0)?;
        }
        Ok(Self::Generated(ColumnPool::new(n), hosted))
    }
}
