//! The column pool: every coalition that has been generated, once each. The restricted master holds the best of them.

use rustc_hash::FxHashMap;

use super::column_model::ColumnModel;
use super::columns::{ColumnId, Columns, Member, Worth};

#[derive(Clone)]
pub(crate) struct ColumnPool {
    pub columns: Columns,
    known: FxHashMap<Box<[Member]>, ColumnId>,
}

impl ColumnPool {
    pub(crate) fn new(agent_count: usize) -> Self {
        Self { columns: Columns::new(agent_count), known: FxHashMap::default() }
    }

    /// Inserts the coalition if it is new and the model allows it. Returns the work.
    pub(crate) fn admit(&mut self, model: &ColumnModel, members: &[Member]) -> u64 {
        if self.known.contains_key(members) {
            return 30;
        }
        if let Some(worth) = model.evaluate(members) {
            self.insert(members, worth);
        }
        150 + 2 * members.len().pow(2) as u64
    }

    pub(crate) fn insert(&mut self, members: &[Member], worth: Worth) {
        if !self.known.contains_key(members) {
            self.known.insert(members.into(), self.columns.push(members, worth));
        }
    }
}
