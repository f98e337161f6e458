//! The work on one node of the pair engine: rounds of cuts until it is closed or stalls, and then a split.

use super::fixings::Fixings;
use super::relaxation::PairRelaxation;
use super::values::Values;
use crate::game::Partition;
use crate::solver::search::{Measure, Method, Search};

#[derive(Clone)]
pub(crate) struct Node {
    fixings: Fixings,
    pub bound: f64,
    pub depth: i32,
    /// A partition that has been submitted, and that the bound leaves out.
    known: Option<Partition>,
    pub start: Option<PairRelaxation>,
}

impl Node {
    /// The node of all partitions with these fixings.
    pub(crate) fn root(fixings: Fixings, known: Option<Partition>) -> Self {
        Self { fixings, bound: f64::INFINITY, depth: 0, known, start: None }
    }

    /// `None` if the pair cannot be so.
    pub(crate) fn child(&self, [a, b]: [usize; 2], together: bool) -> Option<Self> {
        let mut child = Self { depth: self.depth + 1, ..self.clone() };
        child.fixings.add(&[(a, b, together)]).then_some(child)
    }

    pub(super) fn bytes(&self) -> usize {
        self.fixings.bytes()
    }

    fn first_look(&self, values: &Values) -> usize {
        if self.depth == 0 { values.parameters.pairs_first_look_at_root } else { values.parameters.pairs_first_look }
    }
}

pub(crate) enum Verdict {
    GoOn,
    Closed,
    Stalled,
    Hopeless,
}

/// What one thread keeps from round to round.
pub(crate) struct Descent {
    pub relaxation: PairRelaxation,
    /// The rounds of the node at work, when it is next looked at, and its gap at the last look.
    rounds: usize,
    next_look: usize,
    gap_at_look: f64,
}

impl Descent {
    pub(crate) fn new(relaxation: PairRelaxation) -> Self {
        Self { relaxation, rounds: 0, next_look: 0, gap_at_look: f64::INFINITY }
    }

    /// Turns to this node.
    pub(crate) fn enter(&mut self, values: &Values, mut node: Node) -> Node {
        if let Some(start) = node.start.take() {
            self.relaxation = start;
        }
        node.known = node.known.take().filter(|known| node.fixings.allow(known));
        self.relaxation.impose(values, &node.fixings, node.known.as_ref());
        (self.rounds, self.next_look, self.gap_at_look) = (0, node.first_look(values) / 2, f64::INFINITY);
        node
    }

    /// Improves the node's bound, and fixes the pairs that it decides.
    pub(super) fn round(&mut self, search: &Search, values: &Values, node: &mut Node, widest_gap: f64) -> Verdict {
        let relaxation = &mut self.relaxation;
        if node.bound < values.cutoff(search) {
            return Verdict::Closed;
        }
        let found = relaxation.improve(values);
        node.bound = node.bound.min(found);
        let cutoff = values.cutoff(search);
        if node.bound < cutoff {
            return Verdict::Closed;
        }
        let decided = relaxation.decided(values, found - cutoff);
        if !self.fix(values, node, &decided) {
            return Verdict::Closed;
        } else if !self.relaxation.has_choice(values) {
            // All else in the node adds only pairs who are indifferent to each other.
            search.submit(values.connected_parts(|_, [a, b]| node.fixings.are_together(a, b)), Method::Pairs);
            return Verdict::Closed;
        }
        self.go_on(search, values, node, [cutoff, widest_gap])
    }

    /// Fixes these pairs; false if the node has no such partition.
    pub(crate) fn fix(&mut self, values: &Values, node: &mut Node, pairs: &[(usize, usize, bool)]) -> bool {
        let is_possible = node.fixings.add(pairs);
        if is_possible && !pairs.is_empty() {
            node.known = node.known.take().filter(|known| node.fixings.allow(known));
            self.relaxation.impose(values, &node.fixings, node.known.as_ref());
        }
        is_possible
    }

    /// Ends a round that has left the node open: prepares the next, unless that would gain too little.
    pub(crate) fn go_on(
        &mut self,
        search: &Search,
        values: &Values,
        node: &mut Node,
        [cutoff, widest_gap]: [f64; 2],
    ) -> Verdict {
        let (parameters, relaxation) = (search.parameters, &mut self.relaxation);
        self.rounds += 1;
        if self.rounds >= self.next_look {
            let rounded = values.connected_parts(|pair, _| relaxation.level(pair) > parameters.pairs_rounding);
            if node.known.as_ref() != Some(&rounded) {
                let is_best = search.submit(rounded.clone(), Method::Pairs);
                search.suggest(rounded.clone());
                relaxation.work += 120 * values.pairs.len() as u64;
                if (is_best || node.known.is_none()) && node.fixings.allow(&rounded) {
                    node.known = Some(rounded);
                    relaxation.impose(values, &node.fixings, node.known.as_ref());
                }
            }
            let gap = node.bound - cutoff;
            if values.is_granular {
                relaxation.fit_pace(values, gap);
            }
            let left = gap / std::mem::replace(&mut self.gap_at_look, gap);
            let scale = if search.scaled.measure == Measure::Sum { cutoff.max(1.0) } else { values.agents as f64 };
            if node.depth == 0 && left > parameters.pairs_slow_root && gap * left > widest_gap * scale {
                return Verdict::Hopeless;
            } else if left > parameters.pairs_stalled
                || self.rounds >= parameters.pairs_last_look * node.first_look(values)
            {
                return Verdict::Stalled;
            }
            self.next_look *= 2;
        }
        relaxation.renew_cuts(values);
        Verdict::GoOn
    }

    /// The children that are possible, the likelier last.
    pub(super) fn branch(&self, values: &Values, node: Node) -> Vec<Node> {
        let Some(pair) = self.relaxation.branching_pair(values) else { return vec![node] };
        let (agents, is_likely) = (values.pairs[pair].agents(), self.relaxation.level(pair) > 0.5);
        [!is_likely, is_likely].into_iter().filter_map(|together| node.child(agents, together)).collect()
    }
}
