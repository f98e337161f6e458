//! Exact fractions, and logarithms in fixed point.

use std::cmp::Ordering;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

/// Prices and logarithms count in units of 2⁻³².
pub(crate) const ONE: i64 = 1 << 32;
/// The table of logarithms has the numbers below this.
pub(crate) const TABLE: usize = 1 << 16;

/// [`log()`] of a positive number below [`TABLE`]. Each is computed once, and only if it is asked for.
#[inline]
pub(crate) fn small_log(x: usize) -> i64 {
    static LOGS: [AtomicI64; TABLE] = [const { AtomicI64::new(0) }; TABLE];
    match LOGS[x].load(Relaxed) {
        0 => {
            LOGS[x].store(log_of_word(x as u64), Relaxed);
            LOGS[x].load(Relaxed)
        }
        known => known,
    }
}

/// Whether the text is digits, perhaps after a minus sign. The libraries' parsers take more.
pub(crate) fn is_integer(text: &str) -> bool {
    text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit())
}

/// A fraction with a positive `bottom`. It is never reduced, so that hostile numbers cost only multiplications.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub top: BigInt,
    pub bottom: BigInt,
}

impl Fraction {
    pub(crate) fn whole(number: impl Into<BigInt>) -> Self {
        Self { top: number.into(), bottom: 1.into() }
    }

    /// Reads `p` or `p/q`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (top, bottom) =
            Some(text.split_once('/').unwrap_or((text, "1"))).filter(|(p, q)| is_integer(p) && is_integer(q))?;
        Some(Self { top: top.parse().ok()?, bottom: bottom.parse().ok().filter(|bottom| *bottom > BigInt::ZERO)? })
    }

    /// Its length in machine words, as a measure of work.
    pub(crate) fn words(&self) -> usize {
        ((self.top.bits() + self.bottom.bits()) / 64) as usize
    }

    pub(crate) fn times(&self, other: &Self) -> Self {
        Self { top: &self.top * &other.top, bottom: &self.bottom * &other.bottom }
    }

    pub(crate) fn plus(&self, other: &Self) -> Self {
        Self { top: &self.top * &other.bottom + &other.top * &self.bottom, bottom: &self.bottom * &other.bottom }
    }

    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        (&self.top * &other.bottom).cmp(&(&other.top * &self.bottom))
    }

    /// The least integer that is at least this number, or that is above it if `strictly`.
    pub(crate) fn next_integer(&self, strictly: bool) -> BigInt {
        if strictly { self.top.div_floor(&self.bottom) + 1 } else { self.top.div_ceil(&self.bottom) }
    }

    pub(crate) fn power(base: &BigInt, exponent: i64) -> Self {
        let (power, one) = (base.pow(exponent.unsigned_abs() as u32), 1.into());
        if exponent < 0 { Self { top: one, bottom: power } } else { Self { top: power, bottom: one } }
    }
}

/// `ONE · log₂ x` for a positive `x`, too high by less than 2.
pub(crate) fn log(x: &BigInt) -> i64 {
    match x.to_usize() {
        Some(small) if small < TABLE => small_log(small),
        _ => {
            let dropped = x.bits().saturating_sub(60);
            let leading = ((x - 1u8) >> dropped).to_u64().expect("at most 60 bits are left") + 1;
            dropped as i64 * ONE + log_of_word(leading)
        }
    }
}

/// Each squaring of the mantissa yields one binary digit of its logarithm. All rounding is upwards.
#[cold]
fn log_of_word(x: u64) -> i64 {
    let (mut digits, mut mantissa) = (i64::from(x.ilog2()), u128::from(x) << (62 - x.ilog2()));
    for _ in 0..32 {
        mantissa = (mantissa * mantissa).div_ceil(1 << 62);
        let is_high = mantissa >= 1 << 63;
        digits = 2 * digits + i64::from(is_high);
        mantissa = if is_high { mantissa.div_ceil(2) } else { mantissa };
    }
    digits + 1
}

/// How often `base`, which is at least 2, divides the positive `x`.
pub(crate) fn multiplicity(base: &BigInt, x: &BigInt) -> i64 {
    let divided = |x: &BigInt| (x % base).is_zero().then(|| x / base);
    std::iter::successors(divided(x), divided).count() as i64
}

/// The number, if it is within 2⁶¹ of zero; else the nearer of those two ends.
pub(crate) fn clamped(number: BigInt) -> i64 {
    number.clamp(BigInt::from(-1i64 << 61), BigInt::from(1i64 << 61)).to_i64().expect("it has been clamped")
}
