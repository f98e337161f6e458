//! The steps that one thread takes on a node: cutting, trying to settle it outright, and choosing how to split it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use super::branch::{self, Branching, BranchingDecision};
use super::neighbourhood::{Catalogue, Neighbourhoods};
use super::node::{Node, Tree};
use super::ties::only_ties;
use crate::solver::price::cover::{Packing, cover_within};
use crate::solver::price::cuts::{Scope, violated_subset_rows};
use crate::solver::price::master::{RestrictedMaster, Scan};
use crate::solver::search::{Running, queue};

/// Strong branching multiplies the falls of two LPs. A smaller fall is noise and counts as this, so that the other one
/// still tells.
const LEAST_FALL: f64 = 1e-6;

/// What the workers of one tree share.
#[derive(Default)]
pub(super) struct Shared {
    pub bytes: AtomicUsize,
    pub nodes: AtomicU64,
    pub dives: AtomicU64,
    /// The most columns on which exact cover has lately succeeded.
    pub coverable: AtomicUsize,
    /// What exact cover has taken: in all, and in vain.
    pub cover_work: AtomicU64,
    pub failed_cover_work: AtomicU64,
    pub catalogue: OnceLock<Catalogue>,
    /// The search's work before the tree began.
    pub work_before: u64,
    pub workers: AtomicU64,
}

pub(super) struct Worker<'a> {
    pub tree: &'a Tree<'a>,
    pub shared: &'a Shared,
    /// A copy of the node's LP for strong branching.
    pub trial: Option<RestrictedMaster>,
    pub gap_at_progress: f64,
    pub neighbourhoods: Neighbourhoods,
}

