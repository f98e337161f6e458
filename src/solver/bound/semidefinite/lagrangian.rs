//! The augmented Lagrangian of the semidefinite program, as a function of one unit vector for each agent.
//!
//! The vectors' inner products make the matrix `X` semidefinite with a unit diagonal. The other constraints, on the
//! signs of its entries, its row sums, the utilities and the cuts, have multipliers and a quadratic penalty.

use std::sync::Arc;

use super::cuts::{self, Cut};
use super::matrix::{self, Matrix};
use super::program::{Least, Program, RowDuals};
use crate::Stop;
use crate::numerics::simd::{Isa, Kernel, Lanes, Vector, WIDTH};
use crate::solver::bound::two_partition::Levels;
use crate::solver::search::{Parameters, Search, Term};

pub(super) struct Lagrangian {
    pub parameters: Arc<Parameters>,
    pub program: Program,
    pub isa: Isa,
    penalty: f64,
    /// The squared norm of each agent's values.
    norms: Vec<f64>,
    /// The multipliers of the rows, and of the entries' signs.
    rows: RowDuals,
    signs: Matrix,
    pub cuts: Vec<Cut>,
    /// The rest describes the point evaluated last: the inner products, and the multipliers that it suggests.
    products: Matrix,
    pub next_rows: RowDuals,
    next_signs: Matrix,
    /// The derivative by the entries of `X`, with a zero diagonal.
    pub derivative: Matrix,
    /// The duals of the unit diagonal.
    pub diagonal: Vec<f32>,
    zeros: f64,
}

impl Lagrangian {
    pub(super) fn new(program: Program, parameters: &Arc<Parameters>) -> Self {
        let n = program.agents;
        let norm = |agent| f64::from(matrix::dot(program.given.row(agent), program.given.row(agent))).max(1.0);
        let norms: Vec<f64> = (0..n).map(norm).collect();
        let slope =
            |curve: &Term| if program.least.is_some() { 1.0 / curve.highest().max(1.0) } else { curve.least_slope() };
        let rows = RowDuals { slopes: program.curves.each.iter().map(slope).collect(), sizes: vec![0.0; n] };
        let pull: f64 = rows.slopes.iter().zip(&norms).map(|(slope, norm)| slope * slope * norm).sum();
        let square = Matrix::zero(n, n);
        Self {
            parameters: Arc::clone(parameters),
            isa: Isa::widest(),
            penalty: (parameters.semidefinite_penalty * (pull / (n as f64 * (program.seats[1] + 1.0))).sqrt())
                .max(1e-6),
            norms,
            next_rows: rows.clone(),
            rows,
            signs: square.clone(),
            cuts: Vec::new(),
            products: square.clone(),
            next_signs: square.clone(),
            derivative: square,
            diagonal: vec![0.0; n],
            zeros: 0.0,
            program,
        }
    }

    /// The value at these vectors, up to a constant, and the gradient along their spheres.
    pub(super) fn evaluate(&mut self, vectors: &Matrix, gradient: &mut Matrix) -> f64 {
        self.products.set_to_product(self.isa, vectors, &vectors.transposed());
        let sums = self.isa.run(RowSums(self));
        let value = self.answer_rows(&sums) - self.isa.run(Derivative(self)) - self.answer_cuts();
        gradient.set_to_product(self.isa, &self.derivative, vectors);
        for (agent, dual) in self.diagonal.iter_mut().enumerate() {
            *dual = matrix::dot(gradient.row(agent), vectors.row(agent));
            matrix::add_scaled(gradient.row_mut(agent), -*dual, vectors.row(agent));
            gradient.scale_row(agent, 2.0 * (1.0 - self.program.crowding));
        }
        value
    }

    /// Takes the multipliers that the last point suggests, and balances the penalty.
    pub(super) fn update_multipliers(&mut self, search: &Search) {
        self.rows.clone_from(&self.next_rows);
        std::mem::swap(&mut self.signs, &mut self.next_signs);
        self.cuts.iter_mut().for_each(|cut| cut.multiplier = cut.next);
        self.program.curves.adjust_bonus(search, self.zeros, search.parameters.semidefinite_bonus_pace);
        let ratio = f64::from(self.derivative.dot(&self.derivative) / self.products.dot(&self.products));
        // In a program without a solution, a higher penalty raises the duals, which would raise the penalty again. So it
        // changes by a fifth at most.
        self.penalty = (search.parameters.semidefinite_penalty * ratio.sqrt())
            .max(0.8 * self.penalty)
            .min(1.2 * self.penalty)
            .clamp(1e-6, 1e6);
    }

