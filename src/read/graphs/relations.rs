//! Chooses among the relations or matrices of a Pajek or DL file.

use crate::read::fault::{Fault, Parsed, listed};
use crate::read::names::pick;
use crate::read::network::Network;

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
            Some(wanted) => pick(wanted, titles, "--matrix")?,
            None if titles.len() <= 1 => return Ok(Self { liking: 0, dislike: None }),
            None => {
                return Err(Fault::new(format!(
                    "the file holds {} matrices: {}; choose one with --matrix, and perhaps one of dislikes with \
                     --negative-matrix",
                    titles.len(),
                    listed(titles)
                )));
            }
        };
        let dislike =
            options.negative_matrix.as_ref().map(|wanted| pick(wanted, titles, "--negative-matrix")).transpose()?;
        if dislike == Some(liking) {
            return Err(Fault::new("--matrix and --negative-matrix are the same; choose two different ones"));
        }
        let chosen: Vec<_> = [liking].into_iter().chain(dislike).map(|at| listed([&titles[at]])).collect();
        network.details.push(format!("matrix {}", chosen.join(" minus ")));
        Ok(Self { liking, dislike })
    }

    /// Prepares the network for this relation's ties, and tells whether they are wanted.
    pub fn enter(self, relation: usize, network: &mut Network) -> bool {
        network.subtracting = self.dislike == Some(relation);
        network.subtracting || relation == self.liking
    }
}
