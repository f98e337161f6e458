//! Rules on a column that describes people, such as their gender or department: `--same` and `--spread`.

use itertools::Itertools;

use super::sheet::Sheet;
use crate::Agent;
use crate::option;
use crate::read::fault::{Fault, Parsed, quoted};
use crate::read::names::fold;
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::table::grid::Row;

/// Up to this many, the pairs that `--same` keeps apart are listed, as more algorithms know pairs than attributes.
const MOST_LISTED_PAIRS: usize = 10_000;

pub(super) fn read(sheet: &Sheet, rows: &[(usize, Row)], network: &mut Network) -> Parsed<()> {
    let options = network.options;
    for wanted in &options.same {
        let sets = sharing(sheet, sheet.pick_one(wanted, &option::SAME)?, rows, "one entry to a coalition", network)?;
        let people: usize = sets.iter().map(Vec::len).sum();
        if sets.iter().map(|set| set.len() * (people - set.len())).sum::<usize>() / 2 > MOST_LISTED_PAIRS {
            network.constraints.alike.push(sets);
        } else {
            let pairs = sets.iter().array_combinations().flat_map(|[one, other]| one.iter().cartesian_product(other));
            network.constraints.apart.extend(pairs.map(|(&a, &b)| (a, b)));
        }
    }
    for wanted in &options.spread {
        let sets = sharing(sheet, sheet.pick_one(wanted, &option::SPREAD)?, rows, "spread evenly", network)?;
        network.spread.extend(sets);
    }
    Ok(())
}

/// The agents who share each entry of the column. The entries are shown, so that `F` beside `Female` is noticed.
fn sharing(
    sheet: &Sheet,
    column: usize,
    rows: &[(usize, Row)],
    rule: &str,
    network: &mut Network,
) -> Parsed<Vec<Vec<Agent>>> {
    let filled =
        rows.iter().filter(|(_, row)| !row.cell(column).is_empty() && !network.options.is_missing(row.cell(column)));
    let entries = filled.unique_by(|(agent, row)| (agent, fold(row.cell(column)))).collect_vec();
    if let Some((_, row)) = entries.iter().duplicates_by(|(agent, _)| agent).next() {
        let title = sheet.label(column);
        return Err(Fault::at(
            row.line,
            format!("this person has another entry under {title} in an earlier row; make them alike"),
        ));
    }
    let sets = entries.into_iter().into_group_map_by(|(_, row)| fold(row.cell(column)));
    let sets = sets.into_values().sorted_by_key(|set| set[0].0).collect_vec();
    if sets.is_empty() {
        return Err(Fault::at(
            sheet.line(),
            format!("{} is empty; fill it in, or name another column", sheet.label(column)),
        ));
    }
    let shown = sets.iter().take(12).map(|set| format!("{} {}", set.len(), quoted(set[0].1.cell(column)))).join(", ");
    network.notes.push(Note::fact(format!(
        "{} {rule} ({shown}{})",
        sheet.label(column),
        if sets.len() > 12 { ", …" } else { "" }
    )));
    Ok(sets.into_iter().map(|set| set.into_iter().map(|&(agent, _)| Agent::new(agent)).collect()).collect())
}
