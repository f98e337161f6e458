//! The data of the semidefinite program.

use super::matrix::Matrix;
use crate::game::{Aggregate, Goal, Rule};
use crate::numerics::simd::{Mask, WIDTH};
use crate::solver::bound::curves::{Aim, Curves};
use crate::solver::bound::network::may_meet;
use crate::solver::search::{Search, Term};

pub(super) struct Program {
    pub agents: usize,
    pub curves: Curves,
    /// Each agent's values and the values for it, with zero for the pairs that are ruled out.
    pub given: Matrix,
    pub received: Matrix,
    /// The pairs that are ruled out, a mask for each vector of a matrix.
    pub ruled_out: Vec<Vec<Mask>>,
    /// The fewest and the most companions.
    pub seats: [f64; 2],
    /// One over the most coalitions, or zero.
    pub crowding: f32,
    /// Set if the least utility is maximised, in place of the curves.
    pub least: Option<Least>,
}

pub(super) struct Least {
    /// Each counted agent's scaled utility for a true utility of one, and zero for the others.
    pub scales: Vec<f64>,
    /// About what the least utility is.
    pub unit: f64,
}

/// The duals of the agents' utilities, which are not negative, and of their numbers of companions.
#[derive(Clone)]
pub(super) struct RowDuals {
    pub slopes: Vec<f64>,
    pub sizes: Vec<f64>,
}

impl Program {
    pub(super) fn new(search: &Search) -> Self {
        let (scaled, agents) = (search.scaled, search.scaled.agent_count());
        let (values, rules) = (scaled.matrix(agents), scaled.problem.game().rules());
        let mut ruled_out = vec![vec![0; agents.div_ceil(WIDTH)]; agents];
        let given = Matrix::from_fn(agents, agents, |a, b| {
            let is_allowed = a == b || may_meet(scaled, [a, b], [values[a * agents + b], values[b * agents + a]]);
            ruled_out[a][b / WIDTH] |= Mask::from(!is_allowed) << (b % WIDTH);
            if is_allowed { values[a * agents + b] } else { 0.0 }
        });
        let (mut curves, least) = (Curves::new(search, Aim::Measure), Least::of(search));
        if least.is_some() {
            curves.each.iter_mut().for_each(|curve| *curve = Term { logarithmic: false, slope: 0.0, ..*curve });
        }
        Self {
            agents,
            curves,
            received: given.transposed(),
            given,
            ruled_out,
            seats: [rules.min_size.min(rules.max_size), rules.max_size].map(|size| size as f64 - 1.0),
            crowding: if rules.has(Rule::MaxCoalitions) {
                (1.0 / rules.max_coalitions as f32).next_down()
            } else {
                0.0
            },
            least,
        }
    }
}

impl Least {
    /// `None` unless the search asks about a least utility, in a range where doubles are accurate.
    fn of(search: &Search) -> Option<Self> {
        let (scaled, problem) = (search.scaled, search.scaled.problem);
        let is_asked = matches!(search.goal, Some(Goal::AtLeast(_) | Goal::Above(_)));
        if !is_asked || problem.objective().aggregate() != Aggregate::Least {
            return None;
        }
        let (mut scales, mut unit) = (vec![0.0; scaled.agent_count()], f64::INFINITY);
        for agent in problem.counted_agents().map(|agent| agent.index()) {
            scales[agent] = Some(scaled.scales[agent].to_f64()).filter(|scale| (1e-50..1e50).contains(scale))?;
            unit = unit.min(f64::from(scaled.terms[agent].ceiling.max(1.0)) / scales[agent]);
        }
        unit.is_finite().then_some(Self { scales, unit })
    }
}
