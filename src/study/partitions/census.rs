//! Lists and counts the partitions that a user selects, and says what is known when the listing ends.

use std::ops::ControlFlow;

use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::{Pairs, enumerate};
use crate::game::Goal;
use crate::report::render::json;
use crate::{Options, Partition, Problem, Result, Status, Value, solve};

/// With more partitions than this, asking about each pair tends to be quicker than listing on.
const SAMPLE_FOR_PAIRS: usize = 200;

/// Which of the individually rational partitions within the constraints are taken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// The optimal ones.
    Optimal,
    /// Those in which every counted agent has positive utility.
    Positive,
    /// Those that reach this product, sum or least utility.
    AtLeast(Value),
}

/// What to find out. By default it is everything, about the optimal partitions.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The partitions in question.
    pub selection: Selection,
    /// Whether they are wanted themselves.
    pub list: bool,
    /// Whether their number is wanted.
    pub count: bool,
    /// Whether the pairs that they agree on are wanted. These hold of all the partitions, whatever the limit.
    pub pairs: bool,
    /// List and count no more than so many.
    pub limit: Option<usize>,
}

impl Default for Query {
    fn default() -> Self {
        Self { selection: Selection::Optimal, list: true, count: true, pairs: true, limit: None }
    }
}

/// The answer to a [`Query`]. It serialises to the object of `partitions --json`.
#[derive(Clone, Debug)]
pub struct Census<'a> {
    /// The partitions, if [`census`] was asked to list them.
    pub partitions: Option<Vec<Partition>>,
    /// The optimum or threshold that they reach.
    pub least: Option<Value>,
    /// How many were found.
    pub count: usize,
    /// Whether `count` is all of them.
    pub complete: bool,
    /// Whether the stop signal left something open.
    pub stopped: bool,
    /// Present once they are proved, and if there is a partition.
    pub pairs: Option<Pairs>,
    problem: &'a Problem,
    query: Query,
}

/// Answers the query, keeping the list in memory.
pub fn census<'a>(problem: &'a Problem, query: &Query, options: &Options) -> Result<Census<'a>> {
    let mut partitions = query.list.then(Vec::new);
    let found = stream(problem, query, options, &mut |partition| {
        partitions.iter_mut().for_each(|list| list.push(partition.clone()));
        Ok(())
    })?;
    Ok(Census { partitions, ..found })
}

/// Answers the query, but shows each partition to `visit` as it is found, and keeps none.
/// An error from `visit` ends the search and is returned.
pub fn stream<'a>(
    problem: &'a Problem,
    query: &Query,
    options: &Options,
    visit: &mut dyn FnMut(&Partition) -> Result<()>,
) -> Result<Census<'a>> {
    let mut pairs = query.pairs.then(|| Pairs::new(problem.game().agent_count())).transpose()?;
    let none = |stopped: bool| Census {
        partitions: None,
        least: None,
        count: 0,
        complete: !stopped,
        stopped,
        pairs: None,
        problem,
        query: query.clone(),
    };
    let goal = match &query.selection {
        Selection::Positive => Goal::Positive,
        Selection::AtLeast(least) => Goal::AtLeast(problem.threshold(least.clone())),
        Selection::Optimal => {
            let solution = solve(problem, options)?;
            match (solution.status, solution.score) {
                (Status::Optimal, Some(optimum)) => Goal::AtLeast(optimum),
                (status, _) => return Ok(none(status != Status::Infeasible)),
            }
        }
    };
    let limit = query.limit.unwrap_or(if query.list || query.count { usize::MAX } else { SAMPLE_FOR_PAIRS });
    let (mut count, mut beyond_limit, mut visited) = (0, false, Ok(()));
    let complete = enumerate(problem, &goal, options, &mut |partition| {
        pairs.iter_mut().for_each(|pairs| pairs.observe(&partition));
        beyond_limit = count == limit;
        if !beyond_limit {
            count += 1;
            visited = visit(&partition);
        }
        if beyond_limit || visited.is_err() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    visited?;
    let mut stopped = !complete && !beyond_limit;
    if let Some(pairs) = pairs.as_mut().filter(|_| beyond_limit) {
        log::info!("asking about each pair");
        stopped = !pairs.settle(problem, &goal, options)?;
    }
    let least = if let Goal::AtLeast(score) = goal { Some(score.value) } else { None };
    let pairs = pairs.filter(|_| (count > 0 || beyond_limit) && !stopped);
    Ok(Census { least, count, complete, pairs, ..none(stopped) })
}

impl Selection {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Positive => "positive",
            Self::AtLeast(_) => "threshold",
        }
    }
}

impl Serialize for Census<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let (game, mut object) = (self.problem.game(), json!({}));
        if let Some(partitions) = &self.partitions {
            object["partitions"] = partitions.iter().map(|partition| json::partition(game, partition)).collect();
        }
        object["kind"] = self.query.selection.name().into();
        object["objective"] = self.problem.objective().to_string().into();
        object["utility"] = game.utility_kind().name().into();
        object["stable_under"] = self.problem.stability().map(|concept| concept.name()).into();
        object["value"] = self.least.as_ref().map(Value::to_string).into();
        object["stopped"] = self.stopped.into();
        if self.query.list || self.query.count {
            object["count"] = self.count.into();
            object["complete"] = self.complete.into();
        }
        if self.query.pairs {
            let (pairs, named) = (self.pairs.as_ref(), |pair| json::names(game, pair));
            object["always_together"] = pairs.map(|pairs| Json::from_iter(pairs.always().map(named))).into();
            object["never_together"] = pairs.map(|pairs| Json::from_iter(pairs.never().map(named))).into();
        }
        object.serialize(serializer)
    }
}
