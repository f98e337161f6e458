//! A set of agents laid out in vector lanes, with the values among them.

use std::sync::Arc;

use super::split::Split;
use super::table::{Table, gather, gather_bits, ones, put};
use crate::game::{Agent, Compatibility, Floor};
use crate::numerics::outward;
use crate::numerics::simd::{Lanes, Mask, WIDTH};
use crate::solver::price::model::{ColumnModel, Member};
use crate::solver::search::Term;

/// Sums of an agent's best values are kept for up to this many companions. Each is a row that every narrower frame
/// copies, and with more free seats they bound little.
pub(super) const MOST_RANKED: usize = 12;

/// What does not change about sixteen agents.
#[derive(Clone, Copy, Default)]
pub(super) struct Traits {
    pub floor: Lanes,
    pub slope: Lanes,
    /// What a logarithmic term is at zero utility, less its offset.
    pub at_zero: Lanes,
    /// The utility that the agent has besides its values in this frame.
    pub head_start: Lanes,
    /// The sum of the magnitudes of that and of the agent's values in this frame, which bounds rounding errors.
    pub magnitude: Lanes,
    pub logarithmic: Mask,
}

/// Gives the traits of a whole frame these terms.
pub(super) fn set_terms(traits: &mut [Traits], terms: &[Term]) {
    for (agent, term) in terms.iter().enumerate() {
        let (traits, lane) = (&mut traits[agent / WIDTH], agent % WIDTH);
        traits.floor.0[lane] = term.floor;
        traits.slope.0[lane] = term.slope as f32;
        traits.logarithmic |= Mask::from(term.logarithmic) << lane;
        // Where zero is below the floor, any value that the logarithm outweighs will do.
        traits.at_zero.0[lane] = if term.floor > 0.0 { -1e30 } else { outward::f32_above(-term.offset) };
    }
}

#[derive(Clone, Default)]
pub(super) struct Frame {
    /// The agent in each lane, in rising order.
    pub(super) agents: Vec<Member>,
    pub(super) traits: Vec<Traits>,
    /// Row `k` holds `k`'s value for each lane; zero for a pair that is ruled out. Clones share this table and the
    /// next, which are by far the largest.
    pub(super) given: Arc<Table<Lanes>>,
    /// Row `k` holds each lane's value for `k`.
    pub(super) received: Arc<Table<Lanes>>,
    pub(super) compatible: Table<Mask>,
    /// Pairs in which one likes the other or that must be together.
    pub(super) linked: Table<Mask>,
    /// Row `r` holds the sum of each lane's `r` best values.
    pub(super) ranked: Table<Lanes>,
    /// A row for each class of equal weight in each sum rule, with its lanes.
    pub(super) in_class: Table<Mask>,
    /// In the whole frame: lanes that must be together.
    pub(super) mates: Vec<[usize; 2]>,
    /// Pairs of lanes of which the first joins only with the second: mates, both ways, and in a pass twins.
    pub(super) needs: Vec<[usize; 2]>,
    /// In the whole frame: what each member adds to the bounds, and to the threshold for them.
    pub(super) seat_bonus: f64,
    /// Present where the convex bound is used.
    pub(super) split: Option<Split>,
}

impl Frame {
    /// The frame of all agents, each in the lane of its index.
    pub(super) fn whole(model: &ColumnModel) -> Self {
        let (scaled, n) = (model.scaled, model.agent_count());
        let all_positive = scaled.problem.counted_agents().all(|agent| scaled.terms[agent.index()].floor > 0.0);
        let compatibility =
            Compatibility::new(scaled.problem, if all_positive { Floor::Positive } else { Floor::Rational });
        let classes = || model.sums.iter().flat_map(|sums| &sums.classes);
        let mut frame = Self::default();
        frame.reset((0..n as Member).collect::<Vec<_>>().as_slice(), classes().count());
        let mut values = Vec::new();
        for agent in 0..n {
            values.clear();
            let mut listed = scaled.rows[agent].iter().peekable();
            for other in compatibility.partners(Agent::new(agent)).ones() {
                while listed.next_if(|(at, _)| (*at as usize) < other).is_some() {}
                let value =
                    listed.next_if(|(at, _)| *at as usize == other).map_or(scaled.defaults[agent], |&(_, value)| value);
                values.push((other, value));
                put(frame.compatible.row_mut(agent), other, true);
                if value > 0.0 {
                    frame.linked.put_both_ways(agent, other, true);
                }
            }
            frame.set_values(agent, &values);
        }
        set_terms(&mut frame.traits, &scaled.terms);
        for &[a, b] in &model.together {
            frame.join([a, b]);
            frame.linked.put_both_ways(a.into(), b.into(), true);
        }
        for (at, (_, agents)) in classes().enumerate() {
            agents.ones().for_each(|agent| put(frame.in_class.row_mut(at), agent, true));
        }
        frame
    }

    /// Gives an agent of a whole frame these values for its partners.
    pub(super) fn set_values(&mut self, agent: usize, values: &[(usize, f32)]) {
        let (given, received) = (Arc::make_mut(&mut self.given), Arc::make_mut(&mut self.received));
        for &(other, value) in values {
            given.set(agent, other, value);
            received.set(other, agent, value);
        }
        let (vector, lane) = (agent / WIDTH, agent % WIDTH);
        self.traits[vector].magnitude.0[lane] = values.iter().map(|(_, value)| value.abs()).sum();
        let mut best: Vec<f32> = values.iter().map(|&(_, value)| value).filter(|&value| value > 0.0).collect();
        best.sort_unstable_by(|a, b| b.total_cmp(a));
        for rank in 1..=MOST_RANKED {
            self.ranked.row_mut(rank)[vector].0[lane] = best.iter().take(rank).sum();
        }
    }

