//! The four reductions of Pagano and Schlenga, and the way back from a partition to a solution.
//!
//! In every game the vertices or workers are the first agents, in the source's order; colours or firms follow.

use std::io::{self, Write};

use itertools::Itertools;
use rustc_hash::FxHashSet;
use serde::Serialize;
use serde_json::json;

use super::{Graph, GraphProblem, Groups, Market, Source, TwoValues};
use crate::read::write_game_with;
use crate::{Agent, Class, Constraints, Criteria, Error, Game, GameBuilder, Partition, Problem, Result, Value};

/// Colours and firms are each other's enemies, which takes a value for every pair of them.
const MAX_RIVALS: usize = 2_000;
/// A game file with a longer threshold could not be read back.
pub(super) const MAX_THRESHOLD_DIGITS: usize = 200_000;

/// A game whose answer should be its source's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Gadget {
    /// The game, with its bounds.
    pub game: Game,
    /// The objective and the stability that the question is about.
    pub criteria: Criteria,
    /// The product, sum or least utility that means yes. Without one, positive welfare does.
    pub threshold: Option<Value>,
}

impl Gadget {
    /// A gadget of one's own.
    pub fn new(game: Game, threshold: Option<Value>) -> Self {
        Self { game, criteria: Criteria::default(), threshold }
    }

    /// The paper's game for this source.
    pub fn build(source: &Source) -> Result<Self> {
        source.check()?;
        match source {
            Source::Graph(GraphProblem::Triangles, graph) => two_valued(graph, &TwoValues::Class(Class::Aeg), 3, None),
            Source::Graph(GraphProblem::CliqueFactor { size, values }, graph) => {
                two_valued(graph, values, *size, Some(*size))
            }
            Source::Graph(GraphProblem::Colouring { colours }, graph) => colouring(graph, *colours),
            Source::Market(market) => two_sided(market),
            _ => Err(Error::Invalid(format!(
                "the paper has no reduction from `{}`; validate one of your own, with `gadget validate --command`",
                source.problem_name()
            ))),
        }
    }

    /// The game under its criteria. Without individual rationality the objective is the sum, whichever they name.
    pub fn problem(&self) -> Problem {
        let objective = self.criteria.objective.filter(|_| !self.criteria.without_ir);
        Criteria { objective, ..self.criteria }.problem(self.game.clone()).expect("the default objective always fits")
    }

    /// Writes a game file that keeps the question and this comment.
    pub fn write(&self, comment: &str, out: &mut dyn Write) -> io::Result<()> {
        write_game_with(&self.game, Some(comment), (self.criteria, self.threshold.as_ref()), out)
    }

    /// The bounds and the threshold of this source's gadget, as the object of `gadget build --json`.
    pub fn summary(&self, source: &Source) -> impl Serialize + use<> {
        json!({
            "reduction": source.problem_name(),
            "agents": self.game.agent_count(),
            "max_coalitions": self.game.constraints().max_coalitions,
            "max_size": self.game.constraints().max_size,
            "threshold": self.threshold.as_ref().map(ToString::to_string),
            "outside_premise": source.outside_premise(),
        })
    }
}

impl Source {
    /// The result of the paper that this source's reduction proves.
    pub fn theorem(&self) -> &'static str {
        match self {
            Self::Graph(GraphProblem::Triangles, _) => "Theorem 3.1",
            Self::Graph(GraphProblem::Colouring { .. }, _) => "Theorem 6.2",
            Self::Graph(GraphProblem::CliqueFactor { .. }, _) => "Theorem 6.3",
            Self::Market(_) => "Theorem 5.1",
            _ => "no theorem",
        }
    }

    /// Why the theorem does not cover this source, whose game may then have another answer.
    pub fn outside_premise(&self) -> Option<String> {
        match self {
            Self::Graph(GraphProblem::Triangles, graph) => graph.find_k4().map(|mut four| {
                four.sort_unstable();
                format!("Theorem 3.1 needs a graph without K4, and {} form one", graph.listing(&four))
            }),
            Self::Graph(GraphProblem::Colouring { colours }, graph) if graph.order() < *colours => {
                Some(format!("Theorem 6.2 needs at least k = {colours} vertices, and the graph has {}", graph.order()))
            }
            _ => None,
        }
    }

    /// The solution that a partition of this source's gadget stands for, checked; or why it is none.
    pub(crate) fn map_back(&self, partition: &Partition) -> std::result::Result<Groups, String> {
        let members = self.members().len();
        let groups = match self {
            Self::Market(market) => staff(market, partition)?,
            _ => {
                let vertices = |coalition: &Vec<Agent>| {
                    coalition.iter().map(|agent| agent.index()).filter(|&vertex| vertex < members).collect_vec()
                };
                partition.coalitions().iter().map(vertices).filter(|group| !group.is_empty()).collect()
            }
        };
        self.fault(&groups).map_or(Ok(groups), Err)
    }
}

