use itertools::iproduct;
use rand::RngExt;

use super::program::RowDuals;
use super::*;
use crate::numerics::simd::Isa;
use crate::solver::bound::deduction::Deduction;
use crate::solver::bound::two_partition::Levels;
use crate::solver::search::{Incumbent, Options, ScaledGame};
use crate::testing::{Case, rng};

#[test]
fn every_instruction_set_multiplies_and_factors() {
    let (rng, n) = (&mut rng(1), 37);
    let vectors = Matrix::from_fn(n, 50, |_, _| rng.random_range(-1.0..1.0));
    let inner = |rows: &Matrix, a, b| matrix::dot(rows.row(a), rows.row(b));
    let negated = Matrix::from_fn(n, n, |a, b| -inner(&vectors, a, b));
    let diagonal: Vec<f32> = (0..n).map(|a| inner(&vectors, a, a)).collect();
    for isa in Isa::available() {
        let mut product = Matrix::zero(n, n);
        product.set_to_product(isa, &vectors, &vectors.transposed());
        let factor = negated.cholesky(isa, &diagonal).unwrap();
        for (a, b) in iproduct!(0..n, 0..n) {
            assert!((product.at(a, b) + negated.at(a, b)).abs() < 1e-4, "{isa:?}");
            assert!((inner(&factor, a, b) + negated.at(a, b)).abs() < 1e-4, "{isa:?}");
            assert!(a >= b || factor.at(a, b) == 0.0);
        }
        assert!(negated.cholesky(isa, &vec![1.0; n]).is_err());
    }
}

#[test]
fn any_duals_give_a_bound() {
    let mut cut_count = 0;
    for seed in 0..300 {
        let (case, rng) = (Case::random(seed, 6), &mut rng(seed));
        let (scaled, options) = (ScaledGame::for_goal(&case.problem, None), Options::default());
        let (incumbent, n) = (Incumbent::new(&case.problem, None), scaled.agent_count());
        let search = Search::new(&scaled, None, &incumbent, &options);
        case.admissible().into_iter().for_each(|(partition, _)| _ = incumbent.offer(partition));
        let (program, mut cuts) = (Program::new(&search), Vec::new());
        let mut draw = |least: f32| rng.random_range(least..1.0) * [0.01, 0.3][seed as usize % 2];
        let slopes =
            program.curves.each.iter().map(|curve| curve.least_slope() * f64::from(1.0 + draw(-1.0))).collect();
        let duals = RowDuals { slopes, sizes: (0..n).map(|_| draw(-1.0).into()).collect() };
        let cells: Vec<f32> = iproduct!(0..n, 0..n).map(|(a, b)| if a.min(b) == 0 { 0.9 } else { 0.1 }).collect();
        cuts::separate(&mut cuts, &Levels { cells: &cells, agents: n }, search.parameters, &search.stop);
        cuts.iter_mut().for_each(|cut| cut.next = draw(-1.0));
        cut_count += cuts.len();
        let mut bound =
            DualBound::new(duals, &cuts, Matrix::from_fn(n, n, |a, b| if a < b { 0.0 } else { draw(-1.0) }));
        (0..n).for_each(|_| bound.add_row(&program));
        if let Deduction::Measure { bound, bonus } = bound.deduction(&program, &search) {
            let best = search.target.best_measure() + (bonus - scaled.bonus) * incumbent.agents() as f64;
            assert!(bound >= best - 1e-9, "{bound} < {best} in {case:?}");
        }
    }
    assert!(cut_count > 100);
}
