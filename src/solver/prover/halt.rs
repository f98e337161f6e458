//! Why the prover ends without a proof.

use crate::certificate::check::{Fault, Member};

#[derive(Debug)]
pub(crate) enum Halt {
    Stopped,
    /// The proof would pass this limit of the format.
    Beyond(&'static str),
    /// The claim is false, as the partition with these labels shows.
    Belied(Vec<Member>),
}

pub(crate) type Proving<T> = Result<T, Halt>;

impl From<Fault> for Halt {
    fn from(fault: Fault) -> Self {
        match fault {
            Fault::Unreadable(limit) | Fault::Unproved(limit) => Self::Beyond(limit),
            Fault::Stopped | Fault::Io(_) => Self::Stopped,
        }
    }
}
