//! Sums of many numbers, and the factor that turns many numbers into integers.

use dashu_int::IBig;
use dashu_int::ops::Gcd;
use itertools::Itertools;
use num_integer::Integer;

use super::decimal::Decimal;
use super::number::Number;
use super::ratio::Ratio;

/// A running sum. Decimals with equally many places are added as integers, and everything else is put off to the end.
#[derive(Default)]
pub(super) struct Sum {
    whole: i128,
    /// For each number of places that has occurred, from one up, the sum of the digits.
    by_places: Vec<i128>,
    others: Vec<Number>,
}

impl Sum {
    #[inline]
    pub(super) fn add(&mut self, term: &Number) {
        match *term {
            Number::Small(small) => self.whole += i128::from(small),
            Number::Decimal(decimal) if decimal.places() > 0 && self.add_digits(decimal) => {}
            _ => self.others.push(term.clone()),
        }
    }

    /// False if the sum of the digits has no room for more.
    #[inline]
    fn add_digits(&mut self, decimal: Decimal) -> bool {
        let at = decimal.places() as usize - 1;
        if self.by_places.len() <= at {
            self.by_places.resize(at + 1, 0);
        }
        self.by_places[at].checked_add(decimal.digits()).map(|sum| self.by_places[at] = sum).is_some()
    }

    #[inline]
    pub(super) fn total(self) -> Number {
        match i64::try_from(self.whole) {
            Ok(small) if self.by_places.is_empty() && self.others.is_empty() => Number::Small(small),
            _ => self.total_of_all_forms(),
        }
    }

    fn total_of_all_forms(self) -> Number {
        let places = self.by_places.len() as u32;
        let short = self.by_places.iter().try_fold(self.whole, |sum, &digits| sum.checked_mul(10)?.checked_add(digits));
        let decimals = short.and_then(|digits| Decimal::new(digits, places)).map(Number::from).unwrap_or_else(|| {
            let digits = self.by_places.iter().fold(IBig::from(self.whole), |sum, &digits| sum * 10u8 + digits);
            Ratio::decimal(digits, -i64::from(places)).into()
        });
        // In a balanced tree, most sums have short denominators.
        self.others.into_iter().chain([decimals]).tree_reduce(|a, b| a.plus(&b)).unwrap_or(Number::Small(0))
    }
}

/// The greatest number of which all numbers so far are whole multiples.
#[derive(Default)]
pub(super) struct CommonDivisor {
    /// `None` while all were zero.
    divisor: Option<Ratio>,
    /// Every decimal of up to this many places is a multiple of the divisor, so it changes nothing.
    covered_places: Option<u32>,
    /// That of the machine integers, which is quickest to keep apart.
    of_small: u64,
}

impl CommonDivisor {
    #[inline]
    pub(super) fn add(&mut self, number: &Number) {
        match number {
            Number::Small(_) if self.of_small == 1 => {}
            Number::Small(small) => self.of_small = Integer::gcd(&self.of_small, &small.unsigned_abs()),
            Number::Decimal(decimal) if Some(decimal.places()) <= self.covered_places => {}
            _ => self.add_ratio(&number.as_ratio()),
        }
    }

    fn add_ratio(&mut self, ratio: &Ratio) {
        let divisor = self.divisor.get_or_insert_with(|| ratio.clone());
        divisor.top = if divisor.top.is_one() { IBig::ONE } else { Gcd::gcd(&divisor.top, &ratio.top).into() };
        if !ratio.bottom.is_one() {
            divisor.bottom *= &ratio.bottom / Gcd::gcd(&divisor.bottom, &ratio.bottom);
        }
        (divisor.twos, divisor.fives) = (divisor.twos.min(ratio.twos), divisor.fives.min(ratio.fives));
        self.covered_places = u32::try_from(-divisor.twos.max(divisor.fives)).ok().filter(|_| divisor.top.is_one());
    }

    /// One over the divisor, or 1 if all numbers were zero.
    pub(super) fn inverse(mut self) -> Number {
        if self.of_small > 1 || self.of_small == 1 && self.divisor.is_some() {
            self.add_ratio(&Ratio::decimal(self.of_small.into(), 0));
        }
        self.divisor.map_or(Number::Small(1), |divisor| divisor.inverse().into())
    }
}
