//! The games that a hunt goes through, as matrices of positions in a list of values.

use std::ops::RangeInclusive;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::study::gadget::{MAX_ORDER, all_graphs};
use crate::study::shrink::{Smaller, runs, without};
use crate::{Agent, Class, Constraints, Error, Game, GameBuilder, Result, Utility, Value};

/// A hunt looks at games by the thousand, so each must be settled at once.
const MOST_AGENTS: usize = 14;
/// A size is gone through in full only if it has at most about so many games, and sorting out the isomorphic ones takes
/// at most so many relabellings.
const MOST_GAMES: f64 = 3e5;
const MOST_RELABELLINGS: f64 = 3e8;

/// The values that agents have for each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// Friends and enemies.
    Class(Class),
    /// Any of these: at least two, and at most 255.
    Set(Vec<Value>),
}

/// A set of games. Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Space {
    /// By default −10, −3, −1, 0, 1, 2 and 3.
    pub values: Values,
    /// Whether any two agents value each other equally.
    pub symmetric: bool,
    /// The numbers of agents; by default 1 to 6, and at most 14.
    pub agents: RangeInclusive<usize>,
    /// Bounds on the coalitions. A constraint that names agents is refused.
    pub constraints: Constraints,
    /// The kind of utility.
    pub utility: Utility,
}

impl Default for Space {
    fn default() -> Self {
        let values = Values::Set([-10, -3, -1, 0, 1, 2, 3].map(Value::from).to_vec());
        Self {
            values,
            symmetric: false,
            agents: 1..=6,
            constraints: Constraints::default(),
            utility: Utility::Additive,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Matrix {
    pub agents: usize,
    /// Row by row, with 0 on the diagonal.
    pub cells: Vec<u8>,
}

impl Matrix {
    pub(super) fn new(agents: usize, cell: impl Fn(usize, usize) -> u8) -> Self {
        let pairs = (0..agents).cartesian_product(0..agents);
        Self { agents, cells: pairs.map(|(from, to)| if from == to { 0 } else { cell(from, to) }).collect() }
    }

    fn at(&self, from: usize, to: usize) -> u8 {
        self.cells[from * self.agents + to]
    }

    fn among(&self, agents: &[usize]) -> Self {
        Self::new(agents.len(), |from, to| self.at(agents[from], agents[to]))
    }

    /// The least of its relabellings by these orders.
    fn canonical(&self, orders: &[Vec<usize>]) -> Self {
        let cells =
            |order| Itertools::cartesian_product(<[_]>::iter(order), order).map(|(&from, &to)| self.at(from, to));
        orders.iter().min_by(|a, b| cells(a).cmp(cells(b))).map_or_else(|| self.clone(), |order| self.among(order))
    }
}

/// A space that has been checked, with its values in the order in which shrinking prefers them.
pub(super) struct Ground<'a> {
    pub space: &'a Space,
    pub palette: Vec<Value>,
}

impl<'a> Ground<'a> {
    pub(super) fn new(space: &'a Space) -> Result<Self> {
        let plainness = |value: &Value| (if value.is_negative() { -value } else { value.clone() }, value.is_negative());
        let palette = match &space.values {
            Values::Class(_) => vec![Value::ZERO, Value::ONE],
            Values::Set(values) => values.iter().cloned().sorted_by_key(plainness).dedup().collect(),
        };
        let Constraints { together, apart, alike, quotas, .. } = &space.constraints;
        let complaint = if !(2..256).contains(&palette.len()) {
            "a hunt needs from 2 to 255 different values".into()
        } else if space.agents.is_empty() || *space.agents.start() == 0 || *space.agents.end() > MOST_AGENTS {
            format!("a hunt is for games of 1 to {MOST_AGENTS} agents")
        } else if together.len() + apart.len() + alike.len() + quotas.len() > 0 {
            "a hunt takes no constraint that names agents".into()
        } else {
            return Ok(Self { space, palette });
        };
        Err(Error::Invalid(complaint))
    }

    pub(super) fn game(&self, matrix: &Matrix) -> Result<Game> {
        let mut builder = GameBuilder::new((1..=matrix.agents).map(|number| number.to_string()));
        for (from, to) in (0..matrix.agents).cartesian_product(0..matrix.agents).filter(|(from, to)| from != to) {
            builder.set(Agent::new(from), Agent::new(to), self.palette[usize::from(matrix.at(from, to))].clone());
        }
        if let Values::Class(class) = self.space.values {
            builder.classify(class);
        }
        builder.constraints(self.space.constraints.clone());
        Ok(builder.build()?.with_utility(self.space.utility))
    }

    /// All games of one more agent than those `before`, once per isomorphism class and the plainest first; `None` if
    /// they are too many.
    pub(super) fn next_level(&self, before: &[Matrix]) -> Option<Vec<Matrix>> {
        let (old, symmetric) = (before[0].agents, self.space.symmetric);
        if symmetric && self.palette.len() == 2 {
            let graphs = all_graphs(old + 1).filter(|graph| graph.order() > old);
            let matrices = graphs.map(|graph| Matrix::new(old + 1, |u, v| graph.has_edge(u, v).into()));
            return (old < MAX_ORDER).then(|| matrices.collect());
        }
        let new_cells = if symmetric { old } else { 2 * old };
        let candidates = before.len() as f64 * (self.palette.len() as f64).powi(new_cells as i32);
        let relabellings = (1..=old + 1).map(|factor| factor as f64).product::<f64>();
        if candidates > MOST_GAMES * (old + 1) as f64 || candidates * relabellings > MOST_RELABELLINGS {
            return None;
        }
        let (orders, mut found) = ((0..=old).permutations(old + 1).collect_vec(), FxHashSet::default());
        for added in (0..new_cells).map(|_| 0..self.palette.len() as u8).multi_cartesian_product() {
            found.extend(before.iter().map(|matrix| {
                let cell = |from: usize, to: usize| match (from == old, to == old) {
                    (true, _) => added[to],
                    (_, true) => added[new_cells - old + from],
                    _ => matrix.at(from, to),
                };
                Matrix::new(old + 1, cell).canonical(&orders)
            }));
        }
        let weight =
            |matrix: &Matrix| (matrix.cells.iter().map(|&cell| usize::from(cell)).sum::<usize>(), matrix.cells.clone());
        Some(found.into_iter().sorted_by_cached_key(weight).collect())
    }

    /// Agents go first. Then a value gives way to a plainer one, everywhere or in one place.
    pub(super) fn smaller<'m>(&self, matrix: &'m Matrix) -> Smaller<'m, Matrix> {
        let (n, least, symmetric) = (matrix.agents, *self.space.agents.start(), self.space.symmetric);
        let fewer = runs(n).filter(move |gone| n - gone.len() >= least);
        let fewer = fewer.map(move |gone| matrix.among(&without(0..n, gone).collect_vec()));
        let replaced = move |is_hit: &dyn Fn(usize, usize) -> bool, by: u8| {
            Matrix::new(n, |from, to| if is_hit(from, to) { by } else { matrix.at(from, to) })
        };
        let everywhere = matrix
            .cells
            .iter()
            .copied()
            .unique()
            .flat_map(move |old| (0..old).map(move |by| replaced(&|from, to| matrix.at(from, to) == old, by)));
        let singly = (0..n).cartesian_product(0..n).flat_map(move |pair| {
            let is_hit = move |from, to| (from, to) == pair || symmetric && (to, from) == pair;
            (0..matrix.at(pair.0, pair.1)).map(move |by| replaced(&is_hit, by))
        });
        Box::new(fewer.chain(everywhere).chain(singly))
    }
}
