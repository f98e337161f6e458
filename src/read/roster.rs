//! A roster beside the game's file: it says who the people are, and the file what they think of each other.

use std::path::Path;

use itertools::Itertools;

use super::choices::{Choice, IN_ROSTER};
use super::fault::{AtLine, Fault, Parsed};
use super::network::Network;
use super::note::Note;
use super::table::context::Context;
use super::table::directory::Directory;
use super::table::room_table::RoomTable;
use super::{Format, ReadOptions, further, table, values};
use crate::message::message;
use crate::option;
use crate::words::text::counted;

pub(super) struct Roster<'a> {
    file: String,
    people: Directory<'a>,
    network: Network<'a>,
}

impl<'a> Roster<'a> {
    /// The options without those that speak of the layout of the game's file.
    pub fn options(options: &ReadOptions) -> ReadOptions {
        let (friend_columns, foe_columns) = Default::default();
        ReadOptions { header: None, format: None, friend_columns, foe_columns, ..options.clone() }
    }

    /// Takes the choices whose columns it has out of `choices`.
    pub fn read(
        path: &Path,
        options: &'a ReadOptions,
        choices: &mut Vec<Choice>,
        rooms: Option<&RoomTable<'a>>,
    ) -> Parsed<Self> {
        let is_marked = |choice: &Choice| choice.option == option::COLUMN && choice.columns[0].starts_with(IN_ROSTER);
        let may_be_own =
            |choice: &Choice| is_marked(choice) || (choice.role.describes() && choice.option != option::COLUMN);
        let mut own = choices.extract_if(.., |choice| may_be_own(choice)).collect_vec();
        own.iter_mut()
            .filter(|choice| is_marked(choice))
            .for_each(|choice| _ = choice.columns[0].drain(..IN_ROSTER.len()));
        let context = Context { options, choices: own, rooms, roster: None, is_roster: true };
        further::read(path, options, |file| {
            let mut network = table::read(&file.grid, Some(Format::WishList), &context)?;
            values::settle(&mut network)?;
            choices.extend(network.passed_on.iter().map(|&at| context.choices[at].clone()));
            network.entries.iter_mut().for_each(|column| column.file = Some(file.name.clone()));
            for note in network.notes.iter_mut().filter(|note| note.kind.is_warning()) {
                note.message = message!("in {}, {}", file.name.as_str(), note.message.clone());
            }
            network.notes.extend(file.warning);
            let people = network.directory.take().ok_or_else(|| Fault::new("a roster has a row for each person"))?;
            Ok(Self { file: file.name, people, network })
        })
    }

    pub fn people(&self) -> &Directory<'a> {
        &self.people
    }

    /// Makes the roster's people the network's agents. A name that is not among them is refused, as in a survey.
    pub fn join(mut self, network: &mut Network<'a>) -> Parsed<()> {
        if matches!(network.format, Format::Game | Format::PrefLib) {
            let title = network.format.title();
            return Err(Fault::new(message!("a {title} has its own agents; leave out {}", option::ROSTER)));
        }
        let listed = self.people.names().len();
        // A survey was read with the roster's people at hand.
        if network.directory.is_none() {
            let (mut people, names) = (self.people, std::mem::take(&mut network.names));
            let lines = network.first_lines(names.len());
            people.admit(lines.iter().copied().zip(names.iter().map(String::as_str)))?;
            let places: Vec<_> =
                names.iter().zip(lines).map(|(name, line)| people.resolve(name, None).at(line)).try_collect()?;
            network.notes.extend(people.take_remarks());
            network.renumber(&places, people.names().into());
            network.directory = Some(people);
        }
        network.notes.push(Note::fact(format!("{} from {}", counted(listed, "row"), self.file)));
        network.notes.append(&mut self.network.notes);
        network.absorb(self.network)
    }
}
