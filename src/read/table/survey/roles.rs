//! Makes the plan: decides what each column of a survey is for.
//!
//! The cells say which columns name people or rooms. Only an option or a plain title says whether those are wanted, and
//! without one the column is doubtful. One that may be a rule is never left out unless an option says so.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::chosen::Chosen;
use super::contents::{Contents, Probe};
use super::people::People;
use super::sample::{COLUMNS, ROWS};
use super::sheet::Sheet;
use super::{doubts, ratings, unread};
use crate::message::{Message, message};
use crate::read::note::Note;
use crate::read::number::is_numeric;
use crate::read::plan::Plan;
use crate::read::table::context::Context;
use crate::read::table::lists::{is_no_one, possible_names};
use crate::read::table::meaning::{
    Meaning, is_known_attribute, is_mere_choice, is_own, is_rule_on_people, may_be_rule, meaning, mentions, place,
};
use crate::read::table::outline::outline;
use crate::read::table::vocabulary::{ROOM, WEIGHT};
use crate::read::table::{captions, titles};
use crate::read::{ReadOptions, Role};

/// The plan, with warnings of the columns that it does not read though they may matter.
pub(super) fn assign(sheet: &Sheet, people: &People, chosen: &Chosen, context: &Context) -> (Plan, Vec<Note>) {
    let options = context.options;
    let mut plan = outline(sheet.grid, sheet.header.clone(), sheet.titles.iter().cloned());
    let mut open = vec![true; sheet.width()];
    let mut settle = |column: usize, role, evidence: Message| {
        if std::mem::take(&mut open[column]) {
            plan.set(column, role, evidence);
        }
    };
    let by_option = chosen.all.iter().map(|&(column, choice)| (column, choice.option.clone())).into_group_map();
    let evidence = |column| match by_option.get(&column) {
        Some(settings) => message!("by {}", Message::join(settings.iter().cloned().map_into(), ", ")),
        None => "by its place".into(),
    };
    for &column in &people.name_columns {
        let is_chosen = chosen.role(column) == Some(Role::Name);
        settle(column, Role::Name, if is_chosen { evidence(column) } else { "it tells the rows apart best".into() });
    }
    people.alias_columns.iter().for_each(|&at| settle(at, Role::OtherName, "wishes may refer to it".into()));
    for column in 0..sheet.width() {
        match chosen.role(column) {
            Some(role) if !role.is_about_others() => settle(column, role, evidence(column)),
            None if sheet.grades_room(column, context) => {
                settle(column, room_grades(sheet, column), "its title is a room".into())
            }
            _ => {}
        }
    }
    for column in (0..sheet.width()).filter(|&column| sheet.grades_room(column, context)) {
        plan.columns[column].choices = doubts::OF_ROOMS;
    }
    let probe = Probe::new(people, sheet.width(), None, options);
    let mut warnings = ratings::find(sheet, people, &probe, chosen, &mut open, &mut plan, options);
    for column in (0..sheet.width()).filter(|&column| open[column]) {
        chosen.role(column).into_iter().for_each(|role| plan.set(column, role, evidence(column)));
    }
    let has_odd_caption = !captions::above(sheet.grid, sheet.header.start).all(|it| captions::allows_friendship(&it));
    let judge = Judge {
        sheet,
        options,
        rooms: context.rooms.map(|rooms| Probe::new(people, sheet.width(), Some(&rooms.directory), options)),
        doubts_wishes: has_hostile_caption(sheet) || (has_odd_caption && is_pairs(sheet)),
        doubts_choices: has_odd_caption && !has_hostile_title(sheet),
    };
    let (mut lists, mut left) = (plan.having(Role::is_about_others), Vec::new());
    for column in (0..sheet.width()).filter(|&column| open[column] && chosen.role(column).is_none()) {
        let meaning = title_meaning(sheet, column, options);
        let contents = probe.contents(column, meaning.is_some_and(|meaning| meaning.plain));
        match judge.role(column, meaning, &contents, &lists, &mut plan) {
            Some((role, evidence)) => {
                plan.set(column, role, evidence);
                lists.extend(role.is_about_others().then_some((column, role)));
            }
            None => left.push((column, meaning, contents)),
        }
    }
    warnings.extend(unread::review(sheet, left, chosen, &mut plan, options));
    doubts::offer_options(sheet, &mut plan, context);
    (plan, warnings)
}

