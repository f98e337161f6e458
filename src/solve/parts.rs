//! Independent parts of a game.
//!
//! Split a coalition between two sets of agents of whom none likes anyone in the other set: no utility falls. So some
//! optimal partition keeps such sets apart, unless splitting can break a constraint: a bound on the number of
//! coalitions, or a minimum size. Every objective is then best when it is best in each part.

use std::sync::Arc;

use rustworkx_core::petgraph::unionfind::UnionFind;

use super::options::ProgressCallback;
use super::route::{Route, Verdict};
use super::{Incumbent, Method, Options, Progress};
use crate::Result;
use crate::game::{Agent, Game, Goal, Objective, Partition, Problem, Score};

/// A part up to this size is solved in a moment.
const SMALL_PART: usize = 16;

/// Whether splitting a coalition never breaks a bound.
pub(super) fn splitting_is_free(game: &Game) -> bool {
    game.coalition_limit() == game.agent_count() && game.size_floor() == 1
}

/// The finest partition into independent parts.
pub(super) fn independent_parts(game: &Game) -> Partition {
    let n = game.agent_count();
    if !splitting_is_free(game) || game.default_value().is_positive() && n > 2048 {
        return Partition::grand(n);
    }
    let worst: Vec<_> =
        game.agents().map(|agent| -&game.best_utility(agent, game.size_limit().saturating_sub(2))).collect();
    let mut sets = UnionFind::<usize>::new(n);
    for agent in game.agents() {
        // A friend who could not bear the agent is never in the same coalition.
        let reachable = |friend: &Agent| *game.value(*friend, agent) >= worst[friend.index()];
        for friend in game.friends(agent) {
            if !sets.equiv(agent.index(), friend.index()) && reachable(&friend) {
                sets.union(agent.index(), friend.index());
            }
        }
    }
    for (a, b) in &game.constraints().together {
        sets.union(a.index(), b.index());
    }
    Partition::from_labels(sets.into_labeling())
}

/// A part with its own best partition and bound.
struct Part<'a> {
    members: &'a [Agent],
    problem: &'a Problem,
    incumbent: Incumbent<'a>,
    /// Whether nothing is left to do in it, and whether that is because its partition is optimal.
    proved: bool,
    optimal: bool,
}

/// Optimises each part, or looks in each for a partition that meets the goal, and offers the union.
pub(super) fn solve_each(whole: &Route, split: &Partition, goal: Option<&Goal>) -> Result<Verdict> {
    let problems = whole.problem.split(split);
    let new_part = |(members, problem)| Part {
        members,
        problem,
        incumbent: Incumbent::new(problem, None),
        proved: false,
        optimal: false,
    };
    let mut parts: Vec<Part> = split.coalitions().iter().map(Vec::as_slice).zip(&problems).map(new_part).collect();
    parts.sort_by_key(|part| part.members.len());
    let options = Options { progress: None, ..whole.options.clone() };
    for part in &parts {
        let route = Route::new(part.problem, &part.incumbent, &options);
        // An interrupted search should have something to show in the parts that it has not reached.
        if part.members.len() > SMALL_PART && !options.stop.is_set() {
            route.warm_up();
        }
    }
    // A threshold on a product or a sum is not one on each part, but the parts' optima decide it.
    let own_goal = |part: &Part| match goal? {
        Goal::AtLeast(_) | Goal::Above(_) if whole.problem.objective() != Objective::Egalitarian => None,
        Goal::Feasible => Some(Goal::Feasible),
        _ if part.problem.counted_agents().next().is_none() => Some(Goal::Feasible),
        Goal::Positive => Some(Goal::Positive),
        Goal::AtLeast(score) => Some(Goal::AtLeast(part.problem.threshold(score.value.clone()))),
        Goal::Above(score) => Some(Goal::Above(part.problem.threshold(score.value.clone()))),
    };
    let is_met = || goal.zip(whole.incumbent.best()).is_some_and(|(goal, (best, _))| whole.problem.meets(&best, goal));
    let zero_ruins =
        goal != Some(&Goal::Feasible) && matches!(whole.problem.objective(), Objective::Nash | Objective::Egalitarian);
    let mut verdict = Verdict::new(true, Method::Presolve);
    // Under a time limit each part first gets its share; the second round spends what is left.
    for round in 0..2 {
        let mut agents_left: usize = parts.iter().filter(|part| !part.proved).map(|part| part.members.len()).sum();
        for at in 0..parts.len() {
            let size = parts[at].members.len();
            if parts[at].proved || options.stop.is_set() {
                continue;
            }
            let options = options.with_share_of_time(if round == 0 { size as f64 / agents_left as f64 } else { 1.0 });
            agents_left -= size;
            if size > SMALL_PART && size * 64 > split.agent_count() {
                publish(whole, &parts);
                if is_met() {
                    return Ok(Verdict::new(true, Method::LocalSearch));
                }
                let progress = forward_progress(whole, &parts, at);
                parts[at].incumbent.set_progress(progress);
            }
            let part = &mut parts[at];
            let route = Route::new(part.problem, &part.incumbent, &options);
            let own_goal = own_goal(part);
            let outcome = own_goal.as_ref().map_or_else(|| route.optimise(), |goal| route.find(goal))?;
            (part.proved, part.optimal) = (outcome.proved, outcome.proved && own_goal.is_none());
            let fails = |(best, score): (Partition, Score)| {
                zero_ruins && score.agents > 0 && score.value.is_zero()
                    || own_goal.is_some_and(|goal| !part.problem.meets(&best, &goal))
            };
            if part.proved && part.incumbent.best().is_none_or(fails) {
                return Ok(outcome);
            } else if !outcome.proved || verdict.proved && verdict.method != Method::Price {
                verdict = outcome;
            }
        }
        if options.stop.remaining().is_none() {
            break;
        }
    }
    publish(whole, &parts);
    let proved = parts.iter().all(|part| part.proved);
    Ok(Verdict { proved, reason: verdict.reason.filter(|_| !proved), ..verdict })
}

