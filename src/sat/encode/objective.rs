//! Each objective as a cost to minimise, with whole weights of bounded size. See `encodings/objectives.md`.

use dashu_int::IBig;
use dashu_int::ops::BitTest;
use itertools::Itertools;
use num_traits::{Signed, ToPrimitive};
use rustsat::types::Lit;

use super::diagram::Operation;
use super::encoding::Encoding;
use super::formula::{Encoded, FALSE, Formula, Row, TRUE};
use super::layout::Layout;
use super::linear::Linear;
use super::losses::{NOISE, Priced};
use super::target::Target;
use crate::game::{Objective, Value};

/// Logarithms keep this many decimals, unless their sum would be too heavy.
const LOG_DECIMALS: i32 = 9;
/// An OPB file keeps as few as this, if its weights then fit the 32 bits of solvers such as clasp.
const LEAST_OPB_DECIMALS: usize = 6;
/// The same for priced losses, in units of the measure, and what one such unit is in a natural logarithm.
const COARSEST_OPB_UNIT: u64 = 1 << 12;
const LN_PER_MEASURE: f64 = std::f64::consts::LN_2 / (1u64 << 32) as f64;
/// A MIP solver's tolerances are absolute, so an LP file's weights are scaled until the heaviest has this many digits.
const LP_DIGITS: usize = 6;
/// A MIP solver works in doubles, and may miss a difference of this share of the heaviest weight.
const LP_RESOLUTION: f64 = 1e-9;
/// A loss in ln(product) above this deserves a warning.
const NOTABLE_LOSS: f64 = 1e-4;
const EXACT_WAY: &str = "a CNF with --threshold is exact";
/// A file is written once and solved for long, so its utilities get more levels than the engine's.
const LEVEL_FACTOR: usize = 16;

/// Minimise the total weight of the true literals.
pub(crate) struct Costs {
    /// Positive weights.
    pub terms: Vec<(i64, Lit)>,
    /// An LP file shows the weights with this many decimals.
    pub decimals: usize,
    /// Sentences on what a cost means and how exact it is.
    pub notes: Vec<String>,
    /// Why a solver may fail on the file, or return a partition that is clearly not the best.
    pub warnings: Vec<String>,
}

impl Costs {
    fn new(terms: Vec<(IBig, Lit)>) -> Self {
        let weighty = terms.into_iter().filter(|(weight, lit)| weight.is_positive() && *lit != FALSE);
        let terms = weighty.map(|(weight, lit)| (weight.to_i64().unwrap_or(i64::MAX), lit)).collect();
        Self { terms, decimals: 0, notes: Vec::new(), warnings: Vec::new() }
    }

    /// The losses against the prices. `None` if their rounding could hide a difference between two sums.
    fn of_losses(priced: &Priced, target: Target, agents: usize) -> Option<Self> {
        let terms = priced.terms().into_iter().map(|(weight, lit)| (IBig::from(weight), lit)).collect_vec();
        let total: IBig = terms.iter().map(|(weight, _)| weight).sum();
        let constant: IBig = terms.iter().filter(|(_, lit)| lit.is_neg()).map(|(weight, _)| weight).sum();
        let for_32_bits = unit_for(&(constant + priced.losses.slack), 31);
        let fits = target == Target::Opb && for_32_bits <= IBig::from(COARSEST_OPB_UNIT);
        let unit = unit_for(&total, 61).max(if fits { for_32_bits } else { IBig::ONE });
        // A measure is up to four units too high for each agent.
        let error: IBig = IBig::from((NOISE + 4) * agents as i64) + (&unit - 1) * (agents + priced.row_terms());
        let mut costs = Self::new(terms.into_iter().map(|(weight, lit)| (weight / &unit, lit)).collect());
        costs.fit(target);
        let (top, per_cost) = (Value::from(priced.losses.top), Value::from_integer(unit));
        if let Some((measure, grain)) = &priced.losses.unit_and_grain {
            let [top, per_cost, most] = [top, per_cost, Value::from_integer(error.clone())].map(|it| &it / measure);
            costs.notes.push(format!("The sum of the utilities = {top} - {per_cost} * cost, give or take {most}."));
            costs
                .notes
                .push("Unequal sums differ by more than twice that, so the cheapest model is an optimum.".into());
            return (error * 2u8 < IBig::from(*grain)).then_some(costs);
        }
        let [top, per_cost, error] = [top, per_cost, Value::from_integer(error)].map(|it| it.to_f64() * LN_PER_MEASURE);
        costs.notes.push(format!("ln(product) = {top:.12} - {per_cost:.15e} * cost."));
        costs.note_rounding(1.01 * error, 0.0);
        Some(costs)
    }

