//! The portfolio's steps for special classes of games, each only where it is exact.

use crate::game::{Answer, Class, Floor, Goal, Objective, Partition, Problem};
use crate::solver::polynomial::{Exact, cliques, mutual_friends, packing, pairs, two_coalitions};
use crate::solver::presolve::reasons;
use crate::solver::search::{Decision, Engine, Method, Outcome, Task};
use crate::{Error, Result, Stop};

/// Settles an AEG with at most two coalitions, or a game with at most two members a coalition.
pub(crate) fn polynomial_optimum(task: &Task) -> Result<Option<Outcome>> {
    // Positivity alone has quicker algorithms.
    let applies = task.options.engine == Engine::Auto && task.goal != Some(&Goal::Positive);
    let Some(settled) = applies.then(|| optimum(task.problem, &task.options.most_of_the_time())).flatten() else {
        return Ok(None);
    };
    if settled.partition.as_ref().is_some_and(|partition| task.problem.score(partition).is_none()) {
        return Err(Error::Internal(format!("the {} algorithm gave an inadmissible partition", settled.method)));
    }
    settled.partition.map(|partition| task.incumbent.offer(partition));
    Ok(Some(Outcome { proved: true, method: settled.method, reason: settled.reason }))
}

/// Finds a partition with everyone positive, or shows that there is none, where that takes polynomial time.
pub(crate) fn positive_partition(task: &Task) -> Result<Option<Outcome>> {
    let applies = task.options.engine == Engine::Auto && task.floor() == Floor::Positive;
    let decision = applies.then(|| positivity(task.problem, &task.options.most_of_the_time())).flatten();
    let Some(Decision { answer, method, reason }) = decision else { return Ok(None) };
    let is_settled = answer == Answer::No || task.goal == Some(&Goal::Positive);
    if let Answer::Yes(partition) = answer {
        task.incumbent.offer(partition);
    }
    Ok(is_settled.then_some(Outcome { proved: true, method, reason }))
}

/// In an AEG, every clique splits into pairs and triangles, so no partition pleases more agents than a maximum packing
/// covers. That holds under any rules.
pub(crate) fn most_pleased(task: &Task) -> Result<Option<Outcome>> {
    let (game, counts) = (task.problem.game(), task.goal.is_none() && task.problem.objective().counts_positive());
    let applies =
        task.options.engine == Engine::Auto && task.options.parameters.packing_bound && counts && game.is_like_aeg();
    if let Some(packed) = applies.then(|| packing::of_mutual_friends(game, &task.options.most_of_the_time())).flatten()
    {
        task.incumbent.tighten_positive_bound(packed.coalitions().iter().map(Vec::len).filter(|&size| size > 1).sum());
        task.incumbent.offer(packed);
    }
    Ok(None)
}

/// Settles an AEG with few triangles. The optimum is sought without most rules, and counts only if it meets them all.
pub(crate) fn few_cliques(task: &Task) -> Result<Option<Outcome>> {
    let (problem, game) = (task.problem, task.problem.game());
    let applies = task.options.engine == Engine::Auto
        && task.options.parameters.few_cliques
        && task.goal.is_none()
        && problem.objective().is_product();
    let friends =
        (applies && game.is_like_aeg() && !task.options.stop.is_set()).then(|| mutual_friends(game)).flatten();
    let best = friends.and_then(|friends| {
        let steps_per_arc = task.options.parameters.few_cliques_steps_per_arc;
        cliques::optimum(&friends, game.size_limit(), steps_per_arc, &task.options.most_of_the_time())
    });
    Ok(best.filter(|best| problem.score(best).is_some()).map(|best| {
        task.incumbent.offer(best);
        Outcome::proved(Method::FewCliques)
    }))
}

/// A proved answer: an optimal partition, or `None` because no partition fits.
struct Settled {
    partition: Option<Partition>,
    method: Method,
    reason: Option<String>,
}

/// The optimum of an AEG with at most two coalitions, or of a game with at most two members a coalition.
/// `None` if neither applies to this objective and these constraints, or if stopped.
fn optimum(problem: &Problem, stop: &Stop) -> Option<Settled> {
    let (exact, method) = match two_coalitions::optimum(problem) {
        Some(exact) => (exact, Method::TwoCoalitions),
        None => (pairs::optimum(problem, stop)?, Method::Matching),
    };
    let needs_everyone = problem.objective().zero_ruins();
    let reason = match &exact {
        Exact::Impossible => Some(reasons::infeasible(problem).unwrap_or_else(|| none_fits(method).into())),
        Exact::Found(partition) if needs_everyone && !is_positive(problem, partition) => {
            Some(why_zero(problem, method, stop))
        }
        Exact::Found(_) => None,
    };
    Some(Settled { partition: exact.into_partition(), method, reason })
}

/// Whether every counted agent can be positive, where Lemma 2 or 3 of the paper or a case of [`optimum`] applies.
fn positivity(problem: &Problem, stop: &Stop) -> Option<Decision> {
    let (exact, method) = match two_coalitions::optimum(&problem.with_objective(Objective::Nash)) {
        Some(best) => (best.into_partition().filter(|best| is_positive(problem, best)).into(), Method::TwoCoalitions),
        None if problem.game().size_limit() <= 2 => (pairs::positive(problem)?, Method::Matching),
        None => return by_lemma(problem, stop),
    };
    Some(match exact {
        Exact::Found(partition) => Decision { answer: Answer::Yes(partition), method, reason: None },
        Exact::Impossible => {
            let reason = reasons::infeasible(problem).unwrap_or_else(|| why_zero(problem, method, stop));
            Decision { answer: Answer::No, method, reason: Some(reason) }
        }
    })
}

/// The lemmas assume no constraints. Their "no" holds under any, and their "yes" where its partition meets them.
fn by_lemma(problem: &Problem, stop: &Stop) -> Option<Decision> {
    let game = problem.game();
    let (partition, method, reason) = match game.class()? {
        Class::Aeg => {
            let packed = packing::of_mutual_friends(game, stop)?;
            let reason = reasons::left_out(problem, &packed);
            (packed, Method::Packing, reason)
        }
        Class::Afg => {
            // One friend outweighs all enemies, and an agent without friends must stay alone.
            let together =
                Partition::from_labels(game.agents().map(|agent| game.is_friendless(agent).then_some(agent)));
            let reason = if is_positive(problem, &together) { None } else { reasons::never_positive(problem, stop) };
            (together, Method::Presolve, reason)
        }
    };
    if reason.is_some() {
        return Some(Decision { answer: Answer::No, method, reason });
    }
    is_positive(problem, &partition).then_some(Decision { answer: Answer::Yes(partition), method, reason: None })
}

fn is_positive(problem: &Problem, partition: &Partition) -> bool {
    problem.meets(partition, &Goal::Positive)
}

fn none_fits(method: Method) -> &'static str {
    match method {
        Method::TwoCoalitions => "no way to keep all enemies apart in two coalitions has the sizes asked for",
        _ => "too few agents can be paired without someone falling below zero",
    }
}

fn why_zero(problem: &Problem, method: Method, stop: &Stop) -> String {
    reasons::never_positive(problem, stop).unwrap_or_else(|| {
        String::from(match method {
            Method::TwoCoalitions => "no way to keep all enemies apart in two coalitions fits and leaves no one alone",
            _ => "no way to pair the agents fits and gives everyone a partner whom they like",
        })
    })
}

#[cfg(test)]
mod tests;
