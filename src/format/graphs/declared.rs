//! What GML and GraphML share: nodes declared by id, and edges with named attributes.

use std::borrow::Cow;

use crate::format::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::format::limits::VALUES;
use crate::format::names::{self, Roster};
use crate::format::network::{Direction, Network};
use crate::format::number::is_numeric;
use crate::format::table::titles;
use crate::format::{Format, ReadOptions};

#[derive(Default)]
pub(super) struct Edge<'t> {
    pub line: usize,
    pub source: Option<Cow<'t, str>>,
    pub target: Option<Cow<'t, str>>,
    pub directed: Option<bool>,
    pub weight: Option<Cow<'t, str>>,
}

/// An edge whose ends are positions in [`Declared::ids`].
struct Tie<'t> {
    ends: [u32; 2],
    line: u32,
    directed: Option<bool>,
    weight: Option<Cow<'t, str>>,
}

pub(super) struct Declared<'a, 't> {
    options: &'a ReadOptions,
    /// The direction of an edge that states none.
    pub directed: Option<bool>,
    /// The weight of an edge that states none.
    pub default_weight: Option<String>,
    /// Every id so far. An edge may name a node before it is declared.
    ids: Roster,
    /// The declared nodes, as position in `ids` and label.
    nodes: Vec<(usize, Option<String>)>,
    /// For each id, its position in `nodes`.
    places: Vec<Option<usize>>,
    ties: Vec<Tie<'t>>,
    weight_name: Option<String>,
    other_numbers: Vec<String>,
}

impl<'a, 't> Declared<'a, 't> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            directed: None,
            default_weight: None,
            ids: Roster::default(),
            nodes: Vec::new(),
            places: Vec::new(),
            ties: Vec::new(),
            weight_name: None,
            other_numbers: Vec::new(),
        }
    }

    fn position(&mut self, id: &str) -> Parsed<usize> {
        self.ids.find_exactly(id).map(Ok).unwrap_or_else(|| {
            self.places.push(None);
            self.ids.add(id.into())
        })
    }

    pub fn add_node(&mut self, id: Option<&str>, label: Option<String>) -> Parsed<()> {
        let id = id.filter(|id| !id.is_empty()).ok_or_else(|| Fault::new("this node has no id; give it one"))?;
        let position = self.position(id)?;
        if self.places[position].replace(self.nodes.len()).is_some() {
            return Err(Fault::new(format!("two nodes have the id {}; give each its own", quoted(id))));
        }
        self.nodes.push((position, label));
        Ok(())
    }

    pub fn add_edge(&mut self, edge: Edge<'t>) -> Parsed<()> {
        let Edge { line, source: Some(source), target: Some(target), directed, weight } = edge else {
            return Err(Fault::at(edge.line, "this edge needs both a source and a target"));
        };
        let ends = [self.position(&source).at(line)? as u32, self.position(&target).at(line)? as u32];
        self.ties.push(Tie { ends, line: line as u32, directed, weight });
        VALUES.check(self.ties.len()).map(drop).at(line)
    }

    /// Whether the edge attribute of this name, seen with this value, is the weight.
    pub fn is_weight(&mut self, name: &str, value: &str) -> Parsed<bool> {
        let options = self.options;
        let is_weight = match &options.weight {
            Some(wanted) => !options.is_unweighted() && wanted.eq_ignore_ascii_case(name),
            None => titles::WEIGHT.iter().any(|title| title.eq_ignore_ascii_case(name)),
        };
        match &self.weight_name {
            Some(known) if is_weight && !known.eq_ignore_ascii_case(name) => {
                return Err(Fault::new(format!("edges have both {}; choose one with --weight", listed([known, name]))));
            }
            None if is_weight => self.weight_name = Some(name.into()),
            None if self.other_numbers.len() < 20
                && name != "id"
                && is_numeric(value)
                && !self.other_numbers.iter().any(|seen| seen == name) =>
            {
                self.other_numbers.push(name.into());
            }
            _ => {}
        }
        Ok(is_weight)
    }

    pub fn finish(self, format: Format) -> Parsed<Network<'a>> {
        let (ids, labels) = self.nodes.into_iter().map(|(at, label)| (self.ids.names()[at].clone(), label)).unzip();
        let mut network = Network::new(format, names::from_labels(ids, labels)?, self.options);
        let (options, others) = (self.options, listed(&self.other_numbers));
        match (&self.weight_name, &options.weight) {
            (Some(name), _) => network.details.push(format!("values from {}", quoted(name))),
            (None, Some(wanted)) if !options.is_unweighted() => {
                let others = if others.is_empty() { others } else { format!("{others} or ") };
                return Err(Fault::new(format!(
                    "no edge has the attribute {}; pass --weight {others}`none`",
                    quoted(wanted)
                )));
            }
            (None, None) if !others.is_empty() => {
                network.warnings.push(format!("every tie has the value 1; to use one of {others}, pass --weight"));
            }
            _ => {}
        }
        let unweighted = self.ties.iter().find(|tie| tie.weight.is_none());
        if let (Some(name), Some(tie), None) = (&self.weight_name, unweighted, &self.default_weight) {
            network.warnings.push(format!("edges without {}, as on line {}, have the value 1", quoted(name), tie.line));
        }
        for tie in self.ties {
            let line = tie.line as usize;
            let [from, to] = tie.ends.map(|end| {
                let undeclared = || {
                    format!(
                        "no node has the id {}; declare it or mend the edge",
                        quoted(&self.ids.names()[end as usize])
                    )
                };
                self.places[end as usize].ok_or_else(|| Fault::at(line, undeclared()))
            });
            let direction = tie.directed.or(self.directed).map_or(Direction::Unstated, Direction::stated);
            network.add_tie(
                (from?, to?),
                tie.weight.as_deref().or(self.default_weight.as_deref()).map(str::trim),
                direction,
                line,
            )?;
        }
        Ok(network)
    }
}
