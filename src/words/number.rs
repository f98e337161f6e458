//! Numbers as people read them. JSON has its own, exact forms.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use num_traits::{Signed, ToPrimitive};

use crate::Value;

/// The significant digits of a rounded number.
const DIGITS: i32 = 7;
/// Longer numbers than this (about 40 digits) tell a reader nothing more than their rounded form.
const READABLE_BITS: usize = 133;

/// The exact value: a decimal where one is exact, else `p/q`.
pub(crate) fn exact(value: &Value) -> String {
    decimal(value).unwrap_or_else(|| value.to_string())
}

/// The exact value if it is short enough to read, else "about" and its leading digits.
pub(crate) fn readable(value: &Value) -> String {
    // The logarithm spares a long product from being multiplied out.
    let is_far_out = value.is_positive() && value.ln().abs() > READABLE_BITS as f64;
    if !is_far_out && value.numerator().bit_len().max(value.denominator().bit_len()) <= READABLE_BITS {
        exact(value)
    } else {
        format!("about {}", rounded(value))
    }
}

/// A label of a few characters: the exact value if that is short, else its first digits.
pub(crate) fn brief(value: &Value) -> String {
    match (readable(value), value.to_f64()) {
        (exact, _) if exact.len() <= 5 => exact,
        (_, double) if (0.1..1e4).contains(&double.abs()) => {
            format!("{double:.*}", 2usize.saturating_sub(double.abs().log10() as usize))
        }
        (_, double) if double.is_normal() => format!("{double:.1e}"),
        _ => rounded(value),
    }
}

/// The leading digits of a value of any size.
pub(crate) fn rounded(value: &Value) -> String {
    match value.to_f64() {
        double if double.is_normal() || value.is_zero() => approximate(double),
        _ if value.is_negative() => format!("-{}", from_logarithm((-value).ln())),
        _ => from_logarithm(value.ln()),
    }
}

/// The leading digits of the number with this natural logarithm, which may lie beyond the doubles.
pub(crate) fn from_logarithm(ln: f64) -> String {
    if ln.exp().is_normal() || !ln.is_finite() {
        return approximate(ln.exp());
    }
    let log10 = ln / std::f64::consts::LN_10;
    match approximate(10f64.powf(log10 - log10.floor())).as_str() {
        "10" => format!("1e{}", log10.floor() + 1.0),
        mantissa => format!("{mantissa}e{}", log10.floor()),
    }
}

/// The number to seven significant digits, without trailing zeros.
pub(crate) fn approximate(number: f64) -> String {
    let rounded: f64 = format!("{number:.*e}", DIGITS as usize - 1).parse().unwrap_or(number);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) { rounded.to_string() } else { format!("{rounded:e}") }
}

/// As [`approximate`], but never rounded down, so that an upper bound stays one.
pub(crate) fn at_least(number: f64) -> String {
    let nearest = approximate(number);
    if nearest.parse().is_ok_and(|shown: f64| shown < number) {
        return approximate(number + 10f64.powi(number.abs().log10().floor() as i32 + 1 - DIGITS) / 2.0);
    }
    nearest
}

/// How far the welfare lies below the bound, as a percentage of the bound, rounded up.
pub(crate) fn gap(welfare: f64, bound: f64) -> String {
    let share = if bound > welfare { (bound - welfare) / bound } else { 0.0 };
    format!("{:.2}%", (share * 1e4).ceil() / 1e2)
}

fn decimal(value: &Value) -> Option<String> {
    let denominator = value.denominator().to_u128().filter(|&denominator| denominator > 1)?;
    let places = (1..=u128::MAX.ilog10()).find(|&places| 10u128.pow(places).is_multiple_of(denominator))?;
    let digits = value.numerator().abs() * IBig::from(10u128.pow(places) / denominator);
    let digits = format!("{digits:0width$}", width = places as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places as usize);
    Some(format!("{}{whole}.{fraction}", if value.is_negative() { "-" } else { "" }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_are_exact_while_they_are_readable() {
        let cases = [
            ("81", "81"),
            ("-1/8", "-0.125"),
            ("7/2", "3.5"),
            ("-7/3", "-7/3"),
            ("1e-20", "0.00000000000000000001"),
            ("123456789e50", "about 1.234568e58"),
            ("1e1000", "about 1e1000"),
            ("-25e-1000", "about -2.5e-999"),
        ];
        for (value, shown) in cases {
            assert_eq!(readable(&value.parse().unwrap()), shown);
        }
    }

    #[test]
    fn bounds_and_gaps_are_rounded_up() {
        assert_eq!(approximate(2.080_083_3), "2.080083");
        assert_eq!(at_least(2.080_083_3), "2.080084");
        assert_eq!(at_least(9.999_999_1), "10");
        assert_eq!(at_least(2.5), "2.5");
        assert_eq!(gap(0.999_999, 1.0), "0.01%");
        assert_eq!(gap(0.0, 0.0), "0.00%");
    }
}
