//! Finds a few constraints that no partition meets together, by leaving out ever smaller runs of the others.

use itertools::Itertools;

use crate::words::number::readable;
use crate::words::text::{counted, some_names};
use crate::{Agent, Answer, Constraints, Game, Objective, Options, Problem, Result, Room, Value, decide};

/// One trial gets this part of the work that is left, so that a hard one does not end the search.
const TRIALS: u64 = 8;

/// A constraint that stands by itself: what it says, and how it is added to others.
struct Rule<'a> {
    words: Box<dyn Fn() -> String + 'a>,
    add: Box<dyn Fn(&mut Constraints) + 'a>,
}

/// In words, constraints of an infeasible game that are infeasible by themselves. None of them can be left out, unless
/// the options' budget of work ran out first.
pub(crate) fn conflict(game: &Game, options: &Options) -> Result<Vec<String>> {
    let mut rules = rules_of(game);
    let mut run = rules.len().div_ceil(2);
    while run > 0 {
        let mut start = 0;
        while start < rules.len() && !options.stop.is_set() {
            let end = rules.len().min(start + run);
            let (rooms, seats) = (vec![Room::default(); game.rooms().len()], game.constraints().seats.clone());
            let mut rest = Constraints { rooms, seats, ..Constraints::default() };
            rules[..start].iter().chain(&rules[end..]).for_each(|rule| (rule.add)(&mut rest));
            options.stop.charge(200 * (rules.len() + game.stored_size()) as u64);
            let stop =
                options.stop.after_work(options.stop.work_left().map_or(u64::MAX, |left| left.max(0) as u64) / TRIALS);
            let problem = Problem::new(game.with_constraints(rest)?, Objective::Utilitarian);
            match decide(&problem, Some(&Value::ZERO), &Options { stop, ..options.clone() })?.answer {
                Answer::No => drop(rules.drain(start..end)),
                _ => start = end,
            }
        }
        run = if run == 1 { 0 } else { run.div_ceil(2) };
    }
    Ok(rules.iter().map(|rule| (rule.words)()).collect())
}

fn rules_of(game: &Game) -> Vec<Rule<'_>> {
    let Constraints {
        max_coalitions,
        max_size,
        min_size,
        together,
        apart,
        alike,
        groups,
        capacities,
        quotas,
        rooms,
        seats,
        balance,
        shares,
    } = game.constraints();
    let mut rules = Vec::new();
    macro_rules! rule {
        ($items:expr, |$item:pat_param, $to:ident| $add:expr, $($words:tt)+) => {
            rules.extend($items.into_iter().map(|item| Rule {
                words: Box::new(move || { let $item = item; format!($($words)+) }),
                add: Box::new(move |$to| { let $item = item; $add }),
            }))
        };
    }
    let (name, names) = (|agent: Agent| game.name(agent), |agents: &[Agent]| some_names(game, agents));
    let unit = if seats.is_empty() { "member" } else { "taken seat" };
    rule!(*max_coalitions, |most, to| to.max_coalitions = Some(most), "at most {}", counted(most, "coalition"));
    rule!(*max_size, |most, to| to.max_size = Some(most), "at most {} in a coalition", counted(most, unit));
    rule!(*min_size, |least, to| to.min_size = Some(least), "at least {} in a coalition", counted(least, unit));
    rule!(*groups, |count, to| to.groups = Some(count), "exactly {} of even size", counted(count, "coalition"));
    let capacities = Some(capacities).filter(|seats| !seats.is_empty());
    rule!(capacities, |seats, to| to.capacities.clone_from(seats), "rooms for {}", seats.iter().format(" + "));
    rule!(together, |&(a, b), to| to.together.push((a, b)), "{} and {} together", name(a), name(b));
    rule!(apart, |&(a, b), to| to.apart.push((a, b)), "{} and {} apart", name(a), name(b));
    let kinds = move |sets: &[Vec<Agent>]| names(&sets.iter().map(|set| set[0]).collect_vec());
    rule!(alike, |sets, to| to.alike.push(sets.clone()), "no coalition mixes the kinds of {}", kinds(sets));
    rule!(
        quotas,
        |it, to| to.quotas.push(it.clone()),
        "{} to {} of {} in each coalition",
        it.min,
        it.max,
        names(&it.agents)
    );
    rule!(shares, |set, to| to.shares.push(set.clone()), "each coalition has its share of {}", names(set));
    rule!(
        balance,
        |it, to| to.balance.push(it.clone()),
        "each coalition's mean within {} of the mean of all",
        readable(&it.within)
    );
    for (at, (room, agent)) in rooms.iter().zip(game.rooms()).enumerate() {
        let (title, unless) = (name(agent), if room.optional { ", or none," } else { "" });
        rule!(room.max, |most, to| to.rooms[at].max = Some(most), "at most {} in {title}", counted(most, unit));
        rule!(
            Some(room.min).filter(|&least| least > 0),
            |least, to| (to.rooms[at].min, to.rooms[at].optional) = (least, room.optional),
            "at least {}{unless} in {title}",
            counted(least, unit)
        );
        rule!(&room.pinned, |&who, to| to.rooms[at].pinned.push(who), "{} in {title}", name(who));
        rule!(&room.barred, |&who, to| to.rooms[at].barred.push(who), "{} not in {title}", name(who));
        rule!(
            &room.quotas,
            |it, to| to.rooms[at].quotas.push(it.clone()),
            "{} to {} of {} in {title}",
            it.min,
            it.max,
            names(&it.agents)
        );
    }
    rules
}
