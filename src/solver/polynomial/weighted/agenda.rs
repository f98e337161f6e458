//! A priority queue with one slot per node, so that a better entry replaces the old one and none goes stale.

/// A tournament tree: each inner position names the slot with the least entry below it.
pub(super) struct Agenda<T> {
    entries: Vec<Option<T>>,
    winners: Vec<usize>,
    used: Vec<usize>,
}

impl<T: Ord> Agenda<T> {
    pub(super) fn new(slots: usize) -> Self {
        let slots = slots.max(1);
        let mut winners: Vec<usize> = (0..slots).chain(0..slots).collect();
        (1..slots).rev().for_each(|at| winners[at] = winners[2 * at]);
        Self { entries: (0..slots).map(|_| None).collect(), winners, used: Vec::new() }
    }

    pub(super) fn get(&self, slot: usize) -> Option<&T> {
        self.entries[slot].as_ref()
    }

    /// Fills or empties the slot, and returns what it held.
    pub(super) fn set(&mut self, slot: usize, entry: Option<T>) -> Option<T> {
        if self.entries[slot].is_none() {
            entry.as_ref()?;
            self.used.push(slot);
        }
        let old = std::mem::replace(&mut self.entries[slot], entry);
        let mut at = (self.entries.len() + slot) / 2;
        while at > 0 {
            let (left, right) = (self.winners[2 * at], self.winners[2 * at + 1]);
            let right_wins = self.get(right).is_some_and(|right| self.get(left).is_none_or(|left| right < left));
            let winner = if right_wins { right } else { left };
            if std::mem::replace(&mut self.winners[at], winner) == winner && winner != slot {
                break;
            }
            at /= 2;
        }
        old
    }

    pub(super) fn pop(&mut self) -> Option<T> {
        self.set(self.winners[1], None)
    }

    pub(super) fn clear(&mut self) {
        // Among empty slots any is a winner, so the tree stays valid.
        self.used.drain(..).for_each(|slot| self.entries[slot] = None);
    }
}
