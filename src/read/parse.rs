//! The steps from a file's bytes to its game.

use super::detect::{self, Content};
use super::fault::{Fault, Parsed};
use super::network::Network;
use super::roster::Roster;
use super::table::context::Context;
use super::table::room_table::RoomTable;
use super::{Format, Loaded, ReadOptions, Separator};
use super::{bytes, choices, further, game_file, graphs, preflib, rooms, rules, table, text, values};
use crate::message::message;

pub(super) fn parse(name: &str, bytes: Vec<u8>, options: &ReadOptions) -> Parsed<Loaded> {
    options.check()?;
    let read_rooms = |file: further::Further| {
        let mut rooms = RoomTable::read(&file.grid, options)?;
        rooms.notes.extend(file.warning);
        Ok(rooms)
    };
    let rooms = options.rooms.as_deref().map(|path| further::read(path, options, read_rooms)).transpose()?;
    let (plain, mut choices) = (Roster::options(options), choices::of(options)?);
    let roster =
        options.roster.as_deref().map(|path| Roster::read(path, &plain, &mut choices, rooms.as_ref())).transpose()?;
    let context = Context {
        options,
        choices,
        rooms: rooms.as_ref(),
        roster: roster.as_ref().map(Roster::people),
        is_roster: false,
    };
    let mut network = read_file(name, bytes, &context)?;
    let (idle, title) = (options.without_effect(network.format), network.format.title());
    if let Some(choice) = context.choices.iter().find(|choice| choice.role.describes() || choice.role.is_rule())
        && !network.format.is_table()
    {
        let mend = message!("give a table with a row for each person with {}", crate::option::ROSTER);
        let complaint = message!("{} names a column, and this {title} has none; {}", choice.option.clone(), mend);
        return Err(Fault::new(complaint));
    }
    network.warn_of(idle.map(|option| message!("{} has no effect on this {title}", option)));
    let plan = network.plan.clone();
    let finish = || {
        values::settle(&mut network)?;
        roster.map_or(Ok(()), |roster| roster.join(&mut network))?;
        rules::apply(&mut network)?;
        rooms::apply(&mut network, rooms)?;
        network.finish()
    };
    finish().map_err(|fault| Fault { plan: plan.map(Box::new), ..fault })
}

fn read_file<'a>(name: &str, bytes: Vec<u8>, context: &Context<'_, 'a>) -> Parsed<Network<'a>> {
    let (bytes, options) = (bytes::unpack(bytes)?, context.options);
    let table_format = options.format.or_else(|| detect::table_by_name(name));
    match detect::content(&bytes, options.format)? {
        Content::Workbook => table::workbook::read(&bytes, options, |grid| table::read(grid, table_format, context)),
        Content::BinaryDimacs => graphs::dimacs::read_binary(&bytes, options),
        Content::Text => {
            let (text, warning) = text::decode(bytes, options)?;
            if text.trim().is_empty() {
                return Err(Fault::new("the file is empty"));
            }
            let format = options.format.map_or_else(|| detect::text_format(name, &text), |format| Ok(Some(format)))?;
            let mut network = read_text(text, format.or(table_format), context)?;
            network.warn_of(warning);
            Ok(network)
        }
    }
}

/// No format means a table whose layout is still to be found.
fn read_text<'a>(text: String, format: Option<Format>, context: &Context<'_, 'a>) -> Parsed<Network<'a>> {
    let options = context.options;
    match format {
        Some(Format::Game) => game_file::read(&text, options),
        Some(Format::Dimacs) => graphs::dimacs::read(&text, options),
        Some(Format::Gml) => graphs::gml::read(&text, options),
        Some(Format::GraphMl) => graphs::graphml::read(&text, options),
        Some(Format::Pajek) => graphs::pajek::read(&text, options),
        Some(Format::MatrixMarket) => graphs::matrix_market::read(&text, options),
        Some(Format::Metis) => graphs::metis::read(&text, options),
        Some(Format::Ucinet) => graphs::ucinet::read(&text, options),
        Some(Format::Graph6) => graphs::graph6::read(&text, options),
        Some(Format::CpLib) => graphs::cplib::read(&text, options),
        Some(Format::Gexf) => graphs::gexf::read(&text, options),
        Some(Format::NodeLink) => graphs::node_link::read(&text, options),
        Some(Format::PrefLib) => preflib::read(&text, options),
        Some(Format::AdjacencyList) => table::adjacency::read(&text, options),
        None | Some(Format::EdgeList) if table::attribute_dicts::has_shape(&text) => {
            table::attribute_dicts::read_edges(&text, options)
        }
        None | Some(Format::EdgeList | Format::Matrix | Format::WishList) => {
            let mut grid = table::delimited::split(&text, options.separator)?;
            if format == Some(Format::WishList)
                && options.separator.is_none()
                && table::delimited::has_split_names(&grid)
            {
                grid = table::delimited::split(&text, Some(Separator::Tab))?;
            }
            drop(text);
            table::read(&grid, format, context)
        }
    }
}
