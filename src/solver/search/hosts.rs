//! Hosts: agents of which each wanted coalition has exactly one.

use std::ops::RangeInclusive;

use super::scaled::ScaledGame;
use crate::game::Agent;

/// A room, or a firm of a two-sided game.
#[derive(Clone)]
pub(crate) struct Host {
    pub agent: usize,
    /// The seats that its guests take, unless there is none.
    pub seats: RangeInclusive<usize>,
    pub may_be_empty: bool,
}

impl ScaledGame<'_> {
    /// The rooms or else, in an additive game that is two-sided, the firms. Sorted.
    pub(crate) fn hosts(&self) -> Option<Vec<Host>> {
        let (game, rules) = (self.problem.game(), self.problem.game().rules());
        if game.has_rooms() {
            let rooms = (rules.first_room..).zip(&rules.spaces).map(|(agent, space)| {
                let may_be_empty = space.may_be_empty && self.terms[agent].floor <= 0.0;
                Host { agent, seats: space.seats.clone(), may_be_empty }
            });
            return Some(rooms.collect());
        }
        let all_are_positive = self.terms.iter().all(|term| term.floor > 0.0);
        if !(game.is_additive()
            && all_are_positive
            && game.default_value().is_zero()
            && game.constraints().seats.is_empty())
        {
            return None;
        }
        // Firms are those who dislike someone. They cannot bear each other, and the others like only them.
        let is_firm: Vec<bool> = self.rows.iter().map(|row| row.iter().any(|&(_, value)| value < 0.0)).collect();
        let count = is_firm.iter().filter(|&&is_firm| is_firm).count();
        let fits = |(agent, row): (usize, &Vec<(u32, f32)>)| match is_firm[agent] {
            true => {
                row.iter().filter(|it| is_firm[it.0 as usize] && !self.terms[agent].bears(it.1)).count() + 1 == count
            }
            false => row.iter().all(|&(other, value)| is_firm[other as usize] || value == 0.0),
        };
        let firm = |agent| Host { agent, seats: 1..=rules.max_size - 1, may_be_empty: false };
        (count > 0 && self.rows.iter().enumerate().all(fits))
            .then(|| (0..self.agent_count()).filter(|&agent| is_firm[agent]).map(firm).collect())
    }

    /// One agent's scaled value for another.
    pub(crate) fn value(&self, from: usize, to: usize) -> f32 {
        let row = &self.rows[from];
        row.binary_search_by_key(&to, |it| it.0 as usize).map_or(self.defaults[from], |at| row[at].1)
    }

    /// The seats that a guest takes.
    pub(crate) fn seats_of(&self, guest: usize) -> usize {
        self.problem.game().constraints().seats_of(&[Agent::new(guest)])
    }

    /// For each agent, the host that a pair ties it to.
    pub(crate) fn pins(&self, hosts: &[Host]) -> Vec<Option<usize>> {
        let is_host = |agent: usize| hosts.binary_search_by_key(&agent, |host| host.agent).is_ok();
        let mut pins = vec![None; self.agent_count()];
        for (a, b) in self.problem.game().rules().together.iter().flat_map(|&(a, b)| [(a, b), (b, a)]) {
            pins[a.index()] = pins[a.index()].or(Some(b.index()).filter(|&other| is_host(other)));
        }
        pins
    }
}
