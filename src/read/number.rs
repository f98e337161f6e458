//! Reads numbers exactly, as programs write them and as people type them.

use std::borrow::Cow;

use super::fault::{Fault, Parsed, quoted};
use super::limits::{DIGITS, Limit};
use crate::Value;

/// An integer, a decimal or a fraction.
#[inline]
pub(super) fn value(text: &str) -> Parsed<Value> {
    Value::parse_short(text).map_or_else(|| value_within(text, DIGITS), Ok)
}

pub(super) fn value_within(text: &str, digits: Limit) -> Parsed<Value> {
    let not_a_number =
        || Fault::new(format!("{} is not a number; write one such as 3, -0.5 or 7/3", quoted(text))).about([text]);
    let plain = in_ascii(text);
    if !plain.bytes().all(|byte| byte.is_ascii_digit() || b"+-./eE ".contains(&byte)) {
        return Err(not_a_number());
    }
    for part in plain.splitn(2, '/') {
        let (mantissa, exponent) = part.split_once(['e', 'E']).unwrap_or((part, "0"));
        let added = count(exponent.trim().trim_start_matches(['+', '-'])).unwrap_or(0);
        digits.check(mantissa.bytes().filter(u8::is_ascii_digit).count().saturating_add(added))?;
    }
    plain.parse().map_err(|_| not_a_number())
}

/// A number as Python prints it, without its quotes or its type: `np.float64(2.5)`, `Fraction(1, 3)`, `True`.
pub(super) fn from_python(text: &str) -> String {
    let call = text.strip_suffix(')').and_then(|call| call.split_once('('));
    let bare = match call.map(|(name, argument)| (name.to_ascii_lowercase(), argument)) {
        Some((name, argument)) if name == "fraction" => return argument.replace(", ", "/"),
        Some((name, argument)) if name == "decimal" || name.starts_with("np.") => argument,
        _ => text,
    };
    match bare {
        "True" | "np.True_" => "1",
        "False" | "np.False_" => "0",
        _ => bare.trim_matches(['\'', '"']),
    }
    .into()
}

/// Replaces typographic minus signs and full-width digits.
pub(super) fn in_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let plain = |letter| match letter {
        '\u{2010}'..='\u{2014}' | '\u{2212}' | '\u{fe63}' => '-',
        '\u{ff01}'..='\u{ff5e}' => char::from((letter as u32 - 0xfee0) as u8),
        '\u{a0}' | '\u{2009}' | '\u{202f}' => ' ',
        _ => letter,
    };
    text.chars().map(plain).collect()
}

/// Whether the text is meant as a number, under either decimal mark.
pub(super) fn is_numeric(text: &str) -> bool {
    let text = in_ascii(text);
    let unsigned = text.trim_start_matches(['+', '-']);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    mantissa.bytes().any(|byte| byte.is_ascii_digit())
        && mantissa.bytes().all(|byte| byte.is_ascii_digit() || b".,/ ".contains(&byte))
        && is_digits(exponent.trim_start_matches(['+', '-']))
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A whole number that is not negative. One too large for the machine becomes the largest, which no limit admits.
pub(super) fn count(text: &str) -> Parsed<usize> {
    match text.parse() {
        Ok(count) => Ok(count),
        Err(_) if is_digits(text) => Ok(usize::MAX),
        Err(_) if text.is_empty() => Err(Fault::new("the line ends where a whole number should stand")),
        Err(_) => Err(Fault::new(format!("{} stands where a whole number should", quoted(text)))),
    }
}

/// The position of a vertex that the file numbers from 1 to `vertices`.
pub(super) fn vertex(text: &str, vertices: usize) -> Parsed<usize> {
    match count(text)? {
        number if (1..=vertices).contains(&number) => Ok(number - 1),
        _ => Err(Fault::new(format!("there is no vertex {}; the header numbers them 1 to {vertices}", quoted(text)))),
    }
}
