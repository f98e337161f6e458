//! Short arguments that settle a question without search. Each takes time near linear in the stored values.
//!
//! They are trusted as proofs. Most rest on *conflicts*: pairs that must be apart, or in which one agent stays below
//! its floor whoever else joins them.

use itertools::Itertools;

use crate::Stop;
use crate::game::{Agent, Class, DisjointSets, Floor, Game, Partition, Problem};
use crate::solver::polynomial::{Conflicts, packing};

/// How many names a reason lists before it counts the rest.
const LISTED_NAMES: usize = 12;

/// Why no individually rational partition fits the constraints, if a short argument shows it.
pub(crate) fn infeasible(problem: &Problem) -> Option<String> {
    let game = problem.game();
    if problem.allows_singletons() {
        return None;
    }
    seats(game)
        .or_else(|| sizes(game))
        .or_else(|| sums(game))
        .or_else(|| contradictory_pairs(game))
        .or_else(|| unbearable_grand_coalition(game))
        .or_else(|| crowding(game, &Conflicts::below(problem, Floor::Rational), "falling below zero"))
}

/// Why no admissible partition gives every counted agent positive utility, if a short argument shows it.
pub(crate) fn never_positive(problem: &Problem, stop: &Stop) -> Option<String> {
    let game = problem.game();
    let n = game.agent_count();
    let friendless = problem.counted_agents().filter(|&agent| game.is_friendless(agent)).collect_vec();
    if !friendless.is_empty() {
        return Some(format!(
            "{} {} no one",
            names(game, &friendless),
            if friendless.len() == 1 { "likes" } else { "like" }
        ));
    }
    let counted = problem.counted_agents().count();
    if game.size_limit() == 1 && counted > 0 {
        return Some("with coalitions of one, everyone is alone".into());
    }
    let only_pairs = game.size_limit() == 2 && counted == n;
    if only_pairs && n % 2 == 1 {
        return Some(format!("with coalitions of at most two, one of the {n} agents stays alone"));
    }
    let (conflicts, is_aeg) = (Conflicts::below(problem, Floor::Positive), game.class() == Some(Class::Aeg));
    if let Some(agent) = problem.counted_agents().find(|&agent| !has_willing_friend(game, &conflicts, agent)) {
        let name = names(game, &[agent]);
        return Some(if is_aeg && game.rules().apart.is_empty() {
            format!("{name} has no mutual friend")
        } else {
            format!("no one whom {name} likes can share a coalition with {name}")
        });
    }
    crowding(game, &conflicts, "being left at zero or below")
        .or_else(|| left_out(problem, &(is_aeg || only_pairs).then(|| packing::of_mutual_friends(game, stop))??))
}

/// Lemma 2 of the paper, given a maximum packing of an AEG, or a maximum matching where s = 2 and all agents count.
///
/// An agent who does not count has no friend and is in no packing, so no other packing covers more who do.
pub(crate) fn left_out(problem: &Problem, packed: &Partition) -> Option<String> {
    let game = problem.game();
    let alone = problem.counted_agents().filter(|&agent| packed.coalition_of(agent).len() == 1).collect_vec();
    let shapes = if game.size_limit() > 2 { "pairs and triangles" } else { "pairs" };
    (!alone.is_empty()).then(|| {
        let (count, names) = (alone.len(), names(game, &alone));
        let noun = if count == 1 { "agent" } else { "agents" };
        format!("every packing of mutual friends into {shapes} leaves out at least {count} {noun}, such as {names}")
    })
}

fn seats(game: &Game) -> Option<String> {
    let (spaces, needed) = (&game.rules().spaces, game.constraints().seats_of(&game.occupants().collect_vec()));
    let most: usize = spaces.iter().map(|space| space.seats.end()).sum();
    let least: usize = spaces.iter().filter(|space| !space.may_be_empty).map(|space| space.seats.start()).sum();
    if game.has_rooms() && most < needed {
        Some(format!("the rooms have {most} seats in all, and {needed} are needed"))
    } else {
        (least > needed).then(|| format!("the rooms need {least} of their seats taken, and the agents take {needed}"))
    }
}

fn sizes(game: &Game) -> Option<String> {
    let (n, k, least, most) = (game.agent_count(), game.coalition_limit(), game.size_floor(), game.size_limit());
    let seats: usize = game.rules().size_ranks().sum();
    if let Some(groups) = game.constraints().groups.filter(|&groups| groups > n) {
        Some(format!("{groups} groups need more than the {n} agents of the game"))
    } else if least > n {
        Some(format!("a coalition needs {least} members, and the game has only {n}"))
    } else if least > most {
        Some(format!("the least size, {least}, is above the greatest, {most}"))
    } else if k < n.div_ceil(most) && game.constraints().capacities.is_empty() {
        Some(format!("k × s = {k} × {most} = {} places are too few for {n} agents", k * most))
    } else if seats < n {
        Some(format!("the {k} coalitions have {seats} seats in all, too few for {n} agents"))
    } else if n / least < n.div_ceil(most) {
        let sizes = if least == most { least.to_string() } else { format!("{least} to {most}") };
        Some(format!("coalitions of {sizes} members cannot add up to {n} agents"))
    } else {
        None
    }
}

