//! Columns that list names: wishes, which may be ranked, objections, and rules.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::chosen::Chosen;
use super::sheet::Sheet;
use crate::Value;
use crate::message::message;
use crate::option;
use crate::read::fault::{AtLine, Fault, Parsed, listed, quoted};
use crate::read::limits::VALUES;
use crate::read::network::{Direction, Network};
use crate::read::note::Note;
use crate::read::plan::Plan;
use crate::read::table::decimals::Decimals;
use crate::read::table::directory::Directory;
use crate::read::table::grid::Row;
use crate::read::table::lists::{Lists, after_minus, is_no_one};
use crate::read::table::meaning::{place, says_ranks};
use crate::read::table::titles;
use crate::read::values::RankValues;
use crate::read::{ReadOptions, Role, number};

/// One name in one cell.
pub(super) struct Wish<'g> {
    pub line: usize,
    pub name: &'g str,
    row: Row<'g>,
    from: usize,
    column: usize,
    /// The name's place in its cell, from 0.
    position: usize,
    role: Role,
    /// Whether a minus sign made an objection of it.
    has_minus: bool,
}

pub(super) fn gather<'g>(
    columns: &[(usize, Role)],
    rows: &[(usize, Row<'g>)],
    directory: &Directory,
    options: &ReadOptions,
) -> Parsed<Vec<Wish<'g>>> {
    let (lists, mut wishes) = (Lists::new(directory, options), Vec::new());
    let columns = columns.iter().map(|&(column, role)| (column, if role == Role::Rank { Role::Wish } else { role }));
    let columns = columns.sorted_by_key(|&(_, role)| role).collect_vec();
    for &(from, row) in rows {
        for &(column, role) in &columns {
            for (position, written) in lists.names_in(row.cell(column)).into_iter().enumerate() {
                if is_no_one(written) && !names_someone(written, from, directory).at(row.line)? {
                    continue;
                }
                let unsigned = after_minus(written).filter(|_| role != Role::Together && !directory.is_whole(written));
                let has_minus = unsigned.is_some() && role == Role::Wish;
                let (name, role) = (unsigned.unwrap_or(written), if has_minus { Role::Objection } else { role });
                wishes.push(Wish { line: row.line, name, row, from, column, position, role, has_minus });
            }
            VALUES.check(wishes.len()).at(row.line)?;
        }
    }
    Ok(wishes)
}

/// Whether a word for no one, such as `Na`, is meant as the name that it also is. Only a whole name is beyond doubt.
fn names_someone(word: &str, writer: usize, directory: &Directory) -> Parsed<bool> {
    let others = directory.fitting(word).into_iter().filter(|&agent| agent != writer);
    let others = others.map(|agent| &directory.names()[agent]).collect_vec();
    let is_abbreviation = !word.contains(char::is_lowercase) && others.iter().all(|name| *name != word);
    if others.is_empty() || (directory.is_whole(word) && !is_abbreviation) {
        return Ok(!others.is_empty());
    }
    let word = quoted(word);
    Err(Fault::new(message!(
        "{word} could mean no one, or {}; write the name as in its own row, or pass {} with {word} if it always \
         means no one",
        listed(others),
        option::MISSING
    )))
}

