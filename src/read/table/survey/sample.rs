//! The columns and rows that are looked at to tell a sheet's layout.

pub(super) const COLUMNS: usize = 200;
pub(super) const ROWS: usize = 500;
