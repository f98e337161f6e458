//! The coalitions that a search may use, and what each is worth.

use super::columns::Member;
use super::pricing::Frame;
use super::simd::Isa;
use crate::game::{Agent, Compatibility, Floor};
use crate::solve::grid::{Grid, Measure};
use crate::solve::parts::splitting_is_free;

/// A utility summed in doubles is trusted if cancellation took no more than this factor of its precision.
const MOST_CANCELLATION: f64 = 1e3;

#[derive(Clone)]
pub(super) struct Model<'a> {
    pub grid: &'a Grid<'a>,
    pub isa: Isa,
    /// All agents, with the pairs that are ruled out or required.
    pub frame: Frame,
    pub min_size: usize,
    pub max_size: usize,
    /// The bound on the number of coalitions, where it can bind.
    pub max_coalitions: Option<usize>,
    /// Whether coalitions that fall into indifferent or hostile halves can be left out.
    pub connected_only: bool,
    /// Whether a coalition's measure depends on its size alone, as in an AEG.
    pub size_decides: bool,
    /// Covers the rounding in the measures of a whole partition's coalitions.
    pub value_error: f64,
    /// The unrounded values, if the grid's are rounded.
    precise: Vec<f64>,
}

impl<'a> Model<'a> {
    pub(super) fn new(grid: &'a Grid<'a>, isa: Isa) -> Self {
        let (game, n) = (grid.problem.game(), grid.agent_count());
        let all_positive = grid.problem.counted_agents().all(|agent| grid.terms[agent.index()].floor > 0.0);
        let compatibility =
            Compatibility::new(grid.problem, if all_positive { Floor::Positive } else { Floor::Rational });
        let (max_size, most) = (game.size_limit(), game.coalition_limit());
        let mut precise = Vec::new();
        if !grid.exact {
            precise.resize(n * n, 0.0);
            for from in game.agents() {
                let (row, scale) = (&mut precise[from.index() * n..][..n], &grid.scales[from.index()]);
                row.fill((game.default_value() * scale).to_f64());
                row[from.index()] = 0.0;
                game.exceptions(from).iter().for_each(|(to, value)| row[to.index()] = (value * scale).to_f64());
            }
        }
        let magnitude: f64 =
            grid.terms.iter().map(|term| 20.0 + term.offset.abs() + term.slope * f64::from(term.ceiling)).sum();
        let summing = if grid.exact { 0.0 } else { MOST_CANCELLATION * (max_size + 2) as f64 };
        let frame = Frame::whole(grid, &compatibility);
        let alike = |agent: usize| {
            let (term, first) = (&grid.terms[agent], &grid.terms[0]);
            let shifted = grid.measure == Measure::Logs || term.offset == first.offset;
            shifted && term.logarithmic == first.logarithmic && term.slope == first.slope
        };
        let all_ones = |agent: usize| {
            compatibility.partners(Agent::new(agent)).ones().all(|other| frame.value(agent, other) == 1.0)
        };
        Self {
            grid,
            isa,
            min_size: game.size_floor().max(n.saturating_sub((most - 1) * max_size)),
            max_size,
            max_coalitions: (most < n).then_some(most),
            connected_only: splitting_is_free(game),
            size_decides: grid.exact && (0..n).all(|agent| alike(agent) && all_ones(agent)),
            value_error: magnitude * (64.0 + summing) * f64::EPSILON,
            frame,
            precise,
        }
    }

    pub(super) fn agent_count(&self) -> usize {
        self.grid.agent_count()
    }

    /// The share of pairs that may be together.
    pub(super) fn density(&self) -> f64 {
        let n = self.agent_count();
        (0..n).map(|agent| self.frame.degree(agent)).sum::<usize>() as f64 / (n * n - n).max(1) as f64
    }

    /// The same model with more pairs, each of which must be together (`true`) or apart.
    pub(super) fn with_pairs(&self, pairs: &[([Member; 2], bool)]) -> Self {
        let mut narrower = self.clone();
        for &(pair, together) in pairs {
            if together {
                narrower.frame.join(pair);
            } else {
                narrower.frame.separate(pair);
            }
        }
        narrower
    }

    /// The measure of a coalition of sorted members; `None` exactly if it breaks a floor, a size bound or a pair.
    pub(super) fn evaluate(&self, members: &[Member]) -> Option<f64> {
        if !(self.min_size..=self.max_size).contains(&members.len()) || !self.frame.admits(members) {
            return None;
        }
        let (mut total, mut product) = (0.0, 1.0f64);
        for &member in members {
            let term = &self.grid.terms[member as usize];
            let utility = self.grid_utility(member, members);
            if utility < term.floor {
                return None;
            } else if !self.grid.exact {
                total += self.precise_term(member, members)?;
            } else if term.logarithmic && utility > 0.0 {
                total += term.offset;
                product *= f64::from(utility);
                if product > 1e290 {
                    total += std::mem::replace(&mut product, 1.0).ln();
                }
            } else {
                total += term.slope * f64::from(utility);
            }
        }
        Some(total + product.ln())
    }

    /// The member's utility on the grid, in a coalition that [`Frame::admits`].
    pub(super) fn grid_utility(&self, member: Member, members: &[Member]) -> f32 {
        if self.size_decides {
            return (members.len() - 1) as f32;
        }
        members.iter().map(|&other| self.frame.value(member as usize, other as usize)).sum()
    }

    fn precise_term(&self, member: Member, members: &[Member]) -> Option<f64> {
        let (at, n) = (member as usize, self.agent_count());
        let term = &self.grid.terms[at];
        let values = members.iter().map(|&other| self.precise[at * n + other as usize]);
        let (utility, magnitude) =
            values.fold((0.0, 0.0), |(sum, magnitude), value| (sum + value, magnitude + value.abs()));
        // The grid's floor is no lower than the true one, so clearing it by a unit settles the matter.
        if utility * MOST_CANCELLATION > magnitude && utility > f64::from(term.floor) + 1.0 {
            return Some(term.at(utility));
        }
        let (agent, game) = (Agent::new(at), self.grid.problem.game());
        let exact = members.iter().map(|&other| game.value(agent, Agent::new(other.into()))).sum();
        self.grid.accepts(agent, &exact).then(|| match term.logarithmic {
            true if exact.is_positive() => self.grid.bonus + exact.ln(),
            true => 0.0,
            false => term.slope * (&exact * &self.grid.scales[at]).to_f64(),
        })
    }
}
