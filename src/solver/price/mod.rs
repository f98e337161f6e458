//! The price engine: branch and price on the set partitioning problem.
//!
//! A partition's measure is a sum over its coalitions. Prices for the agents bound that sum, and a coalition can be
//! part of a wanted partition only if its reduced cost is within the gap. So the engine generates columns until the
//! prices settle, lists those coalitions in one exhaustive pass, and closes the gap over the list. Where the list would
//! be too long, it narrows the gap by cuts, lists the best, settles the upper part of the gap, and tries a longer list or
//! branches on a pair.

mod blocking;
mod by_size;
mod choices;
mod columns;
mod connected;
mod cut_duals;
mod generation;
mod master;
mod model;
mod plan;
mod pool;
mod pricing;
mod remainder;
mod seed;
mod shortlist;
mod side_row;
mod stable;
mod subset_row;
mod sums;
mod support;
#[cfg(test)]
mod tests;
mod tree;
mod whole;

pub(crate) use self::blocking::{blocking_coalitions, require_core_size};
use self::by_size::Attempt;
use self::columns::{Columns, Member};
use self::cut_duals::CutDuals;
use self::generation::ColumnGenerator;
use self::master::{Prices, Scan, SizeDuals};
use self::model::Model;
use self::plan::Plan;
use self::pool::ColumnPool;
use self::pricing::{Pass, Request, Subproblem};
pub(crate) use self::shortlist::shortlist;
use self::tree::{Progression, Tree};
use crate::game::{DisjointSets, Partition};
use crate::solver::search::{Halted, Measure, Method, Parameters, Running, Search};

/// Pricing keeps tables that are square in the number of agents, and take 850 MB at this size. A larger game needs so few
/// coalitions that all can be listed, and rows for its agents and cuts that 16 bits can number.
pub(crate) const MOST_PRICED_AGENTS: usize = 10_000;
const MOST_LISTED_AGENTS: usize = 20_000;
/// Stability and the SAT engine price coalitions as one step among others, and so only in games up to this size.
pub(crate) const MOST_AGENTS: usize = 3000;
/// A partition of no more coalitions than this is quickly put together by trying columns in turn.
const FEW_COALITIONS: f64 = 8.0;
/// Once the gap is small, a better incumbent would hardly help, and the background waits until this much work is done.
const UNDISTURBED_WORK: u64 = 200_000_000;

/// A pair, and whether it must be together rather than apart.
type Decided = ([Member; 2], bool);

/// Submits partitions until no wanted one is left. Fails also where the game is too large.
pub(crate) fn exhaust(search: &Search) -> Running<()> {
    let is_stable = search.scaled.problem.stability().is_some();
    if search.scaled.agent_count() > if is_stable { MOST_AGENTS } else { MOST_LISTED_AGENTS } {
        return Err(Halted::TooLarge);
    }
    match search.scaled.measure {
        _ if is_stable => stable::exhaust(search),
        Measure::Support => support::exhaust(search),
        _ => {
            let (model, engine) = (Model::new(search.scaled), Engine::new(search));
            let mut stock = Stock::new(search, &model)?;
            engine.exhaust(model, &mut stock)
        }
    }
}

/// How many sets of mutually compatible agents a random game of this density would have.
fn coalition_estimate(subproblem: &Subproblem) -> f64 {
    let (model, density) = (&subproblem.model, subproblem.density());
    let n = model.agent_count() as f64;
    let counts = (1..=model.max_size).scan(1.0, |count, size| {
        *count *= (n + 1.0 - size as f64) / size as f64 * density.powi(size as i32 - 1);
        Some(*count)
    });
    counts.sum()
}

/// The columns that one question about a game leaves to the next.
enum Stock {
    /// All that matter.
    Listed(Columns),
    /// Column generation starts from these, and adds to them.
    Generated(ColumnPool),
}

