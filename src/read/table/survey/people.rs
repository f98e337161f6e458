//! The people who answered a survey, and which of their rows count.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::own_names::{Keys, name_in};
use super::sample::ROWS;
use super::sheet::Sheet;
use super::times::Times;
use crate::message::message;
use crate::option::{self, Doubt};
use crate::read::Repeats;
use crate::read::fault::{AtLine, Fault, Parsed, quoted};
use crate::read::names::fold;
use crate::read::network::Network;
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::table::context::Context;
use crate::read::table::directory::Directory;
use crate::read::table::grid::Row;
use crate::read::table::lists::Lists;
use crate::read::table::meaning::is_own;
use crate::read::table::short_names::is_address;
use crate::read::table::vocabulary::has;
use crate::words::text::counted;

pub(super) struct People<'g, 'a> {
    pub directory: Directory<'a>,
    /// The columns that give the agents their names. Without any, the rows are numbered.
    pub name_columns: Vec<usize>,
    /// Further columns with their own names or addresses.
    pub alias_columns: Vec<usize>,
    /// Every row that has a name, with its agent.
    pub rows: Vec<(usize, Row<'g>)>,
    /// The refusal of those who answered and are not on the roster. They count as people until it is raised.
    pub strangers: Option<Fault>,
    nameless: Vec<Row<'g>>,
    /// The trial answers of a form's author.
    previews: usize,
}

impl<'g, 'a> People<'g, 'a> {
    pub fn gather(sheet: &Sheet<'g>, keys: Keys, context: &Context<'_, 'a>) -> Parsed<Self> {
        let directory = context.roster.cloned().unwrap_or_else(|| Directory::new(context.options));
        let (name_columns, (alias_columns, rows, nameless)) = (keys.names, Default::default());
        let mut people = Self { directory, name_columns, alias_columns, rows, nameless, previews: 0, strangers: None };
        // Joined files repeat the header, and a table typed as text has a rule below it.
        let is_rule =
            |row: Row| row.filled().all(|(_, cell)| cell.len() > 2 && cell.chars().all(|mark| "-=:".contains(mark)));
        let rows = sheet
            .rows()
            .filter(|&row| !is_rule(row) && !sheet.header_rows().any(|header| header.filled().eq(row.filled())));
        let mut named = Vec::new();
        for (row, number) in rows.zip(1usize..) {
            let name =
                if people.name_columns.is_empty() { number.to_string() } else { name_in(row, &people.name_columns) };
            if row.filled().take(10).any(|(_, cell)| cell == "Survey Preview") {
                people.previews += 1;
            } else if name.is_empty() {
                people.nameless.push(row);
            } else {
                named.push((name, row));
            }
        }
        if context.roster.is_some() {
            // Someone whom the roster calls otherwise may still have given their address.
            for (name, row) in named.iter_mut().filter(|(name, _)| people.directory.fitting(name).len() != 1) {
                let mut others = keys.others.iter().map(|columns| name_in(*row, columns));
                *name =
                    others.find(|other| is_address(other) && people.directory.is_whole(other)).unwrap_or(name.clone());
            }
            people.strangers = people.directory.admit(named.iter().map(|(name, row)| (row.line, name.as_str()))).err();
        }
        for (name, row) in named {
            let agent = match (context.roster, people.directory.find(&name)) {
                (Some(_), _) if people.strangers.is_none() => people.directory.resolve(&name, None),
                (_, None) => people.directory.add(&name).map(Some),
                (_, known) => Ok(known),
            };
            people.rows.extend(agent.at(row.line)?.map(|agent| (agent, row)));
        }
        keys.others.into_iter().for_each(|columns| people.learn_aliases(is_own(&sheet.titles[columns[0]]), columns));
        Ok(people)
    }

    pub fn own_columns(&self) -> impl Iterator<Item = usize> {
        self.name_columns.iter().chain(&self.alias_columns).copied()
    }

    /// Lets the columns name their rows' agents, unless they name other people. Under a title for own names a few may.
    fn learn_aliases(&mut self, is_titled: bool, columns: Vec<usize>) {
        let aliases = || {
            self.rows.iter().map(|&(agent, row)| (agent, name_in(row, &columns))).filter(|(_, alias)| !alias.is_empty())
        };
        let lists = Lists::new(&self.directory, self.directory.options);
        let names_other = |(agent, alias): &(usize, String)| {
            let mut fitting = lists.names_in(alias).into_iter().take(20).map(|name| self.directory.fitting(name));
            fitting.any(|fitting| !fitting.is_empty() && !fitting.contains(agent))
        };
        let others = aliases().take(ROWS).filter(names_other).count();
        if others == 0 || (is_titled && 2 * others < aliases().take(ROWS).count()) {
            aliases().for_each(|(agent, alias)| self.directory.learn(agent, &alias));
            self.alias_columns.extend(columns);
        }
    }

    /// Whether someone has two different rows.
    pub fn has_repeats(&self) -> bool {
        let mut first = FxHashMap::default();
        self.rows.iter().any(|&(agent, row)| !first.entry(agent).or_insert(row).filled().eq(row.filled()))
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
        for (agent, own) in rows_of.iter().enumerate().filter(|(_, own)| !own.is_empty()) {
            // Two people may share a name and give no answer, but they share no id or address.
            let is_id = self.directory.names()[agent].contains(|mark: char| mark == '@' || mark.is_ascii_digit());
            let differs = |row: &&Row| !row.filled().eq(own[0].filled()) || !(is_id || has_answers(**row));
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
        let rules: &[&str] = if has_times { &["latest", "first", "last", "max"] } else { &["first", "last", "max"] };
        let cause = format!("{name} has a row here and on line {line}");
        let message = message!(
            "{cause}; give two people different names, or pass {} to keep one row, or max to keep both",
            option::REPEATS.one_of(&rules[..rules.len() - 1])
        );
        let doubt =
            Doubt::of_rule(format!("{name} has rows on lines {line} and {}", second.line), option::REPEATS, rules);
        Fault::at(second.line, message).about([&self.directory.names()[agent]]).with_doubt(doubt)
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
            if has("total totals sum", &fold(name)) && last.filled().any(|(_, cell)| is_numeric(cell)) {
                return Err(Fault::at(last.line, format!("{} looks like a row of totals; take it out", quoted(name))));
            } else if is_remark || has("total totals sum count average", &fold(name)) {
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
                // A household may share an address, but not a first name.
                let start = |agent: usize| fold(&self.directory.names()[agent]).chars().take(3).collect_vec();
                if owner != agent && start(owner) == start(agent) {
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
