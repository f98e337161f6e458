//! The `partitions` command: all optimal or positive partitions, and the pairs that they agree on.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use itertools::Itertools;
use serde_json::{Map, Value as Json, json};

use super::problem::ProblemArgs;
use super::progress::StatusLine;
use super::report::Report;
use super::search::{SearchArgs, at_least_one};
use super::{console, exit};
use crate::gadget::census::{self, Pairs};
use crate::game::Goal;
use crate::render::number::readable;
use crate::render::text::printable;
use crate::{Agent, Game, Options, Partition, Problem, Result, Status, Value};

const AFTER_HELP: &str = "\
Examples:
  hedonash partitions game.json
  hedonash partitions game.json --positive --count
  hedonash partitions game.json --threshold 64 --list --limit 20 --json
  hedonash partitions game.json --positive --pairs

Without --list, --count or --pairs, all three are printed. The pairs always hold of all partitions, also under \
--limit: where there are too many to list, each pair is put to the solver.

Exit code: 0 there is such a partition; 1 there is none; 2 bad usage or input; 3 stopped before the end.";

/// With more partitions than this, asking about each pair tends to be quicker than listing on.
const SAMPLE_FOR_PAIRS: usize = 200;

/// List or count all optimal or positive partitions, and find the pairs that are together in all or none
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// Take the partitions in which everyone has positive utility, not the optimal ones
    #[arg(long)]
    positive: bool,

    /// Take the partitions with a Nash product of at least P (or that sum or least utility, under those objectives)
    #[arg(long, value_name = "P", conflicts_with = "positive", allow_negative_numbers = true)]
    threshold: Option<Value>,

    /// Print each partition
    #[arg(long)]
    list: bool,

    /// Print their number
    #[arg(long)]
    count: bool,

    /// Print the pairs that are together in all of them, and in none
    #[arg(long)]
    pairs: bool,

    /// List and count no more than N
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    limit: Option<usize>,

    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,

    #[command(flatten)]
    search: SearchArgs,
}

/// What the search found, besides the list, which is printed as it comes.
#[derive(Default)]
struct Census {
    /// The score that the partitions reach, unless they are the positive ones.
    least: Option<Value>,
    count: usize,
    /// Whether `count` is all of them.
    complete: bool,
    /// Whether the time limit or Ctrl-C left something open.
    stopped: bool,
    /// Present once they are proved, and if there is a partition.
    pairs: Option<Pairs>,
}

pub(super) fn run(mut args: Args) -> Result<ExitCode> {
    if !(args.list || args.count || args.pairs) {
        (args.list, args.count, args.pairs) = (true, true, true);
    }
    let problem = args.problem.load()?;
    let mut listing = Listing { game: problem.game(), json: args.json, started: false };
    let census = args.take_census(&problem, &mut listing)?;
    if args.json {
        console::print(|out| listing.finish_json(out, args.list, args.summary_json(&problem, &census)))?;
    } else if args.count || args.pairs {
        console::print(|out| args.write_summary(out, &problem, &census, listing.started))?;
    } else if !census.complete || census.count == 0 {
        console::note(format_args!("note: {}", args.count_line(&problem, &census)));
    }
    Ok(if census.stopped { exit::incomplete() } else { exit::found(census.count > 0) })
}

