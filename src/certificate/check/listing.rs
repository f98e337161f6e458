//! Lists all coalitions whose reduced cost reaches a threshold.
//!
//! A node of the search has members and candidates, and stands for the coalitions of all the members and any of the
//! candidates. It either takes a candidate or drops it. Here a candidate is also dropped if no allowed coalition of the
//! node has it; [`super::bounds`] drops those with whom the threshold is out of reach. The search works on the coarse
//! values, which are never too low, and whatever it finds is evaluated exactly.

use std::ops::RangeInclusive;

use super::bounds::{Bounder, Effect, Term};
use super::fault::{Checked, Tick};
use super::goal::{Goal, Worth};
use super::header::Member;
use super::node::{Node, Slot};
use super::prices::{Decision, Pricing};

/// Takes a coalition with its worth and reduced cost. `false` skips the others that have the same first agent.
pub(crate) type Visitor<'a> = &'a mut dyn FnMut(&[Member], Worth, i64) -> Checked<bool>;

/// What all searches of one case share.
pub(crate) struct Listing<'a> {
    goal: &'a Goal<'a>,
    case: Vec<Decision>,
    /// At `[i][j]`, the coarse value of `i` for `j` and that of `j` for `i`. Those who must be apart cannot bear each other.
    pub values: Vec<Vec<[i32; 2]>>,
    /// Each agent's positive values, the highest first.
    friends: Vec<Vec<(Member, i32)>>,
    pub together: Vec<(Member, Member)>,
}

impl<'a> Listing<'a> {
    pub(crate) fn new(goal: &'a Goal<'a>, case: &[Decision]) -> Self {
        let (rows, n) = (&goal.model.values, goal.model.agents);
        let mut values: Vec<Vec<_>> =
            (0..n).map(|i| (0..n).map(|j| [rows[i].coarse[j], rows[j].coarse[i]]).collect()).collect();
        let (mut together, mut apart) = (goal.model.together.clone(), goal.model.apart.clone());
        for decision in case {
            match *decision {
                Decision::Together(a, b) => together.push((a, b)),
                Decision::Apart(a, b) => apart.push((a, b)),
                Decision::AtLeast(..) | Decision::AtMost(..) => {}
            }
        }
        for (i, j) in apart.into_iter().flat_map(|(a, b)| [(a as usize, b as usize), (b as usize, a as usize)]) {
            values[i][j] = [-rows[i].ceiling - 1, -rows[j].ceiling - 1];
        }
        let friends_in = |row: &Vec<[i32; 2]>| {
            let mut friends: Vec<_> = (0..).zip(row).map(|(j, pair)| (j, pair[0])).filter(|f| f.1 > 0).collect();
            friends.sort_by_key(|&(_, value)| -value);
            friends
        };
        Self { goal, case: case.to_vec(), friends: values.iter().map(friends_in).collect(), values, together }
    }

    /// The worth of a sorted coalition; `None` unless a partition of the case may have it.
    pub(crate) fn worth(&self, members: &[Member]) -> Option<Worth> {
        self.goal.worth(members).filter(|_| self.case.iter().all(|decision| decision.admits(members)))
    }

