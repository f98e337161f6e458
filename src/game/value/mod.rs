//! Exact rational numbers that cost no allocation while they are short.
//!
//! `number` picks the cheapest of four forms: a machine integer, a `decimal`, a short fraction, or a `ratio` of long
//! integers. A long `product` stays a list of factors until its digits are wanted.

mod decimal;
mod logarithm;
mod number;
mod product;
mod ratio;
mod sum;
#[cfg(test)]
mod tests;
mod text;

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};
use std::str::FromStr;
use std::sync::Arc;

use dashu_int::IBig;

use self::decimal::Decimal;
use self::number::{Number, order_by_logarithms};
use self::product::Product;
use self::ratio::Ratio;
use crate::Error;

/// A product of more bits than this is not multiplied out at once.
const MOST_EAGER_BITS: usize = 4096;

/// An exact rational number: a valuation, a utility or a product.
///
/// ```
/// use hedonash::Value;
/// let tenth: Value = "0.1".parse()?;
/// assert_eq!((&tenth * &Value::from(5)).to_string(), "1/2");
/// # Ok::<(), hedonash::Error>(())
/// ```
#[derive(Clone)]
pub struct Value(Repr);

#[derive(Clone)]
enum Repr {
    Known(Number),
    Deferred(Arc<Product>),
}

// A dense game holds millions of values.
const _: () = assert!(size_of::<Value>() <= 16);

impl Value {
    /// Zero.
    pub const ZERO: Self = Self(Repr::Known(Number::Small(0)));
    /// One.
    pub const ONE: Self = Self(Repr::Known(Number::Small(1)));

    #[inline]
    fn known(number: Number) -> Self {
        Self(Repr::Known(number))
    }

    /// Multiplies a deferred product out.
    #[inline]
    fn number(&self) -> &Number {
        match &self.0 {
            Repr::Known(number) => number,
            Repr::Deferred(product) => product.number(),
        }
    }

    #[inline]
    fn sign(&self) -> Ordering {
        match &self.0 {
            Repr::Known(number) => number.sign(),
            Repr::Deferred(_) => Ordering::Greater,
        }
    }

    /// Whether this is above zero.
    #[inline]
    pub fn is_positive(&self) -> bool {
        self.sign().is_gt()
    }

