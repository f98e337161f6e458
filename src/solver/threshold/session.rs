//! One incremental solver with one encoding, asked for partitions that meet ever higher goals.
//!
//! A goal's literal may be a relaxation. So each model is evaluated exactly, and one that falls short is shut out
//! with all that it dominates. Invariant: no partition that meets the current goal has been lost, up to twins.
//!
//! The core has no encoding. A model that a coalition blocks is shut out with all others that the coalition blocks.

use std::ops::ControlFlow;
use std::path::Path;

use rustc_hash::FxHashSet;
use rustsat::types::Lit;

use crate::game::{Concept, Floor, Goal, Partition, Problem};
use crate::sat::backend::{Backend, Model, SatSolver, Verdict};
use crate::sat::encode::{Builder, Encoded, Encoding, Halt, Place, Precision, Shortlist, Style, TRUE, read_partition};
use crate::solver::price;
use crate::solver::search::Options;
use crate::{Error, Result};

/// Keeps a solver within about a gigabyte.
pub(super) const MOST_CLAUSES: u64 = 8_000_000;

pub(super) struct Session<'p> {
    problem: &'p Problem,
    options: &'p Options,
    builder: Builder<Box<dyn Backend>>,
    encoding: Encoding<'p>,
    places: Vec<Place>,
    /// The goal that was last added to the formula.
    demanded: Option<Goal>,
    /// The true literals of the last partition.
    last: Vec<Lit>,
    /// Partitions that were shut out, to notice an outside solver that gives them again.
    excluded: FxHashSet<Vec<Lit>>,
}

impl<'p> Session<'p> {
    pub(super) fn for_goal(
        problem: &'p Problem,
        goal: &Goal,
        options: &'p Options,
        style: Style,
        shortlist: Option<&'p Shortlist>,
    ) -> Encoded<Self> {
        Self::new(problem, problem.floor_of(goal), goal.is_score(), options, style, shortlist)
    }

    /// As [`Encoding::new`].
    pub(super) fn new(
        problem: &'p Problem,
        floor: Floor,
        scored: bool,
        options: &'p Options,
        style: Style,
        shortlist: Option<&'p Shortlist>,
    ) -> Encoded<Self> {
        let mut builder = start(options, None)?;
        let encoding = Encoding::new(builder.formula(), problem, floor, scored, style, shortlist)?;
        let places = encoding.places();
        log::info!("SAT: {} clauses describe the partitions", builder.constraint_count());
        Ok(Self {
            problem,
            options,
            builder,
            encoding,
            places,
            demanded: None,
            last: Vec::new(),
            excluded: FxHashSet::default(),
        })
    }

    /// A partition that meets the goal, which must be no lower than any before. `None` if there is none, or if
    /// `fell_short`, which sees each partition that misses the goal, breaks off.
    pub(super) fn next(
        &mut self,
        goal: &Goal,
        fell_short: &mut dyn FnMut(Partition) -> ControlFlow<()>,
    ) -> Encoded<Option<Partition>> {
        if let (Some(Goal::AtLeast(old) | Goal::Above(old)), Goal::AtLeast(new) | Goal::Above(new)) =
            (&self.demanded, goal)
        {
            assert!(new >= old, "the formula has lost the partitions below an earlier goal");
        }
        if self.demanded.as_ref() != Some(goal) {
            let met = self.encoding.goal(self.builder.formula(), goal, Precision::Relaxed)?;
            self.builder.clause([met]);
            self.demanded = Some(goal.clone());
        }
        while let Some(partition) = self.model(TRUE)? {
            if self.problem.meets(&partition, goal) {
                return Ok(Some(partition));
            }
            if !goal.is_score() {
                return Err(false_model(self.options).into());
            }
            log::debug!("SAT: a model falls short; {} clauses", self.builder.constraint_count());
            self.encoding.exclude_dominated(self.builder.formula(), &partition)?;
            self.remember_last();
            if fell_short(partition).is_break() {
                break;
            }
        }
        Ok(None)
    }

    /// A partition that meets the goal or nearly does; `None` if none meets it. Later goals may be lower.
    pub(super) fn probe(&mut self, goal: &Goal) -> Encoded<Option<Partition>> {
        let met = self.encoding.goal(self.builder.formula(), goal, Precision::Relaxed)?;
        self.model(met)
    }

    pub(super) fn ceiling(&mut self) -> Encoded<Option<f64>> {
        self.encoding.ceiling(self.builder.formula())
    }

    /// Shuts out the partition that was found last, and no other.
    pub(super) fn exclude_last(&mut self) {
        self.builder.clause(self.last.iter().map(|&lit| !lit));
        self.remember_last();
    }

    fn model(&mut self, assumption: Lit) -> Encoded<Option<Partition>> {
        loop {
            let found = self.any_model(assumption)?;
            let Some(partition) = found.as_ref().filter(|_| self.problem.stability() == Some(Concept::Core)) else {
                return Ok(found);
            };
            let blocking = price::blocking_coalitions(self.problem.judged_game(), partition, self.options)?;
            let blocking = blocking.ok_or(Halt::Stopped)?;
            if blocking.is_empty() {
                return Ok(found);
            }
            for coalition in blocking.iter().take(self.options.parameters.sat_blocking_per_model) {
                self.encoding.exclude_blocked(self.builder.formula(), coalition)?;
            }
            self.remember_last();
        }
    }

    fn any_model(&mut self, assumption: Lit) -> Encoded<Option<Partition>> {
        let Some(model) = solve(&mut self.builder, assumption, &self.places)? else { return Ok(None) };
        self.last = self.places.iter().map(|place| place.lit).filter(|&lit| model.is_true(lit)).collect();
        if self.excluded.contains(&self.last) {
            return Err(false_model(self.options).into());
        }
        Ok(Some(admitted(self.problem, self.options, &self.places, &model)?))
    }

    fn remember_last(&mut self) {
        if matches!(self.options.sat_solver, SatSolver::Command(_)) {
            self.excluded.insert(self.last.clone());
        }
    }
}

/// An empty formula in a new solver.
pub(super) fn start(options: &Options, proof: Option<&Path>) -> Result<Builder<Box<dyn Backend>>> {
    Ok(Builder::new(options.sat_solver.start(&options.stop, proof)?, MOST_CLAUSES, options.stop.clone()))
}

/// Calls the solver, but never on a formula that has lost a clause.
pub(super) fn solve(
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
pub(super) fn admitted(problem: &Problem, options: &Options, places: &[Place], model: &Model) -> Result<Partition> {
    let partition = read_partition(places, problem.game().agent_count(), |lit| model.is_true(lit)).ok();
    partition.filter(|partition| problem.meets(partition, &Goal::Feasible)).ok_or_else(|| false_model(options))
}

pub(super) fn false_model(options: &Options) -> Error {
    match &options.sat_solver {
        SatSolver::Command(_) => Error::External("the SAT solver gave a model that is false or cut short".into()),
        _ => Error::Internal("a model of the formula is not a partition that was asked for".into()),
    }
}
