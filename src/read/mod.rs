//! Reads games, graphs and partitions from the files that people have, and writes game files.
//!
//! Bytes are unpacked and decoded, the format is detected, its reader lists names and ties, and `network` makes the
//! game. What a file leaves ambiguous is refused with the option that settles it; what is assumed is said.

mod bytes;
mod detect;
mod fault;
mod foreign;
mod game_file;
mod graphs;
mod json;
mod kinds;
mod limits;
mod loaded;
mod lookup;
pub(crate) mod names;
mod network;
mod note;
mod number;
mod options;
mod partition;
mod shift;

mod table;
#[cfg(test)]
mod tests;
mod text;
mod values;
mod xml;

pub(crate) use bytes::{display_name, read_bytes};
pub use game_file::write_game;
pub(crate) use game_file::write_game_with;
pub(crate) use graphs::graph6::{Graph, Graph6Line, Graph6Stream, to_graph6};
pub use kinds::Format;
pub use loaded::Loaded;
pub use lookup::find_agent;
pub use note::{Note, NoteKind};
pub(crate) use options::encoding_named;
pub use options::{DecimalMark, ReadOptions, Repeats, Separator, UnknownNames};
pub(crate) use partition::is_formula;
pub use partition::{read_partition, read_partition_bytes, read_placement};
pub(crate) use shift::shifted;

use std::path::Path;

use detect::Content;
use fault::{Fault, Parsed};
use network::Network;

use crate::message::message;
use crate::option::Setting;
use crate::{Result, Value};

/// The name under which messages speak of a file, and its text, unpacked and decoded as a game's is.
pub(crate) fn text_of_file(path: &Path) -> Result<(String, String)> {
    let name = display_name(path);
    let decoded = bytes::unpack(read_bytes(path)?).and_then(|bytes| text::decode(bytes, &ReadOptions::default()));
    decoded.map_err(|fault| fault.in_file(&name)).map(|(text, _)| (name, text))
}

/// Reads a game from a file in any [`Format`]; `-` is standard input.
pub fn read_game(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Loaded> {
    let path = path.as_ref();
    read_game_bytes(&display_name(path), read_bytes(path)?, options)
}

/// Reads a game from a file's content. `name` stands in messages, and its extension helps to detect the format.
///
/// ```
/// let loaded = hedonash::read_game_bytes("ties.csv", "ann,bo,2\nbo,cy,-1\n", &Default::default())?;
/// assert_eq!(loaded.game.agent_count(), 3);
/// # Ok::<(), hedonash::Error>(())
/// ```
pub fn read_game_bytes(name: &str, bytes: impl Into<Vec<u8>>, options: &ReadOptions) -> Result<Loaded> {
    let loaded = parse(name, bytes.into(), options).map_err(|fault| fault.in_file(name))?;
    Ok(shift::apply(loaded, &options.shift)?.worded(Setting::flag))
}

fn parse(name: &str, bytes: Vec<u8>, options: &ReadOptions) -> Parsed<Loaded> {
    options.check()?;
    let bytes = bytes::unpack(bytes)?;
    let table_format = options.format.or_else(|| detect::table_by_name(name));
    let mut network = match detect::content(&bytes, options.format)? {
        Content::Workbook => table::workbook::read(&bytes, options, |grid| table::read(grid, table_format, options))?,
        Content::BinaryDimacs => graphs::dimacs::read_binary(&bytes, options)?,
        Content::Text => {
            let (text, warning) = text::decode(bytes, options)?;
            if text.trim().is_empty() {
                return Err(Fault::new("the file is empty"));
            }
            let format = options.format.map_or_else(|| detect::text_format(name, &text), |format| Ok(Some(format)))?;
            let mut network = read_text(text, format.or(table_format), options)?;
            network.warn_of(warning);
            network
        }
    };
    values::settle(&mut network)?;
    let (idle, title) = (options.without_effect(network.format), network.format.title());
    network.warn_of(idle.map(|option| message!("{} has no effect on this {title}", option)));
    network.finish()
}

/// No format means a table whose layout is still to be found.
fn read_text(text: String, format: Option<Format>, options: &ReadOptions) -> Parsed<Network<'_>> {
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
        Some(Format::AdjacencyList) => table::adjacency::read(&text, options),
        None | Some(Format::EdgeList) if table::attribute_dicts::has_shape(&text) => {
            table::attribute_dicts::read_edges(&text, options)
        }
        None | Some(Format::EdgeList | Format::Matrix | Format::WishList) => {
            let grid = table::delimited::split(&text, options.separator)?;
            drop(text);
            table::read(&grid, format, options)
        }
    }
}

/// A value from the command line, under the same rules and limits as one in a file.
pub(crate) fn parse_value(text: &str) -> std::result::Result<Value, String> {
    number::value(text).map_err(|fault| fault.message.with_flags())
}