struct Judge<'j, 'g> {
    sheet: &'j Sheet<'g>,
    options: &'j ReadOptions,
    rooms: Option<Probe<'j, 'g>>,
    /// Whether a caption may turn round what the titles call wishes.
    doubts_wishes: bool,
    /// Whether a caption is not understood, and so leaves open what a mere `Choice 1` is a choice of.
    doubts_choices: bool,
}

impl Judge<'_, '_> {
    /// The role that cells and title give a column, and why; `None` if it is not read.
    fn role(
        &self,
        column: usize,
        meaning: Option<Meaning>,
        contents: &Contents,
        lists: &[(usize, Role)],
        plan: &mut Plan,
    ) -> Option<(Role, Message)> {
        let (options, title) = (self.options, self.sheet.titles[column].as_str());
        let is_turned = self.doubts_wishes || (self.doubts_choices && is_mere_choice(title));
        let plain = meaning.filter(|meaning| meaning.plain && !(is_turned && meaning.role == Role::Wish));
        let evidence = |found: &Contents, what: &str| {
            let sense = match (plain, meaning) {
                (Some(_), _) => "the title is plain",
                (None, Some(Meaning { plain: true, .. })) => "the caption may turn its sense round",
                _ => "no title plainly says whether they are wanted",
            };
            message!("{} of {} cells name {what}, and {sense}", found.naming + found.strangers, found.filled)
        };
        if let Some(rooms) = self.rooms.as_ref().map(|probe| probe.contents(column, meaning.is_some()))
            && (rooms.holds_names() || (meaning.is_some() && rooms.naming > 0))
            && rooms.naming >= contents.naming + usize::from(meaning.is_some_and(|it| it.about_people))
            && (!rooms.is_numeric || meaning.is_some() || mentions(title, ROOM))
        {
            if contents.naming > 0 && (rooms.is_numeric || rooms.naming == contents.naming) && !mentions(title, ROOM) {
                plan.columns[column].choices = doubts::OF_EITHER;
                return Some((Role::Doubtful, "its cells could name rooms or people".into()));
            }
            plan.columns[column].choices = doubts::OF_ROOMS;
            return Some((plain.map_or(Role::Doubtful, |plain| plain.role.for_rooms()), evidence(&rooms, "rooms")));
        }
        let names_someone =
            contents.naming > 0 || contents.filled == 0 || (plain.is_some() && self.shares_names(column, lists));
        let role = match plain {
            Some(Meaning { role, about_people, .. })
                if names_someone || ((about_people || role.is_rule()) && !contents.is_yes_or_no) =>
            {
                role
            }
            _ if self.is_weight(column, contents, plan) => {
                return Some((Role::Weight, "it has a number for each name to its left".into()));
            }
            _ if names_people(title, meaning, contents, !lists.is_empty()) => Role::Doubtful,
            _ if !contents.is_yes_or_no && !contents.is_numeric && is_rule_on_people(title) => {
                return Some((Role::Doubtful, "its title may state a rule".into()));
            }
            _ => return None,
        };
        // These two options list all the columns of their meaning.
        let is_overruled = match role {
            Role::Wish => !options.friend_columns.is_empty(),
            Role::Objection => !options.foe_columns.is_empty(),
            Role::Doubtful => options.friend_columns.len() + options.foe_columns.len() > 0 && !may_be_rule(title),
            _ => false,
        };
        (!is_overruled).then(|| (role, evidence(contents, "people")))
    }

    /// Whether the column has a name of one of the lists, which shows that someone without a row is a person.
    fn shares_names(&self, column: usize, lists: &[(usize, Role)]) -> bool {
        let names = |column| self.sheet.rows().take(ROWS).flat_map(move |row| possible_names(row.cell(column)));
        let own: FxHashSet<_> = names(column).filter(|name| !is_numeric(name) && !is_no_one(name)).collect();
        lists.iter().take(20).any(|&(other, _)| names(other).any(|name| own.contains(&name)))
    }

