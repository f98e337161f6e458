//! The reductions and their validation.

use std::path::PathBuf;
use std::sync::Arc;

use hedonash::gadget::{self, Cases, Gadget, Graph, GraphProblem, Market, Outcome, Reduced, Reduction};
use hedonash::gadget::{Findings, PuzzleKind, Source, Tie, TwoValues, Validator};
use hedonash::{Class, Result, Value};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::exception;
use crate::game::{Coalitions, Game, partition};
use crate::keywords::{CLASSES, Keywords, choose, parse};
use crate::report::{Report, written};
use crate::worker::{self, Caller, Ended, Search};

/// The least k and s for which the paper's problems are hard.
const DEFAULT_BOUND: usize = 3;
const DEFAULT_RANDOM_SIZE: usize = 9;

/// A source as Python sees it.
#[derive(FromPyObject, IntoPyObject)]
pub enum Parts {
    /// The names and the edges.
    Graph(Vec<String>, Vec<(usize, usize)>),
    /// The workers, the firms, each tie with its worth to the worker and to the firm, and the threshold.
    Market(Vec<String>, Vec<String>, Vec<(usize, usize, String, String)>, Option<String>),
    /// The JSON of a puzzle, or of whatever describes a given source.
    Json(String),
}

impl Parts {
    fn of_graph(graph: &Graph) -> Self {
        Self::Graph(graph.names().to_vec(), graph.edges().collect())
    }

    fn of_market(market: &Market) -> Self {
        let ties = market
            .all_ties()
            .map(|(worker, firm, tie)| (worker, firm, tie.to_worker.to_string(), tie.to_firm.to_string()));
        let threshold = market.threshold.as_ref().map(Value::to_string);
        Self::Market(market.workers().to_vec(), market.firms().to_vec(), ties.collect(), threshold)
    }

    fn of(source: &Source) -> PyResult<Self> {
        match source {
            Source::Graph(_, graph) => Ok(Self::of_graph(graph)),
            Source::Market(market) => Ok(Self::of_market(market)),
            Source::Puzzle(puzzle) => written(serde_json::to_string(puzzle)).map(Self::Json).map_err(exception),
            Source::Given { source, .. } => Ok(Self::Json(source.to_string())),
            _ => Err(PyValueError::new_err("this kind of source has no form in Python")),
        }
    }
}

/// What a reduction asks of its sources.
enum Question {
    Graph(GraphProblem),
    /// With the threshold that overrides a market's own.
    Market(Option<Value>),
    Puzzle(PuzzleKind),
}

type Parameters = fn(&mut Keywords) -> PyResult<Question>;

const REDUCTIONS: &[(&str, Parameters)] = &[
    ("triangles", |_| Ok(Question::Graph(GraphProblem::Triangles))),
    ("colouring", colouring),
    ("coloring", colouring),
    ("clique-factor", clique_factor),
    ("two-sided", |keywords| keywords.parsed("threshold").map(Question::Market)),
    ("sat", |_| Ok(Question::Puzzle(PuzzleKind::Sat))),
    ("exact-cover", |_| Ok(Question::Puzzle(PuzzleKind::ExactCover))),
    ("bin-packing", |_| Ok(Question::Puzzle(PuzzleKind::BinPacking))),
    ("clique", |keywords| {
        Ok(Question::Graph(GraphProblem::Clique { size: keywords.at_least_one("k")?.unwrap_or(DEFAULT_BOUND) }))
    }),
];

fn colouring(keywords: &mut Keywords) -> PyResult<Question> {
    Ok(Question::Graph(GraphProblem::Colouring { colours: keywords.at_least_one("k")?.unwrap_or(DEFAULT_BOUND) }))
}

fn clique_factor(keywords: &mut Keywords) -> PyResult<Question> {
    let size = keywords.at_least_one("s")?.unwrap_or(DEFAULT_BOUND);
    let values = match (keywords.parsed("alpha")?, keywords.parsed("beta")?, keywords.choice("game_class", CLASSES)?) {
        (None, None, class) => TwoValues::Class(class.unwrap_or(Class::Aeg)),
        (Some(alpha), Some(beta), None) => TwoValues::Fixed { alpha, beta },
        _ => return Err(PyValueError::new_err("give both `alpha` and `beta`, or else `game_class`")),
    };
    Ok(Question::Graph(GraphProblem::CliqueFactor { size, values }))
}

