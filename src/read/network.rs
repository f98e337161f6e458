//! What every reader produces: names and ties as the file lists them.
//!
//! Direction, loops, repeated pairs and `--class` are settled here, so that they mean the same in every format.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::dates::shown_as_typed;
use super::entries::Entries;
use super::fault::{AtLine, Fault, Parsed, quoted};
use super::kinds::Format;
use super::limits::VALUES;
use super::names::is_spreadsheet_error;
use super::options::{ReadOptions, Repeats};
use crate::words::text::counted;

use super::note::{Note, NoteKind};
use super::plan::Plan;
use super::table::directory::Directory;
use super::table::meaning::is_own;
use super::{Carried, Loaded, Role, number};
use crate::message::{Message, message};
use crate::option;
use crate::{Agent, Class, Constraints, Criteria, GameBuilder, Utility, Value};

/// What the file says about the direction of a tie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    OneWay,
    Mutual,
    /// Mutual, unless some such pair is listed both ways.
    Unstated,
}

impl Direction {
    pub fn stated(directed: bool) -> Self {
        if directed { Self::OneWay } else { Self::Mutual }
    }
}

/// What the numbers of a network's ties are, as far as the file tells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Numbers {
    /// Values, unless the options say that they are ranks.
    #[default]
    Unexplained,
    /// Ranks, unless the options say that they are not.
    Ranks,
    /// Values for certain.
    Values,
}

struct Tie {
    from: u32,
    to: u32,
    line: u32,
    direction: Direction,
    subtracted: bool,
    value: Value,
}

impl Tie {
    fn pair(&self) -> (u32, u32) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}

pub(super) struct Network<'a> {
    pub options: &'a ReadOptions,
    pub format: Format,
    /// Distinct names; ties refer to their positions.
    pub names: Vec<String>,
    pub default: Value,
    pub class: Option<Class>,
    pub utility: Utility,
    pub constraints: Constraints,
    pub is_confidential: bool,
    pub comment: Option<String>,
    pub criteria: Criteria,
    pub threshold: Option<Value>,
    pub spread: Vec<Vec<Agent>>,
    /// The arguments of [`Game::with_rooms`](crate::Game::with_rooms).
    pub rooms: Vec<(String, crate::Room)>,
    pub room_values: Vec<(Agent, Agent, Value)>,
    pub numbers: Numbers,
    pub end_columns: Option<[usize; 2]>,
    pub notes: Vec<Note>,
    pub plan: Option<Plan>,
    /// The columns of a survey that describe people or name rooms.
    pub entries: Vec<Entries>,
    /// The other names by which a survey's people go.
    pub directory: Option<Directory<'a>>,
    /// The positions of the choices whose columns a roster does not have.
    pub passed_on: Vec<usize>,
    /// Whether the ties now being added are dislikes, written as positive numbers.
    pub subtracting: bool,
    ties: Vec<Tie>,
    /// The ties' memory, in units of one small integer's.
    cost: usize,
    looped: FxHashSet<usize>,
    first_loop: Option<(usize, Value)>,
}

impl<'a> Network<'a> {
    pub fn new(format: Format, names: Vec<String>, options: &'a ReadOptions) -> Self {
        Self {
            options,
            format,
            names,
            default: Value::ZERO,
            class: None,
            utility: Utility::Additive,
            constraints: Constraints::default(),
            // These are how people answer about each other.
            is_confidential: matches!(format, Format::WishList | Format::Matrix)
                || options.names_objections()
                || options.roster.is_some(),
            comment: None,
            criteria: Criteria::default(),
            threshold: None,
            spread: Vec::new(),
            rooms: Vec::new(),
            room_values: Vec::new(),
            numbers: Numbers::default(),
            end_columns: None,
            notes: Vec::new(),
            plan: None,
            entries: Vec::new(),
            directory: None,
            passed_on: Vec::new(),
            subtracting: false,
            ties: Vec::new(),
            cost: 0,
            looped: FxHashSet::default(),
            first_loop: None,
        }
    }

    pub fn warn(&mut self, warning: impl Into<Message>) {
        self.notes.push(Note::warning(warning));
    }

    pub fn warn_of(&mut self, warnings: impl IntoIterator<Item = impl Into<Message>>) {
        self.notes.extend(warnings.into_iter().map(Note::warning));
    }

