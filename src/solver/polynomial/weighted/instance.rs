//! A graph whose edges have exact worths.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::game::Value;

/// How the values of a matching's edges combine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver::polynomial) enum Total {
    Sum,
    /// The values must be positive.
    Product,
}

/// What an edge is worth. Matchings compare by the sum of their ranks first.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(in crate::solver::polynomial) struct Worth {
    pub rank: i64,
    pub value: Value,
}

pub(super) struct Instance<'a> {
    pub edges: &'a [(usize, usize)],
    /// For each vertex, its neighbours, each with the place of the edge's worth.
    pub arcs: Vec<Vec<(u32, u32)>>,
    pub is_optional: &'a [bool],
    /// The different worths, and each edge's place among them.
    pub worths: Vec<Worth>,
    pub worth_of: Vec<u32>,
    pub total: Total,
}

impl<'a> Instance<'a> {
    pub(super) fn new(
        edges: &'a [(usize, usize)],
        worths: impl Iterator<Item = Worth>,
        is_optional: &'a [bool],
        total: Total,
    ) -> Self {
        let mut places = FxHashMap::default();
        let place = |worth| {
            let next = places.len() as u32;
            *places.entry(worth).or_insert(next)
        };
        let worth_of: Vec<u32> = worths.map(place).collect();
        let worths =
            places.into_iter().sorted_unstable_by_key(|&(_, place)| place).map(|(worth, _)| worth).collect_vec();
        let mut arcs = vec![Vec::new(); is_optional.len()];
        for (&(a, b), &worth) in edges.iter().zip(&worth_of) {
            arcs[a].push((b as u32, worth));
            arcs[b].push((a as u32, worth));
        }
        Self { edges, arcs, is_optional, worths, worth_of, total }
    }

    pub(super) fn arcs(&self, vertex: usize) -> impl Iterator<Item = (usize, usize)> {
        self.arcs[vertex].iter().map(|&(other, worth)| (other as usize, worth as usize))
    }
}
