//! The exact figures of one partition.

use crate::words::number::{approximate, from_logarithm, readable};
use crate::words::text::counted;
use crate::{Objective, Partition, Problem, Score, Value};

pub(super) struct Evaluation<'a> {
    problem: &'a Problem,
    pub partition: &'a Partition,
    /// One per agent, in the game's order.
    pub utilities: Vec<Value>,
    /// `None` for a product that would take in a negative utility, as Nash welfare is then undefined.
    pub score: Option<Score>,
}

impl<'a> Evaluation<'a> {
    pub(super) fn new(problem: &'a Problem, partition: &'a Partition) -> Self {
        let utilities = problem.game().utilities(partition);
        let defined = !problem.objective().is_product() || !utilities.iter().any(Value::is_negative);
        let score = defined.then(|| problem.score_of(&utilities));
        Self { problem, partition, utilities, score }
    }

    /// The Nash product whatever the objective; under `nash-support`, over the agents with positive utility.
    pub(super) fn product(&self) -> Option<Value> {
        if self.problem.objective().is_product() {
            return self.score.as_ref().map(|score| score.value.clone());
        }
        let rational = !self.utilities.iter().any(Value::is_negative);
        rational.then(|| self.problem.with_objective(Objective::Nash).score_of(&self.utilities).value)
    }

    /// The welfare in the objective's unit, unless it is undefined or no double can stand for it.
    pub(super) fn welfare(&self) -> Option<f64> {
        let score = self.score.as_ref()?;
        Some(self.problem.welfare(score)).filter(|welfare| welfare.is_normal() || self.is_zero())
    }

    pub(super) fn is_zero(&self) -> bool {
        self.score.as_ref().is_some_and(|score| score.value.is_zero() || score.agents == 0)
    }

    /// The agents, and the rooms that have values.
    pub(super) fn everyone(&self) -> usize {
        let game = self.problem.game();
        game.occupants().len() + game.rooms().filter(|&room| game.has_values(room)).count()
    }

    pub(super) fn positive_agents(&self) -> usize {
        self.utilities.iter().filter(|utility| utility.is_positive()).count()
    }

    pub(super) fn welfare_name(&self) -> &'static str {
        match self.problem.objective() {
            Objective::Nash | Objective::NashSupport => "Nash welfare",
            Objective::Utilitarian => "Total utility",
            Objective::Egalitarian => "Least utility",
        }
    }

    fn welfare_figure(&self) -> String {
        match (&self.score, self.welfare()) {
            (None, _) => "undefined".into(),
            (Some(score), _) if !self.problem.objective().is_product() => readable(&score.value),
            (Some(_), Some(welfare)) => approximate(welfare),
            (Some(score), None) => from_logarithm(score.value.ln() / score.agents as f64),
        }
    }

    /// The objective by its name, with the figure and with whom it is taken over unless that is everyone.
    pub(super) fn title(&self) -> String {
        let name = match self.problem.objective() {
            Objective::Nash => "Nash",
            Objective::NashSupport => "Nash-support",
            Objective::Utilitarian => "Utilitarian",
            Objective::Egalitarian => "Egalitarian",
        };
        let (title, everyone) = (format!("{name} welfare {}", self.welfare_figure()), self.everyone());
        match &self.score {
            Some(score) if score.agents < everyone => {
                format!("{title} over {} of {}", score.agents, counted(everyone, "agent"))
            }
            _ => title,
        }
    }

    /// The figure, with the exact product and whom it is taken over.
    pub(super) fn welfare_in_words(&self) -> String {
        let (figure, everyone) = (self.welfare_figure(), self.everyone());
        match (&self.score, self.problem.objective()) {
            (None, _) => format!("{figure}, as a utility is negative"),
            (Some(score), _) if score.agents == 0 => format!("{figure}, as no agent counts"),
            (Some(score), Objective::NashSupport) => format!(
                "{figure} (product {}) over the {} of {} with positive utility",
                readable(&score.value),
                score.agents,
                counted(everyone, "agent")
            ),
            (Some(score), Objective::Nash) => format!("{figure} (product {})", readable(&score.value)),
            (Some(_), _) => figure,
        }
    }

    /// The Nash welfare of a partition that was chosen for another objective, for comparison.
    pub(super) fn nash_comparison(&self) -> Option<String> {
        let is_other = !self.problem.objective().is_product();
        is_other
            .then(|| Evaluation::new(&self.problem.with_objective(Objective::Nash), self.partition).welfare_in_words())
    }
}
