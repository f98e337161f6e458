//! The `hunt` command.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::ValueHint;
use clap::builder::TypedValueParser;
use serde_json::Value as Json;

use super::outputs::{is_standard, writable_place};
use super::problem::{CriteriaArgs, utility_parser};
use super::progress::StatusLine;
use super::search::{SearchArgs, at_least_one, one_of};
use super::shell::shell_path;
use super::{console, exit};
use crate::export::Threshold;
use crate::output::write_whole;
use crate::read::{parse_value, write_game_with};
use crate::study::hunt::{Catch, Hunt, Quarry, Space, Values};
use crate::words::number::approximate;
use crate::words::text::counted;
use crate::{Class, Constraints, Error, Game, Result, Utility, Value};

const AFTER_HELP: &str = "\
Examples:
  hedonash hunt --stable is
  hedonash hunt --stable popular --values=-4,0,1,2 --up-to 5 -o game.json
  hedonash hunt --class aeg --stable core --ratio stability --above 1
  hedonash hunt --class afg --directed --ratio approximation --up-to 5

Without --ratio, a game is sought in which no partition is stable, or none reaches --threshold. Small sizes are gone \
through in full, and larger ones by local search.

Exit code: 0 a game was found; 1 there is none; 2 bad usage; 3 none was found, but not every game was tried.";

