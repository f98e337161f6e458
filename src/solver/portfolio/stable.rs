//! What a demand for stability adds at the entry points: its limits, and the search for witnesses, which no score makes.

use std::sync::Arc;

use crate::game::{Aggregate, Concept, Partition, Problem};
use crate::solver::price::{self, witnesses};
use crate::solver::search::{Incumbent, Options, Progress, ProgressCallback, Solution, Status};
use crate::{Error, Result};

pub(super) fn require_supported(problem: &Problem, options: &Options) -> Result<()> {
    problem.require_room_for(true)?;
    match problem.stability() {
        Some(concept) if concept.takes_search() && options.proof.is_some() => Err(Error::Invalid(format!(
            "no proof can be written under `{concept}`, which no formula of ours covers; `--proof` covers ns, is, cns and cis"
        ))),
        Some(Concept::Core | Concept::StrictCore) => price::require_core_size(problem.game()),
        _ => Ok(()),
    }
}

/// The options for the problem without stability: half of a time limit, and no word of partitions that may be unstable.
pub(super) fn for_relaxation(plain: &Problem, options: &Options) -> Options {
    let stop = options.stop.for_share(options.parameters.unrestricted_time_share);
    let of_bound = |report: ProgressCallback| -> ProgressCallback {
        Arc::new(move |progress| report(Progress { welfare: None, ..progress }))
    };
    // A bound on the mean of those who are positive holds only for as many of them as the optimum has.
    let progress = options.progress.clone().filter(|_| !plain.objective().counts_positive()).map(of_bound);
    let start = options.start.clone().filter(|start| plain.score(start).is_some());
    Options { stop, start, proof: None, progress, ..options.clone() }
}

/// Whether the solution of the problem without stability is stable by a theorem, which spares the search for a witness:
/// a partition that dominated it would be individually rational, and score more.
pub(super) fn is_implied(problem: &Problem, free: &Solution) -> bool {
    problem.stability() == Some(Concept::Pareto)
        && free.status == Status::Optimal
        && problem.objective().aggregate() != Aggregate::Least
        && free.score.as_ref().is_some_and(|score| !problem.is_ruined(score))
        && (problem.demands_ir() || !problem.ignores_friendless())
        && problem.game().constraints() == problem.judged_game().constraints()
}

/// As [`Incumbent::offer`], but under a concept that takes a search only if no witness is shown to exist.
pub(super) fn offer(incumbent: &Incumbent, partition: &Partition, options: &Options) -> Result<bool> {
    let problem = incumbent.problem();
    let is_safe = problem.searched_stability().is_none()
        || problem.score(partition) > incumbent.score() && is_beaten(problem, partition, options)? == Some(false);
    Ok(is_safe && incumbent.offer(partition.clone()))
}

/// A self-check: no score tests these concepts, so each step has had to do that before it offered a partition.
pub(super) fn confirm(problem: &Problem, partition: &Partition, options: &Options) -> Result<()> {
    if is_beaten(problem, partition, options)? == Some(true) {
        return Err(Error::Internal("the partition that was found is not stable".into()));
    }
    Ok(())
}

/// `None` if stopped.
fn is_beaten(problem: &Problem, partition: &Partition, options: &Options) -> Result<Option<bool>> {
    let Some(concept) = problem.searched_stability() else { return Ok(Some(false)) };
    Ok(witnesses(problem.judged_game(), concept, partition, options)?.map(|found| !found.is_empty()))
}
