//! The polynomial algorithms.
