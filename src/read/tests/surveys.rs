//! Writes seeded surveys in many layouts and languages. Each must give its game, at once or after one round of answers.
//!
//! `HEDONASH_SURVEYS=FIRST..LAST cargo test --lib read::tests::surveys` runs other seeds.

use std::collections::BTreeSet;

use itertools::Itertools;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_pcg::Pcg64;

use super::seeds;
use crate::testing::rng;
use crate::{Error, Loaded, ReadOptions, Repeats, Role, Suggested, UnknownNames, read_game_bytes};

/// Titles for: time, name, first name, surname, address, id, and then the wordings of each sense. `|` separates wordings.
const LANGUAGES: [[&str; 10]; 10] = [
    [
        "Timestamp",
        "Name|Your full name|Student|Guest",
        "First name",
        "Last name",
        "Email Address",
        "ID|No.",
        "Friends|Who would you like to work with?|Preferred partner|Gets along|Bestie|Sit near",
        "Avoid|Who would you rather not work with?|Rivals|Bad blood with|Former partners, never again|Rather keep at bay",
        "Must sit with|Twin",
        "Must not be with|Keep apart from|Restraining order",
    ],
    [
        "Zeitstempel",
        "Name|Schüler",
        "Vorname",
        "Nachname",
        "E-Mail",
        "Nr",
        "Freunde|Mit wem möchtest du arbeiten?|Lieblingsmensch",
        "Nicht mit|Streit mit|Lieber nicht neben",
        "Muss neben|Zwilling",
        "Getrennt von|Auf keinen Fall mit, das muss so sein",
    ],
    [
        "Horodateur",
        "Nom|Élève",
        "Prénom",
        "Nom de famille",
        "Courriel",
        "N°",
        "Amis|Avec qui veux-tu travailler ?|S'entend bien",
        "Ne veut pas être avec|Se dispute avec",
        "Doit être avec",
        "À séparer de",
    ],
    [
        "Marca temporal",
        "Nombre",
        "Nombre",
        "Apellidos",
        "Correo",
        "Núm",
        "Amigos|¿Con quién quieres estar?|Se lleva bien con",
        "¿Con quién no quieres estar?|Se lleva mal con",
        "Debe estar con",
        "Separar de",
    ],
    [
        "Tijdstempel",
        "Naam",
        "Voornaam",
        "Achternaam",
        "E-mail",
        "Nr",
        "Vrienden|Maatje",
        "Liever niet met|Ruzie met",
        "Moet bij",
        "Scheiden van",
    ],
    [
        "Aikaleima",
        "Nimi",
        "Etunimi",
        "Sukunimi",
        "Sähköposti",
        "Nro",
        "Kaveri|Kenen kanssa haluat olla?",
        "Kenen kanssa et halua olla?|Vältä",
        "Pakko olla yhdessä",
        "Pidettävä erillään",
    ],
    [
        "Sygnatura czasowa",
        "Uczeń",
        "Imię",
        "Nazwisko",
        "Adres",
        "Lp.",
        "Z kim chcesz być?",
        "Z kim nie chcesz być?",
        "Musi być z",
        "Rozdzielić od",
    ],
    [
        "Zaman damgası",
        "Ad Soyad",
        "Ad",
        "Soyad",
        "Eposta",
        "Sıra",
        "Arkadaş",
        "İstemediğin kişi",
        "Birlikte olmalı",
        "Ayrı olmalı",
    ],
    [
        "Отметка времени",
        "Ученик",
        "Имя",
        "Фамилия",
        "Почта",
        "Номер",
        "С кем хочешь сидеть?",
        "С кем не хочешь сидеть?",
        "Обязательно вместе",
        "Рассадить",
    ],
    [
        "タイムスタンプ",
        "氏名",
        "名",
        "姓",
        "メール",
        "番号",
        "一緒になりたい人",
        "一緒になりたくない人",
        "必ず同じ班",
        "別の班",
    ],
];
const SENSES: [Role; 4] = [Role::Wish, Role::Objection, Role::Together, Role::Apart];
/// Some are words of titles.
const GIVEN: &str = "Hope Will Max Grace Ally Buddy Pal Mark Ann Bo Cy Dara Elif Femi Greta Hugo Imani Jonas Kaito Liv \
    Zoë Łucja Søren Ömer Inès Юля Олег 花子 太郎 Nour Priya Tomás";
