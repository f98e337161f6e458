//! The search for dense AEGs and their like, which places the largest cliques first.
//!
//! There the LP's gap is wide: large cliques fit together in fractions far better than whole. But the product depends
//! on the sizes alone, so once the largest are placed, a table says what the rest can add at best. Large cliques are
//! few and listed once. Small ones are countless, and sought only among the agents who are left.

mod attempt;
mod cliques;
mod colouring;
mod place;
mod profiles;
mod search;
mod set;

pub(crate) use self::attempt::Attempt;
pub(crate) use self::search::suits;