    /// Whether this is below zero.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.sign().is_lt()
    }

    /// Whether this is zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.as_small() == Some(0)
    }

    /// The nearest double; infinite beyond its range.
    pub fn to_f64(&self) -> f64 {
        /// No double has a logarithm of this magnitude.
        const OUT_OF_RANGE: f64 = 750.0;
        match &self.0 {
            Repr::Deferred(product) if product.ln.abs() > OUT_OF_RANGE => product.ln.exp(),
            _ => self.number().to_f64(),
        }
    }

    /// The natural logarithm of a number of any size; minus infinity unless it is positive.
    /// The error is a few units in the last place of the result, or of 100 if that is more.
    pub(crate) fn ln(&self) -> f64 {
        match &self.0 {
            Repr::Deferred(product) => product.ln,
            Repr::Known(number) if self.is_positive() => number.ln(),
            Repr::Known(_) => f64::NEG_INFINITY,
        }
    }

    /// Reads a decimal of up to 33 digits and 255 places, quickly. `None` for any other text.
    #[inline]
    pub(crate) fn parse_short(text: &str) -> Option<Self> {
        Decimal::parse(text).map(|decimal| Self::known(decimal.into()))
    }

    #[inline]
    fn as_small(&self) -> Option<i64> {
        if let Repr::Known(Number::Small(small)) = self.0 { Some(small) } else { None }
    }

    #[inline]
    pub(crate) fn to_i64(&self) -> Option<i64> {
        if let Number::Small(small) = *self.number() { Some(small) } else { None }
    }

    /// A function that gives a value times this scale, if that is an integer that fits. It is quick on decimals.
    pub(crate) fn whole_multiples(&self) -> impl FnMut(&Self) -> Option<i128> + '_ {
        let whole = |product: Self| product.is_integer().then(|| product.number().terms().0.try_into().ok())?;
        // For each number of places, what a decimal's digits are multiplied by.
        let mut factors: Vec<Option<i128>> = Vec::new();
        move |value| {
            let short = value.number().as_decimal().and_then(|decimal| {
                while factors.len() <= decimal.places() as usize {
                    factors.push(whole(self * &Self::scientific(1, -(factors.len() as i64))));
                }
                decimal.digits().checked_mul(factors[decimal.places() as usize]?)
            });
            short.or_else(|| whole(value * self))
        }
    }

    pub(crate) fn is_integer(&self) -> bool {
        match self.number() {
            Number::Long(ratio) => ratio.bottom.is_one() && ratio.twos >= 0 && ratio.fives >= 0,
            short => short.as_decimal().is_some_and(|decimal| decimal.places() == 0),
        }
    }

    /// About the bits of the numerator and the denominator together.
    pub(crate) fn bits(&self) -> usize {
        self.number().bits()
    }

    /// The numerator in lowest terms; it carries the sign.
    pub(crate) fn numerator(&self) -> IBig {
        self.to_i64().map_or_else(|| self.number().as_ratio().numerator(), IBig::from)
    }

    pub(crate) fn denominator(&self) -> IBig {
        self.number().as_ratio().denominator().into()
    }

    pub(crate) fn from_integer(integer: IBig) -> Self {
        Self::known(Number::whole(integer))
    }

    /// `digits × 10^exponent`.
    pub(crate) fn scientific(digits: i64, exponent: i64) -> Self {
        Self::known(Ratio::decimal(digits.into(), exponent).into())
    }

    /// The least integer that is not below this.
    pub(crate) fn ceil(&self) -> Self {
        self.times_rounded_up(&Self::ONE)
    }

    /// The least integer that is not below the product. This is quicker than the product itself.
    #[inline]
    pub(crate) fn times_rounded_up(&self, factor: &Self) -> Self {
        match self.as_small().zip(factor.as_small()).and_then(|(a, b)| a.checked_mul(b)) {
            Some(small) => small.into(),
            None => Self::known(self.number().times_rounded_up(factor.number())),
        }
    }

    pub(crate) fn pow(&self, exponent: u32) -> Self {
        Self::known(self.number().as_ratio().pow(exponent).into())
    }

    pub(crate) fn times(&self, count: usize) -> Self {
        self * &Self::from(count as i64)
    }

    /// The least positive factor that turns all `values` into integers without a common divisor.
    pub(crate) fn integer_scale<'a>(values: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut divisor = sum::CommonDivisor::default();
        values.into_iter().for_each(|value| divisor.add(value.number()));
        Self::known(divisor.inverse())
    }

    fn compare(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Known(a), Repr::Known(b)) => a.compare(b),
            (Repr::Deferred(a), Repr::Deferred(b)) => a.compare(b),
            _ if self.sign() != other.sign() => self.sign().cmp(&other.sign()),
            _ => order_by_logarithms(self.ln(), other.ln()).unwrap_or_else(|| self.number().compare(other.number())),
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(integer: i64) -> Self {
        Self::known(Number::Small(integer))
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_small().zip(other.as_small()).map_or_else(|| self.compare(other), |(a, b)| a.cmp(&b))
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Known(a), Repr::Known(b)) => a == b,
            _ => self.compare(other).is_eq(),
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.number().hash(state);
    }
}

/// Implements an operator by its checked form on machine integers, falling back on a method of [`Number`].
macro_rules! operator {
    ($trait:ident, $method:ident, $small:expr, $general:ident) => {
        impl $trait for &Value {
            type Output = Value;

            #[inline]
            fn $method(self, other: &Value) -> Value {
                match self.as_small().zip(other.as_small()).and_then(|(a, b)| $small(a, b)) {
                    Some(small) => small.into(),
                    None => Value::known(self.number().$general(other.number())),
                }
            }
        }
    };
}

operator!(Add, add, i64::checked_add, plus);
operator!(Sub, sub, i64::checked_sub, minus);
operator!(Mul, mul, i64::checked_mul, times);
operator!(Div, div, exact_quotient, over);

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

impl<'a> std::iter::Sum<&'a Value> for Value {
    #[inline]
    fn sum<I: Iterator<Item = &'a Value>>(terms: I) -> Value {
        let mut sum = sum::Sum::default();
        terms.for_each(|term| sum.add(term.number()));
        Value::known(sum.total())
    }
}

impl<'a> std::iter::Product<&'a Value> for Value {
    fn product<I: Iterator<Item = &'a Value>>(factors: I) -> Value {
        let factors: Vec<Number> = factors.map(|factor| factor.number().clone()).collect();
        match factors.iter().map(Number::sign).min() {
            Some(Ordering::Equal) => Value::ZERO,
            Some(Ordering::Greater) if factors.iter().map(Number::bits).sum::<usize>() > MOST_EAGER_BITS => {
                Value(Repr::Deferred(Arc::new(Product::new(factors))))
            }
            _ => Value::known(product::multiply(factors.into_iter())),
        }
    }
}

impl fmt::Display for Value {
    /// An integer, or `p/q` in lowest terms.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(small) = self.to_i64() {
            return small.fmt(f);
        }
        f.pad(&text::write(&self.number().as_ratio()))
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
        text::parse(text).map(Self::known).ok_or_else(|| {
            let shown: String = text.chars().take(40).flat_map(char::escape_debug).collect();
            Error::Invalid(format!(
                "`{shown}` is not a number; write an integer, a decimal such as 0.5, or a fraction such as -7/3"
            ))
        })
    }
}
