//! Exact cover by listed coalitions that are stable together.
//!
//! A depth-first search places the agent with the fewest coalitions left. Each choice removes the coalitions that
//! overlap it, that lose more than the gap allows, or that would be unstable beside it. Under the core, a complete
//! partition is searched for blocking coalitions, and those found prune the rest of the search.

use super::blockers::{Blockers, Threats};
use super::blocking::blocking_coalitions;
use super::moves::Moves;
use super::payoffs::Payoffs;
use crate::game::{Concept, SizeCap};
use crate::solver::price::model::{ColumnId, Member, members_of};
use crate::solver::search::{Halted, Method, Running, Search};

/// The work between two looks at the clock and at the incumbent.
const REPORT_EVERY: u64 = 100_000;

#[derive(Clone, Copy)]
struct Candidate {
    id: ColumnId,
    /// How far the coalition takes a partition below the bound.
    loss: f64,
    /// Its members among the first 64 agents, at hand for a quick test of overlap.
    first_bits: u64,
}

struct Cover<'a> {
    search: &'a Search<'a>,
    payoffs: &'a Payoffs<'a>,
    /// Absent under the core.
    moves: Option<Moves<'a>>,
    blockers: &'a mut Blockers,
    limits: Vec<SizeCap>,
    bound: f64,
    cutoff: f64,
    chosen: Vec<ColumnId>,
    /// The utility of each agent who is in a chosen coalition.
    placed: Vec<Option<f64>>,
    work: u64,
}

/// Submits the best stable partition into the listed coalitions, if it is wanted and measures at least `least`.
/// No partition measures more than `bound` plus its reduced costs.
pub(super) fn exhaust(
    search: &Search,
    payoffs: &Payoffs,
    blockers: &mut Blockers,
    bound: f64,
    least: f64,
) -> Running<()> {
    let (model, mut moves) = (payoffs.model, None);
    match search.scaled.problem.stability() {
        Some(Concept::Moves(notion)) => moves = Some(Moves::new(payoffs, notion)),
        Some(Concept::Core) | None => blockers.seed(payoffs),
    }
    let mut cover = Cover {
        search,
        payoffs,
        moves,
        blockers,
        limits: model.rules().cardinality_limits().collect(),
        bound,
        cutoff: least.max(search.target.cutoff()),
        chosen: Vec::new(),
        placed: vec![None; model.agent_count()],
        work: 0,
    };
    let mut candidates: Vec<Candidate> = Vec::new();
    for (id, reduced) in payoffs.columns.ids().zip(payoffs.reduced) {
        cover.choose(id);
        let candidate = Candidate { id, loss: (-reduced).max(0.0), first_bits: payoffs.columns.first_bits(id) };
        candidates.extend((!cover.blockers.block(&cover.placed)).then_some(candidate));
        cover.undo();
        cover.charge(300 + 2 * cover.blockers.len())?;
    }
    candidates.sort_by(|a, b| a.loss.total_cmp(&b.loss));
    cover.extend(candidates, &Threats::default(), 0.0)?;
    cover.report()
}

