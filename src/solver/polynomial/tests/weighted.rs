use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};
use rand::RngExt;

use super::{random_edges, rich_in_odd_cycles};
use crate::Stop;
use crate::game::Value;
use crate::solver::polynomial::weighted::{Total, Worth, heaviest};
use crate::testing::{rational, rng};

type Sum = (i64, BigRational);

struct Sample {
    edges: Vec<(usize, usize)>,
    worths: Vec<Worth>,
    is_optional: Vec<bool>,
    total: Total,
}

impl Sample {
    fn solve(&self) -> Option<Vec<Option<usize>>> {
        heaviest(&self.edges, self.worths.iter().cloned(), &self.is_optional, self.total, &Stop::new())
    }

    fn nothing(&self) -> Sum {
        (0, if self.total == Total::Sum { BigRational::zero() } else { BigRational::one() })
    }

    fn add(&self, (rank, value): Sum, edge: usize) -> Sum {
        let added = rational(&self.worths[edge].value);
        // Unreduced fractions compare just as well, and much faster.
        let product = || BigRational::new_raw(value.numer() * added.numer(), value.denom() * added.denom());
        (rank + self.worths[edge].rank, if self.total == Total::Sum { &value + &added } else { product() })
    }

    fn worth_of(&self, mates: &[Option<usize>]) -> Sum {
        assert!(mates.iter().zip(&self.is_optional).all(|(mate, &optional)| mate.is_some() || optional));
        let matched = self.edges.iter().positions(|&(a, b)| mates[a] == Some(b) && mates[b] == Some(a)).collect_vec();
        assert_eq!(2 * matched.len(), mates.iter().flatten().count());
        matched.into_iter().fold(self.nothing(), |sum, edge| self.add(sum, edge))
    }

    /// The best worth within the set `left`, by dynamic programming over sets.
    fn brute_force(&self, left: usize, known: &mut Vec<Option<Option<Sum>>>) -> Option<Sum> {
        if left == 0 {
            return Some(self.nothing());
        }
        if known[left].is_none() {
            let (lowest, rest) = (left.trailing_zeros() as usize, left & (left - 1));
            let mut best = if self.is_optional[lowest] { self.brute_force(rest, known) } else { None };
            for (edge, &(_, b)) in
                self.edges.iter().enumerate().filter(|&(_, &(a, b))| a == lowest && rest >> b & 1 == 1)
            {
                best = best.max(self.brute_force(rest ^ 1 << b, known).map(|sum| self.add(sum, edge)));
            }
            known[left] = Some(best);
        }
        known[left].clone().flatten()
    }
}

fn sample(seed: u64, n: usize) -> Sample {
    let rng = &mut rng(seed);
    let edges = if rng.random_bool(0.5) { rich_in_odd_cycles(rng, n) } else { random_edges(rng, n, 0.5) };
    let (family, has_ranks, optional) =
        (rng.random_range(0..6), rng.random_bool(0.25), [0.0, 0.3, 1.0][rng.random_range(0..3)]);
    let popularity = (0..n).map(|_| rng.random_range(1..1_000_000_000i64)).collect_vec();
    let mut worth = |&(a, b): &(usize, usize)| {
        let small = Value::from(rng.random_range(1..=6));
        let value = match family {
            0 => small,
            1 => rng.random_range(1..=1000).into(),
            2 => &small / &Value::from(rng.random_range(1..=7)),
            3 => (popularity[a] * popularity[b] + i64::from(rng.random_bool(0.2))).into(),
            4 => &Value::from(10).pow(12) + &small,
            _ => &Value::ONE + &(&small / &Value::from(10).pow(30)),
        };
        Worth { rank: if has_ranks { rng.random_range(0..=2) } else { 0 }, value }
    };
    let worths = edges.iter().map(&mut worth).collect();
    let is_optional = (0..n).map(|_| rng.random_bool(optional)).collect();
    Sample { edges, worths, is_optional, total: if rng.random_bool(0.25) { Total::Sum } else { Total::Product } }
}

