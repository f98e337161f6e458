//! Local search: simulated annealing over moves, swaps and merges.
//!
//! Floors and pairs may be broken on the way, at a price that rises while they stay broken. The search runs in
//! rounds of growing length, and is measured in steps, not seconds, so that a run repeats exactly.

mod state;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use self::state::{Move, Standing, State};
use crate::Stop;
use crate::game::{Partition, Rule};
use crate::search::{Measure, ScaledGame};

/// The temperatures from which and to which rounds cool, taken in turn. Games differ widely in which suit them.
const SCHEDULES: [(f64, f64); 4] = [(1.5, 0.05), (0.3, 0.05), (1.5, 0.3), (0.08, 0.01)];
/// Every round ends with this many stages, out of all, that cool further by half each.
const QUENCH: u64 = 4;
const STAGES: u64 = 32;
/// Moves per agent in the first round. Rounds double in length after each turn through the temperatures.
const FIRST_SWEEPS: u64 = 128;
const SMALL_GAME: u64 = 128;
/// A merge takes time quadratic in the members who move.
const MOST_MERGED: usize = 256;
/// The most friends remembered as places to move to.
const MOST_LEADS: usize = 32;

pub(super) struct Annealer {
    state: State,
    /// Whether zero utility is allowed, at a price.
    prices_zeros: bool,
    /// Whom each agent likes best.
    leads: Vec<Vec<u32>>,
    random: Pcg64Mcg,
    rounds: u64,
    /// The price of a fault.
    penalty: f64,
    temper: Temper,
    /// Whether the game is an AEG in which only the size of coalitions is limited.
    is_plain_aeg: bool,
    best: Best,
    /// Agents who have moved since `best` was recorded.
    moved: Vec<u32>,
    has_moved: Vec<bool>,
    /// How far the current round has got.
    stage: u64,
}

/// How a round treats faults. A large game seldom gets rid of all of them at once by chance.
#[derive(Clone, Copy)]
enum Temper {
    /// They have a price.
    Usual,
    /// No new ones are allowed.
    Careful,
    /// In an AEG, being alone is cheap, since matching mends that afterwards at less cost to the cliques.
    Lenient,
}

struct Best {
    slot_of: Vec<u32>,
    standing: Standing,
}

impl Standing {
    fn beats(&self, other: &Self) -> bool {
        let (own, others) = ((self.faults, self.zeros), (other.faults, other.zeros));
        own < others || own == others && self.measure > other.measure + 1e-9
    }
}

impl Annealer {
    pub(super) fn new(scaled: &ScaledGame, seed: u64) -> Self {
        let leads = |row: &Vec<(u32, f32)>| {
            let mut liked: Vec<_> = row.iter().filter(|(_, value)| *value > 0.0).collect();
            if liked.len() > MOST_LEADS {
                liked.sort_by(|a, b| b.1.total_cmp(&a.1));
                let least = liked[MOST_LEADS].1;
                liked.retain(|(_, value)| *value >= least);
            }
            liked.into_iter().map(|&(other, _)| other).collect()
        };
        let (state, game) = (State::new(scaled), scaled.problem.game());
        let low_floors = scaled.measure != Measure::Sum && scaled.terms.iter().all(|term| term.floor <= 1.0);
        let is_plain_aeg = low_floors && game.rules().are_among(&[Rule::MaxSize]) && game.is_like_aeg();
        Self {
            prices_zeros: scaled.bonus > 0.0,
            leads: scaled.rows.iter().map(leads).collect(),
            random: Pcg64Mcg::seed_from_u64(seed),
            rounds: 0,
            penalty: 1.0,
            temper: Temper::Usual,
            is_plain_aeg,
            best: Best { slot_of: state.slot_of.clone(), standing: state.standing },
            moved: Vec::new(),
            has_moved: vec![false; scaled.agent_count()],
            stage: 0,
            state,
        }
    }