    /// Renews the cuts at the last point, and returns the work.
    pub(super) fn separate(&mut self, stop: &Stop) -> u64 {
        let Program { agents, crowding, .. } = self.program;
        let level = |(a, b)| (1.0 - crowding) * self.products.at(a, b) + crowding;
        let cells: Vec<f32> = itertools::iproduct!(0..agents, 0..agents).map(level).collect();
        cuts::separate(&mut self.cuts, &Levels { cells: &cells, agents }, &self.parameters, stop)
    }

    /// Sets the cuts' next multipliers, adds them to the derivative, and returns their penalty.
    fn answer_cuts(&mut self) -> f64 {
        let (crowding, mut penalty) = (self.program.crowding, 0.0);
        for cut in &mut self.cuts {
            let (stiffness, mut excess) =
                ((self.parameters.semidefinite_cut_penalty * self.penalty) as f32 / cut.pair_count() as f32, -1.0);
            cut.for_pairs(|a, b, sign| excess += sign * ((1.0 - crowding) * self.products.at(a, b) + crowding));
            cut.next = (cut.multiplier + stiffness * excess).max(0.0);
            if cut.next > 0.0 {
                penalty += f64::from(cut.next * cut.next / (2.0 * stiffness));
                cut.for_pairs(|a, b, sign| {
                    let entry = self.derivative.at(a, b) - sign * cut.next / 2.0;
                    self.derivative.set(a, b, entry);
                    self.derivative.set(b, a, entry);
                });
            }
        }
        penalty
    }

    /// The penalty on an agent's utility. It is no lower than a logarithm's curvature, or the slope would lag.
    fn stiffness(&self, agent: usize) -> f64 {
        let curve = &self.program.curves.each[agent];
        let curvature = if curve.logarithmic { self.rows.slopes[agent].min(1.0 / curve.lowest()).powi(2) } else { 0.0 };
        self.parameters.semidefinite_row_penalty * self.penalty / self.norms[agent] + curvature
    }

    /// Sets the rows' next multipliers from each agent's utility and companions, and returns their part of the value.
    fn answer_rows(&mut self, sums: &[[f64; 2]]) -> f64 {
        let Program { agents, seats, ref curves, ref least, .. } = self.program;
        let stiffnesses: Vec<f64> = (0..agents).map(|agent| self.stiffness(agent)).collect();
        let targets: Vec<f64> = (0..agents).map(|at| sums[at][0] - self.rows.slopes[at] / stiffnesses[at]).collect();
        let level = least.as_ref().map(|least| (least, best_level(least, &targets, &stiffnesses)));
        let mut value = level.map_or(0.0, |(least, level)| agents as f64 * level / least.unit);
        let size_stiffness = self.parameters.semidefinite_row_penalty * self.penalty / agents as f64;
        self.zeros = 0.0;
        for (agent, curve) in curves.each.iter().enumerate() {
            let (target, stiffness) = (targets[agent], stiffnesses[agent]);
            let (utility, worth, zero) = match level {
                Some((least, level)) => (target.max(level * least.scales[agent]), 0.0, 0.0),
                None => proximal_point(curve, curves.is_optional[agent], curves.bonus, target, stiffness),
            };
            self.next_rows.slopes[agent] = (stiffness * (utility - target)).max(0.0);
            self.zeros += zero;
            let size = sums[agent][1] + self.rows.sizes[agent] / size_stiffness;
            let overflow = size - size.clamp(seats[0], seats[1]);
            self.next_rows.sizes[agent] = size_stiffness * overflow;
            value += worth - (stiffness * (utility - target).powi(2) + size_stiffness * overflow.powi(2)) / 2.0;
        }
        value
    }
}

