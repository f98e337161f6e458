//! The price engine: branch and price on the set partitioning problem.
//!
//! A partition's measure is a sum over its coalitions. Prices for the agents bound that sum, and a coalition can be
//! part of a wanted partition only if its reduced cost is within the gap. So the engine generates columns until the
//! prices settle, lists those coalitions in one exhaustive pass, and closes the gap over the list. Where the list would
//! be too long, it lists the best, settles the upper part of the gap, and tries a longer list or branches on a pair.

mod columns;
mod generate;
mod master;
mod model;
mod pricing;
mod queue;
mod simd;
mod simplex;
#[cfg(test)]
mod tests;
mod tree;

use self::columns::{Archive, Columns, Member};
use self::generate::Generator;
use self::master::Scan;
use self::model::Model;
use self::pricing::{Pass, Request};
use self::simd::Isa;
use self::tree::Tree;
use super::search::{Search, Step};
use crate::game::Partition;

/// The engine keeps several full matrices, of values and of the LP's inverse.
pub(super) const MOST_AGENTS: usize = 3000;

/// Within this gap, a better incumbent would hardly shorten the exhaustive pass.
const SMALL_GAP: f64 = 0.5;

pub(crate) fn knob(index: usize, default: f32) -> f32 {
    static KNOBS: std::sync::LazyLock<[f32; 64]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|i| std::env::var(format!("K{i}")).map_or(f32::NAN, |v| v.parse().unwrap()))
    });
    if KNOBS[index].is_nan() { default } else { KNOBS[index] }
}

/// The sizes at which the engine changes its approach. Tests shrink them to reach every path on small games.
#[derive(Clone, Copy)]
pub(super) struct Tuning {
    isa: Isa,
    /// If there seem to be no more coalitions than this, all are listed at once.
    few_coalitions: f64,
    /// The length of the first list, and of the longest.
    first_list: usize,
    longest_list: usize,
    /// Whether a partition is sought among the generated columns before the exhaustive pass.
    restricted_search: bool,
    /// Whether nodes try exact cover before they branch.
    cover: bool,
}

impl Tuning {
    pub(super) fn standard(agents: usize) -> Self {
        let longest_list = (300 << 20) / (80 + agents / 8);
        Self {
            isa: Isa::widest(),
            few_coalitions: knob(37, 30_000.0).into(),
            first_list: knob(38, 100_000.0) as usize,
            longest_list,
            restricted_search: true,
            cover: true,
        }
    }
}

/// Submits partitions until no wanted one is left.
pub(super) fn exhaust(search: &Search, tuning: Tuning) -> Step<()> {
    let model = Model::new(search.grid, tuning.isa);
    let engine = Engine { search, tuning };
    if coalition_estimate(&model) <= tuning.few_coalitions && engine.close_over_all(&model)? {
        return Ok(());
    }
    engine.settle(&model, None)
}

/// How many sets of mutually compatible agents a random game of this density would have.
fn coalition_estimate(model: &Model) -> f64 {
    let n = model.agent_count() as f64;
    let density =
        (0..model.agent_count()).map(|agent| model.frame.degree(agent)).sum::<usize>() as f64 / (n * n - n).max(1.0);
    let counts = (1..=model.max_size).scan(1.0, |count, size| {
        *count *= (n + 1.0 - size as f64) / size as f64 * density.powi(size as i32 - 1);
        Some(*count)
    });
    counts.sum()
}

struct Engine<'a> {
    search: &'a Search<'a>,
    tuning: Tuning,
}

