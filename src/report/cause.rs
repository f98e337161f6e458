//! Tells the two causes of an infeasible game apart: the constraints alone, or individual rationality under them.

use std::num::NonZeroUsize;

use super::Report;
use crate::message::{Message, message};
use crate::option;
use crate::study::conflict::conflict;
use crate::words::number::exact;
use crate::{Answer, Game, GameBuilder, Objective, Options, Problem, Result, Status, Stop, Value, decide};

/// The work for meeting the constraints alone: some tenths of a second.
const WORK: u64 = 400_000_000;
/// The work for finding few rules that conflict, and how many still count as few.
const CONFLICT_WORK: u64 = 1_000_000_000;
const MOST_IN_CONFLICT: usize = 30;

impl Report<'_> {
    /// If no partition fits, adds the cause and a few rules that conflict, where a short search finds them. Other reports stay as they are.
    ///
    /// Where a shift of the values gives a partition, the advice is `command_with` that option, such as `--shift 2`.
    /// For another wording of it, call [`Report::worded`] first.
    pub fn with_cause(mut self, command_with: impl FnOnce(&str) -> String, stop: &Stop) -> Result<Self> {
        if self.status != Some(Status::Infeasible) || self.has_unstable {
            return Ok(self);
        }
        let game = self.problem.game();
        let options = Options { stop: stop.after_work(WORK), threads: Some(NonZeroUsize::MIN), ..Options::default() };
        // Where all values are 0, every partition is individually rational, so only the constraints are left.
        let indifferent = GameBuilder::new(game.agents().map(|agent| game.name(agent))).build()?;
        let indifferent =
            Problem::new(indifferent.with_constraints(game.constraints().clone())?, Objective::Utilitarian);
        let answer = match lowest_value(game).is_negative() && self.problem.demands_ir() {
            true => decide(&indifferent, Some(&Value::ZERO), &options)?.answer,
            false => Answer::No,
        };
        let options = Options { stop: stop.after_work(CONFLICT_WORK), ..options };
        let rules = conflict(if answer == Answer::No { indifferent.game() } else { game }, &options)?;
        if (1..=MOST_IN_CONFLICT).contains(&rules.len()) {
            self = self.key("conflict", rules.clone());
            for (at, rule) in rules.into_iter().enumerate() {
                self = self.line(if at == 0 { "Conflict" } else { "" }, rule);
            }
        }
        Ok(match answer {
            Answer::Unknown => self,
            Answer::No => self.line("Cause", "the constraints cannot be met, whatever the values"),
            Answer::Yes(_) => {
                // Twice the worst objection makes every companion a gain, so no product is 0 for want of a wish.
                let amount = (-&lowest_value(self.stated_game())).times(2);
                let shift = Message::from(option::SHIFT.to(exact(&amount)));
                self.advice = vec![command_with(&shift.worded(self.wording))];
                self.suggestions = vec![shift];
                let rules = game.rules();
                if rules.min_size + 1 < rules.max_size && rules.size_ranks().sum::<usize>() > game.agent_count() {
                    self = self.advise(message!(
                        "{} as well, since a shift favours large coalitions",
                        option::GROUPS.number("N")
                    ));
                }
                self.line("Cause", "the constraints can be met, but only if someone is worse off than alone").line(
                    "",
                    message!("{} places everyone all the same, by making each objection a smaller gain", option::SHIFT),
                )
            }
        })
    }
}

fn lowest_value(game: &Game) -> Value {
    game.agents().flat_map(|agent| game.value_counts(agent)).map(|(value, _)| value).min().cloned().unwrap_or_default()
}
