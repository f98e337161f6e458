//! The prices that the LP starts from.

use crate::game::Agent;
use crate::solver::price::model::{ColumnModel, ColumnPool, Member, Worth, members_of};
use crate::solver::search::Search;

/// Prices at which the incumbent's coalitions break even, and which leave few single moves profitable.
///
/// An agent starts at its own term. That is raised to what it would add to another coalition, and lowered to what it
/// adds to its own. Whatever a coalition then lacks is charged to the one member whom it cannot do without, or to all.
/// The incumbent's coalitions go into the pool.
pub(crate) fn incumbent_prices(search: &Search, model: &ColumnModel, pool: &mut ColumnPool) -> Vec<f64> {
    let parameters = search.parameters;
    let terms = &model.scaled.terms;
    let unpleased = model.demand.map_or(0.0, |demand| demand.least_dual + parameters.seeding_unpleased_price);
    let net = |worth: Worth| worth.value - unpleased * f64::from(worth.unpleased);
    let mut prices: Vec<f64> = terms
        .iter()
        .map(|term| term.at(f64::from((term.ceiling / parameters.seeding_utility_divisor).max(term.floor))))
        .collect();
    let admitted = |coalition: &Vec<Agent>| {
        let members = members_of(coalition);
        model.evaluate(&members).map(|worth| (members, worth))
    };
    let coalitions: Vec<_> =
        search.incumbent.best().iter().flat_map(|(best, _)| best.coalitions()).filter_map(admitted).collect();
    let steps: usize = coalitions.iter().map(|(members, _)| terms.len() * (16 + members.len().pow(2))).sum();
    let by_moves = parameters.seeding_by_moves && model.companions_differ() && steps < parameters.seeding_steps;
    let mut changed = Vec::new();
    for (members, worth) in &coalitions {
        pool.insert(members, *worth);
        let value = net(*worth);
        let mut needed = Vec::new();
        for &member in members {
            let (term, utility) =
                (&model.scaled.terms_at(members.len())[member as usize], model.scaled_utility(member, members));
            let own = if term.logarithmic && utility <= 0.0 { -unpleased } else { term.at(utility.into()) };
            prices[member as usize] = own;
            if !by_moves {
                continue;
            }
            let mut toggle = |(others, before): (&Vec<Member>, f64)| {
                changed.clone_from(others);
                match changed.binary_search(&member) {
                    Ok(at) => drop(changed.remove(at)),
                    Err(at) => changed.insert(at, member),
                }
                model.evaluate(&changed).map(|after| net(after) - before)
            };
            let welcoming = coalitions
                .iter()
                .filter(|(others, _)| others != members && model.may_meet(member.into(), others[0].into()));
            let elsewhere =
                welcoming.filter_map(|(others, worth)| toggle((others, net(*worth)))).fold(f64::NEG_INFINITY, f64::max);
            let at_home = toggle((members, value)).map(|loss| -loss);
            needed.extend(at_home.is_none().then_some(member));
            prices[member as usize] = own.max(elsewhere).min(at_home.unwrap_or(f64::INFINITY));
        }
        let lack = value - members.iter().map(|&member| prices[member as usize]).sum::<f64>();
        let charged = if needed.len() == 1 { &needed } else { members };
        charged.iter().for_each(|&member| prices[member as usize] += lack / charged.len() as f64);
    }
    prices.push(unpleased);
    prices
}
