//! The two ways in which variables describe a partition.
//!
//! This is the one place where constraints are encoded: under either layout the models are the individually
//! rational partitions that respect the rules and the floor. Every engine call and export starts here.

mod assignment;
mod listing;
mod symmetry;

pub(super) use assignment::Assignment;
pub(super) use listing::Listing;
use rustsat::types::Lit;

use super::counter::Counter;
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::setting::Setting;
use super::utility::Utility;
use crate::game::{Agent, Game, Partition, Quota, Rule};

/// The kinds of rule that both layouts encode.
pub(super) const HONOURED: [Rule; 9] = [
    Rule::MaxSize,
    Rule::MinSize,
    Rule::MaxCoalitions,
    Rule::SizeCaps,
    Rule::Together,
    Rule::Apart,
    Rule::MinQuota,
    Rule::MaxQuota,
    Rule::Fractional,
];

/// What a true literal means: these agents are in the coalition with this number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub lit: Lit,
    pub coalition: usize,
    pub members: Vec<Agent>,
}

/// The partition that a model describes, or an agent whom it does not place exactly once.
pub(crate) fn read_partition(
    places: &[Place],
    agent_count: usize,
    is_true: impl Fn(Lit) -> bool,
) -> Result<Partition, Agent> {
    let mut labels = vec![None; agent_count];
    for place in places.iter().filter(|place| is_true(place.lit)) {
        for &agent in &place.members {
            if labels[agent.index()].replace(place.coalition).is_some() {
                return Err(agent);
            }
        }
    }
    match labels.iter().position(Option::is_none) {
        Some(unplaced) => Err(Agent::new(unplaced)),
        None => Ok(Partition::from_labels(labels)),
    }
}

/// Whether the seats are too few for the agents, or a quota's agents too many or too few for the coalitions.
/// The other clauses imply this, but a solver would face the pigeonhole principle.
fn fails_by_counting(game: &Game) -> bool {
    let rules = game.rules();
    let fewest_coalitions = game.agent_count().div_ceil(rules.max_size);
    let is_unmet = |Quota { agents, min, max }: &Quota| {
        max.saturating_mul(rules.max_coalitions) < agents.len() || min.saturating_mul(fewest_coalitions) > agents.len()
    };
    rules.rooms().sum::<usize>() < game.agent_count() || rules.quotas.iter().any(is_unmet)
}

/// Demands that at most `most` of `lits` are true.
fn limit_count(formula: &mut Formula, lits: Vec<Lit>, most: usize) {
    let few_enough = Counter::new(lits).at_most(formula, most);
    formula.clause([few_enough]);
}

pub(super) enum Layout {
    Assignment(Assignment),
    Listing(Listing),
}

impl Layout {
    pub(super) fn places(&self) -> Vec<Place> {
        match self {
            Self::Assignment(layout) => layout.places(),
            Self::Listing(layout) => layout.places(),
        }
    }

    /// The agent's scaled utility.
    pub(super) fn utility(&mut self, formula: &mut Formula, setting: &Setting, agent: Agent) -> Encoded<&mut Utility> {
        match self {
            Self::Assignment(layout) => layout.utility(formula, setting, agent),
            Self::Listing(layout) => Ok(layout.utility(agent)),
        }
    }

    /// For every two agents, a literal that is true exactly if they share a coalition, as each does with itself.
    pub(super) fn pair_table(&mut self, formula: &mut Formula, setting: &Setting) -> Encoded<Vec<Vec<Lit>>> {
        let n = setting.game.agent_count();
        let mut table = vec![vec![FALSE; n]; n];
        for a in setting.game.agents() {
            formula.checkpoint()?;
            table[a.index()][a.index()] = TRUE;
            for (b, _) in setting.partners(a).filter(|&(b, _)| b > a) {
                let together = match self {
                    Self::Assignment(layout) => layout.together(formula, a, b),
                    Self::Listing(layout) => layout.together(formula, a, b),
                };
                (table[a.index()][b.index()], table[b.index()][a.index()]) = (together, together);
            }
        }
        Ok(table)
    }

    /// Literals of which as many can be true, and as many must be, as there are coalitions of exactly this size.
    pub(super) fn of_size(&mut self, formula: &mut Formula, size: usize) -> Encoded<Vec<Lit>> {
        match self {
            Self::Assignment(layout) => layout.of_size(formula, size),
            Self::Listing(layout) => Ok(layout.of_size(formula, size)),
        }
    }

    /// A bound on the size of a coalition.
    pub(super) fn largest(&self, setting: &Setting) -> usize {
        match self {
            Self::Assignment(_) => symmetry::size_bound(setting),
            Self::Listing(layout) => layout.largest(),
        }
    }
}
