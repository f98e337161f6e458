//! A partition under repair: it may break constraints, at a price, and knows what each move would change.

use itertools::Either;

use crate::game::Game;
use crate::search::{Edge, ScaledGame};

/// Up to this many agents a full matrix stays in the cache, and up to this many it is affordable.
const CACHED_DENSE: usize = 300;
const MOST_DENSE: usize = 4096;
/// A binary search costs about as much as walking this many edges.
const LOOKUP_STEPS: usize = 8;

/// How a partition stands, or what a move changes in that.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    /// The measure, without the bonus for positive utilities.
    pub measure: f64,
    /// Agents below their floor, broken pairs, members missing from small coalitions, and agents by whom a quota is
    /// missed.
    pub faults: i64,
    /// How far agents are below their floors, in units of a typical friend.
    pub shortfall: f64,
    /// Agents who may have zero utility, and lose their bonus by having no more.
    pub zeros: i64,
}

impl Standing {
    /// About what the measure would be with all faults and zeros mended.
    pub(super) fn merit(&self) -> f64 {
        const MENDING_COST: f64 = 4.0;
        self.measure - MENDING_COST * (self.faults + self.zeros) as f64
    }

    /// Whether this would beat `best` but for a few agents who lack something.
    pub(super) fn is_near_miss(&self, best: &Self) -> bool {
        best.beats(self) && self.merit() > best.merit()
    }

    /// Fewer faults come first, then fewer zeros, then the measure.
    pub(super) fn beats(&self, other: &Self) -> bool {
        let (own, others) = ((self.faults, self.zeros), (other.faults, other.zeros));
        own < others || own == others && self.measure > other.measure + 1e-9
    }
}

impl std::ops::AddAssign for Standing {
    fn add_assign(&mut self, change: Self) {
        self.measure += change.measure;
        self.faults += change.faults;
        self.shortfall += change.shortfall;
        self.zeros += change.zeros;
    }
}

/// `agent` goes to the coalition in `slot`, and `partner`, if any, comes from there in exchange.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub agent: usize,
    pub slot: usize,
    pub partner: Option<usize>,
}

enum Values {
    /// Rows of values given, and rows of values received.
    Dense(Vec<f32>, Vec<f32>),
    Sparse(Vec<Vec<Edge>>),
}

/// What the inner loop needs of an agent.
#[derive(Clone, Copy)]
struct AgentTerm {
    logarithmic: bool,
    slope: f64,
    floor: f64,
    /// The logarithm of the agent's scale: it matters where agents can drop out of the product.
    offset: f64,
    per_friend: f64,
}

pub(super) struct Assignment {
    game: Game,
    defaults: Vec<f32>,
    rows: Vec<Vec<(u32, f32)>>,
    values: Values,
    terms: Vec<AgentTerm>,
    /// For each agent, the others it is paired with, and whether they must be together.
    pairs: Vec<Vec<(usize, bool)>>,
    /// For each agent, the quotas that count it.
    quotas_of: Vec<Vec<usize>>,
    /// How many members of each slot each quota counts, slot by slot.
    held: Vec<u32>,
    /// For each size, how many more coalitions may reach it.
    spare: Vec<isize>,
    pub slot_of: Vec<u32>,
    pub members: Vec<Vec<u32>>,
    /// For each slot, a hash of its set of members; zero if it is empty.
    pub fingerprints: Vec<u64>,
    /// Slots that were empty when they were listed.
    vacancies: Vec<u32>,
    utilities: Vec<f64>,
    pub standing: Standing,
    /// The changes of utility under the move last weighed.
    changes: Vec<(u32, f64)>,
    /// Where an agent stands in `changes`, if that entry names the agent.
    change_of: Vec<u32>,
    /// How many values have been looked at.
    pub steps: u64,
}

