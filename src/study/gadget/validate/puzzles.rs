//! All small puzzles, random ones, and those that are smaller than a given one.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_pcg::Pcg64;

use super::random::draw;
use crate::study::gadget::{Puzzle, PuzzleKind};
use crate::study::shrink::{Smaller, runs, without};

/// The exhaustive sweeps go to so many variables, and so many elements.
const VARIABLES: usize = 3;
const ELEMENTS: usize = 6;

/// The longest list of an exhaustive sweep. Each gives some tens of thousands of puzzles, or all there are.
pub(super) fn longest(kind: PuzzleKind) -> usize {
    match kind {
        PuzzleKind::Sat => 6,
        PuzzleKind::ExactCover => 20,
        PuzzleKind::BinPacking => 8,
    }
}

/// The puzzles whose lists have 1 to `most` entries, the smallest first, once up to a renumbering.
pub(super) fn all(kind: PuzzleKind, most: usize) -> Vec<Puzzle> {
    let mut puzzles = match kind {
        PuzzleKind::Sat => {
            let signed = |variables: Vec<i32>| variables.into_iter().map(|it| [it, -it]).multi_cartesian_product();
            let clauses = (1..=VARIABLES as i32).powerset().skip(1).flat_map(signed).collect_vec();
            let formula = |rows: Vec<Vec<i32>>| Puzzle::Sat {
                variables: rows.iter().flatten().map(|it| it.unsigned_abs() as usize).max().unwrap_or(0),
                clauses: rows.iter().map(|row| [0, 1, 2].map(|at| row[at.min(row.len() - 1)])).collect(),
            };
            families(&clauses, VARIABLES, most).map(formula).collect_vec()
        }
        PuzzleKind::ExactCover => {
            let systems = |elements: usize| {
                let sets = (1..=elements as i32).combinations(3).collect_vec();
                let set = |row: &Vec<i32>| [0, 1, 2].map(|at| row[at] as usize);
                families(&sets, elements, most)
                    .map(|rows| Puzzle::ExactCover { elements, sets: rows.iter().map(set).collect() })
                    .collect_vec()
            };
            (3..=ELEMENTS).step_by(3).flat_map(systems).collect()
        }
        PuzzleKind::BinPacking => {
            let lists = (1..=most).flat_map(|count| (1..=most as u32).combinations_with_replacement(count));
            iproduct!(lists, 2..=3, 0..2).map(|(items, bins, spare)| packing(bins, spare, items)).collect()
        }
    };
    puzzles.sort_by_key(Puzzle::size);
    puzzles
}

/// The sets of 1 to `most` of the rows, once for each way to renumber the `numbers` in them. A sign stays.
fn families(rows: &[Vec<i32>], numbers: usize, most: usize) -> impl Iterator<Item = Vec<Vec<i32>>> {
    // A family is a set of bits. The rows are ranked by their highest number, so that low numbers are preferred.
    let rows = rows.iter().cloned().sorted_by_key(|row| row.last().map(|it| it.abs())).collect_vec();
    let images = |to: Vec<i32>| {
        let renumbered = |it: &i32| it.signum() * to[it.unsigned_abs() as usize - 1];
        let image = |row: &Vec<i32>| row.iter().map(renumbered).sorted_by_key(|it| it.abs()).collect_vec();
        rows.iter().filter_map(|row| rows.iter().position(|other| *other == image(row))).collect_vec()
    };
    let (symmetries, count) = ((1..=numbers as i32).permutations(numbers).map(images).collect_vec(), rows.len());
    let members = move |family: u32| (0..count).filter(move |at| family >> at & 1 == 1);
    let least = move |family| symmetries.iter().map(|to| members(family).map(|at| 1 << to[at]).sum::<u32>()).min();
    let grow = move |level: &BTreeSet<u32>| {
        let grown = iproduct!(level, 0..count).filter(|&(family, at)| family >> at & 1 == 0);
        Some(grown.filter_map(|(family, at)| least(family | 1 << at)).collect())
    };
    let levels = std::iter::successors(Some(BTreeSet::from([0])), grow).skip(1).take(most);
    levels.flatten().map(move |family| members(family).map(|at| rows[at].clone()).collect())
}

