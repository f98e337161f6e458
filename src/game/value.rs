//! Exact rational numbers that cost no allocation while they are small.

use std::cmp::Ordering;
use std::fmt;
use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::Error;

/// The largest decimal exponent that is read: `1e999999999` would otherwise fill the memory.
const MAX_EXPONENT: u32 = 1_000_000;

/// An exact rational number: a valuation, a utility or a product.
///
/// ```
/// use hedonash::Value;
/// let tenth: Value = "0.1".parse()?;
/// assert_eq!((&tenth * &Value::from(5)).to_string(), "1/2");
/// # Ok::<(), hedonash::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Value(Repr);

/// A number takes the first form that holds it, in lowest terms, so equality is structural.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    /// A numerator, and a denominator above one.
    Fraction(i32, i32),
    Big(Box<BigRational>),
}

impl Value {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Small(0));
    /// One.
    pub const ONE: Self = Self(Repr::Small(1));

    /// Whether this is above zero.
    pub fn is_positive(&self) -> bool {
        match &self.0 {
            Repr::Small(small) => *small > 0,
            Repr::Fraction(top, _) => *top > 0,
            Repr::Big(big) => big.is_positive(),
        }
    }

    /// Whether this is below zero.
    pub fn is_negative(&self) -> bool {
        !self.is_positive() && !self.is_zero()
    }

    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    /// The nearest double; infinite beyond its range.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(small) => *small as f64,
            Repr::Fraction(top, bottom) => f64::from(*top) / f64::from(*bottom),
            Repr::Big(big) => big.to_f64().unwrap_or(f64::NAN),
        }
    }

    /// The natural logarithm of a number of any size; minus infinity unless it is positive.
    /// The error is a few units in the last place of the result, or of 100 if that is more.
    pub(crate) fn ln(&self) -> f64 {
        fn leading(integer: &BigInt) -> (f64, f64) {
            let shift = integer.bits().saturating_sub(64);
            ((integer >> shift).to_f64().unwrap_or(f64::NAN), shift as f64)
        }
        match &self.0 {
            _ if !self.is_positive() => f64::NEG_INFINITY,
            Repr::Small(_) | Repr::Fraction(..) => self.to_f64().ln(),
            Repr::Big(big) => {
                let ((top, up), (bottom, down)) = (leading(big.numer()), leading(big.denom()));
                (top / bottom).ln() + (up - down) * std::f64::consts::LN_2
            }
        }
    }

    pub(crate) fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(small) => Some(small),
            _ => None,
        }
    }

    pub(crate) fn is_integer(&self) -> bool {
        self.denominator().is_one()
    }

    /// Numerator and denominator, unless the number is big. Their cross products fit.
    #[inline]
    fn machine_terms(&self) -> Option<(i128, i128)> {
        match self.0 {
            Repr::Small(small) => Some((small.into(), 1)),
            Repr::Fraction(top, bottom) => Some((top.into(), bottom.into())),
            Repr::Big(_) => None,
        }
    }

    fn from_machine_terms(numerator: i128, denominator: i128) -> Self {
        assert!(denominator != 0, "division by zero");
        let divisor = numerator.gcd(&denominator) * denominator.signum();
        let (top, bottom) = (numerator / divisor, denominator / divisor);
        Self::compact(top, bottom).unwrap_or_else(|| Self::from_reduced(top.into(), bottom.into()))
    }

    fn compact(top: i128, bottom: i128) -> Option<Self> {
        Some(Self(if bottom == 1 {
            Repr::Small(top.try_into().ok()?)
        } else {
            Repr::Fraction(top.try_into().ok()?, bottom.try_into().ok()?)
        }))
    }

    /// The numerator in lowest terms; it carries the sign.
    pub(crate) fn numerator(&self) -> BigInt {
        match &self.0 {
            Repr::Small(small) => BigInt::from(*small),
            Repr::Fraction(top, _) => BigInt::from(*top),
            Repr::Big(big) => big.numer().clone(),
        }
    }

    pub(crate) fn denominator(&self) -> BigInt {
        match &self.0 {
            Repr::Small(_) => BigInt::one(),
            Repr::Fraction(_, bottom) => BigInt::from(*bottom),
            Repr::Big(big) => big.denom().clone(),
        }
    }

    pub(crate) fn from_integer(integer: BigInt) -> Self {
        Self::from_reduced(integer, BigInt::one())
    }

    /// `denominator` must not be zero.
    pub(crate) fn from_fraction(numerator: BigInt, denominator: BigInt) -> Self {
        if denominator.is_one() {
            return Self::from_integer(numerator);
        }
        // One division first: the binary gcd is slow on operands of unlike length.
        let divisor = denominator.gcd(&(&numerator % &denominator)) * denominator.signum();
        Self::from_reduced(numerator / &divisor, denominator / divisor)
    }

    fn from_reduced(numerator: BigInt, denominator: BigInt) -> Self {
        let compact =
            numerator.to_i128().zip(denominator.to_i128()).and_then(|(top, bottom)| Self::compact(top, bottom));
        compact.unwrap_or_else(|| Self(Repr::Big(Box::new(BigRational::new_raw(numerator, denominator)))))
    }

    /// The least integer that is not below this.
    pub(crate) fn ceil(&self) -> Self {
        match &self.0 {
            Repr::Small(_) => self.clone(),
            Repr::Fraction(top, bottom) => Self::from(i64::from(Integer::div_ceil(top, bottom))),
            Repr::Big(big) => Self::from_integer(Integer::div_ceil(big.numer(), big.denom())),
        }
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        Self::from_reduced(self.numerator().pow(exponent), self.denominator().pow(exponent))
    }

    pub(crate) fn times(&self, count: usize) -> Self {
        self * &Self::from(count as i64)
    }

    /// The least positive factor that turns all `values` into integers without a common divisor.
    pub(crate) fn integer_scale<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        let (mut small_gcd, mut gcd, mut lcm) = (0u64, BigInt::zero(), BigInt::one());
        // A multiple of the denominators seen lately, which spares most fractions any big arithmetic.
        let mut covered = 1;
        for value in values {
            match value.machine_terms() {
                Some((top, _)) if small_gcd != 1 => small_gcd = small_gcd.gcd(&(top.unsigned_abs() as u64)),
                Some(_) => {}
                None => gcd = gcd.gcd(&value.numerator()),
            }
            if !value.machine_terms().is_some_and(|(_, bottom)| bottom == 1 || covered % bottom as u64 == 0) {
                let denominator = value.denominator();
                if !(&lcm % &denominator).is_zero() {
                    lcm = lcm.lcm(&denominator);
                }
                covered = lcm.to_u64().unwrap_or(1);
            }
        }
        let gcd = gcd.gcd(&BigInt::from(small_gcd));
        if gcd.is_zero() { Self::ONE } else { Self::from_fraction(lcm, gcd) }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self(Repr::Small(integer))
    }
}

