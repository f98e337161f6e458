//! Adjacency lists as NetworkX writes them: a line with an agent and its neighbours, or in the multiline form a line
//! with an agent and their number, and then a line for each.

use itertools::Itertools;

use super::attribute_dicts::{self, Entry};
use super::grid::Grid;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::graphs::weight::Weight;
use crate::read::kinds::Format;
use crate::read::names::{Roster, tidy};
use crate::read::network::{Direction, Network};
use crate::read::number;
use crate::read::options::ReadOptions;
use crate::read::text::content_lines;

/// Whether the text is signed by NetworkX, or has the multiline form.
pub(in crate::read) fn has_shape(text: &str) -> bool {
    is_signed(text) || Entry::first(text).is_some_and(|entry| entry.has_one_name())
}

/// Whether the text opens with NetworkX's comments, which it puts on no edge list.
fn is_signed(text: &str) -> bool {
    text.starts_with('#') && text.lines().nth(1).is_some_and(|line| line.starts_with("# GMT "))
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut weight = Weight::new(options);
    let grid = attribute_dicts::split(text, &mut weight, options)?;
    // In the plain form no agent starts two lines.
    let lists = match multiline_lists(&grid) {
        lists if content_lines(text).any(|(_, line)| line.ends_with('}')) => Some(lists?),
        lists => lists.ok().filter(|_| !grid.rows_from(0).map(|row| row.cell(0)).all_unique()),
    };
    let mut network = Network::new(Format::AdjacencyList, Vec::new(), options);
    let mut roster = Roster::default();
    let mut agent = |name: &str| {
        let name = tidy(name);
        roster.find_exactly(&name).map_or_else(|| roster.add(name), Ok)
    };
    let is_multiline = lists.is_some();
    let lists = lists.unwrap_or_else(|| (0..grid.height()).map(|at| (at, 0)).collect());
    // The lists give the agents' order.
    let owners: Vec<_> =
        lists.iter().map(|&(at, _)| agent(grid.row(at).cell(0)).at(grid.row(at).line)).try_collect()?;
    let listed = owners.iter().max().map_or(0, |last| last + 1);
    for ((at, count), from) in lists.into_iter().zip(owners) {
        let head = grid.row(at);
        let beside = head.filled().skip(1).filter(|_| !is_multiline).map(|(_, name)| (head.line, name, ""));
        let below = grid.rows_from(at + 1).take(count).map(|row| (row.line, row.cell(0), row.cell(1)));
        for (line, name, value) in beside.chain(below) {
            let value = Some(value).filter(|value| !value.is_empty());
            network.add_tie((from, agent(name).at(line)?), value, Direction::Unstated, line)?;
        }
    }
    network.names = roster.into_names();
    if let Some(name) = network.names.iter().find(|name| name.contains(['.', '-']) && number::value(name).is_ok()) {
        network.warn(message!(
            "{} is read as an agent; if it is a value, pass {}",
            quoted(name),
            option::FORMAT.to("edges")
        ));
    }
    // NetworkX gives every agent a list, so those without one are pieces of names.
    if let Some(name) = network.names.get(listed).filter(|_| is_signed(text)) {
        return Err(Fault::new(format!("{} has no line of its own; {}", quoted(name), attribute_dicts::SPLIT_NAME)));
    }
    weight.describe(&mut network)?;
    Ok(network)
}

/// The row of each agent in the multiline form, and the number of its neighbours.
fn multiline_lists(grid: &Grid) -> Parsed<Vec<(usize, usize)>> {
    if let Some(row) = grid.rows_from(0).find(|row| row.width() > 2) {
        return Err(Fault::at(row.line, format!("this line has too many cells; {}", attribute_dicts::SPLIT_NAME)));
    }
    let (mut lists, mut at) = (Vec::new(), 0);
    while at < grid.height() {
        let head = grid.row(at);
        let count = number::count(head.cell(1)).at(head.line)?;
        if count >= grid.height() - at {
            let name = quoted(head.cell(0));
            return Err(Fault::at(
                head.line,
                format!("{name} has fewer neighbours than it counts; the file is cut short"),
            ));
        }
        lists.push((at, count));
        at += count + 1;
    }
    Ok(lists)
}
