//! Proves that no host prefers another staff at given wages.
//!
//! A staff's profit is the host's utility times each member's liking over wage. A knapsack table in floating point
//! finds the staffs that come near the best, and those are compared exactly. All is squared there, so that a wage can
//! be the geometric mean of two fractions.

use super::sides::{Market, Offer};
use crate::Stop;
use crate::game::Value;

/// Times the sum of the magnitudes of a host's logarithms, this is far above the rounding in any sum of them.
const MARGIN: f64 = 1e-9;
/// Keeps a host's knapsack table within 32 MB.
const MOST_CELLS: usize = 1 << 22;
/// The proof gives up if more cells of one row than this come near the best, as each takes exact arithmetic.
const MOST_TIED_CELLS: usize = 256;

/// Whether each host's staff is among its most profitable, at wages with these squares.
pub(super) fn is_met(market: &Market, host_of: &[usize], squares: &[Value], budget: &Stop) -> bool {
    let log_wages: Vec<f64> = squares.iter().map(|square| square.ln() / 2.0).collect();
    let square_of = |whole: i64| Value::from(whole * whole);
    let exact_gain = |offer: &Offer| &square_of(offer.liking as i64) / &squares[offer.guest];
    let gain = |offer: &Offer| offer.liking.ln() - log_wages[offer.guest];
    market.hosts.iter().all(|host| {
        if !host.term.logarithmic {
            // Only the guests' own gains count, so it is enough that no single step pays.
            let ([may_shrink, may_grow], is_in) = (host.leeway(host_of), |it: &&Offer| host_of[it.guest] == it.host);
            let worst = host.offers.iter().filter(is_in).map(exact_gain).min();
            let best = host.offers.iter().filter(|it| !is_in(it)).map(exact_gain).max();
            let hiring_pays = may_grow && best.as_ref().is_some_and(|best| *best > Value::ONE);
            let firing_pays = may_shrink && worst.as_ref().is_some_and(|worst| *worst < Value::ONE);
            return !hiring_pays && !firing_pays && best.zip(worst).is_none_or(|(best, worst)| best <= worst);
        }
        let magnitude = |offer: &Offer| 1.0 + offer.liking.ln() + log_wages[offer.guest].abs();
        let margin = MARGIN * (100.0 + host.offers.iter().map(magnitude).sum::<f64>());
        let Some(table) = Table::new(&host.offers, gain, margin, budget) else { return false };
        let own = (host.utility(host_of) as f64).ln() + host.staff(host_of).map(gain).sum::<f64>();
        let profits = || (1..table.width).map(|utility| (utility, (utility as f64).ln() + table.last_row()[utility]));
        if profits().any(|(_, profit)| profit > own + margin) {
            return false;
        }
        // Backwards through the table: the best exact profit that is still to come from each cell on a near-best path.
        let mut cells: Vec<(usize, Value)> = profits()
            .filter(|&(_, profit)| profit >= own - margin)
            .map(|(utility, _)| (utility, square_of(utility as i64)))
            .collect();
        for (at, offer) in host.offers.iter().enumerate().rev() {
            let is_tight =
                |from: usize, step: f64, to: usize| table.row(at)[from] + step >= table.row(at + 1)[to] - margin;
            let hire = |(to, rest): &(usize, Value)| {
                let from = to.checked_sub(offer.skill as usize).filter(|&from| is_tight(from, gain(offer), *to))?;
                Some((from, rest * &exact_gain(offer)))
            };
            let hired: Vec<_> = cells.iter().filter_map(hire).collect();
            cells.retain(|&(to, _)| is_tight(to, 0.0, to));
            for (from, profit) in hired {
                match cells.binary_search_by_key(&from, |&(utility, _)| utility) {
                    Ok(at) if cells[at].1 < profit => cells[at].1 = profit,
                    Ok(_) => {}
                    Err(at) => cells.insert(at, (from, profit)),
                }
            }
            if cells.len() > MOST_TIED_CELLS {
                return false;
            }
        }
        let own = host.staff(host_of).fold(square_of(host.utility(host_of)), |own, member| &own * &exact_gain(member));
        cells.iter().all(|(_, profit)| *profit <= own)
    })
}

/// Row `r` holds, for each utility, the highest sum of gains over the staffs from the first `r` offers.
struct Table {
    width: usize,
    cells: Vec<f64>,
}

impl Table {
    /// `None` if it would be too large.
    fn new(offers: &[Offer], gain: impl Fn(&Offer) -> f64, margin: f64, budget: &Stop) -> Option<Self> {
        // A member whose gain is negative must make up for it in the utility, which it cannot beyond a point.
        let (mut all, mut free, mut paying) = (0, 0, 0.0f64);
        for offer in offers {
            all += offer.skill as i64;
            match gain(offer) + margin {
                gain if gain < -margin => paying = paying.max(offer.skill / -gain.exp_m1()),
                _ => free += offer.skill as i64,
            }
        }
        let width = (paying.ceil() as i64).max(free).min(all) as usize + 1;
        let size = Some(width * (offers.len() + 1)).filter(|&size| size <= MOST_CELLS && budget.spend(size as u64))?;
        let mut cells = Vec::with_capacity(size);
        cells.resize(width, f64::NEG_INFINITY);
        cells[0] = 0.0;
        for (at, offer) in offers.iter().enumerate() {
            cells.extend_from_within(at * width..);
            let ((before, after), gain) = (cells[at * width..].split_at_mut(width), gain(offer));
            for (cell, without) in after.iter_mut().skip(offer.skill as usize).zip(before) {
                *cell = cell.max(*without + gain);
            }
        }
        Some(Self { width, cells })
    }

    fn row(&self, row: usize) -> &[f64] {
        &self.cells[row * self.width..][..self.width]
    }

    fn last_row(&self) -> &[f64] {
        &self.cells[self.cells.len() - self.width..]
    }
}
