//! Proves that a node holds nothing but ties with the incumbent.
//!
//! A bound in floating point cannot tell a product equal to the incumbent's from one that is larger by one, and
//! ties can be astronomically many. So write each coalition's product as exponents of primes. Suppose that some
//! prices, one set per prime, make every column's exponent the sum of its rows' prices, and the incumbent's the sum
//! over the right-hand sides. Then every partition into these columns has the incumbent's exponents. The prices are
//! sought modulo a prime far above any exponent, where equal residues mean equal numbers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::game::{Agent, Value};
use crate::price::columns::{ColumnId, Columns, Member};
use crate::price::master::{Scan, SideRow};
use crate::price::model::Model;
use crate::search::Measure;
use crate::search::Search;

/// A bound this near the incumbent may be a tie.
pub(in crate::price) const TIE_GAP: f64 = 1e-5;
const MODULUS: u64 = (1 << 31) - 1;
/// Numbers are factored by trial division up to here. What is left counts as a prime, which is sound.
const LARGEST_DIVISOR: i64 = 2048;
/// With more primes than this the values are so varied that ties are few.
const MOST_FACTORS: usize = 256;

const FACTORING_WORK: u64 = 8000;

/// Factors with their exponents.
type Exponents = Vec<(usize, i64)>;

/// `Σ coefficient · price of row = exponents`.
struct Equation<'a> {
    rows: &'a [(usize, u64)],
    exponents: &'a [(usize, i64)],
}

/// Whether every wanted partition into the scanned columns would have the incumbent's score, so that there is none.
pub(in crate::price) fn only_ties(
    search: &Search,
    model: &Model,
    columns: &Columns,
    ids: &[ColumnId],
    scan: &Scan,
) -> bool {
    let gap = scan.bound - model.own_measure(search.best_measure());
    let is_close = gap <= TIE_GAP + 2.0 * scan.prices.error;
    let is_sum = search.scaled.measure == Measure::Sum;
    if !is_close || is_sum && search.scaled.problem.game().is_additive() || !model.has_incumbent(search) {
        return false;
    }
    let Some((best, measure)) = search.best() else { return false };
    // Another thread may have improved the incumbent since.
    let gap = scan.bound - model.own_measure(measure);
    let close = ids.iter().zip(&scan.reduced).filter(|(_, reduced)| **reduced >= -gap);
    let ids: Vec<ColumnId> = close.map(|(&id, _)| id).collect();
    if is_sum {
        // Sums of fractional utilities differ by a step that the sizes in play decide.
        let sizes = ids.iter().map(|&id| columns.members(id).len()).chain(best.coalitions().iter().map(Vec::len));
        let common = search.scaled.problem.game().utility_kind().common_multiple(sizes.unique());
        return gap + scan.prices.error < search.scaled.sum_granularity / Value::from_integer(common).to_f64();
    }
    // A row with a price above the gap has no slack in a wanted partition, as its slack is a whole number.
    let tight: Vec<SideRow> =
        scan.prices.sides.iter().filter(|(_, price)| price.abs() > gap).map(|&(row, _)| row).collect();
    gap < 0.0 || all_tie(search, model, columns, &ids, &tight, best.coalitions())
}

/// Whether every partition into these columns that meets the `tight` rows with equality has the score of `best`.
fn all_tie(
    search: &Search,
    model: &Model,
    columns: &Columns,
    ids: &[ColumnId],
    tight: &[SideRow],
    best: &[Vec<Agent>],
) -> bool {
    let n = model.agent_count();
    let mut factoriser = Factoriser { model, known: FxHashMap::default(), factors: FxHashMap::default() };
    let mut system = System::new(n + tight.len());
    let mut exponents = Vec::new();
    for coalition in best {
        factoriser.add(
            &coalition.iter().map(|agent| agent.index() as Member).collect::<Vec<_>>(),
            false,
            &mut exponents,
        );
    }
    let totals = tight.iter().map(|row| u64::from(row.rhs()));
    let whole: Vec<(usize, u64)> = std::iter::repeat_n(1, n).chain(totals).enumerate().collect();
    if system.impose(&Equation { rows: &whole, exponents: &exponents }).is_none() {
        return false;
    }
    // An equation that held by chance may be broken by a later one, so go round until all hold at once.
    let (mut rows, mut holding) = (Vec::new(), 0);
    for &id in ids.iter().cycle() {
        // Rounded values are added as fractions and factored each time, which is slow.
        if !model.scaled.exact {
            search.stop.charge(FACTORING_WORK * columns.members(id).len() as u64);
            if search.stop.is_set() {
                return false;
            }
        }
        rows.clear();
        rows.extend(columns.members(id).iter().map(|&member| (member as usize, 1)));
        let coefficients = (n..).zip(tight).map(|(at, row)| (at, row.coefficient(columns, id) as u64));
        rows.extend(coefficients.filter(|&(_, coefficient)| coefficient > 0));
        exponents.clear();
        factoriser.add(columns.members(id), true, &mut exponents);
        let equation = Equation { rows: &rows, exponents: &exponents };
        holding += 1;
        if !system.satisfies(&equation) {
            if factoriser.factors.len() > MOST_FACTORS || system.impose(&equation).is_none() {
                return false;
            }
            holding = 0;
        }
        if holding == ids.len() {
            break;
        }
    }
    true
}

