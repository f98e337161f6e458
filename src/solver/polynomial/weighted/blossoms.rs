//! A matching with nested blossoms that can be formed, turned and taken apart.
//!
//! A *node* is a vertex or a blossom. A blossom is an odd cycle of nodes that starts at the one holding its base;
//! its second, fourth, ... links are matched.

/// The two vertices of an edge, in the direction of travel.
pub(super) type Link = (usize, usize);

#[derive(Clone, Default)]
struct Node {
    parent: Option<usize>,
    base: usize,
    /// Each child with the link from it to the next; empty for a vertex.
    cycle: Vec<(usize, Link)>,
}

pub(super) struct Blossoms {
    pub mates: Vec<Option<usize>>,
    nodes: Vec<Node>,
    unused: Vec<usize>,
    top: Vec<usize>,
}

impl Blossoms {
    pub(super) fn new(vertices: usize) -> Self {
        // A blossom has three children or more, so there are at most half as many blossoms as vertices.
        let count = vertices + vertices / 2;
        Self {
            mates: vec![None; vertices],
            nodes: (0..count).map(|base| Node { base, ..Node::default() }).collect(),
            unused: (vertices..count).collect(),
            top: (0..vertices).collect(),
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn is_blossom(&self, node: usize) -> bool {
        node >= self.top.len()
    }

    /// The outermost node around the vertex.
    pub(super) fn top(&self, vertex: usize) -> usize {
        self.top[vertex]
    }

    pub(super) fn parent(&self, node: usize) -> Option<usize> {
        self.nodes[node].parent
    }

    /// The matched edge that leaves the node.
    pub(super) fn matched_link(&self, node: usize) -> Option<Link> {
        let base = self.nodes[node].base;
        self.mates[base].map(|mate| (base, mate))
    }

    pub(super) fn vertices(&self, node: usize) -> Vec<usize> {
        let (mut found, mut pending) = (Vec::new(), vec![node]);
        while let Some(node) = pending.pop() {
            found.extend((!self.is_blossom(node)).then_some(node));
            pending.extend(self.nodes[node].cycle.iter().map(|&(child, _)| child));
        }
        found
    }

    /// Makes a blossom of a cycle of outermost nodes.
    pub(super) fn form(&mut self, cycle: Vec<(usize, Link)>) -> usize {
        let blossom = self.unused.pop().expect("nested odd cycles are at most half as many as the vertices");
        cycle.iter().for_each(|&(child, _)| self.nodes[child].parent = Some(blossom));
        self.nodes[blossom] = Node { parent: None, base: self.nodes[cycle[0].0].base, cycle };
        self.expose(blossom);
        blossom
    }

    /// Takes an outermost blossom apart, and returns its cycle.
    pub(super) fn dissolve(&mut self, blossom: usize) -> Vec<(usize, Link)> {
        let cycle = std::mem::take(&mut self.nodes[blossom].cycle);
        cycle.iter().for_each(|&(child, _)| self.expose(child));
        self.unused.push(blossom);
        cycle
    }

    /// Gives the vertex a mate outside its outermost node, and matches the rest of that node within itself.
    pub(super) fn rematch(&mut self, vertex: usize, mate: Option<usize>) {
        let mut pending = vec![(self.top[vertex], vertex, mate)];
        while let Some((outermost, vertex, mate)) = pending.pop() {
            self.mates[vertex] = mate;
            let mut child = vertex;
            while child != outermost
                && let Some(parent) = self.nodes[child].parent
            {
                let Node { cycle, base, .. } = &mut self.nodes[parent];
                let at = cycle.iter().position(|&(node, _)| node == child).expect("a parent lists its children");
                // The links on the even way round from the new base to the old one change sides.
                for step in (if at % 2 == 0 { 0..at } else { at + 1..cycle.len() }).step_by(2) {
                    let ((node, (a, b)), (next, _)) = (cycle[step], cycle[(step + 1) % cycle.len()]);
                    pending.extend([(node, a, Some(b)), (next, b, Some(a))]);
                }
                cycle.rotate_left(at);
                *base = vertex;
                child = parent;
            }
        }
    }

    fn expose(&mut self, node: usize) {
        self.nodes[node].parent = None;
        for vertex in self.vertices(node) {
            self.top[vertex] = node;
        }
    }
}
