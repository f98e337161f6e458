//! What GML, GraphML, GEXF and node-link JSON share: nodes declared by id, and edges with named attributes.

use std::borrow::Cow;

use super::weight::Weight;
use crate::format::fault::{AtLine, Fault, Parsed, counted, quoted};
use crate::format::limits::VALUES;
use crate::format::names::{self, Roster};
use crate::format::network::{Direction, Network};
use crate::format::number::is_numeric;
use crate::format::{Format, ReadOptions};

#[derive(Default)]
pub(super) struct Node {
    pub line: usize,
    pub id: Option<String>,
    pub label: Option<String>,
    /// Whether this is a box drawn around other nodes, and so no agent.
    pub is_group: bool,
}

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

/// What an id stands for.
#[derive(Clone, Copy, PartialEq)]
enum Meaning {
    Undeclared,
    Group,
    Agent(usize),
}

pub(super) struct Declared<'a, 't> {
    options: &'a ReadOptions,
    /// The direction of an edge that states none.
    pub directed: Option<bool>,
    /// The weight of an edge that states none.
    pub default_weight: Option<String>,
    pub weight: Weight<'a>,
    /// Every id so far. An edge may name a node before it is declared.
    ids: Roster,
    meanings: Vec<Meaning>,
    /// Each agent's id and label.
    agents: Vec<(String, Option<String>)>,
    ties: Vec<Tie<'t>>,
}

impl<'a, 't> Declared<'a, 't> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            directed: None,
            default_weight: None,
            weight: Weight::new(options),
            ids: Roster::default(),
            meanings: Vec::new(),
            agents: Vec::new(),
            ties: Vec::new(),
        }
    }

    fn position(&mut self, id: &str) -> Parsed<usize> {
        self.ids.find_exactly(id).map(Ok).unwrap_or_else(|| {
            self.meanings.push(Meaning::Undeclared);
            self.ids.add(id.into())
        })
    }

    pub fn add_node(&mut self, Node { line, id, label, is_group }: Node) -> Parsed<()> {
        let id = id.filter(|id| !id.is_empty()).ok_or_else(|| Fault::at(line, "this node has no id; give it one"))?;
        let position = self.position(&id).at(line)?;
        if self.meanings[position] != Meaning::Undeclared {
            return Err(Fault::at(line, format!("two nodes have the id {}; give each its own", quoted(&id))));
        }
        self.meanings[position] = if is_group { Meaning::Group } else { Meaning::Agent(self.agents.len()) };
        self.agents.extend((!is_group).then_some((id, label)));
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

    pub fn finish(mut self, format: Format) -> Parsed<Network<'a>> {
        let (ids, labels) = self.agents.into_iter().unzip();
        let mut network = Network::new(format, names::from_labels(ids, labels)?, self.options);
        if let Some(tie) = self.ties.iter().find(|tie| tie.weight.is_none() && self.default_weight.is_none()) {
            self.weight.note_edge_without(tie.line as usize);
        }
        self.weight.describe(&mut network)?;
        let groups = self.meanings.iter().filter(|&&meaning| meaning == Meaning::Group).count();
        network.details.extend((groups > 0).then(|| format!("{} of nodes left out", counted(groups, "group"))));
        for tie in self.ties {
            let line = tie.line as usize;
            let [from, to] = tie.ends.map(|end| {
                let id = || quoted(&self.ids.names()[end as usize]);
                let complaint = match self.meanings[end as usize] {
                    Meaning::Agent(agent) => return Ok(agent),
                    Meaning::Group => format!("this edge ends at the group {}; draw it to each member instead", id()),
                    Meaning::Undeclared => format!("no node has the id {}; declare it or mend the edge", id()),
                };
                Err(Fault::at(line, complaint))
            });
            let direction = tie.directed.or(self.directed).map_or(Direction::Unstated, Direction::stated);
            let weight = tie.weight.as_deref().or(self.default_weight.as_deref()).map(str::trim);
            network.add_tie((from?, to?), weight, direction, line).map_err(|mut fault| {
                if weight.is_some_and(|weight| !is_numeric(weight)) {
                    fault.message += ". Else name it with --missing, or another attribute or `none` with --weight";
                }
                fault
            })?;
        }
        Ok(network)
    }
}
