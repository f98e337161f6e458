//! The exhaustive pass: divides all coalitions into subtrees, and shares those among the threads.

use itertools::Itertools;

use super::centring::Centred;
use super::collector::{Collector, PricedColumns};
use super::enumerate::{Descent, Enumerator, Subtree};
use super::hosted::{Hosted, Knapsack, Seeker};
use super::request::{Pass, Request};
use super::subproblem::Subproblem;
use super::table::{ones, put};
use super::twins::Twins;
use crate::game::Rule;
use crate::solver::price::model::{ColumnModel, Member};
use crate::solver::search::queue::{self, Numbered};
use crate::solver::search::{Running, Search};

/// Searches all coalitions that the model admits. A pass that is completed and finds none above its threshold proves that
/// there is none. Where the model leaves out coalitions that liking does not connect, so may the pass.
pub(crate) fn exhaust(search: &Search, subproblem: &Subproblem, request: &Request) -> Running<Pass> {
    request.assert_priceable(&subproblem.model);
    let collector = Collector::new(search, request);
    let outcome = if let Some(hosted) = &subproblem.hosted {
        enumerate_by_hosts(search, &subproblem.model, hosted, &collector)
    } else if subproblem.model.rules().has(Rule::Rooms) {
        enumerate_by_rooms(search, subproblem, &collector)
    } else if let Some(centred) = Centred::new(subproblem) {
        let mut sizes = subproblem.model.min_size..=subproblem.largest_size();
        sizes.try_for_each(|size| enumerate(search, &centred.of_size(size, request.prices), &collector))
    } else if subproblem.model.scaled.problem.game().is_additive() {
        enumerate(search, subproblem, &collector)
    } else {
        enumerate_by_bands(search, subproblem, &collector)
    };
    search.checkpoint(0)?;
    Ok(collector.finish(outcome.is_ok()))
}

fn enumerate_by_hosts(search: &Search, model: &ColumnModel, hosted: &Hosted, collector: &Collector) -> Running<()> {
    let lister = || Lister { model, collector, found: PricedColumns::new(model.agent_count()), work: 0 };
    let (hosts, request) = ((0..hosted.hosts.len()).map(Numbered).collect(), collector.request);
    queue::drain(
        hosts,
        search,
        || (Knapsack::new(hosted, model), lister()),
        |(knapsack, lister), Numbered(at), queue| {
            let (_, outcome) = knapsack.run(at, request.prices, request.unpleased, lister);
            queue.account(std::mem::take(&mut lister.work));
            outcome
        },
    )
}

/// Hands a host's coalitions to the collector.
struct Lister<'a> {
    model: &'a ColumnModel<'a>,
    collector: &'a Collector<'a>,
    found: PricedColumns,
    work: u64,
}

impl Seeker for Lister<'_> {
    fn threshold(&self) -> f64 {
        self.collector.threshold() + self.collector.request.size_duals.at(1)
    }

    fn visit(&mut self, members: &[Member]) {
        self.found.consider(self.model, self.collector, members);
    }

    fn report(&mut self, work: u64) -> Running<()> {
        self.work += work;
        self.collector.deliver(&mut self.found, work)
    }
}

/// Under fractional utilities the search takes one narrow band of sizes after the other. Within a band, the terms at
/// its least size bound those at the others, and are terms of an additive game.
fn enumerate_by_bands(search: &Search, subproblem: &Subproblem, collector: &Collector) -> Running<()> {
    let model = &subproblem.model;
    let (mut band, largest) = (subproblem.clone(), subproblem.largest_size());
    let end_of = |least: usize| (least + least / search.parameters.pass_band_fineness).min(largest);
    let starts = std::iter::successors(Some(model.min_size), |&least| Some(end_of(least) + 1));
    starts.take_while(|&least| least <= largest).try_for_each(|least| {
        band.set_sizes(least, end_of(least));
        enumerate(search, &band, collector)
    })
}

/// The rooms that allow the same sizes are searched together. An empty one takes no search.
fn enumerate_by_rooms(search: &Search, subproblem: &Subproblem, collector: &Collector) -> Running<()> {
    let (model, rules, mut band) = (&subproblem.model, subproblem.model.rules(), subproblem.clone());
    let mut empty = PricedColumns::new(model.agent_count());
    rules.optional_rooms().for_each(|room| _ = empty.consider(model, collector, &[room as Member]));
    collector.deliver(&mut empty, 0)?;
    let rooms = (rules.first_room..model.agent_count()).into_group_map_by(|&room| model.sizes_with(room).into_inner());
    rooms.into_iter().sorted().filter(|((least, most), _)| least <= most).try_for_each(|((least, most), rooms)| {
        band.set_sizes(least, most);
        let subtree = |&room: &usize| Subtree {
            members: vec![room as Member],
            candidates: ones(band.frame.compatible.row(room)).map(|other| other as Member).collect(),
            outlook: None,
        };
        enumerate_below(search, &band, collector, |_| rooms.iter().map(subtree).collect())
    })
}

/// Each coalition lies under its *leader*, the first of its members in a fixed order.
fn subtrees(subproblem: &Subproblem) -> Vec<Subtree> {
    let Subproblem { model, frame, .. } = subproblem;
    let n = model.agent_count();
    let mut order: Vec<Member> = (0..n as Member).collect();
    // Once the agents that others depend on are gone, little is left to search.
    let popularity = frame.popularity();
    order.sort_by(|&a, &b| popularity[b as usize].total_cmp(&popularity[a as usize]));
    let mut done = vec![0; frame.vectors()];
    let subtree = |leader: Member| {
        put(&mut done, leader.into(), true);
        let mut later: Vec<_> = frame.compatible.row(leader.into()).iter().zip(&done).map(|(a, b)| a & !b).collect();
        if model.connected_only {
            frame.keep_near(leader.into(), model.max_size - 1, &mut later);
        }
        Subtree {
            members: vec![leader],
            candidates: ones(&later).map(|other| other as Member).collect(),
            outlook: None,
        }
    };
    order.into_iter().map(subtree).collect()
}

fn enumerate(search: &Search, subproblem: &Subproblem, collector: &Collector) -> Running<()> {
    enumerate_below(search, subproblem, collector, subtrees)
}

fn enumerate_below(
    search: &Search,
    subproblem: &Subproblem,
    collector: &Collector,
    subtrees: impl FnOnce(&Subproblem) -> Vec<Subtree>,
) -> Running<()> {
    let twins = Twins::new(search.parameters, &subproblem.twin_classes, collector.request);
    let ordered = (!twins.is_empty()).then(|| {
        let mut ordered = subproblem.clone();
        ordered.frame.needs.extend(twins.successions().map(|pair| pair.map(usize::from)));
        ordered
    });
    let subproblem = ordered.as_ref().unwrap_or(subproblem);
    queue::drain(
        subtrees(subproblem),
        search,
        || Enumerator::new(subproblem, &twins, collector),
        |enumerator, subtree, queue| subproblem.isa.run(Descent { enumerator, subtree, queue }),
    )
}
