//! What a title says about the names below it.
//!
//! No list of hostile words is ever complete, so the burden of proof is on the title: it is *plain* only if every word
//! that could change its sense is known. `Preferred partners` is plain, `Former partners` and `Partners in crime` are not.

use itertools::Itertools;

use super::titles::{self, PERSON};
use super::vocabulary::{self, IDIOMS, LANGUAGES, ORDINALS, Word, has};
use crate::read::Role;
use crate::read::names::{fold, without_accents};
use crate::read::number::is_digits;

/// A longer title is not read to its end, and so is never plain.
const LETTERS: usize = 1000;

/// The role towards which a title leans.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Meaning {
    pub role: Role,
    /// Whether it leaves no doubt.
    pub plain: bool,
    /// Whether it can only be about people, unlike `Preference` or `Avoid`.
    pub about_people: bool,
}

/// `None` if no word of the title speaks for or against anyone.
pub(in crate::read) fn meaning(title: &str) -> Option<Meaning> {
    let mut clauses = clauses(title);
    // A legend such as `1 = not at all` describes the answers, not the question.
    clauses.retain(|words| !words.iter().any(|word| word == "=") && words != &["required"]);
    let readings = (0..LANGUAGES.len()).filter_map(|language| in_language(&clauses, language)).collect_vec();
    let plain = readings.iter().filter(|reading| reading.plain).collect_vec();
    let hostile = || readings.iter().find(|reading| reading.role.is_hostile());
    let reading = *plain.first().copied().or_else(hostile).or(readings.first())?;
    let is_signed = title.trim_end_matches([')', ']', ' ']).ends_with(['-', '−']) || title.starts_with(['-', '−', '!']);
    let agree = plain.iter().all(|other| other.role == reading.role);
    Some(Meaning { plain: reading.plain && agree && !is_signed && title.chars().count() <= LETTERS, ..reading })
}

/// Whether the title has a word such as `must`, whatever else it says.
pub(super) fn says_must(title: &str) -> bool {
    let is_must = |word: &String| LANGUAGES.iter().any(|known| known.get(word.as_str()) == Some(&Word::Must));
    // A form marks a question that has to be answered as `required`.
    clauses(title).iter().filter(|words| *words != &["required"]).flatten().any(is_must)
}

pub(super) fn may_be_rule(title: &str) -> bool {
    says_must(title) || meaning(title).is_some_and(|meaning| meaning.role.is_rule())
}

/// Whether the title, plain or not, leans to a rule about people, unlike `Required equipment` or `Must bring`.
pub(super) fn is_rule_on_people(title: &str) -> bool {
    match meaning(title).map(|meaning| meaning.role) {
        Some(Role::Apart) => true,
        Some(Role::Together) => titles::words(title).len() > 2,
        _ => says_must(title) && mentions(title, "who whom different same another"),
    }
}

/// The first clause that takes a side decides. The others may only explain it.
fn in_language(clauses: &[Vec<String>], language: usize) -> Option<Meaning> {
    let clauses = clauses.iter().map(|words| Clause::new(words, language)).collect_vec();
    let (at, role) = clauses.iter().enumerate().find_map(|(at, clause)| Some((at, clause.role()?)))?;
    let main = &clauses[at];
    // Only the English words are listed fully enough to pass over an unknown one.
    let is_outspoken = language == 0 && (main.has(&[Word::Want]) || role.is_hostile());
    let fits = |aside: &Clause| {
        let contradicts = match aside.role() {
            _ if role.is_hostile() => aside.has(&[Word::Want]) && !aside.is_negative(),
            Some(other) => other != Role::Wish,
            None => aside.is_negative(),
        };
        !contradicts && !aside.has(&[Word::Doubt]) && (is_outspoken || aside.classes.iter().all(Option::is_some))
    };
    let plain =
        main.is_plain(language == 0) && clauses.iter().enumerate().all(|(other, aside)| other == at || fits(aside));
    // A bare `Apart` is the counterpart of `Together`, which is a wish.
    let is_bare = main.words.iter().filter(|word| !is_digits(word)).eq(["apart"]);
    let forbids = main.says(vocabulary::FORBIDDING) && !is_bare && !clauses.iter().any(Clause::is_soft);
    let role = if role == Role::Objection && forbids { Role::Apart } else { role };
    let about_people = clauses.iter().any(|clause| clause.has(&[Word::Friend, Word::Foe, Word::Person]));
    Some(Meaning { role, plain, about_people })
}

