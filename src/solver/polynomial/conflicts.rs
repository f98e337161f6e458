//! The pairs that cannot share a coalition, stored as sparsely as the game.
//!
//! An agent is *closed* if it refuses the game's default value. By default two agents conflict if either is closed,
//! and a sparse graph lists the pairs where the truth is the opposite. A walk over a closed agent's conflicts can
//! charge each agent that it passes over to a listed pair, so everything here is linear in the stored values even
//! where nearly all pairs conflict.

use std::cmp::Reverse;

use itertools::{EitherOrBoth, Itertools};

use super::graph::Graph;
use crate::game::{Agent, Floor, Game, Problem, Value};

/// The most unlisted friendships that are spelt out: about 130 MB.
const MAX_IMPLIED_ARCS: usize = 1 << 25;

/// The graph of the pairs who like each other and need not be apart.
/// `None` if a positive default implies too many to list.
pub(crate) fn mutual_friends(game: &Game) -> Option<Graph> {
    Conflicts::among_enemies(game).complement()
}

pub(crate) struct Conflicts {
    is_closed: Vec<bool>,
    closed_count: usize,
    /// Rows are sorted.
    exceptions: Graph,
}

/// One connected part of a two-colouring: the agents on its two sides. Parts can be flipped independently.
pub(super) type Part = [Vec<usize>; 2];

impl Conflicts {
    /// The pairs that must be apart, and those in which one does not like the other.
    pub(super) fn among_enemies(game: &Game) -> Self {
        Self::new(game, |_, value| !value.is_positive())
    }

    /// The pairs that must be apart, and those in which one stays below the floor even with its best other
    /// companions. This is the first round of [`Compatibility`](crate::game::Compatibility), without its n² steps.
    pub(crate) fn below(problem: &Problem, floor: Floor) -> Self {
        let game = problem.game();
        let room = game.size_limit().saturating_sub(2);
        let worst_borne = game.agents().map(|agent| -&game.best_utility(agent, room)).collect_vec();
        Self::new(game, |agent, value| match value.cmp(&worst_borne[agent.index()]) {
            std::cmp::Ordering::Equal => problem.must_be_positive(agent, floor),
            order => order.is_lt(),
        })
    }

    fn new(game: &Game, refuses: impl Fn(Agent, &Value) -> bool + Copy) -> Self {
        let is_closed = game.agents().map(|agent| refuses(agent, game.default_value())).collect_vec();
        let unusual = Graph::from_rows(game.agents().map(|agent| {
            let by_default = is_closed[agent.index()];
            let listed = game.exceptions(agent).iter();
            listed.filter(move |(_, value)| refuses(agent, value) != by_default).map(|(other, _)| other.index())
        }));
        // The constraints are sorted, and so are these rows.
        let (unusual_to, apart) = (unusual.reversed(), pair_graph(game, &game.rules().apart));
        let exceptions = Graph::from_rows(unusual.vertices().map(|a| {
            let is_closed = &is_closed;
            let stances =
                unusual.neighbours(a).merge_join_by(unusual_to.neighbours(a), usize::cmp).map(move |listed| {
                    let (from_a, from_b, b) = (listed.has_left(), listed.has_right(), listed.into_left());
                    (b, is_closed[a] != from_a || is_closed[b] != from_b)
                });
            stances.merge_join_by(apart.neighbours(a), |(b, _), barred| b.cmp(barred)).filter_map(move |known| {
                let (b, conflict) = match known {
                    EitherOrBoth::Left(stance) => stance,
                    EitherOrBoth::Both(_, b) | EitherOrBoth::Right(b) => (b, true),
                };
                (conflict != (is_closed[a] || is_closed[b])).then_some(b)
            })
        }));
        Self { closed_count: is_closed.iter().filter(|&&closed| closed).count(), is_closed, exceptions }
    }

    /// Whether two different agents conflict.
    pub(crate) fn holds(&self, a: Agent, b: Agent) -> bool {
        self.by_default(a.index(), b.index()) != self.exceptions.has_arc(a.index(), b.index())
    }

    /// With how many others the agent has no conflict.
    pub(crate) fn partner_count(&self, agent: Agent) -> usize {
        let (a, open_count) = (agent.index(), self.is_closed.len() - self.closed_count);
        let gained = self.exceptions.neighbours(a).filter(|&b| self.by_default(a, b)).count();
        let lost = self.exceptions.degree(a) - gained;
        gained + if self.is_closed[a] { 0 } else { open_count - 1 - lost }
    }

    /// Agents who all conflict with each other, chosen greedily.
    pub(crate) fn clique(&self) -> Vec<Agent> {
        let mut order = self.exceptions.vertices().map(Agent::new).collect_vec();
        order.sort_by_cached_key(|&agent| self.partner_count(agent));
        // An agent's conflicts within the clique are those by default, plus its correction.
        let mut correction = vec![0; order.len()];
        let (mut clique, mut closed_members) = (Vec::new(), 0);
        for agent in order {
            let a = agent.index();
            let by_default = if self.is_closed[a] { clique.len() } else { closed_members };
            if by_default.checked_add_signed(correction[a]) == Some(clique.len()) {
                clique.push(agent);
                closed_members += usize::from(self.is_closed[a]);
                self.exceptions.neighbours(a).for_each(|b| correction[b] += if self.by_default(a, b) { -1 } else { 1 });
            }
        }
        clique
    }