    /// Visits each coalition of the case whose reduced cost is `least` or more, once.
    pub(crate) fn run(&self, pricing: &Pricing, least: i64, tick: Tick, visit: Visitor) -> Checked<()> {
        let model = self.goal.model;
        // One search covers a run of sizes that pay alike and divide alike.
        let kind = |size: usize| (pricing.by_size[size], model.divisor.at(size));
        for run in model.sizes.clone().collect::<Vec<_>>().chunk_by(|&a, &b| kind(a) == kind(b)) {
            let sizes = run[0]..=run[run.len() - 1];
            let terms = Term::all(self.goal, &self.values, pricing, run[0]);
            // Each term divides by the floor's denominator, which the claim may have made long.
            let on_floor = self.goal.floor.words().pow(2);
            let terms: Vec<Term> = terms.map(|term| tick(on_floor).map(|()| term)).collect::<Checked<_>>()?;
            tick(model.agents * (500 + model.agents))?;
            let bounder = Bounder::new(&self.values, &terms, least + pricing.by_size[run[0]]);
            let open = vec![false; model.agents];
            let mut search = Search { listing: self, pricing, least, sizes, terms: &terms, bounder, open, tick, visit };
            let slot = |agent: usize| {
                let reach = search.terms[agent].ceiling;
                let slope = terms[agent].first_slope(self.best_sum(agent, run[run.len() - 1] - 1, |_| true));
                Slot { agent, base: 0, reach, is_linked: model.links.is_none(), slope, bias: 0 }
            };
            let mut candidates: Vec<Slot> = (0..model.agents).map(slot).collect();
            // Those on whom most hangs go first, so that the later searches are short.
            let slopes: Vec<i64> = candidates.iter().map(|slot| slot.slope).collect();
            candidates.sort_by_cached_key(|slot| {
                let pairs = self.values[slot.agent].iter().zip(&slopes);
                pairs.map(|(&[a, b], slope)| (slot.slope * i64::from(a) + slope * i64::from(b)).max(0)).sum::<i64>()
            });
            // Each coalition has a room, if there are any, and so is found below that.
            let is_room = |slot: &Slot| slot.agent >= model.seating.occupants;
            candidates.sort_by_key(is_room);
            while candidates.last().is_some_and(|last| is_room(last) || model.seating.occupants == model.agents) {
                let mut node = Node { members: Vec::new(), candidates: candidates.clone() };
                self.take(&mut node, candidates.len() - 1);
                search.expand(node)?;
                candidates.pop();
            }
        }
        Ok(())
    }

    /// The sum of the agent's `count` highest values for those who are `open`.
    fn best_sum(&self, agent: usize, count: usize, is_open: impl Fn(usize) -> bool) -> i32 {
        let (mut sum, mut left) = (0, count);
        for &(friend, value) in &self.friends[agent] {
            if left == 0 {
                break;
            }
            let is_open = is_open(friend as usize);
            (sum, left) = (sum + value * i32::from(is_open), left - usize::from(is_open));
        }
        sum
    }

    /// Makes a candidate a member.
    fn take(&self, node: &mut Node, at: usize) {
        let new = node.candidates.swap_remove(at);
        let tied = |other: usize| [(new.agent, other), (other, new.agent)].map(|(a, b)| (a as Member, b as Member));
        for slot in node.members.iter_mut().chain(&mut node.candidates) {
            let [given, received] = self.values[new.agent][slot.agent];
            slot.base += received;
            slot.is_linked |= given > 0 || received > 0;
            slot.is_linked |= self.together.iter().any(|pair| tied(slot.agent).contains(pair));
        }
        node.members.push(new);
    }
}

/// One search over a run of sizes.
struct Search<'a, 'v> {
    listing: &'a Listing<'a>,
    pricing: &'a Pricing<'a>,
    least: i64,
    sizes: RangeInclusive<usize>,
    terms: &'a [Term],
    bounder: Bounder<'a>,
    /// Marks for some candidates; all false between uses.
    open: Vec<bool>,
    tick: Tick<'a>,
    visit: Visitor<'v>,
}

impl Search<'_, '_> {
    /// Searches below the node, until the visitor has had enough.
    fn expand(&mut self, node: Node) -> Checked<()> {
        let mut waiting = vec![node];
        while let Some(mut node) = waiting.pop() {
            let on_constraints = self.listing.goal.model.effort + self.listing.together.len() * node.candidates.len();
            (self.tick)(200 + 30 * node.candidates.len() + on_constraints + std::mem::take(&mut self.bounder.work))?;
            if !self.narrow(&mut node) {
                continue;
            }
            let size = node.members.len();
            let (needed, room) = (self.sizes.start().saturating_sub(size), self.sizes.end() - size);
            let is_leaf = node.candidates.is_empty();
            match if is_leaf { Effect::Dropped } else { self.bounder.apply(&mut node, needed, room) } {
                Effect::Empty => continue,
                Effect::Take(at) => self.listing.take(&mut node, at),
                // At most one more can join, so each is tried.
                Effect::Dropped | Effect::Branch(_) if is_leaf || room == 1 => {
                    for last in node.candidates.iter().map(Some).chain([None]) {
                        if !self.evaluate(&node.members, last)? {
                            return Ok(());
                        }
                    }
                    continue;
                }
                Effect::Dropped => {}
                Effect::Branch(at) => {
                    let mut without = node.clone();
                    without.candidates.swap_remove(at);
                    waiting.push(without);
                    self.listing.take(&mut node, at);
                }
            }
            waiting.push(node);
        }
        Ok(())
    }

