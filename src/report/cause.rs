//! Tells the two causes of an infeasible game apart: the constraints alone, or individual rationality under them.

use std::num::NonZeroUsize;

use super::Report;
use crate::message::{Message, message};
use crate::option;
use crate::words::number::exact;
use crate::{Answer, Game, GameBuilder, Objective, Options, Problem, Result, Status, Stop, Value, decide};

/// The work for meeting the constraints alone: some tenths of a second.
const WORK: u64 = 400_000_000;

impl Report<'_> {
    /// If no partition fits, adds the cause, where a short search finds it out. Other reports stay as they are.
    ///
    /// Where a shift of the values gives a partition, the advice is `command_with` that option, such as `--shift 2`.
    /// For another wording of it, call [`Report::worded`] first.
    pub fn with_cause(mut self, command_with: impl FnOnce(&str) -> String, stop: &Stop) -> Result<Self> {
        if self.status != Some(Status::Infeasible) || self.has_unstable {
            return Ok(self);
        }
        let game = self.problem.game();
        let answer = if lowest_value(game).is_negative() { meet_constraints(game, stop)? } else { Answer::No };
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

/// Where all values are 0, every partition is individually rational, so only the constraints are left.
fn meet_constraints(game: &Game, stop: &Stop) -> Result<Answer> {
    let mut indifferent = GameBuilder::new(game.agents().map(|agent| game.name(agent)));
    indifferent.constraints(game.constraints().clone());
    let options = Options { stop: stop.after_work(WORK), threads: Some(NonZeroUsize::MIN), ..Options::default() };
    Ok(decide(&Problem::new(indifferent.build()?, Objective::Utilitarian), Some(&Value::ZERO), &options)?.answer)
}