struct Factoriser<'a> {
    model: &'a Model<'a>,
    /// The exponents of an agent's utility, by the bits of its scaled sum, where that is exact, and its divisor.
    known: FxHashMap<(Member, u32, usize), Exponents>,
    /// Factor 0 stands for the number of positive utilities; the others are numbered as they turn up.
    factors: FxHashMap<Value, usize>,
}

impl Factoriser<'_> {
    /// Appends the exponents of the counted members' positive utilities. `admitted` says that the model allows the coalition.
    fn add(&mut self, members: &[Member], admitted: bool, exponents: &mut Exponents) {
        let scaled = self.model.scaled;
        for &member in members.iter().filter(|&&member| scaled.terms[member as usize].logarithmic) {
            let divisor = scaled.problem.game().utility_kind().divisor(members.len());
            let key = (admitted && scaled.exact)
                .then(|| (member, self.model.scaled_utility(member, members).to_bits(), divisor));
            if let Some(known) = key.and_then(|key| self.known.get(&key)) {
                exponents.extend(known);
                continue;
            }
            let game = scaled.problem.game();
            let sum =
                members.iter().map(|&other| game.value(Agent::new(member.into()), Agent::new(other.into()))).sum();
            let factored = self.factor(&game.utility_kind().of(sum, members.len()));
            exponents.extend(&factored);
            self.known.extend(key.map(|key| (key, factored)));
        }
    }

    fn factor(&mut self, utility: &Value) -> Exponents {
        if !utility.is_positive() {
            return Vec::new();
        }
        let mut exponents = vec![(0, 1)];
        let mut record = |factor: Value, exponent: i64| {
            let next = self.factors.len() + 1;
            exponents.push((*self.factors.entry(factor).or_insert(next), exponent));
        };
        for (whole, sign) in [(utility.numerator(), 1), (utility.denominator(), -1)] {
            let whole = Value::from_integer(whole);
            let Some(mut rest) = whole.to_i64() else {
                record(whole, sign);
                continue;
            };
            let mut divisor = 2;
            while divisor <= LARGEST_DIVISOR && divisor * divisor <= rest {
                if rest % divisor == 0 {
                    rest /= divisor;
                    record(divisor.into(), sign);
                } else {
                    divisor += 1;
                }
            }
            if rest > 1 {
                record(rest.into(), sign);
            }
        }
        exponents
    }
}

/// The solutions of the equations imposed so far.
struct System {
    /// One solution: for each factor, the price of each row.
    prices: Vec<Vec<u32>>,
    /// The directions in which prices can still move.
    freedoms: Vec<Vec<u32>>,
    size: usize,
    residuals: Vec<i64>,
}

fn apply(rows: &[(usize, u64)], prices: &[u32]) -> u64 {
    rows.iter().map(|&(row, coefficient)| coefficient * u64::from(prices[row])).sum::<u64>() % MODULUS
}

fn add_multiple(target: &mut [u32], multiple: u64, source: &[u32]) {
    for (entry, &step) in target.iter_mut().zip(source).filter(|(_, step)| **step != 0) {
        *entry = ((u64::from(*entry) + multiple * u64::from(step)) % MODULUS) as u32;
    }
}

fn reciprocal(number: u64) -> u64 {
    let power = MODULUS - 2;
    (0..31)
        .rev()
        .fold(1, |result, bit| result * result % MODULUS * if power >> bit & 1 == 1 { number } else { 1 } % MODULUS)
}

impl System {
    fn new(size: usize) -> Self {
        let freedoms = (0..size).map(|row| (0..size).map(|other| u32::from(other == row)).collect()).collect();
        Self { prices: Vec::new(), freedoms, size, residuals: Vec::new() }
    }

    /// Whether the present solution satisfies the equation. Leaves what it lacks in `residuals`.
    fn satisfies(&mut self, equation: &Equation) -> bool {
        let factors = equation.exponents.iter().map(|&(factor, _)| factor + 1).fold(self.prices.len(), usize::max);
        self.prices.resize_with(factors, || vec![0; self.size]);
        self.residuals.clear();
        self.residuals.extend(self.prices.iter().map(|prices| -(apply(equation.rows, prices) as i64)));
        equation.exponents.iter().for_each(|&(factor, exponent)| self.residuals[factor] += exponent);
        self.residuals.iter_mut().for_each(|residual| *residual = residual.rem_euclid(MODULUS as i64));
        self.residuals.iter().all(|&residual| residual == 0)
    }

    /// Spends a freedom to make the equation hold for good; `None` if none bears on it.
    fn impose(&mut self, equation: &Equation) -> Option<()> {
        self.satisfies(equation);
        let effects: Vec<u64> = self.freedoms.iter().map(|freedom| apply(equation.rows, freedom)).collect();
        let spent = effects.iter().rposition(|&effect| effect != 0)?;
        let (direction, unit) = (std::mem::take(&mut self.freedoms[spent]), reciprocal(effects[spent]));
        for (prices, &residual) in self.prices.iter_mut().zip(&self.residuals).filter(|(_, residual)| **residual != 0) {
            add_multiple(prices, residual as u64 * unit % MODULUS, &direction);
        }
        for (freedom, &effect) in self.freedoms.iter_mut().zip(&effects).filter(|(_, effect)| **effect != 0) {
            add_multiple(freedom, (MODULUS - effect) * unit % MODULUS, &direction);
        }
        self.freedoms.remove(spent);
        Some(())
    }
}
