//! JSON with a list of nodes and a list of edges, as NetworkX, D3, Cytoscape and Graphology write it.

use std::borrow::Cow;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::declared::{Declared, Edge, Node};
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed};
use crate::read::json::{self, Piece};
use crate::read::kinds::Format;
use crate::read::network::Network;
use crate::read::number;
use crate::read::options::ReadOptions;
use crate::read::text::LineFinder;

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
pub(in crate::read) fn has_shape(text: &str) -> bool {
    text.contains("\"nodes\"")
        && Object::new(text, &["elements"])
            .is_ok_and(|mut top| top.take(&["agents"]).is_none() && top.take(&["nodes"]).is_some())
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let (mut top, mut lines) = (Object::new(text, &["elements", "options"])?, LineFinder::new(text));
    let mut graph = Declared::new(options);
    // In a mixed graph of Graphology, the undirected edges say so.
    let kind = top.take(&["type"]).and_then(Piece::text).filter(|kind| kind.ends_with("directed") || kind == "mixed");
    graph.directed = top.take_flag("directed")?.or(kind.map(|kind| kind != "undirected"));
    let writer = Writer::of(text)?;
    let nodes = top
        .take(&["nodes"])
        .ok_or_else(|| Fault::at(1, message!("there is no list of `nodes`; see {}", option::FORMAT)))?;
    let ids = read_nodes(nodes, writer, &mut graph, &mut lines)?;
    let (edges, links, adjacency) = (top.take(&["edges"]), top.take(&["links"]), top.take(&["adjacency"]));
    let mut warning = None;
    match (edges.xor(links), adjacency) {
        (Some(list), None) => {
            let line = lines.line_of(list.raw());
            let has_numbers = ids.iter().any(|id| number::is_numeric(&id.text));
            let by_position = !has_numbers || (links.is_some() && links_count_nodes(list, &ids, writer).at(line)?);
            warning = (by_position && has_numbers)
                .then_some("the links' ends are read as positions in `nodes`, from 0, and not as ids");
            read_edges(list, None, if by_position { &ids } else { &[] }, &mut graph, &mut lines)?;
        }
        (None, Some(lists)) if edges.is_none() => {
            let lists = lists.items("a list of edges for each node")?;
            if lists.clone().count() != ids.len() {
                return Err(Fault::new("`adjacency` needs one list of edges for each node"));
            }
            lists.zip(&ids).try_for_each(|(list, id)| read_edges(list, Some(id), &[], &mut graph, &mut lines))?;
        }
        _ => return Err(Fault::new("beside `nodes` there must be one list named `edges`, `links` or `adjacency`")),
    }
    let is_mirrored = adjacency.is_some() && graph.directed == Some(false);
    let mut network = graph.finish(Format::NodeLink)?;
    network.warn_of(warning);
    if is_mirrored {
        network.fold_mirrored_ties();
    }
    Ok(network)
}

/// The program that wrote a file, as far as it bears on how an edge refers to a node.
#[derive(Clone, Copy, PartialEq)]
enum Writer {
    /// Before 1.10, when `graph` was a list.
    EarlyNetworkX,
    NetworkX,
    Cytoscape {
        by_networkx: bool,
    },
    Unknown,
}

impl Writer {
    fn of(text: &str) -> Parsed<Self> {
        let mut top = Object::new(text, &[])?;
        let by_networkx = top.take(&["multigraph"]).is_some();
        Ok(match top.take(&["graph"]) {
            _ if top.take(&["elements"]).is_some() => Self::Cytoscape { by_networkx },
            Some(attributes) if by_networkx && attributes.raw().starts_with('[') => Self::EarlyNetworkX,
            _ if by_networkx => Self::NetworkX,
            _ => Self::Unknown,
        })
    }
}

struct Id<'t> {
    text: Cow<'t, str>,
    is_string: bool,
}

