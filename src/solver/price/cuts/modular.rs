//! Finds subset-row cuts by Gaussian elimination modulo a prime (after Caprara, Fischetti and Letchford, 2000).
//!
//! A cut is broken if the tokens that the LP's columns leave loose, weighted by their levels, are fewer than all tokens
//! together leave. Elimination combines sets of tokens so that the fullest columns leave none. An earlier cut without
//! slack takes part like an agent.

use itertools::{Either, Itertools};

use crate::solver::price::master::SubsetRow;
use crate::solver::price::model::{ColumnId, Member};

/// The most tokens that a partition can have in a cut. It keeps the right-hand side within 16 bits, and the entries of
/// a column in the LP few.
const MOST_TOKENS: usize = 4000;

/// A row that the LP's solution meets with equality, and that a cut may give tokens to: an agent's or an earlier cut's.
pub(super) struct Source {
    pub holder: Holder,
    /// The places in the support of its fractional columns, rising, with their coefficients.
    pub columns: Vec<(usize, usize)>,
    /// The same for its whole columns, each named by the source of one member. Tokens for that one round it off.
    pub whole: Vec<(u32, usize)>,
    /// Of two combinations that would serve, the lighter one is taken.
    pub weight: usize,
}

pub(super) enum Holder {
    Agent(Member),
    Cut(SubsetRow),
}

/// A cut that is broken. Few of these are chosen, so it is not built yet.
#[derive(PartialEq)]
pub(super) struct Candidate {
    /// The violation, less for a heavy cut: a light one lasts, and keeps the LP sparser.
    pub merit: f64,
    pub divisor: u8,
    /// By source, sorted.
    pub tokens: Vec<(u32, u8)>,
}

impl Candidate {
    pub(super) fn new(sources: &[Source], violation: f64, divisor: u8, tokens: Vec<(u32, u8)>) -> Self {
        let weight: usize = tokens.iter().map(|&(source, _)| sources[source as usize].weight).sum();
        Self { merit: violation / (weight as f64).sqrt(), divisor, tokens }
    }

    /// With repeats.
    pub(super) fn agents<'a>(&'a self, sources: &'a [Source]) -> impl Iterator<Item = Member> + 'a {
        self.tokens.iter().flat_map(|&(source, _)| match &sources[source as usize].holder {
            Holder::Agent(agent) => Either::Left(std::iter::once(*agent)),
            Holder::Cut(cut) => Either::Right(cut.agents()),
        })
    }

    pub(super) fn build(&self, sources: &[Source]) -> SubsetRow {
        let holder = |&(source, count): &(u32, u8)| match &sources[source as usize].holder {
            Holder::Agent(agent) => Either::Left((*agent, count)),
            Holder::Cut(cut) => Either::Right((cut.clone(), count)),
        };
        let (agents, parents): (Vec<_>, _) = self.tokens.iter().partition_map(holder);
        SubsetRow::nested(agents, parents, self.divisor)
    }
}

/// Tokens by source, and how many of them each column of the support leaves loose. Both are sorted, and without zeros.
#[derive(Clone, Default)]
struct Combination {
    tokens: Vec<(u32, u8)>,
    loose: Vec<(u32, u8)>,
    /// How many agents the sources have, with repeats; how many tokens they hold at most; and what they weigh.
    size: usize,
    total: usize,
    weight: usize,
}

/// Writes `a + times · b`, modulo `P`.
fn add<const P: u8>(a: &[(u32, u8)], times: u8, b: &[(u32, u8)], sum: &mut Vec<(u32, u8)>) {
    sum.clear();
    sum.resize(a.len() + b.len(), (0, 0));
    let (mut in_a, mut in_b, mut filled) = (0, 0, 0);
    // Which of the two is next cannot be predicted, so the loop has no branch on it.
    while let (Some(&(own_key, own)), Some(&(added_key, added))) = (a.get(in_a), b.get(in_b)) {
        let (takes_own, takes_added) = (own_key <= added_key, added_key <= own_key);
        let count = (own * u8::from(takes_own) + times * added * u8::from(takes_added)) % P;
        sum[filled] = (own_key.min(added_key), count);
        filled += usize::from(count > 0);
        (in_a, in_b) = (in_a + usize::from(takes_own), in_b + usize::from(takes_added));
    }
    sum.truncate(filled);
    sum.extend_from_slice(&a[in_a..]);
    sum.extend(b[in_b..].iter().map(|&(key, added)| (key, times * added % P)));
}

impl Combination {
    fn loose_in(&self, column: u32) -> u8 {
        self.loose.binary_search_by_key(&column, |&(at, _)| at).map_or(0, |at| self.loose[at].1)
    }

