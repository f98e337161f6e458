//! A rational number in the cheapest form that holds it, and arithmetic across the forms.

use std::borrow::Cow;
use std::cmp::Ordering;

use dashu_int::ops::{BitTest, DivEuclid};
use dashu_int::{IBig, UBig};
use num_integer::Integer;

use super::decimal::{Decimal, power_of_ten};
use super::logarithm;
use super::ratio::Ratio;

/// Numbers of up to this many bits are compared at once. For longer ones, logarithms are tried first.
const SHORT_BITS: usize = 4096;

/// A number takes the first form that holds it, in lowest terms, so equality is structural.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Number {
    Small(i64),
    Decimal(Decimal),
    /// A numerator, and a denominator with a prime other than two and five.
    Fraction(i32, i32),
    Long(Box<Ratio>),
}

impl From<Decimal> for Number {
    #[inline]
    fn from(decimal: Decimal) -> Self {
        match i64::try_from(decimal.digits()) {
            Ok(small) if decimal.places() == 0 => Self::Small(small),
            _ => Self::Decimal(decimal),
        }
    }
}

impl From<Ratio> for Number {
    fn from(ratio: Ratio) -> Self {
        let short = if ratio.bottom.is_one() {
            let places = (-ratio.twos).max(-ratio.fives).max(0);
            let may_fit = ratio.top.bit_len() as i64 + (ratio.twos + places) + 2 * (ratio.fives + places) < 128;
            let digits = may_fit.then(|| i128::try_from(ratio.top_over(-places, -places)).ok()).flatten();
            digits.and_then(|digits| Decimal::new(digits, places.try_into().ok()?)).map(Self::from)
        } else {
            let terms =
                || Some(Self::Fraction(ratio.numerator().try_into().ok()?, ratio.denominator().try_into().ok()?));
            (ratio.bits() < 72).then(terms).flatten()
        };
        short.unwrap_or_else(|| Self::Long(Box::new(ratio)))
    }
}

impl Number {
    pub(super) fn whole(integer: IBig) -> Self {
        i64::try_from(&integer).map_or_else(|_| Ratio::decimal(integer, 0).into(), Self::Small)
    }

    /// The quotient, if that takes only machine integers.
    fn from_machine_terms(top: i64, bottom: i64) -> Option<Self> {
        assert!(bottom != 0, "division by zero");
        let divisor = i128::from(top.unsigned_abs().gcd(&bottom.unsigned_abs())) * i128::from(bottom.signum());
        let (top, bottom) = (i128::from(top) / divisor, (i128::from(bottom) / divisor) as u64);
        let (twos, mut fives) = (bottom.trailing_zeros(), 0);
        let mut rest = bottom >> twos;
        while rest.is_multiple_of(5) {
            (rest, fives) = (rest / 5, fives + 1);
        }
        if rest > 1 {
            return Some(Self::Fraction(top.try_into().ok()?, bottom.try_into().ok()?));
        }
        let places = twos.max(fives);
        Decimal::new(top.checked_mul(power_of_ten(places)? / i128::from(bottom))?, places).map(Self::from)
    }

    #[inline]
    pub(super) fn as_decimal(&self) -> Option<Decimal> {
        match *self {
            Self::Small(small) => Some(Decimal::whole(small)),
            Self::Decimal(decimal) => Some(decimal),
            _ => None,
        }
    }

    /// A numerator and a positive denominator, perhaps not in lowest terms, if both are machine integers.
    #[inline]
    fn machine_terms(&self) -> Option<(i128, i128)> {
        let short = |term: i128| i64::try_from(term).is_ok().then_some(term);
        match *self {
            Self::Small(small) => Some((small.into(), 1)),
            Self::Decimal(decimal) => short(decimal.digits()).zip(short(power_of_ten(decimal.places())?)),
            Self::Fraction(top, bottom) => Some((top.into(), bottom.into())),
            Self::Long(_) => None,
        }
    }