    /// Goes on from this partition if it is the best known. Only between rounds does that cost nothing.
    pub(super) fn suggest(&mut self, partition: &Partition) {
        self.state.adopt(partition);
        if self.state.standing.beats(&self.best.standing) {
            self.best = Best { slot_of: self.state.slot_of.clone(), standing: self.state.standing };
        }
        self.restart();
    }

    pub(super) fn is_between_rounds(&self) -> bool {
        self.stage == 0
    }

    /// Roughly the nanoseconds spent so far.
    pub(super) fn work(&self) -> u64 {
        self.state.steps * 5
    }

    /// Runs until the round ends, `work` is spent or `stop` is set. Returns the best partition if it is new and
    /// faultless, and the one that the round ended on if that has faults or more zeros but measures more.
    pub(super) fn run(&mut self, work: u64, stop: &Stop) -> (Option<Partition>, Option<Partition>) {
        let (before, until) = (self.best.standing, self.work().saturating_add(work));
        let mut near_miss = None;
        let untold = self.rounds == 0 && self.stage == 0;
        let n = self.leads.len() as u64;
        let turn = self.rounds / SCHEDULES.len() as u64;
        // Huge games get a short first round, so that they have a cooled partition early.
        let sweeps = (FIRST_SWEEPS.min(4_000_000 / n + 8)) << turn.min(7);
        let (heat, cold) = SCHEDULES[self.rounds as usize % SCHEDULES.len()];
        self.temper = match self.rounds % 2 {
            0 if n > SMALL_GAME && self.is_plain_aeg => Temper::Lenient,
            1 if n > SMALL_GAME && self.best.standing.faults == 0 => Temper::Careful,
            _ => Temper::Usual,
        };
        while self.stage < STAGES && self.work() < until && !stop.is_set() {
            let cooling = self.stage.min(STAGES - QUENCH - 1);
            let temperature = heat * (cold / heat).powf(cooling as f64 / (STAGES - QUENCH - 1) as f64)
                / f64::from(1 << (self.stage - cooling));
            for attempt in 0..(n * sweeps).div_ceil(STAGES) {
                self.attempt(temperature);
                if attempt % 256 == 255 && stop.is_set() {
                    break;
                }
            }
            let pressing = self.state.standing.faults > 0;
            self.penalty = (self.penalty * if pressing { 1.15 } else { 0.9 }).clamp(0.3, 200.0);
            self.stage += 1;
        }
        if self.stage == STAGES {
            let (last, best) = (&self.state.standing, &self.best.standing);
            let promising = (last.faults, last.zeros) > (0, best.zeros) && last.measure > best.measure;
            near_miss = (promising || best.faults > 0).then(|| Partition::from_labels(&self.state.slot_of));
            (self.stage, self.rounds) = (0, self.rounds + 1);
            self.penalty =
                self.penalty.min(if self.best.standing.faults > 0 { 1.0 + (self.rounds % 7) as f64 } else { 1.0 });
            self.restart();
        }
        let news = untold || self.best.standing.beats(&before);
        ((news && self.best.standing.faults == 0).then(|| Partition::from_labels(&self.best.slot_of)), near_miss)
    }

    fn restart(&mut self) {
        self.state.reset(self.best.slot_of.clone());
        self.best.standing = self.state.standing;
        self.state.steps += self.leads.len() as u64 * 8;
    }

    fn below(&mut self, bound: usize) -> usize {
        ((u64::from(self.random.next_u32()) * bound as u64) >> 32) as usize
    }

