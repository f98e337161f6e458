//! What a scaled utility is worth: a logarithm or a line, with its value, its slope and its conjugate.

use crate::game::Value;

/// The most that an agent's positive values add up to. A quarter of the range where `f32` holds every integer.
pub(crate) const CAPACITY: i64 = 1 << 22;

/// One agent's part of the measure, as a function of the scaled utility.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    /// Whether the term is `offset + ln u` (and 0 at `u = 0`) rather than `slope · u`.
    pub logarithmic: bool,
    pub offset: f64,
    pub slope: f64,
    /// The least utility that may be acceptable.
    pub floor: f32,
    /// A utility that no coalition exceeds.
    pub ceiling: f32,
}

impl Term {
    /// False if no coalition makes up for a companion of this value.
    pub(crate) fn bears(&self, value: f32) -> bool {
        value + self.ceiling >= self.floor
    }

    pub(crate) fn at(&self, utility: f64) -> f64 {
        match self.logarithmic {
            true if utility > 0.0 => self.offset + utility.ln(),
            true => 0.0,
            false => self.slope * utility,
        }
    }

    /// The least acceptable utility on the curve. The zero of a logarithmic term is not on it.
    #[inline]
    pub(crate) fn lowest(&self) -> f64 {
        f64::from(self.floor).max(f64::from(self.logarithmic))
    }

    /// The ceiling, or [`Term::lowest`] if that is higher.
    #[inline]
    pub(crate) fn highest(&self) -> f64 {
        f64::from(self.ceiling).max(self.lowest())
    }

    /// The slope of the tangent at this utility, or at the nearest one from the lowest to the highest.
    pub(crate) fn slope_at(&self, utility: f64) -> f64 {
        if self.logarithmic { 1.0 / utility.clamp(self.lowest(), self.highest()) } else { self.slope }
    }

    /// The slope at the ceiling, below which no tangent is of use.
    pub(crate) fn least_slope(&self) -> f64 {
        self.slope_at(f64::INFINITY)
    }

    /// The whole utility, from the lowest to the highest, at which the term most exceeds `slope · u`, and by how much.
    pub(crate) fn conjugate(&self, slope: f64) -> (f64, f64) {
        assert!(slope >= 0.0, "utilities may be too high, so only a rising line bounds a term");
        let (lowest, highest) = (self.lowest(), self.highest());
        let touch = if self.logarithmic {
            let below = (1.0 / slope).floor().clamp(lowest, highest);
            if below < highest && (1.0 / below).ln_1p() > slope { below + 1.0 } else { below }
        } else if slope < self.slope {
            highest
        } else {
            lowest
        };
        (touch, self.at(touch) - slope * touch)
    }
}

/// A whole number as a scaled value. One far beyond every utility is cut to where an `f32` is still exact.
pub(super) fn as_float(whole: &Value) -> f32 {
    whole.to_f64().clamp(-4.0 * CAPACITY as f64, 4.0 * CAPACITY as f64) as f32
}
