//! Pricing: finding the coalitions whose measure exceeds, or comes close to, the sum of their members' prices.
//!
//! That difference is a coalition's reduced cost. Tabu search finds good coalitions quickly and proves nothing.
//! The exhaustive pass finds all of them, which is what bounds rest on.

mod bounds;
mod collector;
mod convex;
mod enumerate;
mod frame;
mod last_seat;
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
use crate::bound::Curvature;
use crate::search::queue;
use crate::search::{Running, Search};

/// Under fractional utilities, the sizes in one band differ by less than one part in this.
const BAND_FINENESS: usize = 8;
/// After how many sixteenths of the leaders the convex bound is considered.
const STAGES: [usize; 4] = [8, 12, 14, 15];
/// It is tried if the leaders that are left would take this many times its set-up at the pace of the last ones, and no
/// longer considered below this part. It is taken if it does the last ones in this part of their work.
const WORTH_TRYING: f64 = 8.0;
const OUT_OF_SIGHT: f64 = 1.0 / 512.0;
const CLEAR_WIN: f64 = 0.6;

/// Searches all coalitions.
pub(super) fn exhaust(search: &Search, subproblem: &Subproblem, request: &Request) -> Running<Pass> {
    let collector = Collector::new(search, request);
    let outcome = if subproblem.model.scaled.problem.game().is_additive() {
        enumerate_by_stages(search, subproblem, &collector)
    } else {
        enumerate_by_bands(search, subproblem, &collector)
    };
    search.spend(0)?;
    Ok(collector.finish(outcome.is_ok()))
}

/// Takes the leaders with few candidates first. They show whether the others are worth the convex bound.
fn enumerate_by_stages(search: &Search, subproblem: &Subproblem, collector: &Collector) -> Running<()> {
    let (mut left, n) = (tasks(subproblem), subproblem.model.agent_count());
    let set_up = Curvature::work(search).filter(|&work| work < collector.request.most_work / 4);
    for sixteenths in STAGES {
        let Some(set_up) = set_up.filter(|_| subproblem.curvature.get().is_none()) else { break };
        let (stage, before) = (left.split_off(n - n * sixteenths / 16), collector.work());
        enumerate(search, subproblem, collector, stage.clone())?;
        let work = collector.work() - before;
        let outlook = work as f64 * left.len() as f64 / stage.len().max(1) as f64;
        if outlook > WORTH_TRYING * set_up as f64 && !collector.seeks_only_improving() {
            let mut curvature = Curvature::new(search)?;
            if let Some(curved) = curvature.as_ref().map(|curvature| subproblem.curved(curvature)) {
                let most_work = (CLEAR_WIN * work as f64) as u64;
                let request = Request { most_work, threshold: collector.threshold(), ..*collector.request };
                let wins = enumerate(search, &curved, &Collector::new(search, &request), stage).is_ok();
                search.spend(0)?;
                search.log(format_args!("pricing goes on {} the convex bound", if wins { "with" } else { "without" }));
                curvature = curvature.filter(|_| wins);
            }
            subproblem.curvature.get_or_init(|| curvature);
        } else if outlook < OUT_OF_SIGHT * set_up as f64 {
            break;
        }
    }
    let curved = subproblem.curvature.get().and_then(Option::as_ref).map(|curvature| subproblem.curved(curvature));
    enumerate(search, curved.as_ref().unwrap_or(subproblem), collector, left)
}

/// Under fractional utilities the search takes one narrow band of sizes after the other. Within a band, the terms at
/// its least size bound those at the others, and are terms of an additive game.
fn enumerate_by_bands(search: &Search, subproblem: &Subproblem, collector: &Collector) -> Running<()> {
    let model = &subproblem.model;
    let (mut band, largest) = (subproblem.clone(), subproblem.largest_size());
    let end_of = |least: usize| (least + least / BAND_FINENESS).min(largest);
    let starts = std::iter::successors(Some(model.min_size), |&least| Some(end_of(least) + 1));
    starts.take_while(|&least| least <= largest).try_for_each(|least| {
        band.set_sizes(least, end_of(least));
        enumerate(search, &band, collector, tasks(&band))
    })
}

/// Each coalition lies under its *leader*, the first of its members in a fixed order.
fn tasks(subproblem: &Subproblem) -> Vec<Task> {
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
    order.into_iter().map(task).collect()
}

fn enumerate(search: &Search, subproblem: &Subproblem, collector: &Collector, tasks: Vec<Task>) -> Running<()> {
    queue::drain(
        tasks,
        search,
        || Enumerator::new(subproblem, collector),
        |enumerator, task, queue| subproblem.isa.run(Subtree { enumerator, task, queue }),
    )
}
