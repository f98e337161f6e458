//! Edmonds' primal-dual algorithm for weighted matching, growing one alternating tree at a time.
//!
//! Invariant: no edge's *slack* is negative, where that is the duals of its ends and of the blossoms around both, less
//! its weight. Matched, tree and blossom edges have none. No dual of a blossom or an optional vertex is negative.
//!
//! While a tree grows, each dual drifts with time at a rate that its label fixes, so it is stored as its value at
//! time zero, and a queue holds the times at which a constraint becomes tight. A tree ends on reaching an exposed
//! node, or when the dual of an optional outer vertex falls to zero, which then stays alone in the root's place.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Instance;
use super::amount::{Amount, Integer};
use super::blossoms::{Blossoms, Link};
use crate::Stop;

/// The drift of a vertex's dual. That of an outermost blossom is −2 times that of its vertices.
const OUTER: i64 = -1;
const INNER: i64 = 1;
const FREE: i64 = 0;

/// A matching and the duals that are meant to prove it optimal.
pub(super) struct Solution<I> {
    pub mates: Vec<Option<usize>>,
    /// For the vertices and then the blossoms.
    pub duals: Vec<Amount<I>>,
    pub parents: Vec<Option<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    /// This edge from this outer vertex loses its slack.
    Tight { edge: usize, outer: usize },
    /// The dual of this inner blossom or optional outer vertex reaches zero.
    Spent(usize),
}

struct Search<'a, I> {
    instance: &'a Instance<'a>,
    weights: &'a [Amount<I>],
    blossoms: Blossoms,
    duals: Vec<Amount<I>>,
    drift: Vec<i64>,
    drifting: Vec<usize>,
    /// For an inner node, the link from it to its parent in the tree.
    entry: Vec<Link>,
    now: Amount<I>,
    /// Events by twice their rounded time, and then by age. An entry is stale if its time no longer holds.
    queue: BinaryHeap<Reverse<(I, usize, Event)>>,
    queued: usize,
    /// The earliest known event that ends the tree. Nothing later is queued.
    end: Option<(I, Event)>,
    /// For a free vertex, the time of its earliest queued edge.
    offers: Vec<Option<I>>,
    offered: Vec<usize>,
    is_marked: Vec<bool>,
}

/// The heaviest matching by the rounded weights. `None` if stopped, or if no matching covers all that it must.
pub(super) fn run<I: Integer>(instance: &Instance, weights: &[Amount<I>], stop: &Stop) -> Option<Solution<I>> {
    let vertices = instance.is_optional.len();
    let blossoms = Blossoms::new(vertices);
    let nodes = blossoms.node_count();
    let mut search = Search {
        instance,
        weights,
        blossoms,
        duals: vec![Amount::zero(); nodes],
        drift: vec![FREE; nodes],
        drifting: Vec::new(),
        entry: vec![(0, 0); nodes],
        now: Amount::zero(),
        queue: BinaryHeap::new(),
        queued: 0,
        end: None,
        offers: vec![None; vertices],
        offered: Vec::new(),
        is_marked: vec![false; nodes],
    };
    for vertex in 0..vertices {
        let heaviest =
            instance.incident.neighbours(vertex).map(|edge| search.weight(edge)).max_by_key(|weight| &weight.rounded);
        if let Some(weight) = heaviest.filter(|weight| !instance.is_optional[vertex] || weight.rounded.is_positive()) {
            search.duals[vertex] = weight.clone().half();
        }
    }
    for root in 0..vertices {
        if search.blossoms.mates[root].is_none() {
            search.grow(root, stop)?;
        }
    }
    let parents = (0..nodes).map(|node| search.blossoms.parent(node)).collect();
    Some(Solution { mates: search.blossoms.mates, duals: search.duals, parents })
}

