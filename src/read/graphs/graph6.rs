//! graph6 and sparse6, nauty's formats with a graph to a line. Vertices are numbered from 0.
//!
//! Each character holds six bits, plus 63. A line starts with the number of vertices. graph6 then has the upper
//! triangle of the adjacency matrix by columns; sparse6, marked by a colon, has a list of edges.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use crate::message::message;
use crate::option;
use crate::read::bytes::{GZIP_MARK, display_name};
use crate::read::fault::{AtLine, Fault, Parsed};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, BYTES, VALUES};
use crate::read::network::{Direction, Network};
use crate::read::number;
use crate::read::options::ReadOptions;
use crate::read::text::numbered_lines;
use crate::{Error, Result, Value};

/// A graph without loops, repeated edges or weights.
#[derive(Debug)]
pub(crate) struct Graph {
    pub names: Vec<String>,
    /// Sorted pairs of positions in `names`, each with its lower end first.
    pub edges: Vec<(usize, usize)>,
    /// The number of vertices whose loop was dropped.
    pub loops: usize,
}

/// One line of a stream.
#[derive(Debug)]
pub(crate) struct Graph6Line {
    /// Counted from one, empty lines included.
    pub line: usize,
    /// The line without header and line end.
    pub code: String,
    /// The graph, or why the line is none. The stream goes on after a bad line.
    pub graph: Result<Graph>,
}

/// Reads a graph at a time, so that it can follow a generator through a pipe. It ends after a failed read.
pub(crate) struct Graph6Stream {
    name: String,
    reader: Option<Box<dyn BufRead + Send>>,
    line: usize,
}

impl Graph6Stream {
    /// Opens a file, which may be gzipped, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Self> {
        let name = display_name(path);
        let failed = |error| Error::io(&name, error);
        let mut reader: Box<dyn BufRead + Send> = if path == Path::new("-") {
            Box::new(BufReader::new(io::stdin()))
        } else {
            Box::new(BufReader::new(std::fs::File::open(path).map_err(failed)?))
        };
        if reader.fill_buf().map_err(failed)?.starts_with(GZIP_MARK) {
            reader = Box::new(BufReader::new(MultiGzDecoder::new(reader)));
        }
        Ok(Self::new(&name, reader))
    }

    /// Reads from `reader`; `name` is for messages.
    pub fn new(name: &str, reader: impl BufRead + Send + 'static) -> Self {
        Self { name: name.into(), reader: Some(Box::new(reader)), line: 0 }
    }
}

impl Iterator for Graph6Stream {
    type Item = Graph6Line;

    fn next(&mut self) -> Option<Graph6Line> {
        loop {
            let mut bytes = Vec::new();
            let read = self.reader.as_mut()?.take(BYTES.most as u64 + 1).read_until(b'\n', &mut bytes);
            self.line += 1;
            let (line, name) = (self.line, &self.name);
            let blame = |fault: Fault| Error::input(name, line, fault.message);
            match read.map_err(|error| Error::io(name, error)).and_then(|length| BYTES.check(length).map_err(blame)) {
                Ok(0) => return None,
                Ok(_) => {}
                Err(error) => {
                    self.reader = None;
                    return Some(Graph6Line { line, code: String::new(), graph: Err(error) });
                }
            }
            let text = String::from_utf8_lossy(&bytes);
            let code = without_header(text.trim_start_matches('\u{feff}').trim());
            if !code.is_empty() {
                return Some(Graph6Line { line, code: code.into(), graph: parse(code).map_err(blame) });
            }
        }
    }
}

/// The graph6 code, without a line end, of a graph whose edges join different vertices below `vertices`.
pub(crate) fn to_graph6(vertices: usize, edges: &[(usize, usize)]) -> String {
    let (marks, digits) = match vertices {
        0..=62 => (0, 1),
        63..=258_047 => (1, 3),
        _ => (2, 6),
    };
    let mut sixes = vec![63; marks];
    sixes.extend((0..digits).rev().map(|digit| (vertices as u64 >> (6 * digit) & 63) as u8));
    let start = sixes.len();
    sixes.resize(start + triangle(vertices).div_ceil(6), 0);
    for &(a, b) in edges {
        let bit = triangle(a.max(b)) + a.min(b);
        sixes[start + bit / 6] |= 32 >> (bit % 6);
    }
    sixes.into_iter().map(|six| char::from(six + 63)).collect()
}

/// Reads a file of one graph, or the one that `--matrix` picks by its number.
pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut codes =
        numbered_lines(text).map(|(line, code)| (line, without_header(code))).filter(|(_, code)| !code.is_empty());
    let count = codes.clone().count();
    let chosen = match &options.matrix {
        Some(number) => number::count(number).ok().and_then(|number| codes.nth(number.checked_sub(1)?)),
        None => codes.next().filter(|_| count == 1),
    };
    let (line, code) = chosen.ok_or_else(|| {
        Fault::new(message!(
            "the file holds {count} graphs; choose one by its number with {}, or run `batch` on all",
            option::MATRIX
        ))
    })?;
    let (vertices, edges) = decode(code).at(line)?;
    let mut network = Network::new(Format::Graph6, from_zero(vertices), options);
    edges.into_iter().try_for_each(|edge| network.add(edge, Value::ONE, Direction::Mutual, line))?;
    Ok(network)
}

