//! The people who answered a survey, and which of their rows count.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::own_names::{name_in, split_name};
use super::sample::{COLUMNS, ROWS};
use super::sheet::Sheet;
use super::times::Times;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::names::fold;
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::table::directory::Directory;
use crate::read::table::grid::Row;
use crate::read::table::meaning::is_own;
use crate::read::table::short_names::is_address;
use crate::read::table::vocabulary::has;
use crate::read::{ReadOptions, Repeats};
use crate::words::text::counted;

pub(super) struct People<'g, 'a> {
    pub directory: Directory<'a>,
    /// The columns that give the agents their names. Without any, the rows are numbered.
    pub name_columns: Vec<usize>,
    /// Further columns with their own names or addresses.
    pub alias_columns: Vec<usize>,
    /// Every row that has a name, with its agent.
    pub rows: Vec<(usize, Row<'g>)>,
    nameless: Vec<Row<'g>>,
    /// The trial answers of a form's author.
    previews: usize,
}

impl<'g, 'a> People<'g, 'a> {
    /// `taken` marks the columns that are known to name other people.
    pub fn gather(
        sheet: &Sheet<'g>,
        name_columns: Vec<usize>,
        taken: &[bool],
        options: &'a ReadOptions,
    ) -> Parsed<Self> {
        let (directory, (alias_columns, rows, nameless)) = (Directory::new(options), Default::default());
        let mut people = Self { directory, name_columns, alias_columns, rows, nameless, previews: 0 };
        // Joined files repeat the header, and a table typed as text has a rule below it.
        let is_rule =
            |row: Row| row.filled().all(|(_, cell)| cell.len() > 2 && cell.chars().all(|mark| "-=:".contains(mark)));
        let rows = sheet
            .rows()
            .filter(|&row| !is_rule(row) && !sheet.header_rows().any(|header| header.filled().eq(row.filled())));
        for (row, number) in rows.zip(1usize..) {
            let name =
                if people.name_columns.is_empty() { number.to_string() } else { name_in(row, &people.name_columns) };
            if row.filled().take(10).any(|(_, cell)| cell == "Survey Preview") {
                people.previews += 1;
            } else if name.is_empty() {
                people.nameless.push(row);
            } else {
                let agent = people.directory.find(&name).map_or_else(|| people.directory.add(&name), Ok).at(row.line)?;
                people.rows.push((agent, row));
            }
        }
        let free = (0..sheet.width().min(COLUMNS)).filter(|&column| !taken[column]);
        let free = free.filter(|&column| people.rows.iter().any(|(_, row)| !row.cell(column).is_empty())).collect_vec();
        let split = split_name(sheet, &free);
        let singles = free
            .iter()
            .filter(|&&column| is_own(&sheet.titles[column]) && !split.is_some_and(|pair| pair.contains(&column)));
        for columns in split.map(Vec::from).into_iter().chain(singles.map(|&column| vec![column])) {
            people.learn_aliases(columns);
        }
        Ok(people)
    }

    /// Lets the columns name their rows' agents, unless they name other people.
    fn learn_aliases(&mut self, columns: Vec<usize>) {
        let aliases = || {
            self.rows.iter().map(|&(agent, row)| (agent, name_in(row, &columns))).filter(|(_, alias)| !alias.is_empty())
        };
        let names_other = |(agent, alias): &(usize, String)| {
            let fitting = self.directory.fitting(alias);
            !fitting.is_empty() && !fitting.contains(agent)
        };
        if columns != self.name_columns
            && 2 * aliases().take(ROWS).filter(names_other).count() < aliases().take(ROWS).count()
        {
            aliases()
                .filter(|(_, alias)| !is_numeric(alias))
                .for_each(|(agent, alias)| self.directory.learn(agent, &alias));
            self.alias_columns.extend(columns);
        }
    }

    pub fn has_repeats(&self) -> bool {
        self.rows.len() > self.directory.names().len()
    }

