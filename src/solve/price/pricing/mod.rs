//! Pricing: finding the coalitions whose measure exceeds, or comes close to, the sum of their members' prices.
//!
//! That difference is a coalition's reduced cost. Tabu search finds good coalitions quickly and proves nothing.
//! The exhaustive pass finds all of them, which is what bounds rest on.

mod bounds;
mod frame;
mod harvest;
mod judge;
mod node;
mod tabu;
mod walk;

pub(super) use frame::Frame;
pub(super) use tabu::{Keep, Tabu};

use self::harvest::Harvest;
use self::walk::{Task, Walk, Walker};
use super::columns::{Columns, Member};
use super::model::Model;
use super::queue;
use crate::solve::search::{Search, Step};

pub(super) struct Request<'a> {
    pub prices: &'a [f64],
    /// The price of opening a coalition.
    pub toll: f64,
    /// The least reduced cost of interest.
    pub threshold: f64,
    /// The excess beyond which the prices are deemed unfinished, and only improving coalitions are sought.
    pub allowance: f64,
    /// The threshold is raised so as to keep no more than this.
    pub most_columns: usize,
    pub most_work: u64,
}

pub(super) struct Pass {
    pub columns: Columns,
    pub reduced: Vec<f64>,
    pub threshold: f64,
    /// Present if the pass was completed. Then `columns` holds every usable coalition whose reduced cost is at least
    /// `threshold`, and the positive reduced costs of disjoint coalitions add up to no more than this.
    pub excess: Option<f64>,
    pub work: u64,
}

/// Searches all coalitions, each under the first of its members in a fixed order.
pub(super) fn exhaust(search: &Search, model: &Model, request: &Request) -> Step<Pass> {
    let n = model.agent_count();
    let mut order: Vec<Member> = (0..n as Member).collect();
    // Once the agents that others depend on are gone, little is left to search.
    let demand = model.frame.demand();
    order.sort_by(|&a, &b| demand[b as usize].total_cmp(&demand[a as usize]));
    let mut done = vec![false; n];
    let task = |leader: Member| {
        done[leader as usize] = true;
        let later = model.frame.partners(leader.into()).filter(|&other| !done[other]);
        Task { members: vec![leader], candidates: later.map(|other| other as Member).collect() }
    };
    let tasks = order.into_iter().map(task).collect();
    let harvest = Harvest::new(search, request);
    let outcome = queue::drain(
        tasks,
        search,
        || Walker::new(model, &harvest),
        |walker, task, queue| model.isa.run(Walk { walker, task, queue }),
    );
    search.spend(0)?;
    Ok(harvest.finish(outcome.is_ok()))
}
