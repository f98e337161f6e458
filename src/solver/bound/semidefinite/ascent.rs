//! Limited-memory BFGS on a product of spheres, one evaluation at a time.

use std::collections::VecDeque;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::lagrangian::Lagrangian;
use super::matrix::{self, Matrix};

#[derive(Clone)]
struct Point {
    vectors: Matrix,
    gradient: Matrix,
    value: f64,
}

/// A step, the change of the gradient over it, and minus their inner product.
struct Secant {
    step: Matrix,
    change: Matrix,
    curvature: f32,
}

pub(super) struct Ascent {
    point: Point,
    secants: VecDeque<Secant>,
    /// A guess at each agent's inverse curvature, and a factor on all of them.
    mobilities: Vec<f32>,
    reach: f32,
    backtracks: i32,
    rng: Pcg64,
}

impl Ascent {
    pub(super) fn new(agents: usize, rank: usize, seed: u64) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        // A common direction makes most inner products positive.
        let mut vectors = Matrix::from_fn(agents, rank, |_, _| rng.random_range(-0.7..1.0));
        normalise(&mut vectors, agents);
        let point = Point { gradient: Matrix::zero(agents, rank), vectors, value: 0.0 };
        Self { point, secants: VecDeque::new(), mobilities: vec![1.0; agents], reach: 0.3, backtracks: 0, rng }
    }

    /// Moves each vector by about `distance`. A dimension that has fallen out of use has no gradient to bring it back.
    pub(super) fn shake(&mut self, rank: usize, distance: f32) {
        let agents = self.mobilities.len();
        let noise = Matrix::from_fn(agents, rank, |_, _| self.rng.random_range(-1.0..1.0));
        self.point.vectors.add_scaled(distance * (3.0 / rank as f32).sqrt(), &noise);
        normalise(&mut self.point.vectors, agents);
    }

    /// Evaluates the current point, as is needed whenever the function has changed.
    pub(super) fn restart(&mut self, function: &mut Lagrangian) {
        self.point.value = function.evaluate(&self.point.vectors, &mut self.point.gradient);
        let mean = function.diagonal.iter().map(|dual| dual.abs()).sum::<f32>() / self.mobilities.len() as f32;
        self.mobilities = function.diagonal.iter().map(|dual| 1.0 / (dual.abs() + mean + 1e-6)).collect();
    }

    /// Tries one step, and says whether the point that the function saw last is the current one.
    pub(super) fn advance(&mut self, function: &mut Lagrangian) -> bool {
        let mut next = self.point.clone();
        next.vectors.add_scaled(function.parameters.semidefinite_backtrack.powi(self.backtracks), &self.direction());
        normalise(&mut next.vectors, self.mobilities.len());
        next.value = function.evaluate(&next.vectors, &mut next.gradient);
        let is_higher = next.value >= self.point.value;
        if !is_higher && self.backtracks == function.parameters.semidefinite_most_backtracks {
            // The memory misleads, or only rounding is left.
            self.secants.clear();
            (self.backtracks, self.reach) = (0, (self.reach * function.parameters.semidefinite_backtrack).max(1e-4));
            self.restart(function);
            return true;
        } else if !is_higher {
            self.backtracks += 1;
            return false;
        }
        let (mut step, mut change) = (next.vectors.clone(), next.gradient.clone());
        step.add_scaled(-1.0, &self.point.vectors);
        change.add_scaled(-1.0, &self.point.gradient);
        let curvature = -step.dot(&change);
        let weighted = |(agent, mobility): (usize, &f32)| mobility * matrix::dot(change.row(agent), change.row(agent));
        let reach = curvature / self.mobilities.iter().enumerate().map(weighted).sum::<f32>();
        if curvature > 1e-12 && reach.is_finite() {
            self.reach = reach;
            self.secants.truncate(function.parameters.semidefinite_memory - 1);
            self.secants.push_front(Secant { step, change, curvature });
        }
        (self.point, self.backtracks) = (next, 0);
        true
    }

    /// The two-loop recursion.
    fn direction(&self) -> Matrix {
        let mut direction = self.point.gradient.clone();
        let mut shares = Vec::new();
        for secant in &self.secants {
            let share = secant.step.dot(&direction) / secant.curvature;
            direction.add_scaled(share, &secant.change);
            shares.push(share);
        }
        self.mobilities
            .iter()
            .enumerate()
            .for_each(|(agent, mobility)| direction.scale_row(agent, self.reach * mobility));
        for (secant, share) in self.secants.iter().zip(shares).rev() {
            direction.add_scaled(share + secant.change.dot(&direction) / secant.curvature, &secant.step);
        }
        direction
    }
}

fn normalise(vectors: &mut Matrix, agents: usize) {
    for agent in 0..agents {
        vectors.scale_row(agent, 1.0 / matrix::dot(vectors.row(agent), vectors.row(agent)).sqrt());
    }
}
