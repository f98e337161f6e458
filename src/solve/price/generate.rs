//! Column generation by tabu search, which brings the prices near their optimum without proving anything.
//!
//! The LP is so degenerate that its prices would swing wildly. So they are kept in a box (Marsten, Hogan and
//! Blankenship, 1975), which starts around the incumbent's own terms and moves only when no column is left inside it.

use super::columns::{Archive, ColumnId, Member};
use super::knob;
use super::master::{Master, NOISE};
use super::model::Model;
use super::pricing::{Keep, Tabu};
use crate::game::Agent;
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

/// Prices at which the incumbent's coalitions break even, and which leave few single moves profitable.
///
/// An agent starts at its own term. That is raised to what it would add to another coalition, and lowered to what it
/// adds to its own. Whatever a coalition then lacks is charged to the one member whom it cannot do without, or to all.
pub(super) fn incumbent_prices(search: &Search, model: &Model, archive: &mut Archive) -> Vec<f64> {
    let terms = &model.grid.terms;
    let mut prices: Vec<f64> =
        terms.iter().map(|term| term.at(f64::from((term.ceiling / 3.0).max(term.floor)))).collect();
    let admitted = |coalition: &Vec<Agent>| {
        let members: Vec<Member> = coalition.iter().map(|agent| agent.index() as Member).collect();
        model.evaluate(&members).map(|value| (members, value))
    };
    let coalitions: Vec<_> =
        search.incumbent.best().iter().flat_map(|(best, _)| best.coalitions()).filter_map(admitted).collect();
    let mut changed = Vec::new();
    for (members, value) in &coalitions {
        archive.insert(members, *value);
        let mut needed = Vec::new();
        for &member in members {
            let mut toggle = |(others, before): (&Vec<Member>, f64)| {
                changed.clone_from(others);
                match changed.binary_search(&member) {
                    Ok(at) => drop(changed.remove(at)),
                    Err(at) => changed.insert(at, member),
                }
                model.evaluate(&changed).map(|after| after - before)
            };
            let welcoming = coalitions
                .iter()
                .filter(|(others, _)| others != members && model.frame.allows(member.into(), others[0].into()));
            let elsewhere =
                welcoming.filter_map(|(others, value)| toggle((others, *value))).fold(f64::NEG_INFINITY, f64::max);
            let own = terms[member as usize].at(model.grid_utility(member, members).into());
            let at_home = toggle((members, *value)).map(|loss| -loss);
            needed.extend(at_home.is_none().then_some(member));
            prices[member as usize] = if knob(41, 1.0) == 0.0 || model.size_decides {
                own
            } else {
                own.max(elsewhere).min(at_home.unwrap_or(f64::INFINITY))
            };
        }
        let lack = value - members.iter().map(|&member| prices[member as usize]).sum::<f64>();
        let charged = if needed.len() == 1 { &needed } else { members };
        charged.iter().for_each(|&member| prices[member as usize] += lack / charged.len() as f64);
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
        let radius = knob(16, 0.05).into();
        Self {
            search,
            model,
            tabu: Tabu::new(model, search.seed),
            archive,
            master: Master::new(model, &centre, radius),
            radius,
            diligence: 1,
        }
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
                log::debug!(
                    "LP at {:.4}, cutoff {:.4}: {rounds} rounds, {} columns, radius {:.2}, work {}",
                    self.master.lp.objective(),
                    self.search.cutoff(),
                    self.archive.columns.len(),
                    self.radius,
                    self.search.work() / 1000000
                );
                return Ok(());
            }
        }
    }

    /// Searches from the basic columns, and from each agent if `widely`, and loads the best known columns.
    /// Says whether any of them improves the LP.
    fn seek(&mut self, patience: usize, widely: bool) -> Step<bool> {
        let prices = self.master.prices();
        let toll = prices.toll();
        self.tabu.set_prices(&prices.agents);
        let mut starts: Vec<Vec<Member>> =
            self.master.lp.basic_columns().map(|(id, _)| self.archive.columns.members(id).to_vec()).collect();
        let n = self.model.agent_count();
        if widely {
            starts.extend((0..n as Member).map(|agent| vec![agent]));
        } else {
            starts.extend(self.master.lp.shortages().filter(|&(row, _)| row < n).map(|(row, _)| vec![row as Member]));
        }
        for start in starts {
            self.tabu.climb(&start, patience, Keep::Best(toll - f64::from(knob(35, 0.0))), &mut self.archive);
            self.search.spend(std::mem::take(&mut self.tabu.work))?;
        }
        Ok(self.reload())
    }

    /// Archives the coalitions that tabu search passes for about `work`, if they lose no more than `loss`.
    pub(super) fn gather(&mut self, loss: f64, work: u64) -> Step<()> {
        let prices = self.master.prices();
        self.tabu.set_prices(&prices.agents);
        let (mut spent, mut next) = (0, 0);
        let support: Vec<ColumnId> = self.master.lp.basic_columns().map(|(id, _)| id).collect();
        let (first_new, most) = (self.archive.columns.len(), self.archive.columns.len() + (work / 500) as usize);
        while spent < work && self.archive.columns.len() < most {
            // The basic columns first, then the new finds, which spreads the search.
            let id = support.get(next).copied().unwrap_or_else(|| (first_new + next - support.len()) as ColumnId);
            let alone = [(next % self.model.agent_count()) as Member];
            let start =
                if (id as usize) < self.archive.columns.len() { self.archive.columns.members(id) } else { &alone }
                    .to_vec();
            self.tabu.climb(&start, knob(42, 20.0) as usize, Keep::All(prices.toll() - loss), &mut self.archive);
            spent += self.tabu.work;
            next += 1;
            self.search.spend(std::mem::take(&mut self.tabu.work))?;
        }
        Ok(())
    }

    /// Loads the best known columns, and says whether any that is new to the LP improves it.
    pub(super) fn reload(&mut self) -> bool {
        let ids: Vec<ColumnId> = self.archive.columns.ids().collect();
        let scan = self.master.scan(&self.archive.columns, &ids, f64::NEG_INFINITY);
        let mut present = vec![false; ids.len()];
        self.master.lp.columns().for_each(|id| present[id as usize] = true);
        self.master.load_best(
            &self.archive.columns,
            &ids,
            &scan.reduced,
            (knob(36, 3.0) as usize * self.model.agent_count()).max(50),
        );
        self.master.lp.columns().any(|id| !present[id as usize] && scan.reduced[id as usize] > NOISE)
    }
}
