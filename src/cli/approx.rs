//! The `approx` command.

use std::process::ExitCode;

use super::exit;
use super::outputs::OutputArgs;
use super::problem::GameArgs;
use super::progress::StatusLine;
use super::report::Report;
use super::search::SearchArgs;
use crate::polynomial::approximation::{self, Approximation, Guarantee, Obstacle, Theorem};
use crate::render::number::{approximate, at_least, readable};
use crate::{Method, Objective, Problem, Result, Score, Solution, Status};

const AFTER_HELP: &str = "\
Examples:
  hedonash approx network.gml --class aeg
  hedonash approx network.gml --class afg --ratio --time-limit 60

The optimum is at most n-1 times the result in an AEG (s-1 times under -s), and 2n times in a symmetric AFG.
Other games get a simple partition and no guarantee. The search options serve --ratio.

Exit code: 0 a partition is printed; 1 none exists, or none was found; 2 bad usage or input.";

/// Approximate Nash welfare in polynomial time, with a guarantee for AEGs and AFGs
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    game: GameArgs,

    /// Also solve the game exactly, and show the optimum's ratio to the result
    #[arg(long, visible_alias = "compare", help_heading = None)]
    ratio: bool,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = [args.game.path.as_path()];
    args.output.check(&inputs)?;
    let problem = Problem::new(args.game.load()?.game, Objective::Nash);
    let mut options = args.search.options();
    let found = approximation::approximate(problem.game(), &options.stop)?;
    let mut report = report(&problem, &found);
    if args.ratio {
        let status_line = StatusLine::following(&mut options);
        let solution = crate::solve(&problem, &options)?;
        drop(status_line);
        report = with_ratio(report, &problem, &solution);
    }
    args.output.emit(&report, &inputs)?;
    Ok(exit::found(found.partition.is_some()))
}

fn report<'a>(problem: &'a Problem, found: &'a Approximation) -> Report<'a> {
    let report = Report::new(problem, found.partition.as_ref());
    let (status, headline) = match (found.guarantee, &found.partition) {
        (Guarantee::Within { factor, .. }, _) => {
            (Status::Feasible, format!("within a factor of {factor} of the optimum"))
        }
        (Guarantee::Exact(_), Some(_)) => (Status::Optimal, "optimal".into()),
        (Guarantee::Exact(_), None) => {
            (Status::Infeasible, "infeasible: no individually rational partition fits".into())
        }
        (Guarantee::Outside(_), Some(_)) => (Status::Feasible, "a simple partition, with no guarantee".into()),
        (Guarantee::Outside(_), None) => {
            (Status::Unknown, "unknown: no simple partition fits, though another may".into())
        }
    };
    let (factor, grounds) = match found.guarantee {
        Guarantee::Within { factor, by } => (Some(factor), theorem_in_words(by)),
        Guarantee::Exact(by) => (found.partition.as_ref().map(|_| 1), theorem_in_words(by)),
        Guarantee::Outside(obstacle) => (None, obstacle_in_words(obstacle)),
    };
    let method = match found.guarantee {
        Guarantee::Exact(Theorem::TwoCoalitions) => Method::TwoCoalitions,
        Guarantee::Exact(Theorem::Matching) => Method::Matching,
        _ => Method::Packing,
    };
    let bound = match status {
        Status::Optimal | Status::Infeasible => {
            report.evaluation().and_then(|found| found.score.as_ref()).map(|score| problem.welfare(score))
        }
        _ => Some(approximation::upper_bound(problem.game())).filter(|bound| bound.is_finite()),
    };
    let mut report = report
        .headline(headline)
        .key("status", status.to_string())
        .key("upper_bound", bound)
        .key("engine", method.to_string())
        .key("guarantee", factor)
        .key("reason", grounds)
        .line("Guarantee", grounds);
    if let (Status::Feasible, Some(bound)) = (status, bound) {
        report = report.line("Upper bound", format!("{}, if everyone had their best company", at_least(bound)));
    }
    report = report.with_constraints().with_stability();
    match found.guarantee {
        Guarantee::Outside(_) => report.advise("solve --time-limit SECONDS, which gives a good partition of any game"),
        _ => report,
    }
}

fn theorem_in_words(theorem: Theorem) -> &'static str {
    match theorem {
        Theorem::Factor => "n-1, by a factor of pairs and triangles in an AEG (Theorem 3.3)",
        Theorem::BoundedFactor => "s-1, by a factor of pairs and triangles in an AEG (Theorem 6.4)",
        Theorem::Stars => "2n, by Algorithm 1 in a symmetric AFG (Theorem 4.1)",
        Theorem::NoFactor => "exact: no packing of pairs and triangles covers this AEG, so the optimum is 0 (Lemma 2)",
        Theorem::Friendless => "exact: an agent of this AFG has no friend, so the optimum is 0 (Lemma 3)",
        Theorem::TwoCoalitions => "exact, by two-colouring the enemies of an AEG (Theorem 6.1)",
        Theorem::Matching => "exact, by matching, as coalitions have at most two members (Proposition 1)",
    }
}

fn obstacle_in_words(obstacle: Obstacle) -> &'static str {
    match obstacle {
        Obstacle::Values => "none: the theorems are for AEGs and AFGs, and this game is neither (see --class)",
        Obstacle::Asymmetry => "none: Theorem 4.1 is for symmetric AFGs, and this one has a one-way friendship",
        Obstacle::Constraints => "none: the theorems do not cover these constraints, and their partition breaks them",
    }
}

/// Adds the optimum and its ratio to the report's welfare; a stopped search gives only a range for the optimum.
fn with_ratio<'a>(report: Report<'a>, problem: &Problem, solution: &Solution) -> Report<'a> {
    let own = report.evaluation().and_then(|found| found.score.as_ref());
    let optimum = solution.score.as_ref().filter(|_| solution.status == Status::Optimal);
    let ratio = optimum.zip(own).map(|(optimum, own)| ratio(optimum, own));
    let found = solution.score.as_ref().map(|score| problem.welfare(score));
    let optimum_in_words = match (optimum, solution.status) {
        (Some(score), _) => format!("{} (product {})", approximate(problem.welfare(score)), readable(&score.value)),
        (None, Status::Infeasible) => "none: no individually rational partition fits".into(),
        (None, _) => {
            let most = solution
                .upper_bound
                .filter(|bound| bound.is_finite())
                .map(|bound| format!(", at most {}", at_least(bound)));
            format!("not proved in time: at least {}{}", approximate(found.unwrap_or(0.0)), most.unwrap_or_default())
        }
    };
    let exact = serde_json::json!({
        "status": solution.status.to_string(),
        "welfare": found,
        "product": solution.score.as_ref().map(|score| score.value.to_string()),
        "upper_bound": solution.upper_bound,
    });
    let report = report.line("Optimum", optimum_in_words).key("exact", exact).key("ratio", ratio);
    match ratio {
        Some(ratio) => report.line("Ratio", if ratio.is_finite() { approximate(ratio) } else { "infinite".into() }),
        None => report,
    }
}

fn ratio(optimum: &Score, own: &Score) -> f64 {
    if optimum == own { 1.0 } else { ((optimum.value.ln() - own.value.ln()) / own.agents as f64).exp() }
}