    /// A cycle that rules out two coalitions: neighbours on it conflict or must be together, and an odd number conflict.
    pub(crate) fn odd_cycle(&self, game: &Game) -> Option<Vec<Agent>> {
        self.two_colour(game).err()
    }

    /// Puts conflicting agents on different sides and those who must be together on the same, or finds an odd cycle.
    pub(super) fn two_colour(&self, game: &Game) -> Result<Vec<Part>, Vec<Agent>> {
        let together = pair_graph(game, &game.rules().together);
        let mut forest = Forest::new(self.is_closed.len());
        let (mut closed, mut open): (Vec<_>, Vec<_>) = self.exceptions.vertices().partition(|&a| self.is_closed[a]);
        let mut listed_for = vec![usize::MAX; self.is_closed.len()];
        let mut parts = Vec::new();
        for root in self.exceptions.vertices() {
            let first = forest.order.len();
            forest.reach(root, root, false);
            let mut next = first;
            while let Some(&a) = forest.order.get(next) {
                next += 1;
                together.neighbours(a).for_each(|b| forest.reach(b, a, false));
                for b in self.exceptions.neighbours(a) {
                    listed_for[b] = a;
                    if !self.by_default(a, b) {
                        forest.reach(b, a, true);
                    }
                }
                for waiting in [Some(&mut closed), self.is_closed[a].then_some(&mut open)].into_iter().flatten() {
                    waiting.extract_if(.., |b| listed_for[*b] != a).for_each(|b| forest.reach(b, a, true));
                }
            }
            if next > first {
                parts.push(forest.sides(&forest.order[first..]));
            }
        }
        let separated = game.rules().together.iter().map(|(a, b)| (a.index(), b.index()));
        let flaw = (parts.iter().flatten().find_map(|side| self.conflict_within(side, &forest.side, &mut listed_for)))
            .or_else(|| separated.into_iter().find(|&(a, b)| forest.side[a] != forest.side[b]));
        flaw.map_or(Ok(parts), |(a, b)| Err(forest.cycle_through(a, b)))
    }

    /// Two conflicting agents among `members`, which are one side of one part.
    fn conflict_within(&self, members: &[usize], side: &[bool], listed_for: &mut [usize]) -> Option<(usize, usize)> {
        members.iter().find_map(|&a| {
            let other = if self.is_closed[a] {
                self.exceptions.neighbours(a).for_each(|b| listed_for[b] = a);
                members.iter().copied().find(|&b| b != a && listed_for[b] != a)
            } else {
                self.exceptions.neighbours(a).find(|&b| !self.is_closed[b] && side[b] == side[a])
            };
            other.map(|b| (a, b))
        })
    }

    fn by_default(&self, a: usize, b: usize) -> bool {
        self.is_closed[a] || self.is_closed[b]
    }

    /// The graph of the pairs without a conflict, unless it is too large.
    fn complement(self) -> Option<Graph> {
        let open = self.exceptions.vertices().filter(|&a| !self.is_closed[a]).collect_vec();
        if open.is_empty() {
            return Some(self.exceptions);
        }
        let implied = open.len().saturating_mul(open.len()).saturating_sub(self.exceptions.arc_count());
        (implied <= MAX_IMPLIED_ARCS).then(|| {
            Graph::from_rows(self.exceptions.vertices().map(|a| {
                let by_default = if self.is_closed[a] { &[][..] } else { &open[..] };
                let either = by_default.iter().copied().merge_join_by(self.exceptions.neighbours(a), usize::cmp);
                either.filter(|listed| !listed.is_both()).map(EitherOrBoth::into_left).filter(move |&b| b != a)
            }))
        })
    }
}

fn pair_graph(game: &Game, pairs: &[(Agent, Agent)]) -> Graph {
    Graph::from_edges(game.agent_count(), pairs.iter().map(|(a, b)| (a.index(), b.index())))
}

/// Breadth-first trees whose vertices each have a side.
struct Forest {
    order: Vec<usize>,
    /// A root is its own parent.
    parent: Vec<Option<usize>>,
    side: Vec<bool>,
}

impl Forest {
    fn new(vertices: usize) -> Self {
        Self { order: Vec::with_capacity(vertices), parent: vec![None; vertices], side: vec![false; vertices] }
    }

    fn reach(&mut self, vertex: usize, from: usize, crosses: bool) {
        if self.parent[vertex].is_none() {
            self.parent[vertex] = Some(from);
            self.side[vertex] = self.side[from] != crosses;
            self.order.push(vertex);
        }
    }

    /// The larger side first.
    fn sides(&self, members: &[usize]) -> Part {
        let mut sides = Part::from(members.iter().partition(|&&member| self.side[member]));
        sides.sort_by_key(|side| Reverse(side.len()));
        sides
    }

    /// The cycle that a link between two vertices of one tree closes.
    fn cycle_through(&self, a: usize, b: usize) -> Vec<Agent> {
        let [from_a, from_b] = [a, b].map(|start| {
            std::iter::successors(Some(start), |&at| self.parent[at].filter(|&parent| parent != at)).collect_vec()
        });
        let shared = from_a.iter().rev().zip(from_b.iter().rev()).take_while(|(a, b)| a == b).count();
        let (down, up) = (&from_a[..=from_a.len() - shared], &from_b[..from_b.len() - shared]);
        down.iter().rev().chain(up).map(|&vertex| Agent::new(vertex)).collect()
    }
}