/// Theorems 3.1 and 6.3: an edge is worth α and any other pair β.
///
/// In coalitions of at most `size` no utility exceeds (size − 1)α, and only a clique of that size gives it, so the
/// product reaches its n-th power exactly on a clique factor. Theorem 3.1 has no bound: without a K4, none is needed.
fn two_valued(graph: &Graph, values: &TwoValues, size: usize, max_size: Option<usize>) -> Result<Gadget> {
    let (alpha, beta) = match values {
        TwoValues::Class(class) => class.values(graph.order()),
        TwoValues::Fixed { alpha, beta } => (alpha.clone(), beta.clone()),
    };
    let mut builder = GameBuilder::new(graph.names());
    builder.default_value(beta).constraints(Constraints { max_size, ..Constraints::default() });
    for (u, v) in graph.edges() {
        builder.set_mutual(Agent::new(u), Agent::new(v), alpha.clone());
    }
    let game = builder.build()?;
    let best_utility = &alpha * &Value::from_integer((size - 1).into());
    let log = [best_utility.numerator(), best_utility.denominator()].map(|part| Value::from_integer(part).ln());
    if (log[0] + log[1]) / std::f64::consts::LN_10 * graph.order() as f64 + 3.0 > MAX_THRESHOLD_DIGITS as f64 {
        return Err(Error::TooLarge(format!(
            "the threshold would have over {MAX_THRESHOLD_DIGITS} digits; take a smaller graph or a simpler alpha"
        )));
    }
    Ok(Gadget::new(game, Some(best_utility.pow(graph.order() as u32))))
}

/// Theorem 6.2: an AEG in at most k coalitions, in which neighbours are enemies and so are k added agents.
///
/// Individually rational coalitions are independent sets, each with one added agent, who is positive only in company.
fn colouring(graph: &Graph, colours: usize) -> Result<Gadget> {
    let added = rivals(graph.order(), colours, "colours")?;
    let taken: FxHashSet<&String> = graph.names().iter().collect();
    let fresh_name = |colour: usize| {
        let mut name = format!("colour-{colour}");
        while taken.contains(&name) {
            name.push('\'');
        }
        name
    };
    let mut builder = GameBuilder::new(graph.names().iter().cloned().chain((1..=colours).map(fresh_name)));
    let (friend, enemy) = Class::Aeg.values(graph.order() + colours);
    builder.default_value(friend).constraints(Constraints { max_coalitions: Some(colours), ..Constraints::default() });
    for (u, v) in graph.edges().chain(added) {
        builder.set_mutual(Agent::new(u), Agent::new(v), enemy.clone());
    }
    Ok(Gadget::new(builder.build()?, None))
}

/// Theorem 5.1: workers and firms keep their values, workers are neutral to each other, and firms are worth −H.
///
/// H exceeds what any firm can get, so no coalition has two firms and every product is that of an assignment.
/// It also exceeds 2n, as in the theorem's statement, which makes it 2n + 1 for the values 0, 1 and 2.
fn two_sided(market: &Market) -> Result<Gadget> {
    let (workers, firms) = (market.workers.len(), market.firms.len());
    let firm_pairs = rivals(workers, firms, "firms")?;
    let mut builder = GameBuilder::new(market.workers.iter().chain(&market.firms));
    let mut totals = vec![Value::ZERO; firms];
    for (worker, firm, tie) in market.all_ties() {
        totals[firm] += &tie.to_firm;
        let (worker, firm) = (Agent::new(worker), Agent::new(workers + firm));
        builder.set(worker, firm, tie.to_worker.clone()).set(firm, worker, tie.to_firm.clone());
    }
    let ceiling = totals.iter().map(Value::ceil).fold(Value::from(2).times(workers + firms), Value::max);
    let penalty = -&(&ceiling + &Value::ONE);
    for (a, b) in firm_pairs {
        builder.set_mutual(Agent::new(a), Agent::new(b), penalty.clone());
    }
    Ok(Gadget::new(builder.build()?, market.threshold.clone()))
}

/// Every pair among the `count` agents from `first` on.
fn rivals(first: usize, count: usize, what: &str) -> Result<impl Iterator<Item = (usize, usize)> + use<>> {
    if count > MAX_RIVALS {
        return Err(Error::TooLarge(format!("a gadget takes at most {MAX_RIVALS} {what}, and this one has {count}")));
    }
    Ok((first..first + count).array_combinations().map(|[a, b]| (a, b)))
}

/// Each firm's workers. One who is with no firm has utility 0 and loses nothing at the first firm.
fn staff(market: &Market, partition: &Partition) -> std::result::Result<Groups, String> {
    let mut staff = vec![Vec::new(); market.firms.len()];
    for coalition in partition.coalitions() {
        let (workers, firms) =
            coalition.split_at(coalition.partition_point(|agent| agent.index() < market.workers.len()));
        let firms = firms.iter().map(|firm| firm.index() - market.workers.len()).collect_vec();
        if let [a, b, ..] = firms[..] {
            let [a, b] = [a, b].map(|firm| market.firms[firm].escape_debug());
            return Err(format!("the firms `{a}` and `{b}` share a coalition"));
        }
        staff[firms.first().copied().unwrap_or(0)].extend(workers.iter().map(|worker| worker.index()));
    }
    Ok(staff)
}
