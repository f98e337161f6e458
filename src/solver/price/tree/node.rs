//! What a tree searches, and one node of it.

use super::branch::Orbits;
use super::progression::Progression;
use crate::solver::price::master::RestrictedMaster;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, UNREACHABLE};
use crate::solver::search::Search;
use crate::solver::search::queue::Ranked;

pub(crate) struct Tree<'a> {
    pub search: &'a Search<'a>,
    pub model: &'a ColumnModel<'a>,
    pub columns: &'a Columns,
    /// Only partitions that measure this much are sought.
    pub target: f64,
    /// No partition into these columns measures more.
    pub ceiling: f64,
    /// Whether every wanted partition outside these columns measures less than the target, so that bounds are global.
    pub is_whole: bool,
    pub progression: Option<Progression>,
}

impl<'a> Tree<'a> {
    pub(crate) fn new(
        search: &'a Search<'a>,
        model: &'a ColumnModel<'a>,
        columns: &'a Columns,
        target: f64,
        is_whole: bool,
    ) -> Self {
        let progression = search.parameters.progression.then(|| Progression::of(search, model, columns)).flatten();
        Self { search, model, columns, target, ceiling: f64::INFINITY, is_whole, progression }
    }

    /// Every partition that this tree still seeks measures at least this.
    pub(super) fn cutoff(&self) -> f64 {
        let cutoff = self.model.cutoff(self.search).max(self.target);
        let cutoff = self.progression.map_or(cutoff, |progression| progression.raise(cutoff));
        if cutoff > self.ceiling { UNREACHABLE } else { cutoff }
    }
}

#[derive(Clone)]
pub(super) struct Node {
    pub master: RestrictedMaster,
    pub ids: Vec<ColumnId>,
    pub bound: f64,
    pub depth: usize,
    pub orbits: Orbits,
    /// Whether the long series of cuts that a root gets is done.
    pub has_cuts: bool,
}

impl Node {
    pub(super) fn new(master: RestrictedMaster, ids: Vec<ColumnId>) -> Self {
        Self { master, ids, bound: f64::INFINITY, depth: 0, orbits: Orbits::default(), has_cuts: false }
    }

    pub(super) fn bytes(&self) -> usize {
        self.master.lp.bytes() + 4 * self.ids.capacity()
    }
}

impl Ranked for Node {
    /// Rounded up, so that among ties the latest node goes first.
    fn rank(&self) -> f64 {
        (self.bound * 65536.0).ceil() / 65536.0
    }
}
