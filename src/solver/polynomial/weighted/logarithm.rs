//! Natural logarithms in fixed point, to any precision.
//!
//! Each number is a power of two times a mantissa from 1 to 2. In sorted order a mantissa's logarithm follows from
//! that of the one before by ln(b/a) = 2 atanh((b − a)/(b + a)), so the more numbers, the shorter each series.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;

use crate::Stop;
use crate::game::Value;

/// Extra working bits. A series loses under 2^20 units, and a result adds up fewer than 2^40 series.
const GUARD: usize = 64;

/// For each positive value, its logarithm times 2^`precision`, with an error below 2. `None` if stopped.
pub(super) fn logarithms<'a>(
    values: impl Iterator<Item = &'a Value>,
    precision: usize,
    stop: &Stop,
) -> Option<Vec<IBig>> {
    let bits = precision + GUARD;
    let split = values.map(|value| split(value, bits)).collect_vec();
    let one = IBig::ONE << bits;
    let ln_2 = ln_ratio(&one, &(&one << 1), bits);
    let mut results = vec![IBig::ZERO; split.len()];
    let (mut previous, mut ln_previous) = (&one, IBig::ZERO);
    for (at, (mantissa, exponent)) in split.iter().enumerate().sorted_unstable_by_key(|&(_, (mantissa, _))| mantissa) {
        if at % 256 == 0 && stop.is_set() {
            return None;
        }
        ln_previous += ln_ratio(previous, mantissa, bits);
        previous = mantissa;
        results[at] = (&ln_2 * exponent + &ln_previous) >> GUARD;
    }
    Some(results)
}

/// The mantissa, with `bits` bits after the point, and the exponent.
fn split(value: &Value, bits: usize) -> (IBig, i64) {
    let (numerator, denominator) = (value.numerator(), value.denominator());
    let lift = bits + denominator.bit_len();
    let lifted = (numerator << lift) / denominator;
    let excess = lifted.bit_len() - 1 - bits;
    (lifted >> excess, (excess + bits) as i64 - lift as i64)
}

/// ln(b/a) for a ≤ b ≤ 2a, with `bits` bits after the point.
fn ln_ratio(a: &IBig, b: &IBig, bits: usize) -> IBig {
    let mut power = ((b - a) << bits) / (b + a);
    let square = (&power * &power) >> bits;
    let (mut sum, mut degree) = (IBig::ZERO, 1u32);
    while !power.is_zero() {
        sum += &power / degree;
        power = (power * &square) >> bits;
        degree += 2;
    }
    sum << 1
}

#[cfg(test)]
mod tests {
    use num_traits::Signed;

    use super::*;

    fn logs(texts: &[&str], precision: usize) -> Vec<IBig> {
        logarithms(texts.iter().map(|text| text.parse().unwrap()).collect_vec().iter(), precision, &Stop::new())
            .unwrap()
    }

    #[test]
    fn the_error_is_below_two_units() {
        let ln_10: Value =
            "2.302585092994045684017991454684364207601101488628772976033327900967572609677352".parse().unwrap();
        let found = logs(&["10", "1", "0.001", "1e400", "7/3", "1000000007"], 200);
        for (found, multiple) in found.into_iter().zip([1, 0, -3, 400]) {
            let exact = &(&ln_10 * &Value::from(multiple)) * &Value::from(2).pow(200);
            assert!((Value::from(-1)..Value::from(2)).contains(&(&exact - &Value::from_integer(found))));
        }
    }

    #[test]
    fn a_product_has_the_sum_of_the_logarithms() {
        for precision in [64, 3000] {
            let found = logs(&["1000000007/3", "999999937/11", "999999943999999559/33"], precision);
            assert!((&found[0] + &found[1] - &found[2]).abs() < IBig::from(6));
        }
    }
}
