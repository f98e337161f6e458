//! Looks up the agents that an option or a further file names, by any name of theirs.

use super::fault::{Fault, Parsed, listed, quoted};
use super::names::suggestion;
use super::network::Network;
use super::table::directory::Directory;

pub(super) struct Participants<'a> {
    pub directory: Directory<'a>,
    /// The agent of each person in the directory. Those whom `--only` has left out have none.
    places: Vec<Option<usize>>,
}

impl<'a> Participants<'a> {
    pub fn of(network: &mut Network<'a>) -> Parsed<Self> {
        let mut directory = network.directory.take().unwrap_or_else(|| Directory::new(network.options));
        if directory.names().is_empty() {
            network.names.iter().try_for_each(|name| directory.add_exactly(name.clone()).map(drop))?;
        }
        // Those who stay have kept their order.
        let mut present = network.names.iter().enumerate().peekable();
        let places =
            directory.names().iter().map(|name| present.next_if(|(_, own)| *own == name).map(|(at, _)| at)).collect();
        Ok(Self { directory, places })
    }

    /// `None` for someone who takes no part.
    pub fn find(&self, name: &str) -> Parsed<Option<usize>> {
        match self.directory.fitting(name)[..] {
            [found] => Ok(self.places[found]),
            [] => {
                Err(Fault::new(format!("{} is not an agent{}", quoted(name), suggestion(name, self.directory.names()))))
            }
            ref several => {
                let several = listed(several.iter().map(|&agent| &self.directory.names()[agent]));
                Err(Fault::new(format!("{} could be any of {several}; write the name in full", quoted(name))))
            }
        }
    }
}