impl Assignment {
    /// Starts from singletons, dealt round the slots if there are too few.
    pub(super) fn new(scaled: &ScaledGame) -> Self {
        let (game, n) = (scaled.problem.game(), scaled.agent_count());
        let listed: usize = scaled.rows.iter().map(Vec::len).sum();
        let short_rows = listed * 8 < n * n && listed < 4 * n * game.size_limit();
        let values = if n > MOST_DENSE || short_rows && (n > CACHED_DENSE || game.default_value().is_zero()) {
            Values::Sparse(scaled.edges())
        } else {
            let given = scaled.matrix(n);
            let received = itertools::iproduct!(0..n, 0..n).map(|(i, j)| given[j * n + i]).collect();
            Values::Dense(given, received)
        };
        let own = |agent: usize| {
            let term = scaled.terms[agent];
            let best =
                scaled.rows[agent].iter().map(|&(_, value)| value).fold(scaled.defaults[agent].max(1.0), f32::max);
            let offset = if term.logarithmic { term.offset - scaled.bonus } else { 0.0 };
            AgentTerm {
                logarithmic: term.logarithmic,
                slope: term.slope,
                floor: term.floor.into(),
                offset,
                per_friend: 1.0 / f64::from(best),
            }
        };
        let mut pairs = vec![Vec::new(); n];
        for (list, together) in [(&game.rules().together, true), (&game.rules().apart, false)] {
            for (a, b) in list {
                pairs[a.index()].push((b.index(), together));
                pairs[b.index()].push((a.index(), together));
            }
        }
        let mut quotas_of = vec![Vec::new(); n];
        for (at, quota) in game.rules().quotas.iter().enumerate() {
            quota.agents.iter().for_each(|agent| quotas_of[agent.index()].push(at));
        }
        let mut state = Self {
            game: game.clone(),
            defaults: scaled.defaults.clone(),
            rows: scaled.rows.clone(),
            values,
            terms: (0..n).map(own).collect(),
            pairs,
            quotas_of,
            fingerprints: Vec::new(),
            held: Vec::new(),
            spare: Vec::new(),
            slot_of: Vec::new(),
            members: vec![Vec::new(); game.coalition_limit()],
            vacancies: Vec::new(),
            utilities: vec![0.0; n],
            standing: Standing::default(),
            changes: Vec::new(),
            change_of: vec![0; n],
            steps: 0,
        };
        state.adopt(&(0..n as u32).collect::<Vec<_>>());
        state
    }

    /// Takes over the partition with these labels. The largest coalitions get the largest rooms, and whoever is left
    /// without a seat is dealt round the free ones.
    pub(super) fn adopt(&mut self, labels: &[u32]) {
        let (n, rooms): (_, Vec<usize>) = (labels.len(), self.game.rules().rooms().collect());
        let mut sizes = vec![0; n];
        labels.iter().for_each(|&label| sizes[label as usize] += 1);
        let mut by_size: Vec<usize> = (0..n).collect();
        by_size.sort_by_key(|&label| std::cmp::Reverse(sizes[label]));
        let mut slots = vec![0; n];
        by_size.iter().enumerate().for_each(|(slot, &label)| slots[label] = slot);
        self.members.iter_mut().for_each(Vec::clear);
        self.slot_of.resize(n, 0);
        let mut unseated = Vec::new();
        for (agent, slot) in (0..).zip(labels.iter().map(|&label| slots[label as usize])) {
            let has_seat = rooms.get(slot).is_some_and(|&room| self.members[slot].len() < room);
            if has_seat { &mut self.members[slot] } else { &mut unseated }.push(agent);
        }
        let mut open: Vec<usize> = (0..rooms.len()).collect();
        while !unseated.is_empty() && !open.is_empty() {
            open.retain(|&slot| self.members[slot].len() < rooms[slot]);
            open.iter().for_each(|&slot| self.members[slot].extend(unseated.pop()));
        }
        // With too few seats no partition is allowed, which the exact check will find.
        self.members[0].append(&mut unseated);
        self.recount();
    }

