//! Tries the game without the rules that tie its coalitions together: a limit on their number, rooms, and least sizes or
//! sums. Such a rule switches off components and much else, and yet it often does not bind.
//!
//! The optimum without them bounds the one with them, and is the answer if it meets them.

use super::step::Step::{self, Always};
use super::step::first_to_end;
use super::{components, connected, engines, gap};
use crate::game::{Game, Partition};
use crate::numerics::outward;
use crate::solver::search::{Engine, GrowingBudget, Incumbent, Options, Outcome, Task};
use crate::solver::{presolve, special};
use crate::{Result, Stop};

const STEPS: [Step; 3] =
    [Always(special::polynomial_optimum), Always(presolve::by_extremes), Always(components::solve_apart)];

pub(super) fn without_joining_rules(task: &Task) -> Result<Option<Outcome>> {
    let (problem, options, parameters) = (task.problem, task.options, &task.options.parameters);
    let applies = parameters.loose_rules
        && options.engine == Engine::Auto
        && task.goal.is_none()
        && !problem.splitting_is_free()
        && !problem.game().has_rooms()
        && problem.game().agent_count() >= parameters.loose_least_agents
        && has_spare_seats(problem.game());
    if !applies {
        return Ok(None);
    }
    let relaxed = problem.splittable()?;
    let free = Incumbent::new(&relaxed, None);
    let stop = options.stop.for_share(parameters.loose_time_share);
    let quiet = |stop: Stop| Options { stop, progress: None, start: None, ..options.clone() };
    options.start.iter().for_each(|start| _ = free.offer(start.clone()));
    engines::warm_up(&Task { options: &quiet(stop.clone()), ..task.on(&free, None) })?;
    let mut budget = GrowingBudget::new(parameters.loose_first_work, parameters.loose_growth);
    let is_near = |(best, _): (Partition, _)| {
        misplaced(problem.game(), &best) as f64 <= parameters.loose_most_misplaced * best.agent_count() as f64
    };
    if !free.best().is_none_or(is_near) {
        return Ok(None);
    }
    let hinted = |stop: Stop| Options {
        stop,
        start: free.best().map(|(best, _)| best).or_else(|| options.start.clone()),
        ..options.clone()
    };
    let with_rules = |stop: Stop| connected::settle(&Task { options: &hinted(stop), ..*task });
    // An interrupted search should have an allowed partition to show.
    if !free.best().is_some_and(|(best, _)| task.incumbent.offer(best)) {
        engines::warm_up(&Task { options: &hinted(stop.clone()), ..*task })?;
    }
    while !stop.is_set() {
        let own = gap::with_stop_at_gap(&quiet(budget.limit(&stop)));
        let watched = Incumbent::new(&relaxed, own.progress.clone());
        free.best().map(|(best, _)| watched.offer(best));
        let outcome = first_to_end(&STEPS, connected::settle, &Task { options: &own, ..task.on(&watched, None) })?;
        watched.best().map(|(best, _)| free.offer(best));
        if let Some(outcome) = take_over(task, &watched, outcome) {
            return Ok(Some(outcome));
        }
        // A small game may be proved from a wide gap, but a large one never is.
        let is_hopeless = problem.game().agent_count() > parameters.large_game
            && watched.total_gap() > parameters.schedule_hopeless_total_gap;
        if task.incumbent.has_ceiling() || is_hopeless || !free.best().is_none_or(is_near) {
            break;
        }
        // The rules may be what makes the game easy, above all if they bind.
        let divisor = if task.incumbent.score() < free.score() { 1 } else { parameters.loose_growth };
        let outcome = with_rules(stop.after_work(budget.work() / divisor))?;
        if outcome.proved {
            return Ok(Some(outcome));
        }
        task.incumbent.best().map(|(best, _)| free.offer(best));
        budget.grow();
    }
    with_rules(options.stop.clone()).map(Some)
}

/// Gives the task what follows from a search without the rules, and ends it if that is enough.
fn take_over(task: &Task, free: &Incumbent, outcome: Outcome) -> Option<Outcome> {
    let best = free.best().filter(|(_, score)| !task.problem.is_ruined(score));
    let Some((best, score)) = best else { return outcome.proved.then_some(outcome) };
    if outcome.proved {
        task.incumbent.set_ceiling(score.clone(), outcome);
    }
    task.incumbent.offer(best);
    let (agents, bound) = match task.incumbent.has_ceiling() {
        true => (score.agents, task.problem.welfare_bound(&score)),
        false => (free.positive_bound(), free.bound()),
    };
    task.incumbent.tighten_positive_bound(agents);
    // An optimum with fewer positive agents may have a higher mean.
    if !task.problem.objective().counts_positive() || task.incumbent.agents() == agents {
        task.incumbent.tighten_bound(outward::up(bound));
    }
    task.incumbent.ceiling_reached()
}

/// False if the rules fix the size of every coalition to within one, which no search without them is likely to match.
fn has_spare_seats(game: &Game) -> bool {
    game.size_floor() == 1 || game.size_limit() > game.size_floor() + 1
}

/// About how many agents of the partition would have to move for it to meet the rules.
fn misplaced(game: &Game, partition: &Partition) -> usize {
    let rules = game.rules();
    let mut sizes: Vec<usize> = partition.coalitions().iter().map(Vec::len).collect();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    let unseated =
        sizes.iter().zip(rules.size_ranks().chain(std::iter::repeat(0))).map(|(size, room)| size.saturating_sub(room));
    let in_breach = partition
        .coalitions()
        .iter()
        .filter(|members| members.len() < rules.min_size || !rules.sums.iter().all(|rule| rule.is_met_by(members)));
    unseated.chain(in_breach.map(Vec::len)).sum()
}
