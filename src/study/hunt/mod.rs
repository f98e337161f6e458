//! Searches games for a counterexample, or for the largest ratio.
//!
//! The sizes with few enough games are gone through in full, the smallest first. Local search takes the larger ones.
//!
//! ```
//! use hedonash::hunt::{Hunt, Quarry, Values};
//! use hedonash::{Class, Options, stability::Concept};
//! let mut hunt = Hunt::new(Quarry::Stability);
//! (hunt.space.values, hunt.space.symmetric) = (Values::Class(Class::Aeg), true);
//! (hunt.criteria.stable, hunt.above) = (Some(Concept::Core), Some(1.0));
//! let catch = hunt.run(&Options::default())?;
//! assert_eq!(catch.game.map(|game| game.agent_count()), Some(4));
//! assert!(catch.exhaustive);
//! # Ok::<(), hedonash::Error>(())
//! ```

mod climb;
mod quarry;
mod search;
mod space;
#[cfg(test)]
mod tests;

pub use quarry::Quarry;
pub use search::{Catch, Hunt};
pub use space::{Space, Values};
