//! What is maximised, the exact score that every engine answers to, and the properties that shortcuts rely on.

use super::{
    Agent, Aggregate, Concept, Constraints, Game, Notion, Objective, Partition, Rule, Stability, Utility, Value,
};
use crate::{Error, Result};

/// A partition's exact worth under an objective. Among scores of one problem, greater is better.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Score {
    /// How many agents the value is taken over. It varies within a problem only under [`Objective::NashSupport`].
    pub agents: usize,
    /// The product, sum or least of their utilities. Over no agents a product is 1 and the others are 0.
    pub value: Value,
}

impl Score {
    /// The score of the agents of both, who must be different ones.
    pub(crate) fn joined(&self, other: &Self, objective: Objective) -> Self {
        let value = match objective.aggregate() {
            Aggregate::Product => &self.value * &other.value,
            Aggregate::Sum => &self.value + &other.value,
            Aggregate::Least if self.agents == 0 => other.value.clone(),
            Aggregate::Least if other.agents == 0 => self.value.clone(),
            Aggregate::Least => Ord::min(&self.value, &other.value).clone(),
        };
        Self { agents: self.agents + other.agents, value }
    }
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

impl Goal {
    /// Whether a partition with this score meets the goal, if it is on the goal's floor.
    pub(crate) fn is_met_by(&self, score: impl FnOnce() -> Score) -> bool {
        match self {
            Self::Feasible | Self::Positive => true,
            Self::AtLeast(least) => score() >= *least,
            Self::Above(other) => score() > *other,
        }
    }
}

/// The least utility that is accepted for an agent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Floor {
    /// Zero for everyone, or none if the problem does not demand individual rationality.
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
    stability: Option<Concept>,
    demands_ir: bool,
    /// The game before [`Problem::narrowed`] added constraints.
    original: Option<Game>,
}

impl Problem {
    /// Maximises `objective` over all agents, and the rooms that have values of their own.
    pub fn new(game: Game, objective: Objective) -> Self {
        let counted = game.agents().map(|agent| !game.is_room(agent) || game.has_values(agent)).collect();
        Self { game, objective, ignores_friendless: false, counted, stability: None, demands_ir: true, original: None }
    }

    /// Leaves the agents who value no one positively out of the objective. They must still not fall below zero.
    #[must_use]
    pub fn ignoring_friendless(mut self) -> Self {
        self.counted = self.game.agents().map(|agent| !self.game.is_friendless(agent)).collect();
        self.ignores_friendless = true;
        self
    }

    /// Lets only the partitions count that are stable in this sense, besides being individually rational.
    ///
    /// ```
    /// use hedonash::stability::Notion;
    /// use hedonash::{Agent, GameBuilder, Objective, Options, Problem, Status, solve};
    /// let (ann, bo) = (Agent::new(0), Agent::new(1));
    /// let mut builder = GameBuilder::new(["ann", "bo"]);
    /// builder.set(ann, bo, 1).set(bo, ann, -1);
    /// let problem = Problem::new(builder.build()?, Objective::Nash).stable_under(Notion::Nash);
    /// assert_eq!(solve(&problem, &Options::default())?.status, Status::Infeasible);
    /// # Ok::<(), hedonash::Error>(())
    /// ```
    #[must_use]
    pub fn stable_under(self, concept: impl Into<Concept>) -> Self {
        Self { stability: Some(concept.into()), ..self }
    }

    /// The stability that is demanded, if any.
    pub fn stability(&self) -> Option<Concept> {
        self.stability
    }

    /// Lets the partitions count too in which a utility is negative. Without a threshold, [`decide`](crate::decide) then
    /// asks whether any partition counts. An error unless the objective is utilitarian.
    pub fn without_ir(self) -> Result<Self> {
        if self.objective != Objective::Utilitarian {
            return Err(Error::Invalid(format!(
                "`--without-ir` goes with the objective utilitarian only, and this one is {}",
                self.objective
            )));
        }
        Ok(Self { demands_ir: false, ..self })
    }

    /// Whether only individually rational partitions count, as they do by default.
    pub fn demands_ir(&self) -> bool {
        self.demands_ir
    }

    /// An error if the game has rooms, and the problem what they do not go with. Only a given partition is tested for
    /// stability, and only against single moves.
    pub(crate) fn require_room_for(&self, is_search: bool) -> Result<()> {
        let (kind, concept) = (self.game.utility_kind(), self.stability.filter(|it| is_search || it.takes_search()));
        Err(Error::Invalid(match concept {
            _ if !self.game.has_rooms() => return Ok(()),
            _ if kind != Utility::Additive => format!("{kind} utilities are not supported with rooms"),
            Some(concept) => format!(
                "`--stable {concept}` is not supported here with rooms; `check` and `dynamics` take ns, is, cns and cis"
            ),
            None => return Ok(()),
        }))
    }

