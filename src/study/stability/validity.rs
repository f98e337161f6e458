//! Whether a partition fits a game at all.

use crate::game::Violation;
use crate::words::number::{approximate, readable};
use crate::words::text::{counted, some_names};
use crate::{Error, Game, Partition, Quota, Result};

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
    let (constraints, occupants) = (game.constraints(), |at: usize| game.occupants_of(&partition.coalitions()[at]));
    let coalition = |at: usize| match (game.room_of(&partition.coalitions()[at]), occupants(at)) {
        (Some(room), _) => format!("the room {}", game.name(room)),
        (None, members) => format!("the coalition of {}", some_names(game, members)),
    };
    let size_of = |at: usize| {
        let unit = if constraints.seats.is_empty() { "member" } else { "taken seat" };
        format!("{} has {}", coalition(at), counted(constraints.seats_of(occupants(at)), unit))
    };
    let in_words = |violation| match violation {
        Violation::TooManyCoalitions(count) => {
            format!("there are {count} coalitions, and the most is {}", constraints.max_coalitions.unwrap_or_default())
        }
        Violation::TooLarge(at, most) => format!("{}, and the most is {most}", size_of(at)),
        Violation::TooSmall(at, least) => format!("{}, and the least is {least}", size_of(at)),
        Violation::Separated(a, b) if game.is_room(b) => format!("{} must be in {}", game.name(a), game.name(b)),
        Violation::Joined(a, b) if game.is_room(b) => format!("{} must not be in {}", game.name(a), game.name(b)),
        Violation::Separated(a, b) => format!("{} and {} must be together", game.name(a), game.name(b)),
        Violation::Joined(a, b) => format!("{} and {} must be apart", game.name(a), game.name(b)),
        Violation::NotEvenGroups => {
            let groups = counted(constraints.groups.unwrap_or_default(), "coalition");
            format!("there must be exactly {groups}, whose sizes differ by at most one")
        }
        Violation::NoRoom(at) if game.has_rooms() => format!("{} has no room", coalition(at)),
        Violation::NoRoom(at) => format!("{}, and no room that holds it is left", size_of(at)),
        Violation::SeveralRooms(at) => {
            format!(
                "the rooms {} share a coalition",
                some_names(game, &partition.coalitions()[at][occupants(at).len()..])
            )
        }
        Violation::Quota(at, Quota { agents, min, max }) => {
            format!("{} must have {min} to {max} of {}", coalition(at), some_names(game, agents))
        }
        Violation::Unbalanced(at, rule) => {
            let balance = &constraints.balance[rule];
            let [own, all] =
                [Some(occupants(at)), None].map(|it| approximate(balance.mean(it).unwrap_or_default().to_f64()));
            format!(
                "{} has a mean of {own}, which must be within {} of {all}",
                coalition(at),
                readable(&balance.within)
            )
        }
        Violation::Share(at, set) => format!("{} must have its share of {}", coalition(at), some_names(game, set)),
    };
    Ok(game.constraints().violations(partition).map(in_words).collect())
}
