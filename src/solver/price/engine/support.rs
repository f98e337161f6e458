//! The engine under `nash-support`, where the number of positive agents ranks above their product.
//!
//! A bonus for each positive agent would have to outweigh all logarithms, and so large a number upsets the LP and the
//! pricing. So the engine is given a *demand*, one row of the LP, that at least so many be positive. It bisects on that
//! number, and seeks the best product for the incumbent's. Either question may be the hard one, so they take turns.

use super::branch_and_price::BranchAndPrice;
use super::stock::Stock;
use crate::solver::price::model::ColumnModel;
use crate::solver::search::{Running, Search};

pub(crate) fn exhaust(search: &Search) -> Running<()> {
    let parameters = search.parameters;
    let (scaled, incumbent) = (search.scaled.without_bonus(), search.incumbent);
    let pleased = || incumbent.score().map(|score| score.agents);
    let mut stock = Stock::new(search, &ColumnModel::new(&scaled))?;
    let mut ask = |count: usize, wants_best: bool, work: u64| {
        let model = ColumnModel::new(&scaled).pleasing(count, search.scaled.bonus, wants_best);
        search
            .log(format_args!("seeking {} partition that pleases {count}", if wants_best { "the best" } else { "a" }));
        search.within(work, || BranchAndPrice::new(search).exhaust(model, &mut stock))
    };
    incumbent.tighten_positive_bound(scaled.terms.iter().filter(|term| term.logarithmic).count());
    if pleased().is_none() {
        ask(0, false, u64::MAX)?;
    }
    // The number for which the incumbent is known to have the best product, and the least that was too hard to ask for.
    let (mut settled, mut too_hard, mut budget) = (None, usize::MAX, parameters.support_first_budget);
    while let Some(best) = pleased() {
        let most = incumbent.positive_bound();
        if best < most {
            let count = (best + 1).max((best + 1 + most.min(too_hard - 1)) / 2);
            if ask(count, false, if settled == Some(best) && most == best + 1 { u64::MAX } else { budget })? {
                if pleased() < Some(count) {
                    incumbent.tighten_positive_bound(count - 1);
                }
                continue;
            }
            too_hard = count;
            if count > best + 1 {
                continue;
            }
        } else if settled == Some(best) {
            break;
        }
        if pleased() == Some(best) {
            if settled != Some(best) && ask(best, true, if best < most { budget } else { u64::MAX })? {
                settled = Some(best);
            }
            (too_hard, budget) = (usize::MAX, budget.saturating_mul(parameters.support_budget_growth));
        }
    }
    Ok(())
}
