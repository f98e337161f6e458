//! Proves that a node holds nothing but ties with the incumbent.
//!
//! A bound in floating point cannot tell a product equal to the incumbent's from one that is larger by one, and
//! ties can be astronomically many. So write each coalition's product as exponents of primes. Suppose that some
//! prices, one set per prime, make every column's exponent the sum of its rows' prices, and the incumbent's the sum
//! over the right-hand sides. Then every partition into these columns has the incumbent's exponents. The prices are
//! sought modulo a prime far above any exponent, where equal residues mean equal numbers.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::congruences::{Equation, System};
use crate::game::{Agent, Value};
use crate::solver::price::master::{Scan, SideRow, index_cuts, side_entries};
use crate::solver::price::model::{ColumnId, ColumnModel, Columns, Member, members_of};
use crate::solver::search::{Measure, Search};

/// A bound this near the incumbent may be a tie: it is above what the LP's noise adds to a bound.
pub(crate) const TIE_GAP: f64 = 1e-5;

/// What adding up and factoring one member's utility takes, where values are fractions.
const FACTORING_WORK: u64 = 8000;

/// Factors with their exponents.
type Exponents = Vec<(usize, i64)>;

/// Whether every wanted partition into the scanned columns would have the incumbent's score, so that there is none.
pub(crate) fn only_ties(
    search: &Search,
    model: &ColumnModel,
    columns: &Columns,
    ids: &[ColumnId],
    scan: &Scan,
) -> bool {
    let gap = scan.bound - model.own_measure(search.target.best_measure());
    let is_close = gap <= TIE_GAP + 2.0 * scan.prices.error;
    let is_sum = search.scaled.measure == Measure::Sum;
    if !is_close
        || !search.parameters.tie_proofs
        || is_sum && search.scaled.problem.game().is_additive()
        || !model.has_incumbent(search)
    {
        return false;
    }
    let Some((best, measure)) = search.target.best() else { return false };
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
        scan.prices.sides.iter().filter(|(_, price)| price.abs() > gap).map(|(row, _)| row.clone()).collect();
    gap < 0.0 || all_tie(search, model, columns, &ids, &tight, best.coalitions())
}

/// Whether every partition into these columns that meets the `tight` rows with equality has the score of `best`.
fn all_tie(
    search: &Search,
    model: &ColumnModel,
    columns: &Columns,
    ids: &[ColumnId],
    tight: &[SideRow],
    best: &[Vec<Agent>],
) -> bool {
    let parameters = search.parameters;
    let n = model.agent_count();
    let mut factoriser = Factoriser {
        model,
        largest_divisor: parameters.tie_largest_divisor,
        known: FxHashMap::default(),
        factors: FxHashMap::default(),
    };
    let (mut system, cuts) = (System::new(n + tight.len()), index_cuts(n, tight.iter()));
    let (mut entries_of, mut sides) = (side_entries(tight, &cuts, columns), Vec::new());
    let (mut rows, mut exponents, mut holding) = (Vec::new(), Vec::new(), 0);
    // An equation that held by chance may be broken by a later one, so go round until all hold at once. The incumbent's
    // has all rows, and would make the others dense if it came first.
    for column in ids.iter().copied().map(Some).chain([None]).cycle() {
        rows.clear();
        exponents.clear();
        if let Some(id) = column {
            // Rounded values are added as fractions and factored each time, which is slow.
            if !model.scaled.exact {
                search.stop.charge(FACTORING_WORK * columns.members(id).len() as u64);
                if search.stop.is_set() {
                    return false;
                }
            }
            rows.extend(columns.members(id).iter().map(|&member| (member as usize, 1)));
            entries_of(id, &mut sides);
            rows.extend(sides.drain(..).map(|at| (n + usize::from(at), 1)));
            factoriser.add(columns.members(id), true, &mut exponents);
        } else {
            rows.extend(std::iter::repeat_n(1, n).chain(tight.iter().map(|row| u64::from(row.rhs()))).enumerate());
            best.iter().for_each(|coalition| factoriser.add(&members_of(coalition), false, &mut exponents));
        }
        let equation = Equation { rows: &rows, exponents: &exponents };
        holding += 1;
        if !system.satisfies(&equation) {
            if factoriser.factors.len() > parameters.tie_most_primes || system.impose(&equation).is_none() {
                return false;
            }
            holding = 0;
        }
        if holding > ids.len() {
            break;
        }
    }
    true
}

struct Factoriser<'a> {
    model: &'a ColumnModel<'a>,
    /// What trial division up to here leaves counts as a prime. That is sound, as equal exponents still mean equal products.
    largest_divisor: i64,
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
            while divisor <= self.largest_divisor && divisor * divisor <= rest {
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
