//! Simulated annealing at one temperature, for every objective and rule: moves of single agents, swaps, ejection chains
//! and moves of whole clusters.
//!
//! Floors, pairs and sum rules may be broken on the way, at a price. Sizes never grow beyond their limits.

mod compound;
mod episode;

use std::sync::Arc;

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

pub(super) use self::episode::Episode;
use super::assignment::{Assignment, Move, Standing};
use super::draw::below;
use super::screen::Screen;
use crate::Stop;
use crate::numerics::simd::Isa;
use crate::solver::search::{Parameters, ScaledGame};

/// The stop signal is looked at after this many steps, about a millisecond. Moves would be no measure, as one in a huge
/// coalition takes many steps.
const STEPS_BETWEEN_LOOKS: u64 = 200_000;

/// What the search pays for a broken rule, for an agent below the floor, and for one who could be positive and is not.
#[derive(Clone, Copy)]
pub(super) struct Penalties {
    rule: f64,
    floor: f64,
    zero: f64,
}

impl Penalties {
    pub(super) fn new(scaled: &ScaledGame, for_rules: f64, for_agents: f64) -> Self {
        // A fault must cost more than a zero, or no one would put up with a zero to avoid one.
        let [fault, zero] = if scaled.bonus > 0.0 { [3.0, 2.0] } else { [1.0, 0.0] };
        Self { rule: fault * for_rules, floor: fault * for_agents, zero: zero * for_agents }
    }
}

/// Clones share what does not change.
#[derive(Clone)]
pub(super) struct Annealer {
    pub state: Assignment,
    pub penalties: Penalties,
    parameters: Arc<Parameters>,
    /// The best state since the last start.
    pub best: Vec<u32>,
    pub best_standing: Standing,
    /// Whom each agent likes best, the favourite first, and then who likes it.
    leads: Arc<[Vec<u32>]>,
    random: Pcg64Mcg,
    /// Agents who have moved since `best` was recorded.
    moved: Vec<u32>,
    has_moved: Vec<bool>,
    /// The moves that take back a compound move, last first.
    undo: Vec<Move>,
    /// The agents who move together, and those who come back in exchange.
    clusters: [Vec<usize>; 2],
    /// The agents who are moved; all if this is empty.
    focus: Vec<u32>,
    is_in_focus: Vec<bool>,
    screen: Option<Screen>,
    scan_credit: i64,
    hopeful: Vec<u32>,
}

impl Annealer {
    pub(super) fn new(scaled: &ScaledGame, parameters: &Arc<Parameters>) -> Self {
        let favourites = |row: &Vec<(u32, f32)>| {
            let mut liked: Vec<_> = row.iter().filter(|(_, value)| *value > 0.0).collect();
            liked.sort_by(|a, b| b.1.total_cmp(&a.1));
            if liked.len() > parameters.anneal_most_leads {
                let least = liked[parameters.anneal_most_leads].1;
                liked.retain(|(_, value)| *value >= least);
            }
            liked.into_iter().map(|&(other, _)| other).collect()
        };
        let favourites: Vec<Vec<u32>> = scaled.rows.iter().map(favourites).collect();
        let mut leads = favourites.clone();
        // An agent who likes few can still please those who like it.
        for (agent, liked) in (0..).zip(&favourites) {
            for own in liked.iter().map(|&other| other as usize) {
                if leads[own].len() < parameters.anneal_most_leads / 2 && !leads[own].contains(&agent) {
                    leads[own].push(agent);
                }
            }
        }
        let state = Assignment::new(scaled, parameters);
        Self {
            penalties: Penalties::new(scaled, 1.0, 1.0),
            parameters: Arc::clone(parameters),
            best: state.slot_of.clone(),
            best_standing: state.standing,
            leads: leads.into(),
            random: Pcg64Mcg::seed_from_u64(0),
            moved: Vec::new(),
            has_moved: vec![false; scaled.agent_count()],
            undo: Vec::new(),
            clusters: Default::default(),
            focus: Vec::new(),
            screen: None,
            scan_credit: 0,
            hopeful: Vec::new(),
            is_in_focus: vec![false; scaled.agent_count()],
            state,
        }
    }

    pub(super) fn with_seed(&self, seed: u64) -> Self {
        Self { random: Pcg64Mcg::seed_from_u64(seed), ..self.clone() }
    }

    /// Starts from the partition with these labels, or the nearest that fits the limits on sizes.
    pub(super) fn start_from(&mut self, labels: &[u32]) {
        self.state.adopt(labels);
        self.best.clone_from(&self.state.slot_of);
        self.best_standing = self.state.standing;
    }

    /// Roughly the nanoseconds spent so far.
    pub(super) fn work(&self) -> u64 {
        self.state.steps * 8
    }

    pub(super) fn run(&mut self, temperature: f64, attempts: u64, stop: &Stop) {
        let mut next_look = self.state.steps + STEPS_BETWEEN_LOOKS;
        for _ in 0..attempts {
            if self.state.steps > next_look {
                if stop.is_set() {
                    return;
                }
                next_look = self.state.steps + STEPS_BETWEEN_LOOKS;
            }
            // Scans get half of the work, but only while other moves are seldom taken.
            let before = self.state.steps;
            if self.screen.is_some() && self.scan_credit > 0 {
                self.scan_swaps(temperature);
                self.scan_credit -= (self.state.steps - before) as i64;
            } else {
                let charge = self.attempt(temperature).map_or(0, |()| self.parameters.scan_delay);
                let earned = (self.state.steps - before) as i64 - charge;
                self.scan_credit = self.scan_credit.clamp(-8 * self.parameters.scan_delay, 0) + earned;
            }
        }
    }

