//! A partition under repair: each node is in a *slot*, and rules may be broken.

use std::cmp::Reverse;
use std::sync::Arc;

use super::landscape::Landscape;
use super::ledger::{Entry, Ledger};
use super::stake::Cell;
use super::standing::Standing;
use super::table::Table;
use crate::numerics::simd::Isa;

/// Ends a list of members.
const NONE: u32 = u32::MAX;
/// All members of a slot learn its new size once one in this many has come or gone. So a move takes constant time in a
/// large coalition, and is weighed exactly in a small one.
const STALE_PART: u32 = 32;

#[derive(Clone, Copy, Default)]
pub(super) struct Slot {
    /// The seats that are taken.
    pub size: u32,
    /// The members' pressures, each times its seats.
    pub pressure: f32,
    /// What the members gain if a stranger comes, and what they lose if one goes.
    pub strangers: [f32; 2],
    /// The last sweep in which a member came or went.
    pub changed_at: u32,
    first: u32,
    /// The moves since all members learnt the size.
    unheard: u32,
    /// Its place in `Assignment::order`.
    place: u32,
}

/// What is known of a node besides its cell.
#[derive(Clone, Copy, Default)]
pub(super) struct Seat {
    /// The sums of its links' values and clashes within its slot. Both are exact for agents.
    linked: f64,
    clashes: f32,
    /// Its part in the slot's `strangers`.
    pub strangers: [f32; 2],
    neighbours: [u32; 2],
}

#[derive(Clone)]
pub(in crate::solver::heuristic) struct Assignment {
    pub(super) landscape: Arc<Landscape>,
    pub(super) cells: Vec<Cell>,
    pub(super) seats: Vec<Seat>,
    pub(super) slots: Vec<Slot>,
    /// All slots, of which the first `occupied` have members.
    order: Vec<u32>,
    occupied: usize,
    pub(super) ledger: Option<Ledger>,
    pub(super) table: Option<Table>,
    /// Whether the size of a coalition matters to its members' worth.
    pub(super) follows_size: bool,
    pub(super) sweeps: u32,
    /// Roughly the nanoseconds spent so far.
    pub work: u64,
}

impl Assignment {
    /// No node has a slot until [`Assignment::adopt`] is called.
    pub(super) fn new(landscape: Landscape, isa: Isa) -> Self {
        let (nodes, game) = (landscape.stakes.len(), &landscape.game);
        let slots = nodes.min(game.coalition_limit()).min(game.agent_count() / game.size_floor()).max(1);
        let slots = slots.max(game.rooms().len());
        Self {
            cells: landscape.stakes.iter().map(Cell::new).collect(),
            seats: vec![Seat::default(); nodes],
            slots: vec![Slot::default(); slots],
            order: Vec::new(),
            occupied: 0,
            ledger: None,
            table: landscape.weights.as_ref().map(|weights| Table::new(weights, isa)),
            follows_size: !landscape.is_additive() || landscape.stakes.iter().any(|stake| stake.default != 0.0),
            sweeps: 0,
            work: 0,
            landscape: Arc::new(landscape),
        }
    }

