//! The polynomial algorithms against exhaustive search.

mod approximation;
mod cliques;
mod conflicts;
mod packing;
mod weighted;

use itertools::Itertools;
use rand::RngExt;
use rand_pcg::Pcg64;

type Edges = Vec<(usize, usize)>;

/// Short odd cycles glued at vertices or joined by edges, and a few more edges, in a random numbering.
fn rich_in_odd_cycles(rng: &mut Pcg64, n: usize) -> Edges {
    let (mut edges, mut used) = (Vec::new(), 1);
    while used < n {
        let added = [1, 2, 2, 3, 4, 4, 5, 6][rng.random_range(0..8)].min(n - used);
        let (start, fresh) = (rng.random_range(0..used), used..used + added);
        let end = match added {
            1 => used,
            _ if added % 2 == 1 => used,
            _ if rng.random_bool(0.5) => start,
            _ => rng.random_range(0..used),
        };
        edges.extend([start].into_iter().chain(fresh).chain([end]).tuple_windows::<(_, _)>());
        used += added;
    }
    for _ in 0..rng.random_range(0..=n / 3) {
        edges.push((rng.random_range(0..n), rng.random_range(0..n)));
    }
    let numbers = (0..n).sorted_by_cached_key(|_| rng.random::<u32>()).collect_vec();
    let renumbered = edges.into_iter().map(|(a, b)| (numbers[a].min(numbers[b]), numbers[a].max(numbers[b])));
    renumbered.filter(|(a, b)| a != b).sorted().dedup().collect()
}

fn all_pairs<T: Clone>(items: impl Iterator<Item = T>) -> impl Iterator<Item = (T, T)> {
    items.array_combinations().map(|[a, b]| (a, b))
}

fn random_edges(rng: &mut Pcg64, n: usize, density: f64) -> Edges {
    all_pairs(0..n).filter(|_| rng.random_bool(density)).collect()
}
