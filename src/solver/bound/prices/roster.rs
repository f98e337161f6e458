//! The agents as local pricing sees them: in the order of falling degree, and laid out to spare the cache.

use std::cmp::Reverse;
use std::ops::Range;

use crate::solver::bound::curves::Curves;
use crate::solver::bound::network::{Network, RULED_OUT};

/// The logarithms of utilities below this are looked up, in a table that fits the first cache.
const TABLE: usize = 4096;

/// The values between two agents, each above its agent's default.
#[derive(Clone, Copy)]
pub(super) struct RosterArc {
    pub other: u32,
    pub given: i32,
    pub received: i32,
    pub connects: bool,
}

/// What the search needs of an agent, in one cache line.
#[repr(align(64))]
pub(super) struct Profile {
    pub price: f64,
    /// A bound on the surplus of a neighbour who takes a coalition's last seat, and knows no one else there.
    pub leaf_surplus: f64,
    /// The curve's offset or slope.
    coefficient: f64,
    pub credit: i64,
    pub lowest: i32,
    pub ceiling: i32,
    pub default: i32,
    /// Its highest value for anyone, or zero.
    pub favourite: i32,
    /// Its link to the latest member that lists it, or a number beyond all links.
    pub link: u32,
    arcs: [u32; 2],
    logarithmic: bool,
    pub optional: bool,
}

impl Profile {
    /// Where its arcs are. Those to the last agents come first.
    pub(super) fn arcs(&self) -> Range<usize> {
        self.arcs[0] as usize..self.arcs[1] as usize
    }

    /// The most that it gains from so many whom it lists and so many strangers.
    pub(super) fn gain(&self, listed: usize, strangers: usize) -> i64 {
        listed as i64 * i64::from(self.favourite) + strangers as i64 * i64::from(self.default)
    }
}

pub(in crate::solver::bound) struct Roster {
    pub(super) profiles: Vec<Profile>,
    pub(super) arcs: Vec<RosterArc>,
    /// The arcs' ends alone.
    pub neighbours: Vec<u32>,
    pub seats: usize,
    pub bonus: f64,
    logarithms: Vec<f64>,
}

impl Roster {
    pub(super) fn new(network: &Network, curves: &Curves) -> Self {
        let Network { rows, credits, defaults, seats } = network;
        let (order, mut ranks) = (order(network), vec![0; rows.len()]);
        order.iter().zip(0..).for_each(|(&agent, rank)| ranks[agent] = rank);
        let (mut arcs, mut profiles) = (Vec::new(), Vec::new());
        for agent in order {
            let (start, curve) = (arcs.len(), &curves.each[agent]);
            for arc in &rows[agent] {
                let [own, theirs] = [agent, arc.other as usize].map(|agent| defaults[agent]);
                let (given, received) = (arc.given - own, arc.received - theirs);
                // Whoever may join an agent that bears no stranger is thus a candidate as soon as that agent is in.
                let connects = arc.has_liking() || arc.is_allowed() && own.min(theirs) == RULED_OUT;
                if connects || given != 0 || received != 0 {
                    arcs.push(RosterArc { other: ranks[arc.other as usize], given, received, connects });
                }
            }
            arcs[start..].sort_unstable_by_key(|arc| Reverse(arc.other));
            profiles.push(Profile {
                price: 0.0,
                leaf_surplus: f64::INFINITY,
                coefficient: if curve.logarithmic { curve.offset } else { curve.slope },
                credit: credits[agent],
                lowest: curve.lowest() as i32,
                ceiling: curve.highest() as i32,
                default: defaults[agent],
                favourite: rows[agent].iter().fold(0, |most, arc| most.max(arc.given)),
                link: u32::MAX,
                arcs: [start as u32, arcs.len() as u32],
                logarithmic: curve.logarithmic,
                optional: curves.is_optional[agent],
            });
        }
        let highest = profiles.iter().fold(0, |most, profile| most.max(profile.ceiling as usize));
        let logarithms = (0..TABLE.min(highest + 1)).map(|utility| (utility as f64).ln()).collect();
        let neighbours = arcs.iter().map(|arc| arc.other).collect();
        Self { profiles, arcs, neighbours, seats: *seats, bonus: curves.bonus, logarithms }
    }

    /// The most that the agent is worth at this utility or a lower one; minus infinity below its floor.
    #[inline]
    pub(super) fn worth(&self, profile: &Profile, utility: i64) -> f64 {
        let at_zero = if profile.optional && utility >= 0 { -self.bonus } else { f64::NEG_INFINITY };
        if utility < profile.lowest.into() {
            return at_zero;
        }
        let utility = utility.min(profile.ceiling.into());
        let worth = if profile.logarithmic {
            let logarithm = self.logarithms.get(utility as usize).copied();
            profile.coefficient + logarithm.unwrap_or_else(|| (utility as f64).ln())
        } else {
            profile.coefficient * utility as f64
        };
        larger(worth, at_zero)
    }

    /// What the agent is worth above its price.
    #[inline]
    pub(super) fn surplus(&self, profile: &Profile, utility: i64) -> f64 {
        self.worth(profile, utility) - profile.price
    }

    pub(super) fn prices(&self) -> impl Iterator<Item = f64> + '_ {
        self.profiles.iter().map(|profile| profile.price)
    }

    /// Prices to start from: what each agent is worth with one good friend.
    pub(super) fn modest_prices(&self) -> Vec<f64> {
        self.profiles.iter().map(|it| self.worth(it, (it.credit + it.gain(1, 0)).max(it.lowest.into()))).collect()
    }

    /// The agent's arcs to those who come after the leader.
    pub(super) fn arcs_after(&self, agent: u32, leader: u32) -> impl Iterator<Item = &RosterArc> {
        self.arcs[self.profiles[agent as usize].arcs()].iter().take_while(move |arc| arc.other > leader)
    }

    /// Brings the agent's `leaf_surplus` up to date. It then holds for the rest of the pass, as prices and leaders rise.
    pub(super) fn renew_leaf_surplus(&mut self, agent: u32, leader: u32) {
        let surplus = |arc: &RosterArc| {
            let leaf = &self.profiles[arc.other as usize];
            self.surplus(leaf, leaf.credit + leaf.gain(0, self.seats) + i64::from(arc.received))
        };
        let connecting = self.arcs_after(agent, leader).filter(|arc| arc.connects);
        self.profiles[agent as usize].leaf_surplus = connecting.map(surplus).fold(f64::NEG_INFINITY, larger);
    }
}

/// The agents by falling degree.
pub(super) fn order(network: &Network) -> Vec<usize> {
    let mut order: Vec<usize> = (0..network.rows.len()).collect();
    order.sort_by_cached_key(|&agent| Reverse(network.rows[agent].iter().filter(|arc| arc.has_liking()).count()));
    order
}

/// Quicker than `f64::max`, which looks out for NaN.
#[inline]
pub(super) fn larger(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}
