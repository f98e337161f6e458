//! The two ways in which variables describe a partition.
//!
//! This is the one place where constraints are encoded: under either layout the models are the individually
//! rational partitions that respect the rules and the floor. Every engine call and export starts here.

mod assignment;
mod counting;
mod listing;
mod place;
mod symmetry;

pub(super) use assignment::Assignment;
pub(super) use listing::Listing;
pub(crate) use place::{Place, read_partition};
use rustsat::types::Lit;

use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::setting::Setting;
use super::utility::Utility;
use crate::game::Agent;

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
