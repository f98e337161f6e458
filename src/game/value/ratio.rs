//! Rational numbers of any length, with their powers of two and five kept apart.
//!
//! The denominator of a decimal has no other primes. So decimals add and multiply without a greatest common divisor,
//! which for a product of thousands of utilities would take far longer than the product itself.

use std::cmp::Ordering;

use dashu_int::ops::{BitTest, Gcd, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

/// `top / bottom × 2^twos × 5^fives`. Top and bottom share no factor with each other or with ten, so equal numbers have
/// equal fields. Zero has the fields 0, 1, 0, 0.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Ratio {
    pub top: IBig,
    pub bottom: UBig,
    pub twos: i64,
    pub fives: i64,
}

impl Ratio {
    /// `digits × 10^exponent`.
    pub(super) fn decimal(digits: IBig, exponent: i64) -> Self {
        Self { top: digits, bottom: UBig::ONE, twos: exponent, fives: exponent }.with_tens_apart()
    }

    /// Moves the factors two and five from the top to the exponents.
    fn with_tens_apart(self) -> Self {
        let (sign, top) = self.top.into_parts();
        let Some(twos) = top.trailing_zeros() else {
            return Self { top: IBig::ZERO, bottom: UBig::ONE, twos: 0, fives: 0 };
        };
        let mut top = top >> twos;
        let fives = if &top % 5u8 == 0 { top.remove_word(5).unwrap_or(0) } else { 0 };
        let (twos, fives) = (self.twos + twos as i64, self.fives + fives as i64);
        Self { top: IBig::from_parts(sign, top), bottom: self.bottom, twos, fives }
    }

    pub(super) fn numerator(&self) -> IBig {
        self.top_over(self.twos.min(0), self.fives.min(0))
    }

    pub(super) fn denominator(&self) -> UBig {
        (&self.bottom * power_of_five((-self.fives).max(0))) << (-self.twos).max(0) as usize
    }

    /// The top that the number has if it is written with these exponents, which must not exceed its own.
    pub(super) fn top_over(&self, twos: i64, fives: i64) -> IBig {
        (&self.top * power_of_five(self.fives - fives)) << (self.twos - twos) as usize
    }

    /// About the bits of the numerator and the denominator together.
    pub(super) fn bits(&self) -> usize {
        self.top.bit_len() + self.bottom.bit_len() + (self.twos.abs() + self.fives.abs() * 7 / 3) as usize
    }

    pub(super) fn is_negative(&self) -> bool {
        self.top.sign() == Sign::Negative
    }

    pub(super) fn negated(&self) -> Self {
        Self { top: -&self.top, bottom: self.bottom.clone(), ..*self }
    }

    /// # Panics
    /// If the number is zero.
    pub(super) fn inverse(&self) -> Self {
        assert!(!self.top.is_zero(), "division by zero");
        let top = IBig::from_parts(self.top.sign(), self.bottom.clone());
        Self { top, bottom: (&self.top).unsigned_abs(), twos: -self.twos, fives: -self.fives }
    }

    /// Cancels only against what the bottoms share (Knuth, *Seminumerical Algorithms*, 4.5.1).
    pub(super) fn plus(&self, other: &Self) -> Self {
        let (twos, fives) = (self.twos.min(other.twos), self.fives.min(other.fives));
        let (a, b) = (self.top_over(twos, fives), other.top_over(twos, fives));
        if self.bottom.is_one() && other.bottom.is_one() {
            return Self { top: a + b, bottom: UBig::ONE, twos, fives }.with_tens_apart();
        }
        let shared = (&self.bottom).gcd(&other.bottom);
        let (own_rest, other_rest) = (&self.bottom / &shared, &other.bottom / &shared);
        let (top, shared) = cancelled(&(a * &other_rest + b * &own_rest), &shared);
        Self { top, bottom: own_rest * (other_rest * shared), twos, fives }.with_tens_apart()
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        if self.top.is_zero() || other.top.is_zero() {
            return Self::decimal(IBig::ZERO, 0);
        }
        let (twos, fives) = (self.twos + other.twos, self.fives + other.fives);
        if self.bottom.is_one() && other.bottom.is_one() {
            return Self { top: &self.top * &other.top, bottom: UBig::ONE, twos, fives };
        }
        let ((a, d), (c, b)) = (cancelled(&self.top, &other.bottom), cancelled(&other.top, &self.bottom));
        Self { top: a * c, bottom: b * d, twos, fives }
    }

    pub(super) fn pow(&self, exponent: u32) -> Self {
        let (top, bottom) = (self.top.pow(exponent as usize), self.bottom.pow(exponent as usize));
        Self { top, bottom, twos: self.twos * i64::from(exponent), fives: self.fives * i64::from(exponent) }
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        let (twos, fives) = (self.twos.min(other.twos), self.fives.min(other.fives));
        (self.top_over(twos, fives) * &other.bottom).cmp(&(other.top_over(twos, fives) * &self.bottom))
    }
}

fn cancelled(top: &IBig, bottom: &UBig) -> (IBig, UBig) {
    let divisor = if bottom.is_one() { UBig::ONE } else { top.gcd(bottom) };
    (top / &divisor, bottom / divisor)
}

fn power_of_five(exponent: i64) -> UBig {
    5u64.checked_pow(exponent as u32).map_or_else(|| UBig::from(5u8).pow(exponent as usize), UBig::from)
}
