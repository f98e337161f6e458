//! Answers that can be checked without trusting the solver.
//!
//! [`solve`] and [`decide`] answer as their namesakes at the root do, and then write down why the answer holds.
//! [`Question::verify`] checks that such a text answers your question. It works in integer arithmetic, with code that
//! shares only the game with the solver.
//!
//! ```
//! use hedonash::certificate::{self, Question, Verdict};
//! use hedonash::{Agent, GameBuilder, Objective, Options, Problem, Stop, Value};
//!
//! let mut builder = GameBuilder::new(["ann", "bo"]);
//! builder.set_mutual(Agent::new(0), Agent::new(1), 3);
//! let problem = Problem::new(builder.build()?, Objective::Nash);
//! let certificate = certificate::solve(&problem, &Options::default())?.certificate.expect("nothing stops it");
//! let Verdict::Holds(proved) = Question::new(problem).verify(certificate.text().as_bytes(), &Stop::new())? else {
//!     panic!("it holds");
//! };
//! assert_eq!((proved.status(), proved.value()), ("optimal", Some(&Value::from(9))));
//! # Ok::<(), hedonash::Error>(())
//! ```

pub(crate) mod check;
mod formula;
mod narrowing;
mod proved;
mod question;
mod source;
#[cfg(test)]
mod tests;
mod verifier;

pub(crate) use narrowing::Narrowing;
pub use proved::{Claim, Exported, Proved, Verdict};
pub use question::Question;
pub(crate) use question::{fraction, header_of, labels, value};
pub(crate) use source::Source;
pub(crate) use verifier::Verifier;
pub use verifier::verify;

// Writing a certificate takes a search, so these stand above the solver.
pub use crate::solver::portfolio::certified::{Certificate, Certified, decide, solve};
pub(crate) use crate::solver::portfolio::certified::{decide_from, solve_from};
