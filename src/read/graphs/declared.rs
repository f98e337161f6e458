//! What GML, GraphML, GEXF and node-link JSON share: nodes declared by id, and edges with named attributes.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::weight::Weight;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, NAME_BYTES, VALUES};
use crate::read::names::{self, Roster};
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::options::{ReadOptions, Repeats};
use crate::words::text::counted;

#[derive(Default)]
pub(super) struct Node {
    pub line: usize,
    pub id: Option<String>,
    pub label: Option<String>,
    /// Whether this is a box drawn around other nodes, and so no agent.
    pub is_group: bool,
}

#[derive(Clone, Default)]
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
    /// Whether it is a group or an agent is known only at the end.
    Node,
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
    /// Each node in the file's order: the position of its id, and its label.
    nodes: Vec<(usize, Option<String>)>,
    /// The ids of the nodes that hold others. They may be declared later, or never.
    groups: FxHashSet<String>,
    ties: Vec<Tie<'t>>,
    are_ties_by_time: bool,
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
            nodes: Vec::new(),
            groups: FxHashSet::default(),
            ties: Vec::new(),
            are_ties_by_time: false,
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
        self.meanings[position] = Meaning::Node;
        self.nodes.push((position, label));
        if is_group { self.add_group(id).at(line) } else { Ok(()) }
    }

    /// Notes that the node with this id holds others, and so is no agent.
    pub fn add_group(&mut self, id: String) -> Parsed<()> {
        NAME_BYTES.check(id.len())?;
        self.groups.insert(id);
        AGENTS.check(self.groups.len()).map(drop)
    }

    pub fn add_edge(&mut self, edge: Edge<'t>) -> Parsed<()> {
        let Edge { line, source: Some(source), target: Some(target), directed, weight } = edge else {
            return Err(Fault::at(edge.line, "this edge needs both a source and a target"));
        };
        let ends = [self.position(&source).at(line)? as u32, self.position(&target).at(line)? as u32];
        self.ties.push(Tie { ends, line: line as u32, directed, weight });
        VALUES.check(self.ties.len()).map(drop).at(line)
    }

    /// Puts the edges in the order of their times, of which each has one.
    pub fn sort_edges(&mut self, times: Vec<impl Ord>) {
        let timed = times.into_iter().zip(std::mem::take(&mut self.ties));
        self.ties = timed.sorted_by(|a, b| a.0.cmp(&b.0)).map(|(_, tie)| tie).collect();
        self.are_ties_by_time = true;
    }

    pub fn finish(mut self, format: Format) -> Parsed<Network<'a>> {
        let (mut ids, mut labels, nodes) = (Vec::new(), Vec::new(), self.nodes.len());
        for (position, label) in self.nodes {
            let id = &self.ids.names()[position];
            if !self.groups.contains(id) {
                self.meanings[position] = Meaning::Agent(ids.len());
                ids.push(id.clone());
                labels.push(label);
            }
        }
        let mut network = Network::new(format, names::from_labels(ids, labels)?, self.options);
        if self.options.repeats == Some(Repeats::Latest) && !self.are_ties_by_time {
            network.warn(message!(
                "no times are read here, so {} takes the last in the file",
                option::REPEATS.to("latest")
            ));
        }
        if let Some(tie) = self.ties.iter().find(|tie| tie.weight.is_none() && self.default_weight.is_none()) {
            self.weight.note_edge_without(tie.line as usize);
        }
        self.weight.describe(&mut network)?;
        let groups = nodes - network.names.len();
        network
            .notes
            .extend((groups > 0).then(|| Note::omission(format!("{} of nodes left out", counted(groups, "group")))));
        for tie in self.ties {
            let line = tie.line as usize;
            let [from, to] = tie.ends.map(|end| {
                let id = || quoted(&self.ids.names()[end as usize]);
                let complaint = match self.meanings[end as usize] {
                    Meaning::Agent(agent) => return Ok(agent),
                    Meaning::Node => format!("this edge ends at the group {}; draw it to each member instead", id()),
                    Meaning::Undeclared => format!("no node has the id {}; declare it or mend the edge", id()),
                };
                Err(Fault::at(line, complaint))
            });
            let direction = tie.directed.or(self.directed).map_or(Direction::Unstated, Direction::stated);
            let weight = tie.weight.as_deref().or(self.default_weight.as_deref()).map(str::trim);
            network.add_tie((from?, to?), weight, direction, line).map_err(|mut fault| {
                if weight.is_some_and(|weight| !is_numeric(weight)) {
                    fault.message.push(message!(
                        ". Else name it with {}, or another attribute or `none` with {}",
                        option::MISSING,
                        option::WEIGHT
                    ));
                }
                fault
            })?;
        }
        Ok(network)
    }
}
