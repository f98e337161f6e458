//! Solves the components of a game apart, and joins their partitions and bounds.

use std::sync::Arc;

use super::{connected, engines};
use crate::Result;
use crate::game::{Agent, Aggregate, Goal, Objective, Partition, Problem};
use crate::solver::presolve;
use crate::solver::search::{GrowingBudget, Incumbent, Method, Options, Outcome, Progress, ProgressCallback, Task};

/// A part with its own best partition and bound.
struct Part<'a> {
    members: &'a [Agent],
    problem: &'a Problem,
    incumbent: Incumbent<'a>,
    /// Whether nothing is left to do in it, and whether that is because its partition is optimal.
    proved: bool,
    optimal: bool,
}

impl Part<'_> {
    /// What the whole's goal asks of this part. A threshold on a product or a sum needs the part's optimum.
    fn goal(&self, whole: Option<&Goal>) -> Option<Goal> {
        let is_least = self.problem.objective().aggregate() == Aggregate::Least;
        match whole? {
            Goal::AtLeast(_) | Goal::Above(_) if !is_least => None,
            Goal::Feasible => Some(Goal::Feasible),
            _ if self.problem.counted_agents().next().is_none() => Some(Goal::Feasible),
            Goal::Positive => Some(Goal::Positive),
            Goal::AtLeast(score) => Some(Goal::AtLeast(self.problem.threshold(score.value.clone()))),
            Goal::Above(score) => Some(Goal::Above(self.problem.threshold(score.value.clone()))),
        }
    }

    /// Whether, once proved, this part shows that the whole has no wanted partition.
    fn fails(&self, goal: Option<&Goal>) -> bool {
        match goal {
            Some(goal) => !self.incumbent.meets(goal),
            None => self.incumbent.score().is_none_or(|score| self.problem.is_ruined(&score)),
        }
    }
}

/// Optimises each component, or looks in each for a partition that meets the goal, and offers the union.
pub(super) fn solve_apart(whole: &Task) -> Result<Option<Outcome>> {
    let parameters = &whole.options.parameters;
    let split = parameters.components.then(|| presolve::components(whole.problem, parameters));
    let Some(split) = split.filter(|split| split.coalitions().len() > 1) else { return Ok(None) };
    let problems = whole.problem.split(&split);
    let new_part = |(members, problem)| Part {
        members,
        problem,
        incumbent: Incumbent::new(problem, None),
        proved: false,
        optimal: false,
    };
    let mut parts: Vec<Part> = split.coalitions().iter().map(Vec::as_slice).zip(&problems).map(new_part).collect();
    parts.sort_by_key(|part| part.members.len());
    let options = Options { progress: None, start: None, ..whole.options.clone() };
    let quiet = Task { options: &options, ..*whole };
    let start =
        whole.incumbent.best().map(|(best, _)| best).filter(|best| best.coalitions().len() < best.agent_count());
    for (at, part) in parts.iter().enumerate() {
        if let Some(start) = &start {
            part.incumbent.offer(Partition::from_labels(part.members.iter().map(|&agent| start.position_of(agent))));
        }
        part.incumbent.start_from_extremes();
        // An interrupted search should have something to show in the parts that it has not reached.
        let follows_large_part = at > 0 && parts[at - 1].members.len() > parameters.components_small;
        if follows_large_part && !options.stop.is_set() {
            engines::warm_up(&quiet.on(&part.incumbent, None))?;
        }
    }
    let mut outcome = Outcome::proved(Method::Presolve);
    let mut budget = GrowingBudget::new(parameters.components_first_work, parameters.components_growth);
    loop {
        let mut open = parts.iter().filter(|part| !part.proved).count();
        let mut was_cut_short = false;
        for at in 0..parts.len() {
            let size = parts[at].members.len();
            if parts[at].proved || options.stop.is_set() {
                continue;
            } else if size > parameters.components_small && size * parameters.components_reported > split.agent_count()
            {
                publish(whole, &parts);
                if whole.goal.is_some_and(|goal| whole.incumbent.meets(goal)) {
                    return Ok(Some(Outcome::proved(Method::LocalSearch)));
                }
                let progress = forward_progress(whole, &parts, at);
                parts[at].incumbent.set_progress(progress);
            }
            let takes_turns = open > 1 && (options.stop.is_limited() || options.gap.is_some());
            let stop = if takes_turns { budget.limit(&options.stop) } else { options.stop.clone() };
            let (part, options) = (&mut parts[at], Options { stop, ..options.clone() });
            let goal = part.goal(whole.goal);
            let own = connected::settle(&Task { options: &options, ..whole.on(&part.incumbent, goal.as_ref()) })?;
            (part.proved, part.optimal) = (own.proved, own.proved && goal.is_none());
            open -= usize::from(own.proved);
            was_cut_short |= takes_turns && !own.proved;
            if part.proved && part.fails(goal.as_ref()) {
                return Ok(Some(own));
            } else if !own.proved || own.method != Method::Presolve && (outcome.method != Method::Price || open == 0) {
                outcome = own;
            }
        }
        if !was_cut_short || options.stop.is_set() {
            break;
        }
        publish(whole, &parts);
        budget.grow();
    }
    publish(whole, &parts);
    let proved = parts.iter().all(|part| part.proved);
    Ok(Some(Outcome { proved, reason: outcome.reason.filter(|_| !proved), ..outcome }))
}

