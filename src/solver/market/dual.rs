//! The Lagrangian dual of the market, in which guests may be split. Without seats it is that of Eisenberg and Gale.
//!
//! A host's term lies below its tangent, and its seats are paid for in place of being limited. Then each guest takes the
//! offer that is worth most, whatever the others do. Those maxima are smoothed, less and less, to minimise their sum.

use super::sides::{Market, Offer, Side};
use crate::numerics::descent::descend;
use crate::solver::search::Search;

/// An offer that is so many temperatures below a guest's best has no part in the smoothed maximum.
const NEGLIGIBLE: f64 = 25.0;
/// Where no partition exists, prices would grow without end.
const MOST_LOG_SLOPE: f64 = 40.0;

/// For each host, the slope of its term and the price of a seat.
#[derive(Default)]
pub(super) struct Prices(pub Vec<[f64; 2]>);

impl Prices {
    pub(super) fn clearing(search: &Search, market: &Market) -> Self {
        let (parameters, mut prices) = (search.parameters, Self::default());
        // A variable is the logarithm of a slope over this, which makes it matter to a guest as much as a seat's price.
        let crowd = (market.guests.len() as f64 / market.hosts.len() as f64).max(1.0);
        let start = |host: &Side| {
            let mean = host.offers.iter().map(|offer| offer.skill.abs()).sum::<f64>() / host.offers.len().max(1) as f64;
            [-(crowd * mean).max(1.0).ln() / crowd, 0.0]
        };
        let mut point: Vec<f64> = market.hosts.iter().flat_map(start).collect();
        let offers = market.guests.iter().map(|guest| guest.offers.len() as u64).sum::<u64>();
        // Where guests have ties, the bound is rough in any case.
        let coldest = if market.is_tie_free { parameters.market_coldest } else { parameters.market_hottest / 10.0 };
        let work = parameters.market_most_work / if market.is_tie_free { 1 } else { 10 };
        let (mut temperature, budget) = (parameters.market_hottest, search.stop.for_share(0.5).after_work(work));
        while temperature >= coldest && !budget.is_set() {
            let (mut left, tolerance) = (parameters.market_steps, 0.01 * temperature);
            descend(&mut point, (temperature / crowd, tolerance), |point, gradient| {
                left = left.checked_sub(1).filter(|_| budget.spend(2 * offers + 300 * market.hosts.len() as u64))?;
                prices.set(market, point, crowd);
                Some(prices.smoothed(market, temperature, gradient, crowd))
            });
            temperature /= parameters.market_cooling;
        }
        prices.set(market, &point, crowd);
        prices
    }

    fn set(&mut self, market: &Market, point: &[f64], crowd: f64) {
        let of = |(host, point): (&Side, &[f64])| {
            let slope = (crowd * point[0]).clamp(-MOST_LOG_SLOPE, MOST_LOG_SLOPE).exp();
            [if host.term.logarithmic { slope } else { host.term.slope }, point[1]]
        };
        self.0.clear();
        self.0.extend(market.hosts.iter().zip(point.chunks(2)).map(of));
    }

    /// What a guest who takes so many seats gains by the offer.
    #[inline]
    pub(super) fn worth(&self, offer: &Offer, seats: f64) -> f64 {
        let [slope, seat] = self.0[offer.host];
        offer.gain + slope * offer.skill - seat * seats
    }

    fn smoothed(&self, market: &Market, temperature: f64, gradient: &mut [f64], crowd: f64) -> f64 {
        let (mut total, mut worths) = (0.0, Vec::new());
        for ((host, &[slope, seat]), gradient) in market.hosts.iter().zip(&self.0).zip(gradient.chunks_mut(2)) {
            let term = &host.term;
            // Cut off at the ceiling, the surplus would be flat towards small slopes, and the descent would stall there.
            let utility = if term.logarithmic { (1.0 / slope).max(term.lowest()) } else { 0.0 };
            let surplus = term.at(utility) - slope * utility;
            // The host takes its fewest seats, its most, or none.
            let choices = [surplus + seat * host.seats[0], surplus + seat * host.seats[1], 0.0];
            worths.clear();
            worths.extend(&choices[..2 + usize::from(host.may_be_empty)]);
            total += soften(&mut worths, temperature * (host.seats[1] - host.fewest()).clamp(1.0, crowd));
            gradient[0] = -utility * (worths[0] + worths[1]);
            gradient[1] = worths[0] * host.seats[0] + worths[1] * host.seats[1];
        }
        for guest in &market.guests {
            worths.clear();
            worths.extend(guest.offers.iter().map(|offer| self.worth(offer, guest.seats)));
            total += soften(&mut worths, temperature);
            for (offer, share) in guest.offers.iter().zip(&worths).filter(|(_, share)| **share > 0.0) {
                gradient[2 * offer.host] += share * offer.skill;
                gradient[2 * offer.host + 1] -= share * guest.seats;
            }
        }
        for ((host, [slope, _]), gradient) in market.hosts.iter().zip(&self.0).zip(gradient.chunks_mut(2)) {
            gradient[0] *= if host.term.logarithmic { crowd * slope } else { 0.0 };
        }
        total
    }

    /// A measure that no partition on the floors exceeds, and each agent's part in it.
    pub(super) fn bound(&self, market: &Market) -> (f64, Vec<f64>) {
        let (mut parts, mut magnitude) = (vec![0.0; market.agents], 0.0);
        for (host, &[slope, seat]) in market.hosts.iter().zip(&self.0) {
            let (utility, surplus) = host.term.conjugate(slope);
            // The zero of a logarithm is not on its curve.
            let surplus = if host.term.floor <= 0.0 { surplus.max(0.0) } else { surplus };
            let occupied = surplus + (seat * host.seats[0]).max(seat * host.seats[1]);
            parts[host.agent] = if host.may_be_empty { occupied.max(0.0) } else { occupied };
            magnitude += 20.0 + host.term.offset.abs() + slope * utility + seat.abs() * host.seats[1];
        }
        for guest in &market.guests {
            let sizes = |it: &Offer| {
                it.gain.abs() + (self.0[it.host][0] * it.skill).abs() + self.0[it.host][1].abs() * guest.seats
            };
            parts[guest.agent] = guest.offers.iter().map(|it| self.worth(it, guest.seats)).fold(f64::MIN, f64::max);
            magnitude += 20.0 + guest.offers.iter().map(sizes).fold(0.0, f64::max);
        }
        let bound = parts.iter().sum::<f64>() + (market.agents + 64) as f64 * f64::EPSILON * magnitude;
        (if bound.is_nan() { f64::INFINITY } else { bound }, parts)
    }
}

/// The smoothed maximum of the numbers, which become their shares in it.
#[inline]
fn soften(numbers: &mut [f64], temperature: f64) -> f64 {
    let (best, per_degree) = (numbers.iter().fold(f64::MIN, |a, &b| if b > a { b } else { a }), 1.0 / temperature);
    let mut sum = 0.0;
    for number in numbers.iter_mut() {
        let below = (*number - best) * per_degree;
        *number = if below > -NEGLIGIBLE { below.exp() } else { 0.0 };
        sum += *number;
    }
    let share = 1.0 / sum;
    numbers.iter_mut().for_each(|number| *number *= share);
    best + temperature * sum.ln()
}
