//! Edmonds' primal-dual algorithm for weighted matching, growing one alternating tree at a time.
//!
//! Invariant: no edge's *slack* is negative, where that is the duals of its ends and of the blossoms around both, less
//! its weight. Matched, tree and blossom edges have none. No dual of a blossom or an optional vertex is negative.
//!
//! While a tree grows, each dual drifts with time at a rate that its label fixes, so it is stored as its value at
//! time zero, and an agenda holds each node's next constraint to become tight. A tree ends on reaching an exposed
//! node, or when the dual of an optional outer vertex falls to zero, which then stays alone in the root's place.

use super::agenda::Agenda;
use super::amount::{Amount, Integer};
use super::blossoms::{Blossoms, Link};
use super::instance::Instance;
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
    /// The edge from an outer vertex to another that is outer or free loses its slack.
    Tight { outer: usize, other: usize, worth: usize },
    /// The dual of this inner blossom or optional outer vertex reaches zero.
    Spent(usize),
}

struct Search<'a, I> {
    instance: &'a Instance<'a>,
    weights: &'a [Amount<I>],
    /// The rounded weights once more, packed for the cache.
    rounded: Vec<I>,
    blossoms: Blossoms,
    duals: Vec<Amount<I>>,
    drift: Vec<i64>,
    drifting: Vec<usize>,
    /// For an inner node, the link from it to its parent in the tree.
    entry: Vec<Link>,
    now: Amount<I>,
    /// Events by twice their rounded time, and then by age. A free vertex has its first edge from the tree, an outer
    /// one its first edge to another outer node when it last looked, and an inner blossom its end.
    agenda: Agenda<(I, usize, Event)>,
    scheduled: usize,
    /// The earliest known event that ends the tree. Nothing later is scheduled.
    end: Option<(I, Event)>,
    is_marked: Vec<bool>,
}

/// Roughly the nanoseconds that an event takes.
const EVENT_WORK: u64 = 1000;

