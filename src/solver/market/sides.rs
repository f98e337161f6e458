//! The two sides of a market, and the offers between them.

use itertools::Itertools;

use crate::game::Agent;
use crate::solver::search::{Measure, Search, Term};

/// A guest and a host who may share a coalition.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub guest: usize,
    /// The host's position.
    pub host: usize,
    /// The host's scaled value for the guest, and the guest's factor in a product: its value for the host, if it counts.
    pub skill: f64,
    pub liking: f64,
    /// The guest's term there, beside its best companions.
    pub gain: f64,
}

pub(super) struct Side {
    pub agent: usize,
    pub term: Term,
    /// The fewest and the most seats that are taken, unless it is empty.
    pub seats: [f64; 2],
    pub may_be_empty: bool,
    /// By rising skill.
    pub offers: Vec<Offer>,
}

pub(super) struct Guest {
    pub agent: usize,
    pub seats: f64,
    pub offers: Vec<Offer>,
}

pub(crate) struct Market {
    pub agents: usize,
    pub(super) hosts: Vec<Side>,
    pub(super) guests: Vec<Guest>,
    /// Whether the guests are indifferent to each other, so that their gains are what they get.
    pub is_tie_free: bool,
    /// Whether wages can prove a partition optimal: the objective is a product of exact values.
    has_wages: bool,
}

impl Market {
    /// `None` unless the game has hosts, and each guest some offers but not too many.
    pub(crate) fn new(search: &Search) -> Option<Self> {
        let (scaled, game) = (search.scaled, search.scaled.problem.game());
        let hosts =
            scaled.hosts().filter(|it| it.len() * scaled.agent_count() <= search.parameters.market_most_offers)?;
        let (pins, mut is_tie_free) = (scaled.pins(&hosts), true);
        let is_guest = |agent: usize| hosts.binary_search_by_key(&agent, |host| host.agent).is_err();
        let guest = |agent: usize| {
            let (term, seats, default) = (scaled.terms[agent], scaled.seats_of(agent), scaled.defaults[agent]);
            let listed = scaled.rows[agent].iter().filter(|it| is_guest(it.0 as usize)).map(|it| it.1);
            let unlisted =
                std::iter::repeat_n(default, if default == 0.0 { 0 } else { game.size_limit().saturating_sub(2) });
            let values =
                listed.chain(unlisted).filter(|&value| value != 0.0).sorted_by(|a, b| b.total_cmp(a)).collect_vec();
            is_tie_free &= values.is_empty();
            let best: Vec<f64> = values
                .iter()
                .take_while(|&&value| value > 0.0)
                .scan(0.0, |sum, &value| {
                    *sum += f64::from(value);
                    Some(*sum)
                })
                .collect();
            let offers = hosts.iter().enumerate().filter_map(|(at, host)| {
                let companions = host.seats.end().checked_sub(seats)?;
                let (liking, skill) = (f64::from(scaled.value(agent, host.agent)), scaled.value(host.agent, agent));
                let utility = liking + best[..companions.min(best.len())].last().unwrap_or(&0.0);
                let may_meet = pins[agent].is_none_or(|pin| pin == host.agent)
                    && scaled.terms[host.agent].bears(skill)
                    && !game.rules().keep_apart(Agent::new(agent), Agent::new(host.agent));
                let liking = if scaled.problem.counts(Agent::new(agent)) { liking } else { 1.0 };
                (utility >= term.floor.into() && may_meet && !host.seats.is_empty()).then(|| Offer {
                    guest: agent,
                    host: at,
                    skill: skill.into(),
                    liking,
                    gain: term.at(utility),
                })
            });
            Some(Guest { agent, seats: seats as f64, offers: offers.collect() }).filter(|it| !it.offers.is_empty())
        };
        let guests: Vec<Guest> =
            (0..scaled.agent_count()).filter(|&it| is_guest(it)).map(guest).collect::<Option<_>>()?;
        let mut hosts = Vec::from_iter(hosts.iter().map(|host| Side {
            agent: host.agent,
            term: scaled.terms[host.agent],
            seats: [*host.seats.start().min(host.seats.end()) as f64, *host.seats.end() as f64],
            may_be_empty: host.may_be_empty,
            offers: Vec::new(),
        }));
        guests.iter().flat_map(|guest| &guest.offers).for_each(|offer| hosts[offer.host].offers.push(*offer));
        hosts.iter_mut().for_each(|host| host.offers.sort_by(|a, b| a.skill.total_cmp(&b.skill)));
        let is_factor = |agent: usize| {
            let Term { logarithmic, floor, .. } = scaled.terms[agent];
            logarithmic && floor == 1.0 || !scaled.problem.counts(Agent::new(agent))
        };
        let has_wages = is_tie_free
            && scaled.exact
            && scaled.measure == Measure::Logs
            && scaled.measures_objective()
            && guests.iter().all(|guest| is_factor(guest.agent) && guest.seats == 1.0)
            && hosts.iter().all(|host| is_factor(host.agent) && host.offers.iter().all(|offer| offer.skill >= 0.0));
        Some(Self { agents: scaled.agent_count(), hosts, guests, is_tie_free, has_wages })
    }

