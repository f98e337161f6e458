//! `solve` and `decide`: from a user's question to a task, and from its outcome to an answer.

use super::{by_sat, courtesy, gap, stable, tie_break, whole};
use crate::game::{Answer, Goal, Objective, Problem, Value};
use crate::numerics::outward;
use crate::solver::search::{Decision, Engine, Incumbent, Options, Outcome, Solution, Status, Task};
use crate::solver::walk;
use crate::{Error, Result, Stop};

/// Finds a partition that maximises the problem's objective, and proves it optimal unless stopped.
///
/// Where the optimum is 0, all allowed partitions tie. The one returned then pleases as many agents as a short search
/// under [`Objective::NashSupport`] can. A problem that demands stability is also solved without that demand.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    if let Some(gap) = options.gap.filter(|gap| !(0.0..=100.0).contains(gap)) {
        return Err(Error::Invalid(format!("the gap is a percentage from 0 to 100, not {gap}")));
    }
    stable::require_supported(problem, options)?;
    let options = &gap::with_stop_at_gap(options);
    if problem.stability().is_some() {
        return solve_stable(problem, options);
    }
    let incumbent = first_incumbent(problem, options)?;
    let task = Task { problem, goal: None, incumbent: &incumbent, options };
    conclude(&task, maximise(&task)?)
}

fn maximise(task: &Task) -> Result<Outcome> {
    if walk::takes(task.problem, task.options) {
        Ok(walk::settle(task))
    } else if needs_sat(task.problem, task.options)? {
        by_sat::maximise(task)
    } else {
        whole::maximise(task)
    }
}

/// Whether only the SAT solver may answer. Presolve, prices and the heuristics all rest on individual rationality.
fn needs_sat(problem: &Problem, options: &Options) -> Result<bool> {
    if !problem.demands_ir() && options.engine == Engine::Price {
        return Err(Error::Invalid(
            "the engine `price` does not support `--without-ir`; leave out one of the two".into(),
        ));
    }
    Ok(options.wants_sat_to_answer() || !problem.demands_ir())
}

/// The optimum without stability comes first. It bounds the stable one, is a start for it, and is often stable itself.
fn solve_stable(problem: &Problem, options: &Options) -> Result<Solution> {
    let (incumbent, plain) = (first_incumbent(problem, options)?, problem.without_stability());
    let first = stable::for_relaxation(&plain, options);
    let mut free = solve(&plain, &first)?;
    if let Some(most) = free.positive_bound {
        // A stable optimum with fewer positive agents may have a higher mean, so only the count is bounded.
        incumbent.tighten_positive_bound(most);
    } else if let Some(bound) = free.upper_bound {
        incumbent.tighten_bound(outward::up(bound));
    }
    let hinted = Options { start: free.partition.clone().or_else(|| options.start.clone()), ..options.clone() };
    let task = Task { problem, goal: None, incumbent: &incumbent, options: &hinted };
    let is_implied = stable::is_implied(problem, &free);
    match &free.partition {
        Some(best) if is_implied => _ = incumbent.offer(best.clone()),
        Some(best) => _ = stable::offer(&incumbent, best, options)?,
        None => {}
    }
    let is_settled = matches!(free.status, Status::Optimal | Status::Infeasible) && incumbent.score() == free.score;
    let outcome = if is_settled && options.proof.is_none() {
        let reason =
            free.reason.clone().or_else(|| free.score.as_ref().map(|_| "an unrestricted optimum is stable".into()));
        Outcome { proved: true, method: free.method, reason }
    } else {
        maximise(&task)?
    };
    let solution = conclude(&task, outcome)?;
    solution
        .partition
        .iter()
        .filter(|_| !is_implied)
        .try_for_each(|partition| stable::confirm(problem, partition, options))?;
    // The unrestricted search may go on in the time that is left, and must not end below the stable partition.
    if matches!(free.status, Status::Feasible | Status::Unknown)
        && (!options.stop.is_set() || solution.score > free.score)
    {
        let start = if solution.score > free.score { solution.partition.clone() } else { free.partition };
        free = solve(&plain, &Options { stop: options.stop.clone(), start, ..first })?;
    }
    Ok(Solution { unrestricted: Some(Box::new(free)), ..solution })
}