    /// From now on, also scans whole rows of swaps, where that pays. Its tables are not worth it for a first quick round.
    pub(super) fn enable_scans(&mut self, isa: Isa) {
        self.screen = self.screen.take().or_else(|| Screen::new(&mut self.state, isa, &self.parameters));
    }

    /// Offers one agent's swaps with all others, until one is taken.
    fn scan_swaps(&mut self, temperature: f64) {
        let (agent, tolerance) = (self.draw(), self.tolerance(temperature));
        let Some(screen) = &mut self.screen else { return };
        screen.scan(&mut self.state, agent, tolerance as f32, &mut self.hopeful);
        for _ in 0..self.hopeful.len().min(self.parameters.scan_most_weighed) {
            let at = self.below(self.hopeful.len());
            let partner = self.hopeful.swap_remove(at) as usize;
            let step = Move { agent, slot: self.state.slot_of[partner] as usize, partner: Some(partner) };
            let change = self.state.weigh(step);
            if self.gain(&change) >= tolerance {
                self.make(step, change);
                return self.record();
            }
        }
    }

    /// The least gain that a move needs this time, by the Metropolis rule.
    fn tolerance(&mut self, temperature: f64) -> f64 {
        temperature * f64::from(((self.random.next_u32() | 1) as f32 / 4_294_967_296.0).ln())
    }

    /// An agent in focus; one who lacks something, if either of two draws is such.
    fn draw(&mut self) -> usize {
        let mut one = || match self.focus.len() {
            0 => below(&mut self.random, self.leads.len()),
            count => self.focus[below(&mut self.random, count)] as usize,
        };
        let (first, second) = (one(), one());
        if self.state.is_wanting(second) { second } else { first }
    }

    fn below(&mut self, bound: usize) -> usize {
        below(&mut self.random, bound)
    }

    /// A slot that the agent might like: mostly that of a friend.
    fn destination(&mut self, agent: usize) -> Option<usize> {
        let (kind, leads) = (self.below(64), self.leads[agent].len());
        let slot = match kind {
            _ if kind < self.parameters.anneal_to_vacancy => self.state.vacancy()?,
            _ if kind < self.parameters.anneal_to_vacancy + self.parameters.anneal_to_stranger || leads == 0 => {
                self.state.slot_of[below(&mut self.random, self.leads.len())] as usize
            }
            _ => self.state.slot_of[self.leads[agent][below(&mut self.random, leads)] as usize] as usize,
        };
        (slot != self.state.slot_of[agent] as usize).then_some(slot)
    }

    /// The agent's move to the slot: in exchange for a member if there is no room, and now and then if there is.
    fn move_to(&mut self, agent: usize, slot: usize) -> Move {
        let (size, home) = (self.state.members[slot].len(), self.state.slot_of[agent] as usize);
        let swaps = size > 0 && (!self.state.has_room(slot, home) || self.below(self.parameters.anneal_swap_odds) == 0);
        Move { agent, slot, partner: swaps.then(|| self.state.members[slot][below(&mut self.random, size)] as usize) }
    }

    /// Tries one move; `None` unless it was taken.
    fn attempt(&mut self, temperature: f64) -> Option<()> {
        self.state.steps += 12;
        let (mut agent, tolerance) = (self.draw(), self.tolerance(temperature));
        let mut slot = self.destination(agent)?;
        // One who lacks something may also fetch a friend: to its own coalition, or to a new one with itself.
        if self.state.is_wanting(agent)
            && !self.leads[agent].is_empty()
            && self.below(self.parameters.anneal_fetch_odds) == 0
        {
            let friend = self.leads[agent][below(&mut self.random, self.leads[agent].len())] as usize;
            slot = self.state.slot_of[agent] as usize;
            if self.state.members[slot].len() > 1 && (self.state.slot_of[friend] as usize == slot || self.below(2) == 0)
            {
                self.clusters[0].clear();
                self.clusters[0].extend([agent, friend]);
                self.clusters[1].clear();
                let vacancy = self.state.vacancy()?;
                return self.move_clusters(vacancy, tolerance);
            }
            agent = friend;
        }
        let own = self.state.members[self.state.slot_of[agent] as usize].len();
        // A cluster costs a move per member, so large coalitions try it less often.
        let is_bound = self.state.mates(agent).next().is_some() && self.below(2) == 0;
        if own > 1 && (is_bound || self.parameters.cluster_moves && self.below(self.parameters.cluster_odds * own) == 0)
        {
            return self.attempt_cluster(agent, slot, is_bound, tolerance);
        }
        let step = self.move_to(agent, slot);
        let change = self.state.weigh(step);
        if self.gain(&change) >= tolerance {
            self.make(step, change);
            self.record();
            return Some(());
        }
        let is_full = step.partner.is_some() && !self.state.has_room(slot, self.state.slot_of[agent] as usize);
        (is_full
            && self.parameters.ejection_chains
            && self.below(if self.state.is_wanting(agent) {
                self.parameters.chain_odds_wanting
            } else {
                self.parameters.chain_odds
            }) == 0)
            .then(|| self.attempt_chain(step, change, tolerance))?
    }

    fn gain(&self, change: &Standing) -> f64 {
        let Penalties { rule, floor, zero } = self.penalties;
        let lacking = floor * (change.below as f64 + change.shortfall) + zero * change.zeros as f64 + change.urgent;
        change.measure - lacking - rule * (change.faults - change.below) as f64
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
        if self.state.standing.beats(&self.best_standing) {
            self.keep();
        }
    }

    /// Makes the present state the best one.
    fn keep(&mut self) {
        self.best_standing = self.state.standing;
        for agent in self.moved.drain(..) {
            self.best[agent as usize] = self.state.slot_of[agent as usize];
            self.has_moved[agent as usize] = false;
        }
    }
}
