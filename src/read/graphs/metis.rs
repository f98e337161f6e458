//! METIS graphs: `N M [FLAGS [WEIGHTS]]`, then a line of neighbours for each vertex. An empty line is a vertex too.

use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, check_count};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, VALUES};
use crate::read::network::{Direction, Network};
use crate::read::options::ReadOptions;
use crate::read::text::numbered_lines;
use crate::read::{names, number};

struct Header {
    vertices: usize,
    edges: usize,
    /// The numbers before a vertex's neighbours: its size and weights.
    skipped: usize,
    weighted: bool,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    read_lists(text, options).map_err(|fault| Fault {
        message: message!("{} (if this is no METIS graph, pass {})", fault.message, option::FORMAT),
        ..fault
    })
}

fn read_lists<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut lines = lines(text);
    let (first, header) = lines.next().unwrap_or((1, ""));
    let header = Header::parse(header).at(first)?;
    let mut network = Network::new(Format::Metis, names::numbered(header.vertices)?, options);
    let mut arcs = Vec::new();
    for (vertex, (line, list)) in lines.enumerate().filter(|(_, (_, list))| !list.is_empty()) {
        if vertex >= header.vertices {
            return Err(Fault::at(line, format!("this line comes after all {} vertices", header.vertices)));
        }
        let mut words = list.split_whitespace().skip(header.skipped);
        while let Some(word) = words.next() {
            let other = number::vertex(word, header.vertices).at(line)?;
            let no_weight = || Fault::at(line, "the last neighbour has no weight");
            let weight = header.weighted.then(|| words.next().ok_or_else(no_weight)).transpose()?;
            network.add_tie((vertex, other), weight, Direction::OneWay, line)?;
            arcs.push((vertex as u32, other as u32, line as u32));
            VALUES.check(arcs.len()).at(line)?;
        }
    }
    check_count(first, header.edges, arcs.len().div_ceil(2), "edges")?;
    arcs.sort_unstable();
    let is_listed = |from, to| arcs.binary_search_by_key(&(from, to), |&(from, to, _)| (from, to)).is_ok();
    if let Some((from, to, line)) = arcs.iter().find(|&&(from, to, _)| !is_listed(to, from)) {
        return Err(Fault::at(*line as usize, format!("vertex {} lists {}, which does not list it", from + 1, to + 1)));
    }
    network.fold_mirrored_ties();
    Ok(network)
}

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    numbered_lines(text).filter(|(_, line)| !line.starts_with('%')).skip_while(|(_, line)| line.is_empty())
}

/// Whether the counts fit the header, in lines of unlike length, which no table has.
pub(in crate::read) fn has_shape(text: &str) -> bool {
    let mut lines = lines(text).map(|(_, line)| line);
    let Some(header) = lines.next().and_then(|first| Header::parse(first).ok()) else { return false };
    let widths = lines.by_ref().take(header.vertices).map(|line| line.split_whitespace().count());
    let widths: Vec<_> = widths.collect();
    let words = (2 * header.edges) << usize::from(header.weighted);
    lines.all(str::is_empty)
        && widths.iter().map(|width| width.saturating_sub(header.skipped)).sum::<usize>() == words
        && !itertools::Itertools::all_equal(&mut widths.iter().filter(|&&width| width > 0))
}

impl Header {
    fn parse(line: &str) -> Parsed<Self> {
        let numbers = line.split_whitespace().take(5).map(number::count).collect::<Parsed<Vec<_>>>()?;
        let (vertices, edges, flags, weights) = match numbers[..] {
            [vertices, edges] => (vertices, edges, 0, 1),
            [vertices, edges, flags] => (vertices, edges, flags, 1),
            [vertices, edges, flags, weights] => (vertices, edges, flags, weights),
            _ => return Err(Fault::new("the header should give the numbers of vertices and edges")),
        };
        if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&flags) {
            return Err(Fault::new("the header's third number should be up to three flags, each 0 or 1"));
        }
        Ok(Self {
            vertices: AGENTS.check(vertices)?,
            edges: VALUES.check(edges.saturating_mul(2))? / 2,
            skipped: (flags / 10 % 10 * weights).saturating_add(flags / 100),
            weighted: flags % 10 == 1,
        })
    }
}