/// Search games for a counterexample, or for the largest ratio
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// Seek the largest such ratio, among games with a positive optimum
    #[arg(long, value_name = "RATIO")]
    ratio: Option<Ratio>,

    /// End at the first game whose ratio is above R, which is then a smallest one
    #[arg(long, value_name = "R", requires = "ratio")]
    above: Option<f64>,

    /// Seek a game in which no partition reaches this product, sum or least utility, or `positive` welfare
    #[arg(long, value_name = "P", conflicts_with = "ratio", allow_negative_numbers = true)]
    threshold: Option<Threshold>,

    /// The game file to write; `-` for standard output [default: found.json, numbered if that exists]
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,

    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    games: SpaceArgs,

    #[command(flatten)]
    criteria: CriteriaArgs,

    /// How often local search starts anew
    #[arg(long, value_name = "N", default_value_t = Hunt::new(Quarry::Anarchy).climbs, help_heading = "Search")]
    climbs: usize,

    /// Keep what local search finds as it is
    #[arg(long, help_heading = "Search")]
    no_shrink: bool,

    #[command(flatten)]
    search: SearchArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Ratio {
    /// The optimum over the result of `approx`
    Approximation,
    /// The optimum over the best stable partition; infinite if there is none
    Stability,
    /// The optimum over the worst stable partition
    Anarchy,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Games")]
struct SpaceArgs {
    /// The graphs of this class
    #[arg(long, value_name = "CLASS", value_parser = class_parser())]
    class: Option<Class>,

    /// With --class: digraphs, in which a friendship may be one-way
    #[arg(long, requires = "class")]
    directed: bool,

    /// The games with these values [default: -10,-3,-1,0,1,2,3]
    #[arg(long, value_name = "V,...", conflicts_with = "class", value_delimiter = ',', value_parser = parse_value)]
    #[arg(allow_hyphen_values = true)]
    values: Vec<Value>,

    /// With values: only the games in which any two agents value each other equally
    #[arg(long, conflicts_with = "directed")]
    symmetric: bool,

    /// At most N agents, and no more than 14 [default: 6]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    up_to: Option<usize>,

    /// Exactly N agents
    #[arg(long, value_name = "N", conflicts_with = "up_to", value_parser = at_least_one)]
    agents: Option<usize>,

    /// At most K coalitions
    #[arg(short = 'k', long, value_name = "K", value_parser = at_least_one)]
    max_coalitions: Option<usize>,

    /// At most S members in a coalition
    #[arg(short = 's', long, value_name = "S", value_parser = at_least_one)]
    max_size: Option<usize>,

    /// How values make up a utility
    #[arg(long, value_name = "KIND", default_value = "additive", value_parser = utility_parser())]
    utility: Utility,
}

fn class_parser() -> impl TypedValueParser<Value = Class> {
    one_of([(Class::Aeg, "aeg", "Aversion to enemies"), (Class::Afg, "afg", "Appreciation of friends")])
}

impl SpaceArgs {
    fn space(&self) -> Space {
        let default = Space::default();
        let listed = (!self.values.is_empty()).then(|| Values::Set(self.values.clone()));
        Space {
            values: self.class.map(Values::Class).or(listed).unwrap_or(default.values),
            symmetric: self.symmetric || self.class.is_some() && !self.directed,
            agents: self.agents.map(|n| n..=n).or(self.up_to.map(|n| 1..=n)).unwrap_or(default.agents),
            constraints: Constraints {
                max_coalitions: self.max_coalitions,
                max_size: self.max_size,
                ..default.constraints
            },
            utility: self.utility,
        }
    }
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let quarry = match (args.ratio, args.threshold.clone()) {
        (Some(Ratio::Approximation), _) => Quarry::Approximation,
        (Some(Ratio::Stability), _) => Quarry::Stability,
        (Some(Ratio::Anarchy), _) => Quarry::Anarchy,
        (None, Some(Threshold::AtLeast(least))) => Quarry::No(Some(least)),
        (None, Some(_)) => Quarry::NoPositive,
        (None, None) => Quarry::No(None),
    };
    let (space, criteria) = (args.games.space(), args.criteria.criteria());
    let hunt = Hunt { quarry, space, criteria, above: args.above, climbs: args.climbs, no_shrink: args.no_shrink };
    let to_standard = args.output.as_deref().is_some_and(is_standard);
    match &args.output {
        Some(_) if to_standard && args.json => {
            return Err(Error::Invalid("only one result can go to standard output; name a file for the game".into()));
        }
        Some(path) if !to_standard => drop(writable_place(path, &[])?),
        _ => {}
    }
    let status_line = StatusLine::new("hunting");
    let catch = hunt.run(&args.search.options())?;
    drop(status_line);
    let file = catch.game.as_ref().map(|_| args.output.unwrap_or_else(unused_name));
    // A failure to write must not cost the report, so its error waits.
    let saved = catch
        .game
        .iter()
        .zip(&file)
        .try_for_each(|(game, file)| write_whole(file, &[], |out| write(&hunt, &catch, game, out)));
    let file = file.filter(|_| saved.is_ok() && !to_standard);
    if args.json {
        let mut object = serde_json::json!(catch);
        object["file"] = file.map_or(Json::Null, |file| file.to_string_lossy().into());
        console::print_json(&object)?;
    } else if to_standard {
        lines(&hunt, &catch, None).into_iter().for_each(console::note);
    } else {
        console::print(|out| lines(&hunt, &catch, file).iter().try_for_each(|line| writeln!(out, "{line}")))?;
    }
    saved?;
    Ok(if catch.game.is_none() && !catch.exhaustive { exit::incomplete() } else { exit::found(catch.game.is_some()) })
}

/// No earlier catch is overwritten unasked.
fn unused_name() -> PathBuf {
    let numbered = (2..).map(|number| PathBuf::from(format!("found-{number}.json")));
    [PathBuf::from("found.json")].into_iter().chain(numbered).find(|name| !name.exists()).unwrap_or_default()
}

/// The game with its question, so that `decide` or `solve` repeats the finding.
fn write(hunt: &Hunt, catch: &Catch, game: &Game, out: &mut dyn Write) -> std::io::Result<()> {
    let threshold = match &hunt.quarry {
        Quarry::No(None) if !hunt.criteria.without_ir => Some(&Value::ZERO),
        Quarry::No(least) => least.as_ref(),
        _ => None,
    };
    write_game_with(
        game,
        Some(&format!("found by hedonash hunt: {}", claim(hunt, catch))),
        (hunt.criteria, threshold),
        out,
    )
}

/// What holds of the game that was found, or of one that is sought.
fn claim(hunt: &Hunt, catch: &Catch) -> String {
    let stable = hunt.criteria.stable.map_or(String::new(), |concept| format!("{} ", concept.adjective()));
    let figure = match (catch.measure.filter(|_| catch.game.is_some()), hunt.above) {
        (Some(f64::INFINITY), _) => "infinite".into(),
        (Some(ratio), _) => approximate(ratio),
        (None, Some(level)) => format!("above {level}"),
        (None, None) => "defined".into(),
    };
    match &hunt.quarry {
        Quarry::No(None) => format!("there is no {stable}partition"),
        Quarry::No(Some(least)) => format!("no {stable}partition reaches {least}"),
        Quarry::NoPositive => format!("no {stable}partition has positive welfare"),
        Quarry::Approximation => format!("the ratio of `approx` is {figure}"),
        other => format!("the price of {} is {figure}", other.name()),
    }
}

fn lines(hunt: &Hunt, catch: &Catch, file: Option<PathBuf>) -> Vec<String> {
    let (claim, done) = (claim(hunt, catch), counted(catch.exhausted_up_to, "agent"));
    let result = match &catch.game {
        Some(game) => format!("a game of {} in which {claim}", counted(game.agent_count(), "agent")),
        None if catch.exhaustive => format!("there is no game in which {claim}"),
        None => format!("no game was found in which {claim}"),
    };
    let is_largest = !hunt.quarry.is_question() && hunt.above.is_none();
    let search = match (catch.exhaustive, &catch.game) {
        (true, Some(_)) if is_largest => "exhaustive: no game has a larger ratio, and no smaller game this one".into(),
        (true, Some(_)) => "exhaustive: no such game has fewer agents".into(),
        (true, None) => format!("exhaustive, up to {done}"),
        (false, _) => {
            let rest = if catch.stopped { "stopped" } else { "local search" };
            let first = (catch.exhausted_up_to >= *hunt.space.agents.start())
                .then(|| format!("every game of up to {done}, then "));
            format!("not exhaustive: {}{rest}", first.unwrap_or_default())
        }
    };
    let mut lines =
        vec![format!("Result     {result}"), format!("Search     {search}"), format!("Games      {}", catch.games)];
    lines.extend(
        catch.measure.filter(|_| catch.game.is_none()).map(|ratio| format!("Largest    {}", approximate(ratio))),
    );
    let (command, flag) = match hunt.quarry {
        Quarry::Approximation => ("approx", " --ratio"),
        Quarry::Stability => ("solve", ""),
        Quarry::Anarchy => ("partitions", " --worst"),
        _ => ("decide", ""),
    };
    lines.extend(file.map(|file| format!("Reproduce  hedonash {command} {}{flag}", shell_path(&file))));
    lines
}