impl Cover<'_> {
    /// Completes the chosen coalitions in every way by `candidates`, which are sorted by loss.
    fn extend(&mut self, mut candidates: Vec<Candidate>, threats: &Threats, lost: f64) -> Running<()> {
        if self.placed.iter().all(Option::is_some) {
            return self.judge();
        }
        let Some(threats) = self.ward_off(threats, &mut candidates) else { return Ok(()) };
        let Some(agent) = self.next_agent(&candidates, lost) else { return Ok(()) };
        let columns = self.payoffs.columns;
        let (own, others): (Vec<Candidate>, Vec<_>) =
            candidates.into_iter().partition(|it| columns.contains(it.id, agent));
        for Candidate { id, loss, .. } in own {
            let allowance = self.bound - self.cutoff - lost - loss;
            if allowance < 0.0 {
                break;
            }
            let affordable = &others[..others.partition_point(|it| it.loss <= allowance)];
            self.charge(100 + affordable.len())?;
            self.choose(id);
            if self.has_rooms() {
                let rest = self.compatible(id, affordable);
                self.extend(rest, &threats, lost + loss)?;
            }
            self.undo();
        }
        Ok(())
    }

    fn choose(&mut self, id: ColumnId) {
        self.chosen.push(id);
        self.payoffs.utilities(id).for_each(|(member, utility)| self.placed[usize::from(member)] = Some(utility));
    }

    fn undo(&mut self) {
        let members = self.chosen.pop().map_or(&[][..], |id| self.payoffs.columns.members(id));
        members.iter().for_each(|&member| self.placed[usize::from(member)] = None);
    }

    /// The candidates that are disjoint from the newly chosen coalition, with no deviation between the two.
    fn compatible(&mut self, new: ColumnId, candidates: &[Candidate]) -> Vec<Candidate> {
        let (columns, taken) = (self.payoffs.columns, self.payoffs.columns.first_bits(new));
        let is_disjoint = |it: &Candidate| {
            it.first_bits & taken == 0 && (columns.agent_count() <= 64 || !columns.overlap(new, it.id))
        };
        let mut kept = Vec::from_iter(candidates.iter().copied().filter(is_disjoint));
        if let Some(moves) = self.moves.as_ref().filter(|_| !kept.is_empty()) {
            let offer =
                |(placed, agent): (&Option<f64>, Member)| placed.or_else(|| moves.gain(agent, 0.0, new)).unwrap_or(0.0);
            let offers: Vec<f64> = self.placed.iter().zip(0..).map(offer).collect();
            self.work += (40 * kept.len() + 10 * offers.len()) as u64;
            kept.retain(|&Candidate { id, .. }| {
                moves.movers(id).all(|(member, has)| has >= offers[usize::from(member)])
                    && moves.movers(new).all(|(member, has)| moves.gain(member, has, id).is_none())
            });
        }
        kept
    }

    /// Drops the candidates with which a known coalition would block, until none is left to drop.
    /// Returns the threats that remain, or `None` if one blocks whatever is chosen.
    fn ward_off(&mut self, threats: &Threats, candidates: &mut Vec<Candidate>) -> Option<Threats> {
        let (payoffs, mut narrowed) = (self.payoffs, None);
        if self.moves.is_some() {
            return Some(Threats::default());
        }
        loop {
            let mut most: Vec<f64> = self.placed.iter().map(|placed| placed.unwrap_or(f64::NEG_INFINITY)).collect();
            let mut needs: Vec<f64> = self.placed.iter().map(|placed| placed.unwrap_or(f64::INFINITY)).collect();
            for (member, utility) in candidates.iter().flat_map(|it| payoffs.utilities(it.id)) {
                let at = usize::from(member);
                (most[at], needs[at]) = (most[at].max(utility), needs[at].min(utility));
            }
            let (threats, before) = (narrowed.as_ref().unwrap_or(threats), candidates.len());
            self.work += (40 * before + 8 * self.blockers.count(threats) + 4 * most.len()) as u64;
            if most.contains(&f64::NEG_INFINITY) {
                return None;
            }
            narrowed = Some(self.blockers.narrow(threats, &most, &mut needs)?);
            candidates.retain(|it| payoffs.utilities(it.id).all(|(member, has)| has >= needs[usize::from(member)]));
            if candidates.len() == before {
                return narrowed;
            }
        }
    }

    fn has_rooms(&self) -> bool {
        let reaching = |size| self.chosen.iter().filter(|&&id| self.payoffs.columns.members(id).len() >= size).count();
        self.limits.iter().all(|limit| reaching(limit.size) <= limit.count)
    }

    /// The open agent with the fewest candidates. `None` if one has none, or if the gap is spent once each is charged
    /// its least share of a candidate's loss.
    fn next_agent(&mut self, candidates: &[Candidate], lost: f64) -> Option<Member> {
        let (mut counts, mut shares) = (vec![0u32; self.placed.len()], vec![f64::INFINITY; self.placed.len()]);
        for &Candidate { id, loss, .. } in candidates {
            let members = self.payoffs.columns.members(id);
            let share = loss / members.len() as f64;
            for at in members.iter().map(|&member| usize::from(member)) {
                counts[at] += 1;
                shares[at] = shares[at].min(share);
            }
            self.work += 4 + 2 * members.len() as u64;
        }
        let open = || (0..self.placed.len()).filter(|&agent| self.placed[agent].is_none());
        let charged = open().map(|agent| shares[agent]).sum::<f64>() * (1.0 - 1e-9);
        let scarcest = open().min_by_key(|&agent| counts[agent])?;
        (counts[scarcest] > 0 && self.bound - lost - charged >= self.cutoff).then_some(scarcest as Member)
    }

    /// Judges the complete partition exactly, and submits it if it is stable.
    fn judge(&mut self) -> Running<()> {
        let (search, Payoffs { columns, model, .. }) = (self.search, self.payoffs);
        let measure: f64 = self.chosen.iter().map(|&id| columns.value(id)).sum();
        self.work += 2 * self.blockers.len() as u64;
        if measure + model.value_error * (self.chosen.len() as f64) < self.cutoff || self.blockers.block(&self.placed) {
            return Ok(());
        }
        let (problem, partition) = (search.scaled.problem, columns.partition(self.chosen.iter().copied()));
        self.work += 100 * (self.placed.len() as u64).pow(2);
        if self.moves.is_none() {
            let is_wanted = match search.goal {
                Some(goal) => problem.meets(&partition, goal),
                None => problem.score(&partition) > search.incumbent.score(),
            };
            if !is_wanted {
                return Ok(());
            }
            let found = blocking_coalitions(problem.judged_game(), &partition, search.options);
            let found = found.map_err(|error| search.end(Err(error))).ok().flatten().ok_or(Halted::Over)?;
            for coalition in &found {
                self.blockers.learn(self.payoffs, &members_of(coalition));
            }
            if !found.is_empty() {
                return Ok(());
            }
        }
        search.submit(partition, Method::Price);
        self.report()
    }

    fn charge(&mut self, work: usize) -> Running<()> {
        self.work += work as u64;
        if self.work > REPORT_EVERY { self.report() } else { Ok(()) }
    }

    fn report(&mut self) -> Running<()> {
        self.cutoff = self.cutoff.max(self.search.target.cutoff());
        self.search.checkpoint(std::mem::take(&mut self.work))
    }
}
