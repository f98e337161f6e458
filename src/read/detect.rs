//! Tells a file's format: by its content where that is unmistakable, else by its name.

use super::fault::{Fault, Parsed};
use super::foreign;
use super::graphs::{cplib, dimacs, graph6, metis, node_link, pajek};
use super::kinds::Format;
use super::table::{adjacency, workbook};
use super::text::content_lines;

pub(super) enum Content {
    Workbook,
    BinaryDimacs,
    Text,
}

pub(super) fn content(bytes: &[u8], format: Option<Format>) -> Parsed<Content> {
    foreign::check_bytes(bytes)?;
    if workbook::has_mark(bytes) {
        return match format {
            Some(format) if !format.is_table() => {
                Err(Fault::new(format!("this is a workbook or archive, not a {}", format.title())))
            }
            _ => Ok(Content::Workbook),
        };
    }
    let is_dimacs = matches!(format, None | Some(Format::Dimacs)) && dimacs::is_binary(bytes);
    Ok(if is_dimacs { Content::BinaryDimacs } else { Content::Text })
}

/// The format of a text that is no table. Known formats that are not read are refused by name.
pub(super) fn text_format(name: &str, text: &str) -> Parsed<Option<Format>> {
    let text = text.trim_start();
    let head = text.char_indices().nth(1 << 16).map_or(text, |(end, _)| &text[..end]).to_ascii_lowercase();
    let mut lines = content_lines(&head).map(|(_, line)| line);
    let (first, second) = (lines.next().unwrap_or(""), lines.next().unwrap_or(""));
    let extension = extension(name);
    let has_root =
        |name| first.starts_with('<') && [format!("<{name}"), format!(":{name} ")].iter().any(|tag| head.contains(tag));
    let is_json = first.starts_with('{');
    let opens_graph = |(line, next): (&str, &str)| {
        let rest = line.split_once("graph").filter(|(before, _)| before.is_empty() || before.starts_with("creator"));
        rest.is_some_and(|(_, rest)| if rest.is_empty() { next } else { rest.trim_start() }.starts_with('['))
    };
    let opening: Vec<_> = content_lines(&head).map(|(_, line)| line).take(20).chain([""]).collect();
    let signs = [
        (
            Format::Graph6,
            extension != "json"
                && content_lines(text).take(3).all(|(_, line)| graph6::is_code(line))
                && !first.is_empty(),
        ),
        (Format::NodeLink, is_json && node_link::has_shape(text)),
        (Format::Game, is_json),
        (Format::PrefLib, head.starts_with('#') && head.contains("# number alternatives:")),
        (Format::Gexf, has_root("gexf")),
        (Format::GraphMl, has_root("graphml")),
        (
            Format::MatrixMarket,
            head.starts_with('%') && head.trim_start_matches(['%', ' ']).starts_with("matrixmarket"),
        ),
        (Format::Pajek, first.starts_with("*vertices") || first.starts_with("*network")),
        (Format::Pajek, opening.iter().any(|line| pajek::counts_vertices(line))),
        (Format::Ucinet, opens_dl(first, second)),
        (Format::Dimacs, dimacs::has_problem_line(text)),
        (Format::Gml, opening.windows(2).any(|lines| opens_graph((lines[0], lines[1])))),
        (Format::AdjacencyList, adjacency::has_shape(text)),
    ];
    let by_name = match extension.as_str() {
        "json" => Some(Format::Game),
        "col" | "clq" | "dimacs" | "b" => Some(Format::Dimacs),
        "gml" => Some(Format::Gml),
        "graphml" => Some(Format::GraphMl),
        "gexf" => Some(Format::Gexf),
        "adjlist" | "multiline_adjlist" => Some(Format::AdjacencyList),
        "mtx" => Some(Format::MatrixMarket),
        "graph" | "metis" => Some(Format::Metis),
        "soc" | "soi" | "toc" | "toi" | "cat" => Some(Format::PrefLib),
        "dl" => Some(Format::Ucinet),
        "g6" | "s6" | "graph6" | "sparse6" => Some(Format::Graph6),
        _ => None,
    };
    let by_sign = signs.into_iter().find_map(|(format, shown)| shown.then_some(format));
    // The lines of a DOT file can look like GML or an adjacency list, and a long comment can hide the root of XML.
    let is_named_xml = first.starts_with("<?xml") && matches!(by_name, Some(Format::GraphMl | Format::Gexf));
    if matches!(by_sign, None | Some(Format::Gml | Format::AdjacencyList)) && !is_named_xml {
        foreign::check_text(&head, first, &extension)?;
    }
    let by_shape = || {
        let may_be_other = table_by_name(name).is_none();
        (may_be_other && cplib::has_shape(text))
            .then_some(Format::CpLib)
            .or_else(|| (may_be_other && metis::has_shape(text)).then_some(Format::Metis))
    };
    Ok(by_sign.or(by_name).or_else(by_shape))
}

/// The layout of a table whose name tells it.
pub(super) fn table_by_name(name: &str) -> Option<Format> {
    matches!(extension(name).as_str(), "edges" | "edgelist" | "el" | "ncol").then_some(Format::EdgeList)
}

fn extension(name: &str) -> String {
    let name = name.to_lowercase();
    name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension).into()
}

fn opens_dl(first: &str, second: &str) -> bool {
    first.strip_prefix("dl").is_some_and(|rest| {
        let settings = if rest.is_empty() { second } else { rest };
        !rest.starts_with(char::is_alphanumeric) && (settings.contains('=') || settings.trim_start().starts_with("n "))
    })
}
