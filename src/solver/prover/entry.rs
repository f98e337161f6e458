//! From a claim to its certificate, and from a goal to the coalitions of its formula.

use std::thread;

use super::brief::{Brief, unit_of};
use super::clock::Clock;
use super::halt::{Halt, Proving};
use super::pairs::PairProver;
use super::state::Prover;
use super::write;
use crate::certificate::check::goal::Goal;
use crate::certificate::check::header::Header;
use crate::certificate::check::model::Model;
use crate::certificate::check::proof::Kept;
use crate::certificate::check::{Checked, Fault, goals_of};
use crate::certificate::{Narrowing, labels};
use crate::game::{self, Objective, Partition, Problem};
use crate::sat::encode::Shortlist;
use crate::solver::search::{Incumbent, Method, Options, ScaledGame, Search};

/// The prover recurses once for each split, which may need more stack than its caller has.
const STACK_BYTES: usize = 64 << 20;

/// The text of a certificate for the header's claim about the problem.
pub(crate) fn prove(problem: &Problem, header: &Header, brief: &Brief, options: &Options) -> Proving<String> {
    with_search(problem, options, |search| {
        let tick = |_| poll(search);
        let (model, mut text) = (Model::new(problem.game(), header, &tick)?, write::header(header));
        for goal in &goals_of(&model, header, &tick)?.1 {
            text += &refute(search, goal, brief, None)?.0;
        }
        Ok(text)
    })
}

/// The coalitions that prices leave for the partitions that meet the goal, and that are no worse than `known`.
pub(crate) fn shortlist(
    problem: &Problem,
    (goal, known): (&game::Goal, Option<&Partition>),
    brief: &Brief,
    options: &Options,
) -> Proving<Shortlist> {
    with_search(problem, options, |search| {
        let tick = |_| poll(search);
        let narrowing = Narrowing::new(problem, goal, known, &tick)?;
        let (goals, mut steps, mut kept) = (narrowing.goals(), String::new(), Vec::new());
        for goal in &goals {
            let (text, own) = refute(search, goal, brief, Some(Kept::default()))?;
            steps += &text;
            kept.extend(own);
        }
        Ok(narrowing.shortlist(&goals, &kept, steps)?)
    })
}

fn poll(search: &Search) -> Checked<()> {
    if search.options.stop.is_set() { Err(Fault::Stopped) } else { Ok(()) }
}

/// Runs `work` on a large stack, with a search on one thread for the engines' parts that the prover borrows.
fn with_search<T: Send>(
    problem: &Problem,
    options: &Options,
    work: impl FnOnce(&Search) -> Proving<T> + Send,
) -> Proving<T> {
    let run = || {
        let plain = problem.without_stability();
        let plain = match plain.objective().counts_positive() {
            true => plain.with_objective(Objective::Nash).ignoring_friendless(),
            false => plain,
        };
        let (scaled, incumbent) = (ScaledGame::for_goal(&plain, None), Incumbent::new(&plain, None));
        work(&Search::new(&scaled, None, &incumbent, &options.inner(options.stop.clone())))
    };
    thread::scope(|scope| {
        let started = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, run);
        let finished = started.map_err(|_| Halt::Beyond("the system starts no thread for it"))?.join();
        finished.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}

/// The steps for one goal. With `kept`, they may leave cases to a formula.
fn refute(search: &Search, goal: &Goal, brief: &Brief, kept: Option<Kept>) -> Proving<(String, Option<Kept>)> {
    let hint = brief.hint.as_ref();
    let rival = hint.filter(|hint| kept.is_none() && PairProver::suits(search, goal, hint));
    let rival = rival.map(|hint| PairProver::new(search, goal, hint, unit_of(goal), &|_| poll(search))).transpose()?;
    let head_start = search.parameters.prover_head_start as i64;
    let lead = if brief.method == Some(Method::Pairs) { 50 * head_start } else { -head_start };
    let clock = Clock::new(&search.options.stop, rival, lead);
    let mut prover = Prover::new(goal, search, &clock, kept);
    if let Some(hint) = hint.filter(|_| prover.kept.is_some()) {
        prover.meet(&labels(hint))?;
    }
    clock.run_rival(lead);
    match prover.close_root(brief.start(search.scaled.problem.game(), goal)) {
        Ok(()) => Ok((prover.text, prover.kept)),
        Err(belied @ Halt::Belied(_)) => Err(belied),
        Err(halt) => clock.rivals_proof().map(|text| (text, None)).ok_or(if search.options.stop.is_set() {
            Halt::Stopped
        } else {
            halt
        }),
    }
}
