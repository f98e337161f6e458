//! Branch and cut over an explicit list of columns.
//!
//! A node owns the columns that it may still use, and an LP over the most promising of them. Its bound comes from
//! pricing all its columns, and reduced-cost fixing drops those that lose more than the gap. The best open node is taken first,
//! and followed down for as long as it stays near the best.

mod bound;
mod branch;
mod congruences;
mod cover;
mod cuts;
mod modular;
mod neighbourhood;
mod node;
mod progression;
mod rounding;
mod ties;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use self::branch::Orbits;
pub(super) use self::branch::fractional_pairs;
pub(super) use self::cuts::{Scope, violated_subset_rows};
use self::neighbourhood::{Catalogue, Neighbourhoods};
pub(super) use self::progression::Progression;
pub(super) use self::ties::{TIE_GAP, only_ties};
use super::columns::{ColumnId, Columns};
use super::master::{Prices, RestrictedMaster};
use super::model::{Model, UNREACHABLE};
use super::side_row::SideRow;
use crate::game::Agent;
use crate::solver::search::queue::{self, Queue, Ranked};
use crate::solver::search::{Running, Search};

/// Waiting nodes give up their inverses beyond the first of these sizes, and are not added to beyond the second.
const ROOMY_BYTES: usize = 300 << 20;
const MOST_BYTES: usize = 700 << 20;
/// A child is followed while it has this part of the best waiting node's gap.
const PLUNGE: f64 = 0.6;
/// In a progression, the targets fall by one more step after every so many have failed.
const TRIES_PER_STEP: usize = 4;
/// The tree has made progress when its gap has fallen to this part.
const PROGRESS: f64 = 0.9;

pub(super) struct Tree<'a> {
    pub search: &'a Search<'a>,
    pub model: &'a Model<'a>,
    pub columns: &'a Columns,
    /// Only partitions that measure this much are sought.
    pub target: f64,
    /// No partition into these columns measures more.
    pub ceiling: f64,
    /// Whether every wanted partition outside these columns measures less than the target, so that bounds are global.
    pub is_whole: bool,
    /// Whether a node may be settled by exact cover.
    pub may_cover: bool,
    pub progression: Option<Progression>,
}

#[derive(Clone)]
struct Node {
    master: RestrictedMaster,
    ids: Vec<ColumnId>,
    bound: f64,
    depth: usize,
    orbits: Orbits,
    /// Whether the long series of cuts that a root gets is done.
    has_cuts: bool,
}

impl Node {
    fn new(master: RestrictedMaster, ids: Vec<ColumnId>) -> Self {
        Self { master, ids, bound: f64::INFINITY, depth: 0, orbits: Orbits::default(), has_cuts: false }
    }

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
struct Shared {
    bytes: AtomicUsize,
    nodes: AtomicU64,
    dives: AtomicU64,
    /// The most columns on which exact cover has lately succeeded.
    coverable: AtomicUsize,
    /// What exact cover has taken: in all, and in vain.
    cover_work: AtomicU64,
    failed_cover_work: AtomicU64,
    catalogue: OnceLock<Catalogue>,
    /// The search's work before the tree began.
    work_before: u64,
    workers: AtomicU64,
}

struct Worker<'a> {
    tree: &'a Tree<'a>,
    shared: &'a Shared,
    /// A copy of the node's LP for strong branching.
    trial: Option<RestrictedMaster>,
    gap_at_progress: f64,
    neighbourhoods: Neighbourhoods,
}