impl Ord for Value {
    fn cmp(&self, other: &Self) -> Ordering {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0) {
            return a.cmp(b);
        }
        match self.machine_terms().zip(other.machine_terms()) {
            Some(((a, b), (c, d))) => (a * d).cmp(&(c * b)),
            None if self.is_positive() != other.is_positive() => self.is_positive().cmp(&other.is_positive()),
            None => (self.numerator() * other.denominator()).cmp(&(other.numerator() * self.denominator())),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Implements an operator by its checked form on integers, falling back on its formula for `a/b` and `c/d`.
macro_rules! operator {
    ($trait:ident, $method:ident, $small:expr, |$a:ident, $b:ident, $c:ident, $d:ident| $terms:expr) => {
        impl $trait for &Value {
            type Output = Value;

            #[inline]
            fn $method(self, other: &Value) -> Value {
                #[inline(never)]
                fn by_formula(first: &Value, second: &Value) -> Value {
                    if let (Some(($a, $b)), Some(($c, $d))) = (&first.machine_terms(), &second.machine_terms()) {
                        let (top, bottom) = $terms;
                        return Value::from_machine_terms(top, bottom);
                    }
                    let ($a, $b, $c, $d) =
                        &(first.numerator(), first.denominator(), second.numerator(), second.denominator());
                    let (top, bottom) = $terms;
                    Value::from_fraction(top, bottom)
                }
                if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
                    && let Some(small) = $small(*a, *b)
                {
                    return Value(Repr::Small(small));
                }
                by_formula(self, other)
            }
        }
    };
}

operator!(Add, add, i64::checked_add, |a, b, c, d| (a * d + c * b, b * d));
operator!(Sub, sub, i64::checked_sub, |a, b, c, d| (a * d - c * b, b * d));
operator!(Mul, mul, i64::checked_mul, |a, b, c, d| (a * c, b * d));
operator!(Div, div, exact_quotient, |a, b, c, d| (a * d, b * c));

fn exact_quotient(a: i64, b: i64) -> Option<i64> {
    (a.checked_rem(b)? == 0).then(|| a / b)
}

impl Neg for &Value {
    type Output = Value;

    fn neg(self) -> Value {
        &Value::ZERO - self
    }
}

impl AddAssign<&Value> for Value {
    #[inline]
    fn add_assign(&mut self, other: &Value) {
        *self = &*self + other;
    }
}

impl SubAssign<&Value> for Value {
    #[inline]
    fn sub_assign(&mut self, other: &Value) {
        *self = &*self - other;
    }
}

impl<'a> Sum<&'a Value> for Value {
    fn sum<I: Iterator<Item = &'a Value>>(terms: I) -> Value {
        terms.fold(Value::ZERO, |total, term| &total + term)
    }
}

impl<'a> Product<&'a Value> for Value {
    /// Multiplies in a balanced tree and reduces once, so that long products stay cheap.
    fn product<I: Iterator<Item = &'a Value>>(factors: I) -> Value {
        use itertools::Itertools;
        let pairs = factors.map(|factor| (factor.numerator(), factor.denominator()));
        pairs
            .tree_reduce(|(a, b), (c, d)| (a * c, b * d))
            .map_or(Value::ONE, |(top, bottom)| Value::from_fraction(top, bottom))
    }
}

