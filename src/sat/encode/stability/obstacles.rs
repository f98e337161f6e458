//! What closes a move: a constraint that it would break, or a consent that it would not get.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use rustsat::types::Lit;

use super::pairs::Pairs;
use crate::Error;
use crate::game::{Agent, Notion, Quota, Rule, SizeCap};
use crate::sat::encode::counter::Counter;
use crate::sat::encode::formula::{Encoded, FALSE, Formula, TRUE};

/// The kinds of rule that are looked at here. The limit on the number of coalitions bars only going alone.
const HONOURED: [Rule; 10] = [
    Rule::MaxSize,
    Rule::MinSize,
    Rule::MaxCoalitions,
    Rule::SizeCaps,
    Rule::Together,
    Rule::Apart,
    Rule::Alike,
    Rule::MinQuota,
    Rule::MaxQuota,
    Rule::Fractional,
];

pub(super) struct Obstacles {
    notion: Notion,
    /// Each size cap, with a literal that implies that no more coalitions may reach its size.
    caps: Vec<(SizeCap, Lit)>,
    /// [`Pairs::objects`] by member and mover, as far as it has been asked for.
    objections: FxHashMap<(Agent, Agent), Lit>,
}

impl Obstacles {
    pub(super) fn new(formula: &mut Formula, pairs: &mut Pairs, notion: Notion) -> Encoded<Self> {
        let (game, mut caps) = (pairs.game, Vec::new());
        if !game.rules().are_among(&HONOURED) {
            return Err(Error::Internal("the encoding of stability lacks a kind of constraint".into()).into());
        }
        for &cap in &game.rules().size_caps {
            // A coalition is counted at its first member.
            let mut leaders = Vec::new();
            for agent in game.agents() {
                let is_large = pairs.size(formula, agent)?.reaches(cap.size);
                let is_first = game.agents().take(agent.index()).map(|earlier| !pairs.lit(agent, earlier));
                leaders.push(formula.implying_all(is_first.chain([is_large])));
            }
            caps.push((cap, Counter::new(leaders).at_least(formula, cap.count)));
        }
        Ok(Self { notion, caps, objections: FxHashMap::default() })
    }

    /// A literal that implies that the mover cannot leave its coalition.
    pub(super) fn against_leaving(&self, formula: &mut Formula, pairs: &mut Pairs, mover: Agent) -> Encoded<Lit> {
        let (rules, mut reasons) = (pairs.game.rules(), Vec::new());
        if rules.together.iter().any(|&(a, b)| a == mover || b == mover) {
            return Ok(TRUE);
        } else if rules.has(Rule::MinSize) {
            reasons.push(!pairs.size(formula, mover)?.reaches(rules.min_size.saturating_add(1)));
        }
        for quota in rules.quotas.iter().filter(|quota| quota.min > 0 && quota.holds(mover)) {
            let is_needed = counted(pairs, quota, mover).at_most(formula, quota.min);
            let has_company = pairs.size(formula, mover)?.reaches(2);
            reasons.push(formula.implying_all([is_needed, has_company]));
        }
        if self.notion.needs_release() {
            for (member, is_there) in pairs.coalition(mover).collect_vec() {
                let clings = pairs.clings(formula, member, mover)?;
                reasons.push(formula.implying_all([is_there, clings]));
            }
        }
        Ok(formula.implying_any(reasons))
    }

    /// A literal that implies that the mover, if it is elsewhere, cannot join the coalition of `host`.
    pub(super) fn against_joining(
        &mut self,
        formula: &mut Formula,
        pairs: &mut Pairs,
        mover: Agent,
        host: Agent,
    ) -> Encoded<Lit> {
        let (rules, mut reasons) = (pairs.game.rules(), Vec::new());
        if rules.has(Rule::MaxSize) {
            reasons.push(pairs.size(formula, host)?.reaches(rules.max_size));
        }
        for &(cap, is_reached) in &self.caps {
            let grows_into_it = pairs.size(formula, host)?.equals(formula, cap.size - 1);
            // A home of just that size drops below it, and so makes way.
            let makes_way = pairs.size(formula, mover)?.equals(formula, cap.size);
            reasons.push(formula.implying_all([is_reached, grows_into_it, !makes_way]));
        }
        for quota in rules.quotas.iter().filter(|quota| quota.holds(mover)) {
            reasons.push(counted(pairs, quota, host).at_least(formula, quota.max));
        }
        for (member, is_there) in pairs.coalition(host).filter(|&(member, _)| member != mover) {
            let bars = match self.objections.get(&(member, mover)) {
                _ if rules.keep_apart(member, mover) => TRUE,
                _ if !self.notion.needs_welcome() => FALSE,
                Some(&known) => known,
                None => *self.objections.entry((member, mover)).or_insert(pairs.objects(formula, member, mover)?),
            };
            reasons.push(formula.implying_all([is_there, bars]));
        }
        Ok(formula.implying_any(reasons))
    }
}

/// The quota's agents in the coalition of `member`.
fn counted(pairs: &Pairs, quota: &Quota, member: Agent) -> Counter {
    Counter::new(quota.agents.iter().map(|&agent| pairs.lit(member, agent)))
}