    pub(in crate::solver::heuristic) fn labels(&self) -> impl ExactSizeIterator<Item = u32> + '_ {
        self.cells.iter().map(|cell| cell.slot)
    }

    /// Takes over the partition with these labels, each below the number of nodes. If it has too many coalitions, the
    /// members of the smallest are dealt round the others.
    pub(in crate::solver::heuristic) fn adopt(&mut self, labels: &[u32]) {
        let (landscape, slots) = (Arc::clone(&self.landscape), self.slots.len() as u32);
        let ranks = if landscape.game.has_rooms() {
            slots_by_room(labels, self.slots.len())
        } else {
            ranks(labels, self.slots.len())
        };
        self.order = (0..slots).collect();
        self.occupied = 0;
        for (slot, place) in self.slots.iter_mut().zip(0..) {
            *slot = Slot { first: NONE, place, changed_at: self.sweeps, ..Slot::default() };
        }
        self.ledger = Ledger::new(&landscape, self.slots.len());
        self.table.iter_mut().for_each(Table::clear);
        let mut dealt = (0..slots).rev().cycle();
        for (node, &label) in labels.iter().enumerate() {
            let slot = Some(ranks[label as usize]).filter(|&rank| rank < slots).or_else(|| dealt.next()).unwrap_or(0);
            let slot = node.checked_sub(landscape.first_room()).map_or(slot, |room| room as u32);
            self.seats[node] = Seat::default();
            self.seat(node, slot);
            self.table.iter_mut().for_each(|table| table.relocate(node, None, slot));
        }
        for (node, seat) in self.seats.iter_mut().enumerate() {
            let slot = self.cells[node].slot;
            for link in landscape.links_of(node).iter().filter(|link| self.cells[link.other as usize].slot == slot) {
                seat.linked += f64::from(link.given);
                seat.clashes += link.clashes;
            }
        }
        (0..labels.len()).for_each(|node| self.settle(node));
        let blocks = self.table.as_ref().map_or(0, Table::blocks);
        self.work += ((40 + 2 * blocks) * labels.len() + 2 * landscape.links.len()) as u64;
    }

    pub(super) fn occupied(&self) -> &[u32] {
        &self.order[..self.occupied]
    }

    /// An empty slot, if there is one.
    #[inline]
    pub(in crate::solver::heuristic) fn vacancy(&self) -> Option<u32> {
        self.order.get(self.occupied).copied()
    }

    pub(in crate::solver::heuristic) fn slot_of(&self, node: usize) -> u32 {
        self.cells[node].slot
    }

    pub(in crate::solver::heuristic) fn is_wanting(&self, node: usize) -> bool {
        self.cells[node].is_wanting()
    }

    pub(in crate::solver::heuristic) fn limits_coalitions(&self) -> bool {
        self.landscape.game.rules().cardinality_limits().next().is_some()
    }

    /// The nodes that this one likes.
    pub(in crate::solver::heuristic) fn friends(&self, node: usize) -> impl Iterator<Item = usize> + '_ {
        self.landscape.links_of(node).iter().filter(|link| link.given > 0.0).map(|link| link.other as usize)
    }

    /// The node's arrival in a slot, as the ledger sees it. In its own slot, that is as if it were not there.
    #[inline(always)]
    fn entry<'a>(
        [slot, home]: [u32; 2],
        node: usize,
        slots: &[Slot],
        seats: &'a [Seat],
        landscape: &Landscape,
    ) -> Entry<impl Iterator<Item = usize> + use<'a>> {
        let Slot { size, first, .. } = slots[slot as usize];
        let size = size - if slot == home { landscape.stakes[node].seats } else { 0 };
        Entry {
            node,
            slot: slot as usize,
            size: size as usize,
            members: members(seats, first).filter(move |&it| it != node),
        }
    }

    /// Takes the node out of the ledger while `weigh` runs.
    #[inline(always)]
    pub(super) fn without<T>(&mut self, node: usize, weigh: impl FnOnce(&Self) -> T) -> T {
        let home = [self.cells[node].slot; 2];
        if let Some(ledger) = &mut self.ledger {
            ledger.leave(&self.landscape, Self::entry(home, node, &self.slots, &self.seats, &self.landscape));
        }
        let weighed = weigh(self);
        if let Some(ledger) = &mut self.ledger {
            ledger.enter(&self.landscape, Self::entry(home, node, &self.slots, &self.seats, &self.landscape));
            self.work += 40;
        }
        weighed
    }

    /// The ledger's cost of the node in the slot, asked [without](Assignment::without) the node.
    #[inline(always)]
    pub(super) fn cost(&self, node: usize, slot: u32) -> f32 {
        let entry = || Self::entry([slot, self.cells[node].slot], node, &self.slots, &self.seats, &self.landscape);
        self.ledger.as_ref().map_or(0.0, |ledger| ledger.cost(&self.landscape, entry()))
    }

    /// Moves the node to another slot, unless it is a room.
    pub(in crate::solver::heuristic) fn relocate(&mut self, node: usize, target: u32) {
        if node >= self.landscape.first_room() {
            return;
        }
        let home = self.cells[node].slot;
        self.unseat(node);
        self.seat(node, target);
        if let Some(table) = &mut self.table {
            table.relocate(node, Some(home), target);
            self.work += 2 * table.blocks() as u64;
        }
        let hears_all = [home, target].map(|slot| {
            let slot = &mut self.slots[slot as usize];
            slot.unheard += self.landscape.stakes[node].seats;
            self.follows_size && slot.unheard * STALE_PART >= slot.size
        });
        let (mut linked, mut clashes) = (0.0, 0.0);
        let links = self.landscape.starts[node]..self.landscape.starts[node + 1];
        self.work += 30 + 2 * links.len() as u64;
        for at in links {
            let link = self.landscape.links[at];
            let (other, slot) = (link.other as usize, self.cells[link.other as usize].slot);
            if slot == target {
                (linked, clashes) = (linked + f64::from(link.given), clashes + link.clashes);
            } else if slot != home {
                continue;
            }
            let (seat, sign) = (&mut self.seats[other], if slot == target { 1.0 } else { -1.0 });
            seat.linked += f64::from(sign * link.received);
            seat.clashes += sign * link.clashes;
            if !hears_all[usize::from(slot == target)] {
                self.settle(other);
            }
        }
        (self.seats[node].linked, self.seats[node].clashes) = (linked, clashes);
        self.settle(node);
        [home, target].into_iter().zip(hears_all).filter(|it| it.1).for_each(|(slot, _)| self.settle_all(slot));
    }

    fn unseat(&mut self, node: usize) {
        let Self { landscape, cells, seats, slots, ledger, .. } = self;
        let (home, [before, after]) = (cells[node].slot, seats[node].neighbours);
        ledger.iter_mut().for_each(|it| it.leave(landscape, Self::entry([home; 2], node, slots, seats, landscape)));
        let (slot, size) = (&mut slots[home as usize], landscape.stakes[node].seats);
        *seats.get_mut(before as usize).map_or(&mut slot.first, |seat| &mut seat.neighbours[1]) = after;
        seats.get_mut(after as usize).into_iter().for_each(|seat| seat.neighbours[0] = before);
        let own = std::mem::take(&mut seats[node].strangers);
        slot.strangers = [slot.strangers[0] - own[0], slot.strangers[1] - own[1]];
        slot.pressure -= size as f32 * cells[node].pressure;
        (slot.size, slot.changed_at) = (slot.size - size, self.sweeps);
        if slot.size == 0 {
            (slot.pressure, slot.strangers) = (0.0, [0.0; 2]);
            self.occupied -= 1;
            self.put_at(home, self.occupied);
        }
    }

    fn seat(&mut self, node: usize, target: u32) {
        if self.slots[target as usize].size == 0 {
            self.put_at(target, self.occupied);
            self.occupied += 1;
        }
        let Self { landscape, cells, seats, slots, ledger, .. } = self;
        ledger
            .iter_mut()
            .for_each(|it| it.enter(landscape, Self::entry([target, NONE], node, slots, seats, landscape)));
        let (slot, size) = (&mut slots[target as usize], landscape.stakes[node].seats);
        seats.get_mut(slot.first as usize).into_iter().for_each(|seat| seat.neighbours[0] = node as u32);
        seats[node].neighbours = [NONE, std::mem::replace(&mut slot.first, node as u32)];
        slot.pressure += size as f32 * cells[node].pressure;
        (slot.size, slot.changed_at, cells[node].slot) = (slot.size + size, self.sweeps, target);
    }

    fn put_at(&mut self, slot: u32, place: usize) {
        let (old, other) = (self.slots[slot as usize].place, self.order[place]);
        self.order.swap(old as usize, place);
        self.slots[other as usize].place = old;
        self.slots[slot as usize].place = place as u32;
    }

    /// The exact sum of the node's values in its slot.
    #[inline(always)]
    fn utility(&self, node: usize) -> f64 {
        let (stake, slot) = (&self.landscape.stakes[node], self.cells[node].slot);
        match &self.table {
            Some(table) => table.sum(node, slot).into(),
            None => {
                self.seats[node].linked
                    + f64::from(stake.default) * f64::from(self.slots[slot as usize].size - stake.seats)
            }
        }
    }

    /// Brings the node's cell up to date, and its part in what strangers mean to its slot.
    #[inline(always)]
    pub(super) fn settle(&mut self, node: usize) {
        self.cells[node].utility = self.utility(node) as f32;
        if self.follows_size {
            self.weigh_strangers(node);
        }
    }

    fn weigh_strangers(&mut self, node: usize) {
        let (landscape, cell) = (&*self.landscape, &mut self.cells[node]);
        let (stake, slot) = (&landscape.stakes[node], &mut self.slots[cell.slot as usize]);
        let Cell { utility, default, .. } = *cell;
        let new = if landscape.is_additive() {
            [utility, utility - default].map(|from| cell.gain(|| stake, from, default))
        } else {
            cell.lowest = stake.lowest_over(landscape.divisor(slot.size));
            let [fewer, now, more] = [-1, 0, 1].map(|step| {
                let divisor = landscape.divisor(slot.size.saturating_add_signed(step));
                cell.worth_over(stake, utility + step as f32 * default, divisor)
            });
            [more - now, now - fewer]
        };
        let old = std::mem::replace(&mut self.seats[node].strangers, new);
        slot.strangers = [0, 1].map(|side| slot.strangers[side] + (new[side] - old[side]));
        self.work += 12;
    }

    fn settle_all(&mut self, slot: u32) {
        let own = &mut self.slots[slot as usize];
        (own.unheard, own.strangers) = (0, [0.0; 2]);
        let mut next = own.first as usize;
        while let Some(seat) = self.seats.get_mut(next) {
            seat.strangers = [0.0; 2];
            let node = std::mem::replace(&mut next, seat.neighbours[1] as usize);
            self.settle(node);
        }
    }

    /// Lets every node learn the size of its slot.
    pub(super) fn catch_up(&mut self) {
        for at in 0..if self.follows_size { self.occupied } else { 0 } {
            if self.slots[self.order[at] as usize].unheard > 0 {
                self.settle_all(self.order[at]);
            }
        }
    }

    /// The broken pairs that the node is in.
    #[inline(always)]
    pub(super) fn clashes(&self, node: usize) -> f32 {
        let (stake, size) = (&self.landscape.stakes[node], self.slots[self.cells[node].slot as usize].size);
        let strangers =
            if self.landscape.strangers_clash { (size - stake.seats) as f32 * stake.seats as f32 } else { 0.0 };
        self.seats[node].clashes + stake.mates + strangers
    }

    /// Whether the node has a part in a broken rule.
    #[inline(always)]
    pub(super) fn is_blamed(&self, node: usize) -> bool {
        let slot = self.cells[node].slot as usize;
        let size = self.slots[slot].size as usize;
        size > self.landscape.game.size_limit()
            || self.clashes(node) > 0.0
            || self.ledger.as_ref().is_some_and(|ledger| ledger.blames(slot, size))
    }

    /// The standing of the whole. Every node must have learnt the size of its slot.
    pub(in crate::solver::heuristic) fn standing(&self) -> Standing {
        let mut standing = self.standing_of(0..self.cells.len());
        standing.faults += self.ledger.as_ref().map_or(0, Ledger::unseated);
        standing
    }

    /// The part of the standing that these nodes have, rooms aside. A slot's faults are its first member's.
    pub(in crate::solver::heuristic) fn standing_of(&self, nodes: impl Iterator<Item = usize>) -> Standing {
        let (landscape, mut standing, mut product) = (&*self.landscape, Standing::default(), 1.0f64);
        // The table counts each pair for both.
        let share = if self.table.is_some() { 0.5 } else { 1.0 };
        for node in nodes {
            let (cell, term) = (&self.cells[node], &landscape.stakes[node].term);
            let (slot, utility) = (&self.slots[cell.slot as usize], self.utility(node));
            let divided =
                |sum: f64| if landscape.is_additive() { sum } else { sum / f64::from(landscape.divisor(slot.size)) };
            let is_wanting = utility < cell.lowest.into();
            if !term.logarithmic {
                standing.measure += share * term.slope * divided(utility);
            } else if !is_wanting {
                standing.measure += term.offset;
                product *= divided(utility);
                if !(1e-200..1e200).contains(&product) {
                    standing.measure += std::mem::replace(&mut product, 1.0).ln();
                }
            }
            let is_zero = term.logarithmic && term.floor == 0.0 && utility == 0.0;
            standing.zeros += i64::from(is_zero);
            standing.faults += i64::from(is_wanting && !is_zero) + self.clashes(node) as i64;
            if slot.first as usize == node {
                standing.faults += (slot.size as usize).saturating_sub(landscape.game.size_limit()) as i64;
                standing.faults += self.ledger.as_ref().map_or(0, |ledger| ledger.faults_of(cell.slot as usize));
            }
        }
        standing.measure += product.ln();
        standing
    }
}

