//! Comparisons of utilities: a mover's in two coalitions, and a member's with and without the mover.

use dashu_int::IBig;
use itertools::{Itertools, iproduct};
use num_traits::Signed;
use rustsat::types::Lit;

use super::pairs::Pairs;
use crate::game::{Agent, Utility};
use crate::sat::encode::circuit::Number;
use crate::sat::encode::formula::{Encoded, FALSE, Formula, TRUE};

/// A utility in binary.
pub(super) struct Ratio {
    sum: Number,
    divisor: Number,
}

impl Pairs<'_> {
    /// A literal that implies that `mover`, if it is elsewhere, does not gain by joining the coalition of `host`.
    /// `own` keeps the mover's utility from call to call.
    pub(super) fn is_content(
        &self,
        formula: &mut Formula,
        mover: Agent,
        host: Agent,
        own: &mut Option<Ratio>,
    ) -> Encoded<Lit> {
        let (here, there) = (self.sum(mover, mover), self.sum(mover, host));
        if self.game.is_additive() {
            return self.at_least(formula, here.into_iter().chain(there.into_iter().map(negated)), 0);
        }
        let own = match own {
            Some(own) => own,
            None => {
                let sum = Number::weighted(formula, &here, weight_of(&here, IBig::is_positive))?;
                own.insert(Ratio { sum, divisor: self.divisor(formula, mover, 0)? })
            }
        };
        // The other sum may be negative, so it is raised by all that can lower it.
        let (lift, top) = (-weight_of(&there, IBig::is_negative), weight_of(&there, IBig::is_positive));
        let lifted = there.into_iter().chain([(lift.clone(), TRUE)]).collect_vec();
        let offer =
            Ratio { sum: Number::weighted(formula, &lifted, top + &lift)?, divisor: self.divisor(formula, host, 1)? };
        let mut terms = product(formula, &own.sum, &offer.divisor);
        terms.extend(product(formula, &offer.sum, &own.divisor).into_iter().map(negated));
        terms.extend(own.divisor.bits.iter().enumerate().map(|(place, &bit)| (&lift << place, bit)));
        self.at_least(formula, terms, 0)
    }

    /// The divisor of the coalition of `member` after this many have joined it.
    fn divisor(&self, formula: &mut Formula, member: Agent, joined: i32) -> Encoded<Number> {
        let constant = joined - i32::from(self.game.utility_kind() == Utility::ModifiedFractional);
        let terms = self.coalition(member).map(|(_, lit)| (IBig::ONE, lit)).chain([(constant.into(), TRUE)]);
        Ok(Number::weighted(formula, &terms.collect_vec(), IBig::from(self.largest) + constant)?.or_one(formula))
    }

    /// A literal that implies that `member` loses if `mover` joins it: it values the mover below 0, or below its mean.
    pub(super) fn objects(&self, formula: &mut Formula, member: Agent, mover: Agent) -> Encoded<Lit> {
        match self.game.value(member, mover) {
            value if value.is_negative() => Ok(TRUE),
            _ if self.game.is_additive() => Ok(FALSE),
            _ => self.at_least(formula, self.mean_less_value(member, mover), 1),
        }
    }

    /// A literal that implies that `member`, if it is with `mover`, loses when the mover leaves.
    pub(super) fn clings(&mut self, formula: &mut Formula, member: Agent, mover: Agent) -> Encoded<Lit> {
        let likes = self.game.value(member, mover).is_positive();
        if !likes || self.game.is_additive() {
            return Ok(if likes { TRUE } else { FALSE });
        }
        let is_above_mean = self.at_least(formula, self.mean_less_value(member, mover).map(negated), 1)?;
        let is_left_alone = !self.size(formula, member)?.reaches(3);
        Ok(formula.implying_any([is_above_mean, is_left_alone]))
    }

    /// The member's utility less its value for the mover, times the divisor.
    fn mean_less_value(&self, member: Agent, mover: Agent) -> impl Iterator<Item = (IBig, Lit)> {
        let (values, counts_itself) = (&self.values[member.index()], self.game.utility_kind() == Utility::Fractional);
        let counted = self.coalition(member).filter(move |&(other, _)| other != member || counts_itself);
        counted.map(move |(other, lit)| (&values[other.index()] - &values[mover.index()], lit))
    }
}

fn negated((weight, lit): (IBig, Lit)) -> (IBig, Lit) {
    (-weight, lit)
}

fn weight_of(terms: &[(IBig, Lit)], is_taken: fn(&IBig) -> bool) -> IBig {
    terms.iter().map(|(weight, _)| weight).filter(|weight| is_taken(weight)).sum()
}

/// The product as Σ weight · literal.
fn product(formula: &mut Formula, a: &Number, b: &Number) -> Vec<(IBig, Lit)> {
    let bits = iproduct!(a.bits.iter().enumerate(), b.bits.iter().enumerate());
    bits.map(|((i, &x), (j, &y))| (IBig::ONE << (i + j), formula.and(x, y))).collect()
}
