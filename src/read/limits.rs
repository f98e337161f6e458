//! The largest input that is read. A size that a header declares is checked before anything is allocated for it.

use super::fault::{Fault, Parsed};

/// One limit, with the words for its refusal.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    pub most: usize,
    unit: &'static str,
}

pub(super) const BYTES: Limit = Limit { most: 256 << 20, unit: "bytes (256 MiB) after unpacking" };
pub(super) const AGENTS: Limit = Limit { most: 1_000_000, unit: "agents" };
pub(super) const ROOMS: Limit = Limit { most: AGENTS.most, unit: "capacities" };
pub(super) const VALUES: Limit = Limit { most: 12_000_000, unit: "listed values (a fraction counts as three)" };
pub(super) const CELLS: Limit = Limit { most: 40_000_000, unit: "cells in a table" };
pub(super) const BOOK_CELLS: Limit = Limit { most: VALUES.most, unit: "cells in a workbook" };
pub(super) const BOOK_TEXT: Limit = Limit { most: BYTES.most, unit: "bytes (256 MiB) of text in a workbook's cells" };
pub(super) const BOOK_STRINGS: Limit = Limit { most: 4_000_000, unit: "different texts in a workbook" };
pub(super) const BOOK_STYLES: Limit = Limit { most: BYTES.most, unit: "bytes (256 MiB) for a workbook's styles" };
pub(super) const LINES: Limit = Limit { most: VALUES.most, unit: "lines in a table" };
pub(super) const TEXT_LINES: Limit = Limit { most: 50_000_000, unit: "lines in a file" };
pub(super) const CELL_BYTES: Limit = Limit { most: 1_000_000, unit: "bytes in a cell" };
pub(super) const COLUMNS: Limit = Limit { most: 100_000, unit: "columns in a table" };
pub(super) const ATTRIBUTES: Limit = Limit { most: COLUMNS.most, unit: "attributes in a graph" };
pub(super) const RELATIONS: Limit = Limit { most: 1_000, unit: "matrices, sections or sheets in a file" };
pub(super) const NESTING: Limit = Limit { most: 64, unit: "levels of nesting" };
pub(super) const DIGITS: Limit = Limit { most: 1_000, unit: "digits in a number, with those that its exponent adds" };
pub(super) const THRESHOLD_DIGITS: Limit = Limit { most: 200_000, unit: "digits in a threshold" };
pub(super) const NAME_BYTES: Limit = Limit { most: 4_000, unit: "bytes in a name" };

impl Limit {
    /// The amount, if it is within the limit.
    #[inline]
    pub fn check(self, amount: usize) -> Parsed<usize> {
        if amount <= self.most { Ok(amount) } else { Err(self.refusal()) }
    }

    #[cold]
    pub fn refusal(self) -> Fault {
        Fault::new(format!("this is over the limit of {} {}", self.most, self.unit))
    }
}
