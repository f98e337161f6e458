//! What the two ways of pricing share: a pass that raises prices until they cover every coalition.

use super::pool::Pool;
use super::roster::Roster;
use crate::solver::search::Search;

/// After a pass, no coalition is worth more than its prices and this. The bound adds it to every agent's price.
pub(super) const TOLERANCE: f64 = 1e-6;
/// A pass ignores a coalition that is worth no more than this above its prices. The other half of the tolerance
/// covers the rounding in those sums.
pub(super) const NEGLIGIBLE: f64 = TOLERANCE / 2.0;

/// Each coalition has one *leader*, and a pass takes the leaders in the order of the roster.
pub(in crate::solver::bound) trait Pricing: Send {
    /// Whether it covers all coalitions of the game that matter, and is likely to end.
    fn suits(search: &Search) -> bool;

    fn new(roster: Roster) -> Self;

    fn roster(&self) -> &Roster;

    fn start_pass(&mut self, prices: &[f64], bonus: f64);

    /// Raises prices until they cover all of the leader's coalitions, and adds the last that called for it to the pool.
    /// Returns the work, and whether the search ended within the budget. If not, the raise is a generous one.
    fn cover(&mut self, leader: usize, budget: u64, pool: &mut Pool) -> (u64, bool);
}

/// A coalition whose prices had to be raised.
struct Find {
    members: Vec<u32>,
    worth: f64,
    zeros: u32,
}

/// The raises of one pass.
#[derive(Default)]
pub(super) struct Raises {
    /// The prices at the start of the pass.
    opening: Vec<f64>,
    finds: Vec<Find>,
    next_leader: usize,
}

impl Raises {
    pub(super) fn start(roster: &mut Roster, prices: &[f64], bonus: f64) -> Self {
        for (profile, &price) in roster.profiles.iter_mut().zip(prices) {
            (profile.price, profile.leaf_surplus) = (price, f64::INFINITY);
        }
        roster.bonus = bonus;
        Self { opening: prices.to_vec(), ..Self::default() }
    }

    /// Covers a coalition that is worth `excess` more than it costs, by raising the prices that have been raised least.
    pub(super) fn cover(&mut self, roster: &mut Roster, members: &[u32], utilities: &[i64], excess: f64) {
        let (mut worth, mut zeros) = (0.0, 0);
        for (member, &utility) in members.iter().map(|&it| &roster.profiles[it as usize]).zip(utilities) {
            if member.optional && utility == 0 { zeros += 1 } else { worth += roster.worth(member, utility) }
        }
        self.finds.push(Find { members: members.to_vec(), worth, zeros });
        let raise = |&member: &u32| roster.profiles[member as usize].price - self.opening[member as usize];
        let mut raises: Vec<f64> = members.iter().map(raise).collect();
        raises.sort_unstable_by(f64::total_cmp);
        let (mut poured, mut level) = (excess, f64::INFINITY);
        for (raise, count) in raises.into_iter().zip(1..) {
            poured += raise;
            level = level.min(poured / f64::from(count));
        }
        for &member in members {
            let price = &mut roster.profiles[member as usize].price;
            *price = price.max(self.opening[member as usize] + level);
        }
    }

    pub(super) fn end_leader(&mut self, leader: usize, pool: &mut Pool) {
        assert_eq!(leader, self.next_leader, "a pass covers all coalitions only if it takes the leaders in order");
        self.next_leader += 1;
        self.finds.drain(..).rev().take(pool.intake).for_each(|find| pool.add(&find.members, find.worth, find.zeros));
    }
}