    /// `Score` may be a mark, so it weighs a wish only if it shares the wish's number, as `Friend 2,Score 2` do.
    fn is_weight(&self, column: usize, contents: &Contents, plan: &Plan) -> bool {
        let Some(before) = column.checked_sub(1).map(|before| &plan.columns[before]) else { return false };
        let title = &self.sheet.titles[column];
        let shares_number = title.rsplit(' ').next() == before.title.rsplit(' ').next();
        matches!(before.role, Role::Wish | Role::Objection | Role::Doubtful)
            && before.grades.is_none()
            && contents.is_numeric
            && (mentions(title, WEIGHT) || (titles::mentions(title, titles::WEIGHT) && shares_number))
            && self.sheet.follows(column)
    }
}

/// Whether the cells alone, or they and a title that leans, show that the column is about other people.
fn names_people(title: &str, meaning: Option<Meaning>, contents: &Contents, has_lists: bool) -> bool {
    if !contents.is_numeric {
        // A guardian's address is given for everyone, and under a title without a number.
        let is_like_wishes = contents.filled < contents.rows || meaning.is_some() || place(title).is_some();
        let are_strangers = 2 * (contents.naming + contents.strangers) > contents.filled
            && (contents.naming > 0 || (is_like_wishes && !mentions(title, "mail email")));
        return contents.holds_names() || are_strangers || (meaning.is_some() && contents.naming > 0 && !is_own(title));
    }
    // Where people are numbered, marks and years seem to name them too, until someone seems to name themselves.
    let is_sparse_or_varied = contents.filled < contents.rows || 2 * contents.distinct > contents.filled;
    let is_like_choices = !is_known_attribute(title)
        && (contents.naming == contents.filled || (4 * contents.naming >= 3 * contents.filled && is_sparse_or_varied));
    contents.holds_names()
        && (meaning.is_some() || is_numeric(title) || (title.is_empty() && has_lists) || is_like_choices)
}

/// The role of a column that grades one room. A question before the room's name has to be plain.
fn room_grades(sheet: &Sheet, column: usize) -> Role {
    let question = titles::stems(&sheet.titles[column]).next().filter(|(stem, _)| !is_numeric(stem));
    match question.map(|(stem, _)| meaning(stem).filter(|meaning| meaning.plain)) {
        None if !has_hostile_caption(sheet) => Role::Room,
        Some(Some(plain)) => plain.role.for_rooms(),
        _ => Role::Doubtful,
    }
}

/// As [`meaning`], but `1st`, `2nd` are wishes, and so are `1`, `2` once the options say that they are ranks.
fn title_meaning(sheet: &Sheet, column: usize, options: &ReadOptions) -> Option<Meaning> {
    let title = sheet.titles[column].as_str();
    let is_ordinal = || title.starts_with(char::is_numeric) && place(title).is_some_and(|place| place.is_rank);
    let is_place = || is_ordinal() || (options.says_ranks() == Some(true) && is_numeric(title));
    meaning(title).or_else(|| is_place().then_some(Meaning { role: Role::Wish, plain: true, about_people: false }))
}

fn is_hostile(text: &str) -> bool {
    meaning(text).is_some_and(|meaning| meaning.role.is_hostile())
}

/// Where some titles speak against people, the others need no caption to say what they mean.
fn has_hostile_title(sheet: &Sheet) -> bool {
    sheet.titles.iter().take(COLUMNS).any(|title| is_hostile(title))
}

/// Whether a caption such as `People to avoid` may turn round the titles below it.
fn has_hostile_caption(sheet: &Sheet) -> bool {
    let mut caption = sheet.grid.rows_from(0).take(sheet.header.start).flat_map(|row| row.filled().take(5));
    caption.any(|(_, cell)| is_hostile(cell)) && !has_hostile_title(sheet)
}

/// Whether the sheet is like `Pupil,Partner`, so that only its caption says what the pairs are.
fn is_pairs(sheet: &Sheet) -> bool {
    sheet.width() == 2 && titles::is(&sheet.titles[1], &["partner", "pair", "with"])
}
