//! A partition under repair: it may break constraints, at a price, and knows what each move would change.

use crate::game::{Game, Partition};
use crate::search::{Edge, ScaledGame};

/// Up to this many agents a full matrix stays in the cache, and up to this many it is affordable.
const CACHED_DENSE: usize = 300;
const MOST_DENSE: usize = 4096;

/// How a partition stands, or what a move changes in that.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Standing {
    /// The measure, without the bonus for positive utilities.
    pub measure: f64,
    /// Agents below their floor, broken pairs, and members missing from small coalitions.
    pub faults: i64,
    /// How far agents are below their floors, in units of a typical friend.
    pub shortfall: f64,
    /// Agents who may have zero utility, and lose their bonus by having no more.
    pub zeros: i64,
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
struct Taste {
    logarithmic: bool,
    slope: f64,
    floor: f64,
    /// The logarithm of the agent's scale: it matters where agents can drop out of the product.
    offset: f64,
    per_friend: f64,
}

pub(super) struct State {
    pub game: Game,
    defaults: Vec<f32>,
    rows: Vec<Vec<(u32, f32)>>,
    values: Values,
    tastes: Vec<Taste>,
    /// For each agent, the others it is paired with, and whether they must be together.
    pairs: Vec<Vec<(usize, bool)>>,
    quotas_of: Vec<Vec<u32>>,
    pub slot_of: Vec<u32>,
    pub members: Vec<Vec<u32>>,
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

impl State {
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
        let taste = |agent: usize| {
            let term = scaled.terms[agent];
            let best =
                scaled.rows[agent].iter().map(|&(_, value)| value).fold(scaled.defaults[agent].max(1.0), f32::max);
            let offset = if term.logarithmic { term.offset - scaled.bonus } else { 0.0 };
            Taste {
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
        let mut state = Self {
            game: game.clone(),
            defaults: scaled.defaults.clone(),
            rows: scaled.rows.clone(),
            values,
            tastes: (0..n).map(taste).collect(),
            pairs,
            quotas_of: game
                .agents()
                .map(|agent| {
                    (0..).zip(&game.rules().quotas).filter(|(_, quota)| quota.holds(agent)).map(|(at, _)| at).collect()
                })
                .collect(),
            slot_of: Vec::new(),
            members: vec![Vec::new(); game.coalition_limit()],
            vacancies: Vec::new(),
            utilities: vec![0.0; n],
            standing: Standing::default(),
            changes: Vec::new(),
            change_of: vec![0; n],
            steps: 0,
        };
        let rooms: Vec<usize> = game.rules().rooms().collect();
        let seats =
            (0..n).flat_map(|row| rooms.iter().take_while(move |&&room| room > row).zip(0..).map(|(_, slot)| slot));
        state.reset(seats.chain(std::iter::repeat(0)).take(n).collect());
        state
    }

    /// Takes over a partition, unless it has too many or too large coalitions.
    pub(super) fn adopt(&mut self, partition: &Partition) {
        let (game, coalitions) = (&self.game, partition.coalitions());
        let fits =
            |size: usize, count: usize| coalitions.iter().filter(|members| members.len() >= size).count() <= count;
        if fits(game.size_limit() + 1, 0) && game.rules().cardinality_limits().all(|cap| fits(cap.size, cap.count)) {
            self.reset(game.agents().map(|agent| partition.position_of(agent) as u32).collect());
        }
    }

    pub(super) fn reset(&mut self, slot_of: Vec<u32>) {
        self.slot_of = slot_of;
        self.members.iter_mut().for_each(Vec::clear);
        for (agent, &slot) in self.slot_of.iter().enumerate() {
            self.members[slot as usize].push(agent as u32);
        }
        self.vacancies =
            (0..self.members.len() as u32).filter(|&slot| self.members[slot as usize].is_empty()).collect();
        let mut standing = Standing::default();
        for (agent, &slot) in self.slot_of.iter().enumerate() {
            let others = self.members[slot as usize].len() - 1;
            let default = f64::from(self.defaults[agent]);
            let listed = self.rows[agent].iter().filter(|(other, _)| self.slot_of[*other as usize] == slot);
            let utility = default * others as f64 + listed.map(|&(_, value)| f64::from(value) - default).sum::<f64>();
            self.utilities[agent] = utility;
            let mut factor = 1.0;
            self.tastes[agent].tally(utility, 1, &mut factor, &mut standing);
            standing.measure += factor.ln();
            let broken =
                |&&(other, together): &&(usize, bool)| other < agent && together != (self.slot_of[other] == slot);
            standing.faults += self.pairs[agent].iter().filter(broken).count() as i64;
        }
        standing.faults += self.members.iter().map(|members| self.missing(members.len())).sum::<i64>();
        standing.faults += (0..self.members.len()).map(|slot| self.quota_faults(slot, None, None)).sum::<i64>();
        self.standing = standing;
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
        let taste = &self.tastes[agent];
        self.utilities[agent] < taste.floor.max(f64::from(taste.logarithmic))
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
                let (taste, utility) = (&self.tastes[agent as usize], self.utilities[agent as usize]);
                if taste.logarithmic && utility.min(utility + shift) >= taste.floor.max(1.0) {
                    before *= utility;
                    after *= utility + shift;
                    continue;
                }
                taste.tally(utility, -1, &mut before, &mut change);
                taste.tally(utility + shift, 1, &mut after, &mut change);
            }
            if after != before {
                change.measure += (after / before).ln();
            }
        }
        self.steps += self.changes.len() as u64;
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
        if !self.game.rules().quotas.is_empty() {
            for (slot, leaving, joining) in
                [(home, Some(step.agent), step.partner), (step.slot, step.partner, Some(step.agent))]
            {
                change.faults += self.quota_faults(slot, leaving, joining) - self.quota_faults(slot, None, None);
            }
        }
        change
    }

