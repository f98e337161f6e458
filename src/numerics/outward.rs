//! Rounding outwards: the margins that keep a bound valid although it was computed in floating point.
//!
//! Every function panics on NaN. A comparison with NaN is false, so it could rule out a solution unnoticed.

/// Covers the rounding in a sum of up to some million doubles that all have one sign.
const MARGIN: f64 = 1e-9;

/// At least the true value of a sum of terms of one sign, or of a product, that was computed as `value`.
#[inline]
pub(crate) fn up(value: f64) -> f64 {
    number(value) * (1.0 + MARGIN.copysign(value))
}

/// At most the true value of such a sum or product.
#[inline]
pub(crate) fn down(value: f64) -> f64 {
    -up(-value)
}

/// An `f32` that is at least `value`.
#[inline]
pub(crate) fn f32_above(value: f64) -> f32 {
    (number(value) as f32).next_up()
}

/// An `f32` that is at most `value`.
#[inline]
pub(crate) fn f32_below(value: f64) -> f32 {
    (number(value) as f32).next_down()
}

#[inline]
fn number(value: f64) -> f64 {
    assert!(!value.is_nan(), "a bound must be a number");
    value
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_signs_are_rounded_outwards() {
        for value in [0.1, -0.1, 3.0, -3.0, 1e-60, -1e-60, 1e60, -1e60] {
            assert!(down(value) < value && value < up(value), "{value}");
            assert!(f64::from(f32_below(value)) < value && value < f64::from(f32_above(value)), "{value}");
        }
        for value in [0.0, f64::INFINITY, f64::NEG_INFINITY] {
            assert_eq!((down(value), up(value)), (value, value));
        }
    }

    #[test]
    #[should_panic(expected = "a bound must be a number")]
    fn nan_is_refused() {
        down(f64::NAN);
    }
}