impl Args {
    fn take_census(&self, problem: &Problem, listing: &mut Listing) -> Result<Census> {
        let mut pairs = self.pairs.then(|| Pairs::new(problem.game().agent_count())).transpose()?;
        let options = self.search.options();
        let status_line = StatusLine::new("searching");
        let goal = match self.goal(problem, &options)? {
            ControlFlow::Continue(goal) => goal,
            ControlFlow::Break(stopped) => return Ok(Census { stopped, complete: !stopped, ..Census::default() }),
        };
        let limit = self.limit.unwrap_or(if self.list || self.count { usize::MAX } else { SAMPLE_FOR_PAIRS });
        let (mut count, mut beyond_limit, mut printed) = (0, false, Ok(()));
        let complete = census::enumerate(problem, &goal, &options, &mut |partition| {
            pairs.iter_mut().for_each(|pairs| pairs.observe(&partition));
            beyond_limit = count == limit;
            if !beyond_limit {
                count += 1;
                status_line.set(|| format!("{count} found"));
                printed = if self.list { console::stream(|out| listing.write(out, &partition)) } else { Ok(()) };
            }
            if beyond_limit || printed.is_err() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        printed?;
        let mut stopped = !complete && !beyond_limit;
        if let Some(pairs) = pairs.as_mut().filter(|_| beyond_limit) {
            status_line.set(|| "asking about each pair".to_owned());
            stopped = !pairs.settle(problem, &goal, &options)?;
        }
        let least = if let Goal::AtLeast(score) = goal { Some(score.value) } else { None };
        Ok(Census { least, count, complete, stopped, pairs: pairs.filter(|_| count > 0 && !stopped) })
    }

    /// The goal; or, where there is no optimum to take it from, whether that is because the search was stopped.
    fn goal(&self, problem: &Problem, options: &Options) -> Result<ControlFlow<bool, Goal>> {
        if self.positive {
            return Ok(ControlFlow::Continue(Goal::Positive));
        }
        if let Some(least) = &self.threshold {
            return Ok(ControlFlow::Continue(Goal::AtLeast(problem.threshold(least.clone()))));
        }
        let solution = crate::solve(problem, options)?;
        let (Status::Optimal, Some(optimum)) = (solution.status, solution.score) else {
            return Ok(ControlFlow::Break(solution.status != Status::Infeasible));
        };
        if optimum.value.is_zero() {
            console::note("note: the optimum is 0, so every individually rational partition is optimal");
        }
        Ok(ControlFlow::Continue(Goal::AtLeast(optimum)))
    }

    fn kind(&self) -> &'static str {
        match (self.positive, &self.threshold) {
            (true, _) => "positive",
            (_, Some(_)) => "threshold",
            _ => "optimal",
        }
    }

    fn summary_json(&self, problem: &Problem, census: &Census) -> Map<String, Json> {
        let game = problem.game();
        let named = |pair: [Agent; 2]| json!(pair.map(|agent| game.name(agent)));
        let mut object = Map::from_iter(
            [
                ("kind", json!(self.kind())),
                ("objective", json!(problem.objective().name())),
                ("value", json!(census.least.as_ref().map(Value::to_string))),
                ("stopped", json!(census.stopped)),
            ]
            .map(|(key, value)| (key.to_owned(), value)),
        );
        if self.list || self.count {
            object.extend([("count".into(), census.count.into()), ("complete".into(), census.complete.into())]);
        }
        if self.pairs {
            let pairs = census.pairs.as_ref();
            object
                .insert("always_together".into(), pairs.map(|pairs| Json::from_iter(pairs.always().map(named))).into());
            object.insert("never_together".into(), pairs.map(|pairs| Json::from_iter(pairs.never().map(named))).into());
        }
        object
    }

    fn count_line(&self, problem: &Problem, census: &Census) -> String {
        let measure = if problem.objective().is_product() { "product" } else { "welfare" };
        let noun = if census.count == 1 { "partition" } else { "partitions" };
        let what = match (census.least.as_ref().map(readable), &self.threshold) {
            (Some(least), Some(_)) => format!("{noun} with {measure} at least {least}"),
            (Some(optimum), None) => format!("optimal {noun}, with {measure} {optimum}"),
            (None, _) => format!("{} {noun}", self.kind()),
        };
        match census {
            Census { complete: true, count, .. } => format!("{count} {what}"),
            Census { stopped: true, count, .. } => format!("stopped after {count} {what}; there may be more"),
            Census { count, .. } => format!("more than {count} {what}"),
        }
    }

    fn write_summary(
        &self,
        out: &mut dyn Write,
        problem: &Problem,
        census: &Census,
        after_list: bool,
    ) -> io::Result<()> {
        if after_list {
            writeln!(out)?;
        }
        if self.count || census.pairs.is_none() || (self.list && !census.complete) {
            writeln!(out, "{}", self.count_line(problem, census))?;
        }
        let Some(pairs) = &census.pairs else { return Ok(()) };
        let game = problem.game();
        let groups = pairs.inseparable_groups().map(|members| braced(game, members)).join(" ");
        writeln!(out, "Together in all:  {}", if groups.is_empty() { "no pair" } else { &groups })?;
        writeln!(out, "Together in none:{}", if pairs.never().next().is_none() { " no pair" } else { "" })?;
        for (agent, row) in &pairs.never().chunk_by(|&[agent, _]| agent) {
            let others = row.map(|[_, other]| printable(game.name(other))).join(", ");
            writeln!(out, "  {} with {others}", printable(game.name(agent)))?;
        }
        Ok(())
    }
}

/// Prints partitions as they are found, so that a long list needs no memory: a line each, or the JSON object's first key.
struct Listing<'a> {
    game: &'a Game,
    json: bool,
    started: bool,
}

impl Listing<'_> {
    const JSON_OPENING: &'static str = r#"{"partitions":["#;

    fn write(&mut self, out: &mut dyn Write, partition: &Partition) -> io::Result<()> {
        let before = if std::mem::replace(&mut self.started, true) { "," } else { Self::JSON_OPENING };
        if self.json {
            write!(out, "{before}{}", Report::json_partition(self.game, partition))
        } else {
            writeln!(out, "{}", partition.coalitions().iter().map(|members| braced(self.game, members)).join(" "))
        }
    }

    fn finish_json(&self, out: &mut dyn Write, listed: bool, rest: Map<String, Json>) -> io::Result<()> {
        let rest = Json::from(rest).to_string();
        match (listed, self.started) {
            (false, _) => writeln!(out, "{rest}"),
            (true, started) => writeln!(out, "{}],{}", if started { "" } else { Self::JSON_OPENING }, &rest[1..]),
        }
    }
}

fn braced(game: &Game, members: &[Agent]) -> String {
    format!("{{{}}}", members.iter().map(|&agent| printable(game.name(agent))).join(", "))
}
