//! Decimals of up to 33 digits, which add and compare in machine integers and need no greatest common divisor.
//!
//! They hold what spreadsheets and NumPy write for a double, and sums of many of those.

use std::cmp::Ordering;

/// The bits of a decimal's digits, with the sign. With its places, it then fits the 15 bytes beside an enum's tag.
const BITS: u32 = 112;

/// The powers of ten that an `i128` holds.
const POWERS_OF_TEN: [i128; 39] = {
    let (mut powers, mut exponent) = ([1; 39], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

/// `digits / 10^places`. The last digit after the point is not zero, so equal numbers have equal fields.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed)]
pub(super) struct Decimal {
    places: u8,
    high: i16,
    middle: u32,
    low: u64,
}

impl Decimal {
    /// `digits / 10^places`; `None` if that has too many digits or places.
    #[inline]
    pub(super) fn new(mut digits: i128, mut places: u32) -> Option<Self> {
        while places > 0 && digits & 1 == 0 && digits.unsigned_abs().is_multiple_of(5) {
            (digits, places) = (digits / 10, places - 1);
        }
        let fits = matches!(digits >> (BITS - 1), 0 | -1);
        let places = u8::try_from(places).ok().filter(|_| fits)?;
        Some(Self { places, high: (digits >> 96) as i16, middle: (digits >> 64) as u32, low: digits as u64 })
    }

    #[inline]
    pub(super) fn whole(integer: i64) -> Self {
        let sign = integer >> 63;
        Self { places: 0, high: sign as i16, middle: sign as u32, low: integer as u64 }
    }

    #[inline]
    pub(super) fn digits(self) -> i128 {
        i128::from(self.high) << 96 | i128::from(self.middle) << 64 | i128::from(self.low)
    }

    #[inline]
    pub(super) fn places(self) -> u32 {
        self.places.into()
    }

    /// The digits when written with so many places, which must be no fewer than its own; `None` if they are too long.
    #[inline]
    pub(super) fn digits_at(self, places: u32) -> Option<i128> {
        shifted(self.digits(), places - self.places())
    }

    #[inline]
    pub(super) fn plus(self, other: Self) -> Option<Self> {
        let places = self.places().max(other.places());
        Self::new(self.digits_at(places)? + other.digits_at(places)?, places)
    }

    #[inline]
    pub(super) fn minus(self, other: Self) -> Option<Self> {
        let places = self.places().max(other.places());
        Self::new(self.digits_at(places)? - other.digits_at(places)?, places)
    }

    #[inline]
    pub(super) fn times(self, other: Self) -> Option<Self> {
        Self::new(short_product(self.digits(), other.digits())?, self.places() + other.places())
    }

    /// The least integer that is not below the product with `other`; `None` if the product is too long.
    #[inline]
    pub(super) fn times_rounded_up(self, other: Self) -> Option<i128> {
        let digits = short_product(self.digits(), other.digits())?;
        let Some(power) = power_of_ten(self.places() + other.places()) else { return Some((digits > 0).into()) };
        let (magnitude, power) = (digits.unsigned_abs(), power.cast_unsigned());
        Some(if digits > 0 { ((magnitude - 1) / power + 1).cast_signed() } else { -(magnitude / power).cast_signed() })
    }

    #[inline]
    pub(super) fn compare(self, other: Self) -> Ordering {
        let places = self.places().max(other.places());
        // Digits that grow too long when they are shifted outweigh any others.
        match (self.digits_at(places), other.digits_at(places)) {
            (Some(own), Some(other)) => own.cmp(&other),
            (None, _) => self.digits().cmp(&0),
            (_, None) => 0.cmp(&other.digits()),
        }
    }

    /// Reads `-12.5e-3` and the like in one pass. `None` for any other text, and for a number that is too long.
    #[inline]
    pub(super) fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix('-').unwrap_or(text).as_bytes();
        let (digits, after_whole) = append_digits(0, unsigned)?;
        let fraction = after_whole.strip_prefix(b".").unwrap_or(after_whole);
        let (digits, rest) = append_digits(digits, fraction)?;
        let written_places = fraction.len() - rest.len();
        let exponent: i16 = match rest {
            _ if written_places == 0 && after_whole.len() == unsigned.len() => return None,
            [] => 0,
            [b'e' | b'E', ..] => text[text.len() - rest.len() + 1..].parse().ok()?,
            _ => return None,
        };
        let digits = if unsigned.len() < text.len() { -digits } else { digits };
        match i32::from(u8::try_from(written_places).ok()?) - i32::from(exponent) {
            places @ 0..=255 => Self::new(digits, places.unsigned_abs()),
            places @ -38..0 => Self::new(shifted(digits, places.unsigned_abs())?, 0),
            _ => None,
        }
    }
}

/// Appends the digits at the start of `text` to those of `number`, and returns the rest of the text too.
#[inline]
fn append_digits(number: i128, text: &[u8]) -> Option<(i128, &[u8])> {
    /// So many digits fit 64 bits, in which they are read quickest.
    const RUN: usize = 19;
    let (mut run, mut length) = (0, 0);
    for digit in text.iter().take(RUN).map(|byte| byte.wrapping_sub(b'0')).take_while(|&digit| digit < 10) {
        (run, length) = (10 * run + u64::from(digit), length + 1);
    }
    let number = shifted(number, length as u32)? + i128::from(run);
    if length < RUN { Some((number, &text[length..])) } else { append_digits(number, &text[length..]) }
}

#[inline]
pub(super) fn power_of_ten(exponent: u32) -> Option<i128> {
    POWERS_OF_TEN.get(exponent as usize).copied()
}

/// `digits × 10^places`, under the limit of [`short_product`].
#[inline]
pub(super) fn shifted(digits: i128, places: u32) -> Option<i128> {
    if places == 0 || digits == 0 { Some(digits) } else { short_product(digits, power_of_ten(places)?) }
}

/// The product if the factors have at most 125 bits together, so that two such products can be added.
#[inline]
fn short_product(a: i128, b: i128) -> Option<i128> {
    let bits = 2 * u128::BITS - a.unsigned_abs().leading_zeros() - b.unsigned_abs().leading_zeros();
    (bits <= 125).then(|| a * b)
}
