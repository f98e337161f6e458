//! How much each exhaustive pass is asked for.
//!
//! A pass costs more the wider the gap that it covers, and a wide gap is more often the incumbent's fault than the
//! bound's. So the first passes are modest in depth, length and work, and each limit grows when it is what bound.

use crate::solver::price::master::Duals;
use crate::solver::price::pricing::{Pass, Request};
use crate::solver::price::tree::TIE_GAP;
use crate::solver::search::Parameters;

/// The work after which the first and the second pass are put off, so that the incumbent gets a like effort: at least this,
/// and at least this part of the engine's work so far.
const TRIAL_WORK: [u64; 2] = [4_000_000, 40_000_000];
const TRIAL_SHARE: [u64; 2] = [2, 1];
/// The work for the incumbent before the first, the second and the third pass.
const HEURISTIC_WORK: [u64; 3] = [700_000, 5_000_000, 15_000_000];
/// Within this gap, a better incumbent would hardly shorten the pass.
pub(crate) const SMALL_GAP: f64 = 0.5;
/// How much of the gap the first list covers. Beyond `DEEPEST`, depth hardly adds to the cost.
const FIRST_DEPTH: f64 = 2.0;
const DEEPEST: f64 = 12.0;
/// Games of few coalitions have wide gaps even with the best incumbent.
const FIRST_SHORTENED_DEPTH: f64 = 3.5;
/// The factor by which the limit on the length grows.
const LIST_GROWTH: usize = 6;
/// A pass that lists this much deeper than the gap is not wasted by a few columns that tabu search has missed.
const WARY_ALLOWANCE: f64 = 0.15;
/// Below this, a gap is the LP's noise.
pub(crate) const NO_GAP: f64 = 1e-3;

pub(crate) struct Plan {
    /// How many passes have been put off.
    trials: usize,
    heuristic_is_due: bool,
    /// The work after which cuts are tried, unless they have been.
    cuts_after: Option<u64>,
    /// The least allowance. It rises once a costly pass has had to be repeated.
    allowance: f64,
    depth: f64,
    /// Whether a list for a part of the gap may still be tried, and whether the last one was.
    may_shorten: bool,
    is_shortened: bool,
    most_columns: usize,
    longest_list: usize,
}

impl Plan {
    pub(crate) fn new(parameters: &Parameters, is_root: bool) -> Self {
        Self {
            trials: if parameters.restricted_search { 0 } else { TRIAL_WORK.len() },
            heuristic_is_due: parameters.restricted_search,
            cuts_after: None,
            allowance: NO_GAP,
            depth: FIRST_DEPTH,
            may_shorten: true,
            is_shortened: false,
            most_columns: parameters.first_list,
            longest_list: if is_root {
                parameters.longest_list.max(parameters.first_list)
            } else {
                parameters.first_list
            },
        }
    }

    /// For a list that is of use only if it covers the whole gap, and is not long.
    pub(crate) fn whole_gap(parameters: &Parameters) -> Self {
        Self { depth: f64::INFINITY, may_shorten: false, ..Self::new(parameters, false) }
    }

    pub(crate) fn with_cuts(self, parameters: &Parameters) -> Self {
        Self { cuts_after: parameters.priced_cuts.then_some(parameters.cuts_after), ..self }
    }

    /// Goes straight to the exhaustive pass, for a search that has no use for the best partition into some columns.
    pub(crate) fn without_heuristics(self) -> Self {
        Self { trials: TRIAL_WORK.len(), heuristic_is_due: false, ..self }
    }

    pub(crate) fn cuts_are_due(&mut self, work_so_far: u64, gap: f64) -> bool {
        self.cuts_after.take_if(|&mut work| gap > SMALL_GAP && work_so_far >= work).is_some()
    }

    /// The work to spend on the incumbent now, if any. A game whose prices took next to no work is likely to be
    /// settled by the first pass, whatever the incumbent.
    pub(crate) fn heuristic_work(&mut self, work_so_far: u64) -> Option<u64> {
        let is_due = std::mem::take(&mut self.heuristic_is_due) && (self.trials > 0 || work_so_far > TRIAL_WORK[0] / 2);
        is_due.then_some(HEURISTIC_WORK[self.trials])
    }

    /// Takes this part of the gap for all of it, unless such a list has already failed.
    pub(crate) fn shorten(&mut self, gap: f64, part: f64) -> f64 {
        self.is_shortened = self.may_shorten && gap > SMALL_GAP;
        if !self.is_shortened {
            return gap;
        }
        self.depth = self.depth.max(FIRST_SHORTENED_DEPTH);
        gap * part
    }

    /// The next pass, when the prices add up to `gap` more than the cutoff.
    pub(crate) fn request<'a>(&self, prices: &'a Duals, gap: f64, work_so_far: u64) -> Request<'a> {
        let (threshold, allowance) = if gap < -NO_GAP {
            // The LP is below the cutoff: it is enough that no coalition lifts it far.
            (-gap / (2 * prices.agents.len()) as f64, -gap / 2.0)
        } else {
            let allowance = self.allowance.max(if gap < NO_GAP { 0.0 } else { 0.05 * (1.0 + gap.min(self.depth)) });
            (-gap.clamp(0.0, self.depth) - allowance, allowance)
        };
        let trial_work = TRIAL_WORK.get(self.trials).filter(|_| gap > SMALL_GAP);
        Request {
            prices: &prices.agents,
            size_duals: &prices.by_size,
            cut_duals: &prices.cuts,
            unpleased: prices.unpleased,
            threshold,
            allowance,
            // Ties cannot be ranked, so a shorter list of them would settle nothing.
            most_columns: if gap < TIE_GAP + 2.0 * prices.error { self.longest_list } else { self.most_columns },
            // With many coalitions, the best of a short list is a good incumbent, and shortens the next pass.
            longest_list: if self.is_shortened { self.longest_list } else { 0 },
            most_work: trial_work.map_or(u64::MAX, |&least| least.max(work_so_far / TRIAL_SHARE[self.trials])),
        }
    }

    /// Raises the limit that kept the pass from covering the gap. False if none can be raised.
    pub(crate) fn adapt(
        &mut self,
        request: &Request,
        pass: &Pass,
        gap: f64,
        improvable: bool,
        has_incumbent: bool,
    ) -> bool {
        if pass.work > request.most_work {
            (self.trials, self.heuristic_is_due) = (self.trials + 1, true);
        } else if improvable {
            // The prices will change, and the same limits may do.
            if pass.work > TRIAL_WORK[1] {
                self.allowance = WARY_ALLOWANCE;
            }
        } else if self.depth < gap && pass.threshold <= request.threshold {
            self.depth *= if has_incumbent && pass.work > TRIAL_WORK[1] / 2 { 1.6 } else { 4.0 };
            if self.depth > DEEPEST {
                self.depth = f64::INFINITY;
            }
            // A deeper list that is cut to the old length would be the old one.
            self.most_columns = self.most_columns.max(LIST_GROWTH * pass.columns.len()).min(self.longest_list);
        } else if self.is_shortened && pass.threshold <= request.threshold {
            self.may_shorten = false;
            self.most_columns = self.most_columns.max(LIST_GROWTH * pass.columns.len()).min(self.longest_list);
        } else if request.most_columns < self.longest_list {
            self.most_columns = (LIST_GROWTH * self.most_columns.max(pass.columns.len())).min(self.longest_list);
        } else {
            return false;
        }
        true
    }
}
