//! Lists and counts the partitions that a user selects, and says what is known when the listing ends.

use std::ops::ControlFlow;

use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::{Pairs, enumerate};
use crate::game::Goal;
use crate::report::render::json;
use crate::solver::walk::Found;
use crate::{Error, Options, Partition, Problem, Result, Score, Status, Value, solve};

/// With more partitions than this, asking about each pair tends to be quicker than listing on.
const SAMPLE_FOR_PAIRS: usize = 200;

/// Which of the problem's partitions are taken.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// The optimal ones.
    Optimal,
    /// Those in which every counted agent has positive utility.
    Positive,
    /// Those that reach this product, sum or least utility.
    AtLeast(Value),
    /// Every one.
    All,
}

/// What to find out. By default it is the list, the count and the pairs of the optimal partitions.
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
    /// Whether the one with the least welfare is wanted. It does not go with a limit.
    pub worst: bool,
    /// List and count no more than so many.
    pub limit: Option<usize>,
}

impl Default for Query {
    fn default() -> Self {
        Self { selection: Selection::Optimal, list: true, count: true, pairs: true, worst: false, limit: None }
    }
}

/// The selected partition with the least welfare.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Worst {
    /// One such partition.
    pub partition: Partition,
    /// Its score.
    pub score: Score,
    /// Under a demand for stability: the proved optimum without that demand, over this welfare. It may be infinite.
    pub price_of_anarchy: Option<f64>,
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
    /// Present once it is proved, and if there is a partition.
    pub worst: Option<Worst>,
    problem: &'a Problem,
    query: Query,
}

/// Answers the query, keeping the list in memory.
pub fn census<'a>(problem: &'a Problem, query: &Query, options: &Options) -> Result<Census<'a>> {
    let mut partitions = query.list.then(Vec::new);
    let found = take(problem, query, options, &mut |found| {
        partitions.iter_mut().for_each(|list| list.push(found()));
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
    take(problem, query, options, &mut |found| visit(&found()))
}

/// As [`stream`], but a partition is built only if `visit` or the query needs it.
pub(crate) fn take<'a>(
    problem: &'a Problem,
    query: &Query,
    options: &Options,
    visit: &mut dyn FnMut(Found) -> Result<()>,
) -> Result<Census<'a>> {
    problem.require_room_for(true)?;
    if query.worst && query.limit.is_some() {
        return Err(Error::Invalid("the worst partition is sought among all; leave out the limit".into()));
    } else if query.selection == Selection::Positive && !problem.demands_ir() {
        return Err(Error::Invalid("positive partitions are individually rational; leave out `--without-ir`".into()));
    }
    let mut pairs = query.pairs.then(|| Pairs::new(problem.game().agent_count())).transpose()?;
    let none = |stopped: bool| Census {
        partitions: None,
        least: None,
        count: 0,
        complete: !stopped,
        stopped,
        pairs: None,
        worst: None,
        problem,
        query: query.clone(),
    };
    let goal = match &query.selection {
        Selection::All => Goal::Feasible,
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
    let needs_all = query.list || query.count || query.worst;
    let limit = query.limit.unwrap_or(if needs_all { usize::MAX } else { SAMPLE_FOR_PAIRS });
    let (mut count, mut beyond_limit, mut visited) = (0, false, Ok(()));
    let (mut lowest, mut is_at_bottom) = (None::<(Score, Partition)>, false);
    let complete = enumerate(problem, &goal, options, &mut |found| {
        pairs.iter_mut().for_each(|pairs| pairs.observe(&found()));
        if let Some(partition) = query.worst.then(found) {
            let score = problem.score_of(&problem.game().utilities(&partition));
            is_at_bottom = problem.demands_ir() && score.value.is_zero() && !(query.list || query.count || query.pairs);
            lowest = lowest.take().filter(|(known, _)| *known <= score).or(Some((score, partition)));
        }
        beyond_limit = count == limit;
        if !beyond_limit {
            count += 1;
            visited = visit(found);
        }
        if beyond_limit || is_at_bottom || visited.is_err() {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    })?;
    visited?;
    let mut stopped = !complete && !beyond_limit && !is_at_bottom;
    let mut worst = None;
    if let Some((score, partition)) = lowest.filter(|_| !stopped) {
        let free = problem.stability().map(|_| solve(&problem.without_stability(), options)).transpose()?;
        stopped = free.as_ref().is_some_and(|free| free.status != Status::Optimal);
        let price_of_anarchy = free.filter(|_| !stopped).and_then(|free| problem.ratio(&free.score?, &score));
        worst = Some(Worst { partition, score, price_of_anarchy });
    }
    if let Some(pairs) = pairs.as_mut().filter(|_| beyond_limit) {
        log::info!("asking about each pair");
        stopped = !pairs.settle(problem, &goal, options)?;
    }
    let least = if let Goal::AtLeast(score) = goal { Some(score.value) } else { None };
    let pairs = pairs.filter(|_| (count > 0 || beyond_limit) && !stopped);
    Ok(Census { least, count, complete, pairs, worst, ..none(stopped) })
}

impl Selection {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Optimal => "optimal",
            Self::Positive => "positive",
            Self::AtLeast(_) => "threshold",
            Self::All => "all",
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
        if self.query.worst {
            let described = |Worst { partition, score, .. }: &Worst| {
                let (welfare, value) = (self.problem.welfare(score), score.value.to_string());
                json!({"welfare": welfare, "value": value, "partition": json::partition(game, partition)})
            };
            object["worst"] = self.worst.as_ref().map(described).into();
            object["price_of_anarchy"] = self.worst.as_ref().and_then(|worst| worst.price_of_anarchy).into();
        }
        if self.query.pairs {
            let (pairs, named) = (self.pairs.as_ref(), |pair| json::names(game, pair));
            object["always_together"] = pairs.map(|pairs| Json::from_iter(pairs.always().map(named))).into();
            object["never_together"] = pairs.map(|pairs| Json::from_iter(pairs.never().map(named))).into();
        }
        object.serialize(serializer)
    }
}
