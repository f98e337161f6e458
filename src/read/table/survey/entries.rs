//! Refuses a column under `--same` or `--spread` whose entries are not kinds of people, as marks and lists are not.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::sheet::Sheet;
use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed, listed, quoted};
use crate::read::names::fold;
use crate::read::network::Network;
use crate::read::table::grid::Row;
use crate::read::table::meaning::mentions;
use crate::read::table::vocabulary::MEASURE;

/// An agent's row, and its entry.
type Entry<'g> = (usize, Row<'g>, &'g str);

/// Also warns of those to whom `--same` does not apply.
pub(super) fn check(sheet: &Sheet, rows: &[(usize, Row)], names: &[String], network: &mut Network) -> Parsed<()> {
    let options = network.options;
    let entries = |column| {
        let cells = rows.iter().map(|&(agent, row)| (agent, row, row.cell(column)));
        cells.filter(|(_, _, cell)| !cell.is_empty() && !options.is_missing(cell)).collect_vec()
    };
    for wanted in &options.spread {
        let column = sheet.pick_one(wanted, &option::SPREAD)?;
        let entries = entries(column);
        if are_measurements(&sheet.titles[column], &entries) {
            let (title, samples) = (sheet.label(column), listed(entries.iter().map(|entry| entry.2).unique().take(3)));
            let message = message!(
                "{title} holds measurements such as {samples}, and {} only shares out equal entries; balancing \
                 the means ({}) is not available yet, so spread a column of bands such as `high`, `middle` and \
                 `low`. If the numbers are codes, put a letter before each",
                option::SPREAD,
                option::BALANCE
            );
            return Err(Fault::at(sheet.line(), message));
        }
    }
    for wanted in &options.same {
        let column = sheet.pick_one(wanted, &option::SAME)?;
        let (entries, title) = (entries(column), sheet.label(column));
        if let Some((_, row, cell)) = overlapping_list(&entries) {
            let cell = quoted(cell);
            let message = message!(
                "{cell} under {title} lists several entries, but {} compares whole cells; give each person one \
                 entry",
                option::SAME
            );
            return Err(Fault::at(row.line, message));
        }
        let filled: FxHashSet<_> = entries.iter().map(|entry| entry.0).collect();
        if filled.len() < names.len() {
            let others = listed((0..names.len()).filter(|agent| !filled.contains(agent)).map(|agent| &names[agent]));
            network.warn(format!("those without an entry under {title} may be put with anyone: {others}"));
        }
    }
    Ok(())
}

/// Codes, such as school years, are whole, few and shared by many. Measurements are not.
fn are_measurements(title: &str, entries: &[Entry]) -> bool {
    let numbers = entries.iter().filter_map(|entry| leading_number(entry.2)).sorted_by(f64::total_cmp).collect_vec();
    let (Some(least), Some(most)) = (numbers.first(), numbers.last()) else { return false };
    let (people, distinct) = (numbers.len(), numbers.iter().dedup().count());
    2 * people > entries.len()
        && (numbers.iter().any(|number| number.fract() != 0.0)
            || (distinct > 3 && mentions(title, MEASURE))
            || (most - least > 12.0 && 2 * distinct > people)
            || (distinct > 6 && 3 * distinct > people)
            || (distinct > 12 && most - least > 30.0))
}

/// The first number of `3,5`, `85%`, `17/20` or `172 cm`.
fn leading_number(cell: &str) -> Option<f64> {
    cell.split([' ', '%', '/']).next()?.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

/// An entry such as `Mon, Wed`, if another is `Mon` or `Wed, Mon`.
fn overlapping_list<'e, 'g>(entries: &'e [Entry<'g>]) -> Option<&'e Entry<'g>> {
    let parts = |cell: &str| cell.split([',', ';', '\n']).map(fold).sorted().collect_vec();
    let distinct = entries.iter().unique_by(|entry| fold(entry.2)).map(|entry| (entry, parts(entry.2))).collect_vec();
    let counts = distinct.iter().map(|(_, parts)| &parts[..]).counts();
    let overlaps = |parts: &[String]| counts[parts] > 1 || parts.chunks(1).any(|part| counts.contains_key(part));
    distinct.iter().find(|(_, parts)| parts.len() > 1 && overlaps(parts)).map(|&(entry, _)| entry)
}
