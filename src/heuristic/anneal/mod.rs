//! Simulated annealing at one temperature, for every objective and rule: moves of single agents, swaps, ejection chains
//! and moves of whole clusters.
//!
//! Floors, pairs and quotas may be broken on the way, at a price. Sizes never grow beyond their limits.

use rand::{Rng, RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::assignment::{Assignment, Move, Standing};
use super::below;
use super::screen::Screen;
use crate::search::{ScaledGame, Search};

/// Moving a cluster takes time quadratic in its members.
const LARGEST_CLUSTER: usize = 256;
/// One in this many of a coalition's moves, over its size, is of a cluster.
const CLUSTER_ODDS: usize = 2;
/// One in this many attempts is a scan. It passes over swaps that lose more than this many temperatures.
const SCAN_EVERY: u64 = 2;
const HOPELESS: f64 = 7.0;
/// How many agents are drawn in search of one who lacks something.
const WANTING_DRAWS: usize = 2000;
/// An episode cools by a factor in each stage, and its penalties rise by another.
const EPISODE_STAGES: usize = 8;
const EPISODE_COOLING: f64 = 0.72;
const EPISODE_TIGHTENING: f64 = 1.5;
/// The most friends remembered as places to move to.
const MOST_LEADS: usize = 32;
/// The most agents who make way for each other in an ejection chain, and one in how many failed swaps starts one.
const LONGEST_CHAIN: usize = 4;
const CHAIN_ODDS: usize = 16;

/// What the search pays for a fault, and for an agent who could be positive and is not.
#[derive(Clone, Copy)]
pub(super) struct Penalties {
    fault: f64,
    zero: f64,
}

impl Penalties {
    pub(super) fn new(scaled: &ScaledGame, level: f64) -> Self {
        // A fault must cost more than a zero, or no one would put up with a zero to avoid one.
        if scaled.bonus > 0.0 {
            Self { fault: 3.0 * level, zero: 2.0 * level }
        } else {
            Self { fault: level, zero: 0.0 }
        }
    }
}

/// How one place is annealed.
#[derive(Clone, Copy)]
pub(super) struct Episode {
    /// The first temperature and the first level of the penalties.
    pub temperature: f64,
    pub penalty: f64,
    /// About how many agents move, and how often each.
    pub size: usize,
    pub sweeps: usize,
    /// Whether they first leave their coalition for a new one.
    pub splits: bool,
    /// Whether the place is around an agent who lacks something.
    pub seeks_wanting: bool,
}

pub(super) struct Annealer {
    pub state: Assignment,
    pub penalties: Penalties,
    /// The best state since the last start.
    pub best: Vec<u32>,
    pub best_standing: Standing,
    /// Whom each agent likes best, the favourite first, and then who likes it.
    leads: Vec<Vec<u32>>,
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
    hopeful: Vec<(usize, f32)>,
}

impl Annealer {
    pub(super) fn new(scaled: &ScaledGame, seed: u64) -> Self {
        let favourites = |row: &Vec<(u32, f32)>| {
            let mut liked: Vec<_> = row.iter().filter(|(_, value)| *value > 0.0).collect();
            liked.sort_by(|a, b| b.1.total_cmp(&a.1));
            if liked.len() > MOST_LEADS {
                let least = liked[MOST_LEADS].1;
                liked.retain(|(_, value)| *value >= least);
            }
            liked.into_iter().map(|&(other, _)| other).collect()
        };
        let favourites: Vec<Vec<u32>> = scaled.rows.iter().map(favourites).collect();
        let mut leads = favourites.clone();
        // An agent who likes few can still please those who like it.
        for (agent, liked) in (0..).zip(&favourites) {
            for own in liked.iter().map(|&other| other as usize) {
                if leads[own].len() < MOST_LEADS / 2 && !leads[own].contains(&agent) {
                    leads[own].push(agent);
                }
            }
        }
        let state = Assignment::new(scaled);
        Self {
            penalties: Penalties::new(scaled, 1.0),
            best: state.slot_of.clone(),
            best_standing: state.standing,
            leads,
            random: Pcg64Mcg::seed_from_u64(seed),
            moved: Vec::new(),
            has_moved: vec![false; scaled.agent_count()],
            undo: Vec::new(),
            clusters: Default::default(),
            focus: Vec::new(),
            screen: None,
            hopeful: Vec::new(),
            is_in_focus: vec![false; scaled.agent_count()],
            state,
        }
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

    pub(super) fn run(&mut self, temperature: f64, attempts: u64) {
        for attempt in 0..attempts {
            if self.screen.is_some() && attempt % SCAN_EVERY == 0 {
                self.scan_swaps(temperature);
            } else {
                self.attempt(temperature);
            }
        }
    }

    /// From now on, also scans whole rows of swaps, where that pays. Its tables are not worth it for a first quick round.
    pub(super) fn enable_scans(&mut self) {
        self.screen = self.screen.take().or_else(|| Screen::new(&self.state));
    }

    /// Offers one agent's swaps with all others, until one is taken.
    fn scan_swaps(&mut self, temperature: f64) {
        let agent = self.draw();
        let Some(screen) = &mut self.screen else { return };
        self.state.steps += screen.scan(&self.state, agent, (-HOPELESS * temperature) as f32, &mut self.hopeful);
        let (count, first) = (self.hopeful.len(), self.below(self.hopeful.len()));
        for at in (first..count).chain(0..first) {
            let ((partner, most), tolerance) = (self.hopeful[at], self.tolerance(temperature));
            self.state.steps += 2;
            if f64::from(most) >= tolerance {
                let step = Move { agent, slot: self.state.slot_of[partner] as usize, partner: Some(partner) };
                let change = self.state.weigh(step);
                if self.gain(&change) >= tolerance {
                    self.make(step, change);
                    return self.record();
                }
            }
        }
    }

    /// The least gain that a move needs this time, by the Metropolis rule.
    fn tolerance(&mut self, temperature: f64) -> f64 {
        temperature * f64::from(((self.random.next_u32() | 1) as f32 / 4_294_967_296.0).ln())
    }

    /// Confines the moves to about this many agents around a random one, and returns their number.
    /// If `splits`, those of them who share that one's coalition first leave it for a new one.
    fn focus_on_a_place(&mut self, size: usize, splits: bool, seeks_wanting: bool) -> usize {
        let draws = if seeks_wanting { 2 * self.leads.len().min(WANTING_DRAWS) } else { 0 };
        let wanting =
            (0..draws).map(|_| below(&mut self.random, self.leads.len())).find(|&it| self.state.is_wanting(it));
        let (first, mut next) = (wanting.unwrap_or_else(|| self.below(self.leads.len())), 0);
        let home = self.state.slot_of[first];
        self.add_to_focus(first as u32);
        // Breadth first, but now and then out of order, so that places differ in shape.
        while self.focus.len() < size && next < 4 * size {
            let from = self.focus
                [if next < self.focus.len() { next } else { below(&mut self.random, self.focus.len()) }]
                as usize;
            let (leads, slot) = (self.leads[from].len(), self.state.slot_of[from] as usize);
            for _ in 0..leads.min(6) {
                let lead = self.leads[from][below(&mut self.random, leads)];
                if !splits || self.state.slot_of[lead as usize] == home {
                    self.add_to_focus(lead);
                }
            }
            // A small coalition moves as a whole or not at all.
            for at in (0..self.state.members[slot].len())
                .filter(|_| !splits)
                .take(if 4 * self.state.members[slot].len() <= size { size } else { 1 })
            {
                self.add_to_focus(self.state.members[slot][at]);
            }
            next += 1;
        }
        if let Some(slot) = self.state.vacancy().filter(|_| splits) {
            for at in 0..self.focus.len() {
                let agent = self.focus[at] as usize;
                if self.state.has_room(slot, home as usize) {
                    self.force(agent, slot);
                }
                for lead in 0..self.leads[agent].len() {
                    if self.focus.len() < 3 * size {
                        self.add_to_focus(self.leads[agent][lead]);
                    }
                }
            }
        }
        self.state.steps += 8 * self.focus.len() as u64;
        self.focus.len()
    }

    /// Anneals in one place, from the best state, and goes back to that unless the result is as good.
    pub(super) fn episode(&mut self, search: &Search, episode: Episode) {
        let Episode { mut temperature, mut penalty, size, sweeps, splits, seeks_wanting } = episode;
        let size = size / 2 + self.below(size);
        let focus = self.focus_on_a_place(size, splits, seeks_wanting);
        for _ in (0..EPISODE_STAGES).take_while(|_| !search.stop.is_set()) {
            self.penalties = Penalties::new(search.scaled, penalty);
            self.run(temperature, (focus * sweeps / EPISODE_STAGES) as u64);
            (temperature, penalty) = (temperature * EPISODE_COOLING, penalty * EPISODE_TIGHTENING);
        }
        self.run(0.0, 4 * focus as u64);
        self.return_to_best();
        self.clear_focus();
    }

    fn clear_focus(&mut self) {
        self.focus.drain(..).for_each(|agent| self.is_in_focus[agent as usize] = false);
    }

    fn add_to_focus(&mut self, agent: u32) {
        if !std::mem::replace(&mut self.is_in_focus[agent as usize], true) {
            self.focus.push(agent);
        }
    }

    /// Goes back to the best state, unless the present one is as good.
    fn return_to_best(&mut self) {
        if self.best_standing.beats(&self.state.standing) {
            for at in 0..self.moved.len() {
                let agent = self.moved[at] as usize;
                if self.state.slot_of[agent] != self.best[agent] {
                    self.force(agent, self.best[agent] as usize);
                }
            }
        }
        // Setting it, and not adding up the changes, keeps rounding from passing for a gain.
        self.state.standing = self.best_standing;
        self.keep();
    }

    fn force(&mut self, agent: usize, slot: usize) {
        let step = Move { agent, slot, partner: None };
        let change = self.state.weigh(step);
        self.make(step, change);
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
            0..2 => self.state.vacancy()?,
            _ if kind < 10 || leads == 0 => self.state.slot_of[below(&mut self.random, self.leads.len())] as usize,
            _ => self.state.slot_of[self.leads[agent][below(&mut self.random, leads)] as usize] as usize,
        };
        (slot != self.state.slot_of[agent] as usize).then_some(slot)
    }

    /// The agent's move to the slot: in exchange for a member if there is no room, and now and then if there is.
    fn move_to(&mut self, agent: usize, slot: usize) -> Move {
        let (size, home) = (self.state.members[slot].len(), self.state.slot_of[agent] as usize);
        let swaps = size > 0 && (!self.state.has_room(slot, home) || self.below(4) == 0);
        Move { agent, slot, partner: swaps.then(|| self.state.members[slot][below(&mut self.random, size)] as usize) }
    }

    /// Tries one move, and returns its gain if it was taken.
    fn attempt(&mut self, temperature: f64) -> Option<f64> {
        self.state.steps += 12;
        let (mut agent, tolerance) = (self.draw(), self.tolerance(temperature));
        let mut slot = self.destination(agent)?;
        // One who lacks something may also fetch a friend: to its own coalition, or to a new one with itself.
        if self.state.is_wanting(agent) && !self.leads[agent].is_empty() && self.below(3) == 0 {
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
        if own > 1 && (is_bound || self.below(CLUSTER_ODDS * own) == 0) {
            return self.attempt_cluster(agent, slot, is_bound, tolerance);
        }
        let step = self.move_to(agent, slot);
        let change = self.state.weigh(step);
        let gain = self.gain(&change);
        if gain >= tolerance {
            self.make(step, change);
            self.record();
            return Some(gain);
        }
        let is_full = step.partner.is_some() && !self.state.has_room(slot, self.state.slot_of[agent] as usize);
        (is_full && self.below(if self.state.is_wanting(agent) { 2 } else { CHAIN_ODDS }) == 0)
            .then(|| self.attempt_chain(step, change, tolerance))?
    }

    /// Makes the swap, and sends the displaced agent on to where it may displace another, until the whole chain pays.
    fn attempt_chain(&mut self, mut step: Move, mut change: Standing, tolerance: f64) -> Option<f64> {
        let mut gain = self.gain(&change);
        for _ in 0..LONGEST_CHAIN {
            let Some((displaced, slot)) = step.partner.and_then(|it| Some((it, self.destination_after(step, it)?)))
            else {
                break;
            };
            self.make_undoable(step, change);
            step = self.move_to(displaced, slot);
            change = self.state.weigh(step);
            gain += self.gain(&change);
            if gain >= tolerance {
                self.make(step, change);
                return self.conclude(Some(gain));
            }
        }
        self.conclude(None)
    }

    fn destination_after(&mut self, step: Move, displaced: usize) -> Option<usize> {
        self.destination(displaced).filter(|&slot| slot != self.state.slot_of[step.agent] as usize)
    }

    /// Collects up to `size` agents of this one's coalition who hang together with it, by `together` pairs or by liking.
    fn gather_cluster(&mut self, side: usize, agent: usize, size: usize, by_pairs: bool) {
        let (cluster, home) = (&mut self.clusters[side], self.state.slot_of[agent]);
        cluster.clear();
        cluster.push(agent);
        let mut next = 0;
        while let Some(&member) = cluster.get(next).filter(|_| cluster.len() < size) {
            let liked = self.leads[member].iter().map(|&lead| lead as usize).filter(|_| !by_pairs);
            for other in self.state.mates(member).chain(liked).filter(|&other| self.state.slot_of[other] == home) {
                if cluster.len() < size && !cluster.contains(&other) {
                    cluster.push(other);
                }
            }
            self.state.steps += self.leads[member].len() as u64 / 2;
            next += 1;
        }
    }

    /// Fills the cluster up to `size` with any members of its coalition.
    fn pad_cluster(&mut self, side: usize, size: usize) {
        let cluster = &mut self.clusters[side];
        for &member in &self.state.members[self.state.slot_of[cluster[0]] as usize] {
            if cluster.len() < size && !cluster.contains(&(member as usize)) {
                cluster.push(member as usize);
            }
        }
    }

    /// Moves a cluster around the agent, or its whole coalition, to the slot: in exchange for one from there, as far as
    /// room is lacking.
    fn attempt_cluster(&mut self, agent: usize, slot: usize, by_pairs: bool, tolerance: f64) -> Option<f64> {
        let home = self.state.slot_of[agent] as usize;
        let (own, there) = (self.state.members[home].len(), self.state.members[slot].len());
        let room = self.state.max_size().saturating_sub(there);
        let merges = !by_pairs && own <= room.min(LARGEST_CLUSTER) && self.below(4) == 0;
        // Small clusters are cheaper and likelier to be taken.
        let size = if by_pairs || merges {
            own
        } else {
            (own.min(LARGEST_CLUSTER) as f64).powf(self.random.random::<f64>().powi(2)) as usize + 1
        };
        self.gather_cluster(0, agent, size.min(LARGEST_CLUSTER), by_pairs);
        if merges {
            self.pad_cluster(0, own);
        }
        let exchanged = self.clusters[0].len().saturating_sub(room);
        self.clusters[1].clear();
        if exchanged > 0 {
            let partner = *self.state.members[slot].get(below(&mut self.random, there))?;
            self.gather_cluster(1, partner as usize, exchanged, false);
            self.pad_cluster(1, exchanged);
        }
        self.move_clusters(slot, tolerance)
    }

    /// Moves the first cluster to the slot, and the second from there in exchange, if that gains enough.
    fn move_clusters(&mut self, slot: usize, tolerance: f64) -> Option<f64> {
        let mut gain = 0.0;
        for at in 0..self.clusters[0].len() {
            let step = Move { agent: self.clusters[0][at], slot, partner: self.clusters[1].get(at).copied() };
            if step.partner.is_none() && !self.state.has_room(slot, self.state.slot_of[step.agent] as usize) {
                return self.conclude(None);
            }
            let change = self.state.weigh(step);
            gain += self.gain(&change);
            // The last move need not be made, and taken back, to know that the whole fails.
            if at + 1 == self.clusters[0].len() && gain < tolerance {
                return self.conclude(None);
            }
            self.make_undoable(step, change);
        }
        self.conclude(Some(gain))
    }

    /// Keeps a compound move that has a gain, and takes back one that has none.
    fn conclude(&mut self, gain: Option<f64>) -> Option<f64> {
        while let Some(step) = self.undo.pop().filter(|_| gain.is_none()) {
            let change = self.state.weigh(step);
            self.state.apply(step, change);
        }
        self.undo.clear();
        self.record();
        gain
    }

    fn gain(&self, change: &Standing) -> f64 {
        let faults = change.faults as f64 + change.shortfall;
        change.measure - self.penalties.fault * faults - self.penalties.zero * change.zeros as f64
    }

    fn make_undoable(&mut self, step: Move, change: Standing) {
        self.undo.push(Move { slot: self.state.slot_of[step.agent] as usize, ..step });
        self.make(step, change);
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
