//! The product where each utility is the size of the coalition less one, as in an AEG. See `encodings/profiles.md`.
//!
//! The product then depends only on the profile: how many coalitions there are of each size. So "product ≥ P" is a
//! choice among the profiles that reach P, and a profile is a count for each size. That is exact, and all partitions
//! that tie are refuted at once.

use dashu_int::IBig;
use rustc_hash::FxHashMap;
use rustsat::types::Lit;

use super::counter::Counter;
use super::formula::{Encoded, Formula};
use super::layout::Layout;
use super::setting::Setting;
use crate::game::{Floor, Objective, Value};

/// Branches that the search for profiles may take for each profile that it may return.
const BRANCHES_PER_PROFILE: usize = 50;
/// Deeper searches would strain the stack, and end on the budget anyway.
const MOST_SIZES: usize = 1000;

/// The number of coalitions of each size, from the largest size down.
type Profile = Vec<usize>;

pub(super) struct Profiles {
    agents: usize,
    coalitions: usize,
    /// The possible sizes, falling.
    sizes: Vec<usize>,
    counters: Vec<Counter>,
    /// For a size's position and a count, the literal for exactly that many coalitions.
    counts: FxHashMap<(usize, usize), Lit>,
    selectors: FxHashMap<Profile, Lit>,
}

impl Profiles {
    /// Whether the objective is the product of the coalition sizes less one, over everyone who is not alone.
    pub(super) fn apply(setting: &Setting) -> bool {
        let is_uniform =
            |agent| setting.scaled(agent).all(|(_, value)| value == Value::ONE && setting.problem.counts(agent));
        setting.problem.objective() == Objective::Nash
            && setting.game.is_additive()
            && setting.floor == Floor::Positive
            && setting.game.agents().all(is_uniform)
    }

    pub(super) fn new(setting: &Setting, layout: &Layout) -> Self {
        Self {
            agents: setting.problem.counted_agents().count(),
            coalitions: setting.game.coalition_limit(),
            sizes: (setting.game.size_floor().max(2)..=layout.largest(setting)).rev().collect(),
            counters: Vec::new(),
            counts: FxHashMap::default(),
            selectors: FxHashMap::default(),
        }
    }

    /// A literal for "the product is at least `need`"; `None`, and no clause, if more than `most` profiles reach it.
    pub(super) fn at_least(
        &mut self,
        formula: &mut Formula,
        layout: &mut Layout,
        need: &IBig,
        most: usize,
    ) -> Encoded<Option<Lit>> {
        let ln_need = Value::from_integer(need.clone()).ln();
        let mut search =
            Search { sizes: &self.sizes, counts: Vec::new(), found: Vec::new(), branches: most * BRANCHES_PER_PROFILE };
        let is_whole =
            self.sizes.len() <= MOST_SIZES && search.fill(self.agents, self.coalitions, ln_need * (1.0 - 1e-9) - 1e-9);
        let mut profiles = search.found;
        if !is_whole || profiles.len() > most {
            return Ok(None);
        }
        profiles.retain(|profile| self.product(profile) >= *need);
        for &size in &self.sizes[self.counters.len()..] {
            self.counters.push(Counter::new(layout.of_size(formula, size)?));
        }
        let mut selectors = Vec::new();
        for profile in profiles {
            formula.checkpoint()?;
            selectors.push(self.selector(formula, profile));
        }
        Ok(Some(formula.implying_any(selectors)))
    }

    fn selector(&mut self, formula: &mut Formula, profile: Profile) -> Lit {
        *self.selectors.entry(profile).or_insert_with_key(|profile| {
            let exactly = |(at, counter): (usize, &mut Counter)| {
                let count = profile.get(at).copied().unwrap_or(0);
                *self.counts.entry((at, count)).or_insert_with(|| {
                    let bounds = [counter.at_least(formula, count), counter.at_most(formula, count)];
                    formula.implying_all(bounds)
                })
            };
            let counts: Vec<Lit> = self.counters.iter_mut().enumerate().map(exactly).collect();
            formula.implying_all(counts)
        })
    }

    fn product(&self, profile: &Profile) -> IBig {
        self.sizes.iter().zip(profile).map(|(&size, &count)| IBig::from(size - 1).pow(size * count)).product()
    }
}

struct Search<'a> {
    sizes: &'a [usize],
    counts: Profile,
    found: Vec<Profile>,
    branches: usize,
}

impl Search<'_> {
    /// Lists the ways to place the remaining agents that gain at least `ln_need`; `false` if the budget ran out.
    fn fill(&mut self, agents: usize, coalitions: usize, ln_need: f64) -> bool {
        if agents == 0 {
            self.found.extend((ln_need <= 0.0).then(|| self.counts.clone()));
            return true;
        }
        let Some(&size) = self.sizes.get(self.counts.len()) else { return true };
        let gain = ((size - 1) as f64).ln();
        if agents > size * coalitions || agents as f64 * gain < ln_need {
            return true;
        }
        let fewest = if self.counts.len() + 1 == self.sizes.len() { agents / size } else { 0 };
        (fewest..=agents / size).rev().all(|count| {
            let Some(branches) = self.branches.checked_sub(1) else { return false };
            self.branches = branches;
            self.counts.push(count);
            let is_whole = self.fill(agents - count * size, coalitions - count, ln_need - (count * size) as f64 * gain);
            self.counts.pop();
            is_whole
        })
    }
}
