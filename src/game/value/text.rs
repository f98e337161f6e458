//! Numbers from text, and to text.

use dashu_int::{IBig, UBig};

use super::decimal::Decimal;
use super::number::Number;
use super::ratio::Ratio;

/// The largest decimal exponent that is read: `1e999999999` would otherwise fill the memory.
const MAX_EXPONENT: u32 = 1_000_000;

/// An integer, a decimal with an optional exponent, or a fraction of two such.
pub(super) fn parse(text: &str) -> Option<Number> {
    let decimal = |text: &str| Decimal::parse(text).map(Number::from).or_else(|| parse_long(text.trim()));
    match text.split_once('/') {
        None => decimal(text),
        Some((top, bottom)) => Some(decimal(top)?.over(&decimal(bottom).filter(|bottom| bottom.sign().is_ne())?)),
    }
}

/// A decimal of any length.
pub(super) fn parse_long(text: &str) -> Option<Number> {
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
    let magnitude: IBig = digits.parse().ok()?;
    let signed = if mantissa.starts_with('-') { -magnitude } else { magnitude };
    Some(Ratio::decimal(signed, i64::from(exponent) - fraction.len() as i64).into())
}

/// An integer, or `p/q` in lowest terms.
pub(super) fn write(ratio: &Ratio) -> String {
    // A power of ten is written as zeros. It makes up nearly all of the denominator of a product of decimals.
    let digits = |core: IBig, twos: i64, fives: i64| {
        let (whole, tens) = (Ratio { top: core, bottom: UBig::ONE, twos, fives }, twos.min(fives));
        whole.top_over(tens, tens).to_string() + &"0".repeat(tens as usize)
    };
    let top = digits(ratio.top.clone(), ratio.twos.max(0), ratio.fives.max(0));
    match digits(ratio.bottom.clone().into(), (-ratio.twos).max(0), (-ratio.fives).max(0)) {
        bottom if bottom == "1" => top,
        bottom => top + "/" + &bottom,
    }
}
