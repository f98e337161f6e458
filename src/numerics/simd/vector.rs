//! The operations on sixteen lanes that every instruction set provides.

use std::ops::{Add, Div, Mul, Sub};

/// The lanes of a vector: the `f32`s in the widest register, and the bits of a [`Mask`].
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
pub(super) use operators;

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
