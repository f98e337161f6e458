//! The seeded families, with the defaults of `hedonash generate`.

use hedonash::{Class, Family, Ties};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::exception;
use crate::game::Game;
use crate::keywords::{Keywords, choose};

/// Takes a family's parameters, for a number of agents.
type Parameters = fn(&mut Keywords, usize) -> PyResult<Family>;

const FAMILIES: &[(&str, Parameters)] = &[
    ("uniform", |keywords, _| uniform(keywords, false)),
    ("symmetric", |keywords, _| uniform(keywords, true)),
    ("aeg", |keywords, _| friends(keywords, Class::Aeg)),
    ("afg", |keywords, _| friends(keywords, Class::Afg)),
    ("planted", |keywords, _| {
        let group_size = keywords.at_least_one("group_size")?.unwrap_or(8);
        Ok(Family::Planted { group_size, noise: keywords.get("noise", "a whole number from 0 to 65535")?.unwrap_or(4) })
    }),
    ("survey", |keywords, _| {
        let wishes = keywords.whole("wishes")?.unwrap_or(6);
        Ok(Family::Survey { wishes, objections: keywords.whole("objections")?.unwrap_or(2) })
    }),
    ("two-sided", |keywords, agents| {
        Ok(Family::TwoSided { firms: keywords.at_least_one("firms")?.unwrap_or((agents / 5).max(1)) })
    }),
];

#[pyfunction]
pub fn generate(py: Python, family: &str, mut keywords: Keywords) -> PyResult<Game> {
    let (agents, seed) = (keywords.at_least_one("agents")?.unwrap_or(0), keywords.whole("seed")?.unwrap_or(0));
    let family = choose("family", family, FAMILIES)?(&mut keywords, agents)?;
    keywords.finish()?;
    py.detach(|| hedonash::generate(family, agents, seed)).map(Game::from).map_err(exception)
}

fn uniform(keywords: &mut Keywords, symmetric: bool) -> PyResult<Family> {
    let wanted = "a whole number of 32 bits";
    let (least, most) = (keywords.get("min_value", wanted)?, keywords.get("max_value", wanted)?);
    let ties = ties(keywords)?.unwrap_or(Ties::Density(1.0));
    Ok(Family::Uniform { ties, least: least.unwrap_or(-10), most: most.unwrap_or(10), symmetric })
}

fn friends(keywords: &mut Keywords, class: Class) -> PyResult<Family> {
    Ok(match (ties(keywords)?, keywords.whole("neighbours")?) {
        (Some(_), Some(_)) => return Err(PyValueError::new_err("`neighbours` goes without `density` and `degree`")),
        (Some(ties), None) => Family::Friends { class, ties },
        (None, None) if class == Class::Aeg => Family::Friends { class, ties: Ties::Density(0.5) },
        (None, neighbours) => Family::Geometric { class, neighbours: neighbours.unwrap_or(3) },
    })
}

fn ties(keywords: &mut Keywords) -> PyResult<Option<Ties>> {
    match (keywords.get("density", "a number")?, keywords.get("degree", "a number")?) {
        (Some(_), Some(_)) => Err(PyValueError::new_err("give `density` or `degree`, not both")),
        (density, degree) => Ok(density.map(Ties::Density).or(degree.map(Ties::Degree))),
    }
}
