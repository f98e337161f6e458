//! Exact cover by listed coalitions that are stable together.
//!
//! A depth-first search places the agent with the fewest coalitions left. Each choice removes the coalitions that
//! overlap it, that lose more than the gap allows, or that would be unstable beside it. Under the core, a complete
//! partition is searched for blocking coalitions, and those found prune the rest of the search.

use super::blockers::{Blockers, Threats};
use super::listing::Listing;
use super::moves::Moves;
use crate::game::{Concept, SizeCap};
use crate::price::blocking_coalitions;
use crate::price::columns::{ColumnId, Member};
use crate::search::{Halted, Method, Running, Search};

/// The work between two looks at the clock and at the incumbent.
const REPORT_EVERY: u64 = 100_000;

/// A coalition, and how far it takes a partition below the bound.
type Candidate = (ColumnId, f64);

struct Cover<'a> {
    search: &'a Search<'a>,
    listing: &'a Listing<'a>,
    /// Absent under the core.
    moves: Option<Moves<'a>>,
    blockers: Blockers,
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
pub(super) fn exhaust(search: &Search, listing: &Listing, bound: f64, least: f64) -> Running<()> {
    let model = listing.model;
    let mut candidates: Vec<Candidate> =
        listing.columns.ids().zip(listing.reduced).map(|(id, reduced)| (id, (-reduced).max(0.0))).collect();
    candidates.sort_by(|a, b| a.1.total_cmp(&b.1));
    let moves = match search.scaled.problem.stability() {
        Some(Concept::Moves(notion)) => Some(Moves::new(listing, notion)),
        Some(Concept::Core) | None => None,
    };
    let mut cover = Cover {
        search,
        listing,
        moves,
        blockers: Blockers::default(),
        limits: model.rules().cardinality_limits().collect(),
        bound,
        cutoff: least.max(search.cutoff()),
        chosen: Vec::new(),
        placed: vec![None; model.agent_count()],
        work: 300 * candidates.len() as u64,
    };
    cover.extend(&candidates, &Threats::default(), 0.0)?;
    log::debug!("{} blocking coalitions were needed", cover.blockers.len());
    cover.report()
}

impl Cover<'_> {
    /// Completes the chosen coalitions in every way by `candidates`, which are sorted by loss.
    fn extend(&mut self, candidates: &[Candidate], threats: &Threats, lost: f64) -> Running<()> {
        if self.placed.iter().all(Option::is_some) {
            return self.judge();
        }
        let Some(agent) = self.next_agent(candidates, lost) else { return Ok(()) };
        let (listing, mut needs, mut rest) = (self.listing, Vec::new(), Vec::new());
        for &(id, loss) in candidates.iter().filter(|(id, _)| listing.columns.contains(*id, agent)) {
            if self.work > REPORT_EVERY {
                self.report()?;
            }
            let allowance = self.bound - self.cutoff - lost - loss;
            if allowance < 0.0 {
                break;
            }
            self.chosen.push(id);
            listing.utilities(id).for_each(|(member, utility)| self.placed[usize::from(member)] = Some(utility));
            needs.clear();
            needs.resize(self.placed.len(), 0.0);
            self.work += (50 + 8 * threats.len()) as u64;
            if self.has_rooms()
                && let Some(threats) = self.blockers.narrow(threats, &self.placed, &mut needs)
            {
                let affordable = &candidates[..candidates.partition_point(|&(_, loss)| loss <= allowance)];
                self.keep_compatible(id, affordable, &mut needs, &mut rest);
                self.extend(&rest, &threats, lost + loss)?;
            }
            listing.columns.members(id).iter().for_each(|&member| self.placed[usize::from(member)] = None);
            self.chosen.pop();
        }
        Ok(())
    }

    /// Fills `kept` with the candidates that can stand beside the newly chosen coalition, and meet the `needs`.
    fn keep_compatible(
        &mut self,
        new: ColumnId,
        candidates: &[Candidate],
        needs: &mut [f64],
        kept: &mut Vec<Candidate>,
    ) {
        let listing = self.listing;
        kept.clear();
        kept.extend(candidates.iter().filter(|(id, _)| !listing.columns.overlap(new, *id)));
        self.work += (3 * candidates.len() + 40 * kept.len() + 10 * needs.len()) as u64;
        let Some(moves) = &self.moves else {
            return kept
                .retain(|&(id, _)| listing.utilities(id).all(|(member, has)| has >= needs[usize::from(member)]));
        };
        for (agent, need) in needs.iter_mut().enumerate().filter(|(agent, _)| self.placed[*agent].is_none()) {
            *need = moves.gain(agent as Member, 0.0, new).unwrap_or(0.0);
        }
        kept.retain(|&(id, _)| {
            moves.movers(id).all(|(member, has)| has >= needs[usize::from(member)])
                && moves.movers(new).all(|(member, has)| moves.gain(member, has, id).is_none())
        });
    }

    fn has_rooms(&self) -> bool {
        let reaching = |size| self.chosen.iter().filter(|&&id| self.listing.columns.members(id).len() >= size).count();
        self.limits.iter().all(|limit| reaching(limit.size) <= limit.count)
    }

    /// The open agent with the fewest candidates. `None` if one has none, or if the gap is spent once each is charged
    /// its least share of a candidate's loss.
    fn next_agent(&mut self, candidates: &[Candidate], lost: f64) -> Option<Member> {
        let (mut counts, mut shares) = (vec![0u32; self.placed.len()], vec![f64::INFINITY; self.placed.len()]);
        for &(id, loss) in candidates {
            let members = self.listing.columns.members(id);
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
        let (search, Listing { columns, model, .. }) = (self.search, self.listing);
        let measure: f64 = self.chosen.iter().map(|&id| columns.value(id)).sum();
        if measure + model.value_error * (self.chosen.len() as f64) < self.cutoff {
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
            let found = found.map_err(|error| search.end(Err(error))).ok().flatten().ok_or(Halted)?;
            found.iter().for_each(|coalition| self.blockers.learn(self.listing, coalition));
            if !found.is_empty() {
                return Ok(());
            }
        }
        search.submit(partition, Method::Price);
        self.report()
    }

    fn report(&mut self) -> Running<()> {
        self.cutoff = self.cutoff.max(self.search.cutoff());
        self.search.spend(std::mem::take(&mut self.work))
    }
}
