//! Maximum matchings in general graphs: Edmonds' blossom algorithm, with Gabow's labels.
//!
//! Alternating trees grow from exposed roots. An *outer* vertex has an even alternating path to its root, which its
//! label encodes; odd cycles are contracted in a union-find structure. Flipping a path never uncovers a vertex,
//! except one that the caller has declared optional.
//!
//! A round first gives each root a short search of its own and then grows all trees at once. Each half takes linear
//! time: the first is not blocked by hubs, and the second finds the long paths, or proves that there are none.

use super::graph::Graph;

/// How many arcs a root's own search may look at, at least.
pub(super) const SHORT_SEARCH: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Label {
    Unreached,
    /// Taken out of the graph.
    Removed,
    Inner,
    Root,
    /// Outer: the mate was reached from this outer vertex.
    Mate(usize),
    /// Outer: once inner, until this edge closed a blossom around it.
    Bridge(usize, usize),
}

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Growth {
    /// At least one root is now covered.
    Gained,
    /// No root can be covered without uncovering a vertex that is not optional.
    Stuck,
    OutOfBudget,
}

pub(super) struct Matching<'a> {
    graph: &'a Graph,
    mate: Vec<Option<usize>>,
    /// The old mate of each vertex changed since [`Matching::checkpoint`].
    journal: Vec<(usize, Option<usize>)>,
    label: Vec<Label>,
    reached: Vec<usize>,
    root_of: Vec<usize>,
    /// Whether the tree of this root has had its path flipped in this search.
    is_spent: Vec<bool>,
    /// Union-find links towards the base of the outermost blossom.
    towards_base: Vec<usize>,
    queue: Vec<usize>,
    visit: Vec<usize>,
    clock: usize,
}

impl<'a> Matching<'a> {
    pub(super) fn empty(graph: &'a Graph) -> Self {
        Self::from_mates(graph, vec![None; graph.vertex_count()])
    }

    pub(super) fn from_mates(graph: &'a Graph, mate: Vec<Option<usize>>) -> Self {
        let n = graph.vertex_count();
        Self {
            graph,
            mate,
            journal: Vec::new(),
            label: vec![Label::Unreached; n],
            reached: Vec::new(),
            root_of: vec![0; n],
            is_spent: vec![false; n],
            towards_base: vec![0; n],
            queue: Vec::new(),
            visit: vec![0; n],
            clock: 0,
        }
    }

    pub(super) fn mates(&self) -> &[Option<usize>] {
        &self.mate
    }

    /// Covers as many vertices as possible that are not optional. The last search stays for inspection.
    pub(super) fn cover(&mut self, is_optional: impl Fn(usize) -> bool + Copy) {
        let mut roots: Vec<usize> =
            self.graph.vertices().filter(|&v| self.mate[v].is_none() && !is_optional(v)).collect();
        roots.sort_by_key(|&root| self.graph.degree(root));
        loop {
            self.checkpoint();
            let budget = SHORT_SEARCH + self.graph.arc_count() / roots.len().max(1);
            for &root in &roots {
                if self.mate[root].is_none() {
                    self.grow(&[root], budget, is_optional);
                }
            }
            roots.retain(|&root| self.mate[root].is_none());
            if self.grow(&roots, usize::MAX, is_optional) == Growth::Stuck {
                return;
            }
            roots.retain(|&root| self.mate[root].is_none());
        }
    }

    /// Grows trees from these exposed vertices, looking at up to `budget` arcs, and flips at most one path in each.
    pub(super) fn grow(&mut self, roots: &[usize], mut budget: usize, is_optional: impl Fn(usize) -> bool) -> Growth {
        self.forget_search();
        for &root in roots {
            self.is_spent[root] = false;
            self.reach(root, root, Label::Root);
        }
        let (graph, mut growth, mut next) = (self.graph, Growth::Stuck, 0);
        while let Some(&outer) = self.queue.get(next) {
            next += 1;
            if self.is_spent[self.root_of[outer]] {
                continue;
            }
            if is_optional(outer) {
                self.flip(outer, None);
                growth = Growth::Gained;
                continue;
            }
            for other in graph.neighbours(outer) {
                if budget == 0 {
                    return if growth == Growth::Gained { growth } else { Growth::OutOfBudget };
                }
                budget -= 1;
                if self.follow(outer, other) {
                    growth = Growth::Gained;
                    break;
                }
            }
        }
        growth
    }

    /// Whether the last search found an even alternating path to the vertex.
    pub(super) fn is_outer(&self, vertex: usize) -> bool {
        matches!(self.label[vertex], Label::Root | Label::Mate(_) | Label::Bridge(..))
    }

    /// The vertices that the last search reached by odd paths only.
    pub(super) fn inner_vertices(&self) -> impl Iterator<Item = usize> {
        self.reached.iter().copied().filter(|&vertex| self.label[vertex] == Label::Inner)
    }

