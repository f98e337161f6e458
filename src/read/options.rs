//! The options that settle what a file leaves open.

use std::path::PathBuf;

use encoding_rs::Encoding;
use itertools::Itertools;

use super::fault::{Fault, Parsed, quoted};
use super::names::fold;
use super::{Format, Role};
use crate::message::message;
use crate::option::{self, Setting};
use crate::{Class, Value};

/// How to read a file. The default detects the format and refuses what is ambiguous.
///
/// Each field is the command-line option of the same name, by which messages refer to it. A column, sheet or matrix
/// is given by its title, or by its number from 1.
///
/// ```
/// use hedonash::{ReadOptions, Value, read_game};
/// let mut options = ReadOptions::default();
/// options.objection_value = Some(Value::from(-3));
/// let loaded = read_game("instances/class.csv", &options)?;
/// assert!(loaded.description.contains("-3"));
/// # Ok::<(), hedonash::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, in place of the detected one.
    pub format: Option<Format>,
    /// Reads positive ties as this class's friendships, and every other pair as enemies.
    pub class: Option<Class>,
    /// Whether a tie holds one way only, whatever the file says.
    pub directed: Option<bool>,
    /// What counts where a pair, or a person's row, is given more than once.
    pub repeats: Option<Repeats>,
    /// What becomes of a name in a table that belongs to no one.
    pub unknown_names: Option<UnknownNames>,
    /// Takes names as they are written, so that two which differ only in letter case are two agents.
    pub exact_names: bool,
    /// Cells that stand for no answer, such as `NA`.
    pub missing: Vec<String>,
    /// The column or edge attribute that holds the values, or `none` for 1 on every tie.
    pub weight: Option<String>,
    /// The matrix, relation or graph to read from a file that holds several.
    pub matrix: Option<String>,
    /// A matrix or relation of dislikes, which is subtracted from `matrix`.
    pub negative_matrix: Option<String>,
    /// The sheet to read from a workbook.
    pub sheet: Option<String>,
    /// Whether a table's first row holds titles.
    pub header: Option<bool>,
    /// The number of lines to leave out at the top.
    pub skip_lines: usize,
    /// What separates a table's cells.
    pub separator: Option<Separator>,
    /// A table's decimal mark. The other mark then groups thousands.
    pub decimal: Option<DecimalMark>,
    /// The name of the text's encoding, such as `windows-1251` or `shift_jis`.
    pub encoding: Option<String>,
    /// The column of a survey that says whose row it is, or two with a comma between for first name and surname.
    pub name_column: Option<String>,
    /// The columns of a survey that name friends. Here and below, an entry may be a range such as `2-5`.
    pub friend_columns: Vec<String>,
    /// The columns that name foes.
    pub foe_columns: Vec<String>,
    /// The columns that name people with whom the row's agent must share a coalition.
    pub together_columns: Vec<String>,
    /// The columns that name people with whom it must not.
    pub apart_columns: Vec<String>,
    /// The columns that are not to be read.
    pub ignore_columns: Vec<String>,
    /// Roles for columns, as `--column 4=objection` gives them. Other columns keep theirs. With `roster:` before it, a
    /// column is the roster's.
    pub column: Vec<(String, Role)>,
    /// A table with a row for each person. The game's file then need only hold what they think of each other.
    ///
    /// Here and below, `book.xlsx#Tables` is a sheet of a workbook.
    pub roster: Option<PathBuf>,
    /// A table with a row for each room: its name, its seats, and perhaps a least size.
    pub rooms: Option<PathBuf>,
    /// A matrix of the rooms' values for the agents.
    pub room_ratings: Option<PathBuf>,
    /// The columns that rank or rate rooms.
    pub room_columns: Vec<String>,
    /// What the ranks of rooms are worth, from the first on.
    pub room_value: Vec<Value>,
    /// In a PrefLib file, makes the voters the rooms, and the alternatives the agents that they receive.
    pub goods: bool,
    /// Agents, each with the room that it must have.
    pub pin: Vec<(String, String)>,
    /// Columns with the room that the row's agent must have.
    pub pin_column: Vec<String>,
    /// Columns of what the agent's room must list under the same title.
    pub needs: Vec<String>,
    /// Columns of numbers whose mean is alike in all coalitions, each perhaps with a distance, as in `Mark=0.5`.
    pub balance: Vec<String>,
    /// Columns with the seats that a row takes. Several add up.
    pub seats: Vec<String>,
    /// Columns, such as a household, in which agents with one entry share a coalition.
    pub together_by: Vec<String>,
    /// Conditions such as `RSVP=yes`. Other rows take no part. Several on one column are alternatives.
    pub only: Vec<String>,
    /// The columns to keep in [`Loaded::carried`](super::Loaded::carried).
    pub carry: Vec<String>,
    /// Columns in which the members of a coalition must agree. An empty cell goes with anyone.
    pub same: Vec<String>,
    /// Columns whose entries are to be spread over the coalitions; see [`Loaded::spread`](super::Loaded::spread).
    pub spread: Vec<String>,
    /// Whether the order of wishes, or the file's numbers, are ranks. Of r ranks, the first is worth r and the last 1.
    pub ranks: Option<bool>,
    /// What a wish is worth; 1 if empty. Several values are those of ranks, from the first on.
    pub wish_value: Vec<Value>,
    /// What an objection is worth; −1 if unset.
    pub objection_value: Option<Value>,
    /// The values of grades that are given in words.
    pub scale: Vec<(String, Value)>,
    /// The value of every pair that the file leaves out.
    pub default_value: Option<Value>,
    /// What is added to every value once the file is read. See [`Report::shifted_by`](crate::Report::shifted_by).
    pub shift: Value,
}

