//! The pair engine: branch and cut on variables that say which pairs are together (Grötschel and Wakabayashi, 1989).
//!
//! Where coalitions are few and large, column generation crawls, and this relaxation is often nearly exact. The engine
//! works in turns beside branch and price, and gives up if its root leaves a wide gap.

mod cuts;
mod fixings;
mod relaxation;
#[cfg(test)]
mod tests;
mod values;

use self::fixings::Fixings;
use self::relaxation::Relaxation;
use self::values::Values;
use crate::Result;
use crate::game::{Partition, Rule};
use crate::search::{Anytime, Gain, Measure, Method, Outcome, Search, Turn};

/// Under these, splitting is free, and fixed pairs say all.
const HONOURED: [Rule; 2] = [Rule::Together, Rule::Apart];
/// Seeking cuts is cubic in the agents.
const MOST_AGENTS: usize = 500;
/// The engine starts if, in the incumbent, the mean agent's coalition has this many members.
const LEAST_SIZE: usize = 12;
const WEIGHT: f64 = 3.0;
const TURN: u64 = 10_000_000;
/// A node has stalled when doubling its rounds has left this part of its gap. That is first asked after so many rounds.
const STALLED: f64 = 0.7;
const FIRST_LOOK: usize = 4;
const FIRST_LOOK_AT_ROOT: usize = 16;
/// A bound can near a tie for ever, so after this many times those rounds a node is split in any case.
const LAST_LOOK: usize = 16;
/// The engine gives up on a root that keeps this part of its gap, and is heading for more than this part of the welfare.
const SLOW: f64 = 0.6;
const WIDEST_GAP: f64 = 0.03;
/// Progress is a gap that has fallen to this part, or this much more of the tree closed.
const GAP_PROGRESS: f64 = 0.9;
const TREE_PROGRESS: f64 = 0.02;
/// Waiting nodes keep a copy of the relaxation to start from, as far as this much memory goes.
const MOST_BYTES: usize = 300 << 20;

/// Adds the engine to the background if the game may suit it, from when the search has done `start` work.
pub(crate) fn add_background(search: &Search, start: u64) {
    if applies(search) {
        search.add_background(PairEngine(None), WEIGHT, start);
    }
}

fn applies(search: &Search) -> bool {
    let scaled = search.scaled;
    scaled.agent_count() <= MOST_AGENTS
        && scaled.problem.game().rules().are_among(&HONOURED)
        && scaled.measures_objective()
        && scaled.measure != Measure::Support
}

struct PairEngine(Option<Tree>);

impl Anytime for PairEngine {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let has_large_coalitions = |(best, _): (Partition, f64)| {
            best.coalitions().iter().map(|members| members.len().pow(2)).sum::<usize>()
                >= LEAST_SIZE * best.agent_count()
        };
        if self.0.is_none() && !search.best().is_some_and(has_large_coalitions) {
            return Ok(Turn { work: 0, gain: Gain::Finished });
        }
        Ok(self.0.get_or_insert_with(|| Tree::new(search, WIDEST_GAP)).turn(search))
    }
}

#[derive(Clone)]
struct Node {
    fixings: Fixings,
    bound: f64,
    depth: i32,
    /// A partition that has been submitted, and that the bound leaves out.
    known: Option<Partition>,
    start: Option<Relaxation>,
}

fn first_look(node: &Node) -> usize {
    if node.depth == 0 { FIRST_LOOK_AT_ROOT } else { FIRST_LOOK }
}

/// A depth-first search. The last node is the one at work.
struct Tree {
    values: Values,
    relaxation: Relaxation,
    open: Vec<Node>,
    /// The rounds of the node at work, when it is next looked at, and its gap at the last look.
    rounds: usize,
    next_look: usize,
    gap_at_look: f64,
    widest_gap: f64,
    /// The part of the tree that is closed; and that and the gap at the last progress.
    closed: f64,
    at_progress: (f64, f64),
}

enum Verdict {
    GoOn,
    Closed,
    Stalled,
    Hopeless,
}

impl Tree {
    fn new(search: &Search, widest_gap: f64) -> Self {
        let values = Values::new(search);
        let root = Fixings::of_rules(search.scaled);
        let known = search.best().map(|(best, _)| values.connected_parts(|a, b| best.labels()[a] == best.labels()[b]));
        known.clone().map(|known| search.submit(known, Method::Pairs));
        let relaxation = Relaxation::new(&values, known.as_ref());
        let root = root.map(|fixings| Node { fixings, bound: f64::INFINITY, depth: 0, known, start: None });
        let mut tree = Self {
            values,
            relaxation,
            open: root.into_iter().collect(),
            rounds: 0,
            next_look: 0,
            gap_at_look: f64::INFINITY,
            widest_gap,
            closed: 0.0,
            at_progress: (0.0, f64::INFINITY),
        };
        tree.enter();
        tree
    }