impl Stock {
    fn new(search: &Search, model: &Model) -> Running<Self> {
        let n = model.agent_count();
        if let Some(columns) = connected::list(search, model)? {
            return Ok(Self::Listed(columns));
        } else if n > MOST_PRICED_AGENTS {
            return Err(Halted::TooLarge);
        } else if n > search.parameters.large_game {
            // A pass may take this long at the least, and a run that ends sooner is better spent on heuristics and bounds.
            search.background_only((n as u64).pow(3) / 4);
            search.checkpoint(0)?;
        }
        Ok(Self::Generated(ColumnPool::new(n)))
    }
}

/// A pass, with the prices that it was made at.
struct Listing {
    pass: Pass,
    prices: Prices,
    /// Whether it is worth trying to [do without](remainder) one coalition of each partition.
    has_few_coalitions: bool,
}

struct Engine<'a> {
    search: &'a Search<'a>,
    parameters: &'a Parameters,
    /// The search's work before this engine began.
    work_before: u64,
}

impl<'a> Engine<'a> {
    fn new(search: &'a Search<'a>) -> Self {
        Self { search, parameters: search.parameters, work_before: search.clock.work() }
    }

    fn work(&self) -> u64 {
        self.search.clock.work() - self.work_before
    }

    /// Submits partitions until the model has no wanted one left.
    fn exhaust(&self, model: Model, stock: &mut Stock) -> Running<()> {
        let Self { search, parameters, .. } = *self;
        let pool = match stock {
            Stock::Listed(columns) => return self.close_over_list(&model, columns),
            Stock::Generated(pool) => pool,
        };
        let mut whole = Subproblem::new(model, search.options);
        if parameters.pricing_twins {
            whole.find_twins();
        }
        let model = &whole.model;
        let by_size = parameters.by_size && by_size::suits(search, model, whole.density())?;
        let attempt = |deadline| Attempt { search, model, short_list: parameters.short_list, deadline };
        let settled_without_prices = match by_size {
            true => attempt(search.clock.work() + parameters.unpriced_work).run(None)?,
            false => coalition_estimate(&whole) <= parameters.few_coalitions && self.close_over_all(&whole)?,
        };
        if settled_without_prices {
            return Ok(());
        }
        let mut root = ColumnGenerator::new(search, &whole, None);
        if by_size && attempt(u64::MAX).run(Some(&mut root))? {
            return Ok(());
        }
        root.inherit(pool);
        let outcome = self.branch_and_price(&whole, &mut root);
        *pool = root.pool;
        outcome
    }

    /// Submits the best partition into these coalitions and the incumbent's, starting from `prices` if there are any.
    fn combine(&self, coalitions: &[Vec<Member>], prices: Option<Vec<f64>>) -> Running<()> {
        let search = self.search;
        let plain = (search.scaled.measure == Measure::Support).then(|| search.scaled.without_bonus());
        let model = match &plain {
            Some(plain) => Model::new(plain).pleasing(search.incumbent.agents(), search.scaled.bonus, true),
            None => Model::new(search.scaled),
        };
        let mut pool = ColumnPool::new(model.agent_count());
        let prices = prices.unwrap_or_else(|| seed::incumbent_prices(search, &model, &mut pool));
        let best = search.incumbent.best().map(|(best, _)| best);
        let own: Vec<_> = best.iter().flat_map(Partition::coalitions).map(|it| columns::members_of(it)).collect();
        for members in own.iter().chain(coalitions) {
            search.checkpoint(pool.admit(&model, members))?;
        }
        self.tree(&model, &pool.columns, f64::NEG_INFINITY, false).close(&prices)
    }

    fn branch_and_price(&self, whole: &Subproblem, root: &mut ColumnGenerator) -> Running<()> {
        let (search, model) = (self.search, &whole.model);
        // Each open node is the list of pairs that have been decided on the way to it.
        let mut open = Vec::new();
        if !self.settle(whole, root, true)? {
            branch(search, model, root, &[], &mut open);
        }
        while let Some(pairs) = open.pop() {
            let node = whole.with_pairs(&pairs);
            let mut generator = ColumnGenerator::new(search, &node, Some(root));
            if !self.settle(&node, &mut generator, false)? {
                branch(search, &node.model, &generator, &pairs, &mut open);
            }
        }
        Ok(())
    }

