//! The main loop: generate columns, list those within the gap, and close over the list or branch on a pair.

use super::stock::Stock;
use crate::game::DisjointSets;
use crate::solver::price::by_size::{self, Attempt};
use crate::solver::price::cover::{remainder_depth, search_remainders};
use crate::solver::price::generation::{ColumnGenerator, Plan};
use crate::solver::price::master::{CutDuals, Duals, Scan, SizeDuals, incumbent_prices};
use crate::solver::price::model::{ColumnModel, ColumnPool, Columns, Member};
use crate::solver::price::pricing::{self, Pass, Request, Subproblem};
use crate::solver::price::tree::{self, Tree};
use crate::solver::search::{Method, Parameters, Running, Search};

/// What a pass without prices takes for each coalition that it lists, at the very most.
const LISTING_WORK: u64 = 5000;

/// A pair, and whether it must be together rather than apart.
type Decided = ([Member; 2], bool);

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

/// A pass, with the prices that it was made at.
struct PricedPass {
    pass: Pass,
    prices: Duals,
    /// Whether it is worth trying to do without one coalition of each partition.
    has_few_coalitions: bool,
}

pub(super) struct BranchAndPrice<'a> {
    search: &'a Search<'a>,
    parameters: &'a Parameters,
    /// The search's work before this engine began.
    work_before: u64,
}

impl<'a> BranchAndPrice<'a> {
    pub(super) fn new(search: &'a Search<'a>) -> Self {
        Self { search, parameters: search.parameters, work_before: search.clock.work() }
    }

    fn work(&self) -> u64 {
        self.search.clock.work() - self.work_before
    }

    /// Submits partitions until the model has no wanted one left.
    pub(super) fn exhaust(&self, model: ColumnModel, stock: &mut Stock) -> Running<()> {
        let Self { search, parameters, .. } = *self;
        let (pool, hosted) = match stock {
            Stock::Listed(columns) => return self.close_over_list(&model, columns),
            Stock::Generated(pool, hosted) => (pool, hosted),
        };
        let mut whole = Subproblem::new(model, search.options);
        whole.hosted.clone_from(hosted);
        if parameters.pricing_twins && hosted.is_none() {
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
        root.warm_up()?;
        let outcome = self.branch_and_price(&whole, &mut root);
        *pool = root.pool;
        outcome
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
        let most_columns = self.parameters.listing_overshoot * self.parameters.few_coalitions as usize;
        // At prices this high, no coalition counts as improving.
        let high: Vec<f64> =
            model.scaled.terms.iter().map(|term| term.at(term.ceiling.into()).max(0.0) + 1.0).collect();
        let most_work = LISTING_WORK * most_columns as u64;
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
    fn close_over_list(&self, model: &ColumnModel, columns: &Columns) -> Running<()> {
        Tree::new(self.search, model, columns, f64::NEG_INFINITY, true).close(&self.first_prices(model))
    }

    fn first_prices(&self, model: &ColumnModel) -> Vec<f64> {
        incumbent_prices(self.search, model, &mut ColumnPool::new(model.agent_count()))
    }

    /// Finds the best wanted partition that the model allows; false if no list that is short enough settles that.
    /// One pass follows the other, at better prices or to a greater depth.
    fn settle(&self, subproblem: &Subproblem, generator: &mut ColumnGenerator, is_root: bool) -> Running<bool> {
        let mut plan = Plan::new(self.parameters, is_root).with_cuts();
        let parameters = self.parameters;
        let (search, model, mut sought) = (self.search, &subproblem.model, f64::NEG_INFINITY);
        loop {
            generator.converge()?;
            if let Some(work) = plan.heuristic_work(self.work()) {
                self.improve_incumbent(model, generator, work)?;
            }
            // A pass would have to list every tie, where finding one is enough.
            if parameters.restricted_search && generator.is_one_step_up() && model.cutoff(search) > sought {
                sought = model.cutoff(search);
                self.improve_incumbent(model, generator, parameters.restricted_search_first_work)?;
                continue;
            }
            if model.is_met(search) {
                return Ok(true);
            }
            if plan.cuts_are_due(self.work(), generator.gap().unwrap_or(0.0)) {
                generator.cut(parameters.least_cut_gain)?;
            }
            let prices = generator.master.prices();
            let gap = prices.total - model.cutoff(search);
            if gap < parameters.pass_small_gap {
                search.postpone_background(parameters.pass_undisturbed_work);
            }
            let coalitions = generator.master.coalition_count();
            let has_few_coalitions = coalitions <= parameters.cover_few_coalitions;
            let gap = if has_few_coalitions && parameters.remainders {
                plan.shorten(gap, remainder_depth(parameters, model, coalitions))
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
            if pass.excess.is_some() && !model.has_own_pairs() {
                prices.leave_lead(search, model, (&generator.pool.columns, generator.pool.columns.ids()), true);
            }
            let goes_on = plan.adapt(&request, &pass, gap, improvable, model.has_incumbent(search));
            // A pass that was put off will be long, and tabu search is likeliest to miss a column among large ones.
            if improvable || has_few_coalitions && pass.work > request.most_work {
                generator.search_harder(pass.work);
            }
            if self.close_over(model, PricedPass { pass, prices, has_few_coalitions }, is_root)? {
                return Ok(true);
            } else if !goes_on {
                return Ok(false);
            }
        }
    }

    /// Searches the coalitions that a pass has listed, and says whether no wanted partition can use any other.
    fn close_over(
        &self,
        model: &ColumnModel,
        PricedPass { pass, prices, has_few_coalitions }: PricedPass,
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
            let with_remainders = || search_remainders(search, model, &pass.columns, &pass.reduced, target);
            let is_done = search.within(self.parameters.least_remainder_work.max(2 * pass.work), with_remainders)?;
            search.log(format_args!("partitions with one unlisted coalition: finished {is_done}"));
            target += if is_done { pass.threshold } else { 0.0 };
        }
        let ids: Vec<_> = pass.columns.ids().collect();
        let scan = Scan { prices, bound, reduced: pass.reduced, improvable: false };
        if !tree::only_ties(search, model, &pass.columns, &ids, &scan) {
            Tree::new(self.search, model, &pass.columns, target, is_root).close_from(&scan.prices)?;
        }
        publish(target);
        Ok(target <= model.cutoff(search))
    }

    /// Looks for a better partition: among the columns at hand, then by diving, then among coalitions that tabu search
    /// gathers. Each takes about `work`.
    fn improve_incumbent(&self, model: &ColumnModel, generator: &mut ColumnGenerator, work: u64) -> Running<()> {
        let parameters = self.parameters;
        let search = self.search;
        let search_pool = |generator: &ColumnGenerator| {
            let tree = Tree::new(self.search, model, &generator.pool.columns, f64::NEG_INFINITY, false);
            search.within(work.max(self.work() / parameters.restricted_search_divisor), || {
                tree.close_from(&generator.master.prices())
            })
        };
        if generator.gap().is_some() {
            search_pool(generator)?;
        }
        let until = search.clock.work() + work;
        while parameters.generation_dives && search.clock.work() < until && generator.gap().is_some() {
            generator.dive(until + work.max(self.work() / parameters.generation_dive_divisor))?;
        }
        if let Some(gap) = generator.gap().filter(|_| parameters.gathering) {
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
    model: &ColumnModel,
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
