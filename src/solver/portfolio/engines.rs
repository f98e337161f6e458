//! The last step of the portfolio: an exact engine, with heuristics, bounds and SAT taking turns beside it.

use crate::game::Rule;
use crate::solver::market::Market;
use crate::solver::prover::Brief;
use crate::solver::search::{Engine, Halted, Method, Outcome, ScaledGame, Search, Task};
use crate::solver::{bound, heuristic, market, pairs, price, threshold};
use crate::{Error, Result};

/// Gives the incumbent what a short local search finds, unless that would have to be stable or may be negative.
pub(super) fn warm_up(task: &Task) -> Result<()> {
    if task.problem.stability().is_some() || !task.problem.demands_ir() || task.is_overdue() {
        return Ok(());
    }
    let scaled = ScaledGame::for_goal(task.problem, None);
    let search = Search::new(&scaled, None, task.incumbent, task.options);
    heuristic::warm_up(&search);
    search.outcome_or(Outcome::open(Method::LocalSearch)).map(drop)
}

pub(super) fn search(task: &Task) -> Result<Outcome> {
    let (engine, is_plain) = (task.options.engine, task.problem.stability().is_none());
    let scaled = ScaledGame::for_goal(task.problem, task.goal);
    let search = Search::new(&scaled, task.goal, task.incumbent, task.options);
    if task.is_overdue() {
        return Ok(Outcome::open(Method::LocalSearch));
    }
    let market =
        (is_plain && engine == Engine::Auto && search.parameters.equilibrium).then(|| Market::new(&search)).flatten();
    let is_settled = market.as_ref().is_some_and(|market| market::settles_at_once(&search, market)) || {
        heuristic::open(&search);
        !search.stop.is_set() && market.is_some_and(|market| market::settles(&search, market))
    };
    if is_settled {
        return search.outcome_or(Outcome::proved(Method::Equilibrium));
    } else if search.stop.is_set() {
        return search.outcome_or(Outcome::open(Method::LocalSearch));
    } else if is_plain {
        bound::add_background(&search, task.options.parameters.bound_start);
    }
    if engine == Engine::Auto {
        add_provers(&search);
    }
    // Where nothing would stop the search, SAT takes a stable problem over from the price engine.
    let hands_over = !is_plain && engine == Engine::Auto && !task.options.stop.is_limited();
    let exact = search.with_background(|| {
        let exact = price::exhaust(&search);
        if exact == Err(Halted::TooLarge) && !hands_over {
            search.background_only(u64::MAX);
        }
        exact
    });
    let outcome = search.outcome_or(match exact {
        Err(Halted::TooLarge) => given_up(is_plain),
        _ => Outcome { proved: exact.is_ok(), ..Outcome::open(Method::Price) },
    })?;
    if outcome.proved || exact != Err(Halted::TooLarge) || !hands_over {
        return Ok(outcome);
    }
    match by_sat(task, &Search::new(&scaled, task.goal, task.incumbent, task.options)) {
        Err(Error::TooLarge(_)) => Ok(outcome),
        by_sat => by_sat,
    }
}

/// Adds the engines that may end the search sooner than the price engine does.
fn add_provers(search: &Search) {
    let parameters = search.parameters;
    let problem = search.scaled.problem;
    if parameters.pair_engine {
        pairs::add_background(search, parameters.pairs_start);
    }
    if search.target.milestone().is_some() {
        // Fitting an AEG into few coalitions is graph colouring.
        let is_colouring = problem.game().is_like_aeg() && problem.game().rules().has(Rule::MaxCoalitions);
        let (weight, start) = match problem.stability() {
            Some(_) => (parameters.sat_stable_weight, parameters.sat_stable_start),
            None if is_colouring => (parameters.sat_colouring_weight, 0),
            None => (parameters.sat_weight, parameters.sat_start),
        };
        search.add_background(threshold::Milestone::new(search), weight, start);
    }
}

fn given_up(is_plain: bool) -> Outcome {
    let most = price::MOST_PRICED_AGENTS;
    let reason = match is_plain {
        true => format!("more than {most} agents depend on each other, in too many coalitions for the exact engines"),
        false => "the coalitions that a better stable partition could have are too many to list".into(),
    };
    Outcome { reason: Some(reason), ..Outcome::open(Method::LocalSearch) }
}

fn by_sat(task: &Task, search: &Search) -> Result<Outcome> {
    let Some(goal) = task.goal else { return maximise_by_sat(task, None) };
    threshold::settle(search, goal, task.options)?;
    search.outcome_or(Outcome::open(Method::Sat))
}

/// The threshold search. Where its formula is too large, the incumbent is still worth having.
pub(super) fn maximise_by_sat(task: &Task, brief: Option<&Brief>) -> Result<Outcome> {
    let Task { problem, incumbent, options, .. } = *task;
    match threshold::maximise(problem, incumbent, brief, options) {
        Err(Error::TooLarge(reason)) if options.proof.is_none() && incumbent.score().is_some() => {
            Ok(Outcome { reason: Some(reason), ..Outcome::open(Method::LocalSearch) })
        }
        proved => {
            let proved = proved?;
            Ok(Outcome { proved, method: Method::Sat, reason: options.caveat().filter(|_| proved) })
        }
    }
}