    /// Works out everything else from the members of the slots.
    fn recount(&mut self) {
        let (rules, quotas) = (self.game.rules(), self.game.rules().quotas.len());
        self.spare = (0..=self.slot_of.len() + 1).map(|size| rules.most_of_size(size) as isize).collect();
        self.fingerprints =
            self.members.iter().map(|members| members.iter().fold(0, |all, &it| all ^ hash(it as usize))).collect();
        self.held = vec![0; self.members.len() * quotas];
        for (slot, members) in self.members.iter().enumerate() {
            self.spare.iter_mut().take(members.len() + 1).skip(1).for_each(|spare| *spare -= 1);
            for &member in members {
                self.slot_of[member as usize] = slot as u32;
                self.quotas_of[member as usize].iter().for_each(|quota| self.held[slot * quotas + quota] += 1);
            }
        }
        self.vacancies =
            (0..self.members.len() as u32).filter(|&slot| self.members[slot as usize].is_empty()).collect();
        for (agent, &slot) in self.slot_of.iter().enumerate() {
            let others = self.members[slot as usize].len() - 1;
            let default = f64::from(self.defaults[agent]);
            let listed = self.rows[agent].iter().filter(|(other, _)| self.slot_of[*other as usize] == slot);
            self.utilities[agent] =
                default * others as f64 + listed.map(|&(_, value)| f64::from(value) - default).sum::<f64>();
            self.steps += 16 + self.rows[agent].len() as u64 / 4;
        }
        let mut standing = Standing::default();
        (0..self.members.len()).for_each(|slot| standing += self.standing_of(slot));
        self.standing = standing;
    }

    /// The slot's part of the standing. A parted pair is charged to the slot of its second agent.
    pub(super) fn standing_of(&self, slot: usize) -> Standing {
        let (members, mut standing) = (&self.members[slot], Standing::default());
        for agent in members.iter().map(|&member| member as usize) {
            let mut factor = 1.0f64;
            self.terms[agent].tally(self.utilities[agent], 1, &mut factor, &mut standing);
            standing.measure += factor.ln();
            let broken = |&&(other, together): &&(usize, bool)| {
                other < agent && together != (self.slot_of[other] as usize == slot)
            };
            standing.faults += self.pairs[agent].iter().filter(broken).count() as i64;
        }
        let quotas = (0..self.game.rules().quotas.len()).filter(|_| !members.is_empty());
        standing.faults +=
            self.missing(members.len()) + quotas.map(|quota| self.quota_fault(slot, quota, 0)).sum::<i64>();
        standing
    }

    pub(super) fn limits_coalitions(&self) -> bool {
        self.game.rules().cardinality_limits().next().is_some()
    }

    /// The rows of values given and of values received, if they are stored in full.
    pub(super) fn dense_values(&self) -> Option<[&[f32]; 2]> {
        match &self.values {
            Values::Dense(given, received) => Some([given, received]),
            Values::Sparse(_) => None,
        }
    }

    /// The slope of the agent's term at its utility.
    pub(super) fn slope(&self, agent: usize) -> f32 {
        let term = &self.terms[agent];
        (if term.logarithmic { 1.0 / self.utilities[agent].max(term.floor).max(1.0) } else { term.slope }) as f32
    }

    pub(super) fn max_size(&self) -> usize {
        self.game.size_limit()
    }

    /// An empty slot, if there is one.
    pub(super) fn vacancy(&mut self) -> Option<usize> {
        while let Some(&slot) = self.vacancies.last() {
            if self.members[slot as usize].is_empty() {
                return Some(slot as usize);
            }
            self.vacancies.pop();
        }
        None
    }

    pub(super) fn is_wanting(&self, agent: usize) -> bool {
        let own = &self.terms[agent];
        self.utilities[agent] < own.floor.max(f64::from(own.logarithmic))
    }

