//! The `batch` command: one line of JSON for each of many games.

mod games;
mod identity;
mod ledger;
mod shard;

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use clap::{Arg, ArgMatches, Args as _, Command, ValueHint};
use itertools::Itertools;
use serde_json::{Map, Value as Json};

use self::games::Entry;
use self::identity::Identity;
use self::ledger::Ledger;
use self::shard::Shard;
use super::certificate::{Wish, save};
use super::export::ReadingWords;
use super::input::ReadArgs;
use super::outputs::{is_standard, writable_place};
use super::problem::{ConstraintArgs, ObjectiveArgs, ThresholdArgs};
use super::progress::StatusLine;
use super::search::{GapArgs, SearchArgs};
use super::shell::typed_options;
use super::{console, exit, interrupt};
use crate::certificate::Source;
use crate::read::Loaded;
use crate::words::text::counted;
use crate::{Error, Meter, Report, Result, read_partition_bytes};

const AFTER_HELP: &str = "\
Examples:
  hedonash batch networks/ --class afg --time-limit 60 -o results.jsonl
  hedonash batch networks/ --class afg --time-limit 600 -o results.jsonl --retry
  geng -c 7 | hedonash batch - --class aeg -k 3 --decide
  parallel hedonash batch games/ --threads 1 --shard {}/4 -o part-{}.jsonl ::: 1 2 3 4

The time limit is for each game. After a kill, the same command with the same -o does the games that are left.

Exit code: 0 every game has its result; 1 some games have an error instead; 2 bad usage, or a failed write;
130 interrupted.";

/// The arguments that do not change what a game's result means, so a resumed run may change them.
const FREE_ARGUMENTS: [&str; 5] = ["inputs", "output", "retry", "shard", "threads"];

/// Solve many games, writing a line of JSON for each
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// Games, folders of games, and graph6 files with a game on each line; `-` for graph6 on standard input
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    inputs: Vec<PathBuf>,

    /// Append to this file, skipping the games that it already holds [default: standard output]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Solve again the games in that file that failed or were stopped, from their best partitions; the time limit may differ
    #[arg(long, requires = "output")]
    retry: bool,

    /// Take only games I, I+N, I+2N and so on, with I from 1 to N
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,

    /// Run `decide` on each game in place of `solve`; `--threshold` implies this
    #[arg(long)]
    decide: bool,

    #[command(flatten)]
    threshold: ThresholdArgs,

    /// Write a certificate for each game into this folder, for `hedonash verify`
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    certificates: Option<PathBuf>,

    // Before the options for reading, because parsing takes them out of the matches.
    #[command(flatten)]
    reading: ReadingWords,

    #[command(flatten)]
    constraints: ConstraintArgs,

    #[command(flatten)]
    read: ReadArgs,

    #[command(flatten)]
    objective: ObjectiveArgs,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    gap: GapArgs,
}

pub(super) fn run(args: Args, matches: &ArgMatches) -> Result<ExitCode> {
    let inputs = games::list(&args.inputs)?;
    if inputs.is_empty() {
        return Err(Error::Invalid(format!(
            "no games in {}",
            args.inputs.iter().map(|path| path.display()).join(", ")
        )));
    }
    let options = given_options(matches);
    if let Some(folder) = &args.certificates {
        std::fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
    }
    let mut ledger = match args.output.as_deref().filter(|path| !is_standard(path)) {
        Some(path) => {
            writable_place(path, &inputs.iter().map(|input| input.path.as_path()).collect_vec())?;
            Ledger::open(path, &options, args.retry)?
        }
        None => Ledger::standard_output(),
    };
    let (read_options, stop) = (args.read.options(), interrupt::stop());
    let (status_line, mut tally) = (StatusLine::new("listing"), Tally::default());
    let entries = inputs.iter().flat_map(|input| input.entries(&read_options)).enumerate();
    for (_, entry) in entries.take_while(|_| !stop.is_set()).filter(|&(position, _)| args.shard.holds(position)) {
        let (name, mut line) = (entry.name(), opening(&entry));
        let (identity, parse) = entry.fetch();
        let retried = ledger.earlier(&identity).filter(|done| args.retry && done.is_unsettled());
        let (earlier, is_retry) = (ledger.earlier(&identity).filter(|_| retried.is_none()), retried.is_some());
        let start = retried.and_then(|done| done.partition.as_deref());
        // A file's threshold shows only once it is read, and a graph of a stream has none.
        let may_ask_more = args.decide && args.threshold.given.is_none() && identity.line.is_none();
        if let Some(done) = earlier.filter(|done| !(may_ask_more && done.asked_positive)) {
            tally.count_earlier(&done.outcome);
            continue;
        }
        log::info!("starting {name}");
        status_line.set(|| format!("{} done, now {name}", counted(tally.games(), "game")));
        let started = Instant::now();
        let loaded = surviving_panics(|| parse(&read_options));
        if let Some(done) = earlier {
            if !loaded.as_ref().is_ok_and(|loaded| loaded.threshold.is_some()) {
                tally.count_earlier(&done.outcome);
                continue;
            }
            console::note(format_args!(
                "note: {name}: its earlier line is not about its threshold; adding one that is"
            ));
        }
        let result = match loaded {
            Ok(loaded) => {
                loaded.warnings.iter().for_each(|warning| log::warn!("{name}: {warning}"));
                match surviving_panics(|| args.answer(loaded, start, started, &identity)) {
                    // A failed write is not the game's fault: the next game would fail too, and a later run may not.
                    Err(error @ Error::Io { .. }) => {
                        drop(status_line);
                        console::note(format_args!("{}; stopped at {name}, which is not recorded", tally.summary()));
                        return Err(error);
                    }
                    result => result,
                }
            }
            Err(error) => Err(error),
        };
        // A game that was cut short did not get its time, so it is left for the next run.
        if stop.is_set() {
            break;
        }
        line.extend(result.unwrap_or_else(|error| failure(&name, &error)));
        line.extend(is_retry.then(|| ("retry".to_owned(), true.into())));
        line.extend(closing(identity, &options));
        tally.count(ledger::outcome(line.get("status"), line.get("answer")));
        ledger.append(&line)?;
    }
    drop(status_line);
    console::note(tally.summary());
    if stop.is_set() {
        console::note(if ledger.is_file() { "interrupted; the same command resumes" } else { "interrupted" });
        return Ok(exit::interrupted());
    }
    Ok(exit::found(!tally.outcomes.contains_key("error")))
}

