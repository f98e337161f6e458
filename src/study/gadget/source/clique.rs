//! A clique of a given size, by backtracking over its members in rising order.

use itertools::Itertools;

use super::backtrack::{Stopped, first_completion};
use super::{Graph, Groups};
use crate::Stop;

/// One group: the clique.
pub(super) fn solve(graph: &Graph, size: usize, stop: &Stop) -> Result<Option<Groups>, Stopped> {
    let next = |made: &[usize]| {
        let later = made.last().map_or_else(|| (0..graph.order()).collect(), |&last| graph.neighbours(last).to_vec());
        let fits = |&vertex: &usize| made.iter().all(|&member| member < vertex && graph.has_edge(member, vertex));
        let candidates = later.into_iter().filter(fits).collect_vec();
        (made.len() < size).then(|| if made.len() + candidates.len() < size { Vec::new() } else { candidates })
    };
    Ok(first_completion(next, stop)?.map(|clique| vec![clique]))
}

pub(super) fn fault(graph: &Graph, size: usize, groups: &Groups) -> Option<String> {
    let members = groups.concat();
    let is_clique = members.len() == size && members.iter().array_combinations().all(|[&u, &v]| graph.has_edge(u, v));
    (!is_clique).then(|| format!("it is no clique of {size}"))
}
