//! The clauses for the admissible partitions, and a literal for each goal.

use dashu_int::IBig;
use num_integer::Integer;
use rustsat::types::Lit;

use super::circuit::Number;
use super::counter::Counter;
use super::diagram::Operation;
use super::formula::{Encoded, FALSE, Formula, TRUE};
use super::layout::{Assignment, Layout, Listing, Place};
use super::losses::Priced;
use super::profile::Profiles;
use super::setting::Setting;
use super::shortlist::Shortlist;
use super::stability::{self, Pairs};
use super::style::{LayoutChoice, Precision, Style};
use super::total::Total;
use crate::Error;
use crate::game::{Agent, Concept, Floor, Goal, Objective, Partition, Problem, Score, Value};

/// Profiles suit the assignment layout, which a list beats only in sparse games.
const MEMBERSHIPS_PER_AGENT_WITH_PROFILES: usize = 100;

pub(crate) struct Encoding<'p> {
    pub(super) setting: Setting<'p>,
    pub(super) style: Style,
    pub(super) layout: Layout,
    pub(super) priced: Option<Priced<'p>>,
    /// The partition as a table of pairs, once that is needed.
    pub(super) pairs: Option<Pairs<'p>>,
    /// The literal for the priced losses being within their slack, once it is needed.
    within_slack: Option<Lit>,
    profiles: Option<Profiles>,
    total: Option<Total>,
    support: Option<Counter>,
}

impl Goal {
    /// Whether this asks for a score.
    pub(crate) fn is_score(&self) -> bool {
        matches!(self, Self::AtLeast(_) | Self::Above(_))
    }
}

impl<'p> Encoding<'p> {
    /// Writes the clauses for the admissible partitions on this floor. Scores can be demanded only if `scored`.
    /// Partitions with a coalition that is not on the `shortlist` are lost, and no goal may be below the list's own.
    pub(crate) fn new(
        formula: &mut Formula,
        problem: &'p Problem,
        floor: Floor,
        scored: bool,
        style: Style,
        shortlist: Option<&'p Shortlist>,
    ) -> Encoded<Self> {
        let setting = Setting::new(formula, problem, floor, scored)?;
        let by_profile = scored && style.profiles > 0 && Profiles::apply(&setting);
        let style = if shortlist.is_some() { Style { layout: LayoutChoice::Priced, ..style } } else { style };
        let listed = shortlist.map(|list| &list.coalitions[..]);
        let must_list = listed.is_some() || style.layout == LayoutChoice::Coalitions;
        if must_list && !problem.demands_ir() {
            return Err(Error::Invalid("`--without-ir` needs the layout `assignment`".into()).into());
        }
        let lists = must_list || style.layout == LayoutChoice::Auto && scored && problem.demands_ir();
        let memberships = match style.layout {
            LayoutChoice::Auto if by_profile => {
                style.memberships.min(MEMBERSHIPS_PER_AGENT_WITH_PROFILES * problem.game().agent_count())
            }
            _ => style.memberships,
        };
        let mut layout = match if lists { Listing::new(formula, &setting, memberships, listed)? } else { None } {
            Some(listing) => Layout::Listing(listing),
            None if style.layout == LayoutChoice::Coalitions => {
                let message =
                    format!("the coalitions are too many to list: the limit is {} members in all", style.memberships);
                return Err(Error::TooLarge(message).into());
            }
            None => Layout::Assignment(Assignment::new(formula, &setting, &style, scored && !by_profile)?),
        };
        let mut pairs = None;
        if let Some(Concept::Moves(notion)) = problem.stability() {
            let pairs = pairs.insert(Pairs::new(formula, &setting, &mut layout, &style)?);
            stability::forbid_deviations(formula, problem, pairs, notion)?;
        }
        let profiles = by_profile.then(|| Profiles::new(&setting, &layout));
        let priced = match (&layout, shortlist) {
            (Layout::Listing(listing), Some(shortlist)) => Priced::new(formula, listing, shortlist)?,
            _ => None,
        };
        formula.checkpoint()?;
        Ok(Self { setting, style, layout, priced, pairs, within_slack: None, profiles, total: None, support: None })
    }

