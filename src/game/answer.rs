//! What a question about a problem comes to.

use super::partition::Partition;

/// The answer to a yes-or-no question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Yes, as this partition shows. It has been checked exactly.
    Yes(Partition),
    /// No.
    No,
    /// The search was stopped.
    Unknown,
}
