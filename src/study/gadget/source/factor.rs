//! Partition into cliques of one size, by backtracking within each component.
//!
//! A clique starts at the free vertex with the fewest free neighbours, which some clique must hold, and takes its
//! other members in rising order, so that each clique is tried once.

use itertools::Itertools;

use super::backtrack::{Partial, Stopped, complete};
use super::{Graph, Groups};
use crate::Stop;

/// Disjoint cliques of `size` vertices that cover the graph, if there are any.
pub(super) fn solve(graph: &Graph, size: usize, stop: &Stop) -> Result<Option<Groups>, Stopped> {
    let components = graph.components();
    if components.iter().any(|component| component.len() % size != 0) {
        return Ok(None);
    }
    let mut cliques = Vec::new();
    for component in components {
        let part = graph.induced(&component);
        let free_neighbours = (0..part.order()).map(|vertex| part.degree(vertex)).collect();
        let mut partial =
            Factor { graph: &part, size, taken: Vec::new(), is_free: vec![true; part.order()], free_neighbours };
        if !complete(&mut partial, stop)? {
            return Ok(None);
        }
        cliques
            .extend(partial.taken.chunks(size).map(|clique| clique.iter().map(|&at| component[at]).sorted().collect()));
    }
    Ok(Some(cliques))
}

/// Why the groups, which hold each vertex once, are not all cliques of `size` vertices.
pub(super) fn fault(graph: &Graph, size: usize, groups: &Groups) -> Option<String> {
    groups.iter().find_map(|members| {
        if members.len() != size {
            return Some(format!(
                "the group of {} has size {}, not {size}",
                graph.listing(&members[..1]),
                members.len()
            ));
        }
        let [u, v] = members.iter().copied().array_combinations().find(|&[u, v]| !graph.has_edge(u, v))?;
        Some(format!("{} share a group but no edge", graph.listing(&[u, v])))
    })
}

struct Factor<'a> {
    graph: &'a Graph,
    size: usize,
    /// Whole cliques one after another, then the start of the next.
    taken: Vec<usize>,
    is_free: Vec<bool>,
    free_neighbours: Vec<usize>,
}

impl Partial for Factor<'_> {
    fn choices(&mut self) -> Option<Vec<usize>> {
        let started = self.taken.chunks_exact(self.size).remainder();
        let Some((&first, others)) = started.split_first() else {
            let free = (0..self.graph.order()).filter(|&vertex| self.is_free[vertex]);
            return free.min_by_key(|&vertex| self.free_neighbours[vertex]).map(|vertex| vec![vertex]);
        };
        let fits = |&vertex: &usize| {
            self.is_free[vertex] && others.iter().all(|&member| member < vertex && self.graph.has_edge(member, vertex))
        };
        let candidates: Vec<usize> = self.graph.neighbours(first).iter().copied().filter(fits).collect();
        Some(if started.len() + candidates.len() < self.size { Vec::new() } else { candidates })
    }

    fn push(&mut self, vertex: usize) {
        self.taken.push(vertex);
        self.is_free[vertex] = false;
        self.graph.neighbours(vertex).iter().for_each(|&other| self.free_neighbours[other] -= 1);
    }

    fn pop(&mut self) {
        let Some(vertex) = self.taken.pop() else { return };
        self.is_free[vertex] = true;
        self.graph.neighbours(vertex).iter().for_each(|&other| self.free_neighbours[other] += 1);
    }
}
