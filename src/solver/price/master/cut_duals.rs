//! What coalitions pay for the cuts that have a price.

use itertools::Itertools;

use super::subset_row::{CutIndex, LooseTokens, SubsetRow};
use crate::solver::price::model::Member;

#[derive(Clone, Default)]
pub(crate) struct CutDuals {
    cuts: Vec<SubsetRow>,
    index: CutIndex,
    /// For each cut: nothing, and its price. Choosing by an index spares a branch that is hard to predict.
    charges: Vec<[f64; 2]>,
}

/// A linear function that no coalition with some given members pays less than.
#[derive(Default)]
pub(crate) struct Minorant {
    pub constant: f64,
    /// What each agent adds who is not one of those members.
    pub slopes: Vec<f64>,
    /// The members' tokens in each cut, and the cuts in which they have any.
    held: Vec<usize>,
    touched: Vec<usize>,
}

impl CutDuals {
    pub(crate) fn new<'a>(agent_count: usize, priced: impl Iterator<Item = (&'a SubsetRow, f64)>) -> Self {
        let (cuts, charges): (Vec<_>, Vec<_>) = priced.map(|(cut, price)| (cut.clone(), [0.0, price])).unzip();
        assert!(
            charges.iter().all(|&[_, price]| price >= 0.0),
            "a cut is an upper limit, so its price is not negative"
        );
        Self { index: CutIndex::new(agent_count, cuts.iter().enumerate()), cuts, charges }
    }

    pub(crate) fn len(&self) -> usize {
        self.cuts.len()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.cuts.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&SubsetRow, f64)> {
        self.cuts.iter().zip(self.charges.iter().map(|[_, price]| *price))
    }

    /// In how many cuts an agent is on average, rounded up.
    pub(crate) fn density(&self) -> usize {
        self.index.density()
    }

    #[inline]
    pub(crate) fn charge(&self, members: &[Member], loose: &mut LooseTokens) -> f64 {
        let mut charge = 0.0;
        self.index.walk(members, loose, |at, is_heap| charge += self.charges[at][usize::from(is_heap)]);
        charge
    }

    /// For each cut, by how many heaps these disjoint coalitions fall short of it.
    pub(crate) fn slacks(&self, coalitions: impl Iterator<Item = Vec<Member>>) -> Vec<usize> {
        let (mut slacks, loose): (Vec<usize>, _) =
            (self.cuts.iter().map(|cut| cut.rhs().into()).collect(), &mut LooseTokens::default());
        coalitions
            .for_each(|members| self.index.walk(&members, loose, |at, is_heap| slacks[at] -= usize::from(is_heap)));
        slacks
    }

    /// Each cut in which the agent has tokens: its number, itself, its price, and those tokens.
    pub(crate) fn of_agent(&self, agent: Member) -> impl Iterator<Item = (usize, &SubsetRow, f64, u8)> {
        self.index.of_agent(agent).map(|(at, tokens)| (at, &self.cuts[at], self.charges[at][1], tokens))
    }

    /// A coalition has at least the heaps of these members. It also has at least the heaps that all its tokens would make
    /// in parts, less the most that can stay loose. The second is taken for the cuts where it is likely to be higher.
    /// Returns the work.
    pub(crate) fn bound_below(&self, agent_count: usize, members: &[Member], minorant: &mut Minorant) -> u64 {
        let Minorant { constant, slopes, held, touched } = minorant;
        held.resize(self.cuts.len(), 0);
        slopes.resize(agent_count, 0.0);
        for at in touched.drain(..) {
            held[at] = 0;
            self.cuts[at].agents().for_each(|agent| slopes[usize::from(agent)] = 0.0);
        }
        for (at, tokens) in members.iter().flat_map(|&member| self.index.of_agent(member)) {
            touched.extend((held[at] == 0).then_some(at));
            held[at] += usize::from(tokens);
        }
        *constant = 0.0;
        let mut work = 0;
        for &at in touched.iter() {
            let (cut, price, heap) = (&self.cuts[at], self.charges[at][1], usize::from(self.cuts[at].divisor()));
            let heaps = held[at] / heap;
            if is_sloped(cut, held[at]) {
                let per_token = price / heap as f64;
                *constant += per_token * (held[at] + 1) as f64 - price;
                cut.tokens()
                    .iter()
                    .for_each(|&(agent, tokens)| slopes[usize::from(agent)] += per_token * f64::from(tokens));
            } else {
                *constant += price * heaps as f64;
            }
            work += 6 + cut.tokens().len() as u64;
        }
        members.iter().for_each(|&member| slopes[usize::from(member)] = 0.0);
        work
    }

    /// Lists what pairs of these sorted candidates pay on top of the minorant, if at most `room` of them join. A pair is
    /// given by its places, and may come up again. Returns the work.
    ///
    /// The candidates' own heaps add to the members'. So in a cut that has no slopes, each pair pays the least that any
    /// number of them pay per pair.
    pub(crate) fn pair_charges(
        &self,
        minorant: &Minorant,
        candidates: &[Member],
        room: usize,
        mut charge: impl FnMut(usize, usize, f64),
    ) -> u64 {
        let (mut open, mut work) = (Vec::new(), 0);
        for (at, (cut, price)) in self.iter().enumerate().filter(|&(at, (cut, _))| !is_sloped(cut, minorant.held[at])) {
            open.clear();
            let placed = |&(agent, tokens): &(Member, u8)| Some((tokens, candidates.binary_search(&agent).ok()?));
            open.extend(cut.tokens().iter().filter_map(placed));
            open.sort_unstable();
            let (mut held, mut per_pair) = (minorant.held[at] % usize::from(cut.divisor()), f64::INFINITY);
            for (before, &(tokens, _)) in open.iter().take(room).enumerate() {
                held += usize::from(tokens);
                if before > 0 {
                    let heaps = held / usize::from(cut.divisor());
                    per_pair = per_pair.min(heaps as f64 / (before * (before + 1) / 2) as f64);
                }
            }
            if per_pair.is_finite() && per_pair > 0.0 {
                open.iter().array_combinations().for_each(|[a, b]| charge(a.1, b.1, price * per_pair));
            }
            work += 10 + 6 * cut.tokens().len() + open.len().pow(2);
        }
        work as u64
    }
}

/// Whether the minorant counts the heaps of this cut in parts, if the members hold so many tokens.
fn is_sloped(cut: &SubsetRow, held: usize) -> bool {
    let heap = usize::from(cut.divisor());
    held % heap == heap - 1 || held >= heap && usize::from(cut.rhs()) > held / heap + 1
}