    fn attempt(&mut self, temperature: f64) {
        self.state.steps += 12;
        let n = self.leads.len();
        let (mut agent, second, kind) = (self.below(n), self.below(n), self.below(64));
        if self.state.is_wanting(second) {
            agent = second;
        }
        let slot = match kind {
            0..2 => self.state.vacancy(),
            _ if kind < 14 || self.leads[agent].is_empty() => {
                Some(self.below(n)).map(|other| self.state.slot_of[other] as usize)
            }
            _ => {
                let lead = self.below(self.leads[agent].len());
                Some(self.state.slot_of[self.leads[agent][lead] as usize] as usize)
            }
        };
        let home = self.state.slot_of[agent] as usize;
        let Some(slot) = slot.filter(|&slot| slot != home) else { return };
        let size = self.state.members[slot].len();
        let room = self.state.room(slot, home);
        let own = self.state.members[home].len();
        // A merge costs a move per member, so large coalitions try it less often.
        let group = if own > 1 && own <= room.min(MOST_MERGED) && self.below(8 * own) == 0 {
            self.state.members[home].iter().map(|&member| member as usize).collect()
        } else if self.state.mates(agent).next().is_some() && kind % 2 == 0 {
            self.bound_with(agent, home)
        } else {
            Vec::new()
        };
        let tolerance = temperature * (f64::from(self.random.next_u32() | 1) / 4_294_967_296.0).ln();
        if group.len() > 1 && group.len() <= room {
            return self.attempt_group(&group, home, slot, tolerance);
        }
        let swaps = size > 0 && (room == 0 || self.below(4) == 0);
        let partner = swaps.then(|| self.below(size)).map(|at| self.state.members[slot][at] as usize);
        let step = Move { agent, slot, partner };
        let change = self.state.weigh(step);
        if self.appeal(&change) >= tolerance {
            self.make(step, change);
            self.record();
        }
    }

    /// The agent and all in its coalition who are tied to it by a chain of `together` pairs.
    fn bound_with(&self, agent: usize, home: usize) -> Vec<usize> {
        let (mut group, mut next) = (vec![agent], 0);
        while let Some(&member) = group.get(next) {
            for mate in self.state.mates(member) {
                if self.state.slot_of[mate] as usize == home && !group.contains(&mate) {
                    group.push(mate);
                }
            }
            next += 1;
        }
        group
    }

    fn attempt_group(&mut self, group: &[usize], home: usize, slot: usize, tolerance: f64) {
        let total = self.shift_group(group, slot);
        if self.appeal(&total) >= tolerance {
            self.record();
        } else {
            self.shift_group(group, home);
        }
    }

    fn shift_group(&mut self, group: &[usize], slot: usize) -> Standing {
        let mut total = Standing::default();
        for &agent in group {
            let step = Move { agent, slot, partner: None };
            let change = self.state.weigh(step);
            self.make(step, change);
            total += change;
        }
        total
    }

    fn appeal(&self, change: &Standing) -> f64 {
        // A zero must cost more than any one move gains, yet less than a fault, or no one would accept it.
        const ZERO_PRICE: f64 = 4.0;
        const ALONE_PRICE: f64 = 0.3;
        const ENEMY_PRICE: f64 = 100.0;
        match self.temper {
            Temper::Careful if (change.faults, change.zeros) > (0, 0) => return f64::NEG_INFINITY,
            Temper::Lenient => {
                // Below a floor of one, an agent alone falls short by one and any other by more.
                let (alone, enmity) = if self.prices_zeros {
                    (change.zeros, change.shortfall)
                } else {
                    (change.faults, change.shortfall - change.faults as f64)
                };
                return change.measure - ALONE_PRICE * alone as f64 - ENEMY_PRICE * enmity;
            }
            _ => {}
        }
        let faults = change.faults as f64 + change.shortfall;
        let fault_price = if self.prices_zeros { self.penalty + ZERO_PRICE } else { self.penalty };
        change.measure - fault_price * faults - ZERO_PRICE * change.zeros as f64
    }

    fn make(&mut self, step: Move, change: Standing) {
        self.state.apply(step, change);
        for agent in [Some(step.agent), step.partner].into_iter().flatten() {
            if !std::mem::replace(&mut self.has_moved[agent], true) {
                self.moved.push(agent as u32);
            }
        }
    }

    fn record(&mut self) {
        if self.state.standing.beats(&self.best.standing) {
            self.best.standing = self.state.standing;
            for agent in self.moved.drain(..) {
                self.best.slot_of[agent as usize] = self.state.slot_of[agent as usize];
                self.has_moved[agent as usize] = false;
            }
        }
    }
}
