//! Looks up the names that people typed among a table's rows, and settles those that belong to no one.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::short_names::{ShortNames, is_short_for};
use super::vocabulary::has;
use crate::message::message;
use crate::option::{self, Doubt};
use crate::read::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::read::names::{Roster, fold, nearest, tidy};
use crate::read::note::Note;
use crate::read::{ReadOptions, UnknownNames};
use crate::words::text::counted;

/// Each search for a nearest name reads all names, so their number is bounded to keep the time linear.
const SEARCHES: usize = 200;

/// Whether the text has a word such as `not` or `except`, which turns the names after it round.
pub(super) fn has_reservation(text: &str) -> bool {
    let words = text.split(|letter: char| !letter.is_alphabetic() && letter != '\'').take(100);
    words
        .map(fold)
        .any(|word| has("no not never don't except but without avoid nicht ohne außer ausser sauf pas", &word))
}

#[derive(Clone)]
pub(in crate::read) struct Directory<'a> {
    roster: Roster,
    short: ShortNames,
    pub options: &'a ReadOptions,
    /// What became of each unknown name.
    settled: FxHashMap<String, Option<usize>>,
    remarks: Vec<String>,
    /// The short names that were taken for an agent's.
    completed: Vec<(String, usize)>,
}

impl<'a> Directory<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        let (roster, short, settled) = Default::default();
        Self { roster, short, options, settled, remarks: Vec::new(), completed: Vec::new() }
    }

    pub fn names(&self) -> &[String] {
        self.roster.names()
    }

    /// Adds an agent, who must be new.
    pub fn add(&mut self, name: &str) -> Parsed<usize> {
        self.add_exactly(tidy(name))
    }

    pub fn add_exactly(&mut self, name: String) -> Parsed<usize> {
        let agent = self.roster.add(name.clone())?;
        self.learn(agent, &name);
        Ok(agent)
    }

    /// Notes another name or an address of the agent.
    pub fn learn(&mut self, agent: usize, spelling: &str) {
        if !self.options.exact_names {
            self.short.learn(agent, spelling);
        }
    }

    /// The agent of this very name.
    pub fn find(&self, name: &str) -> Option<usize> {
        if self.options.exact_names { self.roster.find_exactly(&tidy(name)) } else { self.roster.find(name) }
    }

    /// Whether this is the whole of someone's name or address.
    pub fn is_whole(&self, name: &str) -> bool {
        self.find(name).is_some() || !self.short.owners(name).is_empty()
    }

    /// Everyone whom the name could mean.
    pub fn fitting(&self, name: &str) -> Vec<usize> {
        let fitting = |name| self.find(name).map_or_else(|| self.short.fitting(name), |agent| vec![agent]);
        let found = fitting(name);
        if found.is_empty() && !self.options.exact_names {
            self.without_note(name).map_or(found, fitting)
        } else {
            found
        }
    }

    /// The name in `Ann (4b)`, `Ann #1` or `alee - Ann Lee`. A note in words could turn the sense round, so it stays.
    fn without_note<'t>(&self, text: &'t str) -> Option<&'t str> {
        let is_code = |note: &str| {
            note.len() < 10
                && note.contains(|mark: char| mark.is_ascii_digit())
                && note.chars().all(char::is_alphanumeric)
        };
        let noted = text.strip_suffix(')').and_then(|text| text.rsplit_once('(')).or_else(|| text.rsplit_once(" #"));
        let is_full_name =
            |text: &str| text.contains(' ') && text.split(' ').all(|word| word.starts_with(char::is_uppercase));
        let labels = |(id, name): (&'t str, &'t str)| {
            let (owner, named) = (self.short.owners(id), self.short.fitting(name));
            let is_label =
                named.is_empty() && !id.contains(char::is_uppercase) && is_full_name(name) && !has_reservation(name);
            (!owner.is_empty() && (named == owner || is_label)).then_some(id)
        };
        let by_id = |(one, other)| labels((one, other)).or_else(|| labels((other, one)));
        let coded = noted.filter(|(_, note)| is_code(note)).map(|(name, _)| name.trim());
        coded.or_else(|| text.split_once(" - ").or(noted.map(|(name, note)| (name.trim(), note))).and_then(by_id))
    }

    /// The one agent whose name this could be a misspelling of. `!Ann` and `not Ann` are no slips of the pen.
    pub fn nearest(&self, name: &str) -> Option<usize> {
        if name.starts_with(['-', '−', '–', '!', '~']) || has_reservation(name) {
            return None;
        }
        let before_remark = || self.fitting(name.split_once(" (")?.0).into_iter().exactly_one().ok();
        nearest(name, self.names().iter().map(String::as_str))
            .or_else(|| self.short.nearest(name))
            .or_else(before_remark)
    }

    /// Settles the names that fit no one under `--unknown-names`, or refuses them all at once. Each comes with its line.
    pub fn admit<'n>(&mut self, names: impl Iterator<Item = (usize, &'n str)>) -> Parsed<()> {
        let unknown =
            names.filter(|(_, name)| self.fitting(name).is_empty()).unique_by(|&(_, name)| name).collect_vec();
        let Some(rule) = self.options.unknown_names else {
            return if unknown.is_empty() { Ok(()) } else { Err(self.refusal(&unknown)) };
        };
        let searches = matches!(rule, UnknownNames::Nearest | UnknownNames::NearestOrAdd);
        if searches && unknown.len() > SEARCHES {
            return Err(Fault::at(unknown[SEARCHES].0, "over 200 names have no row; these are not all misspelt"));
        }
        // Full names go first, so that `Eve` and `Eve Day` become one agent.
        let is_short = |name| unknown.len() <= SEARCHES && unknown.iter().any(|(_, other)| is_short_for(name, other));
        let (short, full): (Vec<_>, Vec<_>) = unknown.iter().copied().partition(|&(_, name)| is_short(name));
        for (line, name) in full.into_iter().chain(short) {
            if self.fitting(name).is_empty() {
                self.settle(name, rule).at(line)?;
            }
        }
        Ok(())
    }

    fn settle(&mut self, name: &str, rule: UnknownNames) -> Parsed<()> {
        let near =
            (rule != UnknownNames::Ignore && self.settled.len() < SEARCHES).then(|| self.nearest(name)).flatten();
        let (agent, remark) = match (rule, near.map(|agent| quoted(&self.names()[agent]))) {
            (UnknownNames::Ignore, _) => (None, "ignored".into()),
            (UnknownNames::Nearest | UnknownNames::NearestOrAdd, Some(meant)) => (near, format!("read as {meant}")),
            (UnknownNames::Nearest, None) => {
                return Err(Fault::new(message!(
                    "{} has no row, and no one name is nearest to it; mend the spelling, or pass {} if this is \
                     someone who did not answer",
                    quoted(name),
                    option::UNKNOWN_NAMES.to("nearest-or-add")
                ))
                .about([name]));
            }
            (_, Some(meant)) => (Some(self.add(name)?), format!("added (or is it {meant}?)")),
            (_, None) => (Some(self.add(name)?), "added".into()),
        };
        self.settled.insert(name.into(), agent);
        self.remarks.push(format!("{} {remark}", quoted(name)));
        Ok(())
    }

    fn refusal(&self, unknown: &[(usize, &str)]) -> Fault {
        let near = unknown.iter().take(10).map(|(_, name)| self.nearest(name)).collect_vec();
        let hint = |at: usize| {
            near[at].map_or_else(String::new, |agent| format!(" (did you mean {}?)", quoted(&self.names()[agent])))
        };
        let (line, first) = unknown[0];
        let mut message = format!("{} has no row{}", quoted(first), hint(0));
        if unknown.len() > 1 {
            let others =
                (1..near.len()).map(|at| format!("{} on line {}{}", quoted(unknown[at].1), unknown[at].0, hint(at)));
            message += &format!(", nor has {}", others.format(", "));
            message.extend((unknown.len() > near.len()).then(|| format!(" and {} more", unknown.len() - near.len())));
        }
        let is_list =
            near[0].is_none() && first.contains(' ') && first.split(' ').all(|word| !self.fitting(word).is_empty());
        let mend = match (near.iter().all(Option::is_some), near.iter().any(Option::is_some)) {
            _ if has_reservation(first) => {
                message!("; write only names in this cell, or pass {}", option::UNKNOWN_NAMES.to("ignore"))
            }
            _ if is_list => message!(
                "; put commas between several names, or pass {}",
                option::UNKNOWN_NAMES.one_of(&["add", "ignore"])
            ),
            (true, _) => {
                message!("; mend the spelling, or pass {}", option::UNKNOWN_NAMES.one_of(&["nearest", "add", "ignore"]))
            }
            (_, true) => message!(
                "; mend the spelling, or pass {}",
                option::UNKNOWN_NAMES.one_of(&["nearest-or-add", "add", "ignore"])
            ),
            _ => message!(
                "; pass {} for people who did not answer, or ignore to leave such names out",
                option::UNKNOWN_NAMES.to("add")
            ),
        };
        let choices: &[&str] = &["nearest", "add", "nearest-or-add", "ignore"];
        let doubt = Doubt::of_rule(message.clone(), option::UNKNOWN_NAMES, choices);
        Fault::at(line, message!("{message}{}", mend)).about(unknown.iter().map(|&(_, name)| name)).with_doubt(doubt)
    }

    /// The agent that an admitted name stands for; `None` if it is to be ignored. Of several who fit, it is not `writer`.
    pub fn resolve(&mut self, name: &str, writer: Option<usize>) -> Parsed<Option<usize>> {
        if let Some(known) = self.find(name).map(Some).or_else(|| self.settled.get(name).copied()) {
            return Ok(known);
        }
        let mut fitting = self.fitting(name);
        if fitting.len() > 1 {
            fitting.retain(|&agent| Some(agent) != writer);
        }
        if let [agent] = fitting[..] {
            self.completed.extend((!self.is_whole(name)).then(|| (name.into(), agent)));
            return Ok(Some(agent));
        }
        let fitting = listed(fitting.iter().map(|&agent| &self.names()[agent]));
        if self.options.unknown_names != Some(UnknownNames::Ignore) {
            let name = quoted(name);
            return Err(Fault::new(message!(
                "{name} could be any of {fitting}; write the name in full, or pass {}",
                option::UNKNOWN_NAMES.to("ignore")
            )));
        }
        self.remarks.push(format!("{} ignored, as it could be any of {fitting}", quoted(name)));
        Ok(None)
    }

    /// Warnings of what was assumed since the last call.
    pub fn take_remarks(&mut self) -> Vec<Note> {
        let completed = std::mem::take(&mut self.completed).into_iter().unique();
        let completed = completed.map(|(name, agent)| format!("{} as {}", quoted(&name), quoted(&self.names()[agent])));
        let completed = completed.collect_vec();
        let kinds =
            [(std::mem::take(&mut self.remarks), "without a row"), (completed, "read as the only one that fits")];
        let warning = |(remarks, kind): (Vec<String>, &str)| {
            let (shown, more) = (remarks.iter().take(20).join(", "), if remarks.len() > 20 { ", …" } else { "" });
            Note::warning(format!("{} {kind}: {shown}{more}", counted(remarks.len(), "name")))
        };
        kinds.into_iter().filter(|(remarks, _)| !remarks.is_empty()).map(warning).collect()
    }
}
