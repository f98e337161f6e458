//! The source problems that are lists of numbers: 3-SAT, exact cover by 3-sets, and bin packing.

use std::path::Path;

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Groups;
use super::backtrack::{Stopped, first_completion};
use crate::read::text_of_file;
use crate::words::text::counted;
use crate::{Error, Stop};

/// The solvers keep a list of this length, and a game of this size is beyond any proof.
const MOST_MEMBERS: usize = 100_000;

/// Which of the problems of [`Puzzle`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PuzzleKind {
    /// 3-SAT.
    Sat,
    /// Exact cover by 3-sets.
    ExactCover,
    /// Bin packing.
    BinPacking,
}

/// A question about a list. It serialises to what a reduction's command reads.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "problem", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Puzzle {
    /// Can every clause be satisfied?
    Sat {
        /// They are numbered from 1.
        variables: usize,
        /// A negative number is a negated variable. A clause may repeat a literal.
        clauses: Vec<[i32; 3]>,
    },
    /// Do some of the sets hold each element exactly once?
    ExactCover {
        /// They are numbered from 1.
        elements: usize,
        /// Each has three different elements.
        sets: Vec<[usize; 3]>,
    },
    /// Do the items fit into the bins?
    BinPacking {
        /// At least 1.
        bins: usize,
        /// What each bin holds.
        capacity: u64,
        /// Their sizes, each at least 1.
        items: Vec<u32>,
    },
}

impl PuzzleKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Sat => "sat",
            Self::ExactCover => "exact-cover",
            Self::BinPacking => "bin-packing",
        }
    }
}

impl Puzzle {
    /// Reads one from a JSON file, such as a counterexample's `source.json`.
    pub fn read(path: impl AsRef<Path>) -> crate::Result<Self> {
        let (name, text) = text_of_file(path.as_ref())?;
        let mend = "a source is a JSON object such as {\"problem\":\"sat\",\"variables\":3,\"clauses\":[[1,-2,3]]}";
        let line = |error: &serde_json::Error| Some(error.line()).filter(|&line| line > 0);
        let puzzle: Self = serde_json::from_str(&text)
            .map_err(|error| Error::input(&name, line(&error), format!("{error}; {mend}")))?;
        puzzle.check().map_err(|error| Error::input(&name, None, error.to_string()))?;
        Ok(puzzle)
    }

    /// Its problem.
    pub fn kind(&self) -> PuzzleKind {
        match self {
            Self::Sat { .. } => PuzzleKind::Sat,
            Self::ExactCover { .. } => PuzzleKind::ExactCover,
            Self::BinPacking { .. } => PuzzleKind::BinPacking,
        }
    }

    pub(crate) fn check(&self) -> crate::Result<()> {
        let (members, is_sound, rule) = match *self {
            Self::Sat { variables, ref clauses } => (
                variables,
                clauses.iter().flatten().all(|literal| (1..=variables).contains(&(literal.unsigned_abs() as usize))),
                "a literal is a variable's number from 1 to `variables`, or its negative",
            ),
            Self::ExactCover { elements, ref sets } => (
                elements,
                sets.iter().all(|set| set.iter().all_unique() && set.iter().all(|it| (1..=elements).contains(it))),
                "a set has three different numbers from 1 to `elements`",
            ),
            Self::BinPacking { bins, ref items, .. } => {
                (bins, bins > 0 && !items.contains(&0), "`bins` and each item's size are at least 1")
            }
        };
        if members > MOST_MEMBERS {
            return Err(Error::TooLarge(format!("a source has at most {MOST_MEMBERS} variables, elements or bins")));
        }
        if is_sound { Ok(()) } else { Err(Error::Invalid(rule.into())) }
    }

    /// A solution, by positions from 0: the true variables, the chosen sets, or each bin's items.
    pub(super) fn solve(&self, stop: &Stop) -> Result<Option<Groups>, Stopped> {
        Ok(match *self {
            Self::Sat { ref clauses, .. } => satisfy(clauses, stop)?.map(|variables| vec![variables]),
            Self::ExactCover { elements, ref sets } => cover(elements, sets, stop)?.map(|sets| vec![sets]),
            Self::BinPacking { bins, capacity, ref items } => pack(bins, capacity, items, stop)?,
        })
    }

    /// Why the groups are no solution; `None` if they are one.
    pub(super) fn fault(&self, groups: &Groups) -> Option<String> {
        let listed = groups.concat();
        let is_solution = match *self {
            Self::Sat { ref clauses, .. } => clauses.iter().all(|clause| {
                clause.iter().any(|&literal| listed.contains(&(literal.unsigned_abs() as usize - 1)) == (literal > 0))
            }),
            Self::ExactCover { elements, ref sets } => listed.iter().flat_map(|&at| sets[at]).sorted().eq(1..=elements),
            Self::BinPacking { bins, capacity, ref items } => {
                groups.len() <= bins
                    && listed.into_iter().sorted().eq(0..items.len())
                    && groups.iter().all(|bin| bin.iter().map(|&at| u64::from(items[at])).sum::<u64>() <= capacity)
            }
        };
        (!is_solution).then(|| format!("it is not {}", self.wanted()))
    }

