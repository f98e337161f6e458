use microlp::{ComparisonOp, OptimizationDirection, Problem};
use rand::RngExt;

use super::state::{Lp, MANY_ROWS, Row};
use crate::Stop;
use crate::numerics::simd::Isa;
use crate::testing::rng;

/// The optimum by another LP solver. A column is its cost and its coefficient in each row.
fn reference(rows: &[Row], columns: &[&(f64, Vec<usize>)]) -> f64 {
    let mut problem = Problem::new(OptimizationDirection::Maximize);
    let variables: Vec<_> = columns.iter().map(|(cost, _)| problem.add_var(*cost, (0.0, f64::INFINITY))).collect();
    for (at, row) in rows.iter().enumerate() {
        let mut terms: Vec<_> = variables.iter().zip(columns).map(|(&x, (_, counts))| (x, counts[at] as f64)).collect();
        terms.push((problem.add_var(row.low, (0.0, f64::INFINITY)), 1.0));
        terms.push((problem.add_var(-row.high, (0.0, f64::INFINITY)), -1.0));
        problem.add_constraint(terms, ComparisonOp::Eq, row.rhs);
    }
    problem.solve().unwrap().into_solution().unwrap().objective()
}

#[test]
fn warm_starts_reach_the_optimum_of_another_solver() {
    for seed in 0..300 {
        let rng = &mut rng(seed);
        let (agents, extra) = (rng.random_range(1..20), 3);
        let mut rows = vec![Row { rhs: 1.0, low: -20.0, high: 20.0 }; agents];
        let counts = |rng: &mut rand_pcg::Pcg64| {
            (0..agents + extra).map(|row| usize::from(rng.random_bool(0.25)) << usize::from(row == agents)).collect()
        };
        let columns: Vec<(f64, Vec<usize>)> =
            (0..80).map(|_| (f64::from(rng.random_range(0..6)), counts(rng))).collect();
        let mut usable: Vec<u32> = Vec::new();
        let mut simplex = Lp::new(Isa::widest(), &rows, agents, &Stop::new());
        // Half of the LPs are factored, some only once rows are added.
        simplex.most_dense = [MANY_ROWS, 0, MANY_ROWS, agents][seed as usize % 4];
        simplex.put_away();
        let check = |simplex: &mut Lp, rows: &[Row], usable: &[u32]| {
            let expected = reference(rows, &usable.iter().map(|&id| &columns[id as usize]).collect::<Vec<_>>());
            // A cutoff that the optimum misses by mere rounding is no reason to stop early.
            assert!(simplex.solve(expected + 1e-9, 10_000), "seed {seed}");
            assert!(simplex.basic_columns().all(|(_, level)| level > -1e-6), "seed {seed}");
            assert!(
                (simplex.objective() - expected).abs() < 1e-6,
                "seed {seed}: {} for {expected}",
                simplex.objective()
            );
        };
        for batch in [0..30, 30..80] {
            for id in batch.filter(|&id| columns[id as usize].1[..agents].contains(&1)) {
                let (cost, counts) = &columns[id as usize];
                simplex.add_column(id, *cost, (0..agents as u16).filter(|&row| counts[row as usize] == 1));
                usable.push(id);
            }
            check(&mut simplex, &rows, &usable);
        }
        let added = [
            Row { rhs: 1.0, low: 0.0, high: 50.0 },
            Row { rhs: 2.0, low: -50.0, high: 0.0 },
            Row { rhs: 99.0, low: 0.0, high: 50.0 },
        ];
        simplex.change_rows(
            |_| true,
            &added,
            |id, entries| {
                let counts = (0..).zip(&columns[id as usize].1[agents..]);
                entries.extend(counts.flat_map(|(at, &count)| std::iter::repeat_n(at, count)));
            },
        );
        rows.extend(added);
        check(&mut simplex, &rows, &usable);
        simplex.change_rows(|row| row != agents + 2, &[], |_, _| ());
        rows.pop();
        simplex.ban(|id| id % 3 == 0);
        usable.retain(|id| id % 3 != 0);
        simplex.put_away();
        check(&mut simplex, &rows, &usable);
        simplex.set_interval(0, 7.0, 7.5);
        (rows[0].low, rows[0].high) = (7.0, 7.5);
        check(&mut simplex, &rows, &usable);
    }
}

#[test]
fn a_large_sparse_lp_reaches_the_optimum_of_another_solver_before_and_after_bans() {
    for seed in 0..2 {
        let (rng, size) = (&mut rng(seed), 150);
        let rows = vec![Row { rhs: 1.0, low: -20.0, high: 20.0 }; size];
        let column = |_| {
            let (first, mut counts) = (rng.random_range(0..size), vec![0; size]);
            (0..4).for_each(|_| counts[(first + rng.random_range(0..12)) % size] = 1);
            (rng.random_range(0.0..5.0), counts)
        };
        let columns: Vec<(f64, Vec<usize>)> = (0..900).map(column).collect();
        let mut simplex = Lp::new(Isa::widest(), &rows, size, &Stop::new());
        simplex.most_dense = 0;
        simplex.put_away();
        for (id, (cost, counts)) in (0..).zip(&columns) {
            simplex.add_column(id, *cost, (0..size as u16).filter(|&row| counts[row as usize] == 1));
        }
        for banned in [0, 40, 400] {
            simplex.ban(|id| id < banned);
            assert!(simplex.solve(f64::NEG_INFINITY, 10_000), "seed {seed}");
            let expected = reference(&rows, &Vec::from_iter(&columns[banned as usize..]));
            assert!((simplex.objective() - expected).abs() < 1e-6, "seed {seed}");
            // A wrong update would not spoil the optimum, as the basis would be factored again.
            let mut trial = simplex.clone();
            trial.ban(|id| id % 7 == 0);
            trial.probe(f64::NEG_INFINITY, 25);
            assert!(trial.basis != simplex.basis && trial.recompute() < 1e-9, "seed {seed}");
        }
    }
}
