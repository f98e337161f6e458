//! The `summary` command: files of results side by side.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use unicode_width::UnicodeWidthStr;

use super::console;
use super::outputs::{is_standard, writable_place};
use crate::output::write_whole;
use crate::read::text_of_file;
use crate::report::render::write_cactus;
use crate::words::text::printable;
use crate::{Error, Result};

const AFTER_HELP: &str = "\
Examples:
  hedonash summary results.jsonl
  hedonash summary auto.jsonl sat.jsonl --plot cactus.svg

A game is solved if it is proved optimal or infeasible, or answered yes or no. Of a game that was tried again, the last \
result counts, with the time of all tries.

Exit code: 0 printed; 2 bad usage or input.";

/// Tabulate files of results, and plot the games solved against time
#[derive(Debug, clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    /// Files of `batch`, each one run; `-` for standard input
    #[arg(value_name = "RESULTS", required = true, value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,

    /// Draw the number of games solved within each time
    #[arg(long, visible_alias = "picture", value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    plot: Option<PathBuf>,

    /// Print the table as one line of JSON
    #[arg(long)]
    json: bool,
}

#[derive(Deserialize)]
struct Line {
    game: Option<String>,
    line: Option<usize>,
    status: Option<String>,
    answer: Option<String>,
    seconds: Option<f64>,
    #[serde(default)]
    retry: bool,
}

#[derive(Serialize)]
struct Run {
    file: String,
    games: usize,
    solved: usize,
    /// Stopped with or without a partition.
    open: usize,
    errors: usize,
    median_seconds: Option<f64>,
    total_seconds: f64,
    /// Of the solved games, rising.
    #[serde(skip)]
    times: Vec<f64>,
}

impl Run {
    fn read(path: &Path) -> Result<Self> {
        let ((file, text), mut games) = (text_of_file(path)?, BTreeMap::new());
        for (text, number) in text.split_inclusive('\n').zip(1..).filter(|(text, _)| !text.trim().is_empty()) {
            let foreign = || Error::input(&file, number, "this is not a result of `batch`, `solve` or `decide`");
            let line: Line = match serde_json::from_str(text) {
                Ok(line) => line,
                // A batch that is running, or was killed, has not finished its last line.
                Err(error) if error.is_eof() && number > 1 && !text.ends_with('\n') => break,
                Err(_) => return Err(foreign()),
            };
            let outcome = line.answer.or(line.status).ok_or_else(foreign)?;
            let key = line.game.map_or((String::new(), Some(number)), |game| (game, line.line));
            let earlier = games.get(&key).filter(|_| line.retry).map_or(0.0, |&(_, seconds)| seconds);
            games.insert(key, (outcome, earlier + line.seconds.unwrap_or(0.0)));
        }
        let ended =
            |words: &'static [&str]| games.values().filter(move |(outcome, _)| words.contains(&outcome.as_str()));
        let times =
            ended(&["optimal", "infeasible", "yes", "no"]).map(|it| it.1).sorted_by(f64::total_cmp).collect_vec();
        let (solved, errors) = (times.len(), ended(&["error"]).count());
        Ok(Self {
            games: games.len(),
            solved,
            open: games.len() - solved - errors,
            errors,
            median_seconds: (solved > 0).then(|| (times[(solved - 1) / 2] + times[solved / 2]) / 2.0),
            total_seconds: games.values().fold(0.0, |sum, (_, seconds)| sum + seconds),
            file,
            times,
        })
    }
}

pub(super) fn run(args: Args) -> Result<ExitCode> {
    let inputs = args.files.iter().map(PathBuf::as_path).collect_vec();
    if let Some(plot) = &args.plot {
        if is_standard(plot) || plot.extension().is_some_and(|ending| !ending.eq_ignore_ascii_case("svg")) {
            return Err(Error::Invalid(format!("{}: the plot is SVG; name a file that ends in .svg", plot.display())));
        }
        writable_place(plot, &inputs)?;
    }
    let runs: Vec<Run> = inputs.iter().map(|path| Run::read(path)).try_collect()?;
    if let Some(plot) = &args.plot {
        let series = runs.iter().map(|run| (run.file.as_str(), run.times.as_slice())).collect_vec();
        let games = runs.iter().map(|run| run.games).max().unwrap_or(0);
        write_whole(plot, &inputs, |out| write_cactus(out, &series, games))?;
    }
    if args.json {
        console::print_json(&serde_json::json!({ "runs": runs }))?;
        return Ok(ExitCode::SUCCESS);
    }
    let width = runs.iter().map(|run| printable(&run.file).width()).fold(4, usize::max);
    console::print(|out| {
        writeln!(out, "{:width$}   Games  Solved    Open  Errors  Median s   Total s", "File")?;
        runs.iter().try_for_each(|Run { file, games, solved, open, errors, median_seconds, total_seconds, .. }| {
            let (file, median) = (printable(file), median_seconds.map_or("-".into(), |it| format!("{it:.3}")));
            let padding = " ".repeat(width - file.width());
            writeln!(out, "{file}{padding}{games:8}{solved:8}{open:8}{errors:8}{median:>10}{total_seconds:10.3}")
        })
    })?;
    Ok(ExitCode::SUCCESS)
}
