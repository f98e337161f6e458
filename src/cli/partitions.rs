//! The `partitions` command: all optimal or positive partitions, and the pairs that they agree on.

use std::io::{self, Write};
use std::process::ExitCode;

use itertools::Itertools;

use super::problem::ProblemArgs;
use super::progress::StatusLine;
use super::search::{SearchArgs, at_least_one};
use super::{console, exit};
use crate::report::render::json;
use crate::study::partitions::{self, Census, Query, Selection, Worst};
use crate::words::number::{approximate, readable};
use crate::words::text::printable;
use crate::{Agent, Game, Partition, Problem, Result, Value};

const AFTER_HELP: &str = "\
Examples:
  hedonash partitions game.json
  hedonash partitions game.json --positive --count
  hedonash partitions game.json --threshold 64 --list --limit 20 --json
  hedonash partitions game.json --positive --pairs
  hedonash partitions game.json --stable ns --worst

Without --list, --count, --pairs or --worst, the first three are printed. The pairs always hold of all partitions, also under \
--limit: where there are too many to list, each pair is put to the solver.

Exit code: 0 there is such a partition; 1 there is none; 2 bad usage or input; 3 stopped before the end.";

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

    /// Take every partition that counts
    #[arg(long, conflicts_with_all = ["positive", "threshold"])]
    all: bool,

    /// Print the one with the least welfare, and with --stable the price of anarchy; by default among all
    #[arg(long, conflicts_with = "limit")]
    worst: bool,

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

pub(super) fn run(mut args: Args) -> Result<ExitCode> {
    if !(args.list || args.count || args.pairs || args.worst) {
        (args.list, args.count, args.pairs) = (true, true, true);
    }
    let problem = args.problem.load()?;
    let mut listing = Listing { game: problem.game(), json: args.json, started: false };
    let census = args.take_census(&problem, &mut listing)?;
    if args.json {
        console::print(|out| listing.finish_json(out, args.list, &census))?;
    } else if args.count || args.pairs || args.worst {
        console::print(|out| args.write_summary(out, &problem, &census, listing.started))?;
    } else if !census.complete || census.count == 0 {
        console::note(format_args!("note: {}", args.count_line(&problem, &census)));
    }
    Ok(if census.stopped { exit::incomplete() } else { exit::found(census.count > 0) })
}

impl Args {
    fn take_census<'a>(&self, problem: &'a Problem, listing: &mut Listing) -> Result<Census<'a>> {
        let query = Query {
            selection: self.selection(),
            list: self.list,
            count: self.count,
            pairs: self.pairs,
            worst: self.worst,
            limit: self.limit,
        };
        let (options, status_line, mut count) = (self.search.options(), StatusLine::new("searching"), 0);
        partitions::take(problem, &query, &options, &mut |found| {
            let is_worthless =
                || problem.demands_ir() && problem.score(&found()).is_some_and(|score| score.value.is_zero());
            if count == 0 && query.selection == Selection::Optimal && is_worthless() {
                let stable = if problem.stability().is_some() { " stable" } else { "" };
                console::note(format_args!(
                    "note: the optimum is 0, so every individually rational{stable} partition is optimal"
                ));
            }
            count += 1;
            status_line.set(|| format!("{count} found"));
            if self.list { console::stream(|out| listing.write(out, &found())) } else { Ok(()) }
        })
    }

    fn selection(&self) -> Selection {
        let without_threshold = match (self.positive, self.all || self.worst) {
            (true, _) => Selection::Positive,
            (false, true) => Selection::All,
            (false, false) => Selection::Optimal,
        };
        self.threshold.clone().map_or(without_threshold, Selection::AtLeast)
    }

    fn count_line(&self, problem: &Problem, census: &Census) -> String {
        let measure = if problem.objective().is_product() { "product" } else { "welfare" };
        let adjective = problem.stability().map_or(String::new(), |concept| format!("{} ", concept.adjective()));
        let noun = adjective + if census.count == 1 { "partition" } else { "partitions" };
        let what = match (census.least.as_ref().map(readable), &self.threshold) {
            (Some(least), Some(_)) => format!("{noun} with {measure} at least {least}"),
            (Some(optimum), None) => format!("optimal {noun}, with {measure} {optimum}"),
            (None, _) if self.selection() == Selection::All => noun,
            (None, _) => format!("{} {noun}", self.selection().name()),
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
        if self.count || census.pairs.is_none() && census.worst.is_none() || (self.list && !census.complete) {
            writeln!(out, "{}", self.count_line(problem, census))?;
        }
        let game = problem.game();
        if let Some(Worst { partition, score, price_of_anarchy }) = &census.worst {
            let exact = if problem.objective().is_product() { "product" } else { "exactly" };
            let welfare = approximate(problem.welfare(score));
            writeln!(out, "Worst:            {}", in_braces(game, partition))?;
            writeln!(out, "Its welfare:      {welfare} ({exact} {})", readable(&score.value))?;
            let in_words = |price: f64| if price.is_finite() { approximate(price) } else { "infinite".into() };
            price_of_anarchy.iter().try_for_each(|&price| writeln!(out, "Price of anarchy: {}", in_words(price)))?;
        }
        let Some(pairs) = &census.pairs else { return Ok(()) };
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
            write!(out, "{before}{}", json::partition(self.game, partition))
        } else {
            writeln!(out, "{}", in_braces(self.game, partition))
        }
    }

    fn finish_json(&self, out: &mut dyn Write, listed: bool, census: &Census) -> io::Result<()> {
        let rest = serde_json::to_string(census)?;
        match (listed, self.started) {
            (false, _) => writeln!(out, "{rest}"),
            (true, started) => writeln!(out, "{}],{}", if started { "" } else { Self::JSON_OPENING }, &rest[1..]),
        }
    }
}

fn in_braces(game: &Game, partition: &Partition) -> String {
    partition.coalitions().iter().map(|members| braced(game, members)).join(" ")
}

fn braced(game: &Game, members: &[Agent]) -> String {
    format!("{{{}}}", members.iter().map(|&agent| printable(game.name(agent))).join(", "))
}
