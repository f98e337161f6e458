//! "No agent has a deviation", on top of either layout. See `encodings/stability.md`.
//!
//! A coalition that an agent gains by joining holds someone whom it likes. So there is a clause for each agent and each
//! of its friends: the two are together, the agent does not gain in the friend's coalition, or the move is not open.
//! Going alone is never a gain, as the layout keeps every utility at zero or above. Without individual rationality there
//! is a clause for every two agents, and one for going alone.

mod comparison;
mod obstacles;
mod pairs;
mod witnesses;

use self::obstacles::Obstacles;
pub(super) use self::pairs::Pairs;
use super::formula::{Encoded, Formula, TRUE};
use crate::Error;
use crate::game::{Notion, Problem, Value};

/// Leaves only the partitions that are stable under the notion.
pub(super) fn forbid_deviations(
    formula: &mut Formula,
    problem: &Problem,
    pairs: &mut Pairs,
    notion: Notion,
) -> Encoded<()> {
    let (game, is_rational) = (pairs.game, problem.demands_ir());
    if !is_rational {
        require_additive(problem)?;
    }
    let mut obstacles = Obstacles::new(formula, pairs, notion)?;
    for mover in game.agents().filter(|&agent| !(is_rational && game.is_friendless(agent))) {
        let stays = obstacles.against_leaving(formula, pairs, mover)?;
        if stays == TRUE {
            continue;
        }
        let (mut own, mut hosts) = (None, game.friends(mover));
        if !is_rational {
            hosts = game.agents().filter(|&host| host != mover).collect();
            let barred = obstacles.against_going_alone(formula, pairs, mover);
            let content = pairs.reaches(formula, mover, &Value::ZERO, false)?;
            formula.clause([stays, barred, content]);
        }
        for host in hosts {
            formula.checkpoint()?;
            let barred = obstacles.against_joining(formula, pairs, mover, host)?;
            let excuses = [stays, pairs.lit(mover, host), barred];
            if !excuses.contains(&TRUE) {
                let content = pairs.is_content(formula, mover, host, &mut own)?;
                formula.clause(excuses.into_iter().chain([content]));
            }
        }
    }
    Ok(())
}

/// Two quotients of any sign are not compared.
fn require_additive(problem: &Problem) -> Encoded<()> {
    let message = "without individual rationality, a formula for a sum or for single moves needs additive utilities";
    if problem.game().is_additive() { Ok(()) } else { Err(Error::Invalid(message.into()).into()) }
}
