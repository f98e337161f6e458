//! Pricing where no one bears a stranger, so that every coalition lies in a maximal clique.
//!
//! A network has few of those, however many subsets they have. Each member is credited with its favourite's value for
//! every companion, which is exact in an AEG. The best subset of each size then takes a sort. A clique's *leader* is its
//! member with the fewest friends.

use fixedbitset::FixedBitSet;

use super::cover::{NEGLIGIBLE, Pricing, Raises};
use super::pool::Pool;
use super::roster::Roster;
use crate::solver::bound::network;
use crate::solver::search::Search;

/// After so many raises for single subsets of a clique, the leader's price is raised for all the rest.
const MOST_RAISES: usize = 12;
/// The most members in all listed cliques, which limits their memory to 100 MB.
const MOST_MEMBERSHIPS: usize = 25_000_000;

pub(in crate::solver::bound) struct Cliques {
    roster: Roster,
    raises: Raises,
    /// For each leader whom a pass has reached, its maximal cliques: each as its length, and its members but the leader.
    /// `None` where they were too many.
    listed: Vec<Option<Vec<u32>>>,
    memberships: usize,
    /// The members of a clique, each with its surplus at some size.
    ranked: Vec<(f64, u32)>,
    work: u64,
}

impl Pricing for Cliques {
    fn suits(search: &Search) -> bool {
        (0..search.scaled.agent_count()).all(|agent| !network::bears_strangers(search.scaled, agent))
    }

    fn new(roster: Roster) -> Self {
        Self { roster, raises: Raises::default(), listed: Vec::new(), memberships: 0, ranked: Vec::new(), work: 0 }
    }

    fn roster(&self) -> &Roster {
        &self.roster
    }

    fn start_pass(&mut self, prices: &[f64], bonus: f64) {
        self.raises = Raises::start(&mut self.roster, prices, bonus);
    }

    fn cover(&mut self, leader: usize, budget: u64, pool: &mut Pool) -> (u64, bool) {
        self.work = 50;
        if self.listed.len() == leader {
            let budget = if self.memberships < MOST_MEMBERSHIPS { budget } else { 0 };
            let mut listing = Listing::new(&self.roster, leader, budget);
            let is_complete = listing.extend(listing.all(), FixedBitSet::with_capacity(listing.agents.len()));
            self.work += listing.work;
            self.memberships += if is_complete { listing.found.len() } else { 0 };
            self.listed.push(is_complete.then_some(listing.found));
        }
        // Taking all its neighbours for one clique covers more than is needed.
        let cliques = self.listed[leader].take();
        match cliques.as_deref() {
            None => self.cover_clique(leader as u32, &earlier_neighbours(&self.roster, leader)),
            Some(mut rest) => {
                while let Some((&length, after)) = rest.split_first() {
                    let clique;
                    (clique, rest) = after.split_at(length as usize);
                    self.cover_clique(leader as u32, clique);
                }
            }
        }
        self.listed[leader] = cliques;
        self.raises.end_leader(leader, pool);
        (self.work, self.listed[leader].is_some())
    }
}