    /// The rows that count, each with its agent. `answers` are the columns that will be read.
    pub fn select(&self, sheet: &Sheet<'g>, answers: &[usize], network: &mut Network) -> Parsed<Vec<(usize, Row<'g>)>> {
        let has_answers =
            |row: Row| answers.iter().chain(&self.alias_columns).any(|&column| !row.cell(column).is_empty());
        self.check_rows(sheet, &has_answers, network)?;
        let (rule, times) = (network.options.repeats, Times::find(sheet));
        let mut rows_of = vec![Vec::new(); self.directory.names().len()];
        self.rows.iter().for_each(|&(agent, row)| rows_of[agent].push(row));
        let (mut rows, mut further) = (Vec::new(), Vec::new());
        for (agent, own) in rows_of.iter().enumerate() {
            let differs = |row: &&Row| !row.filled().eq(own[0].filled()) || !has_answers(**row);
            let kept = match (rule, &times) {
                _ if own.len() == 1 => own[0],
                (Some(Repeats::First), _) => own[0],
                (Some(Repeats::Latest), Some(times)) => times.latest(own)?,
                (Some(Repeats::Last | Repeats::Latest), _) => own[own.len() - 1],
                (Some(_), _) => {
                    further.extend(own[1..].iter().map(|&row| (agent, row)));
                    own[0]
                }
                (None, _) => match own[1..].iter().find(differs) {
                    Some(&second) => return Err(self.refuse_repeat(agent, [own[0], second], times.is_some())),
                    None => own[0],
                },
            };
            rows.push((agent, kept));
        }
        let dropped = self.rows.len() - rows.len() - further.len();
        if dropped > 0 {
            let by = times.as_ref().filter(|_| rule == Some(Repeats::Latest)).map(|times| sheet.label(times.column));
            let by = by.map_or_else(String::new, |title| format!(" by {title}"));
            network.notes.push(Note::omission(format!("{} left out{by}", counted(dropped, "repeated row"))));
            if rule == Some(Repeats::Latest) && times.is_none() {
                network.warn("no column tells the time of an answer, so the last row counts as the latest");
            }
        }
        self.compare_addresses(network);
        Ok(rows.into_iter().chain(further).collect())
    }

    fn refuse_repeat(&self, agent: usize, [first, second]: [Row; 2], has_times: bool) -> Fault {
        let (name, line) = (quoted(&self.directory.names()[agent]), first.line);
        let rules = option::REPEATS.one_of(if has_times { &["latest", "first", "last"] } else { &["first", "last"] });
        let message = message!(
            "{name} has a row here and on line {line}; give two people different names, or pass {} to keep one row, or \
             max to keep both",
            rules
        );
        Fault::at(second.line, message).about([&self.directory.names()[agent]])
    }

    fn check_rows(&self, sheet: &Sheet, has_answers: &dyn Fn(Row) -> bool, network: &mut Network) -> Parsed<()> {
        if let Some(row) = self.nameless.iter().find(|&&row| has_answers(row)) {
            let columns = sheet.labels(self.name_columns.iter().copied());
            return Err(Fault::at(
                row.line,
                message!(
                    "this row has no name under {columns}; give it one, take it out, or choose the {}",
                    option::NAME_COLUMN
                ),
            ));
        }
        if let Some(row) = self.nameless.first() {
            let count = counted(self.nameless.len(), "row");
            network.warn(format!("left out {count} without a name or an answer, the first on line {}", row.line));
        }
        network.warn_of(
            (self.previews > 0).then(|| format!("left out {} marked `Survey Preview`", counted(self.previews, "row"))),
        );
        // A closing remark or a count can stand where a name would.
        if let Some(&(agent, last)) = self.rows.last() {
            let name = &self.directory.names()[agent];
            let is_remark = last.filled().count() == 1 && (name.contains(':') || name.split(' ').count() > 3);
            if is_remark || has("total totals sum count average", &fold(name)) {
                network.warn(format!(
                    "{} on line {} is read as a person; take it out if it is a remark",
                    quoted(name),
                    last.line
                ));
            }
        }
        Ok(())
    }

    /// Points out one person who answered under two names, and two people who answered under one.
    fn compare_addresses(&self, network: &mut Network) {
        let name = |agent: usize| quoted(&self.directory.names()[agent]);
        let mut doubts = Vec::new();
        for &column in &self.alias_columns {
            let (mut owners, mut addresses) = (FxHashMap::default(), FxHashMap::default());
            for &(agent, row) in self.rows.iter().filter(|(_, row)| is_address(row.cell(column))) {
                let address = fold(row.cell(column));
                let owner = *owners.entry(address.clone()).or_insert(agent);
                if owner != agent {
                    doubts.push(format!(
                        "{} and {} gave one address, but are read as two people; if they are one, spell the name alike",
                        name(owner),
                        name(agent)
                    ));
                } else if *addresses.entry(agent).or_insert_with(|| address.clone()) != address {
                    doubts.push(format!(
                        "{} gave two addresses, but is read as one person; give two people different names",
                        name(agent)
                    ));
                }
            }
        }
        network.warn_of(doubts.into_iter().unique().take(5));
    }
}