    /// The layout that was taken.
    pub(crate) fn layout(&self) -> LayoutChoice {
        match (&self.layout, self.style.layout) {
            (Layout::Assignment(_), _) => LayoutChoice::Assignment,
            (_, LayoutChoice::Priced) => LayoutChoice::Priced,
            _ => LayoutChoice::Coalitions,
        }
    }

    /// The meaning of the variables that describe the partition.
    pub(crate) fn places(&self) -> Vec<Place> {
        self.layout.places()
    }

    /// A literal for the goal, whose floor must be this encoding's unless the goal is a score.
    pub(crate) fn goal(&mut self, formula: &mut Formula, goal: &Goal, precision: Precision) -> Encoded<Lit> {
        if let Some(priced) = self.priced.as_ref().filter(|_| goal.is_score() && self.within_slack.is_none()) {
            self.within_slack = Some(priced.within_slack(formula, self.setting.game.agent_count())?);
        }
        let met = self.meets(formula, goal, precision)?;
        Ok(formula.implying_all([self.within_slack.unwrap_or(TRUE), met]))
    }

    fn meets(&mut self, formula: &mut Formula, goal: &Goal, precision: Precision) -> Encoded<Lit> {
        let (score, strictly) = match goal {
            Goal::Feasible | Goal::Positive => return Ok(TRUE),
            Goal::AtLeast(score) => (score, false),
            Goal::Above(score) => (score, true),
        };
        if !self.setting.problem.demands_ir() {
            return self.signed_total(formula, &score.value, strictly);
        }
        let counted = self.counted();
        let need = self.need(score, strictly);
        match self.setting.problem.objective() {
            Objective::NashSupport => {
                let mut support = match self.support.take() {
                    Some(support) => support,
                    None => Counter::new(self.each_at_least(formula, &IBig::ONE)?),
                };
                let (more, as_many) =
                    (support.at_least(formula, score.agents + 1), support.at_least(formula, score.agents));
                self.support = Some(support);
                let product = self.total(formula, Operation::Product, &need, precision)?;
                formula.clause([!more, as_many]);
                let better = formula.implying_any([more, product]);
                Ok(formula.implying_all([as_many, better]))
            }
            _ if score.agents != counted.len() => Ok(if score.agents < counted.len() { TRUE } else { FALSE }),
            Objective::Egalitarian if counted.is_empty() => Ok(if need > IBig::ZERO { FALSE } else { TRUE }),
            Objective::Egalitarian => {
                let lits = self.each_at_least(formula, &need)?;
                Ok(formula.implying_all(lits))
            }
            Objective::Utilitarian => self.total(formula, Operation::Sum, &need, precision),
            Objective::Nash => {
                if let Some(profiles) = self.profiles.as_mut().filter(|_| need > IBig::ONE)
                    && let Some(lit) = profiles.at_least(formula, &mut self.layout, &need, self.style.profiles)?
                {
                    return Ok(lit);
                }
                self.total(formula, Operation::Product, &need, precision)
            }
        }
    }

    /// Demands that some counted agent fares better than in `partition`.
    ///
    /// Sound where only higher scores are of interest: no objective rises unless some utility does.
    pub(crate) fn exclude_dominated(&mut self, formula: &mut Formula, partition: &Partition) -> Encoded<()> {
        let utilities = self.setting.game.utilities(partition);
        let mut gains = Vec::new();
        for agent in self.counted() {
            let more = (&utilities[agent.index()] * self.setting.scale(agent)).numerator() + 1;
            gains.push(self.layout.utility(formula, &self.setting, agent)?.at_least(formula, &more)?);
        }
        formula.clause(gains);
        Ok(())
    }