/// A number from 0 for each label that is in use. If they are more than the slots, the smallest coalitions come last.
fn ranks(labels: &[u32], slots: usize) -> Vec<u32> {
    let mut sizes = vec![0; labels.len()];
    labels.iter().for_each(|&label| sizes[label as usize] += 1);
    let mut by_size: Vec<usize> = (0..labels.len()).filter(|&label| sizes[label] > 0).collect();
    if by_size.len() > slots {
        by_size.sort_by_key(|&label| Reverse(sizes[label]));
    }
    let mut ranks = sizes;
    by_size.iter().zip(0..).for_each(|(&label, rank)| ranks[label] = rank);
    ranks
}

/// For each label, the slot of a room that has it. The others are dealt round the rooms, the empty ones first.
fn slots_by_room(labels: &[u32], rooms: usize) -> Vec<u32> {
    let (occupants, of_rooms) = labels.split_at(labels.len() - rooms);
    let (mut slots, mut is_taken) = (vec![NONE; labels.len()], vec![false; rooms]);
    of_rooms.iter().zip(0..).for_each(|(&label, slot)| slots[label as usize] = slot);
    occupants
        .iter()
        .for_each(|&label| is_taken.get_mut(slots[label as usize] as usize).into_iter().for_each(|it| *it = true));
    let mut dealt = Vec::from_iter(0..rooms as u32);
    dealt.sort_by_key(|&slot| is_taken[slot as usize]);
    let mut dealt = dealt.into_iter().cycle();
    for &label in occupants {
        let slot = &mut slots[label as usize];
        *slot = if *slot == NONE { dealt.next().unwrap_or(0) } else { *slot };
    }
    slots
}

fn members(seats: &[Seat], first: u32) -> impl Iterator<Item = usize> + '_ {
    let mut next = first as usize;
    std::iter::from_fn(move || seats.get(next).map(|seat| std::mem::replace(&mut next, seat.neighbours[1] as usize)))
}