impl Question {
    fn new(reduction: &str, keywords: &mut Keywords) -> PyResult<Self> {
        choose("reduction", reduction, REDUCTIONS)?(keywords)
    }

    fn about(&self, parts: Parts) -> PyResult<Source> {
        match (self, parts) {
            (Self::Graph(problem), Parts::Graph(names, edges)) => {
                Ok(Source::Graph(problem.clone(), Graph::new(names, edges).map_err(exception)?))
            }
            (Self::Market(threshold), Parts::Market(workers, firms, ties, own)) => {
                let tie = |(worker, firm, to_worker, to_firm): (_, _, String, String)| {
                    Ok((worker, firm, Tie { to_worker: parse(&to_worker)?, to_firm: parse(&to_firm)? }))
                };
                let ties: Vec<_> = ties.into_iter().map(tie).collect::<PyResult<_>>()?;
                let mut market = Market::new(workers, firms, ties).map_err(exception)?;
                market.threshold = threshold.clone().or(own.as_deref().map(parse).transpose()?);
                Ok(Source::Market(market))
            }
            (Self::Puzzle(_), Parts::Json(text)) => serde_json::from_str(&text)
                .map(Source::Puzzle)
                .map_err(|error| PyValueError::new_err(error.to_string())),
            _ => Err(PyValueError::new_err(
                "the reduction `two-sided` takes a market, and the others a graph, or a dict if they are about lists",
            )),
        }
    }
}

#[pyfunction]
pub fn friendships(game: &Game) -> PyResult<Parts> {
    Ok(Parts::of_graph(&Graph::of_friendships(&game.game).map_err(exception)?))
}

#[pyfunction]
pub fn read_market(path: PathBuf) -> PyResult<Parts> {
    Ok(Parts::of_market(&gadget::read_market(path).map_err(exception)?))
}

/// The game and its threshold.
type Built = (Game, Option<String>);

fn built(gadget: Gadget) -> Built {
    (Game { criteria: gadget.criteria, ..gadget.game.into() }, gadget.threshold.as_ref().map(Value::to_string))
}

/// The gadget, and why its theorem does not cover the source.
#[pyfunction]
pub fn build_gadget(
    py: Python,
    reduction: &str,
    source: Parts,
    mut keywords: Keywords,
) -> PyResult<(Built, Option<String>)> {
    let source = Question::new(reduction, &mut keywords)?.about(source)?;
    keywords.finish()?;
    py.detach(|| Ok((built(Gadget::build(&source)?), source.outside_premise()))).map_err(exception)
}

fn spelt(outcome: &Outcome) -> Result<(String, Option<String>)> {
    Ok((written(serde_json::to_string(outcome))?, Some(outcome.to_string())))
}

#[pyfunction]
pub fn solve_gadget(py: Python, reduction: &str, source: Parts, mut keywords: Keywords) -> PyResult<Report> {
    let (source, search) = (Question::new(reduction, &mut keywords)?.about(source)?, Search::new(&mut keywords)?);
    keywords.finish()?;
    search.run(py, |options| spelt(&gadget::solve(&source, options)?)).map(Report::plain)
}

#[pyfunction]
pub fn map_gadget(reduction: &str, source: Parts, coalitions: Coalitions, mut keywords: Keywords) -> PyResult<Report> {
    let source = Question::new(reduction, &mut keywords)?.about(source)?;
    keywords.finish()?;
    let given = partition(&Gadget::build(&source).map_err(exception)?.game, coalitions)?;
    let result = gadget::map(&source, given).and_then(|outcome| spelt(&outcome)).map_err(exception)?;
    Ok(Report::plain(Ended { result, interruption: None }))
}

/// What a reduction in Python makes of a source.
#[derive(FromPyObject)]
enum Reply {
    Outside(String),
    Gadget(Py<Game>, Option<String>),
}

