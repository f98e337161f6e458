//! Graph colouring by backtracking in DSATUR order (Brélaz): the vertex that sees the most colours goes next.
//!
//! A vertex with fewer than k neighbours can always be coloured last, so such vertices are peeled off first. Each
//! remaining component starts from a greedy clique, and a step opens at most one new colour, as unused ones are alike.
//! A component on which that drags on goes to the textbook formula instead.

use std::cmp::Reverse;

use super::backtrack::{Partial, Stopped, complete_within};
use super::{Graph, Groups, colouring_formula};
use crate::Stop;

/// The choices that backtracking gets on a component, beyond one for each vertex.
const PATIENCE: usize = 20_000;

/// The colour classes of a proper colouring with at most `colours` colours, if there is one.
pub(super) fn solve(graph: &Graph, colours: usize, stop: &Stop) -> Result<Option<Groups>, Stopped> {
    let (peeled, core) = peel(graph, colours);
    let core_graph = graph.induced(&core);
    let mut colour_of = vec![None; graph.order()];
    for component in core_graph.components() {
        let part = core_graph.induced(&component);
        let mut partial = Colouring::new(&part, colours, greedy_clique(&part, stop));
        let found = match complete_within(&mut partial, (part.order() + PATIENCE) as u64, stop) {
            Ok(colourable) => colourable.then_some(partial.colour_of),
            Err(Stopped) => colouring_formula::solve(&part, colours, &partial.clique, stop)?,
        };
        let Some(found) = found else { return Ok(None) };
        for (&vertex, colour) in component.iter().zip(found) {
            colour_of[core[vertex]] = colour;
        }
    }
    for &vertex in peeled.iter().rev() {
        let taken: Vec<usize> = graph.neighbours(vertex).iter().filter_map(|&other| colour_of[other]).collect();
        colour_of[vertex] = (0..colours).find(|colour| !taken.contains(colour));
    }
    let class = |colour| (0..graph.order()).filter(|&vertex| colour_of[vertex] == Some(colour)).collect::<Vec<_>>();
    Ok(Some((0..colours).map(class).take_while(|members| !members.is_empty()).collect()))
}

/// Why the classes, which hold each vertex once, are no proper colouring with at most `colours` colours.
pub(super) fn fault(graph: &Graph, colours: usize, classes: &Groups) -> Option<String> {
    if classes.len() > colours {
        return Some(format!("it uses {} colours, more than {colours}", classes.len()));
    }
    let mut colour_of = vec![0; graph.order()];
    for (colour, members) in classes.iter().enumerate() {
        members.iter().for_each(|&vertex| colour_of[vertex] = colour);
    }
    let (u, v) = graph.edges().find(|&(u, v)| colour_of[u] == colour_of[v])?;
    Some(format!("the neighbours {} have one colour", graph.listing(&[u, v])))
}

/// The vertices that fall away, in order, when those of degree below `colours` are removed; and the rest, sorted.
fn peel(graph: &Graph, colours: usize) -> (Vec<usize>, Vec<usize>) {
    let mut degree: Vec<usize> = (0..graph.order()).map(|vertex| graph.degree(vertex)).collect();
    let mut peeled: Vec<usize> = (0..graph.order()).filter(|&vertex| degree[vertex] < colours).collect();
    let mut done = 0;
    while let Some(&vertex) = peeled.get(done) {
        for &other in graph.neighbours(vertex) {
            if degree[other] == colours {
                peeled.push(other);
            }
            degree[other] -= 1;
        }
        done += 1;
    }
    (peeled, (0..graph.order()).filter(|&vertex| degree[vertex] >= colours).collect())
}

/// The largest of the cliques that grow from each vertex by adding the common neighbour of highest degree.
fn greedy_clique(graph: &Graph, stop: &Stop) -> Vec<usize> {
    let grow = |root: usize| {
        let (mut clique, mut common) = (vec![root], graph.neighbours(root).to_vec());
        while let Some(&next) = common.iter().max_by_key(|&&vertex| graph.degree(vertex)) {
            clique.push(next);
            common.retain(|&vertex| graph.has_edge(next, vertex));
        }
        clique
    };
    (0..graph.order()).take_while(|_| !stop.is_set()).map(grow).max_by_key(Vec::len).unwrap_or_default()
}

struct Colouring<'a> {
    graph: &'a Graph,
    colours: usize,
    clique: Vec<usize>,
    colour_of: Vec<Option<usize>>,
    /// For each vertex and colour, how many neighbours have that colour.
    seen: Vec<Vec<u32>>,
    saturation: Vec<usize>,
    uncoloured_neighbours: Vec<usize>,
    /// The coloured vertices in order, each with its colour and the number of colours in use from then on.
    trail: Vec<(usize, usize, usize)>,
}

impl<'a> Colouring<'a> {
    fn new(graph: &'a Graph, colours: usize, clique: Vec<usize>) -> Self {
        let order = graph.order();
        Self {
            graph,
            colours,
            clique,
            colour_of: vec![None; order],
            seen: vec![vec![0; colours]; order],
            saturation: vec![0; order],
            uncoloured_neighbours: (0..order).map(|vertex| graph.degree(vertex)).collect(),
            trail: Vec::new(),
        }
    }

    fn colours_in_use(&self) -> usize {
        self.trail.last().map_or(0, |&(_, _, in_use)| in_use)
    }

    fn next_vertex(&self) -> Option<usize> {
        self.clique.get(self.trail.len()).copied().or_else(|| {
            (0..self.graph.order())
                .filter(|&vertex| self.colour_of[vertex].is_none())
                .min_by_key(|&vertex| Reverse((self.saturation[vertex], self.uncoloured_neighbours[vertex])))
        })
    }
}

/// A choice is a vertex times the number of colours, plus a colour.
impl Partial for Colouring<'_> {
    fn choices(&mut self) -> Option<Vec<usize>> {
        let vertex = self.next_vertex()?;
        let open = 0..self.colours.min(self.colours_in_use() + 1);
        Some(
            open.filter(|&colour| self.seen[vertex][colour] == 0)
                .map(|colour| vertex * self.colours + colour)
                .collect(),
        )
    }

    fn push(&mut self, choice: usize) {
        let (vertex, colour) = (choice / self.colours, choice % self.colours);
        self.trail.push((vertex, colour, self.colours_in_use().max(colour + 1)));
        self.colour_of[vertex] = Some(colour);
        for &other in self.graph.neighbours(vertex) {
            self.saturation[other] += usize::from(self.seen[other][colour] == 0);
            self.seen[other][colour] += 1;
            self.uncoloured_neighbours[other] -= 1;
        }
    }

    fn pop(&mut self) {
        let Some((vertex, colour, _)) = self.trail.pop() else { return };
        self.colour_of[vertex] = None;
        for &other in self.graph.neighbours(vertex) {
            self.seen[other][colour] -= 1;
            self.saturation[other] -= usize::from(self.seen[other][colour] == 0);
            self.uncoloured_neighbours[other] += 1;
        }
    }
}
