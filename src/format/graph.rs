//! Simple undirected graphs, the sources of the reductions.

use std::path::Path;

use super::fault::Parsed;
use super::network::{Direction, Network};
use super::options::Repeats;
use super::{Format, Loaded, ReadOptions, read_game};
use crate::{Result, Value};

/// A graph without loops, repeated edges or weights.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Graph {
    pub names: Vec<String>,
    /// Sorted pairs of positions in `names`, each with its lower end first.
    pub edges: Vec<(usize, usize)>,
    /// The number of vertices whose loop was dropped.
    pub loops: usize,
}

/// Reads any format as a graph: two vertices are adjacent if a positive tie joins them either way.
pub(crate) fn read_graph(path: &Path, options: &ReadOptions) -> Result<Graph> {
    let mut options = ReadOptions { class: None, ..options.clone() };
    options.choices.repeats.get_or_insert(Repeats::Max);
    let Loaded { game, loops, .. } = read_game(path, &options)?;
    if game.default_value().is_positive() {
        let pairs = super::limits::VALUES.check(game.agent_count().saturating_pow(2));
        pairs.map_err(|fault| fault.in_file(&super::display_name(path)))?;
    }
    let ties =
        game.agents().flat_map(|a| game.friends(a).into_iter().map(move |b| (a.min(b).index(), a.max(b).index())));
    let mut edges: Vec<_> = ties.collect();
    edges.sort_unstable();
    edges.dedup();
    Ok(Graph { names: game.agents().map(|agent| game.name(agent).into()).collect(), edges, loops })
}

impl Graph {
    /// The game that [`read_game`] would make of this graph in a graph6 file. `name` is for messages.
    pub fn to_game(&self, name: &str, options: &ReadOptions) -> Result<Loaded> {
        self.network(options).and_then(Network::finish).map_err(|fault| fault.in_file(name))
    }

    pub(super) fn network<'a>(&self, options: &'a ReadOptions) -> Parsed<Network<'a>> {
        let mut network = Network::new(Format::Graph6, self.names.clone(), options);
        for &edge in &self.edges {
            network.add(edge, Value::ONE, Direction::Mutual, 1)?;
        }
        Ok(network)
    }
}