impl<'a, I: Integer> Search<'a, I> {
    fn grow(&mut self, root: usize, stop: &Stop) -> Option<()> {
        self.label(self.blossoms.top(root), OUTER);
        let mut time = I::zero();
        while let Some(Reverse((due, _, event))) = self.queue.pop()
            && self.end.as_ref().is_none_or(|(end, _)| due < *end)
        {
            if !self.is_pending(event, &mut time) || time != due {
                continue;
            }
            if stop.is_set() {
                return None;
            }
            self.advance_to(event);
            match event {
                Event::Spent(blossom) => self.expand(blossom),
                Event::Tight { edge, outer } => match self.instance.other_end(edge, outer) {
                    other if self.drift[other] == OUTER => self.shrink((outer, other)),
                    other => self.extend((other, outer)),
                },
            }
        }
        let (_, end) = self.end.take()?;
        self.advance_to(end);
        match end {
            Event::Spent(vertex) => self.flip(vertex, None),
            Event::Tight { edge, outer } => {
                let other = self.instance.other_end(edge, outer);
                self.blossoms.rematch(other, Some(outer));
                self.flip(outer, Some(other));
            }
        }
        while let Some(node) = self.drifting.pop() {
            self.set_drift(node, FREE);
        }
        self.offered.drain(..).for_each(|vertex| self.offers[vertex] = None);
        self.queue.clear();
        self.now = Amount::zero();
        Some(())
    }

