//! The options that settle what a file leaves open.

use encoding_rs::Encoding;

use super::Format;
use super::fault::{Fault, Parsed, quoted};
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
    /// The column of a wish list that says whose row it is.
    pub name_column: Option<String>,
    /// The columns of a wish list that name friends.
    pub friend_columns: Vec<String>,
    /// The columns of a wish list that name foes.
    pub foe_columns: Vec<String>,
    /// What a wish is worth; 1 if unset.
    pub wish_value: Option<Value>,
    /// What an objection is worth; −1 if unset.
    pub objection_value: Option<Value>,
}

impl ReadOptions {
    /// The encoding that `encoding` names.
    pub(super) fn text_encoding(&self) -> Parsed<Option<&'static Encoding>> {
        let find =
            |label| encoding_named(label).map_err(|mend| Fault::new(format!("--encoding {}: {mend}", quoted(label))));
        self.encoding.as_deref().map(find).transpose()
    }

    pub(super) fn is_missing(&self, cell: &str) -> bool {
        self.missing.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
    }

    /// The options that were given and mean nothing to this format. They are no error, as a batch mixes formats.
    pub(super) fn without_effect(&self, format: Format) -> impl Iterator<Item = &'static str> + use<> {
        use Format::{Graph6, Pajek, Ucinet, WishList};
        let rules = [
            ("--weight", self.weight.is_some(), format.has_attributes()),
            ("--matrix", self.matrix.is_some(), matches!(format, Ucinet | Pajek | Graph6)),
            ("--negative-matrix", self.negative_matrix.is_some(), matches!(format, Ucinet | Pajek)),
            ("--missing", !self.missing.is_empty(), format != Format::Game),
            ("--unknown-names", self.unknown_names.is_some(), format.is_table()),
            ("--decimal", self.decimal.is_some(), format.is_table()),
            ("--wish-value", self.wish_value.is_some(), format == WishList),
            ("--objection-value", self.objection_value.is_some(), format == WishList),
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum UnknownNames {
    /// It is a misspelling of the nearest name
    Nearest,
    /// It is a further agent
    Add,
    /// It is left out
    Ignore,
}

/// What separates a table's cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Separator {
    /// A comma
    #[value(alias = ",")]
    Comma,
    /// A semicolon
    #[value(alias = ";")]
    Semicolon,
    /// A tab
    Tab,
    /// A vertical bar
    #[value(alias = "|")]
    Bar,
    /// A run of spaces and tabs
    Space,
}

/// What stands between the whole part of a number and its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum DecimalMark {
    /// As in 0.5
    #[value(alias = ".")]
    Point,
    /// As in 0,5
    #[value(alias = ",")]
    Comma,
}
