//! What the user asks, and whether a certificate's header answers that.

use dashu_int::IBig;
use itertools::Itertools;
use num_bigint::BigInt;

use super::check::header::{Claim, Divisor, Header, Member};
use super::check::number::Fraction;
use crate::export::Threshold;
use crate::game::DisjointSets;
use crate::{Constraints, Game, Partition, Problem, Result, Utility, Value};

/// What a certificate must be about. One of any other question is refused, however true it is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Question {
    /// The game with its constraints and utility, and the objective.
    pub problem: Problem,
    /// What a yes or a no must answer. Unless it is the file's, only a yes or a no will do.
    pub threshold: Threshold,
}

impl Question {
    /// Asks for the optimum of the problem, a bound on it, or whether its welfare can be positive.
    pub fn new(problem: Problem) -> Self {
        Self { problem, threshold: Threshold::OfFile(None) }
    }

    /// Whether the problem leaves the friendless out of its objective.
    pub fn ignores_friendless(&self) -> bool {
        self.problem.ignores_friendless()
    }

    /// The header's own question, in a game of its agents.
    pub(super) fn of(header: &Header, game: &Game) -> Result<Self> {
        let utility = Utility::ALL.into_iter().find(|&utility| divisor(utility) == header.divisor).unwrap_or_default();
        let game = game.with_utility(utility).with_constraints(header.constraints.clone())?;
        let problem = Problem::new(game, header.objective);
        let threshold = match &header.claim {
            Claim::Yes(least, _) | Claim::No(least) => {
                least.as_ref().map(value).map_or(Threshold::Positive, Threshold::AtLeast)
            }
            Claim::Optimal(_) | Claim::Infeasible | Claim::Bound(..) => Threshold::OfFile(None),
        };
        Ok(Self { problem: if header.ignores_friendless { problem.ignoring_friendless() } else { problem }, threshold })
    }

    /// What sets the header's problem apart from this one's, in words. It must have the game's number of agents.
    pub(super) fn differences(&self, header: &Header) -> Vec<String> {
        let (problem, game) = (&self.problem, self.problem.game());
        let mut found = Vec::new();
        if header.objective != problem.objective() {
            found.push(format!("the objective {}", header.objective));
        }
        if header.ignores_friendless != problem.ignores_friendless() {
            found.push(format!("the friendless {}", if header.ignores_friendless { "ignored" } else { "counted" }));
        }
        if header.divisor != divisor(game.utility_kind()) {
            found.push(format!("{} utilities", header.divisor.name()));
        }
        let others =
            differing(&header.constraints, &game.constraints().in_pairs(game.agent_count()), game.agent_count());
        found.extend((!others.is_empty()).then(|| format!("other constraints ({})", others.join(", "))));
        found
    }

    pub(super) fn other_threshold(&self, claim: &Claim) -> Option<&'static str> {
        let (Claim::Yes(answered, _) | Claim::No(answered)) = claim else {
            return (!matches!(self.threshold, Threshold::OfFile(_))).then_some("no yes or no");
        };
        match (answered, self.threshold.under(self.problem.objective())) {
            (None, Ok(None)) => None,
            (None, _) => Some("positive welfare in place of the threshold"),
            (Some(answered), Ok(Some(asked))) if answered.compare(&fraction(asked)).is_eq() => None,
            (Some(_), Ok(None)) => Some("a threshold in place of positive welfare"),
            (Some(_), _) => Some("another threshold"),
        }
    }
}

/// The kinds of constraint in which the two differ, by more than order, repetition or spelling.
/// Both must have their attributes as pairs.
fn differing(theirs: &Constraints, ours: &Constraints, agents: usize) -> Vec<&'static str> {
    // A certificate's numbers are signed.
    let fitted = |number: usize| i64::try_from(number).unwrap_or(i64::MAX);
    let lines = |kinds: &[&str]| {
        let of_kinds = |line: &String| line.split(' ').next().is_some_and(|key| kinds.contains(&key));
        [theirs, ours].map(|constraints| constraints.room_lines(0).into_iter().filter(of_kinds).collect_vec())
    };
    let kinds = [
        ("rooms", &["room", "room-quota"][..]),
        ("seats", &["seats"]),
        ("balance", &["balance"]),
        ("shares", &["share"]),
    ];
    let others = kinds.map(|(name, kinds)| (name, !lines(kinds).iter().all_equal()));
    let [theirs, ours] = [theirs, ours].map(|constraints| {
        let Constraints { max_coalitions, max_size, min_size, together, apart, groups, capacities, quotas, .. } =
            constraints;
        let bounds = [max_coalitions, max_size, min_size, groups].map(|bound| bound.map(fitted));
        let seats = capacities.iter().copied().map(fitted).sorted_unstable().collect_vec();
        let mut joined = DisjointSets::new(agents);
        together.iter().for_each(|(a, b)| joined.join(a.index(), b.index()));
        let apart = apart.iter().copied().sorted_unstable().dedup().collect_vec();
        let quotas = quotas.iter().map(|set| (&set.agents, fitted(set.min), set.max.min(set.agents.len())));
        (bounds, seats, joined.into_partition(), apart, quotas.sorted_unstable().dedup().collect_vec())
    });
    let bounds = ["max_coalitions", "max_size", "min_size", "groups"].into_iter().enumerate();
    let lists = [
        ("capacities", theirs.1 != ours.1),
        ("together", theirs.2 != ours.2),
        ("apart", theirs.3 != ours.3),
        ("quotas", theirs.4 != ours.4),
    ];
    let bounds = bounds.map(|(at, name)| (name, theirs.0[at] != ours.0[at]));
    bounds.chain(lists).chain(others).filter_map(|(name, differs)| differs.then_some(name)).collect()
}

/// The checker's header for the problem. Its source and its claim are yet to be set.
pub(crate) fn header_of(problem: &Problem) -> Header {
    Header {
        agents: problem.game().agent_count(),
        source: String::new(),
        objective: problem.objective(),
        ignores_friendless: problem.ignores_friendless(),
        divisor: divisor(problem.game().utility_kind()),
        constraints: problem.game().constraints().in_pairs(problem.game().agent_count()),
        claim: Claim::Infeasible,
    }
}

pub(crate) fn labels(partition: &Partition) -> Vec<Member> {
    partition.labels().iter().map(|&label| label as Member).collect()
}

fn divisor(utility: Utility) -> Divisor {
    match utility {
        Utility::Additive => Divisor::One,
        Utility::Fractional => Divisor::Size,
        Utility::ModifiedFractional => Divisor::Others,
    }
}

/// The checker has another library's integers than the solver, so numbers pass between the two as bytes.
pub(crate) fn fraction(value: &Value) -> Fraction {
    let [top, bottom] =
        [value.numerator(), value.denominator()].map(|it| BigInt::from_signed_bytes_le(&it.to_le_bytes()));
    Fraction { top, bottom }
}

pub(crate) fn value(exact: &Fraction) -> Value {
    let whole = |integer: &BigInt| Value::from_integer(IBig::from_le_bytes(&integer.to_signed_bytes_le()));
    &whole(&exact.top) / &whole(&exact.bottom)
}
