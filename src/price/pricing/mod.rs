//! Pricing: finding the coalitions whose measure exceeds, or comes close to, the sum of their members' prices.
//!
//! That difference is a coalition's reduced cost. Tabu search finds good coalitions quickly and proves nothing.
//! The exhaustive pass finds all of them, which is what bounds rest on.

mod bounds;
mod collector;
mod enumerate;
mod frame;
mod node;
mod prune;
mod request;
mod subproblem;
mod tabu;

pub(super) use request::{Pass, Request};
pub(super) use subproblem::Subproblem;
pub(super) use tabu::{Keep, Tabu};

use self::collector::Collector;
use self::enumerate::{Enumerator, Subtree, Task};
use super::columns::Member;
use crate::search::queue;
use crate::search::{Running, Search};

/// Searches all coalitions, each under the first of its members in a fixed order.
pub(super) fn exhaust(search: &Search, subproblem: &Subproblem, request: &Request) -> Running<Pass> {
    let n = subproblem.model.agent_count();
    let mut order: Vec<Member> = (0..n as Member).collect();
    // Once the agents that others depend on are gone, little is left to search.
    let popularity = subproblem.frame.popularity();
    order.sort_by(|&a, &b| popularity[b as usize].total_cmp(&popularity[a as usize]));
    let mut done = vec![false; n];
    let task = |leader: Member| {
        done[leader as usize] = true;
        let later = subproblem.frame.partners(leader.into()).filter(|&other| !done[other]);
        Task { members: vec![leader], candidates: later.map(|other| other as Member).collect() }
    };
    let tasks = order.into_iter().map(task).collect();
    let collector = Collector::new(search, request);
    let outcome = queue::drain(
        tasks,
        search,
        || Enumerator::new(subproblem, &collector),
        |enumerator, task, queue| subproblem.isa.run(Subtree { enumerator, task, queue }),
    );
    search.spend(0)?;
    Ok(collector.finish(outcome.is_ok()))
}
