//! MatrixMarket matrices, as coordinates or as an array by columns. The entry (i, j) is i's value for j.

use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, check_count};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, CELLS, VALUES};
use crate::read::network::{Direction, Network};
use crate::read::options::ReadOptions;
use crate::read::text::{content_lines, numbered_lines};
use crate::read::{names, number};

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

struct Banner {
    is_array: bool,
    has_values: bool,
    symmetry: Symmetry,
}

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let (line, first) = numbered_lines(text).find(|(_, line)| !line.is_empty()).unwrap_or((1, ""));
    let banner = banner(first).at(line)?;
    let mut lines = content_lines(text);
    let (header, sizes) = lines.next().unwrap_or((line, ""));
    let mut sizes = sizes.split_whitespace();
    let mut size = || number::count(sizes.next().unwrap_or("")).at(header);
    let (n, columns) = (AGENTS.check(size()?).at(header)?, size()?);
    if n != columns {
        return Err(Fault::at(header, format!("the matrix is {n} by {columns}; a game needs a square one")));
    }
    // An array leaves out what its symmetry implies.
    let first_row = |column| match banner.symmetry {
        Symmetry::General => 0,
        Symmetry::Symmetric => column,
        Symmetry::Skew => column + 1,
    };
    let entries = match banner.is_array {
        true => CELLS.check((0..n).map(|column| n - first_row(column)).fold(0, usize::saturating_add)),
        false => VALUES.check(size()?),
    };
    check_count(header, entries.at(header)?, lines.clone().count(), "entries")?;
    let mut network = Network::new(Format::MatrixMarket, names::numbered(n)?, options);
    let mut places = (0..n).flat_map(|column| (first_row(column)..n).map(move |row| (row, column)));
    for (line, entry) in lines {
        let mut words = entry.split_whitespace();
        let mut end = || number::vertex(words.next().unwrap_or(""), n).at(line);
        let (row, column) = if banner.is_array { places.next().unwrap_or_default() } else { (end()?, end()?) };
        let weight = match (words.next(), words.next()) {
            (Some(weight), None) if banner.has_values => weight,
            (None, _) if !banner.has_values => "1",
            _ => return Err(Fault::at(line, "this entry has more or fewer numbers than the first line calls for")),
        };
        network.add_cell((row, column), weight, Direction::stated(banner.symmetry != Symmetry::Symmetric), line)?;
        if banner.symmetry == Symmetry::Skew && !options.is_missing(weight) {
            network.add((column, row), -&number::value(weight).at(line)?, Direction::OneWay, line)?;
        }
    }
    Ok(network)
}

fn banner(line: &str) -> Parsed<Banner> {
    let words: Vec<_> = line.trim_start_matches('%').split_whitespace().take(6).map(str::to_lowercase).collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let ["matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] = words[..] else {
        return Err(Fault::new(message!(
            "the first line should be like `%%MatrixMarket matrix coordinate real general`; for another \
                 kind of file, pass {}",
            option::FORMAT
        )));
    };
    let symmetry = match symmetry {
        "general" => Symmetry::General,
        // The entries are real, so a Hermitian matrix is symmetric.
        "symmetric" | "hermitian" => Symmetry::Symmetric,
        "skew-symmetric" => Symmetry::Skew,
        _ => return Err(Fault::new("the symmetry must be general, symmetric or skew-symmetric")),
    };
    match field {
        "real" | "double" | "integer" | "unsigned-integer" | "pattern" => {
            Ok(Banner { is_array: layout == "array", has_values: field != "pattern", symmetry })
        }
        _ => Err(Fault::new("the entries must be real, integer or pattern")),
    }
}
