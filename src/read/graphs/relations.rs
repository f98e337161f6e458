//! Chooses among the relations or matrices of a Pajek or DL file.

use crate::message::message;
use crate::option;
use crate::read::fault::{Fault, Parsed, listed};
use crate::read::names::pick;
use crate::read::network::Network;
use crate::read::note::Note;

/// The relations to read from a file that may hold several.
#[derive(Clone, Copy)]
pub(super) struct Relations {
    pub liking: usize,
    pub dislike: Option<usize>,
}

impl Relations {
    pub fn choose(titles: &[String], network: &mut Network) -> Parsed<Self> {
        let options = network.options;
        let liking = match &options.matrix {
            Some(wanted) => pick(wanted, titles, &option::MATRIX)?,
            None if titles.len() <= 1 => return Ok(Self { liking: 0, dislike: None }),
            None => {
                return Err(Fault::new(message!(
                    "the file holds {} matrices: {}; choose one with {}, and perhaps one of dislikes with {}",
                    titles.len(),
                    listed(titles),
                    option::MATRIX,
                    option::NEGATIVE_MATRIX
                )));
            }
        };
        let dislike = options
            .negative_matrix
            .as_ref()
            .map(|wanted| pick(wanted, titles, &option::NEGATIVE_MATRIX))
            .transpose()?;
        if dislike == Some(liking) {
            return Err(Fault::new(message!(
                "{} and {} are the same; choose two different ones",
                option::MATRIX,
                option::NEGATIVE_MATRIX
            )));
        }
        let chosen: Vec<_> = [liking].into_iter().chain(dislike).map(|at| listed([&titles[at]])).collect();
        network.notes.push(Note::fact(format!("matrix {}", chosen.join(" minus "))));
        Ok(Self { liking, dislike })
    }

    /// Prepares the network for this relation's ties, and tells whether they are wanted.
    pub fn enter(self, relation: usize, network: &mut Network) -> bool {
        network.subtracting = self.dislike == Some(relation);
        network.subtracting || relation == self.liking
    }
}