    #[inline]
    pub fn add(&mut self, (from, to): (usize, usize), value: Value, direction: Direction, line: usize) -> Parsed<()> {
        if from == to {
            if !value.is_zero() && self.looped.insert(from) {
                self.first_loop.get_or_insert((line, value));
            }
            return Ok(());
        }
        self.cost = VALUES.check(self.cost + cost(&value)).at(line)?;
        self.ties.push(Tie {
            from: from as u32,
            to: to as u32,
            line: line as u32,
            direction,
            subtracted: self.subtracting,
            value,
        });
        Ok(())
    }

    /// Adds a tie with the weight as the file spells it, or with the value 1.
    pub fn add_tie(
        &mut self,
        pair: (usize, usize),
        weight: Option<&str>,
        direction: Direction,
        line: usize,
    ) -> Parsed<()> {
        match weight {
            Some(weight) if self.options.is_missing(weight) => Ok(()),
            Some(weight) => self.add(pair, self.value_of(weight).at(line)?, direction, line),
            None => self.add(pair, Value::ONE, direction, line),
        }
    }

    /// Adds a cell of a matrix, where zero means that there is no tie.
    pub fn add_cell(&mut self, pair: (usize, usize), cell: &str, direction: Direction, line: usize) -> Parsed<()> {
        if self.options.is_missing(cell) {
            return Ok(());
        }
        let value = self.value_of(cell).at(line)?;
        if self.options.is_tie(&value) { self.add(pair, value, direction, line) } else { Ok(()) }
    }

    #[inline]
    fn value_of(&self, text: &str) -> Parsed<Value> {
        self.options.on_scale(text).map_or_else(|| number::value(text), |value| Ok(value.clone()))
    }

    /// Each tie's value, with the agent who gives it and its line.
    pub fn values(&mut self) -> impl Iterator<Item = (usize, usize, &mut Value)> {
        self.ties.iter_mut().map(|tie| (tie.from as usize, tie.line as usize, &mut tie.value))
    }

    /// Adds a pair that must be together, or under any other role apart.
    pub fn constrain(&mut self, role: Role, (a, b): (usize, usize)) -> Parsed<()> {
        let pairs = if role == Role::Together { &mut self.constraints.together } else { &mut self.constraints.apart };
        pairs.extend((a != b).then(|| (Agent::new(a), Agent::new(b))));
        VALUES.check(pairs.len()).map(drop)
    }

    /// Whether it only lists and describes people.
    pub fn is_roster(&self) -> bool {
        let is_relation = |role: Role| role.is_about_others() || role.is_about_rooms();
        self.format == Format::WishList
            && self.plan.iter().flat_map(|plan| &plan.columns).all(|it| !is_relation(it.role))
    }

    /// For each of so many agents the line of its first tie, or else 1.
    pub fn first_lines(&self, agents: usize) -> Vec<usize> {
        let mut lines = vec![1; agents];
        for tie in self.ties.iter().rev() {
            (lines[tie.from as usize], lines[tie.to as usize]) = (tie.line as usize, tie.line as usize);
        }
        lines
    }

    /// Gives each agent its place among these `names`. One without a place is dropped with its ties, pairs and entries.
    pub fn renumber(&mut self, places: &[Option<usize>], names: Vec<String>) {
        let pair = |a: usize, b: usize| places[a].zip(places[b]).filter(|(a, b)| a != b);
        self.ties.retain_mut(|tie| {
            pair(tie.from as usize, tie.to as usize).map(|(a, b)| (tie.from, tie.to) = (a as u32, b as u32)).is_some()
        });
        for pairs in [&mut self.constraints.together, &mut self.constraints.apart] {
            pairs.retain_mut(|it| {
                pair(it.0.index(), it.1.index()).map(|(a, b)| *it = (Agent::new(a), Agent::new(b))).is_some()
            });
        }
        for column in &mut self.entries {
            column.cells.retain_mut(|entry| places[entry.agent].map(|place| entry.agent = place).is_some());
        }
        self.names = names;
    }

    /// Takes in what a roster says, whose agents are the first of this network's.
    pub fn absorb(&mut self, roster: Self) -> Parsed<()> {
        self.cost = VALUES.check(self.cost + roster.cost)?;
        self.ties.extend(roster.ties);
        self.constraints.together.extend(roster.constraints.together);
        self.constraints.apart.extend(roster.constraints.apart);
        self.entries.splice(..0, roster.entries);
        Ok(())
    }

