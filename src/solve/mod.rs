//! Routing, presolve, local search and the two exact engines.

mod anneal;
mod bound;
mod grid;
mod incumbent;
mod market;
mod options;
mod outcome;
mod parts;
mod price;
mod reasons;
mod rematch;
mod route;
mod search;
mod special;
pub(crate) mod threshold;

pub(crate) use incumbent::Incumbent;
pub use options::{Engine, Options, Progress};
pub use outcome::{Answer, Decision, Method, Solution, Status};

use self::route::{Route, Verdict};
use crate::game::{Goal, Objective, Partition, Problem, Value};
use crate::{Error, Result};

/// The part of a time limit that a polynomial algorithm may take. It has nothing to show until it is done.
const SPECIAL_SHARE: f64 = 0.8;

/// Finds a partition that maximises the problem's objective, and proves it optimal unless stopped.
pub fn solve(problem: &Problem, options: &Options) -> Result<Solution> {
    let incumbent = Incumbent::new(problem, options.progress.clone());
    let Verdict { proved, method, reason } = maximise(problem, &incumbent, options)?;
    let (partition, score) = incumbent.best().unzip();
    let status = match (proved, &partition) {
        (true, Some(_)) => Status::Optimal,
        (false, Some(_)) => Status::Feasible,
        (true, None) => Status::Infeasible,
        (false, None) => Status::Unknown,
    };
    let upper_bound = if proved { score.as_ref().map(|score| problem.welfare(score)) } else { Some(incumbent.bound()) };
    Ok(Solution { status, partition, score, upper_bound, method, reason })
}

fn maximise(problem: &Problem, incumbent: &Incumbent, options: &Options) -> Result<Verdict> {
    let route = Route::new(problem, incumbent, options);
    if options.wants_sat_to_answer() {
        route.warm_up();
        return route.maximise_by_sat();
    }
    if let Some(reason) = reasons::infeasible(problem) {
        return Ok(Verdict::because(reason));
    }
    if options.engine == Engine::Auto
        && let Some(settled) = special::optimum(problem, &options.with_share_of_time(SPECIAL_SHARE).stop)
    {
        if settled.partition.as_ref().is_some_and(|partition| problem.score(partition).is_none()) {
            return Err(Error::Internal(format!("the {} algorithm gave an inadmissible partition", settled.method)));
        }
        settled.partition.map(|partition| incumbent.offer(partition));
        return Ok(Verdict { proved: true, method: settled.method, reason: settled.reason });
    }
    if !matches!(problem.objective(), Objective::Nash | Objective::Egalitarian) {
        return route.optimise();
    }
    let verdict = match shortcut_to_positive(problem, options) {
        Some(Decision { answer: Answer::No, method, reason }) => Verdict { proved: true, method, reason },
        shortcut => {
            if let Some(Answer::Yes(partition)) = shortcut.map(|decision| decision.answer) {
                incumbent.offer(partition);
            }
            route.optimise()?
        }
    };
    if !verdict.proved || incumbent.score().is_some() {
        return Ok(verdict);
    }
    // No partition pleases everyone, so all are worth 0, if there is any.
    incumbent.tighten_bound(0.0);
    let search = route.find(&Goal::Feasible)?;
    Ok(if incumbent.score().is_some() { verdict } else { search })
}

fn shortcut_to_positive(problem: &Problem, options: &Options) -> Option<Decision> {
    match reasons::never_positive(problem) {
        Some(reason) => Some(Decision { answer: Answer::No, method: Method::Presolve, reason: Some(reason) }),
        None if options.engine == Engine::Auto => special::positivity(problem),
        None => None,
    }
}

/// Decides whether some partition gives every counted agent positive utility or, given a threshold, whether
/// one reaches that product, sum or least utility over all counted agents.
pub fn decide(problem: &Problem, threshold: Option<&Value>, options: &Options) -> Result<Decision> {
    let asked = threshold.map_or(Goal::Positive, |value| Goal::AtLeast(problem.threshold(value.clone())));
    let decision = if options.wants_sat_to_answer() {
        let answer = threshold::find(problem, &asked, options)?;
        Decision { reason: options.caveat().filter(|_| answer == Answer::No), answer, method: Method::Sat }
    } else {
        // Put so that the incumbent meets the goal as soon as any partition offered to it does.
        let (objective, goal) = match (threshold, problem.objective()) {
            (None, _) => (Objective::Nash, Goal::Positive),
            (Some(value), Objective::NashSupport) if !value.is_positive() => (Objective::Nash, Goal::Positive),
            (Some(value), objective) if !value.is_positive() => (objective, Goal::Feasible),
            (Some(_), Objective::NashSupport) => (Objective::Nash, asked.clone()),
            (Some(_), objective) => (objective, asked.clone()),
        };
        reach(&problem.with_objective(objective), &goal, options)?
    };
    match &decision.answer {
        Answer::Yes(partition) if !problem.meets(partition, &asked) => {
            Err(Error::Internal(format!("the partition from {} does not answer the question", decision.method)))
        }
        _ => Ok(decision),
    }
}

fn reach(problem: &Problem, goal: &Goal, options: &Options) -> Result<Decision> {
    if let Some(reason) = reasons::infeasible(problem) {
        return Ok(Decision { answer: Answer::No, method: Method::Presolve, reason: Some(reason) });
    }
    let needs_positive = *goal != Goal::Feasible && problem.objective() != Objective::Utilitarian;
    if let Some(decision) = needs_positive.then(|| shortcut_to_positive(problem, options)).flatten()
        && (decision.answer == Answer::No || *goal == Goal::Positive)
    {
        return Ok(decision);
    }
    let special = (options.engine == Engine::Auto).then(|| special::optimum(problem, &options.stop)).flatten();
    let (best, verdict): (Option<Partition>, _) = match special {
        Some(settled) => (settled.partition, Verdict { proved: true, method: settled.method, reason: settled.reason }),
        None => {
            let incumbent = Incumbent::new(problem, options.progress.clone());
            let verdict = Route::new(problem, &incumbent, options).find(goal)?;
            (incumbent.best().map(|(partition, _)| partition), verdict)
        }
    };
    let Verdict { proved, method, reason } = verdict;
    Ok(match best.filter(|partition| problem.meets(partition, goal)) {
        Some(partition) => Decision { answer: Answer::Yes(partition), method, reason: None },
        None => Decision { answer: if proved { Answer::No } else { Answer::Unknown }, method, reason },
    })
}