fn read_nodes<'t>(
    list: Piece<'t>,
    writer: Writer,
    graph: &mut Declared,
    lines: &mut LineFinder,
) -> Parsed<Vec<Id<'t>>> {
    // For Cytoscape, NetworkX makes a string of the id, while edges have the node itself, which is its `value`.
    let id_keys = &["value", "id", "key"][usize::from(writer != Writer::Cytoscape { by_networkx: true })..];
    let mut ids = Vec::new();
    for (at, piece) in list.items("a list of nodes").at(lines.line_of(list.raw()))?.enumerate() {
        let line = lines.line_of(piece.raw());
        let (mut id, mut label) = (Some(piece), None);
        if piece.is_object() {
            let mut node = Object::item(piece).at(line)?;
            (id, label) = (node.take(id_keys), node.take(&["label", "name"]));
            if let Some(parent) = node.take(&["parent"]).filter(|_| writer == Writer::Cytoscape { by_networkx: false })
            {
                graph.add_group(spelling(parent).into()).at(line)?;
            }
        }
        let id = id.or(label);
        let text = id.map_or_else(|| at.to_string().into(), spelling);
        let label = label.and_then(Piece::text).map(Into::into);
        graph.add_node(Node { line, id: Some(text.to_string()), label, is_group: false })?;
        ids.push(Id { text, is_string: id.is_some_and(|id| id.raw().starts_with('"')) });
    }
    Ok(ids)
}

/// Whether the ends of links are positions, as D3 before version 4 and NetworkX before 2 write them, although some
/// ids look like numbers too.
fn links_count_nodes(links: Piece, ids: &[Id], writer: Writer) -> Parsed<bool> {
    let by_text: FxHashMap<&str, usize> = ids.iter().map(|id| &*id.text).zip(0..).collect();
    let (mut are_ids, mut has_other_type, mut differ) = (true, false, false);
    for link in links.items("a list of edges")? {
        // A malformed link is reported when it is read.
        let Ok(mut link) = Object::item(link) else { return Ok(false) };
        for key in ["source", "target"] {
            let end = link.take(&[key]);
            let Some((end, position)) = end.and_then(|end| Some((end, position(end, ids)?))) else { return Ok(false) };
            let named = by_text.get(end.raw()).copied();
            are_ids &= named.is_some();
            has_other_type |= named.is_some_and(|at| ids[at].is_string);
            differ |= named != Some(position);
        }
    }
    match writer {
        _ if !differ => Ok(false),
        Writer::EarlyNetworkX => Ok(true),
        // Later versions write each end exactly as they write its id.
        Writer::NetworkX => Ok(!are_ids || has_other_type),
        _ if are_ids && has_other_type => Err(Fault::new(
            "the links' ends are numbers and the ids are strings, so an end could be an id or a position in `nodes`; \
             write each end as its node's id, in quotes",
        )),
        _ => Ok(false),
    }
}

fn position(end: Piece, ids: &[Id]) -> Option<usize> {
    end.raw().parse().ok().filter(|&at| at < ids.len())
}

/// Reads the edges of a graph, or those of one node, the `owner`. An end may be a position among the `counted`.
fn read_edges<'t>(
    list: Piece<'t>,
    owner: Option<&Id<'t>>,
    counted: &[Id<'t>],
    graph: &mut Declared<'_, 't>,
    lines: &mut LineFinder,
) -> Parsed<()> {
    let id_of = |end| position(end, counted).map_or_else(|| spelling(end), |at| counted[at].text.clone());
    for piece in list.items("a list of edges").at(lines.line_of(list.raw()))? {
        let line = lines.line_of(piece.raw());
        let mut members = Object::item(piece).at(line)?;
        let (source, target) = match owner {
            Some(id) => (Some(id.text.clone()), members.take(&["id"])),
            None => (members.take(&["source", "from"]).map(id_of), members.take(&["target", "to"])),
        };
        let undirected = members.take_flag("undirected").at(line)?;
        let directed = members.take_flag("directed").at(line)?.or(undirected.map(|flag| !flag));
        let mut edge = Edge { line, source, target: target.map(id_of), directed, weight: None };
        for (name, value) in members.0 {
            graph.weight.offer(&mut edge.weight, &name, spelling(value)).at(line)?;
        }
        graph.add_edge(edge)?;
    }
    Ok(())
}

/// The text of a string or number. Anything else, such as a tuple that names a node, stands as written without blanks.
fn spelling(piece: Piece<'_>) -> Cow<'_, str> {
    piece.text().unwrap_or_else(|| piece.raw().split_whitespace().join("").into())
}
