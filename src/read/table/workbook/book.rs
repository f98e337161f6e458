//! What the three kinds of workbook have in common.

use super::sheet::Sheet;
use crate::read::fault::{Fault, Parsed, printable};

pub(super) trait Workbook {
    /// Each sheet's name, and whether it is hidden.
    fn sheets(&self) -> Vec<(String, bool)>;
    fn sheet(&mut self, at: usize) -> Parsed<Sheet>;
}

pub(super) fn damaged(kind: &str, error: impl std::fmt::Display) -> Fault {
    let cause = printable(&error.to_string(), 120);
    Fault::new(format!(
        "this is no readable {kind} workbook ({cause}); save it again without a password, as xlsx or CSV"
    ))
}
