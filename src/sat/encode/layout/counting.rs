//! Constraints on numbers of coalitions and seats, which both layouts need.

use rustsat::types::Lit;

use crate::game::{Game, SumRule};
use crate::sat::encode::counter::Counter;
use crate::sat::encode::formula::Formula;

/// Whether the seats are too few for the agents, or a rule's weights too much or too little for the coalitions.
/// The other clauses imply this, but a solver would face the pigeonhole principle.
pub(super) fn fails_by_counting(game: &Game) -> bool {
    let rules = game.rules();
    let coalitions = game.agent_count().div_ceil(rules.max_size)..=rules.max_coalitions;
    let is_unmet = |rule: &SumRule| rule.is_too_much_for(&coalitions) || rule.is_too_little_for(&coalitions);
    rules.rooms().sum::<usize>() < game.agent_count() || rules.sums.iter().any(is_unmet)
}

/// Demands that at most `most` of `lits` are true.
pub(super) fn limit_count(formula: &mut Formula, lits: Vec<Lit>, most: usize) {
    let few_enough = Counter::new(lits).at_most(formula, most);
    formula.clause([few_enough]);
}
