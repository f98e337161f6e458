//! Column generation by tabu search, which brings the prices near their optimum without proving anything.
//!
//! The LP is so degenerate that its prices would swing wildly. So they are kept in a box (Marsten, Hogan and
//! Blankenship, 1975), which starts around the incumbent's own terms and moves only when no column is left inside it.

use super::columns::{Archive, ColumnId, Member};
use super::knob;
use super::master::{Master, NOISE};
use super::model::Model;
use super::pricing::{Keep, Pass, Tabu};
use crate::game::Agent;
use crate::solve::search::{Search, Step};

/// Weighing every single move is skipped where it would take more steps than this.
const MOST_SEEDING_STEPS: usize = 20_000_000;
const MOST_RADIUS: f64 = 1e6;

pub(super) struct Generator<'a> {
    search: &'a Search<'a>,
    model: &'a Model<'a>,
    tabu: Tabu<'a>,
    pub archive: Archive,
    pub master: Master,
    radius: f64,
    /// The agents in the coalitions that a dive has fixed.
    taken: Vec<bool>,
    /// How many dives there have been.
    dives: usize,
    /// How much longer than usual the last attempt searches: exhaustive passes that fail are costly.
    diligence: usize,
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
    let steps: usize = coalitions.iter().map(|(members, _)| terms.len() * (16 + members.len().pow(2))).sum();
    let by_moves = !model.size_decides && steps < MOST_SEEDING_STEPS;
    let mut changed = Vec::new();
    for (members, value) in &coalitions {
        archive.insert(members, *value);
        let mut needed = Vec::new();
        for &member in members {
            let own = terms[member as usize].at(model.grid_utility(member, members).into());
            prices[member as usize] = own;
            if !by_moves {
                continue;
            }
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
            let at_home = toggle((members, *value)).map(|loss| -loss);
            needed.extend(at_home.is_none().then_some(member));
            prices[member as usize] = own.max(elsewhere).min(at_home.unwrap_or(f64::INFINITY));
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
            master: Master::new(search, model, &centre, radius),
            radius,
            taken: vec![false; model.agent_count()],
            dives: 0,
            diligence: 1,
        }
    }

    /// Generates columns until tabu search finds none, and the box no longer binds or the LP is below the cutoff.
    pub(super) fn converge(&mut self) -> Step<()> {
        self.generate(knob(19, 20.0) as usize * self.diligence)?;
        let (value, columns) = (self.master.lp.objective(), self.archive.columns.len());
        log::debug!("LP at {value:.4} over {columns} columns, cutoff {:.4}", self.search.cutoff());
        Ok(())
    }

    fn generate(&mut self, last_patience: usize) -> Step<()> {
        loop {
            self.master.solve(self.search, f64::NEG_INFINITY)?;
            if self.seek(knob(17, 4.0) as usize, false)? {
                continue;
            }
            let hopeful = self.master.lp.objective() > self.search.cutoff() - 0.1;
            if hopeful && self.master.is_strained() && self.radius < MOST_RADIUS {
                self.radius *= f64::from(knob(18, 1.3));
                self.master.recentre(self.radius);
            } else if !self.seek(last_patience, true)? {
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
        starts.retain(|start| !self.taken[start[0] as usize]);
        for start in starts {
            self.tabu.climb(&start, patience, Keep::Best(toll - f64::from(knob(35, 0.0))), &mut self.archive);
            self.search.spend(std::mem::take(&mut self.tabu.work))?;
        }
        Ok(self.reload())
    }

    /// Fixes a coalition of the LP's solution and generates columns for the others, until a partition results or
    /// the LP falls below the cutoff. Each dive starts with another coalition. The LP is left as it was.
    pub(super) fn dive(&mut self) -> Step<()> {
        let (master, radius) = (self.master.clone(), self.radius);
        let outcome = self.dive_in_place();
        (self.master, self.radius) = (master, radius);
        self.taken.fill(false);
        self.tabu.leave_out(&self.taken);
        self.dives += 1;
        outcome
    }

    fn dive_in_place(&mut self) -> Step<()> {
        let (mut fixed, mut choice) = (Vec::new(), self.dives);
        loop {
            let columns = &self.archive.columns;
            let mut open = self.master.support();
            open.retain(|(id, _)| !fixed.contains(id));
            let weight =
                |&(id, level): &(ColumnId, f64)| level * (columns.members(id).len() as f64).powf(knob(54, 1.0).into());
            open.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
            if open.iter().all(|&(_, level)| level > 1.0 - 1e-5) {
                self.search.submit(columns.partition(fixed.into_iter().chain(open.iter().map(|&(id, _)| id))));
                return Ok(());
            }
            open.retain(|&(_, level)| level <= 1.0 - 1e-5);
            let (id, _) = open[choice % open.len()];
            choice /= open.len();
            fixed.push(id);
            columns.members(id).iter().for_each(|&member| self.taken[member as usize] = true);
            self.tabu.leave_out(&self.taken);
            self.master.lp.ban(|other| other != id && columns.overlap(id, other));
            self.radius = knob(55, 0.5).into();
            self.master.recentre(self.radius);
            self.generate(knob(56, 6.0) as usize)?;
            if self.master.lp.objective() < self.search.cutoff() || self.master.is_strained() {
                return Ok(());
            }
        }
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

    /// Archives the best of the pass's improving columns, and says whether they change the LP.
    pub(super) fn take_improving(&mut self, pass: &Pass) -> bool {
        let mut improving: Vec<_> = pass.columns.ids().filter(|&id| pass.reduced[id as usize] > NOISE).collect();
        improving.sort_by(|&a, &b| pass.reduced[b as usize].total_cmp(&pass.reduced[a as usize]));
        for id in improving.into_iter().take(20 * pass.columns.agent_count()) {
            self.archive.insert(pass.columns.members(id), pass.columns.value(id));
        }
        self.reload()
    }

    /// Tabu search has missed a column, which has cost a pass of this much work.
    pub(super) fn search_harder(&mut self, wasted: u64) {
        self.diligence = (2 * self.diligence).min(2 + wasted as usize / 1_000_000).min(64);
    }

    /// The size of the largest coalition in the LP's solution.
    pub(super) fn largest_in_use(&self) -> usize {
        self.master.support().iter().map(|&(id, _)| self.archive.columns.members(id).len()).max().unwrap_or(0)
    }

    /// Loads the best known columns, and says whether any that is new to the LP improves it.
    pub(super) fn reload(&mut self) -> bool {
        let columns = &self.archive.columns;
        let is_free = |&id: &ColumnId| columns.members(id).iter().all(|&member| !self.taken[member as usize]);
        let ids: Vec<ColumnId> = columns.ids().filter(is_free).collect();
        let scan = self.master.scan(&self.archive.columns, &ids, f64::NEG_INFINITY);
        let mut present = vec![false; columns.len()];
        self.master.lp.columns().for_each(|id| present[id as usize] = true);
        self.master.load_best(
            &self.archive.columns,
            &ids,
            &scan.reduced,
            (knob(36, 3.0) as usize * self.model.agent_count()).max(50),
        );
        let improves = |id| !present[id as usize] && ids.binary_search(&id).is_ok_and(|at| scan.reduced[at] > NOISE);
        self.master.lp.columns().any(improves)
    }
}
