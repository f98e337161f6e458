//! Matches names as people type them: exactly if possible, else whatever their case, spacing and accents' storage.

use std::cell::OnceCell;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::fault::{Fault, Parsed, listed, quoted};
use super::limits::{AGENTS, NAME_BYTES};
use super::number;
use crate::message::message;
use crate::option::Setting;

/// The name without stray spaces and invisible marks, with its accents composed. An id is a plain number.
pub(super) fn tidy(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_graphic()) {
        return as_whole_number(name).unwrap_or_else(|| name.into());
    }
    let visible: String = name.nfc().filter(|&letter| !is_invisible(letter)).collect();
    visible.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The id that a spreadsheet or an array library writes as `7.0` or `7.0e+00`.
fn as_whole_number(name: &str) -> Option<String> {
    let is_respelt =
        name.starts_with(|first: char| first.is_ascii_digit()) && name.contains(['.', '+']) && !name.ends_with('.');
    let value = is_respelt.then(|| number::value(name).ok())??;
    (value.is_integer() && !name.contains('/')).then(|| value.to_string())
}

/// Marks that come along when text is pasted or files are joined.
pub(super) fn is_invisible(letter: char) -> bool {
    matches!(letter, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}')
}

/// Whether this is what Excel, Google Sheets or LibreOffice shows for a formula that fails.
pub(super) fn is_spreadsheet_error(text: &str) -> bool {
    match text.strip_prefix("Err:") {
        Some(code) => code.len() == 3 && number::is_digits(code),
        None => text.starts_with('#') && (text == "#ERROR!" || text.parse::<calamine::CellErrorType>().is_ok()),
    }
}

/// What all spellings of a name have in common.
pub(crate) fn fold(name: &str) -> String {
    if name.is_ascii() {
        return tidy(name).to_ascii_lowercase();
    }
    let plain = |letter| match letter {
        '\u{2018}' | '\u{2019}' | '\u{2bc}' => '\'',
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        _ => letter,
    };
    tidy(&name.nfkc().map(plain).collect::<String>()).to_uppercase().to_lowercase()
}

/// Folded text without the marks on its Latin letters, which people leave out when they type.
pub(super) fn without_accents(text: &str) -> String {
    if text.is_ascii() {
        return text.into();
    }
    let is_latin = |letter: char| matches!(letter, '\u{c0}'..='\u{24f}' | '\u{1e00}'..='\u{1eff}');
    text.chars().map(|letter| letter.nfd().next().filter(|_| is_latin(letter)).unwrap_or(letter)).collect()
}

/// Orders names as people look them up: whatever their case and accents, and `Table 2` before `Table 10`.
pub(crate) fn sort_key(name: &str) -> String {
    let plain = without_accents(&fold(name));
    let runs = plain.chars().chunk_by(char::is_ascii_digit);
    let padded = |(is_number, run)| format!("{:0>1$}", String::from_iter(run), if is_number { 20 } else { 0 });
    runs.into_iter().map(padded).collect()
}

/// The position of the one candidate that a slip of the pen explains best.
pub(crate) fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<usize> {
    let name = Some(name).filter(|name| name.len() <= 200).map(fold)?;
    // Addresses that share a host are alike anyway.
    let allowed = name.chars().take_while(|&mark| mark != '@').count().div_ceil(3).min(3);
    let close = candidates.into_iter().enumerate().filter(|(_, other)| other.len().abs_diff(name.len()) <= 2 * allowed);
    // Bounded, so that a suggestion never delays the message.
    let distances = close
        .take(2_000_000 / (name.len() + 4).pow(2))
        .map(|(at, other)| (strsim::osa_distance(&name, &fold(other)), at));
    let mut within: Vec<_> = distances.filter(|&(distance, _)| distance <= allowed).collect();
    within.sort_unstable();
    match within[..] {
        [(best, _), (second, _), ..] if best == second => None,
        [(_, at), ..] => Some(at),
        [] => None,
    }
}

/// ` (did you mean `x`?)`, or nothing.
pub(super) fn suggestion(name: &str, candidates: &[impl AsRef<str>]) -> String {
    let found = nearest(name, candidates.iter().map(AsRef::as_ref));
    found.map_or_else(String::new, |at| format!(" (did you mean {}?)", quoted(candidates[at].as_ref())))
}

/// `1` to `count`.
pub(super) fn numbered(count: usize) -> Parsed<Vec<String>> {
    Ok((1..=AGENTS.check(count)?).map(|number| number.to_string()).collect())
}

