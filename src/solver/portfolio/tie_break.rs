//! Chooses among partitions that all score 0.

use super::whole;
use crate::Result;
use crate::game::{Objective, Partition};
use crate::solver::search::{Incumbent, Options, Task};
use crate::solver::subsets::{self, Lattice};

/// Where all allowed partitions score 0: the one that a short search finds to please most agents best.
pub(super) fn please_most(task: &Task) -> Result<Option<Partition>> {
    let parameters = &task.options.parameters;
    let (problem, agents) = (task.problem.with_objective(Objective::NashSupport), task.problem.game().agent_count());
    let work = (parameters.tie_break_work_per_pair * (agents as u64).pow(2)).min(parameters.tie_break_most_work);
    let options = Options { seed: task.options.seed, ..task.options.inner(task.options.stop.after_work(work)) };
    let incumbent = Incumbent::new(&problem, None);
    task.incumbent.best().map(|(best, _)| incumbent.offer(best));
    let own = Task { options: &options, ..task.on(&incumbent, None) };
    let lattice = (agents <= parameters.tie_break_most_tabulated && problem.stability().is_none())
        .then(|| Lattice::new(&problem))
        .flatten();
    if !options.stop.is_set() && lattice.and_then(|lattice| subsets::settle(&own, &lattice)).is_none() {
        whole::settle(&own)?;
    }
    Ok(incumbent.best().map(|(best, _)| best))
}
