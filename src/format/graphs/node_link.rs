//! JSON with a list of nodes and a list of edges, as NetworkX, D3, Cytoscape and Graphology write it.

use std::borrow::Cow;

use itertools::Itertools;

use super::declared::{Declared, Edge, Node};
use crate::format::fault::{AtLine, Fault, Parsed};
use crate::format::json::{self, Piece};
use crate::format::limits::AGENTS;
use crate::format::network::Network;
use crate::format::text::LineFinder;
use crate::format::{Format, ReadOptions, number};

/// The members of an object, together with those of the objects in which some programs wrap them.
struct Object<'t>(Vec<(Cow<'t, str>, Piece<'t>)>);

impl<'t> Object<'t> {
    fn new(text: &'t str, wrappers: &[&str]) -> Parsed<Self> {
        let (mut own, mut wrapped) = (Vec::new(), Vec::new());
        for (key, value) in json::members(text)? {
            match key.text().unwrap_or_default() {
                key if wrappers.contains(&&*key) && value.is_object() => wrapped.extend(Self::new(value.raw(), &[])?.0),
                key => own.push((key, value)),
            }
        }
        own.append(&mut wrapped);
        Ok(Self(own))
    }

    /// A node or an edge.
    fn item(piece: Piece<'t>) -> Parsed<Self> {
        if !piece.is_object() {
            return Err(piece.is_not("a node or edge in braces"));
        }
        Self::new(piece.raw(), &["data", "attributes"]).map_err(|fault| Fault::new(fault.message))
    }

    /// Takes out the value of the first of these keys that the object has.
    fn take(&mut self, keys: &[&str]) -> Option<Piece<'t>> {
        let at = keys.iter().find_map(|key| self.0.iter().position(|(name, value)| name == key && !value.is_null()))?;
        Some(self.0.remove(at).1)
    }

    fn take_flag(&mut self, key: &str) -> Parsed<Option<bool>> {
        self.take(&[key]).map(|flag| flag.raw().parse().map_err(|_| flag.is_not("true or false"))).transpose()
    }
}

/// Whether the JSON text is a graph rather than a game file.
pub(in crate::format) fn has_shape(text: &str) -> bool {
    text.contains("\"nodes\"")
        && Object::new(text, &["elements"])
            .is_ok_and(|mut top| top.take(&["agents"]).is_none() && top.take(&["nodes"]).is_some())
}

pub(in crate::format) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let (mut top, mut lines) = (Object::new(text, &["elements", "options"])?, LineFinder::new(text));
    let mut graph = Declared::new(options);
    let kind = top.take(&["type"]).and_then(Piece::text).filter(|kind| kind.ends_with("directed"));
    graph.directed = top.take_flag("directed")?.or(kind.map(|kind| kind == "directed"));
    let nodes = top.take(&["nodes"]).ok_or_else(|| Fault::at(1, "there is no list of `nodes`; see --format"))?;
    let (mut ids, mut has_numeric_id) = (Vec::new(), false);
    for (at, piece) in nodes.items("a list of nodes").at(lines.line_of(nodes.raw()))?.enumerate() {
        let line = lines.line_of(piece.raw());
        AGENTS.check(at + 1).at(line)?;
        let (id, label) = match piece.is_object() {
            true => Object::item(piece).map(|mut node| (node.take(&["id", "key"]), node.take(&["label", "name"]))),
            false => Ok((Some(piece), None)),
        }
        .at(line)?;
        has_numeric_id |= id.or(label).is_some_and(|id| number::is_numeric(&spelling(id)));
        ids.push(id.or(label).map_or_else(|| at.to_string(), |id| spelling(id).into()));
        let label = label.and_then(Piece::text).map(Into::into);
        graph.add_node(Node { line, id: ids.last().cloned(), label, is_group: false })?;
    }
    // D3 and early NetworkX refer to a node by its position, which shows where no id is a number.
    let id_of = |end: Piece| match end.raw().parse().ok().filter(|_| !has_numeric_id).and_then(|at: usize| ids.get(at))
    {
        Some(id) => Cow::Owned(id.clone()),
        None => Cow::Owned(spelling(end).into_owned()),
    };
    let mut add_edges = |list: Piece, owner: Option<&String>| -> Parsed<()> {
        for piece in list.items("a list of edges").at(lines.line_of(list.raw()))? {
            let line = lines.line_of(piece.raw());
            let mut members = Object::item(piece).at(line)?;
            let (source, target) = match owner {
                Some(id) => (Some(id.clone().into()), members.take(&["id"])),
                None => (members.take(&["source", "from"]).map(id_of), members.take(&["target", "to"])),
            };
            let undirected = members.take_flag("undirected").at(line)?;
            let directed = members.take_flag("directed").at(line)?.or(undirected.map(|flag| !flag));
            let mut edge = Edge { line, source, target: target.map(id_of), directed, weight: None };
            for (name, value) in members.0 {
                graph.weight.offer(&mut edge.weight, &name, spelling(value).into_owned().into()).at(line)?;
            }
            graph.add_edge(edge)?;
        }
        Ok(())
    };
    let adjacency = top.take(&["adjacency"]);
    match (top.take(&["edges", "links"]), adjacency) {
        (Some(edges), None) if top.take(&["links"]).is_none() => add_edges(edges, None)?,
        (None, Some(lists)) => {
            let lists = lists.items("a list of edges for each node")?;
            if lists.clone().count() != ids.len() {
                return Err(Fault::new("`adjacency` needs one list of edges for each node"));
            }
            lists.zip(&ids).try_for_each(|(list, id)| add_edges(list, Some(id)))?;
        }
        _ => return Err(Fault::new("beside `nodes` there must be one list named `edges`, `links` or `adjacency`")),
    }
    let is_mirrored = adjacency.is_some() && graph.directed == Some(false);
    let mut network = graph.finish(Format::NodeLink)?;
    if is_mirrored {
        network.fold_mirrored_ties();
    }
    Ok(network)
}

/// The text of a string or number. Anything else, such as a tuple that names a node, stands as written without blanks.
fn spelling(piece: Piece<'_>) -> Cow<'_, str> {
    piece.text().unwrap_or_else(|| piece.raw().split_whitespace().join("").into())
}
