//! Large-neighbourhood search: frees a few coalitions that are tied by liking, and has the exact engine place their
//! members anew. The neighbourhood grows after a proof, and shrinks when the budget runs out.

use rand::SeedableRng;
use rand_pcg::Pcg64Mcg;

use super::draw::below;
use super::opening::warm_up;
use crate::Result;
use crate::game::{Agent, Partition};
use crate::solver::price;
use crate::solver::search::{Anytime, Gain, Incumbent, Method, Options, Outcome, ScaledGame, Search, Turn};

const TURN: u64 = 20_000_000;
/// The work for one neighbourhood: at least this, and at least this part of the work since the last improvement.
const LEAST_BUDGET: u64 = 10_000_000;
const STALL_SHARE: u64 = 24;
/// What setting up a subproblem takes for each agent, and handing in a partition.
const SETUP_WORK: u64 = 15_000;
const SUBMIT_WORK: u64 = 500;
const FIRST_SIZE: f64 = 24.0;
/// The search ends after this many tries in a row at which no two coalitions were small enough.
const MOST_MISFITS: usize = 300;

pub(super) struct NeighbourhoodSearch {
    random: Pcg64Mcg,
    /// For each agent, those whom it likes or who like it.
    neighbours: Vec<Vec<u32>>,
    /// How many agents are freed.
    size: f64,
    stalled_work: u64,
    misfits: usize,
}

/// Sorted agents, and a better partition of them.
type Patch = (Vec<Agent>, Partition);

impl NeighbourhoodSearch {
    pub(super) fn new(search: &Search, number: u64) -> Self {
        let random = Pcg64Mcg::seed_from_u64(search.options.seed.wrapping_add((2 * number + 1) << 40));
        Self { random, neighbours: Vec::new(), size: FIRST_SIZE, stalled_work: 0, misfits: 0 }
    }

    /// The sorted members of coalitions around one agent; `None` unless there are two.
    fn choose(&mut self, partition: &Partition) -> Option<Vec<Agent>> {
        let n = partition.agent_count();
        // Agents in small coalitions have most to gain.
        let size_of = |agent: usize| partition.coalition_of(Agent::new(agent)).len();
        let draws = [below(&mut self.random, n), below(&mut self.random, n)];
        let first = draws.into_iter().min_by_key(|&agent| size_of(agent))?;
        let mut members = partition.coalition_of(Agent::new(first)).to_vec();
        let (mut taken, size) = (vec![partition.position_of(Agent::new(first))], (self.size as usize).min(n * 3 / 4));
        for attempt in 0..12 * size {
            // The earlier members are preferred, which keeps the neighbourhood round.
            let from = below(&mut self.random, members.len()).min(below(&mut self.random, members.len()));
            let near = &self.neighbours[members[from].index()];
            let is_cut_off = near.is_empty() || attempt >= 10 * size;
            let next = if is_cut_off {
                below(&mut self.random, n)
            } else {
                near[below(&mut self.random, near.len())] as usize
            };
            let position = partition.position_of(Agent::new(next));
            if members.len() + size_of(next) <= size && !taken.contains(&position) {
                taken.push(position);
                members.extend(&partition.coalitions()[position]);
            }
        }
        members.sort_unstable();
        (taken.len() > 1).then_some(members)
    }

    /// Solves one neighbourhood. Returns the work, and the improvement if there is one.
    fn improve(&mut self, search: &Search, partition: &Partition, members: Vec<Agent>) -> Result<(u64, Option<Patch>)> {
        let (problem, part) = search.scaled.problem.around(partition, &members);
        let incumbent = Incumbent::new(&problem, None);
        incumbent.offer(part);
        let budget = LEAST_BUDGET.max(self.stalled_work / STALL_SHARE);
        let options = Options { seed: below(&mut self.random, 1 << 30) as u64, ..search.options_for_turn(budget) };
        let (scaled, before) = (ScaledGame::for_goal(&problem, None), incumbent.improvements());
        let inner = Search::new(&scaled, None, &incumbent, &options);
        warm_up(&inner);
        let proved = incumbent.is_utopian() || price::exhaust(&inner).is_ok();
        let proved = inner.outcome_or(Outcome { proved, ..Outcome::open(Method::Price) })?.proved;
        self.size = (self.size * if proved { 1.04 } else { 0.88 })
            .clamp(FIRST_SIZE / 2.0, partition.agent_count() as f64 + FIRST_SIZE);
        let work =
            budget.saturating_sub_signed(options.stop.work_left().unwrap_or(0)) + SETUP_WORK * members.len() as u64;
        Ok((work, incumbent.best().filter(|_| incumbent.improvements() > before).map(|(best, _)| (members, best))))
    }
}

impl Anytime for NeighbourhoodSearch {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        let n = search.scaled.agent_count() as u64;
        if !search.scaled.measures_objective() || self.misfits > MOST_MISFITS {
            return Ok(Turn { work: 0, gain: Gain::Finished });
        }
        let Some((partition, _)) = search.target.best() else {
            return Ok(Turn { work: TURN / 16, gain: Gain::Nothing });
        };
        if self.neighbours.is_empty() {
            let liked =
                |edge: &crate::solver::search::Edge| (edge.given.max(edge.received) > 0.0).then_some(edge.other);
            self.neighbours =
                search.scaled.edges().iter().map(|edges| edges.iter().filter_map(liked).collect()).collect();
        }
        let (mut work, mut patches) = (SUBMIT_WORK * n, Vec::new());
        // In a huge game a turn is longer, so that handing in stays a small part of it.
        while work < TURN.max(8 * SUBMIT_WORK * n) && !search.stop.is_set() && self.misfits <= MOST_MISFITS {
            let Some(members) = self.choose(&partition) else {
                self.misfits += 1;
                continue;
            };
            let (spent, patch) = self.improve(search, &partition, members)?;
            (work, self.misfits) = (work + spent, 0);
            patches.extend(patch);
        }
        // Another thread may have moved on, so the patches go onto the latest incumbent, as far as they still fit.
        let latest = search.target.best().filter(|_| !patches.is_empty()).map(|(latest, _)| latest);
        let better = latest.map(|latest| {
            patches.iter().fold(latest, |now, (members, part)| now.patched(members, part).unwrap_or(now))
        });
        let improved = better.is_some_and(|better| search.submit(better, Method::LocalSearch));
        self.stalled_work = if improved { self.stalled_work / 2 } else { self.stalled_work + work };
        log::debug!("neighbourhoods of {:.0}: {} patches {improved}", self.size, patches.len());
        Ok(Turn { work, gain: if improved { Gain::Progress } else { Gain::Nothing } })
    }
}
