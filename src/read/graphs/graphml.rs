//! GraphML, with the labels and groups that yEd keeps in its drawing. Nested graphs are flattened.

use rustc_hash::FxHashMap;

use super::declared::{Declared, Edge, Node};
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed};
use crate::read::kinds::Format;
use crate::read::limits::{ATTRIBUTES, NAME_BYTES};
use crate::read::network::Network;
use crate::read::options::ReadOptions;
use crate::read::xml::{self, Tag, Visitor, attribute, flag};

/// What names a node, from the best down: a label among its data, the text in its drawing, and a name.
const LABELS: [&str; 3] = ["label", DRAWN_LABEL, "name"];
const DRAWN_LABEL: &str = "NodeLabel";

/// An element that is open.
enum Open {
    Key {
        name: String,
        for_edges: bool,
    },
    Graph {
        directed: Option<bool>,
    },
    Node {
        node: Node,
        /// The position in [`LABELS`] of the label so far.
        rank: usize,
    },
    Edge(Edge<'static>),
    /// The value of an attribute, or a key's default.
    Data {
        name: String,
        text: String,
    },
    Port,
    Other,
}

struct Document<'a> {
    graph: Declared<'a, 'static>,
    /// The name of each key's attribute.
    keys: FxHashMap<String, String>,
    open: Vec<Open>,
    graphs: usize,
    /// The first node that holds a graph and is not marked as a group.
    first_parent: Option<usize>,
    /// The first directed edge whose drawing has no single arrowhead at its target.
    first_odd_arrow: Option<usize>,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut document = Document {
        graph: Declared::new(options),
        keys: FxHashMap::default(),
        open: Vec::new(),
        graphs: 0,
        first_parent: None,
        first_odd_arrow: None,
    };
    xml::walk(text, &mut document)?;
    if document.graphs == 0 {
        return Err(Fault::at(1, message!("there is no <graph>; if this is not GraphML, pass {}", option::FORMAT)));
    }
    let mut network = document.graph.finish(Format::GraphMl)?;
    network.warn_of(document.first_parent.map(|line| {
        format!("a node that holds a graph, as on line {line}, is read as an agent beside the nodes in it")
    }));
    network.warn_of(document.first_odd_arrow.filter(|_| options.directed.is_none()).map(|line| {
        message!(
            "edges hold from source to target whatever their arrowheads, as on line {line}; see {}",
            option::DIRECTED.off()
        )
    }));
    Ok(network)
}

/// The innermost key, graph, node, port or edge.
fn owner(open: &mut [Open]) -> Option<&mut Open> {
    open.iter_mut().rfind(|open| !matches!(open, Open::Other | Open::Data { .. }))
}

impl Visitor for Document<'_> {
    fn start(&mut self, name: &str, tag: &Tag, line: usize) -> Parsed<()> {
        let data = |name: &str| Open::Data { name: name.into(), text: String::new() };
        let element = match (name, self.open.last()) {
            ("key", _) => {
                let id = attribute(tag, "id")?.unwrap_or_default();
                let name = attribute(tag, "attr.name")?.unwrap_or_else(|| id.clone());
                NAME_BYTES.check(name.len())?;
                self.keys.insert(id, name.clone());
                ATTRIBUTES.check(self.keys.len())?;
                Open::Key { name, for_edges: matches!(attribute(tag, "for")?.as_deref(), None | Some("edge" | "all")) }
            }
            ("graph", parent) => {
                match parent {
                    Some(Open::Node { node, .. }) if !node.is_group => drop(self.first_parent.get_or_insert(node.line)),
                    Some(Open::Node { .. } | Open::Edge(_)) => {}
                    _ if self.graphs > 0 => return Err(Fault::new("a second graph starts here; keep one to a file")),
                    _ => self.graphs += 1,
                }
                Open::Graph { directed: flag(tag, "edgedefault", &["directed"], &["undirected"])? }
            }
            ("node", Some(Open::Graph { .. })) => {
                let is_group = attribute(tag, "yfiles.foldertype")?.is_some_and(|kind| kind != "leaf");
                Open::Node { node: Node { line, id: attribute(tag, "id")?, label: None, is_group }, rank: LABELS.len() }
            }
            ("edge", Some(Open::Graph { directed })) => {
                let mut edge = Edge {
                    line,
                    source: attribute(tag, "source")?.map(Into::into),
                    target: attribute(tag, "target")?.map(Into::into),
                    directed: flag(tag, "directed", &["true", "1"], &["false", "0"])?.or(*directed),
                    weight: None,
                };
                if let Some(weight) = attribute(tag, "weight")? {
                    self.graph.weight.offer(&mut edge.weight, "weight", weight.into())?;
                }
                Open::Edge(edge)
            }
            ("node" | "edge", Some(Open::Node { .. } | Open::Edge(_))) => {
                return Err(Fault::new("this stands inside a node or edge; close that one first"));
            }
            ("hyperedge", _) => {
                return Err(Fault::new("a hyperedge is no tie between two agents; replace it by edges"));
            }
            ("data", _) => {
                let key = attribute(tag, "key")?.unwrap_or_default();
                data(self.keys.get(&key).unwrap_or(&key))
            }
            ("default", Some(Open::Key { name, .. })) => data(name),
            // The labels of yEd, and those of yEd Live.
            ("NodeLabel" | "EdgeLabel" | "Label.Text", _) => data(DRAWN_LABEL),
            ("Label", _) => Open::Data { name: DRAWN_LABEL.into(), text: attribute(tag, "Text")?.unwrap_or_default() },
            // A port's data are not its node's.
            ("port", _) => Open::Port,
            ("Arrows", _) => {
                let has_head = |end| attribute(tag, end).map(|head| head.is_some_and(|head| head != "none"));
                if let Some(Open::Edge(Edge { line, directed: Some(true), .. })) = owner(&mut self.open)
                    && (has_head("source")? || !has_head("target")?)
                {
                    self.first_odd_arrow.get_or_insert(*line);
                }
                Open::Other
            }
            _ => Open::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, piece: &str) {
        if let Some(Open::Data { text, .. }) = self.open.last_mut() {
            text.push_str(piece);
        }
    }

    fn end(&mut self) -> Parsed<()> {
        let (name, text) = match self.open.pop() {
            Some(Open::Node { node, .. }) => return self.graph.add_node(node),
            Some(Open::Edge(edge)) => return self.graph.add_edge(edge),
            Some(Open::Data { name, text }) => (name, text.trim().to_owned()),
            _ => return Ok(()),
        };
        let label = LABELS.iter().position(|known| known.eq_ignore_ascii_case(&name));
        match owner(&mut self.open) {
            _ if label.is_some() && text.is_empty() => {}
            Some(Open::Node { node, rank }) => {
                if let Some(better) = label.filter(|label| label < rank) {
                    (node.label, *rank) = (Some(text), better);
                }
            }
            Some(Open::Edge(edge)) => {
                let name = if name == DRAWN_LABEL { "label" } else { &name };
                self.graph.weight.offer(&mut edge.weight, name, text.into())?;
            }
            Some(Open::Key { for_edges: true, .. }) if self.graph.weight.is(&name, &text)? => {
                self.graph.default_weight = Some(text);
            }
            _ => {}
        }
        Ok(())
    }
}