    fn weight(&self, edge: usize) -> &'a Amount<I> {
        &self.weights[self.instance.worth_of[edge] as usize]
    }

    /// Whether the event will come under the present labels. If so, `time` becomes twice its rounded time.
    #[inline]
    fn is_pending(&self, event: Event, time: &mut I) -> bool {
        let is_slow = match event {
            Event::Spent(node) if self.blossoms.is_blossom(node) && self.drift[node] != -2 * INNER => return false,
            Event::Spent(node) => {
                time.clone_from(&self.duals[node].rounded);
                !self.blossoms.is_blossom(node)
            }
            Event::Tight { edge, outer } => {
                let other = self.instance.other_end(edge, outer);
                if self.drift[other] == INNER || self.blossoms.top(other) == self.blossoms.top(outer) {
                    return false;
                }
                time.clone_from(&self.duals[outer].rounded);
                *time += &self.duals[other].rounded;
                *time -= &self.weight(edge).rounded;
                self.drift[other] == FREE
            }
        };
        if is_slow {
            *time <<= 1;
        }
        true
    }

    fn advance_to(&mut self, event: Event) {
        let (gap, rate) = match event {
            Event::Spent(node) => (self.duals[node].clone(), self.drift[node]),
            Event::Tight { edge, outer } => {
                let other = self.instance.other_end(edge, outer);
                (self.duals[outer].plus(1, &self.duals[other]).plus(-1, self.weight(edge)), OUTER + self.drift[other])
            }
        };
        self.now = if rate == -2 { gap.half() } else { gap };
    }

    #[inline]
    fn schedule(&mut self, event: Event, time: &mut I) {
        if !self.is_pending(event, time) || self.end.as_ref().is_some_and(|(end, _)| *time >= *end) {
            return;
        }
        let ends_tree = match event {
            Event::Spent(node) => !self.blossoms.is_blossom(node),
            Event::Tight { edge, outer } => match self.instance.other_end(edge, outer) {
                other if self.drift[other] == OUTER => false,
                other if self.offers[other].as_ref().is_some_and(|offer| *offer <= *time) => return,
                other => {
                    if self.offers[other].replace(time.clone()).is_none() {
                        self.offered.push(other);
                    }
                    self.blossoms.matched_link(self.blossoms.top(other)).is_none()
                }
            },
        };
        if ends_tree {
            self.end = Some((time.clone(), event));
        } else {
            self.queued += 1;
            self.queue.push(Reverse((time.clone(), self.queued, event)));
        }
    }

    fn set_drift(&mut self, node: usize, drift: i64) {
        let old = std::mem::replace(&mut self.drift[node], drift);
        if old != drift {
            self.duals[node] = self.duals[node].plus(old - drift, &self.now);
            self.drifting.extend((old == FREE).then_some(node));
        }
    }

    /// Labels an outermost node, and queues the events that follow from that.
    fn label(&mut self, node: usize, label: i64) {
        let changed = self.relabel(node, label);
        self.watch(&changed);
    }

    /// Returns the blossom, if the node is one, and the vertices whose label changed.
    fn relabel(&mut self, node: usize, label: i64) -> Vec<usize> {
        let mut changed = self.blossoms.vertices(node);
        changed.retain(|&vertex| self.drift[vertex] != label);
        changed.iter().for_each(|&vertex| self.set_drift(vertex, label));
        if self.blossoms.is_blossom(node) {
            self.set_drift(node, -2 * label);
            changed.push(node);
        }
        changed
    }

    fn watch(&mut self, changed: &[usize]) {
        let (instance, time) = (self.instance, &mut I::zero());
        for &node in changed {
            if self.blossoms.is_blossom(node) {
                self.schedule(Event::Spent(node), time);
            } else if self.drift[node] == OUTER {
                if instance.is_optional[node] {
                    self.schedule(Event::Spent(node), time);
                }
                instance
                    .incident
                    .neighbours(node)
                    .for_each(|edge| self.schedule(Event::Tight { edge, outer: node }, time));
            } else if self.drift[node] == FREE {
                self.offers[node] = None;
                for edge in instance.incident.neighbours(node) {
                    let outer = instance.other_end(edge, node);
                    if self.drift[outer] == OUTER {
                        self.schedule(Event::Tight { edge, outer }, time);
                    }
                }
            }
        }
    }

    /// Adds a free node and its mate to the tree, by a link from the former to an outer vertex.
    fn extend(&mut self, link: Link) {
        let inner = self.blossoms.top(link.0);
        self.entry[inner] = link;
        self.label(inner, INNER);
        if let Some((_, mate)) = self.blossoms.matched_link(inner) {
            self.label(self.blossoms.top(mate), OUTER);
        }
    }

    /// The next two nodes' steps from an outer node towards the root, each with its link to the one above.
    fn steps_up(&self, outer: usize) -> Option<[(usize, Link); 2]> {
        let link = self.blossoms.matched_link(outer)?;
        let inner = self.blossoms.top(link.1);
        Some([(outer, link), (inner, self.entry[inner])])
    }

    /// Makes a blossom of the cycle that a link between two outer nodes closes.
    fn shrink(&mut self, (a, b): Link) {
        let mut climbers = [a, b].map(|vertex| Some(self.blossoms.top(vertex)));
        let mut marked = Vec::new();
        let ancestor = loop {
            if let Some(node) = climbers[0] {
                if std::mem::replace(&mut self.is_marked[node], true) {
                    break node;
                }
                marked.push(node);
                climbers[0] = self.steps_up(node).map(|[_, (_, link)]| self.blossoms.top(link.1));
            }
            climbers.reverse();
        };
        marked.into_iter().for_each(|node| self.is_marked[node] = false);
        let [from_a, from_b] = [a, b].map(|mut vertex| {
            let mut path = Vec::new();
            while self.blossoms.top(vertex) != ancestor
                && let Some(steps) = self.steps_up(self.blossoms.top(vertex))
            {
                path.extend(steps);
                vertex = steps[1].1.1;
            }
            path
        });
        let down = from_a.iter().rev().map(|&(_, (below, above))| (above, below));
        let links = down.chain([(a, b)]).chain(from_b.iter().map(|&(_, link)| link));
        let cycle: Vec<(usize, Link)> = links.map(|link| (self.blossoms.top(link.0), link)).collect();
        for &(child, _) in &cycle {
            if self.blossoms.is_blossom(child) {
                self.set_drift(child, FREE);
            }
        }
        let blossom = self.blossoms.form(cycle);
        self.label(blossom, OUTER);
    }

    /// Takes an inner blossom apart. The even way round from its entry to its base stays in the tree.
    fn expand(&mut self, blossom: usize) {
        self.set_drift(blossom, FREE);
        let mut entry = self.entry[blossom];
        let cycle = self.blossoms.dissolve(blossom);
        let (length, entered) = (cycle.len(), self.blossoms.top(entry.0));
        let mut at = cycle.iter().position(|&(child, _)| child == entered).expect("the entry lies in a child");
        let mut labels = vec![FREE; length];
        let is_forwards = at % 2 == 1;
        loop {
            labels[at] = INNER;
            self.entry[cycle[at].0] = entry;
            if at == 0 {
                break;
            }
            if is_forwards {
                labels[at + 1] = OUTER;
                let (outer, inner) = cycle[at + 1].1;
                (entry, at) = ((inner, outer), (at + 2) % length);
            } else {
                labels[at - 1] = OUTER;
                (entry, at) = (cycle[at - 2].1, at - 2);
            }
        }
        let changed: Vec<usize> =
            cycle.iter().zip(labels).flat_map(|(&(child, _), label)| self.relabel(child, label)).collect();
        self.watch(&changed);
    }

    /// Gives an outer vertex a new mate, and flips its path to the root.
    fn flip(&mut self, mut outer: usize, mut mate: Option<usize>) {
        loop {
            let above = self.steps_up(self.blossoms.top(outer));
            self.blossoms.rematch(outer, mate);
            let Some([_, (_, (inner, parent))]) = above else { return };
            self.blossoms.rematch(inner, Some(parent));
            (outer, mate) = (parent, Some(inner));
        }
    }
}
