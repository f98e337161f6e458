//! The `decide` command.

use std::process::ExitCode;

use super::certificate::CertificateArgs;
use super::exit;
use super::outputs::OutputArgs;
use super::problem::{ProblemArgs, ThresholdArgs};
use super::progress::StatusLine;
use super::search::ProvingSearchArgs;
use crate::{Meter, Report, Result};

const AFTER_HELP: &str = "\
Examples:
  hedonash decide game.json
  hedonash decide game.json --threshold 81 --json
  hedonash decide gadget.json --threshold positive
  hedonash decide game.json --threshold 82 --certificate no.cert
  hedonash decide network.gml --class aeg -k 3 --proof proof/
  hedonash decide game.json --sat-solver 'cryptominisat5 --verb 0'

Exit code: 10 yes; 20 no; 0 unknown; 2 bad usage or input.";

/// Decide whether positive welfare, or a threshold, can be reached
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    threshold: ThresholdArgs,

    // Before the problem, because parsing that takes its options out of the matches.
    #[command(flatten)]
    certificate: CertificateArgs,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    search: ProvingSearchArgs,

    #[command(flatten)]
    output: OutputArgs,
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = Vec::from_iter(args.problem.game.inputs());
    args.certificate.check(&args.output, &inputs)?;
    let loaded = args.problem.game.load()?;
    let problem = args.problem.objective.problem(loaded.game.clone(), loaded.criteria)?;
    let threshold = args.threshold.of(&loaded, &problem)?;
    let threshold = threshold.under(problem.objective())?;
    let options = args.search.options()?;
    let status_line = StatusLine::new("deciding");
    let wish = args.certificate.wish(&problem);
    let (decision, certificate) = wish.decide(&problem, threshold, &options, &status_line)?;
    drop(status_line);
    let report = Report::decision(&problem, threshold, &decision).with_usage(&Meter::default().read(&options));
    args.certificate.emit(certificate, args.problem.game.as_stated(report)?, &args.output, &inputs)?;
    Ok(exit::answer(&decision.answer))
}