    /// Says what the `error` in a logarithm means, and what a solver may have `missed` besides.
    fn note_rounding(&mut self, error: f64, missed: f64) {
        self.notes.push(format!("Logarithms are rounded: the error in ln(product) is at most {error:.3e}."));
        self.notes.push(format!("So the cheapest model's ln(product) is within {:.3e} of the optimum's.", 2.0 * error));
        self.notes
            .extend((missed > 0.0).then(|| format!("A solver that works in doubles may lose {missed:.3e} more.")));
        let loss = 2.0 * error + missed;
        self.warnings.extend(
            (loss > NOTABLE_LOSS)
                .then(|| format!("a solver's optimum may fall short by up to {loss:.1e} in ln(product); {EXACT_WAY}")),
        );
    }

    /// The cost over positive literals. Its constant goes on the variable that is always true, so that a solver reports
    /// the cost itself.
    pub(super) fn linear_terms(&self) -> Vec<(i64, Lit)> {
        let Row { terms, bound } = Row::new(self.terms.iter().copied(), 0);
        Row::new(terms.into_iter().chain([(-bound, TRUE)]), 0).terms
    }

    fn heaviest(&self) -> u64 {
        self.linear_terms().iter().map(|(weight, _)| weight.unsigned_abs()).max().unwrap_or(0)
    }

    /// Sets the decimals of an LP file, and returns the difference in weight that its solver may miss.
    fn fit(&mut self, target: Target) -> f64 {
        let heaviest = self.heaviest();
        if target == Target::Opb && heaviest > i32::MAX as u64 {
            self.warnings
                .push("the objective's weights need 64 bits; some solvers, such as clasp, read only 32".into());
        }
        if target != Target::Lp {
            return 0.0;
        }
        self.decimals = heaviest.to_string().len().saturating_sub(LP_DIGITS);
        (heaviest as f64 * LP_RESOLUTION).floor()
    }
}

/// The cost of falling short of a sum over agents of `worth(utility)`.
struct Shortfall {
    terms: Vec<(IBig, Lit)>,
    /// The sum at cost zero.
    top: IBig,
    /// For each agent, the lowest and the highest utility of each level that holds more than one.
    coarse: Vec<Vec<(IBig, IBig)>>,
}

