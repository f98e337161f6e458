//! Reductions and their validation.
