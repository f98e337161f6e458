//! Who works next: the exact engine, or one of the algorithms that take turns in the background.
//!
//! The background gets a share of the exact engine's work. That share is small at first, grows for as long as the
//! exact engine gets nowhere, and shrinks when the background gets nowhere either. Within the background, work is
//! dealt out by weight (fair queueing). No share ever reaches zero, so nothing starves.

/// An algorithm counts as stalled once it has been fruitless for this many times as long as it was fruitful.
const PATIENCE: u64 = 3;
/// An algorithm's weight is scaled by the part of its work that came before its last progress, with this much work added
/// to both, and by no less than this.
const GRACE: u64 = 10_000_000;
const LEAST_WEIGHT: f64 = 0.04;
/// The weight that the background as a whole keeps against the exact engine.
const STALLED_WEIGHT: f64 = 0.2;
/// The background's work for each unit of the exact engine's, at weight one: at least and at most.
const LEAST_SHARE: f64 = 1.0 / 6.0;
const MOST_SHARE: f64 = 6.0;
/// Most searches end within this much work, and need little of the background.
const YOUNG_SEARCH: u64 = 100_000_000;
const YOUNG_SHARE: f64 = 1.0 / 16.0;
/// The exact engine's work without progress after which the two sides work equally.
const EVEN_AFTER: f64 = 2.5e9;

/// What a turn has achieved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gain {
    /// A better partition or bound, or a step on a path that is sure to end in one.
    Progress,
    Nothing,
    /// The algorithm has no use for more turns.
    Finished,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub work: u64,
    pub gain: Gain,
}

struct Entry<A> {
    /// Absent during its turn, and once it has finished.
    algorithm: Option<Box<A>>,
    is_finished: bool,
    can_prove: bool,
    weight: f64,
    /// The work of the whole search before which it gets no turn.
    start: u64,
    work: u64,
    /// Its work at its last progress.
    fruitful_work: u64,
    /// Its work over its weight. The entry with the least is next.
    virtual_time: f64,
}

impl<A> Entry<A> {
    fn is_stalled(&self) -> bool {
        self.work > (1 + PATIENCE) * self.fruitful_work
    }

    fn weight(&self) -> f64 {
        self.weight * ((self.fruitful_work + GRACE) as f64 / (self.work + GRACE) as f64).max(LEAST_WEIGHT)
    }
}

pub(super) struct Schedule<A> {
    entries: Vec<Entry<A>>,
    background_work: u64,
    virtual_time: f64,
}

impl<A> Schedule<A> {
    pub(super) fn new() -> Self {
        Self { entries: Vec::new(), background_work: 0, virtual_time: 0.0 }
    }

    pub(super) fn add(&mut self, algorithm: A, can_prove: bool, weight: f64, start: u64) {
        let algorithm = Some(Box::new(algorithm));
        let entry = Entry {
            algorithm,
            is_finished: false,
            can_prove,
            weight,
            start,
            work: 0,
            fruitful_work: 0,
            virtual_time: 0.0,
        };
        self.entries.push(entry);
    }

    pub(super) fn background_work(&self) -> u64 {
        self.background_work
    }

    /// Takes out the algorithm whose turn it is, with its number.
    pub(super) fn take(&mut self, exact_work: u64) -> Option<(usize, Box<A>)> {
        let total = exact_work + self.background_work;
        let ready = self.entries.iter_mut().enumerate().filter(|(_, it)| it.algorithm.is_some() && it.start <= total);
        let (number, entry) = ready.min_by(|a, b| a.1.virtual_time.total_cmp(&b.1.virtual_time))?;
        // One that starts late is not owed the time before.
        entry.virtual_time = entry.virtual_time.max(self.virtual_time);
        self.virtual_time = entry.virtual_time;
        Some((number, entry.algorithm.take()?))
    }

    pub(super) fn give_back(&mut self, number: usize, algorithm: Box<A>, turn: Turn) {
        let entry = &mut self.entries[number];
        self.background_work += turn.work;
        entry.work += turn.work;
        if turn.gain == Gain::Progress {
            entry.fruitful_work = entry.work;
        }
        entry.virtual_time += turn.work as f64 / entry.weight();
        entry.is_finished = turn.gain == Gain::Finished;
        entry.algorithm = Some(algorithm).filter(|_| !entry.is_finished);
    }

    /// The work that the exact engine is owed for a turn, if it has done `stalled_work` since its last progress.
    pub(super) fn pause_after(&self, turn: Turn, exact_work: u64, stalled_work: u64) -> u64 {
        let total = exact_work + self.background_work;
        let started = self.entries.iter().filter(|entry| !entry.is_finished && entry.start <= total);
        let weight = started.map(Entry::weight).fold(STALLED_WEIGHT, f64::max);
        let least = if total < YOUNG_SEARCH { YOUNG_SHARE } else { LEAST_SHARE };
        let share = weight * (stalled_work as f64 / EVEN_AFTER).powi(2).max(least);
        (turn.work as f64 / share.min(MOST_SHARE)) as u64
    }

    /// Whether an algorithm that can end the search by a proof is making progress.
    pub(super) fn has_hopeful_prover(&self) -> bool {
        self.entries.iter().any(|entry| entry.can_prove && entry.work > 0 && !entry.is_finished && !entry.is_stalled())
    }

    /// Whether some algorithm is still making progress, or has yet to start.
    pub(super) fn is_fruitful(&self) -> bool {
        self.entries.iter().any(|entry| !entry.is_finished && !entry.is_stalled())
    }

    pub(super) fn is_finished(&self) -> bool {
        self.entries.iter().all(|entry| entry.is_finished)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_follows_weight_and_progress_and_no_one_starves() {
        const TURN: u64 = 100 * GRACE;
        let mut schedule = Schedule::new();
        for (gain, weight, start) in
            [(Gain::Progress, 1.0, 0), (Gain::Nothing, 1.0, 0), (Gain::Progress, 2.0, 520 * TURN)]
        {
            schedule.add(gain, false, weight, start);
        }
        let mut turns = [0usize; 3];
        for _ in 0..520 + 304 {
            let (number, gain) = schedule.take(0).unwrap();
            turns[number] += 1;
            let turn = Turn { work: TURN, gain: *gain };
            schedule.give_back(number, gain, turn);
        }
        assert!(turns.iter().zip([600, 24, 200]).all(|(&found, expected)| found.abs_diff(expected) <= 2), "{turns:?}");
        assert!(!schedule.has_hopeful_prover());
        let pause = |stalled| schedule.pause_after(Turn { work: 600, gain: Gain::Nothing }, 0, stalled);
        assert_eq!([pause(0), pause(u64::MAX)], [1800, 100]);
    }

    #[test]
    fn a_prover_is_hopeful_from_its_first_progress_until_it_stalls() {
        let mut schedule = Schedule::new();
        schedule.add((), true, 1.0, 0);
        let mut hopes = vec![schedule.has_hopeful_prover()];
        for (work, gain) in [(10, Gain::Progress), (10 * PATIENCE, Gain::Nothing), (1, Gain::Nothing)] {
            let (number, algorithm) = schedule.take(0).unwrap();
            schedule.give_back(number, algorithm, Turn { work, gain });
            hopes.push(schedule.has_hopeful_prover());
        }
        assert_eq!(hopes, [false, true, true, false]);
    }
}
