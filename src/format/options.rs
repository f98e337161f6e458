//! The choices that settle what a file leaves open.

use encoding_rs::Encoding;

use super::Format;
use crate::{Class, Value};

/// How to read a file. The default detects the format and refuses what is ambiguous.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format, in place of the detected one.
    pub format: Option<Format>,
    /// Reads positive ties as this class's friendships, and every other pair as enemies.
    pub class: Option<Class>,
    /// Whether a tie holds one way only, whatever the file says.
    pub directed: Option<bool>,
    pub(crate) choices: Choices,
}

/// The answers to what a file can leave ambiguous. Each is the command-line option of the same name.
#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    pub repeats: Option<Repeats>,
    pub unknown_names: Option<UnknownNames>,
    pub exact_names: bool,
    pub missing: Vec<String>,
    pub weight: Option<String>,
    pub matrix: Option<String>,
    pub negative_matrix: Option<String>,
    pub sheet: Option<String>,
    pub header: Option<bool>,
    pub skip_lines: usize,
    pub separator: Option<Separator>,
    pub decimal: Option<DecimalMark>,
    pub encoding: Option<&'static Encoding>,
    pub name_column: Option<String>,
    pub friend_columns: Vec<String>,
    pub foe_columns: Vec<String>,
    pub wish_value: Option<Value>,
    pub objection_value: Option<Value>,
}

impl Choices {
    pub(super) fn is_missing(&self, cell: &str) -> bool {
        self.missing.iter().any(|mark| mark.eq_ignore_ascii_case(cell))
    }

    /// The options that were given and mean nothing to this format. They are no error, as a batch mixes formats.
    pub(super) fn without_effect(&self, format: Format) -> impl Iterator<Item = &'static str> + use<> {
        use Format::{EdgeList, Gml, Graph6, GraphMl, Pajek, Ucinet, WishList};
        let rules = [
            ("--weight", self.weight.is_some(), matches!(format, EdgeList | Gml | GraphMl)),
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

/// The value of a pair that is given more than once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Repeats {
    First,
    Last,
    Latest,
    Sum,
    Mean,
    Min,
    Max,
}

/// What becomes of a name in a table that belongs to no one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum UnknownNames {
    Nearest,
    Add,
    Ignore,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Separator {
    #[value(alias = ",")]
    Comma,
    #[value(alias = ";")]
    Semicolon,
    Tab,
    #[value(alias = "|")]
    Bar,
    Space,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum DecimalMark {
    #[value(alias = ".")]
    Point,
    #[value(alias = ",")]
    Comma,
}
