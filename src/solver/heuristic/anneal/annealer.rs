//! Sweeps over the nodes, and keeps the best partition that a sweep has ended with.

use std::sync::Arc;

use rand::seq::SliceRandom;

use super::assignment::Assignment;
use super::choice::Choice;
use super::cooling::{Climate, Cooling};
use super::landscape::Landscape;
use super::offers::Offers;
use super::standing::Standing;
use crate::Stop;
use crate::numerics::simd::Isa;
use crate::solver::heuristic::noise::Noise;
use crate::solver::search::{Parameters, ScaledGame};

/// The stop signal is looked at after this much work.
const WORK_BETWEEN_LOOKS: u64 = 1_000_000;

/// When a node was last visited, and when it is next due if its slot stays as it is.
#[derive(Clone, Copy, Default)]
struct Nap {
    since: u32,
    until: u32,
}

/// Clones share the landscape.
#[derive(Clone)]
pub(in crate::solver::heuristic) struct Annealer {
    pub state: Assignment,
    /// The best partition since the last start.
    pub best: Vec<u32>,
    pub best_standing: Standing,
    pub noise: Noise,
    pub(super) isa: Isa,
    offers: Offers,
    naps: Vec<Nap>,
    /// How many slots a visit weighs besides those that the node is linked to.
    far_looks: usize,
    /// The slots that broke a rule of the ledger after the last sweep. A stranger may be what they lack.
    needy: Vec<u32>,
    next_look: u64,
    /// Whether the last sweep left a fault.
    pub(super) had_faults: bool,
    /// The temperature of the last sweep, and how many of its moves were losses.
    pub temperature: f32,
    pub losses: u32,
}

impl Annealer {
    /// It must be given a start.
    pub(in crate::solver::heuristic) fn new(scaled: &ScaledGame, parameters: &Arc<Parameters>, isa: Isa) -> Self {
        Self::on(Landscape::new(scaled, parameters), isa, Noise::new(0))
    }

    pub(super) fn on(landscape: Landscape, isa: Isa, noise: Noise) -> Self {
        let wants_strangers =
            !landscape.game.rules().survive_splitting() || landscape.stakes.iter().any(|stake| stake.default > 0.0);
        let far_looks =
            if wants_strangers && landscape.weights.is_none() { landscape.parameters.anneal_far_looks } else { 0 };
        let state = Assignment::new(landscape, isa);
        Self {
            best: Vec::new(),
            best_standing: Standing::default(),
            noise,
            isa,
            offers: Offers::new(state.slots.len()),
            naps: vec![Nap::default(); state.cells.len()],
            far_looks,
            needy: Vec::new(),
            next_look: 0,
            had_faults: true,
            temperature: 0.0,
            losses: 0,
            state,
        }
    }

    pub(in crate::solver::heuristic) fn with_seed(&self, seed: u64) -> Self {
        Self { noise: Noise::new(seed), ..self.clone() }
    }

    pub(in crate::solver::heuristic) fn node_count(&self) -> usize {
        self.naps.len()
    }

    /// Random labels to start from: everyone alone, or few coalitions where a table makes each one costly.
    pub(in crate::solver::heuristic) fn scattered(&mut self) -> Vec<u32> {
        let (nodes, limit) = (self.node_count(), self.state.landscape.game.size_limit());
        let count = if self.state.table.is_some() { nodes.isqrt().max(nodes.div_ceil(limit)) } else { nodes };
        let mut labels = Vec::from_iter((0..count as u32).cycle().take(nodes));
        labels.shuffle(&mut self.noise.random);
        labels
    }

    /// Roughly the nanoseconds spent so far.
    pub(in crate::solver::heuristic) fn work(&self) -> u64 {
        self.state.work
    }

    /// Starts from the partition with these labels, with the first penalties times `rigour`.
    pub(in crate::solver::heuristic) fn start_from(&mut self, labels: &[u32], rigour: f32) {
        self.state.reset_penalties(rigour);
        self.state.adopt(labels);
        self.naps.fill(Nap::default());
        self.needy.clear();
        self.keep(self.state.standing());
        self.had_faults = self.best_standing.faults > 0;
    }

    fn keep(&mut self, standing: Standing) {
        self.best.clear();
        self.best.extend(self.state.labels());
        self.best_standing = standing;
    }

    /// A whole run of this many sweeps.
    pub(super) fn run(&mut self, cooling: Cooling, sweeps: u64, stop: &Stop) {
        let step = 1.0 / sweeps as f32;
        if (0..sweeps).all(|done| self.sweep(cooling, done as f32 * step, step, stop)) {
            self.freeze(cooling, stop);
        }
    }

    /// Starts from the partition and takes gains, but none that breaks a rule or leaves anyone wanting.
    pub(in crate::solver::heuristic) fn descend_from(&mut self, labels: &[u32], stop: &Stop) {
        let rigour = self.state.landscape.parameters.descent_rigour;
        self.start_from(labels, rigour);
        self.freeze(Cooling { hot: 0.0, cold: 0.0, rigour }, stop);
    }

    /// One sweep that takes the part `step` of a run, after the part `progress`. False if it was stopped.
    pub(in crate::solver::heuristic) fn sweep(
        &mut self,
        cooling: Cooling,
        progress: f32,
        step: f32,
        stop: &Stop,
    ) -> bool {
        let climate = cooling.climate(progress, step, &self.state.landscape.parameters);
        self.sweep_in(&climate, stop).is_some()
    }

