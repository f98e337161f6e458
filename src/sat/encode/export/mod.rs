//! Formulas as files: DIMACS CNF, WCNF, OPB and LP, with a header that makes them decodable.
//!
//! A formula is encoded twice. The first pass only counts, so that its size is known, and can be refused, before a
//! byte is written. The second streams it. Encoding is deterministic, so both passes agree.

mod compare;
mod decode;
mod header;
mod reader;
mod request;
mod settings;
mod threshold;
mod writer;

pub(crate) use decode::Decoder;
pub use decode::{Decoded, decode};
pub(crate) use header::fingerprint;
pub(crate) use request::{Request, require_exportable};
pub use settings::{Settings, Written};
pub use threshold::Threshold;
pub(crate) use writer::write_clause;

pub use super::answer::Claim;
pub use super::style::LayoutChoice as Layout;
pub use super::target::Target;
// These two may need a search, and so stand above the solver.
pub use crate::solver::portfolio::export::{save, write};
