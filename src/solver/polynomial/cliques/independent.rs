//! Largest independent sets, in graphs that reductions take nearly apart.

use fixedbitset::FixedBitSet;
use itertools::Itertools;

use crate::Stop;
use crate::solver::polynomial::graph::Graph;

/// Branching on a component larger than this would only use up the budget.
const LARGEST_CORE: usize = 64;

/// A largest independent set among these vertices, unless the budget runs out. The graph's rows must be sorted.
pub(in crate::solver::polynomial) fn largest_set(
    graph: &Graph,
    mut vertices: Vec<usize>,
    budget: &Stop,
) -> Option<Vec<usize>> {
    let mut open = FixedBitSet::with_capacity(graph.vertex_count());
    open.extend(vertices.iter().copied());
    let (mut chosen, mut near, mut before) = (Vec::new(), Vec::new(), 0);
    // A vertex whose neighbours are all adjacent is as good as any of them.
    while std::mem::replace(&mut before, vertices.len()) != vertices.len() {
        for &vertex in &vertices {
            near.clear();
            near.extend(graph.neighbours(vertex).filter(|&other| open[other]));
            budget.spend((4 + graph.degree(vertex) + near.len().pow(2)) as u64).then_some(())?;
            if open[vertex] && near.iter().array_combinations().all(|[&a, &b]| graph.has_arc(a, b)) {
                chosen.push(vertex);
                near.iter().chain([&vertex]).for_each(|&gone| open.remove(gone));
            }
        }
        vertices.retain(|&vertex| open[vertex]);
    }
    for start in vertices {
        let core = graph.take_component(start, &mut open);
        if core.len() > LARGEST_CORE {
            return None;
        }
        let Some(&hub) = core.iter().max_by_key(|&&vertex| graph.degree(vertex)) else { continue };
        let others = core.iter().copied().filter(|&vertex| vertex != hub);
        let without = largest_set(graph, others.clone().collect(), budget)?;
        let mut with = largest_set(graph, others.filter(|&vertex| !graph.has_arc(hub, vertex)).collect(), budget)?;
        with.push(hub);
        chosen.extend(if with.len() > without.len() { with } else { without });
    }
    Some(chosen)
}
