//! Game to formula, and model to partition. Each encoding is specified in `encodings/`.
//!
//! An [`Encoding`] first describes the admissible partitions. It then hands out literals for goals, which the caller
//! asserts or assumes. Invariant: every admissible partition (up to twins) extends to a model in which the literal
//! of each goal that it meets is true. So "unsatisfiable" always means "no".

pub(crate) mod answer;
mod circuit;
mod counter;
mod diagram;
mod encoding;
pub mod export;
mod formula;
mod layout;
mod linear;
mod losses;
mod objective;
mod profile;
mod quotient;
mod setting;
mod shares;
mod shortlist;
mod stability;
mod style;
mod sums;
mod target;
mod total;
mod utility;

pub(crate) use encoding::Encoding;
pub(crate) use export::write_clause;
pub(crate) use formula::{Builder, Encoded, Halt, Sink, TRUE};
pub(crate) use layout::{Place, read_partition};
pub(crate) use shortlist::{Losses, PricedRow, Shortlist};
#[cfg(test)]
pub(crate) use style::LayoutChoice;
pub(crate) use style::{Precision, Style};