/// The bins have the least capacity that holds the sum, and so much more.
fn packing(bins: usize, spare: u64, items: Vec<u32>) -> Puzzle {
    let capacity = items.iter().map(|&size| u64::from(size)).sum::<u64>().div_ceil(bins as u64) + spare;
    Puzzle::BinPacking { bins, capacity, items }
}

/// A puzzle of at most `most` variables, elements or items, drawn so that both answers are common.
pub(super) fn random(rng: &mut Pcg64, kind: PuzzleKind, most: usize) -> Puzzle {
    let count = draw(rng, 1, most).max(draw(rng, 1, most));
    match kind {
        PuzzleKind::Sat => {
            // Formulas turn from yes to no near 4.3 clauses a variable.
            let length = draw(rng, 2 * count, 7 * count);
            let mut literal = || draw(rng, 1, count) as i32 * if rng.random_ratio(1, 2) { 1 } else { -1 };
            Puzzle::Sat { variables: count, clauses: (0..length).map(|_| [(); 3].map(|()| literal())).collect() }
        }
        PuzzleKind::ExactCover => {
            let mut pool = (1..=(count / 3).max(1) * 3).collect_vec();
            let mut sets = BTreeSet::new();
            // Half hide a cover, and half of those lack one of its sets.
            let hidden = [0, 0, pool.len() / 3 - 1, pool.len() / 3][draw(rng, 0, 3)];
            for taken in [hidden].into_iter().chain(std::iter::repeat_n(1, draw(rng, 1, pool.len()))) {
                pool.shuffle(rng);
                sets.extend(pool.chunks(3).take(taken).filter_map(|set| set.iter().copied().sorted().collect_array()));
            }
            Puzzle::ExactCover { elements: pool.len(), sets: sets.into_iter().collect() }
        }
        PuzzleKind::BinPacking => {
            let (bins, spare) = (draw(rng, 2, (count / 2).max(2)), u64::from(rng.random_ratio(1, 4)));
            packing(bins, spare, (0..count).map(|_| draw(rng, 1, most.max(2)) as u32).collect())
        }
    }
}

