//! How few coalitions there can be: the chromatic number of the graph of enemies, from below.
//!
//! The best size profiles are those with the fewest coalitions, so refuting one more colour rules many of them out.
//! The search is Brélaz's DSATUR. It works in turns, since a refutation may take longer than it saves.

use super::set::Set;

/// Counts of barred colours have this many bits.
const PLANES: usize = 5;
/// What colouring one agent takes, with the backtracking before it.
const NODE_WORK: u64 = 80;

/// The agents who have no colour yet, and for each how many colours its enemies have taken, a set for each bit.
#[derive(Clone, Copy)]
struct State<S> {
    open: S,
    saturation: [S; PLANES],
    colours_in_use: usize,
}

/// An agent's colour, and what it takes to undo that.
struct Choice<S> {
    agent: usize,
    colour: usize,
    before: State<S>,
    barred: S,
}

pub(super) struct Colouring<S> {
    enemies: Vec<S>,
    /// Mutual enemies. They are coloured first, and in one way only.
    core: Vec<usize>,
    /// For each colour that is allowed, the agents who cannot have it. One colour fewer is known not to do.
    barred: Vec<S>,
    state: State<S>,
    choices: Vec<Choice<S>>,
}

impl<S: Set> Colouring<S> {
    pub(super) fn new(friends: &[S]) -> Self {
        let everyone = (0..friends.len()).fold(S::zero(), |set, bit| set | S::one() << bit);
        let enemies: Vec<S> = friends.iter().enumerate().map(|(bit, &own)| everyone & !own ^ S::one() << bit).collect();
        let grown_from = |first: usize| {
            let (mut core, mut common) = (vec![first], enemies[first]);
            while let Some(next) = common.members().max_by_key(|&other| (enemies[other] & common).len()) {
                core.push(next);
                common = common & enemies[next];
            }
            core
        };
        let merit = |core: &Vec<usize>| (core.len(), core.iter().map(|&agent| enemies[agent].len()).sum::<usize>());
        let core = (0..friends.len()).map(grown_from).max_by_key(merit).unwrap_or_default();
        let state = State { open: everyone, saturation: [S::zero(); PLANES], colours_in_use: 0 };
        Self { barred: vec![S::zero(); core.len()], enemies, core, state, choices: Vec::new() }
    }

    /// No partition into cliques has fewer.
    pub(super) fn fewest(&self) -> usize {
        self.barred.len()
    }

    /// Whether [`Colouring::fewest`] will rise no further.
    pub(super) fn is_finished(&self) -> bool {
        self.state.open.is_zero() || self.fewest() >> PLANES > 0
    }

    /// Searches on for about this much work. If that ends in a colouring, returns each agent's colour.
    pub(super) fn advance(&mut self, work: u64) -> Option<Vec<usize>> {
        for _ in 0..work / NODE_WORK {
            if self.is_finished() {
                return None;
            }
            let (mut agent, mut first) = (self.most_saturated(), 0);
            while !self.assign(agent, first) {
                let Some(last) = self.choices.pop() else {
                    self.barred.push(S::zero());
                    break;
                };
                (self.state, self.barred[last.colour]) = (last.before, last.barred);
                (agent, first) = (last.agent, last.colour + 1);
            }
            if self.state.open.is_zero() {
                let mut colours = vec![0; self.enemies.len()];
                self.choices.iter().for_each(|choice| colours[choice.agent] = choice.colour);
                return Some(colours);
            }
        }
        None
    }

    /// Among equals, the one with most enemies who are nearly as saturated.
    fn most_saturated(&self) -> usize {
        if let Some(&agent) = self.core.get(self.choices.len()) {
            return agent;
        }
        let narrowed = |set: S, plane: &S| if (set & *plane).is_zero() { set } else { set & *plane };
        let highest = |set: S| self.state.saturation.iter().rev().fold(set, narrowed);
        let first = highest(self.state.open);
        if first.len() == 1 {
            return first.trailing_zeros() as usize;
        }
        let near = first | highest(self.state.open & !first);
        let merit =
            |agent: &usize| 2 * (self.enemies[*agent] & near).len() + (self.enemies[*agent] & self.state.open).len();
        first.members().max_by_key(merit).unwrap_or(0)
    }

    /// Gives the agent the least colour from `first` on that it can have, if any. Unused colours are all alike.
    fn assign(&mut self, agent: usize, first: usize) -> bool {
        let (before, own) = (self.state, S::one() << agent);
        let mut colours = first..self.barred.len().min(before.colours_in_use + 1);
        let Some(colour) = colours.find(|&colour| (self.barred[colour] & own).is_zero()) else { return false };
        self.choices.push(Choice { agent, colour, before, barred: self.barred[colour] });
        let mut carry = self.enemies[agent] & !self.barred[colour];
        self.barred[colour] = self.barred[colour] | carry;
        for plane in &mut self.state.saturation {
            (*plane, carry) = (*plane ^ carry, *plane & carry);
        }
        (self.state.open, self.state.colours_in_use) = (before.open ^ own, before.colours_in_use.max(colour + 1));
        true
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn it_ends_at_the_fewest_cliques_that_dynamic_programming_finds() {
        for seed in 0..300 {
            let rng = &mut crate::testing::rng(seed);
            let (n, density) = (rng.random_range(1..12), rng.random_range(0.2..0.9));
            let mut friends = vec![0u64; n];
            for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))).filter(|_| rng.random_bool(density)) {
                (friends[a], friends[b]) = (friends[a] | 1 << b, friends[b] | 1 << a);
            }
            let is_clique = |set: u64| set.members().all(|agent| set & !friends[agent] == 1 << agent);
            let (cliques, mut fewest): (Vec<u64>, _) = ((1..1 << n).filter(|&set| is_clique(set)).collect(), vec![0]);
            for set in 1..1u64 << n {
                let rests = cliques.iter().filter(|&clique| clique & !set == 0).map(|clique| set ^ clique);
                fewest.push(1 + rests.map(|rest| fewest[rest as usize]).min().unwrap());
            }
            let mut colouring = Colouring::new(&friends);
            let colours = std::iter::repeat_with(|| colouring.advance(3 * NODE_WORK)).flatten().next().unwrap();
            assert_eq!(colouring.fewest(), fewest[(1 << n) - 1], "seed {seed}");
            let class = |colour| (0..n).filter(|&agent| colours[agent] == colour).map(|agent| 1 << agent).sum::<u64>();
            assert!(
                (0..n).all(|colour| is_clique(class(colour)) && (class(colour) > 0) == (colour < colouring.fewest()))
            );
        }
    }
}