/// Each vertex's label, or its id where it has none. Vertices that share a label get their ids added to it.
pub(super) fn from_labels(ids: Vec<String>, labels: Vec<Option<String>>) -> Parsed<Vec<String>> {
    let names: Vec<_> = ids
        .iter()
        .zip(labels)
        .map(|(id, label)| {
            label.map(|label| tidy(&label)).filter(|label| !label.is_empty()).unwrap_or_else(|| id.clone())
        })
        .collect();
    let uses = names.iter().counts();
    let distinct = names.iter().zip(ids).map(|(name, id)| {
        NAME_BYTES.check(name.len())?;
        Ok(if uses[name] == 1 { name.clone() } else { format!("{name} ({id})") })
    });
    distinct.collect()
}

/// The position that the user means by a title or a number from 1.
pub(super) fn pick(wanted: &str, titles: &[impl AsRef<str>], option: &Setting) -> Parsed<usize> {
    let folded = fold(wanted);
    let titled = || titles.iter().map(AsRef::as_ref);
    let by_title =
        titled().position(|title| title == wanted).or_else(|| titled().position(|title| fold(title) == folded));
    let by_number = || wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&at| at < titles.len());
    by_title.or_else(by_number).ok_or_else(|| {
        let (shown, hint, count) = (quoted(wanted), suggestion(wanted, titles), titles.len());
        let names = listed(titled().filter(|title| !title.is_empty()));
        let names = if names.is_empty() { names } else { format!(", or one of {names}") };
        Fault::new(message!(
            "{} {shown} is not in the file{hint}; give a number from 1 to {count}{names}",
            option.clone()
        ))
    })
}

/// Finds the position that goes with an exact spelling.
///
/// Short names are held in the table itself: in a large network, a pointer to follow costs more than the hashing.
#[derive(Clone, Default)]
pub(super) struct Positions {
    short: FxHashMap<[u64; 2], u32>,
    long: FxHashMap<Box<str>, u32>,
}

impl Positions {
    #[inline]
    pub fn get(&self, name: &str) -> Option<usize> {
        packed(name).map_or_else(|| self.long.get(name), |key| self.short.get(&key)).map(|&at| at as usize)
    }

    pub fn insert(&mut self, name: &str, position: usize) {
        match packed(name) {
            Some(key) => self.short.insert(key, position as u32),
            None => self.long.insert(name.into(), position as u32),
        };
    }
}

/// The length and the bytes of a name of up to 15 bytes. The length comes first, so no two names share a key.
#[inline]
fn packed(name: &str) -> Option<[u64; 2]> {
    let pack = || name.bytes().fold(name.len() as u128, |key, byte| key << 8 | u128::from(byte));
    (name.len() < 16).then(pack).map(|key| [(key >> 64) as u64, key as u64])
}

/// A list of distinct names in which other spellings can be looked up.
#[derive(Clone, Default)]
pub(super) struct Roster {
    names: Vec<String>,
    exact: Positions,
    /// Built when first needed. `None` marks a spelling that fits several names.
    folded: OnceCell<FxHashMap<String, Option<usize>>>,
}

impl Roster {
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn into_names(self) -> Vec<String> {
        self.names
    }

    /// Adds a name that must be new, and gives its position.
    pub fn add(&mut self, name: String) -> Parsed<usize> {
        NAME_BYTES.check(name.len())?;
        let at = AGENTS.check(self.names.len() + 1)? - 1;
        if name.is_empty() {
            return Err(Fault::new("a name is empty; give each agent one"));
        }
        if self.exact.get(&name).is_some() {
            return Err(Fault::new(format!("{} is listed twice; give each agent a name of its own", quoted(&name)))
                .about([name]));
        }
        if let Some(folded) = self.folded.get_mut() {
            note_spelling(folded, &name, at);
        }
        self.exact.insert(&name, at);
        self.names.push(name);
        Ok(at)
    }

    #[inline]
    pub fn find_exactly(&self, name: &str) -> Option<usize> {
        self.exact.get(name)
    }

    /// The position of this name, or of the only one that is spelt like it.
    pub fn find(&self, name: &str) -> Option<usize> {
        self.find_exactly(name).or_else(|| {
            NAME_BYTES.check(name.len()).ok()?;
            let folded = self.folded.get_or_init(|| {
                let mut folded = FxHashMap::default();
                self.names.iter().enumerate().for_each(|(at, name)| note_spelling(&mut folded, name, at));
                folded
            });
            self.find_exactly(&tidy(name)).or_else(|| *folded.get(&fold(name))?)
        })
    }
}

fn note_spelling(folded: &mut FxHashMap<String, Option<usize>>, name: &str, at: usize) {
    folded.entry(fold(name)).and_modify(|found| *found = None).or_insert(Some(at));
}
