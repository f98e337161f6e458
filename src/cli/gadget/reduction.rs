//! The arguments that name a reduction and its source.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use crate::cli::console;
use crate::cli::input::ReadArgs;
use crate::cli::search::at_least_one;
use crate::read::{self, ReadOptions, display_name, parse_value};
use crate::study::gadget::{Graph, GraphProblem, Market, Puzzle, PuzzleKind, Source, TwoValues, read_market};
use crate::words::text::counted;
use crate::{Class, Error, Result, Value};

/// The least k and s for which the paper's problems are hard.
const DEFAULT_BOUND: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Name {
    /// Partition into triangles, to an AEG (Theorem 3.1)
    Triangles,
    /// k-colouring, to an AEG with at most k coalitions (Theorem 6.2)
    #[value(alias = "coloring")]
    Colouring,
    /// Partition into cliques of s, to a game of two values with coalitions of at most s (Theorem 6.3)
    CliqueFactor,
    /// Two-sided Nash welfare of workers and firms, to a game with the same products (Theorem 5.1)
    TwoSided,
    /// 3-SAT, for a reduction of your own
    #[value(alias = "3-sat", alias = "3sat")]
    Sat,
    /// Exact cover by 3-sets, for a reduction of your own
    ExactCover,
    /// Bin packing, for a reduction of your own
    BinPacking,
    /// A clique of k vertices, for a reduction of your own
    Clique,
}

/// What is asked of the sources.
#[derive(Clone)]
pub(super) enum Asked {
    Graph(GraphProblem),
    Market,
    Puzzle(PuzzleKind),
}

#[derive(Debug, clap::Args)]
pub(super) struct ReductionArgs {
    /// The source problem and its reduction
    #[arg(id = "reduction", value_name = "REDUCTION", required = true)]
    name: Option<Name>,

    /// colouring: the number of colours; clique: its size [default: 3]
    #[arg(short = 'k', long, visible_alias = "colours", alias = "colors", value_name = "K", value_parser = at_least_one)]
    #[arg(help_heading = "Reduction", allow_negative_numbers = true)]
    max_coalitions: Option<usize>,

    /// clique-factor: the size of the cliques [default: 3]
    #[arg(short = 's', long, value_name = "S", value_parser = at_least_one)]
    #[arg(help_heading = "Reduction", allow_negative_numbers = true)]
    max_size: Option<usize>,

    /// clique-factor: the value of an edge, above 0 [default: that of --class, else of an AEG]
    #[arg(long, value_name = "A", requires = "beta", conflicts_with = "class", value_parser = parse_value)]
    #[arg(allow_hyphen_values = true, help_heading = "Reduction")]
    alpha: Option<Value>,

    /// clique-factor: the value of any other pair, below alpha
    #[arg(long, value_name = "B", requires = "alpha", value_parser = parse_value)]
    #[arg(allow_hyphen_values = true, help_heading = "Reduction")]
    beta: Option<Value>,

    /// two-sided: the product that an assignment must reach; overrides the file's
    #[arg(long, value_name = "P", allow_negative_numbers = true, help_heading = "Reduction")]
    pub threshold: Option<Value>,

    #[command(flatten)]
    read: ReadArgs,
}

impl ReductionArgs {
    /// An error if the options do not fit the reduction.
    pub(super) fn asked(&self) -> Result<Asked> {
        let name = self.name.ok_or_else(|| Error::Invalid("name the reduction".into()))?;
        let given = [
            (self.max_coalitions.is_some() && name != Name::Clique, "-k", Name::Colouring, "colouring"),
            (self.max_size.is_some(), "-s", Name::CliqueFactor, "clique-factor"),
            (self.alpha.is_some(), "--alpha", Name::CliqueFactor, "clique-factor"),
            (self.read_options().class == Some(Class::Afg), "--class afg", Name::CliqueFactor, "clique-factor"),
            (self.threshold.is_some(), "--threshold", Name::TwoSided, "two-sided"),
        ];
        if let Some((_, flag, _, owner)) = given.iter().find(|&&(is_given, _, owner, _)| is_given && owner != name) {
            return Err(Error::Invalid(format!("`{flag}` belongs to the reduction `{owner}` only; leave it out")));
        }
        let problem = match name {
            Name::Triangles => GraphProblem::Triangles,
            Name::Colouring => GraphProblem::Colouring { colours: self.max_coalitions.unwrap_or(DEFAULT_BOUND) },
            Name::CliqueFactor => {
                GraphProblem::CliqueFactor { size: self.max_size.unwrap_or(DEFAULT_BOUND), values: self.values() }
            }
            Name::Clique => GraphProblem::Clique { size: self.max_coalitions.unwrap_or(DEFAULT_BOUND) },
            Name::TwoSided => return Ok(Asked::Market),
            Name::Sat => return Ok(Asked::Puzzle(PuzzleKind::Sat)),
            Name::ExactCover => return Ok(Asked::Puzzle(PuzzleKind::ExactCover)),
            Name::BinPacking => return Ok(Asked::Puzzle(PuzzleKind::BinPacking)),
        };
        problem.check().map(|()| Asked::Graph(problem))
    }