    /// Drops candidates whom no allowed coalition of the node has, and lowers the reaches. False if it has none at all.
    fn narrow(&mut self, node: &mut Node) -> bool {
        let (listing, terms) = (self.listing, self.terms);
        let Node { members, candidates } = node;
        let room = self.sizes.end() - members.len();
        let bears = |member: &Slot, other: &Slot| {
            member.reach + listing.values[member.agent][other.agent][0].min(0) >= terms[member.agent].floor
        };
        candidates.retain(|slot| room > 0 && members.iter().all(|member| bears(member, slot)));
        if let Some(links) = listing.goal.model.links.as_ref().filter(|_| candidates.iter().any(|s| !s.is_linked)) {
            // A connected coalition has no one who is more links away from the members than there is room.
            candidates.iter().for_each(|slot| self.open[slot.agent] = !slot.is_linked);
            let mut near: Vec<usize> = candidates.iter().filter(|slot| slot.is_linked).map(|slot| slot.agent).collect();
            let mut done = 0;
            for _ in 1..room.min(candidates.len()) {
                for at in std::mem::replace(&mut done, near.len())..near.len() {
                    let others = links[near[at]].iter().map(|&other| other as usize);
                    near.extend(others.filter(|&other| std::mem::take(&mut self.open[other])));
                }
            }
            candidates.retain(|slot| !std::mem::take(&mut self.open[slot.agent]));
        }
        candidates.iter().for_each(|slot| self.open[slot.agent] = true);
        let reaches_floor = |slot: &mut Slot, room, open: &[bool]| {
            slot.reach = slot.base + listing.best_sum(slot.agent, room, |friend| open[friend]);
            slot.reach >= terms[slot.agent].floor
        };
        candidates.retain_mut(|slot| {
            self.open[slot.agent] = reaches_floor(slot, room - 1, &self.open);
            self.open[slot.agent]
        });
        let is_member = |agent: Member| members.iter().any(|slot| slot.agent == agent as usize);
        let is_open = |agent: Member| self.open[agent as usize];
        let may_join = |a, b| !is_member(a) || is_member(b) || is_open(b);
        let may_meet = |(agents, range): &(Vec<Member>, RangeInclusive<usize>)| {
            let held = members.iter().filter(|slot| agents.binary_search(&(slot.agent as Member)).is_ok()).count();
            held <= *range.end() && held + agents.iter().filter(|&&a| is_open(a)).count().min(room) >= *range.start()
        };
        // A room by itself need meet no quota.
        let may_stay_empty = matches!(&members[..], [only] if only.agent >= listing.goal.model.seating.occupants);
        let is_alive = members.len() + candidates.len() >= *self.sizes.start()
            && listing.together.iter().all(|&(a, b)| may_join(a, b) && may_join(b, a))
            && (may_stay_empty || listing.goal.model.quotas.iter().all(may_meet))
            && members.iter_mut().all(|slot| reaches_floor(slot, room, &self.open));
        candidates.iter().for_each(|slot| self.open[slot.agent] = false);
        is_alive
    }

    /// Visits the coalition of the members and `last`, if it reaches the threshold. Says whether to go on.
    fn evaluate(&mut self, members: &[Slot], last: Option<&Slot>) -> Checked<bool> {
        let (all, mut coarse) = (members.iter().chain(last), 0);
        for slot in all.clone() {
            let sum = slot.base + last.map_or(0, |last| self.listing.values[slot.agent][last.agent][0]);
            if sum < self.terms[slot.agent].floor {
                return Ok(true);
            }
            coarse += self.terms[slot.agent].at(sum);
        }
        if coarse < self.bounder.threshold || !self.sizes.contains(&all.clone().count()) {
            return Ok(true);
        }
        let mut members: Vec<Member> = all.map(|slot| slot.agent as Member).collect();
        members.sort_unstable();
        let goal = self.listing.goal;
        (self.tick)(goal.model.effort + members.len() * (100 + self.pricing.effort() + goal.floor.words()))?;
        let Some(worth) = self.listing.worth(&members) else { return Ok(true) };
        let reduced = self.pricing.reduced(&members, worth);
        if reduced >= self.least { (self.visit)(&members, worth, reduced) } else { Ok(true) }
    }
}
