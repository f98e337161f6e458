//! Stability as a condition of exact cover.
//!
//! Each choice removes the coalitions that would be unstable beside it. Under a concept that takes a search, a
//! witness is sought against each complete partition, and those found prune the rest of the search.

use std::ops::Range;

use itertools::Itertools;

use super::blockers::{Blockers, Threats};
use super::moves::Moves;
use super::payoffs::Payoffs;
use super::witnesses::witnesses;
use crate::game::{Agent, Concept, Partition, Problem, SizeCap, Value, Witness, exchange_between};
use crate::solver::price::cover::{Conditions, Packing, exact_cover};
use crate::solver::price::model::{ColumnId, Member, members_of};
use crate::solver::search::{Halted, Running, Search};

/// The work between two looks at the clock and at the incumbent.
const REPORT_EVERY: u64 = 100_000;

struct Stability<'a> {
    payoffs: &'a Payoffs<'a>,
    problem: &'a Problem,
    /// Present under a concept of single moves.
    moves: Option<Moves<'a>>,
    blockers: &'a mut Blockers,
    /// Under the core: the threats before the first choice, and after each that was admitted.
    threats: Vec<Threats>,
    /// The utilities in each partition that has beaten a candidate.
    rivals: Vec<Vec<Value>>,
    limits: Vec<SizeCap>,
    /// The utility of each agent who is in a chosen coalition.
    placed: Vec<Option<f64>>,
}

/// Submits the best stable partition into the listed coalitions, if it is wanted and measures at least `least`.
/// Assumes that no partition measures more than `bound` plus its reduced costs.
pub(super) fn exhaust(
    search: &Search,
    payoffs: &Payoffs,
    blockers: &mut Blockers,
    bound: f64,
    least: f64,
) -> Running<()> {
    let (&Payoffs { model, columns, reduced, .. }, mut moves) = (payoffs, None);
    let problem = search.scaled.problem;
    match problem.stability() {
        Some(Concept::Moves(notion)) => moves = Some(Moves::new(payoffs, notion)),
        Some(Concept::Core | Concept::StrictCore) => blockers.seed(search.parameters, payoffs),
        _ => {}
    }
    let (limits, placed) = (model.rules().cardinality_limits().collect(), vec![None; model.agent_count()]);
    let mut stability =
        Stability { payoffs, problem, moves, blockers, threats: Vec::new(), rivals: Vec::new(), limits, placed };
    let (priced, cutoff) = (columns.ids().zip(reduced.iter().copied()), least.max(model.cutoff(search)));
    let (mut packing, all) = Packing::new(search, model, columns, priced, bound, cutoff);
    let mut is_blocked = Vec::new();
    for id in columns.ids() {
        stability.place(id);
        is_blocked.push(stability.blockers.block(&stability.placed));
        stability.vacate(id);
        packing.work += 300 + 2 * stability.blockers.len() as u64;
        stability.pause(&mut packing)?;
    }
    let unblocked = packing.choices.retain(all, |id| !is_blocked[id as usize]);
    if let Some(list) = stability.ward_off(&mut packing, unblocked) {
        exact_cover(&mut packing, list, &mut stability)?;
    }
    packing.report()
}

impl Conditions for Stability<'_> {
    fn pause(&mut self, packing: &mut Packing) -> Running<()> {
        if packing.work > REPORT_EVERY { packing.report() } else { Ok(()) }
    }

    fn admit(&mut self, packing: &mut Packing, list: Range<usize>) -> Option<Range<usize>> {
        let &new = packing.chosen.last()?;
        self.place(new);
        packing.work += 70;
        if !self.has_rooms(&packing.chosen) {
            None
        } else if self.placed.iter().all(Option::is_some) {
            Some(list)
        } else {
            let compatible = self.compatible(packing, new, list);
            self.ward_off(packing, compatible)
        }
    }

    fn retract(&mut self, packing: &Packing) {
        self.threats.truncate(packing.chosen.len());
        packing.chosen.last().into_iter().for_each(|&id| self.vacate(id));
    }

    /// Judges the complete partition exactly, and submits it if it is stable.
    fn judge(&mut self, packing: &mut Packing) -> Running<()> {
        packing.work += 2 * self.blockers.len() as u64;
        if self.blockers.block(&self.placed) {
            return Ok(());
        }
        let (search, partition) = (packing.search, packing.columns.partition(packing.chosen.iter().copied()));
        let problem = search.scaled.problem;
        packing.work += 100 * (self.placed.len() as u64).pow(2);
        if let Some(concept) = problem.searched_stability() {
            let is_wanted = match search.goal {
                Some(goal) => problem.meets(&partition, goal),
                None => problem.score(&partition) > search.incumbent.score(),
            };
            packing.work += 20 * self.rivals.len() as u64;
            if !is_wanted || self.is_beaten(search, concept, &partition)? {
                return Ok(());
            }
        }
        packing.submit(partition);
        packing.report()
    }
}

