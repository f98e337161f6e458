//! GEXF, the format of Gephi. A node that holds other nodes is a group, and the ties of all times are read together.

use rustc_hash::FxHashMap;

use super::declared::{Declared, Edge, Node};
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed};
use crate::read::kinds::Format;
use crate::read::limits::ATTRIBUTES;
use crate::read::network::Network;
use crate::read::options::{ReadOptions, Repeats};
use crate::read::xml::{self, Tag, Visitor, attribute, flag};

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
    Edge(TimedEdge),
    Other,
}

/// When something starts: a number, or a date, whose spelling sorts by time. `None` has held all along.
type Time = Option<(i64, String)>;

struct TimedEdge {
    edge: Edge<'static>,
    time: Time,
    /// Whether it has weights for certain times. Each is a tie of its own, and they replace the edge's one weight.
    has_timed_weights: bool,
}

struct Document<'a> {
    graph: Declared<'a, 'static>,
    /// The title of each edge attribute, by its id.
    titles: FxHashMap<String, String>,
    open: Vec<Open>,
    has_graph: bool,
    is_dynamic: bool,
    /// The time of each tie, if `--repeats latest` asks for them.
    times: Option<Vec<Time>>,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut document = Document {
        graph: Declared::new(options),
        titles: FxHashMap::default(),
        open: Vec::new(),
        has_graph: false,
        is_dynamic: false,
        times: (options.repeats == Some(Repeats::Latest)).then(Vec::new),
    };
    xml::walk(text, &mut document)?;
    let Document { mut graph, has_graph, is_dynamic, times, .. } = document;
    if !has_graph {
        return Err(Fault::at(1, message!("there is no <graph>; if this is not GEXF, pass {}", option::FORMAT)));
    }
    if let Some(times) = times.filter(|_| is_dynamic) {
        graph.sort_edges(times);
    }
    let mut network = graph.finish(Format::Gexf)?;
    network.warn_of(is_dynamic.then_some("the graph changes over time; the ties of all times are read"));
    Ok(network)
}

fn is_directed(tag: &Tag, name: &str) -> Parsed<Option<bool>> {
    flag(tag, name, &["directed"], &["undirected", "mutual", "mixed"])
}

/// The element's latest start, if it says anything about time.
fn time_of(tag: &Tag) -> Parsed<Option<Time>> {
    let mut latest = None;
    for name in ["end", "endopen", "start", "startopen", "timestamp", "timestamps", "intervals"] {
        let Some(text) = attribute(tag, name)? else { continue };
        // Lists are written `<[2001, 2003]>`, and intervals `<[2001, 2002]; [2003, 2004]>`.
        let times = text.split(['<', '>', '[', ']', '(', ')', ',', ';']).map(str::trim).filter(|time| !time.is_empty());
        let starts = times.step_by(if name == "intervals" { 2 } else { 1 }).filter(|_| !name.starts_with("end"));
        let key = |time: &str| time.parse().map_or_else(|_| (0, time.into()), |number| (rank(number), String::new()));
        latest = latest.max(Some(starts.map(key).max()));
    }
    Ok(latest)
}

/// An integer that sorts as the number does.
fn rank(number: f64) -> i64 {
    number.abs().to_bits() as i64 * if number < 0.0 { -1 } else { 1 }
}

impl Document<'_> {
    fn add_edge(&mut self, edge: Edge<'static>, time: Time) -> Parsed<()> {
        if let Some(times) = &mut self.times {
            times.push(time);
        }
        self.graph.add_edge(edge)
    }
}

impl Visitor for Document<'_> {
    fn start(&mut self, name: &str, tag: &Tag, line: usize) -> Parsed<()> {
        let element = match (name, self.open.iter_mut().rfind(|open| !matches!(open, Open::Other))) {
            ("graph", _) => {
                if std::mem::replace(&mut self.has_graph, true) {
                    return Err(Fault::new("a second graph starts here; keep one to a file"));
                }
                self.is_dynamic = attribute(tag, "mode")?.as_deref() == Some("dynamic");
                self.graph.directed = Some(is_directed(tag, "defaultedgetype")?.unwrap_or(false));
                Open::Other
            }
            ("attributes", _) if attribute(tag, "class")?.as_deref() == Some("edge") => Open::EdgeAttributes,
            ("attribute", Some(Open::EdgeAttributes)) => {
                let id = attribute(tag, "id")?.unwrap_or_default();
                let title = attribute(tag, "title")?.unwrap_or_else(|| id.clone());
                self.titles.insert(id, title.clone());
                ATTRIBUTES.check(self.titles.len())?;
                Open::Attribute(title)
            }
            ("default", Some(Open::Attribute(title))) => Open::Default { title: title.clone(), text: String::new() },
            ("node", parent) => {
                if let Some(Open::Node(parent)) = parent {
                    parent.is_group = true;
                }
                let node = Node { line, id: attribute(tag, "id")?, label: attribute(tag, "label")?, is_group: false };
                if let Some(parent) = attribute(tag, "pid")?.filter(|parent| Some(parent) != node.id.as_ref()) {
                    self.graph.add_group(parent)?;
                }
                Open::Node(node)
            }
            ("parent", Some(Open::Node(_))) => {
                self.graph.add_group(attribute(tag, "for")?.unwrap_or_default())?;
                Open::Other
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
                let time = time_of(tag)?;
                self.is_dynamic |= time.is_some();
                Open::Edge(TimedEdge { edge, time: time.flatten(), has_timed_weights: false })
            }
            ("spell" | "slice", Some(Open::Edge(timed))) => {
                self.is_dynamic = true;
                timed.time = timed.time.take().max(time_of(tag)?.flatten());
                Open::Other
            }
            ("attvalue", Some(Open::Edge(timed))) => {
                // Version 1.0 says `id` where later ones say `for`.
                let id = attribute(tag, "for")?.or(attribute(tag, "id")?).unwrap_or_default();
                let value = attribute(tag, "value")?.unwrap_or_default();
                let title = self.titles.get(&id).unwrap_or(&id);
                match time_of(tag)? {
                    None => self.graph.weight.offer(&mut timed.edge.weight, title, value.into())?,
                    Some(time) if self.graph.weight.is(title, &value)? => {
                        (self.is_dynamic, timed.has_timed_weights) = (true, true);
                        let edge = Edge { line, weight: Some(value.into()), ..timed.edge.clone() };
                        self.add_edge(edge, time)?;
                    }
                    Some(_) => {}
                }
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
            Some(Open::Edge(TimedEdge { edge, time, has_timed_weights: false })) => self.add_edge(edge, time)?,
            Some(Open::Default { title, text }) if self.graph.weight.is(&title, text.trim())? => {
                self.graph.default_weight = Some(text);
            }
            _ => {}
        }
        Ok(())
    }
}
