//! A partition under repair: it may break constraints, at a price, and knows what each move would change.

mod averaged;
mod standing;
mod sums;
mod weigh;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use self::standing::Stake;
pub(super) use self::standing::Standing;
use self::sums::SlotSums;
use crate::game::{Agent, Game};
use crate::solver::search::{Edge, Parameters, ScaledGame, Term};

/// Beyond this many agents, the two full matrices of values would take more than 130 MB.
const MOST_DENSE: usize = 4096;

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

#[derive(Clone)]
pub(super) struct Assignment {
    game: Game,
    defaults: Vec<f32>,
    rows: Arc<[Vec<(u32, f32)>]>,
    values: Arc<Values>,
    stakes: Vec<Stake>,
    /// Under fractional utilities, each agent's floor for each unit of the divisor, before rounding up.
    floor_rates: Vec<f64>,
    /// For each agent, the others it is paired with, and whether they must be together.
    pairs: Arc<[Vec<(usize, bool)>]>,
    sums: SlotSums,
    /// For each size, how many more coalitions may reach it.
    spare: Vec<isize>,
    pub slot_of: Vec<u32>,
    pub members: Vec<Vec<u32>>,
    /// For each slot, a hash of its set of members; zero if it is empty.
    pub fingerprints: Vec<u64>,
    /// The slots whose members may have changed since this was cleared.
    pub stale: FixedBitSet,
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
    pub(super) fn new(scaled: &ScaledGame, parameters: &Parameters) -> Self {
        let (game, n) = (scaled.problem.game(), scaled.agent_count());
        let listed: usize = scaled.rows.iter().map(Vec::len).sum();
        let short_rows = listed * 8 < n * n && listed < 4 * n * game.size_limit();
        let values = if n > MOST_DENSE
            || short_rows && (n > parameters.anneal_cached_agents || game.default_value().is_zero())
        {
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
            Stake { term: Term { offset, ..term }, per_friend: 1.0 / f64::from(best), urgency: 0.0 }
        };
        let floor_rate = |agent: Agent| {
            let (level, is_strict) = scaled.level_of(agent);
            (level * &scaled.scales[agent.index()]).to_f64() * if is_strict { 1.0 + 1e-12 } else { 1.0 - 1e-12 }
        };
        let mut pairs = vec![Vec::new(); n];
        for (list, together) in [(&game.rules().together, true), (&game.rules().apart, false)] {
            for (a, b) in list {
                pairs[a.index()].push((b.index(), together));
                pairs[b.index()].push((a.index(), together));
            }
        }
        let mut state = Self {
            game: game.clone(),
            defaults: scaled.defaults.clone(),
            rows: scaled.rows.as_slice().into(),
            values: Arc::new(values),
            stakes: (0..n).map(own).collect(),
            floor_rates: game.agents().filter(|_| !game.is_additive()).map(floor_rate).collect(),
            pairs: pairs.into(),
            sums: SlotSums::new(game),
            fingerprints: Vec::new(),
            stale: FixedBitSet::with_capacity(game.coalition_limit()),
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
        let rules = self.game.rules();
        self.spare = (0..=self.slot_of.len() + 1).map(|size| rules.most_of_size(size) as isize).collect();
        self.fingerprints =
            self.members.iter().map(|members| members.iter().fold(0, |all, &it| all ^ hash(it as usize))).collect();
        self.stale.insert_range(..);
        self.sums.clear();
        for (slot, members) in self.members.iter().enumerate() {
            self.spare.iter_mut().take(members.len() + 1).skip(1).for_each(|spare| *spare -= 1);
            for &member in members {
                self.slot_of[member as usize] = slot as u32;
                self.sums.enter(member as usize, slot);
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
        if !self.game.is_additive() {
            self.tally_averaged(self.members_of(slot), members.len(), 1, &mut standing);
        }
        for agent in self.members_of(slot) {
            if self.game.is_additive() {
                let mut factor = 1.0f64;
                self.stakes[agent].tally(self.utilities[agent], 1, &mut factor, &mut standing);
                standing.measure += factor.ln();
            }
            let broken = |&&(other, together): &&(usize, bool)| {
                other < agent && together != (self.slot_of[other] as usize == slot)
            };
            standing.faults += self.pairs[agent].iter().filter(broken).count() as i64;
            standing.faults += self.differing(agent, slot, |other| other < agent);
        }
        standing.faults += self.missing(members.len()) + self.sums.faults(slot, members.len());
        standing
    }

    pub(super) fn limits_coalitions(&self) -> bool {
        self.game.rules().cardinality_limits().next().is_some()
    }

    /// The rows of values given and of values received, if they are stored in full.
    pub(super) fn dense_values(&self) -> Option<[&[f32]; 2]> {
        match &*self.values {
            Values::Dense(given, received) => Some([given, received]),
            Values::Sparse(_) => None,
        }
    }

    /// The slopes of the agent's term at its utility: that of its logarithm, and that of the rest.
    pub(super) fn slopes(&self, agent: usize) -> [f32; 2] {
        let Stake { term, per_friend, urgency } = self.stakes[agent];
        let of_logarithm = f64::from(term.logarithmic) / self.utilities[agent].max(term.floor.into()).max(1.0);
        let relief = if self.is_wanting(agent) { (1.0 + urgency) * per_friend } else { 0.0 };
        [of_logarithm as f32, (term.slope + relief) as f32]
    }

    pub(super) fn scale_urgencies(&mut self, factor: f64) {
        self.stakes.iter_mut().for_each(|stake| stake.urgency *= factor);
    }

    /// Raises the urgency of each agent who lacks something by `rise`, and lowers that of the others by `fall`.
    pub(super) fn adapt_urgencies(&mut self, rise: f64, fall: f64, parameters: &Parameters) {
        for agent in 0..self.stakes.len() {
            let change = if self.is_wanting(agent) { rise } else { -fall };
            self.stakes[agent].urgency = (self.stakes[agent].urgency + change).clamp(0.0, parameters.urgency_most);
        }
        self.steps += self.stakes.len() as u64 / 2;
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
        self.utilities[agent] < self.stakes[agent].term.lowest()
    }

    /// The agents who must be together with `agent`, directly.
    pub(super) fn mates(&self, agent: usize) -> impl Iterator<Item = usize> + '_ {
        self.pairs[agent].iter().filter(|(_, together)| *together).map(|&(other, _)| other)
    }

    /// How many of the slot's members that pass the test differ from the agent in an attribute that they must agree in.
    fn differing(&self, agent: usize, slot: usize, counts: impl Fn(usize) -> bool) -> i64 {
        let rules = self.game.rules();
        if rules.alike.is_empty() {
            return 0;
        }
        self.members_of(slot).filter(|&other| counts(other) && rules.differ(agent, other)).count() as i64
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
        self.sums.leave(agent, self.slot_of[agent] as usize);
        self.sums.enter(agent, slot);
        self.fingerprints[self.slot_of[agent] as usize] ^= hash(agent);
        self.fingerprints[slot] ^= hash(agent);
        self.stale.insert(self.slot_of[agent] as usize);
        self.stale.insert(slot);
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
}

fn hash(agent: usize) -> u64 {
    let mixed = (agent as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}