    /// Brings the sums up to date with the tokens.
    fn tally(&mut self, sources: &[Source]) {
        (self.size, self.total, self.weight) = (0, 0, 0);
        for &(source, count) in &self.tokens {
            let source = &sources[source as usize];
            let (agents, most) = match &source.holder {
                Holder::Agent(_) => (1, 1),
                Holder::Cut(cut) => (cut.agents().len(), cut.rhs()),
            };
            self.size += agents;
            self.total += usize::from(most) * usize::from(count);
            self.weight += source.weight;
        }
    }

    /// By how much the best multiple of these tokens breaks its cut, and that multiple.
    fn violation<const P: u8>(&self, support: &[(ColumnId, f64)]) -> (f64, u8) {
        let total = (self.total % usize::from(P)) as u8;
        let violation = |times: u8| {
            let loose = self.loose.iter().map(|&(at, count)| support[at as usize].1 * f64::from(times * count % P));
            ((f64::from(times * total % P) - loose.sum::<f64>()) / f64::from(P), times)
        };
        (1..P).filter(|_| total > 0).map(violation).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, 1))
    }
}

/// An elimination over an LP solution.
pub(super) struct Elimination<'a> {
    pub support: &'a [(ColumnId, f64)],
    pub sources: &'a [Source],
    /// The most agents in a cut, and by how much it must be broken.
    pub largest: usize,
    pub least_violation: f64,
}

impl Elimination<'_> {
    /// Clears the columns in this order, and appends the cuts that turn up. Returns the work.
    pub(super) fn run(&self, prime: u8, order: &[u32], found: &mut Vec<Candidate>) -> u64 {
        // Dividing by a constant is far quicker.
        match prime {
            2 => self.modulo::<2>(order, found),
            3 => self.modulo::<3>(order, found),
            5 => self.modulo::<5>(order, found),
            _ => self.modulo::<7>(order, found),
        }
    }

    fn modulo<const P: u8>(&self, order: &[u32], found: &mut Vec<Candidate>) -> u64 {
        // For each column, the combinations of which it leaves or once left a token loose.
        let (mut combinations, mut loose_for, mut work) = (Vec::new(), vec![Vec::new(); self.support.len()], 0);
        let residue = |count: usize| Some((count % usize::from(P)) as u8).filter(|&left| left > 0);
        for (at, source) in (0..).zip(self.sources).filter(|(_, source)| !source.columns.is_empty()) {
            let loose: Vec<_> =
                source.columns.iter().filter_map(|&(at, count)| Some((at as u32, residue(count)?))).collect();
            loose.iter().for_each(|&(at, _)| loose_for[at as usize].push(combinations.len()));
            let rounding = source.whole.iter().filter_map(|&(member, count)| Some((member, P - residue(count)?)));
            let tokens = rounding.chain([(at, 1)]).sorted_unstable().collect();
            combinations.push_mut(Combination { tokens, loose, ..Combination::default() }).tally(self.sources);
        }
        let (mut new, mut meeting) = (Combination::default(), Vec::new());
        for &column in order {
            let held = |&at: &usize| Some((at, combinations[at].loose_in(column))).filter(|&(_, count)| count > 0);
            meeting.clear();
            meeting.extend(loose_for[column as usize].iter().filter_map(held));
            meeting.sort_unstable_by_key(|&(at, _)| (combinations[at].weight, at));
            meeting.dedup();
            let Some((&(lightest, step), others)) = meeting.split_first() else { continue };
            let pivot = std::mem::take(&mut combinations[lightest]);
            for &(at, own) in others {
                let old = &mut combinations[at];
                let times = (1..P).find(|times| (own + times * step) % P == 0).unwrap_or(0);
                add::<P>(&old.tokens, times, &pivot.tokens, &mut new.tokens);
                add::<P>(&old.loose, times, &pivot.loose, &mut new.loose);
                new.tally(self.sources);
                work += 150 + 8 * (new.tokens.len() + new.loose.len());
                // Later steps may cancel some of the tokens, but seldom most.
                if new.size > 2 * self.largest {
                    old.loose.clear();
                    continue;
                }
                let (violation, times) = new.violation::<P>(self.support);
                if violation > self.least_violation && new.size <= self.largest && new.total <= MOST_TOKENS {
                    let tokens = new.tokens.iter().map(|&(source, count)| (source, times * count % P)).collect();
                    found.push(Candidate::new(self.sources, violation, P, tokens));
                    work += 100 + 4 * new.tokens.len();
                }
                pivot.loose.iter().for_each(|&(column, _)| loose_for[column as usize].push(at));
                std::mem::swap(old, &mut new);
            }
        }
        (work + 100 * combinations.len()) as u64
    }
}