#[test]
fn the_heaviest_matching_equals_brute_force_on_ties_and_near_ties() {
    let mut solved = 0;
    for seed in 0..1500 {
        let n = 6 + seed as usize % 7;
        let sample = sample(seed, n);
        if let Some(best) = sample.brute_force((1 << n) - 1, &mut vec![None; 1 << n]) {
            assert_eq!(sample.worth_of(&sample.solve().unwrap()), best, "seed {seed}");
            solved += 1;
        }
    }
    assert!(solved > 1000);
}

/// The best weight of a matching in a graph whose edges join vertices at most `REACH` apart, by dynamic programming
/// over which of the next vertices are taken.
fn best_in_band(n: usize, edges: &[(usize, usize)], weights: &[i64]) -> i64 {
    let mut best = vec![i64::MIN; 2 << REACH];
    best[0] = 0;
    for vertex in 0..n {
        let own = edges.iter().zip(weights).filter(|((a, _), _)| *a == vertex).collect_vec();
        let mut next = vec![i64::MIN; best.len()];
        for (taken, &total) in best.iter().enumerate().filter(|(_, total)| **total > i64::MIN) {
            next[taken >> 1] = next[taken >> 1].max(total);
            for ((_, b), weight) in own.iter().filter(|((_, b), _)| taken & (1 | 1 << (b - vertex)) == 0) {
                let after = (taken | 1 << (b - vertex)) >> 1;
                next[after] = next[after].max(total + *weight);
            }
        }
        best = next;
    }
    best[0]
}

const REACH: usize = 10;

#[test]
fn larger_sums_equal_those_of_dynamic_programming() {
    for seed in 0..300 {
        let (rng, n) = (&mut rng(seed), 60);
        let density = rng.random_range(0.15..0.7);
        let band = (0..n).flat_map(|a| (a + 1..n.min(a + REACH + 1)).map(move |b| (a, b)));
        let edges = band.filter(|_| rng.random_bool(density)).collect_vec();
        let (least, most) = [(1, 4), (1, 1000), (90, 100)][seed as usize % 3];
        let weights = edges.iter().map(|_| rng.random_range(least..=most)).collect_vec();
        let expected = best_in_band(n, &edges, &weights);
        // Numbered anew, so that the blossoms do not grow along the band.
        let edges = edges.iter().map(|(a, b)| (a * 37 % n, b * 37 % n)).map(|(a, b)| (a.min(b), a.max(b))).collect();
        let worths = weights.iter().map(|&weight| Worth { rank: 0, value: weight.into() }).collect();
        let sample = Sample { edges, worths, is_optional: vec![true; n], total: Total::Sum };
        assert_eq!(sample.worth_of(&sample.solve().unwrap()).1, rational(&expected.into()), "seed {seed}");
    }
}

/// A cycle has two perfect matchings. Split by the parity of their bits, 0 to 15 have equal sums of first, second and
/// third powers, so the two products agree in about 160 of their 320 bits.
#[test]
fn products_that_agree_far_beyond_the_first_precision_are_told_apart() {
    let (even, odd): (Vec<i64>, Vec<i64>) = (0..16).partition(|offset: &i64| offset.count_ones().is_multiple_of(2));
    let values = |offsets: &[i64]| offsets.iter().map(|offset| Value::from((1 << 40) + offset)).collect_vec();
    let [even, odd] = [values(&even), values(&odd)];
    let best = rational(&even.iter().product::<Value>().max(odd.iter().product()));
    for (first, second) in [(&even, &odd), (&odd, &even)] {
        let sample = Sample {
            edges: (0..16).circular_tuple_windows().collect(),
            worths: first.iter().interleave(second).map(|value| Worth { rank: 0, value: value.clone() }).collect(),
            is_optional: vec![false; 16],
            total: Total::Product,
        };
        assert_eq!(sample.worth_of(&sample.solve().unwrap()).1, best);
    }
}