    /// Ends a run: takes only gains, until none is left and no rule is broken, or that seems out of reach.
    pub(in crate::solver::heuristic) fn freeze(&mut self, cooling: Cooling, stop: &Stop) {
        self.naps.fill(Nap::default());
        let mut last = self.state.standing();
        for sweeps in 0..self.state.landscape.parameters.frost_sweeps {
            let climate = cooling.frost(sweeps, &self.state.landscape.parameters);
            let Some(standing) = self.sweep_in(&climate, stop) else { return };
            if standing.faults == 0 && !standing.beats(&last) {
                return;
            }
            last = standing;
        }
    }

    fn sweep_in(&mut self, climate: &Climate, stop: &Stop) -> Option<Standing> {
        self.state.sweeps += 1;
        (self.temperature, self.losses) = (climate.temperature, 0);
        if self.state.table.is_some() {
            self.sweep_table(climate);
        } else {
            for first in (0..self.node_count()).step_by(256) {
                (first..self.node_count().min(first + 256)).for_each(|node| self.visit_if_due(node, climate));
                self.look(stop)?;
            }
        }
        self.state.catch_up();
        if let Some(ledger) = &self.state.ledger {
            self.needy.clear();
            self.needy.extend(self.state.occupied().iter().filter(|&&slot| ledger.faults_of(slot as usize) > 0));
        }
        if let Some(ledger) = &mut self.state.ledger {
            let parameters = &*self.state.landscape.parameters;
            let pace =
                |step: f32| (parameters.stress_pace * step / climate.rigour).clamp(0.0, parameters.stress_most_step);
            ledger.adapt_stress(&self.state.landscape, &self.needy, climate.pressure.map(pace));
        }
        let standing = self.state.standing();
        self.had_faults = standing.faults > 0;
        if standing.beats(&self.best_standing) {
            self.keep(standing);
        }
        self.state.work += 100 + 8 * self.node_count() as u64;
        self.look(stop).map(|()| standing)
    }

    /// `None` if stopped.
    fn look(&mut self, stop: &Stop) -> Option<()> {
        if self.work() < self.next_look {
            return Some(());
        }
        (!stop.is_set()).then(|| self.next_look = self.work() + WORK_BETWEEN_LOOKS)
    }

    /// Most nodes are far from moving, and rest for a few sweeps: the longer, the more their best move would lose.
    #[inline(always)]
    fn visit_if_due(&mut self, node: usize, climate: &Climate) {
        let (is_blamed, now) = (self.state.adapt_penalties(node, climate), self.state.sweeps);
        let (cell, landscape) = (&self.state.cells[node], &*self.state.landscape);
        let parameters = &*landscape.parameters;
        // Only another's move may be able to please it.
        if cell.is_wanting() && (self.noise.below(parameters.nap_call_odds) == 0 || climate.temperature == 0.0) {
            let links = landscape.links_of(node);
            links.get(self.noise.below(links.len())).inspect(|link| self.naps[link.other as usize].until = 0);
        }
        let Nap { since, until } = self.naps[node];
        if is_blamed || until <= now || self.state.slots[cell.slot as usize].changed_at >= since {
            let (per_loss, longest) = (parameters.nap_per_loss / climate.temperature, parameters.nap_longest);
            let spread = parameters.anneal_spread * climate.temperature;
            let needed = self.noise.tolerance(climate.temperature) + spread;
            let gain = self.visit(node, spread, needed);
            self.naps[node] = Nap { since: now, until: now + (((needed - gain) * per_loss) as u32).min(longest) };
        }
    }

    /// Makes the node's best move if that gains more than is needed, and returns its gain.
    pub(super) fn visit(&mut self, node: usize, spread: f32, needed: f32) -> f32 {
        if node >= self.state.landscape.first_room() {
            return f32::NEG_INFINITY;
        } else if self.far_looks > 0 {
            self.look_far(node);
        }
        let choice = self.offers.choose(&mut self.state, node, &mut self.noise, spread);
        if choice.gain > needed {
            self.make(node, choice);
        }
        choice.gain
    }

    /// Lists slots that the node has no link into. The fewer slots break a rule, the further their members look.
    fn look_far(&mut self, node: usize) {
        let occupied = self.state.occupied();
        let looks = if self.needy.is_empty() || !self.state.is_blamed(node) {
            [self.far_looks, 1]
        } else {
            let most = self.state.landscape.parameters.anneal_farthest_looks;
            [(self.far_looks * occupied.len() / self.needy.len()).min(most); 2]
        };
        for (slots, count) in [occupied, &self.needy].into_iter().zip(looks) {
            let (later, earlier) = slots.split_at(self.noise.below(slots.len()));
            let far = earlier.iter().chain(later).take(count);
            far.filter(|&&slot| self.state.slots[slot as usize].size > 0).for_each(|&slot| self.offers.list(slot));
        }
    }

    #[inline(always)]
    pub(super) fn make(&mut self, node: usize, choice: Choice) {
        self.state.relocate(node, choice.slot);
        let least = self.state.landscape.parameters.thermostat_least_loss * self.temperature;
        self.losses += u32::from(choice.noise - choice.gain > least);
    }
}