    /// Whether the paper's game is being shaped, which means nothing to a user's command.
    pub(super) fn sets_values(&self) -> bool {
        self.alpha.is_some() || self.read_options().class.is_some()
    }

    pub(super) fn read_options(&self) -> ReadOptions {
        self.read.options()
    }

    /// Reads one source, and says on standard error what was read. A positive tie either way is an edge.
    pub(super) fn load(&self, path: &Path) -> Result<Source> {
        let name = display_name(path);
        let source = match self.asked()? {
            Asked::Graph(problem) => {
                let graph = Graph::of_friendships(&self.read.load(path)?.game);
                return Ok(Source::Graph(
                    problem,
                    graph.map_err(|error| Error::input(&name, None, error.to_string()))?,
                ));
            }
            Asked::Market => {
                let market = read_market(path)?;
                Source::Market(Market { threshold: self.threshold.clone().or(market.threshold), ..market })
            }
            Asked::Puzzle(kind) => match Puzzle::read(path)? {
                puzzle if puzzle.kind() == kind => return Ok(Source::Puzzle(puzzle)),
                puzzle => {
                    let message = format!("this is a source of `{}`; name that reduction", puzzle.kind().name());
                    return Err(Error::input(&name, None, message));
                }
            },
        };
        console::note(format_args!("read {name}: a market of {}", extent(&source)));
        Ok(source)
    }

    fn values(&self) -> TwoValues {
        match self.alpha.clone().zip(self.beta.clone()) {
            Some((alpha, beta)) => TwoValues::Fixed { alpha, beta },
            None => TwoValues::Class(self.read_options().class.unwrap_or(Class::Aeg)),
        }
    }
}

/// A reduction with one source.
#[derive(Debug, clap::Args)]
pub(super) struct SourceArgs {
    #[command(flatten)]
    reduction: ReductionArgs,

    /// A graph in any format that hedonash reads, or a market file for two-sided; `-` for standard input
    #[arg(id = "source", value_name = "SOURCE", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
}

impl SourceArgs {
    /// Reads the source, and warns if its theorem does not cover it.
    pub(super) fn load(&self) -> Result<Source> {
        let source = self.reduction.load(&self.path)?;
        if let Some(reason) = source.outside_premise() {
            console::note(format_args!("warning: outside the premise, so the game may answer otherwise: {reason}"));
        }
        Ok(source)
    }
}

/// A graph of a stream, with a warning if it had loops. `origin` names it.
pub(super) fn graph_source(problem: GraphProblem, graph: read::Graph, origin: &str) -> Source {
    if graph.loops > 0 {
        console::note(format_args!(
            "warning: {origin}: dropped {}, as a source graph has none",
            counted(graph.loops, "loop")
        ));
    }
    Source::Graph(problem, Graph::with_edges(graph.names, graph.edges))
}

/// "5 vertices and 7 edges", "4 workers and 2 firms".
pub(super) fn extent(source: &Source) -> String {
    match source {
        Source::Graph(_, graph) if graph.order() == 1 => "1 vertex".to_owned(),
        Source::Graph(_, graph) => format!("{} vertices and {}", graph.order(), counted(graph.edge_count(), "edge")),
        Source::Puzzle(puzzle) => puzzle.in_words().0,
        Source::Given { .. } => String::new(),
        Source::Market(market) => {
            format!("{} and {}", counted(market.workers.len(), "worker"), counted(market.firms.len(), "firm"))
        }
    }
}