fn in_python(function: Py<PyAny>, caller: Caller) -> Reduction {
    let function = Arc::new(function);
    Reduction::function(move |source| {
        let (function, source) = (Arc::clone(&function), source.clone());
        caller.ask(move |py| {
            Ok(match function.call1(py, (Parts::of(&source)?,))?.extract(py)? {
                Reply::Outside(reason) => Reduced::Outside(reason),
                Reply::Gadget(game, threshold) => Reduced::Gadget(game.get().gadget(threshold.as_deref())?),
            })
        })
    })
}

/// The findings, and the source and gadget of their counterexample.
type Validated = (Report, Option<(Parts, Built)>);

#[pyfunction]
pub fn validate(
    py: Python,
    reduction: &str,
    sources: Option<Vec<Parts>>,
    function: Option<Py<PyAny>>,
    mut keywords: Keywords,
) -> PyResult<Validated> {
    let (question, search) = (Question::new(reduction, &mut keywords)?, Search::new(&mut keywords)?);
    let mut validator = Validator::default();
    validator.ignore_premise = keywords.flag("ignore_premise")?;
    validator.no_shrink = keywords.flag("no_shrink")?;
    validator.time_limit = search.time_limit;
    let (up_to, random) = (keywords.at_least_one("up_to")?, keywords.at_least_one("random")?);
    let (size, seed) = (keywords.at_least_one("size")?.unwrap_or(DEFAULT_RANDOM_SIZE), search.options.seed);
    keywords.finish()?;
    let sources = sources.map(|list| list.into_iter().map(|parts| question.about(parts)).collect());
    let sources: Option<Vec<Source>> = sources.transpose()?;
    let ended = worker::run(py, &search.options.stop, |caller| {
        let cases = match (question, sources, up_to, random) {
            (_, Some(list), None, None) => {
                Cases::new(list.into_iter().enumerate().map(|(at, source)| Ok((format!("sources[{at}]"), source))))
            }
            (Question::Graph(problem), None, Some(most), None) => Cases::all_graphs(problem, most)?,
            (Question::Graph(problem), None, None, Some(count)) => Cases::random_graphs(problem, count, size, seed)?,
            (Question::Market(least), None, None, Some(count)) => Cases::random_markets(least, count, size, seed)?,
            (Question::Puzzle(kind), None, Some(most), None) => Cases::all_puzzles(kind, most)?,
            (Question::Puzzle(kind), None, None, Some(count)) => Cases::random_puzzles(kind, count, size, seed)?,
            _ => {
                return Err(hedonash::Error::Invalid(
                    "give one of `sources`, `random` and, except for markets, `up_to`".into(),
                ));
            }
        };
        validator.reduction = function.map_or(Reduction::Paper, |function| in_python(function, caller.clone()));
        validator.run(cases, &search.options)
    })?;
    validated(ended)
}

/// Each case is an answer, a game and its threshold. Its source is its position.
#[pyfunction]
pub fn validate_cases(
    py: Python,
    cases: Vec<(bool, Py<Game>, Option<String>)>,
    mut keywords: Keywords,
) -> PyResult<Validated> {
    let (search, mut validator) = (Search::new(&mut keywords)?, Validator::default());
    validator.time_limit = search.time_limit;
    keywords.finish()?;
    let case = |(at, (answer, game, threshold)): (usize, (bool, Py<Game>, Option<String>))| {
        Ok((format!("cases[{at}]"), at.into(), answer, game.get().gadget(threshold.as_deref())?))
    };
    let cases: Vec<_> = cases.into_iter().enumerate().map(case).collect::<PyResult<_>>()?;
    validated(worker::run(py, &search.options.stop, |_| {
        validator.run(Cases::given(cases.into_iter().map(Ok)), &search.options)
    })?)
}

fn validated(Ended { result: findings, interruption }: Ended<Findings>) -> PyResult<Validated> {
    let json = written(serde_json::to_string(&findings)).map_err(exception)?;
    let found = findings.counterexample.map(|found| Parts::of(&found.source).map(|parts| (parts, built(found.gadget))));
    Ok((Report::plain(Ended { result: (json, None), interruption }), found.transpose()?))
}
