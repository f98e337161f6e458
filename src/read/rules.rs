//! Turns the columns that describe people into rules: who takes part, who goes with whom, seats and balance.

use itertools::Itertools;

use super::entries::{Entries, Entry};
use super::fault::{Parsed, listed, quoted};
use super::names::fold;
use super::network::Network;
use super::note::Note;
use super::table::decimals::Decimals;
use super::table::meaning::mentions;
use super::table::vocabulary::MEASURE;
use super::{Role, number};
use crate::message::message;
use crate::option;
use crate::words::number::readable;
use crate::words::text::counted;
use crate::{Agent, Balance, Value};

/// Up to this many, the pairs that `--same` keeps apart are listed, as more algorithms know pairs than attributes.
const MOST_LISTED_PAIRS: usize = 10_000;
/// The most seats that one row may take.
const MOST_SEATS: usize = 10_000;

pub(super) fn apply(network: &mut Network) -> Parsed<()> {
    keep_only(network)?;
    let columns = std::mem::take(&mut network.entries);
    for column in &columns {
        match column.role {
            Role::Same => same(column, network)?,
            Role::Spread => spread(column, network)?,
            Role::TogetherBy => together_by(column, network)?,
            Role::Balance => balance(column, network)?,
            _ => {}
        }
    }
    seats(&columns.iter().filter(|column| column.role == Role::Seats).collect_vec(), network)?;
    network.entries = columns;
    Ok(())
}

/// Leaves out everyone who lacks, in some column of `--only`, each of the entries that were given for it.
fn keep_only(network: &mut Network) -> Parsed<()> {
    let tests = network.entries.extract_if(.., |column| column.role == Role::Only).collect_vec();
    if tests.is_empty() {
        return Ok(());
    }
    let mut stays = vec![true; network.names.len()];
    for column in tests.iter().unique_by(|column| &column.title) {
        let wanted = tests.iter().filter(|other| other.title == column.title).flat_map(|other| &other.argument);
        let wanted = wanted.map(|entry| fold(entry)).collect_vec();
        let (kept, others): (Vec<_>, Vec<_>) =
            column.sets()?.into_iter().partition(|set| wanted.contains(&fold(&set[0].text)));
        let (title, keeps_blanks) = (column.label(), wanted.iter().any(String::is_empty));
        if kept.is_empty() && !keeps_blanks {
            let (wanted, found) = (listed(&wanted), listed(others.iter().map(|set| &set[0].text)));
            let complaint = message!("no one has {wanted} under {title}; give {} one of {found}", option::ONLY);
            return Err(column.fault(column.line, complaint));
        }
        let mut passes = vec![keeps_blanks; stays.len()];
        column.cells.iter().for_each(|entry| passes[entry.agent] = false);
        kept.iter().flatten().for_each(|entry| passes[entry.agent] = true);
        stays.iter_mut().zip(passes).for_each(|(stays, passes)| *stays &= passes);
        network
            .notes
            .extend((!others.is_empty()).then(|| Note::fact(format!("without {} under {title}", tally(&others)))));
        if !keeps_blanks {
            warn_of_lacking(column, "take no part", network);
        }
    }
    let names = network.names.iter().zip(&stays).filter(|(_, stays)| **stays).map(|(name, _)| name.clone()).collect();
    let mut next = 0..;
    network.renumber(&stays.iter().map(|&stays| stays.then(|| next.next()).flatten()).collect_vec(), names);
    Ok(())
}

/// How many have each entry, so that `F` beside `Female` is noticed.
fn tally(sets: &[Vec<&Entry>]) -> String {
    let shown = sets.iter().take(12).map(|set| format!("{} {}", set.len(), quoted(&set[0].text))).join(", ");
    shown + if sets.len() > 12 { ", …" } else { "" }
}

fn warn_of_lacking(column: &Entries, effect: &str, network: &mut Network) {
    let (title, lacking) = (column.label(), listed(column.lacking(&network.names)));
    network.warn_of((!lacking.is_empty()).then(|| format!("those without an entry under {title} {effect}: {lacking}")));
}

