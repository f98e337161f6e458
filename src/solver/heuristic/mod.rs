//! Heuristics: they find good partitions and prove nothing.

mod anneal;
mod assignment;
mod draw;
mod dynamics;
mod iterated;
mod memetic;
mod opening;
mod population;
mod screen;
mod table;
mod team;
#[cfg(test)]
mod tests;
mod thermostat;

pub(crate) use opening::warm_up;
pub(crate) use team::open;
