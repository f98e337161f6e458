//! The bound that any duals give, evaluated in doubles a row at a time. Only this and the program need to be right.

use super::cuts::Cut;
use super::matrix::Matrix;
use super::program::{Least, Program, RowDuals};
use crate::numerics::simd::WIDTH;
use crate::solver::bound::deduction::Deduction;
use crate::solver::bound::safe_sum::SafeSum;
use crate::solver::search::Search;

pub(super) struct DualBound {
    pub duals: RowDuals,
    /// The lower triangle `B` of `S = B Bᵀ`.
    pub factor: Matrix,
    /// For each agent, what the cuts charge for its pairs with earlier agents.
    charges: Vec<Vec<(u32, f32)>>,
    /// The sum so far, which covers the pairs among this many agents.
    pub total: SafeSum,
    pub rows: usize,
}

impl DualBound {
    pub(super) fn new(duals: RowDuals, cuts: &[Cut], factor: Matrix) -> Self {
        let (mut charges, mut total) = (vec![Vec::new(); duals.slopes.len()], SafeSum::default());
        for cut in cuts.iter().filter(|cut| cut.next > 0.0) {
            total.add_from(cut.next.into(), f64::from(cut.next) * cut.pair_count() as f64);
            cut.for_pairs(|a, b, sign| charges[a.max(b)].push((a.min(b) as u32, sign * cut.next)));
        }
        Self { duals, factor, charges, total, rows: 0 }
    }

    /// Adds the next agent's diagonal entry, and its pairs with the earlier agents.
    pub(super) fn add_row(&mut self, program: &Program) {
        let (a, crowding, RowDuals { slopes, sizes }) = (self.rows, f64::from(program.crowding), &self.duals);
        let own: Vec<[f64; WIDTH]> = self.factor.row(a).iter().map(|lanes| lanes.0.map(f64::from)).collect();
        let entry = |b: usize| {
            let mut sums = [0.0; WIDTH];
            for (own, theirs) in own.iter().zip(&self.factor.row(b)[..=b / WIDTH]) {
                (0..WIDTH).for_each(|lane| sums[lane] += own[lane] * f64::from(theirs.0[lane]));
            }
            sums.iter().sum::<f64>()
        };
        let mut charges = vec![0.0; a];
        self.charges[a].iter().for_each(|&(b, charge)| charges[b as usize] += f64::from(charge));
        // The terms of an entry of `S` are bounded by its two diagonal entries, so the margin on those covers them all.
        let diagonal = entry(a);
        self.total.add_from((1.0 - crowding) * diagonal, diagonal);
        for (b, charge) in charges.into_iter().enumerate() {
            let both = 2.0 * entry(b);
            let [given, received] = [&program.given, &program.received].map(|values| f64::from(values.at(a, b)));
            let terms = [slopes[a] * given, slopes[b] * received, -sizes[a], -sizes[b], -charge, both];
            let (gain, magnitude) = (terms.iter().sum::<f64>(), terms.iter().map(|term| term.abs()).sum());
            let is_ruled_out = program.ruled_out[a][b / WIDTH] >> (b % WIDTH) & 1 == 1;
            // Unlike `max`, this passes on a NaN.
            self.total.add_from(if gain < 0.0 || is_ruled_out { 0.0 } else { gain } - crowding * both, magnitude);
        }
        self.rows += 1;
    }

    /// Completes the bound, once all rows are added.
    pub(super) fn deduction(&self, program: &Program, search: &Search) -> Deduction {
        assert_eq!(self.rows, program.agents, "a bound needs every pair");
        let (RowDuals { slopes, sizes }, curves, mut total) = (&self.duals, &program.curves, self.total);
        sizes.iter().for_each(|&dual| total.add(dual * program.seats[usize::from(dual > 0.0)]));
        // No wanted partition has a higher sum of slopes times utilities.
        let weighted = total.rounded_up();
        for (curve, &is_optional, &slope) in itertools::izip!(&curves.each, &curves.is_optional, slopes) {
            let (touch, excess) = curve.conjugate(slope);
            let excess = if is_optional { excess.max(-curves.bonus) } else { excess };
            total.add_from(excess, excess.abs() + slope * touch + 1.0);
        }
        let Some(Least { scales, .. }) = &program.least else { return curves.deduction(total) };
        if total.rounded_up() < 0.0 && weighted.is_finite() {
            return Deduction::Refutation;
        }
        let weight: f64 = scales.iter().zip(slopes).map(|(scale, slope)| scale * slope).sum();
        let least = weighted / weight * (1.0 + 1e-10);
        // The least utility is someone's, so it is a whole number on that agent's scale.
        let whole = scales.iter().filter(|&&scale| scale > 0.0).map(|scale| (least * scale).floor() / scale);
        Deduction::Least(if search.scaled.exact && least.is_finite() { whole.fold(0.0, f64::max) } else { least })
    }
}
