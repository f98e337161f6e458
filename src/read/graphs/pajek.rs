//! Pajek networks: `*Vertices N`, then sections of arcs, edges, lists or a matrix, perhaps for several relations.

use html_escape::decode_html_entities;

use super::relations::Relations;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, check_count, quoted};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, CELLS, RELATIONS};
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::options::ReadOptions;
use crate::read::text::{content_lines, words};
use crate::read::{names, number};

/// What may follow a tie in place of its weight: how to draw it.
const DRAWING: &str = "w c p s a ap l lp lr lphi lc la fos font h1 h2 a1 a2 k1 k2 width color size";

const SECTIONS: [&str; 6] = ["vertices", "arcs", "arcslist", "edges", "edgeslist", "matrix"];

/// A line that starts with `*`, and those up to the next such.
struct Section<'t> {
    line: usize,
    keyword: String,
    arguments: &'t str,
    body: &'t str,
}

impl<'t> Section<'t> {
    fn lines(&self) -> impl Iterator<Item = (usize, &'t str)> + Clone {
        content_lines(self.body).map(|(line, text)| (self.line + line - 1, text))
    }

    /// The number and name in `*Arcs :2 "dislike"`.
    fn relation(&self) -> (&'t str, Option<&'t str>) {
        let mut arguments = words(self.arguments.strip_prefix(':').unwrap_or("1"), char::is_whitespace);
        (arguments.next().unwrap_or("1"), arguments.next())
    }
}

/// Whether the line, in lower case, is `*vertices` with their number, which shows a network even below a title.
pub(in crate::read) fn counts_vertices(line: &str) -> bool {
    line.strip_prefix("*vertices").and_then(|rest| rest.split_whitespace().next()).is_some_and(number::is_digits)
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let sections = sections(text)?;
    let Some((vertices, sections)) = sections.split_first().filter(|(first, _)| first.keyword == "vertices") else {
        return Err(Fault::at(
            1,
            message!("a Pajek network starts with `*Vertices N`; for another kind of file, pass {}", option::FORMAT),
        ));
    };
    let (names, first_mode) = read_vertices(vertices).at(vertices.line)?;
    let mut network = Network::new(Format::Pajek, names, options);
    if content_lines(text).next().is_some_and(|(line, first)| line < vertices.line && !first.starts_with('*')) {
        network.notes.push(Note::omission(format!("the title above line {} skipped", vertices.line)));
    }
    let (mut numbers, mut titles) = (Vec::new(), Vec::new());
    // An empty section without a relation, which Pajek itself writes, is no relation of its own.
    let sections = sections.iter().filter(|section| !section.arguments.is_empty() || section.lines().next().is_some());
    for (number, name) in sections.clone().map(Section::relation) {
        if !numbers.contains(&number) {
            numbers.push(number);
            titles.push(name.unwrap_or(number).to_owned());
        }
    }
    let relations = Relations::choose(&titles, &mut network)?;
    for section in sections {
        let relation_of = |number: &str| numbers.iter().position(|known| *known == number);
        let relation = relation_of(section.relation().0).unwrap_or(0);
        let (direction, is_list) = match section.keyword.as_str() {
            "arcs" | "arcslist" => (Direction::OneWay, section.keyword.ends_with("list")),
            "edges" | "edgeslist" => (Direction::Mutual, section.keyword.ends_with("list")),
            "matrix" if relations.enter(relation, &mut network) => {
                read_matrix(section, first_mode, &mut network)?;
                continue;
            }
            "matrix" => continue,
            other => {
                return Err(Fault::at(section.line, format!("the section {} does not belong here", quoted(other))));
            }
        };
        for (line, text) in section.lines() {
            // A line may name its own relation, as in `2: 5 7`.
            let (relation, text) = match text.split_once(':').filter(|(number, _)| number::is_digits(number)) {
                None => (Some(relation), text),
                Some((number, rest)) => (relation_of(number), rest),
            };
            let undeclared =
                || Fault::at(line, "this relation is not declared; add a line such as `*Arcs :2 \"name\"`");
            if relations.enter(relation.ok_or_else(undeclared)?, &mut network) {
                read_ties(text, is_list, direction, line, &mut network).at(line)?;
            }
        }
    }
    Ok(network)
}

