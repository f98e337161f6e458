//! Simple undirected graphs with named vertices.

use std::io::{self, Write};

use itertools::Itertools;

use crate::{Error, Game, Result};

/// A short game file can stand for a graph with all pairs as edges.
const MAX_DENSE_ORDER: usize = 3_000;

/// A graph without loops or repeated edges. Vertices are numbered from zero.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    names: Vec<String>,
    /// Each list is sorted.
    neighbours: Vec<Vec<usize>>,
}

impl Graph {
    /// The graph on these vertices; an error if an edge has an end beyond them.
    ///
    /// Loops are dropped, and an edge may be given more than once and either way round.
    pub fn new(
        names: impl IntoIterator<Item = impl Into<String>>,
        edges: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<Self> {
        let (names, edges) = (names.into_iter().map(Into::into).collect_vec(), Vec::from_iter(edges));
        match edges.iter().find(|&&(u, v)| u.max(v) >= names.len()) {
            Some((u, v)) => Err(Error::Invalid(format!(
                "the edge ({u}, {v}) leaves a graph of order {}; vertices are numbered from 0",
                names.len()
            ))),
            None => Ok(Self::with_edges(names, edges)),
        }
    }

    /// The graph in which a positive value either way is an edge. So any file that reads as a game gives a graph.
    pub fn of_friendships(game: &Game) -> Result<Self> {
        if game.default_value().is_positive() && game.agent_count() > MAX_DENSE_ORDER {
            return Err(Error::TooLarge(format!(
                "a positive `default` joins all pairs, so it may have at most {MAX_DENSE_ORDER} agents"
            )));
        }
        let names = game.agents().map(|agent| game.name(agent).to_owned()).collect();
        let ties = game.agents().flat_map(|a| game.friends(a).into_iter().map(move |b| (a.index(), b.index())));
        Ok(Self::with_edges(names, ties))
    }

    /// [`Graph::new`] for edges that are known to be in range.
    pub(crate) fn with_edges(names: Vec<String>, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        let mut neighbours = vec![Vec::new(); names.len()];
        for (u, v) in edges.into_iter().filter(|(u, v)| u != v) {
            neighbours[u].push(v);
            neighbours[v].push(u);
        }
        for list in &mut neighbours {
            list.sort_unstable();
            list.dedup();
        }
        Self { names, neighbours }
    }

    /// A graph whose vertices are named from 1, as in DIMACS files.
    pub(crate) fn numbered(order: usize, edges: impl IntoIterator<Item = (usize, usize)>) -> Self {
        Self::with_edges((1..=order).map(|number| number.to_string()).collect(), edges)
    }

    /// The number of vertices.
    pub fn order(&self) -> usize {
        self.names.len()
    }

    /// The vertices' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The vertices' names, for a sentence.
    pub(crate) fn listing(&self, vertices: &[usize]) -> String {
        vertices.iter().map(|&vertex| format!("`{}`", self.names[vertex].escape_debug())).join(", ")
    }

    pub(crate) fn neighbours(&self, vertex: usize) -> &[usize] {
        &self.neighbours[vertex]
    }

    pub(crate) fn degree(&self, vertex: usize) -> usize {
        self.neighbours[vertex].len()
    }

    pub(crate) fn has_edge(&self, u: usize, v: usize) -> bool {
        self.neighbours[u].binary_search(&v).is_ok()
    }

    /// Each edge once, lower vertex first, in order.
    pub fn edges(&self) -> impl Iterator<Item = (usize, usize)> + '_ {
        (0..self.order()).flat_map(|u| self.neighbours[u].iter().filter(move |&&v| u < v).map(move |&v| (u, v)))
    }

    pub(crate) fn edge_count(&self) -> usize {
        self.neighbours.iter().map(Vec::len).sum::<usize>() / 2
    }

    /// The subgraph on `kept`, which must be sorted. Its vertex `i` is `kept[i]`.
    pub(crate) fn induced(&self, kept: &[usize]) -> Self {
        let inside = |&u: &usize| self.neighbours[u].iter().filter_map(|v| kept.binary_search(v).ok()).collect();
        Self {
            names: kept.iter().map(|&u| self.names[u].clone()).collect(),
            neighbours: kept.iter().map(inside).collect(),
        }
    }

    /// The connected components, each sorted, the smallest first.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        let mut seen = vec![false; self.order()];
        let mut components = Vec::new();
        for root in 0..self.order() {
            let (mut members, mut open) = (Vec::new(), vec![root]);
            while let Some(vertex) = open.pop() {
                if !std::mem::replace(&mut seen[vertex], true) {
                    members.push(vertex);
                    open.extend(&self.neighbours[vertex]);
                }
            }
            if !members.is_empty() {
                members.sort_unstable();
                components.push(members);
            }
        }
        components.sort_by_key(Vec::len);
        components
    }

    /// Four mutually adjacent vertices, if there are any.
    pub(crate) fn find_k4(&self) -> Option<[usize; 4]> {
        // Looking only towards higher degrees keeps the lists short around hubs.
        let rank = |vertex: usize| (self.degree(vertex), vertex);
        let later = |u: usize, among: &[usize]| -> Vec<usize> {
            among.iter().copied().filter(|&v| rank(v) > rank(u) && self.has_edge(u, v)).collect()
        };
        (0..self.order()).find_map(|a| {
            let seconds = later(a, self.neighbours(a));
            seconds.iter().find_map(|&b| {
                let thirds = later(b, &seconds);
                thirds.iter().find_map(|&c| later(c, &thirds).first().map(|&d| [a, b, c, d]))
            })
        })
    }

    /// Writes the graph in DIMACS form, which numbers the vertices from 1 and keeps no names.
    pub(crate) fn write_dimacs(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "p edge {} {}", self.order(), self.edge_count())?;
        self.edges().try_for_each(|(u, v)| writeln!(out, "e {} {}", u + 1, v + 1))
    }
}
