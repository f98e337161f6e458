//! Hunts, for one of the library's quarries or for a function in Python.

use std::sync::Arc;

use hedonash::export::Threshold;
use hedonash::hunt::{Hunt, Quarry, Values};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::game::{Game, criteria};
use crate::keywords::{CLASSES, Keywords, choose, parse};
use crate::report::{Report, written};
use crate::worker::{self, Caller, Ended, Search};

type Make = fn() -> Quarry;

const RATIOS: &[(&str, Make)] = &[
    ("approximation", || Quarry::Approximation),
    ("stability", || Quarry::Stability),
    ("anarchy", || Quarry::Anarchy),
];

fn in_python(function: Py<PyAny>, caller: Caller) -> Quarry {
    let function = Arc::new(function);
    Quarry::function(move |game| {
        let (function, game) = (Arc::clone(&function), Game::from(game.clone()));
        caller.ask(move |py| function.call1(py, (game,))?.extract(py))
    })
}

/// The findings, and the game that was found.
#[pyfunction]
pub fn hunt(py: Python, function: Option<Py<PyAny>>, mut keywords: Keywords) -> PyResult<(Report, Option<Game>)> {
    let mut hunt = Hunt::new(match (keywords.text("ratio")?, keywords.parsed("threshold")?) {
        (Some(ratio), None) => choose("ratio", &ratio, RATIOS)?(),
        (Some(_), Some(_)) => return Err(PyValueError::new_err("give `ratio` or `threshold`, not both")),
        (None, Some(Threshold::AtLeast(least))) => Quarry::No(Some(least)),
        (None, Some(_)) => Quarry::NoPositive,
        (None, None) => Quarry::No(None),
    });
    let (space, class) = (&mut hunt.space, keywords.choice("game_class", CLASSES)?);
    match (class, keywords.get::<Vec<String>>("values", "a list of numbers")?) {
        (Some(_), Some(_)) => return Err(PyValueError::new_err("give `game_class` or `values`, not both")),
        (Some(class), None) => space.values = Values::Class(class),
        (None, Some(values)) => space.values = Values::Set(values.iter().map(|it| parse(it)).collect::<PyResult<_>>()?),
        (None, None) => {}
    }
    space.symmetric = keywords.switch("symmetric")?.unwrap_or(class.is_some());
    match (keywords.at_least_one("agents")?, keywords.at_least_one("up_to")?) {
        (Some(_), Some(_)) => return Err(PyValueError::new_err("give `agents` or `up_to`, not both")),
        (Some(agents), None) => space.agents = agents..=agents,
        (None, most) => space.agents = 1..=most.unwrap_or(*space.agents.end()),
    }
    space.constraints.max_coalitions = keywords.at_least_one("max_coalitions")?;
    space.constraints.max_size = keywords.at_least_one("max_size")?;
    space.utility = keywords.parsed("utility")?.unwrap_or_default();
    hunt.criteria = criteria(&mut keywords)?;
    hunt.above = keywords.get("above", "a number")?;
    hunt.climbs = keywords.whole("climbs")?.unwrap_or(hunt.climbs);
    hunt.no_shrink = keywords.flag("no_shrink")?;
    let Search { mut options, time_limit, .. } = Search::new(&mut keywords)?;
    keywords.finish()?;
    options.stop = time_limit.map_or_else(|| options.stop.clone(), |limit| options.stop.within(limit));
    let Ended { result: (catch, json), interruption } = worker::run(py, &options.stop, |caller| {
        function.into_iter().for_each(|function| hunt.quarry = in_python(function, caller.clone()));
        let catch = hunt.run(&options)?;
        written(serde_json::to_string(&catch)).map(|json| (catch, json))
    })?;
    let found = catch.game.map(|game| Game { criteria: hunt.criteria, ..game.into() });
    Ok((Report::plain(Ended { result: (json, None), interruption }), found))
}
