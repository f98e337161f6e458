//! Finds subset-row cuts by Gaussian elimination modulo a prime (after Caprara, Fischetti and Letchford, 2000).
//!
//! A cut is broken if the tokens that the LP's columns leave loose, weighted by their levels, are fewer than all tokens
//! together leave. Elimination combines sets of tokens so that the fullest columns leave none. An earlier cut without
//! slack takes part like an agent.

use itertools::{Either, EitherOrBoth, Itertools};

use crate::price::columns::{ColumnId, Member};
use crate::price::subset_row::SubsetRow;

/// Keeps the right-hand sides of nested cuts, and the entries of the LP, few.
const MOST_TOKENS: usize = 4000;

/// A row that the LP's solution meets with equality, and that a cut may give tokens to: an agent's or an earlier cut's.
pub(super) struct Source {
    pub holder: Holder,
    /// The places in the support of its fractional columns, rising, with their coefficients.
    pub columns: Vec<(usize, usize)>,
    /// The same for its whole columns, each named by the source of one member. Tokens for that one round it off.
    pub whole: Vec<(u32, usize)>,
}

pub(super) enum Holder {
    Agent(Member),
    Cut(SubsetRow),
}

/// Tokens by source, and how many of them each column of the support leaves loose. Both are sorted, and without zeros.
#[derive(Clone, Default)]
struct Combination {
    tokens: Vec<(u32, u8)>,
    loose: Vec<(usize, u8)>,
    /// How many agents the sources have, with repeats; and how many tokens they hold at most.
    size: usize,
    total: usize,
}

/// `a + times · b`, modulo `P`.
fn sum<T: Copy + Ord, const P: u8>(a: &[(T, u8)], times: u8, b: &[(T, u8)]) -> Vec<(T, u8)> {
    let mut sum = Vec::with_capacity(a.len() + b.len());
    let entries = a.iter().merge_join_by(b, |a, b| a.0.cmp(&b.0)).map(|entry| match entry {
        EitherOrBoth::Left(&own) => own,
        EitherOrBoth::Right(&(key, added)) => (key, times * added % P),
        EitherOrBoth::Both(&(key, own), &(_, added)) => (key, (own + times * added) % P),
    });
    sum.extend(entries.filter(|&(_, count)| count > 0));
    sum
}

impl Combination {
    fn loose_in(&self, column: usize) -> u8 {
        self.loose.binary_search_by_key(&column, |&(at, _)| at).map_or(0, |at| self.loose[at].1)
    }

    /// By how much the best multiple of these tokens breaks its cut, and that multiple.
    fn violation<const P: u8>(&self, support: &[(ColumnId, f64)]) -> (f64, u8) {
        let total = (self.total % usize::from(P)) as u8;
        let violation = |times: u8| {
            let loose: f64 = self.loose.iter().map(|&(at, count)| support[at].1 * f64::from(times * count % P)).sum();
            ((f64::from(times * total % P) - loose) / f64::from(P), times)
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
    /// Clears the columns in this order, and appends the cuts that turn up, with their violations. Returns the work.
    pub(super) fn run(&self, prime: u8, order: &[usize], found: &mut Vec<(f64, SubsetRow)>) -> u64 {
        // Dividing by a constant is far quicker.
        match prime {
            2 => self.modulo::<2>(order, found),
            3 => self.modulo::<3>(order, found),
            5 => self.modulo::<5>(order, found),
            _ => self.modulo::<7>(order, found),
        }
    }

    fn combination(&self, tokens: Vec<(u32, u8)>, loose: Vec<(usize, u8)>) -> Combination {
        let (mut size, mut total) = (0, 0);
        for &(source, count) in &tokens {
            let (agents, most) = match &self.sources[source as usize].holder {
                Holder::Agent(_) => (1, 1),
                Holder::Cut(cut) => (cut.agents().len(), cut.rhs()),
            };
            (size, total) = (size + agents, total + usize::from(most) * usize::from(count));
        }
        Combination { tokens, loose, size, total }
    }

    fn cut<const P: u8>(&self, combination: &Combination, times: u8) -> SubsetRow {
        let holder = |&(source, count): &(u32, u8)| match &self.sources[source as usize].holder {
            Holder::Agent(agent) => Either::Left((*agent, times * count % P)),
            Holder::Cut(cut) => Either::Right((cut.clone(), times * count % P)),
        };
        let (agents, parents): (Vec<_>, _) = combination.tokens.iter().partition_map(holder);
        SubsetRow::nested(agents, parents, P)
    }

    fn modulo<const P: u8>(&self, order: &[usize], found: &mut Vec<(f64, SubsetRow)>) -> u64 {
        // For each column, the combinations of which it leaves or once left a token loose.
        let (mut combinations, mut loose_for, mut work) = (Vec::new(), vec![Vec::new(); self.support.len()], 0);
        let residue = |count: usize| Some((count % usize::from(P)) as u8).filter(|&left| left > 0);
        for (at, source) in (0..).zip(self.sources).filter(|(_, source)| !source.columns.is_empty()) {
            let loose: Vec<_> = source.columns.iter().filter_map(|&(at, count)| Some((at, residue(count)?))).collect();
            loose.iter().for_each(|&(at, _)| loose_for[at].push(combinations.len()));
            let rounding = source.whole.iter().filter_map(|&(member, count)| Some((member, P - residue(count)?)));
            combinations.push(self.combination(rounding.chain([(at, 1)]).sorted_unstable().collect(), loose));
        }
        for &column in order {
            let mut meeting = std::mem::take(&mut loose_for[column]);
            meeting.retain(|&at| combinations[at].loose_in(column) > 0);
            meeting.sort_unstable_by_key(|&at| (combinations[at].size, at));
            meeting.dedup();
            let Some((&smallest, others)) = meeting.split_first() else { continue };
            let pivot = std::mem::take(&mut combinations[smallest]);
            for &at in others {
                let old = std::mem::take(&mut combinations[at]);
                let (own, step) = (old.loose_in(column), pivot.loose_in(column));
                let times = (1..P).find(|times| (own + times * step) % P == 0).unwrap_or(0);
                let tokens = sum::<_, P>(&old.tokens, times, &pivot.tokens);
                let new = self.combination(tokens, sum::<_, P>(&old.loose, times, &pivot.loose));
                work += 150 + 8 * (new.tokens.len() + new.loose.len());
                let (violation, times) = new.violation::<P>(self.support);
                if violation > self.least_violation && new.size <= self.largest && new.total <= MOST_TOKENS {
                    found.push((violation, self.cut::<P>(&new, times)));
                    work += 20 * new.size;
                }
                // Later steps may cancel some of the tokens, but seldom most.
                if new.size <= 2 * self.largest {
                    pivot.loose.iter().for_each(|&(column, _)| loose_for[column].push(at));
                    combinations[at] = new;
                }
            }
        }
        (work + 100 * combinations.len()) as u64
    }
}
