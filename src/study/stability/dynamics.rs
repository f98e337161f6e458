//! The dynamics of single agents' deviations.
//!
//! Agents take turns in the game's order, and each makes its best such move if it has one. In a symmetric additive game every
//! move raises the sum of utilities, so the run ends. Otherwise a partition may come back. Partitions are remembered
//! by a fingerprint that a move updates in constant time, and a match is confirmed by undoing the moves in between.

use rustc_hash::FxHashMap;

use super::{Deviation, Notion, violations};
use crate::game::{Agent, Arrangement, Game, Partition, Value};
use crate::{Error, Result, Stop};

/// One move of a run.
#[derive(Clone, Debug)]
pub struct Step {
    /// The move.
    pub deviation: Deviation,
    /// The Nash welfare after the move, for display; `None` while someone is below zero.
    pub welfare: Option<f64>,
    slot_left: usize,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// No one has a move.
    Stable,
    /// The last partition has occurred before, so the steps since can be repeated forever.
    Cycle {
        /// The number of steps that led to it the first time.
        start: usize,
    },
    /// The run was stopped, or reached its limit of steps.
    Stopped,
}

/// The result of [`dynamics`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// The moves, in order.
    pub steps: Vec<Step>,
    /// Why there are no more.
    pub ending: Ending,
    /// The partition after the last move.
    pub partition: Partition,
    /// The notion whose deviations were made; `None` for the non-abandoning individual ones.
    pub notion: Option<Notion>,
}

/// Lets agents make non-abandoning individual deviations until no one can, a partition repeats, or a limit is reached.
///
/// Without a `start`, everyone begins alone. An error if the start breaks the constraints.
pub fn dynamics(game: &Game, start: Option<&Partition>, max_steps: usize, stop: &Stop) -> Result<Run> {
    dynamics_under(game, None, start, max_steps, stop)
}

/// As [`dynamics`], but given a notion, with every deviation that it counts.
pub fn dynamics_under(
    game: &Game,
    notion: Option<Notion>,
    start: Option<&Partition>,
    max_steps: usize,
    stop: &Stop,
) -> Result<Run> {
    let alone = Partition::singletons(game.agent_count());
    let start = start.unwrap_or(&alone);
    match violations(game, start)?.first() {
        Some(broken) => Err(Error::Invalid(format!("{broken}; start from a partition that meets the constraints"))),
        None => Ok(run(game, notion, start, max_steps, stop)),
    }
}

pub(super) fn run(game: &Game, notion: Option<Notion>, start: &Partition, max_steps: usize, stop: &Stop) -> Run {
    let mut arrangement = Arrangement::new(game, start);
    let mut fingerprint = Fingerprint::new(start);
    let mut seen = FxHashMap::from_iter([(fingerprint.total, vec![0])]);
    let mut mean = GeometricMean::default();
    game.agents().for_each(|agent| mean.count(arrangement.utility(agent), 1));
    let (mut steps, mut idle_turns) = (Vec::new(), 0);
    let mut ending = Ending::Stable;
    for agent in game.agents().cycle() {
        if idle_turns == game.agent_count() {
            break;
        }
        let allowed = |deviation: &Deviation| match notion {
            Some(notion) => notion.allows(deviation),
            None => Notion::Individual.allows(deviation) && !deviation.is_abandoning,
        };
        let Some(deviation) = arrangement.deviations(agent).into_iter().find(allowed) else {
            idle_turns += 1;
            continue;
        };
        if steps.len() == max_steps || stop.is_set() {
            ending = Ending::Stopped;
            break;
        }
        idle_turns = 0;
        let slot_left = arrangement.labels()[agent.index()];
        arrangement.apply(&deviation, |before, after| {
            mean.count(before, -1);
            mean.count(after, 1);
        });
        fingerprint.shift(agent, slot_left, arrangement.labels()[agent.index()]);
        steps.push(Step { deviation, welfare: mean.over(game.agent_count()), slot_left });
        let alike = seen.entry(fingerprint.total).or_default();
        if let Some(&start) = alike.iter().find(|&&start| is_round_trip(arrangement.labels(), &steps[start..])) {
            ending = Ending::Cycle { start };
            break;
        }
        alike.push(steps.len());
    }
    Run { steps, ending, partition: Partition::from_labels(arrangement.labels()), notion }
}

/// Whether the steps that led to `labels` started from the same partition.
fn is_round_trip(labels: &[usize], steps: &[Step]) -> bool {
    let mut earlier = labels.to_vec();
    for step in steps.iter().rev() {
        earlier[step.deviation.agent.index()] = step.slot_left;
    }
    Partition::from_labels(earlier) == Partition::from_labels(labels)
}

/// A hash of a partition that does not depend on how its coalitions are numbered.
struct Fingerprint {
    /// For each slot, the exclusive or of its members' keys.
    slots: Vec<u64>,
    total: u64,
}

impl Fingerprint {
    fn new(partition: &Partition) -> Self {
        let count = partition.agent_count();
        let mut this = Self { slots: vec![0; count], total: 0 };
        (0..count).map(Agent::new).for_each(|agent| this.toggle(agent, partition.position_of(agent)));
        this
    }

    fn shift(&mut self, agent: Agent, from: usize, to: usize) {
        self.toggle(agent, from);
        self.toggle(agent, to);
    }

    fn toggle(&mut self, agent: Agent, slot: usize) {
        let before = self.slots[slot];
        self.slots[slot] ^= scramble(agent.index() as u64 + 1);
        self.total ^= scramble(before) ^ scramble(self.slots[slot]);
    }
}

/// Mixes the bits and keeps zero, so that an empty slot leaves no trace.
fn scramble(word: u64) -> u64 {
    (0..3).fold(word, |word, _| (word ^ (word >> 32)).wrapping_mul(0x9E37_79B9_7F4A_7C15))
}

/// The geometric mean of a changing collection of utilities.
#[derive(Default)]
struct GeometricMean {
    negatives: i64,
    zeros: i64,
    log_sum: f64,
}

impl GeometricMean {
    fn count(&mut self, utility: &Value, times: i64) {
        match utility.cmp(&Value::ZERO) {
            std::cmp::Ordering::Less => self.negatives += times,
            std::cmp::Ordering::Equal => self.zeros += times,
            std::cmp::Ordering::Greater => self.log_sum += times as f64 * utility.ln(),
        }
    }

    fn over(&self, agents: usize) -> Option<f64> {
        (self.negatives == 0).then(|| if self.zeros > 0 { 0.0 } else { (self.log_sum / agents as f64).exp() })
    }
}
