//! The options that messages name, and how the command spells them.

use itertools::Itertools;

/// An option that a [`Message`](crate::Message) names, perhaps with a value to give it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, such as `friend_columns`. For an option of reading, that is the field of `ReadOptions`.
    pub name: &'static str,
    /// The value that the message suggests.
    pub value: Suggested,
    /// The command to run with it, such as `solve`, if that may be another than the one that was run.
    pub command: Option<&'static str>,
}

/// The value that a message suggests for an option.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Suggested {
    /// None: the option is only named.
    Nothing,
    /// On or off.
    Switch(bool),
    /// A word, a title or an exact number.
    Text(String),
    /// A whole number, or a word in capitals that stands for a number, such as `N`.
    Number(String),
    /// Any one of these words.
    OneOf(&'static [&'static str]),
    /// All these columns, each a number or a range such as `3-4`.
    Columns(Vec<String>),
    /// Words, each with its value or with `N` in its place.
    Scale(Vec<(String, String)>),
    /// Columns, each with its role or with `ROLE` in its place.
    Roles(Vec<(String, String)>),
}

/// A question that a file leaves open, and that one word answers.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Doubt {
    /// What is unclear, with a sample.
    pub subject: String,
    /// The option that settles it, with a word in capitals in place of the answer.
    pub option: Setting,
    /// The possible answers.
    pub choices: &'static [&'static str],
}

impl Doubt {
    /// What it can mean to be named in a column.
    pub(crate) const SENSES: &[&str] = &["wish", "objection", "together", "apart", "ignore"];

    pub(crate) fn of_columns(subject: String, columns: String, choices: &'static [&'static str]) -> Self {
        Self { subject, option: COLUMN.open_roles(&[columns]), choices }
    }

    pub(crate) fn of_rule(subject: String, option: Setting, choices: &'static [&'static str]) -> Self {
        Self { subject, option: option.to("RULE"), choices }
    }

    /// The option with this answer.
    pub fn answered(&self, answer: &str) -> Setting {
        match &self.option.value {
            Suggested::Roles(roles) => COLUMN.roles(roles.iter().map(|(columns, _)| (columns.clone(), answer.into()))),
            _ => self.option.clone().to(answer),
        }
    }
}

impl Setting {
    /// As on the command line: `--friend-columns 3-4`.
    pub fn flag(&self) -> String {
        let flag = format!("--{}", self.name.replace('_', "-"));
        let flag = match (self.name, &self.value) {
            ("header", &Suggested::Switch(on)) => format!("{flag} {}", if on { "yes" } else { "no" }),
            ("directed", Suggested::Switch(false)) => "--undirected".into(),
            (name, Suggested::Switch(false)) => format!("--no-{name}"),
            (_, Suggested::Nothing | Suggested::Switch(true)) => flag,
            (_, Suggested::Text(text)) if text.is_empty() => format!("{flag} ''"),
            // After a blank, a mark such as -1 would be taken for a flag.
            ("missing", Suggested::Text(mark)) => format!("{flag}={mark}"),
            (_, Suggested::Text(text) | Suggested::Number(text)) => format!("{flag} {text}"),
            (_, Suggested::OneOf([others @ .., last])) => format!("{flag} {} or {last}", others.join(", ")),
            (_, Suggested::OneOf([])) => flag,
            (_, Suggested::Columns(columns)) => format!("{flag} {}", columns.join(",")),
            (_, Suggested::Roles(roles)) => {
                roles.iter().map(|(columns, role)| format!("{flag} {columns}={role}")).join(" ")
            }
            (_, Suggested::Scale(scale)) => {
                format!("{flag} \"{}\"", scale.iter().map(|(word, value)| format!("{word}={value}")).format(","))
            }
        };
        self.command.into_iter().chain([&*flag]).join(" ")
    }

    const fn named(name: &'static str) -> Self {
        Self { name, value: Suggested::Nothing, command: None }
    }

    pub(crate) fn with(self, value: Suggested) -> Self {
        Self { value, ..self }
    }

    pub(crate) fn on(self) -> Self {
        self.with(Suggested::Switch(true))
    }

    pub(crate) fn off(self) -> Self {
        self.with(Suggested::Switch(false))
    }

    pub(crate) fn to(self, text: impl ToString) -> Self {
        self.with(Suggested::Text(text.to_string()))
    }

    pub(crate) fn number(self, number: impl ToString) -> Self {
        self.with(Suggested::Number(number.to_string()))
    }

