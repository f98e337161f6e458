//! The `check` command, and the words for moves and broken constraints that `dynamics` shares.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use itertools::Itertools;
use serde_json::{Value as Json, json};

use super::exit;
use super::outputs::{OutputArgs, is_standard};
use super::problem::ProblemArgs;
use super::report::Report;
use crate::game::Violation;
use crate::render::number::readable;
use crate::render::text::{counted, some_names};
use crate::stability::{self, Deviation, Notion, Stability};
use crate::{Error, Game, Objective, Partition, Problem, Result, format};

const AFTER_HELP: &str = "\
Examples:
  hedonash check game.json teams.csv
  hedonash solve game.json --json | hedonash check game.json - -s 4
  echo '[[\"ann\", \"bo\"], [\"cy\", \"di\"]]' | hedonash check game.json - --json

IR is individual rationality. NS, IS, CNS and CIS are Nash, individual, contractual Nash and contractual
individual stability. Only moves that respect the constraints count.

Exit code: 0 the partition is within the constraints and individually rational; 1 it is not; 2 bad usage or input.";

/// How many broken constraints the readable report lists.
const LISTED_VIOLATIONS: usize = 10;

/// Judge any partition: utilities, welfare, constraints and stability
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    problem: ProblemArgs,

    /// A JSON result, a list of lists of names, or a table of agent and group; `-` for standard input
    #[arg(value_hint = ValueHint::FilePath, help_heading = None)]
    partition: PathBuf,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = [args.problem.game.path.as_path(), &args.partition];
    refuse_two_streams(&inputs)?;
    args.output.check(&inputs)?;
    let problem = args.problem.load()?;
    let game = problem.game();
    let partition = format::read_partition(&args.partition, game)?;
    let (stability, violations) = (stability::analyse(game, &partition), violations(game, &partition));
    let headline = match (violations.is_empty(), stability.is_rational()) {
        (true, true) => "valid and individually rational",
        (true, false) => "not individually rational",
        (false, true) => "breaks the constraints",
        (false, false) => "breaks the constraints, and is not individually rational",
    };
    let mut report = with_totals(Report::new(&problem, Some(&partition)), &problem, &partition)
        .headline(headline)
        .with_constraints()
        .key("valid", violations.is_empty())
        .key("violations", &violations[..]);
    let unlisted = violations.len().saturating_sub(LISTED_VIOLATIONS);
    let rest = (unlisted > 0).then(|| format!("and {unlisted} more"));
    for (at, text) in violations.iter().take(LISTED_VIOLATIONS).chain(&rest).enumerate() {
        report = report.line(if at == 0 { "Broken" } else { "" }, text);
    }
    args.output.emit(&with_witnesses(report, game, &stability), &inputs)?;
    Ok(exit::found(violations.is_empty() && stability.is_rational()))
}

pub(super) fn refuse_two_streams(inputs: &[&Path]) -> Result<()> {
    if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
        return Err(Error::Invalid(
            "the game and the partition cannot both come from standard input; name a file for one".into(),
        ));
    }
    Ok(())
}

/// Each broken constraint, in words.
pub(super) fn violations(game: &Game, partition: &Partition) -> Vec<String> {
    let size_of = |at: usize| {
        let members = &partition.coalitions()[at];
        format!("the coalition of {} has {}", some_names(game, members), counted(members.len(), "member"))
    };
    let in_words = |violation| match violation {
        Violation::TooManyCoalitions => {
            format!("there are {} coalitions, and the most is {}", partition.coalitions().len(), game.coalition_limit())
        }
        Violation::TooLarge(at) => format!("{}, and the most is {}", size_of(at), game.size_limit()),
        Violation::TooSmall(at) => format!("{}, and the least is {}", size_of(at), game.size_floor()),
        Violation::Separated(a, b) => format!("{} and {} must be together", game.name(a), game.name(b)),
        Violation::Joined(a, b) => format!("{} and {} must be apart", game.name(a), game.name(b)),
    };
    game.constraints().violations(partition).map(in_words).collect()
}

pub(super) fn move_in_words(game: &Game, deviation: &Deviation) -> String {
    let action =
        deviation.joins.map_or("goes alone".into(), |member| format!("joins the coalition of {}", game.name(member)));
    let (before, after) = (readable(&deviation.utility_before), readable(&deviation.utility_after));
    format!("{} {action}, from utility {before} to {after}", game.name(deviation.agent))
}

pub(super) fn move_as_json(game: &Game, deviation: &Deviation) -> Json {
    json!({
        "agent": game.name(deviation.agent),
        "joins": deviation.joins.map(|member| game.name(member)),
        "utility_before": deviation.utility_before.to_string(),
        "utility_after": deviation.utility_after.to_string(),
    })
}

/// Adds the utilitarian and the egalitarian welfare; the report itself has the Nash welfare.
fn with_totals<'a>(mut report: Report<'a>, problem: &Problem, partition: &Partition) -> Report<'a> {
    let utilities = problem.game().utilities(partition);
    for (objective, label) in [(Objective::Utilitarian, "Total utility"), (Objective::Egalitarian, "Least utility")] {
        let value = problem.with_objective(objective).score_of(&utilities).value;
        report = report.key(objective.name(), value.to_string());
        if objective != problem.objective() {
            report = report.line(label, readable(&value));
        }
    }
    report
}

/// Adds the verdicts on stability, and for each failure the agent and move that show it.
fn with_witnesses<'a>(report: Report<'a>, game: &Game, stability: &Stability) -> Report<'a> {
    let any = Notion::ALL.map(|notion| (notion.abbreviation(), stability.deviation(notion)));
    let non_abandoning = Notion::ALL.map(|notion| (notion.abbreviation(), stability.non_abandoning_deviation(notion)));
    let verdicts =
        non_abandoning.map(|(name, witness)| format!("{name} {}", if witness.is_none() { "yes" } else { "no" }));
    let stable = Json::from_iter(non_abandoning.map(|(name, witness)| (name.to_lowercase(), witness.is_none())));
    let mut report = report
        .with_analysed_stability(stability)
        .line("Non-abandoning", verdicts.join(", "))
        .key("stable_non_abandoning", stable);

    let below_zero = stability.below_zero.as_ref().map(|(agent, utility)| (game.name(*agent), utility));
    if let Some((name, utility)) = below_zero {
        report = report.line("Not IR", format!("{name} has utility {}, and would have 0 alone", readable(utility)));
    }
    // One move often breaks several notions, and is then shown once.
    let failures = (any.iter().filter_map(|&(name, witness)| Some((name.to_owned(), witness?))))
        .chain(non_abandoning.iter().filter_map(|&(name, witness)| Some((format!("non-abandoning {name}"), witness?))))
        .collect_vec();
    for witness in failures.iter().map(|&(_, witness)| witness).unique_by(|witness| (witness.agent, witness.joins)) {
        let broken = failures.iter().filter(|(_, other)| *other == witness).map(|(name, _)| name).join(", ");
        report = report.line("Deviation", format!("{} (breaks {broken})", move_in_words(game, witness)));
    }
    let as_json = |witnesses: [(&str, Option<&Deviation>); 4]| {
        Json::from_iter(
            witnesses.map(|(name, witness)| (name.to_lowercase(), witness.map(|found| move_as_json(game, found)))),
        )
    };
    report
        .key("below_zero", below_zero.map(|(name, utility)| json!({ "agent": name, "utility": utility.to_string() })))
        .key("deviations", as_json(any))
        .key("deviations_non_abandoning", as_json(non_abandoning))
}
