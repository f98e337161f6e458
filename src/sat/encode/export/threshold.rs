//! Which yes-or-no question is asked: the user's, or else the game file's.

use std::str::FromStr;

use crate::{Criteria, Error, Objective, Problem, Result, Value};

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
    /// The question that is put to `problem`: the one that is `given`, or else the threshold `own` of a game file with
    /// these criteria. An error if that threshold is about another objective, or the question makes no sense.
    pub fn posed(given: Option<Self>, own: Option<Value>, stated: Criteria, problem: &Problem) -> Result<Self> {
        let (stated, objective) = (stated.objective(), problem.objective());
        match (given, own) {
            (Some(Self::Positive), _) if !problem.demands_ir() => Err(Error::Invalid(
                "positive welfare implies individual rationality; leave out `--without-ir` or `--threshold positive`"
                    .into(),
            )),
            (Some(given), _) => Ok(given),
            // Every product reaches 0, so the file asks only whether a partition counts.
            (None, Some(own)) if own.is_zero() && stated.is_product() && !objective.is_product() => {
                Ok(if problem.demands_ir() { Self::AtLeast(own) } else { Self::OfFile(None) })
            }
            (None, Some(own)) if !stated.is_product() && stated == objective => Ok(Self::AtLeast(own)),
            (None, Some(_)) if !stated.is_product() => Err(Error::Invalid(format!(
                "the game's `threshold` is about the objective {stated}, and this one is {objective}; \
                 say what to ask for, with `--threshold P` or `--threshold positive`"
            ))),
            (None, own) => Ok(Self::OfFile(own)),
        }
    }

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
