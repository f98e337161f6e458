use rand::RngExt;

use super::*;
use crate::game::{Agent, Constraints, GameBuilder, Objective};
use crate::solver::bound::tests::sparse_case;
use crate::solver::search::{Incumbent, Options, ScaledGame};
use crate::testing::{Case, rng};

/// What the coalition is worth to the relaxation, straight from the scaled values; `None` if it is not wanted.
fn worth(scaled: &ScaledGame, values: &[f32], curves: &Curves, members: &[usize]) -> Option<f64> {
    let agents: Vec<Agent> = members.iter().map(|&member| Agent::new(member)).collect();
    let each = |&member: &usize| {
        let utility = members.iter().map(|other| f64::from(values[member * scaled.agent_count() + other])).sum();
        let curve = &curves.each[member];
        (curves.is_optional[member] && utility >= 0.0 || utility >= curve.lowest())
            .then(|| if utility < curve.lowest() { -curves.bonus } else { curve.at(utility) })
    };
    members.iter().map(each).sum::<Option<f64>>().filter(|_| scaled.problem.game().rules().allow(&agents))
}

#[test]
fn a_pass_covers_every_coalition_from_any_prices_and_on_any_budget() {
    let (tight, cuts) =
        passes::<Connected>(|seed| if seed % 3 == 0 { Case::random(seed, 9) } else { sparse_case(seed) });
    assert!(tight > 200 && cuts > 50, "{tight} {cuts}");
}

#[test]
fn a_pass_over_cliques_covers_every_coalition_too() {
    let (tight, cuts) = passes::<Cliques>(|seed| {
        let (rng, n) = (&mut rng(seed), 4 + seed as usize % 6);
        let mut builder = GameBuilder::new((0..n).map(|agent| agent.to_string()));
        builder.default_value(-99);
        // No one lists the next agent, so everyone has a stranger.
        for (a, b) in (0..n).flat_map(|a| (a + 2..n).map(move |b| (a, b))).filter(|&pair| pair != (0, n - 1)) {
            if rng.random_bool(0.8) {
                let [given, received] = [(); 2].map(|()| if seed % 2 == 0 { 1 } else { rng.random_range(-1..4) });
                builder.set(Agent::new(a), Agent::new(b), given).set(Agent::new(b), Agent::new(a), received);
            }
        }
        let limited = Constraints { max_size: (seed % 5 == 0).then_some(3), ..Constraints::default() };
        let objective = [Objective::Nash, Objective::NashSupport, Objective::Utilitarian][seed as usize % 3];
        Case::new(builder.build().unwrap().with_constraints(limited).unwrap(), objective, false)
    });
    assert!(tight > 150 && cuts > 10, "{tight} {cuts}");
}

/// Checks passes on many games, and counts those that end with a tight coalition and the leaders who were cut short.
fn passes<P: Pricing>(case: impl Fn(u64) -> Case) -> (usize, usize) {
    let (mut tight, mut cuts) = (0, 0);
    for seed in 0..600 {
        let (case, rng) = (case(seed), &mut rng(seed));
        let (scaled, options) = (ScaledGame::for_goal(&case.problem, None), Options::default());
        let (incumbent, n) = (Incumbent::new(&case.problem, None), scaled.agent_count());
        let curves = Curves::new(&Search::new(&scaled, None, &incumbent, &options), Aim::Measure);
        let network = Network::new(&scaled);
        let roster = Roster::new(&network, &curves);
        let start: Vec<f64> = roster.modest_prices().iter().map(|price| price + rng.random_range(-0.3..0.9)).collect();
        let (mut pricing, mut pool) = (P::new(roster), Pool::new(n, &options.parameters));
        pricing.start_pass(&start, curves.bonus);
        let budget = if seed % 7 == 0 { rng.random_range(0..3000) } else { u64::MAX };
        cuts += (0..n).filter(|&leader| !pricing.cover(leader, budget, &mut pool).1).count();
        let mut prices = vec![0.0; n];
        roster::order(&network)
            .into_iter()
            .zip(pricing.roster().prices())
            .for_each(|(agent, price)| prices[agent] = price);
        let (values, mut highest) = (scaled.matrix(n), f64::NEG_INFINITY);
        for set in 1..1usize << n {
            let members: Vec<usize> = (0..n).filter(|agent| set >> agent & 1 == 1).collect();
            let cost: f64 = members.iter().map(|&member| prices[member] + TOLERANCE).sum();
            highest = highest.max(worth(&scaled, &values, &curves, &members).map_or(highest, |worth| worth - cost));
        }
        assert!(highest <= 0.0, "{highest} in {case:?}");
        tight += usize::from(highest > -1e-4);
    }
    (tight, cuts)
}
