//! The relaxation in which companionship is mutual and limited, but not transitive.

use crate::Result;
use crate::search::{Anytime, Gain, ScaledGame, Search, Term, Turn};

/// How many pairs the descent may look at in all, and in how many steps.
const PAIR_VISITS: usize = 30_000_000;
const MOST_STEPS: usize = 400;

pub(super) struct PairBound;

impl Anytime for PairBound {
    fn turn(&mut self, search: &Search) -> Result<Turn> {
        tighten_by_pairs(search);
        Ok(Turn { work: 2 * PAIR_VISITS as u64, gain: Gain::Finished })
    }
}

/// For any slopes `w ≥ 0` and size duals `t ≥ 0`, with `c(w)` the most that an agent's term exceeds `w · u`, no partition
/// measures more than `Σ c(wᵢ) + (s − 1) Σ tᵢ + Σ max(0, wᵢ vᵢⱼ + wⱼ vⱼᵢ − tᵢ − tⱼ)` over pairs. Subgradient steps lower that.
fn tighten_by_pairs(search: &Search) {
    let scaled = search.scaled;
    let Some(pairs) = liked_pairs(scaled) else { return };
    // The full bonus is not needed for a bound, and would swamp the steps. Any bonus gives a valid one.
    let bonuses: &[f64] = if scaled.bonus > 0.0 { &[0.0, 1.0, 3.0] } else { &[0.0] };
    let steps = (PAIR_VISITS / bonuses.len() / (pairs.len() + 8 * scaled.agent_count())).clamp(1, MOST_STEPS);
    for &bonus in bonuses {
        let lowered = |term: &Term| Term { offset: term.offset - scaled.bonus + bonus, ..*term };
        let terms: Vec<Term> = scaled.terms.iter().map(lowered).collect();
        search.publish_bound(descend(search, &terms, &pairs, steps), bonus);
    }
}

/// Each pair in which someone likes the other, with both values; `None` if there are too many.
fn liked_pairs(scaled: &ScaledGame) -> Option<Vec<([usize; 2], [f64; 2])>> {
    let n = scaled.agent_count();
    let mut pairs: Vec<_> = if scaled.defaults.iter().any(|&default| default > 0.0) {
        let matrix = (n * n <= PAIR_VISITS / 8).then(|| scaled.matrix(n))?;
        let both = |(a, b): (usize, usize)| ([a, b], [matrix[a * n + b], matrix[b * n + a]].map(f64::from));
        (0..n).flat_map(|a| (0..a).map(move |b| (a, b))).map(both).collect()
    } else {
        let ties =
            scaled.edges().into_iter().enumerate().flat_map(|(a, ties)| ties.into_iter().map(move |tie| (a, tie)));
        let lower = ties.filter(|(a, tie)| (tie.other as usize) < *a);
        lower.map(|(a, tie)| ([a, tie.other as usize], [tie.given, tie.received].map(f64::from))).collect()
    };
    let bearable = |agent: usize, value: f64| {
        value + f64::from(scaled.terms[agent].ceiling) >= f64::from(scaled.terms[agent].floor)
    };
    pairs.retain(|&([a, b], [x, y])| x.max(y) > 0.0 && bearable(a, x) && bearable(b, y));
    Some(pairs)
}

fn descend(search: &Search, terms: &[Term], pairs: &[([usize; 2], [f64; 2])], steps: usize) -> f64 {
    let companions = (search.scaled.problem.game().size_limit() - 1) as f64;
    let start = |term: &Term| if term.logarithmic { 1.0 / f64::from(term.ceiling.max(1.0)) } else { term.slope };
    let mut slopes: Vec<f64> = terms.iter().map(start).collect();
    let mut duals = vec![0.0; terms.len()];
    let mut best = f64::INFINITY;
    for step in 0..steps {
        let (mut utilities, mut degrees) = (vec![0.0; terms.len()], vec![0.0; terms.len()]);
        let (mut bound, mut magnitude) = (0.0, 0.0);
        for &([a, b], [x, y]) in pairs {
            let gain = slopes[a] * x + slopes[b] * y - duals[a] - duals[b];
            if gain > 0.0 {
                bound += gain;
                magnitude += slopes[a] * x.abs() + slopes[b] * y.abs();
                for (agent, value) in [(a, x), (b, y)] {
                    utilities[agent] += value;
                    degrees[agent] += 1.0;
                }
            }
        }
        let pace = 0.3 * 0.01f64.powf(step as f64 / steps as f64);
        for (agent, term) in terms.iter().enumerate() {
            let (touch, excess) = conjugate(term, slopes[agent]);
            bound += excess + companions * duals[agent];
            magnitude += excess.abs() + companions * duals[agent];
            if term.logarithmic {
                slopes[agent] *= (pace * ((touch - utilities[agent]) / touch.max(1.0)).clamp(-1.0, 1.0)).exp();
            }
            let crowding: f64 = (degrees[agent] - companions) / companions.max(1.0);
            duals[agent] = f64::max(0.0, duals[agent] + pace * (duals[agent] + 0.1) * crowding.clamp(-1.0, 1.0));
        }
        best = best.min(bound + 1e-8 * (1.0 + magnitude));
        if search.stop.is_set() {
            break;
        }
    }
    best
}

/// The utility at which the term most exceeds `slope · u`, and by how much.
fn conjugate(term: &Term, slope: f64) -> (f64, f64) {
    if !term.logarithmic {
        return (0.0, 0.0);
    }
    let touch = (1.0 / slope).min(term.ceiling.into()).max(term.floor.max(1.0).into());
    let excess = term.at(touch) - slope * touch;
    if term.floor == 0.0 && excess < 0.0 { (0.0, 0.0) } else { (touch, excess) }
}
