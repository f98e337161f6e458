//! The paper's approximations of Nash welfare, and which guarantee holds for a game.
//!
//! In an AEG a factor of pairs and triangles gives everyone at least 1, and no one can have more than the largest
//! coalition allows (Theorems 3.3 and 6.4). In a symmetric AFG, Algorithm 1 lets those whom the packing leaves out,
//! and some of the packed, move to better coalitions (Theorem 4.1). In any AFG the grand coalition is within n/2:
//! see `docs/paper.md`. Constraints can only lower the optimum, so a guarantee stands whenever the partition happens to meet them.

use itertools::Itertools;

use super::graph::Graph;
use super::{mutual_friends, packing, pairs, two_coalitions};
use crate::game::{Agent, Class, Constraints, Game, Objective, Partition, Problem};
use crate::{Error, Result, Stop};

/// What is known of a partition's distance from the optimum.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Guarantee {
    /// The optimum is at most this many times its welfare.
    Within {
        /// The factor, rounded up to a whole number.
        factor: usize,
        /// What it rests on.
        by: Theorem,
    },
    /// It is optimal; or, where there is no partition, none fits.
    Exact(Theorem),
    /// Nothing.
    Outside(Obstacle),
}

/// The result that a guarantee rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Theorem {
    /// Lemma 2: an AEG without a factor has optimum 0.
    NoFactor,
    /// Lemma 3: an AFG with a friendless agent has optimum 0.
    Friendless,
    /// Theorem 3.3.
    Factor,
    /// Theorem 6.4.
    BoundedFactor,
    /// Theorem 4.1.
    Stars,
    /// Theorem 6.1.
    TwoCoalitions,
    /// Proposition 1.
    Matching,
    /// The grand coalition of an AFG in which everyone has a friend is within n/2. This is not in the paper.
    GrandCoalition,
}

/// Why no theorem applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The game is neither an AEG nor an AFG.
    Values,
    /// The algorithm is for the other of the two classes.
    OtherClass,
    /// The game is an AFG with a one-way friendship.
    Asymmetry,
    /// The algorithm's partition breaks a constraint.
    Constraints,
    /// The algorithm was stopped.
    Stopped,
}

/// One way to approximate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Algorithm {
    /// A factor of pairs and triangles, for an AEG (Theorems 3.3 and 6.4)
    Packing,
    /// The paper's Algorithm 1, for a symmetric AFG (Theorem 4.1)
    Stars,
    /// The grand coalition, for any AFG
    Grand,
}

/// The result of [`approximate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Approximation {
    /// Individually rational and within the constraints.
    pub partition: Option<Partition>,
    /// How far its Nash welfare can be from the optimum.
    pub guarantee: Guarantee,
}

/// A partition in polynomial time: the best of those that the algorithms give, with the best of their guarantees.
/// An error unless the game is additive, as the theorems assume.
pub fn approximate(game: &Game, stop: &Stop) -> Result<Approximation> {
    let (problem, n) = (additive(game)?, game.agent_count());
    let exact = (two_coalitions::optimum(&problem).map(|exact| (exact, Theorem::TwoCoalitions)))
        .or_else(|| pairs::optimum(&problem, stop).map(|exact| (exact, Theorem::Matching)));
    if let Some((exact, by)) = exact {
        return Ok(Approximation { partition: exact.into_partition(), guarantee: Guarantee::Exact(by) });
    }
    let algorithms: &[Algorithm] = match game.class() {
        Some(Class::Afg) => &[Algorithm::Grand, Algorithm::Stars],
        _ => &[Algorithm::Packing],
    };
    let found: Vec<_> = algorithms.iter().map(|&algorithm| approximate_by(game, algorithm, stop)).try_collect()?;
    let holding = found.iter().map(|found| found.guarantee).find(|it| !matches!(it, Guarantee::Outside(_)));
    let packed = holding.is_none().then(|| pack(game, stop).ok().flatten()).flatten();
    let guarantee = holding.unwrap_or(found[0].guarantee);
    let simple = [Partition::singletons(n), Partition::grand(n)].into_iter().chain(packed);
    let scored =
        simple.chain(found.into_iter().filter_map(|it| it.partition)).filter_map(|it| Some((problem.score(&it)?, it)));
    Ok(Approximation { partition: scored.max_by(|a, b| a.0.cmp(&b.0)).map(|(_, best)| best), guarantee })
}

/// The partition of one algorithm, if it fits. Outside its class of games, that is everyone alone.
pub fn approximate_by(game: &Game, algorithm: Algorithm, stop: &Stop) -> Result<Approximation> {
    let (problem, (partition, guarantee)) = (additive(game)?, run(game, algorithm, stop)?);
    let partition = problem.score(&partition).map(|_| partition);
    let is_broken = partition.is_none() && !matches!(guarantee, Guarantee::Outside(_));
    Ok(Approximation {
        partition,
        guarantee: if is_broken { Guarantee::Outside(Obstacle::Constraints) } else { guarantee },
    })
}

fn additive(game: &Game) -> Result<Problem> {
    if !game.is_additive() {
        return Err(Error::Invalid(format!(
            "the approximations are for additive utilities, and this game's are {}; use `solve` with a time limit",
            game.utility_kind()
        )));
    }
    Ok(Problem::new(game.clone(), Objective::Nash))
}