/// The heaviest matching by the rounded weights. `None` if stopped, or if no matching covers all that it must.
pub(super) fn run<I: Integer>(instance: &Instance, weights: &[Amount<I>], stop: &Stop) -> Option<Solution<I>> {
    let vertices = instance.is_optional.len();
    let blossoms = Blossoms::new(vertices);
    let nodes = blossoms.node_count();
    let mut search = Search {
        instance,
        weights,
        rounded: weights.iter().map(|weight| weight.rounded.clone()).collect(),
        blossoms,
        duals: vec![Amount::zero(); nodes],
        drift: vec![FREE; nodes],
        drifting: Vec::new(),
        entry: vec![(0, 0); nodes],
        now: Amount::zero(),
        agenda: Agenda::new(nodes),
        scheduled: 0,
        end: None,
        is_marked: vec![false; nodes],
    };
    for vertex in 0..vertices {
        let heaviest = instance.arcs(vertex).map(|(_, worth)| &weights[worth]).max_by_key(|weight| &weight.rounded);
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

impl<I: Integer> Search<'_, I> {
    fn grow(&mut self, root: usize, stop: &Stop) -> Option<()> {
        self.label(self.blossoms.top(root), OUTER);
        while let Some((due, _, event)) = self.agenda.pop()
            && self.end.as_ref().is_none_or(|(end, _)| due < *end)
        {
            stop.charge(EVENT_WORK);
            if stop.is_set() {
                return None;
            }
            match event {
                Event::Spent(blossom) => {
                    self.advance_to(event);
                    self.expand(blossom);
                }
                Event::Tight { outer, other, .. } if self.drift[other] == FREE => {
                    self.advance_to(event);
                    self.extend((other, outer));
                }
                Event::Tight { outer, other, .. } => {
                    if self.blossoms.top(outer) != self.blossoms.top(other) {
                        self.advance_to(event);
                        self.shrink((outer, other));
                    }
                    self.watch_outer_edges(outer);
                }
            }
        }
        let (_, end) = self.end.take()?;
        self.advance_to(end);
        match end {
            Event::Spent(vertex) => self.flip(vertex, None),
            Event::Tight { outer, other, .. } => {
                self.blossoms.rematch(other, Some(outer));
                self.flip(outer, Some(other));
            }
        }
        self.agenda.clear();
        while let Some(node) = self.drifting.pop() {
            self.set_drift(node, FREE);
        }
        self.now = Amount::zero();
        Some(())
    }

    fn advance_to(&mut self, event: Event) {
        let (gap, rate) = match event {
            Event::Spent(node) => (self.duals[node].clone(), self.drift[node]),
            Event::Tight { outer, other, worth } => (
                self.duals[outer].plus(1, &self.duals[other]).plus(-1, &self.weights[worth]),
                OUTER + self.drift[other],
            ),
        };
        self.now = if rate == -2 { gap.half() } else { gap };
    }

    /// Puts the event into the node's slot, unless the tree ends before.
    fn schedule(&mut self, node: usize, time: &I, event: Event, ends_tree: bool) {
        if self.end.as_ref().is_some_and(|(end, _)| time >= end) {
            return;
        }
        if ends_tree {
            self.end = Some((time.clone(), event));
        } else {
            self.scheduled += 1;
            self.agenda.set(node, Some((time.clone(), self.scheduled, event)));
        }
    }

    /// Sets `gap` to the edge's slack at time zero, which is twice the time that it lasts between outer vertices.
    #[inline]
    fn measure(&self, gap: &mut I, a: usize, b: usize, worth: usize) {
        gap.clone_from(&self.duals[a].rounded);
        *gap += &self.duals[b].rounded;
        *gap -= &self.rounded[worth];
    }

    /// Schedules an edge from an outer to a free vertex, if it is the first to reach that vertex.
    #[inline]
    fn offer(&mut self, outer: usize, other: usize, worth: usize, time: &mut I) {
        self.measure(time, outer, other, worth);
        *time <<= 1;
        if self.agenda.get(other).is_none_or(|(first, ..)| *time < *first) {
            let is_exposed = self.blossoms.matched_link(self.blossoms.top(other)).is_none();
            self.schedule(other, time, Event::Tight { outer, other, worth }, is_exposed);
        }
    }

    /// Schedules the first of the vertex's edges to other outer nodes.
    fn watch_outer_edges(&mut self, outer: usize) {
        let (mut first, mut first_time, mut time) = (None, I::zero(), I::zero());
        for (other, worth) in self.instance.arcs(outer) {
            if self.drift[other] == OUTER && self.blossoms.top(other) != self.blossoms.top(outer) {
                self.measure(&mut time, outer, other, worth);
                if first.is_none() || time < first_time {
                    first = Some(Event::Tight { outer, other, worth });
                    std::mem::swap(&mut first_time, &mut time);
                }
            }
        }
        if let Some(event) = first {
            self.schedule(outer, &first_time, event, false);
        }
    }

    fn set_drift(&mut self, node: usize, drift: i64) {
        let old = std::mem::replace(&mut self.drift[node], drift);
        if old != drift {
            self.duals[node] = self.duals[node].plus(old - drift, &self.now);
            self.agenda.set(node, None);
            self.drifting.extend((old == FREE).then_some(node));
        }
    }

    /// Labels an outermost node, and schedules the events that follow from that.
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
                if self.drift[node] == -2 * INNER {
                    self.schedule(node, &self.duals[node].rounded.clone(), Event::Spent(node), false);
                }
            } else if self.drift[node] == OUTER {
                if instance.is_optional[node] {
                    time.clone_from(&self.duals[node].rounded);
                    *time <<= 1;
                    self.schedule(node, time, Event::Spent(node), true);
                }
                for (other, worth) in instance.arcs(node) {
                    if self.drift[other] == FREE {
                        self.offer(node, other, worth, time);
                    }
                }
                self.watch_outer_edges(node);
            } else if self.drift[node] == FREE {
                for (outer, worth) in instance.arcs(node) {
                    if self.drift[outer] == OUTER {
                        self.offer(outer, node, worth, time);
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
