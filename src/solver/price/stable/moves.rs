//! Deviations as conflicts between two listed coalitions: a member of one would move to the other.
//!
//! Only moves that are certain count here. One that rounding hides, or that depends on the rooms that other coalitions
//! take, is found when the whole partition is judged exactly. Going alone is never a gain, as no utility is negative.

use super::payoffs::Payoffs;
use crate::game::{Agent, Notion, Rules, Utility};
use crate::solver::price::model::{ColumnId, Member};

pub(super) struct Moves<'a> {
    payoffs: &'a Payoffs<'a>,
    notion: Notion,
    rules: &'a Rules,
    /// For each seat, whether the rules and the other members let its member leave.
    is_free: Vec<bool>,
}

impl<'a> Moves<'a> {
    pub(super) fn new(payoffs: &'a Payoffs<'a>, notion: Notion) -> Self {
        let rules = payoffs.model.scaled.problem.judged_game().rules();
        // Any new kind of rule must be looked at in this file. The number of coalitions bars only going alone.
        // Rooms are refused before this.
        let Rules {
            min_size: _,
            max_size: _,
            max_coalitions: _,
            size_caps: _,
            together: _,
            apart: _,
            alike: _,
            sums: _,
            first_room: _,
            spaces: _,
            kinds: _,
        } = rules;
        let mut this = Self { payoffs, notion, rules, is_free: Vec::new() };
        let seats = payoffs.columns.ids().flat_map(|id| payoffs.columns.members(id).iter().map(move |&it| (it, id)));
        this.is_free = seats.map(|(member, id)| this.may_leave(member, id)).collect();
        this
    }

    /// The members of the column who may leave it, with their utilities.
    #[inline]
    pub(super) fn movers(&self, id: ColumnId) -> impl Iterator<Item = (Member, f64)> + '_ {
        let seats = self.payoffs.utilities(id).zip(&self.is_free[self.payoffs.seats(id)]);
        seats.filter_map(|(seat, &is_free)| is_free.then_some(seat))
    }

    /// What an outsider gets by joining the column, if that is more than `now` and it may.
    #[inline]
    pub(super) fn gain(&self, agent: Member, now: f64, id: ColumnId) -> Option<f64> {
        let members = self.payoffs.columns.members(id);
        Some(self.payoffs.surely_gets(agent, members, members.len() + 1))
            .filter(|&then| then > now && self.may_join(agent, id))
    }

    fn may_leave(&self, agent: Member, id: ColumnId) -> bool {
        let (payoffs, members) = (self.payoffs, self.payoffs.columns.members(id));
        let size = members.len();
        let is_bound = |&(a, b): &(Agent, Agent)| [a.index(), b.index()].contains(&agent.into());
        // A mean falls when someone above it leaves. In a pair the other falls to 0, as if the mean were that.
        let lets_go = |&other: &Member| {
            let is_mean = payoffs.kind != Utility::Additive && size > 2;
            let mean = if is_mean { payoffs.surely_gets(other, members, size) } else { 0.0 };
            other == agent || payoffs.value(other, agent) <= mean
        };
        size == 1
            || size > self.rules.min_size
                && !self.rules.together.iter().any(is_bound)
                && payoffs.model.sums.iter().all(|sums| sums.lets_move(agent, -1, members))
                && (!self.notion.needs_release() || members.iter().all(lets_go))
    }

    fn may_join(&self, agent: Member, id: ColumnId) -> bool {
        let (payoffs, members) = (self.payoffs, self.payoffs.columns.members(id));
        let (size, mover) = (members.len() + 1, Agent::new(agent.into()));
        let welcomes = |(other, utility): (Member, f64)| match (payoffs.kind, payoffs.value(other, agent)) {
            // Rounding up turns a slight dislike into 0.
            (Utility::Additive, 0.0) if payoffs.rounding > 0.0 => {
                !payoffs.model.scaled.problem.game().value(Agent::new(other.into()), mover).is_negative()
            }
            (Utility::Additive, value) => value >= 0.0,
            (_, value) => value - payoffs.rounding >= utility,
        };
        size <= self.rules.max_size
            && (!self.notion.needs_welcome() || payoffs.utilities(id).all(welcomes))
            && !self.rules.size_caps.iter().any(|cap| cap.size == size)
            && payoffs.model.sums.iter().all(|sums| sums.lets_move(agent, 1, members))
            && !members.iter().any(|&other| self.rules.keep_apart(mover, Agent::new(other.into())))
    }
}
