//! Finds the highest of many scores of which few change at a time.

/// The scores that share one stored maximum: a few vector registers of them.
const BLOCK: usize = 32;

#[derive(Default)]
pub(super) struct Ranking {
    scores: Vec<f32>,
    /// No score in a block is higher.
    tops: Vec<f32>,
}

/// Scores are not negative, so they compare as their bits do, which the compiler can vectorise.
fn highest(scores: &[f32]) -> (usize, f32) {
    let top = scores.iter().fold(0, |top, score| top.max(score.to_bits() as i32));
    (scores.iter().position(|score| score.to_bits() as i32 == top).unwrap_or(0), f32::from_bits(top as u32))
}

impl Ranking {
    pub(super) fn reset(&mut self, scores: impl Iterator<Item = f64>) {
        self.scores.clear();
        self.scores.extend(scores.map(|score| score as f32));
        self.tops.clear();
        self.tops.extend(self.scores.chunks(BLOCK).map(|block| highest(block).1));
    }

    #[inline]
    pub(super) fn set(&mut self, at: usize, score: f64) {
        let (score, top) = (score as f32, &mut self.tops[at / BLOCK]);
        self.scores[at] = score;
        *top = if score > *top { score } else { *top };
    }

    /// The place of the highest score, unless all are zero.
    pub(super) fn best(&mut self) -> Option<usize> {
        for attempt in 0.. {
            let (block, top) = Some(highest(&self.tops)).filter(|(_, top)| *top > 0.0)?;
            let (at, score) = highest(&self.scores[block * BLOCK..self.scores.len().min((block + 1) * BLOCK)]);
            if score >= top {
                return Some(block * BLOCK + at);
            }
            self.tops[block] = score;
            // Where many scores have fallen, one pass over all is quicker.
            if attempt == BLOCK / 2 {
                self.tops.iter_mut().zip(self.scores.chunks(BLOCK)).for_each(|(top, block)| *top = highest(block).1);
            }
        }
        None
    }
}
