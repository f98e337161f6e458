//! Cycle inequalities (Chopra and Rao, 1993), for games in which only the tied pairs have variables.
//!
//! If all pairs along a path are together, so are its ends. With one less its level as a pair's length, the inequality
//! is broken where a path is shorter than the pair that closes it. Any cycle gives a valid inequality.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::values::{Incidence, Values};

/// Lengths are whole numbers, of which a pair that is apart has this many.
const APART: f32 = 10_000.0;
/// Each pair of a path adds this much besides, since a short cycle's dual settles sooner.
const HOP: u32 = 100;

/// How an agent was reached.
#[derive(Clone, Copy)]
struct Step {
    distance: u32,
    /// The pair by which, and the agent before it.
    pair: u32,
    from: u32,
}

const UNREACHED: Step = Step { distance: u32::MAX / 2, pair: 0, from: 0 };

/// Calls `found` with the path and the closing pair of broken cycles, through one agent after the other from `first` on.
/// Returns the agent to go on with, and the work.
pub(super) fn broken(
    values: &Values,
    levels: &[f32],
    first: usize,
    mut found: impl FnMut(&[u32], u32),
) -> (usize, u64) {
    let parameters = &values.parameters;
    let length = |it: &Incidence| ((1.0 - levels[it.pair as usize]) * APART) as u32;
    let least_violation = (parameters.two_partition_violation * APART) as u32;
    let (mut steps, mut reached, mut path) = (vec![UNREACHED; values.agents], Vec::new(), Vec::new());
    let (mut queue, mut looks) = (BinaryHeap::new(), 0);
    for source in (first..values.agents).chain(0..first) {
        if looks > parameters.pairs_cycle_looks_per_pair * values.pairs.len() {
            return (source, 4 * looks as u64);
        }
        let own = &values.incidences[source];
        let closing = own.iter().filter(|it| length(it) > least_violation + 2 * HOP);
        let Some(longest) = closing.clone().map(length).max() else { continue };
        // Dijkstra's search, cut short: in a network the pairs that are together soon reach everyone.
        let until = looks + parameters.pairs_cycle_looks_per_source * own.len().min(parameters.pairs_cycle_widest);
        steps[source].distance = 0;
        reached.push(source as u32);
        queue.push(Reverse((0, source as u32)));
        while let Some(Reverse((distance, from))) = queue.pop().filter(|_| looks <= until) {
            if distance > steps[from as usize].distance {
                continue;
            }
            for next in &values.incidences[from as usize] {
                let (step, distance) = (&mut steps[next.other as usize], distance + length(next) + HOP);
                if distance < step.distance.min(longest) {
                    *step = Step { distance, pair: next.pair, from };
                    reached.push(next.other);
                    queue.push(Reverse((distance, next.other)));
                    looks += 4;
                }
                looks += 1;
            }
        }
        for end in closing {
            let lasts = values.incidences[end.other as usize].iter().filter(|last| last.other as usize != source);
            looks += values.incidences[end.other as usize].len();
            let distance = |last: &Incidence| steps[last.other as usize].distance + length(last) + HOP;
            let Some(last) =
                lasts.min_by_key(|last| distance(last)).filter(|it| distance(it) + least_violation < length(end))
            else {
                continue;
            };
            path.clear();
            path.push(last.pair);
            let mut at = last.other as usize;
            while at != source {
                path.push(steps[at].pair);
                at = steps[at].from as usize;
            }
            path.sort_unstable();
            found(&path, end.pair);
        }
        queue.clear();
        reached.drain(..).for_each(|agent| steps[agent as usize] = UNREACHED);
    }
    (first, 4 * looks as u64)
}
