//! Constraints on numbers of coalitions and seats, which both layouts need.

use rustsat::types::Lit;

use crate::game::{Game, Quota};
use crate::sat::encode::counter::Counter;
use crate::sat::encode::formula::Formula;

/// Whether the seats are too few for the agents, or a quota's agents too many or too few for the coalitions.
/// The other clauses imply this, but a solver would face the pigeonhole principle.
pub(super) fn fails_by_counting(game: &Game) -> bool {
    let rules = game.rules();
    let fewest_coalitions = game.agent_count().div_ceil(rules.max_size);
    let is_unmet = |Quota { agents, min, max }: &Quota| {
        max.saturating_mul(rules.max_coalitions) < agents.len() || min.saturating_mul(fewest_coalitions) > agents.len()
    };
    rules.rooms().sum::<usize>() < game.agent_count() || rules.quotas.iter().any(is_unmet)
}

/// Demands that at most `most` of `lits` are true.
pub(super) fn limit_count(formula: &mut Formula, lits: Vec<Lit>, most: usize) {
    let few_enough = Counter::new(lits).at_most(formula, most);
    formula.clause([few_enough]);
}