/// The agents who share each entry.
fn sharing(column: &Entries, rule: &str, network: &mut Network) -> Parsed<Vec<Vec<Agent>>> {
    let sets = column.sets()?;
    network.notes.push(Note::fact(format!("{} {rule} ({})", column.label(), tally(&sets))));
    Ok(sets.iter().map(|set| set.iter().map(|entry| Agent::new(entry.agent)).collect()).collect())
}

fn same(column: &Entries, network: &mut Network) -> Parsed<()> {
    if let Some(entry) = overlapping_list(&column.cells) {
        let (cell, title) = (quoted(&entry.text), column.label());
        let complaint = message!(
            "{cell} under {title} lists several entries, but {} compares whole cells; give each person one entry",
            option::SAME
        );
        return Err(column.fault(entry.line, complaint));
    }
    warn_of_lacking(column, "may be put with anyone", network);
    let sets = sharing(column, "one entry to a coalition", network)?;
    if sets.iter().map(|set| set.len() * (column.cells.len() - set.len())).sum::<usize>() / 2 > MOST_LISTED_PAIRS {
        network.constraints.alike.push(sets);
    } else {
        let pairs = sets.iter().array_combinations().flat_map(|[one, other]| one.iter().cartesian_product(other));
        network.constraints.apart.extend(pairs.map(|(&a, &b)| (a, b)));
    }
    Ok(())
}

/// An entry such as `Mon, Wed`, if another is `Mon` or `Wed, Mon`.
fn overlapping_list(entries: &[Entry]) -> Option<&Entry> {
    let parts = |entry: &Entry| entry.text.split([',', ';', '\n']).map(fold).sorted().collect_vec();
    let distinct = entries.iter().unique_by(|entry| fold(&entry.text)).map(|entry| (entry, parts(entry))).collect_vec();
    let counts = distinct.iter().map(|(_, parts)| &parts[..]).counts();
    let overlaps = |parts: &[String]| counts[parts] > 1 || parts.chunks(1).any(|part| counts.contains_key(part));
    distinct.iter().find(|(_, parts)| parts.len() > 1 && overlaps(parts)).map(|&(entry, _)| entry)
}

fn spread(column: &Entries, network: &mut Network) -> Parsed<()> {
    if are_measurements(column) {
        let (title, samples) = (column.label(), listed(column.cells.iter().map(|entry| &entry.text).unique().take(3)));
        let complaint = message!(
            "{title} holds measurements such as {samples}, and {} only shares out equal entries; for like means, name \
             it in {}. If the numbers are codes, put a letter before each",
            option::SPREAD,
            option::BALANCE
        );
        return Err(column.fault(column.line, complaint));
    }
    let sets = sharing(column, "spread evenly", network)?;
    network.spread.extend(sets);
    Ok(())
}

/// Codes, such as school years, are whole, few and shared by many. Measurements are not.
fn are_measurements(column: &Entries) -> bool {
    let numbers = column.cells.iter().filter_map(|entry| leading_number(&entry.text));
    let numbers = numbers.sorted_by(f64::total_cmp).collect_vec();
    let (Some(least), Some(most)) = (numbers.first(), numbers.last()) else { return false };
    let (people, distinct) = (numbers.len(), numbers.iter().dedup().count());
    2 * people > column.cells.len()
        && (numbers.iter().any(|number| number.fract() != 0.0)
            || (distinct > 3 && mentions(&column.title, MEASURE))
            || (most - least > 12.0 && 2 * distinct > people)
            || (distinct > 6 && 3 * distinct > people)
            || (distinct > 12 && most - least > 30.0))
}

/// The first number of `3,5`, `85%`, `17/20` or `172 cm`.
fn leading_number(cell: &str) -> Option<f64> {
    cell.split([' ', '%', '/']).next()?.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}

