//! The AVX2 and AVX-512 vectors.
//!
//! SAFETY of every block here: the two types are named only by the two `run` functions, which enable their features.
//! Loads and stores go through [`Lanes`], which has the size and alignment of either type.

use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, Div, Mul, Sub};

use super::vector::{Kernel, Lanes, Mask, Vector, operators};

#[target_feature(enable = "avx2,fma,popcnt,bmi1")]
pub(super) fn run_avx2<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

#[target_feature(enable = "avx512f,avx2,fma,popcnt,bmi1")]
pub(super) fn run_avx512<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx512>()
}

#[derive(Clone, Copy)]
struct Avx512(__m512);

operators! { Avx512:
    Add add |a, b| Self(unsafe { _mm512_add_ps(a.0, b.0) });
    Sub sub |a, b| Self(unsafe { _mm512_sub_ps(a.0, b.0) });
    Mul mul |a, b| Self(unsafe { _mm512_mul_ps(a.0, b.0) });
    Div div |a, b| Self(unsafe { _mm512_div_ps(a.0, b.0) });
}

impl Vector for Avx512 {
    #[inline(always)]
    fn apart<T>(part: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx512f,avx2,fma,popcnt,bmi1")]
        fn call<T>(part: impl FnOnce() -> T) -> T {
            part()
        }
        unsafe { call(part) }
    }
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self(unsafe { _mm512_set1_ps(value) })
    }
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(unsafe { transmute::<Lanes, __m512>(*lanes) })
    }
    #[inline(always)]
    fn store(self) -> Lanes {
        unsafe { transmute::<__m512, Lanes>(self.0) }
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(unsafe { _mm512_fmadd_ps(self.0, factor.0, term.0) })
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(unsafe { _mm512_min_ps(self.0, other.0) })
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(unsafe { _mm512_max_ps(self.0, other.0) })
    }
    #[inline(always)]
    fn below(self, other: Self) -> Mask {
        unsafe { _mm512_cmp_ps_mask::<_CMP_LT_OQ>(self.0, other.0) }
    }
    #[inline(always)]
    fn select(self, mask: Mask, otherwise: Self) -> Self {
        Self(unsafe { _mm512_mask_blend_ps(mask, otherwise.0, self.0) })
    }
    #[inline(always)]
    fn signed_as(self, signs: Self) -> Self {
        Self(unsafe {
            let signs = _mm512_and_si512(_mm512_castps_si512(signs.0), _mm512_set1_epi32(i32::MIN));
            _mm512_castsi512_ps(_mm512_xor_si512(_mm512_castps_si512(self.0), signs))
        })
    }
    #[inline(always)]
    fn sum(self) -> f32 {
        unsafe { _mm512_reduce_add_ps(self.0) }
    }
    #[inline(always)]
    fn greatest(self) -> f32 {
        unsafe { _mm512_reduce_max_ps(self.0) }
    }
    #[inline(always)]
    fn split(self) -> (Self, Self) {
        unsafe {
            (Self(_mm512_getmant_ps::<_MM_MANT_NORM_1_2, _MM_MANT_SIGN_ZERO>(self.0)), Self(_mm512_getexp_ps(self.0)))
        }
    }
}

#[derive(Clone, Copy)]
struct Avx2([__m256; 2]);

/// Applies an intrinsic to the lower halves and to the upper halves.
macro_rules! halves {
    ($intrinsic:expr, $($operand:expr),*) => {
        Avx2(unsafe { [$intrinsic($($operand.0[0]),*), $intrinsic($($operand.0[1]),*)] })
    };
}

operators! { Avx2:
    Add add |a, b| halves!(_mm256_add_ps, a, b);
    Sub sub |a, b| halves!(_mm256_sub_ps, a, b);
    Mul mul |a, b| halves!(_mm256_mul_ps, a, b);
    Div div |a, b| halves!(_mm256_div_ps, a, b);
}

impl Avx2 {
    #[inline(always)]
    fn with_bits(self, bits: u32) -> Self {
        let pattern = Self::splat(f32::from_bits(bits));
        halves!(_mm256_and_ps, self, pattern)
    }
}

impl Vector for Avx2 {
    #[inline(always)]
    fn apart<T>(part: impl FnOnce() -> T) -> T {
        #[inline(never)]
        #[target_feature(enable = "avx2,fma,popcnt,bmi1")]
        fn call<T>(part: impl FnOnce() -> T) -> T {
            part()
        }
        unsafe { call(part) }
    }
    #[inline(always)]
    fn splat(value: f32) -> Self {
        Self([unsafe { _mm256_set1_ps(value) }; 2])
    }
    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        Self(unsafe { transmute::<Lanes, [__m256; 2]>(*lanes) })
    }
    #[inline(always)]
    fn store(self) -> Lanes {
        unsafe { transmute::<[__m256; 2], Lanes>(self.0) }
    }
    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        halves!(_mm256_fmadd_ps, self, factor, term)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        halves!(_mm256_min_ps, self, other)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        halves!(_mm256_max_ps, self, other)
    }
    #[inline(always)]
    fn below(self, other: Self) -> Mask {
        let Self([low, high]) = halves!(_mm256_cmp_ps::<_CMP_LT_OQ>, self, other);
        unsafe { (_mm256_movemask_ps(low) | _mm256_movemask_ps(high) << 8) as Mask }
    }
    #[inline(always)]
    fn select(self, mask: Mask, otherwise: Self) -> Self {
        // A blend reads the sign bits, so each lane's bit is shifted there.
        let signs = Self(unsafe {
            let bits = _mm256_set1_epi32(mask.into());
            let low = _mm256_sllv_epi32(bits, _mm256_setr_epi32(31, 30, 29, 28, 27, 26, 25, 24));
            let high = _mm256_sllv_epi32(bits, _mm256_setr_epi32(23, 22, 21, 20, 19, 18, 17, 16));
            [_mm256_castsi256_ps(low), _mm256_castsi256_ps(high)]
        });
        halves!(_mm256_blendv_ps, otherwise, self, signs)
    }
    #[inline(always)]
    fn signed_as(self, signs: Self) -> Self {
        let signs = signs.with_bits(1 << 31);
        halves!(_mm256_xor_ps, self, signs)
    }
    #[inline(always)]
    fn sum(self) -> f32 {
        unsafe {
            let eight = _mm256_add_ps(self.0[0], self.0[1]);
            let four = _mm_add_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
            let two = _mm_add_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_add_ss(two, _mm_movehdup_ps(two)))
        }
    }
    #[inline(always)]
    fn greatest(self) -> f32 {
        unsafe {
            let eight = _mm256_max_ps(self.0[0], self.0[1]);
            let four = _mm_max_ps(_mm256_castps256_ps128(eight), _mm256_extractf128_ps::<1>(eight));
            let two = _mm_max_ps(four, _mm_movehl_ps(four, four));
            _mm_cvtss_f32(_mm_max_ss(two, _mm_movehdup_ps(two)))
        }
    }
    #[inline(always)]
    fn split(self) -> (Self, Self) {
        let (fraction, one) = (self.with_bits(0x007f_ffff), Self::splat(1.0));
        let biased = Self(unsafe {
            let low = _mm256_srli_epi32::<23>(_mm256_castps_si256(self.0[0]));
            let high = _mm256_srli_epi32::<23>(_mm256_castps_si256(self.0[1]));
            [_mm256_cvtepi32_ps(low), _mm256_cvtepi32_ps(high)]
        });
        (halves!(_mm256_or_ps, fraction, one), biased - Self::splat(127.0))
    }
}
