//! The Nash optimum of an AEG in which cliques of three or more are few and seldom overlap.
//!
//! Pairs have the product 1. So the best set of disjoint larger cliques that leaves an even number of agents is an
//! upper bound, and it is the optimum if those agents can be matched. The work is held to a multiple of the game's size.

pub(super) mod independent;

use itertools::Itertools;

use super::graph::Graph;
use super::matching::{Matching, pair_labels};
use crate::Stop;
use crate::game::{Partition, Value};

/// The most sets of disjoint cliques larger than triangles that are tried.
const MOST_CHOICES: usize = 64;
/// The most agents who are kept out of triangles, one after the other, so that someone left over gets a partner.
const MOST_RELEASES: usize = 24;
/// The most candidates that are tried for each of those.
const MOST_TRIES: usize = 16;

type Clique = Vec<usize>;

/// A partition into cliques of 2 to `max_size` with the highest product, or `None` if this method does not find one.
/// It gives up after `steps_per_arc` steps for each arc, or when stopped.
pub(crate) fn optimum(friends: &Graph, max_size: usize, steps_per_arc: u64, stop: &Stop) -> Option<Partition> {
    assert!(friends.vertices().all(|vertex| friends.neighbours(vertex).is_sorted()), "arcs are found by bisection");
    let (n, budget) = (friends.vertex_count(), stop.for_turn(steps_per_arc * (friends.arc_count() as u64 + 100)));
    let (triangles, larger): (Vec<_>, Vec<_>) =
        list(friends, max_size, &budget)?.into_iter().partition(|clique| clique.len() == 3);
    let choices = disjoint_sets(&larger)?;
    let packer = Packer { friends, conflicts: conflicts(n, &triangles, &budget)?, triangles, budget };
    let mut bounds = Vec::new();
    for choice in &choices {
        let covered = choice.iter().map(|clique| clique.len()).sum::<usize>();
        let most = packer.pack(&members(n, choice.iter().copied()))?.len();
        let Some(count) = most.checked_sub((n - covered - 3 * most) % 2) else { continue };
        let factor = |size: usize, count: usize| Value::from(size as i64 - 1).pow((size * count) as u32);
        let product = choice.iter().fold(factor(3, count), |product, clique| &product * &factor(clique.len(), 1));
        bounds.push((product, choice, count));
    }
    let best = bounds.iter().max_set_by(|a, b| a.0.cmp(&b.0));
    best.into_iter().find_map(|(_, choice, count)| packer.complete(choice, *count))
}

/// The cliques of 3 to `max_size` that can be used, unless they outnumber the agents.
fn list(friends: &Graph, max_size: usize, budget: &Stop) -> Option<Vec<Clique>> {
    // Someone's only friend is needed for a pair.
    let is_free = friends.vertices().map(|a| friends.neighbours(a).all(|b| friends.degree(b) > 1)).collect_vec();
    let upwards = friends.filtered(|a, b| is_free[a] && is_free[b] && (friends.degree(a), a) < (friends.degree(b), b));
    let (mut found, mut above) = (Vec::new(), vec![None; friends.vertex_count()]);
    for a in friends.vertices().filter(|_| max_size >= 3) {
        let mut next = found.len();
        upwards.neighbours(a).for_each(|b| above[b] = Some(a));
        for b in upwards.neighbours(a) {
            budget.spend(upwards.degree(b) as u64).then_some(())?;
            found.extend(upwards.neighbours(b).filter(|&c| above[c] == Some(a)).map(|c| vec![a, b, c]));
        }
        while let Some(clique) = found.get(next).cloned() {
            let joins = |&new: &usize| clique.len() < max_size && clique.iter().all(|&old| upwards.has_arc(old, new));
            found.extend(upwards.neighbours(a).filter(joins).map(|new| [&clique[..], &[new]].concat()));
            budget.spend(upwards.degree(a) as u64).then_some(())?;
            next += 1;
            if found.len() > friends.vertex_count() {
                return None;
            }
        }
    }
    Some(found)
}

