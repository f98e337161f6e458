//! Settles the partitions in which one coalition is not listed.
//!
//! The coalitions of a wanted partition lose no more than the gap together. So if a list covers half the gap, it lacks at
//! most one of them, which is whoever the others leave. Those others have little left to lose, and if they are few and
//! large, all ways to choose them can be tried. That is far quicker than a pass of twice the depth.

use std::ops::Range;

use super::choices::Choices;
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Member};
use crate::solver::search::queue::{self, Ranked};
use crate::solver::search::{Method, Running, Search};

/// A partition of no more coalitions than this is quickly put together by trying columns in turn.
pub(crate) const FEW_COALITIONS: f64 = 8.0;

const REPORT_EVERY: u64 = 200_000;
const DEPTH_PER_COALITION: f64 = 0.06;
const SHARES: usize = 256;

/// The packings whose best column has this place in the list, modulo [`SHARES`].
struct Share(usize);

impl Ranked for Share {
    fn rank(&self) -> f64 {
        -(self.0 as f64)
    }
}

struct Packing<'a> {
    search: &'a Search<'a>,
    model: &'a ColumnModel<'a>,
    columns: &'a Columns,
    bound: f64,
    cutoff: f64,
    choices: Choices<'a>,
    chosen: Vec<ColumnId>,
    is_taken: Vec<bool>,
    rest: Vec<Member>,
    work: u64,
}

/// The part of the gap that the list should cover, if the LP has this many coalitions. The packings multiply with each
/// coalition, unless the size limit forces it, and a deeper list leaves them less to lose.
pub(crate) fn remainder_depth(model: &ColumnModel, coalitions: f64) -> f64 {
    let unforced = coalitions - (model.agent_count() as f64 / model.max_size as f64).max(3.0);
    (0.5 + DEPTH_PER_COALITION * unforced).clamp(0.5, 2.0 / 3.0)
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
    let cutoff = model.cutoff(search);
    let affordable = columns.ids().zip(reduced.iter().copied()).filter(|(_, reduced)| bound + reduced >= cutoff);
    let (choices, all) = Choices::new(columns, affordable);
    search.checkpoint(60 * all.len() as u64)?;
    let packing = || {
        let (is_taken, (chosen, rest)) = (vec![false; model.agent_count()], Default::default());
        Packing { search, model, columns, bound, cutoff, choices: choices.clone(), chosen, is_taken, rest, work: 0 }
    };
    let shares = (0..SHARES).map(Share).collect();
    queue::drain(shares, search, packing, |packing, Share(first), queue| {
        let before = search.clock.work();
        packing.extend(first..all.end, SHARES, model.agent_count(), 0.0)?;
        queue.account(search.clock.work() - before);
        search.checkpoint(std::mem::take(&mut packing.work))
    })
}

impl Packing<'_> {
    /// Tries the chosen columns, which leave `open` agents, as they are and with every `step`-th of the list.
    fn extend(&mut self, list: Range<usize>, step: usize, open: usize, lost: f64) -> Running<()> {
        let Self { model, columns, .. } = *self;
        if (1..=model.max_size).contains(&open) && (list.start == 0 || !self.chosen.is_empty()) {
            self.complete();
        }
        if self.work > REPORT_EVERY {
            self.search.checkpoint(std::mem::take(&mut self.work))?;
            self.cutoff = model.cutoff(self.search);
        }
        // One place is kept for the rest. The columns that are needed besides lose no less than the next one.
        let places = model.max_coalitions.map_or(usize::MAX, |most| most - 1 - self.chosen.len());
        let needed = open.div_ceil(model.max_size).max(2) - 1;
        for at in list.clone().step_by(step).take_while(|_| places >= needed) {
            let (choice, allowance) = (self.choices[at], self.bound - self.cutoff - lost);
            if choice.loss() * needed as f64 > allowance {
                break;
            }
            let most_loss = if places > 1 { allowance - choice.loss() * (needed - 1).max(1) as f64 } else { -1.0 };
            let (later, work) = self.choices.narrow(at + 1..list.end, choice, most_loss);
            self.work += work;
            self.chosen.push(choice.id);
            self.extend(later, 1, open - columns.members(choice.id).len(), lost + choice.loss())?;
            self.chosen.pop();
        }
        Ok(())
    }

    /// Submits the chosen columns with all other agents in one coalition, if that may be wanted.
    fn complete(&mut self) {
        let Self { search, model, columns, .. } = *self;
        self.is_taken.fill(false);
        self.chosen.iter().flat_map(|&id| columns.members(id)).for_each(|&it| self.is_taken[usize::from(it)] = true);
        self.rest.clear();
        self.rest.extend((0..self.is_taken.len() as Member).filter(|&agent| !self.is_taken[usize::from(agent)]));
        self.work += (40 + 3 * self.is_taken.len() + 4 * self.rest.len()) as u64;
        let Some(worth) = model.evaluate(&self.rest) else { return };
        self.work += self.rest.len().pow(2) as u64;
        let measure = worth.value + self.chosen.iter().map(|&id| columns.value(id)).sum::<f64>();
        if measure + model.value_error * (1 + self.chosen.len()) as f64 >= self.cutoff {
            let mut all = columns.subset(self.chosen.iter().copied());
            all.push(&self.rest, worth);
            search.submit(all.partition(all.ids()), Method::Price);
            self.cutoff = model.cutoff(search);
            self.work += 200 * self.is_taken.len() as u64;
        }
    }
}
