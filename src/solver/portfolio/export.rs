//! Exporting a formula, with the search and the prices that its layout may need.

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::Path;

use super::survey::{for_formula, needs_prices};
use crate::export::{Layout, Settings, Target, Written, require_exportable};
use crate::game::Problem;
use crate::sat::encode::Shortlist;
use crate::solver::prover::{self, Halt};
use crate::solver::search::{Options, Parameters};
use crate::{Error, Result};

/// Streams the problem as a formula. One that is too large is refused before a byte is written.
pub fn write(problem: &Problem, settings: &Settings, out: &mut dyn Write) -> Result<Written> {
    settings.export(problem, shortlist(problem, settings)?.as_ref(), |export| export.write(out, "the formula"))
}

/// Writes the formula to a file, whole or not at all; `-` is standard output.
pub fn save(problem: &Problem, settings: &Settings, path: impl AsRef<Path>) -> Result<Written> {
    settings.export(problem, shortlist(problem, settings)?.as_ref(), |export| export.save(path.as_ref(), &[]))
}

/// `None` for a plain layout. One thread and limits on work, not on time, make the result repeat.
fn shortlist(problem: &Problem, settings: &Settings) -> Result<Option<Shortlist>> {
    problem.require_room_for(true)?;
    let mut parameters = Parameters::default();
    if settings.target != Target::Cnf {
        parameters.prover_short_list = parameters.prover_short_list_optimising;
    }
    let (stop, threads) = (settings.stop.clone(), Some(NonZeroUsize::MIN));
    let options = Options { stop, threads, parameters: parameters.into(), ..Options::default() };
    let (goal, parameters, is_named) = (settings.goal(problem), &options.parameters, settings.layout == Layout::Priced);
    let is_needed = match settings.target {
        Target::Cnf => goal.is_score() && needs_prices(problem, parameters.sat_most_unpriced),
        _ => {
            (goal.is_score() || !settings.all_partitions)
                && needs_prices(problem, parameters.sat_most_unpriced_optimising)
        }
    };
    if !(is_named || is_needed && settings.layout == Layout::Auto) {
        return Ok(None);
    }
    require_exportable(problem)?;
    if !problem.demands_ir() {
        return Err(Error::Invalid("`--without-ir` needs the layout `assignment`".into()));
    }
    let brief = for_formula(problem, &goal, &options)?;
    if !is_named && brief.method.is_none() && brief.leads.is_empty() {
        return Ok(None);
    }
    let keeps_best = settings.target != Target::Cnf && !goal.is_score();
    let known = brief.hint.as_ref().filter(|best| keeps_best && problem.meets(best, &goal));
    let stop = if is_named { options.stop.clone() } else { options.stop.after_work(parameters.sat_pricing_work) };
    match prover::shortlist(problem, (&goal, known), &brief, &options.inner(stop)) {
        Ok(shortlist) => Ok(Some(shortlist)),
        Err(Halt::Beyond(limit)) if is_named => {
            Err(Error::TooLarge(format!("{limit}; raise the threshold, or try `--layout assignment`")))
        }
        Err(_) if is_named => Err(Error::Invalid("interrupted before the formula was complete".into())),
        Err(_) => Ok(None),
    }
}
