//! Counts a formula, and then streams it.

use std::io::Write;
use std::path::Path;

use rustsat::types::Lit;

use super::header::{Header, Question, fingerprint};
use super::writer::Writer;
use crate::game::{Floor, Goal, Objective, Problem};
use crate::output::{STANDARD_OUTPUT, write_whole};
use crate::sat::encode::encoding::Encoding;
use crate::sat::encode::formula::{Builder, Encoded, Formula, Row, Sink};
use crate::sat::encode::layout::Place;
use crate::sat::encode::objective::Costs;
use crate::sat::encode::shortlist::Shortlist;
use crate::sat::encode::style::{LayoutChoice, Precision, Style};
use crate::sat::encode::target::Target;
use crate::{Error, Result, Stop};

/// What to export. All formats but CNF optimise, among the partitions that meet the goal.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub problem: &'a Problem,
    pub goal: &'a Goal,
    pub target: Target,
    pub style: Style,
    /// Makes the layout priced.
    pub shortlist: Option<&'a Shortlist>,
    pub most_constraints: u64,
    pub stop: &'a Stop,
}

/// A formula that is known to be within the limit.
pub(crate) struct Export<'a> {
    request: Request<'a>,
    pub header: Header,
    costs: Option<Costs>,
    /// The bits of the greatest sum of the magnitudes in a row or in the objective.
    integer_bits: u32,
}

impl<'a> Request<'a> {
    /// Counts the formula, and refuses it if it is too large.
    pub(crate) fn measure(self) -> Encoded<Export<'a>> {
        let tally = Tally { takes_rows: self.target.has_rows(), variables: 0, heaviest: 0 };
        let mut formula = Builder::new(tally, self.most_constraints, self.stop.clone());
        let (places, layout, costs) = self.encode(formula.formula())?;
        let question = Question::new(self.problem, self.goal);
        let weighted = costs.iter().flat_map(|costs| &costs.terms).map(|(_, lit)| lit.vidx32() + 1);
        let (variables, constraints) = (weighted.fold(formula.sink().variables, u32::max), formula.constraint_count());
        let fingerprint = fingerprint(self.problem.game());
        let header = Header {
            target: self.target,
            fingerprint,
            question,
            reading: Vec::new(),
            stated_constraints: None,
            variables,
            constraints,
            places,
            layout: Some(layout),
            all_partitions: layout == LayoutChoice::Assignment && !self.style.orders_twins,
            known: self.shortlist.and_then(|list| list.known.clone()),
            steps: self.shortlist.map(|list| list.steps.clone()).unwrap_or_default(),
        };
        let objective = costs.iter().flat_map(Costs::linear_terms).map(|(weight, _)| weight.unsigned_abs()).sum();
        let integer_bits = 1 + formula.sink().heaviest.max(objective).max(1).ilog2();
        Ok(Export { request: self, header, costs, integer_bits })
    }

    /// Sends the exact formula to any sink, and returns the meaning of its variables, its layout and its objective.
    pub(crate) fn encode(&self, formula: &mut Formula) -> Encoded<(Vec<Place>, LayoutChoice, Option<Costs>)> {
        require_exportable(self.problem)?;
        let (mut encoding, costs) = if self.target == Target::Cnf {
            let floor = self.problem.floor_of(self.goal);
            (Encoding::new(formula, self.problem, floor, self.goal.is_score(), self.style, self.shortlist)?, None)
        } else if !self.problem.demands_ir() {
            return Err(Error::Invalid("`--without-ir` is exported as CNF only; give a `--threshold`".into()).into());
        } else {
            let is_nash = self.problem.objective() == Objective::Nash;
            let floor = if is_nash { Floor::Positive } else { self.problem.floor_of(self.goal) };
            // Profiles express a threshold but no cost, so they should not steer the choice of layout without one.
            let profiles = if self.goal.is_score() { self.style.profiles } else { 0 };
            let mut encoding =
                Encoding::new(formula, self.problem, floor, true, Style { profiles, ..self.style }, self.shortlist)?;
            let costs = encoding.costs(formula, self.target)?;
            (encoding, Some(costs))
        };
        let met = encoding.goal(formula, self.goal, Precision::Exact)?;
        formula.clause([met]);
        formula.checkpoint()?;
        Ok((encoding.places(), encoding.layout(), costs))
    }
}

pub(crate) fn require_exportable(problem: &Problem) -> Result<()> {
    problem.searched_stability().map_or(Ok(()), |concept| {
        Err(Error::Invalid(format!(
            "the stability `{concept}` cannot be exported, as its clauses are found one by one; ns, is, cns and cis can"
        )))
    })
}

impl Export<'_> {
    /// What whoever solves the file should know about its objective.
    pub(crate) fn warnings(&self) -> &[String] {
        self.costs.as_ref().map_or(&[], |costs| &costs.warnings)
    }

    /// Streams the file. `name` is for errors.
    pub(crate) fn write(&self, out: &mut dyn Write, name: &str) -> Encoded<()> {
        let mut writer = Writer::new(out, name, self.request.target);
        writer.open(&self.header, self.request.problem, self.costs.as_ref(), self.integer_bits)?;
        let mut formula = Builder::new(writer, self.request.most_constraints, self.request.stop.clone());
        self.request.encode(formula.formula())?;
        if formula.constraint_count() != self.header.constraints {
            return Err(Error::Internal("the formula changed between counting and writing".into()).into());
        }
        Ok(formula.sink().close(&self.header, self.costs.as_ref())?)
    }

    /// Writes the file whole or not at all.
    pub(crate) fn save(&self, path: &Path, inputs: &[&Path]) -> Encoded<()> {
        let name = if path.as_os_str() == "-" { STANDARD_OUTPUT.into() } else { path.display().to_string() };
        let mut halt = None;
        let saved = write_whole(path, inputs, |out| {
            halt = self.write(out, &name).err();
            if halt.is_some() { Err(std::io::Error::other("unfinished")) } else { Ok(()) }
        });
        halt.map_or_else(|| Ok(saved?), Err)
    }
}

struct Tally {
    takes_rows: bool,
    variables: u32,
    /// The greatest sum of the magnitudes in a row.
    heaviest: u64,
}

impl Sink for Tally {
    fn clause(&mut self, clause: &[Lit]) -> Result<()> {
        self.variables = clause.iter().map(|lit| lit.vidx32() + 1).fold(self.variables, u32::max);
        // As a row, its bound has one for each negated literal at the most.
        self.heaviest = self.heaviest.max(2 * clause.len() as u64);
        Ok(())
    }

    fn takes_rows(&self) -> bool {
        self.takes_rows
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        let magnitudes = row.terms.iter().map(|(weight, _)| weight.unsigned_abs());
        self.heaviest = self.heaviest.max(magnitudes.sum::<u64>() + row.bound.unsigned_abs());
        row.terms.iter().try_for_each(|&(_, lit)| self.clause(&[lit]))
    }
}
