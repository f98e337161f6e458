//! The arguments that say how to read a game.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::ValueHint;
use clap::builder::{BoolishValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};

use crate::read::{self, Carried, DecimalMark, Format, Loaded, ReadOptions, Repeats, Role, Separator, UnknownNames};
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
    /// What a wish is worth, or each rank from the first on, as in 5,3,1 [default: 1]
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true, value_parser = values, help_heading = HEADING)]
    wish_value: Option<Values>,
    /// What an objection is worth in a wish list [default: -1]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = not_positive, help_heading = HEADING)]
    objection_value: Option<Value>,
    /// Read the order of wishes, or the file's numbers, as ranks: of r, the first is worth r and the last 1
    #[arg(long, help_heading = HEADING)]
    ranks: bool,
    /// Read nothing as ranks, whatever the titles say
    #[arg(long, conflicts_with = "ranks", hide_short_help = true, help_heading = HEADING)]
    no_ranks: bool,
    /// The values of grades in words, as in great=3,fine=1,poor=-2
    #[arg(long, value_name = "WORD=VALUE,...", allow_hyphen_values = true, value_parser = scale, help_heading = HEADING)]
    scale: Vec<Scale>,
    /// The value of every pair that the file leaves out [default: 0]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true, value_parser = read::parse_value, help_heading = HEADING)]
    default_value: Option<Value>,
    /// Add this to every value, so that objections become smaller gains and fixed teams can always be formed
    #[arg(long, value_name = "VALUE", overrides_with = "shift", allow_hyphen_values = true, help_heading = HEADING)]
    #[arg(value_parser = read::parse_value)]
    shift: Option<Value>,
    /// Keep agents apart who differ in this column of a survey; an empty cell goes with anyone; may be repeated
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    same: Vec<String>,
    /// Give each coalition its share of those who have one entry in this column; may be repeated
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    spread: Vec<String>,
    /// Keep each coalition's mean of this column within D of the mean of all; may be repeated [default D: a tenth of the range]
    #[arg(long, value_name = "COLUMN[=D]", help_heading = HEADING)]
    balance: Vec<String>,
    /// The column with the seats that each row takes; several add up
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    seats: Vec<String>,
    /// Keep those together who share an entry in this column, such as a household; may be repeated
    #[arg(long, value_name = "COLUMN", help_heading = HEADING)]
    together_by: Vec<String>,
    /// Only rows with this entry take part, as in RSVP=yes; may be repeated
    #[arg(long, value_name = "COLUMN=VALUE", help_heading = HEADING)]
    only: Vec<String>,
    /// A table with a row for each person; GAME then need only hold their relationships
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = HEADING)]
    roster: Option<PathBuf>,
    /// The columns to copy to the hand-out
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = HEADING)]
    carry: Vec<String>,
    /// Say what columns are for, as in 4=objection; `inspect` shows the roles; may be repeated
    #[arg(long, value_name = "COLUMNS=ROLE", value_parser = column_role, help_heading = HEADING)]
    column: Vec<(String, Role)>,
    /// What counts where a pair, or a person's row, is given more than once
    #[arg(long, value_name = "RULE", hide_short_help = true, help_heading = HEADING)]
    repeats: Option<Repeats>,
    /// What becomes of a name in a table that belongs to no one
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
    /// The column (title or number) of a survey that says whose row it is, or two as in 2,3
    #[arg(long, value_name = "COLUMN", hide_short_help = true, help_heading = HEADING)]
    name_column: Option<String>,
    /// The columns (titles, numbers or ranges such as 2-5) of a survey that name friends
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    friend_columns: Vec<String>,
    /// The columns of a survey that name foes
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    foe_columns: Vec<String>,
    /// The columns of a survey that name people who must share the row's coalition
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    together_columns: Vec<String>,
    /// The columns of a survey that name people who must not share it
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    apart_columns: Vec<String>,
    /// The columns of a survey that are not to be read
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', hide_short_help = true, help_heading = HEADING)]
    ignore_columns: Vec<String>,

    /// A table with a row for each room: its name, its seats, and perhaps a least size
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = ROOMS)]
    rooms: Option<PathBuf>,
    /// The columns of a survey that rank or rate rooms [default: detected, with --rooms]
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', help_heading = ROOMS)]
    room_columns: Vec<String>,
    /// What the ranks of rooms are worth, as in 5,3,1 [default: of r ranks, r down to 1]
    #[arg(long, value_name = "VALUES", allow_hyphen_values = true, value_parser = values, help_heading = ROOMS)]
    room_value: Option<Values>,
    /// A matrix of the rooms' values for the agents
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, hide_short_help = true, help_heading = ROOMS)]
    room_ratings: Option<PathBuf>,
    /// These agents have that room, as in Ann,Bo=Rover; may be repeated
    #[arg(long, value_name = "A=ROOM", value_parser = pin, help_heading = ROOMS)]
    pin: Vec<(String, String)>,
    /// The column with the room that the row's agent must have
    #[arg(long, value_name = "COLUMN", hide_short_help = true, help_heading = ROOMS)]
    pin_column: Vec<String>,
    /// An agent with an entry in this column may have only a room that lists it under the same title; may be repeated
    #[arg(long, value_name = "COLUMN", hide_short_help = true, help_heading = ROOMS)]
    needs: Vec<String>,
    /// In a PrefLib file, let the voters receive the alternatives, as reviewers do papers
    #[arg(long, hide_short_help = true, help_heading = ROOMS)]
    goods: bool,

    /// What [`Self::load`] has read for the hand-out.
    #[arg(skip)]
    carried: OnceLock<Vec<Carried>>,
}

