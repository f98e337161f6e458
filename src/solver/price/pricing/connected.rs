//! Lists all coalitions that liking connects, in a sparse game of any size. The enumeration is Wernicke's ESU.

use crate::solver::price::model::{ColumnModel, Columns, Member};
use crate::solver::search::{Running, Search};

/// What looking at one candidate takes.
const STEP_WORK: u64 = 20;
/// Each member beyond these counts as a step wherever the members are gone through. That bounds time and memory where
/// coalitions are large.
const FREE_MEMBERS: usize = 10;
/// The steps between two looks at the clock.
const STEPS_BETWEEN_LOOKS: usize = 20_000;
/// The most coalitions that are listed for a game of any size, which limits the memory to some hundred megabytes.
const MOST_COALITIONS: usize = 6_000_000;

/// Every admitted coalition that liking connects, of which some best partition consists. `None` if the game is small,
/// if they are too many, or if the model needs other coalitions too.
pub(crate) fn list_connected(search: &Search, model: &ColumnModel) -> Running<Option<Columns>> {
    let parameters = search.parameters;
    let (scaled, n) = (model.scaled, model.agent_count());
    let is_large = parameters.connected_listing && n > parameters.large_game;
    if !is_large || !model.connected_only || scaled.defaults.iter().any(|&default| default > 0.0) {
        return Ok(None);
    }
    let liking =
        (0..).zip(&scaled.rows).flat_map(|(a, row)| row.iter().filter(|it| it.1 > 0.0).map(move |it| [a, it.0]));
    let mut links = vec![Vec::new(); n];
    for [a, b] in liking.map(|pair| pair.map(|agent| agent as Member)).chain(model.together.iter().copied()) {
        if model.may_meet(a.into(), b.into()) {
            links[usize::from(a)].push(b);
            links[usize::from(b)].push(a);
        }
    }
    for own in &mut links {
        own.sort_unstable();
        own.dedup();
    }
    // Counting is much quicker than evaluating, so it comes first.
    let mut count = 0;
    let are_few = for_each_connected(search, model, &links, model.max_size, &mut |_, steps| {
        count += 1;
        count <= MOST_COALITIONS.min(parameters.listing_columns_per_agent * n)
            && steps <= parameters.listing_steps_per_agent * n
    })?;
    if !are_few {
        return Ok(None);
    }
    let (mut columns, mut sorted) = (Columns::new(n), Vec::new());
    for_each_connected(search, model, &links, model.max_size, &mut |members, _| {
        members.clone_into(&mut sorted);
        sorted.sort_unstable();
        model.evaluate(&sorted).map(|worth| columns.push(&sorted, worth));
        true
    })?;
    search.checkpoint(200 * count as u64)?;
    Ok(Some(columns))
}

/// Visits each set of up to `largest` compatible agents that the links connect. False if that was broken off.
pub(super) fn for_each_connected(
    search: &Search,
    model: &ColumnModel,
    links: &[Vec<Member>],
    largest: usize,
    visit: &mut Visit,
) -> Running<bool> {
    let near = vec![0; links.len()];
    Walk { model, links, largest, near, members: Vec::new(), candidates: Vec::new(), steps: 0 }.all(search, visit)
}

struct Walk<'a> {
    largest: usize,
    model: &'a ColumnModel<'a>,
    links: &'a [Vec<Member>],
    /// To how many members each agent is linked.
    near: Vec<u32>,
    members: Vec<Member>,
    /// A stack of those who may join next, with a layer for each member.
    candidates: Vec<Member>,
    steps: usize,
}

/// Is given a set and the steps so far, and says whether to go on.
type Visit<'a> = dyn FnMut(&[Member], usize) -> bool + 'a;

impl Walk<'_> {
    /// Visits each connected set of compatible agents once, from its least member. False if that was broken off.
    fn all(&mut self, search: &Search, visit: &mut Visit) -> Running<bool> {
        for leader in 0..self.links.len() as Member {
            let (before, mut next_look) = (self.steps, self.steps + STEPS_BETWEEN_LOOKS);
            let is_complete = self.grow(leader, 0, &mut |members, steps| {
                let looks = steps >= next_look;
                next_look = if looks { steps + STEPS_BETWEEN_LOOKS } else { next_look };
                !(looks && search.stop.is_set()) && visit(members, steps)
            });
            search.checkpoint(STEP_WORK * (self.steps - before) as u64)?;
            if !is_complete {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Visits the set with `agent` added, and all that grow from it by the candidates from `first` on and by those whom
    /// the newcomers connect.
    fn grow(&mut self, agent: Member, first: usize, visit: &mut Visit) -> bool {
        self.members.push(agent);
        let charged = self.members.len().saturating_sub(FREE_MEMBERS);
        self.steps += 1 + charged;
        let mut goes_on = visit(&self.members, self.steps);
        if goes_on && self.members.len() < self.largest {
            let (start, links) = (self.candidates.len(), &self.links[usize::from(agent)]);
            for at in first..start {
                let other = self.candidates[at];
                self.candidates.extend(self.model.may_meet(agent.into(), other.into()).then_some(other));
            }
            for &other in links {
                let is_new = self.near[usize::from(other)] == 0 && other > self.members[0];
                let fits = || self.members.iter().all(|&member| self.model.may_meet(member.into(), other.into()));
                self.candidates.extend((is_new && fits()).then_some(other));
                self.near[usize::from(other)] += 1;
                self.steps += if is_new { charged } else { 0 };
            }
            self.steps += start - first + links.len();
            goes_on = (start..self.candidates.len()).all(|at| self.grow(self.candidates[at], at + 1, visit));
            links.iter().for_each(|&other| self.near[usize::from(other)] -= 1);
            self.candidates.truncate(start);
        }
        self.members.pop();
        goes_on
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::search::{Incumbent, Options, ScaledGame};
    use crate::{Constraints, Objective, Problem};

    #[test]
    fn the_stretches_of_a_long_path_are_listed_only_if_they_are_short() {
        let path = crate::testing::game_from(600, |i, j| i64::from(i.abs_diff(j) == 1).into());
        for (max_size, expected) in [(Some(3), Some(599 + 598)), (None, None)] {
            let game = path.clone().with_constraints(Constraints { max_size, ..Default::default() }).unwrap();
            let (problem, options) = (Problem::new(game, Objective::Nash), Options::default());
            let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
            let search = Search::new(&scaled, None, &incumbent, &options);
            let listed = list_connected(&search, &ColumnModel::new(&scaled)).unwrap();
            assert_eq!(listed.map(|columns| columns.len()), expected);
        }
    }
}
