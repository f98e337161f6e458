//! The sources that a validation goes through.

use itertools::Itertools;
use rand::SeedableRng;
use rand_pcg::Pcg64;
use serde_json::Value as Json;

use super::all_graphs::{MAX_ORDER, all_graphs};
use super::puzzles;
use super::random::{random_graph, random_market};
use crate::read::to_graph6;
use crate::study::gadget::{Gadget, GraphProblem, Market, PuzzleKind, Source};
use crate::{Error, Result, Value};

/// Random sources are meant to be solved by the hundred.
const MAX_RANDOM_SIZE: usize = 1_000;

/// A source, and how the user can tell it from the others.
pub(super) struct Case {
    pub label: String,
    pub source: Source,
    /// Its game, if that comes with it.
    pub gadget: Option<Gadget>,
}

/// A stream of sources for a [`Validator`](super::Validator).
pub struct Cases<'a> {
    pub(super) list: Box<dyn Iterator<Item = Result<Case>> + 'a>,
    /// Whether no source is smaller than an earlier one.
    pub(super) ascending: bool,
}

impl<'a> Cases<'a> {
    /// These sources, each with a label for the report. An error among them ends the validation.
    pub fn new(sources: impl IntoIterator<Item = Result<(String, Source)>, IntoIter: 'a>) -> Self {
        Self {
            list: Box::new(sources.into_iter().map_ok(|(label, source)| Case { label, source, gadget: None })),
            ascending: false,
        }
    }

    /// Sources of any problem, each with a label, whatever describes it, its answer, and the game that a reduction made
    /// of it. The validator's own reduction is not used, and a counterexample is not shrunk.
    pub fn given(cases: impl IntoIterator<Item = Result<(String, Json, bool, Gadget)>, IntoIter: 'a>) -> Self {
        let case = |(label, source, answer, gadget)| Case {
            label,
            source: Source::Given { source, answer },
            gadget: Some(gadget),
        };
        Self { list: Box::new(cases.into_iter().map_ok(case)), ascending: false }
    }

    /// The small puzzles with up to `most` clauses, sets or items, once up to a renumbering: formulas on three variables,
    /// sets among three or six elements, and items no larger than `most` for two or three bins that are nearly full.
    pub fn all_puzzles(kind: PuzzleKind, most: usize) -> Result<Self> {
        if most > puzzles::longest(kind) {
            let (name, longest) = (kind.name(), puzzles::longest(kind));
            return Err(Error::TooLarge(format!(
                "for `{name}`, `--up-to` goes to {longest}; for more, use `--random`"
            )));
        }
        let numbered = puzzles::all(kind, most).into_iter().zip(1..);
        let sources = numbered.map(|(puzzle, number)| Ok((format!("source {number}"), Source::Puzzle(puzzle))));
        Ok(Self { ascending: true, ..Self::new(sources) })
    }

    /// `count` seeded puzzles of at most `size` variables, elements or items, drawn so that both answers are common.
    pub fn random_puzzles(kind: PuzzleKind, count: usize, size: usize, seed: u64) -> Result<Self> {
        require_size(size, if kind == PuzzleKind::ExactCover { 3 } else { 1 })?;
        Ok(Self::random(count, seed, move |rng| Source::Puzzle(puzzles::random(rng, kind, size))))
    }

    /// Every graph of up to `most` vertices, which is at most 9, once per isomorphism class.
    pub fn all_graphs(problem: GraphProblem, most: usize) -> Result<Self> {
        if most > MAX_ORDER {
            return Err(Error::TooLarge(format!(
                "`--up-to` goes to {MAX_ORDER} vertices; for more, pipe nauty's `geng {most}` into the source `-`"
            )));
        }
        let sources = all_graphs(most).map(move |graph| {
            let code = to_graph6(graph.order(), &graph.edges().collect_vec());
            Ok((format!("graph6 {code}"), Source::Graph(problem.clone(), graph)))
        });
        Ok(Self { ascending: true, ..Self::new(sources) })
    }

    /// `count` seeded graphs of at most `size` vertices, drawn so that both answers are common.
    pub fn random_graphs(problem: GraphProblem, count: usize, size: usize, seed: u64) -> Result<Self> {
        problem.check()?;
        require_size(size, 1)?;
        Ok(Self::random(count, seed, move |rng| Source::Graph(problem.clone(), random_graph(rng, &problem, size))))
    }

    /// `count` seeded markets of at most `size` workers and firms. Without a threshold, their optima are compared.
    pub fn random_markets(threshold: Option<Value>, count: usize, size: usize, seed: u64) -> Result<Self> {
        require_size(size, 2)?;
        let draw =
            move |rng: &mut _| Source::Market(Market { threshold: threshold.clone(), ..random_market(rng, size) });
        Ok(Self::random(count, seed, draw))
    }

    fn random(count: usize, seed: u64, draw: impl Fn(&mut Pcg64) -> Source + 'a) -> Self {
        let mut rng = Pcg64::seed_from_u64(seed);
        Self::new((1..=count).map(move |number| Ok((format!("random source {number} of seed {seed}"), draw(&mut rng)))))
    }
}

fn require_size(size: usize, least: usize) -> Result<()> {
    if (least..=MAX_RANDOM_SIZE).contains(&size) {
        return Ok(());
    }
    Err(Error::Invalid(format!("`--size` must be between {least} and {MAX_RANDOM_SIZE}")))
}
