//! A vector that knows where its entries are, so that work on a large one is in proportion to those.

#[derive(Clone, Default)]
pub(super) struct Vector {
    values: Vec<f64>,
    /// A bit for each value that may be other than zero.
    marks: Vec<u64>,
}

impl Vector {
    pub(super) fn values(&self) -> &[f64] {
        &self.values
    }

    /// Makes it all zero, and this long.
    pub(super) fn reset(&mut self, len: usize) {
        self.drain(|_, _| ());
        self.values.resize(len, 0.0);
        self.marks.resize(len.div_ceil(64), 0);
    }

    /// Lets `write` replace all values.
    pub(super) fn fill(&mut self, write: impl FnOnce(&mut Vec<f64>)) {
        write(&mut self.values);
        let len = self.values.len();
        self.marks.clear();
        self.marks.extend((0..len).step_by(64).map(|first| u64::MAX >> (64 - (len - first).min(64))));
    }

    #[inline]
    pub(super) fn add(&mut self, at: usize, value: f64) {
        self.values[at] += value;
        self.marks[at / 64] |= 1 << (at % 64);
    }

    #[inline]
    pub(super) fn take(&mut self, at: usize) -> f64 {
        self.marks[at / 64] &= !(1 << (at % 64));
        std::mem::take(&mut self.values[at])
    }

    /// At least the number of entries.
    pub(super) fn count(&self) -> usize {
        self.marks.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub(super) fn squared_length(&self) -> f64 {
        let mut sum = 0.0;
        self.for_each(|_, value| sum += value * value);
        sum
    }

    /// Visits the entries in rising order. Some may be zero.
    #[inline]
    pub(super) fn for_each(&self, mut visit: impl FnMut(usize, f64)) {
        for (word, mut bits) in self.marks.iter().copied().enumerate() {
            while bits != 0 {
                let at = 64 * word + bits.trailing_zeros() as usize;
                visit(at, self.values[at]);
                bits &= bits - 1;
            }
        }
    }

    /// Takes all entries out.
    #[inline]
    pub(super) fn drain(&mut self, mut visit: impl FnMut(usize, f64)) {
        for (word, marks) in self.marks.iter_mut().enumerate() {
            let mut bits = std::mem::take(marks);
            while bits != 0 {
                let at = 64 * word + bits.trailing_zeros() as usize;
                visit(at, std::mem::take(&mut self.values[at]));
                bits &= bits - 1;
            }
        }
    }

    /// Visits the places of the entries below `end` in rising order, also those that `visit` adds ahead.
    #[inline]
    pub(super) fn sweep_up(&mut self, end: usize, mut visit: impl FnMut(&mut Self, usize)) {
        for word in 0..end.div_ceil(64) {
            let mut ahead = u64::MAX >> (64 - (end - 64 * word).min(64));
            while self.marks[word] & ahead != 0 {
                let bit = (self.marks[word] & ahead).trailing_zeros();
                ahead &= u64::MAX << 1 << bit;
                visit(self, 64 * word + bit as usize);
            }
        }
    }

    /// Takes all entries out in falling order, also those that `visit` adds below the present one.
    #[inline]
    pub(super) fn drain_down(&mut self, mut visit: impl FnMut(&mut Self, usize, f64)) {
        for word in (0..self.marks.len()).rev() {
            while let Some(bit) = self.marks[word].checked_ilog2() {
                let at = 64 * word + bit as usize;
                let value = self.take(at);
                visit(self, at, value);
            }
        }
    }
}