impl Stability<'_> {
    /// Tries the known rivals, and then seeks witnesses and learns from them.
    fn is_beaten(&mut self, search: &Search, concept: Concept, partition: &Partition) -> Running<bool> {
        let game = self.problem.judged_game();
        let now = game.utilities(partition);
        if self.rivals.iter().rev().any(|rival| concept.is_carried_by(rival.iter().zip(&now).map(|(a, b)| a.cmp(b)))) {
            return Ok(true);
        }
        let found = witnesses(game, concept, partition, search.options);
        let found = found.map_err(|error| search.end(Err(error))).ok().flatten().ok_or(Halted::Over)?;
        for witness in &found {
            match witness {
                Witness::Coalition(members) => self.blockers.learn(self.payoffs, &members_of(members)),
                Witness::Rival(rival) => self.rivals.push(game.utilities(rival)),
                Witness::Move(_) | Witness::Exchange(..) => {}
            }
        }
        Ok(!found.is_empty())
    }

    fn place(&mut self, id: ColumnId) {
        self.payoffs.utilities(id).for_each(|(member, utility)| self.placed[usize::from(member)] = Some(utility));
    }

    fn vacate(&mut self, id: ColumnId) {
        self.payoffs.columns.members(id).iter().for_each(|&member| self.placed[usize::from(member)] = None);
    }

    fn has_rooms(&self, chosen: &[ColumnId]) -> bool {
        let reaching = |size| chosen.iter().filter(|&&id| self.payoffs.columns.members(id).len() >= size).count();
        self.limits.iter().all(|limit| reaching(limit.size) <= limit.count)
    }

    /// Keeps the listed coalitions that no move or exchange of places sets against the newly chosen one.
    fn compatible(&self, packing: &mut Packing, new: ColumnId, list: Range<usize>) -> Range<usize> {
        if let Some(concept @ (Concept::EnvyFree | Concept::Swap)) = self.problem.stability() {
            let agents = |id| self.payoffs.columns.members(id).iter().map(|&it| Agent::new(it.into())).collect_vec();
            let (game, chosen) = (self.problem.judged_game(), agents(new));
            packing.work += (200 * chosen.len().pow(2) * list.len()) as u64;
            return packing.choices.retain(list, |id| exchange_between(game, concept, &chosen, &agents(id)).is_none());
        }
        let Some(moves) = self.moves.as_ref().filter(|_| !list.is_empty()) else { return list };
        let offer =
            |(placed, agent): (&Option<f64>, Member)| placed.or_else(|| moves.gain(agent, 0.0, new)).unwrap_or(0.0);
        let offers: Vec<f64> = self.placed.iter().zip(0..).map(offer).collect();
        packing.work += (40 * list.len() + 10 * offers.len()) as u64;
        packing.choices.retain(list, |id| {
            moves.movers(id).all(|(member, has)| has >= offers[usize::from(member)])
                && moves.movers(new).all(|(member, has)| moves.gain(member, has, id).is_none())
        })
    }

    /// Under the core, drops the listed coalitions with which a known one would block, until none is left to drop, and
    /// notes the threats that remain. `None` if one blocks whatever is chosen.
    fn ward_off(&mut self, packing: &mut Packing, mut list: Range<usize>) -> Option<Range<usize>> {
        if !matches!(self.problem.stability(), Some(Concept::Core | Concept::StrictCore)) {
            return Some(list);
        }
        let (payoffs, mut narrowed, all_known) = (self.payoffs, None, Threats::default());
        loop {
            let mut most: Vec<f64> = self.placed.iter().map(|placed| placed.unwrap_or(f64::NEG_INFINITY)).collect();
            let mut needs: Vec<f64> = self.placed.iter().map(|placed| placed.unwrap_or(f64::INFINITY)).collect();
            for (member, utility) in packing.choices[list.clone()].iter().flat_map(|it| payoffs.utilities(it.id)) {
                let at = usize::from(member);
                (most[at], needs[at]) = (most[at].max(utility), needs[at].min(utility));
            }
            let (threats, before) = (narrowed.as_ref().or(self.threats.last()).unwrap_or(&all_known), list.len());
            packing.work += (40 * before + 8 * self.blockers.count(threats) + 4 * most.len()) as u64;
            if most.contains(&f64::NEG_INFINITY) {
                return None;
            }
            narrowed = Some(self.blockers.narrow(threats, &most, &mut needs)?);
            let meets_needs = |id| payoffs.utilities(id).all(|(member, has)| has >= needs[usize::from(member)]);
            list = packing.choices.retain(list, meets_needs);
            if list.len() == before {
                self.threats.extend(narrowed);
                return Some(list);
            }
        }
    }
}
