//! The searches that answer a whole problem, made of the other folders' parts.

mod branch_and_price;
mod start;
mod stock;
mod support;

pub(crate) use self::start::exhaust;
