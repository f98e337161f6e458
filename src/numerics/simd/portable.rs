//! The vector for every other processor: four of the 128-bit vectors that its baseline instructions have.

use std::ops::{Add, Div, Mul, Sub};

use wide::bytemuck::cast;
use wide::{f32x4, i32x4};

use super::vector::{Kernel, Lanes, Mask, Vector, WIDTH, operators};

#[inline(never)]
pub(super) fn run<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Portable>()
}

#[derive(Clone, Copy)]
struct Portable([f32x4; 4]);

/// The vector whose quarter `q` is `value`.
macro_rules! quarters {
    ($q:ident => $value:expr) => {
        Portable([
            {
                let $q = 0;
                $value
            },
            {
                let $q = 1;
                $value
            },
            {
                let $q = 2;
                $value
            },
            {
                let $q = 3;
                $value
            },
        ])
    };
}

operators! { Portable:
    Add add |a, b| quarters!(q => a.0[q] + b.0[q]);
    Sub sub |a, b| quarters!(q => a.0[q] - b.0[q]);
    Mul mul |a, b| quarters!(q => a.0[q] * b.0[q]);
    Div div |a, b| quarters!(q => a.0[q] / b.0[q]);
}

impl Vector for Portable {
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([f32x4::splat(value); 4])
    }
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(cast(lanes.0))
    }
    #[inline(always)]
    fn store(self) -> Lanes {
        Lanes(cast::<_, [f32; WIDTH]>(self.0))
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        quarters!(q => self.0[q].fast_min(other.0[q]))
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        quarters!(q => self.0[q].fast_max(other.0[q]))
    }
    #[inline(always)]
    fn below(self, other: Self) -> Mask {
        let Self([a, b, c, d]) = quarters!(q => self.0[q].simd_lt(other.0[q]));
        (a.to_bitmask() | b.to_bitmask() << 4 | c.to_bitmask() << 8 | d.to_bitmask() << 12) as Mask
    }
    #[inline(always)]
    fn select(self, mask: Mask, otherwise: Self) -> Self {
        let (mask, bits) = (i32x4::splat(mask.into()), i32x4::from_array([1, 2, 4, 8]));
        let Self(unset) = quarters!(q => cast((mask & bits << [0u32, 4, 8, 12][q]).simd_eq(i32x4::splat(0))));
        quarters!(q => unset[q].select(otherwise.0[q], self.0[q]))
    }
    #[inline(always)]
    fn signed_as(self, signs: Self) -> Self {
        quarters!(q => self.0[q].flipsign(signs.0[q]))
    }
    #[inline(always)]
    fn sum(self) -> f32 {
        ((self.0[0] + self.0[1]) + (self.0[2] + self.0[3])).reduce_add()
    }
    #[inline(always)]
    fn greatest(self) -> f32 {
        let [a, b, c, d] = self.0[0].fast_max(self.0[1]).fast_max(self.0[2].fast_max(self.0[3])).to_array();
        a.max(b).max(c.max(d))
    }
    #[inline(always)]
    fn split(self) -> (Self, Self) {
        let bits: [i32x4; 4] = cast(self.0);
        let mantissa = quarters!(q => cast(bits[q] & i32x4::splat(0x007f_ffff) | i32x4::splat(0x3f80_0000)));
        (mantissa, quarters!(q => f32x4::from_i32x4((bits[q] >> 23u32) - i32x4::splat(127))))
    }
}