#[derive(Clone, Debug)]
struct Values(Vec<Value>);

#[derive(Clone, Debug)]
struct Scale(Vec<(String, Value)>);

const HEADING: &str = "Reading";
const ROOMS: &str = "Rooms";

impl ReadArgs {
    /// Reads the game, and says on stderr what was read and what should be checked.
    pub(super) fn load(&self, path: &Path) -> crate::Result<Loaded> {
        let loaded = read::read_game(path, &self.options())?;
        let name = read::display_name(path);
        let mut notes = format!("read {name}: {}\n", loaded.description);
        notes.extend(loaded.warnings.iter().map(|warning| format!("warning: {name}: {warning}\n")));
        // A closed stderr must not stop the work.
        let _ = io::stderr().write_all(notes.as_bytes());
        self.carried.get_or_init(|| loaded.carried.clone());
        Ok(loaded)
    }

    pub(super) fn carried(&self) -> &[Carried] {
        self.carried.get().map_or(&[], Vec::as_slice)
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
            together_columns: args.together_columns,
            apart_columns: args.apart_columns,
            ignore_columns: args.ignore_columns,
            column: args.column,
            roster: args.roster,
            rooms: args.rooms,
            room_ratings: args.room_ratings,
            room_columns: args.room_columns,
            goods: args.goods,
            pin: args.pin,
            pin_column: args.pin_column,
            needs: args.needs,
            balance: args.balance,
            seats: args.seats,
            together_by: args.together_by,
            only: args.only,
            carry: args.carry,
            same: args.same,
            room_value: args.room_value.map(|values| values.0).unwrap_or_default(),
            spread: args.spread,
            ranks: (args.ranks || args.no_ranks).then_some(args.ranks),
            scale: args.scale.into_iter().flat_map(|scale| scale.0).collect(),
            default_value: args.default_value,
            shift: args.shift.unwrap_or_default(),
            wish_value: args.wish_value.map(|values| values.0).unwrap_or_default(),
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
    read::encoding_named(label).map(|_| label.into())
}

fn column_role(text: &str) -> Result<(String, Role), String> {
    let (columns, role) = text.rsplit_once('=').ok_or("give columns and their role, as in 4=objection")?;
    Ok((columns.into(), role.parse().map_err(|error: crate::Error| error.to_string())?))
}

fn pin(text: &str) -> Result<(String, String), &'static str> {
    let (agents, room) = text.rsplit_once('=').ok_or("give agents and their room, as in Ann,Bo=Rover")?;
    Ok((agents.trim().into(), room.trim().into()))
}

fn values(text: &str) -> Result<Values, String> {
    text.split(',').map(|value| read::parse_value(value.trim())).collect::<Result<_, _>>().map(Values)
}

/// A comma ends an entry only after its value, as a grade such as `Yes, gladly` may have one.
fn scale(text: &str) -> Result<Scale, String> {
    let (mut entries, mut entry) = (Vec::new(), String::new());
    for part in text.split_inclusive(',') {
        entry += part;
        if let Some((word, value)) = entry.rsplit_once('=')
            && let Ok(value) = read::parse_value(value.trim_end_matches(',').trim())
        {
            // Any other `=` belongs to a grade such as `5 = best`, or to an entry without a value.
            if word.split_once('=').is_some_and(|(_, rest)| rest.contains(',')) {
                break;
            }
            entries.push((word.trim().to_owned(), value));
            entry.clear();
        }
    }
    if entry.is_empty() {
        Ok(Scale(entries))
    } else {
        Err("give each word a number, as in great=3,fine=1,poor=-2".into())
    }
}

fn not_positive(text: &str) -> Result<Value, String> {
    let value = read::parse_value(text)?;
    if value.is_positive() { Err(format!("an objection cannot be positive; write -{value}")) } else { Ok(value) }
}
