//! Verifies a formula: the checker follows its steps to a list of coalitions, and the encoder must give its clauses.

use super::check::text::Reader;
use super::check::{self, Checked, Fault, Tick};
use super::narrowing::Narrowing;
use super::proved::{Claim, Exported, Proved, Verdict};
use crate::export::{Decoder, Layout, Target};
use crate::game::{Game, Goal, Problem};
use crate::sat::encode::{Halt, Shortlist};
use crate::{Error, Result, Stop};

pub(super) fn verify(name: &str, formula: Decoder, game: &Game, stop: &Stop, tick: Tick) -> Result<Verdict> {
    let (header, again) = (&formula.header, |why: &str| Error::input(name, None, format!("{why}; export it again")));
    let layout = header.layout.ok_or_else(|| again("it does not name its layout, as older formulas do not"))?;
    let problem = header.question.problem(game)?;
    if matches!(&header.question.goal, Goal::AtLeast(score) | Goal::Above(score) if score.agents > game.agent_count()) {
        return Err(again("its goal is over more agents than there are"));
    }
    let mut text = header.steps.as_bytes();
    let mut steps = Reader::of_steps(&mut text, game.agent_count());
    let shortlist = match (layout == Layout::Priced).then(|| narrow(&formula, &problem, &mut steps, tick)).transpose() {
        Ok(shortlist) => shortlist,
        Err(Fault::Unproved(why)) if steps.line.get() == 0 => return Ok(Verdict::Fails(why.into())),
        Err(Fault::Unproved(why)) => return Ok(Verdict::Fails(format!("step {}: {why}", steps.line.get()))),
        Err(Fault::Unreadable(why)) => return Err(again(&format!("step {}: {why}", steps.line.get()))),
        Err(Fault::Io(error)) => return Err(Error::io(name, error)),
        Err(Fault::Stopped) => return Ok(Verdict::Stopped),
    };
    let known = shortlist.as_ref().and_then(|list| list.known.clone());
    let exported = Exported {
        target: header.target,
        layout,
        coalitions: shortlist.as_ref().map(|list| list.coalitions.len()),
        known: known.and_then(|known| problem.score(&known).map(|score| (known, score))),
        goal: header.question.goal.clone(),
    };
    match formula.difference(&problem, layout, shortlist.as_ref(), stop) {
        Ok(None) => Ok(Verdict::Holds(Box::new(Proved { problem, claim: Claim::Formula(exported) }))),
        Ok(Some(difference)) => Ok(Verdict::Fails(difference)),
        Err(Halt::Stopped) => Ok(Verdict::Stopped),
        Err(Halt::Failed(error)) => Err(error),
    }
}

fn narrow(formula: &Decoder, problem: &Problem, steps: &mut Reader, tick: Tick) -> Checked<Shortlist> {
    let header = &formula.header;
    // A solver that only decides would miss the partitions below the known one.
    if header.known.is_some() && header.target == Target::Cnf {
        return Err(Fault::Unproved("a CNF may not have a `known` partition"));
    }
    let narrowing = Narrowing::new(problem, &header.question.goal, header.known.as_ref(), tick)?;
    let goals = narrowing.goals();
    narrowing.shortlist(&goals, &check::narrow(&goals, steps, tick)?, header.steps.clone())
}