/// Whether the line is a whole graph. Few other lines are, as the length must fit the first character.
pub(in crate::read) fn is_code(line: &str) -> bool {
    let code = without_header(line);
    let sixes = code.strip_prefix(':').unwrap_or(code).as_bytes();
    let fits = |(vertices, rest): (usize, &[u8])| code.starts_with(':') || rest.len() == triangle(vertices).div_ceil(6);
    code.len() < line.len()
        || (sixes.iter().all(|byte| (63..=126).contains(byte)) && split_order(sixes).is_ok_and(fits))
}

fn without_header(line: &str) -> &str {
    line.strip_prefix(">>graph6<<").or_else(|| line.strip_prefix(">>sparse6<<")).unwrap_or(line)
}

fn from_zero(vertices: usize) -> Vec<String> {
    (0..vertices).map(|vertex| vertex.to_string()).collect()
}

fn triangle(vertices: usize) -> usize {
    vertices.saturating_mul(vertices.saturating_sub(1)) / 2
}

fn parse(code: &str) -> Parsed<Graph> {
    let (vertices, mut edges) = decode(code)?;
    edges.sort_unstable();
    edges.dedup();
    let with_loops = edges.len();
    edges.retain(|(a, b)| a != b);
    Ok(Graph { names: from_zero(vertices), loops: with_loops - edges.len(), edges })
}

/// The number of vertices and the edges, each with its lower end first.
fn decode(code: &str) -> Parsed<(usize, Vec<(usize, usize)>)> {
    if code.starts_with(['&', ';']) {
        return Err(Fault::new("digraph6 and incremental sparse6 are not read; write graph6 or sparse6"));
    }
    let sixes = code.strip_prefix(':').unwrap_or(code).as_bytes();
    if !sixes.iter().all(|byte| (63..=126).contains(byte)) {
        return Err(Fault::new("this is not graph6 or sparse6, whose lines hold only the characters `?` to `~`"));
    }
    let (vertices, rest) = split_order(sixes)?;
    let edges = if code.starts_with(':') { sparse_edges(vertices, rest) } else { dense_edges(vertices, rest) };
    Ok((vertices, edges?))
}

fn split_order(sixes: &[u8]) -> Parsed<(usize, &[u8])> {
    let (marks, digits) = match sixes {
        [126, 126, ..] => (2, 6),
        [126, ..] => (1, 3),
        _ => (0, 1),
    };
    let (order, rest) = sixes[marks..].split_at_checked(digits).ok_or_else(|| Fault::new("the line is cut short"))?;
    let vertices = order.iter().fold(0usize, |count, six| count.saturating_mul(64) | usize::from(six - 63));
    Ok((AGENTS.check(vertices)?, rest))
}

fn dense_edges(vertices: usize, sixes: &[u8]) -> Parsed<Vec<(usize, usize)>> {
    let (found, needed) = (sixes.len(), triangle(vertices).div_ceil(6));
    if found != needed {
        return Err(Fault::new(format!("graph6 for {vertices} vertices needs {needed} more characters, not {found}")));
    }
    VALUES.check(2 * sixes.iter().map(|six| (six - 63).count_ones() as usize).sum::<usize>())?;
    let (mut edges, mut column) = (Vec::new(), 1);
    for (at, six) in sixes.iter().enumerate().filter(|(_, six)| **six != 63) {
        for bit in (0..6).filter(|bit| (six - 63) & (32 >> bit) != 0).map(|bit| 6 * at + bit) {
            while triangle(column + 1) <= bit {
                column += 1;
            }
            if column >= vertices {
                return Err(Fault::new("the line has an edge beyond its last vertex, so it is not graph6"));
            }
            edges.push((bit - triangle(column), column));
        }
    }
    Ok(edges)
}

/// Each item is a bit that moves on to the next vertex, then a vertex: a later one to jump to, or else a neighbour.
fn sparse_edges(vertices: usize, sixes: &[u8]) -> Parsed<Vec<(usize, usize)>> {
    let width = (usize::BITS - vertices.saturating_sub(1).leading_zeros()) as usize;
    let bit = |at: usize| usize::from((sixes[at / 6] - 63) >> (5 - at % 6) & 1);
    let items = VALUES.check(6 * sixes.len() / (width + 1))?;
    let (mut edges, mut current) = (Vec::new(), 0);
    for start in (0..items).map(|item| item * (width + 1)) {
        current += bit(start);
        let other = (1..=width).fold(0, |other, offset| other << 1 | bit(start + offset));
        if current.max(other) >= vertices {
            // Only the padding of the last character may run past the last vertex.
            if start / 6 + 1 < sixes.len() {
                return Err(Fault::new("the line has an edge beyond its last vertex, so it is not sparse6"));
            }
            break;
        } else if other > current {
            current = other;
        } else {
            edges.push((other, current));
        }
    }
    Ok(edges)
}
