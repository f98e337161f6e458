//! Who works next: the exact engine, or one of the algorithms that take turns in the background.
//!
//! The background gets a share of the exact engine's work. That share is small at first, grows for as long as the
//! exact engine gets nowhere, and shrinks when the background gets nowhere either. Within the background, work is
//! dealt out by weight (fair queueing). No share ever reaches zero, so nothing starves.

use std::sync::Arc;

use super::parameters::Parameters;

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
    fn is_stalled(&self, parameters: &Parameters) -> bool {
        self.work > (1 + parameters.schedule_patience) * self.fruitful_work
    }

    fn weight(&self, parameters: &Parameters) -> f64 {
        self.weight
            * ((self.fruitful_work + parameters.schedule_grace) as f64 / (self.work + parameters.schedule_grace) as f64)
                .max(parameters.schedule_least_weight)
    }
}

pub(super) struct Schedule<A> {
    parameters: Arc<Parameters>,
    entries: Vec<Entry<A>>,
    background_work: u64,
    virtual_time: f64,
}

impl<A> Schedule<A> {
    pub(super) fn new(parameters: Arc<Parameters>) -> Self {
        Self { parameters, entries: Vec::new(), background_work: 0, virtual_time: 0.0 }
    }

    pub(super) fn add(&mut self, algorithm: A, can_prove: bool, weight: f64, start: u64) {
        assert!(weight > 0.0, "an algorithm without weight would starve");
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

    /// The work that is missing until one more algorithm starts.
    pub(super) fn until_next_start(&self, exact_work: u64) -> Option<u64> {
        let total = exact_work + self.background_work;
        self.entries.iter().filter(|entry| entry.start > total).map(|entry| entry.start - total).min()
    }

    pub(super) fn give_back(&mut self, number: usize, algorithm: Box<A>, turn: Turn) {
        let entry = &mut self.entries[number];
        self.background_work += turn.work;
        entry.work += turn.work;
        if turn.gain == Gain::Progress {
            entry.fruitful_work = entry.work;
        }
        entry.virtual_time += turn.work as f64 / entry.weight(&self.parameters);
        entry.is_finished = turn.gain == Gain::Finished;
        entry.algorithm = Some(algorithm).filter(|_| !entry.is_finished);
    }

    /// The work that the exact engine is owed for a turn, if it has done `stalled_work` since its last progress.
    pub(super) fn pause_after(&self, turn: Turn, exact_work: u64, stalled_work: u64) -> u64 {
        let total = exact_work + self.background_work;
        let started = self.entries.iter().filter(|entry| !entry.is_finished && entry.start <= total);
        let weight =
            started.map(|entry| entry.weight(&self.parameters)).fold(self.parameters.schedule_stalled_weight, f64::max);
        let least = 1.0
            / if total < self.parameters.schedule_young_work {
                self.parameters.schedule_young_ratio
            } else {
                self.parameters.schedule_ratio
            };
        let share = weight * (stalled_work as f64 / self.parameters.schedule_even_after).powi(2).max(least);
        (turn.work as f64 / share.min(self.parameters.schedule_most_share)) as u64
    }

    /// Whether an algorithm that can end the search by a proof is making progress.
    pub(super) fn has_hopeful_prover(&self) -> bool {
        self.entries
            .iter()
            .any(|entry| entry.can_prove && entry.work > 0 && !entry.is_finished && !entry.is_stalled(&self.parameters))
    }

    /// Whether some algorithm is still making progress, or has yet to start.
    pub(super) fn is_fruitful(&self) -> bool {
        self.entries.iter().any(|entry| !entry.is_finished && !entry.is_stalled(&self.parameters))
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
        const TURN: u64 = 1_000_000_000;
        let mut schedule = Schedule::new(Arc::default());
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
        let mut schedule = Schedule::new(Arc::default());
        schedule.add((), true, 1.0, 0);
        let mut hopes = vec![schedule.has_hopeful_prover()];
        for (work, gain) in
            [(10, Gain::Progress), (10 * Parameters::default().schedule_patience, Gain::Nothing), (1, Gain::Nothing)]
        {
            let (number, algorithm) = schedule.take(0).unwrap();
            schedule.give_back(number, algorithm, Turn { work, gain });
            hopes.push(schedule.has_hopeful_prover());
        }
        assert_eq!(hopes, [false, true, true, false]);
    }
}
