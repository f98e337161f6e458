//! Tables.

pub(super) mod delimited;
mod edge_list;
pub(super) mod grid;
