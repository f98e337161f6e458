//! Routes the polynomial cases to their own algorithms, each only where it is exact.

use super::{Answer, Decision, Method, reasons};
use crate::Stop;
use crate::game::{Class, Goal, Objective, Partition, Problem};
use crate::polynomial::{Exact, cliques, mutual_friends, packing, pairs, two_coalitions};

/// A proved answer: an optimal partition, or `None` because no partition fits.
pub(super) struct Settled {
    pub partition: Option<Partition>,
    pub method: Method,
    pub reason: Option<String>,
}

/// The optimum of an AEG with at most two coalitions, or of a game with at most two members a coalition.
/// `None` if neither applies to this objective and these constraints, or if stopped.
pub(super) fn optimum(problem: &Problem, stop: &Stop) -> Option<Settled> {
    let (exact, method) = match two_coalitions::optimum(problem) {
        Some(exact) => (exact, Method::TwoCoalitions),
        None => (pairs::optimum(problem, stop)?, Method::Matching),
    };
    let needs_everyone = matches!(problem.objective(), Objective::Nash | Objective::Egalitarian);
    let reason = match &exact {
        Exact::Impossible => Some(reasons::infeasible(problem).unwrap_or_else(|| none_fits(method).into())),
        Exact::Found(partition) if needs_everyone && !is_positive(problem, partition) => {
            Some(why_zero(problem, method))
        }
        Exact::Found(_) => None,
    };
    Some(Settled { partition: exact.into_partition(), method, reason })
}

/// The positive optimum of an AEG with few triangles. It is sought without most constraints, and must meet them all.
pub(super) fn among_few_cliques(problem: &Problem) -> Option<Partition> {
    let game = problem.game();
    let friends = (problem.objective().is_product() && game.is_like_aeg()).then(|| mutual_friends(game))??;
    cliques::optimum(&friends, game.size_limit()).filter(|best| problem.score(best).is_some())
}

/// Whether every counted agent can be positive, where Lemma 2 or 3 of the paper or a case of [`optimum`] applies.
pub(super) fn positivity(problem: &Problem) -> Option<Decision> {
    let (exact, method) = match two_coalitions::optimum(&problem.with_objective(Objective::Nash)) {
        Some(best) => (best.into_partition().filter(|best| is_positive(problem, best)).into(), Method::TwoCoalitions),
        None if problem.game().size_limit() <= 2 => (pairs::positive(problem)?, Method::Matching),
        None => return by_lemma(problem),
    };
    Some(match exact {
        Exact::Found(partition) => Decision { answer: Answer::Yes(partition), method, reason: None },
        Exact::Impossible => {
            let reason = reasons::infeasible(problem).unwrap_or_else(|| why_zero(problem, method));
            Decision { answer: Answer::No, method, reason: Some(reason) }
        }
    })
}

/// A maximum packing of mutual friends into pairs and triangles, as a start for local search.
/// It may break the constraints. `None` where it would not be quick.
pub(super) fn packing_start(problem: &Problem) -> Option<Partition> {
    mutual_friends(problem.game()).map(|friends| packing::for_game(problem.game(), &friends))
}

/// The lemmas assume no constraints. Their "no" holds under any, and their "yes" where its partition meets them.
fn by_lemma(problem: &Problem) -> Option<Decision> {
    let game = problem.game();
    let (partition, method, reason) = match game.class()? {
        Class::Aeg => {
            let packed = packing_start(problem)?;
            let reason = reasons::left_out(problem, &packed);
            (packed, Method::Packing, reason)
        }
        Class::Afg => {
            // One friend outweighs all enemies, and an agent without friends must stay alone.
            let together =
                Partition::from_labels(game.agents().map(|agent| game.is_friendless(agent).then_some(agent)));
            let reason = if is_positive(problem, &together) { None } else { reasons::never_positive(problem) };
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

fn why_zero(problem: &Problem, method: Method) -> String {
    reasons::never_positive(problem).unwrap_or_else(|| {
        String::from(match method {
            Method::TwoCoalitions => "no way to keep all enemies apart in two coalitions fits and leaves no one alone",
            _ => "no way to pair the agents fits and gives everyone a partner whom they like",
        })
    })
}

#[cfg(test)]
mod tests;