/// The sections of the network, without the partitions and vectors that a project file adds.
fn sections(text: &str) -> Parsed<Vec<Section<'_>>> {
    let offset = |part: &str| part.as_ptr().addr() - text.as_ptr().addr();
    let mut heads = content_lines(text).filter(|(_, line)| line.starts_with('*')).peekable();
    let (mut sections, mut in_network) = (Vec::new(), true);
    while let Some((line, head)) = heads.next() {
        let (keyword, arguments) =
            head[1..].split_at(head[1..].find(|c: char| !c.is_alphabetic()).unwrap_or(head.len() - 1));
        let body = &text[offset(head) + head.len()..heads.peek().map_or(text.len(), |(_, next)| offset(next))];
        let keyword = keyword.to_lowercase();
        match keyword.as_str() {
            "network" if sections.is_empty() => in_network = true,
            "network" => return Err(Fault::at(line, "a second network starts here; keep one to a file")),
            "partition" | "vector" | "permutation" | "cluster" | "hierarchy" => in_network = false,
            // A title may start with a star too.
            other if sections.is_empty() && !SECTIONS.contains(&other) => {}
            _ if in_network => sections.push(Section { line, keyword, arguments: arguments.trim(), body }),
            _ => {}
        }
        RELATIONS.check(sections.len()).at(line)?;
    }
    Ok(sections)
}

/// The names, and the size of the first mode if there are two.
fn read_vertices(section: &Section) -> Parsed<(Vec<String>, Option<usize>)> {
    let mut counts = section.arguments.split_whitespace();
    let count = AGENTS.check(number::count(counts.next().unwrap_or(""))?)?;
    let first_mode = counts.next().map(|last| number::vertex(last, count).map(|at| at + 1)).transpose()?;
    let mut labels = vec![None; count];
    for (line, text) in section.lines() {
        let (number, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let vertex = number::vertex(number, count).at(line)?;
        if labels[vertex].replace(decode_html_entities(label(rest.trim_start())).into_owned()).is_some() {
            return Err(Fault::at(
                line,
                format!("vertex {} is described twice; is `*Arcs` or `*Edges` missing?", vertex + 1),
            ));
        }
    }
    Ok((names::from_labels(names::numbered(count)?, labels)?, first_mode))
}

/// The label with which the text starts. NetworkX leaves quotes within it as they are: `"Jo "J" Day"`.
fn label(text: &str) -> &str {
    let mut depth = 1;
    let mut is_last = |inside: &str, at: usize| {
        let closes = inside[at + 1..].chars().next().is_none_or(|next| next == '"' || next.is_whitespace());
        depth += if closes { -1 } else { 1 };
        depth == 0
    };
    let in_quotes = text.strip_prefix('"').and_then(|inside| {
        inside.match_indices('"').find(|&(at, _)| is_last(inside, at)).map(|(end, _)| &inside[..end])
    });
    in_quotes.or_else(|| words(text, char::is_whitespace).next()).unwrap_or("")
}

fn read_ties(text: &str, is_list: bool, direction: Direction, line: usize, network: &mut Network) -> Parsed<()> {
    let (mut words, count) = (text.split_whitespace(), network.names.len());
    if is_list {
        // In a list, Pajek ignores the sign of a vertex's number.
        let mut vertices = words.map(|word| number::vertex(word.strip_prefix('-').unwrap_or(word), count));
        let Some(from) = vertices.next().transpose()? else { return Ok(()) };
        return vertices.try_for_each(|to| network.add_tie((from, to?), None, direction, line));
    }
    let from = number::vertex(words.next().unwrap_or(""), count)?;
    let to = number::vertex(words.next().unwrap_or(""), count)?;
    let is_drawing = |word: &str| DRAWING.split(' ').any(|known| known.eq_ignore_ascii_case(word));
    let weight = words.next().filter(|word| !is_drawing(word) && !word.starts_with('['));
    network.add_tie((from, to), weight, direction, line)
}

/// The matrix of a network with two modes has the first in its rows and the second in its columns.
fn read_matrix(section: &Section, first_mode: Option<usize>, network: &mut Network) -> Parsed<()> {
    let count = network.names.len();
    let (rows, columns) = (0..first_mode.unwrap_or(count), first_mode.unwrap_or(0)..count);
    let cells = section.lines().flat_map(|(line, text)| text.split_whitespace().map(move |cell| (line, cell)));
    let expected = CELLS.check(rows.len().saturating_mul(columns.len())).at(section.line)?;
    check_count(section.line, expected, cells.clone().count(), "cells")?;
    for (pair, (line, cell)) in itertools::iproduct!(rows, columns).zip(cells) {
        network.add_cell(pair, cell, Direction::stated(first_mode.is_none()), line)?;
    }
    Ok(())
}
