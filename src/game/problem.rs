//! What is maximised, and the exact score that every engine answers to.

use std::fmt;

use super::{Agent, Game, Partition, Value};

/// What to maximise over the individually rational partitions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The geometric mean of the utilities.
    #[default]
    Nash,
    /// First the number of agents with positive utility, then the product of those utilities.
    NashSupport,
    /// The sum of the utilities.
    Utilitarian,
    /// The least utility.
    Egalitarian,
}

impl Objective {
    pub(crate) const ALL: [Self; 4] = [Self::Nash, Self::NashSupport, Self::Utilitarian, Self::Egalitarian];

    /// The name on the command line and in files.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nash => "nash",
            Self::NashSupport => "nash-support",
            Self::Utilitarian => "utilitarian",
            Self::Egalitarian => "egalitarian",
        }
    }

    /// Whether the score is a product of utilities.
    pub(crate) fn is_product(self) -> bool {
        matches!(self, Self::Nash | Self::NashSupport)
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A partition's exact worth under an objective. Among scores of one problem, greater is better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Score {
    /// How many agents the value is taken over. It varies within a problem only under [`Objective::NashSupport`].
    pub agents: usize,
    /// The product, sum or least of their utilities. Over no agents a product is 1 and the others are 0.
    pub value: Value,
}

/// What is demanded of a partition besides the constraints and individual rationality.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// Nothing more.
    Feasible,
    /// Every counted agent has positive utility, whatever the objective.
    Positive,
    /// This score or a better one.
    AtLeast(Score),
    /// A strictly better score.
    Above(Score),
}

/// The least utility that is accepted for an agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Floor {
    /// Zero, for everyone.
    Rational,
    /// Above zero for counted agents, zero for the others.
    Positive,
}

/// A game and what to maximise in it.
#[derive(Clone, Debug)]
pub struct Problem {
    game: Game,
    objective: Objective,
    ignores_friendless: bool,
    counted: Vec<bool>,
}

impl Problem {
    /// Maximises `objective` over all agents.
    pub fn new(game: Game, objective: Objective) -> Self {
        let counted = vec![true; game.agent_count()];
        Self { game, objective, ignores_friendless: false, counted }
    }

    /// Leaves the agents who value no one positively out of the objective. They must still not fall below zero.
    #[must_use]
    pub fn ignoring_friendless(mut self) -> Self {
        self.counted = self.game.agents().map(|agent| !self.game.is_friendless(agent)).collect();
        self.ignores_friendless = true;
        self
    }

    /// The game.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// The objective.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The partition's score; `None` unless it is of this game, individually rational and within the constraints.
    pub fn score(&self, partition: &Partition) -> Option<Score> {
        self.admit(partition).map(|utilities| self.score_of(&utilities))
    }

    /// A score in the objective's unit: the geometric mean (0 over no agents), the sum or the least utility.
    pub fn welfare(&self, score: &Score) -> f64 {
        if !self.objective.is_product() {
            return score.value.to_f64();
        }
        if score.agents == 0 {
            return 0.0;
        }
        let mean = (score.value.ln() / score.agents as f64).exp();
        // An integer mean should print as one, not as its neighbour among the doubles.
        let whole = mean.round();
        let is_whole =
            (mean - whole).abs() <= 1e-12 * whole && Value::from(whole as i64).pow(score.agents as u32) == score.value;
        if is_whole { whole } else { mean }
    }

    /// The same game and counted agents under another objective.
    pub(crate) fn with_objective(&self, objective: Objective) -> Self {
        Self { objective, ..self.clone() }
    }

    /// The same objective in a game whose agents are these `members` of this one.
    pub(super) fn among(&self, game: Game, members: &[Agent]) -> Self {
        Self { game, counted: members.iter().map(|&agent| self.counts(agent)).collect(), ..*self }
    }

    pub(crate) fn ignores_friendless(&self) -> bool {
        self.ignores_friendless
    }

    /// Whether the agent's utility enters the objective.
    pub(crate) fn counts(&self, agent: Agent) -> bool {
        self.counted[agent.index()]
    }

    pub(crate) fn counted_agents(&self) -> impl Iterator<Item = Agent> + '_ {
        self.game.agents().filter(|&agent| self.counts(agent))
    }

    /// Whether `floor` asks this agent for more than zero.
    pub(crate) fn must_be_positive(&self, agent: Agent, floor: Floor) -> bool {
        floor == Floor::Positive && self.counts(agent)
    }

    /// The score of these utilities, one per agent and none negative.
    pub(crate) fn score_of(&self, utilities: &[Value]) -> Score {
        let taken: Vec<&Value> = self
            .counted_agents()
            .map(|agent| &utilities[agent.index()])
            .filter(|utility| self.objective != Objective::NashSupport || utility.is_positive())
            .collect();
        let agents = taken.len();
        let value = match self.objective {
            Objective::Nash | Objective::NashSupport => taken.into_iter().product(),
            Objective::Utilitarian => taken.into_iter().sum(),
            Objective::Egalitarian => taken.into_iter().min().cloned().unwrap_or_default(),
        };
        Score { agents, value }
    }

    /// The score that a user's threshold stands for: `value` over all counted agents.
    pub(crate) fn threshold(&self, value: Value) -> Score {
        Score { agents: self.counted_agents().count(), value }
    }

    /// Whether the partition is individually rational, within the constraints, and meets the goal.
    pub(crate) fn meets(&self, partition: &Partition, goal: &Goal) -> bool {
        self.admit(partition).is_some_and(|utilities| match goal {
            Goal::Feasible => true,
            Goal::Positive => self.counted_agents().all(|agent| utilities[agent.index()].is_positive()),
            Goal::AtLeast(score) => self.score_of(&utilities) >= *score,
            Goal::Above(score) => self.score_of(&utilities) > *score,
        })
    }

    /// The utilities of a partition that is individually rational and within the constraints.
    fn admit(&self, partition: &Partition) -> Option<Vec<Value>> {
        let fits = partition.agent_count() == self.game.agent_count()
            && self.game.constraints().violations(partition).next().is_none();
        fits.then(|| self.game.utilities(partition)).filter(|utilities| !utilities.iter().any(Value::is_negative))
    }
}