impl Cliques {
    fn cover_clique(&mut self, leader: u32, others: &[u32]) {
        for raises in 0.. {
            let sizes = 0..=others.len().min(self.roster.seats);
            let excesses = sizes.map(|companions| (self.best_subset(leader, others, companions), companions));
            let Some((excess, companions)) = excesses.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 > NEGLIGIBLE)
            else {
                return;
            };
            if raises == MOST_RAISES {
                // The leader is in every subset.
                self.roster.profiles[leader as usize].price += excess;
                return;
            }
            self.best_subset(leader, others, companions);
            let members: Vec<u32> = self.ranked[..companions].iter().map(|it| it.1).chain([leader]).collect();
            let utilities = members.iter().map(|&member| self.roster.profiles[member as usize].gain(companions, 0));
            let utilities: Vec<i64> = utilities.collect();
            self.raises.cover(&mut self.roster, &members, &utilities, excess);
            self.work += 300;
        }
    }

    /// The most that the leader and so many of the others exceed their prices by, or any number up to zero if they do not.
    /// Those others are then the first in `ranked`.
    fn best_subset(&mut self, leader: u32, others: &[u32], companions: usize) -> f64 {
        let surplus = |member: u32| {
            let profile = &self.roster.profiles[member as usize];
            self.roster.surplus(profile, profile.gain(companions, 0))
        };
        self.ranked.clear();
        if companions == 0 {
            return surplus(leader);
        }
        self.ranked.extend(others.iter().map(|&member| (surplus(member), member)));
        self.work += 10 + 4 * others.len() as u64;
        if surplus(leader) + self.ranked.iter().map(|it| it.0.max(0.0)).sum::<f64>() <= 0.0 {
            return 0.0;
        }
        self.ranked.select_nth_unstable_by(companions - 1, |a, b| b.0.total_cmp(&a.0));
        self.work += 20 + 5 * others.len() as u64;
        surplus(leader) + self.ranked[..companions].iter().map(|it| it.0).sum::<f64>()
    }
}

/// Those who come before the leader in the roster and may meet it, the last first.
fn earlier_neighbours(roster: &Roster, leader: usize) -> Vec<u32> {
    let arcs = roster.arcs[roster.profiles[leader].arcs()].iter();
    arcs.filter(|arc| arc.connects && (arc.other as usize) < leader).map(|arc| arc.other).collect()
}

/// Bron and Kerbosch's search with a pivot, among one leader's earlier neighbours.
struct Listing {
    agents: Vec<u32>,
    /// Who may meet whom, by their places in `agents`.
    rows: Vec<FixedBitSet>,
    clique: Vec<u32>,
    found: Vec<u32>,
    work: u64,
    budget: u64,
}

impl Listing {
    fn new(roster: &Roster, leader: usize, budget: u64) -> Self {
        let agents = earlier_neighbours(roster, leader);
        let (mut rows, mut work) =
            (vec![FixedBitSet::with_capacity(agents.len()); agents.len()], 100 * agents.len() as u64);
        for (place, &agent) in agents.iter().enumerate() {
            // Each pair is looked up from the one with fewer neighbours, where the arcs are sorted.
            let arcs = &roster.arcs[roster.profiles[agent as usize].arcs()];
            for (other_place, &other) in agents.iter().enumerate().skip(place + 1) {
                if arcs.binary_search_by(|arc| other.cmp(&arc.other)).is_ok_and(|at| arcs[at].connects) {
                    rows[place].insert(other_place);
                    rows[other_place].insert(place);
                }
            }
            work += 10 * (agents.len() - place) as u64;
        }
        Self { agents, rows, clique: Vec::new(), found: Vec::new(), work, budget }
    }

    fn all(&self) -> FixedBitSet {
        let mut all = FixedBitSet::with_capacity(self.agents.len());
        all.insert_range(..);
        all
    }

    /// Lists the maximal cliques that add only `open` agents, and that no `closed` one extends. False if the budget ends.
    fn extend(&mut self, mut open: FixedBitSet, mut closed: FixedBitSet) -> bool {
        let Some(pivot) = open.union(&closed).max_by_key(|&at| self.rows[at].intersection_count(&open)) else {
            self.found.push(self.clique.len() as u32);
            self.found.extend(&self.clique);
            return true;
        };
        self.work += 150 + 10 * open.union_count(&closed) as u64;
        for at in Vec::from_iter(open.difference(&self.rows[pivot])) {
            self.clique.push(self.agents[at]);
            if self.work > self.budget || !self.extend(&open & &self.rows[at], &closed & &self.rows[at]) {
                return false;
            }
            self.clique.pop();
            open.remove(at);
            closed.insert(at);
        }
        true
    }
}
