//! Branch and cut over an explicit list of columns.
//!
//! A node owns the columns that it may still use, and an LP over the most promising of them. Its bound comes from
//! pricing all its columns, and drops those whose reduced cost exceeds the gap. The best open node is taken first,
//! and followed down for as long as it stays near the best.

mod branch;
mod cover;
mod cuts;
mod node;
mod rounding;
mod ties;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

pub(super) use self::branch::fractional_pairs;
pub(super) use self::ties::{TIE_GAP, only_ties};
use super::columns::{ColumnId, Columns};
use super::master::Master;
use super::model::Model;
use super::queue::{self, Queue, Ranked};
use crate::solve::search::{Halted, Search, Step};

/// Waiting nodes give up their inverses beyond the first of these sizes, and are not added to beyond the second.
const ROOMY_BYTES: usize = 300 << 20;
const MOST_BYTES: usize = 700 << 20;
/// A child is followed while it has this part of the best waiting node's gap.
const PLUNGE: f64 = 0.6;

pub(super) struct Tree<'a> {
    pub search: &'a Search<'a>,
    pub model: &'a Model<'a>,
    pub columns: &'a Columns,
    /// Only partitions that measure this much are sought.
    pub target: f64,
    /// Whether every wanted partition outside these columns measures less than the target, so that bounds are global.
    pub is_whole: bool,
    pub tries_cover: bool,
    pub most_work: u64,
}

struct Node {
    master: Master,
    ids: Vec<ColumnId>,
    bound: f64,
    depth: usize,
}

impl Node {
    fn bytes(&self) -> usize {
        self.master.lp.bytes() + 4 * self.ids.capacity()
    }
}

impl Ranked for Node {
    /// Rounded up, so that among ties the latest node goes first.
    fn rank(&self) -> f64 {
        (self.bound * 65536.0).ceil() / 65536.0
    }
}

/// What the workers of one tree share.
#[derive(Default)]
struct Ledger {
    bytes: AtomicUsize,
    nodes: AtomicU64,
    /// The most columns on which exact cover has lately succeeded.
    coverable: AtomicUsize,
}

struct Worker<'a> {
    tree: &'a Tree<'a>,
    ledger: &'a Ledger,
    /// A copy of the node's LP for trying out splits.
    trial: Option<Master>,
}

impl Tree<'_> {
    /// Submits the best partition into the columns, if it reaches the target and is wanted, starting from these prices.
    /// False if the work ran out first.
    pub(super) fn close(&self, prices: &[f64]) -> Step<bool> {
        if self.is_whole && self.model.size_decides && self.closes_without_pairs()? {
            return Ok(true);
        }
        let master = Master::new(self.search, self.model, prices, node::ROOT_RADIUS);
        let root = Node { master, ids: self.columns.ids().collect(), bound: f64::INFINITY, depth: 0 };
        let ledger = Ledger { bytes: root.bytes().into(), coverable: 256.into(), ..Ledger::default() };
        let deadline = self.search.work().saturating_add(self.most_work);
        let worker = || Worker { tree: self, ledger: &ledger, trial: None };
        let outcome =
            queue::drain(vec![root], self.search, worker, |worker, node, queue| worker.plunge(node, queue, deadline));
        log::debug!("tree over {} columns: {} nodes", self.columns.len(), ledger.nodes.load(Relaxed));
        self.search.spend(0)?;
        Ok(outcome.is_ok())
    }

    fn cutoff(&self) -> f64 {
        self.search.cutoff().max(self.target)
    }
}

impl Worker<'_> {
    fn plunge(&mut self, node: Node, queue: &Queue<Node>, deadline: u64) -> Step<()> {
        let Tree { search, is_whole, .. } = *self.tree;
        self.ledger.bytes.fetch_sub(node.bytes(), Relaxed);
        let mut own = vec![node];
        while let Some(node) = own.pop() {
            if node.bound < self.tree.cutoff() {
                continue;
            } else if search.work() > deadline {
                return Err(Halted);
            }
            let before = search.work();
            let children = self.expand(node)?;
            queue.account(search.work() - before);
            let (waiting, unfinished) = queue.top_ranks();
            if is_whole {
                search.publish_bound(unfinished.max(self.tree.target), search.grid.bonus);
            }
            let Some([first, mut second]) = children else { continue };
            let stored = self.ledger.bytes.load(Relaxed);
            if stored > ROOMY_BYTES || second.master.lp.bytes() > ROOMY_BYTES / 64 {
                second.master.lp.put_away();
            }
            if stored > MOST_BYTES && !queue.is_hungry() {
                own.extend([second, first]);
                continue;
            }
            let cutoff = self.tree.cutoff();
            let promising = first.depth <= 1 || first.bound - cutoff >= PLUNGE * (waiting - cutoff);
            for (child, keep) in [(second, false), (first, promising && unfinished.is_finite())] {
                if keep {
                    own.push(child);
                } else {
                    self.ledger.bytes.fetch_add(child.bytes(), Relaxed);
                    queue.push(child);
                }
            }
        }
        Ok(())
    }
}