    /// Gives every tie so far this direction.
    pub fn direct(&mut self, direction: Direction) {
        self.ties.iter_mut().for_each(|tie| tie.direction = direction);
    }

    /// Makes one mutual tie of each two that a format lists once from either end. Two that differ both stay.
    pub fn fold_mirrored_ties(&mut self) {
        if self.options.directed == Some(true) {
            return;
        }
        self.direct(Direction::Mutual);
        self.ties.sort_by_key(Tie::pair);
        let mut are_mirrors = Vec::with_capacity(self.ties.len());
        // A multigraph has several ties for a pair, and each has a mirror of its own.
        for group in self.ties.chunk_by(|a, b| a.pair() == b.pair()) {
            let is_original = |tie: &Tie| tie.from == group[0].from;
            let mut unmatched = group.iter().filter(|tie| is_original(tie)).map(|tie| &tie.value).counts();
            are_mirrors.extend(group.iter().map(|tie| {
                let left = unmatched.get_mut(&tie.value).filter(|left| !is_original(tie) && **left > 0);
                left.map(|left| *left -= 1).is_some()
            }));
        }
        let mut are_mirrors = are_mirrors.into_iter();
        self.ties.retain(|_| are_mirrors.next() == Some(false));
    }

    pub fn finish(mut self) -> Parsed<Loaded> {
        if self.names.is_empty() {
            return Err(Fault::new(format!("this {} has no agents", self.format.title())));
        }
        self.check_names()?;
        let carry = |column: &Entries| {
            let mut cells = vec![String::new(); self.names.len()];
            column.cells.iter().for_each(|entry| cells[entry.agent] = shown_as_typed(&entry.text));
            Carried { title: column.title.clone(), cells, is_name: is_own(&column.title) }
        };
        let carried = self.entries.iter().filter(|column| column.role == Role::Carry).map(carry).collect();
        let mut ties = std::mem::take(&mut self.ties);
        let reason = self.settle_directions(&mut ties);
        let mut builder = GameBuilder::new(std::mem::take(&mut self.names));
        let mut tally = Tally::default();
        let mut conflict = None;
        if is_plain(&ties) {
            for tie in ties {
                tally.count(&tie.value, false);
                builder.set(Agent::new(tie.from as usize), Agent::new(tie.to as usize), tie.value);
            }
        } else {
            conflict = self.merge(ties, &mut builder, &mut tally)?;
        }
        builder.default_value(self.default.clone()).constraints(std::mem::take(&mut self.constraints));
        if let Some(class) = self.options.class.or(self.class) {
            builder.classify(class);
            self.notes.push(Note::fact(format!(
                "positive ties as the friendships of an {}",
                format!("{class:?}").to_uppercase()
            )));
        }
        let mut game =
            builder.build().map_err(|error| Fault::new(error.to_string()))?.confidential(self.is_confidential);
        if !self.rooms.is_empty() {
            // Beside a default, each value for or of a room is listed.
            VALUES.check(
                2 * self.rooms.len()
                    * (self.rooms.len() + game.agent_count())
                    * usize::from(!game.default_value().is_zero()),
            )?;
            let values = counted(self.room_values.len(), "value");
            self.notes.push(Note::fact(format!("{} with {values}", counted(self.rooms.len(), "room"))));
            game = game.with_rooms(self.rooms, self.room_values).map_err(|error| Fault::new(error.to_string()))?;
        }
        if self.utility != Utility::Additive {
            game = game.with_utility(self.utility);
            self.notes.push(Note::fact(format!("{} utilities", self.utility)));
        }
        if let Some(conflict) = conflict {
            let mut fault = conflict.fault(|agent| game.name(Agent::new(agent as usize)));
            // A header or an index that was taken for ties is the likelier cause.
            for doubt in self.notes.into_iter().filter(|note| note.kind == NoteKind::LayoutWarning) {
                fault.message.push(message!(" (also, {})", doubt.message));
            }
            return Err(fault);
        }
        if let Some((line, value)) = &self.first_loop {
            let mut warning = message!("dropped {}, as no agent values itself", counted(self.looped.len(), "loop"));
            if self.format == Format::Matrix {
                warning.push(message!(
                    "; if the {value} on line {line}'s diagonal marks missing data, pass {}",
                    option::MISSING.to(value)
                ));
            }
            self.notes.push(Note::warning(warning));
        }
        let agents = counted(game.occupants().len(), "agent");
        let mut notes = vec![Note::fact(self.format.title()), Note::fact(agents), tally.summary(reason)];
        if tally.repeats > 0 {
            let merged = format!("{} merged", counted(tally.repeats, "repeat"));
            let is_settled = self.options.repeats.is_some() || self.options.class.or(self.class).is_some();
            notes.push(if is_settled {
                Note::fact(merged)
            } else {
                Note::guess(message!("{merged} (see {})", option::REPEATS))
            });
        }
        notes.extend((!self.default.is_zero()).then(|| Note::fact(format!("default {}", self.default))));
        notes.append(&mut self.notes);
        Ok(Loaded {
            game,
            format: self.format,
            notes,
            description: String::new(),
            warnings: Vec::new(),
            end_columns: self.end_columns,
            comment: self.comment,
            criteria: self.criteria,
            threshold: self.threshold,
            spread: self.spread,
            plan: self.plan,
            carried,
        })
    }