const SURNAMES: &str =
    "Guest Child Friend Love Best Kind Lee Day Fox Roy Okafor Sato Müller Núñez O'Neil Kowalska Virtanen";
/// Further columns, each with its titles and its cells. Many cells look like titles.
const EXTRAS: [(&str, &str); 9] = [
    ("Gender|Sukupuoli", "F|M"),
    ("Role|Rolle|Are you a student or a professional?", "Student|Teacher|Guest|Member|Player"),
    ("Relation to the couple|Suhde", "Colleague|Partner|Family|Neighbour"),
    ("Mark|Arvosana|点数", "1|2|3|4|5|6"),
    ("Age|Ikä", "11|12|13"),
    ("Vegetarian?|Do you have friends here?", "Yes|No"),
    ("Remarks|Huomautus", "|||late on Mondays|none|needs a lift, if possible"),
    ("Topic|Aihe", "Robots|Maps|Games|Choice of the day"),
    ("Lunch Mon|Lunch Tue", "soup|fish|pasta"),
];
const CAPTIONS: &str = "Class 7b|Answers, spring 2025|Luokka 7b|Выгрузка|Form responses 1";
const HOSTILE_CAPTIONS: &str =
    "People to avoid|Keep apart|These must go in different rooms|Eri ryhmiin|別のクラスにする|Squabblers";

fn any<'t>(rng: &mut Pcg64, choices: &'t str) -> &'t str {
    choices.split('|').collect_vec().choose(rng).unwrap()
}

/// A table with what it means.
#[derive(Default)]
struct Survey {
    rows: Vec<Vec<String>>,
    /// The answer that its author would give about each column.
    roles: Vec<Role>,
    /// All that each person may be called.
    people: Vec<Vec<String>>,
    ties: BTreeSet<(Role, usize, usize)>,
}

impl Survey {
    fn new(rng: &mut Pcg64) -> Self {
        let count = rng.random_range(4..=30);
        let given = GIVEN.split(' ').collect_vec().sample(rng, count).copied().collect_vec();
        let ids = *[1, 1, 101, 20_240].choose(rng).unwrap();
        let person = |(at, given): (usize, &str)| {
            let surname = *SURNAMES.split(' ').collect_vec().choose(rng).unwrap();
            let address = format!("p{}{at}@student.example", rng.random_range('a'..='z'));
            vec![
                format!("{given} {surname}"),
                given.into(),
                address,
                (ids + at).to_string(),
                format!("{surname} {given}"),
                surname.into(),
            ]
        };
        let mut survey = Self { people: given.into_iter().enumerate().map(person).collect(), ..Self::default() };
        match rng.random_range(0..10) {
            0 => survey.write_pairs(rng),
            1 => survey.write_form(rng, true),
            _ => survey.write_form(rng, false),
        }
        survey
    }

    fn note(&mut self, role: Role, from: usize, to: usize) {
        let ends = if matches!(role, Role::Together | Role::Apart) { (from.min(to), from.max(to)) } else { (from, to) };
        self.ties.insert((role, ends.0, ends.1));
    }

    /// Pairs to keep apart, which only their caption tells from friendships.
    fn write_pairs(&mut self, rng: &mut Pcg64) {
        self.rows.push(vec![any(rng, HOSTILE_CAPTIONS).into()]);
        let header = any(rng, "||Name 1,Name 2|from,to|lapsi 1,lapsi 2");
        self.rows.extend((!header.is_empty()).then(|| header.split(',').map_into().collect()));
        self.people.truncate(self.people.len() / 2 * 2);
        for (a, b) in (0..self.people.len()).tuples() {
            self.rows.push(vec![self.people[a][0].clone(), self.people[b][0].clone()]);
            self.note(Role::Apart, a, b);
        }
        self.roles = vec![Role::Apart; 2];
    }

