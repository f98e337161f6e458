//! Sixteen `f32` lanes, on the widest instructions that the processor turns out to have.
//!
//! A [`Kernel`] is written once against [`Vector`] and compiled for each instruction set. The x86 vector types are
//! private, and [`Isa::run`] names one only after detecting its features: that is what makes their intrinsics sound.
//! Kernels mark their helpers `#[inline(always)]` and avoid closures, which would be compiled without the features.

use std::ops::{Add, Div, Mul, Sub};

pub(crate) const WIDTH: usize = 16;

/// One bit per lane.
pub(crate) type Mask = u16;

/// A vector in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub [f32; WIDTH]);

pub(crate) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn splat(value: f32) -> Self;
    fn load(lanes: &Lanes) -> Self;
    fn store(self) -> Lanes;
    /// `self · factor + term`, with one rounding or two.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn below(self, other: Self) -> Mask;
    /// `self` in the lanes of `mask`, and `otherwise` in the rest.
    fn select(self, mask: Mask, otherwise: Self) -> Self;
    /// `self`, negated where `signs` is negative.
    fn signed_as(self, signs: Self) -> Self;
    fn sum(self) -> f32;
    fn greatest(self) -> f32;
    /// `m` and `e` with `self = m · 2^e` and `1 ≤ m < 2`, for positive normal numbers.
    fn split(self) -> (Self, Self);

    /// Runs a part of a kernel as a function of its own: in a very long one, the compiler keeps sums out of the registers.
    /// The closure must be `#[inline(always)]`.
    #[inline(always)]
    fn apart<T>(part: impl FnOnce() -> T) -> T {
        part()
    }

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn only(self, mask: Mask) -> Self {
        self.select(mask, Self::zero())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.signed_as(self)
    }

    #[inline(always)]
    fn unit_clamp(self) -> Self {
        self.max(Self::zero()).min(Self::splat(1.0))
    }

    /// The natural logarithm of positive normal numbers, within `2⁻²¹ · (1 + |ln|)`.
    #[inline(always)]
    fn ln(self) -> Self {
        use std::f32::consts::{LN_2, SQRT_2};
        let (mantissa, exponent) = self.split();
        // ln m = ln √2 + 2 artanh r, where r = (m − √2) / (m + √2) is below 0.172.
        let ratio = (mantissa - Self::splat(SQRT_2)) / (mantissa + Self::splat(SQRT_2));
        let square = ratio * ratio;
        let series = square.mul_add(Self::splat(2.0 / 7.0), Self::splat(2.0 / 5.0));
        let series = square.mul_add(square.mul_add(series, Self::splat(2.0 / 3.0)), Self::splat(2.0));
        ratio.mul_add(series, (exponent + Self::splat(0.5)) * Self::splat(LN_2))
    }
}

/// Work to be compiled for each instruction set. Implementations mark `run` `#[inline(always)]`.
pub(crate) trait Kernel {
    type Output;

    fn run<V: Vector>(self) -> Self::Output;
}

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

macro_rules! operators {
    ($type:ty: $($trait:ident $method:ident |$a:ident, $b:ident| $body:expr;)*) => {$(
        impl $trait for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, $b: Self) -> Self {
                let $a = self;
                $body
            }
        }
    )*};
}

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86;

/// The lanes of a mask, lowest first.
pub(crate) struct Bits(pub Mask);

impl Iterator for Bits {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        let lane = self.0.trailing_zeros() as usize;
        self.0 &= self.0.wrapping_sub(1);
        (lane < WIDTH).then_some(lane)
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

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
