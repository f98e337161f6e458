//! The questions that SAT answers: is there a partition that meets a goal, which is the best, and which are there?
//!
//! A partition counts only once it is evaluated exactly. A "no" rests on the solver, and on the encoding losing no
//! partition that meets the goal.

use std::ops::ControlFlow;

use super::proof;
use super::session::Session;
use crate::Result;
use crate::game::{Answer, Goal, Partition, Problem, Value};
use crate::numerics::outward;
use crate::sat::encode::{Encoded, Halt, Shortlist, Style};
use crate::solver::models::style;
use crate::solver::prover::{self, Brief};
use crate::solver::search::{Incumbent, Options};

/// The coalitions that prices leave for the goal; `None` without a brief, or if they do not soon leave few enough.
fn shortlist(problem: &Problem, goal: &Goal, brief: Option<&Brief>, options: &Options) -> Option<Shortlist> {
    let own = options.inner(options.stop.after_work(options.parameters.sat_pricing_work));
    let shortlist = prover::shortlist(problem, (goal, None), brief?, &own).ok()?;
    log::info!("SAT: prices leave {} coalitions", shortlist.coalitions.len());
    Some(shortlist)
}

/// Looks for a partition that meets the goal, by a priced formula if there is a brief. `Error::TooLarge` if the
/// formula would not fit.
pub(crate) fn find(problem: &Problem, goal: &Goal, brief: Option<&Brief>, options: &Options) -> Result<Answer> {
    let shortlist = shortlist(problem, goal, brief, options);
    let found = match &options.proof {
        Some(folder) => proof::find(problem, goal, shortlist.as_ref(), options, folder),
        None => find_in_style(problem, goal, options, style(options), shortlist.as_ref()),
    };
    found.map(|found| found.map_or(Answer::No, Answer::Yes)).or_else(|halt| halt.or(Answer::Unknown))
}

/// Improves the incumbent until no better partition exists (`true`) or the search is stopped (`false`).
/// `true` with an empty incumbent means that no partition fits.
pub(crate) fn maximise(
    problem: &Problem,
    incumbent: &Incumbent,
    brief: Option<&Brief>,
    options: &Options,
) -> Result<bool> {
    let search = || {
        options.proof.as_deref().map_or(Ok(()), proof::prepare)?;
        let to_beat = || incumbent.score().map_or(Goal::Feasible, Goal::Above);
        let first = to_beat();
        let list = shortlist(problem, &first, brief.filter(|_| first.is_score()), options);
        maximise_in_style(problem, incumbent, options, style(options), list.as_ref())?;
        let (Some(folder), last) = (&options.proof, to_beat()) else { return Ok(()) };
        let list = if last == first { list } else { shortlist(problem, &last, brief, options) };
        proof::refute(problem, &last, list.as_ref(), options, folder)
    };
    search().map(|()| true).or_else(|halt| halt.or(false))
}

/// Visits each partition that meets the goal once, and says whether that was all: not if stopped or broken off.
pub(crate) fn enumerate(
    problem: &Problem,
    goal: &Goal,
    options: &Options,
    visit: &mut dyn FnMut(Partition) -> ControlFlow<()>,
) -> Result<bool> {
    enumerate_in_style(problem, goal, options, style(options), visit).or_else(|halt| halt.or(false))
}

pub(super) fn find_in_style(
    problem: &Problem,
    goal: &Goal,
    options: &Options,
    style: Style,
    shortlist: Option<&Shortlist>,
) -> Encoded<Option<Partition>> {
    Session::for_goal(problem, goal, options, style, shortlist)?.next(goal, &mut |_| ControlFlow::Continue(()))
}

pub(super) fn enumerate_in_style(
    problem: &Problem,
    goal: &Goal,
    options: &Options,
    style: Style,
    visit: &mut dyn FnMut(Partition) -> ControlFlow<()>,
) -> Encoded<bool> {
    let mut session = Session::for_goal(problem, goal, options, Style { orders_twins: false, ..style }, None)?;
    while let Some(partition) = session.next(goal, &mut |_| ControlFlow::Continue(()))? {
        session.exclude_last();
        if visit(partition).is_break() {
            return Ok(false);
        }
    }
    Ok(true)
}

pub(super) fn maximise_in_style(
    problem: &Problem,
    incumbent: &Incumbent,
    options: &Options,
    style: Style,
    shortlist: Option<&Shortlist>,
) -> Encoded<()> {
    incumbent.utopia();
    if incumbent.score().is_none() {
        let Some(partition) = find_in_style(problem, &Goal::Feasible, options, style, None)? else { return Ok(()) };
        incumbent.offer(partition);
    }
    let best = || incumbent.score().ok_or_else(|| Halt::from(crate::Error::Internal("a partition was lost".into())));
    let floor = problem.floor_of(&Goal::Above(best()?));
    let mut session = Session::new(problem, floor, true, options, style, shortlist)?;
    if let Some(ceiling) = session.ceiling()? {
        incumbent.tighten_bound(ceiling);
        descend(problem, incumbent, options, &mut session, ceiling)?;
    }
    loop {
        let (improvements, score) = (incumbent.improvements(), best()?);
        log::info!("SAT: looking for more than {}", problem.welfare(&score));
        let mut is_overtaken = false;
        let found = session.next(&Goal::Above(score), &mut |_| {
            is_overtaken = incumbent.improvements() != improvements;
            if is_overtaken { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        match found {
            Some(partition) => drop(incumbent.offer(partition)),
            None if is_overtaken => {}
            None => return Ok(()),
        }
    }
}

/// Tries thresholds ever further below a tight bound, until one has a model. High thresholds are quick to refute and
/// lower the bound, and the first model is near the optimum, which spares the climb its many slow steps.
fn descend(
    problem: &Problem,
    incumbent: &Incumbent,
    options: &Options,
    session: &mut Session,
    ceiling: f64,
) -> Encoded<()> {
    let agents = problem.counted_agents().count();
    for fall in
        (0..).map(|round| options.parameters.sat_first_fall * f64::powi(2.0, round)).take_while(|&fall| fall < 1.0)
    {
        let welfare = ceiling * (1.0 - fall);
        let Ok(value) = format!("{welfare:.6e}").parse::<Value>() else { break };
        let bound = outward::up(value.to_f64());
        let score = problem.threshold(if problem.objective().is_product() { value.pow(agents as u32) } else { value });
        if incumbent.score().is_some_and(|best| best >= score) {
            break;
        }
        if bound < incumbent.bound() {
            log::info!("SAT: trying {welfare}");
            if let Some(partition) = session.probe(&Goal::AtLeast(score))? {
                incumbent.offer(partition);
                break;
            }
            incumbent.tighten_bound(bound);
        }
    }
    Ok(())
}
