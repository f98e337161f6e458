//! Exact cover for AEGs and their like, placing the largest cliques first.
//!
//! There the LP's gap is wide: large cliques fit together in fractions far better than whole. But the product depends
//! on the sizes alone, so once the largest are placed, a table says what the rest can add at best. And it is convex
//! in them: moving an agent to a coalition no smaller than its own raises the product. So in an optimum, whoever could
//! join a clique placed earlier is in a coalition of the smallest size, which cannot spare anyone.

use num_traits::PrimInt;

use super::super::columns::{ColumnId, Member};
use super::super::master::Scan;
use super::super::model::Model;
use super::super::queue::{self, Queue, Ranked};
use super::Tree;
use super::profiles::{MARGIN, Profiles};
use crate::solve::grid::Measure;
use crate::solve::search::{Halted, Step};

/// With more coalitions than this, even of the largest size, the LP's bounds do better.
const MOST_COALITIONS: usize = 12;
/// In a sparser game large cliques seldom compete, so that the LP is tight and the table is not.
const LEAST_DENSITY: f64 = 0.25;
const REPORT_EVERY: u64 = 100_000;

/// Whether the search can be used, and the coalitions in an optimum would be few enough for it.
pub(in crate::solve::price) fn suits(model: &Model, largest: usize) -> bool {
    let (n, grid) = (model.agent_count(), model.grid);
    let all_alike = model.size_decides && grid.measure == Measure::Logs && grid.terms[0].logarithmic;
    let same_floors = grid.terms.iter().all(|term| term.floor == grid.terms[0].floor);
    all_alike
        && same_floors
        && model.frame.mates().is_empty()
        && n <= 128
        && n <= MOST_COALITIONS * largest
        && model.density() >= LEAST_DENSITY
}

/// Submits the best partition into these columns, if it reaches the target and no partition outside them is better.
pub(super) fn exhaust(tree: &Tree, ids: &[ColumnId], scan: &Scan, deadline: u64) -> Step<()> {
    if tree.model.agent_count() <= 64 {
        Cliques::<u64>::new(tree, ids, scan, deadline).run()
    } else {
        Cliques::<u128>::new(tree, ids, scan, deadline).run()
    }
}

#[derive(Clone, Copy)]
struct Clique<Set> {
    members: Set,
    /// What it takes from the LP's bound, rounded down.
    loss: f32,
    id: ColumnId,
}

struct Cliques<'a, Set> {
    tree: &'a Tree<'a>,
    profiles: Profiles,
    /// By size, each list in the order of its cliques' first members.
    lists: Vec<Vec<Clique<Set>>>,
    neighbours: Vec<Set>,
    /// The agents' offsets, which a measure has and a profile's has not.
    offset: f64,
    /// The LP's bound on a profile's measure.
    bound: f64,
    deadline: u64,
}

/// The partitions whose first clique is this one.
struct First {
    size: usize,
    at: usize,
    rank: f64,
}

impl Ranked for First {
    fn rank(&self) -> f64 {
        self.rank
    }
}

/// A partial partition.
#[derive(Clone, Copy)]
struct Placed<Set> {
    open: Set,
    /// The open agents who could join a placed clique.
    confined: Set,
    measure: f64,
    lost: f64,
    /// The last clique's size, and its position in the list that it was taken from.
    size: usize,
    at: usize,
    id: ColumnId,
}

/// The cliques among the open agents, listed for each size when first needed.
struct Level<Set> {
    placed: Placed<Set>,
    lists: Vec<Vec<Clique<Set>>>,
    listed: u128,
}

struct Placer<'a, Set> {
    shared: &'a Cliques<'a, Set>,
    /// Level `d` has `d + 1` cliques placed.
    levels: Vec<Level<Set>>,
    /// The least measure of a wanted profile, and the incumbent that it was worked out for.
    cutoff: f64,
    improvements: Option<u64>,
    work: u64,
}

fn count(set: impl PrimInt) -> usize {
    set.count_ones() as usize
}