    /// A bound on the welfare of the partitions on the floor, where the encoding has one that is likely to be tight.
    pub(crate) fn ceiling(&mut self, formula: &mut Formula) -> Encoded<Option<f64>> {
        let agents = self.counted().len();
        if agents == 0 || self.profiles.is_some() || self.layout() != LayoutChoice::Coalitions {
            return Ok(None);
        }
        let ln_scale = self.scale(agents).ln();
        let ln_welfare = match self.setting.problem.objective() {
            Objective::Nash => (self.prepared_total(formula, Operation::Product)?.ceiling() - ln_scale) / agents as f64,
            Objective::Utilitarian => self.prepared_total(formula, Operation::Sum)?.ceiling().max(0.0).ln() - ln_scale,
            Objective::NashSupport | Objective::Egalitarian => return Ok(None),
        };
        Ok(Some(ln_welfare.exp() * (1.0 + 1e-9)))
    }

    pub(super) fn counted(&self) -> Vec<Agent> {
        self.setting.problem.counted_agents().collect()
    }

    /// What a score over this many agents is multiplied by when the utilities are scaled.
    pub(super) fn scale(&self, agents: usize) -> Value {
        let mut scales = self.setting.problem.counted_agents().map(|agent| self.setting.scale(agent));
        match self.setting.problem.objective() {
            Objective::Nash => scales.product(),
            Objective::NashSupport => scales.next().map_or(Value::ONE, |shared| shared.pow(agents as u32)),
            Objective::Utilitarian | Objective::Egalitarian => scales.next().cloned().unwrap_or(Value::ONE),
        }
    }

    /// The least scaled value that reaches the score's, or with `strictly` exceeds it.
    fn need(&self, score: &Score, strictly: bool) -> IBig {
        let scaled = &score.value * &self.scale(score.agents);
        let (top, bottom) = (scaled.numerator(), scaled.denominator());
        if strictly { top.div_floor(&bottom) + 1 } else { top.div_ceil(&bottom) }
    }

    fn each_at_least(&mut self, formula: &mut Formula, bound: &IBig) -> Encoded<Vec<Lit>> {
        let reaches = |agent| self.layout.utility(formula, &self.setting, agent)?.at_least(formula, bound);
        self.setting.problem.counted_agents().map(reaches).collect()
    }

    fn prepared_total(&mut self, formula: &mut Formula, operation: Operation) -> Encoded<&mut Total> {
        let total = match self.total.take() {
            Some(total) => total,
            None => {
                Total::new(formula, &self.setting, &mut self.layout, operation, &self.style, self.priced.is_some())?
            }
        };
        Ok(self.total.insert(total))
    }

    fn total(
        &mut self,
        formula: &mut Formula,
        operation: Operation,
        need: &IBig,
        precision: Precision,
    ) -> Encoded<Lit> {
        if *need <= operation.identity() {
            return Ok(TRUE);
        }
        let reached = self.prepared_total(formula, operation)?.at_least(formula, need)?;
        if reached.is_exact || precision == Precision::Relaxed {
            return Ok(reached.lit);
        }
        let may_be_zero = operation == Operation::Product && self.setting.floor == Floor::Rational;
        let (mut numbers, mut need) = (Vec::new(), need.clone());
        for agent in self.counted() {
            let utility = self.layout.utility(formula, &self.setting, agent)?;
            // A factor that is always there needs no multiplier. In a short list, that is most of them.
            let factor =
                if operation == Operation::Product && !may_be_zero { utility.common_factor() } else { IBig::ONE };
            let number = utility.binary(formula, &factor)?;
            need = need.div_ceil(&factor);
            numbers.push(if may_be_zero { number.or_one(formula) } else { number });
        }
        let exactly = Number::combine(formula, operation, numbers)?.at_least(formula, &need);
        Ok(formula.implying_all([reached.lit, exactly]))
    }
}
