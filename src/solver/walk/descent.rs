//! Branch and bound over partitions: the first agent who is not yet placed gets each coalition in turn.

use super::table::Set;
use crate::Stop;
use crate::game::{Rule, Rules};

/// The coalitions that are tried between two looks at the clock.
const BETWEEN_CHECKS: u64 = 1 << 14;

/// How the search goes on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    On,
    /// Every partition that keeps the coalitions of these agents fails too.
    Back(Set),
    End,
}

pub(super) trait Guide {
    /// No partition that measures less is wanted.
    fn least(&self) -> f64;
    fn wants_best_first(&self) -> bool;
    /// Whether the last coalition can stand beside the others. `placed` is their union.
    fn admits(&mut self, chosen: &[Set], placed: Set) -> bool;
    fn arrive(&mut self, chosen: &[Set], measure: f64) -> Next;
}

pub(super) struct Descent<'a> {
    rules: &'a Rules,
    /// By set, and −∞ for one that no partition may have.
    worth: &'a [f64],
    /// Whether a partition measures its least worth, and not the sum.
    takes_least: bool,
    /// The best partition of each set without the first agent, who is placed first. Under a bound k there is a layer
    /// for each number of coalitions that may be left.
    best: Vec<Vec<f64>>,
}

struct Path<'s> {
    chosen: Vec<Set>,
    /// The untried coalitions of all depths, with their bounds.
    choices: Vec<(Set, f64)>,
    work: u64,
    stop: &'s Stop,
}

/// The subsets that hold the set's first agent.
fn parts(set: Set) -> impl Iterator<Item = Set> {
    let others = set & (set - 1);
    let subsets = std::iter::successors(Some(others), move |&part| (part != 0).then(|| (part - 1) & others));
    subsets.map(move |part| part | set ^ others)
}

impl<'a> Descent<'a> {
    pub(super) fn new(rules: &'a Rules, worth: &'a [f64], takes_least: bool) -> Self {
        let mut this = Self { rules, worth, takes_least, best: Vec::new() };
        let is_layered = rules.has(Rule::MaxCoalitions);
        for room in 0..if is_layered { rules.max_coalitions } else { 1 } {
            let mut layer = vec![f64::NEG_INFINITY; worth.len()];
            layer[0] = this.of_none();
            for set in (2..worth.len()).step_by(2).filter(|_| room > 0 || !is_layered) {
                let rests = this.best.last().unwrap_or(&layer);
                let most = |most: f64, part| most.max(this.join(worth[part], rests[set ^ part]));
                layer[set] = parts(set).fold(f64::NEG_INFINITY, most);
            }
            this.best.push(layer);
        }
        this
    }

    /// `false` if the guide or the stop signal ended the search early.
    pub(super) fn run(&self, guide: &mut impl Guide, stop: &Stop) -> bool {
        let mut path = Path { chosen: Vec::new(), choices: Vec::new(), work: 0, stop };
        !stop.is_set() && self.descend(guide, &mut path, self.worth.len() - 1, self.of_none()) != Next::End
    }

    fn of_none(&self) -> f64 {
        if self.takes_least { f64::INFINITY } else { 0.0 }
    }

    #[inline]
    fn join(&self, a: f64, b: f64) -> f64 {
        if self.takes_least { a.min(b) } else { a + b }
    }

    fn descend(&self, guide: &mut impl Guide, path: &mut Path, left: Set, measure: f64) -> Next {
        if left == 0 {
            return guide.arrive(&path.chosen, measure);
        }
        path.work += 1 << left.count_ones();
        if path.work > BETWEEN_CHECKS {
            path.stop.charge(std::mem::take(&mut path.work));
            if path.stop.is_set() {
                return Next::End;
            }
        }
        let rests = &self.best[self.best.len().saturating_sub(path.chosen.len() + 1)];
        let (start, least) = (path.choices.len(), guide.least());
        let bounded =
            parts(left).map(|part| (part, self.join(measure, self.join(self.worth[part], rests[left ^ part]))));
        path.choices.extend(bounded.filter(|&(_, bound)| bound > f64::NEG_INFINITY && bound >= least));
        if guide.wants_best_first() {
            path.choices[start..].sort_by(|a, b| b.1.total_cmp(&a.1));
        }
        let mut next = Next::On;
        for at in start..path.choices.len() {
            let (part, bound) = path.choices[at];
            path.chosen.push(part);
            let placed = (self.worth.len() - 1) ^ left ^ part;
            if bound >= guide.least() && self.have_rooms(&path.chosen) && guide.admits(&path.chosen, placed) {
                next = self.descend(guide, path, left ^ part, self.join(measure, self.worth[part]));
            }
            path.chosen.pop();
            match next {
                Next::Back(scope) if scope & left != 0 => next = Next::On,
                Next::On => {}
                Next::Back(_) | Next::End => break,
            }
        }
        path.choices.truncate(start);
        next
    }

    fn have_rooms(&self, chosen: &[Set]) -> bool {
        let reaching = |size| chosen.iter().filter(|set| set.count_ones() as usize >= size).count();
        self.rules.size_caps.iter().all(|cap| reaching(cap.size) <= cap.count)
    }
}
