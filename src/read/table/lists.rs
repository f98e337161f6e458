//! Splits a cell into the names that it lists.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::read::ReadOptions;
use crate::read::names::fold;
use crate::read::number::{is_digits, is_numeric};
use crate::read::table::directory::{Directory, has_reservation};
use crate::read::table::short_names::is_address;
use crate::read::table::vocabulary::NO_ONE;

/// What separates the names in one cell, from the strongest mark to the weakest.
const MARKS: [&str; 18] =
    ["\n", ";", "；", "|", "\t", " > ", ",", "，", "、", "/", "&", " and ", " + ", " or ", " und ", " et ", " y ", ":"];

pub(in crate::read) struct Lists<'d> {
    directory: &'d Directory<'d>,
    options: &'d ReadOptions,
    /// The folded surnames, where most agents are written as `Surname, First`.
    surnames: FxHashSet<String>,
}

impl<'d> Lists<'d> {
    pub fn new(directory: &'d Directory<'d>, options: &'d ReadOptions) -> Self {
        let surnames = directory.names().iter().filter_map(|name| Some(fold(name.split_once(',')?.0))).collect_vec();
        let surnames = if 2 * surnames.len() > directory.names().len() { surnames } else { Vec::new() };
        Self { directory, options, surnames: surnames.into_iter().collect() }
    }

    /// Rooms have no surnames.
    pub fn of_rooms(directory: &'d Directory<'d>) -> Self {
        Self { directory, options: directory.options, surnames: FxHashSet::default() }
    }

    /// The cell is split at each mark in turn until the parts are known, so `Lee, Ann; Day, Bo` gives two names.
    pub fn names_in<'t>(&self, cell: &'t str) -> Vec<&'t str> {
        let mut names = Vec::new();
        if cell.contains('\n') && cell.lines().all(|line| line.trim_start().starts_with('-')) {
            // Dashes before all lines are bullets, not minus signs.
            cell.lines().for_each(|line| self.split(&line.trim_start()[1..], &MARKS, &mut names));
        } else {
            self.split(cell, &MARKS, &mut names);
        }
        // In `anyone but Bo or Cy`, Cy is no more wanted than Bo, so the rest of the cell stays in one piece.
        if let Some(at) = names.iter().position(|name| has_reservation(name) && self.directory.fitting(name).is_empty())
        {
            names[at] = &cell[names[at].as_ptr().addr() - cell.as_ptr().addr()..];
            names.truncate(at + 1);
        }
        names
    }

    fn split<'t>(&self, text: &'t str, marks: &[&str], names: &mut Vec<&'t str>) {
        let text = text.trim();
        if text.is_empty() || self.options.is_missing(text) {
            return;
        }
        if self.directory.is_whole(text) {
            return names.push(text);
        }
        if is_no_one(text) {
            // `Na` and `Nil` are first names too.
            return names.extend((!self.directory.fitting(text).is_empty()).then_some(text));
        }
        match marks.iter().position(|mark| text.contains(mark)) {
            Some(at) if marks[at] == "," => self.split_at_commas(text, &marks[at + 1..], names),
            // A number after a colon is more likely a weight than a name.
            Some(at) if marks[at] == ":" && text.split(':').any(is_numeric) => names.push(text),
            Some(at) => text.split(marks[at]).for_each(|part| self.split(part, &marks[at + 1..], names)),
            // Only numbers and addresses are split at spaces: `Mary Ann` need not be Mary and Ann.
            None if text.split_whitespace().all(|word| is_digits(word) || is_address(word)) => {
                names.extend(text.split_whitespace().filter(|word| !self.options.is_missing(word)));
            }
            None => names.push(self.without_trimmings(text)),
        }
    }

    /// Forms join ticked names with commas, even names that have a comma of their own.
    fn split_at_commas<'t>(&self, text: &'t str, marks: &[&str], names: &mut Vec<&'t str>) {
        let mut rest = text;
        while let Some((first, after)) = rest.split_once(',') {
            let second = after.split(',').next().unwrap_or(after);
            // The second part may go on, as in `Lee, Ann and Day, Bo`.
            let (length, gap) = marks
                .iter()
                .filter_map(|mark| Some((second.find(mark)?, mark.len())))
                .min()
                .unwrap_or((second.len(), 1));
            let both = &rest[..first.len() + 1 + length];
            // Canvas puts a backslash before a comma that is part of a name.
            if first.ends_with('\\') || self.is_one_name(first.trim(), second[..length].trim(), both.trim()) {
                names.push(both.trim());
                rest = rest.get(both.len() + gap..).unwrap_or("");
            } else {
                self.split(first, marks, names);
                rest = after;
            }
        }
        self.split(rest, marks, names);
    }

    fn is_one_name(&self, first: &str, second: &str, both: &str) -> bool {
        let directory = self.directory;
        if first.is_empty() || second.is_empty() || directory.is_whole(both) {
            return directory.is_whole(both);
        }
        if directory.is_whole(first) {
            return false;
        }
        if !self.surnames.is_empty() {
            return self.surnames.contains(&fold(first)) || (directory.fitting(first).is_empty() && !is_no_one(first));
        }
        let whole = directory.fitting(both);
        whole.len() == 1 && [first, second].iter().any(|part| directory.fitting(part) == whole)
    }

    /// The name without the number or bullet before it, a full stop, `and`, or the address after it.
    fn without_trimmings<'t>(&self, text: &'t str) -> &'t str {
        let unnumbered = text.trim_start_matches(|letter: char| letter.is_ascii_digit());
        let name =
            unnumbered.strip_prefix(['.', ')']).filter(|name| unnumbered != text && name.contains(char::is_alphabetic));
        let name =
            name.or_else(|| text.strip_prefix(['•', '*'])).or_else(|| text.strip_prefix("and ")).unwrap_or(text).trim();
        let with_address = name.strip_suffix([')', '>']).and_then(|name| name.rsplit_once(['(', '<']));
        match with_address.filter(|(_, address)| is_address(address)) {
            Some((before, address)) if before.trim().is_empty() || self.directory.is_whole(address) => address,
            Some((before, _)) => before.trim(),
            None if name.is_empty() => text,
            None => name.strip_suffix('.').filter(|name| self.directory.is_whole(name)).unwrap_or(name),
        }
    }
}

pub(in crate::read) fn is_no_one(text: &str) -> bool {
    text.len() < 30 && NO_ONE.split('|').contains(fold(text).trim_end_matches(['.', '!']))
}

/// The name after a minus sign, which marks an objection among wishes.
pub(super) fn after_minus(name: &str) -> Option<&str> {
    name.strip_prefix(['-', '−', '–']).filter(|name| name.starts_with(char::is_alphanumeric))
}

/// The folded parts of a cell that could be names, while the names are not known yet.
pub(super) fn possible_names(cell: &str) -> Vec<String> {
    let mut found = vec![cell];
    let mut parts = vec![cell];
    for mark in MARKS.into_iter().filter(|mark| cell.contains(mark)) {
        parts = parts.iter().flat_map(|part| part.split(mark)).take(20).collect();
        found.extend(&parts);
    }
    // The number in `Choice 2` is no one's id.
    let has_ids = !cell.contains(char::is_alphabetic);
    found.extend(cell.split(' ').take(20).filter(|word| (has_ids && is_digits(word)) || is_address(word)));
    found.into_iter().map(fold).filter(|name| !name.is_empty()).collect()
}
