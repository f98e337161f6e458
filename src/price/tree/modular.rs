//! Finds subset-row cuts by Gaussian elimination modulo a prime (after Caprara, Fischetti and Letchford, 2000).
//!
//! A cut is broken if the tokens that the LP's columns leave loose, weighted by their levels, are fewer than all tokens
//! together leave. Elimination combines sets of tokens so that the fullest columns leave none.

use itertools::{EitherOrBoth, Itertools};

use crate::price::columns::{ColumnId, Member};
use crate::price::subset_row::SubsetRow;

/// Tokens by agent, and how many of them each column of the support leaves loose. Both are sorted, and without zeros.
#[derive(Clone, Default)]
struct Combination {
    tokens: Vec<(Member, u8)>,
    loose: Vec<(usize, u8)>,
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
        let total = (self.tokens.iter().map(|&(_, count)| usize::from(count)).sum::<usize>() % usize::from(P)) as u8;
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
    /// For each agent, the places in `support` of its fractional columns, rising.
    pub of_agent: &'a [Vec<usize>],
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

    fn modulo<const P: u8>(&self, order: &[usize], found: &mut Vec<(f64, SubsetRow)>) -> u64 {
        // For each column, the combinations of which it leaves or once left a token loose.
        let (mut combinations, mut loose_for, mut work) = (Vec::new(), vec![Vec::new(); self.support.len()], 0);
        for (agent, columns) in (0..).zip(self.of_agent).filter(|(_, columns)| !columns.is_empty()) {
            columns.iter().for_each(|&at| loose_for[at].push(combinations.len()));
            combinations
                .push(Combination { tokens: vec![(agent, 1)], loose: columns.iter().map(|&at| (at, 1)).collect() });
        }
        for &column in order {
            let mut meeting = std::mem::take(&mut loose_for[column]);
            meeting.retain(|&at| combinations[at].loose_in(column) > 0);
            meeting.sort_unstable_by_key(|&at| (combinations[at].tokens.len(), at));
            meeting.dedup();
            let Some((&smallest, others)) = meeting.split_first() else { continue };
            let pivot = std::mem::take(&mut combinations[smallest]);
            for &at in others {
                let old = std::mem::take(&mut combinations[at]);
                let (own, step) = (old.loose_in(column), pivot.loose_in(column));
                let times = (1..P).find(|times| (own + times * step) % P == 0).unwrap_or(0);
                let new = Combination {
                    tokens: sum::<_, P>(&old.tokens, times, &pivot.tokens),
                    loose: sum::<_, P>(&old.loose, times, &pivot.loose),
                };
                work += 150 + 8 * (new.tokens.len() + new.loose.len());
                let (violation, times) = new.violation::<P>(self.support);
                if violation > self.least_violation && new.tokens.len() <= self.largest {
                    let tokens = new.tokens.iter().map(|&(agent, count)| (agent, times * count % P));
                    found.push((violation, SubsetRow::new(tokens, P)));
                }
                // Later steps may cancel some of the tokens, but seldom most.
                if new.tokens.len() <= 2 * self.largest {
                    pivot.loose.iter().for_each(|&(column, _)| loose_for[column].push(at));
                    combinations[at] = new;
                }
            }
        }
        (work + 100 * combinations.len()) as u64
    }
}