const FAVOURABLE: [Word; 5] = [Word::Want, Word::Friend, Word::Company, Word::Choice, Word::Rate];
const HOSTILE: [Word; 2] = [Word::Foe, Word::Against];

struct Clause<'w> {
    words: &'w [String],
    /// `None` for a word that the language does not know.
    classes: Vec<Option<Word>>,
}

impl<'w> Clause<'w> {
    fn new(words: &'w [String], language: usize) -> Self {
        let class = |word: &String| match LANGUAGES[language].get(word.as_str()) {
            // A number or a letter tells like columns apart.
            None if word.starts_with(|first: char| first.is_ascii_digit())
                || (word.len() == 1 && word.chars().all(char::is_alphabetic)) =>
            {
                Some(Word::Filler)
            }
            known => known.copied(),
        };
        Self { words, classes: words.iter().map(class).collect() }
    }

    fn position(&self, wanted: &[Word]) -> Option<usize> {
        self.classes.iter().position(|class| class.is_some_and(|class| wanted.contains(&class)))
    }

    fn has(&self, wanted: &[Word]) -> bool {
        self.position(wanted).is_some()
    }

    fn says(&self, list: &str) -> bool {
        self.words.iter().any(|word| has(list, word))
    }

    /// Whether it asks what someone would like, and not what is needed.
    fn is_soft(&self) -> bool {
        (self.has(&[Word::Want]) && !self.says("need needs")) || self.says(vocabulary::SOFTENING)
    }

    fn is_negative(&self) -> bool {
        self.has(&HOSTILE) || self.has(&[Word::Not])
    }

    fn role(&self) -> Option<Role> {
        let must = self.has(&[Word::Must]);
        let takes_side = self.has(&FAVOURABLE) || self.has(&HOSTILE) || (must && self.words.len() <= 2);
        takes_side.then_some(match (must, self.is_negative()) {
            (false, false) => Role::Wish,
            (false, true) => Role::Objection,
            (true, false) => Role::Together,
            (true, true) => Role::Apart,
        })
    }

    fn is_plain(&self, lenient: bool) -> bool {
        let negations = self.classes.iter().filter(|&&class| class == Some(Word::Not)).count();
        let (not, must) = (self.position(&[Word::Not]), self.position(&[Word::Must]));
        let last = self.words.len() - 1;
        // `Liked by` and `Who wants to work with you?` ask about the other direction.
        let is_reversed = self.words[last] == "by"
            || self.classes[last] == Some(Word::You)
            || self
                .words
                .windows(2)
                .any(|pair| has("pick picks choose like likes want wants with", &pair[0]) && pair[1] == "you");
        // `Friends or foes` holds both.
        let is_mixed = self.words.iter().positions(|word| word == "or" || word == "and").any(|at| {
            let [before, after] = [0..at, at..last + 1]
                .map(|part| Clause { words: &self.words[part.clone()], classes: self.classes[part].into() });
            before.role().is_some() && before.is_negative() != after.is_negative() && (after.is_negative() || last == 2)
        });
        // `Does not have to` and German `muss nicht` forbid nothing.
        let is_weak_must = must.is_some_and(|must| {
            self.has(&[Word::Want]) || not.is_some_and(|not| not < must || self.words[not] == "nicht")
        });
        // A trailing `no` may abbreviate `number`.
        let is_unsure_negation =
            not.is_some_and(|not| self.has(&[Word::Rate]) || (not == last && self.words[not] == "no"));
        negations + usize::from(self.has(&HOSTILE)) <= 1
            && !(self.has(&[Word::Doubt]) || is_reversed || is_mixed || is_weak_must || is_unsure_negation)
            && (0..=last).all(|at| self.classes[at].is_some() || (lenient && self.can_pass_over(at)))
    }

    /// Whether an unknown word stands where it cannot change the sense.
    fn can_pass_over(&self, at: usize) -> bool {
        let follows = |wanted: &[Word]| self.position(wanted).is_some_and(|found| found < at);
        let previous = at.checked_sub(1).map_or("", |before| &self.words[before]);
        let telling = |class: &&Option<Word>| !matches!(class, None | Some(Word::Filler | Word::Person));
        // `To work with on the robotics project` has said its piece before the occasion; `to keep at bay` has not.
        let gives_occasion = self.classes[..at].iter().rfind(telling) == Some(&Some(Word::Occasion))
            && (follows(&[Word::Friend])
                || (follows(&[Word::Want]) && (follows(&[Word::Company]) || previous == "your")));
        // As in `Which cadets would you like`, and in `Preferred debate partner`.
        let precedes_question = self
            .position(&[Word::Want])
            .is_some_and(|want| at < want && self.classes[at..want].contains(&Some(Word::You)));
        let qualifies_noun =
            previous == "preferred" && self.words.get(at + 1).is_some_and(|next| next.starts_with("partner"));
        self.has(&HOSTILE) || gives_occasion || precedes_question || qualifies_noun
    }
}

