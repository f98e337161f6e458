//! A node of the search for coalitions: some members, and those who may still join them.

/// A member or a candidate.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub agent: usize,
    /// The sum of its values for the members, and the most that its sum can become in a coalition of the node.
    pub base: i32,
    pub reach: i32,
    /// Whether it has a link to a member.
    pub is_linked: bool,
    /// These two steer the bounds.
    pub slope: i64,
    pub bias: i32,
}

#[derive(Clone)]
pub(super) struct Node {
    pub members: Vec<Slot>,
    pub candidates: Vec<Slot>,
}
