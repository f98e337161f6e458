//! Adjacency lists in one block of memory.

use fixedbitset::FixedBitSet;

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    starts: Vec<usize>,
    targets: Vec<u32>,
}

impl Graph {
    /// The graph with these neighbours of vertex 0, 1, and so on.
    pub(super) fn from_rows(rows: impl IntoIterator<Item = impl IntoIterator<Item = usize>>) -> Self {
        let (mut starts, mut targets) = (vec![0], Vec::new());
        for row in rows {
            targets.extend(row.into_iter().map(|target| target as u32));
            starts.push(targets.len());
        }
        Self { starts, targets }
    }

    /// The directed graph of these arcs. Each row keeps their order.
    pub(super) fn from_arcs(vertices: usize, arcs: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        let mut starts = vec![0; vertices + 1];
        arcs.clone().for_each(|(from, _)| starts[from + 1] += 1);
        for vertex in 0..vertices {
            starts[vertex + 1] += starts[vertex];
        }
        let (mut next, mut targets) = (starts.clone(), vec![0; starts[vertices]]);
        arcs.for_each(|(from, to)| {
            targets[next[from]] = to as u32;
            next[from] += 1;
        });
        Self { starts, targets }
    }

    /// The undirected graph of these edges, each given once.
    pub(super) fn from_edges(vertices: usize, edges: impl Iterator<Item = (usize, usize)> + Clone) -> Self {
        Self::from_arcs(vertices, edges.flat_map(|(a, b)| [(a, b), (b, a)]))
    }

    /// The same vertices with the arcs that pass the test.
    pub(super) fn filtered(&self, keep: impl Fn(usize, usize) -> bool + Copy) -> Self {
        Self::from_rows(self.vertices().map(|from| self.neighbours(from).filter(move |&to| keep(from, to))))
    }

    /// The graph with every arc turned round, and its rows sorted.
    pub(super) fn reversed(&self) -> Self {
        let arcs = self.vertices().flat_map(|from| self.neighbours(from).map(move |to| (to, from)));
        Self::from_arcs(self.vertex_count(), arcs)
    }

    pub(super) fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    pub(super) fn vertices(&self) -> std::ops::Range<usize> {
        0..self.vertex_count()
    }

    /// Twice the number of edges of an undirected graph.
    pub(super) fn arc_count(&self) -> usize {
        self.targets.len()
    }

    pub(super) fn degree(&self, vertex: usize) -> usize {
        self.starts[vertex + 1] - self.starts[vertex]
    }

    pub(super) fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> + Clone + '_ {
        self.targets[self.starts[vertex]..self.starts[vertex + 1]].iter().map(|&target| target as usize)
    }

    /// Removes and returns the open vertices that are connected to `start` through open ones, breadth first.
    pub(super) fn take_component(&self, start: usize, open: &mut FixedBitSet) -> Vec<usize> {
        let mut take = |vertex: &usize| {
            let was_open = open[*vertex];
            open.remove(*vertex);
            was_open
        };
        let (mut component, mut next) = (Vec::from_iter(Some(start).filter(&mut take)), 0);
        while let Some(&vertex) = component.get(next) {
            component.extend(self.neighbours(vertex).filter(&mut take));
            next += 1;
        }
        component
    }

    /// Whether there is an arc. The row of `from` must be sorted.
    pub(super) fn has_arc(&self, from: usize, to: usize) -> bool {
        self.targets[self.starts[from]..self.starts[from + 1]].binary_search(&(to as u32)).is_ok()
    }
}
