//! The other ways in which people name each other: by first name, with an initial, surname first, or by address.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::read::names::{fold, nearest, without_accents};

/// A word that more agents share than this tells none of them apart.
const SHARERS: usize = 200;

#[derive(Clone, Default)]
pub(super) struct ShortNames {
    /// The agents who have each folded name or address.
    whole: FxHashMap<String, Vec<usize>>,
    /// Each name or address as its agent and its words.
    spellings: Vec<(usize, Vec<String>)>,
    /// The positions in `spellings` that have each word.
    with_word: FxHashMap<String, Vec<usize>>,
    has_addresses: bool,
}

pub(super) fn is_address(text: &str) -> bool {
    text.split_once('@').is_some_and(|(local, host)| !local.is_empty() && !host.is_empty()) && !text.contains(' ')
}

/// What follows the `@` of an address, in lower case.
pub(super) fn host(text: &str) -> Option<String> {
    text.split_once('@').filter(|_| is_address(text)).map(|(_, host)| host.to_lowercase())
}

/// The words of a name, or of an address before its `@`. Text with other marks, such as `-Ann` or `Ann?`, has none.
fn words(text: &str) -> Vec<String> {
    let text = without_accents(&fold(text));
    let name = if is_address(&text) { text.split('@').next().unwrap_or("") } else { &text };
    let words = name
        .split([' ', '.', ',', '-', '_', '(', ')', '\\'])
        .filter(|word| !word.is_empty())
        .map(|word| word.replace('\'', ""));
    let words = words.take(13).collect_vec();
    let is_name =
        !name.starts_with('-') && words.len() < 13 && words.iter().all(|word| word.chars().all(char::is_alphanumeric));
    if is_name { words } else { Vec::new() }
}

/// Whether the word can name someone by itself, unlike an initial or a number.
fn is_full(word: &str) -> bool {
    word.len() > 1 && word.contains(char::is_alphabetic)
}

/// Whether each short word is another word of the name, or the initial of one.
fn abbreviates(short: &[String], name: &[String]) -> bool {
    let mut left = name.iter().collect_vec();
    short.iter().sorted_by_key(|word| word.len() == 1).all(|word| {
        let is_initial = word.len() == 1 && word.contains(char::is_alphabetic);
        let found = left.iter().position(|&other| other == word || (is_initial && other.starts_with(word.as_str())));
        found.map(|at| left.swap_remove(at)).is_some()
    })
}

/// Whether the first name is a shorter form of the second.
pub(super) fn is_short_for(short: &str, name: &str) -> bool {
    let (short, name) = (words(short), words(name));
    short.iter().any(|word| is_full(word)) && short.concat().len() < name.concat().len() && abbreviates(&short, &name)
}

impl ShortNames {
    pub fn learn(&mut self, agent: usize, spelling: &str) {
        let owners = self.whole.entry(fold(spelling)).or_default();
        if owners.len() > SHARERS || owners.contains(&agent) {
            return;
        }
        owners.push(agent);
        self.has_addresses |= is_address(spelling);
        let words = words(spelling);
        for word in words.iter().filter(|word| is_full(word)) {
            self.with_word.entry(word.clone()).or_default().push(self.spellings.len());
        }
        self.spellings.push((agent, words));
    }

    /// The agents who gave exactly this name or address.
    pub fn owners(&self, text: &str) -> &[usize] {
        self.whole.get(&fold(text)).map_or(&[], Vec::as_slice)
    }

    /// Everyone whom the text could mean.
    pub fn fitting(&self, text: &str) -> Vec<usize> {
        let owners = self.owners(text);
        // Where people gave their addresses, any other address is someone else's.
        if !owners.is_empty() || (self.has_addresses && is_address(text)) {
            return owners.into();
        }
        let short = words(text);
        let sharers = |word| self.with_word.get(word).map_or(&[][..], Vec::as_slice);
        let rarest = short.iter().filter(|word| is_full(word)).map(sharers).min_by_key(|sharers| sharers.len());
        let spellings =
            rarest.filter(|sharers| sharers.len() <= SHARERS).unwrap_or_default().iter().map(|&at| &self.spellings[at]);
        let fitting = spellings.filter(|(_, name)| abbreviates(&short, name)).collect_vec();
        // `Lee Ann` is Ann Lee rather than Ann Lee Day.
        let is_complete = |name: &[String]| short.len() > 1 && name.len() == short.len() && abbreviates(name, &short);
        let any_complete = fitting.iter().any(|(_, name)| is_complete(name));
        fitting
            .iter()
            .filter(|(_, name)| !any_complete || is_complete(name))
            .map(|(agent, _)| *agent)
            .unique()
            .collect()
    }

    /// The one agent of whose name the text is a misspelt word, a start as in `Alex`, or a longer form.
    pub fn nearest(&self, text: &str) -> Option<usize> {
        let given = words(text);
        let spellings = self.spellings.iter().take(5000);
        let agents = match &given[..] {
            _ if is_address(text) => {
                let addresses = self.whole.keys().filter(|known| is_address(known)).take(5000).collect_vec();
                self.owners(addresses[nearest(text, addresses.iter().map(|known| known.as_str()))?]).into()
            }
            [word] if word.len() > 2 => {
                let known = spellings.flat_map(|(_, name)| name).filter(|word| is_full(word)).unique().collect_vec();
                let longer = known.iter().copied().filter(|known| known.starts_with(word.as_str())).exactly_one().ok();
                self.fitting(longer.or_else(|| Some(known[nearest(word, known.iter().map(|known| known.as_str()))?]))?)
            }
            [first, _] => spellings.filter(|(_, name)| name[..] == [first.as_str()]).map(|(agent, _)| *agent).collect(),
            _ => Vec::new(),
        };
        agents.into_iter().unique().exactly_one().ok()
    }
}
