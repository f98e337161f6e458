//! A variable for each admissible coalition, where these are few. See `encodings/coalitions.md`.
//!
//! Sizes, pairs, sums and the floor are settled while listing, so the clauses only say that each agent is covered
//! once and that not too many coalitions, or large ones, are chosen. No numbering is involved, nor its symmetry.

use dashu_int::IBig;
use itertools::Itertools;
use rustsat::types::Lit;

use super::counting::{fails_by_counting, limit_count};
use super::place::Place;
use crate::game::{Agent, SumRule, Value};
use crate::sat::encode::counter::exactly_one;
use crate::sat::encode::formula::{Encoded, Formula};
use crate::sat::encode::setting::Setting;
use crate::sat::encode::utility::Utility;

/// Values that the search may read for each membership that the list may hold.
const WORK_PER_MEMBERSHIP: usize = 200;

pub(in crate::sat::encode) struct Listing {
    coalitions: Vec<Coalition>,
    utilities: Vec<Utility>,
}

pub(in crate::sat::encode) struct Coalition {
    pub lit: Lit,
    pub members: Vec<Agent>,
    /// The members' scaled utilities.
    pub utilities: Vec<IBig>,
}

impl Listing {
    /// `None`, and no clause, if the coalitions have more than `most` members in all or take too long to find.
    /// Given a `shortlist` of sorted coalitions that obey the rules, only those are listed, however many they are.
    pub(in crate::sat::encode) fn new(
        formula: &mut Formula,
        setting: &Setting,
        most: usize,
        shortlist: Option<&[Vec<Agent>]>,
    ) -> Encoded<Option<Self>> {
        let game = setting.game;
        let found = match shortlist {
            Some(list) => Some(on_the_floor(setting, list)),
            None => Search::run(formula, setting, most)?,
        };
        let Some(found) = found else { return Ok(None) };
        let coalition = |(members, utilities)| Coalition { lit: formula.fresh(), members, utilities };
        let coalitions = found.into_iter().map(coalition).collect_vec();
        let mut options = vec![Vec::new(); game.agent_count()];
        for coalition in &coalitions {
            for (agent, utility) in coalition.members.iter().zip(&coalition.utilities) {
                options[agent.index()].push((utility.clone(), coalition.lit));
            }
        }
        for options in &options {
            formula.checkpoint()?;
            exactly_one(formula, options.iter().map(|&(_, lit)| lit).collect());
        }
        for limit in game.rules().cardinality_limits() {
            let large = coalitions.iter().filter(|coalition| coalition.members.len() >= limit.size);
            let chosen = one_per_first_member(formula, large);
            limit_count(formula, chosen, limit.count);
        }
        if fails_by_counting(game) {
            formula.clause([]);
        }
        let utilities =
            game.agents().zip(options).map(|(agent, options)| Utility::of_options(options, setting.least(agent)));
        Ok(Some(Self { coalitions, utilities: utilities.collect() }))
    }

    pub(in crate::sat::encode) fn coalitions(&self) -> &[Coalition] {
        &self.coalitions
    }

    pub(super) fn places(&self) -> Vec<Place> {
        let place = |(coalition, listed): (usize, &Coalition)| Place {
            lit: listed.lit,
            coalition,
            members: listed.members.clone(),
        };
        self.coalitions.iter().enumerate().map(place).collect()
    }

    pub(super) fn utility(&mut self, agent: Agent) -> &mut Utility {
        &mut self.utilities[agent.index()]
    }

    pub(super) fn of_size(&self, formula: &mut Formula, size: usize) -> Vec<Lit> {
        one_per_first_member(formula, self.coalitions.iter().filter(|coalition| coalition.members.len() == size))
    }

    /// A literal that is true exactly if the two share a coalition.
    pub(super) fn together(&self, formula: &mut Formula, a: Agent, b: Agent) -> Lit {
        let has_both =
            |coalition: &&Coalition| [a, b].iter().all(|agent| coalition.members.binary_search(agent).is_ok());
        formula.or(&self.coalitions.iter().filter(has_both).map(|coalition| coalition.lit).collect_vec())
    }

    pub(super) fn largest(&self) -> usize {
        self.coalitions.iter().map(|coalition| coalition.members.len()).max().unwrap_or(0)
    }
}

/// Coalitions with the same first member exclude each other, so one literal can count for them all.
fn one_per_first_member<'a>(formula: &mut Formula, coalitions: impl Iterator<Item = &'a Coalition>) -> Vec<Lit> {
    let groups = coalitions.chunk_by(|coalition| coalition.members[0]);
    groups.into_iter().map(|(_, group)| formula.or(&group.map(|coalition| coalition.lit).collect_vec())).collect()
}

type Found = Vec<(Vec<Agent>, Vec<IBig>)>;

