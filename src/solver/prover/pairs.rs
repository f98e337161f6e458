//! Proofs on pairs: the pair engine's relaxation suggests the duals, and only what the checker concludes from them counts.

use itertools::Itertools;

use super::halt::{Halt, Proving};
use super::write;
use crate::certificate::check::goal::{Goal, Measure};
use crate::certificate::check::pairwise::{Fact, Inequality, Pairs, Tangents};
use crate::certificate::check::prices::{Decision, MOST_PRICE};
use crate::certificate::check::proof::MOST_DEPTH;
use crate::certificate::check::text::Step;
use crate::certificate::check::{Member, Tick};
use crate::certificate::value;
use crate::game::Partition;
use crate::solver::pairs::{self, Descent, Fixings, Node, PairRelaxation, Values, Verdict};
use crate::solver::search::Search;

const GIVEN_UP: Halt = Halt::Beyond("pairs do not settle it");
/// A step is long, so it is worth writing only if it fixes one in so many of the open pairs.
const FIXED_PART: usize = 4;

pub(super) struct PairProver<'a> {
    search: &'a Search<'a>,
    goal: &'a Goal<'a>,
    values: Values,
    descent: Descent,
    /// What a unit of the engine's measure is in the checker's, and the same for each agent's slope.
    unit: f64,
    slope_units: Vec<f64>,
    /// The engine's picture of the case at hand; `None` if it has no partition.
    node: Option<Node>,
    case: Vec<Decision>,
    facts: Vec<Fact>,
    /// The second sides of the splits, each with how much of the case and of the facts it shares.
    waiting: Vec<([usize; 2], Decision, Option<Node>)>,
    pub text: String,
    pub work: usize,
}

impl<'a> PairProver<'a> {
    pub(super) fn suits(search: &Search, goal: &Goal, hint: &Partition) -> bool {
        let is_concave = match goal.measure {
            Measure::Logarithm => goal.floor_is_strict,
            Measure::Sum(_) => true,
            Measure::Nothing | Measure::Count => false,
        };
        is_concave
            && search.parameters.pair_engine
            && goal.model.agents <= search.parameters.pairs_most_agents
            && pairs::is_exact_for(search.scaled)
            && pairs::has_large_coalitions(hint, search.parameters)
    }

    /// `unit` is what a unit of utility, or of its natural logarithm, is in the goal's measure.
    pub(super) fn new(search: &'a Search, goal: &'a Goal, hint: &Partition, unit: f64, tick: Tick) -> Proving<Self> {
        let (mut values, unit) = (Values::new(search), unit / search.scaled.measure_per_unit());
        // The checker knows no steps between products.
        values.is_granular &= matches!(goal.measure, Measure::Sum(_));
        let known = values.connected_parts(|_, [a, b]| hint.labels()[a] == hint.labels()[b]);
        let fixed = |pairs: Pairs| {
            let all = (0..goal.model.agents).array_combinations();
            Fixings::of(&values, &all.filter_map(|[a, b]| Some((a, b, pairs.get(a, b)?))).collect_vec())
        };
        let root = Pairs::new(goal, &[], &[], tick)?.and_then(fixed).map(|it| Node::root(it, Some(known.clone())));
        let mut descent = Descent::new(PairRelaxation::new(&values, Some(&known)));
        let node = root.map(|root| descent.enter(&values, root));
        let steps = goal.model.values.iter().map(|row| value(&row.step()));
        let slope_units =
            steps.zip(&search.scaled.scales).map(|(step, scale)| unit * (&step * scale).to_f64()).collect();
        let (case, facts, waiting, text) = Default::default();
        Ok(Self { search, goal, values, descent, unit, slope_units, node, case, facts, waiting, text, work: 0 })
    }

    /// Makes one round of the relaxation, and says whether the proof is complete.
    pub(super) fn round(&mut self, tick: Tick) -> Proving<bool> {
        let is_closed = self.work_on_case(tick)?;
        self.work += std::mem::take(&mut self.descent.relaxation.work) as usize;
        if is_closed {
            let Some(([depth, known], decision, node)) = self.waiting.pop() else { return Ok(true) };
            self.case.truncate(depth);
            self.facts.truncate(known);
            self.enter(decision, node);
        }
        Ok(false)
    }

    fn enter(&mut self, decision: Decision, node: Option<Node>) {
        self.case.push(decision);
        self.node = node.map(|node| self.descent.enter(&self.values, node));
    }