    fn write_form(&mut self, rng: &mut Pcg64, is_grid: bool) {
        let (titles, count) = (LANGUAGES.choose(rng).unwrap(), self.people.len());
        let own = |title: &str, kind: usize| {
            (title.to_owned(), Role::Ignore, self.people.iter().map(|it| it[kind].clone()).collect_vec())
        };
        let name = any(rng, titles[1]);
        // The columns of own names, and the kinds of name by which people may then be meant.
        let (mut columns, kinds) = match rng.random_range(0..if is_grid { 2 } else { 7 }) {
            0 => (vec![own(name, 0)], vec![0]),
            1 => (vec![own(titles[4], 2), own(name, 0)], vec![0]),
            2 => (vec![own(name, 0), own(titles[4], 2)], vec![0, 2]),
            3 => (vec![own(titles[2], 1), own(titles[3], 5)], vec![*[0, 1].choose(rng).unwrap()]),
            4 => (vec![own(any(rng, titles[5]), 3), own(name, 0)], vec![*[0, 3].choose(rng).unwrap()]),
            5 => (vec![own(name, 0)], vec![0, 1]),
            _ => (vec![own(titles[4], 2)], vec![2]),
        };
        let first_free = columns.len();
        let mut strangers = (0..count).map(|own| (0..count).filter(|&other| other != own).collect_vec()).collect_vec();
        strangers.iter_mut().for_each(|others| others.shuffle(rng));
        if is_grid {
            let (question, role) = *[
                ("Rate", Role::Wish),
                ("Kuinka ärsyttävä", Role::Objection),
                ("How much do you want to avoid", Role::Objection),
                ("Ocena", Role::Wish),
            ]
            .choose(rng)
            .unwrap();
            for to in 0..count {
                let grades = (0..count)
                    .map(|from| {
                        if from != to && (to == (from + 1) % count || rng.random_bool(0.5)) {
                            rng.random_range(2..=5).to_string()
                        } else {
                            String::new()
                        }
                    })
                    .collect_vec();
                grades.iter().positions(|grade| !grade.is_empty()).for_each(|from| self.note(role, from, to));
                columns.push((format!("{question} [{}]", self.people[to][0]), role, grades));
            }
        }
        for (sense, role) in SENSES.into_iter().enumerate().filter(|_| !is_grid) {
            let (title, copies) = (any(rng, titles[6 + sense]), rng.random_range(1..=2));
            let is_asked = rng.random_bool([0.9, 0.6, 0.15, 0.25][sense]) || (sense == 3 && self.ties.is_empty());
            if !is_asked {
                continue;
            }
            for copy in 1..=copies {
                let (share, mark, sure) = (rng.random_range(0.2..1.0), any(rng, ", |; |;"), rng.random_range(0..count));
                let mut cell = |from: usize| {
                    let wanted =
                        if from == sure || rng.random_bool(share) { rng.random_range(1..=3 - copies) } else { 0 };
                    let named = (0..wanted).filter_map(|_| strangers[from].pop()).collect_vec();
                    named.iter().for_each(|&to| self.note(role, from, to));
                    let names = named.iter().map(|&to| &self.people[to][*kinds.choose(rng).unwrap()]).join(mark);
                    if names.is_empty() { any(rng, "||||none|-").into() } else { names }
                };
                let cells = (0..count).map(&mut cell).collect();
                columns.push((if copies > 1 { format!("{title} {copy}") } else { title.into() }, role, cells));
            }
        }
        for (titles, cells) in EXTRAS.iter().filter(|_| rng.random_bool(0.25)).collect_vec() {
            let column = (any(rng, titles).into(), Role::Ignore, (0..count).map(|_| any(rng, cells).into()).collect());
            let place = *[0, first_free, first_free, columns.len()].choose(rng).unwrap();
            columns.insert(
                if place == first_free {
                    columns.iter().position(|it| it.1 != Role::Ignore).unwrap_or(0)
                } else {
                    place
                },
                column,
            );
        }
        if rng.random_bool(0.4) {
            columns.insert(
                0,
                (
                    titles[0].into(),
                    Role::Ignore,
                    (0..count).map(|at| format!("2025/03/04 9:{:02}:00", 10 + at)).collect(),
                ),
            );
        }
        self.rows.extend(rng.random_bool(0.2).then(|| vec![any(rng, CAPTIONS).into()]));
        if rng.random_bool(0.1) && titles[0] == "Timestamp" {
            self.rows.push((1..=columns.len()).map(|at| format!("Q{at}")).collect());
        }
        self.rows.push(columns.iter().map(|(title, ..)| title.clone()).collect());
        for at in 0..count {
            self.rows.extend(rng.random_bool(0.02).then(Vec::new));
            self.rows.push(columns.iter().map(|(.., cells)| cells[at].clone()).collect());
        }
        self.rows.extend(rng.random_bool(0.05).then(|| self.rows[self.rows.len() - 1].clone()));
        self.roles = columns.into_iter().map(|(_, role, _)| role).collect();
    }

