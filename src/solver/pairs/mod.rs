//! The pair engine: branch and cut on variables that say which pairs are together (Grötschel and Wakabayashi, 1989).
//!
//! Where coalitions are few and large, column generation crawls, and this relaxation is often nearly exact. The engine
//! works in turns beside branch and price, and gives up if its root leaves a wide gap.

mod cuts;
mod cycles;
mod fixings;
mod node;
mod relaxation;
#[cfg(test)]
mod tests;
mod values;

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

pub(crate) use self::fixings::Fixings;
pub(crate) use self::node::{Descent, Node, Verdict};
pub(crate) use self::relaxation::PairRelaxation;
pub(crate) use self::values::Values;
use crate::Result;
use crate::game::Partition;
use crate::solver::search::{Anytime, Gain, Measure, Method, Outcome, Parameters, ScaledGame, Search, Turn};

/// Waiting nodes keep a copy of the relaxation to start from, as far as this much memory goes.
const MOST_BYTES: usize = 300 << 20;
/// A pair takes about 50 bytes, and 30 more for each thread.
const MOST_PAIRS: usize = 1_200_000;
/// The pairs that a node fixes as apart take up to a bit for every two agents.
const MOST_AGENTS: usize = 20_000;

/// Adds the engine to the background of each thread if the game may suit it, from when the search has done `start` work.
pub(crate) fn add_background(search: &Search, start: u64) {
    let tree = Arc::default();
    // A round takes time in proportion to the pairs, and the first rounds bound nothing.
    let pairs = pair_count(search.scaled, search.parameters);
    let start = start.max(search.parameters.pairs_start_per_pair * pairs as u64);
    let applies = pairs <= MOST_PAIRS && search.scaled.agent_count() <= MOST_AGENTS && is_exact_for(search.scaled);
    for _ in 0..if applies { search.threads.count } else { 0 } {
        search.add_background(
            PairEngine { tree: Arc::clone(&tree), worker: None },
            search.parameters.pairs_weight,
            start,
        );
    }
}

/// About how many pairs would have a variable.
fn pair_count(scaled: &ScaledGame, parameters: &Parameters) -> usize {
    match values::can_be_complete(scaled, parameters) {
        true => scaled.agent_count().pow(2) / 2,
        false => scaled.rows.iter().map(Vec::len).sum::<usize>() / 2,
    }
}

/// Whether a tree without nodes proves that no wanted partition is left.
///
/// The relaxation may ignore a rule. But a leaf only fixes the tied pairs, so it must do no harm to part the others.
pub(crate) fn is_exact_for(scaled: &ScaledGame) -> bool {
    scaled.problem.splitting_is_free()
        && scaled.problem.game().is_additive()
        && scaled.measures_objective()
        && scaled.measure != Measure::Support
}

/// Whether the coalitions of a good partition are large enough for pairs to be worth a try.
pub(crate) fn has_large_coalitions(best: &Partition, parameters: &Parameters) -> bool {
    let pairs: usize = best.coalitions().iter().map(|members| members.len().pow(2)).sum();
    pairs >= parameters.pairs_least_size * best.agent_count()
}

struct PairEngine {
    /// Holds `None` if the coalitions are small.
    tree: Arc<OnceLock<Option<BranchAndCut>>>,
    worker: Option<Worker>,
}

impl Anytime for PairEngine {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let plant = || {
            search
                .target
                .best()
                .is_some_and(|(best, _)| has_large_coalitions(&best, search.parameters))
                .then(|| BranchAndCut::new(search, search.parameters.pairs_widest_gap))
        };
        Ok(match self.tree.get_or_init(plant) {
            Some(tree) => self.worker.get_or_insert_with(|| tree.worker()).turn(search, tree),
            None => Turn { work: 0, gain: Gain::Finished },
        })
    }

    fn can_prove(&self) -> bool {
        true
    }
}

/// A depth-first search that threads share.
struct BranchAndCut {
    values: Values,
    /// The partition that the relaxations start from.
    first: Option<Partition>,
    widest_gap: f64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// The last is next.
    waiting: Vec<Node>,
    /// For each worker, the bound of the node that it has.
    running: Vec<Option<f64>>,
    is_given_up: bool,
    splits: u64,
    /// The part of the tree that is closed; that and the gap at the last progress; and how often there has been any.
    closed: f64,
    at_progress: (f64, f64),
    advances: u64,
}

struct Worker {
    number: usize,
    descent: Descent,
    node: Option<Node>,
    /// The tree's advances at the end of the last turn.
    advances: u64,
}