    /// The stability that is demanded, if no score tests it.
    pub(crate) fn searched_stability(&self) -> Option<Concept> {
        self.stability.filter(|concept| concept.takes_search())
    }

    pub(crate) fn without_stability(&self) -> Self {
        Self { stability: None, original: None, ..self.clone() }
    }

    /// The problem among those of its partitions that also keep these pairs together, and those apart.
    /// Unlike the game's own pairs, these stop no deviation and no blocking coalition.
    pub(crate) fn narrowed(&self, together: &[(Agent, Agent)], apart: &[(Agent, Agent)]) -> Result<Self> {
        let own = self.game.constraints();
        let (together, apart) = ([&own.together, together].concat(), [&own.apart, apart].concat());
        let game = self.game.with_constraints(Constraints { together, apart, ..own.clone() })?;
        Ok(Self { game, original: self.stability.map(|_| self.judged_game().clone()), ..self.clone() })
    }

    /// The game whose constraints decide which moves are open, and which coalitions can block.
    pub(crate) fn judged_game(&self) -> &Game {
        self.original.as_ref().unwrap_or(&self.game)
    }

    /// A positive utility that the agent has at least in every partition that is stable as demanded, if one is known.
    ///
    /// Under Nash stability, one who may join any coalition gets as much as in each other one, and so as much as on
    /// average over all.
    pub(crate) fn stable_floor(&self, agent: Agent) -> Option<Value> {
        let (game, rules) = (self.judged_game(), self.judged_game().rules());
        let is_free = self.stability == Some(Concept::Moves(Notion::Nash))
            && rules.are_among(&[Rule::MaxCoalitions, Rule::Together, Rule::Apart, Rule::Fractional])
            && rules.together.iter().chain(&rules.apart).all(|&(a, b)| a != agent && b != agent);
        // The most that the divisors of all coalitions add up to, with the agent in each.
        let shares = match game.utility_kind() {
            Utility::Additive => rules.max_coalitions,
            Utility::Fractional => game.agent_count() + rules.max_coalitions - 1,
            Utility::ModifiedFractional => game.agent_count() - 1,
        };
        let total = is_free
            .then(|| game.value_counts(agent).fold(Value::ZERO, |sum, (value, count)| &sum + &value.times(count)));
        total.filter(Value::is_positive).map(|total| &total / &Value::from(shares as i64))
    }

    /// The game.
    pub fn game(&self) -> &Game {
        &self.game
    }

    /// The objective.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    /// The partition's score; `None` unless it is of this game, individually rational, within the constraints, and
    /// free of the deviations that the problem rules out. Concepts other than single moves are not tested here, as
    /// they take a search: [`judge`](crate::study::stability::judge).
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

    /// The welfare of `best` over that of `other`. `None` if that is negative, or over another number of agents.
    pub(crate) fn ratio(&self, best: &Score, other: &Score) -> Option<f64> {
        (best.agents == other.agents && !other.value.is_negative()).then(|| match other.value.is_zero() {
            _ if best == other => 1.0,
            true => f64::INFINITY,
            false => self.welfare(&Score { value: &best.value / &other.value, ..*best }),
        })
    }

    /// The welfare as a bound: never 0 for a positive score, as a double that underflows would be.
    pub(crate) fn welfare_bound(&self, score: &Score) -> f64 {
        let is_positive = score.agents > 0 && score.value.is_positive();
        self.welfare(score).max(if is_positive { f64::MIN_POSITIVE } else { 0.0 })
    }

    /// Whether this is the score that one counted agent at zero brings about.
    pub(crate) fn is_ruined(&self, score: &Score) -> bool {
        self.objective.zero_ruins() && score.agents > 0 && score.value.is_zero()
    }

    /// The score if everyone had their favourite companions, which no partition exceeds, and a bound on the welfare.
    pub(crate) fn utopia(&self) -> (Score, f64) {
        let game = &self.game;
        let best: Vec<Value> = game.agents().map(|agent| game.utopian_utility(agent)).collect();
        let score = self.score_of(&best);
        // Fewer positive agents may have a higher mean.
        let highest = best.into_iter().max().filter(|_| self.objective.counts_positive());
        let bound =
            highest.map_or_else(|| self.welfare_bound(&score), |value| self.welfare_bound(&Score { agents: 1, value }));
        (score, bound * (1.0 + 1e-10))
    }

