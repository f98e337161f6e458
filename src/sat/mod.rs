//! SAT back ends and proofs.

/// The back end for SAT calls.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum SatSolver {
    /// The built-in CaDiCaL.
    #[default]
    Cadical,
    /// The built-in Varisat.
    Varisat,
    /// An outside program and its arguments, run without a shell.
    Command(Vec<String>),
}
