//! What closes a move: a constraint that it would break, or a consent that it would not get.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use rustsat::types::Lit;

use super::pairs::Pairs;
use crate::game::{Agent, Notion, Rule, Rules, SizeCap, SumRule};
use crate::sat::encode::counter::Counter;
use crate::sat::encode::formula::{Encoded, FALSE, Formula, TRUE};
use crate::sat::encode::sums::CoalitionSum;

pub(super) struct Obstacles {
    notion: Notion,
    /// Each size cap, with a literal that implies that no more coalitions may reach its size.
    caps: Vec<(SizeCap, Lit)>,
    /// A literal that implies that there may be no further coalition, once it has been asked for.
    is_full: Option<Lit>,
    /// [`Pairs::objects`] by member and mover, as far as it has been asked for.
    objections: FxHashMap<(Agent, Agent), Lit>,
}

impl Obstacles {
    pub(super) fn new(formula: &mut Formula, pairs: &mut Pairs, notion: Notion) -> Encoded<Self> {
        let (game, mut caps) = (pairs.game, Vec::new());
        // Any new kind of rule must be looked at in this file. The number of coalitions bars only going alone.
        // Rooms are refused before this.
        let Rules {
            min_size: _,
            max_size: _,
            max_coalitions: _,
            size_caps,
            together: _,
            apart: _,
            alike: _,
            sums: _,
            first_room: _,
            spaces: _,
            kinds: _,
        } = game.rules();
        for &cap in size_caps {
            // A coalition is counted at its first member.
            let mut leaders = Vec::new();
            for agent in game.agents() {
                let is_large = pairs.size(formula, agent)?.reaches(cap.size);
                leaders.push(formula.implying_all(is_first(pairs, agent).chain([is_large])));
            }
            caps.push((cap, Counter::new(leaders).at_least(formula, cap.count)));
        }
        Ok(Self { notion, caps, is_full: None, objections: FxHashMap::default() })
    }

    /// A literal that implies that the mover cannot leave its coalition.
    pub(super) fn against_leaving(&self, formula: &mut Formula, pairs: &mut Pairs, mover: Agent) -> Encoded<Lit> {
        let (rules, mut reasons) = (pairs.game.rules(), Vec::new());
        if rules.together.iter().any(|&(a, b)| a == mover || b == mover) {
            return Ok(TRUE);
        } else if rules.has(Rule::MinSize) {
            reasons.push(!pairs.size(formula, mover)?.reaches(rules.min_size.saturating_add(1)));
        }
        for rule in rules.sums.iter().filter(|rule| rule.can_be_overshot(-rule.weight(mover))) {
            let is_needed = sum_around(pairs, rule, mover).overshoots(formula, rule, -rule.weight(mover))?;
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

    /// A literal that implies that the mover cannot found a coalition of its own.
    pub(super) fn against_going_alone(&mut self, formula: &mut Formula, pairs: &Pairs, mover: Agent) -> Lit {
        let rules = pairs.game.rules();
        match (rules.allow(&[mover]), rules.has(Rule::MaxCoalitions)) {
            (false, _) => TRUE,
            (true, false) => FALSE,
            (true, true) => *self.is_full.get_or_insert_with(|| {
                let leaders = pairs.game.agents().map(|agent| formula.implying_all(is_first(pairs, agent)));
                Counter::new(leaders.collect_vec()).at_least(formula, rules.max_coalitions)
            }),
        }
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
        for rule in rules.sums.iter().filter(|rule| rule.weight(mover) != 0) {
            reasons.push(sum_around(pairs, rule, host).overshoots(formula, rule, rule.weight(mover))?);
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

/// Literals that are all true exactly if the agent is the first of its coalition.
fn is_first(pairs: &Pairs, agent: Agent) -> impl Iterator<Item = Lit> {
    pairs.game.agents().take(agent.index()).map(move |earlier| !pairs.lit(agent, earlier))
}

/// The rule's sum in the coalition of `member`.
fn sum_around(pairs: &Pairs, rule: &SumRule, member: Agent) -> CoalitionSum {
    let terms = rule.weights().iter().map(|&(agent, weight)| (weight, pairs.lit(member, agent)));
    CoalitionSum::new(terms, pairs.diagram_budget)
}
