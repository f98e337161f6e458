//! The syntax of the four formats.

use std::io::{self, Write};

use rustsat::types::Lit;

use super::header::Header;
use crate::game::{Goal, Objective, Problem};
use crate::sat::encode::formula::{Row, Sink, TRUE};
use crate::sat::encode::objective::Costs;
use crate::sat::encode::target::{Target, pieces};
use crate::{Error, Result};

/// Keeps a line within the 255 characters that every reader of LP files takes.
const TERMS_PER_LP_LINE: usize = 7;

/// Writes a clause as a line of DIMACS.
pub(crate) fn write_clause(out: &mut (impl Write + ?Sized), clause: &[Lit]) -> io::Result<()> {
    clause.iter().try_for_each(|lit| write!(out, "{} ", lit.to_ipasir()))?;
    out.write_all(b"0\n")
}

pub(super) struct Writer<'a> {
    out: &'a mut dyn Write,
    name: &'a str,
    target: Target,
    rows: u64,
}

impl<'a> Writer<'a> {
    pub(super) fn new(out: &'a mut dyn Write, name: &'a str, target: Target) -> Self {
        Self { out, name, target, rows: 0 }
    }

    /// Writes all that comes before the constraints.
    pub(super) fn open(
        &mut self,
        header: &Header,
        problem: &Problem,
        costs: Option<&Costs>,
        integer_bits: u32,
    ) -> Result<()> {
        self.named(|this| {
            let Header { variables, constraints, .. } = header;
            if this.target == Target::Opb {
                writeln!(
                    this.out,
                    "* #variable= {variables} #constraint= {constraints} #equal= 0 intsize= {integer_bits}"
                )?;
            }
            let notes = costs.iter().flat_map(|costs| costs.notes.iter().cloned());
            for sentence in description(problem, header, costs.is_some()).into_iter().chain(notes) {
                pieces(&sentence, this.target)
                    .try_for_each(|piece| writeln!(this.out, "{} {piece}", this.target.comment()))?;
            }
            header.write(this.out, problem.game())?;
            match (this.target, costs) {
                (Target::Opb, Some(costs)) if !costs.terms.is_empty() => this.objective("min:", costs, " ;\n"),
                (Target::Lp, Some(costs)) => this.objective("Minimize\n cost:", costs, "\nSubject To\n"),
                (Target::Cnf, _) => writeln!(this.out, "p cnf {variables} {constraints}"),
                _ => Ok(()),
            }
        })
    }

    /// Writes all that comes after the constraints.
    pub(super) fn close(&mut self, header: &Header, costs: Option<&Costs>) -> Result<()> {
        self.named(|Self { out, target, .. }| match (target, costs) {
            (Target::Wcnf, Some(costs)) => costs
                .terms
                .iter()
                .try_for_each(|&(weight, lit)| write!(out, "{weight} ").and_then(|()| write_clause(out, &[!lit]))),
            (Target::Lp, _) => {
                writeln!(out, "Binary")?;
                (1..=header.variables).try_for_each(|variable| writeln!(out, " x{variable}"))?;
                writeln!(out, "End")
            }
            _ => Ok(()),
        })
    }

    fn named(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) -> Result<()> {
        write(self).map_err(|error| Error::io(self.name, error))
    }

    fn objective(&mut self, before: &str, costs: &Costs, after: &str) -> io::Result<()> {
        let terms = costs.linear_terms();
        self.out.write_all(before.as_bytes())?;
        self.terms(if terms.is_empty() { &[(0, TRUE)] } else { &terms }, costs.decimals)?;
        self.out.write_all(after.as_bytes())
    }

    fn terms(&mut self, terms: &[(i64, Lit)], decimals: usize) -> io::Result<()> {
        let unit = 10u64.pow(decimals as u32);
        for (at, (coefficient, lit)) in terms.iter().enumerate() {
            if self.target == Target::Lp && at > 0 && at % TERMS_PER_LP_LINE == 0 {
                self.out.write_all(b"\n ")?;
            }
            write!(self.out, " {}{}", if *coefficient < 0 { '-' } else { '+' }, coefficient.unsigned_abs() / unit)?;
            if decimals > 0 {
                write!(self.out, ".{:0decimals$}", coefficient.unsigned_abs() % unit)?;
            }
            write!(self.out, " x{}", lit.to_ipasir())?;
        }
        Ok(())
    }
}

impl Sink for Writer<'_> {
    fn clause(&mut self, clause: &[Lit]) -> Result<()> {
        match self.target {
            Target::Cnf => self.named(|this| write_clause(this.out, clause)),
            Target::Wcnf => self.named(|this| this.out.write_all(b"h ").and_then(|()| write_clause(this.out, clause))),
            Target::Opb | Target::Lp => self.row(&Row::new(clause.iter().map(|&lit| (1, lit)), 1)),
        }
    }

    fn takes_rows(&self) -> bool {
        self.target.has_rows()
    }

    fn row(&mut self, row: &Row) -> Result<()> {
        self.rows += 1;
        self.named(|this| {
            if this.target == Target::Lp {
                write!(this.out, " r{}:", this.rows)?;
            }
            this.terms(&row.terms, 0)?;
            writeln!(this.out, " >= {}{}", row.bound, if this.target == Target::Opb { " ;" } else { "" })
        })
    }
}

fn description(problem: &Problem, header: &Header, optimises: bool) -> Vec<String> {
    let measure = match problem.objective() {
        Objective::Nash | Objective::NashSupport => "a Nash product",
        Objective::Utilitarian => "a sum of utilities",
        Objective::Egalitarian => "a least utility",
    };
    let demand = match header.question.goal {
        Goal::Feasible => String::new(),
        Goal::Positive => " in which every counted agent has positive utility".into(),
        Goal::AtLeast(_) => format!(" with {measure} that reaches the goal below"),
        Goal::Above(_) => format!(" with {measure} that beats the goal below"),
    };
    let agents = problem.game().agent_count();
    let mut sentences = vec![
        format!("A hedonic game of {agents} agents. `hedonash decode` turns a model into a partition."),
        format!("A model is an individually rational partition{demand}."),
        "`place V C A...`: if variable V is true, agents A... are in coalition C. Variable 1 is always true.".into(),
    ];
    sentences
        .extend(optimises.then(|| format!("The cheapest model maximises the objective `{}`.", problem.objective())));
    sentences
        .extend(header.known.as_ref().map(|_| "Partitions that are worse than the `known` one may be lost.".into()));
    sentences
        .extend((!header.steps.is_empty()).then(|| "`hedonash verify` checks that no coalition is missing.".into()));
    sentences
}