/// The utility that maximises the curve's concave envelope less `stiffness / 2` times its squared distance from the
/// target, with its worth there and the share of it that stands for being at zero.
fn proximal_point(curve: &Term, is_optional: bool, bonus: f64, target: f64, stiffness: f64) -> (f64, f64, f64) {
    let free = match curve.logarithmic {
        true => (target + (target * target + 4.0 / stiffness).sqrt()) / 2.0,
        false => target + curve.slope / stiffness,
    };
    if is_optional {
        // Up to here the envelope is the tangent from the point at zero.
        let touch = (1.0 - curve.offset - bonus).exp().clamp(curve.lowest(), curve.highest());
        if free < touch {
            let slope = (curve.at(touch) + bonus) / touch;
            let utility = (target + slope / stiffness).clamp(0.0, touch);
            return (utility, slope * utility - bonus, 1.0 - utility / touch);
        }
    }
    let utility = free.max(curve.lowest());
    (utility, curve.at(utility), 0.0)
}

/// The least utility at which the penalties on those below it rise as fast as the objective.
fn best_level(least: &Least, targets: &[f64], stiffnesses: &[f64]) -> f64 {
    let counted = (0..targets.len()).filter(|&agent| least.scales[agent] > 0.0);
    let mut below: Vec<_> =
        counted.map(|at| (targets[at] / least.scales[at], stiffnesses[at] * least.scales[at].powi(2))).collect();
    below.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let (mut poured, mut width, mut level) = (targets.len() as f64 / least.unit, 0.0, f64::INFINITY);
    for (target, stiffness) in below {
        (poured, width) = (poured + stiffness * target, width + stiffness);
        level = level.min(poured / width);
    }
    level
}

/// Each agent's utility and number of companions.
struct RowSums<'a>(&'a Lagrangian);

impl Kernel for RowSums<'_> {
    type Output = Vec<[f64; 2]>;

    #[inline(always)]
    fn run<V: Vector>(self) -> Self::Output {
        let Lagrangian { program, products, .. } = self.0;
        let crowding = f64::from(program.crowding);
        let mut sums = Vec::with_capacity(program.agents);
        for agent in 0..program.agents {
            let (mut utility, mut size) = (V::zero(), V::zero());
            for (products, values) in products.row(agent).iter().zip(program.given.row(agent)) {
                let together = V::load(products).mul_add(V::splat(1.0 - program.crowding), V::splat(program.crowding));
                (utility, size) = (together.mul_add(V::load(values), utility), size + V::load(products));
            }
            let size = (1.0 - crowding) * f64::from(size.sum()) + crowding * program.agents as f64;
            sums.push([f64::from(utility.sum()), size - 1.0]);
        }
        sums
    }
}

/// Sets the signs' next multipliers and the derivative, and returns the penalty on the signs.
struct Derivative<'a>(&'a mut Lagrangian);

impl Kernel for Derivative<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<V: Vector>(self) -> f64 {
        let Lagrangian { program, penalty, signs, products, next_rows, next_signs, derivative, .. } = self.0;
        let mut halves = vec![[Lanes::default(); 2]; program.agents.div_ceil(WIDTH)];
        for agent in 0..program.agents {
            halves[agent / WIDTH][0].0[agent % WIDTH] = next_rows.slopes[agent] as f32 / 2.0;
            halves[agent / WIDTH][1].0[agent % WIDTH] = next_rows.sizes[agent] as f32 / 2.0;
        }
        let push = -*penalty as f32;
        let (stretch, lift) = (V::splat(push * (1.0 - program.crowding)), V::splat(push * program.crowding));
        let mut squares = 0.0;
        for agent in 0..program.agents {
            let slope = V::splat(next_rows.slopes[agent] as f32 / 2.0);
            let size = V::splat(next_rows.sizes[agent] as f32 / 2.0);
            let (given, received) = (program.given.row(agent), program.received.row(agent));
            let (signs, products, ruled_out) = (signs.row(agent), products.row(agent), &program.ruled_out[agent]);
            let (next_signs, entries) = (next_signs.row_mut(agent), derivative.row_mut(agent));
            let mut square = V::zero();
            for (at, [slopes, sizes]) in halves.iter().enumerate() {
                let free = V::load(&products[at]).mul_add(stretch, V::load(&signs[at]) + lift);
                let sign = free.select(ruled_out[at], free.max(V::zero()));
                let own = V::load(&given[at]).mul_add(slope, sign - size);
                entries[at] = V::load(&received[at]).mul_add(V::load(slopes), own - V::load(sizes)).store();
                (next_signs[at], square) = (sign.store(), sign.mul_add(sign, square));
            }
            derivative.set(agent, agent, 0.0);
            squares += f64::from(square.sum());
        }
        squares / (2.0 * *penalty)
    }
}