/// Entries go first, then variables, elements or bins, and last the numbers get smaller.
pub(super) fn smaller(puzzle: &Puzzle) -> Smaller<'_, Puzzle> {
    match *puzzle {
        Puzzle::Sat { variables, ref clauses } => {
            let fewer = runs(clauses.len())
                .map(move |gone| Puzzle::Sat { variables, clauses: without(clauses.iter().copied(), gone).collect() });
            // The variable's literals are false, and its neighbours in each clause stand in for them.
            let set_false = move |gone: i32| {
                let rest = |clause: &[i32; 3]| {
                    let other = *clause.iter().find(|&&it| it != gone).filter(|_| !clause.contains(&-gone))?;
                    let kept = clause.map(|it| if it == gone { other } else { it });
                    Some(kept.map(|it| if it.abs() > gone.abs() { it - it.signum() } else { it }))
                };
                Puzzle::Sat { variables: variables - 1, clauses: clauses.iter().filter_map(rest).collect() }
            };
            let literals = (1..=variables as i32).flat_map(|it| [it, -it]).filter(move |_| variables > 1);
            Box::new(fewer.chain(literals.map(set_false)))
        }
        Puzzle::ExactCover { elements, ref sets } => {
            let fewer = runs(sets.len())
                .map(move |gone| Puzzle::ExactCover { elements, sets: without(sets.iter().copied(), gone).collect() });
            let take_out = move |gone: [usize; 3]| {
                let kept = sets.iter().filter(|set| !set.iter().any(|it| gone.contains(it)));
                let renumbered = kept.map(|set| set.map(|it| it - gone.iter().filter(|&&other| other < it).count()));
                Puzzle::ExactCover { elements: elements - 3, sets: renumbered.collect() }
            };
            Box::new(fewer.chain((1..=elements).array_combinations().filter(move |_| elements > 3).map(take_out)))
        }
        Puzzle::BinPacking { bins, capacity, ref items } => {
            let fewer = runs(items.len()).map(|gone| without(items.iter().copied(), gone).collect_vec());
            let lighter = (0..items.len()).filter(|&at| items[at] > 1).flat_map(|at| {
                [items[at] / 2, items[at] - 1].map(|size| [&items[..at], &[size], &items[at + 1..]].concat())
            });
            // A fault that needs full bins survives only if the capacity falls with the items.
            let refitted = fewer.chain(lighter).filter(|items| !items.is_empty()).flat_map(move |items| {
                [Puzzle::BinPacking { bins, capacity, items: items.clone() }, packing(bins, 0, items)]
            });
            let tighter = [(bins - 1, capacity), (bins, capacity.saturating_sub(1))]
                .map(|(bins, capacity)| Puzzle::BinPacking { bins, capacity, items: items.clone() });
            let is_smaller = |other: &Puzzle| other.check().is_ok() && other.size() < puzzle.size();
            Box::new(refitted.chain(tighter).filter(is_smaller))
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::Stop;
    use crate::study::gadget::Source;

    const KINDS: [PuzzleKind; 3] = [PuzzleKind::Sat, PuzzleKind::ExactCover, PuzzleKind::BinPacking];

    /// Tries every assignment, choice of sets or packing.
    fn has_solution(puzzle: &Puzzle) -> bool {
        let choices = |count: usize, options: usize| (0..count).map(|_| 0..options).multi_cartesian_product();
        match puzzle {
            Puzzle::Sat { variables, clauses } => choices(*variables, 2).any(|values| {
                clauses.iter().all(|it| it.iter().any(|&l| values[l.unsigned_abs() as usize - 1] == usize::from(l > 0)))
            }),
            Puzzle::ExactCover { elements, sets } => {
                sets.iter().combinations(elements / 3).any(|chosen| chosen.into_iter().flatten().all_unique())
            }
            Puzzle::BinPacking { bins, capacity, items } => choices(items.len(), *bins).any(|places| {
                let load = |bin| items.iter().zip(&places).filter(|&(_, &at)| at == bin).map(|it| it.0).sum::<u32>();
                (0..*bins).all(|bin| u64::from(load(bin)) <= *capacity)
            }),
        }
    }

    #[test]
    fn the_solvers_agree_with_brute_force_and_both_answers_are_common() {
        for (kind, most) in KINDS.into_iter().zip([6, 12, 7]) {
            let (mut rng, mut yes) = (Pcg64::seed_from_u64(1), 0);
            for _ in 0..400 {
                let puzzle = random(&mut rng, kind, most);
                let source = Source::Puzzle(puzzle.clone());
                let solution = source.solve(&Stop::new()).unwrap();
                assert_eq!(solution.is_some(), has_solution(&puzzle), "{puzzle:?}");
                assert_eq!(solution.as_ref().and_then(|groups| source.fault(groups)), None);
                assert!(
                    smaller(&puzzle).all(|other| other.check().is_ok() && other.size() < puzzle.size()),
                    "{puzzle:?}"
                );
                yes += usize::from(solution.is_some());
            }
            assert!((80..=320).contains(&yes), "{kind:?}: {yes}");
        }
    }

    #[test]
    fn the_families_of_triples_are_the_known_number() {
        // 2,136 hypergraphs of triples on six points, less the empty one, and one on three points.
        assert_eq!(all(PuzzleKind::ExactCover, 20).len(), 2136);
        assert!(KINDS.iter().all(|&kind| all(kind, 3).iter().all(|puzzle| puzzle.check().is_ok())));
    }
}
