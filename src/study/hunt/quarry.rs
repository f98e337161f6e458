//! What a hunt is after, as a number for each game that is to be large.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::game::Goal;
use crate::study::partitions::{Query, Selection, census, enumerate};
use crate::{Criteria, Error, Game, Objective, Options, Result, Status, Value, approximate, solve};

/// A game with more partitions that say yes is no nearer to a no than any other.
const MOST_COUNTED: usize = 1000;

type Function = Arc<dyn Fn(&Game) -> Result<Option<f64>> + Send + Sync>;

/// What is sought.
#[derive(Clone)]
#[non_exhaustive]
pub enum Quarry {
    /// A game in which no partition counts or, given a threshold, none reaches it.
    No(Option<Value>),
    /// A game in which no partition that counts has positive welfare.
    NoPositive,
    /// The largest ratio of the optimum to the result of [`approximate`].
    Approximation,
    /// The largest price of stability, among games with a positive optimum. It is infinite if no partition is stable.
    Stability,
    /// The largest price of anarchy, among games with a positive optimum.
    Anarchy,
    /// The largest value of a function; see [`Quarry::function`].
    Function(Function),
}

impl fmt::Debug for Quarry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Quarry {
    /// A measure given as a closure, with `None` for a game that it passes over. Several threads may call it at once,
    /// and its error ends the hunt.
    pub fn function(measure: impl Fn(&Game) -> Result<Option<f64>> + Send + Sync + 'static) -> Self {
        Self::Function(Arc::new(measure))
    }

    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::No(_) | Self::NoPositive => "no",
            Self::Approximation => "approximation",
            Self::Stability => "stability",
            Self::Anarchy => "anarchy",
            Self::Function(_) => "function",
        }
    }

    /// Whether a game either is what is sought or is not. Its measure is then minus the number of partitions that say yes.
    pub(crate) fn is_question(&self) -> bool {
        matches!(self, Self::No(_) | Self::NoPositive)
    }

    pub(super) fn check(&self, criteria: Criteria) -> Result<()> {
        let complaint = match self {
            Self::Stability | Self::Anarchy if criteria.stable.is_none() => "this ratio needs `--stable`",
            Self::Approximation if criteria.stable.is_some() || criteria.objective() != Objective::Nash => {
                "the approximations are for Nash welfare, without a demand for stability"
            }
            Self::NoPositive if criteria.without_ir => "positive welfare implies individual rationality",
            Self::No(None) if criteria.stable.is_none() => {
                "say what to hunt for, with `--stable`, `--threshold` or `--ratio`"
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid(complaint.into()))
    }

    /// `None` if the game has no measure, or the search was stopped.
    pub(super) fn measure(&self, game: Game, criteria: Criteria, options: &Options) -> Result<Option<f64>> {
        let problem = criteria.problem(game)?;
        let positive_optimum = || -> Result<_> {
            let free = solve(&problem.without_stability(), options)?;
            Ok(free
                .score
                .filter(|score| free.status == Status::Optimal && score.agents > 0 && score.value.is_positive()))
        };
        let goal = match self {
            Self::No(least) => least.clone().map_or(Goal::Feasible, |least| Goal::AtLeast(problem.threshold(least))),
            Self::NoPositive => Goal::Positive,
            Self::Function(measure) => return Ok(measure(problem.game())?.filter(|measure| !measure.is_nan())),
            Self::Approximation => {
                let found = approximate(problem.game(), &options.stop)?.partition.and_then(|it| problem.score(&it));
                return Ok(positive_optimum()?.zip(found).and_then(|(best, found)| problem.ratio(&best, &found)));
            }
            Self::Stability | Self::Anarchy if positive_optimum()?.is_none() => return Ok(None),
            Self::Stability => {
                let solution = solve(&problem, options)?;
                let has_none = solution.status == Status::Infeasible;
                return Ok(if has_none { Some(f64::INFINITY) } else { solution.price_of_stability(&problem) });
            }
            Self::Anarchy => {
                let selection = Selection::All;
                let query = Query { selection, list: false, count: false, pairs: false, worst: true, limit: None };
                return Ok(census(&problem, &query, options)?.worst.and_then(|worst| worst.price_of_anarchy));
            }
        };
        let mut count = 0;
        let is_complete = enumerate(&problem, &goal, options, &mut |_| {
            count += 1;
            if count < MOST_COUNTED { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok((is_complete || count == MOST_COUNTED).then_some(-(count as f64)))
    }
}
