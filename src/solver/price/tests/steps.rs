//! Single steps of the engine against brute force: a pass, a round of cuts, and the search for remainders.

use super::*;

#[test]
fn a_pass_lists_exactly_the_coalitions_above_its_threshold() {
    for seed in cases(400) {
        let (rng, is_shifted) = (&mut rng(seed), seed % 7 < 2);
        let n = if seed % 10 == 0 { 18 } else { rng.random_range(6..14) };
        // A bound on the count turns off the restriction to connected coalitions.
        let constraints = crate::Constraints { max_coalitions: Some(n - 1), ..random_constraints(rng, n) };
        let objective = [Objective::Nash, Objective::NashSupport, Objective::Utilitarian][seed as usize % 3];
        let game = if is_shifted {
            crate::testing::game_from(n, |_, _| rng.random_range(-1..8).into())
        } else {
            random_game(rng, n)
        };
        let kinds = if seed % 5 < 2 { n / 3 } else { n };
        let agent =
            |i: usize, other: usize| crate::Agent::new(if i % kinds == other % kinds { n - 1 } else { i % kinds });
        let alike = crate::testing::game_from(n, |i, j| game.value(crate::Agent::new(i % kinds), agent(j, i)).clone());
        let case = Case::new(alike.with_constraints(constraints).unwrap(), objective, rng.random_bool(0.2));
        let case = if seed % 14 == 1 { case.fractional(seed / 14) } else { case };
        let (scaled, incumbent) = (ScaledGame::for_goal(&case.problem, None), Incumbent::new(&case.problem, None));
        let options = Options::default();
        let search = Search::new(&scaled, None, &incumbent, &options);
        let scaled = scaled.without_bonus();
        let unpleased =
            ColumnModel::new(&scaled).pleasing(0, 0.0, true).demand.unwrap().least_dual + rng.random_range(0.0..2.0);
        let (few_candidates, many_candidates, split_payback) = SPLITTINGS[seed as usize % 4];
        let parameters = Parameters {
            few_candidates,
            many_candidates,
            split_payback,
            convex_bound: true,
            centring: is_shifted,
            centring_least_size: 2,
            centring_least_share: 0.0,
            centring_most_dislike: 100.0,
            ..Parameters::random(seed)
        };
        let options = Options { isa: isa(seed as usize / 3), ..with(parameters) };
        let mut subproblem = Subproblem::new(ColumnModel::new(&scaled), &options);
        subproblem.find_twins();
        let model = &subproblem.model;
        let prices: Vec<f64> =
            scaled.terms.iter().map(|term| term.at(f64::from(term.ceiling) * rng.random_range(0.2..0.7))).collect();
        let cut = |_| {
            let (heap, density) = ([2, 2, 3, 5][rng.random_range(0..4)], rng.random_range(0.2..0.9));
            let tokens = (0..n as Member)
                .filter_map(|agent| Some((agent, rng.random_range(1..heap))).filter(|_| rng.random_bool(density)));
            (SubsetRow::new(tokens, heap), rng.random_range(0.0..1.0))
        };
        let cuts: Vec<_> = (0..seed / 2 % 3 * 4).map(cut).collect();
        let price = |set: usize| {
            let members: Vec<Member> = (0..n as Member).filter(|member| set >> member & 1 == 1).collect();
            let worth = model.evaluate(&members)?;
            let price = members.iter().map(|&member| prices[member as usize]).sum::<f64>()
                + cuts.iter().map(|(cut, price)| price * cut.heaps(&|agent| set >> agent & 1 == 1) as f64).sum::<f64>();
            Some((worth.value - unpleased * f64::from(worth.unpleased) - 0.5 - price, members))
        };
        let mut all: Vec<_> = (1..1 << n).filter_map(price).collect();
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        let Some(threshold) = all.get(rng.random_range(0..60)).map(|(reduced, _)| reduced - 1e-7) else { continue };
        // The cardinality dual takes up the threshold, so that no coalition counts as improving.
        let lift = all[0].0 + 1.0;
        let request = Request {
            prices: &prices,
            size_duals: &SizeDuals(vec![0.5 + lift]),
            cut_duals: &CutDuals::new(n, cuts.iter().map(|(cut, price)| (cut, *price))),
            unpleased,
            threshold: threshold - lift,
            allowance: 0.0,
            most_columns: 1 << 20,
            longest_list: 0,
            most_work: u64::MAX,
        };
        let pass = pricing::exhaust(&search, &subproblem, &request).unwrap();
        let mut listed: Vec<_> = pass.columns.ids().map(|id| pass.columns.members(id).to_vec()).collect();
        let mut expected: Vec<_> =
            all.into_iter().filter(|(reduced, _)| *reduced >= threshold).map(|(_, members)| members).collect();
        listed.sort();
        expected.sort();
        assert_eq!(listed, expected, "seed {seed}");
    }
}