impl ReadOptions {
    /// The encoding that `encoding` names.
    pub(super) fn text_encoding(&self) -> Parsed<Option<&'static Encoding>> {
        let find = |label| {
            encoding_named(label).map_err(|mend| Fault::new(message!("{} {}: {mend}", option::ENCODING, quoted(label))))
        };
        self.encoding.as_deref().map(find).transpose()
    }

    /// Refuses values that contradict their meaning.
    pub(super) fn check(&self) -> Parsed<()> {
        let complaint = if self.wish_value.first().is_some_and(|first| !first.is_positive()) {
            message!("{}: a wish must be worth more than 0", option::WISH_VALUE)
        } else if !self.wish_value.is_sorted_by(|better, worse| better >= worse) {
            message!(
                "{}: list the ranks' values from the best down, as in 5,3,1; a decimal is written 1.5",
                option::WISH_VALUE
            )
        } else if !self.room_value.is_sorted_by(|better, worse| better >= worse) {
            message!("{}: list the ranks' values from the best down, as in 5,3,1", option::ROOM_VALUE)
        } else if self.wish_value.len() > 1 && self.ranks == Some(false) {
            message!(
                "{} has the values of ranks, but {} says that there are none; leave one out",
                option::WISH_VALUE,
                option::RANKS.off()
            )
        } else if self.objection_value.as_ref().is_some_and(Value::is_positive) {
            message!("{}: an objection cannot be positive", option::OBJECTION_VALUE)
        } else if !self.scale.iter().map(|(word, _)| fold(word)).all_unique() {
            message!("{} has a word twice; give each one value", option::SCALE)
        } else {
            return Ok(());
        };
        Err(Fault::new(complaint))
    }

    /// What the options say about ranks, if anything.
    pub(super) fn says_ranks(&self) -> Option<bool> {
        self.ranks.or((self.wish_value.len() > 1).then_some(true))
    }

    /// The value that `scale` gives the cell.
    #[inline]
    pub(super) fn on_scale(&self, cell: &str) -> Option<&Value> {
        let exact = self.scale.iter().find(|(word, _)| word == cell);
        exact.or_else(|| self.scale.iter().find(|(word, _)| fold(word) == fold(cell))).map(|(_, value)| value)
    }

    /// Whether a matrix's cell with this value is a tie. A zero is one only where other pairs are worth something else.
    #[inline]
    pub(super) fn is_tie(&self, value: &Value) -> bool {
        !value.is_zero() || self.default_value.is_some()
    }

    /// Whether an option says which columns hold wishes, whatever a caption says.
    pub(super) fn names_wishes(&self) -> bool {
        !self.friend_columns.is_empty() || self.column.iter().any(|(_, role)| matches!(role, Role::Wish | Role::Rank))
    }

    /// Whether an option says which columns hold objections.
    pub(super) fn names_objections(&self) -> bool {
        !self.foe_columns.is_empty() || self.column.iter().any(|(_, role)| *role == Role::Objection)
    }

    pub(super) fn is_missing(&self, cell: &str) -> bool {
        self.missing.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
    }

    /// The options that were given and mean nothing to this format. They are no error, as a batch mixes formats.
    pub(super) fn without_effect(&self, format: Format) -> impl Iterator<Item = Setting> + use<> {
        use Format::{Graph6, Pajek, Ucinet, WishList};
        let rules = [
            (option::WEIGHT, self.weight.is_some(), format.has_attributes()),
            (option::MATRIX, self.matrix.is_some(), matches!(format, Ucinet | Pajek | Graph6)),
            (option::NEGATIVE_MATRIX, self.negative_matrix.is_some(), matches!(format, Ucinet | Pajek)),
            (option::MISSING, !self.missing.is_empty(), format != Format::Game),
            (option::UNKNOWN_NAMES, self.unknown_names.is_some(), format.is_table()),
            (option::DECIMAL, self.decimal.is_some(), format.is_table()),
            (option::WISH_VALUE, !self.wish_value.is_empty(), format == WishList || self.says_ranks() == Some(true)),
            (option::RANKS.on(), self.says_ranks() == Some(true), format != Format::Game),
            (option::SCALE, !self.scale.is_empty(), format != Format::Game),
            (option::OBJECTION_VALUE, self.objection_value.is_some(), format == WishList || self.names_objections()),
            (option::GOODS.on(), self.goods, format == Format::PrefLib),
        ];
        rules.into_iter().filter(|&(_, given, applies)| given && !applies).map(|(option, ..)| option)
    }

    pub(super) fn is_unweighted(&self) -> bool {
        self.weight.as_deref() == Some("none")
    }
}