impl fmt::Display for Value {
    /// An integer, or `p/q` in lowest terms.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(small) => small.fmt(f),
            Repr::Fraction(top, bottom) => f.pad(&format!("{top}/{bottom}")),
            Repr::Big(big) => f.pad(&big.to_string()),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Value {
    type Err = Error;

    /// Reads an integer, a decimal with an optional exponent, or a fraction of two such.
    fn from_str(text: &str) -> Result<Self, Error> {
        let parsed = match text.split_once('/') {
            None => parse_decimal(text),
            Some((top, bottom)) => parse_decimal(top)
                .zip(parse_decimal(bottom).filter(|bottom| !bottom.is_zero()))
                .map(|(top, bottom)| &top / &bottom),
        };
        parsed.ok_or_else(|| {
            let shown: String = text.chars().take(40).flat_map(char::escape_debug).collect();
            Error::Invalid(format!(
                "`{shown}` is not a number; write an integer, a decimal such as 0.5, or a fraction such as -7/3"
            ))
        })
    }
}

fn parse_decimal(text: &str) -> Option<Value> {
    let text = text.trim();
    if let Ok(small) = text.parse::<i64>() {
        return Some(small.into());
    }
    let (mantissa, exponent) = match text.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => (mantissa, exponent.parse::<i32>().ok()?),
        None => (text, 0),
    };
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if exponent.unsigned_abs() > MAX_EXPONENT || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    if let (0, Ok(whole), Some(power)) = (exponent, digits.parse::<i64>(), 10i128.checked_pow(fraction.len() as u32)) {
        return Some(Value::from_machine_terms(
            i128::from(if mantissa.starts_with('-') { -whole } else { whole }),
            power,
        ));
    }
    let magnitude: BigInt = digits.parse().ok()?;
    let signed = if mantissa.starts_with('-') { -magnitude } else { magnitude };
    let shift = i64::from(exponent) - fraction.len() as i64;
    let power = BigInt::from(10).pow(u32::try_from(shift.unsigned_abs()).ok()?);
    Some(if shift < 0 { Value::from_fraction(signed, power) } else { Value::from_integer(signed * power) })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn value(text: &str) -> Value {
        text.parse().unwrap()
    }

    #[test]
    fn every_spelling_is_read_exactly() {
        let cases = [
            ("0.1", "1/10"),
            ("-7/3", "-7/3"),
            ("4/-6", "-2/3"),
            ("+3", "3"),
            ("5.0", "5"),
            ("-.5", "-1/2"),
            ("25e-2", "1/4"),
            ("1E20", "100000000000000000000"),
            ("-0.0", "0"),
        ];
        for (text, exact) in cases {
            assert_eq!(value(text).to_string(), exact);
        }
        for bad in ["", ".", "-", "1/0", "1,5", "nan", "inf", "1e", "--1", "1_0", "1/2/3", "1e99999999"] {
            assert!(bad.parse::<Value>().is_err(), "{bad}");
        }
    }

    #[test]
    fn arithmetic_agrees_with_big_rationals_across_the_machine_limit() {
        let texts = [
            "0",
            "1",
            "-1",
            "6",
            "-7/3",
            "1/10",
            "2147483647/2",
            "1/2147483648",
            "-2147483648/2147483647",
            "9223372036854775807",
            "-9223372036854775808",
            "9223372036854775808",
        ];
        for (a, b) in itertools::iproduct!(texts, texts) {
            let (x, y) = (a.parse::<BigRational>().unwrap(), b.parse::<BigRational>().unwrap());
            let (a, b) = (value(a), value(b));
            assert_eq!(&a + &b, value(&(&x + &y).to_string()));
            assert_eq!(&a - &b, value(&(&x - &y).to_string()));
            assert_eq!(&a * &b, value(&(&x * &y).to_string()));
            assert_eq!(a.cmp(&b), x.cmp(&y));
            assert_eq!(a.ceil(), value(&x.ceil().to_string()));
            if !b.is_zero() {
                assert_eq!(&a / &b, value(&(&x / &y).to_string()));
            }
        }
    }

    #[test]
    fn the_integer_scale_is_the_least() {
        assert_eq!(Value::integer_scale(&[value("4/3"), value("-6"), value("2/5")]), value("15/2"));
        assert_eq!(Value::integer_scale(&[Value::ZERO]), Value::ONE);
    }

    #[test]
    fn logarithms_work_beyond_the_range_of_doubles() {
        assert!((value("1e1000").ln() - 1000.0 * std::f64::consts::LN_10).abs() < 1e-11);
    }
}
