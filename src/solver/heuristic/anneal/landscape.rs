//! The game as annealing sees it: nodes, and the links between them.

use std::sync::Arc;

use itertools::Itertools;

use super::stake::{Stake, ln};
use super::table::Weights;
use crate::game::{Agent, Game, Utility, weights_by_agent};
use crate::solver::search::{Edge, Measure, Parameters, ScaledGame, Term};

/// How a node and another differ from two strangers.
#[derive(Clone, Copy, Default)]
pub(super) struct Link {
    pub other: u32,
    /// The two values, each above its node's default.
    pub given: f32,
    pub received: f32,
    /// The *clashes* that the two add by being together: pairs who must be apart or cannot bear each other, less the
    /// pairs who must be together.
    pub clashes: f32,
}

pub(super) struct Landscape {
    pub game: Game,
    pub parameters: Arc<Parameters>,
    pub stakes: Vec<Stake>,
    /// Each node's links run from its start to the next.
    pub starts: Vec<usize>,
    pub links: Vec<Link>,
    /// The values of a dense clique partitioning game. Its links then hold only the rules.
    pub weights: Option<Arc<Weights>>,
    /// For each node, its weights in the sum rules.
    pub sum_weights: Vec<Vec<(usize, i64)>>,
    /// Whether strangers cannot bear each other. They then have no value, and clash instead.
    pub strangers_clash: bool,
    pub has_clashes: bool,
    /// Whether the measure is the sum of the utilities.
    pub is_linear: bool,
    pub utility: Utility,
}

impl Landscape {
    pub(super) fn new(scaled: &ScaledGame, parameters: &Arc<Parameters>) -> Self {
        let (game, n) = (scaled.problem.game(), scaled.agent_count());
        let has_table = parameters.table_annealing && suits_a_table(scaled, parameters);
        let weights = has_table.then(|| Arc::new(Weights::new(scaled)));
        let shuns_strangers = |agent: usize| {
            scaled.rows[agent].len() + 1 == n || scaled.is_veto(Agent::new(agent), scaled.defaults[agent])
        };
        let strangers_clash = !has_table && game.default_value().is_negative() && (0..n).all(shuns_strangers);
        let mut stakes = match &weights {
            Some(weights) => (0..n as u32).map(|agent| Stake::linear(agent, weights.floor)).collect(),
            None => stakes_of(scaled, strangers_clash),
        };
        let mut pairs =
            vec![Vec::new(); if game.rules().together.is_empty() && game.rules().apart.is_empty() { 0 } else { n }];
        for (list, together) in [(&game.rules().together, true), (&game.rules().apart, false)] {
            for (a, b) in list.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
                pairs[a.index()].push((b.index() as u32, together));
                stakes[a.index()].mates += f32::from(together);
            }
        }
        let edges = if has_table { vec![Vec::new(); n] } else { scaled.edges() };
        let (mut starts, mut links) = (vec![0], Vec::with_capacity(edges.iter().map(Vec::len).sum()));
        for (agent, edges) in edges.into_iter().enumerate() {
            let start = links.len();
            links.extend(edges.into_iter().map(|Edge { other, given, received }| {
                let is_barred =
                    scaled.is_veto(Agent::new(agent), given) || scaled.is_veto(Agent::new(other as usize), received);
                let [given, received] = if is_barred { [0.0; 2] } else { [given, received] };
                Link {
                    other,
                    given: given - stakes[agent].default,
                    received: received - stakes[other as usize].default,
                    clashes: f32::from(is_barred) - f32::from(strangers_clash),
                }
            }));
            let listed = links.len();
            for &(other, together) in pairs.get(agent).into_iter().flatten() {
                let at = links[start..listed].binary_search_by_key(&other, |link| link.other).map_or_else(
                    |_| {
                        links.push(Link { other, ..Link::default() });
                        links.len() - 1
                    },
                    |at| start + at,
                );
                links[at].clashes += if together { -1.0 } else { 1.0 };
            }
            starts.push(links.len());
        }
        Self {
            has_clashes: strangers_clash || links.iter().any(|link| link.clashes != 0.0),
            is_linear: scaled.measure == Measure::Sum,
            game: game.clone(),
            parameters: Arc::clone(parameters),
            stakes,
            starts,
            links,
            weights,
            sum_weights: if game.rules().sums.is_empty() {
                Vec::new()
            } else {
                weights_by_agent(&game.rules().sums, n)
            },
            strangers_clash,
            utility: game.utility_kind(),
        }
    }

    #[inline(always)]
    pub(super) fn links_of(&self, node: usize) -> &[Link] {
        &self.links[self.starts[node]..self.starts[node + 1]]
    }

    /// The nodes from this one on are rooms. They never move: each has the slot of its number.
    #[inline(always)]
    pub(super) fn first_room(&self) -> usize {
        self.stakes.len() - self.game.rules().spaces.len()
    }

    #[inline(always)]
    pub(super) fn may_be_empty(&self, slot: usize) -> bool {
        self.game.rules().spaces.get(slot).is_some_and(|space| space.may_be_empty)
    }

    /// What sums are divided by in a coalition of this size.
    #[inline(always)]
    pub(super) fn divisor(&self, size: u32) -> f32 {
        self.utility.divisor(size as usize) as f32
    }

    #[inline(always)]
    pub(super) fn is_additive(&self) -> bool {
        self.utility == Utility::Additive
    }
}

/// Whether the objective is a sum over pairs, and the game not much sparser than a table of them.
fn suits_a_table(scaled: &ScaledGame, parameters: &Parameters) -> bool {
    let (game, n) = (scaled.problem.game(), scaled.agent_count());
    scaled.measure == Measure::Sum
        && game.is_additive()
        && !game.has_rooms()
        && n <= parameters.table_most_agents
        && parameters.table_sparsity * scaled.rows.iter().map(Vec::len).sum::<usize>() >= n * n
        && game.is_symmetric()
}

fn stakes_of(scaled: &ScaledGame, strangers_clash: bool) -> Vec<Stake> {
    let game = scaled.problem.game();
    let stake = |agent: Agent| {
        let (term, default) = (scaled.terms[agent.index()], scaled.defaults[agent.index()]);
        let values = scaled.rows[agent.index()].iter().map(|&(_, value)| value).chain([default]);
        let (least, most) = values.filter(|&value| value > 0.0).minmax().into_option().unwrap_or((1.0, 1.0));
        let (offset, barely) =
            (if term.logarithmic { term.offset - scaled.bonus } else { 0.0 }, ln(least.max(term.floor)));
        let (level, is_strict) = scaled.level_of(agent);
        let rate = if game.is_additive() { 0.0 } else { (level * &scaled.scales[agent.index()]).to_f64() as f32 };
        Stake {
            term: Term { offset, ..term },
            default: if strangers_clash { 0.0 } else { default },
            floor_rate: rate * (1.0 + if is_strict { 2.0 } else { -2.0 } * f32::EPSILON),
            barely,
            per_friend: 1.0 / most,
            merit: offset as f32 + barely,
            ..Stake::linear(agent.index() as u32, 0.0)
        }
    };
    let mut stakes = game.agents().map(stake).collect_vec();
    let merits = stakes.iter().filter(|stake| stake.term.logarithmic).map(|stake| f64::from(stake.merit));
    let mean = merits.clone().sum::<f64>() / merits.count().max(1) as f64;
    stakes.iter_mut().for_each(|stake| stake.merit -= mean as f32);
    stakes
}
