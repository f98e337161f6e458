//! One incremental solver with one encoding, asked for partitions that meet ever higher goals.
//!
//! A goal's literal may be a relaxation. So each model is evaluated exactly, and one that falls short is shut out
//! with all that it dominates. Invariant: no partition that meets the current goal has been lost, up to twins.
//!
//! Of the concepts of stability only single moves have an encoding. Under the others, a model that a witness beats is
//! shut out with others that the witness beats.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;
use rustsat::types::Lit;

use crate::game::{Floor, Goal, Partition, Problem};
use crate::sat::backend::{Backend, SatSolver};
use crate::sat::encode::{Builder, Encoded, Encoding, Halt, Place, Precision, Shortlist, Style, TRUE};
use crate::solver::models::{admitted, false_model, solve, start};
use crate::solver::price::witnesses;
use crate::solver::search::Options;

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
            let Some((partition, concept)) = found.as_ref().zip(self.problem.searched_stability()) else {
                return Ok(found);
            };
            let against = witnesses(self.problem.judged_game(), concept, partition, self.options)?;
            let against = against.ok_or(Halt::Stopped)?;
            if against.is_empty() {
                return Ok(found);
            }
            for witness in against.iter().take(self.options.parameters.sat_witnesses_per_model) {
                self.encoding.exclude_beaten(self.builder.formula(), concept, (partition, witness))?;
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
