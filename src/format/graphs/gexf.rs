//! GEXF, the format of Gephi. A node that holds other nodes is a group, and a dynamic graph's times are ignored.

use rustc_hash::FxHashMap;

use super::declared::{Declared, Edge, Node};
use crate::format::fault::{Fault, Parsed};
use crate::format::network::Network;
use crate::format::xml::{self, Tag, Visitor, attribute, flag};
use crate::format::{Format, ReadOptions};

/// An element that is open.
enum Open {
    EdgeAttributes,
    /// The declaration of the edge attribute with this title.
    Attribute(String),
    Default {
        title: String,
        text: String,
    },
    Node(Node),
    Edge(Edge<'static>),
    Other,
}

struct Document<'a> {
    graph: Declared<'a, 'static>,
    /// The title of each edge attribute, by its id.
    titles: FxHashMap<String, String>,
    open: Vec<Open>,
    /// Known once the graph has started.
    is_dynamic: Option<bool>,
}

pub(in crate::format) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut document =
        Document { graph: Declared::new(options), titles: FxHashMap::default(), open: Vec::new(), is_dynamic: None };
    xml::walk(text, &mut document)?;
    let no_graph = || Fault::at(1, "there is no <graph>; if this is not GEXF, pass --format");
    let is_dynamic = document.is_dynamic.ok_or_else(no_graph)?;
    let mut network = document.graph.finish(Format::Gexf)?;
    network.warnings.extend(is_dynamic.then(|| "the graph changes over time; the ties of all times are read".into()));
    Ok(network)
}

fn is_directed(tag: &Tag, name: &str) -> Parsed<Option<bool>> {
    flag(tag, name, &["directed"], &["undirected", "mutual"])
}

impl Visitor for Document<'_> {
    fn start(&mut self, name: &str, tag: &Tag, line: usize) -> Parsed<()> {
        let element = match (name, self.open.iter_mut().rfind(|open| !matches!(open, Open::Other))) {
            ("graph", _) => {
                if self.is_dynamic.replace(attribute(tag, "mode")?.as_deref() == Some("dynamic")).is_some() {
                    return Err(Fault::new("a second graph starts here; keep one to a file"));
                }
                self.graph.directed = Some(is_directed(tag, "defaultedgetype")?.unwrap_or(false));
                Open::Other
            }
            ("attributes", _) if attribute(tag, "class")?.as_deref() == Some("edge") => Open::EdgeAttributes,
            ("attribute", Some(Open::EdgeAttributes)) => {
                let id = attribute(tag, "id")?.unwrap_or_default();
                let title = attribute(tag, "title")?.unwrap_or_else(|| id.clone());
                self.titles.insert(id, title.clone());
                Open::Attribute(title)
            }
            ("default", Some(Open::Attribute(title))) => Open::Default { title: title.clone(), text: String::new() },
            ("node", parent) => {
                if let Some(Open::Node(parent)) = parent {
                    parent.is_group = true;
                }
                Open::Node(Node { line, id: attribute(tag, "id")?, label: attribute(tag, "label")?, is_group: false })
            }
            ("edge", _) => {
                let mut edge = Edge {
                    line,
                    source: attribute(tag, "source")?.map(Into::into),
                    target: attribute(tag, "target")?.map(Into::into),
                    // NetworkX puts an edge's own `type` here, such as `friend`.
                    directed: is_directed(tag, "type").unwrap_or(None),
                    weight: None,
                };
                for name in ["weight", "label", "kind"].into_iter().chain(edge.directed.is_none().then_some("type")) {
                    if let Some(value) = attribute(tag, name)? {
                        self.graph.weight.offer(&mut edge.weight, name, value.into())?;
                    }
                }
                Open::Edge(edge)
            }
            ("attvalue", Some(Open::Edge(edge))) => {
                // Version 1.0 says `id` where later ones say `for`.
                let id = attribute(tag, "for")?.or(attribute(tag, "id")?).unwrap_or_default();
                let value = attribute(tag, "value")?.unwrap_or_default();
                self.graph.weight.offer(&mut edge.weight, self.titles.get(&id).unwrap_or(&id), value.into())?;
                Open::Other
            }
            _ => Open::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, piece: &str) {
        if let Some(Open::Default { text, .. }) = self.open.last_mut() {
            text.push_str(piece);
        }
    }

    fn end(&mut self) -> Parsed<()> {
        match self.open.pop() {
            Some(Open::Node(node)) => self.graph.add_node(node)?,
            Some(Open::Edge(edge)) => self.graph.add_edge(edge)?,
            Some(Open::Default { title, text }) if self.graph.weight.is(&title, text.trim())? => {
                self.graph.default_weight = Some(text);
            }
            _ => {}
        }
        Ok(())
    }
}
