//! Reads games and partitions from files.

use std::path::PathBuf;

use hedonash::{
    DecimalMark, Format, NoteKind, ReadOptions, Repeats, Separator, UnknownNames, read_game, read_game_bytes,
};
use pyo3::prelude::*;

use crate::exception;
use crate::game::{Coalitions, Game, positions};
use crate::keywords::{CLASSES, Keywords, parse};
use crate::report::GivenCarried;
use crate::wording::keyword;

const FORMATS: &[(&str, Format)] = &[
    ("game", Format::Game),
    ("edges", Format::EdgeList),
    ("matrix", Format::Matrix),
    ("wishes", Format::WishList),
    ("dimacs", Format::Dimacs),
    ("gml", Format::Gml),
    ("graphml", Format::GraphMl),
    ("pajek", Format::Pajek),
    ("mtx", Format::MatrixMarket),
    ("metis", Format::Metis),
    ("dl", Format::Ucinet),
    ("graph6", Format::Graph6),
    ("cplib", Format::CpLib),
    ("adjlist", Format::AdjacencyList),
    ("gexf", Format::Gexf),
    ("node-link", Format::NodeLink),
    ("preflib", Format::PrefLib),
];
const REPEATS: &[(&str, Repeats)] = &[
    ("first", Repeats::First),
    ("last", Repeats::Last),
    ("latest", Repeats::Latest),
    ("sum", Repeats::Sum),
    ("mean", Repeats::Mean),
    ("min", Repeats::Min),
    ("max", Repeats::Max),
];
const UNKNOWN_NAMES: &[(&str, UnknownNames)] = &[
    ("nearest", UnknownNames::Nearest),
    ("add", UnknownNames::Add),
    ("ignore", UnknownNames::Ignore),
    ("nearest-or-add", UnknownNames::NearestOrAdd),
];
const SEPARATORS: &[(&str, Separator)] = &[
    ("comma", Separator::Comma),
    ("semicolon", Separator::Semicolon),
    ("tab", Separator::Tab),
    ("bar", Separator::Bar),
    ("space", Separator::Space),
    (",", Separator::Comma),
    (";", Separator::Semicolon),
    ("\t", Separator::Tab),
    ("|", Separator::Bar),
];
const DECIMAL_MARKS: &[(&str, DecimalMark)] = &[
    ("point", DecimalMark::Point),
    ("comma", DecimalMark::Comma),
    (".", DecimalMark::Point),
    (",", DecimalMark::Comma),
];

/// A game with an account of how it was read.
#[pyclass(frozen, get_all, module = "hedonash._native")]
pub struct Loaded {
    game: Py<Game>,
    threshold: Option<String>,
    description: String,
    warnings: Vec<String>,
    is_matrix: bool,
    end_columns: Option<[usize; 2]>,
    carried: Vec<GivenCarried>,
}

/// With `content`, the path is only a name.
#[pyfunction]
pub fn read(py: Python, path: PathBuf, content: Option<&[u8]>, mut keywords: Keywords) -> PyResult<Loaded> {
    let (options, groups) = (options(&mut keywords)?, keywords.at_least_one("groups")?);
    keywords.finish()?;
    let loaded = py.detach(|| match content {
        Some(bytes) => read_game_bytes(&path.to_string_lossy(), bytes, &options),
        None => read_game(&path, &options),
    });
    let mut loaded = loaded.map_err(exception)?.worded(keyword);
    let mut rules = loaded.game.constraints().clone();
    rules.groups = groups.or(rules.groups);
    let game = loaded.game.with_constraints(rules).and_then(|game| loaded.spread_over(&game)).map_err(exception)?;
    // The command prints every description. Here, one that tells of a guess or of something left out is a warning.
    if loaded.notes.iter().any(|note| matches!(note.kind, NoteKind::Guess | NoteKind::Omission)) {
        loaded.warnings.insert(0, format!("read as {}", loaded.description));
    }
    Ok(Loaded {
        game: Py::new(py, Game { game, shift: options.shift, criteria: loaded.criteria })?,
        threshold: loaded.threshold.map(|least| least.to_string()),
        description: loaded.description,
        warnings: loaded.warnings,
        is_matrix: loaded.format == Format::Matrix,
        end_columns: loaded.end_columns,
        carried: loaded.carried.into_iter().map(|column| (column.title, column.cells, column.is_name)).collect(),
    })
}

