//! Shortest paths from the set of all agents to the empty set. Each step takes away one coalition.
//!
//! A state is the set of agents who are left, and a *layer*: how many coalitions each limit still allows.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lattice::Lattice;
use super::table::Table;
use crate::Stop;
use crate::game::{Problem, Score};
use crate::solver::search::{Halted, Running, Task};

/// The most memory for the losses of all states and the exact scores of the best ones.
const MOST_BYTES: usize = 600 << 20;
/// What an entry of a hash table takes with its score, besides the score's digits.
const ENTRY_BYTES: usize = 250;
/// Where ties are exact, their scores are few, and all are remembered. Near-ties have a score each, and are not.
const MOST_REMEMBERED: usize = 1 << 16;
/// Roughly the nanoseconds that one step of the search takes.
const STEP_WORK: u64 = 6;

/// For each size of coalition: the layer that it leads to and the loss from rooms that can no longer be used, or `None`
/// if it breaks a limit.
type Exits = Rc<[Option<(usize, f64)>]>;

struct Paths<'a> {
    problem: &'a Problem,
    lattice: &'a Lattice,
    table: &'a Table,
    stop: &'a Stop,
    gap: f64,
    /// For each layer, what each limit still allows.
    layers: Vec<Vec<usize>>,
    /// By layer and set, the complement of the bits of the least loss: zeroed memory then stands for "not reached".
    reached: Vec<Vec<u64>>,
    exits: FxHashMap<(usize, usize), Exits>,
    /// The exact scores met so far, each once.
    scores: FxHashSet<Rc<Score>>,
    /// For the addresses of a coalition's score and a later one: the later one, which keeps its address taken, and both.
    joined: FxHashMap<[*const Score; 2], [Rc<Score>; 2]>,
    of_coalition: FxHashMap<usize, Rc<Score>>,
    bytes: usize,
    /// For each state: the score of the best way on, and its first step.
    onward: FxHashMap<(usize, usize), Option<Onward>>,
}

#[derive(Clone)]
struct Onward {
    score: Rc<Score>,
    coalition: usize,
    layer: usize,
}

/// The coalitions of a best partition within the table's gap, if there is one.
pub(super) fn best(task: &Task, lattice: &Lattice, table: &Table) -> Running<Option<Vec<usize>>> {
    let mut paths = Paths {
        problem: task.problem,
        lattice,
        table,
        stop: &task.options.stop,
        gap: table.gap,
        layers: Vec::new(),
        reached: Vec::new(),
        exits: FxHashMap::default(),
        scores: FxHashSet::default(),
        bytes: 0,
        joined: FxHashMap::default(),
        of_coalition: FxHashMap::default(),
        onward: FxHashMap::default(),
    };
    let first = paths.layer(table.limits.iter().map(|(limit, _)| limit.count).collect())?;
    let last = paths.layer(vec![0; table.limits.len()])?;
    paths.reached[first][lattice.all] = !0.0f64.to_bits();
    for set in (1..=lattice.all).rev() {
        for layer in 0..paths.layers.len() {
            if paths.reached[layer][set] != 0 {
                paths.relax(layer, set)?;
                paths.gap = paths.gap.min(paths.loss(last, 0) + table.margin);
            }
        }
    }
    let (mut coalitions, mut layer, mut set) = (Vec::new(), first, lattice.all);
    while set > 0 {
        let Some(step) = paths.onward(layer, set)? else { return Ok(None) };
        coalitions.push(step.coalition);
        (layer, set) = (step.layer, set - step.coalition);
    }
    Ok(Some(coalitions))
}

/// Walks through the coalitions within a set that hold its first agent and keep the loss within the gap.
struct Steps<'a, F> {
    table: &'a Table,
    /// For each class in the set: its stride, its members, and its members with those of all later classes.
    classes: &'a [(usize, usize, usize)],
    /// For each size, the next larger one that a step may have; more than all agents if there is none.
    next_size: &'a [usize],
    loss: f64,
    gap: f64,
    count: u64,
    /// Gets the coalition, its size and the loss after it.
    visit: F,
}