impl<'a, Set: PrimInt + Send + Sync> Cliques<'a, Set> {
    fn new(tree: &'a Tree<'a>, ids: &[ColumnId], scan: &Scan, deadline: u64) -> Self {
        let (model, columns, n) = (tree.model, tree.columns, tree.model.agent_count());
        // With the least connected agents first, the cliques late in a list cover few agents.
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_key(|&agent| model.frame.degree(agent));
        let mut bits = vec![Set::zero(); n];
        order.iter().enumerate().for_each(|(bit, &agent)| bits[agent] = Set::one() << bit);
        let set_of = |agents: &mut dyn Iterator<Item = usize>| agents.fold(Set::zero(), |set, agent| set | bits[agent]);
        let smallest = model.min_size.max(model.grid.terms[0].floor as usize + 1);
        let largest = ids.iter().map(|&id| columns.members(id).len()).fold(smallest, usize::max);
        let mut lists = vec![Vec::new(); largest + 1];
        for (&id, reduced) in ids.iter().zip(&scan.reduced) {
            let members = set_of(&mut columns.members(id).iter().map(|&member: &Member| member as usize));
            lists[count(members)].push(Clique { members, loss: (-reduced as f32).next_down().max(0.0), id });
        }
        for list in &mut lists {
            // Mirrored, a set's first member is its highest bit.
            list.iter_mut().for_each(|clique| clique.members = !clique.members.reverse_bits());
            list.sort_unstable_by_key(|clique| clique.members);
            list.iter_mut().for_each(|clique| clique.members = !clique.members.reverse_bits());
        }
        let neighbours =
            order.iter().map(|&agent| set_of(&mut (0..n).filter(|&other| model.frame.allows(agent, other)))).collect();
        let offset: f64 = model.grid.terms.iter().map(|term| term.offset).sum();
        Self {
            tree,
            profiles: Profiles::new(n, smallest, largest),
            lists,
            neighbours,
            offset,
            bound: scan.bound - offset,
            deadline,
        }
    }

    fn run(&self) -> Step<()> {
        let (n, least) =
            (self.tree.model.agent_count(), self.tree.cutoff() - self.offset - self.tree.model.value_error - MARGIN);
        let mut firsts = Vec::new();
        for (size, list) in self.lists.iter().enumerate().filter(|&(size, _)| size <= n) {
            if self.profiles.measure(size) + self.profiles.fill(size, n - size, 0) >= least {
                // Large and cheap cliques first, which find good partitions early.
                firsts.extend(list.iter().enumerate().map(|(at, clique)| First {
                    size,
                    at,
                    rank: size as f64 - f64::from(clique.loss),
                }));
            }
        }
        let placer =
            || Placer { shared: self, levels: Vec::new(), cutoff: f64::NEG_INFINITY, improvements: None, work: 0 };
        queue::drain(firsts, self.tree.search, placer, |placer, first, queue| {
            if placer.improvements.is_none() {
                placer.report(queue)?;
            }
            let everyone = (0..n).fold(Set::zero(), |set, bit| set | Set::one() << bit);
            let nothing =
                Placed { open: everyone, confined: Set::zero(), measure: 0.0, lost: 0.0, size: 0, at: 0, id: 0 };
            placer.place(0, &nothing, first.size, first.at, self.lists[first.size][first.at], queue)
        })
    }
}

