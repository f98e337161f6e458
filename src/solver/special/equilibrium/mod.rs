//! Two-sided games: firms that cannot share a coalition, and workers who care only about their firm.
//!
//! Such games have so many tied optima that listing them is slow. But as a rule the optimum is an equilibrium: at some
//! wages, no firm prefers any other staff to its own. That proves it optimal, since the wages of all workers multiply
//! to the same in every partition. Where no such wages are found, the general engine takes over.

mod demand;
mod exchange;
mod market;
#[cfg(test)]
mod tests;

use self::market::Market;
use crate::game::Partition;
use crate::solver::search::{Method, Search};

/// Submits a good partition if the game is two-sided, and says whether that is proved optimal.
pub(crate) fn settles(search: &Search) -> bool {
    let applies = search.scaled.problem.game().is_additive()
        && search.scaled.agent_count() <= search.parameters.equilibrium_most_agents;
    let market = applies.then(|| Market::recognise(search.scaled));
    let Some(mut market) = market.flatten() else { return false };
    let budget = search.stop.for_turn(search.parameters.equilibrium_most_steps);
    let wages = market.balance(&budget);
    let partition = Partition::from_labels(&market.firm_of);
    // The proof leaves the constraints out, which is sound if its partition meets them.
    let is_positive = search.scaled.problem.score(&partition).is_some_and(|score| score.value.is_positive());
    search.submit(partition, Method::Equilibrium);
    let Some([low, high]) = wages.filter(|_| is_positive) else { return false };
    // Between the extremes, fewest ties are left that an exchange of several workers could break.
    [[&low, &high], [&high, &high], [&low, &low]].into_iter().any(|[a, b]| {
        let squares: Vec<_> = a.iter().zip(b).map(|(a, b)| a * b).collect();
        demand::is_met(&market, &squares, &budget)
    })
}
