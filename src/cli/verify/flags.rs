//! Spells a certificate's question as flags.

use clap::Parser;
use itertools::Itertools;

use crate::certificate::{Question, Verifier};
use crate::cli::problem::{ConstraintArgs, ObjectiveArgs, ThresholdArgs};
use crate::export::Threshold;
use crate::words::text::is_unsafe;
use crate::{Agent, Game, Loaded};

/// Longer commands help no one.
const MOST_BYTES: usize = 2000;

#[derive(Parser)]
#[command(no_binary_name = true)]
struct Flags {
    #[command(flatten)]
    constraints: ConstraintArgs,
    #[command(flatten)]
    objective: ObjectiveArgs,
    #[command(flatten)]
    threshold: ThresholdArgs,
}

/// `reading`, and the flags that ask the certificate's question of the game that was read so.
///
/// `None` where flags cannot say it: they make no quota and remove none of a file's constraints. They are tried before
/// they are offered, so they never name another question.
pub(super) fn asking(verifier: &Verifier, reading: &[String], loaded: &Loaded) -> Option<Vec<String>> {
    let words = spelt(&verifier.recorded(&loaded.game).ok()??, loaded);
    let all = [reading, &words].concat();
    if all.iter().map(String::len).sum::<usize>() > MOST_BYTES || all.iter().any(|word| word.contains(is_unsafe)) {
        return None;
    }
    let flags = Flags::try_parse_from(&words).ok()?;
    let problem = flags.objective.problem(flags.constraints.apply_to_loaded(loaded).ok()?, loaded.criteria).ok()?;
    let threshold = flags.threshold.of(loaded, &problem).ok()?;
    verifier.mismatch(&Question { problem, threshold }).ok()?.is_none().then_some(all)
}

fn spelt(Question { problem, threshold }: &Question, loaded: &Loaded) -> Vec<String> {
    let (game, wanted, own) = (problem.game(), problem.game().constraints(), loaded.game.constraints());
    let mut words = Vec::new();
    words.extend(
        (problem.objective() != loaded.criteria.objective()).then(|| format!("--objective={}", problem.objective())),
    );
    words.extend(problem.ignores_friendless().then(|| "--ignore-friendless".into()));
    words.extend(
        (game.utility_kind() != loaded.game.utility_kind()).then(|| format!("--utility={}", game.utility_kind())),
    );
    words.extend((!problem.demands_ir()).then(|| "--without-ir".into()));
    words.extend(problem.stability().map(|concept| format!("--stable={concept}")));
    for (flag, wanted, own) in [
        ("max-coalitions", wanted.max_coalitions, own.max_coalitions),
        ("max-size", wanted.max_size, own.max_size),
        ("min-size", wanted.min_size, own.min_size),
        ("groups", wanted.groups, own.groups),
    ] {
        words.extend(wanted.filter(|_| wanted != own).map(|bound| format!("--{flag}={bound}")));
    }
    if wanted.capacities != own.capacities {
        words.push(format!("--capacities={}", wanted.capacities.iter().format(",")));
    }
    for (flag, wanted, own) in [("together", &wanted.together, &own.together), ("apart", &wanted.apart, &own.apart)] {
        let added = wanted.iter().filter(|pair| own.binary_search(pair).is_err()).take(MOST_BYTES);
        words.extend(added.map(|&(a, b)| format!("--{flag}={},{}", cell(game, a), cell(game, b))));
    }
    let by_default = Threshold::OfFile(loaded.threshold.clone());
    match threshold {
        Threshold::AtLeast(least) if by_default.under(problem.objective()).ok() != Some(Some(least)) => {
            words.push(format!("--threshold={least}"));
        }
        Threshold::Positive if loaded.threshold.is_some() => words.push("--threshold=positive".into()),
        _ => {}
    }
    words
}

/// The agent's name as a cell of CSV.
fn cell(game: &Game, agent: Agent) -> String {
    match game.name(agent) {
        name if name.contains([',', '"']) => format!("\"{}\"", name.replace('"', "\"\"")),
        name => name.to_owned(),
    }
}
