//! How much each exhaustive pass is asked for.
//!
//! A pass costs more the wider the gap that it covers, and a wide gap is more often the incumbent's fault than the
//! bound's. So the first passes have modest limits on their *depth* (how far below zero the listed reduced costs go), on
//! the length of the list, and on their work. When a pass fails to settle the gap, the limit that stopped it is raised.
//!
//! No proof rests on a plan: a pass reports by itself what it has covered.

use crate::solver::price::master::Duals;
use crate::solver::price::pricing::{Pass, Request};
use crate::solver::price::tree::TIE_GAP;
use crate::solver::search::Parameters;

/// Below this, a gap is the LP's noise.
pub(crate) const NO_GAP: f64 = 1e-3;

/// So many passes have a limit on their work, and are put off when they reach it. Each has parameters of its own.
const TRIALS: usize = 2;

pub(crate) struct Plan<'p> {
    parameters: &'p Parameters,
    /// How many passes have been put off.
    trials: usize,
    heuristic_is_due: bool,
    /// The work after which cuts are tried, unless they have been.
    cuts_after: Option<u64>,
    /// The least by which a pass lists deeper than the gap. It rises once a costly pass has had to be repeated.
    allowance: f64,
    depth: f64,
    /// Whether a list for a part of the gap may still be tried, and whether the last one was.
    may_shorten: bool,
    is_shortened: bool,
    most_columns: usize,
    longest_list: usize,
}

impl<'p> Plan<'p> {
    pub(crate) fn new(parameters: &'p Parameters, is_root: bool) -> Self {
        Self {
            parameters,
            trials: if parameters.restricted_search { 0 } else { TRIALS },
            heuristic_is_due: parameters.restricted_search,
            cuts_after: None,
            allowance: NO_GAP,
            depth: parameters.pass_first_depth,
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

    pub(crate) fn with_cuts(self) -> Self {
        Self { cuts_after: self.parameters.priced_cuts.then_some(self.parameters.cuts_after), ..self }
    }

    /// Goes straight to the exhaustive pass, for a search that has no use for the best partition into some columns.
    pub(crate) fn without_heuristics(self) -> Self {
        Self { trials: TRIALS, heuristic_is_due: false, ..self }
    }

    pub(crate) fn cuts_are_due(&mut self, work_so_far: u64, gap: f64) -> bool {
        self.cuts_after.take_if(|&mut work| gap > self.parameters.pass_small_gap && work_so_far >= work).is_some()
    }

    /// The work to spend on the incumbent now, if any. A game whose prices took next to no work is likely to be
    /// settled by the first pass, whatever the incumbent.
    pub(crate) fn heuristic_work(&mut self, work_so_far: u64) -> Option<u64> {
        let parameters = self.parameters;
        let is_due = std::mem::take(&mut self.heuristic_is_due)
            && (self.trials > 0 || work_so_far > parameters.pass_first_trial_work / 2);
        let work = [
            parameters.restricted_search_first_work,
            parameters.restricted_search_second_work,
            parameters.restricted_search_third_work,
        ];
        is_due.then_some(work[self.trials])
    }

    /// Returns the part of the gap that the next list should cover: `part` of it, or all if such a shortened list has
    /// already failed.
    pub(crate) fn shorten(&mut self, gap: f64, part: f64) -> f64 {
        let parameters = self.parameters;
        self.is_shortened = self.may_shorten && gap > parameters.pass_small_gap;
        if !self.is_shortened {
            return gap;
        }
        self.depth = self.depth.max(parameters.remainder_first_depth);
        gap * part
    }

    /// The next pass, when the prices add up to `gap` more than the cutoff.
    pub(crate) fn request<'a>(&self, prices: &'a Duals, gap: f64, work_so_far: u64) -> Request<'a> {
        let parameters = self.parameters;
        let (threshold, allowance) = if gap < -NO_GAP {
            // The LP is below the cutoff: it is enough that no coalition lifts it far.
            (-gap / (2 * prices.agents.len()) as f64, -gap / 2.0)
        } else {
            let allowance = self.allowance.max(if gap < NO_GAP {
                0.0
            } else {
                parameters.pass_allowance * (1.0 + gap.min(self.depth))
            });
            (-gap.clamp(0.0, self.depth) - allowance, allowance)
        };
        let trial_work: [u64; TRIALS] = [
            parameters.pass_first_trial_work.max(work_so_far / parameters.pass_first_trial_divisor),
            parameters.pass_second_trial_work.max(work_so_far),
        ];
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
            most_work: trial_work
                .get(self.trials)
                .copied()
                .filter(|_| gap > parameters.pass_small_gap)
                .unwrap_or(u64::MAX),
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
        let parameters = self.parameters;
        if pass.work > request.most_work {
            (self.trials, self.heuristic_is_due) = (self.trials + 1, true);
        } else if improvable {
            // The prices will change, and the same limits may do.
            if pass.work > parameters.pass_second_trial_work {
                self.allowance = parameters.pass_wary_allowance;
            }
        } else if self.depth < gap && pass.threshold <= request.threshold {
            self.depth *= if has_incumbent && pass.work > parameters.pass_second_trial_work / 2 {
                parameters.pass_costly_depth_growth
            } else {
                parameters.pass_depth_growth
            };
            if self.depth > parameters.pass_deepest {
                self.depth = f64::INFINITY;
            }
            // A deeper list that is cut to the old length would be the old one.
            self.most_columns =
                self.most_columns.max(parameters.pass_list_growth * pass.columns.len()).min(self.longest_list);
        } else if self.is_shortened && pass.threshold <= request.threshold {
            self.may_shorten = false;
            self.most_columns =
                self.most_columns.max(parameters.pass_list_growth * pass.columns.len()).min(self.longest_list);
        } else if request.most_columns < self.longest_list {
            self.most_columns =
                (parameters.pass_list_growth * self.most_columns.max(pass.columns.len())).min(self.longest_list);
        } else {
            return false;
        }
        true
    }
}
