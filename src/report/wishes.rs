//! What became of the wishes and objections, as they were stated.

use itertools::Itertools;
use serde_json::Value as Json;

use super::{Report, Shift};
use crate::read::shifted;
use crate::report::render::Unmet;
use crate::report::render::json::names;
use crate::words::number::readable;
use crate::{Game, Result, Value};

/// How many agents, or objections, the readable report lists.
const LISTED: usize = 12;

impl Report<'_> {
    /// Tells the report that the game was read with this [`ReadOptions::shift`](crate::ReadOptions::shift).
    /// Wishes and objections are then listed and drawn as they were stated. Utilities and welfare keep the shift.
    pub fn shifted_by(mut self, amount: &Value) -> Result<Self> {
        if !amount.is_zero() {
            self.shift = Some(Shift { amount: amount.clone(), stated: shifted(self.problem.game(), &-amount)? });
        }
        Ok(self)
    }

    pub(super) fn stated_game(&self) -> &Game {
        self.shift.as_ref().map_or(self.problem.game(), |shift| &shift.stated)
    }

    fn unmet(&self) -> Option<Unmet> {
        self.evaluation().map(|found| Unmet::new(self.stated_game(), found.partition))
    }

    /// How many of the agents who like someone or some room got a wish, and how many of those there are.
    fn pleased(&self) -> Option<(usize, usize)> {
        let (game, unmet) = (self.stated_game(), self.unmet()?);
        let wishers = game.occupants().filter(|&agent| !game.is_friendless(agent)).count();
        Some((wishers - unmet.wishers.iter().filter(|&&agent| !game.is_room(agent)).count(), wishers))
    }

    /// The lines of the readable report, each only if it has something to say.
    pub(super) fn wishes_in_words(&self) -> impl Iterator<Item = (&str, String)> {
        let game = self.stated_game();
        let shift = self.shift.as_ref().map(|shift| {
            let what = if game.is_additive() { "utilities and welfare" } else { "the sums that are divided" };
            ("Shift", format!("{what} include {} for each companion", readable(&shift.amount)))
        });
        let unmet = self.unmet().map(|Unmet { wishers, objections }| {
            let wishers = listed(wishers.iter().map(|&agent| game.name(agent).to_owned()));
            let objections = listed(
                objections.iter().map(|&(from, to)| format!("{} objects to {}", game.name(from), game.name(to))),
            );
            [("No wish met", wishers), ("Overruled", objections)]
        });
        let pleased = self.pleased().filter(|&(_, wishers)| game.is_confidential() && wishers > 0);
        let pleased =
            pleased.map(|(pleased, wishers)| ("Wishes", format!("{pleased} of the {wishers} who had wishes got one")));
        shift.into_iter().chain(pleased).chain(unmet.into_iter().flatten().filter(|(_, text)| !text.is_empty()))
    }

    pub(super) fn wishes_as_json(&self) -> [(&'static str, Json); 5] {
        let (game, unmet, pleased) = (self.stated_game(), self.unmet(), self.pleased());
        let pairs = |unmet: &Unmet| Json::from_iter(unmet.objections.iter().map(|&(a, b)| names(game, [a, b])));
        [
            ("shift", self.shift.as_ref().map(|shift| shift.amount.to_string()).into()),
            ("had_wishes", pleased.map(|(_, wishers)| wishers).into()),
            ("got_a_wish", pleased.map(|(pleased, _)| pleased).into()),
            ("no_wish_met", unmet.as_ref().map(|unmet| names(game, unmet.wishers.iter().copied())).into()),
            ("broken_objections", unmet.as_ref().map(pairs).into()),
        ]
    }
}

fn listed(items: impl ExactSizeIterator<Item = String>) -> String {
    let rest = items.len().saturating_sub(LISTED);
    let shown = items.take(LISTED).join(", ");
    if rest == 0 { shown } else { format!("{shown} and {rest} more") }
}