impl Tree<'_> {
    /// Submits the best partition into the columns, if it reaches the target and is wanted, starting from these prices.
    pub(super) fn close(&self, prices: &[f64]) -> Running<()> {
        self.close_with(prices, &[])
    }

    /// The same, with the cuts that have a price.
    pub(super) fn close_from(&self, prices: &Prices) -> Running<()> {
        let cuts: Vec<_> = prices.cuts.iter().map(|(cut, _)| SideRow::SubsetRow(cut.clone())).collect();
        self.close_with(&prices.centre(), &cuts)
    }

    fn close_with(&self, prices: &[f64], cuts: &[SideRow]) -> Running<()> {
        let mut root = self.root(prices);
        root.master.add_sides(self.columns, cuts, false);
        let is_maximising = self.is_whole && self.model.wants_best(self.search);
        let Some(progression) = self.progression.filter(|_| is_maximising) else { return self.search_below(root) };
        // Asking for the highest measure that can occur first rules out most columns, however poor the incumbent is.
        if !self.worker(&self.shared()).tighten(&mut root)? {
            return Ok(());
        }
        let (mut ceiling, mut tries) = (root.bound, 0);
        while ceiling >= self.cutoff() {
            tries += 1;
            let target = progression.highest_within(ceiling, tries / TRIES_PER_STEP).max(self.target);
            Self { target, ceiling, ..*self }.search_below(root.clone())?;
            ceiling = progression.bound_below(target);
            self.model.publish(self.search, ceiling.max(self.target));
        }
        Ok(())
    }

    fn search_below(&self, root: Node) -> Running<()> {
        let shared = Shared { bytes: root.bytes().into(), ..self.shared() };
        let worker = || self.worker(&shared);
        let outcome = queue::drain(vec![root], self.search, worker, |worker, node, queue| worker.plunge(node, queue));
        self.search.log(format_args!("tree over {} columns: {} nodes", self.columns.len(), shared.nodes.load(Relaxed)));
        outcome
    }

    fn shared(&self) -> Shared {
        Shared { coverable: 256.into(), work_before: self.search.clock.work(), ..Shared::default() }
    }

    /// The coalitions that the root's bound does not rule out.
    pub(super) fn narrow(&self, prices: &[f64]) -> Running<Vec<Vec<Agent>>> {
        let mut root = self.root(prices);
        let is_open = Self { may_cover: false, ..*self }.worker(&self.shared()).tighten(&mut root)?;
        let members = |&id| self.columns.members(id).iter().map(|&member| Agent::new(member.into())).collect();
        Ok(root.ids.iter().filter(|_| is_open).map(members).collect())
    }

    fn root(&self, prices: &[f64]) -> Node {
        let master = RestrictedMaster::new(self.search, self.model, prices, bound::ROOT_RADIUS);
        Node::new(master, self.columns.ids().collect())
    }

    fn worker<'w>(&'w self, shared: &'w Shared) -> Worker<'w> {
        let seed = self.search.options.seed ^ shared.work_before ^ shared.workers.fetch_add(1, Relaxed) << 48;
        Worker {
            tree: self,
            shared,
            trial: None,
            gap_at_progress: f64::INFINITY,
            neighbourhoods: Neighbourhoods::new(seed, self.search.parameters.head_start),
        }
    }

    fn cutoff(&self) -> f64 {
        let cutoff = self.model.cutoff(self.search).max(self.target);
        let cutoff = self.progression.map_or(cutoff, |progression| progression.raise(cutoff));
        if cutoff > self.ceiling { UNREACHABLE } else { cutoff }
    }
}

impl Worker<'_> {
    fn plunge(&mut self, node: Node, queue: &Queue<Node>) -> Running<()> {
        let Tree { search, is_whole, .. } = *self.tree;
        self.shared.bytes.fetch_sub(node.bytes(), Relaxed);
        let mut own = vec![node];
        while let Some(node) = own.pop() {
            if node.bound < self.tree.cutoff() {
                continue;
            }
            let before = search.clock.work();
            let children = self.expand(node)?;
            queue.account(search.clock.work() - before);
            let (waiting, unfinished) = queue.top_ranks();
            let gap = unfinished - self.tree.cutoff();
            if is_whole && gap < PROGRESS * self.gap_at_progress {
                self.gap_at_progress = gap;
                search.clock.note_progress();
            }
            if is_whole {
                self.tree.model.publish(search, unfinished.max(self.tree.target));
            }
            let Some([first, mut second]) = children else { continue };
            let stored = self.shared.bytes.load(Relaxed);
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
                    self.shared.bytes.fetch_add(child.bytes(), Relaxed);
                    queue.push(child);
                }
            }
        }
        Ok(())
    }
}
