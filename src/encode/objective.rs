//! Each objective as a cost to minimise, with whole weights of bounded size. See `encodings/objectives.md`.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use rustsat::types::Lit;

use super::Encoding;
use super::diagram::Operation;
use super::export::Target;
use super::formula::{Encoded, FALSE, Formula};
use super::layout::Layout;
use super::linear::Linear;
use crate::game::{Objective, Value};

/// Logarithms keep this many decimals, unless their sum would be too heavy.
const LOG_DECIMALS: i32 = 9;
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
}

/// The cost of falling short of a sum over agents of `worth(utility)`.
struct Shortfall {
    terms: Vec<(BigInt, Lit)>,
    /// The sum at cost zero.
    top: BigInt,
    /// For each agent, the lowest and the highest utility of each level that holds more than one.
    coarse: Vec<Vec<(BigInt, BigInt)>>,
}

impl Encoding<'_> {
    pub(super) fn costs(&mut self, formula: &mut Formula, target: Target) -> Encoded<Costs> {
        // With the constant that negated literals add, the weights stay below 2⁶³, and in an LP exact as doubles.
        let bits = if target == Target::Lp { 51 } else { 61 };
        let (terms, decimals, notes) = match self.setting.problem.objective() {
            Objective::Nash | Objective::NashSupport => self.product_costs(formula, target, bits)?,
            Objective::Utilitarian => self.sum_costs(formula, target, bits)?,
            Objective::Egalitarian => self.least_costs(formula, bits)?,
        };
        let weighty = terms.into_iter().filter(|(weight, lit)| weight.is_positive() && *lit != FALSE);
        Ok(Costs {
            terms: weighty.map(|(weight, lit)| (weight.to_i64().unwrap_or(i64::MAX), lit)).collect(),
            decimals,
            notes,
        })
    }

    fn product_costs(&mut self, formula: &mut Formula, target: Target, bits: u64) -> Encoded<Draft> {
        let ln = |utility: &BigInt| Value::from_integer(utility.clone()).ln().max(0.0);
        let highest = self.highest(formula)?;
        let (agents, by_support) = (highest.len(), self.setting.problem.objective() == Objective::NashSupport);
        let span = highest.iter().map(ln).sum::<f64>() + 1.0;
        let heaviest = span * if by_support { agents + 1 } else { 1 } as f64;
        let decimals = ((bits as f64).exp2() / heaviest).log10().floor().clamp(0.0, LOG_DECIMALS.into()) as usize;
        let scale = 10f64.powi(decimals as i32);
        let rounded = |utility: &BigInt| (ln(utility) * scale).round() as i64;
        let bonus = if by_support { highest.iter().map(rounded).sum::<i64>() + 1 } else { 0 };
        let worth = |utility: &BigInt| BigInt::from(if utility.is_zero() { 0 } else { bonus + rounded(utility) });
        let shortfall = self.shortfall(formula, target, Operation::Product, worth)?;

        let widest =
            |levels: &Vec<(BigInt, BigInt)>| levels.iter().map(|(low, high)| ln(high) - ln(low)).fold(0.0, f64::max);
        // The factor covers the doubles' own error and the rounding of the printed figure.
        let error =
            1.01 * (agents as f64 * 0.5 / scale + span * 1e-14 + shortfall.coarse.iter().map(widest).sum::<f64>());
        let cost = if target == Target::Lp { "cost".into() } else { format!("cost / 10^{decimals}") };
        let top = shortfall.top.to_f64().unwrap_or(f64::NAN) / scale;
        let mut notes = if by_support {
            let (bonus, unit) = (bonus as f64 / scale, self.scale(1).ln());
            vec![format!("With a agents positive, ln(product) = {top:.12} - a * {:.12} - {cost}.", bonus + unit)]
        } else {
            let top = top - self.scale(agents).ln();
            vec![
                format!("ln(product) = {top:.12} - {cost}."),
                "Unsatisfiable means that no partition has a positive product.".into(),
            ]
        };
        notes.push(format!("Logarithms are rounded: the error in ln(product) is at most {error:.3e}."));
        notes.push(format!("So the cheapest model's ln(product) is within {:.3e} of the optimum's.", 2.0 * error));
        Ok((shortfall.terms, decimals, notes))
    }

    fn sum_costs(&mut self, formula: &mut Formula, target: Target, bits: u64) -> Encoded<Draft> {
        let (terms, top, unit, roundings) = if let Layout::Listing(_) = self.layout {
            let highest = self.highest(formula)?;
            let unit = unit_for(&highest.iter().sum(), bits);
            let shortfall = self.shortfall(formula, target, Operation::Sum, |utility| utility / &unit)?;
            (shortfall.terms, shortfall.top * &unit, unit, highest.len())
        } else {
            let mut signed = Vec::new();
            for agent in self.counted() {
                signed.extend(self.layout.utility(formula, &self.setting, agent)?.terms());
            }
            let top: BigInt = signed.iter().map(|(weight, _)| weight).sum();
            // The constants come on TRUE, whose negation costs nothing.
            let missed =
                signed.into_iter().filter(|&(_, lit)| !lit != FALSE).map(|(weight, lit)| (weight, !lit)).collect_vec();
            let unit = unit_for(&missed.iter().map(|(weight, _)| weight).sum(), bits);
            let roundings = missed.len();
            (missed.into_iter().map(|(weight, lit)| (weight / &unit, lit)).collect(), top, unit, roundings)
        };
        Ok((terms, 0, self.linear_notes("The sum of the utilities", top, &unit, (&unit - 1) * roundings)))
    }

    /// A binary number that no counted utility is below is to be as high as it can.
    fn least_costs(&mut self, formula: &mut Formula, bits: u64) -> Encoded<Draft> {
        let most = self.highest(formula)?.into_iter().min().unwrap_or_default();
        let unit = unit_for(&most, bits);
        let digits = (0..(most / &unit).bits()).map(|at| (BigInt::from(1) << at, formula.fresh())).collect_vec();
        for agent in self.counted() {
            let utility = self.layout.utility(formula, &self.setting, agent)?.terms();
            let surplus = utility.into_iter().chain(digits.iter().map(|(weight, lit)| (-weight * &unit, *lit)));
            let covered = Linear::new(surplus, self.style.diagram_budget / 100).at_least(formula, &BigInt::ZERO)?;
            formula.clause([covered]);
        }
        let top = digits.iter().map(|(weight, _)| weight * &unit).sum();
        let notes = self.linear_notes("The least utility", top, &unit, &unit - 1);
        Ok((digits.into_iter().map(|(weight, lit)| (weight, !lit)).collect(), 0, notes))
    }

    fn linear_notes(&self, subject: &str, top: BigInt, unit: &BigInt, error: BigInt) -> Vec<String> {
        let real = |scaled: BigInt| &Value::from_integer(scaled) / &self.scale(1);
        let meaning = format!("{subject} = {} - {} * cost, at the cheapest model.", real(top), real(unit.clone()));
        let accuracy = if error.is_zero() {
            "The weights are exact.".into()
        } else {
            format!(
                "Weights are rounded: the error is at most {}, and the loss against the optimum twice that.",
                real(error)
            )
        };
        vec![meaning, accuracy]
    }

    /// A bound on each counted agent's scaled utility.
    fn highest(&mut self, formula: &mut Formula) -> Encoded<Vec<BigInt>> {
        let most = |agent| Ok(self.layout.utility(formula, &self.setting, agent)?.most().clone());
        self.setting.problem.counted_agents().map(most).collect()
    }

    /// `worth` must not fall as the utility rises.
    fn shortfall(
        &mut self,
        formula: &mut Formula,
        target: Target,
        operation: Operation,
        worth: impl Fn(&BigInt) -> BigInt,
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
        let mut shortfall = Shortfall { terms: Vec::new(), top: BigInt::ZERO, coarse: Vec::new() };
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

/// Terms, decimals and notes.
type Draft = (Vec<(BigInt, Lit)>, usize, Vec<String>);

/// The least power of two by which `total` must be divided to fit in `bits` bits.
fn unit_for(total: &BigInt, bits: u64) -> BigInt {
    BigInt::from(1) << total.bits().saturating_sub(bits)
}
