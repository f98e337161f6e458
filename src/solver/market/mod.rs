//! Games with hosts, seen as a market: each guest picks a host, and each host has a price for its seats and a slope for
//! its utility.
//!
//! The `dual` finds the prices that clear the market, which bound every partition. Where guests value only hosts, that
//! bound is nearly tight, and `rounding` the prices gives a partition that is nearly optimal. Such games also have
//! countless tied optima, which no bound in floating point tells apart. But as a rule the optimum is an equilibrium: at
//! some wages for the guests, found by `exchange`, no host has a `demand` for any other guests. That proves it exactly.

mod demand;
mod dual;
mod exchange;
mod rounding;
mod sides;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use self::dual::Prices;
use self::rounding::Rounding;
pub(crate) use self::sides::Market;
use crate::game::Partition;
use crate::solver::search::{Method, Search};

/// Whether exchanges from a greedy partition end in an equilibrium. That takes next to no time.
pub(crate) fn settles_at_once(search: &Search, market: &Market) -> bool {
    market.has_few_skills() && market.placed_greedily().is_some_and(|start| is_proved(search, market, start))
}

/// Publishes a bound, submits partitions, and says whether no wanted one is left.
pub(crate) fn settles(search: &Search, market: Market) -> bool {
    let (market, parameters) = (Arc::new(market), search.parameters);
    let prices = Prices::clearing(search, &market);
    let (bound, of_agents) = prices.bound(&market);
    search.log(format_args!("the market clears at {bound:.4}"));
    search.target.publish_bound(bound, search.scaled.bonus);
    let is_closed = || bound < search.target.cutoff();
    if is_closed() || !market.is_tie_free {
        return is_closed();
    }
    search.first_prices.get_or_init(|| of_agents);
    let mut rounding = Rounding::new(&market, &prices, bound, search.options.seed);
    let work = parameters.rounding_first_work * market.guests.len() as u64;
    while rounding.work < work && !is_closed() && !search.stop.is_set() {
        let before = rounding.work;
        rounding.round(search);
        search.stop.charge(rounding.work - before);
    }
    if is_closed() || market.has_few_skills() && rounding.best().is_some_and(|start| is_proved(search, &market, start))
    {
        return true;
    }
    search.add_background(rounding, parameters.rounding_weight, 0);
    false
}

/// Improves a placement by exchanges, submits it, and says whether it is then an equilibrium.
fn is_proved(search: &Search, market: &Market, mut host_of: Vec<usize>) -> bool {
    let budget = search.stop.for_turn(search.parameters.equilibrium_most_steps);
    let wages = market.balance(&mut host_of, &budget);
    let partition = Partition::from_labels(&host_of);
    // The proof leaves most constraints out, which is sound if its partition meets them.
    let is_positive = search.scaled.problem.score(&partition).is_some_and(|score| score.value.is_positive());
    search.submit(partition, Method::Equilibrium);
    let Some([low, high]) = wages.filter(|_| is_positive) else { return false };
    // Between the extremes, fewest ties are left that an exchange of several guests could break.
    [[&low, &high], [&high, &high], [&low, &low]].into_iter().any(|[a, b]| {
        let squares: Vec<_> = a.iter().zip(b).map(|(a, b)| a * b).collect();
        demand::is_met(market, &host_of, &squares, &budget)
    })
}
