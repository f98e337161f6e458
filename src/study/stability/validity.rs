//! Whether a partition fits a game at all.

use crate::game::Violation;
use crate::words::text::{counted, some_names};
use crate::{Error, Game, Partition, Result};

/// An error unless the partition is of as many agents as the game has.
pub(crate) fn require_same_agents(game: &Game, partition: &Partition) -> Result<()> {
    if partition.agent_count() == game.agent_count() {
        return Ok(());
    }
    let placed = counted(partition.agent_count(), "agent");
    Err(Error::Invalid(format!("the partition places {placed}, and the game has {}", game.agent_count())))
}

/// Each constraint that the partition breaks, in words. An error if it is for another number of agents.
pub fn violations(game: &Game, partition: &Partition) -> Result<Vec<String>> {
    require_same_agents(game, partition)?;
    let size_of = |at: usize| {
        let members = &partition.coalitions()[at];
        format!("the coalition of {} has {}", some_names(game, members), counted(members.len(), "member"))
    };
    let in_words = |violation| match violation {
        Violation::TooManyCoalitions => {
            format!("there are {} coalitions, and the most is {}", partition.coalitions().len(), game.coalition_limit())
        }
        Violation::TooLarge(at) => format!("{}, and the most is {}", size_of(at), game.size_limit()),
        Violation::TooSmall(at) => format!("{}, and the least is {}", size_of(at), game.size_floor()),
        Violation::Separated(a, b) => format!("{} and {} must be together", game.name(a), game.name(b)),
        Violation::Joined(a, b) => format!("{} and {} must be apart", game.name(a), game.name(b)),
        Violation::NotEvenGroups => {
            let groups = counted(game.constraints().groups.unwrap_or_default(), "coalition");
            format!("there must be exactly {groups}, whose sizes differ by at most one")
        }
        Violation::NoRoom(at) => format!("{}, and no room that holds it is left", size_of(at)),
        Violation::Quota(at, quota) => {
            let crate::Quota { agents, min, max } = &game.constraints().quotas[quota];
            let (members, counted) = (some_names(game, &partition.coalitions()[at]), some_names(game, agents));
            format!("the coalition of {members} must have {min} to {max} of {counted}")
        }
    };
    Ok(game.constraints().violations(partition).map(in_words).collect())
}