/// Offers the union of the parts' partitions, and the bound that follows from theirs.
fn publish(whole: &Task, parts: &[Part]) {
    let mut labels = vec![(0, 0); whole.problem.game().agent_count()];
    for (number, part) in parts.iter().enumerate() {
        let best = part.incumbent.best();
        for (local, agent) in part.members.iter().enumerate() {
            labels[agent.index()] =
                (number, best.as_ref().map_or(local, |(best, _)| best.position_of(Agent::new(local))));
        }
    }
    whole.incumbent.offer(Partition::from_labels(labels));
    let shares: Vec<Share> = parts.iter().map(Share::of).collect();
    whole.incumbent.tighten_bound(joint_bound(whole.problem.objective(), &shares));
    whole.incumbent.tighten_positive_bound(shares.iter().map(|share| share.agents[1]).sum());
}

/// A part's standing, in numbers.
#[derive(Clone, Copy)]
struct Share {
    /// The fewest and the most agents that the part's optimum is taken over.
    agents: [usize; 2],
    welfare: f64,
    bound: f64,
}

impl Share {
    fn of(part: &Part) -> Self {
        let (counted, score) = (part.problem.counted_agents().count(), part.incumbent.score());
        let welfare = score.as_ref().map_or(0.0, |score| part.problem.welfare_bound(score));
        let [least, most] = match part.problem.objective().counts_positive() {
            true => [score.map_or(0, |score| score.agents), part.incumbent.positive_bound()],
            false => [counted; 2],
        };
        if part.optimal {
            Self { agents: [least; 2], welfare, bound: welfare }
        } else {
            Self { agents: [least, most], welfare, bound: part.incumbent.bound() }
        }
    }
}

/// The welfare of the whole, from each part's number of agents and welfare.
fn combine(objective: Objective, parts: impl Iterator<Item = (usize, f64)>) -> f64 {
    let parts = parts.filter(|&(agents, _)| agents > 0);
    match objective.aggregate() {
        Aggregate::Sum => parts.map(|(_, welfare)| welfare).sum(),
        Aggregate::Least => parts.map(|(_, welfare)| welfare).reduce(f64::min).unwrap_or(0.0),
        Aggregate::Product => {
            let (agents, logs) = parts.fold((0, 0.0), |(count, logs), (agents, welfare)| {
                (count + agents, logs + agents as f64 * welfare.max(f64::MIN_POSITIVE).ln())
            });
            if agents == 0 { 0.0 } else { (logs / agents as f64).exp() }
        }
    }
}

fn joint_bound(objective: Objective, shares: &[Share]) -> f64 {
    // The parts whose count is open are taken at their highest bound, so that the mean is highest at one extreme.
    let is_open = |share: &Share| share.agents[0] < share.agents[1];
    let highest = shares.iter().filter(|share| is_open(share)).map(|share| share.bound).fold(0.0, f64::max);
    let at = |extreme: usize| {
        combine(
            objective,
            shares.iter().map(|share| (share.agents[extreme], if is_open(share) { highest } else { share.bound })),
        )
    };
    at(0).max(at(1)) * (1.0 + 1e-9)
}

/// Reports the progress in one part as that of the whole.
fn forward_progress(whole: &Task, parts: &[Part], at: usize) -> Option<ProgressCallback> {
    let (report, objective) = (whole.options.progress.clone()?, whole.problem.objective());
    let shares: Vec<Share> = parts.iter().map(Share::of).collect();
    Some(Arc::new(move |progress: Progress| {
        let mut shares = shares.clone();
        (shares[at].welfare, shares[at].bound) = (progress.welfare.unwrap_or(0.0), progress.upper_bound);
        let welfare =
            progress.welfare.map(|_| combine(objective, shares.iter().map(|share| (share.agents[0], share.welfare))));
        let of = |(number, share): (usize, &Share)| if number == at { progress.agents } else { share.agents };
        let agents = shares.iter().enumerate().map(of).fold([0, 0], |[a, b], [c, d]| [a + c, d.saturating_add(b)]);
        report(Progress { welfare, upper_bound: joint_bound(objective, &shares), agents });
    }))
}
