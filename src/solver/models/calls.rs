//! Starts a SAT solver, calls it, and reads a checked partition off its model.

use std::path::Path;

use rustsat::types::Lit;

use crate::game::{Goal, Partition, Problem};
use crate::sat::backend::{Backend, Model, SatSolver, Verdict};
use crate::sat::encode::{Builder, Encoded, Halt, Place, Style, read_partition};
use crate::solver::search::Options;
use crate::{Error, Result};

/// Keeps a solver within about a gigabyte.
pub(crate) const MOST_CLAUSES: u64 = 8_000_000;

pub(crate) fn style(options: &Options) -> Style {
    let parameters = &options.parameters;
    Style {
        memberships: parameters.sat_memberships,
        diagram_budget: parameters.sat_diagram_steps,
        levels: parameters.sat_levels,
        profiles: parameters.sat_profiles,
        ..Style::default()
    }
}

/// An empty formula in a new solver.
pub(crate) fn start(options: &Options, proof: Option<&Path>) -> Result<Builder<Box<dyn Backend>>> {
    Ok(Builder::new(options.sat_solver.start(&options.stop, proof)?, MOST_CLAUSES, options.stop.clone()))
}

/// Calls the solver, but never on a formula that has lost a clause.
pub(crate) fn solve(
    builder: &mut Builder<Box<dyn Backend>>,
    assumption: Lit,
    places: &[Place],
) -> Encoded<Option<Model>> {
    builder.checkpoint()?;
    let wanted: Vec<Lit> = places.iter().map(|place| place.lit).collect();
    match builder.sink().solve(assumption, &wanted)? {
        Verdict::Satisfiable(model) => Ok(Some(model)),
        Verdict::Unsatisfiable => Ok(None),
        Verdict::Unknown => Err(Halt::Stopped),
    }
}

/// The model's partition, checked to be individually rational and within the constraints.
pub(crate) fn admitted(problem: &Problem, options: &Options, places: &[Place], model: &Model) -> Result<Partition> {
    let partition = read_partition(places, problem.game().agent_count(), |lit| model.is_true(lit)).ok();
    partition.filter(|partition| problem.meets(partition, &Goal::Feasible)).ok_or_else(|| false_model(options))
}

pub(crate) fn false_model(options: &Options) -> Error {
    match &options.sat_solver {
        SatSolver::Command(_) => Error::External("the SAT solver gave a model that is false or cut short".into()),
        _ => Error::Internal("a model of the formula is not a partition that was asked for".into()),
    }
}
