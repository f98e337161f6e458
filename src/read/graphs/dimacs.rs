//! DIMACS graphs: `p edge N M`, then `e U V` lines, or a preamble and a packed triangle in the binary form.

use crate::Value;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, check_count, quoted};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, VALUES};
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::options::ReadOptions;
use crate::read::text::content_lines;
use crate::read::{names, number};

struct Header {
    line: usize,
    vertices: usize,
    edges: usize,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut lines = statements(text);
    let header = header(lines.next())?;
    let mut network = Network::new(Format::Dimacs, names::numbered(header.vertices)?, options);
    let mut found = 0;
    for (line, statement) in lines {
        let mut words = statement.split_whitespace().peekable();
        let direction = match words.next_if(|word| !number::is_digits(word)) {
            // The PACE challenges leave the letter out.
            Some("e") | None => Direction::Mutual,
            Some("a") => Direction::OneWay,
            // Vertex weights and geometry.
            Some("n" | "v" | "d" | "x") => continue,
            Some(other) => {
                return Err(Fault::at(
                    line,
                    format!("a line starts with {}; write `e U V` for an edge", quoted(other)),
                ));
            }
        };
        let mut end = || number::vertex(words.next().unwrap_or(""), header.vertices).at(line);
        let pair = (end()?, end()?);
        network.add_tie(pair, words.next(), direction, line)?;
        found += 1;
    }
    // Published files count an edge once or twice, whether they list it once or twice.
    if found > 0 && (found == 2 * header.edges || 2 * found == header.edges) {
        network.warn(format!("the header counts {} edges, but {found} are listed", header.edges));
    } else {
        check_count(header.line, header.edges, found, "edges")?;
    }
    Ok(network)
}

fn statements(text: &str) -> impl Iterator<Item = (usize, &str)> {
    content_lines(text).filter(|(_, line)| !line.starts_with('c'))
}

fn problem_words(statement: &str) -> Option<[&str; 3]> {
    let words: Vec<_> = statement.split_whitespace().take(5).collect();
    match words[..] {
        ["p", kind, vertices, edges] => Some([kind, vertices, edges]),
        _ => None,
    }
}

pub(in crate::read) fn has_problem_line(text: &str) -> bool {
    let kinds = ["edge", "edges", "col", "clq", "sp", "tw", "td", "cep", "cnf"];
    statements(text).next().and_then(|(_, first)| problem_words(first)).is_some_and(|[kind, ..]| kinds.contains(&kind))
}

fn header(first: Option<(usize, &str)>) -> Parsed<Header> {
    let (line, statement) = first.unwrap_or((1, ""));
    match problem_words(statement) {
        None => Err(Fault::at(
            line,
            message!("a DIMACS graph starts with `p edge N M`; for another kind of file, pass {}", option::FORMAT),
        )),
        Some(["cnf", ..]) => Err(Fault::at(line, "this is a CNF formula, not a graph or game")),
        Some([_, vertices, edges]) => Ok(Header {
            line,
            vertices: number::count(vertices).and_then(|count| AGENTS.check(count)).at(line)?,
            edges: number::count(edges).and_then(|count| VALUES.check(count)).at(line)?,
        }),
    }
}

/// The preamble, whose length stands on the first line, and the bytes after it.
fn split_binary(bytes: &[u8]) -> Option<(String, &[u8])> {
    let end = bytes.iter().take(12).position(|&byte| byte == b'\n')?;
    let length = std::str::from_utf8(&bytes[..end]).ok()?.trim().parse().ok()?;
    let (preamble, rows) = bytes[end + 1..].split_at_checked(length)?;
    Some((String::from_utf8_lossy(preamble).into_owned(), rows))
}

pub(in crate::read) fn is_binary(bytes: &[u8]) -> bool {
    split_binary(bytes).is_some_and(|(preamble, _)| has_problem_line(&preamble))
}

/// Row i, from 0, takes i/8 + 1 bytes; column j is bit 7 − j%8 of byte j/8.
pub(in crate::read) fn read_binary<'a>(bytes: &[u8], options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let (preamble, mut rows) = split_binary(bytes).unwrap_or_default();
    let Header { line, vertices, .. } = header(statements(&preamble).next().map(|(line, text)| (line + 1, text)))?;
    check_count(
        line,
        (0..vertices).map(|row| row / 8 + 1).fold(0, usize::saturating_add),
        rows.len(),
        "bytes of rows",
    )?;
    VALUES.check(2 * rows.iter().map(|byte| byte.count_ones() as usize).sum::<usize>())?;
    let mut network = Network::new(Format::Dimacs, names::numbered(vertices)?, options);
    network.notes.push(Note::fact("binary"));
    for vertex in 0..vertices {
        let row;
        (row, rows) = rows.split_at(vertex / 8 + 1);
        for (at, byte) in row.iter().enumerate().filter(|(_, byte)| **byte != 0) {
            for other in (0..8).filter(|bit| byte & (128 >> bit) != 0).map(|bit| 8 * at + bit) {
                if other > vertex {
                    return Err(Fault::new(format!(
                        "row {} has a bit beyond the diagonal; the file is damaged",
                        vertex + 1
                    )));
                }
                network.add((vertex, other), Value::ONE, Direction::Mutual, line)?;
            }
        }
    }
    Ok(network)
}