    /// The length of its list, and then how large its numbers are.
    pub(crate) fn size(&self) -> (usize, usize) {
        match self {
            Self::Sat { variables, clauses } => (clauses.len(), *variables),
            Self::ExactCover { elements, sets } => (sets.len(), *elements),
            Self::BinPacking { bins, capacity, items } => (
                items.len(),
                (*capacity as usize).saturating_add(bins + items.iter().map(|&it| it as usize).sum::<usize>()),
            ),
        }
    }

    pub(super) fn wanted(&self) -> &'static str {
        match self {
            Self::Sat { .. } => "a satisfying set of true variables",
            Self::ExactCover { .. } => "an exact cover",
            Self::BinPacking { .. } => "a packing",
        }
    }

    /// Its numbers in a few words, and its list.
    pub(crate) fn in_words(&self) -> (String, serde_json::Value) {
        let both = |a, a_noun, b, b_noun| format!("{} and {}", counted(a, a_noun), counted(b, b_noun));
        match self {
            Self::Sat { variables, clauses } => {
                (both(*variables, "variable", clauses.len(), "clause"), serde_json::json!(clauses))
            }
            Self::ExactCover { elements, sets } => {
                (both(*elements, "element", sets.len(), "set"), serde_json::json!(sets))
            }
            Self::BinPacking { bins, capacity, items } => {
                (format!("{} of {capacity}", both(items.len(), "item", *bins, "bin")), serde_json::json!(items))
            }
        }
    }
}

/// Satisfies the open clause with the fewest literals left. A choice is a literal's position among all.
fn satisfy(clauses: &[[i32; 3]], stop: &Stop) -> Result<Option<Vec<usize>>, Stopped> {
    let literals = clauses.as_flattened();
    let next = |made: &[usize]| {
        let is_true = |literal: i32| made.iter().any(|&at| literals[at] == literal);
        let open = clauses.iter().positions(|clause| !clause.iter().any(|&literal| is_true(literal)));
        let left = |at: usize| (3 * at..3 * at + 3).filter(|&it| !is_true(-literals[it])).unique_by(|&it| literals[it]);
        open.map(|at| left(at).collect_vec()).min_by_key(Vec::len)
    };
    let variables =
        |made: Vec<usize>| made.into_iter().filter_map(|at| usize::try_from(literals[at] - 1).ok()).sorted().collect();
    Ok(first_completion(next, stop)?.map(variables))
}

/// Covers the element with the fewest sets left.
fn cover(elements: usize, sets: &[[usize; 3]], stop: &Stop) -> Result<Option<Vec<usize>>, Stopped> {
    let next = |made: &[usize]| {
        let mut left = vec![Some(Vec::new()); elements];
        made.iter().flat_map(|&at| sets[at]).for_each(|element| left[element - 1] = None);
        for (at, set) in sets.iter().enumerate() {
            if set.iter().all(|element| left[element - 1].is_some()) {
                set.iter().for_each(|element| left[element - 1].iter_mut().for_each(|list| list.push(at)));
            }
        }
        left.into_iter().flatten().min_by_key(Vec::len)
    };
    Ok(first_completion(next, stop)?.map(|made| made.into_iter().sorted().collect()))
}

/// Places the largest item first, and tries only one of the bins that are equally full.
fn pack(bins: usize, capacity: u64, items: &[u32], stop: &Stop) -> Result<Option<Groups>, Stopped> {
    let order = (0..items.len()).sorted_by_key(|&at| std::cmp::Reverse(items[at])).collect_vec();
    if items.iter().map(|&size| u64::from(size)).sum::<u64>() > capacity.saturating_mul(bins as u64) {
        return Ok(None);
    }
    let next = |made: &[usize]| {
        let (size, mut loads) = (u64::from(items[*order.get(made.len())?]), vec![0; bins]);
        made.iter().zip(&order).for_each(|(&bin, &at)| loads[bin] += u64::from(items[at]));
        Some((0..bins).filter(|&bin| loads[bin] + size <= capacity).unique_by(|&bin| loads[bin]).collect())
    };
    let contents = |made: Vec<usize>| {
        let by_bin = made.into_iter().zip(order.iter().copied()).into_group_map();
        by_bin.into_values().map(|bin| bin.into_iter().sorted().collect_vec()).sorted().collect()
    };
    Ok(first_completion(next, stop)?.map(contents))
}