    /// The agents who must be together with `agent`, directly.
    pub(super) fn mates(&self, agent: usize) -> impl Iterator<Item = usize> + '_ {
        self.pairs[agent].iter().filter(|(_, together)| *together).map(|&(other, _)| other)
    }

    /// What the move would change. It must lead to another slot.
    pub(super) fn weigh(&mut self, step: Move) -> Standing {
        let home = self.slot_of[step.agent] as usize;
        self.gather(step, home);
        let mut change = Standing::default();
        for batch in self.changes.chunks(16) {
            // One logarithm serves a batch, whose product stays far inside the range of a double.
            let (mut before, mut after) = (1.0, 1.0);
            for &(agent, shift) in batch {
                let (own, utility) = (&self.terms[agent as usize], self.utilities[agent as usize]);
                if own.logarithmic && utility.min(utility + shift) >= own.floor.max(1.0) {
                    before *= utility;
                    after *= utility + shift;
                    continue;
                }
                own.tally(utility, -1, &mut before, &mut change);
                own.tally(utility + shift, 1, &mut after, &mut change);
            }
            if after != before {
                change.measure += (after / before).ln();
            }
        }
        self.steps += 8 + self.changes.len() as u64;
        let movers = [Some((step.agent, home, step.slot)), step.partner.map(|partner| (partner, step.slot, home))];
        for (mover, from, to) in movers.into_iter().flatten() {
            for &(other, together) in
                self.pairs[mover].iter().filter(|(other, _)| *other != step.agent && Some(*other) != step.partner)
            {
                let slot = self.slot_of[other] as usize;
                change.faults += (i64::from(slot == to) - i64::from(slot == from)) * if together { -1 } else { 1 };
            }
        }
        if step.partner.is_none() {
            let (left, joined) = (self.members[home].len(), self.members[step.slot].len());
            change.faults +=
                self.missing(left - 1) - self.missing(left) + self.missing(joined + 1) - self.missing(joined);
        }
        if !self.held.is_empty() {
            change.faults += self.quota_change(home, Some(step.agent), step.partner);
            change.faults += self.quota_change(step.slot, step.partner, Some(step.agent));
        }
        change
    }

    /// By how many agents the slot would miss the quota, with this many more whom it counts.
    fn quota_fault(&self, slot: usize, quota: usize, more: isize) -> i64 {
        let quotas = &self.game.rules().quotas;
        let held = (self.held[slot * quotas.len() + quota] as usize).saturating_add_signed(more);
        (quotas[quota].min.saturating_sub(held) + held.saturating_sub(quotas[quota].max)) as i64
    }

    fn quota_change(&self, slot: usize, leaving: Option<usize>, joining: Option<usize>) -> i64 {
        let [left, joined] = [leaving, joining].map(|agent| agent.map_or(&[][..], |agent| &self.quotas_of[agent]));
        let shift = |own: &[usize], other: &[usize], more: isize| -> i64 {
            let changed = own.iter().filter(|quota| !other.contains(quota));
            changed.map(|&quota| self.quota_fault(slot, quota, more) - self.quota_fault(slot, quota, 0)).sum()
        };
        // An empty slot is no coalition, and misses no minimum.
        let before = self.members[slot].len();
        let after = before + usize::from(joining.is_some()) - usize::from(leaving.is_some());
        let opened = i64::from(after > 0) - i64::from(before > 0);
        let minima = || self.game.rules().quotas.iter().map(|quota| quota.min as i64).sum::<i64>();
        shift(left, joined, -1) + shift(joined, left, 1) + if opened == 0 { 0 } else { opened * minima() }
    }

    /// Whether an agent from `home` may join the slot without anyone leaving it.
    pub(super) fn has_room(&self, slot: usize, home: usize) -> bool {
        let grown = self.members[slot].len() + 1;
        self.spare[grown] > 0 || self.members[home].len() == grown
    }

    /// Makes the move that was weighed last.
    pub(super) fn apply(&mut self, step: Move, change: Standing) {
        for &(agent, shift) in &self.changes {
            self.utilities[agent as usize] += shift;
        }
        self.standing += change;
        let home = self.slot_of[step.agent] as usize;
        let (left, joined) = (self.members[home].len(), self.members[step.slot].len() + 1);
        if step.partner.is_none() {
            self.spare[left] += 1;
            self.spare[joined] -= 1;
        }
        self.relocate(step.agent, step.slot);
        if let Some(partner) = step.partner {
            self.relocate(partner, home);
        }
        if self.members[home].is_empty() {
            self.vacancy();
            self.vacancies.push(home as u32);
        }
    }

    fn relocate(&mut self, agent: usize, slot: usize) {
        let quotas = self.game.rules().quotas.len();
        for quota in &self.quotas_of[agent] {
            self.held[self.slot_of[agent] as usize * quotas + quota] -= 1;
            self.held[slot * quotas + quota] += 1;
        }
        self.fingerprints[self.slot_of[agent] as usize] ^= hash(agent);
        self.fingerprints[slot] ^= hash(agent);
        let old = &mut self.members[self.slot_of[agent] as usize];
        if let Some(at) = old.iter().position(|&member| member as usize == agent) {
            old.swap_remove(at);
        }
        self.members[slot].push(agent as u32);
        self.slot_of[agent] = slot as u32;
    }

    fn missing(&self, size: usize) -> i64 {
        if size == 0 { 0 } else { self.game.size_floor().saturating_sub(size) as i64 }
    }

    /// Lists in `changes` how the move shifts each utility.
    fn gather(&mut self, step: Move, home: usize) {
        let Self { values, members, changes, change_of, slot_of, utilities, game, defaults, steps, .. } = self;
        let (n, agent) = (slot_of.len(), step.agent);
        let stays = |member: u32| member as usize != agent && Some(member as usize) != step.partner;
        changes.clear();
        let mut fresh = [0.0f64; 2];
        match values {
            Values::Dense(given, received) => {
                for (side, (slot, sign)) in [(step.slot, 1.0), (home, -1.0)].into_iter().enumerate() {
                    let newcomer = if side == 0 { agent } else { step.partner.unwrap_or(agent) };
                    for &member in members[slot].iter().filter(|&&member| stays(member)) {
                        let at = member as usize;
                        let shift =
                            received[agent * n + at] - step.partner.map_or(0.0, |partner| received[partner * n + at]);
                        changes.push((member, sign * f64::from(shift)));
                        fresh[side] += f64::from(given[newcomer * n + at]);
                    }
                }
            }
            Values::Sparse(edges) => {
                let mut shift = |member: u32, amount: f64| match changes.get_mut(change_of[member as usize] as usize) {
                    Some((listed, total)) if *listed == member => *total += amount,
                    _ => {
                        change_of[member as usize] = changes.len() as u32;
                        changes.push((member, amount));
                    }
                };
                let default = |member: usize| f64::from(defaults[member]);
                let movers = [Some((agent, home, step.slot)), step.partner.map(|partner| (partner, step.slot, home))];
                for (side, (mover, from, to)) in movers.into_iter().flatten().enumerate() {
                    fresh[side] = default(mover) * (members[to].len() - usize::from(step.partner.is_some())) as f64;
                    let (own, company) = (&edges[mover], members[from].len() + members[to].len());
                    // The few members of small coalitions are looked up among a hub's many edges.
                    let near = if own.len() > LOOKUP_STEPS * company {
                        let find =
                            |member: &u32| own.binary_search_by_key(member, |edge| edge.other).ok().map(|at| &own[at]);
                        Either::Left(members[from].iter().chain(&members[to]).filter_map(find))
                    } else {
                        Either::Right(
                            own.iter().filter(|edge| [from, to].contains(&(slot_of[edge.other as usize] as usize))),
                        )
                    };
                    *steps += 8 + own.len().min(LOOKUP_STEPS * company) as u64 / 3;
                    near.filter(|edge| stays(edge.other)).for_each(|edge| {
                        let (slot, extra) = (
                            slot_of[edge.other as usize] as usize,
                            f64::from(edge.received) - default(edge.other as usize),
                        );
                        if slot == to {
                            fresh[side] += f64::from(edge.given) - default(mover);
                            shift(edge.other, extra);
                        } else {
                            shift(edge.other, -extra);
                        }
                    });
                }
                if step.partner.is_none() && !game.default_value().is_zero() {
                    for (slot, sign) in [(step.slot, 1.0), (home, -1.0)] {
                        for &member in members[slot].iter().filter(|&&member| stays(member)) {
                            shift(member, sign * default(member as usize));
                        }
                    }
                }
            }
        }
        for (mover, utility) in [Some(agent), step.partner].into_iter().flatten().zip(fresh) {
            changes.push((mover as u32, utility - utilities[mover]));
        }
    }
}

fn hash(agent: usize) -> u64 {
    let mixed = (agent as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

impl AgentTerm {
    /// Adds `sign` times the agent's part to `standing`, but for a logarithm, whose argument goes into `factor`.
    #[inline]
    fn tally(&self, utility: f64, sign: i64, factor: &mut f64, standing: &mut Standing) {
        if utility < self.floor {
            standing.faults += sign;
            standing.shortfall += sign as f64 * (self.floor - utility) * self.per_friend;
        }
        if !self.logarithmic {
            standing.measure += sign as f64 * self.slope * utility.max(self.floor);
        } else if self.floor > 0.0 {
            *factor *= utility.max(self.floor);
        } else if utility > 0.0 {
            *factor *= utility;
            standing.measure += sign as f64 * self.offset;
        } else {
            standing.zeros += sign;
        }
    }
}