impl BranchAndCut {
    fn new(search: &Search, widest_gap: f64) -> Self {
        assert!(
            is_exact_for(search.scaled),
            "the pair engine knows only sums of terms, and rules that allow splitting"
        );
        let values = Values::new(search);
        let first = search
            .target
            .best()
            .map(|(best, _)| values.connected_parts(|_, [a, b]| best.labels()[a] == best.labels()[b]));
        first.clone().map(|first| search.submit(first, Method::Pairs));
        let fixings = Fixings::of_rules(&values, search.scaled.problem.game().rules());
        let waiting = fixings.map(|fixings| Node::root(fixings, first.clone())).into_iter().collect();
        let state = Mutex::new(State { waiting, at_progress: (0.0, f64::INFINITY), ..State::default() });
        Self { values, first, widest_gap, state }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn worker(&self) -> Worker {
        let (descent, mut state) = (Descent::new(PairRelaxation::new(&self.values, self.first.as_ref())), self.state());
        state.running.push(None);
        Worker { number: state.running.len() - 1, descent, node: None, advances: 0 }
    }
}

impl State {
    /// Ends the search if no node is left, and else publishes their bound and notes any progress.
    fn report(&mut self, search: &Search) {
        let bounds = self.waiting.iter().map(|node| node.bound).chain(self.running.iter().copied().flatten());
        let Some(bound) = bounds.reduce(f64::max).map(|bound| bound.max(search.target.cutoff())) else {
            return search.end(Ok(Outcome::proved(Method::Pairs)));
        };
        search.target.publish_bound(bound, 0.0);
        let (gap, (closed_before, gap_before)) = (bound - search.target.cutoff(), self.at_progress);
        if gap < search.parameters.pairs_gap_progress * gap_before
            || self.closed > closed_before + search.parameters.pairs_tree_progress
        {
            let (percent, splits) = (100.0 * self.closed, self.splits);
            search.log(format_args!("pair engine: gap {gap:.4}, {percent:.0} % closed after {splits} splits"));
            (self.at_progress, self.advances) = ((self.closed, gap), self.advances + 1);
        }
    }
}

impl Worker {
    fn turn(&mut self, search: &Search, tree: &BranchAndCut) -> Turn {
        let (values, mut work) = (&tree.values, 0);
        while work < search.parameters.turn_work && !search.stop.is_set() && !tree.state().is_given_up {
            let Some(mut node) = self.node.take().or_else(|| self.take_next(tree, tree.state())) else { break };
            let verdict = self.descent.round(search, values, &mut node, tree.widest_gap);
            work += std::mem::take(&mut self.descent.relaxation.work);
            let mut state = tree.state();
            state.running[self.number] = Some(node.bound);
            match verdict {
                Verdict::GoOn => self.node = Some(node),
                Verdict::Hopeless => state.is_given_up = true,
                Verdict::Closed => {
                    state.closed += 0.5f64.powi(node.depth);
                    state.running[self.number] = None;
                }
                Verdict::Stalled if state.waiting.len() * node.bytes() > MOST_BYTES => state.is_given_up = true,
                Verdict::Stalled => {
                    let mut children = self.descent.branch(values, node);
                    let has_room = state.waiting.len() * self.descent.relaxation.bytes() < MOST_BYTES;
                    if let [later, _] = &mut children[..] {
                        later.start = has_room.then(|| self.descent.relaxation.clone());
                    }
                    state.splits += 1;
                    state.advances += u64::from(state.closed == 0.0);
                    state.waiting.extend(children);
                    self.node = self.take_next(tree, state);
                }
            }
        }
        let mut state = tree.state();
        state.report(search);
        let has_advanced = std::mem::replace(&mut self.advances, state.advances) < state.advances;
        let gain = if has_advanced { Gain::Progress } else { Gain::Nothing };
        // A worker that has found no node reports some work all the same, or the schedule would call it again at once.
        Turn {
            work: work.max(search.parameters.turn_work / 4),
            gain: if state.is_given_up { Gain::Finished } else { gain },
        }
    }

    /// Takes the next node in place of its own, in one step: in between, the tree might seem to have none.
    fn take_next(&mut self, tree: &BranchAndCut, mut state: MutexGuard<State>) -> Option<Node> {
        let node = state.waiting.pop();
        state.running[self.number] = node.as_ref().map(|node| node.bound);
        drop(state);
        node.map(|node| self.descent.enter(&tree.values, node))
    }
}
