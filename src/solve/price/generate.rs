//! Column generation by tabu search, which brings the prices near their optimum without proving anything.
//!
//! The LP is so degenerate that its prices would swing wildly. So they are kept in a box (Marsten, Hogan and
//! Blankenship, 1975), which starts around the incumbent's own terms and moves only when no column is left inside it.

use super::columns::{Archive, ColumnId, Member};
use super::knob;
use super::master::{Master, NOISE};
use super::model::Model;
use super::pricing::Tabu;
use crate::solve::search::{Search, Step};

const MOST_RADIUS: f64 = 1e6;

pub(super) struct Generator<'a> {
    search: &'a Search<'a>,
    model: &'a Model<'a>,
    tabu: Tabu<'a>,
    pub archive: Archive,
    pub master: Master,
    radius: f64,
    /// How much longer than usual the last attempt searches: exhaustive passes that fail are costly.
    pub diligence: usize,
}

/// Each agent's term in the incumbent, or a guess where it has none.
pub(super) fn incumbent_prices(search: &Search, model: &Model, archive: &mut Archive) -> Vec<f64> {
    let terms = &model.grid.terms;
    let mut prices: Vec<f64> = terms.iter().map(|term| term.at(f64::from((term.ceiling / 3.0).max(term.floor)))).collect();
    for coalition in search.incumbent.best().iter().flat_map(|(partition, _)| partition.coalitions()) {
        let members: Vec<Member> = coalition.iter().map(|agent| agent.index() as Member).collect();
        let Some(value) = model.evaluate(&members) else { continue };
        archive.insert(&members, value);
        for &member in &members {
            prices[member as usize] = terms[member as usize].at(model.grid_utility(member, &members).into());
        }
    }
    prices
}

impl<'a> Generator<'a> {
    /// Starts from the incumbent, and from those of `inherited` that the model allows.
    pub(super) fn new(search: &'a Search<'a>, model: &'a Model<'a>, inherited: Option<&Generator>) -> Self {
        let mut archive = Archive::new(model.agent_count());
        let mut centre = incumbent_prices(search, model, &mut archive);
        if let Some(parent) = inherited {
            let columns = &parent.archive.columns;
            for id in columns.ids().filter(|&id| model.frame.admits(columns.members(id))) {
                archive.insert(columns.members(id), columns.value(id));
            }
            centre = parent.master.prices().agents;
        }
        let radius = knob(16, 0.2).into();
        Self { search, model, tabu: Tabu::new(model, search.seed), archive, master: Master::new(model, &centre, radius), radius, diligence: 1 }
    }

    /// Generates columns until tabu search finds none, and the box no longer binds or the LP is below the cutoff.
    pub(super) fn converge(&mut self) -> Step<()> {
        let mut rounds = 0;
        loop {
            rounds += 1;
            self.master.solve(self.search, f64::NEG_INFINITY)?;
            if self.seek(knob(17, 4.0) as usize, false)? {
                continue;
            }
            let hopeful = self.master.lp.objective() > self.search.cutoff() - 0.1;
            if hopeful && self.master.is_strained() && self.radius < MOST_RADIUS {
                self.radius *= f64::from(knob(18, 1.3));
                self.master.recentre(self.radius);
            } else if !self.seek(knob(19, 20.0) as usize * self.diligence, true)? {
                log::debug!("LP at {:.4}, cutoff {:.4}: {rounds} rounds, {} columns, radius {:.2}, work {}", self.master.lp.objective(), self.search.cutoff(), self.archive.columns.len(), self.radius, self.search.work() / 1000000);
                return Ok(());
            }
        }
    }

    /// Searches from the basic columns, and from each agent if `widely`, and loads the best known columns.
    /// Says whether any of them improves the LP.
    fn seek(&mut self, patience: usize, widely: bool) -> Step<bool> {
        let prices = self.master.prices();
        let toll = prices.by_size[prices.by_size.len() - 1];
        self.tabu.set_prices(&prices.agents);
        let mut starts: Vec<Vec<Member>> = self.master.lp.basic_columns().map(|(id, _)| self.archive.columns.members(id).to_vec()).collect();
        let n = self.model.agent_count();
        if widely {
            starts.extend((0..n as Member).map(|agent| vec![agent]));
        } else {
            starts.extend(self.master.lp.shortages().filter(|&(row, _)| row < n).map(|(row, _)| vec![row as Member]));
        }
        for start in starts {
            self.tabu.climb(&start, patience, toll - f64::from(knob(35, 0.0)), &mut self.archive);
            self.search.spend(std::mem::take(&mut self.tabu.work))?;
        }
        Ok(self.reload())
    }

    /// Loads the best known columns, and says whether any that is new to the LP improves it.
    pub(super) fn reload(&mut self) -> bool {
        let ids: Vec<ColumnId> = self.archive.columns.ids().collect();
        let scan = self.master.scan(&self.archive.columns, &ids, f64::NEG_INFINITY);
        let mut present = vec![false; ids.len()];
        self.master.lp.columns().for_each(|id| present[id as usize] = true);
        self.master.load_best(&self.archive.columns, &ids, &scan.reduced, (knob(36, 3.0) as usize * self.model.agent_count()).max(50));
        self.master.lp.columns().any(|id| !present[id as usize] && scan.reduced[id as usize] > NOISE)
    }
}