    /// The same game and counted agents under another objective.
    pub(crate) fn with_objective(&self, objective: Objective) -> Self {
        Self { objective, ..self.clone() }
    }

    /// The same objective in a game whose agents are these `members` of this one.
    pub(super) fn with_game(&self, game: Game, members: &[Agent]) -> Self {
        assert!(self.stability.is_none(), "the parts of a game do not decide whether the whole is stable");
        Self { game, counted: members.iter().map(|&agent| self.counts(agent)).collect(), original: None, ..*self }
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
        self.aggregate(self.counted_agents().map(|agent| &utilities[agent.index()]))
    }

    /// The score of a coalition's sorted members; `None` unless it is allowed and individually rational.
    pub(crate) fn worth(&self, members: &[Agent]) -> Option<Score> {
        let utilities: Vec<Value> = members.iter().map(|&member| self.game.utility(member, members)).collect();
        let counted = members.iter().zip(&utilities).filter(|(member, _)| self.counts(**member));
        (self.game.rules().allow(members) && !utilities.iter().any(Value::is_negative))
            .then(|| self.aggregate(counted.map(|(_, utility)| utility)))
    }

    fn aggregate<'a>(&self, utilities: impl Iterator<Item = &'a Value>) -> Score {
        let taken: Vec<&Value> =
            utilities.filter(|utility| !self.objective.counts_positive() || utility.is_positive()).collect();
        let agents = taken.len();
        let value = match self.objective.aggregate() {
            Aggregate::Product => taken.into_iter().product(),
            Aggregate::Sum => taken.into_iter().sum(),
            Aggregate::Least => taken.into_iter().min().cloned().unwrap_or_default(),
        };
        Score { agents, value }
    }

    /// Whether a coalition can be cut between two sets, of whom none likes or must be with anyone in the other, without
    /// breaking a rule or lowering a utility. Then some optimum has only coalitions that liking connects.
    /// Under a demand for stability it is never free: a half may attract an agent whom the whole does not.
    pub(crate) fn splitting_is_free(&self) -> bool {
        self.stability.is_none() && self.game.rules().survive_splitting()
    }

    /// Whether everyone alone is sure to be an allowed partition.
    pub(crate) fn allows_singletons(&self) -> bool {
        self.splitting_is_free() && !self.game.rules().has(Rule::Together) && !self.has_unplaceable_agent()
    }

    fn has_unplaceable_agent(&self) -> bool {
        self.game.rules().sums.iter().any(|rule| rule.weights().iter().any(|&(_, weight)| !rule.admits(weight)))
    }

    /// The floor that every partition that meets the goal is on.
    pub(crate) fn floor_of(&self, goal: &Goal) -> Floor {
        let is_over_all = |score: &Score| score.agents >= self.counted_agents().count();
        let is_positive = match goal {
            Goal::Positive => true,
            Goal::Feasible => false,
            Goal::AtLeast(score) | Goal::Above(score) if !self.objective.zero_ruins() => {
                self.objective.counts_positive() && is_over_all(score)
            }
            Goal::AtLeast(score) => is_over_all(score) && score.value.is_positive(),
            Goal::Above(score) => is_over_all(score) && !score.value.is_negative(),
        };
        if is_positive { Floor::Positive } else { Floor::Rational }
    }

    /// The score that a user's threshold stands for: `value` over all counted agents.
    pub(crate) fn threshold(&self, value: Value) -> Score {
        Score { agents: self.counted_agents().count(), value }
    }

    /// Whether the partition has a [score](Problem::score), and meets the goal.
    pub(crate) fn meets(&self, partition: &Partition, goal: &Goal) -> bool {
        self.admit(partition).is_some_and(|utilities| match goal {
            Goal::Positive => self.counted_agents().all(|agent| utilities[agent.index()].is_positive()),
            _ => goal.is_met_by(|| self.score_of(&utilities)),
        })
    }

    /// The utilities of a partition that has a [score](Problem::score).
    fn admit(&self, partition: &Partition) -> Option<Vec<Value>> {
        let fits = partition.agent_count() == self.game.agent_count() && self.game.allows(partition);
        let has_no_deviation = || match self.stability {
            Some(Concept::Moves(notion)) => Stability::of(self.judged_game(), partition).deviation(notion).is_none(),
            _ => true,
        };
        fits.then(|| self.game.utilities(partition))
            .filter(|utilities| !(self.demands_ir && utilities.iter().any(Value::is_negative)) && has_no_deviation())
    }
}
