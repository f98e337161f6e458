//! Chooses among a survey's equally good partitions: the fewest broken objections, and then the fewest people alone.

use itertools::Itertools;

use crate::Stop;
use crate::game::{Agent, Aggregate, Objective, Partition, Problem, Score};

/// The work of looking at one pair in a coalition.
const PAIR_WORK: u64 = 40;

/// The broken objections, and the people alone.
type Rudeness = (usize, usize);

/// Moves and swaps those who have a part in either, for as long as that helps and the partition scores no less.
pub(super) fn most_courteous(problem: &Problem, mut partition: Partition, budget: &Stop) -> Partition {
    // Where all partitions score 0, those who are pleased should stay so.
    let is_ruined = problem.score(&partition).is_some_and(|score| problem.is_ruined(&score));
    let problem = &problem.with_objective(if is_ruined { Objective::NashSupport } else { problem.objective() });
    let Some(mut score) = problem.score(&partition) else { return partition };
    let game = problem.game();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for agent in game.occupants().take_while(|_| !budget.is_set()) {
            let members = game.occupants_of(partition.coalition_of(agent));
            let is_involved =
                |&other: &Agent| game.value(agent, other).is_negative() || game.value(other, agent).is_negative();
            if budget.spend(PAIR_WORK * members.len() as u64)
                && (members.len() == 1 || members.iter().any(is_involved))
                && let Some(better) = relieve(problem, (&partition, &score), agent, budget)
            {
                ((partition, score), has_changed) = (better, true);
            }
        }
    }
    partition
}

fn relieve(
    problem: &Problem,
    (partition, score): (&Partition, &Score),
    agent: Agent,
    budget: &Stop,
) -> Option<(Partition, Score)> {
    let (game, home) = (problem.game(), partition.coalition_of(agent));
    let judge = |pair: [&[Agent]; 2]| {
        let (mut rudeness, mut worth): (Rudeness, Option<Score>) = ((0, 0), None);
        for members in pair.into_iter().filter(|members| !members.is_empty()) {
            budget.charge(PAIR_WORK * members.len().pow(2) as u64);
            let (own, people) = (problem.worth(members)?, game.occupants_of(members));
            rudeness.0 +=
                people.iter().cartesian_product(people).filter(|&(&a, &b)| game.value(a, b).is_negative()).count();
            rudeness.1 += usize::from(people.len() == 1);
            worth = Some(worth.map_or(own.clone(), |worth| worth.joined(&own, problem.objective())));
        }
        Some((rudeness, worth?))
    };
    let exchanged = |members: &[Agent], gone: &[Agent], come: &[Agent]| {
        members.iter().filter(|it| !gone.contains(it)).chain(come).copied().sorted().collect_vec()
    };
    // The agent goes by itself, or with those whom it likes or must be with, and theirs.
    let mut party = vec![agent];
    for at in (0..).take_while(|_| !budget.is_set()) {
        let Some(&member) = party.get(at) else { break };
        let is_tied =
            |other: Agent| game.rules().together.binary_search(&(member.min(other), member.max(other))).is_ok();
        let follows =
            |&other: &Agent| !party.contains(&other) && (game.value(member, other).is_positive() || is_tied(other));
        budget.charge(PAIR_WORK * (home.len() * party.len()) as u64);
        party.extend(game.occupants_of(home).iter().copied().filter(follows).collect_vec());
    }
    let hosts = partition.coalitions().iter().map(Vec::as_slice).filter(|&members| members != home).chain([&[][..]]);
    hosts.take_while(|_| !budget.is_set()).find_map(|host| {
        let (rudeness, worth) = judge([home, host])?;
        let least = if problem.objective().aggregate() == Aggregate::Least { &score.value } else { &worth.value };
        let partners = game.occupants_of(host).chunks(1).map(|partner| (&party[..1], partner));
        [(&party[..1], &[][..]), (&party, &[])].into_iter().dedup().chain(partners).find_map(|(gone, come)| {
            let changed = [exchanged(home, gone, come), exchanged(host, come, gone)];
            let (after, own) = judge([&changed[0], &changed[1]]).filter(|_| !budget.is_set())?;
            (after < rudeness && (own.agents, &own.value) >= (worth.agents, least)).then_some(())?;
            budget.charge(PAIR_WORK * game.stored_size() as u64);
            let mut labels = partition.labels().to_vec();
            come.iter().for_each(|it| labels[it.index()] = partition.labels()[agent.index()]);
            gone.iter().for_each(|it| {
                labels[it.index()] = host.first().map_or(u32::MAX, |first| partition.labels()[first.index()])
            });
            let changed = Partition::from_labels(labels);
            problem.score(&changed).filter(|new| new >= score).map(|new| (changed, new))
        })
    })
}
