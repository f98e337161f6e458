//! Moves of whole clusters, which no series of single moves would make: every step but the last would be a loss.
//!
//! As in the Leiden method (Traag, Waltman and van Eck, 2019), each coalition is cut into small clusters that hang
//! together, and these become the nodes of a coarser landscape, over and over. Annealing on each level then merges,
//! splits and exchanges ever larger parts. On the coarse levels, each term is replaced by its tangent.

use std::sync::Arc;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::annealer::Annealer;
use super::assignment::Assignment;
use super::cooling::Cooling;
use super::landscape::{Landscape, Link};
use super::stake::{Cell, Stake};
use crate::Stop;
use crate::game::Utility;

/// The tangent of a node's worth: what a unit of utility adds, and what a seat of a stranger does.
#[derive(Clone, Copy)]
struct Tangent {
    slope: f32,
    default: f32,
}

/// Sums of links, by the cluster that they lead to.
struct Tally {
    sums: Vec<Option<Link>>,
    clusters: Vec<u32>,
}

impl Tally {
    #[inline(always)]
    fn add(&mut self, cluster: u32, weight: f32, clashes: f32) {
        let sum = self.sums[cluster as usize].get_or_insert_with(|| {
            self.clusters.push(cluster);
            Link { other: cluster, ..Link::default() }
        });
        (sum.given, sum.clashes) = (sum.given + weight, sum.clashes + clashes);
    }

    /// Each sum, with the weight of both directions as what is given.
    fn drain(&mut self) -> impl Iterator<Item = Link> + '_ {
        self.clusters.drain(..).filter_map(|cluster| self.sums[cluster as usize].take())
    }
}

/// A partition with each term replaced by its tangent there.
struct Linearised<'a> {
    state: &'a Assignment,
    tangents: Vec<Tangent>,
}

impl<'a> Linearised<'a> {
    fn new(state: &'a Assignment) -> Self {
        let landscape = &*state.landscape;
        let tangent = |(cell, stake): (&Cell, &Stake)| {
            let divisor = landscape.divisor(state.slots[cell.slot as usize].size);
            let (slope, per_divisor) = match cell.is_logarithmic() {
                true => (1.0 / cell.utility.max(stake.barely.exp()), 1.0 / divisor),
                false => (cell.slope / divisor, cell.slope * cell.utility / (divisor * divisor)),
            };
            Tangent { slope, default: slope * stake.default - if landscape.is_additive() { 0.0 } else { per_divisor } }
        };
        Self { state, tangents: state.cells.iter().zip(&landscape.stakes).map(tangent).collect() }
    }

    /// Calls `visit` with each node that is linked to this one, what the two add by being together, and their clashes.
    #[inline(always)]
    fn for_links(&self, node: usize, mut visit: impl FnMut(usize, f32, f32)) {
        let (landscape, own) = (&*self.state.landscape, self.tangents[node].slope);
        for link in landscape.links_of(node) {
            let other = link.other as usize;
            visit(other, own * link.given + self.tangents[other].slope * link.received, link.clashes);
        }
        if let Some(weights) = &landscape.weights {
            weights
                .row(node)
                .enumerate()
                .filter(|it| it.1 != 0.0)
                .for_each(|(other, weight)| visit(other, weight, 0.0));
        }
    }

    /// Each node in turn that is still by itself joins the cluster of its slot with which it gains most for each seat.
    /// Returns each node's cluster, named by a member.
    fn clusters(&self, random: &mut impl RngExt) -> Vec<u32> {
        let (landscape, cells, nodes) = (&*self.state.landscape, &self.state.cells, self.tangents.len());
        let mut clusters = (0..nodes as u32).collect_vec();
        let mut order = clusters.clone();
        order.shuffle(random);
        // For each cluster, its seats and its default.
        let mut totals =
            landscape.stakes.iter().zip(&self.tangents).map(|(a, b)| (a.seats as f32, b.default)).collect_vec();
        let mut tally = Tally { sums: vec![None; nodes], clusters: Vec::new() };
        for node in order.into_iter().map(|node| node as usize) {
            let (seats, default) = totals[node];
            if seats > landscape.stakes[node].seats as f32 {
                continue;
            }
            self.for_links(node, |other, weight, clashes| {
                if cells[other].slot == cells[node].slot {
                    tally.add(clusters[other], weight, clashes);
                }
            });
            let mut best = (0.0, node);
            for Link { other, given, clashes, .. } in tally.drain() {
                let (their_seats, their_default) = totals[other as usize];
                let clashes = clashes + if landscape.strangers_clash { seats * their_seats } else { 0.0 };
                let gain =
                    given + default * their_seats + their_default * seats - clashes * landscape.parameters.urgency_most;
                let merit = gain / their_seats * random.random_range(landscape.parameters.cluster_least_luck..=1.0);
                best = if merit > best.0 { (merit, other as usize) } else { best };
            }
            if best.1 != node {
                clusters[node] = best.1 as u32;
                totals[best.1] = (totals[best.1].0 + seats, totals[best.1].1 + default);
            }
        }
        clusters
    }