fn conclude(task: &Task, Outcome { proved, method, reason }: Outcome) -> Result<Solution> {
    let Task { problem, incumbent, .. } = *task;
    let (mut partition, mut score) = incumbent.best().unzip();
    let status = match (proved, &partition) {
        (true, Some(_)) => Status::Optimal,
        (false, Some(_)) => Status::Feasible,
        (true, None) => Status::Infeasible,
        (false, None) => Status::Unknown,
    };
    if proved && score.as_ref().is_some_and(|score| problem.is_ruined(score)) {
        partition = tie_break::please_most(task)?;
    }
    if problem.game().is_confidential() && problem.stability().is_none() && problem.demands_ir() {
        // It runs also after a time limit, as it is short.
        let budget = Stop::new().after_work(task.options.parameters.courtesy_work);
        partition = partition.map(|best| courtesy::most_courteous(problem, best, &budget));
        score = partition.as_ref().and_then(|best| problem.score(best));
    }
    let (upper_bound, positive_bound) = match proved {
        true => score.as_ref().map(|score| (problem.welfare_bound(score), score.agents)).unzip(),
        false => (Some(incumbent.bound()), Some(incumbent.positive_bound())),
    };
    let positive_bound = positive_bound.filter(|_| problem.objective().counts_positive());
    Ok(Solution { status, partition, score, upper_bound, positive_bound, method, reason, unrestricted: None })
}

/// Decides whether some partition gives every counted agent positive utility or, given a threshold, whether
/// one reaches that product, sum or least utility over all counted agents.
///
/// For a problem [without individual rationality](Problem::without_ir), no threshold asks for any partition.
pub fn decide(problem: &Problem, threshold: Option<&Value>, options: &Options) -> Result<Decision> {
    stable::require_supported(problem, options)?;
    let unasked = if problem.demands_ir() { Goal::Positive } else { Goal::Feasible };
    let asked = threshold.map_or(unasked, |value| Goal::AtLeast(problem.threshold(value.clone())));
    let decided = if walk::takes(problem, options) {
        let incumbent = Incumbent::new(problem, None);
        let task = Task { problem, goal: Some(&asked), incumbent: &incumbent, options };
        decision(&task, &asked, walk::settle(&task))
    } else if needs_sat(problem, options)? {
        by_sat::decide(problem, &asked, options)?
    } else {
        // Put so that the incumbent meets the goal as soon as any partition offered to it does.
        let wants_all_positive = threshold.is_none() || problem.objective().counts_positive();
        let objective = if wants_all_positive { Objective::Nash } else { problem.objective() };
        let goal = match threshold {
            Some(value) if value.is_positive() => &asked,
            _ if wants_all_positive => &Goal::Positive,
            _ => &Goal::Feasible,
        };
        reach(&problem.with_objective(objective), goal, options)?
    };
    match &decided.answer {
        Answer::Yes(partition) if !problem.meets(partition, &asked) => {
            Err(Error::Internal(format!("the partition from {} does not answer the question", decided.method)))
        }
        Answer::Yes(partition) => stable::confirm(problem, partition, options).map(|()| decided),
        _ => Ok(decided),
    }
}

/// Looks for a partition that meets the goal. A stable one is sought only if any does, and from that one on.
fn reach(problem: &Problem, goal: &Goal, options: &Options) -> Result<Decision> {
    let mut hint = None;
    if problem.stability().is_some() {
        let plain = problem.without_stability();
        let free = reach(&plain, goal, &stable::for_relaxation(&plain, options))?;
        match free.answer {
            Answer::No => return Ok(free),
            Answer::Yes(partition) => hint = Some(partition),
            Answer::Unknown => {}
        }
    }
    let incumbent = first_incumbent(problem, options)?;
    let options = &Options { start: hint.or_else(|| options.start.clone()), ..options.clone() };
    let task = Task { problem, goal: Some(goal), incumbent: &incumbent, options };
    Ok(decision(&task, goal, whole::settle(&task)?))
}

fn decision(task: &Task, goal: &Goal, Outcome { proved, method, reason }: Outcome) -> Decision {
    match task.incumbent.best().filter(|(best, _)| task.problem.meets(best, goal)) {
        Some((partition, _)) => Decision { answer: Answer::Yes(partition), method, reason: None },
        None => Decision { answer: if proved { Answer::No } else { Answer::Unknown }, method, reason },
    }
}

/// An incumbent with the better of the user's start and everyone alone, as far as those are allowed.
fn first_incumbent<'a>(problem: &'a Problem, options: &Options) -> Result<Incumbent<'a>> {
    let incumbent = Incumbent::new(problem, options.progress.clone());
    if let Some(start) = &options.start {
        let (given, needed) = (start.agent_count(), problem.game().agent_count());
        if given != needed {
            return Err(Error::Invalid(format!("the start has {given} agents, and the game has {needed}")));
        } else if !stable::offer(&incumbent, start, options)? {
            let unstable = if problem.stability().is_some() { "is not stable, " } else { "" };
            log::warn!(
                "the start {unstable}breaks a constraint or leaves someone below zero, so it serves only as a hint"
            );
        }
    }
    incumbent.start_from_extremes();
    Ok(incumbent)
}