    /// Says whether the case is closed.
    fn work_on_case(&mut self, tick: Tick) -> Proving<bool> {
        let Some(mut node) = self.node.take().filter(|_| self.descent.relaxation.has_choice(&self.values)) else {
            let pairs = Pairs::new(self.goal, &self.case, &self.facts, tick)?;
            let closes = pairs.is_none_or(|pairs| pairs.utopia_falls_short());
            return if closes { write::step(&mut self.text, &Step::Utopia).map(|()| true) } else { Err(GIVEN_UP) };
        };
        let (relaxation, cutoff) = (&mut self.descent.relaxation, self.goal.target as f64 / self.unit);
        let found = relaxation.improve(&self.values);
        node.bound = node.bound.min(found);
        if found < cutoff
            || FIXED_PART * relaxation.decided(&self.values, found - cutoff).len() > relaxation.free_pairs()
        {
            let Some(facts) = self.conclude(tick)? else { return Ok(true) };
            let pairs = facts.iter().map(|&(a, b, together)| (a.into(), b.into(), together)).collect_vec();
            self.facts.extend(facts);
            if !self.descent.fix(&self.values, &mut node, &pairs) {
                return Ok(false);
            }
        }
        let limits = [cutoff, self.search.parameters.prover_widest_gap];
        let verdict = self.descent.go_on(self.search, &self.values, &mut node, limits);
        match (verdict, self.descent.relaxation.branching_pair(&self.values)) {
            (Verdict::Hopeless, _) => return Err(GIVEN_UP),
            (Verdict::Stalled, Some(pair)) => self.split(&node, self.values.pairs[pair].agents())?,
            _ => self.node = Some(node),
        }
        Ok(false)
    }

    fn split(&mut self, node: &Node, pair: [usize; 2]) -> Proving<()> {
        if self.case.len() >= MOST_DEPTH {
            return Err(GIVEN_UP);
        }
        let ([a, b], mut apart) = (pair.map(|agent| agent as Member), node.child(pair, false));
        write::step(&mut self.text, &Step::Pair(a, b))?;
        apart.iter_mut().for_each(|apart| apart.start = Some(self.descent.relaxation.clone()));
        self.waiting.push(([self.case.len(), self.facts.len()], Decision::Apart(a, b), apart));
        self.enter(Decision::Together(a, b), node.child(pair, true));
        Ok(())
    }

    /// What the checker makes of the present duals, as [`Pairs::bound`] has it. The step is written if it gains anything.
    fn conclude(&mut self, tick: Tick) -> Proving<Option<Vec<Fact>>> {
        let (relaxation, whole) = (&self.descent.relaxation, |price: f64| (price.round() as i64).clamp(0, MOST_PRICE));
        let slopes =
            relaxation.slopes().iter().zip(&self.slope_units).map(|(slope, unit)| whole(slope * unit)).collect();
        let cuts = relaxation.priced_cuts().map(|(across, has_within, dual)| {
            let sides = self.sides(across);
            let lone = sides.iter().min_by_key(|side| side.len()).map_or(0, |side| side[0]);
            (if has_within { Inequality::Sides(sides) } else { Inequality::Seats(lone) }, whole(dual * self.unit))
        });
        let tangents = Tangents { slopes, cuts: cuts.filter(|&(_, price)| price > 0).collect() };
        self.work += 600 * tangents.cuts.len() + 40 * self.goal.model.agents.pow(2);
        let pairs = Pairs::new(self.goal, &self.case, &self.facts, tick)?;
        let facts = pairs.map_or(Ok(None), |pairs| pairs.bound(&tangents, tick))?;
        if facts.as_ref().is_none_or(|facts| !facts.is_empty()) {
            write::step(&mut self.text, &Step::Tangents(tangents))?;
        }
        Ok(facts)
    }

    /// The two sets between which these are all the pairs.
    fn sides(&self, across: &[u32]) -> [Vec<Member>; 2] {
        let pairs = || across.iter().map(|&pair| self.values.pairs[pair as usize].agents());
        self.values.pairs[across[0] as usize].agents().map(|own| {
            let partners = pairs().filter(|pair| pair.contains(&own)).map(|[a, b]| (a + b - own) as Member);
            partners.sorted_unstable().collect()
        })
    }
}