/// The encoding with this label of the web's standard, or this name of a Windows code page.
pub(crate) fn encoding_named(label: &str) -> Result<&'static Encoding, &'static str> {
    let standard = match label.to_lowercase().as_str() {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "cp874" => "windows-874",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(standard.as_bytes()).ok_or("try utf-8, utf-16, windows-1252, shift_jis or gbk")
}

/// What counts where a pair, or a person's row, is given more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Repeats {
    /// The first in the file
    First,
    /// The last in the file
    Last,
    /// The one with the latest time
    Latest,
    /// The sum of the values
    Sum,
    /// Their mean
    Mean,
    /// The least of them
    Min,
    /// The greatest of them
    Max,
}

/// What becomes of a name in a table that belongs to no one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum UnknownNames {
    /// It is a misspelling of the nearest name
    Nearest,
    /// It is a further agent
    Add,
    /// It is left out
    Ignore,
    /// It is a misspelling if a name is near, and else a further agent
    NearestOrAdd,
}

/// What separates a table's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Separator {
    /// A comma
    #[cfg_attr(feature = "cli", value(alias = ","))]
    Comma,
    /// A semicolon
    #[cfg_attr(feature = "cli", value(alias = ";"))]
    Semicolon,
    /// A tab
    Tab,
    /// A vertical bar
    #[cfg_attr(feature = "cli", value(alias = "|"))]
    Bar,
    /// A run of spaces and tabs
    Space,
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 0.5
    #[cfg_attr(feature = "cli", value(alias = "."))]
    Point,
    /// As in 0,5
    #[cfg_attr(feature = "cli", value(alias = ","))]
    Comma,
}