impl Worker<'_> {
    /// Adds rounds of cuts for as long as they lower the bound. `None` if that settles the node.
    pub(super) fn cut(&mut self, node: &mut Node, mut scan: Scan) -> Running<Option<Scan>> {
        let parameters = self.tree.search.parameters;
        let Tree { search, model, columns, .. } = *self.tree;
        let (n, is_root) = (columns.agent_count(), !std::mem::replace(&mut node.has_cuts, true));
        if !search.parameters.tree_cuts {
            return Ok(Some(scan));
        }
        // In a large game, many rounds only move the fractions from one place to the next, or back to an earlier one.
        let patience = if is_root {
            n / parameters.tree_cuts_agents_per_patience
        } else {
            usize::from(n >= parameters.tree_cuts_large_game)
        };
        let (window, mut bounds) = ((1 + patience).min(parameters.tree_cuts_longest_window), vec![scan.bound]);
        let kept_rounds = if is_root {
            (1 + n / parameters.tree_cuts_agents_per_kept_round).min(parameters.tree_cuts_kept_rounds)
        } else {
            1
        };
        let mut lp_work = 0;
        for round in 0..if is_root { parameters.tree_cuts_root_rounds } else { 1 }
            + parameters.tree_cuts_rounds_per_patience * patience
        {
            let scope = Scope { dense_size: 0, most_rank: parameters.nested_cuts_rank, budget: lp_work };
            let cuts = violated_subset_rows(search, model, columns, &node.master, scope)?;
            if cuts.is_empty() {
                break;
            }
            node.master.add_sides(columns, &cuts, round % kept_rounds == 0);
            let start = search.clock.work();
            let next = self.tree.bound(node)?;
            if is_root && self.tree.is_whole && search.options.leads.is_some() {
                node.master.prices().leave_lead(search, model, (columns, node.master.lp.columns()), false);
            }
            let Some(next) = next else { return Ok(None) };
            (scan, lp_work) = (next, search.clock.work() - start);
            // A long series of rounds is no reason to wait for a good partition.
            let is_due_a_dive = round >= parameters.tree_cuts_longest_window && (round + 1).is_power_of_two();
            if self.settles(node, &scan, is_due_a_dive)? || self.cover(node, &scan)? {
                return Ok(None);
            }
            bounds.push(scan.bound);
            let is_weak = |before: &f64| {
                let gap = (window as f64 * (before - self.tree.cutoff())).min(parameters.tree_usual_gap);
                before - scan.bound < parameters.tree_cuts_least_gain * gap
            };
            if bounds.iter().nth_back(window).is_some_and(is_weak) {
                break;
            }
        }
        Ok(Some(scan))
    }

    /// Looks for partitions in the node, and says whether it is left with none that is wanted.
    pub(super) fn settles(&mut self, node: &Node, scan: &Scan, dives: bool) -> Running<bool> {
        let tree = self.tree;
        if !tree.complete(&node.master) && dives && tree.search.parameters.tree_dives {
            let (first, count) = (self.shared.dives.load(Relaxed), tree.search.threads.free());
            let work = tree.search.clock.work() - self.shared.work_before;
            let count = if work > tree.search.parameters.head_start { count } else { 1 };
            self.shared.dives.fetch_add(count as u64, Relaxed);
            let dive = |(): &mut (), number: usize| tree.dive(node.clone(), first + number as u64);
            queue::share(count, work, tree.search, || (), dive)?;
        }
        Ok(node.bound < tree.cutoff() || only_ties(tree.search, tree.model, tree.columns, &node.ids, scan))
    }

    /// Tries to settle the node by exact cover, and says whether it did. The try takes about as long as a node does.
    /// With few coalitions it may take as long as all LPs have, unless such tries have wasted too much already.
    pub(super) fn cover(&self, node: &Node, scan: &Scan) -> Running<bool> {
        let parameters = self.tree.search.parameters;
        let (tree, shared, coverable) = (self.tree, self.shared, self.shared.coverable.load(Relaxed));
        let other_work =
            (tree.search.clock.work() - shared.work_before).saturating_sub(shared.cover_work.load(Relaxed));
        let is_owed = shared.failed_cover_work.load(Relaxed) <= other_work / parameters.cover_failure_divisor;
        let is_ample = is_owed && node.master.coalition_count() <= parameters.cover_few_coalitions;
        if !parameters.exact_cover || !(is_ample || node.ids.len() <= 2 * coverable) {
            return Ok(false);
        }
        let budget = (parameters.cover_budget + parameters.cover_budget_per_column * node.ids.len() as u64)
            .max(if is_ample { other_work } else { 0 });
        let priced = node.ids.iter().copied().zip(scan.reduced.iter().copied());
        let (mut packing, all) = Packing::new(tree.search, tree.model, tree.columns, priced, scan.bound, tree.cutoff());
        let (complete, work) = (cover_within(&mut packing, all, budget), packing.work);
        if !is_ample {
            let learnt = if complete {
                coverable.max(node.ids.len())
            } else {
                (coverable - coverable / 8).max(parameters.cover_least_columns)
            };
            shared.coverable.store(learnt, Relaxed);
        }
        shared.cover_work.fetch_add(work, Relaxed);
        shared.failed_cover_work.fetch_add(if complete { 0 } else { work }, Relaxed);
        tree.search.checkpoint(work)?;
        Ok(complete)
    }

    /// The branching whose children's LPs fall furthest, the better child first; `None` if the columns are disjoint.
    pub(super) fn strong_branching(&mut self, node: &Node) -> Running<Option<Branching>> {
        let parameters = self.tree.search.parameters;
        let (tree, columns, support) = (self.tree, self.tree.columns, node.master.support());
        let mut branchings = if node.master.uses_artificials() || !tree.search.parameters.count_branching {
            Vec::new()
        } else {
            branch::cardinality_branchings(columns, &support, node.master.sides())
        };
        if !tree.model.largest_matter_most() {
            branchings.reverse();
        }
        branchings.truncate(parameters.branching_counts);
        // Each child must lose a column, or the search might not end.
        let divides = |branching: &Branching| {
            branching.iter().all(|decision| node.ids.iter().any(|&id| decision.bans(columns, id, &node.orbits)))
        };
        let pairs = (node.master.lp.rows().len() / parameters.branching_rows_per_pair)
            .clamp(parameters.branching_least_pairs, parameters.branching_most_pairs);
        branchings.extend(
            branch::fractional_pairs(columns, &support, pairs).into_iter().map(branch::ryan_foster).filter(divides),
        );
        if branchings.len() <= 1 {
            return Ok(branchings.pop().or_else(|| branch::any_pair(columns, &node.ids).map(branch::ryan_foster)));
        }
        let (value, cutoff) = (node.master.lp.objective(), tree.cutoff());
        let trial = self.trial.get_or_insert_with(|| node.master.clone());
        let mut best = (f64::NEG_INFINITY, branchings[0].clone());
        let gap = (value - cutoff).max(LEAST_FALL);
        for [bold, mild] in branchings {
            let mut fall = |decision: &BranchingDecision| {
                trial.copy_from(&node.master);
                decision.impose(columns, trial, &node.orbits);
                (value - trial.lp.probe(cutoff, parameters.branching_pivots / pairs)).clamp(LEAST_FALL, gap)
            };
            // The second decision is the milder one as a rule, and so the likelier to rule the branching out.
            let second = fall(&mild);
            let first = if second * gap > best.0 { fall(&bold) } else { 0.0 };
            tree.search.checkpoint(trial.lp.take_work())?;
            if first * second > best.0 {
                best = (first * second, if first <= second + 1e-4 { [bold, mild] } else { [mild, bold] });
            }
            if first.min(second) >= gap {
                break;
            }
        }
        Ok(Some(best.1))
    }
}
