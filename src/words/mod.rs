//! Names and numbers as people read them, for every message and report.

pub(crate) mod number;
pub(crate) mod text;
