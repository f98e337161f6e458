//! Exporting as a user asks for it: the choices, and the request that they stand for.

use super::header::constraints_fingerprint;
use super::request::{Export, Request};
use super::threshold::Threshold;
use crate::game::Goal;
use crate::sat::encode::formula::{Encoded, Halt};
use crate::sat::encode::shortlist::Shortlist;
use crate::sat::encode::style::{LayoutChoice as Layout, Style};
use crate::sat::encode::target::Target;
use crate::{Error, Game, Objective, Problem, Result, Stop, Value};

/// How long the list of coalitions may get when the user asks for it by name.
const MOST_MEMBERSHIPS_ON_REQUEST: usize = 2_000_000;
/// More could need variables beyond the numbers that solvers take.
pub(super) const MOST_CLAUSES: u64 = 500_000_000;

/// What to export. Start from the default and set fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The format; CNF by default. The others optimise.
    pub target: Target,
    /// The product, sum or least utility to demand. Without one, CNF asks for positive welfare.
    pub threshold: Option<Value>,
    /// Without a threshold, demand positive welfare in every format and under every objective.
    pub(crate) positive: bool,
    /// What the variables stand for.
    pub layout: Layout,
    /// Keep partitions that differ only by an exchange of interchangeable agents, as counting needs.
    pub all_partitions: bool,
    /// Refuse a formula with more clauses or rows: 50 million by default, and at most 500 million.
    pub max_clauses: u64,
    /// Ends the work with an error.
    pub stop: Stop,
    /// The command line's options for reading the game, so that `decode` can read it the same way.
    pub(crate) reading: Vec<String>,
    /// The game as read, before the command line changed its constraints or its kind of utility.
    pub(crate) stated: Option<Game>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            target: Target::Cnf,
            threshold: None,
            positive: false,
            layout: Layout::Auto,
            all_partitions: false,
            max_clauses: 50_000_000,
            stop: Stop::new(),
            reading: Vec::new(),
            stated: None,
        }
    }
}

/// An account of an exported formula.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Written {
    /// The layout that it has; never [`Layout::Auto`].
    pub layout: Layout,
    /// The number of variables.
    pub variables: u32,
    /// The number of clauses or rows.
    pub constraints: u64,
    /// What whoever solves it should know about its objective.
    pub warnings: Vec<String>,
}

impl Settings {
    /// Demands what `threshold` asks for. Set the target first: a format that optimises another objective than
    /// [`Objective::Nash`] leaves the game file's threshold aside, as that is a question about the Nash product.
    pub fn ask(&mut self, threshold: &Threshold, objective: Objective) -> Result<()> {
        let optimises_another = self.target != Target::Cnf && objective != Objective::Nash;
        self.positive = *threshold == Threshold::Positive;
        self.threshold = match threshold {
            Threshold::OfFile(_) if optimises_another => None,
            _ => threshold.under(objective)?.cloned(),
        };
        Ok(())
    }

    pub(crate) fn goal(&self, problem: &Problem) -> Goal {
        match &self.threshold {
            Some(value) => Goal::AtLeast(problem.threshold(value.clone())),
            None if !problem.demands_ir() => Goal::Feasible,
            None if self.positive || self.target == Target::Cnf || problem.objective() == Objective::Nash => {
                Goal::Positive
            }
            None => Goal::Feasible,
        }
    }

    /// Counts the formula, and has `send` write it. With a `shortlist` it is priced.
    pub(crate) fn export(
        &self,
        problem: &Problem,
        shortlist: Option<&Shortlist>,
        send: impl FnOnce(&Export) -> Encoded<()>,
    ) -> Result<Written> {
        let (goal, style) = (&self.goal(problem), style(self.layout, self.all_partitions));
        let most_constraints = self.max_clauses.min(MOST_CLAUSES);
        let request =
            Request { problem, goal, target: self.target, style, shortlist, most_constraints, stop: &self.stop };
        let mut export = request.measure().map_err(explain)?;
        export.header.reading.clone_from(&self.reading);
        export.header.stated_constraints = self.stated.as_ref().map(constraints_fingerprint);
        send(&export).map_err(explain)?;
        Ok(Written {
            layout: export.header.layout.unwrap_or_default(),
            variables: export.header.variables,
            constraints: export.header.constraints,
            warnings: export.warnings().to_vec(),
        })
    }
}

pub(super) fn style(layout: Layout, all_partitions: bool) -> Style {
    let usual = Style { layout, orders_twins: !all_partitions, ..Style::default() };
    if layout == Layout::Coalitions { Style { memberships: MOST_MEMBERSHIPS_ON_REQUEST, ..usual } } else { usual }
}

fn explain(halt: Halt) -> Error {
    match halt {
        Halt::Stopped => Error::Invalid("interrupted before the formula was complete".into()),
        Halt::Failed(Error::TooLarge(size)) => Error::TooLarge(format!(
            "{size}; bound the coalitions with -k or -s, try another --layout, or raise --max-clauses"
        )),
        Halt::Failed(error) => error,
    }
}
