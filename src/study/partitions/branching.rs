//! Lists partitions with any engine that can find one, by Lawler's scheme.
//!
//! A partition is pinned by a list of demands: each member is with its coalition's first, and the firsts are apart.
//! Every other partition breaks one of them first, so "keep the demands before this one and break it" splits the
//! rest into disjoint parts, each of which is searched in the same way.

use std::ops::ControlFlow;

use itertools::Itertools;

use super::demand::{Demand, find};
use crate::game::Goal;
use crate::{Answer, Options, Partition, Problem, Result};

type Visit<'a> = &'a mut dyn FnMut(Partition) -> ControlFlow<()>;

pub(super) fn enumerate(problem: &Problem, goal: &Goal, options: &Options, visit: Visit) -> Result<bool> {
    // For each partition on the way down: the demands of its part and those that pin it, and how many are the part's.
    let mut open: Vec<(Vec<Demand>, usize)> = Vec::new();
    let mut part = Vec::new();
    loop {
        match find(problem, goal, &part, options)? {
            Answer::Unknown => return Ok(false),
            Answer::No => {}
            Answer::Yes(partition) => {
                let given = part.len();
                let fresh = pinning(&partition).filter(|demand| !part.contains(demand)).collect_vec();
                part.extend(fresh);
                open.push((part, given));
                if visit(partition).is_break() {
                    return Ok(false);
                }
            }
        }
        part = loop {
            let Some((kept, given)) = open.last_mut() else { return Ok(true) };
            if let Some(broken) = (kept.len() > *given).then(|| kept.pop()).flatten() {
                break kept.iter().copied().chain([Demand { together: !broken.together, ..broken }]).collect();
            }
            open.pop();
        };
        if options.stop.is_set() {
            return Ok(false);
        }
    }
}

fn pinning(partition: &Partition) -> impl Iterator<Item = Demand> {
    let coalitions = partition.coalitions();
    let joined = coalitions.iter().flat_map(|members| members[1..].iter().map(|&member| (members[0], member)));
    let separated = coalitions.iter().map(|members| members[0]).array_combinations().map(|[a, b]| (a, b));
    joined.map(|pair| Demand { pair, together: true }).chain(separated.map(|pair| Demand { pair, together: false }))
}