pub(super) fn read(
    sheet: &Sheet,
    plan: &Plan,
    chosen: &Chosen,
    wishes: &[Wish],
    directory: &mut Directory,
    network: &mut Network,
) -> Parsed<()> {
    let options = network.options;
    let having = |wanted| plan.having(|role| role == wanted).into_iter().map(|(column, _)| column);
    // The order in which an option names columns is that of their ranks.
    let (named, ranked) = (
        chosen.having(Role::Wish).into_iter().zip(0..).collect::<FxHashMap<_, usize>>(),
        having(Role::Rank).collect_vec(),
    );
    let columns = having(Role::Wish).chain(ranked.iter().copied()).sorted();
    let by_option = !options.friend_columns.is_empty();
    let columns = columns.sorted_by_key(|column| named.get(column).filter(|_| by_option)).collect_vec();
    let worth = Worth::new(sheet, &columns, !ranked.is_empty(), wishes, network).at(sheet.line())?;
    let weights = having(Role::Weight).collect_vec();
    if let Some(&stray) = weights.iter().find(|&&at| !plan.columns[at.saturating_sub(1)].role.is_about_others()) {
        let complaint = format!("{} is a weight, but no wish stands to its left; move it", sheet.label(stray));
        network.warn(complaint);
    }
    let cells = weights.iter().flat_map(|&column| sheet.rows().map(move |row| row.cell(column)));
    let decimals = Decimals::survey(cells, sheet.grid, options);
    let weight = |wish: &Wish| {
        let cell = Some(wish.row.cell(wish.column + 1)).filter(|_| weights.binary_search(&(wish.column + 1)).is_ok());
        let cell = cell.filter(|cell| !is_no_one(cell) && !options.is_missing(cell));
        let value = |cell| options.on_scale(cell).cloned().map_or_else(|| number::value(&decimals.plain(cell)?), Ok);
        cell.map(value).transpose().at(wish.line)
    };
    network.notes.extend(
        (!weights.is_empty()).then(|| Note::fact(format!("or the number under {}", sheet.labels(weights.clone())))),
    );
    let objection = options.objection_value.clone().unwrap_or(Value::from(-1));
    for (role, effect) in [
        (Role::Objection, message!("{objection} ({}) for", option::OBJECTION_VALUE)),
        (Role::Together, "a rule to be with".into()),
        (Role::Apart, "a rule to be apart from".into()),
    ] {
        network.notes.extend(
            having(role)
                .next()
                .map(|_| message!("{} each name under {}", effect, sheet.labels(having(role))))
                .map(Note::fact),
        );
    }
    if let Some(wish) = wishes.iter().find(|wish| wish.has_minus) {
        let name = quoted(&format!("-{}", wish.name));
        network
            .warn(format!("a name after a minus sign, such as {name} on line {}, is read as an objection", wish.line));
    }
    for answer in wishes.chunk_by(|a, b| a.line == b.line) {
        let mut wanted = FxHashSet::default();
        for wish in answer.iter().sorted_by_key(|wish| (wish.role, worth.rank(wish))) {
            let Some(to) = directory.resolve(wish.name, Some(wish.from)).at(wish.line)? else {
                // A rule lapses if its person takes no part, but not because it is unclear who that is.
                if wish.role.is_rule() && directory.fitting(wish.name).len() > 1 {
                    let name = quoted(wish.name);
                    return Err(Fault::at(
                        wish.line,
                        format!("{name} in a rule fits several people; write the name in full"),
                    ));
                }
                continue;
            };
            let value = match wish.role {
                // Someone who is named at two ranks has the better one.
                Role::Wish if !wanted.insert(to) && worth.ranks.is_some() => continue,
                Role::Wish => weight(wish)?.unwrap_or_else(|| worth.values.of(worth.rank(wish))),
                Role::Objection if wanted.contains(&to) && to != wish.from && options.repeats.is_none() => {
                    let [from, to] = [wish.from, to].map(|agent| quoted(&directory.names()[agent]));
                    let mend = message!(
                        "mend the row, or pass {} to keep the objection or max to keep the wish",
                        option::REPEATS.to("min")
                    );
                    return Err(Fault::at(wish.line, message!("{from} both wants and objects to {to}; {}", mend)));
                }
                Role::Objection => weight(wish)?.map_or_else(|| objection.clone(), |it| it.clone().min(-&it)),
                rule => {
                    network.constrain(rule, (wish.from, to)).at(wish.line)?;
                    continue;
                }
            };
            network.add((wish.from, to), value, Direction::OneWay, wish.line)?;
        }
    }
    Ok(())
}

/// What gives a wish its rank.
enum Ranks {
    /// The rank of each column, from 0.
    Column(FxHashMap<usize, usize>),
    /// The order within a cell.
    Position,
}

