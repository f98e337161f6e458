//! How an agent's values for its companions make up its utility.

use std::fmt;
use std::str::FromStr;

use dashu_int::IBig;
use num_integer::Integer;

use super::Value;
use crate::Error;

/// What an agent's sum of values for its companions is divided by. Being alone is worth 0 under each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Utility {
    /// Nothing: the game is additively separable.
    #[default]
    Additive,
    /// The size of the coalition.
    Fractional,
    /// The number of companions.
    ModifiedFractional,
}

impl Utility {
    pub(crate) const ALL: [Self; 3] = [Self::Additive, Self::Fractional, Self::ModifiedFractional];

    /// The name on the command line and in files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Additive => "additive",
            Self::Fractional => "fractional",
            Self::ModifiedFractional => "modified-fractional",
        }
    }

    /// The divisor in a coalition of this size. Algorithms rely on it being at least 1, and never falling with the size.
    #[inline]
    pub(crate) fn divisor(self, size: usize) -> usize {
        match self {
            Self::Additive => 1,
            Self::Fractional => size.max(1),
            Self::ModifiedFractional => size.max(2) - 1,
        }
    }

    /// The utility of an agent whose values add up to `sum` in a coalition of this size.
    #[inline]
    pub(crate) fn of(self, sum: Value, size: usize) -> Value {
        match self.divisor(size) {
            1 => sum,
            divisor => &sum / &Value::from(divisor as i64),
        }
    }

    /// The least common multiple of the divisors at these sizes.
    pub(crate) fn common_multiple(self, sizes: impl IntoIterator<Item = usize>) -> IBig {
        let mut multiple = IBig::ONE;
        for divisor in sizes.into_iter().map(|size| self.divisor(size)).filter(|&divisor| divisor > 1) {
            multiple *= divisor / (&multiple % divisor).gcd(&divisor);
        }
        multiple
    }
}

impl fmt::Display for Utility {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Utility {
    type Err = Error;

    /// Reads `additive`, `fractional` or `modified-fractional`.
    fn from_str(text: &str) -> Result<Self, Error> {
        Self::ALL.into_iter().find(|utility| utility.name() == text).ok_or_else(|| {
            let text = text.escape_debug();
            Error::Invalid(format!("`{text}` is no kind of utility; write additive, fractional or modified-fractional"))
        })
    }
}