/// The title's words between its punctuation marks, with idioms replaced.
fn clauses(title: &str) -> Vec<Vec<String>> {
    let spaced = titles::spaced(title, LETTERS).replace('\n', " . ");
    let text = without_accents(&fold(&spaced)).replace("n't", " not").replace("(s)", "").replace(" - ", " . ");
    let text = text.strip_suffix("no.").unwrap_or(&text).replace("no. ", "no ").replace("e.g.", "").replace("i.e.", "");
    let mut marked = String::from(" ");
    for letter in text.chars() {
        match letter {
            '.' | ',' | ';' | ':' | '?' | '!' | '¿' | '¡' | '(' | ')' | '[' | ']' => marked.push_str(" | "),
            '/' | '&' => marked.push_str(" or "),
            '\'' | '"' | '“' | '”' | '-' | '_' | '*' | '#' | '+' | '°' | ' ' => marked.push(' '),
            _ if letter.is_ascii_digit() && marked.ends_with(char::is_alphabetic) => marked.extend([' ', letter]),
            _ if letter.is_alphanumeric() => marked.push(letter),
            _ => marked.extend([' ', letter, ' ']),
        }
    }
    let mut text = format!(" {} ", marked.split_whitespace().flat_map(without_prefix).join(" "));
    for (phrases, plain) in IDIOMS {
        for phrase in phrases.split('|') {
            if text.contains(phrase) {
                text = text.replace(&format!(" {phrase} "), &format!(" {plain} "));
            }
        }
    }
    let clauses =
        text.split('|').map(|clause| without_instructions(clause.split_whitespace().map(String::from).collect()));
    clauses.filter(|words| !words.is_empty()).collect()
}

/// Takes `antiprefs` apart.
fn without_prefix(word: &str) -> Vec<&str> {
    let is_known = |rest: &&str| rest.len() > 3 && LANGUAGES.iter().any(|words| words.contains_key(rest));
    let parts = ["anti", "non", "nicht"]
        .iter()
        .find_map(|prefix| Some(vec![*prefix, word.strip_prefix(prefix).filter(is_known)?]));
    parts.unwrap_or_else(|| vec![word])
}

/// Leaves out `separated by commas`, which separates no people, and the `no` of `Friend no 2`.
fn without_instructions(mut words: Vec<String>) -> Vec<String> {
    let mark = words.iter().position(|word| has("comma commas semicolon semicolons", word));
    if let Some((mark, verb)) = mark.zip(words.iter().rposition(|word| word.starts_with("separat")))
        && mark.abs_diff(verb) <= 6
    {
        words.drain(mark.min(verb)..=mark.max(verb));
    }
    if let Some(at) = words.windows(2).position(|pair| pair[0] == "no" && is_digits(&pair[1])) {
        words.remove(at);
    }
    words
}

/// The place that a title gives its column among others like it.
#[derive(Clone, Copy)]
pub(in crate::read) struct Place {
    pub number: usize,
    /// Whether it says that this is a rank, as `2nd choice` does and `Friend 2` does not.
    pub is_rank: bool,
}

pub(in crate::read) fn place(title: &str) -> Option<Place> {
    let words = clauses(title).concat();
    let is_choice =
        |word: &String| word == "wish" || LANGUAGES.iter().any(|known| known.get(&**word) == Some(&Word::Choice));
    // The number of `1. Wunsch` is an ordinal too.
    let is_dotted = |word: &str| words.len() == 2 && title.starts_with(&format!("{word}."));
    let by_ordinal = words.iter().find_map(|word| {
        let spelt = ORDINALS.iter().position(|known| has(known, word)).map(|at| at + 1);
        spelt.or_else(|| ordinal(word)).or_else(|| word.parse().ok().filter(|_| is_dotted(word)))
    });
    match by_ordinal {
        Some(number) => Some(Place { number, is_rank: words.len() == 1 || words.iter().any(is_choice) }),
        None => {
            let number = words.iter().rev().find_map(|word| word.parse().ok())?;
            Some(Place { number, is_rank: words.iter().any(|word| has("rank priority rang", word)) })
        }
    }
}

