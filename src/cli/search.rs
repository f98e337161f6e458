//! The arguments that say how to search.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::interrupt;
use crate::solver::search::Parameters;
use crate::{Engine, Error, Options, Result, SatSolver};

const DEFAULT_SAT_SOLVER: &str = if cfg!(feature = "cadical") { "cadical" } else { "varisat" };

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Search")]
pub(super) struct SearchArgs {
    /// The engine; naming one bypasses the polynomial special cases
    #[arg(long, value_name = "ENGINE", default_value = "auto", value_parser = engine_parser())]
    engine: Engine,

    /// `cadical`, `varisat`, or an outside solver as 'COMMAND ARGS', run without a shell
    #[arg(long, value_name = "SOLVER", default_value = DEFAULT_SAT_SOLVER)]
    sat_solver: SatSolver,

    /// Stop after this time and report what is known
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,

    /// The most threads; with one and no time limit, a run repeats exactly [default: one per core]
    #[arg(long, value_name = "N", value_parser = at_least_one, allow_negative_numbers = true)]
    threads: Option<usize>,

    /// The seed of all random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Set a parameter of the solver; `--set list` names them. No promise covers them
    #[arg(long = "set", value_name = "NAME=VALUE", value_parser = setting, hide = true)]
    settings: Vec<(String, String)>,
}

impl SearchArgs {
    /// The options for a command with one search: the time limit counts from the start of the process.
    ///
    /// From this call on, Ctrl-C stops the search and not the process, so make it after reading the input.
    pub(super) fn options(&self) -> Options {
        let options = self.options_after(interrupt::elapsed());
        log::info!("searching; Ctrl-C stops with what is known");
        options
    }

    /// The options for a search that has already used `spent` of the time limit.
    pub(super) fn options_after(&self, spent: Duration) -> Options {
        let mut options = self.options_without_limit();
        if let Some(limit) = self.time_limit {
            options.stop = options.stop.within(limit.saturating_sub(spent));
        }
        options
    }

    /// The options with Ctrl-C as the only stop, for work that applies the time limit to each of its parts.
    pub(super) fn options_without_limit(&self) -> Options {
        let mut parameters = Parameters::default();
        for (name, value) in &self.settings {
            parameters.set(name, value).expect("the parser has tried each setting");
        }
        let stop = match parameters.work_limit {
            u64::MAX => interrupt::stop().child(),
            work => interrupt::stop().after_work(work),
        };
        Options {
            engine: self.engine,
            sat_solver: self.sat_solver.clone(),
            stop,
            threads: self.threads.and_then(NonZeroUsize::new),
            seed: self.seed,
            parameters: Arc::new(parameters),
            ..Options::default()
        }
    }
}

/// How near to the optimum is enough, for the commands that seek one.
#[derive(Clone, Debug, clap::Args)]
pub(super) struct GapArgs {
    /// Stop once the welfare lacks at most this much of the upper bound
    #[arg(long, value_name = "PERCENT", value_parser = percent, allow_negative_numbers = true, help_heading = "Search")]
    pub gap: Option<f64>,
}

fn percent(text: &str) -> std::result::Result<f64, &'static str> {
    let number = text.trim_end_matches('%').trim().parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("write a percentage from 0 to 100, such as 1 or 0.5")
}

/// The search of `solve` and `decide`, which can leave a proof.
#[derive(Debug, clap::Args)]
pub(super) struct ProvingSearchArgs {
    #[command(flatten)]
    search: SearchArgs,

    /// Leave the final formula and its refutation in DIR, for an outside checker; implies `--engine sat`
    #[arg(long, value_name = "DIR", value_hint = clap::ValueHint::DirPath, help_heading = "Search")]
    proof: Option<PathBuf>,
}

impl ProvingSearchArgs {
    /// As [`SearchArgs::options`].
    pub(super) fn options(&self) -> Result<Options> {
        if self.proof.is_some() && self.search.engine == Engine::Price {
            return Err(Error::Invalid("only the SAT engine writes proofs; use `--engine sat` with `--proof`".into()));
        }
        Ok(Options { proof: self.proof.clone(), ..self.search.options() })
    }
}

fn setting(text: &str) -> std::result::Result<(String, String), String> {
    let Some((name, value)) = text.split_once('=') else {
        return Err(format!("write NAME=VALUE, with one of these:\n{}", Parameters::default().listing()));
    };
    Parameters::default().set(name, value).map(|()| (name.into(), value.into())).map_err(|error| error.to_string())
}

/// Parses a count or bound.
pub(super) fn at_least_one(text: &str) -> std::result::Result<usize, &'static str> {
    text.parse().map(NonZeroUsize::get).map_err(|_| "write a whole number of at least 1")
}

/// Parses one of `choices`, each with its name and help.
pub(super) fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(T, &'static str, &'static str); N],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.map(|(_, name, help)| PossibleValue::new(name).help(help))).map(move |chosen| {
        choices.iter().find(|(_, name, _)| *name == chosen).expect("clap admits only the listed names").0
    })
}

fn engine_parser() -> impl TypedValueParser<Value = Engine> {
    one_of([
        (Engine::Auto, "auto", "A polynomial algorithm where one applies, else the engine that suits the game"),
        (Engine::Sat, "sat", "Threshold search on a SAT solver"),
        (Engine::Price, "price", "Branch and price"),
    ])
}

pub(super) fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or("write a number of seconds, such as 10 or 0.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