    /// Lists all coalitions and closes over them; false if they turn out to be many.
    fn close_over_all(&self, subproblem: &Subproblem) -> Running<bool> {
        let model = &subproblem.model;
        let most_columns = 8 * self.parameters.few_coalitions as usize;
        // At prices this high, no coalition counts as improving.
        let high: Vec<f64> =
            model.scaled.terms.iter().map(|term| term.at(term.ceiling.into()).max(0.0) + 1.0).collect();
        let most_work = 5000 * most_columns as u64;
        let request = Request {
            prices: &high,
            size_duals: &SizeDuals(vec![0.0]),
            cut_duals: &CutDuals::default(),
            unpleased: model.demand.map_or(0.0, |demand| demand.least_dual),
            threshold: -1e20,
            allowance: f64::INFINITY,
            most_columns,
            longest_list: 0,
            most_work,
        };
        let pass = pricing::exhaust(self.search, subproblem, &request)?;
        if pass.excess.is_none() || pass.threshold > request.threshold {
            return Ok(false);
        }
        self.close_over_list(model, &pass.columns).map(|()| true)
    }

    /// Closes over a list of all coalitions that matter.
    fn close_over_list(&self, model: &Model, columns: &Columns) -> Running<()> {
        self.tree(model, columns, f64::NEG_INFINITY, true).close(&self.first_prices(model))
    }

    fn first_prices(&self, model: &Model) -> Vec<f64> {
        seed::incumbent_prices(self.search, model, &mut ColumnPool::new(model.agent_count()))
    }

