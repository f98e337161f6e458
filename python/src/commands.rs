//! The commands that take a game. Each reads its keywords, calls the library on a worker, and keeps the result.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::time::Instant;

use hedonash::certificate::{self, Certificate, Certified, Question, Verdict};
use hedonash::export::{Layout, Settings, Target, Threshold};
use hedonash::partitions::{Query, Selection, census};
use hedonash::stability::{Concept, Notion, dynamics_under, judge};
use hedonash::{Algorithm, Criteria, Meter, Objective, Options, Problem, Result, Stop, Usage};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::json;

use crate::exception;
use crate::game::{Coalitions, Game, constrained, criteria, partition};
use crate::keywords::{Keywords, parse};
use crate::report::{Report, written};
use crate::worker::{self, Search};

const ALGORITHMS: &[(&str, Algorithm)] =
    &[("packing", Algorithm::Packing), ("stars", Algorithm::Stars), ("grand", Algorithm::Grand)];
const MOVES: &[(&str, Notion)] = &[
    ("ns", Notion::Nash),
    ("is", Notion::Individual),
    ("cns", Notion::ContractualNash),
    ("cis", Notion::ContractualIndividual),
];
const TARGETS: &[(&str, Target)] =
    &[("cnf", Target::Cnf), ("wcnf", Target::Wcnf), ("opb", Target::Opb), ("lp", Target::Lp)];
const LAYOUTS: &[(&str, Layout)] = &[
    ("auto", Layout::Auto),
    ("assignment", Layout::Assignment),
    ("coalitions", Layout::Coalitions),
    ("priced", Layout::Priced),
];

fn problem(game: &Game, keywords: &mut Keywords) -> PyResult<Problem> {
    laid_over(&game.game, game.criteria, keywords)
}

/// The game and the objective as the keywords change them.
fn laid_over(game: &hedonash::Game, stated: Criteria, keywords: &mut Keywords) -> PyResult<Problem> {
    let problem = criteria(keywords)?.or(stated).problem(constrained(game, keywords)?).map_err(exception)?;
    Ok(if keywords.flag("ignore_friendless")? { problem.ignoring_friendless() } else { problem })
}

/// The keyword's threshold, or else the game's own.
fn threshold(game: &Game, own: Option<&str>, problem: &Problem, keywords: &mut Keywords) -> PyResult<Threshold> {
    Threshold::posed(keywords.parsed("threshold")?, own.map(parse).transpose()?, game.criteria, problem)
        .map_err(exception)
}

/// Does the work, and keeps its result with the problem for `report` to describe when asked.
fn reported<T: Send + Sync + 'static>(
    py: Python,
    (game, problem): (&Game, Problem),
    search: Search,
    work: impl FnOnce(&Problem, &Options) -> Result<T> + Send,
    report: impl for<'a> Fn(&'a Problem, &'a T) -> Result<hedonash::Report<'a>> + Send + Sync + 'static,
) -> PyResult<Report> {
    let (started, shift) = (Instant::now(), game.shift.clone());
    let ended = search.run(py, |options| Ok((work(&problem, options)?, started.elapsed())))?;
    Ok(Report::new(ended, move |(found, time), form| {
        form.of(report(&problem, found)?.timed(*time).shifted_by(&shift)?)
    }))
}

/// The work, with what it has used.
fn metered<T>(
    work: impl FnOnce(&Problem, &Options) -> Result<T> + Send,
) -> impl FnOnce(&Problem, &Options) -> Result<(T, Usage)> + Send {
    let meter = Meter::start();
    move |problem, options| Ok((work(problem, options)?, meter.read(options)))
}

/// The text of the certificate that was asked for, or else why there is none.
#[derive(Default, IntoPyObject)]
pub struct Evidence(Option<String>, Option<String>);

