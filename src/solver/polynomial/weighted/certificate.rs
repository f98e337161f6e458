//! Checks by weak duality, in exact arithmetic, that a matching is optimal. Nothing here trusts the search.
//!
//! If no slack and no dual of a blossom or an optional vertex is negative, then no matching that covers the other
//! vertices outweighs the duals of all vertices plus those of the blossoms, each times the edges that fit into it.
//! So a matching that weighs as much is optimal.

use std::cmp::Ordering;

use dashu_int::IBig;
use itertools::Itertools;

use super::amount::{Amount, Integer};
use super::instance::{Instance, Total};
use super::search::Solution;
use crate::Stop;
use crate::game::Value;

/// A rounded weight is less than this far from the true one.
const ROUNDING: i64 = 2;

/// Whether the solution's duals prove its matching optimal for the true weights. False if stopped.
pub(super) fn proves<I: Integer>(
    instance: &Instance,
    weights: &[Amount<I>],
    solution: &Solution<I>,
    stop: &Stop,
) -> bool {
    let Solution { mates, duals, parents } = solution;
    let nesting = Nesting::new(parents, mates.len());
    let weight_of = |edge: usize| instance.worth_of[edge] as usize;
    let matched = instance.edges.iter().positions(|&(a, b)| mates[a] == Some(b) && mates[b] == Some(a)).collect_vec();
    let is_matching = 2 * matched.len() == mates.iter().flatten().count()
        && mates.iter().zip(instance.is_optional).all(|(mate, &optional)| optional || mate.is_some());
    let multiple = |node: usize| if node < mates.len() { 1 } else { nesting.sizes[node] as i64 / 2 };
    let excess = (duals.iter().enumerate().map(|(node, dual)| dual.times(multiple(node))))
        .chain(matched.iter().map(|&edge| weights[weight_of(edge)].times(-1)))
        .tree_reduce(|a, b| a.plus(1, &b));
    let mut signed = duals.iter().enumerate().filter(|&(node, _)| instance.is_optional.get(node) != Some(&false));
    if !is_matching
        || excess.is_some_and(|excess| sign(instance, &excess).is_gt())
        || signed.any(|(_, dual)| sign(instance, dual).is_lt())
    {
        return false;
    }

    // For a vertex its dual; for a blossom its dual and those of all blossoms around it.
    let mut shares = duals.clone();
    for blossom in (mates.len()..duals.len()).sorted_by_key(|&blossom| nesting.depths[blossom]) {
        if let Some(parent) = parents[blossom] {
            shares[blossom] = shares[blossom].plus(1, &shares[parent]);
        }
    }
    let [share_errors, weight_errors] = [&shares[..], weights].map(|amounts| amounts.iter().map(error).collect_vec());
    instance.edges.iter().enumerate().all(|(edge, &(a, b))| {
        let weight = &weights[weight_of(edge)];
        let (mut rank, mut least) = (-weight.rank(), -weight.rounded.clone() - I::from(weight_errors[weight_of(edge)]));
        let nodes = [a, b].into_iter().chain(std::iter::once(()).filter_map(|()| nesting.around_both(a, b)));
        let is_clear = nodes.clone().enumerate().any(|(added, node)| {
            rank += shares[node].rank();
            least += &shares[node].rounded;
            least -= I::from(share_errors[node]);
            added > 0 && (rank > 0 || rank == 0 && !least.is_negative())
        });
        is_clear
            || !stop.is_set()
                && sign(instance, &nodes.fold(weight.times(-1), |sum, node| sum.plus(1, &shares[node]))).is_ge()
    })
}

/// How far the rounded amount can be from the true one.
fn error<I: Integer>(amount: &Amount<I>) -> i64 {
    amount
        .terms()
        .iter()
        .fold(0i64, |sum, (_, coefficient)| sum.saturating_add(coefficient.abs()))
        .saturating_mul(ROUNDING)
}

/// The sign of the true amount.
fn sign<I: Integer>(instance: &Instance, amount: &Amount<I>) -> Ordering {
    if amount.rank() != 0 {
        return amount.rank().cmp(&0);
    }
    if amount.rounded.abs() > I::from(error(amount)) {
        return amount.rounded.cmp(&I::zero());
    }
    let terms =
        amount.terms().iter().map(|&(symbol, coefficient)| (&instance.worths[symbol as usize].value, coefficient));
    match instance.total {
        Total::Sum => terms.fold(Value::ZERO, |sum, (value, times)| &sum + &(value * &times.into())).cmp(&Value::ZERO),
        Total::Product => {
            let mut sides = [IBig::ONE, IBig::ONE];
            for (value, exponent) in terms {
                let (side, exponent) = (usize::from(exponent < 0), exponent.unsigned_abs() as usize);
                // In a game of ties nearly every edge comes here, and this way allocates nothing.
                if let Some(small) = value.to_i64() {
                    (0..exponent).for_each(|_| sides[side] *= small);
                } else {
                    sides[side] *= value.numerator().pow(exponent);
                    sides[1 - side] *= value.denominator().pow(exponent);
                }
            }
            sides[0].cmp(&sides[1])
        }
    }
}

/// How the vertices and blossoms lie in each other.
struct Nesting<'a> {
    parents: &'a [Option<usize>],
    depths: Vec<usize>,
    sizes: Vec<usize>,
}

impl<'a> Nesting<'a> {
    fn new(parents: &'a [Option<usize>], vertices: usize) -> Self {
        let (mut depths, mut sizes) = (vec![0; parents.len()], vec![0; parents.len()]);
        for vertex in 0..vertices {
            let around = std::iter::successors(Some(vertex), |&node| parents[node]).collect_vec();
            for (depth, &node) in around.iter().rev().enumerate() {
                depths[node] = depth;
                sizes[node] += 1;
            }
        }
        Self { parents, depths, sizes }
    }

    /// The smallest blossom around two vertices.
    fn around_both(&self, mut a: usize, mut b: usize) -> Option<usize> {
        while a != b {
            let deeper = if self.depths[a] >= self.depths[b] { &mut a } else { &mut b };
            *deeper = self.parents[*deeper]?;
        }
        Some(a)
    }
}
