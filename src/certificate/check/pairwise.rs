//! The steps that reason about pairs instead of coalitions, and so need no list.
//!
//! Each agent's term lies under a line of any slope. With lines for terms, a partition's measure is a constant plus a
//! *gain* for each pair that is together. Inequalities that every partition obeys move gains from pair to pair.

use num_traits::Signed;

use super::bounds::Term;
use super::fault::{Checked, Tick, require};
use super::goal::Goal;
use super::header::{Divisor, Member};
use super::listing::Listing;
use super::number::Fraction;
use super::prices::{Decision, Prices, Pricing};

/// Two agents, and whether they are together in all partitions of the case, or in none.
pub(crate) type Fact = (Member, Member, bool);

#[derive(Clone, Debug)]
pub(crate) enum Inequality {
    /// Of two disjoint sets, the pairs across that are together outnumber those within by at most the size of the
    /// smaller set (Grötschel and Wakabayashi, 1990).
    Sides([Vec<Member>; 2]),
    /// The agent has no more companions than the largest size allows.
    Seats(Member),
}

/// A slope for each agent, and inequalities with prices that are not negative.
#[derive(Clone, Debug)]
pub(crate) struct Tangents {
    pub slopes: Vec<i64>,
    pub cuts: Vec<(Inequality, i64)>,
}

/// What is known of the pairs in a case.
pub(crate) struct Pairs<'a> {
    goal: &'a Goal<'a>,
    values: Vec<Vec<[i32; 2]>>,
    terms: Vec<Term>,
    /// Agents who are together have one class. The table says which classes are apart.
    classes: Vec<usize>,
    apart: Vec<Vec<bool>>,
}

impl<'a> Pairs<'a> {
    /// `None` if no partition can have what is known.
    pub(crate) fn new(goal: &'a Goal<'a>, case: &[Decision], facts: &[Fact], tick: Tick) -> Checked<Option<Self>> {
        let n = goal.model.agents;
        require(goal.model.divisor == Divisor::One, "this step needs additive utilities")?;
        tick(n * (500 + 20 * n + goal.floor.words().pow(2)) + 5 * facts.len())?;
        let Listing { values, together, .. } = Listing::new(goal, case);
        let free = Pricing::new(goal, &[], &Prices { agents: vec![0; n], rows: Vec::new() })?;
        let terms: Vec<Term> = Term::all(goal, &values, &free, 1).collect();
        let known = |are_together| facts.iter().filter(move |fact| fact.2 == are_together).map(|&(a, b, _)| (a, b));
        let mut classes: Vec<usize> = (0..n).collect();
        for (a, b) in together.into_iter().chain(known(true)) {
            let (kept, lost) = (classes[a as usize], classes[b as usize]);
            if kept != lost {
                classes.iter_mut().filter(|class| **class == lost).for_each(|class| *class = kept);
            }
        }
        // Whoever must be apart has a value that cannot be borne.
        let is_unbearable = |&(a, b): &(usize, usize)| values[a][b][0] + terms[a].ceiling < terms[a].floor;
        let unbearable = (0..n).flat_map(|a| (0..n).map(move |b| (a, b))).filter(is_unbearable);
        let mut apart = vec![vec![false; n]; n];
        for (a, b) in unbearable.chain(known(false).map(|(a, b)| (a.into(), b.into()))) {
            (apart[classes[a]][classes[b]], apart[classes[b]][classes[a]]) = (true, true);
        }
        let fits = |class: usize| classes.iter().filter(|&&it| it == class).count() <= *goal.model.sizes.end();
        let is_possible = classes.iter().all(|&class| !apart[class][class] && fits(class));
        Ok(is_possible.then_some(Self { goal, values, terms, classes, apart }))
    }

    /// Whether the two are together, if that is known.
    pub(crate) fn get(&self, a: usize, b: usize) -> Option<bool> {
        let (a, b) = (self.classes[a], self.classes[b]);
        if a == b { Some(true) } else { self.apart[a][b].then_some(false) }
    }

    /// The open pairs that cannot go against their gain, or `None` if the target is out of reach.
    pub(crate) fn bound(&self, Tangents { slopes, cuts }: &Tangents, tick: Tick) -> Checked<Option<Vec<Fact>>> {
        let (n, mut slack) = (slopes.len(), -i128::from(self.goal.target));
        for (term, &slope) in self.terms.iter().zip(slopes) {
            tick(2 * term.ceiling as usize + 10 * n)?;
            let heights = (term.floor..=term.ceiling).map(|sum| term.at(sum) - slope * i64::from(sum));
            slack += i128::from(heights.max().expect("an agent who cannot reach its floor cannot bear itself"));
        }
        let line = |a: usize, b: usize| i128::from(slopes[a]) * i128::from(self.values[a][b][0]);
        let mut gains: Vec<Vec<i128>> = (0..n).map(|a| (0..a).map(|b| line(a, b) + line(b, a)).collect()).collect();
        for (inequality, price) in cuts {
            let price = i128::from(*price);
            let mut add = |a: Member, b: Member, amount| gains[a.max(b) as usize][a.min(b) as usize] += amount;
            match inequality {
                Inequality::Seats(a) => {
                    tick(2 * n)?;
                    (0..n as Member).filter(|b| b != a).for_each(|b| add(*a, b, -price));
                    slack += price * (*self.goal.model.sizes.end() as i128 - 1);
                }
                Inequality::Sides([one, other]) => {
                    tick(200 + (one.len() + other.len()).pow(2))?;
                    one.iter().for_each(|&a| other.iter().for_each(|&b| add(a, b, -price)));
                    for side in [one, other] {
                        (0..side.len()).for_each(|at| side[..at].iter().for_each(|&b| add(side[at], b, price)));
                    }
                    slack += price * one.len().min(other.len()) as i128;
                }
            }
        }
        let pairs = || (0..n).flat_map(|a| (0..a).map(move |b| (a, b))).map(|(a, b)| (a, b, gains[a][b]));
        slack += pairs().filter(|&(a, b, gain)| self.get(a, b).unwrap_or(gain > 0)).map(|pair| pair.2).sum::<i128>();
        let decided = pairs().filter(|&(a, b, gain)| gain.abs() > slack && self.get(a, b).is_none());
        Ok((slack >= 0).then(|| decided.map(|(a, b, gain)| (a as Member, b as Member, gain > 0)).collect()))
    }

    /// Whether someone is below zero, or the bar is missed, even if each has all the friends that it may have.
    pub(crate) fn utopia_falls_short(&self) -> bool {
        let model = self.goal.model;
        let best = |a: usize| {
            let joins = |&b: &Member| self.get(a, b.into()).unwrap_or(self.values[a][b as usize][0] > 0);
            model.utility(a as Member, &Vec::from_iter((0..model.agents as Member).filter(joins)))
        };
        let best: Vec<Fraction> = (0..model.agents).map(best).collect();
        best.iter().any(|utility| utility.top.is_negative())
            || self.goal.bar.as_ref().is_some_and(|bar| !bar.is_met(model, &best))
    }
}
