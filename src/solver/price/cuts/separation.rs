//! Finds the subset-row cuts that an LP solution breaks: those on three agents, odd sets greedily, and any others by
//! elimination.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use itertools::{Either, Itertools};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashSet;

use super::modular::{Candidate, Elimination, Holder, Source};
use crate::solver::price::master::{LooseTokens, RestrictedMaster, SideRow, SubsetRow, index_cuts};
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Member, Worth};
use crate::solver::search::{Cut, Parameters, Running, Search, queue};

/// A column or a pair at a higher level than this counts as whole. The rest is the LP's noise.
const WHOLE: f64 = 1.0 - 1e-6;
/// The ways to find cuts, in turn.
const WAYS: [Way; 16] = {
    use Way::{Growth, Modulo as M, Triples};
    [Triples, Growth, M(2), M(3), M(2), M(5), M(3), M(2), M(7), M(2), M(3), M(2), M(5), M(3), M(2), M(7)]
};
/// The most side rows for each agent. With this limit, 16 bits can number the rows of the largest game.
const SIDES_PER_AGENT: usize = 2;
/// The side rows that any game may have beyond those for its agents.
const EXTRA_SIDES: usize = 500;

#[derive(Clone, Copy)]
enum Way {
    Triples,
    Growth,
    /// Elimination modulo this prime.
    Modulo(u8),
}

/// Which cuts are sought, and how hard.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    /// They may have this many agents even where that makes them dense.
    pub dense_size: usize,
    pub most_rank: usize,
    /// The work for each kind of elimination, beyond a first try.
    pub budget: u64,
}

/// New cuts that the master's solution breaks, the best first.
pub(crate) fn violated_subset_rows(
    search: &Search,
    model: &ColumnModel,
    columns: &Columns,
    master: &RestrictedMaster,
    scope: Scope,
) -> Running<Vec<SideRow>> {
    Fractions::new(columns, &master.support()).best_cuts(search, master.sides(), &weights(search, model, master), scope)
}

/// The same for any LP's coalitions and their levels, without nested cuts.
pub(crate) fn broken_cuts<'a>(
    search: &Search,
    solution: impl Iterator<Item = (&'a [Member], f64)>,
    budget: u64,
) -> Running<Vec<Cut>> {
    let n = search.scaled.agent_count();
    let mut columns = Columns::new(n);
    let support = solution.map(|(members, level)| (columns.push(members, Worth { value: 0.0, unpleased: 0 }), level));
    let (support, scope) = (support.collect_vec(), Scope { dense_size: 0, most_rank: 1, budget });
    let cuts = Fractions::new(&columns, &support).best_cuts(search, &[], &vec![1; n], scope)?;
    Ok(cuts.iter().filter_map(SideRow::cut).map(|cut| (cut.divisor(), cut.tokens().to_vec())).collect())
}

/// What each agent weighs against a cut that has it. Where all agents are worth the same in a coalition, a high price means
/// that one is welcome in many, and the LP gets round a cut by moving it elsewhere. Cuts on the cheap agents last.
fn weights(search: &Search, model: &ColumnModel, master: &RestrictedMaster) -> Vec<usize> {
    let n = model.agent_count();
    if !model.prices_show_popularity() || !search.parameters.cut_weights {
        return vec![1; n];
    }
    let prices = &master.lp.prices()[..n];
    let sorted = prices.iter().copied().sorted_unstable_by(f64::total_cmp).collect_vec();
    let part_below = |price: f64| sorted.partition_point(|&other| other < price - 1e-6) as f64 / n as f64;
    prices.iter().map(|&price| 1 + (search.parameters.cut_weights_range * part_below(price).powi(4)) as usize).collect()
}

/// The fractional columns of an LP solution, by agent.
pub(crate) struct Fractions<'a> {
    columns: &'a Columns,
    support: &'a [(ColumnId, f64)],
    /// Places in `support`.
    of_agent: Vec<Vec<usize>>,
}

impl<'a> Fractions<'a> {
    pub(crate) fn new(columns: &'a Columns, support: &'a [(ColumnId, f64)]) -> Self {
        let mut of_agent = vec![Vec::new(); columns.agent_count()];
        for (at, &(id, _)) in support.iter().enumerate().filter(|(_, (_, level))| *level < WHOLE) {
            columns.members(id).iter().for_each(|&member| of_agent[member as usize].push(at));
        }
        Self { columns, support, of_agent }
    }