/// How the file is read, as JSON. With `content`, the path is only a name.
#[pyfunction]
pub fn inspect(py: Python, path: PathBuf, content: Option<&[u8]>, mut keywords: Keywords) -> PyResult<String> {
    let options = options(&mut keywords)?;
    keywords.finish()?;
    let found = py.detach(|| match content {
        Some(bytes) => Ok(hedonash::inspect_bytes(&path.to_string_lossy(), bytes, &options)),
        None => hedonash::inspect(&path, &options),
    });
    Ok(found.map_err(exception)?.to_json(keyword).to_string())
}

#[pyfunction]
pub fn read_partition(path: PathBuf, game: &Game) -> PyResult<Coalitions> {
    let partition = hedonash::read_partition(path, &game.game).map_err(exception)?;
    Ok(partition.coalitions().iter().map(|members| positions(members)).collect())
}

fn options(keywords: &mut Keywords) -> PyResult<ReadOptions> {
    let mut options = ReadOptions::default();
    options.format = keywords.choice("format", FORMATS)?;
    options.class = keywords.choice("game_class", CLASSES)?;
    options.repeats = keywords.choice("repeats", REPEATS)?;
    options.unknown_names = keywords.choice("unknown_names", UNKNOWN_NAMES)?;
    options.separator = keywords.choice("separator", SEPARATORS)?;
    options.decimal = keywords.choice("decimal", DECIMAL_MARKS)?;
    options.directed = keywords.switch("directed")?;
    options.header = keywords.switch("header")?;
    options.ranks = keywords.switch("ranks")?;
    options.exact_names = keywords.flag("exact_names")?;
    options.skip_lines = keywords.whole("skip_lines")?.unwrap_or(0);
    options.objection_value = keywords.parsed("objection_value")?;
    options.default_value = keywords.parsed("default_value")?;
    options.shift = keywords.parsed("shift")?.unwrap_or_default();
    for value in keywords.list::<String>("wish_value", "a number or a list of numbers")? {
        options.wish_value.push(parse(&value)?);
    }
    options.goods = keywords.flag("goods")?;
    options.pin = keywords.list("pin", "a dict from agents to rooms")?;
    for value in keywords.list::<String>("room_value", "a number or a list of numbers")? {
        options.room_value.push(parse(&value)?);
    }
    for (columns, role) in keywords.list::<(String, String)>("column", "a dict from columns to roles")? {
        options.column.push((columns, parse(&role)?));
    }
    for (name, field) in
        [("roster", &mut options.roster), ("rooms", &mut options.rooms), ("room_ratings", &mut options.room_ratings)]
    {
        *field = keywords.get(name, "a path")?;
    }
    for (word, value) in keywords.list::<(String, String)>("scale", "a dict from words to numbers")? {
        options.scale.push((word, parse(&value)?));
    }
    for (name, field) in [
        ("weight", &mut options.weight),
        ("matrix", &mut options.matrix),
        ("negative_matrix", &mut options.negative_matrix),
        ("sheet", &mut options.sheet),
        ("encoding", &mut options.encoding),
        ("name_column", &mut options.name_column),
    ] {
        *field = keywords.text(name)?;
    }
    for (name, field) in [
        ("missing", &mut options.missing),
        ("friend_columns", &mut options.friend_columns),
        ("foe_columns", &mut options.foe_columns),
        ("together_columns", &mut options.together_columns),
        ("apart_columns", &mut options.apart_columns),
        ("ignore_columns", &mut options.ignore_columns),
        ("same", &mut options.same),
        ("spread", &mut options.spread),
        ("balance", &mut options.balance),
        ("seats", &mut options.seats),
        ("together_by", &mut options.together_by),
        ("only", &mut options.only),
        ("carry", &mut options.carry),
        ("room_columns", &mut options.room_columns),
        ("pin_column", &mut options.pin_column),
        ("needs", &mut options.needs),
    ] {
        *field = keywords.list(name, "a list of strings")?;
    }
    Ok(options)
}
