//! The scaled game as a sparse graph in which no one likes a stranger.
//!
//! An agent with a positive default is credited with it for every seat of a full coalition, and its listed values are
//! lowered by as much. That can only raise a utility.

use crate::game::Agent;
use crate::solver::search::{Edge, ScaledGame};

/// Stands for the value of someone with whom an agent shares no wanted coalition. Any value would give a valid bound,
/// and this one is far below what all friends can make up for.
pub(super) const RULED_OUT: i32 = -(1 << 28);

/// The two values between an agent and another.
#[derive(Clone, Copy)]
pub(super) struct ValuedArc {
    pub other: u32,
    pub given: i32,
    pub received: i32,
}

impl ValuedArc {
    pub(super) fn is_allowed(&self) -> bool {
        self.given != RULED_OUT
    }

    pub(super) fn has_liking(&self) -> bool {
        self.given > 0 || self.received > 0
    }
}

pub(super) struct Network {
    /// Sorted, and each pair is in both rows.
    pub rows: Vec<Vec<ValuedArc>>,
    /// Each agent's utility when alone, and its value for those who are not in its row.
    pub credits: Vec<i64>,
    pub defaults: Vec<i32>,
    /// The most companions that anyone has.
    pub seats: usize,
}

impl Network {
    pub(super) fn new(scaled: &ScaledGame) -> Self {
        let game = scaled.problem.game();
        let seats = game.size_limit().saturating_sub(1);
        let shift = |agent: usize| scaled.defaults[agent].max(0.0) as i32;
        let arc = |agent: usize, edge: Edge| {
            let other = edge.other as usize;
            let (given, received) = match may_meet(scaled, [agent, other], [edge.given, edge.received]) {
                true => (edge.given as i32 - shift(agent), edge.received as i32 - shift(other)),
                false => (RULED_OUT, RULED_OUT),
            };
            ValuedArc { other: edge.other, given, received }
        };
        let row = |(agent, edges): (usize, Vec<Edge>)| edges.into_iter().map(|edge| arc(agent, edge)).collect();
        let default =
            |agent| if bears_strangers(scaled, agent) { scaled.defaults[agent].min(0.0) as i32 } else { RULED_OUT };
        let agents = 0..scaled.agent_count();
        Self {
            rows: scaled.edges().into_iter().enumerate().map(row).collect(),
            credits: agents.clone().map(|agent| i64::from(shift(agent)) * seats as i64).collect(),
            defaults: agents.map(default).collect(),
            seats,
        }
    }
}

/// False if the agent shares no wanted coalition with anyone who is not in its row.
pub(super) fn bears_strangers(scaled: &ScaledGame, agent: usize) -> bool {
    scaled.defaults[agent] >= 0.0 || scaled.terms[agent].bears(scaled.defaults[agent])
}

/// False if two agents with these values for each other share no wanted coalition.
pub(super) fn may_meet(scaled: &ScaledGame, [a, b]: [usize; 2], values: [f32; 2]) -> bool {
    scaled.terms[a].bears(values[0])
        && scaled.terms[b].bears(values[1])
        && !scaled.problem.game().rules().keep_apart(Agent::new(a), Agent::new(b))
}