    /// Takes the vertex out of the graph, and returns the mate that this leaves exposed.
    pub(super) fn remove(&mut self, vertex: usize) -> Option<usize> {
        self.forget_search();
        self.label[vertex] = Label::Removed;
        let mate = self.set_mate(vertex, None);
        mate.inspect(|&mate| _ = self.set_mate(mate, None))
    }

    pub(super) fn checkpoint(&mut self) {
        self.journal.clear();
    }

    /// Returns to the matching and the graph of the last checkpoint.
    pub(super) fn roll_back(&mut self) {
        self.forget_search();
        while let Some((vertex, mate)) = self.journal.pop() {
            self.mate[vertex] = mate;
            self.label[vertex] = Label::Unreached;
        }
    }

    /// Extends the search along one arc, and says whether that completed an augmenting path.
    fn follow(&mut self, outer: usize, other: usize) -> bool {
        let root = self.root_of[outer];
        match self.label[other] {
            Label::Inner | Label::Removed => return false,
            Label::Unreached => {
                self.reach(other, root, Label::Inner);
                if let Some(mate) = self.mate[other] {
                    self.reach(mate, root, Label::Mate(outer));
                    return false;
                }
                self.set_mate(other, Some(outer));
            }
            _ if self.root_of[other] == root => {
                self.contract(outer, other);
                return false;
            }
            _ if self.is_spent[self.root_of[other]] => return false,
            _ => self.flip(other, Some(outer)),
        }
        self.flip(outer, Some(other));
        true
    }

    fn reach(&mut self, vertex: usize, root: usize, label: Label) {
        self.label[vertex] = label;
        self.root_of[vertex] = root;
        self.towards_base[vertex] = vertex;
        self.reached.push(vertex);
        if label != Label::Inner {
            self.queue.push(vertex);
        }
    }

    /// Contracts the odd cycle that an edge between two outer vertices of one tree closes.
    fn contract(&mut self, a: usize, b: usize) {
        let bases = [self.base(a), self.base(b)];
        if bases[0] == bases[1] {
            return;
        }
        let top = self.common_ancestor(bases);
        for mut base in bases {
            while base != top
                && let (Some(inner), Some(parent)) = (self.mate[base], self.parent_base(base))
            {
                self.label[inner] = Label::Bridge(a, b);
                self.queue.push(inner);
                self.towards_base[base] = top;
                self.towards_base[inner] = top;
                base = parent;
            }
        }
    }

    /// Climbs from both in turn, so that the cost is that of the blossom and not of the tree's height.
    fn common_ancestor(&mut self, bases: [usize; 2]) -> usize {
        self.clock += 1;
        let mut climbers = bases.map(Some);
        loop {
            if let Some(base) = climbers[0] {
                if std::mem::replace(&mut self.visit[base], self.clock) == self.clock {
                    return base;
                }
                climbers[0] = self.parent_base(base);
            }
            climbers.reverse();
        }
    }

    fn parent_base(&mut self, base: usize) -> Option<usize> {
        if let Label::Mate(parent) = self.label[base] { Some(self.base(parent)) } else { None }
    }

    fn base(&mut self, mut vertex: usize) -> usize {
        while self.towards_base[vertex] != vertex {
            self.towards_base[vertex] = self.towards_base[self.towards_base[vertex]];
            vertex = self.towards_base[vertex];
        }
        vertex
    }

    /// Gives an outer vertex a new mate, and flips its path to the root.
    fn flip(&mut self, outer: usize, mate: Option<usize>) {
        self.is_spent[self.root_of[outer]] = true;
        let mut pending = vec![(outer, mate)];
        while let Some((vertex, mate)) = pending.pop() {
            // A stretch of the path ends at the root, or where an earlier stretch has already been.
            let Some(old) = self.set_mate(vertex, mate).filter(|&old| self.mate[old] == Some(vertex)) else { continue };
            match self.label[vertex] {
                Label::Mate(parent) => {
                    self.set_mate(old, Some(parent));
                    pending.push((parent, Some(old)));
                }
                Label::Bridge(a, b) => pending.extend([(b, Some(a)), (a, Some(b))]),
                _ => unreachable!("a matched outer vertex has a path to its root"),
            }
        }
    }

    fn set_mate(&mut self, vertex: usize, mate: Option<usize>) -> Option<usize> {
        let old = std::mem::replace(&mut self.mate[vertex], mate);
        self.journal.push((vertex, old));
        old
    }

    fn forget_search(&mut self) {
        self.queue.clear();
        for vertex in self.reached.drain(..) {
            self.label[vertex] = Label::Unreached;
        }
    }
}

/// A label for each vertex that it shares with its mate only.
pub(super) fn pair_labels(mates: &[Option<usize>]) -> impl Iterator<Item = usize> {
    mates.iter().enumerate().map(|(vertex, mate)| mate.map_or(vertex, |mate| mate.min(vertex)))
}
