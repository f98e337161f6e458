//! Which yes-or-no question is asked: the user's, or else the game file's.

use std::str::FromStr;

use crate::{Error, Objective, Result, Value};

/// What `decide`, `export` and `verify` ask for. It parses from `positive` or a number, as `--threshold` does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Threshold {
    /// The user has not said. This is the game file's [`threshold`](crate::Loaded::threshold), which is a Nash product.
    OfFile(Option<Value>),
    /// Positive utility for every counted agent.
    Positive,
    /// This product, sum or least utility, as the objective has it.
    AtLeast(Value),
}

impl Threshold {
    /// The argument for [`decide`](crate::decide): the value to reach, or `None` for positive welfare.
    ///
    /// An error if it is the file's Nash product, and the objective is no product.
    pub fn under(&self, objective: Objective) -> Result<Option<&Value>> {
        match self {
            Self::OfFile(Some(_)) if !objective.is_product() => Err(Error::Invalid(format!(
                "the game's `threshold` is a Nash product, and the objective is {objective}; \
                 say what to ask for, with `--threshold P` or `--threshold positive`"
            ))),
            Self::OfFile(least) => Ok(least.as_ref()),
            Self::Positive => Ok(None),
            Self::AtLeast(least) => Ok(Some(least)),
        }
    }
}

impl FromStr for Threshold {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "positive" { Ok(Self::Positive) } else { text.parse().map(Self::AtLeast) }
    }
}