/// Offers the union of the parts' partitions, and the bound that follows from theirs.
fn publish(whole: &Route, parts: &[Part]) {
    let mut labels = vec![(0, 0); whole.problem.game().agent_count()];
    for (number, part) in parts.iter().enumerate() {
        let best = part.incumbent.best();
        for (local, agent) in part.members.iter().enumerate() {
            labels[agent.index()] =
                (number, best.as_ref().map_or(local, |(best, _)| best.position_of(Agent::new(local))));
        }
    }
    whole.incumbent.offer(Partition::from_labels(labels));
    whole
        .incumbent
        .tighten_bound(joint_bound(whole.problem.objective(), &parts.iter().map(Share::of).collect::<Vec<_>>()));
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
        let welfare = score.as_ref().map_or(0.0, |score| part.problem.welfare(score));
        let varies = part.problem.objective() == Objective::NashSupport;
        let least = if varies { score.map_or(0, |score| score.agents) } else { counted };
        if part.optimal {
            Self { agents: [least; 2], welfare, bound: welfare }
        } else {
            Self { agents: [least, counted], welfare, bound: part.incumbent.bound() }
        }
    }
}

/// The welfare of the whole, from each part's number of agents and welfare.
fn combine(objective: Objective, parts: impl Iterator<Item = (usize, f64)>) -> f64 {
    let parts = parts.filter(|&(agents, _)| agents > 0);
    match objective {
        Objective::Utilitarian => parts.map(|(_, welfare)| welfare).sum(),
        Objective::Egalitarian => parts.map(|(_, welfare)| welfare).reduce(f64::min).unwrap_or(0.0),
        Objective::Nash | Objective::NashSupport => {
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
fn forward_progress(whole: &Route, parts: &[Part], at: usize) -> Option<ProgressCallback> {
    let (report, objective) = (whole.options.progress.clone()?, whole.problem.objective());
    let shares: Vec<Share> = parts.iter().map(Share::of).collect();
    Some(Arc::new(move |progress: Progress| {
        let mut shares = shares.clone();
        (shares[at].welfare, shares[at].bound) = (progress.welfare.unwrap_or(0.0), progress.upper_bound);
        let welfare =
            progress.welfare.map(|_| combine(objective, shares.iter().map(|share| (share.agents[0], share.welfare))));
        report(Progress { welfare, upper_bound: joint_bound(objective, &shares) });
    }))
}
