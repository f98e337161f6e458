//! The logarithm of a long product, from the leading bits of its factors.
//!
//! A sum of logarithms would lose what cancels in it. Here the product is right to about 100 bits before its one
//! logarithm is taken.

use dashu_int::UBig;
use dashu_int::ops::BitTest;

use super::ratio::Ratio;

/// A number is cut to the first length once it exceeds the second.
const KEPT_BITS: usize = 128;
const MOST_BITS: usize = 1024;

/// The natural logarithm of the product of the factors' magnitudes. None may be zero.
pub(super) fn of_product(factors: impl Iterator<Item = impl std::borrow::Borrow<Ratio>>) -> f64 {
    let (mut top, mut bottom, mut fives) = (Leading::ONE, Leading::ONE, 0);
    for factor in factors {
        let factor = factor.borrow();
        top.multiply(&UBig::from_words(factor.top.as_sign_words().1), factor.twos);
        bottom.multiply(&factor.bottom, 0);
        fives += factor.fives;
    }
    let power = Leading::power_of_five(fives.unsigned_abs());
    if fives > 0 { &mut top } else { &mut bottom }.multiply(&power.bits, power.shift);
    let ((top, up), (bottom, down)) = (top.fraction_and_exponent(), bottom.fraction_and_exponent());
    (top / bottom).ln() + (up - down) as f64 * std::f64::consts::LN_2
}

/// `bits × 2^shift`.
struct Leading {
    bits: UBig,
    shift: i64,
}

impl Leading {
    const ONE: Self = Self { bits: UBig::ONE, shift: 0 };

    fn multiply(&mut self, bits: &UBig, shift: i64) {
        if !bits.is_one() {
            self.bits *= bits;
        }
        let dropped = if self.bits.bit_len() > MOST_BITS { self.bits.bit_len() - KEPT_BITS } else { 0 };
        self.bits >>= dropped;
        self.shift += shift + dropped as i64;
    }

    fn power_of_five(exponent: u64) -> Self {
        if let Some(power) = u32::try_from(exponent).ok().and_then(|exponent| 5u128.checked_pow(exponent)) {
            return Self { bits: power.into(), shift: 0 };
        }
        let mut power = Self::power_of_five(exponent / 2);
        power.multiply(&(&power.bits * 5u8.pow(exponent as u32 % 2)), power.shift);
        power
    }

    /// The number as a fraction from ½ to 1, and the power of two that goes with it.
    fn fraction_and_exponent(&self) -> (f64, i64) {
        let length = self.bits.bit_len();
        let first = (&self.bits << 64 >> length).to_f64().value();
        (first / 2f64.powi(64), self.shift + length as i64)
    }
}
