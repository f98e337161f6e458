//! Constraints on numbers of coalitions and seats, which both layouts need.

use rustsat::types::Lit;

use crate::game::Game;
use crate::sat::encode::counter::Counter;
use crate::sat::encode::formula::Formula;

/// Whether the seats are too few for the agents, or a rule's weights too much or too little for the coalitions.
/// The other clauses imply this, but a solver would face the pigeonhole principle.
pub(super) fn fails_by_counting(game: &Game) -> bool {
    let rules = game.rules();
    let coalitions = game.agent_count().div_ceil(rules.max_size)..=rules.max_coalitions;
    rules.size_ranks().sum::<usize>() < game.agent_count() || rules.unmet_sum(&coalitions).is_some()
}

/// Demands that at most `most` of `lits` are true.
pub(super) fn limit_count(formula: &mut Formula, lits: Vec<Lit>, most: usize) {
    let few_enough = Counter::new(lits).at_most(formula, most);
    formula.clause([few_enough]);
}
