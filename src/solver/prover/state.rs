//! The work on one goal.

use rustc_hash::FxHashMap;

use super::clock::Clock;
use super::halt::Proving;
use super::write;
use crate::certificate::check::Member;
use crate::certificate::check::goal::Goal;
use crate::certificate::check::prices::{Decision, Row};
use crate::certificate::check::proof::{Kept, List};
use crate::certificate::check::text::Step;
use crate::solver::search::Search;

pub(super) struct Prover<'a> {
    pub goal: &'a Goal<'a>,
    pub search: &'a Search<'a>,
    pub clock: &'a Clock<'a>,
    pub text: String,
    /// The coalitions that column generation has found, and after them those of the list in use.
    pub columns: List,
    pub pool: FxHashMap<Box<[Member]>, u32>,
    pub case: Vec<Decision>,
    /// The solver's cuts, until the first list has got them.
    pub known_cuts: Vec<Row>,
    /// Whether the checker's search has always been quick enough to generate columns by.
    pub is_listing_quick: bool,
    /// The work when the first list was made.
    pub listed_at: Option<usize>,
    /// Present if the steps are for a formula, to which cases may be left.
    pub kept: Option<Kept>,
    /// By how much the measure of a known partition that meets the bar exceeds the target. No slack is ever below that
    /// in its case.
    pub surplus: Option<i64>,
}

impl<'a> Prover<'a> {
    pub(super) fn new(goal: &'a Goal, search: &'a Search, clock: &'a Clock<'a>, kept: Option<Kept>) -> Self {
        let (text, columns, pool, case, known_cuts, listed_at, surplus) = Default::default();
        Self {
            goal,
            search,
            clock,
            text,
            columns,
            pool,
            case,
            known_cuts,
            is_listing_quick: true,
            listed_at,
            kept,
            surplus,
        }
    }

    pub(super) fn write(&mut self, step: &Step) -> Proving<()> {
        write::step(&mut self.text, step)?;
        if let (Step::Prices(prices), Some(kept), []) = (step, &mut self.kept, &self.case[..]) {
            kept.prices = Some(prices.clone());
        }
        Ok(())
    }
}