    fn quota_faults(&self, slot: usize, leaving: Option<usize>, joining: Option<usize>) -> i64 {
        let members = || {
            self.members[slot]
                .iter()
                .map(|&member| member as usize)
                .filter(|&member| Some(member) != leaving)
                .chain(joining)
        };
        let quotas = (0..).zip(&self.game.rules().quotas).filter(|_| members().next().is_some());
        let fault = |(at, quota): (u32, &crate::Quota)| {
            let count = members().filter(|&member| self.quotas_of[member].contains(&at)).count();
            (quota.min.saturating_sub(count) + count.saturating_sub(quota.max)) as i64
        };
        quotas.map(fault).sum()
    }

    /// How many agents may come to the slot from `home`.
    pub(super) fn room(&self, slot: usize, home: usize) -> usize {
        let (rules, size) = (self.game.rules(), self.members[slot].len());
        let is_used_up = |cap_size: usize, count: usize| {
            self.members.iter().filter(|members| members.len() >= cap_size).count() >= count
                && self.members[home].len() != cap_size
        };
        let cap = rules.size_caps.iter().find(|cap| cap.size > size && is_used_up(cap.size, cap.count));
        cap.map_or(rules.max_size, |cap| cap.size - 1).saturating_sub(size)
    }

    /// Makes the move that was weighed last.
    pub(super) fn apply(&mut self, step: Move, change: Standing) {
        for &(agent, shift) in &self.changes {
            self.utilities[agent as usize] += shift;
        }
        self.standing += change;
        let home = self.slot_of[step.agent] as usize;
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
            Values::Sparse(ties) => {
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
                    *steps += ties[mover].len() as u64 / 4;
                    for tie in ties[mover].iter().filter(|tie| stays(tie.other)) {
                        let (slot, extra) = (
                            slot_of[tie.other as usize] as usize,
                            f64::from(tie.received) - default(tie.other as usize),
                        );
                        if slot == to {
                            fresh[side] += f64::from(tie.given) - default(mover);
                            shift(tie.other, extra);
                        } else if slot == from {
                            shift(tie.other, -extra);
                        }
                    }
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

impl Taste {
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
