//! GraphML. Nested graphs are flattened, and entities that a document defines are never expanded.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;

use super::declared::{Declared, Edge};
use crate::format::fault::{AtLine, Fault, Parsed, printable, quoted};
use crate::format::limits::NESTING;
use crate::format::network::Network;
use crate::format::text::LineFinder;
use crate::format::{Format, ReadOptions};

/// The attributes that name a node.
const LABELS: [&str; 3] = ["label", "name", "NodeLabel"];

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
        line: usize,
        id: Option<String>,
        label: Option<String>,
    },
    Edge(Edge<'static>),
    /// Holds the text of the attribute with this name.
    Data(String),
    Default,
    Other,
}

struct Document<'a> {
    graph: Declared<'a, 'static>,
    /// The name of each key's attribute.
    keys: FxHashMap<String, String>,
    open: Vec<Open>,
    text: String,
    graphs: usize,
}

pub(in crate::format) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let (mut reader, mut lines) = (Reader::from_str(text), LineFinder::new(text));
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document {
        graph: Declared::new(options),
        keys: FxHashMap::default(),
        open: Vec::new(),
        text: String::new(),
        graphs: 0,
    };
    loop {
        let line = lines.line_at(reader.buffer_position() as usize);
        match reader.read_event().map_err(malformed).at(line)? {
            Event::Start(tag) => document.start(&tag, line).at(line)?,
            Event::End(_) => document.end().at(line)?,
            Event::Text(part) => document.text.push_str(&part),
            Event::CData(part) => document.text.push_str(&part),
            Event::GeneralRef(name) => {
                document
                    .text
                    .push_str(&quick_xml::escape::unescape(&format!("&{};", &*name)).map_err(malformed).at(line)?);
            }
            Event::Eof if !document.open.is_empty() => {
                return Err(Fault::at(line, "the file ends inside an element; it is cut short"));
            }
            Event::Eof if document.graphs == 0 => {
                return Err(Fault::at(1, "there is no <graph>; if this is not GraphML, pass --format"));
            }
            Event::Eof => return document.graph.finish(Format::GraphMl),
            _ => {}
        }
    }
}

fn malformed(error: impl std::fmt::Display) -> Fault {
    Fault::new(format!("malformed XML: {}", printable(&error.to_string(), 160)))
}

fn attribute(tag: &BytesStart, name: &str) -> Parsed<Option<String>> {
    let found = tag.try_get_attribute(name).map_err(malformed)?;
    found
        .map(|found| found.normalized_value(XmlVersion::Explicit1_0).map(Cow::into_owned).map_err(malformed))
        .transpose()
}

/// An attribute whose value is one of `yes` or one of `no`.
fn flag(tag: &BytesStart, name: &str, yes: &[&str], no: &[&str]) -> Parsed<Option<bool>> {
    match attribute(tag, name)?.as_deref() {
        None => Ok(None),
        Some(value) if yes.contains(&value) || no.contains(&value) => Ok(Some(yes.contains(&value))),
        Some(value) => Err(Fault::new(format!("`{name}` is {}; write {} or {}", quoted(value), yes[0], no[0]))),
    }
}

impl Document<'_> {
    fn start(&mut self, tag: &BytesStart, line: usize) -> Parsed<()> {
        NESTING.check(self.open.len() + 1)?;
        self.text.clear();
        let element = match (tag.local_name().into_inner(), self.open.last()) {
            ("key", _) => {
                let id = attribute(tag, "id")?.unwrap_or_default();
                let name = attribute(tag, "attr.name")?.unwrap_or_else(|| id.clone());
                self.keys.insert(id, name.clone());
                Open::Key { name, for_edges: matches!(attribute(tag, "for")?.as_deref(), None | Some("edge" | "all")) }
            }
            ("graph", parent) => {
                self.graphs += usize::from(!matches!(parent, Some(Open::Node { .. } | Open::Edge(_))));
                if self.graphs > 1 {
                    return Err(Fault::new("a second graph starts here; keep one to a file"));
                }
                Open::Graph { directed: flag(tag, "edgedefault", &["directed"], &["undirected"])? }
            }
            ("node", Some(Open::Graph { .. })) => Open::Node { line, id: attribute(tag, "id")?, label: None },
            ("edge", Some(Open::Graph { directed })) => {
                let stated = attribute(tag, "weight")?;
                let is_weight = stated.as_ref().map(|value| self.graph.is_weight("weight", value)).transpose()?;
                Open::Edge(Edge {
                    line,
                    source: attribute(tag, "source")?.map(Into::into),
                    target: attribute(tag, "target")?.map(Into::into),
                    directed: flag(tag, "directed", &["true", "1"], &["false", "0"])?.or(*directed),
                    weight: stated.filter(|_| is_weight == Some(true)).map(Into::into),
                })
            }
            ("node" | "edge", Some(Open::Node { .. } | Open::Edge(_))) => {
                return Err(Fault::new("this stands inside a node or edge; close that one first"));
            }
            ("hyperedge", _) => {
                return Err(Fault::new("a hyperedge is no tie between two agents; replace it by edges"));
            }
            ("data", _) => {
                let key = attribute(tag, "key")?.unwrap_or_default();
                Open::Data(self.keys.get(&key).cloned().unwrap_or(key))
            }
            // yEd keeps a node's name in its drawing.
            ("NodeLabel", _) => Open::Data("NodeLabel".into()),
            ("default", _) => Open::Default,
            _ => Open::Other,
        };
        self.open.push(element);
        Ok(())
    }

    fn end(&mut self) -> Parsed<()> {
        let (closed, text) = (self.open.pop(), self.text.trim());
        let mut owners = self.open.iter_mut().rev().filter(|open| !matches!(open, Open::Other | Open::Data(_)));
        match (closed, owners.next()) {
            (Some(Open::Node { line, id, label }), _) => self.graph.add_node(id.as_deref(), label).at(line)?,
            (Some(Open::Edge(edge)), _) => self.graph.add_edge(edge)?,
            (Some(Open::Data(name)), Some(Open::Node { label, .. }))
                if !text.is_empty() && LABELS.iter().any(|known| known.eq_ignore_ascii_case(&name)) =>
            {
                label.get_or_insert_with(|| text.into());
            }
            (Some(Open::Data(name)), Some(Open::Edge(edge))) if self.graph.is_weight(&name, text)? => {
                if edge.weight.is_some() {
                    return Err(Fault::new(format!("this edge has {} twice; keep one", quoted(&name))));
                }
                edge.weight = Some(text.to_owned().into());
            }
            (Some(Open::Default), Some(Open::Key { name, for_edges: true })) if self.graph.is_weight(name, text)? => {
                self.graph.default_weight = Some(text.into());
            }
            _ => {}
        }
        self.text.clear();
        Ok(())
    }
}
