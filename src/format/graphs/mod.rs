//! The formats of graph and network programs, a reader to a file.

pub(super) mod cplib;
mod declared;
pub(super) mod dimacs;
pub(super) mod gexf;
pub(super) mod gml;
pub(super) mod graph6;
pub(super) mod graphml;
pub(super) mod matrix_market;
pub(super) mod metis;
pub(super) mod node_link;
pub(super) mod pajek;
pub(super) mod ucinet;
pub(super) mod weight;

use super::fault::{Fault, Parsed, listed};
use super::names::pick;
use super::network::Network;

/// The relations to read from a file that may hold several.
#[derive(Clone, Copy)]
struct Relations {
    liking: usize,
    dislike: Option<usize>,
}

impl Relations {
    fn choose(titles: &[String], network: &mut Network) -> Parsed<Self> {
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
    fn enter(self, relation: usize, network: &mut Network) -> bool {
        network.subtracting = self.dislike == Some(relation);
        network.subtracting || relation == self.liking
    }
}

/// Splits at characters for which `separates` holds, except inside double quotes.
fn words(line: &str, separates: impl Fn(char) -> bool + Copy) -> impl Iterator<Item = &str> + Clone {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = Some(rest.trim_start_matches(separates)).filter(|rest| !rest.is_empty())?;
        let in_quotes = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let word;
        (word, rest) = in_quotes.unwrap_or_else(|| rest.split_at(rest.find(separates).unwrap_or(rest.len())));
        Some(word)
    })
}

/// An error unless the file holds as many things as its header, on this line, says.
pub(super) fn check_count(line: usize, declared: usize, found: usize, things: &str) -> Parsed<()> {
    let advice = match found.cmp(&declared) {
        std::cmp::Ordering::Equal => return Ok(()),
        std::cmp::Ordering::Less => "it is cut short, or the header needs mending",
        std::cmp::Ordering::Greater => "mend the header, or take out what is too much",
    };
    Err(Fault::at(line, format!("the header calls for {declared} {things}, but the file has {found}; {advice}")))
}
