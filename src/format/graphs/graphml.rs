//! GraphML, with the labels and groups that yEd keeps in its drawing. Nested graphs are flattened.

use rustc_hash::FxHashMap;

use super::declared::{Declared, Edge, Node};
use crate::format::fault::{Fault, Parsed};
use crate::format::network::Network;
use crate::format::xml::{self, Tag, Visitor, attribute, flag};
use crate::format::{Format, ReadOptions};

/// An element that is open.
enum Open {
    Key {
        name: String,
        for_edges: bool,
    },
    Graph {
        directed: Option<bool>,
    },
    Node(Node),
    Edge(Edge<'static>),
    /// The value of an attribute, or a key's default.
    Data {
        name: String,
        text: String,
    },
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

pub(in crate::format) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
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
        return Err(Fault::at(1, "there is no <graph>; if this is not GraphML, pass --format"));
    }
    let mut network = document.graph.finish(Format::GraphMl)?;
    network.warnings.extend(document.first_parent.map(|line| {
        format!("a node that holds a graph, as on line {line}, is read as an agent beside the nodes in it")
    }));
    network.warnings.extend(document.first_odd_arrow.filter(|_| options.directed.is_none()).map(|line| {
        format!("edges hold from source to target whatever their arrowheads, as on line {line}; see --undirected")
    }));
    Ok(network)
}

/// The innermost key, graph, node or edge.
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
                self.keys.insert(id, name.clone());
                Open::Key { name, for_edges: matches!(attribute(tag, "for")?.as_deref(), None | Some("edge" | "all")) }
            }
            ("graph", parent) => {
                match parent {
                    Some(Open::Node(node)) if !node.is_group => drop(self.first_parent.get_or_insert(node.line)),
                    Some(Open::Node(_) | Open::Edge(_)) => {}
                    _ if self.graphs > 0 => return Err(Fault::new("a second graph starts here; keep one to a file")),
                    _ => self.graphs += 1,
                }
                Open::Graph { directed: flag(tag, "edgedefault", &["directed"], &["undirected"])? }
            }
            ("node", Some(Open::Graph { .. })) => {
                let is_group = attribute(tag, "yfiles.foldertype")?.is_some_and(|kind| kind != "leaf");
                Open::Node(Node { line, id: attribute(tag, "id")?, label: None, is_group })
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
            ("node" | "edge", Some(Open::Node(_) | Open::Edge(_))) => {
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
            ("NodeLabel" | "EdgeLabel" | "Label.Text", _) => data("label"),
            ("Label", _) => Open::Data { name: "label".into(), text: attribute(tag, "Text")?.unwrap_or_default() },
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
            Some(Open::Node(node)) => return self.graph.add_node(node),
            Some(Open::Edge(edge)) => return self.graph.add_edge(edge),
            Some(Open::Data { name, text }) => (name, text.trim().to_owned()),
            _ => return Ok(()),
        };
        let is_label = ["label", "name", "NodeLabel"].iter().any(|known| known.eq_ignore_ascii_case(&name));
        match owner(&mut self.open) {
            _ if is_label && text.is_empty() => {}
            Some(Open::Node(node)) if is_label => drop(node.label.get_or_insert(text)),
            Some(Open::Edge(edge)) => self.graph.weight.offer(&mut edge.weight, &name, text.into())?,
            Some(Open::Key { for_edges: true, .. }) if self.graph.weight.is(&name, &text)? => {
                self.graph.default_weight = Some(text);
            }
            _ => {}
        }
        Ok(())
    }
}