impl Args {
    fn answer(
        &self,
        loaded: Loaded,
        start: Option<&str>,
        started: Instant,
        identity: &Identity,
    ) -> Result<Map<String, Json>> {
        let problem = self.objective.problem(self.constraints.apply_to_loaded(&loaded)?, loaded.criteria)?;
        let start =
            start.map(|text| read_partition_bytes("its earlier partition", text, problem.game())).transpose()?;
        let meter = Meter::start();
        let options = crate::Options { gap: self.gap.gap, start, ..self.search.options_after(started.elapsed()) };
        let shift = self.read.options().shift;
        let as_json = |report: Report| {
            report
                .shifted_by(&shift)
                .map(|report| report.timed(started.elapsed()).with_usage(&meter.read(&options)).to_json())
        };
        let source = |_| Source::new(&loaded.game, self.reading.0.clone());
        let (wish, silent) = (Wish(self.certificates.as_ref().map(source)), StatusLine::hidden());
        let (mut result, certificate) = if self.decide || self.threshold.given.is_some() {
            let threshold = self.threshold.of(&loaded, &problem)?;
            let threshold = threshold.under(problem.objective())?;
            let (decision, certificate) = wish.decide(&problem, threshold, &options, &silent)?;
            (as_json(Report::decision(&problem, threshold, &decision))?, certificate)
        } else {
            let (solution, certificate) = wish.solve(&problem, &options, &silent)?;
            (as_json(Report::solution(&problem, &solution))?, certificate)
        };
        if let Some((folder, certificate)) = self.certificates.as_ref().zip(certificate) {
            let path = folder.join(identity.certificate_name());
            let claim = save(&certificate, &path, &[])?;
            result.insert("certificate".into(), claim.into());
            result.insert("certificate_file".into(), claim.map(|_| path.to_string_lossy()).into());
        }
        result.insert("read".into(), loaded.description.into());
        result.insert("warnings".into(), loaded.warnings.into());
        Ok(result)
    }
}

/// The keys that name the game.
fn opening(entry: &Entry) -> Map<String, Json> {
    let mut line = Map::from_iter([("game".to_owned(), entry.path.to_string_lossy().into())]);
    if let Some(graph) = entry.graph() {
        line.insert("line".into(), graph.line.into());
        line.insert("graph".into(), graph.graph.is_ok().then_some(graph.code.as_str()).into());
    }
    line
}

/// The keys by which a later run knows that this game is done.
fn closing(identity: Identity, options: &[String]) -> [(String, Json); 2] {
    [("sha256".into(), identity.sha256.into()), ("options".into(), options.into())]
}

fn failure(name: &str, error: &Error) -> Map<String, Json> {
    match error {
        Error::Input { .. } | Error::Io { .. } => console::note(format_args!("error: {error}")),
        _ => console::note(format_args!("error: {name}: {error}")),
    }
    Map::from_iter([("status".to_owned(), "error".into()), ("error".to_owned(), error.to_string().into())])
}

/// A fault of ours on one game must not stop the others, on this run or on every resumed one.
fn surviving_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(Error::Internal("the solver panicked".into())))
}

/// The options on the command line that bear on the results, in one spelling and order.
fn given_options(matches: &ArgMatches) -> Vec<String> {
    let command = Args::augment_args(Command::new("batch"));
    let bears = |(option, word): &(&Arg, String)| {
        let is_default =
            option.get_default_values().iter().any(|it| word.split_once('=').is_some_and(|(_, value)| it == value));
        !FREE_ARGUMENTS.contains(&option.get_id().as_str()) && !is_default && word != "--objective=nash"
    };
    typed_options(&command, matches).filter(bears).map(|(_, word)| word).sorted_unstable().collect()
}

#[derive(Default)]
struct Tally {
    outcomes: BTreeMap<String, usize>,
    earlier: usize,
}

impl Tally {
    fn count(&mut self, outcome: &str) {
        *self.outcomes.entry(outcome.to_owned()).or_default() += 1;
    }

    fn count_earlier(&mut self, outcome: &str) {
        self.count(outcome);
        self.earlier += 1;
    }

    fn games(&self) -> usize {
        self.outcomes.values().sum()
    }

    fn summary(&self) -> String {
        let earlier = (self.earlier > 0).then(|| format!("{} from earlier runs", self.earlier));
        let outcomes = self.outcomes.iter().map(|(outcome, count)| format!("{count} {outcome}")).join(", ");
        let parts = [Some(counted(self.games(), "game")), Some(outcomes).filter(|text| !text.is_empty()), earlier];
        parts.into_iter().flatten().join("; ")
    }
}