/// The number of `1st`, `2e` or `3ª`.
pub(in crate::read) fn ordinal(word: &str) -> Option<usize> {
    let (digits, ending) = word.split_at(word.find(|letter: char| !letter.is_ascii_digit())?);
    digits.parse().ok().filter(|_| has("st nd rd th er re e eme de ste a o", ending))
}

/// Whether a legend such as `1 = best` or `5 is the most` makes the low numbers the good ones.
pub(super) fn legend(title: &str) -> Option<bool> {
    let words = clauses(title).concat();
    let is_link = |word: &&String| has("= is being means for as the your very am", word);
    words.iter().enumerate().find_map(|(at, word)| {
        let is_low = has("1 lower lowest smaller", word);
        let mut rest = words[at + 1..].iter();
        let next =
            rest.clone().find(|word| !is_link(word)).filter(|_| is_low || is_digits(word) || word == "higher")?;
        let is_linked = rest.next().is_some_and(|word| is_link(&word));
        match next.as_str() {
            good if has("best better besten", good) => Some(is_low),
            good if is_linked
                && has("most top first highest favourite favorite great good love high much gladly", good) =>
            {
                Some(is_low)
            }
            bad if has("worst worse least lowest", bad)
                || (is_linked && has("not no never bad poor low little hate avoid dislike", bad)) =>
            {
                Some(!is_low)
            }
            _ => None,
        }
    })
}

/// Whether the title says that a lower number, or an earlier place in a list, is better.
pub(in crate::read) fn says_ranks(title: &str) -> bool {
    let clauses = clauses(title);
    // An order may as well be that of the alphabet.
    let says_order = |clause: &Vec<String>| {
        let clause = clause.join(" ");
        clause.ends_with("in order")
            || ["order of pref", "order of prio", "order of choice", "preference order"]
                .iter()
                .any(|said| clause.contains(said))
    };
    let says_rank =
        || clauses.iter().flatten().any(|word| has("rank ranks ranked ranking rankings rang rangfolge", word));
    legend(title).unwrap_or_else(|| says_rank() || clauses.iter().any(says_order))
}

/// Whether the title asks for the name or address of the one who answers.
pub(in crate::read) fn is_own(title: &str) -> bool {
    let first = titles::words(title.split(['(', '?', '[', '\n']).next().unwrap_or(title));
    let is_name = |word: &str| PERSON.contains(&word) || has(vocabulary::OWN, word);
    let words = first.iter().map(|word| without_accents(word)).collect_vec();
    let is_preferred_other =
        words.iter().any(|word| word == "preferred") && !words.iter().any(|word| has("name email mail", word));
    words.iter().any(|word| is_name(word))
        && words.iter().all(|word| is_name(word) || has(vocabulary::OWN_FILLER, word))
        && !(is_preferred_other || title.ends_with(|last: char| last.is_ascii_digit()))
        && meaning(title).is_none_or(|meaning| !meaning.plain)
}

/// Whether one of the title's words is in the list.
pub(in crate::read) fn mentions(title: &str, list: &str) -> bool {
    titles::words(title).iter().any(|word| has(list, &without_accents(word)))
}

/// For a title such as `Timestamp`, its position among those that tell the time of an answer.
pub(super) fn answer_time(title: &str) -> Option<usize> {
    let title = without_accents(&titles::words(title).concat());
    vocabulary::ANSWER_TIME.split(' ').position(|known| known == title)
}

/// Whether the title is one of a number that describes people, such as an age, and is no id.
pub(super) fn is_known_attribute(title: &str) -> bool {
    [vocabulary::MEASURE, vocabulary::ATTRIBUTE, vocabulary::SEATS, vocabulary::HOUSEHOLD]
        .iter()
        .any(|words| mentions(title, words))
}

/// Whether the title is like `Choice 1` or `2nd`, and does not say what the choice is for.
pub(super) fn is_mere_choice(title: &str) -> bool {
    let is_telling = |word: &String| {
        let mut classes = LANGUAGES.iter().filter_map(|known| known.get(word.as_str()));
        classes.any(|class| matches!(class, Word::Want | Word::Friend | Word::Company)) || word.contains("wunsch")
    };
    !clauses(title).iter().flatten().any(is_telling)
}