impl<Set: PrimInt + Send + Sync> Placer<'_, Set> {
    /// Adds a clique to `before`, which has `depth` of them, and searches on.
    fn place(
        &mut self,
        depth: usize,
        before: &Placed<Set>,
        size: usize,
        at: usize,
        clique: Clique<Set>,
        queue: &Queue<First>,
    ) -> Step<()> {
        let Cliques { tree, profiles, neighbours, bound, .. } = self.shared;
        self.work += 10;
        let (open, measure, lost) = (
            before.open & !clique.members,
            before.measure + profiles.measure(size),
            before.lost + f64::from(clique.loss),
        );
        let (mut joiners, mut members) = (if size < tree.model.max_size { open } else { Set::zero() }, clique.members);
        while joiners != Set::zero() && members != Set::zero() {
            joiners = joiners & neighbours[members.trailing_zeros() as usize];
            members = members & (members - Set::one());
        }
        let confined = (before.confined | joiners) & open;
        let slots = tree.model.max_coalitions.map_or(count(open), |most| most - depth - 1);
        if bound - lost < self.cutoff
            || slots * size < count(open)
            || measure + profiles.fill(size, count(open), count(confined)) < self.cutoff
        {
            return Ok(());
        }
        let placed = Placed { open, confined, measure, lost, size, at, id: clique.id };
        match self.levels.get_mut(depth) {
            Some(level) => (level.placed, level.listed) = (placed, 0),
            None => self.levels.push(Level { placed, lists: vec![Vec::new(); profiles.largest + 1], listed: 0 }),
        }
        if open == Set::zero() {
            tree.search.submit(tree.columns.partition(self.levels[..=depth].iter().map(|level| level.placed.id)));
            return self.report(queue);
        } else if self.work > REPORT_EVERY {
            self.report(queue)?;
        }
        for next in (profiles.smallest..=size.min(count(open))).rev() {
            if measure + profiles.fill(next, count(open), count(confined)) < self.cutoff {
                break;
            }
            self.place_size(depth, &placed, next, queue)?;
        }
        Ok(())
    }

    /// Tries each clique of this size as the next one.
    fn place_size(&mut self, depth: usize, placed: &Placed<Set>, size: usize, queue: &Queue<First>) -> Step<()> {
        let (profiles, open) = (&self.shared.profiles, count(placed.open));
        let enough = |many: &usize| {
            let confined = if size == profiles.smallest { 0 } else { count(placed.confined) };
            placed.measure
                + *many as f64 * profiles.measure(size)
                + profiles.fill(size - 1, open - many * size, confined)
                >= self.cutoff
        };
        let Some(fewest) = (1..=open / size).find(enough) else { return Ok(()) };
        self.list(depth, size);
        // The first of the cliques of this size must leave enough agents covered by itself and those after it.
        let mut covered = Set::zero();
        let suffices = |clique: &Clique<Set>| {
            covered = covered | clique.members;
            count(covered) >= fewest * size
        };
        let Some(last) = self.levels[depth].lists[size].iter().rposition(suffices) else { return Ok(()) };
        (0..=last).try_for_each(|at| self.place(depth + 1, placed, size, at, self.levels[depth].lists[size][at], queue))
    }

    /// Lists the cliques of this size that may still be placed at this level.
    fn list(&mut self, depth: usize, size: usize) {
        if self.levels[depth].listed >> (size - 1) & 1 == 1 {
            return;
        } else if depth > 0 {
            self.list(depth - 1, size);
        }
        let (above, [level, ..]) = self.levels.split_at_mut(depth) else { return };
        let Placed { open, confined, lost, at, .. } = level.placed;
        let source = &above.last().map_or(&self.shared.lists, |parent| &parent.lists)[size];
        // Cliques of one size are placed in the order of their list.
        let source = if size == level.placed.size { &source[at + 1..] } else { source };
        let barred = if size == self.shared.profiles.smallest { !open } else { !open | confined };
        let allowance = ((self.shared.bound - lost - self.cutoff) as f32).next_up();
        level.lists[size].clear();
        level.lists[size].extend(
            source.iter().filter(|clique| (clique.members & barred == Set::zero()) & (clique.loss <= allowance)),
        );
        level.listed |= 1 << (size - 1);
        self.work += 10 + source.len() as u64;
    }

    /// Accounts for the work, and brings the cutoff up to date.
    fn report(&mut self, queue: &Queue<First>) -> Step<()> {
        let Cliques { tree, profiles, offset, deadline, .. } = self.shared;
        let improvements = Some(tree.search.incumbent.improvements());
        if std::mem::replace(&mut self.improvements, improvements) != improvements {
            self.cutoff = self.cutoff.max(tree.cutoff() - offset - tree.model.value_error - MARGIN);
            if let Some((best, _)) = tree.search.incumbent.best().filter(|_| tree.search.best_measure().is_finite()) {
                self.cutoff = self.cutoff.max(profiles.next_above(&best));
            }
        }
        queue.account(self.work);
        tree.search.spend(std::mem::take(&mut self.work))?;
        if tree.search.work() > *deadline { Err(Halted) } else { Ok(()) }
    }
}