/// All sets of disjoint cliques, if they are few.
fn disjoint_sets(cliques: &[Clique]) -> Option<Vec<Vec<&Clique>>> {
    cliques.iter().try_fold(vec![Vec::new()], |mut sets: Vec<Vec<&Clique>>, new| {
        let fitting = sets.iter().filter(|set| set.iter().copied().flatten().all(|member| !new.contains(member)));
        sets.extend(fitting.map(|set| [&set[..], &[new]].concat()).collect_vec());
        (sets.len() <= MOST_CHOICES).then_some(sets)
    })
}

/// The graph in which triangles are adjacent if they share an agent.
fn conflicts(agents: usize, triangles: &[Clique], budget: &Stop) -> Option<Graph> {
    let corners = triangles.iter().enumerate().flat_map(|(at, corners)| corners.iter().map(move |&agent| (agent, at)));
    let holding = &Graph::from_arcs(agents, corners);
    let steps: usize = holding.vertices().map(|agent| holding.degree(agent).pow(2)).sum();
    budget.spend(steps as u64).then_some(())?;
    Some(Graph::from_rows(triangles.iter().enumerate().map(|(at, corners)| {
        corners.iter().map(|&agent| holding.neighbours(agent)).kmerge().dedup().filter(move |&other| other != at)
    })))
}

fn members<'a>(agents: usize, cliques: impl IntoIterator<Item = &'a Clique>) -> Vec<bool> {
    let mut is_member = vec![false; agents];
    cliques.into_iter().flatten().for_each(|&agent| is_member[agent] = true);
    is_member
}

struct Packer<'a> {
    friends: &'a Graph,
    triangles: Vec<Clique>,
    conflicts: Graph,
    budget: Stop,
}

impl Packer<'_> {
    /// The most disjoint triangles without a barred agent.
    fn pack(&self, barred: &[bool]) -> Option<Vec<usize>> {
        let usable = self.triangles.iter().positions(|corners| corners.iter().all(|&agent| !barred[agent]));
        independent::largest_set(&self.conflicts, usable.collect(), &self.budget)
    }

    /// A partition into these cliques, at least `count` triangles, and pairs.
    fn complete(&self, larger: &[&Clique], count: usize) -> Option<Partition> {
        let (friends, n) = (self.friends, self.friends.vertex_count());
        let mut barred = members(n, larger.iter().copied());
        let mut packed = self.pack(&barred)?;
        for _ in 0..MOST_RELEASES {
            self.budget.spend(friends.arc_count() as u64).then_some(())?;
            let cliques = packed.iter().map(|&at| &self.triangles[at]).chain(larger.iter().copied());
            let is_taken = members(n, cliques.clone());
            let rest = friends.filtered(|a, b| !is_taken[a] && !is_taken[b]);
            let mut matching = Matching::empty(&rest);
            matching.cover(|_| false);
            if friends.vertices().all(|agent| is_taken[agent] || matching.mates()[agent].is_some()) {
                let mut labels = pair_labels(matching.mates()).collect_vec();
                cliques.for_each(|clique| clique.iter().for_each(|&member| labels[member] = clique[0]));
                return Some(Partition::from_labels(labels));
            }
            // Of those whom some maximum matching leaves out, the ones with the least choice get a friend released.
            let wanting = friends.vertices().filter(|&agent| !is_taken[agent] && matching.is_outer(agent));
            let wanted = wanting.sorted_by_key(|&agent| rest.degree(agent)).flat_map(|agent| friends.neighbours(agent));
            let wanted = wanted.filter(|&friend| is_taken[friend] && !barred[friend]).take(MOST_TRIES).collect_vec();
            packed = wanted.into_iter().find_map(|friend| {
                barred[friend] = true;
                let packed = self.pack(&barred).filter(|packed| packed.len() >= count);
                barred[friend] = packed.is_some();
                packed
            })?;
        }
        None
    }
}