    fn held_by(&self, agent: Member) -> impl Iterator<Item = (ColumnId, f64)> {
        self.of_agent[usize::from(agent)].iter().map(|&at| self.support[at])
    }

    /// Calls `visit` with each agent and the others with whom it is together in part, and how much.
    pub(crate) fn for_each_neighbourhood(&self, mut visit: impl FnMut(Member, &[(Member, f64)])) {
        let (mut levels, mut others) = (vec![0.0; self.of_agent.len()], Vec::new());
        for agent in 0..self.of_agent.len() {
            for (id, level) in self.held_by(agent as Member) {
                for &other in self.columns.members(id) {
                    if levels[other as usize] == 0.0 {
                        others.push((other, 0.0));
                    }
                    levels[other as usize] += level;
                }
            }
            others.iter_mut().for_each(|(other, level)| *level = std::mem::take(&mut levels[*other as usize]));
            others.retain(|&(other, level)| other as usize != agent && level < WHOLE);
            visit(agent as Member, &others);
            others.clear();
        }
    }

    fn best_cuts(
        &self,
        search: &Search,
        sides: &[SideRow],
        weights: &[usize],
        Scope { dense_size, most_rank, budget }: Scope,
    ) -> Running<Vec<SideRow>> {
        let parameters = search.parameters;
        let n = self.of_agent.len();
        let members: usize = self.support.iter().map(|&(id, _)| self.columns.members(id).len()).sum();
        let largest = parameters
            .cuts_most_agents
            .min(n * self.support.len() / (parameters.cuts_sparsity * members).max(1))
            .max(dense_size);
        let mut sources = self.agent_sources(weights);
        search.checkpoint(500 * self.support.len() as u64)?;
        let ways = if largest > 4 { &WAYS[..if parameters.modular_cuts { WAYS.len() } else { 2 }] } else { &WAYS[..1] };
        let mut found = self.separate(search, &sources, ways, largest, budget)?;
        let fractional = self.support.iter().filter(|(_, level)| *level < WHOLE).count();
        if largest > 4
            && parameters.modular_cuts
            && parameters.nested_cuts
            && most_rank > 1
            && found.len() < fractional.div_ceil(parameters.nested_cuts_columns_per_cut)
        {
            search.checkpoint(self.add_cut_sources(sides, most_rank, weights, &mut sources))?;
            found.extend(self.separate(search, &sources, &WAYS[2..], 2 * largest, budget)?);
        }
        found.sort_unstable_by(|a, b| b.merit.total_cmp(&a.merit).then_with(|| a.tokens.cmp(&b.tokens)));
        found.dedup();
        let most = (parameters.cuts_per_round + n / parameters.cuts_agents_per_cut)
            .min((SIDES_PER_AGENT * n + EXTRA_SIDES).saturating_sub(sides.len()));
        let (mut uses, mut cuts) = (vec![0; n], Vec::new());
        let mut seen: FxHashSet<SubsetRow> = sides.iter().filter_map(SideRow::cut).cloned().collect();
        for candidate in found {
            if cuts.len() < most
                && candidate.agents(&sources).all(|agent| uses[agent as usize] < parameters.cuts_per_agent)
            {
                let cut = candidate.build(&sources);
                if seen.insert(cut.clone()) {
                    cut.agents().for_each(|agent| uses[agent as usize] += 1);
                    cuts.push(SideRow::SubsetRow(cut));
                }
            }
        }
        Ok(cuts)
    }