#[test]
fn every_cut_that_is_found_is_broken_and_some_are_nested() {
    let mut nested = 0;
    for seed in cases(12) {
        let rng = &mut rng(seed);
        let game =
            crate::testing::game_from(60, |_, _| (rng.random_range(1..4) * i64::from(rng.random_bool(0.08))).into());
        let game = game.with_constraints(crate::Constraints { max_size: Some(3), ..Default::default() }).unwrap();
        let (problem, options) = (
            crate::Problem::new(game, Objective::Utilitarian),
            with(Parameters { large_game: 0, ..Parameters::default() }),
        );
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        let (search, model) = (Search::new(&scaled, None, &incumbent, &options), ColumnModel::new(&scaled));
        let columns = list_connected(&search, &model).unwrap().unwrap();
        let (mut master, ids) = (RestrictedMaster::new(&search, &model, &[0.0; 61], 50.0), columns.ids().collect_vec());
        master.load_best(&columns, &ids, &vec![0.0; ids.len()], ids.len());
        for _ in 0..30 {
            master.solve(&search, f64::NEG_INFINITY).unwrap();
            let (support, scope) = (master.support(), Scope { dense_size: 12, most_rank: 3, budget: u64::MAX });
            let cuts = violated_subset_rows(&search, &model, &columns, &master, scope).unwrap();
            for cut in &cuts {
                let left: f64 = support.iter().map(|&(id, level)| level * cut.coefficient(&columns, id) as f64).sum();
                assert!(left > f64::from(cut.rhs()) + 0.04, "seed {seed}: {cut:?} holds");
                nested += usize::from(cut.cut().unwrap().rank() > 1);
            }
            master.add_sides(&columns, &cuts, true);
        }
    }
    assert!(nested > 0);
}

#[test]
fn remainders_find_the_best_partition_that_lacks_one_coalition_at_most() {
    for seed in cases(300) {
        let rng = &mut rng(seed);
        let n = rng.random_range(4..9);
        let (max_size, max_coalitions) =
            (Some(rng.random_range(2..=n)), rng.random_bool(0.4).then(|| rng.random_range(2..5)));
        let game = crate::testing::game_from(n, |_, _| rng.random_range(-3..9).into());
        let Ok(game) = game.with_constraints(crate::Constraints { max_size, max_coalitions, ..Default::default() })
        else {
            continue;
        };
        let (problem, options) = (crate::Problem::new(game, Objective::Nash), Options::default());
        let (scaled, incumbent) = (ScaledGame::for_goal(&problem, None), Incumbent::new(&problem, None));
        let (search, model) = (Search::new(&scaled, None, &incumbent, &options), ColumnModel::new(&scaled));
        let prices: Vec<f64> = scaled.terms.iter().map(|term| term.at(term.ceiling.into())).collect();
        // For each set of agents: its best measure in so many listed coalitions, without and with one that is not.
        let (mut columns, mut reduced) = (Columns::new(n), Vec::new());
        let mut best = vec![[[f64::NEG_INFINITY; 2]; 9]; 1 << n];
        best[0][0][0] = 0.0;
        for set in 1..1usize << n {
            let members: Vec<Member> = (0..n as Member).filter(|member| set >> member & 1 == 1).collect();
            let Some(worth) = model.evaluate(&members) else { continue };
            let is_listed = rng.random_bool(0.4);
            if is_listed {
                columns.push(&members, worth);
                reduced.push(worth.value - members.iter().map(|&member| prices[usize::from(member)]).sum::<f64>());
            }
            for (rest, count) in itertools::iproduct!((0..set).filter(|rest| rest & set == 0), 1..9) {
                let ([none, one], own) = (best[rest][count - 1], &mut best[rest | set][count]);
                let [none, one] = if is_listed { [none, one] } else { [f64::NEG_INFINITY, none] };
                *own = [own[0].max(none + worth.value), own[1].max(one + worth.value)];
            }
        }
        let allowed = best[(1 << n) - 1].iter().take(1 + max_coalitions.unwrap_or(8));
        let expected = allowed.flatten().copied().fold(f64::NEG_INFINITY, f64::max);
        let outcome = search_remainders(&search, &model, &columns, &reduced, prices.iter().sum::<f64>() + 1e-9);
        assert!(outcome.is_ok() || incumbent.ceiling_reached().is_some());
        let found = search.target.best_measure();
        assert!(found == expected || (found - expected).abs() < 1e-9, "seed {seed}: {found} for {expected}");
    }
}
