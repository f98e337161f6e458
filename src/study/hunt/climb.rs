//! Local search over the games of one size, where they are too many to go through.
//!
//! Known counterexamples tend to be symmetric under some permutation of the agents, such as a cycle. So each climb draws
//! a permutation and keeps to the games that it leaves unchanged, which are far fewer. The identity is among them.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::space::{Ground, Matrix};
use crate::Result;
use crate::game::DisjointSets;

/// The steps of one climb, for each set of cells that change together.
const STEPS_PER_ORBIT: usize = 20;
/// One step down in so many is taken, to leave a local optimum.
const DESCENT_ODDS: u32 = 16;

/// The best game of a climb with its measure, and how many games it measured. `is_over` ends it early.
pub(super) fn climb(
    ground: &Ground,
    (agents, seed): (usize, u64),
    measure: impl Fn(&Matrix) -> Result<Option<f64>>,
    is_over: impl Fn(Option<f64>) -> bool,
) -> Result<(Option<(Matrix, f64)>, usize)> {
    let mut rng = Pcg64::seed_from_u64(seed);
    let (orbits, values) = (orbits(&mut rng, agents, ground.space.symmetric), ground.palette.len() as u8);
    let mut now = Matrix::new(agents, |_, _| 0);
    for orbit in &orbits {
        let value = rng.random_range(0..values);
        orbit.iter().for_each(|&cell| now.cells[cell] = value);
    }
    let (mut height, mut games) = (measure(&now)?, 1);
    let mut best = (now.clone(), height);
    while games < STEPS_PER_ORBIT * orbits.len() && !is_over(best.1) {
        let (orbit, mut next) = (&orbits[rng.random_range(0..orbits.len() as u32) as usize], now.clone());
        let value = (u16::from(now.cells[orbit[0]]) + u16::from(rng.random_range(1..values))) % u16::from(values);
        orbit.iter().for_each(|&cell| next.cells[cell] = value as u8);
        let reached = measure(&next)?;
        games += 1;
        if reached > best.1 {
            best = (next.clone(), reached);
        }
        if reached >= height || rng.random_ratio(1, DESCENT_ODDS) {
            (now, height) = (next, reached);
        }
    }
    Ok((best.1.map(|measure| (best.0, measure)), games))
}

/// The sets of cells that a random permutation, in cycles of random lengths, maps to each other.
fn orbits(rng: &mut Pcg64, agents: usize, symmetric: bool) -> Vec<Vec<usize>> {
    let (mut image, longest) = (Vec::new(), rng.random_range(1..=agents as u32));
    while image.len() < agents {
        let first = image.len();
        let length =
            (if rng.random_ratio(2, 3) { longest } else { rng.random_range(1..=longest) } as usize).min(agents - first);
        image.extend((1..=length).map(|step| first + step % length));
    }
    let pairs = || (0..agents).cartesian_product(0..agents).filter(|(from, to)| from != to);
    let mut sets = DisjointSets::new(agents * agents);
    for (from, to) in pairs() {
        sets.join(from * agents + to, image[from] * agents + image[to]);
        if symmetric {
            sets.join(from * agents + to, to * agents + from);
        }
    }
    let cells = pairs().map(|(from, to)| from * agents + to);
    cells.into_group_map_by(|&cell| sets.find(cell)).into_values().sorted().collect()
}
