//! The arguments that say how to read a game.

use std::io::{self, Write};
use std::path::Path;

use clap::builder::{BoolishValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::format::{self, DecimalMark, Format, Loaded, ReadOptions, Repeats, Separator, UnknownNames};
use crate::{Class, Value};

// The options that only settle an ambiguity are left out of `-h`: the message that needs one names it.
#[derive(Clone, Debug, Default, clap::Args)]
pub(super) struct ReadArgs {
    /// The file's format [default: detected from its name and content]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = format_parser(), help_heading = HEADING)]
    format: Option<Format>,
    /// Read positive ties as friendships; every other pair are enemies
    #[arg(long, ignore_case = true, value_parser = class_parser(), help_heading = HEADING)]
    class: Option<Class>,
    /// Read each tie one way only, whatever the file says
    #[arg(long, conflicts_with = "undirected", help_heading = HEADING)]
    directed: bool,
    /// Read each tie both ways, whatever the file says
    #[arg(long, help_heading = HEADING)]
    undirected: bool,
    /// What a wish is worth in a wish list [default: 1]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = positive, help_heading = HEADING)]
    wish_value: Option<Value>,
    /// What an objection is worth in a wish list [default: -1]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = not_positive, help_heading = HEADING)]
    objection_value: Option<Value>,
    /// The value of a pair that is given more than once; `latest` goes by an edge list's column of times
    #[arg(long, value_name = "RULE", hide_short_help = true, help_heading = HEADING)]
    repeats: Option<Repeats>,
    /// Take a name in a table that belongs to no one as the nearest name, add it as an agent, or ignore it
    #[arg(long, value_name = "RULE", hide_short_help = true, help_heading = HEADING)]
    unknown_names: Option<UnknownNames>,
    /// Keep names apart that differ only in letter case
    #[arg(long, hide_short_help = true, help_heading = HEADING)]
    exact_names: bool,
    /// A value that stands for no answer, such as NA or 9; may be repeated
    #[arg(long, value_name = "TEXT", allow_negative_numbers = true, hide_short_help = true, help_heading = HEADING)]
    missing: Vec<String>,
    /// The column (title or number) or edge attribute that holds the values, or `none` for 1 on every tie
    #[arg(long, value_name = "NAME", hide_short_help = true, help_heading = HEADING)]
    weight: Option<String>,
    /// The matrix, relation or graph (name or number) to read from a file that holds several
    #[arg(long, value_name = "NAME", hide_short_help = true, help_heading = HEADING)]
    matrix: Option<String>,
    /// A matrix or relation of dislikes, which is subtracted from --matrix
    #[arg(long, value_name = "NAME", requires = "matrix", hide_short_help = true, help_heading = HEADING)]
    negative_matrix: Option<String>,
    /// The sheet (name or number) to read from a workbook
    #[arg(long, value_name = "NAME", hide_short_help = true, help_heading = HEADING)]
    sheet: Option<String>,
    /// Whether a table's first row holds titles or names [default: detected]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    #[arg(hide_short_help = true, help_heading = HEADING)]
    header: Option<bool>,
    /// Leave out this many lines at the top
    #[arg(long, value_name = "N", hide_short_help = true, help_heading = HEADING)]
    skip_lines: Option<usize>,
    /// What separates a table's cells [default: detected]
    #[arg(long, value_name = "MARK", hide_short_help = true, help_heading = HEADING)]
    separator: Option<Separator>,
    /// A table's decimal mark; the other mark then groups thousands [default: detected]
    #[arg(long, value_name = "MARK", hide_short_help = true, help_heading = HEADING)]
    decimal: Option<DecimalMark>,
    /// The text's encoding, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", value_parser = encoding, hide_short_help = true, help_heading = HEADING)]
    encoding: Option<String>,
    /// The column (title or number) of a wish list that says whose row it is
    #[arg(long, value_name = "COLUMN", hide_short_help = true, help_heading = HEADING)]
    name_column: Option<String>,
    /// The columns (titles or numbers) of a wish list that name friends
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    friend_columns: Vec<String>,
    /// The columns (titles or numbers) of a wish list that name foes
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    foe_columns: Vec<String>,
}

const HEADING: &str = "Reading";

impl ReadArgs {
    /// Reads the game, and says on stderr what was read and what should be checked.
    pub(super) fn load(&self, path: &Path) -> crate::Result<Loaded> {
        let loaded = format::read_game(path, &self.options())?;
        let name = format::display_name(path);
        let mut notes = format!("read {name}: {}\n", loaded.description);
        notes.extend(loaded.warnings.iter().map(|warning| format!("warning: {name}: {warning}\n")));
        // A closed stderr must not stop the work.
        let _ = io::stderr().write_all(notes.as_bytes());
        Ok(loaded)
    }

    pub(super) fn options(&self) -> ReadOptions {
        let args = self.clone();
        ReadOptions {
            format: args.format,
            class: args.class,
            directed: (args.directed || args.undirected).then_some(args.directed),
            repeats: args.repeats,
            unknown_names: args.unknown_names,
            exact_names: args.exact_names,
            missing: args.missing,
            weight: args.weight,
            matrix: args.matrix,
            negative_matrix: args.negative_matrix,
            sheet: args.sheet,
            header: args.header,
            skip_lines: args.skip_lines.unwrap_or(0),
            separator: args.separator,
            decimal: args.decimal,
            encoding: args.encoding,
            name_column: args.name_column,
            friend_columns: args.friend_columns,
            foe_columns: args.foe_columns,
            wish_value: args.wish_value,
            objection_value: args.objection_value,
        }
    }
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    let spellings =
        |&(_, name, others): &(Format, &'static str, &'static [&'static str])| PossibleValue::new(name).aliases(others);
    PossibleValuesParser::new(Format::NAMES.iter().map(spellings)).try_map(move |given| {
        let found = Format::NAMES.iter().find(|entry| spellings(entry).matches(&given, true));
        found.map(|&(format, ..)| format).ok_or("unknown format")
    })
}

fn class_parser() -> impl TypedValueParser<Value = Class> {
    PossibleValuesParser::new(["aeg", "afg"])
        .map(|name| if name.eq_ignore_ascii_case("aeg") { Class::Aeg } else { Class::Afg })
}

fn encoding(label: &str) -> Result<String, &'static str> {
    format::encoding_named(label).map(|_| label.into())
}

fn positive(text: &str) -> Result<Value, String> {
    let value = format::parse_value(text)?;
    if value.is_positive() { Ok(value) } else { Err("a wish must be worth more than 0".into()) }
}

fn not_positive(text: &str) -> Result<Value, String> {
    let value = format::parse_value(text)?;
    if value.is_positive() { Err(format!("an objection cannot be positive; write -{value}")) } else { Ok(value) }
}
