//! The form that the solutions of all source problems share.

/// A source's solution: the colour classes, the cliques, or each firm's workers.
pub type Groups = Vec<Vec<usize>>;
