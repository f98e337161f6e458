//! What weighing a node's moves results in.

/// A node's best move, by its gain with some noise.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub slot: u32,
    pub gain: f32,
    pub noise: f32,
}