    pub(super) fn as_ratio(&self) -> Cow<'_, Ratio> {
        Cow::Owned(match self {
            Self::Small(small) => Ratio::decimal((*small).into(), 0),
            Self::Decimal(decimal) => Ratio::decimal(decimal.digits().into(), -i64::from(decimal.places())),
            Self::Fraction(top, bottom) => {
                let [top, bottom] = [*top, *bottom].map(|term| Ratio::decimal(term.into(), 0));
                Ratio {
                    top: top.top,
                    twos: top.twos - bottom.twos,
                    fives: top.fives - bottom.fives,
                    ..bottom.inverse()
                }
            }
            Self::Long(ratio) => return Cow::Borrowed(ratio),
        })
    }

    /// Works by `on_decimals` if it can, else by `on_terms` for `a/b` and `c/d`, else by `on_ratios`.
    #[inline]
    fn combine(
        &self,
        other: &Self,
        on_decimals: impl FnOnce(Decimal, Decimal) -> Option<Decimal>,
        on_terms: fn([i128; 4]) -> (i128, i128),
        on_ratios: fn(&Ratio, &Ratio) -> Ratio,
    ) -> Self {
        if let Some(decimal) = self.as_decimal().zip(other.as_decimal()).and_then(|(a, b)| on_decimals(a, b)) {
            return decimal.into();
        }
        let terms = self.machine_terms().zip(other.machine_terms()).map(|((a, b), (c, d))| on_terms([a, b, c, d]));
        terms
            .and_then(|(top, bottom)| Self::from_machine_terms(top.try_into().ok()?, bottom.try_into().ok()?))
            .unwrap_or_else(|| on_ratios(&self.as_ratio(), &other.as_ratio()).into())
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        self.combine(other, Decimal::plus, |[a, b, c, d]| (a * d + c * b, b * d), Ratio::plus)
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        self.combine(other, Decimal::minus, |[a, b, c, d]| (a * d - c * b, b * d), |a, b| a.plus(&b.negated()))
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        self.combine(other, Decimal::times, |[a, b, c, d]| (a * c, b * d), Ratio::times)
    }

    pub(super) fn over(&self, other: &Self) -> Self {
        self.combine(other, |_, _| None, |[a, b, c, d]| (a * d, b * c), |a, b| a.times(&b.inverse()))
    }

    /// The least integer that is not below the product, which is never reduced to lowest terms.
    #[inline]
    pub(super) fn times_rounded_up(&self, other: &Self) -> Self {
        let short = self.as_decimal().zip(other.as_decimal()).and_then(|(a, b)| a.times_rounded_up(b)).or_else(|| {
            let ((a, b), (c, d)) = self.machine_terms().zip(other.machine_terms())?;
            Some(Integer::div_ceil(&(a * c), &(b * d)))
        });
        if let Some(small) = short.and_then(|whole| i64::try_from(whole).ok()) {
            return Self::Small(small);
        }
        let (a, b) = (self.as_ratio(), other.as_ratio());
        let (top, bottom) = (&a.top * &b.top, &a.bottom * &b.bottom);
        let unreduced = Ratio { top, bottom, twos: a.twos + b.twos, fives: a.fives + b.fives };
        Self::whole(-(-unreduced.numerator()).div_euclid(IBig::from(unreduced.denominator())))
    }

    #[inline]
    pub(super) fn sign(&self) -> Ordering {
        match self {
            Self::Small(small) => small.cmp(&0),
            Self::Decimal(decimal) => decimal.digits().cmp(&0),
            Self::Fraction(top, _) => top.cmp(&0),
            Self::Long(ratio) if ratio.is_negative() => Ordering::Less,
            Self::Long(_) => Ordering::Greater,
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Ordering {
        if let Some((a, b)) = self.as_decimal().zip(other.as_decimal()) {
            return a.compare(b);
        } else if let Some(((a, b), (c, d))) = self.machine_terms().zip(other.machine_terms()) {
            return (a * d).cmp(&(c * b));
        } else if self.sign() != other.sign() || self == other {
            return self.sign().cmp(&other.sign());
        }
        let is_long = self.bits() + other.bits() > SHORT_BITS;
        match is_long.then(|| order_by_logarithms(self.ln(), other.ln())).flatten() {
            Some(order) if self.sign().is_lt() => order.reverse(),
            Some(order) => order,
            None => self.as_ratio().compare(&other.as_ratio()),
        }
    }

    /// About the bits of the numerator and the denominator together.
    pub(super) fn bits(&self) -> usize {
        let of = |term: i128| (u128::BITS - term.unsigned_abs().leading_zeros()) as usize;
        match *self {
            Self::Small(small) => of(small.into()),
            Self::Decimal(decimal) => of(decimal.digits()) + decimal.places() as usize * 10 / 3,
            Self::Fraction(top, bottom) => of(top.into()) + of(bottom.into()),
            Self::Long(ref ratio) => ratio.bits(),
        }
    }

    /// The logarithm of the magnitude.
    pub(super) fn ln(&self) -> f64 {
        match self {
            Self::Small(_) | Self::Fraction(..) => self.to_f64().abs().ln(),
            Self::Decimal(decimal) => match power_of_ten(decimal.places()) {
                Some(power) => (decimal.digits().unsigned_abs() as f64 / power as f64).ln(),
                None => logarithm::of_product(std::iter::once(self.as_ratio())),
            },
            Self::Long(ratio) => logarithm::of_product(std::iter::once(&**ratio)),
        }
    }

    pub(super) fn to_f64(&self) -> f64 {
        /// Integers below this are doubles, so their quotient is rounded only once.
        const EXACT: i128 = 1 << f64::MANTISSA_DIGITS;
        match self.machine_terms() {
            Some((top, bottom)) if bottom == 1 || top.abs().max(bottom) < EXACT => {
                top as i64 as f64 / bottom as i64 as f64
            }
            _ => {
                let (top, bottom) = self.terms();
                dashu_ratio::Relaxed::from_parts(top, bottom).to_f64().value()
            }
        }
    }

    /// The numerator and the denominator in lowest terms.
    pub(super) fn terms(&self) -> (IBig, UBig) {
        let ratio = self.as_ratio();
        (ratio.numerator(), ratio.denominator())
    }
}

/// The order of two numbers with these computed logarithms, unless rounding could have decided it.
pub(super) fn order_by_logarithms(a: f64, b: f64) -> Option<Ordering> {
    ((a - b).abs() > 64.0 * f64::EPSILON * (100.0 + a.abs() + b.abs())).then(|| a.total_cmp(&b))
}