fn together_by(column: &Entries, network: &mut Network) -> Parsed<()> {
    // A dash says that someone has no household, and is no household of its own.
    let sets = column.sets()?.into_iter().filter(|set| set.len() > 1 && !super::table::lists::is_no_one(&set[0].text));
    let sets = sets.collect_vec();
    let pairs = sets.iter().flat_map(|set| set.iter().map(|entry| Agent::new(entry.agent)).tuple_windows::<(_, _)>());
    network.constraints.together.extend(pairs);
    network.notes.push(Note::fact(format!("{} kept together by {}", counted(sets.len(), "set"), column.label())));
    Ok(())
}

/// Each cell's number. A per cent sign after it is left out.
fn numbers<'e>(column: &'e Entries, network: &Network) -> Parsed<Vec<(&'e Entry, Value)>> {
    let digits = |entry: &'e Entry| entry.text.trim_end_matches(['%', ' ']);
    let decimals = Decimals::among(column.cells.iter().map(digits), column.expects_commas, network.options);
    let read = |entry: &'e Entry| {
        let value = match network.options.on_scale(&entry.text) {
            Some(value) => Ok(value.clone()),
            None => decimals.plain(digits(entry)).and_then(|plain| number::value(&plain)),
        };
        value.map(|value| (entry, value)).map_err(|fault| {
            let mend = message!("or name it with {} if it stands for no answer", option::MISSING);
            column.fault(entry.line, message!("under {}, {}, {}", column.label(), fault.message, mend))
        })
    };
    column.sets()?;
    column.cells.iter().map(read).collect()
}

fn balance(column: &Entries, network: &mut Network) -> Parsed<()> {
    let values = numbers(column, network)?.into_iter().map(|(entry, value)| (Agent::new(entry.agent), value));
    let (values, title) = (values.collect_vec(), column.label());
    let range = values.iter().map(|(_, value)| value).minmax().into_option().map(|(least, most)| most - least);
    let within = match &column.argument {
        Some(most) => number::value(most).ok().filter(|most| !most.is_negative()).ok_or_else(|| {
            column.fault(column.line, message!("{} takes a distance such as 0.5 after `=`", option::BALANCE))
        })?,
        None => &range.unwrap_or_default() / &Value::from(10),
    };
    network.notes.push(Note::fact(format!("each mean of {title} within {} of the mean of all", readable(&within))));
    warn_of_lacking(column, "do not count in the means", network);
    network.constraints.balance.push(Balance::new(values, within));
    Ok(())
}

/// Several columns, such as adults and children, add up.
fn seats(columns: &[&Entries], network: &mut Network) -> Parsed<()> {
    let Some(first) = columns.first() else { return Ok(()) };
    let mut seats = vec![None; network.names.len()];
    for column in columns {
        for (entry, value) in numbers(column, network)? {
            let (total, line) = seats[entry.agent].get_or_insert((0, entry.line));
            let count = value.to_i64().and_then(|count| usize::try_from(count).ok());
            *total += count.filter(|&count| count <= MOST_SEATS).ok_or_else(|| {
                let (cell, title) = (quoted(&entry.text), column.label());
                column.fault(*line, format!("{cell} under {title} is no number of seats up to {MOST_SEATS}; mend it"))
            })?;
        }
    }
    let titles = listed(columns.iter().map(|column| &column.title));
    if let Some(&(_, line)) = seats.iter().flatten().find(|(count, _)| *count == 0) {
        let complaint =
            message!("this row takes no seat under {titles}; take it out, or leave it out with {}", option::ONLY);
        return Err(first.fault(line, complaint));
    }
    let lacking = listed(network.names.iter().zip(&seats).filter(|(_, seats)| seats.is_none()).map(|(name, _)| name));
    network.warn_of(
        (!lacking.is_empty()).then(|| format!("those without an entry under {titles} take one seat: {lacking}")),
    );
    let seats = seats.into_iter().map(|seats| seats.map_or(1, |(count, _)| count)).collect_vec();
    network.notes.push(Note::fact(format!("{} taken by {titles}", counted(seats.iter().sum(), "seat"))));
    network.constraints.seats = (0..).map(Agent::new).zip(seats).filter(|&(_, count)| count > 1).collect();
    Ok(())
}