    /// Whether wages are worth seeking. With many different skills, ties are few and exchanges many.
    pub(super) fn has_few_skills(&self) -> bool {
        let skills = |host: &Side| host.offers.chunk_by(|a, b| a.skill == b.skill).count();
        self.has_wages && self.hosts.iter().all(|host| skills(host).pow(2) <= 8 * host.offers.len())
    }

    /// Each agent's host by its position, with every host in its own place and every guest yet in the first.
    pub(super) fn unplaced(&self) -> Vec<usize> {
        let mut host_of = vec![0; self.agents];
        self.hosts.iter().enumerate().for_each(|(at, host)| host_of[host.agent] = at);
        host_of
    }

    /// Gives each guest the offer that adds most, those first who have the fewest good ones. `None` if that leaves
    /// someone without a seat, or a host short of guests.
    pub(super) fn placed_greedily(&self) -> Option<Vec<usize>> {
        let guests = self.guests.iter().sorted_by_cached_key(|guest| {
            let merits = || guest.offers.iter().map(|offer| (offer.liking * offer.skill) as i64);
            let best = merits().max();
            merits().filter(|&merit| Some(merit) == best).count()
        });
        // A host is expected to get at least its best guest's worth from those yet to come.
        let start = |host: &Side| host.offers.last().map_or(1.0, |best| best.skill.max(1.0));
        let mut utilities: Vec<f64> = self.hosts.iter().map(start).collect();
        let (mut host_of, mut taken) = (self.unplaced(), vec![0.0; self.hosts.len()]);
        for guest in guests {
            let gain = |offer: &&Offer| offer.liking * (1.0 + offer.skill / utilities[offer.host]);
            let open = guest.offers.iter().filter(|offer| taken[offer.host] < self.hosts[offer.host].seats[1]);
            let offer = open.max_by(|a, b| gain(a).total_cmp(&gain(b)))?;
            host_of[guest.agent] = offer.host;
            utilities[offer.host] += offer.skill;
            taken[offer.host] += 1.0;
        }
        self.hosts.iter().zip(taken).all(|(host, taken)| taken >= host.fewest()).then_some(host_of)
    }
}

impl Side {
    /// The fewest seats that are taken, also if it is empty.
    pub(super) fn fewest(&self) -> f64 {
        if self.may_be_empty { 0.0 } else { self.seats[0] }
    }

    /// How many seats must be taken or given up for so many to be allowed.
    #[inline]
    pub(super) fn misfit(&self, taken: f64) -> f64 {
        let missing = (self.seats[0] - taken).max(0.0).min(if self.may_be_empty { taken.abs() } else { f64::MAX });
        missing + (taken - self.seats[1]).max(0.0)
    }

    /// The offers that are taken up.
    pub(super) fn staff<'a>(&'a self, host_of: &'a [usize]) -> impl Iterator<Item = &'a Offer> {
        self.offers.iter().filter(|offer| host_of[offer.guest] == offer.host)
    }

    pub(super) fn utility(&self, host_of: &[usize]) -> i64 {
        self.staff(host_of).map(|member| member.skill as i64).sum()
    }

    /// Whether it may have one guest fewer, and one more.
    pub(super) fn leeway(&self, host_of: &[usize]) -> [bool; 2] {
        let taken = self.staff(host_of).count() as f64;
        [taken > self.fewest(), taken < self.seats[1]]
    }
}
