//! Settles the partitions in which one coalition is not listed.
//!
//! The coalitions of a wanted partition lose no more than the gap together. So if a list covers half the gap, it lacks at
//! most one of them, which is whoever the others leave. Those others have little left to lose, and if they are few and
//! large, all ways to choose them can be tried. That is far quicker than a pass of twice the depth.

use std::ops::Range;

use super::packing::Packing;
use crate::solver::price::model::{ColumnModel, Columns, Member};
use crate::solver::search::queue::{self, Ranked};
use crate::solver::search::{Parameters, Running, Search};

/// The work between two looks at the clock and at the incumbent.
const REPORT_EVERY: u64 = 200_000;

/// The packings whose best column has this place in the list, modulo the number of shares.
struct Share(usize);

impl Ranked for Share {
    fn rank(&self) -> f64 {
        -(self.0 as f64)
    }
}

struct Remainders<'a> {
    packing: Packing<'a>,
    /// The agents in the chosen columns, and the others.
    is_taken: Vec<bool>,
    rest: Vec<Member>,
}

/// The part of the gap that the list should cover, if the LP has this many coalitions. The packings multiply with each
/// coalition, unless the size limit forces it, and a deeper list leaves them less to lose.
pub(crate) fn remainder_depth(parameters: &Parameters, model: &ColumnModel, coalitions: f64) -> f64 {
    let unforced = coalitions - (model.agent_count() as f64 / model.max_size as f64).max(3.0);
    (0.5 + parameters.remainder_depth_per_coalition * unforced).clamp(0.5, parameters.remainder_most_depth)
}

/// Submits every wanted partition of which all coalitions but one are among these columns, provided that it measures no
/// more than `bound` less what those lose.
pub(crate) fn search_remainders(
    search: &Search,
    model: &ColumnModel,
    columns: &Columns,
    reduced: &[f64],
    bound: f64,
) -> Running<()> {
    let parameters = search.parameters;
    let cutoff = model.cutoff(search);
    let affordable = columns.ids().zip(reduced.iter().copied()).filter(|(_, reduced)| bound + reduced >= cutoff);
    let (packing, all) = Packing::new(search, model, columns, affordable, bound, cutoff);
    search.checkpoint(60 * all.len() as u64)?;
    let worker =
        || Remainders { packing: packing.clone(), is_taken: vec![false; model.agent_count()], rest: Vec::new() };
    let shares = (0..parameters.remainder_shares).map(Share).collect();
    queue::drain(shares, search, worker, |worker, Share(first), queue| {
        let before = search.clock.work();
        worker.extend(first..all.end, parameters.remainder_shares, model.agent_count(), 0.0)?;
        queue.account(search.clock.work() - before);
        search.checkpoint(std::mem::take(&mut worker.packing.work))
    })
}

impl Remainders<'_> {
    /// Tries the chosen columns, which leave `open` agents, as they are and with every `step`-th of the list.
    ///
    /// Any agent may be in the remainder, so there is no scarcest one to branch on, and columns are taken by rising loss.
    fn extend(&mut self, list: Range<usize>, step: usize, open: usize, lost: f64) -> Running<()> {
        let Packing { model, columns, .. } = self.packing;
        if (1..=model.max_size).contains(&open) && (list.start == 0 || !self.packing.chosen.is_empty()) {
            self.complete();
        }
        if self.packing.work > REPORT_EVERY {
            self.packing.report()?;
        }
        // One place is kept for the rest. The columns that are needed besides lose no less than the next one.
        let places = model.max_coalitions.map_or(usize::MAX, |most| most - 1 - self.packing.chosen.len());
        let needed = open.div_ceil(model.max_size).max(2) - 1;
        for at in list.clone().step_by(step).take_while(|_| places >= needed) {
            let (choice, allowance) = (self.packing.choices[at], self.packing.allowance(lost));
            if choice.loss() * needed as f64 > allowance {
                break;
            }
            let most_loss = if places > 1 { allowance - choice.loss() * (needed - 1).max(1) as f64 } else { -1.0 };
            let later = self.packing.choose(choice, at + 1..list.end, most_loss);
            self.extend(later, 1, open - columns.members(choice.id).len(), lost + choice.loss())?;
            self.packing.chosen.pop();
        }
        Ok(())
    }

    /// Submits the chosen columns with all other agents in one coalition, if that may be wanted.
    fn complete(&mut self) {
        let Self { packing, is_taken, rest } = self;
        let columns = packing.columns;
        is_taken.fill(false);
        packing.chosen.iter().flat_map(|&id| columns.members(id)).for_each(|&it| is_taken[usize::from(it)] = true);
        rest.clear();
        rest.extend((0..is_taken.len() as Member).filter(|&agent| !is_taken[usize::from(agent)]));
        packing.work += (40 + 3 * is_taken.len() + 4 * rest.len()) as u64;
        let Some(worth) = packing.model.evaluate(rest) else { return };
        packing.work += rest.len().pow(2) as u64;
        if packing.may_be_wanted(Some(worth.value)) {
            let mut all = columns.subset(packing.chosen.iter().copied());
            all.push(rest, worth);
            packing.submit(all.partition(all.ids()));
        }
    }
}