fn sums(game: &Game) -> Option<String> {
    let (n, rules) = (game.agent_count(), game.rules());
    let (fewest, most) = (n.div_ceil(rules.max_size), rules.max_coalitions.min(n / rules.min_size));
    let coalitions = fewest..=most;
    let (rule, is_too_much) = rules.unmet_sum(&coalitions)?;
    let (total, who) = (rule.total(), names(game, &rule.weights().iter().map(|&(agent, _)| agent).collect_vec()));
    let is_count = rule.weights().iter().all(|&(_, weight)| weight == 1);
    Some(match (is_count, is_too_much) {
        (true, true) => format!("at most {most} coalitions with at most {} each cannot hold all of {who}", rule.most()),
        (true, false) => {
            format!("at least {fewest} coalitions need {} each of a set of only {total}: {who}", rule.least())
        }
        (false, _) => {
            let amount = if is_too_much { "much" } else { "little" };
            format!("the weights of {who} add up to {total}, too {amount} for {fewest} to {most} coalitions")
        }
    })
}

fn contradictory_pairs(game: &Game) -> Option<String> {
    let rules = game.rules();
    let mut chains = DisjointSets::new(game.agent_count());
    for (a, b) in &rules.together {
        chains.join(a.index(), b.index());
    }
    let chains = chains.into_partition();
    if let Some(&(a, b)) = rules.apart.iter().find(|&&(a, b)| chains.are_together(a, b)) {
        return Some(format!("{} must be apart, but the pairs that must be together join them", names(game, &[a, b])));
    }
    let (most, too_large) = (game.size_limit(), |members: &&Vec<Agent>| members.len() > game.size_limit());
    let members = chains.coalitions().iter().find(too_large)?;
    Some(format!("{} must be together, but the greatest size is {most}", names(game, members)))
}

fn unbearable_grand_coalition(game: &Game) -> Option<String> {
    let n = game.agent_count();
    if game.coalition_limit() > 1 && n / game.size_floor() > 1 {
        return None;
    }
    if let Some(&(a, b)) = game.rules().apart.first() {
        return Some(format!("there can be only one coalition, but {} must be apart", names(game, &[a, b])));
    }
    let agent = game.utilities(&Partition::grand(n)).iter().position(|utility| utility.is_negative())?;
    Some(format!("there can be only one coalition, and {} falls below zero in it", names(game, &[Agent::new(agent)])))
}

/// Why the conflicts leave no way to meet the constraints. `harm` is what a conflict does to one of its agents.
fn crowding(game: &Game, conflicts: &Conflicts, harm: &str) -> Option<String> {
    let rules = game.rules();
    if let Some(&(a, b)) = rules.together.iter().find(|&&(a, b)| conflicts.holds(a, b)) {
        let pair = names(game, &[a, b]);
        return Some(if rules.apart.contains(&(a, b)) {
            format!("{pair} must be both together and apart")
        } else {
            format!("{pair} must be together, but cannot be without one of them {harm}")
        });
    }
    let least = game.size_floor();
    if least > 1
        && let Some(agent) = game.agents().find(|&agent| conflicts.partner_count(agent) < least - 1)
    {
        let (name, partners) = (names(game, &[agent]), conflicts.partner_count(agent));
        return Some(format!(
            "a coalition needs {least} members, but {name} can share one with only {partners} of the others"
        ));
    }
    let limit = game.coalition_limit().min(game.agent_count() / least);
    if limit == game.agent_count() {
        return None;
    }
    let room = if limit == 1 { "one coalition".into() } else { format!("{limit} coalitions") };
    if limit == 2
        && let Some(cycle) = conflicts.odd_cycle(game)
    {
        let all_conflict = cycle.iter().circular_tuple_windows().all(|(&a, &b)| conflicts.holds(a, b));
        let names = names(game, &cycle);
        return Some(if all_conflict {
            format!("{names} form an odd cycle of enemies, which {room} cannot keep apart")
        } else {
            format!(
                "{names} form a cycle of pairs that must be together and an odd number of enemies, which {room} cannot hold"
            )
        });
    }
    let clique = conflicts.clique();
    let clique = clique.get(..=limit)?.iter().copied().sorted().collect_vec();
    Some(format!("no two of {} can share a coalition, and there can be only {room}", names(game, &clique)))
}

fn has_willing_friend(game: &Game, conflicts: &Conflicts, agent: Agent) -> bool {
    let is_willing = |other: Agent| !conflicts.holds(agent, other);
    if game.default_value().is_positive() {
        // No one refuses the default, so every agent passed over is a listed value or pair.
        game.row(agent).any(|(other, value)| value.is_positive() && is_willing(other))
    } else {
        let is_alike = |other: Agent| !game.rules().differ(agent.index(), other.index());
        game.exceptions(agent)
            .iter()
            .any(|(other, value)| value.is_positive() && is_willing(*other) && is_alike(*other))
    }
}

/// "`a`, `b` and `c`", or "`a`, `b`, ... and 7 more".
fn names(game: &Game, agents: &[Agent]) -> String {
    let mut words = agents.iter().take(LISTED_NAMES).map(|&agent| format!("`{}`", game.name(agent))).collect_vec();
    words.extend((agents.len() > LISTED_NAMES).then(|| format!("{} more", agents.len() - LISTED_NAMES)));
    match &words[..] {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => words.concat(),
    }
}

#[cfg(test)]
mod tests;