    /// The landscape whose nodes are these sets of nodes. `cluster_of` numbers them.
    fn coarsened(&self, sets: &[&[u32]], cluster_of: &[u32]) -> Landscape {
        let fine = &*self.state.landscape;
        let (mut stakes, mut starts, mut links, mut sum_weights) = (Vec::new(), vec![0], Vec::new(), Vec::new());
        let mut tally = Tally { sums: vec![None; sets.len()], clusters: Vec::new() };
        for (&members, cluster) in sets.iter().zip(0..) {
            let mut stake = Stake { seats: 0, ..Stake::linear(fine.stakes[members[0] as usize].agent, f32::MIN) };
            for node in members.iter().map(|&node| node as usize) {
                stake.seats += fine.stakes[node].seats;
                stake.mates += fine.stakes[node].mates;
                stake.default += self.tangents[node].default;
                self.for_links(node, |other, weight, clashes| tally.add(cluster_of[other], weight, clashes));
            }
            // What is left of the members' clashes, once those among them are settled.
            let squares: f32 = members.iter().map(|&node| (fine.stakes[node as usize].seats as f32).powi(2)).sum();
            stake.mates += if fine.strangers_clash { (stake.seats as f32).powi(2) - squares } else { 0.0 };
            for link in tally.drain() {
                match link.other == cluster {
                    true => stake.mates += link.clashes,
                    false => links.push(Link { given: link.given / 2.0, received: link.given / 2.0, ..link }),
                }
            }
            if !fine.sum_weights.is_empty() {
                let weights = members.iter().flat_map(|&node| fine.sum_weights[node as usize].iter().copied());
                sum_weights.push(weights.into_grouping_map().sum().into_iter().collect());
            }
            stakes.push(stake);
            starts.push(links.len());
        }
        let (game, parameters, utility) = (fine.game.clone(), Arc::clone(&fine.parameters), Utility::Additive);
        Landscape {
            game,
            parameters,
            stakes,
            starts,
            links,
            weights: None,
            sum_weights,
            utility,
            is_linear: true,
            ..*fine
        }
    }
}

impl Annealer {
    /// Moves clusters of the best partition and then single agents, and says whether that has improved it.
    pub(in crate::solver::heuristic) fn improve_by_clusters(&mut self, temperature: f32, stop: &Stop) -> bool {
        let (before, standing) = (self.best.clone(), self.best_standing);
        let moved = self.move_clusters(temperature, stop);
        self.descend_from(&moved, stop);
        if standing.beats(&self.best_standing) {
            (self.best, self.best_standing) = (before, standing);
        }
        self.best_standing.beats(&standing)
    }

    /// Goes from the best partition through all coarser levels, annealing each around this temperature, and returns the
    /// labels that result. As tangents are not exact, those may be worse.
    fn move_clusters(&mut self, temperature: f32, stop: &Stop) -> Vec<u32> {
        let landscape = Arc::clone(&self.state.landscape);
        let (parameters, nodes) = (&*landscape.parameters, self.node_count());
        self.state.adopt(&self.best);
        let linearised = Linearised::new(&self.state);
        let mut leaders = linearised.clusters(&mut self.noise.random);
        if landscape.game.has_rooms() {
            // Each room stays a node by itself, after all others.
            let (mut firsts, rooms) = (vec![None; nodes], landscape.first_room() as u32);
            for (leader, node) in leaders.iter_mut().zip(0..) {
                *leader = if node < rooms { *firsts[*leader as usize].get_or_insert(node) } else { node };
            }
        }
        let mut by_leader = (0..nodes as u32).collect_vec();
        by_leader.sort_by_key(|&node| leaders[node as usize]);
        let sets = by_leader.chunk_by(|&a, &b| leaders[a as usize] == leaders[b as usize]).collect_vec();
        let links = landscape.links.len() + if landscape.weights.is_some() { nodes * nodes / 2 } else { 0 };
        let work = (80 * nodes + 4 * links) as u64;
        if sets.len() as f32 > parameters.cluster_least_shrink * nodes as f32 || stop.is_set() {
            self.state.work += work;
            return self.best.clone();
        }
        let mut cluster_of = vec![0; nodes];
        sets.iter()
            .zip(0..)
            .for_each(|(set, cluster)| set.iter().for_each(|&node| cluster_of[node as usize] = cluster));
        let mut coarse = Self::on(linearised.coarsened(&sets, &cluster_of), self.isa, self.noise.fork());
        // After `adopt` the slots in use are the first, and there are no more of them than clusters.
        let labels = sets.iter().map(|set| self.state.slot_of(set[0] as usize)).collect_vec();
        let temperature = temperature * (nodes as f32 / sets.len() as f32).powf(parameters.cluster_heat);
        let cooling = Cooling::around(temperature, parameters);
        coarse.start_from(&labels, 1.0);
        coarse.run(cooling, parameters.cluster_sweeps, stop);
        let (before, moved) = (coarse.best.clone(), coarse.move_clusters(temperature, stop));
        if moved != before {
            coarse.descend_from(&moved, stop);
        }
        self.state.work += 2 * work + coarse.work();
        cluster_of.iter().map(|&cluster| coarse.best[cluster as usize]).collect()
    }
}
