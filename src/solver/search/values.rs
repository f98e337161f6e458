//! The scaled game's values, laid out as a full matrix or as edges.

use super::scaled::ScaledGame;

/// The two values between an agent and another.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub other: u32,
    pub given: f32,
    pub received: f32,
}

impl ScaledGame<'_> {
    /// All values in rows of `stride` entries: entry `[i][j]` is `i`'s value for `j`, and 0 beyond the agents.
    pub(crate) fn matrix(&self, stride: usize) -> Vec<f32> {
        let n = self.agent_count();
        let mut matrix = vec![0.0; n * stride];
        for (agent, row) in matrix.chunks_exact_mut(stride).enumerate() {
            row[..n].fill(self.defaults[agent]);
            row[agent] = 0.0;
            for &(other, value) in &self.rows[agent] {
                row[other as usize] = value;
            }
        }
        matrix
    }

    /// For each agent, everyone with whom a value in either direction is listed, in order.
    pub(crate) fn edges(&self) -> Vec<Vec<Edge>> {
        let listed = |row: &Vec<(u32, f32)>| -> Vec<Edge> {
            row.iter().map(|&(other, given)| Edge { other, given, received: self.defaults[other as usize] }).collect()
        };
        let mut edges: Vec<Vec<Edge>> = self.rows.iter().map(listed).collect();
        // The agents come in order, so each row is walked once: this holds its next entry and its listed length.
        let mut cursors: Vec<(u32, u32)> = self.rows.iter().map(|row| (0, row.len() as u32)).collect();
        for (agent, row) in (0..).zip(&self.rows) {
            for &(other, received) in row {
                let (own, (next, listed)) = (&mut edges[other as usize], &mut cursors[other as usize]);
                while next < listed && own[*next as usize].other < agent {
                    *next += 1;
                }
                if next < listed && own[*next as usize].other == agent {
                    own[*next as usize].received = received;
                } else {
                    own.push(Edge { other: agent, given: self.defaults[other as usize], received });
                }
            }
        }
        edges.iter_mut().for_each(|row| row.sort_by_key(|edge| edge.other));
        edges
    }
}