    /// Tries these ways on all threads that are free: the first eliminations in any case, and the others within `budget`.
    fn separate(
        &self,
        search: &Search,
        sources: &[Source],
        ways: &[Way],
        largest: usize,
        budget: u64,
    ) -> Running<Vec<Candidate>> {
        let parameters = search.parameters;
        let elimination =
            Elimination { support: self.support, sources, largest, least_violation: parameters.cuts_least_violation };
        let (seed, all, spent) = (search.options.seed ^ search.clock.work(), Mutex::new(Vec::new()), AtomicU64::new(0));
        let first_tries =
            ways.iter().take_while(|way| !matches!(way, Way::Modulo(_))).count() + parameters.modular_cuts_first_tries;
        let run = |(): &mut (), number: usize| {
            let (mut random, mut found) = (Pcg64Mcg::seed_from_u64(seed ^ (number as u64) << 48), Vec::new());
            let mut odd_set = |violation: f64, set: &[Member]| {
                let tokens = set.iter().map(|&agent| (agent.into(), 1)).sorted_unstable().collect();
                found.push(Candidate::new(sources, violation, 2, tokens));
            };
            let work = match ways[number] {
                Way::Triples => self.violated_triples(parameters, &mut odd_set),
                Way::Growth => {
                    self.grow_sets(parameters, largest.min(parameters.cuts_grown_agents), &mut random, &mut odd_set)
                }
                Way::Modulo(_) if number >= first_tries && spent.load(Relaxed) >= budget => 0,
                Way::Modulo(prime) => {
                    let work = elimination.run(prime, &self.fullest_first(parameters, &mut random), &mut found);
                    spent.fetch_add(work, Relaxed);
                    work
                }
            };
            all.lock().unwrap_or_else(PoisonError::into_inner).append(&mut found);
            search.checkpoint(work)
        };
        queue::share(ways.len(), budget / 4, search, || (), run)?;
        Ok(all.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// The places of the fractional columns, in a rough order of falling level.
    fn fullest_first(&self, parameters: &Parameters, random: &mut Pcg64Mcg) -> Vec<u32> {
        let fractional = (0..).zip(self.support).filter(|(_, (_, level))| *level < WHOLE);
        let blurred =
            fractional.map(|(at, (_, level))| (level * random.random_range(1.0..parameters.modular_cuts_blur), at));
        blurred.sorted_unstable_by(|a, b| b.0.total_cmp(&a.0)).map(|(_, at)| at).collect()
    }

    /// One for each agent, in their order.
    fn agent_sources(&self, weights: &[usize]) -> Vec<Source> {
        let source = |(agent, columns): (Member, &Vec<usize>)| Source {
            holder: Holder::Agent(agent),
            columns: columns.iter().map(|&at| (at, 1)).collect(),
            whole: Vec::new(),
            weight: weights[usize::from(agent)],
        };
        (0..).zip(&self.of_agent).map(source).collect()
    }

    /// Appends the cuts without slack that one of this rank may be nested in. Returns the work.
    fn add_cut_sources(&self, sides: &[SideRow], rank: usize, weights: &[usize], sources: &mut Vec<Source>) -> u64 {
        let (index, mut loose) = (index_cuts(self.of_agent.len(), sides.iter()), LooseTokens::default());
        let mut heaps = vec![Vec::new(); sides.len()];
        for (at, &(id, _)) in self.support.iter().enumerate() {
            index.walk(self.columns.members(id), &mut loose, |cut, is_heap| heaps[cut].extend(is_heap.then_some(at)));
        }
        for (side, heaps) in sides.iter().zip(&heaps) {
            let slack = f64::from(side.rhs()) - heaps.iter().map(|&at| self.support[at].1).sum::<f64>();
            let Some(cut) = side.cut().filter(|cut| cut.rank() < rank && slack < 1.0 - WHOLE) else { continue };
            let entry = |same: &[usize]| match self.support[same[0]] {
                (_, level) if level < WHOLE => Either::Left((same[0], same.len())),
                (id, _) => Either::Right((self.columns.members(id)[0].into(), same.len())),
            };
            let (columns, whole) = heaps.chunk_by(usize::eq).partition_map(entry);
            let weight = cut.agents().map(|agent| weights[usize::from(agent)]).sum();
            sources.push(Source { holder: Holder::Cut(cut.clone()), columns, whole, weight });
        }
        (20 * (1 + index.density()) * self.support.len()) as u64
    }

    /// Reports each broken cut on three agents, with its violation. Returns the work.
    fn violated_triples(&self, parameters: &Parameters, report: &mut impl FnMut(f64, &[Member])) -> u64 {
        let mut steps = 0;
        self.for_each_neighbourhood(|centre, others| {
            for (at, &(a, with_a)) in others.iter().enumerate() {
                if steps > parameters.cuts_triple_steps {
                    return;
                }
                // The three pairs' levels add up to more than one, so the two highest to more than two thirds.
                for &(b, with_b) in others[..at].iter().filter(|(_, with_b)| with_a + with_b > 2.0 / 3.0) {
                    steps += 10 + self.of_agent[usize::from(a)].len();
                    let shared = self.held_by(a).filter(|(id, _)| self.columns.contains(*id, b));
                    let correction: f64 =
                        shared.map(|(id, level)| if self.columns.contains(id, centre) { -level } else { level }).sum();
                    let violation = with_a + with_b + correction - 1.0;
                    if violation > parameters.cuts_least_violation {
                        report(violation, &[centre, a, b]);
                    }
                }
            }
        });
        steps as u64
    }

    /// Grows a set from each agent, always by whoever completes most pairs, and reports each cut that is broken more than
    /// those before it. Returns the work.
    fn grow_sets(
        &self,
        parameters: &Parameters,
        largest: usize,
        random: &mut Pcg64Mcg,
        report: &mut impl FnMut(f64, &[Member]),
    ) -> u64 {
        let (n, mut work) = (self.of_agent.len(), 0);
        // Whether each column holds an odd number of the set, and how many pairs each agent near it would complete.
        let (mut is_odd, mut gains) = (vec![false; self.support.len()], vec![None; n]);
        let (mut set, mut near) = (Vec::new(), Vec::new());
        for first in (0..n).filter(|&agent| !self.of_agent[agent].is_empty()) {
            let (mut next, mut pairs, mut best) = (Some(first), 0.0, parameters.cuts_least_violation);
            while let Some(agent) = next.filter(|_| set.len() < largest) {
                set.push(agent as Member);
                for &at in &self.of_agent[agent] {
                    let (id, level) = self.support[at];
                    is_odd[at] = !is_odd[at];
                    pairs += if is_odd[at] { 0.0 } else { level };
                    for member in self.columns.members(id).iter().map(|&member| usize::from(member)) {
                        near.extend(gains[member].is_none().then_some(member));
                        let gain =
                            gains[member].get_or_insert_with(|| parameters.cuts_growth_noise * random.random::<f64>());
                        *gain += if is_odd[at] { level } else { -level };
                    }
                    work += 4 + 3 * self.columns.members(id).len();
                }
                gains[agent] = Some(f64::NEG_INFINITY);
                let violation = pairs - (set.len() / 2) as f64;
                if violation > best + 1e-6 {
                    report(violation, &set);
                    best = violation;
                }
                let better = |best: Option<usize>, &other: &usize| {
                    if gains[other] > best.map_or(Some(parameters.cuts_growth_noise), |best| gains[best]) {
                        Some(other)
                    } else {
                        best
                    }
                };
                next = near.iter().fold(None, better);
                work += 2 * near.len();
            }
            set.drain(..).flat_map(|agent| &self.of_agent[usize::from(agent)]).for_each(|&at| is_odd[at] = false);
            near.drain(..).for_each(|agent| gains[agent] = None);
        }
        work as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::search::{Incumbent, Options, ScaledGame};
    use crate::{GameBuilder, Objective, Problem};

    fn cuts_for(coalitions: impl Iterator<Item = Vec<Member>>, level: f64) -> (Vec<SideRow>, Columns) {
        let mut columns = Columns::new(300);
        let mut push = |members: Vec<Member>| (columns.push(&members, Worth { value: 0.0, unpleased: 0 }), level);
        let support: Vec<_> = coalitions.map(&mut push).collect();
        let game = GameBuilder::new(["a"]).build().unwrap();
        let (problem, options) = (Problem::new(game, Objective::Utilitarian), Options::default());
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        let search = Search::new(&scaled, None, &incumbent, &options);
        let scope = Scope { dense_size: 200, most_rank: 1, budget: u64::MAX };
        let cuts = Fractions::new(&columns, &support).best_cuts(&search, &[], &[1; 300], scope);
        (cuts.unwrap(), columns)
    }

    #[test]
    fn equal_parts_of_all_runs_round_a_cycle_are_cut_off_unless_the_runs_can_fill_it() {
        for (size, length) in itertools::iproduct!([2, 3, 5], [6, 7, 11, 14, 15, 30, 41, 60, 97]) {
            let run = |first: Member| (first..first + size).map(|at| at % length).sorted().collect();
            let (cuts, columns) = cuts_for((0..length).map(run), 1.0 / f64::from(size));
            assert_eq!(cuts.is_empty(), length % size == 0, "{size} in {length}");
            for cut in cuts {
                let left: usize = columns.ids().map(|id| cut.coefficient(&columns, id)).sum();
                assert!(left > usize::from(cut.rhs() * size), "{size} in {length}: {cut:?} holds");
            }
        }
    }
}
