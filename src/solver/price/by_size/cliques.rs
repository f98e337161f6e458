//! Finds the cliques of a size whose members' prices stay within a budget.

use itertools::Itertools;

use super::attempt::{Attempt, REPORT_EVERY};
use super::set::Set;
use crate::game::Partition;
use crate::solver::price::master::Duals;
use crate::solver::price::model::{ColumnModel, Member};
use crate::solver::search::Running;

/// The graph of agents who may be together, numbered by rising price.
pub(super) struct Friends<S> {
    agents: Vec<Member>,
    pub neighbours: Vec<S>,
    /// Less the agents' offsets, so that they compare with a profile's measures.
    prices: Vec<f64>,
    /// The dual of the row that limits the number of coalitions.
    cardinality_dual: f64,
}

/// Gets each clique with its price.
type Visitor<'v, S> = &'v mut dyn FnMut(S, f64) -> Running<()>;

struct Walk<'a, S> {
    friends: &'a Friends<S>,
    attempt: &'a Attempt<'a>,
    budget: f64,
    visit: Visitor<'a, S>,
    work: u64,
}

impl<S: Set> Friends<S> {
    pub(super) fn new(model: &ColumnModel, prices: Option<&Duals>) -> Self {
        let n = model.agent_count();
        let price = |agent: usize| prices.map_or(0.0, |prices| prices.agents[agent] - model.scaled.terms[agent].offset);
        // The least connected agents come first, so that the cliques late in a list cover few agents.
        let by_degree =
            (0..n).sorted_by_cached_key(|&agent| (0..n).filter(|&other| model.may_meet(agent, other)).count());
        let order = by_degree.sorted_by(|&a, &b| price(a).total_cmp(&price(b))).collect_vec();
        let neighbours = |&agent: &usize| {
            order
                .iter()
                .positions(|&other| model.may_meet(agent, other))
                .fold(S::zero(), |set, bit| set | S::one() << bit)
        };
        Self {
            agents: order.iter().map(|&agent| agent as Member).collect(),
            neighbours: order.iter().map(neighbours).collect(),
            prices: order.iter().map(|&agent| price(agent)).collect(),
            cardinality_dual: prices.map_or(0.0, |prices| prices.by_size.at(1)),
        }
    }

    pub(super) fn everyone(&self) -> S {
        (0..self.agents.len()).fold(S::zero(), |set, bit| set | S::one() << bit)
    }

    pub(super) fn agents_in(&self, set: S) -> Vec<Member> {
        set.members().map(|bit| self.agents[bit]).sorted_unstable().collect()
    }

    /// The partition in which agents are together if their bits have the same label.
    pub(super) fn partition(&self, labels: &[usize]) -> Partition {
        let by_agent = self.agents.iter().zip(labels).sorted_unstable();
        Partition::from_labels(by_agent.map(|(_, &label)| label))
    }

    /// No clique is larger.
    pub(super) fn most_in_clique(&self) -> usize {
        let uncoloured = std::iter::successors(Some(self.everyone()), |&left| Some(self.without_a_colour(left)));
        uncoloured.take_while(|left| !left.is_zero()).count()
    }

    /// What is left after taking out the first agent and, greedily, others of whom no two are friends.
    #[inline]
    fn without_a_colour(&self, mut left: S) -> S {
        let mut free = left;
        while !free.is_zero() {
            let bit = free.trailing_zeros() as usize;
            left = left ^ S::one() << bit;
            free = free & (free - S::one()) & !self.neighbours[bit];
        }
        left
    }

    /// Visits the cliques of this size among `open` that cost at most `budget`, in the order of their first members.
    pub(super) fn each_clique(
        &self,
        open: S,
        size: usize,
        budget: f64,
        attempt: &Attempt,
        visit: Visitor<S>,
    ) -> Running<()> {
        let mut walk = Walk { friends: self, attempt, budget, visit, work: 0 };
        walk.extend(S::zero(), self.cardinality_dual, open, size)?;
        // Short walks are many, and their callers count them.
        if walk.work > REPORT_EVERY / 16 { attempt.spend(walk.work) } else { Ok(()) }
    }
}

impl<S: Set> Walk<'_, S> {
    fn extend(&mut self, clique: S, price: f64, mut open: S, missing: usize) -> Running<()> {
        let Friends { neighbours, prices, .. } = self.friends;
        if self.work > REPORT_EVERY {
            self.attempt.spend(std::mem::take(&mut self.work))?;
        }
        while self.may_complete(price, open, missing) {
            let bit = open.trailing_zeros() as usize;
            let (clique, price) = (clique | S::one() << bit, price + prices[bit]);
            open = open & (open - S::one());
            match missing {
                1 => (self.visit)(clique, price)?,
                _ => self.extend(clique, price, open & neighbours[bit], missing - 1)?,
            }
        }
        Ok(())
    }

    /// A clique has at most one agent of each colour, and a colour's first agent is its cheapest.
    #[inline]
    fn may_complete(&mut self, mut price: f64, mut open: S, missing: usize) -> bool {
        self.work += 6 * missing as u64;
        for colour in 1..=missing {
            if open.is_zero() {
                return false;
            }
            price += self.friends.prices[open.trailing_zeros() as usize];
            if colour < missing {
                open = self.friends.without_a_colour(open);
            }
        }
        price <= self.budget
    }
}