impl Engine<'_> {
    /// Lists all coalitions and closes over them; false if they turn out to be many.
    fn close_over_all(&self, model: &Model) -> Step<bool> {
        let most_columns = 8 * self.tuning.few_coalitions as usize;
        // At prices this high, no coalition counts as improving.
        let high: Vec<f64> = model.grid.terms.iter().map(|term| term.at(term.ceiling.into()) + 1.0).collect();
        let most_work = 2000 * most_columns as u64;
        let request =
            Request { prices: &high, toll: 0.0, threshold: -1e20, allowance: f64::INFINITY, most_columns, most_work };
        let pass = pricing::exhaust(self.search, model, &request)?;
        if pass.excess.is_none() || pass.threshold > request.threshold {
            return Ok(false);
        }
        let prices = generate::incumbent_prices(self.search, model, &mut Archive::new(model.agent_count()));
        self.tree(model, &pass.columns, f64::NEG_INFINITY, true).close(&prices)
    }

    fn tree<'t>(&'t self, model: &'t Model, columns: &'t Columns, target: f64, is_whole: bool) -> Tree<'t> {
        Tree {
            search: self.search,
            model,
            columns,
            target,
            is_whole,
            tries_cover: self.tuning.cover,
            most_work: u64::MAX,
        }
    }

    /// Finds the best wanted partition that the model allows. Only the root has no parent.
    fn settle(&self, model: &Model, parent: Option<&Generator>) -> Step<()> {
        let (search, is_root) = (self.search, parent.is_none());
        let mut generator = Generator::new(search, model, parent);
        let mut most_columns = self.tuning.first_list;
        // The cost of a pass grows with the gap. So one that outlasts this is put off until the incumbent has had a like effort.
        let mut most_work = if self.tuning.restricted_search { knob(43, 2.0) as u64 * 1_000_000 } else { u64::MAX };
        let mut improvements = 0;
        loop {
            generator.converge()?;
            if self.tuning.restricted_search
                && improvements < most_work
                && generator.master.lp.objective() - search.cutoff() > 1e-4
            {
                improvements = most_work;
                self.improve_incumbent(
                    model,
                    &mut generator,
                    most_work.min(knob(46, 60.0) as u64 * 1_000_000) / knob(44, 3.0) as u64,
                )?;
            }
            let prices = generator.master.prices();
            let gap = prices.total - search.cutoff();
            let (threshold, allowance) = match gap {
                // The LP is below the cutoff: it is enough that no coalition lifts it far.
                ..-1e-3 => (-gap / (2 * model.agent_count()) as f64, -gap / 2.0),
                ..1e-4 => (-gap.max(0.0) - 1e-3, 1e-3),
                _ => (-1.05 * gap - 0.05, 0.05 * gap + 0.05),
            };
            if gap < SMALL_GAP {
                most_work = u64::MAX;
            }
            if gap < tree::TIE_GAP {
                // A shorter list would settle nothing.
                most_columns = self.tuning.longest_list;
            }
            let request =
                Request { prices: &prices.agents, toll: prices.toll(), threshold, allowance, most_columns, most_work };
            let pass = pricing::exhaust(search, model, &request)?;
            log::debug!(
                "pass from {threshold:.4} to {:.4}: {} columns, excess {:?}, {} ms of work",
                pass.threshold,
                pass.columns.len(),
                pass.excess,
                pass.work / 1_000_000
            );
            let improvable = self.take_improving(&mut generator, &pass);
            if let Some(excess) = pass.excess {
                let bound = prices.total + excess * (1.0 + 1e-9);
                if is_root {
                    search.publish_bound(bound, search.grid.bonus);
                }
                if bound < search.cutoff() {
                    return Ok(());
                } else if pass.threshold < 0.0 {
                    // A partition with a coalition that is not listed measures less than this.
                    let target = bound + pass.threshold;
                    let ids: Vec<_> = pass.columns.ids().collect();
                    let scan = Scan { prices, bound, reduced: pass.reduced, improvable };
                    if !tree::only_ties(search, model, &pass.columns, &ids, &scan) {
                        self.tree(model, &pass.columns, target, is_root).close(&scan.prices.agents)?;
                    }
                    if target <= search.cutoff() {
                        return Ok(());
                    } else if is_root {
                        search.publish_bound(target, search.grid.bonus);
                    }
                }
            }
            if pass.work > most_work {
                most_work = if most_work < 10_000_000 { knob(45, 10.0) as u64 * most_work } else { u64::MAX };
            } else if improvable {
                generator.diligence = (2 * generator.diligence).min(if pass.work > 20_000_000 { 64 } else { 2 });
            } else if most_columns < self.tuning.longest_list {
                most_columns = (most_columns * 6).min(self.tuning.longest_list);
            } else {
                break;
            }
        }
        let Some(pair) = branching_pair(model, &generator) else {
            search.submit(forced_partition(model));
            return Ok(());
        };
        let engine = Engine { search, tuning: Tuning { longest_list: self.tuning.first_list, ..self.tuning } };
        [true, false]
            .into_iter()
            .try_for_each(|together| engine.settle(&model.with_pair(pair, together), Some(&generator)))
    }

    /// Looks for a better partition among coalitions that tabu search finds, for about `work` each.
    fn improve_incumbent(&self, model: &Model, generator: &mut Generator, work: u64) -> Step<()> {
        let gap = generator.master.lp.objective() - self.search.cutoff();
        if gap < 1e-4 {
            return Ok(());
        }
        generator.gather(gap.min(knob(47, 2.0).into()), work)?;
        if generator.reload() {
            generator.converge()?;
        }
        let tree = self.tree(model, &generator.archive.columns, f64::NEG_INFINITY, false);
        Tree { most_work: work.max(self.search.work() / 4), ..tree }.close(&generator.master.prices().agents).map(drop)
    }

    /// Archives the best of the pass's improving columns, and says whether they change the LP.
    fn take_improving(&self, generator: &mut Generator, pass: &Pass) -> bool {
        let mut improving: Vec<_> =
            pass.columns.ids().filter(|&id| pass.reduced[id as usize] > master::NOISE).collect();
        improving.sort_by(|&a, &b| pass.reduced[b as usize].total_cmp(&pass.reduced[a as usize]));
        for id in improving.into_iter().take(20 * pass.columns.agent_count()) {
            generator.archive.insert(pass.columns.members(id), pass.columns.value(id));
        }
        generator.reload()
    }
}

/// The partition into the groups that must be together.
fn forced_partition(model: &Model) -> Partition {
    let mut groups = rustworkx_core::petgraph::unionfind::UnionFind::<usize>::new(model.agent_count());
    for &[a, b] in model.frame.mates() {
        groups.union(a, b);
    }
    Partition::from_labels(groups.into_labeling())
}

/// A pair that is neither required nor ruled out yet, at best one that the LP puts together in part.
fn branching_pair(model: &Model, generator: &Generator) -> Option<[Member; 2]> {
    let forced = forced_partition(model);
    let open = |&[a, b]: &[Member; 2]| {
        let [first, second] = [a, b].map(|member| crate::game::Agent::new(member.into()));
        model.frame.allows(a.into(), b.into()) && !forced.are_together(first, second)
    };
    let fractional = tree::fractional_pairs(&generator.archive.columns, &generator.master.support(), 1);
    let all = (0..model.agent_count() as Member).flat_map(|a| (0..a).map(move |b| [b, a]));
    fractional.into_iter().chain(all).find(open)
}