impl<F: FnMut(usize, usize, f64)> Steps<'_, F> {
    /// `coalition` has just got its `held`th member of the class at `at`.
    fn from(&mut self, coalition: usize, size: usize, at: usize, held: usize) {
        let loss = self.table.join(self.loss, self.table.entries[coalition].loss);
        if loss <= self.gap {
            (self.visit)(coalition, size, loss);
        }
        let lacking = self.next_size[size] - size;
        for next in at + usize::from(held == self.classes[at].1)..self.classes.len() {
            if self.classes[next].2 - if next == at { held } else { 0 } < lacking {
                break;
            }
            self.count += 1;
            let larger = coalition + self.classes[next].0;
            if self.table.join(self.loss, self.table.entries[larger].least) <= self.gap {
                self.from(larger, size + 1, next, if next == at { held + 1 } else { 1 });
            }
        }
    }
}

impl Paths<'_> {
    fn layer(&mut self, allowed: Vec<usize>) -> Running<usize> {
        if let Some(known) = self.layers.iter().position(|layer| *layer == allowed) {
            return Ok(known);
        }
        self.reserve(size_of::<u64>() * (self.lattice.all + 1))?;
        self.layers.push(allowed);
        self.reached.push(vec![0; self.lattice.all + 1]);
        Ok(self.layers.len() - 1)
    }

    fn reserve(&mut self, bytes: usize) -> Running<()> {
        self.bytes += bytes;
        if self.bytes > MOST_BYTES { Err(Halted::TooLarge) } else { Ok(()) }
    }

    fn loss(&self, layer: usize, set: usize) -> f64 {
        Some(self.reached[layer][set]).filter(|&bits| bits != 0).map_or(f64::INFINITY, |bits| f64::from_bits(!bits))
    }

    fn exits(&mut self, layer: usize, agents: usize) -> Running<Exits> {
        if let Some(known) = self.exits.get(&(layer, agents)) {
            return Ok(Rc::clone(known));
        }
        let max_size = self.problem.game().size_limit();
        let mut exit = |size: usize| {
            let (left, mut loss) = (agents - size, 0.0);
            let after = |(&allowed, &(limit, price)): (&usize, &(crate::game::SizeCap, f64))| {
                let allowed = allowed.checked_sub(usize::from(size >= limit.size))?;
                // What the agents who are left cannot use is lost at once, so that fewer layers are needed.
                let usable = allowed.min(left / limit.size);
                loss += price * (allowed - usable) as f64;
                (limit.size > 1 || allowed * max_size >= left).then_some(usable)
            };
            let allowed: Option<Vec<usize>> = self.layers[layer].iter().zip(&self.table.limits).map(after).collect();
            allowed.filter(|_| size > 0).map(|allowed| Ok((self.layer(allowed)?, loss))).transpose()
        };
        let exits: Exits = (0..=agents.min(max_size)).map(&mut exit).collect::<Running<_>>()?;
        self.exits.insert((layer, agents), Rc::clone(&exits));
        Ok(exits)
    }

    /// Shows `visit` each step from the state: the losses of all states, the layer and the set after it, and its loss.
    fn each_step(
        &mut self,
        layer: usize,
        set: usize,
        mut visit: impl FnMut(&mut [Vec<u64>], usize, usize, f64),
    ) -> Running<()> {
        let (mut classes, mut agents): (Vec<_>, _) =
            (self.lattice.counts(set).map(|(class, count)| (self.lattice.strides[class], count, 0)).collect(), 0);
        for (_, count, from_here) in classes.iter_mut().rev() {
            agents += *count;
            *from_here = agents;
        }
        let (exits, table, loss, gap) = (self.exits(layer, agents)?, self.table, self.loss(layer, set), self.gap);
        // Sizes alone rule out many steps: what is left must still be split somehow.
        let mut next_size = vec![2 * agents + 1; exits.len()];
        for size in (1..exits.len()).rev() {
            let least = table.join(table.join(loss, table.least_of_size[size]), table.least_of_rest[agents - size]);
            next_size[size - 1] = if exits[size].is_some() && least <= gap { size } else { next_size[size] };
        }
        let visit = |coalition: usize, size: usize, loss: f64| {
            if let Some((layer, unused)) =
                exits[size].filter(|(_, unused)| next_size[size - 1] == size && loss + unused <= gap)
            {
                visit(&mut self.reached, layer, set - coalition, loss + unused);
            }
        };
        let mut steps = Steps { table, classes: &classes, next_size: &next_size, loss, gap, count: 30, visit };
        steps.from(classes[0].0, 1, 0, 1);
        self.stop.charge(STEP_WORK * steps.count);
        if self.stop.is_set() { Err(Halted::Over) } else { Ok(()) }
    }

    fn relax(&mut self, layer: usize, set: usize) -> Running<()> {
        self.each_step(layer, set, |reached, layer, rest, loss| {
            let least = &mut reached[layer][rest];
            *least = (*least).max(!loss.abs().to_bits());
        })
    }

    /// The exactly best way from the state to the end, over the steps that may lie on an optimal path: those that reach
    /// their state with its least loss, up to rounding.
    fn onward(&mut self, layer: usize, set: usize) -> Running<Option<Onward>> {
        if let Some(known) = self.onward.get(&(layer, set)) {
            return Ok(known.clone());
        }
        let (mut tight, margin) = (Vec::new(), self.table.margin);
        self.each_step(layer, set, |reached, layer, rest, loss| {
            tight.extend((loss <= f64::from_bits(!reached[layer][rest]) + margin).then_some((layer, rest)));
        })?;
        self.stop.charge(30 * tight.len() as u64);
        let mut best: Option<Onward> = None;
        for (layer, rest) in tight {
            let later = if rest == 0 { None } else { Some(self.onward(layer, rest)?) };
            let Some(later) = later.map_or(Some(None), |later| later.map(|it| Some(it.score))) else { continue };
            let Some(score) = self.score(set - rest, later)? else { continue };
            if best.as_ref().is_none_or(|best| !Rc::ptr_eq(&score, &best.score) && score > best.score) {
                best = Some(Onward { score, coalition: set - rest, layer });
            }
            if self.table.is_bottleneck {
                break;
            }
        }
        self.reserve(ENTRY_BYTES + best.as_ref().map_or(0, |best| best.score.value.bits() / 8))?;
        self.onward.insert((layer, set), best.clone());
        Ok(best)
    }

    /// The score of the coalition together with a later score; `None` if the coalition is not allowed.
    fn score(&mut self, coalition: usize, later: Option<Rc<Score>>) -> Running<Option<Rc<Score>>> {
        let own = match self.of_coalition.get(&coalition) {
            Some(known) => Rc::clone(known),
            None => {
                let Some(own) = self.problem.worth(&self.lattice.members(coalition)) else { return Ok(None) };
                self.reserve(ENTRY_BYTES + own.value.bits() / 8)?;
                let own = self.intern(own);
                Rc::clone(self.of_coalition.entry(coalition).or_insert(own))
            }
        };
        let Some(later) = later else { return Ok(Some(own)) };
        let addresses = [&own, &later].map(Rc::as_ptr);
        if let Some([_, both]) = self.joined.get(&addresses) {
            return Ok(Some(Rc::clone(both)));
        }
        let both = self.intern(own.joined(&later, self.problem.objective()));
        if self.joined.len() < MOST_REMEMBERED {
            self.joined.insert(addresses, [later, Rc::clone(&both)]);
        }
        Ok(Some(both))
    }

    fn intern(&mut self, score: Score) -> Rc<Score> {
        self.stop.charge(500);
        let score = Rc::new(score);
        if self.scores.len() < MOST_REMEMBERED && !self.scores.insert(Rc::clone(&score)) {
            return self.scores.get(&score).cloned().unwrap_or(score);
        }
        score
    }
}
