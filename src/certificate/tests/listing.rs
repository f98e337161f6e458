//! The checker's search and logarithms against brute force.

use itertools::Itertools;
use num_bigint::BigInt;
use rand::RngExt;

use super::{case, seeds};
use crate::Value;
use crate::certificate::check::header::{Claim, Header};
use crate::certificate::check::listing::Listing;
use crate::certificate::check::model::Model;
use crate::certificate::check::number::{ONE, log};
use crate::certificate::check::prices::{Decision, Prices, Pricing, Row};
use crate::certificate::check::{Member, goals_of};
use crate::certificate::{fraction, header_of};
use crate::testing::rng;

#[test]
fn the_search_lists_exactly_the_coalitions_that_reach_the_threshold() {
    let mut listed = 0;
    for seed in seeds(500) {
        let (problem, rng) = (case(seed, 12).problem, &mut rng(seed));
        let (game, n) = (problem.game(), problem.game().agent_count());
        let bound = fraction(&Value::from(rng.random_range(0..4)));
        let claim = Claim::Bound(bound, problem.objective().counts_positive().then(|| rng.random_range(0..=n)));
        let header = Header { claim, ..header_of(&problem) };
        let model = Model::new(game, &header, &|_| Ok(())).unwrap();
        for goal in goals_of(&model, &header, &|_| Ok(())).unwrap().1 {
            let (size, last) = (rng.random_range(1..=n), n as Member - 1);
            let mut case = vec![Decision::AtLeast(Row::Size(size), 1), Decision::AtMost(Row::Positive, 1)];
            case.extend((n > 3 && rng.random_bool(0.2)).then_some(Decision::Together(0, last)));
            case.extend((n > 3 && rng.random_bool(0.2)).then_some(Decision::Apart(1, 2)));
            let listing = Listing::new(&goal, &case);
            let worth = |members: Vec<Member>| listing.worth(&members).map(|worth| (members, worth));
            let all = (0..=last).powerset().skip(1).filter_map(worth).collect_vec();
            // Prices near an average share leave many coalitions close to the best.
            let share =
                |agent| all.iter().filter(|c| c.0.contains(&agent)).map(|c| c.1.measure / c.0.len() as i64).max();
            let agents = (0..=last).map(|agent| share(agent).unwrap_or(0) - rng.random_range(0..ONE)).collect();
            let mut rows =
                vec![(Row::Size(size), rng.random_range(-ONE..ONE)), (Row::Positive, rng.random_range(-4 * ONE..ONE))];
            rows.push((Row::Heaps(3, (0..=last).step_by(2).zip([1, 2].into_iter().cycle()).collect()), ONE / 4));
            rows.retain(|_| rng.random_bool(0.3));
            let prices = Prices { agents, rows };
            let pricing = Pricing::new(&goal, &case, &prices).unwrap();
            for (members, worth) in all.iter().take(20) {
                let rows: i64 = prices.rows.iter().map(|(row, price)| price * row.count(&model, members, *worth)).sum();
                let agents: i64 = members.iter().map(|&member| prices.agents[member as usize]).sum();
                assert_eq!(pricing.reduced(members, *worth), worth.measure - agents - rows, "seed {seed}");
            }
            let ranked =
                all.iter().map(|(members, worth)| (pricing.reduced(members, *worth), members)).sorted().collect_vec();
            // A threshold that some coalition meets exactly shows a bound that is too low by one unit.
            for &(least, _) in [0, 3, 30].iter().filter_map(|&rank| ranked.iter().nth_back(rank)) {
                let mut found = Vec::new();
                let mut visit = |members: &[Member], _, reduced| {
                    found.push((reduced, members.to_vec()));
                    Ok(true)
                };
                listing.run(&pricing, least, &|_| Ok(()), &mut visit).unwrap();
                let expected = ranked.iter().filter(|c| c.0 >= least).map(|c| (c.0, c.1.clone())).collect_vec();
                assert_eq!(found.into_iter().sorted().collect_vec(), expected, "seed {seed}");
                listed += expected.len();
            }
        }
    }
    assert!(listed > 5000, "{listed}");
}

#[test]
fn logarithms_are_too_high_by_less_than_two_units() {
    let rng = &mut rng(0);
    let random =
        (0..3000).map(|_| u128::from(rng.random::<u64>() | 1) << rng.random_range(0..60) >> rng.random_range(0..63));
    let edges = (1..100).flat_map(|bits| [(1u128 << bits) - 1, 1 << bits, (1 << bits) + 1]);
    for x in (1..70_000).chain(random).chain(edges).filter(|&x| x > 0) {
        // A double has 14 bits to spare here.
        let excess = log(&BigInt::from(x)) as f64 - (x as f64).log2() * ONE as f64;
        assert!((-1e-3..1.001).contains(&excess), "{x}: {excess}");
    }
    assert_eq!(log(&(BigInt::from(3) << 5000)), log(&3.into()) + 5000 * ONE);
}
