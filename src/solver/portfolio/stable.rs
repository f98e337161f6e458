//! What a demand for stability adds at the entry points: its limits, and the test of the core, which no score makes.

use std::sync::Arc;

use crate::game::{Concept, Partition, Problem};
use crate::solver::price;
use crate::solver::search::{Incumbent, Options, Progress, ProgressCallback};
use crate::{Error, Result};

pub(super) fn require_supported(problem: &Problem, options: &Options) -> Result<()> {
    match problem.stability() {
        Some(Concept::Core) if options.proof.is_some() => Err(Error::Invalid(
            "no proof can be written under the core, which no formula of ours covers; `--proof` covers ns, is, cns and cis"
                .into(),
        )),
        Some(Concept::Core) => price::require_core_size(problem.game()),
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

/// As [`Incumbent::offer`], but under the core only if the partition is shown to have no blocking coalition.
pub(super) fn offer(incumbent: &Incumbent, partition: &Partition, options: &Options) -> Result<bool> {
    let problem = incumbent.problem();
    let is_safe = problem.stability() != Some(Concept::Core)
        || problem.score(partition) > incumbent.score() && is_blocked(problem, partition, options)? == Some(false);
    Ok(is_safe && incumbent.offer(partition.clone()))
}

/// A self-check: no score tests the core, so each step has had to do that before it offered a partition.
pub(super) fn confirm(problem: &Problem, partition: &Partition, options: &Options) -> Result<()> {
    if problem.stability() == Some(Concept::Core) && is_blocked(problem, partition, options)? == Some(true) {
        return Err(Error::Internal("a coalition blocks the partition that was found".into()));
    }
    Ok(())
}

/// `None` if stopped.
fn is_blocked(problem: &Problem, partition: &Partition, options: &Options) -> Result<Option<bool>> {
    Ok(price::blocking_coalitions(problem.judged_game(), partition, options)?.map(|found| !found.is_empty()))
}
