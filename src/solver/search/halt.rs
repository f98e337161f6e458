//! Why work ends before it is done.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halted {
    /// The search was stopped, or is settled.
    Over,
    /// This attempt has used up the work that it was given. The search goes on.
    OutOfWork,
    /// A list or a table would take too much memory.
    TooLarge,
    /// A visitor has seen what it was looking for.
    Satisfied,
}

/// The result of work that may be halted.
pub(crate) type Running<T> = Result<T, Halted>;
