//! The search that comes before the prover, to give it a good partition and its first prices.

use std::sync::Arc;

use super::whole;
use crate::certificate::check::header::MOST_AGENTS;
use crate::game::{Aggregate, Floor, Goal, Objective, Problem};
use crate::solver::prover::Brief;
use crate::solver::search::{Incumbent, Lead, Leads, Options, Task};
use crate::{Result, Stop};

/// Runs a search under this signal, and returns also what its price engine has left.
pub(super) fn with_leads<T>(
    stop: Stop,
    options: &Options,
    search: impl FnOnce(&Options) -> Result<T>,
) -> Result<(T, Vec<Lead>)> {
    let leads = Arc::<Leads>::default();
    let found = search(&Options { stop, leads: Some(Arc::clone(&leads)), ..options.clone() })?;
    Ok((found, leads.take()))
}

/// Seeks the optimum with all engines, for at most this much work and half of a time limit.
pub(super) fn survey(problem: &Problem, work: u64, options: &Options) -> Result<Brief> {
    let incumbent = Incumbent::new(problem, None);
    let start = options.start.clone().filter(|start| problem.score(start).is_some());
    start.clone().map(|start| incumbent.offer(start));
    incumbent.start_from_extremes();
    let own = Options { threads: options.threads, seed: options.seed, start, ..options.inner(Stop::new()) };
    let search = |options: &Options| whole::maximise(&Task { problem, goal: None, incumbent: &incumbent, options });
    let (outcome, leads) = with_leads(options.stop.for_share(0.5).after_work(work), &own, search)?;
    Ok(Brief { hint: incumbent.best().map(|(best, _)| best), leads, method: outcome.proved.then_some(outcome.method) })
}

/// The survey for a formula about the partitions that meet the goal.
pub(super) fn for_formula(problem: &Problem, goal: &Goal, options: &Options) -> Result<Brief> {
    let all_are_positive = problem.objective().counts_positive() && problem.floor_of(goal) == Floor::Positive;
    let nash = all_are_positive.then(|| problem.with_objective(Objective::Nash));
    survey(nash.as_ref().unwrap_or(problem), options.parameters.sat_survey_work, options)
}

/// Whether a formula about the problem's scores should be priced unasked, if plain ones do up to so many agents.
/// Prices say nothing about a least utility, and little about stable partitions.
pub(super) fn needs_prices(problem: &Problem, most_unpriced: usize) -> bool {
    (most_unpriced + 1..=MOST_AGENTS).contains(&problem.game().agent_count())
        && problem.objective().aggregate() != Aggregate::Least
        && problem.stability().is_none()
        && problem.demands_ir()
}