    /// Turns to the last node.
    fn enter(&mut self) {
        let Some(node) = self.open.last_mut() else { return };
        if let Some(start) = node.start.take() {
            self.relaxation = start;
        }
        node.known = node.known.take().filter(|known| node.fixings.allow(known));
        self.relaxation.impose(&self.values, &node.fixings, node.known.as_ref());
        (self.rounds, self.next_look, self.gap_at_look) = (0, first_look(node) / 2, f64::INFINITY);
    }

    fn turn(&mut self, search: &Search) -> Turn {
        let (mut work, mut gives_up) = (0, false);
        while work < TURN && !gives_up && !search.stop.is_set() {
            let Some(mut node) = self.open.pop() else {
                search.end(Ok(Outcome::proved(Method::Pairs)));
                return Turn { work, gain: Gain::Finished };
            };
            match self.round(search, &mut node) {
                Verdict::GoOn => self.open.push(node),
                Verdict::Closed => {
                    self.closed += 0.5f64.powi(node.depth);
                    self.enter();
                }
                Verdict::Hopeless => {
                    gives_up = true;
                    self.open.push(node);
                }
                Verdict::Stalled => {
                    work += std::mem::take(&mut self.relaxation.work);
                    self.branch(node);
                }
            }
            work += std::mem::take(&mut self.relaxation.work);
        }
        let bound = self.open.iter().map(|node| node.bound).fold(search.cutoff(), f64::max);
        search.publish_bound(bound, 0.0);
        let (gap, (closed_before, gap_before)) = (bound - search.cutoff(), self.at_progress);
        let has_progressed = gap < GAP_PROGRESS * gap_before || self.closed > closed_before + TREE_PROGRESS;
        if has_progressed {
            search.log(format_args!("pair engine: gap {gap:.4}, {:.0} % of the tree closed", 100.0 * self.closed));
            self.at_progress = (self.closed, gap);
        }
        Turn {
            work,
            gain: if gives_up {
                Gain::Finished
            } else if has_progressed {
                Gain::Progress
            } else {
                Gain::Nothing
            },
        }
    }

    /// Improves the node's bound, and fixes the pairs that it decides.
    fn round(&mut self, search: &Search, node: &mut Node) -> Verdict {
        let Self { values, relaxation, .. } = self;
        if node.bound < values.cutoff(search) {
            return Verdict::Closed;
        }
        let found = relaxation.improve(values);
        node.bound = node.bound.min(found);
        let cutoff = values.cutoff(search);
        if node.bound < cutoff {
            return Verdict::Closed;
        }
        let decided = relaxation.decided(found - cutoff);
        if !decided.is_empty() {
            if !node.fixings.add(&decided) {
                return Verdict::Closed;
            }
            node.known = node.known.take().filter(|known| node.fixings.allow(known));
            relaxation.impose(values, &node.fixings, node.known.as_ref());
        }
        if relaxation.branching_pair(values).is_none() {
            // All else in the node adds only pairs who are indifferent to each other.
            search.submit(values.connected_parts(|a, b| node.fixings.are_together(a, b)), Method::Pairs);
            return Verdict::Closed;
        }
        self.rounds += 1;
        if self.rounds >= self.next_look {
            let rounded = values.connected_parts(|a, b| relaxation.level(a, b) > 0.7);
            if node.known.as_ref() != Some(&rounded) {
                let is_best = search.submit(rounded.clone(), Method::Pairs);
                relaxation.work += 60 * values.agents.pow(2) as u64;
                if (is_best || node.known.is_none()) && node.fixings.allow(&rounded) {
                    node.known = Some(rounded);
                    relaxation.impose(values, &node.fixings, node.known.as_ref());
                }
            }
            let gap = node.bound - cutoff;
            let left = gap / std::mem::replace(&mut self.gap_at_look, gap);
            let scale = if search.scaled.measure == Measure::Sum { cutoff.max(1.0) } else { values.agents as f64 };
            if node.depth == 0 && left > SLOW && gap * left > self.widest_gap * scale {
                return Verdict::Hopeless;
            } else if left > STALLED || self.rounds >= LAST_LOOK * first_look(node) {
                return Verdict::Stalled;
            }
            self.next_look *= 2;
        }
        relaxation.renew_cuts();
        Verdict::GoOn
    }

    fn branch(&mut self, node: Node) {
        let Some((a, b)) = self.relaxation.branching_pair(&self.values) else { return self.open.push(node) };
        let is_likely = self.relaxation.level(a, b) > 0.5;
        let has_room = self.open.len() * self.relaxation.bytes() < MOST_BYTES;
        for together in [!is_likely, is_likely] {
            let mut child = Node { depth: node.depth + 1, ..node.clone() };
            if child.fixings.add(&[(a, b, together)]) {
                child.start = (has_room && together != is_likely).then(|| self.relaxation.clone());
                self.open.push(child);
            }
        }
        self.enter();
    }
}