    fn tree<'t>(&'t self, model: &'t Model, columns: &'t Columns, target: f64, is_whole: bool) -> Tree<'t> {
        let progression = self.parameters.progression.then(|| Progression::of(self.search, model, columns)).flatten();
        Tree {
            search: self.search,
            model,
            columns,
            target,
            ceiling: f64::INFINITY,
            is_whole,
            may_cover: self.parameters.exact_cover,
            progression,
        }
    }

    /// Finds the best wanted partition that the model allows; false if no list that is short enough settles that.
    fn settle(&self, subproblem: &Subproblem, generator: &mut ColumnGenerator, is_root: bool) -> Running<bool> {
        let close = |listing| self.close_over(&subproblem.model, listing, is_root);
        let plan = Plan::new(self.parameters, is_root).with_cuts(self.parameters);
        self.list_until(subproblem, generator, plan, close)
    }

    /// Hands `is_enough` one pass after the other, at better prices or to a greater depth. False if the plan ends first.
    fn list_until(
        &self,
        subproblem: &Subproblem,
        generator: &mut ColumnGenerator,
        mut plan: Plan,
        mut is_enough: impl FnMut(Listing) -> Running<bool>,
    ) -> Running<bool> {
        let (search, model) = (self.search, &subproblem.model);
        loop {
            generator.converge()?;
            if let Some(work) = plan.heuristic_work(self.work()) {
                self.improve_incumbent(model, generator, work)?;
            }
            if model.is_met(search) {
                return Ok(true);
            }
            if plan.cuts_are_due(self.work(), generator.gap().unwrap_or(0.0)) {
                generator.cut(self.parameters.least_cut_gain)?;
            }
            let prices = generator.master.prices();
            let gap = prices.total - model.cutoff(search);
            if gap < plan::SMALL_GAP {
                search.postpone_background(UNDISTURBED_WORK);
            }
            let coalitions = generator.master.coalition_count();
            let has_few_coalitions = coalitions <= FEW_COALITIONS;
            let gap = if has_few_coalitions && self.parameters.remainders {
                plan.shorten(gap, remainder::depth(model, coalitions))
            } else {
                gap
            };
            let request = plan.request(&prices, gap, self.work());
            let pass = pricing::exhaust(search, subproblem, &request)?;
            search.log(format_args!(
                "{} coalitions within {:.4} of the prices, excess {:.4?}",
                pass.columns.len(),
                -pass.threshold,
                pass.excess
            ));
            let improvable = generator.take_improving(&pass);
            let goes_on = plan.adapt(&request, &pass, gap, improvable, model.has_incumbent(search));
            // A pass that was put off will be long, and tabu search is likeliest to miss a column among large ones.
            if improvable || has_few_coalitions && pass.work > request.most_work {
                generator.search_harder(pass.work);
            }
            if is_enough(Listing { pass, prices, has_few_coalitions })? {
                return Ok(true);
            } else if !goes_on {
                return Ok(false);
            }
        }
    }

    /// Searches the coalitions that a pass has listed, and says whether no wanted partition can use any other.
    fn close_over(
        &self,
        model: &Model,
        Listing { pass, prices, has_few_coalitions }: Listing,
        is_root: bool,
    ) -> Running<bool> {
        let search = self.search;
        let Some(bound) = pass.bound(&prices) else { return Ok(false) };
        search.clock.note_progress();
        let publish = |bound| is_root.then(|| model.publish(search, bound));
        publish(bound);
        if bound < model.cutoff(search) || pass.threshold >= 0.0 {
            return Ok(bound < model.cutoff(search));
        }
        // A partition with a coalition that is not listed measures less than this, and one with two of them less again.
        let mut target = bound + pass.threshold;
        if has_few_coalitions && self.parameters.remainders && target > model.cutoff(search) {
            let with_remainders = || remainder::exhaust(search, model, &pass.columns, &pass.reduced, target);
            let is_done = search.within(self.parameters.least_remainder_work.max(2 * pass.work), with_remainders)?;
            search.log(format_args!("partitions with one unlisted coalition: finished {is_done}"));
            target += if is_done { pass.threshold } else { 0.0 };
        }
        let ids: Vec<_> = pass.columns.ids().collect();
        let scan = Scan { prices, bound, reduced: pass.reduced, improvable: false };
        if !tree::only_ties(search, model, &pass.columns, &ids, &scan) {
            self.tree(model, &pass.columns, target, is_root).close_from(&scan.prices)?;
        }
        publish(target);
        Ok(target <= model.cutoff(search))
    }

    /// Looks for a better partition: among the columns at hand, then by diving, then among coalitions that tabu search
    /// gathers. Each takes about `work`.
    fn improve_incumbent(&self, model: &Model, generator: &mut ColumnGenerator, work: u64) -> Running<()> {
        let search = self.search;
        let search_pool = |generator: &ColumnGenerator| {
            let tree = self.tree(model, &generator.pool.columns, f64::NEG_INFINITY, false);
            search.within(work.max(self.work() / 4), || tree.close_from(&generator.master.prices()))
        };
        if generator.gap().is_some() {
            search_pool(generator)?;
        }
        let until = search.clock.work() + work;
        while self.parameters.generation_dives && search.clock.work() < until && generator.gap().is_some() {
            generator.dive(until + work.max(self.work() / 2))?;
        }
        if let Some(gap) = generator.gap().filter(|_| self.parameters.gathering) {
            generator.gather(gap, work)?;
            if generator.reload() {
                generator.converge()?;
            }
            search_pool(generator)?;
        }
        Ok(())
    }
}

/// Ryan–Foster branching: opens two nodes on a pair that is neither required nor ruled out yet, at best one that the LP puts together in part.
/// If there is none, the required pairs make the only partition, which is submitted.
fn branch(
    search: &Search,
    model: &Model,
    generator: &ColumnGenerator,
    pairs: &[Decided],
    open: &mut Vec<Vec<Decided>>,
) {
    let mut groups = DisjointSets::new(model.agent_count());
    for &[a, b] in &model.together {
        groups.join(a.into(), b.into());
    }
    let is_open =
        |&[a, b]: &[Member; 2]| model.may_meet(a.into(), b.into()) && groups.find(a.into()) != groups.find(b.into());
    let fractional = tree::fractional_pairs(&generator.pool.columns, &generator.master.support(), 1);
    let all = (0..model.agent_count() as Member).flat_map(|a| (0..a).map(move |b| [b, a]));
    match fractional.into_iter().chain(all).find(is_open) {
        Some(pair) => open.extend([false, true].map(|together| [pairs, &[(pair, together)]].concat())),
        None => drop(search.submit(groups.into_partition(), Method::Price)),
    }
}