    /// Refuses an error that a spreadsheet has saved as text in place of a name.
    fn check_names(&self) -> Parsed<()> {
        let applies = self.format.is_table() && !self.options.exact_names;
        let Some(agent) = self.names.iter().position(|name| applies && is_spreadsheet_error(name)) else {
            return Ok(());
        };
        let line =
            self.ties.iter().find(|tie| [tie.from, tie.to].contains(&(agent as u32))).map(|tie| tie.line as usize);
        let error = quoted(&self.names[agent]);
        let message = message!(
            "{error} is a spreadsheet's error; mend its formula, or if it is a name, pass {}",
            option::EXACT_NAMES.on()
        );
        Err(Fault { line, ..Fault::new(message) }.about([&self.names[agent]]))
    }

    /// Leaves no tie unstated, and gives the reason for the choice if it was not the file's.
    fn settle_directions(&self, ties: &mut [Tie]) -> Option<Message> {
        if let Some(directed) = self.options.directed {
            ties.iter_mut().for_each(|tie| tie.direction = Direction::stated(directed));
            return None;
        }
        ties.iter().find(|tie| tie.direction == Direction::Unstated)?;
        let directed = has_pair_both_ways(ties);
        let unstated = ties.iter_mut().filter(|tie| tie.direction == Direction::Unstated);
        unstated.for_each(|tie| tie.direction = Direction::stated(directed));
        Some(if directed {
            message!("some pairs stand both ways; see {}", option::DIRECTED.off())
        } else {
            message!("no pair stands both ways; see {}", option::DIRECTED.on())
        })
    }

    /// Sets each pair's values from all its ties, and stops at the first pair whose ties disagree.
    fn merge(&self, mut ties: Vec<Tie>, builder: &mut GameBuilder, tally: &mut Tally) -> Parsed<Option<Conflict>> {
        let mirrored = ties.iter().filter(|tie| tie.direction == Direction::Mutual).map(|tie| cost(&tie.value));
        VALUES.check(self.cost + mirrored.sum::<usize>())?;
        // The sort is stable, so a pair's ties stay in the file's order.
        ties.sort_by_key(Tie::pair);
        for group in ties.chunk_by(|a, b| a.pair() == b.pair()) {
            let (low, high) = group[0].pair();
            let mutual = group.iter().all(|tie| tie.direction == Direction::Mutual);
            for (from, to) in [(low, high), (high, low)] {
                let given = group.iter().filter(|tie| tie.from == from || tie.direction == Direction::Mutual);
                let parts = [false, true]
                    .map(|subtracted| self.combine(given.clone().filter(|tie| tie.subtracted == subtracted)));
                let (value, parts) = match parts {
                    [Ok(None), Ok(None)] => continue,
                    [Ok(Some(liking)), Ok(None)] => (liking, 1),
                    [Ok(None), Ok(Some(dislike))] => (-&dislike, 1),
                    [Ok(Some(liking)), Ok(Some(dislike))] => (&liking - &dislike, 2),
                    [Err(conflict), _] | [_, Err(conflict)] => return Ok(Some(conflict)),
                };
                if !mutual || from == low {
                    tally.count(&value, mutual);
                    tally.repeats += given.count() - parts;
                }
                builder.set(Agent::new(from as usize), Agent::new(to as usize), value);
            }
        }
        Ok(None)
    }