    fn reset(&mut self, agents: &[Member], classes: usize) {
        let (rows, vectors) = (agents.len(), agents.len().div_ceil(WIDTH));
        agents.clone_into(&mut self.agents);
        self.traits.clear();
        self.traits.resize(vectors, Traits::default());
        Arc::make_mut(&mut self.given).reset(rows, vectors);
        Arc::make_mut(&mut self.received).reset(rows, vectors);
        self.compatible.reset(rows, vectors);
        self.linked.reset(rows, vectors);
        self.ranked.reset(MOST_RANKED + 1, vectors);
        self.in_class.reset(classes, vectors);
        self.needs.clear();
    }

    /// Becomes the part of `source` in these rising lanes, among which are all that any of them needs.
    #[inline(always)]
    pub(super) fn narrow(&mut self, source: &Self, lanes: &[usize]) {
        let agents: Vec<Member> = lanes.iter().map(|&lane| source.agents[lane]).collect();
        self.reset(&agents, source.in_class.rows());
        let (given, received) = (Arc::make_mut(&mut self.given), Arc::make_mut(&mut self.received));
        for (row, &old) in lanes.iter().enumerate() {
            gather(given.row_mut(row), source.given.row(old), lanes);
            gather(received.row_mut(row), source.received.row(old), lanes);
            gather_bits(self.compatible.row_mut(row), source.compatible.row(old), lanes);
            gather_bits(self.linked.row_mut(row), source.linked.row(old), lanes);
            let (from, to) = (&source.traits[old / WIDTH], &mut self.traits[row / WIDTH]);
            let (old, new) = (old % WIDTH, row % WIDTH);
            to.floor.0[new] = from.floor.0[old];
            to.slope.0[new] = from.slope.0[old];
            to.at_zero.0[new] = from.at_zero.0[old];
            to.head_start.0[new] = from.head_start.0[old];
            to.magnitude.0[new] += from.head_start.0[old];
            to.logarithmic |= (from.logarithmic >> old & 1) << new;
            for (traits, values) in self.traits.iter_mut().zip(received.row(row)) {
                for (total, value) in traits.magnitude.0.iter_mut().zip(values.0) {
                    *total += value.abs();
                }
            }
        }
        for rank in 1..=MOST_RANKED {
            gather(self.ranked.row_mut(rank), source.ranked.row(rank), lanes);
        }
        for class in 0..source.in_class.rows() {
            gather_bits(self.in_class.row_mut(class), source.in_class.row(class), lanes);
        }
        match &source.split {
            Some(split) => self.split.get_or_insert_default().narrow(split, lanes),
            None => self.split = None,
        }
        for [a, b] in &source.needs {
            if let (Ok(a), Ok(b)) = (lanes.binary_search(a), lanes.binary_search(b)) {
                self.needs.push([a, b]);
            }
        }
    }

    pub(super) fn vectors(&self) -> usize {
        self.traits.len()
    }

    #[inline]
    pub(super) fn value(&self, from: usize, to: usize) -> f32 {
        self.given.get(from, to)
    }

    /// The agents whom this one may be with.
    pub(super) fn partners(&self, agent: usize) -> impl Iterator<Item = usize> + '_ {
        ones(self.compatible.row(agent))
    }

    /// Keeps those of the `candidates` to whom at most `most_links` links lead from the agent, by way of candidates.
    pub(super) fn keep_near(&self, agent: usize, most_links: usize, candidates: &mut [Mask]) {
        let (mut far, mut layer) = (candidates.to_vec(), vec![agent]);
        for _ in 0..most_links {
            if layer.is_empty() || far.iter().all(|&mask| mask == 0) {
                break;
            }
            let mut reached = vec![0; far.len()];
            for agent in layer.drain(..) {
                reached.iter_mut().zip(self.linked.row(agent)).for_each(|(reached, linked)| *reached |= linked);
            }
            for (reached, far) in reached.iter_mut().zip(&mut far) {
                (*reached, *far) = (*reached & *far, *far & !*reached);
            }
            layer.extend(ones(&reached));
        }
        candidates.iter_mut().zip(far).for_each(|(candidates, far)| *candidates &= !far);
    }

    /// With how many others an agent is linked on average, rounded down.
    pub(super) fn mean_links(&self) -> usize {
        self.linked.cells.iter().map(|mask| mask.count_ones() as usize).sum::<usize>() / self.agents.len()
    }

    /// For each agent, the sum over the others of the part that it has in all they like.
    pub(super) fn popularity(&self) -> Vec<f32> {
        let mut popularity = vec![0.0; self.vectors() * WIDTH];
        for agent in 0..self.agents.len() {
            let liked = || self.partners(agent).map(|other| (other, self.value(agent, other).max(0.0)));
            let part = 1.0 / liked().map(|(_, value)| value).sum::<f32>().max(1.0);
            liked().for_each(|(other, value)| popularity[other] += value * part);
        }
        popularity
    }

    pub(super) fn join(&mut self, pair: [Member; 2]) {
        let [a, b] = pair.map(usize::from);
        self.mates.push([a, b]);
        self.needs.extend([[a, b], [b, a]]);
    }

    pub(super) fn separate(&mut self, [a, b]: [Member; 2]) {
        self.compatible.put_both_ways(a.into(), b.into(), false);
    }
}