impl Encoding<'_> {
    pub(super) fn costs(&mut self, formula: &mut Formula, target: Target) -> Encoded<Costs> {
        // With the constant that negated literals add, the weights stay below 2⁶³, and in an LP exact as doubles.
        let bits = if target == Target::Lp { 51 } else { 61 };
        // A MIP solver finds its own prices.
        let priced = self.priced.as_ref().filter(|_| target != Target::Lp);
        if let Some(costs) = priced.and_then(|it| Costs::of_losses(it, target, self.setting.game.agent_count())) {
            return Ok(costs);
        }
        match self.setting.problem.objective() {
            Objective::Nash | Objective::NashSupport => self.product_costs(formula, target, bits),
            Objective::Utilitarian => self.sum_costs(formula, target, bits),
            Objective::Egalitarian => self.least_costs(formula, target, bits),
        }
    }

    fn product_costs(&mut self, formula: &mut Formula, target: Target, bits: u64) -> Encoded<Costs> {
        let ln = |utility: &IBig| Value::from_integer(utility.clone()).ln().max(0.0);
        let highest = self.highest(formula)?;
        let (agents, by_support) = (highest.len(), self.setting.problem.objective() == Objective::NashSupport);
        let span = highest.iter().map(ln).sum::<f64>() + 1.0;
        let heaviest = span * if by_support { agents + 1 } else { 1 } as f64;
        let fitting =
            |bits: u64| ((bits as f64).exp2() / heaviest).log10().floor().clamp(0.0, LOG_DECIMALS.into()) as usize;
        let decimals = fitting(if target == Target::Opb && fitting(31) >= LEAST_OPB_DECIMALS { 31 } else { bits });
        let scale = 10f64.powi(decimals as i32);
        let rounded = |utility: &IBig| (ln(utility) * scale).round() as i64;
        // One more positive agent outweighs any product by a whole unit of the logarithm, which no tolerance hides.
        let bonus = if by_support { highest.iter().map(rounded).sum::<i64>() + scale as i64 } else { 0 };
        let worth = |utility: &IBig| IBig::from(if utility.is_zero() { 0 } else { bonus + rounded(utility) });
        let shortfall = self.shortfall(formula, target, Operation::Product, worth)?;

        let widest =
            |levels: &Vec<(IBig, IBig)>| levels.iter().map(|(low, high)| ln(high) - ln(low)).fold(0.0, f64::max);
        // The factor covers the doubles' own error and the rounding of the printed figure.
        let error =
            1.01 * (agents as f64 * 0.5 / scale + span * 1e-14 + shortfall.coarse.iter().map(widest).sum::<f64>());
        let mut costs = Costs::new(shortfall.terms);
        let missed = costs.fit(target) / scale;
        let cost = format!("cost / 10^{}", decimals as i64 - costs.decimals as i64);
        let top = shortfall.top.to_f64().value() / scale;
        costs.notes = if by_support {
            let (bonus, unit) = (bonus as f64 / scale, self.scale(1).ln());
            vec![format!("With a agents positive, ln(product) = {top:.12} - a * {:.12} - {cost}.", bonus + unit)]
        } else {
            let top = top - self.scale(agents).ln();
            vec![
                format!("ln(product) = {top:.12} - {cost}."),
                "Unsatisfiable means that no partition has a positive product.".into(),
            ]
        };
        costs.note_rounding(error, missed);
        Ok(costs)
    }

    fn sum_costs(&mut self, formula: &mut Formula, target: Target, bits: u64) -> Encoded<Costs> {
        let (terms, top, unit, roundings) = if let Layout::Listing(_) = self.layout {
            let highest = self.highest(formula)?;
            let unit = unit_for(&highest.iter().sum(), bits);
            let shortfall = self.shortfall(formula, target, Operation::Sum, |utility| utility / &unit)?;
            (shortfall.terms, shortfall.top * &unit, unit, highest.len())
        } else {
            let mut signed = Vec::new();
            for agent in self.counted() {
                signed.extend(self.layout.utility(formula, &self.setting, agent)?.terms(formula)?);
            }
            let top: IBig = signed.iter().map(|(weight, _)| weight).sum();
            // The constants come on TRUE, whose negation costs nothing.
            let missed =
                signed.into_iter().filter(|&(_, lit)| !lit != FALSE).map(|(weight, lit)| (weight, !lit)).collect_vec();
            let unit = unit_for(&missed.iter().map(|(weight, _)| weight).sum(), bits);
            let roundings = missed.len();
            (missed.into_iter().map(|(weight, lit)| (weight / &unit, lit)).collect(), top, unit, roundings)
        };
        let error = (&unit - 1) * roundings;
        Ok(self.explained(Costs::new(terms), target, "The sum of the utilities", [top, unit, error]))
    }

    /// A binary number that no counted utility is below is to be as high as it can.
    fn least_costs(&mut self, formula: &mut Formula, target: Target, bits: u64) -> Encoded<Costs> {
        let most = self.highest(formula)?.into_iter().min().unwrap_or_default();
        let unit = unit_for(&most, bits);
        let digits = (0..(most / &unit).bit_len()).map(|at| (IBig::ONE << at, formula.fresh())).collect_vec();
        for agent in self.counted() {
            let utility = self.layout.utility(formula, &self.setting, agent)?.terms(formula)?;
            let surplus = utility.into_iter().chain(digits.iter().map(|(weight, lit)| (-weight * &unit, *lit)));
            let covered = Linear::new(surplus, self.style.diagram_budget / 100).at_least(formula, &IBig::ZERO)?;
            formula.clause([covered]);
        }
        let top = digits.iter().map(|(weight, _)| weight * &unit).sum();
        let costs = Costs::new(digits.into_iter().map(|(weight, lit)| (weight, !lit)).collect());
        let error = &unit - 1;
        Ok(self.explained(costs, target, "The least utility", [top, unit, error]))
    }

    /// Adds the notes for a `subject` whose scaled value is `top` − `unit` · weight, give or take `error`.
    fn explained(&self, mut costs: Costs, target: Target, subject: &str, [top, unit, error]: [IBig; 3]) -> Costs {
        let real = |scaled: IBig| &Value::from_integer(scaled) / &self.scale(1);
        let missed = &unit * costs.fit(target) as u64;
        let per_cost = real(unit * 10u64.pow(costs.decimals as u32));
        costs.notes.push(format!("{subject} = {} - {per_cost} * cost, at the cheapest model.", real(top)));
        costs.notes.push(if error.is_zero() {
            "The weights are exact.".into()
        } else {
            let error = real(error.clone());
            format!("Weights are rounded: the error is at most {error}, and the loss against the optimum twice that.")
        });
        if !missed.is_zero() {
            costs.notes.push(format!("A solver that works in doubles may lose {} more.", real(missed.clone())));
        }
        let loss: IBig = 2 * error + missed;
        costs.warnings.extend(loss.is_positive().then(|| {
            let loss = real(loss).to_f64();
            format!("the values have more digits than a solver can weigh, so its optimum may fall short by {loss:.1e}; {EXACT_WAY}")
        }));
        costs
    }

    /// A bound on each counted agent's scaled utility.
    fn highest(&mut self, formula: &mut Formula) -> Encoded<Vec<IBig>> {
        let most = |agent| Ok(self.layout.utility(formula, &self.setting, agent)?.most().clone());
        self.setting.problem.counted_agents().map(most).collect()
    }

    /// `worth` must not fall as the utility rises.
    fn shortfall(
        &mut self,
        formula: &mut Formula,
        target: Target,
        operation: Operation,
        worth: impl Fn(&IBig) -> IBig,
    ) -> Encoded<Shortfall> {
        let mut best = vec![None; self.setting.game.agent_count()];
        for (agent, most) in self.counted().into_iter().zip(self.highest(formula)?) {
            best[agent.index()] = Some(worth(&most));
        }
        // A weight on each coalition gives the set partitioning program, whose relaxation is tight.
        if let Layout::Listing(listing) = &self.layout
            && target.has_rows()
        {
            let terms = listing.coalitions().iter().map(|coalition| {
                let members = coalition.members.iter().zip(&coalition.utilities);
                let losses =
                    members.filter_map(|(agent, utility)| Some(best[agent.index()].as_ref()? - worth(utility)));
                (losses.sum(), coalition.lit)
            });
            return Ok(Shortfall { terms: terms.collect(), top: best.iter().flatten().sum(), coarse: Vec::new() });
        }
        let mut shortfall = Shortfall { terms: Vec::new(), top: IBig::ZERO, coarse: Vec::new() };
        for agent in self.counted() {
            let utility = self.layout.utility(formula, &self.setting, agent)?;
            let levels = utility.levels(formula, operation, self.style.levels * LEVEL_FACTOR)?;
            let steps =
                levels.iter().tuple_windows().map(|(below, level)| (worth(&level.low) - worth(&below.low), !level.lit));
            shortfall.terms.extend(steps);
            shortfall.top += levels.last().map(|level| worth(&level.low)).unwrap_or_default();
            let wide = levels.into_iter().filter(|level| level.low < level.high);
            shortfall.coarse.push(wide.map(|level| (level.low, level.high)).collect());
        }
        Ok(shortfall)
    }
}

/// The least power of two by which `total` must be divided to fit in `bits` bits.
fn unit_for(total: &IBig, bits: u64) -> IBig {
    IBig::ONE << total.bit_len().saturating_sub(bits as usize)
}