/// What each wish is worth.
struct Worth {
    /// `None` if all wishes are equal.
    ranks: Option<Ranks>,
    values: RankValues,
}

impl Worth {
    /// Also says how the wishes are valued, and whether they could have been ranks.
    fn new(sheet: &Sheet, columns: &[usize], is_chosen: bool, wishes: &[Wish], network: &mut Network) -> Parsed<Self> {
        let options = network.options;
        let title = |column: &usize| sheet.titles[*column].as_str();
        let places = columns.iter().filter_map(|column| Some((*column, place(title(column))?))).collect_vec();
        let are_distinct = places.len() > 1 && places.iter().map(|(_, place)| place.number).all_unique();
        let are_ranks = are_distinct && places.iter().all(|(_, place)| place.is_rank);
        // The numbers of `Name 3 friends` and `Name 1 partner` are no places.
        let are_numbered =
            are_ranks || (are_distinct && places.iter().map(|(column, _)| titles::words(title(column))).all_equal());
        let is_stated =
            is_chosen || are_ranks || (!columns.is_empty() && columns.iter().all(|column| says_ranks(title(column))));
        let is_ranked =
            options.says_ranks().unwrap_or(is_stated && options.wish_value.is_empty()) && !columns.is_empty();
        let longest =
            wishes.iter().filter(|wish| wish.role == Role::Wish).map(|wish| wish.position + 1).max().unwrap_or(1);
        let (ranks, count) = match columns {
            _ if !is_ranked => (None, 1),
            [_] => (Some(Ranks::Position), longest),
            _ if are_numbered => {
                let numbered = places.iter().sorted_by_key(|(_, place)| place.number).map(|&(column, _)| column);
                // Wishes without a number come after those with one.
                let mut ranks: FxHashMap<_, _> = columns.iter().map(|&column| (column, places.len())).collect();
                ranks.extend(numbered.zip(0..));
                (Some(Ranks::Column(ranks)), columns.len().min(places.len() + 1))
            }
            _ => (Some(Ranks::Column(columns.iter().copied().zip(0..).collect())), columns.len()),
        };
        let values = RankValues::new(count, &options.wish_value, option::WISH_VALUE)?;
        let mut in_order = columns.to_vec();
        if let Some(Ranks::Column(ranks)) = &ranks {
            in_order.sort_by_key(|column| ranks[column]);
        }
        let titles = sheet.labels(in_order);
        network.notes.extend((!columns.is_empty()).then(|| match &ranks {
            None if columns.len() > 1 && options.says_ranks().is_none() && options.wish_value.is_empty() => {
                Note::guess(message!(
                    "{values} ({}) for each name under {titles} (all alike; see {})",
                    option::WISH_VALUE,
                    option::RANKS.on()
                ))
            }
            None => Note::fact(message!("{values} ({}) for each name under {titles}", option::WISH_VALUE)),
            Some(Ranks::Position) => Note::fact(message!(
                "ranks worth {values} ({}) by the order of the names under {titles}",
                option::WISH_VALUE
            )),
            Some(Ranks::Column(_)) => {
                Note::fact(message!("ranks worth {values} ({}) under {titles}", option::WISH_VALUE))
            }
        }));
        let is_choice = |column: &usize| place(&format!("1st {}", title(column))).is_some_and(|place| place.is_rank);
        if !is_ranked
            && are_numbered
            && columns.iter().all(is_choice)
            && options.ranks.is_none()
            && options.wish_value.is_empty()
        {
            network.warn(message!(
                "{titles} count alike; pass {} if the first is wanted most, or {}",
                option::RANKS.on(),
                option::RANKS.off()
            ));
        }
        Ok(Self { ranks, values })
    }

    /// From 0.
    fn rank(&self, wish: &Wish) -> usize {
        match &self.ranks {
            Some(Ranks::Column(ranks)) => ranks.get(&wish.column).copied().unwrap_or(0),
            Some(Ranks::Position) => wish.position,
            None => 0,
        }
    }
}
