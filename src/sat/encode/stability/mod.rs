//! "No agent has a deviation", on top of either layout. See `encodings/stability.md`.
//!
//! A coalition that an agent gains by joining holds someone whom it likes. So there is a clause for each agent and each
//! of its friends: the two are together, the agent does not gain in the friend's coalition, or the move is not open.
//! Going alone is never a gain, as the layout keeps every utility at zero or above.

mod comparison;
mod obstacles;
mod pairs;

use self::obstacles::Obstacles;
use self::pairs::Pairs;
use super::formula::{Encoded, Formula, TRUE};
use super::layout::Layout;
use super::setting::Setting;
use super::style::Style;
use crate::game::{Agent, Notion, Value};

/// Leaves only the partitions that are stable under the notion.
pub(super) fn forbid_deviations(
    formula: &mut Formula,
    setting: &Setting,
    layout: &mut Layout,
    notion: Notion,
    style: &Style,
) -> Encoded<()> {
    let (game, n) = (setting.problem.judged_game(), setting.game.agent_count());
    formula.reserve((n as u64).pow(3) / 2)?;
    let scaled = |agent: Agent| {
        let scale = Value::integer_scale(game.value_counts(agent).map(|(value, _)| value));
        game.agents().map(|other| (game.value(agent, other) * &scale).numerator()).collect()
    };
    let mut pairs = Pairs {
        game,
        together: layout.pair_table(formula, setting)?,
        values: game.agents().map(scaled).collect(),
        sizes: vec![None; n],
        largest: setting.largest,
        diagram_budget: style.diagram_budget / (n * n).max(256),
    };
    let mut obstacles = Obstacles::new(formula, &mut pairs, notion)?;
    for mover in game.agents().filter(|&agent| !game.is_friendless(agent)) {
        let stays = obstacles.against_leaving(formula, &mut pairs, mover)?;
        if stays == TRUE {
            continue;
        }
        let mut own = None;
        for host in game.friends(mover) {
            formula.checkpoint()?;
            let barred = obstacles.against_joining(formula, &mut pairs, mover, host)?;
            let excuses = [stays, pairs.lit(mover, host), barred];
            if !excuses.contains(&TRUE) {
                let content = pairs.is_content(formula, mover, host, &mut own)?;
                formula.clause(excuses.into_iter().chain([content]));
            }
        }
    }
    Ok(())
}
