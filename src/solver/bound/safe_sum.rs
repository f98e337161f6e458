//! Sums of doubles that are safe to use as upper bounds.

/// The margin for rounding, as a part of the magnitudes involved. It covers a sum of 10⁷ doubles.
pub(super) const MARGIN: f64 = 2e-9;

/// A sum that knows how far rounding may have moved it.
#[derive(Clone, Copy, Default)]
pub(crate) struct SafeSum {
    sum: f64,
    magnitude: f64,
}

impl SafeSum {
    pub(crate) fn add(&mut self, term: f64) {
        self.add_from(term, term.abs());
    }

    /// Adds a term that was computed from numbers of this magnitude.
    pub(crate) fn add_from(&mut self, term: f64, magnitude: f64) {
        self.sum += term;
        self.magnitude += magnitude;
    }

    pub(crate) fn rounded_up(self) -> f64 {
        self.sum + MARGIN * self.magnitude
    }
}
