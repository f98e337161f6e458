//! Certificates that have been tampered with. Whatever the checker still accepts must be true by the oracle.

use itertools::Itertools;
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64;

use super::{accepted, case, certifier, for_pairs, is_true, seeds};
use crate::certificate::check::header::Claim;
use crate::certificate::check::number::ONE;
use crate::certificate::{Source, labels};
use crate::testing::{Case, game_from, rng};
use crate::{Agent, Game, Stop, Value};

/// The lines of a certificate of the oracle's answer, up to the claim and after it.
fn certified(case: &Case, seed: u64) -> (Vec<String>, Vec<String>) {
    let (problem, best) = (&case.problem, case.admissible().into_iter().max_by_key(|(_, score)| score.clone()));
    let brief = best.as_ref().filter(|_| seed.is_multiple_of(2)).map(|(best, _)| for_pairs(best)).unwrap_or_default();
    let claim = best.map_or(Claim::Infeasible, |(best, _)| Claim::Optimal(labels(&best)));
    let certificate = certifier(problem, Default::default()).attempt(claim, &brief, &Stop::new()).unwrap();
    let mut header = certificate.text().lines().map(str::to_owned).collect_vec();
    let steps = header.split_off(1 + header.iter().position(|line| line.starts_with("claim")).unwrap());
    (header, steps)
}

/// Changes a price, a cut, a limit or a pair, lowers all prices of a step, or drops, repeats or replaces a step.
fn damaged(steps: &[String], rng: &mut Pcg64) -> Vec<String> {
    let (mut steps, at) = (steps.to_vec(), rng.random_range(0..steps.len()));
    let mut words = steps[at].split(' ').map(str::to_owned).collect_vec();
    let numbers = words.iter().positions(|word| word.parse::<i64>().is_ok()).collect_vec();
    let mut change =
        |place: usize, by: &dyn Fn(i64) -> i64| words[place] = by(words[place].parse().unwrap()).to_string();
    let (amount, place) = (1 << rng.random_range(0..36), numbers.choose(rng).copied());
    match (rng.random_range(0..9), place) {
        (0, Some(place)) => change(place, &|number| number - amount),
        (1, Some(place)) => change(place, &|number| -number),
        (2, Some(place)) => change(place, &|number| number + amount % 3 * 2 - 3),
        (3, Some(_)) => numbers.iter().for_each(|&place| change(place, &|n| if n.abs() > 99 { n - amount } else { n })),
        (4, _) => words = vec![["best", "powers", "utopia", "keep"][rng.random_range(0..4)].into()],
        (5, _) => words.extend(
            [format!("pairs 3 0 1 2 {}", -amount), format!("size {} {}", 1 + at % 2, -ONE)].choose(rng).cloned(),
        ),
        (6, _) => steps.truncate(at + 1),
        (7, _) => steps.insert(at, steps[at].clone()),
        _ => return [&steps[..at], &steps[at + 1..]].concat(),
    }
    steps[at] = words.join(" ");
    steps
}

/// Counts of forgeries, and of those that were accepted.
#[derive(Debug, Default)]
struct Tally(usize, usize);

impl Tally {
    /// Tries the steps, as they are and damaged, under a header whose `source` is mended to fit the game.
    fn attempt(&mut self, game: &Game, header: &[String], steps: &[String], seed: u64) {
        let source = Source::new(game, Vec::new());
        let (mut header, rng) = (header.to_vec(), &mut rng(seed));
        header[1] = format!("source {}", serde_json::to_string(&source).unwrap());
        let mut is_known_true = false;
        for round in 0..8 {
            let text =
                [header.clone(), if round == 0 { steps.to_vec() } else { damaged(steps, rng) }].concat().join("\n");
            self.0 += 1;
            if let Some(proved) = accepted(game, &text) {
                assert!(is_known_true || is_true(&proved), "seed {seed} proves a false claim:\n{text}");
                (is_known_true, self.1) = (true, self.1 + 1);
            }
        }
    }

    fn expect_both_verdicts(&self) {
        assert!(self.1 > self.0 / 100 && self.1 < self.0 * 9 / 10, "{self:?}");
    }
}

#[test]
fn no_proof_carries_a_worse_partition_or_a_lower_bound() {
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let case = case(seed, 6);
        let (mut header, steps) = certified(&case, seed);
        let ranked = case.admissible().into_iter().sorted_by(|a, b| b.1.cmp(&a.1)).dedup_by(|a, b| a.1 == b.1);
        let mut claims = vec!["infeasible".to_owned(), "no positive".to_owned()];
        for (partition, (agents, value)) in ranked.take(2) {
            let agents = if case.problem.objective().counts_positive() { format!(" {agents}") } else { String::new() };
            claims.push(format!("optimal {}", labels(&partition).iter().format(" ")));
            claims.extend([format!("bound {value}{agents}"), format!("no {value}")]);
        }
        for claim in claims {
            *header.last_mut().unwrap() = format!("claim {claim}");
            tally.attempt(case.problem.game(), &header, &steps, seed);
        }
    }
    tally.expect_both_verdicts();
}

#[test]
fn no_proof_hides_the_best_coalition_or_a_branch() {
    let mut tally = Tally::default();
    for seed in seeds(300) {
        let case = case(seed, 6);
        let (game, best) = (case.problem.game(), case.admissible().into_iter().max_by_key(|(_, score)| score.clone()));
        let Some(members) = best.iter().flat_map(|(best, _)| best.coalitions()).find(|c| c.len() > 1) else { continue };
        // A sound proof for the game in which two members of that coalition are apart.
        let (mut constraints, (a, b)) = (game.constraints().clone(), (members[0], members[1]));
        constraints.apart.push((a, b));
        let narrowed =
            Case::new(game.with_constraints(constraints).unwrap(), case.problem.objective(), case.ignore_friendless);
        let (mut header, steps) = certified(&narrowed, seed);
        header.retain(|line| *line != format!("apart {} {}", a.index(), b.index()));
        let pair = [format!("pair {} {}", a.index(), b.index())];
        for steps in [steps.clone(), [&pair[..], &steps].concat(), [&pair[..], &steps, &steps].concat()] {
            tally.attempt(game, &header, &steps, seed);
        }
    }
    tally.expect_both_verdicts();
}

#[test]
fn no_proof_carries_over_to_a_game_in_which_it_is_false() {
    let mut tally = Tally::default();
    for seed in seeds(200) {
        let (case, rng) = (case(seed, 6), &mut rng(seed));
        let (game, (header, steps)) = (case.problem.game(), certified(&case, seed));
        let n = game.agent_count();
        for change in ["1", "-1", "1e-9", "1/3", "50"].map(|text| text.parse::<Value>().unwrap()) {
            let pair = (rng.random_range(0..n), rng.random_range(0..n));
            let value =
                |i, j| game.value(Agent::new(i), Agent::new(j)) + if (i, j) == pair { &change } else { &Value::ZERO };
            let changed = game_from(n, value).with_constraints(game.constraints().clone()).unwrap();
            let changed = changed.with_utility(game.utility_kind());
            assert!(pair.0 == pair.1 || accepted(&changed, &[&header[..], &steps].concat().join("\n")).is_none());
            tally.attempt(&changed, &header, &steps, seed);
        }
        let free = game.with_constraints(Default::default()).unwrap();
        tally.attempt(&free, &[&header[..5], &header[header.len() - 1..]].concat(), &steps, seed);
    }
    tally.expect_both_verdicts();
}