fn on_the_floor(setting: &Setting, coalitions: &[Vec<Agent>]) -> Found {
    let with_utilities = |members: &Vec<Agent>| {
        let scaled = |&agent: &Agent| {
            let utility = (&setting.game.utility(agent, members) * setting.scale(agent)).numerator();
            (utility >= setting.least(agent)).then_some(utility)
        };
        Some((members.clone(), members.iter().map(scaled).collect::<Option<_>>()?))
    };
    coalitions.iter().filter_map(with_utilities).collect()
}

/// Grows sets of compatible agents in rising order, and leaves a branch once a member cannot reach the floor in it.
struct Search<'a> {
    setting: &'a Setting<'a>,
    rows: Vec<Vec<(Agent, Value)>>,
    members: Vec<Agent>,
    found: Found,
    room: usize,
    work: usize,
}

impl<'a> Search<'a> {
    fn run(formula: &mut Formula, setting: &'a Setting<'a>, most: usize) -> Encoded<Option<Found>> {
        let agents = setting.game.agents();
        let pairs: usize = agents.clone().map(|agent| setting.compatibility.partners(agent).count_ones(..)).sum();
        if pairs > most {
            return Ok(None);
        }
        let rows = agents.clone().map(|agent| setting.scaled(agent).collect()).collect();
        let work = most.saturating_mul(WORK_PER_MEMBERSHIP);
        let mut search = Self { setting, rows, members: Vec::new(), found: Vec::new(), room: most, work };
        Ok(search.extend(formula, &[], &agents.collect_vec())?.then_some(search.found))
    }

    /// Lists the admissible supersets of the members within `candidates`; `false` if a budget ran out.
    fn extend(&mut self, formula: &mut Formula, utilities: &[Value], candidates: &[Agent]) -> Encoded<bool> {
        formula.checkpoint()?;
        for (at, &new) in candidates.iter().enumerate() {
            let gain = |(&member, utility): (&Agent, &Value)| utility + self.value(member, new);
            let mut utilities = self.members.iter().zip(utilities).map(gain).collect_vec();
            utilities.push(self.members.iter().map(|&member| self.value(new, member)).sum());
            self.members.push(new);
            let later = if self.members.len() < self.setting.game.size_limit() { &candidates[at + 1..] } else { &[] };
            let full = self.nearly_full_sums();
            let may_join = |&other: &Agent| {
                self.setting.compatibility.allows(new, other)
                    && !full.iter().any(|&(rule, sum)| rule.overshoots_for_good(sum, rule.weight(other)))
            };
            let later = later.iter().copied().filter(may_join).collect_vec();
            // Longer numbers take longer to add.
            let length = if utilities.iter().all(|utility| utility.to_i64().is_some()) { 1 } else { 20 };
            let Some(work) = self.work.checked_sub(length * self.members.len() * (2 + later.len())) else {
                return Ok(false);
            };
            self.work = work;
            if self.is_admissible(&utilities) {
                let Some(room) = self.room.checked_sub(self.members.len()) else { return Ok(false) };
                self.room = room;
                let mut scaled = utilities.iter().map(Value::numerator).collect_vec();
                if !self.setting.game.is_additive() {
                    let factor = self.setting.factor(self.members.len());
                    scaled.iter_mut().for_each(|sum| *sum *= &factor);
                }
                self.found.push((self.members.clone(), scaled));
            }
            if !later.is_empty() && self.has_hope(&utilities, &later) && !self.extend(formula, &utilities, &later)? {
                return Ok(false);
            }
            self.members.pop();
        }
        Ok(true)
    }

    fn is_admissible(&self, utilities: &[Value]) -> bool {
        self.members.iter().zip(utilities).all(|(&member, utility)| self.accepts(member, utility))
            && self.setting.game.rules().allow(&self.members)
    }

    /// The rules that may bar someone from joining the members, with their sums.
    fn nearly_full_sums(&self) -> Vec<(&'a SumRule, i64)> {
        let sums = self.setting.game.rules().sums.iter().map(|rule| (rule, rule.sum(&self.members)));
        sums.filter(|&(rule, sum)| rule.is_nearly_full(sum)).collect()
    }

    fn has_hope(&self, utilities: &[Value], candidates: &[Agent]) -> bool {
        self.members.iter().zip(utilities).all(|(&member, utility)| {
            let gains = candidates.iter().map(|&other| self.value(member, other)).filter(|value| value.is_positive());
            self.accepts(member, utility) || self.accepts(member, &(utility + &gains.sum()))
        })
    }

    fn accepts(&self, agent: Agent, utility: &Value) -> bool {
        if self.setting.must_be_positive(agent) { utility.is_positive() } else { !utility.is_negative() }
    }

    /// The two must be compatible.
    fn value(&self, from: Agent, to: Agent) -> &Value {
        let row = &self.rows[from.index()];
        &row[row.partition_point(|&(other, _)| other < to)].1
    }
}
