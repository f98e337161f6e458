//! Column generation where each coalition has a host: the best few of each, found exactly.

use std::sync::{Mutex, PoisonError};

use crate::solver::price::master::{Duals, LooseTokens, NOISE};
use crate::solver::price::model::{ColumnModel, ColumnPool, Member, Worth};
use crate::solver::price::pricing::{Hosted, Knapsack, Seeker};
use crate::solver::search::queue::{self, Numbered, Queue};
use crate::solver::search::{Halted, Running, Search};

/// What is asked of each host.
#[derive(Clone, Copy)]
pub(super) struct Wish {
    /// The least reduced cost of interest.
    pub least: f64,
    pub count: usize,
}

/// The best coalitions so far, by falling reduced cost.
pub(super) struct Best<'a> {
    search: &'a Search<'a>,
    model: &'a ColumnModel<'a>,
    prices: &'a Duals,
    wish: Wish,
    pub found: Vec<(f64, Vec<Member>, Worth)>,
    loose: LooseTokens,
    pub work: u64,
}

impl<'a> Best<'a> {
    pub(super) fn new(search: &'a Search<'a>, model: &'a ColumnModel<'a>, prices: &'a Duals, wish: Wish) -> Self {
        Self { search, model, prices, wish, found: Vec::new(), loose: LooseTokens::default(), work: 0 }
    }

    pub(super) fn consider(&mut self, members: &[Member]) {
        let Some(worth) = self.model.evaluate(members) else { return };
        let reduced = self.prices.reduced(members, worth, self.least(), &mut self.loose);
        if reduced >= self.least() {
            self.found.insert(self.found.partition_point(|it| it.0 >= reduced), (reduced, members.to_vec(), worth));
            self.found.truncate(self.wish.count);
        }
    }

    fn least(&self) -> f64 {
        self.found.get(self.wish.count - 1).map_or(self.wish.least, |last| last.0 + NOISE)
    }
}

impl Seeker for Best<'_> {
    fn threshold(&self) -> f64 {
        self.least() + self.prices.by_size.at(1)
    }

    fn visit(&mut self, members: &[Member]) {
        self.consider(members);
    }

    fn report(&mut self, work: u64) -> Running<()> {
        self.work += work;
        let most = self.search.parameters.hosted_most_work + 5000 * self.wish.count as u64;
        if self.work > most || self.search.stop.is_set() { Err(Halted::OutOfWork) } else { Ok(()) }
    }
}

/// Pools the best coalitions of each host that have no agent who is `taken`. Returns by how much a partition can exceed
/// the prices if no one is, and whether every search was completed.
pub(super) fn pool_best(
    search: &Search,
    (model, hosted): (&ColumnModel, &Hosted),
    (prices, taken): (&Duals, &[bool]),
    wish: Wish,
    pool: &mut ColumnPool,
) -> Running<(f64, bool)> {
    let open = prices.agents.iter().zip(taken).map(|(&price, &is_taken)| if is_taken { f64::INFINITY } else { price });
    let (open, shared) = (open.collect::<Vec<_>>(), Mutex::new((pool, 0.0, true)));
    let run = |knapsack: &mut Knapsack, Numbered(at), queue: &Queue<Numbered>| {
        let mut best = Best::new(search, model, prices, wish);
        let (bound, outcome) = knapsack.run(at, &open, prices.unpleased, &mut best);
        let unseen = if outcome.is_ok() { best.least() } else { bound - prices.by_size.at(1) };
        let mut shared = shared.lock().unwrap_or_else(PoisonError::into_inner);
        best.found.iter().for_each(|(_, members, worth)| shared.0.insert(members, *worth));
        shared.1 += best.found.first().map_or(0.0, |first| first.0).max(unseen).max(best.least()).max(0.0);
        shared.2 &= outcome.is_ok();
        drop(shared);
        queue.account(best.work);
        search.checkpoint(best.work)
    };
    let hosts = (0..hosted.hosts.len()).filter(|&at| !taken[hosted.hosts[at].agent]);
    queue::drain(hosts.map(Numbered).collect(), search, || Knapsack::new(hosted, model), run)?;
    let (_, excess, is_complete) = shared.into_inner().unwrap_or_else(PoisonError::into_inner);
    Ok((excess, is_complete))
}
