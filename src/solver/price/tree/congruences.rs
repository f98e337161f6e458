//! Sparse linear equations modulo a prime, imposed one at a time, with a right-hand side for each of many factors.

/// A prime far above any exponent, and small enough that the product of two residues fits 64 bits.
const MODULUS: u64 = (1 << 31) - 1;

/// `Σ coefficient · price of row = exponents`, for each factor. Rows and factors may repeat.
pub(super) struct Equation<'a> {
    pub rows: &'a [(usize, u64)],
    pub exponents: &'a [(usize, i64)],
}

/// The solutions of the equations imposed so far: one solution, and the *freedoms* along which it can move.
pub(super) struct System {
    /// For each factor, the price of each row.
    prices: Vec<Vec<u32>>,
    /// For each row, the freedoms that move its price, and how far.
    steps: Vec<Vec<(u32, u32)>>,
    /// For each freedom, the rows that it moves or has moved.
    rows: Vec<Vec<u32>>,
    residuals: Vec<i64>,
    /// For each freedom: how far it moves the equation that is being imposed, and the visit to a row that last met it.
    effects: Vec<u64>,
    visits: Vec<u64>,
    visit: u64,
}

fn reciprocal(number: u64) -> u64 {
    let power = MODULUS - 2;
    (0..31)
        .rev()
        .fold(1, |result, bit| result * result % MODULUS * if power >> bit & 1 == 1 { number } else { 1 } % MODULUS)
}

impl System {
    pub(super) fn new(size: usize) -> Self {
        Self {
            prices: Vec::new(),
            steps: (0..size as u32).map(|row| vec![(row, 1)]).collect(),
            rows: (0..size as u32).map(|row| vec![row]).collect(),
            residuals: Vec::new(),
            effects: vec![0; size],
            visits: vec![0; size],
            visit: 0,
        }
    }

    /// Whether the present solution satisfies the equation. Leaves what it lacks in `residuals`.
    pub(super) fn satisfies(&mut self, equation: &Equation) -> bool {
        let factors = equation.exponents.iter().map(|&(factor, _)| factor + 1).fold(self.prices.len(), usize::max);
        self.prices.resize_with(factors, || vec![0; self.steps.len()]);
        let left_side = |prices: &Vec<u32>| {
            equation.rows.iter().map(|&(row, coefficient)| coefficient * u64::from(prices[row])).sum::<u64>() % MODULUS
        };
        self.residuals.clear();
        self.residuals.extend(self.prices.iter().map(|prices| -(left_side(prices) as i64)));
        equation.exponents.iter().for_each(|&(factor, exponent)| self.residuals[factor] += exponent);
        self.residuals.iter_mut().for_each(|residual| *residual = residual.rem_euclid(MODULUS as i64));
        self.residuals.iter().all(|&residual| residual == 0)
    }

    /// Spends a freedom to make the equation hold for good; `None` if none bears on it.
    pub(super) fn impose(&mut self, equation: &Equation) -> Option<()> {
        self.satisfies(equation);
        let mut bearing = Vec::new();
        for &(row, coefficient) in equation.rows.iter().filter(|(_, coefficient)| *coefficient > 0) {
            for &(freedom, step) in &self.steps[row] {
                let effect = &mut self.effects[freedom as usize];
                bearing.extend((*effect == 0).then_some(freedom as usize));
                *effect += coefficient * u64::from(step);
            }
        }
        for &freedom in &bearing {
            self.effects[freedom] %= MODULUS;
        }
        bearing.retain(|&freedom| self.effects[freedom] != 0);
        // The shortest freedom keeps the others sparse.
        let spent = bearing.swap_remove((0..bearing.len()).min_by_key(|&at| self.rows[bearing[at]].len())?);
        let unit = reciprocal(std::mem::take(&mut self.effects[spent]));
        for row in std::mem::take(&mut self.rows[spent]) {
            let steps = &mut self.steps[row as usize];
            let Some(at) = steps.iter().position(|&(freedom, _)| freedom as usize == spent) else { continue };
            // How far the row's price moves for each unit of the equation.
            let pace = u64::from(steps.swap_remove(at).1) * unit % MODULUS;
            for (prices, &residual) in self.prices.iter_mut().zip(&self.residuals).filter(|(_, left)| **left != 0) {
                prices[row as usize] = ((u64::from(prices[row as usize]) + residual as u64 * pace) % MODULUS) as u32;
            }
            let moved = |step: u32, effect: u64| ((u64::from(step) + (MODULUS - pace) * effect) % MODULUS) as u32;
            self.visit += 1;
            steps.retain_mut(|(freedom, step)| {
                self.visits[*freedom as usize] = self.visit;
                *step = moved(*step, self.effects[*freedom as usize]);
                *step != 0
            });
            for &freedom in bearing.iter().filter(|&&freedom| self.visits[freedom] != self.visit) {
                steps.push((freedom as u32, moved(0, self.effects[freedom])));
                self.rows[freedom].push(row);
            }
        }
        bearing.iter().for_each(|&freedom| self.effects[freedom] = 0);
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::rng;

    #[test]
    fn equations_hold_for_good_until_one_contradicts_them() {
        for seed in 0..200 {
            let (rng, size) = (&mut rng(seed), 2 + seed as usize % 12);
            let hidden: Vec<[i64; 2]> = (0..size).map(|_| [0, 1].map(|_| rng.random_range(-5..5))).collect();
            let (mut system, mut imposed) = (System::new(size), Vec::new());
            for _ in 0..3 * size {
                let rows: Vec<(usize, u64)> =
                    (0..3).map(|_| (rng.random_range(0..size), rng.random_range(0..3))).collect();
                let sum = |factor: usize| rows.iter().map(|&(row, times)| times as i64 * hidden[row][factor]).sum();
                let exponents = [(0, sum(0)), (1, sum(1))];
                let equation = Equation { rows: &rows, exponents: &exponents };
                // One that no freedom bears on follows from the others, and they all have a solution.
                assert!(system.impose(&equation).is_some() || system.satisfies(&equation), "seed {seed}");
                imposed.push((rows, exponents));
            }
            assert!(
                imposed.iter().all(|(rows, exponents)| system.satisfies(&Equation { rows, exponents })),
                "seed {seed}"
            );
            let rows = [&imposed[0].0[..], &imposed[1].0].concat();
            let wrong = Equation { rows: &rows, exponents: &[imposed[0].1, imposed[1].1, [(1, 1), (0, 0)]].concat() };
            assert!(!system.satisfies(&wrong) && system.impose(&wrong).is_none(), "seed {seed}");
        }
    }
}
