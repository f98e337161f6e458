//! An episode: annealing in one place of the best partition, which is undone unless it ends as well as it began.

use super::{Annealer, Penalties};
use crate::game::{Agent, Partition};
use crate::solver::heuristic::assignment::Move;
use crate::solver::heuristic::draw::below;
use crate::solver::search::Search;

/// How one place is annealed.
#[derive(Clone, Copy)]
pub(in crate::solver::heuristic) struct Episode {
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
    /// Whether a loss in the measure is kept.
    pub drifts: bool,
}

impl Annealer {
    /// Confines the moves to about this many agents around a random one, and returns their number.
    /// If `splits`, those of them who share that one's coalition first leave it for a new one.
    fn focus_on_a_place(&mut self, size: usize, splits: bool, seeks_wanting: bool) -> usize {
        let draws = if seeks_wanting { 2 * self.leads.len().min(self.parameters.episode_wanting_draws) } else { 0 };
        let wanting =
            (0..draws).map(|_| below(&mut self.random, self.leads.len())).find(|&it| self.state.is_wanting(it));
        let (first, mut next) = (wanting.unwrap_or_else(|| self.below(self.leads.len())), 0);
        let home = self.state.slot_of[first];
        self.add_to_focus(first as u32);
        // Breadth first, along a few random leads of each agent, so that places differ in shape.
        while self.focus.len() < size && next < 4 * size {
            let at = if next < self.focus.len() { next } else { self.below(self.focus.len()) };
            let from = self.focus[at] as usize;
            let (leads, slot) = (self.leads[from].len(), self.state.slot_of[from] as usize);
            for _ in 0..leads.min(self.parameters.episode_leads) {
                let lead = self.leads[from][below(&mut self.random, leads)];
                if !splits || self.state.slot_of[lead as usize] == home {
                    self.add_to_focus(lead);
                }
            }
            // A small coalition is in focus as a whole.
            let members = self.state.members[slot].len();
            for at in (0..if 4 * members <= size { members } else { 1 }).filter(|_| !splits) {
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
    pub(in crate::solver::heuristic) fn episode(&mut self, search: &Search, episode: Episode) {
        let parameters = search.parameters;
        let Episode { mut temperature, mut penalty, size, sweeps, splits, seeks_wanting, drifts } = episode;
        let size = size / 2 + self.below(size);
        let focus = self.focus_on_a_place(size, splits, seeks_wanting);
        for _ in (0..parameters.episode_stages).take_while(|_| !search.stop.is_set()) {
            self.penalties = Penalties::new(search.scaled, penalty, penalty);
            self.run(temperature, (focus * sweeps / parameters.episode_stages) as u64, &search.stop);
            (temperature, penalty) =
                (temperature * parameters.episode_cooling, penalty * parameters.episode_tightening);
        }
        self.run(0.0, parameters.episode_final_sweeps * focus as u64, &search.stop);
        if drifts && self.state.standing.lack() == self.best_standing.lack() {
            self.keep();
        } else {
            self.return_to_best();
        }
        self.clear_focus();
    }

    /// Path relinking (Glover, 1997): gives every agent of the best state what it does not lack in `guide`. One who lacks
    /// something moves to a new coalition that stands for its own in the guide, and then fetches others from that one.
    /// No series of small moves would take a popular agent away from all who depend on it.
    pub(in crate::solver::heuristic) fn relink(&mut self, guide: &[u32]) {
        let (own, n) = (self.best.clone(), guide.len());
        self.state.adopt(guide);
        let content: Vec<usize> = (0..n).filter(|&agent| !self.state.is_wanting(agent)).collect();
        self.start_from(&own);
        let (guide, mut slots, mut has_moved) = (Partition::from_labels(guide), vec![None; n], true);
        while std::mem::take(&mut has_moved) {
            for &agent in &content {
                if !self.state.is_wanting(agent) {
                    continue;
                }
                let place = guide.position_of(Agent::new(agent));
                slots[place] = slots[place].or_else(|| self.state.vacancy());
                let Some(slot) = slots[place] else { continue };
                let leads = self.leads[agent].iter().map(|&lead| lead as usize);
                let mates = guide.coalitions()[place].iter().map(|mate| mate.index());
                let is_due = |&other: &usize| {
                    let home = self.state.slot_of[other] as usize;
                    guide.position_of(Agent::new(other)) == place && home != slot && self.state.has_room(slot, home)
                };
                if let Some(mover) = std::iter::once(agent).chain(leads).chain(mates).find(is_due) {
                    self.force(mover, slot);
                    has_moved = true;
                }
            }
            self.state.steps += n as u64 / 2;
        }
        self.start_from(&self.state.slot_of.clone());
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
}
