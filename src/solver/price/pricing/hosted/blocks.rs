//! The blocks of guests, and what each is worth with each host.

use itertools::Itertools;

use crate::solver::price::model::{ColumnModel, Columns, Member, Worth};
use crate::solver::price::pricing::connected::for_each_connected;
use crate::solver::search::{Host, Running, Search};

/// A block with a host.
#[derive(Clone, Copy)]
pub(super) struct Item {
    /// The sum of its members' terms, and how many of them are unpleased.
    pub value: f64,
    pub unpleased: Member,
    pub block: u32,
    /// The host's values for them.
    pub weight: f32,
}

pub(crate) struct Hosted {
    pub hosts: Vec<Host>,
    pub(super) blocks: Columns,
    /// What each block takes.
    pub(super) seats: Vec<f64>,
    /// For each guest, those that it has a tie or a pair with. They are in its block, or not in its coalition.
    pub(super) links: Vec<Vec<Member>>,
    /// For each host.
    pub(super) items: Vec<Vec<Item>>,
}

impl Hosted {
    /// `None` unless the game has hosts, and few blocks.
    pub(crate) fn new(search: &Search, model: &ColumnModel) -> Running<Option<Self>> {
        let (scaled, n, parameters) = (model.scaled, model.agent_count(), search.parameters);
        let Some(hosts) = scaled.hosts().filter(|_| parameters.hosted_pricing) else { return Ok(None) };
        let mut is_guest = vec![true; n];
        hosts.iter().for_each(|host| is_guest[host.agent] = false);
        let guests = (0..n).filter(|&agent| is_guest[agent]).collect_vec();
        let has_default = |&guest: &usize| scaled.defaults[guest] != 0.0 && scaled.rows[guest].len() + 1 < n;
        if guests.iter().any(has_default) {
            return Ok(None);
        }
        let ties = guests
            .iter()
            .flat_map(|&a| scaled.rows[a].iter().filter(|it| it.1 != 0.0).map(move |it| [a, it.0 as usize]));
        let together = model.rules().together.iter().map(|(a, b)| [a.index(), b.index()]).collect_vec();
        let (mut links, mut mates) = (vec![Vec::new(); n], vec![Vec::new(); n]);
        for [a, b] in ties.chain(together.iter().copied()).filter(|pair| pair.iter().all(|&it| is_guest[it])) {
            links[a].push(b as Member);
            links[b].push(a as Member);
        }
        together
            .iter()
            .flat_map(|&[a, b]| [[a, b], [b, a]])
            .filter(|it| is_guest[it[1]])
            .for_each(|[a, b]| mates[a].push(b as Member));
        links.iter_mut().for_each(|own| *own = own.iter().copied().sorted().dedup().collect());
        let open =
            |(a, own): (usize, &Vec<Member>)| own.iter().copied().filter(|&b| model.may_meet(a, b.into())).collect();
        let open: Vec<Vec<Member>> = links.iter().enumerate().map(open).collect();
        let (mut blocks, most) = (Columns::new(n), parameters.hosted_most_pairs / hosts.len());
        let mut seen = 0;
        let are_few = for_each_connected(search, model, &open, model.max_size.saturating_sub(1), &mut |members, _| {
            let is_closed = |&member: &Member| mates[usize::from(member)].iter().all(|mate| members.contains(mate));
            if is_guest[usize::from(members[0])] && members.iter().all(is_closed) {
                blocks.push(&members.iter().copied().sorted().collect_vec(), Worth { value: 0.0, unpleased: 0 });
            }
            seen += members.len();
            seen <= 6 * most && blocks.len() <= most
        })?;
        if !are_few {
            return Ok(None);
        }
        let seats = |id| blocks.members(id).iter().map(|&it| scaled.seats_of(it.into()) as f64).sum();
        let mut this = Self { seats: blocks.ids().map(seats).collect(), items: Vec::new(), hosts, blocks, links };
        let inside = this.blocks.ids().flat_map(|id| {
            this.blocks
                .members(id)
                .iter()
                .map(move |&it| (it, id))
                .map(|(it, id)| model.scaled_utility(it, this.blocks.members(id)))
        });
        let (inside, pins, mut count) = (inside.collect_vec(), scaled.pins(&this.hosts), 0);
        for at in 0..this.hosts.len() {
            let items = this.items_of(model, &this.hosts[at], &inside, &pins);
            search.checkpoint((10 * this.blocks.len() + 30 * (items.len() + n)) as u64)?;
            count += items.len();
            if count > parameters.hosted_most_items {
                return Ok(None);
            }
            this.items.push(items);
        }
        search.log(format_args!("{} blocks make {count} items", this.blocks.len()));
        Ok(Some(this))
    }

    /// `inside` has each member's utility from its block, block after block.
    fn items_of(&self, model: &ColumnModel, host: &Host, inside: &[f32], pins: &[Option<usize>]) -> Vec<Item> {
        let scaled = model.scaled;
        let values = |guest: usize| {
            let may_meet = model.may_meet(guest, host.agent) && pins[guest].is_none_or(|pin| pin == host.agent);
            if may_meet { [scaled.value(guest, host.agent), scaled.value(host.agent, guest)] } else { [f32::MIN, 0.0] }
        };
        let (values, mut start) = ((0..model.agent_count()).map(values).collect_vec(), 0);
        let item = |block| {
            let members = self.blocks.members(block);
            start += members.len();
            let utilities = members
                .iter()
                .zip(&inside[start - members.len()..])
                .map(|(&member, inside)| (&scaled.terms[usize::from(member)], inside + values[usize::from(member)][0]));
            let fits = utilities.clone().all(|(term, utility)| utility >= term.floor);
            (fits && self.seats[block as usize] <= *host.seats.end() as f64).then(|| Item {
                value: utilities.clone().map(|(term, utility)| term.at(utility.into())).sum(),
                unpleased: utilities.filter(|(term, utility)| term.logarithmic && *utility <= 0.0).count() as Member,
                weight: members.iter().map(|&member| values[usize::from(member)][1]).sum(),
                block,
            })
        };
        self.blocks.ids().filter_map(item).collect()
    }
}