/// The answer, and what its certificate claims if one was asked for.
type Claimed<T> = (T, Option<Option<&'static str>>);

impl Evidence {
    fn keep<T>(&mut self, certified: Certified<T>) -> Claimed<T> {
        let claim = certified.certificate.as_ref().ok().map(Certificate::status);
        *self = certified.certificate.map_or_else(|why| Self(None, Some(why)), |it| Self(Some(it.text().into()), None));
        (certified.answer, Some(claim))
    }
}

#[pyfunction]
pub fn solve(
    py: Python,
    game: &Game,
    start: Option<Coalitions>,
    certify: bool,
    mut keywords: Keywords,
) -> PyResult<(Report, Evidence)> {
    let (problem, mut search) = (problem(game, &mut keywords)?, Search::with_progress(&mut keywords)?);
    search.options.proof = keywords.get("proof", "a path")?;
    search.options.gap = keywords.get("gap", "a percentage")?;
    search.options.start = start.map(|coalitions| partition(&game.game, coalitions)).transpose()?;
    keywords.finish()?;
    let mut evidence = Evidence::default();
    let work = |problem: &Problem, options: &Options| match certify {
        true => Ok(evidence.keep(certificate::solve(problem, options)?)),
        false => Ok((hedonash::solve(problem, options)?, None)),
    };
    let report = reported(py, (game, problem), search, metered(work), |problem, ((found, claim), usage)| {
        let report = hedonash::Report::solution(problem, found).with_usage(usage);
        Ok(claim.iter().copied().fold(report, hedonash::Report::with_certificate))
    })?;
    Ok((report, evidence))
}

#[pyfunction]
pub fn decide(
    py: Python,
    game: &Game,
    own: Option<&str>,
    certify: bool,
    mut keywords: Keywords,
) -> PyResult<(Report, Evidence)> {
    let (problem, mut search) = (problem(game, &mut keywords)?, Search::new(&mut keywords)?);
    search.options.proof = keywords.get("proof", "a path")?;
    let threshold =
        threshold(game, own, &problem, &mut keywords)?.under(problem.objective()).map_err(exception)?.cloned();
    keywords.finish()?;
    let (mut evidence, asked) = (Evidence::default(), threshold.clone());
    let work = |problem: &Problem, options: &Options| match certify {
        true => Ok(evidence.keep(certificate::decide(problem, asked.as_ref(), options)?)),
        false => Ok((hedonash::decide(problem, asked.as_ref(), options)?, None)),
    };
    let report = reported(py, (game, problem), search, metered(work), move |problem, ((found, claim), usage)| {
        let report = hedonash::Report::decision(problem, threshold.as_ref(), found).with_usage(usage);
        Ok(claim.iter().copied().fold(report, hedonash::Report::with_certificate))
    })?;
    Ok((report, evidence))
}

#[pyfunction]
pub fn verify(py: Python, game: &Game, own: Option<&str>, path: PathBuf, mut keywords: Keywords) -> PyResult<Report> {
    let question = if keywords.flag("as_recorded")? {
        let text = open(&path)?;
        let mut question = py.detach(|| Question::as_recorded(&game.game, text)).map_err(exception)?;
        let (recorded, ignores) = (question.problem.clone(), question.ignores_friendless());
        question.problem = laid_over(recorded.game(), Criteria::of(&recorded), &mut keywords)?;
        if keywords.switch("ignore_friendless")?.unwrap_or(ignores) {
            question.problem = question.problem.ignoring_friendless();
        }
        question.threshold = keywords.parsed("threshold")?.unwrap_or(question.threshold);
        question
    } else {
        let mut question = Question::new(problem(game, &mut keywords)?);
        question.threshold = threshold(game, own, &question.problem, &mut keywords)?;
        question
    };
    let time_limit = keywords.time_limit()?;
    keywords.finish()?;
    let (text, stop) = (open(&path)?, time_limit.map_or_else(Stop::new, |limit| Stop::new().within(limit)));
    // Only a regular file can be read a second time.
    let again = path.is_file().then(|| open(&path)).transpose()?;
    let asks_another = || again.map_or(Ok(false), |text| question.differs_from_recorded(text));
    let work = |_: &_| {
        let (holds, reason) = match question.verify(text, &stop)? {
            Verdict::Holds(proved) => {
                let keys = written(serde_json::to_string(&proved))?;
                // Spliced as text, since a tree of millions of pairs would take gigabytes.
                return Ok((keys.replacen('{', r#"{"reason":null,"#, 1), Some(proved.to_string())));
            }
            Verdict::Fails(reason) if asks_another()? => (
                Some(false),
                format!("{reason}. Repeat the keywords that it was written with, or pass as_recorded=True"),
            ),
            Verdict::Fails(reason) => (Some(false), reason),
            _ => (None, "the check was stopped before its end".into()),
        };
        Ok((json!({"holds": holds, "status": null, "value": null, "reason": reason}).to_string(), None))
    };
    worker::run(py, &stop, work).map(Report::plain)
}

#[pyfunction]
pub fn check(py: Python, game: &Game, coalitions: Coalitions, mut keywords: Keywords) -> PyResult<Report> {
    let (problem, search) = (problem(game, &mut keywords)?, Search::new(&mut keywords)?);
    let given = partition(&game.game, coalitions)?;
    let mut concepts = Vec::from_iter(problem.stability().filter(|concept| !matches!(concept, Concept::Moves(_))));
    concepts.extend(keywords.flag("core")?.then_some(Concept::Core));
    concepts.dedup();
    keywords.finish()?;
    let work = |problem: &Problem, options: &Options| {
        let judged = concepts.iter().map(|&concept| Ok((concept, judge(problem.game(), &given, concept, options)?)));
        judged.collect::<Result<Vec<_>>>().map(|judged| (given, judged))
    };
    reported(py, (game, problem), search, work, |problem, (given, judged)| {
        let report = hedonash::Report::check(problem, given)?;
        Ok(judged.iter().fold(report, |report, (concept, judgement)| report.with_judgement(*concept, judgement)))
    })
}

#[pyfunction]
pub fn approx(py: Python, game: &Game, mut keywords: Keywords) -> PyResult<Report> {
    let problem = Problem::new(constrained(&game.game, &mut keywords)?, Objective::Nash);
    let (ratio, search) = (keywords.flag("ratio")?, Search::with_progress(&mut keywords)?);
    let algorithm = keywords.choice("algorithm", ALGORITHMS)?;
    keywords.finish()?;
    let work = |problem: &Problem, options: &Options| {
        let found = match algorithm {
            Some(algorithm) => hedonash::approximate_by(problem.game(), algorithm, &options.stop)?,
            None => hedonash::approximate(problem.game(), &options.stop)?,
        };
        Ok((found, ratio.then(|| hedonash::solve(problem, options)).transpose()?))
    };
    reported(py, (game, problem), search, work, |problem, (found, exact)| {
        Ok(exact.iter().fold(hedonash::Report::approximation(problem, found), hedonash::Report::with_ratio))
    })
}

#[pyfunction]
pub fn dynamics(py: Python, game: &Game, start: Option<Coalitions>, mut keywords: Keywords) -> PyResult<Report> {
    let problem = Problem::new(constrained(&game.game, &mut keywords)?, Objective::Nash);
    let start = start.map(|coalitions| partition(&game.game, coalitions)).transpose()?;
    let most = keywords.whole("max_moves")?.unwrap_or(usize::MAX);
    let moves = keywords.choice("moves", MOVES)?;
    keywords.finish()?;
    let work = |problem: &Problem, options: &Options| {
        dynamics_under(problem.game(), moves, start.as_ref(), most, &options.stop)
    };
    reported(py, (game, problem), Search::default(), work, |problem, run| Ok(hedonash::Report::dynamics(problem, run)))
}

#[pyfunction]
pub fn partitions(py: Python, game: &Game, mut keywords: Keywords) -> PyResult<Report> {
    let (problem, search) = (problem(game, &mut keywords)?, Search::new(&mut keywords)?);
    let mut query = Query::default();
    query.worst = keywords.flag("worst")?;
    query.selection = match (keywords.flag("positive")?, keywords.parsed("threshold")?, keywords.flag("all")?) {
        (true, None, false) => Selection::Positive,
        (false, Some(least), false) => Selection::AtLeast(least),
        (false, None, all) if all || query.worst => Selection::All,
        (false, None, _) => Selection::Optimal,
        _ => return Err(PyValueError::new_err("give `positive` or `threshold` or `all`, not both")),
    };
    let asked = (keywords.flag("list")?, keywords.flag("count")?, keywords.flag("pairs")?);
    if asked != (false, false, false) || query.worst {
        (query.list, query.count, query.pairs) = asked;
    }
    query.limit = keywords.at_least_one("limit")?;
    keywords.finish()?;
    let work = |options: &Options| Ok((written(serde_json::to_string(&census(&problem, &query, options)?))?, None));
    search.run(py, work).map(Report::plain)
}

/// The numbers of variables and of constraints, the layout, and the warnings.
#[pyfunction]
pub fn export(
    py: Python,
    game: &Game,
    own: Option<&str>,
    path: PathBuf,
    mut keywords: Keywords,
) -> PyResult<(u32, u64, &'static str, Vec<String>)> {
    let (problem, mut settings) = (problem(game, &mut keywords)?, Settings::default());
    let by_ending = TARGETS.iter().find(|(name, _)| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(name)));
    settings.target = keywords.choice("to", TARGETS)?.or(by_ending.map(|found| found.1)).unwrap_or(settings.target);
    settings.ask(&threshold(game, own, &problem, &mut keywords)?, problem.objective()).map_err(exception)?;
    settings.layout = keywords.choice("layout", LAYOUTS)?.unwrap_or_default();
    settings.all_partitions = keywords.flag("all_partitions")?;
    settings.max_clauses = keywords.whole("max_clauses")?.unwrap_or(settings.max_clauses);
    keywords.finish()?;
    let formula = worker::run(py, &settings.stop, |_| hedonash::export::save(&problem, &settings, &path))?.whole()?;
    Ok((formula.variables, formula.constraints, formula.layout.name(), formula.warnings))
}

#[pyfunction]
pub fn decode(py: Python, game: &Game, formula: PathBuf, answer: PathBuf) -> PyResult<Report> {
    let (formula, answer, stop) = (open(&formula)?, open(&answer)?, Stop::new());
    let (started, shift) = (Instant::now(), game.shift.clone());
    let ended = worker::run(py, &stop, |_| {
        let mut decoded = hedonash::export::decode(&game.game, formula, answer)?;
        decoded.test_claim(&stop);
        Ok((decoded, started.elapsed()))
    })?;
    Ok(Report::new(ended, move |(decoded, time), form| {
        form.of(hedonash::Report::decoded(decoded).timed(*time).shifted_by(&shift)?)
    }))
}

fn open(path: &Path) -> PyResult<BufReader<File>> {
    File::open(path).map(BufReader::new).map_err(|error| crate::os_error(path.display().to_string(), &error))
}
