//! Branch and cut over an explicit list of columns.
//!
//! A node owns the columns that it may still use, and an LP over the most promising of them. Its bound comes from
//! pricing all its columns, and drops those whose reduced cost exceeds the gap. The best open node is taken first,
//! and followed down for as long as it stays near the best.

mod branch;
pub(super) mod by_size;
mod cover;
mod cuts;
mod profiles;
mod ties;

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

pub(super) use self::branch::fractional_pairs;
use self::branch::{Demand, Split};
use self::cuts::Fractions;
pub(super) use self::ties::{TIE_GAP, only_ties};
use super::columns::{ColumnId, Columns};
use super::knob;
use super::master::{Master, Scan, SideRow};
use super::model::Model;
use super::queue::{self, Queue, Ranked};
use crate::solve::rematch::rematched;
use crate::solve::search::{Halted, Search, Step};

/// Waiting nodes give up their inverses beyond the first of these sizes, and are not added to beyond the second.
const ROOMY_BYTES: usize = 300 << 20;
const MOST_BYTES: usize = 700 << 20;
/// How far prices may stray before the LP prefers to break a row, at first and at most.
const FIRST_RADIUS: f64 = 16.0;
const MOST_RADIUS: f64 = 1e6;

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
        let master = Master::new(self.search, self.model, prices, knob(23, 0.1).into());
        let root = Node { master, ids: self.columns.ids().collect(), bound: f64::INFINITY, depth: 0 };
        let ledger = Ledger { bytes: root.bytes().into(), coverable: 256.into(), ..Ledger::default() };
        let deadline = self.search.work().saturating_add(self.most_work);
        let worker = || Worker { tree: self, ledger: &ledger, trial: None };
        let outcome = queue::drain(vec![root], self.search.threads, worker, |worker, node, queue| {
            worker.plunge(node, queue, deadline)
        });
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
            let children = self.expand(node, deadline)?;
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
            let promising = first.depth <= 1 || first.bound - cutoff >= f64::from(knob(24, 0.6)) * (waiting - cutoff);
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

    /// Settles the node, or returns its children, the more promising first.
    fn expand(&mut self, mut node: Node, deadline: u64) -> Step<Option<[Node; 2]>> {
        let Tree { search, columns, model, .. } = *self.tree;
        let count = self.ledger.nodes.fetch_add(1, Relaxed);
        let Some(mut scan) = self.bound(&mut node)? else { return Ok(None) };
        if count == 0 {
            log::debug!(
                "root bound {:.4}, cutoff {:.4}, {} columns, work {}",
                scan.bound,
                self.tree.cutoff(),
                node.ids.len(),
                search.work() / 1000000
            );
        }
        let largest = || node.ids.iter().map(|&id| columns.members(id).len()).max().unwrap_or(0);
        let by_size = count == 0 && self.tree.is_whole && by_size::suits(model, largest());
        let rounds = if by_size {
            knob(60, 0.0)
        } else if count == 0 {
            knob(25, 20.0)
        } else {
            knob(26, 1.0)
        } as usize;
        let mut stalled = false;
        for round in 0.. {
            self.round(&node);
            if ties::only_ties(search, model, columns, &node.ids, &scan) || self.cover(&node, &scan)? {
                return Ok(None);
            }
            if count == 0 && round == 0 && knob(49, 1.0) > 0.0 {
                self.dive(&node)?;
                if node.bound < self.tree.cutoff() || ties::only_ties(search, model, columns, &node.ids, &scan) {
                    return Ok(None);
                }
            }
            if round == rounds || stalled {
                break;
            }
            let support = node.master.support();
            let cuts =
                Fractions::new(columns, &support).violated_triples(knob(27, 10.0) as usize + model.agent_count() / 8);
            node.master.lp.work += 500 * support.len() as u64;
            if cuts.is_empty() {
                break;
            }
            node.master.add_sides(columns, &cuts, true);
            let before = scan.bound;
            let Some(next) = self.bound(&mut node)? else { return Ok(None) };
            scan = next;
            stalled = before - scan.bound < f64::from(knob(28, 0.02)) * (before - self.tree.cutoff());
        }
        if count == 0 {
            log::debug!(
                "with cuts {:.4}, cutoff {:.4}, {} columns, work {}",
                scan.bound,
                self.tree.cutoff(),
                node.ids.len(),
                search.work() / 1000000
            );
        }
        if by_size {
            return by_size::exhaust(self.tree, &node.ids, &scan, deadline).map(|()| None);
        }
        node.master.add_sides(columns, &[], true);
        if count.is_power_of_two() && count >= 16 || count == 0 {
            self.dive(&node)?;
            if node.bound < self.tree.cutoff() || ties::only_ties(search, model, columns, &node.ids, &scan) {
                return Ok(None);
            }
        }
        let Some(split) = self.choose(&node)? else {
            // The columns are disjoint, so this is the only partition.
            search.submit(columns.partition(node.ids.iter().copied()));
            return Ok(None);
        };
        let child = |mut master: Master, demand: Demand| {
            demand.impose(columns, &mut master);
            let ids = node.ids.iter().copied().filter(|&id| !demand.bans(columns, id)).collect();
            Node { master, ids, bound: node.bound, depth: node.depth + 1 }
        };
        Ok(Some([child(node.master.clone(), split[0]), child(node.master, split[1])]))
    }

    /// How many columns an LP holds.
    fn working_set(&self, node: &Node) -> usize {
        (knob(29, 5.0) as usize * node.master.lp.rows().len()).max(200)
    }

    /// Solves the node's LP over all its columns, and drops those that the bound rules out. `None` if that is all.
    fn bound(&mut self, node: &mut Node) -> Step<Option<Scan>> {
        let Tree { search, columns, .. } = *self.tree;
        let (mut radius, mut wide) = if node.depth == 0 && node.bound.is_infinite() {
            (f64::from(knob(23, 0.1)), false)
        } else {
            (FIRST_RADIUS, true)
        };
        for round in 0.. {
            node.master.solve(search, self.tree.cutoff())?;
            let cutoff = self.tree.cutoff();
            let mut scan = node.master.scan(columns, &node.ids, cutoff);
            node.bound = node.bound.min(scan.bound);
            if node.bound < cutoff {
                return Ok(None);
            }
            let (least, before) = (cutoff - scan.bound, node.ids.len());
            let mut reduced = scan.reduced.iter();
            node.ids.retain(|_| reduced.next().is_some_and(|&reduced| reduced >= least));
            scan.reduced.retain(|&reduced| reduced >= least);
            if node.ids.len() < before {
                node.master.lp.ban(|id| node.ids.binary_search(&id).is_err());
            }
            let working_set = self.working_set(node) * (1 + round / 8);
            if node.master.lp.columns().count() < node.ids.len() {
                node.master.load_best(columns, &node.ids, &scan.reduced, working_set);
            }
            if round < 200 && scan.improvable {
                continue;
            } else if round < 200 && node.master.is_strained() && radius < MOST_RADIUS {
                radius *= 4.0;
                wide = radius >= FIRST_RADIUS;
                node.master.recentre(radius);
                continue;
            }
            if !wide {
                node.master.recentre(FIRST_RADIUS + search.grid.bonus);
                node.master.solve(search, cutoff)?;
            }
            return Ok(Some(scan));
        }
        Ok(None)
    }

    /// Submits the LP's solution if it is a partition, or can be made one by matching up whoever is left.
    fn round(&self, node: &Node) {
        self.complete(&node.master);
    }

    /// Whether nothing is left to gain from diving on in this LP.
    fn complete(&self, master: &Master) -> bool {
        let Tree { search, columns, model, .. } = *self.tree;
        let (whole, partial): (Vec<_>, Vec<_>) =
            master.support().into_iter().partition(|&(_, level)| level > 1.0 - 1e-5);
        let mut covered = vec![false; columns.agent_count()];
        let disjoint = whole
            .iter()
            .flat_map(|&(id, _)| columns.members(id))
            .all(|&member| !std::mem::replace(&mut covered[member as usize], true));
        let only_pairs = model.size_decides && partial.iter().all(|&(id, _)| columns.members(id).len() <= 2);
        if !disjoint || !(partial.is_empty() || only_pairs) {
            return false;
        }
        let mut partition = columns.partition(whole.iter().map(|&(id, _)| id));
        if !partial.is_empty() {
            partition = rematched(model.grid.problem, &partition);
        }
        search.submit(partition);
        true
    }

    /// Looks for a good partition by fixing the fullest column and solving again, over and over.
    fn dive(&mut self, node: &Node) -> Step<()> {
        let Tree { search, columns, model, .. } = *self.tree;
        let mut master = node.master.clone();
        for _ in 0..columns.agent_count() {
            let weight = |&(id, level): &(ColumnId, f64)| {
                level + if model.size_decides { columns.members(id).len() as f64 } else { 0.0 }
            };
            let partial = master.support().into_iter().filter(|&(_, level)| level < 1.0 - 1e-5);
            let Some((fixed, _)) = partial.max_by(|a, b| weight(a).total_cmp(&weight(b))) else { break };
            master.lp.ban(|id| id != fixed && columns.overlap(id, fixed));
            master.solve(search, search.cutoff())?;
            if master.lp.objective() < search.cutoff() || master.is_strained() || self.complete(&master) {
                break;
            }
        }
        Ok(())
    }

    /// Tries exact cover, for about as long as a few nodes take, where it has a chance.
    fn cover(&self, node: &Node, scan: &Scan) -> Step<bool> {
        let Tree { search, columns, model, .. } = *self.tree;
        let coverable = self.ledger.coverable.load(Relaxed);
        if !self.tree.tries_cover || node.ids.len() > 2 * coverable && model.max_coalitions.is_none_or(|most| most > 4)
        {
            return Ok(false);
        }
        let most_work = knob(30, 100.0) as u64 * 1000 + knob(48, 60.0) as u64 * node.ids.len() as u64;
        let (complete, work) = cover::exhaust(search, model, columns, &node.ids, scan, self.tree.cutoff(), most_work);
        let learnt = if complete { coverable.max(node.ids.len()) } else { (coverable - coverable / 8).max(16) };
        self.ledger.coverable.store(learnt, Relaxed);
        search.spend(work)?;
        Ok(complete)
    }

    /// The split whose children's LPs fall furthest, the better child first; `None` if the columns are disjoint.
    fn choose(&mut self, node: &Node) -> Step<Option<Split>> {
        let Tree { search, columns, model, .. } = *self.tree;
        let support = node.master.support();
        let mut splits = if node.master.is_strained() {
            Vec::new()
        } else {
            branch::count_splits(columns, &support, node.master.sides())
        };
        if model.size_decides
            && let Some(&split) = splits.first()
        {
            return Ok(Some(split));
        }
        // Each child must lose a column, or the search might not end.
        let divides = |split: &Split| split.iter().all(|demand| node.ids.iter().any(|&id| demand.bans(columns, id)));
        splits.reverse();
        splits.truncate(knob(32, 3.0) as usize);
        splits.extend(
            fractional_pairs(columns, &support, knob(33, 6.0) as usize)
                .into_iter()
                .map(branch::on_pair)
                .filter(divides),
        );
        if splits.len() <= 1 {
            return Ok(splits.pop().or_else(|| branch::any_pair(columns, &node.ids).map(branch::on_pair)));
        }
        let (value, cutoff) = (node.master.lp.objective(), self.tree.cutoff());
        let trial = self.trial.get_or_insert_with(|| node.master.clone());
        let mut best = (f64::NEG_INFINITY, splits[0]);
        for split in splits {
            let falls = split.map(|demand| {
                trial.copy_from(&node.master);
                demand.impose(columns, trial);
                (value - trial.lp.probe(cutoff, knob(34, 20.0) as usize).max(cutoff)).max(1e-6)
            });
            search.spend(std::mem::take(&mut trial.lp.work))?;
            if falls[0] * falls[1] > best.0 {
                best = (falls[0] * falls[1], if falls[0] <= falls[1] + 1e-4 { split } else { [split[1], split[0]] });
            }
        }
        Ok(Some(best.1))
    }
}