    fn text(&self, rng: &mut Pcg64) -> String {
        let (mark, is_padded) = (any(rng, ",|,|;|\t"), rng.random_bool(0.7));
        let cell = |text: &str| if text.contains([',', ';']) { format!("\"{text}\"") } else { text.into() };
        let line = |row: &Vec<String>| {
            let width = if is_padded { self.roles.len() } else { row.len() };
            (0..width).map(|at| row.get(at).map_or_else(String::new, |text| cell(text))).join(mark) + "\n"
        };
        self.rows.iter().map(line).collect()
    }

    /// Reads the text, and answers one refusal as its author would. Also says whether there was one.
    fn read(&self, text: &str) -> Result<(Loaded, bool), Error> {
        let mut options = ReadOptions::default();
        match read_game_bytes("survey.csv", text, &options) {
            Err(Error::Input { doubts, .. }) if !doubts.is_empty() => {
                for doubt in doubts {
                    match (doubt.option.name, doubt.option.value) {
                        (_, Suggested::Roles(roles)) => {
                            let first: usize = roles[0].0.split('-').next().unwrap().parse().unwrap();
                            options.column.push((roles[0].0.clone(), self.roles[first - 1]));
                        }
                        ("repeats", _) => options.repeats = Some(Repeats::Last),
                        _ => options.unknown_names = Some(UnknownNames::Ignore),
                    }
                }
                read_game_bytes("survey.csv", text, &options).map(|loaded| (loaded, true))
            }
            other => other.map(|loaded| (loaded, false)),
        }
    }

    fn compare(&self, loaded: &Loaded) -> Result<(), String> {
        let game = &loaded.game;
        let person =
            |agent| self.people.iter().position(|names| names[..5].iter().any(|name| name == game.name(agent)));
        let people: Vec<_> = game.agents().map(person).collect::<Option<_>>().ok_or("an agent is no person")?;
        if !people.iter().copied().sorted().eq(0..self.people.len()) {
            return Err("a person is lost".into());
        }
        let mut found = Self::default();
        for (from, (to, value)) in
            game.agents().flat_map(|from| game.exceptions(from).iter().map(move |tie| (from, tie)))
        {
            found.note(
                if value.is_positive() { Role::Wish } else { Role::Objection },
                people[from.index()],
                people[to.index()],
            );
        }
        for (role, pairs) in [(Role::Together, &game.constraints().together), (Role::Apart, &game.constraints().apart)]
        {
            pairs.iter().for_each(|(a, b)| found.note(role, people[a.index()], people[b.index()]));
        }
        match (found.ties.difference(&self.ties).next(), self.ties.difference(&found.ties).next()) {
            (None, None) => Ok(()),
            (made_up, lost) => Err(format!("made up {made_up:?}, lost {lost:?}")),
        }
    }
}

#[test]
fn no_person_is_lost_and_no_sense_reversed() {
    let (seeds, mut asked, mut failures) = (seeds("HEDONASH_SURVEYS", 500), 0, Vec::new());
    for seed in seeds.clone() {
        let rng = &mut rng(seed);
        let survey = Survey::new(rng);
        let text = survey.text(rng);
        let outcome = survey.read(&text).map_err(|error| error.to_string()).and_then(|(loaded, was_asked)| {
            asked += u64::from(was_asked);
            survey.compare(&loaded).map_err(|why| format!("{why}, in {}", loaded.description))
        });
        failures.extend(outcome.err().map(|why| (text.len(), format!("seed {seed}: {why}\n{text}"))));
    }
    let shortest = failures.iter().sorted().take(12).map(|(_, failure)| failure).join("\n");
    assert!(failures.is_empty(), "{} failed, among them:\n{shortest}", failures.len());
    println!("{asked} of {} surveys were asked about", seeds.end - seeds.start);
    assert!(10 * asked < 9 * (seeds.end - seeds.start), "plain titles should need no question");
}
