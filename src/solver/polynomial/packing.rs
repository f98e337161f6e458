//! Maximum {K2, K3}-packings: disjoint edges and triangles that cover as many vertices as possible.
//!
//! This follows the structure found by Hell and Kirkpatrick (1984) and by Cornuéjols, Hartvigsen and Pulleyblank
//! (1982). The last search for a maximum matching leaves *blossoms*: the components of the outer vertices. Each can
//! be matched perfectly but for any one vertex, and has no neighbours outside but inner vertices.
//!
//! 1. Find a maximum matching and its blossoms.
//! 2. Find the blossoms that a packing can cover on their own. One triangle is then enough, so each triangle is taken
//!    out in turn, and at most two augmenting paths must mend the rest.
//! 3. Shift as many exposed vertices as possible along alternating paths into such blossoms, and use the triangles.
//!
//! Every other blossom needs an inner vertex of its own to be covered, and step 3 serves as many as can be served.
//! In a five-cycle with one chord, say, step 1 leaves one blossom, and step 2 finds the triangle and the edge opposite.
//!
//! The worst case is one linear search per root and per triangle. A triangle is given up as soon as any one search
//! is stuck, so that a local obstacle costs local work.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use super::conflicts::mutual_friends;
use super::graph::Graph;
use super::matching::{Growth, Matching, SHORT_SEARCH, pair_labels};
use crate::Stop;
use crate::game::{Game, Partition};

type Triangle = [usize; 3];

/// [`for_game`] on the game's mutual friends. It may break the rules. `None` if those are too many to list.
pub(crate) fn of_mutual_friends(game: &Game, stop: &Stop) -> Option<Partition> {
    for_game(game, &mutual_friends(game)?, stop)
}

/// A maximum packing of the friends, with triangles only if coalitions may be that large. `None` if stopped.
pub(crate) fn for_game(game: &Game, friends: &Graph, stop: &Stop) -> Option<Partition> {
    match game.size_limit() {
        1 => Some(Partition::singletons(game.agent_count())),
        2 => {
            let mut matching = Matching::empty(friends);
            matching.cover(|_| false);
            Some(Partition::from_labels(pair_labels(matching.mates())))
        }
        _ => pairs_and_triangles(friends, stop),
    }
}

/// A maximum packing as a partition, with the other vertices alone.
pub(super) fn pairs_and_triangles(graph: &Graph, stop: &Stop) -> Option<Partition> {
    let mut matching = Matching::empty(graph);
    matching.cover(|_| false);
    let interior = graph.filtered(|a, b| matching.is_outer(a) && matching.is_outer(b));
    let mut search = TriangleSearch::new(&interior, &matching);
    let self_sufficient = blossoms(&interior)
        .into_iter()
        .filter_map(|members| search.cover(&members, stop).map(|triangle| (members, triangle)))
        .collect_vec();
    if search.is_stopped {
        return None;
    }
    let mut can_wait = vec![false; graph.vertex_count()];
    self_sufficient.iter().flat_map(|(members, _)| members).for_each(|&member| can_wait[member] = true);
    matching.cover(|vertex| can_wait[vertex]);

    let mut labels = pair_labels(matching.mates()).collect_vec();
    let own_labels = pair_labels(search.matching.mates()).collect_vec();
    // The matching is still maximum, so a blossom with an exposed vertex has no mate outside.
    for (members, triangle) in self_sufficient {
        if members.iter().any(|&member| matching.mates()[member].is_none()) {
            members.iter().for_each(|&member| labels[member] = own_labels[member]);
            triangle.iter().for_each(|&corner| labels[corner] = triangle[0]);
        }
    }
    Some(Partition::from_labels(labels))
}

/// The components with more than one vertex.
fn blossoms(interior: &Graph) -> Vec<Vec<usize>> {
    let mut open = FixedBitSet::with_capacity(interior.vertex_count());
    open.extend(interior.vertices().filter(|&vertex| interior.degree(vertex) > 0));
    let components = interior.vertices().map(|start| interior.take_component(start, &mut open));
    components.filter(|members| !members.is_empty()).collect()
}

/// Looks in each blossom for a triangle whose removal leaves a perfect matching.
struct TriangleSearch<'a> {
    /// Within the blossoms only.
    matching: Matching<'a>,
    /// The arcs towards higher degree, along which each triangle is met once and hubs are cheap.
    upwards: Graph,
    above: Vec<Option<usize>>,
    /// For each vertex, the size and number of the largest known barrier around it. A stuck search proves that no
    /// triangle within its inner vertices and the triangle tried can work: too many odd components would remain.
    barrier: Vec<Option<(usize, usize)>>,
    attempts: usize,
    is_stopped: bool,
}

impl<'a> TriangleSearch<'a> {
    fn new(interior: &'a Graph, maximum: &Matching) -> Self {
        let inside =
            |vertex: usize| maximum.mates()[vertex].filter(|&mate| maximum.is_outer(vertex) && maximum.is_outer(mate));
        Self {
            matching: Matching::from_mates(interior, interior.vertices().map(inside).collect()),
            upwards: interior.filtered(|a, b| (interior.degree(a), a) < (interior.degree(b), b)),
            above: vec![None; interior.vertex_count()],
            barrier: vec![None; interior.vertex_count()],
            attempts: 0,
            is_stopped: false,
        }
    }

    /// A triangle such that the matching now covers the rest of the blossom.
    fn cover(&mut self, members: &[usize], stop: &Stop) -> Option<Triangle> {
        let base = members.iter().copied().find(|&member| self.matching.mates()[member].is_none())?;
        members.iter().find_map(|&lowest| {
            let triangles = if self.is_stopped { Vec::new() } else { self.triangles_from(lowest) };
            triangles.into_iter().find(|&triangle| {
                // A small packing is finished whatever the clock says, so that a stopped run has it to show.
                self.is_stopped |= self.attempts % 64 == 63 && stop.is_set();
                !self.is_stopped && !self.is_barred(triangle) && self.fits(triangle, base)
            })
        })
    }

    fn triangles_from(&mut self, a: usize) -> Vec<Triangle> {
        self.upwards.neighbours(a).for_each(|b| self.above[b] = Some(a));
        let paths = self.upwards.neighbours(a).flat_map(|b| self.upwards.neighbours(b).map(move |c| [a, b, c]));
        paths.filter(|&[_, _, c]| self.above[c] == Some(a)).collect()
    }

    fn is_barred(&self, triangle: Triangle) -> bool {
        let [a, b, c] = triangle.map(|corner| self.barrier[corner]);
        a.is_some() && a == b && a == c
    }

    fn fits(&mut self, triangle: Triangle, base: usize) -> bool {
        self.matching.checkpoint();
        let mut exposed =
            triangle.iter().filter_map(|&corner| self.matching.remove(corner)).chain([base]).collect_vec();
        exposed.retain(|vertex| !triangle.contains(vertex));
        let mut budget = SHORT_SEARCH;
        while !exposed.is_empty() {
            for &root in &exposed {
                if self.matching.mates()[root].is_none()
                    && self.matching.grow(&[root], budget, |_| false) == Growth::Stuck
                {
                    self.note_barrier(triangle);
                    self.matching.roll_back();
                    return false;
                }
            }
            exposed.retain(|&root| self.matching.mates()[root].is_none());
            budget = budget.saturating_mul(4);
        }
        true
    }

    fn note_barrier(&mut self, triangle: Triangle) {
        self.attempts += 1;
        let members = self.matching.inner_vertices().chain(triangle).collect_vec();
        for &member in &members {
            self.barrier[member] = self.barrier[member].max(Some((members.len(), self.attempts)));
        }
    }
}
