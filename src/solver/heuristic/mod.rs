//! Heuristics: they find good partitions and prove nothing.

mod anneal;
mod crossover;
mod dynamics;
mod memetic;
mod noise;
mod opening;
mod polishing;
mod population;
mod round;
mod team;
#[cfg(test)]
mod tests;
mod thermostat;

pub(crate) use opening::warm_up;
pub(crate) use team::open;
