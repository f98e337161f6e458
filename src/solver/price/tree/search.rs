//! The search of a tree. The best open node is taken first, and followed down for as long as it stays near the best.
//!
//! It is recursive: a neighbourhood of the incumbent is searched by a small tree of its own.

use std::sync::atomic::Ordering::Relaxed;

use super::branch::{BranchingDecision, Orbits};
use super::neighbourhood::{Catalogue, Neighbourhoods};
use super::node::{Node, Tree};
use super::ties::TIE_GAP;
use super::worker::{Shared, Worker};
use crate::game::Partition;
use crate::solver::price::master::{Duals, RestrictedMaster, Scan, SideRow, incumbent_prices};
use crate::solver::price::model::{ColumnModel, ColumnPool, Member, members_of};
use crate::solver::search::queue::{self, Queue};
use crate::solver::search::{Measure, Method, Running, Search};

/// Once the waiting nodes take this much memory, further ones give up the inverses of their bases, and rebuild them
/// when their turn comes.
const ROOMY_BYTES: usize = 300 << 20;
/// Beyond this much memory no more nodes are left waiting: each thread searches its own subtree depth first.
const MOST_BYTES: usize = 700 << 20;

impl Tree<'_> {
    /// Submits the best partition into the columns, if it reaches the target and is wanted, starting from these prices.
    pub(crate) fn close(&self, prices: &[f64]) -> Running<()> {
        self.close_with(prices, &[])
    }

    /// The same, with the cuts that have a price.
    pub(crate) fn close_from(&self, prices: &Duals) -> Running<()> {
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
            let target = progression
                .highest_within(ceiling, tries / self.search.parameters.progression_tries_per_step)
                .max(self.target);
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
        Shared {
            coverable: self.search.parameters.cover_first_columns.into(),
            work_before: self.search.clock.work(),
            ..Shared::default()
        }
    }

    fn root(&self, prices: &[f64]) -> Node {
        let master = RestrictedMaster::new(self.search, self.model, prices, self.search.parameters.tree_root_radius);
        Node::new(master, self.columns.ids().collect())
    }

    fn worker<'w>(&'w self, shared: &'w Shared) -> Worker<'w> {
        let seed = self.search.options.seed ^ shared.work_before ^ shared.workers.fetch_add(1, Relaxed) << 48;
        Worker {
            tree: self,
            shared,
            trial: None,
            gap_at_progress: f64::INFINITY,
            neighbourhoods: Neighbourhoods::new(seed, self.search.parameters),
        }
    }
}

impl Worker<'_> {
    fn plunge(&mut self, node: Node, queue: &Queue<Node>) -> Running<()> {
        let parameters = self.tree.search.parameters;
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
            if is_whole && gap < parameters.tree_progress * self.gap_at_progress {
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
            let promising = first.depth <= 1 || first.bound - cutoff >= parameters.tree_plunge * (waiting - cutoff);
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

    /// Settles the node, or returns its children, the more promising first.
    fn expand(&mut self, mut node: Node) -> Running<Option<[Node; 2]>> {
        let (tree, columns) = (self.tree, self.tree.columns);
        if !self.tighten(&mut node)? {
            return Ok(None);
        }
        // Other trees are over columns or under decisions that tell twins apart.
        if node.depth == 0 && tree.is_whole && tree.search.parameters.orbital_branching {
            node.orbits = Orbits::new(columns.agent_count(), &tree.model.scaled.problem.twin_classes());
        }
        let Some(branching) = self.strong_branching(&node)? else {
            // The columns are disjoint, so this is the only partition.
            tree.search.submit(columns.partition(node.ids.iter().copied()), Method::Price);
            return Ok(None);
        };
        let child = |mut master: RestrictedMaster, decision: &BranchingDecision| {
            decision.impose(columns, &mut master, &node.orbits);
            let ids = node.ids.iter().copied().filter(|&id| !decision.bans(columns, id, &node.orbits)).collect();
            Node {
                master,
                ids,
                bound: node.bound,
                depth: node.depth + 1,
                orbits: node.orbits.after(decision),
                has_cuts: true,
            }
        };
        Ok(Some([child(node.master.clone(), &branching[0]), child(node.master, &branching[1])]))
    }

    /// Bounds the node, cuts, and looks for partitions in it. Says whether it is still open.
    fn tighten(&mut self, node: &mut Node) -> Running<bool> {
        let (tree, columns, count) = (self.tree, self.tree.columns, self.shared.nodes.fetch_add(1, Relaxed));
        let Some(scan) = tree.bound(node)? else { return Ok(false) };
        if self.settles(node, &scan, count == 0)? || self.cover(node, &scan)? {
            return Ok(false);
        }
        let Some(scan) = self.cut(node, scan)? else { return Ok(false) };
        if count == 0 {
            let (bound, cutoff, left) = (node.bound, tree.cutoff(), node.ids.len());
            tree.search.log(format_args!("root at {bound:.4} with {left} columns left, cutoff {cutoff:.4}"));
        }
        node.master.add_sides(columns, &[], true);
        let has_lasted = count >= self.tree.search.parameters.tree_dive_nodes
            || tree.search.clock.work() - self.shared.work_before > tree.search.parameters.head_start;
        let is_due_a_dive = count == 0 || has_lasted && count.is_power_of_two();
        if is_due_a_dive && self.settles(node, &scan, true)? {
            return Ok(false);
        }
        // The root's share of neighbourhoods is left to its children, which can use more threads.
        let is_put_off = count == 0 && tree.search.threads.count > 1;
        Ok(is_put_off || !(self.search_neighbourhoods(node, &scan)? && self.settles(node, &scan, false)?))
    }

    /// Gives large-neighbourhood search its share of the work, and says whether that has raised the cutoff.
    fn search_neighbourhoods(&mut self, node: &Node, scan: &Scan) -> Running<bool> {
        let (tree, before) = (self.tree, self.tree.cutoff());
        let own_work = || (tree.search.clock.work() - self.shared.work_before) / self.shared.workers.load(Relaxed);
        while node.bound >= tree.cutoff() + TIE_GAP
            && tree.search.parameters.guided_neighbourhoods
            && !tree.search.options.is_nested
            && self.neighbourhoods.is_due(own_work())
        {
            let catalogue = self.shared.catalogue.get_or_init(|| Catalogue::new(tree, &scan.prices));
            self.neighbourhoods.search(tree, catalogue, &node.master.support(), combine)?;
        }
        Ok(tree.cutoff() > before)
    }
}

/// Submits the best partition into these coalitions and the incumbent's, starting from `prices` if there are any.
fn combine(search: &Search, coalitions: &[Vec<Member>], prices: Option<Vec<f64>>) -> Running<()> {
    let plain = (search.scaled.measure == Measure::Support).then(|| search.scaled.without_bonus());
    let model = match &plain {
        Some(plain) => ColumnModel::new(plain).pleasing(search.incumbent.agents(), search.scaled.bonus, true),
        None => ColumnModel::new(search.scaled),
    };
    let mut pool = ColumnPool::new(model.agent_count());
    let prices = prices.unwrap_or_else(|| incumbent_prices(search, &model, &mut pool));
    let best = search.incumbent.best().map(|(best, _)| best);
    let own: Vec<_> = best.iter().flat_map(Partition::coalitions).map(|it| members_of(it)).collect();
    for members in own.iter().chain(coalitions) {
        search.checkpoint(pool.admit(&model, members))?;
    }
    Tree::new(search, &model, &pool.columns, f64::NEG_INFINITY, false).close(&prices)
}
