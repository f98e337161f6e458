//! What shows a partition to be unstable, and the exchanges of places that envy and swaps are about.

use itertools::{Itertools, iproduct};

use super::{Concept, Deviation};
use crate::game::{Agent, Game, Partition, Value};

/// What beats a partition.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// A single agent's move.
    Move(Deviation),
    /// A coalition that blocks, or under the strict core one that blocks weakly. Its members are sorted.
    Coalition(Vec<Agent>),
    /// The first agent gains if the two change places. Under swap stability, so does the second.
    Exchange(Agent, Agent),
    /// A partition that dominates it, or that wins a vote against it.
    Rival(Partition),
}

impl Witness {
    /// The partition that comes about. After a blocking coalition has left, the rest may break a constraint.
    pub(crate) fn applied_to(&self, partition: &Partition) -> Partition {
        let (mut labels, fresh) = (partition.labels().to_vec(), partition.agent_count() as u32);
        match self {
            Self::Move(Deviation { agent, joins, .. }) => {
                labels[agent.index()] = joins.map_or(fresh, |host| labels[host.index()]);
            }
            Self::Coalition(members) => members.iter().for_each(|member| labels[member.index()] = fresh),
            Self::Exchange(a, b) => labels.swap(a.index(), b.index()),
            Self::Rival(rival) => return rival.clone(),
        }
        Partition::from_labels(labels)
    }
}

/// An exchange of places between two sorted coalitions that `concept`, envy-freeness or swap stability, rules out.
/// Both coalitions must be allowed after it.
pub(crate) fn exchange_between(game: &Game, concept: Concept, one: &[Agent], other: &[Agent]) -> Option<Witness> {
    let kind = game.utility_kind();
    // For each agent of `home`: the value below which it gains in the place of a member of `away`.
    let limits = |home: &[Agent], away: &[Agent]| {
        let limit = |&agent: &Agent| {
            let there: Value = away.iter().map(|&member| game.value(agent, member)).sum();
            &there - &game.utility(agent, home).times(kind.divisor(away.len()))
        };
        home.iter().copied().zip(home.iter().map(limit)).collect_vec()
    };
    let allows = |members: &[Agent], gone: Agent, come: Agent| {
        game.rules().allow(&members.iter().map(|&it| if it == gone { come } else { it }).sorted().collect_vec())
    };
    let (of_one, of_other) = (limits(one, other), limits(other, one));
    iproduct!(&of_one, &of_other).find_map(|(&(a, ref a_limit), &(b, ref b_limit))| {
        let (a_gains, b_gains) = (game.value(a, b) < a_limit, game.value(b, a) < b_limit);
        (concept.counts_exchange(a_gains, b_gains) && allows(one, a, b) && allows(other, b, a)).then_some(if a_gains {
            Witness::Exchange(a, b)
        } else {
            Witness::Exchange(b, a)
        })
    })
}
