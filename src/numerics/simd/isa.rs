//! Detects the instruction sets of the processor, and runs a kernel on one.

use super::portable;
use super::vector::Kernel;
#[cfg(target_arch = "x86_64")]
use super::x86;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Isa(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Default for Isa {
    fn default() -> Self {
        Self::widest()
    }
}

impl Isa {
    /// All that this processor has, the widest last.
    pub(crate) fn available() -> Vec<Self> {
        #[allow(unused_mut)]
        let mut levels = vec![Level::Portable];
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("fma") && has!("popcnt") && has!("bmi1") {
                levels.push(Level::Avx2);
                levels.extend(has!("avx512f").then_some(Level::Avx512));
            }
        }
        levels.into_iter().map(Self).collect()
    }

    pub(crate) fn widest() -> Self {
        Self::available().pop().unwrap_or(Self(Level::Portable))
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            Level::Portable => portable::run(kernel),
            // SAFETY: only `available` makes these levels, after detecting every feature that the callee enables.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { x86::run_avx2(kernel) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { x86::run_avx512(kernel) },
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::numerics::simd::{Lanes, Mask, Vector, WIDTH};

    struct Everything(Lanes, Lanes, Mask);

    impl Kernel for Everything {
        type Output = ([Lanes; 10], Mask, f32, f32);

        #[inline(always)]
        fn run<V: Vector>(self) -> Self::Output {
            let (a, b) = (V::load(&self.0), V::load(&self.1));
            let all = [
                a + b,
                a - b,
                a * b,
                a / b,
                a.mul_add(b, a),
                a.min(b),
                a.max(b),
                a.select(self.2, b),
                a.signed_as(b),
                a.abs(),
            ];
            (all.map(V::store), a.below(b), a.sum(), a.greatest())
        }
    }

    struct Logarithm(Lanes);

    impl Kernel for Logarithm {
        type Output = Lanes;

        #[inline(always)]
        fn run<V: Vector>(self) -> Lanes {
            V::load(&self.0).ln().store()
        }
    }

    #[test]
    fn every_instruction_set_computes_what_scalars_do() {
        let mut rng = crate::testing::rng(1);
        for (isa, _) in itertools::iproduct!(Isa::available(), 0..100) {
            let [a, b] = [0; 2].map(|_| Lanes([0; WIDTH].map(|_| (2 * rng.random_range(-9..9) + 1) as f32)));
            let mask: Mask = rng.random();
            let (all, below, sum, greatest) = isa.run(Everything(a, b, mask));
            for (i, (x, y)) in a.0.into_iter().zip(b.0).enumerate() {
                let chosen = if mask >> i & 1 == 1 { x } else { y };
                let expected =
                    [x + y, x - y, x * y, x / y, x * y + x, x.min(y), x.max(y), chosen, x * y.signum(), x.abs()];
                assert_eq!(all.map(|lanes| lanes.0[i]), expected, "{isa:?}");
                assert_eq!(below >> i & 1 == 1, x < y);
            }
            assert_eq!((sum, greatest), (a.0.iter().sum(), a.0.into_iter().fold(-99.0, f32::max)));
        }
    }

    #[test]
    fn the_logarithm_keeps_its_stated_error() {
        let mut rng = crate::testing::rng(2);
        for (isa, _) in itertools::iproduct!(Isa::available(), 0..5000) {
            let range = [1.0, 20.0, 80.0][rng.random_range(0..3)];
            let input = Lanes([0; WIDTH].map(|_| f32::exp(rng.random_range(-range..range))));
            for (x, ln) in input.0.into_iter().zip(isa.run(Logarithm(input)).0) {
                let exact = f64::from(x).ln();
                assert!((f64::from(ln) - exact).abs() <= (1.0 + exact.abs()) / f64::from(1 << 21), "{isa:?} {x}");
            }
        }
    }
}