/// A bound on the optimum that needs no theorem: the welfare if every agent had the best company that fits.
pub(crate) fn upper_bound(game: &Game) -> f64 {
    /// Far above the rounding of the logarithms.
    const MARGIN: f64 = 1e-9;
    let log_sum: f64 = game.agents().map(|agent| game.best_utility(agent, game.size_limit() - 1).ln()).sum();
    if log_sum == f64::NEG_INFINITY {
        0.0
    } else {
        (log_sum / game.agent_count() as f64 + MARGIN).exp().max(f64::MIN_POSITIVE)
    }
}

/// A partition, and the guarantee that it has if it meets the constraints.
fn run(game: &Game, algorithm: Algorithm, stop: &Stop) -> Result<(Partition, Guarantee)> {
    let n = game.agent_count();
    let alone = |guarantee| Ok((Partition::singletons(n), guarantee));
    match (algorithm, game.class()) {
        (Algorithm::Packing, Some(Class::Aeg)) => {
            let Some(packed) = pack(game, stop)? else { return alone(Guarantee::Outside(Obstacle::Stopped)) };
            let guarantee = match game.size_limit() {
                _ if packed.coalitions().iter().any(|members| members.len() == 1) => {
                    Guarantee::Exact(Theorem::NoFactor)
                }
                size if size < n => Guarantee::Within { factor: size - 1, by: Theorem::BoundedFactor },
                _ => Guarantee::Within { factor: n - 1, by: Theorem::Factor },
            };
            Ok((packed, guarantee))
        }
        (Algorithm::Stars | Algorithm::Grand, Some(Class::Afg))
            if game.agents().any(|agent| game.is_friendless(agent)) =>
        {
            alone(Guarantee::Exact(Theorem::Friendless))
        }
        (Algorithm::Grand, Some(Class::Afg)) => {
            Ok((Partition::grand(n), Guarantee::Within { factor: n.div_ceil(2), by: Theorem::GrandCoalition }))
        }
        (Algorithm::Stars, Some(Class::Afg)) if game.is_symmetric() => {
            let friends = friendships(&game.with_constraints(Constraints::default())?)?;
            let Some(packed) = packing::pairs_and_triangles(&friends, stop) else {
                return alone(Guarantee::Outside(Obstacle::Stopped));
            };
            Ok((stars(&friends, &packed), Guarantee::Within { factor: 2 * n, by: Theorem::Stars }))
        }
        (Algorithm::Stars, Some(Class::Afg)) => alone(Guarantee::Outside(Obstacle::Asymmetry)),
        (_, Some(_)) => alone(Guarantee::Outside(Obstacle::OtherClass)),
        (_, None) => alone(Guarantee::Outside(Obstacle::Values)),
    }
}

fn pack(game: &Game, stop: &Stop) -> Result<Option<Partition>> {
    Ok(packing::for_game(game, &friendships(game)?, stop))
}

fn friendships(game: &Game) -> Result<Graph> {
    mutual_friends(game).ok_or_else(|| {
        Error::TooLarge(format!(
            "the positive default value makes friends of nearly all pairs of {} agents, too many to pack; \
             use `solve` with a time limit",
            game.agent_count()
        ))
    })
}

/// Algorithm 1 on the friendships of a symmetric AFG in which everyone has a friend, from a maximum packing.
pub(super) fn stars(friends: &Graph, packed: &Partition) -> Partition {
    let mut sizes = packed.coalitions().iter().map(Vec::len).collect_vec();
    let mut home = friends.vertices().map(|agent| packed.position_of(Agent::new(agent))).collect_vec();
    let mut friends_at_home = home.iter().map(|&coalition| sizes[coalition] - 1).collect_vec();
    let knows_unpacked = |agent: &Agent| friends.neighbours(agent.index()).any(|friend| friends_at_home[friend] == 0);
    let movers = packed.coalitions().iter().filter_map(|members| match &members[..] {
        [unpacked] => Some(unpacked),
        [a, b] if knows_unpacked(a) != knows_unpacked(b) => Some(if knows_unpacked(a) { b } else { a }),
        _ => None,
    });
    let movers = movers.map(|agent| agent.index()).collect_vec();

    let utility =
        |friends_there: usize, others: usize| ((friends.vertex_count() + 1) * friends_there) as i64 - others as i64;
    let mut friends_in = vec![0; sizes.len()];
    // Each move raises the sum of all utilities, so this ends.
    let mut has_moved = true;
    while std::mem::take(&mut has_moved) {
        for &agent in &movers {
            let from = home[agent];
            let is_needed = |friend: usize| home[friend] == from && friends_at_home[friend] == 1;
            if sizes[from] == 2 || friends.neighbours(agent).any(is_needed) {
                continue;
            }
            friends.neighbours(agent).for_each(|friend| friends_in[home[friend]] += 1);
            let elsewhere = friends.neighbours(agent).map(|friend| home[friend]).filter(|&to| to != from);
            let best = elsewhere.map(|to| (utility(friends_in[to], sizes[to]), to, friends_in[to])).max();
            friends.neighbours(agent).for_each(|friend| friends_in[home[friend]] = 0);
            let present = utility(friends_at_home[agent], sizes[from] - 1);
            let Some((_, to, friends_there)) = best.filter(|&(offered, ..)| offered > present) else { continue };
            for friend in friends.neighbours(agent) {
                friends_at_home[friend] += usize::from(home[friend] == to);
                friends_at_home[friend] -= usize::from(home[friend] == from);
            }
            (home[agent], friends_at_home[agent]) = (to, friends_there);
            sizes[from] -= 1;
            sizes[to] += 1;
            has_moved = true;
        }
    }
    Partition::from_labels(home)
}