    fn combine<'t>(&self, given: impl Iterator<Item = &'t Tie> + Clone) -> Result<Option<Value>, Conflict> {
        let Some(first) = given.clone().next() else { return Ok(None) };
        let mut values = given.clone().map(|tie| &tie.value);
        Ok(match self.options.repeats {
            Some(Repeats::First) => values.next().cloned(),
            // A reader that knows the ties' times adds them in that order.
            Some(Repeats::Last | Repeats::Latest) => values.last().cloned(),
            Some(Repeats::Sum) => Some(values.sum()),
            Some(Repeats::Mean) => Some(&values.sum::<Value>() / &Value::from(given.count() as i64)),
            Some(Repeats::Min) => values.min().cloned(),
            Some(Repeats::Max) => values.max().cloned(),
            None => {
                let agrees = |tie: &Tie| match self.options.class {
                    Some(_) => tie.value.is_positive() == first.value.is_positive(),
                    None => tie.value == first.value,
                };
                if let Some(other) = given.clone().find(|tie| !agrees(tie)) {
                    return Err(Conflict::new(first, other));
                }
                Some(first.value.clone())
            }
        })
    }
}

fn has_pair_both_ways(ties: &mut [Tie]) -> bool {
    ties.sort_by_key(Tie::pair);
    ties.windows(2).any(|next| (next[0].from, next[0].to) == (next[1].to, next[1].from))
}

/// Whether the ties are one-way and in strict order, so that none can be a repeat.
fn is_plain(ties: &[Tie]) -> bool {
    ties.iter().all(|tie| tie.direction == Direction::OneWay && !tie.subtracted)
        && ties.is_sorted_by(|a, b| (a.from, a.to) < (b.from, b.to))
}

#[inline]
fn cost(value: &Value) -> usize {
    match value.to_i64() {
        Some(_) => 1,
        None => 3 + value.bits() / 512,
    }
}

/// Two ties that give one pair different values.
struct Conflict {
    pair: (u32, u32),
    lines: [u32; 2],
    values: [Value; 2],
    reversed: bool,
}

impl Conflict {
    fn new(first: &Tie, second: &Tie) -> Self {
        Self {
            pair: (second.from, second.to),
            lines: [first.line, second.line],
            values: [first.value.clone(), second.value.clone()],
            reversed: first.from != second.from,
        }
    }

    fn fault<'a>(self, name: impl Fn(u32) -> &'a str) -> Fault {
        let [first, second] = self.values.map(|value| quoted(&value.to_string()));
        let (from, to) = (quoted(name(self.pair.0)), quoted(name(self.pair.1)));
        let directed = if self.reversed {
            message!("read each way by itself with {}, or ", option::DIRECTED.on())
        } else {
            Message::default()
        };
        let message = message!(
            "the pair {from}, {to} has the value {second} here and {first} on line {}; {}choose with {}",
            self.lines[0].to_string(),
            directed,
            option::REPEATS.one_of(&["first", "last", "latest", "sum", "mean", "min", "max"])
        );
        Fault::at(self.lines[1] as usize, message)
    }
}

#[derive(Default)]
struct Tally {
    one_way: usize,
    mutual: usize,
    negative: usize,
    zero: usize,
    repeats: usize,
}

impl Tally {
    fn count(&mut self, value: &Value, mutual: bool) {
        *if mutual { &mut self.mutual } else { &mut self.one_way } += 1;
        self.negative += usize::from(value.is_negative());
        self.zero += usize::from(value.is_zero());
    }

    fn summary(&self, reason: Option<Message>) -> Note {
        let ties = match (self.one_way, self.mutual) {
            (0, 0) => return Note::fact("no ties"),
            (0, mutual) => counted(mutual, "undirected tie"),
            (one_way, 0) => counted(one_way, "directed tie"),
            (one_way, mutual) => format!("{one_way} directed and {}", counted(mutual, "undirected tie")),
        };
        let signs = [(self.negative, "negative"), (self.zero, "zero")].into_iter().filter(|&(count, _)| count > 0);
        let kind = if reason.is_some() { NoteKind::Guess } else { NoteKind::Fact };
        let remarks: Vec<_> = signs.map(|(count, sign)| message!("{count} {sign}")).chain(reason).collect();
        let message =
            if remarks.is_empty() { ties.into() } else { message!("{ties} ({})", Message::join(remarks, "; ")) };
        Note { kind, message }
    }
}
