//! The checker: all that must be read to trust a certificate. `docs/certificate-format.md` gives the rules and why
//! they are sound.
//!
//! It takes the values and constraints from the game, and nothing from the solver. All its arithmetic is on integers.
//! They are `num-bigint`'s on purpose: the solver computes with `dashu`, so a fault in one library cannot both make a
//! wrong claim and accept it. Only the checker, the code that hands it numbers, and the tests' oracles use `num-bigint`.
//!
//! Every test of a certificate is a call of [`require`] or [`fault::demand`].

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]

pub(crate) mod bounds;
mod fault;
pub(crate) mod goal;
pub(crate) mod header;
pub(crate) mod listing;
pub(crate) mod model;
mod node;
pub(crate) mod number;
pub(crate) mod pairwise;
pub(crate) mod prices;
pub(crate) mod proof;
mod seating;
pub(crate) mod text;

use self::fault::require;
pub(crate) use self::fault::{Checked, Fault, Tick};
use self::goal::{Bar, Goal, Score};
pub(crate) use self::header::Member;
use self::header::{Claim, Header};
use self::model::Model;
use self::proof::Kept;
use self::text::Reader;
use crate::Game;

/// Checks the claim of `header` by the steps that follow it. Returns the score of the claim's partition, if it has one.
pub(crate) fn check(game: &Game, header: &Header, steps: &mut Reader, tick: Tick) -> Checked<Option<Score>> {
    require(header.agents == game.agent_count(), "the game has another number of agents")?;
    let model = Model::new(game, header, tick)?;
    let (score, goals) = goals_of(&model, header, tick)?;
    for goal in &goals {
        proof::refute(goal, steps, None, tick)?;
    }
    require(steps.step()?.is_none(), "this step follows the last case")?;
    Ok(score)
}

/// Follows the steps of a formula, and returns what they keep for each goal.
pub(crate) fn narrow(goals: &[Goal], steps: &mut Reader, tick: Tick) -> Checked<Vec<Kept>> {
    let mut kept: Vec<Kept> = goals.iter().map(|_| Kept::default()).collect();
    for (goal, kept) in goals.iter().zip(&mut kept) {
        assert!(goal.model.links.is_none(), "a formula keeps the coalitions that are not connected too");
        proof::refute(goal, steps, Some(kept), tick)?;
    }
    require(steps.step()?.is_none(), "this step follows the last case").map(|()| kept)
}

/// Checks the claim's partition, if it has one. Returns its score, and what must be refuted for the claim to hold.
pub(crate) fn goals_of<'a>(model: &'a Model, header: &Header, tick: Tick) -> Checked<(Option<Score>, Vec<Goal<'a>>)> {
    let objective = header.objective;
    let above = |score: Score| Goal::all(model, Some(Bar { objective, score, is_strict: true }));
    Ok(match &header.claim {
        Claim::Infeasible => (None, Goal::all(model, None)),
        Claim::Optimal(labels) => {
            let score = Score::of(model, objective, &model.utilities(labels, tick)?);
            (Some(score.clone()), above(score))
        }
        Claim::Bound(value, agents) => {
            (None, above(Score { agents: agents.unwrap_or(model.counted_agents()), value: value.clone() }))
        }
        Claim::No(threshold) => (None, Goal::all(model, Some(Bar::asked(model, objective, threshold.as_ref())))),
        Claim::Yes(threshold, labels) => {
            let utilities = model.utilities(labels, tick)?;
            let bar = Bar::asked(model, objective, threshold.as_ref());
            require(bar.is_met(model, &utilities), "the partition does not answer the question")?;
            (Some(Score::of(model, objective, &utilities)), Vec::new())
        }
    })
}
