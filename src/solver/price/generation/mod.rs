//! Column generation: how the prices are improved, and when an exhaustive pass is asked for.

mod by_host;
mod generator;
mod plan;

pub(crate) use self::generator::ColumnGenerator;
pub(crate) use self::plan::Plan;
mod volume;