    pub(crate) fn one_of(self, words: &'static [&'static str]) -> Self {
        self.with(Suggested::OneOf(words))
    }

    pub(crate) fn columns(self, columns: &[String]) -> Self {
        self.with(Suggested::Columns(columns.to_vec()))
    }

    pub(crate) fn roles(self, roles: impl IntoIterator<Item = (String, String)>) -> Self {
        self.with(Suggested::Roles(roles.into_iter().collect()))
    }

    /// For columns whose role the user has to say.
    pub(crate) fn open_roles(self, columns: &[String]) -> Self {
        self.roles(columns.iter().map(|column| (column.clone(), "ROLE".into())))
    }

    pub(crate) fn of_command(self, command: &'static str) -> Self {
        Self { command: Some(command), ..self }
    }
}
pub(crate) const APART_COLUMNS: Setting = Setting::named("apart_columns");
pub(crate) const BALANCE: Setting = Setting::named("balance");
pub(crate) const CARRY: Setting = Setting::named("carry");
pub(crate) const CLASS: Setting = Setting::named("class");
pub(crate) const COLUMN: Setting = Setting::named("column");
pub(crate) const DECIMAL: Setting = Setting::named("decimal");
pub(crate) const DIRECTED: Setting = Setting::named("directed");
pub(crate) const ENCODING: Setting = Setting::named("encoding");
pub(crate) const EXACT_NAMES: Setting = Setting::named("exact_names");
pub(crate) const FOE_COLUMNS: Setting = Setting::named("foe_columns");
pub(crate) const FORMAT: Setting = Setting::named("format");
pub(crate) const FRIEND_COLUMNS: Setting = Setting::named("friend_columns");
pub(crate) const GOODS: Setting = Setting::named("goods");
pub(crate) const GROUPS: Setting = Setting::named("groups");
pub(crate) const HEADER: Setting = Setting::named("header");
pub(crate) const IGNORE_COLUMNS: Setting = Setting::named("ignore_columns");
pub(crate) const IGNORE_FRIENDLESS: Setting = Setting::named("ignore_friendless");
pub(crate) const MATRIX: Setting = Setting::named("matrix");
pub(crate) const MAX_SIZE: Setting = Setting::named("max_size");
pub(crate) const MISSING: Setting = Setting::named("missing");
pub(crate) const NAME_COLUMN: Setting = Setting::named("name_column");
pub(crate) const NEEDS: Setting = Setting::named("needs");
pub(crate) const NEGATIVE_MATRIX: Setting = Setting::named("negative_matrix");
pub(crate) const OBJECTION_VALUE: Setting = Setting::named("objection_value");
pub(crate) const OBJECTIVE: Setting = Setting::named("objective");
pub(crate) const ONLY: Setting = Setting::named("only");
pub(crate) const PIN: Setting = Setting::named("pin");
pub(crate) const PIN_COLUMN: Setting = Setting::named("pin_column");
pub(crate) const RANKS: Setting = Setting::named("ranks");
pub(crate) const REPEATS: Setting = Setting::named("repeats");
pub(crate) const ROOM_COLUMNS: Setting = Setting::named("room_columns");
pub(crate) const ROOM_VALUE: Setting = Setting::named("room_value");
pub(crate) const ROOMS: Setting = Setting::named("rooms");
pub(crate) const ROSTER: Setting = Setting::named("roster");
pub(crate) const SAME: Setting = Setting::named("same");
pub(crate) const SCALE: Setting = Setting::named("scale");
pub(crate) const SEATS: Setting = Setting::named("seats");
pub(crate) const SEPARATOR: Setting = Setting::named("separator");
pub(crate) const SHEET: Setting = Setting::named("sheet");
pub(crate) const SHIFT: Setting = Setting::named("shift");
pub(crate) const SKIP_LINES: Setting = Setting::named("skip_lines");
pub(crate) const SPREAD: Setting = Setting::named("spread");
pub(crate) const STABLE: Setting = Setting::named("stable");
pub(crate) const TIME_LIMIT: Setting = Setting::named("time_limit");
pub(crate) const TOGETHER_BY: Setting = Setting::named("together_by");
pub(crate) const TOGETHER_COLUMNS: Setting = Setting::named("together_columns");
pub(crate) const UNKNOWN_NAMES: Setting = Setting::named("unknown_names");
pub(crate) const WEIGHT: Setting = Setting::named("weight");
pub(crate) const WISH_VALUE: Setting = Setting::named("wish_value");
