//! A variable for each agent and numbered coalition. See `encodings/assignment.md`.
//!
//! Under a bound k there are k coalitions, numbered by first use. Without one, a coalition takes the position of
//! its first member as its number. Either way a partition has one numbering, so it has one model on these variables.

use std::ops::Range;

use fixedbitset::FixedBitSet;
use itertools::{EitherOrBoth, Itertools};
use rustc_hash::FxHashMap;
use rustsat::types::Lit;

use super::counting::{fails_by_counting, limit_count};
use super::place::Place;
use super::symmetry::Symmetry;
use crate::game::{Agent, Rules, SizeCap};
use crate::sat::encode::counter::{Counter, Tally, exactly_one};
use crate::sat::encode::formula::{Encoded, FALSE, Formula, TRUE};
use crate::sat::encode::linear::Linear;
use crate::sat::encode::quotient::Quotient;
use crate::sat::encode::setting::Setting;
use crate::sat::encode::style::Style;
use crate::sat::encode::sums::CoalitionSum;
use crate::sat::encode::utility::Utility;

/// What a variable costs in "exactly one" and in size bounds, for estimates.
const CLAUSES_PER_VARIABLE: u64 = 4;
/// Transitivity takes three clauses for every three agents. It speeds up refutations, which larger games never get to.
const MOST_TRANSITIVE: usize = 40;

pub(in crate::sat::encode) struct Assignment {
    /// For each agent, the coalitions open to it in rising order, with the literal for being there.
    choices: Vec<Vec<(usize, Lit)>>,
    slots: Vec<Slot>,
    together: FxHashMap<(Agent, Agent), Lit>,
    utilities: Vec<Option<Utility>>,
    diagram_budget: usize,
}

/// A numbered coalition, which may stay empty.
struct Slot {
    /// An agent who is in it if anyone is.
    founder: Option<Agent>,
    members: Vec<(Agent, Lit)>,
    size: Counter,
}

impl Slot {
    /// Demands `lit` if the coalition has a member. One that holds for an empty coalition anyway needs no condition.
    fn demand(&self, formula: &mut Formula, lit: Lit, holds_if_empty: bool) {
        if holds_if_empty {
            return formula.clause([lit]);
        }
        let witnesses = self.members.iter().filter(|&&(agent, _)| self.founder.is_none_or(|founder| founder == agent));
        witnesses.for_each(|&(_, here)| formula.clause([!here, lit]));
    }
}

impl Assignment {
    /// With `scored`, the counted agents' utilities will be asked for.
    pub(in crate::sat::encode) fn new(
        formula: &mut Formula,
        setting: &Setting,
        style: &Style,
        scored: bool,
    ) -> Encoded<Self> {
        let game = setting.game;
        // Every kind of rule must be encoded. `apart` and `alike` are in the setting's compatibility.
        let Rules {
            min_size,
            max_size,
            max_coalitions,
            size_caps,
            together,
            apart: _,
            alike: _,
            sums: _,
            first_room: _,
            spaces: _,
            kinds: _,
        } = game.rules();
        let symmetry = Symmetry::new(formula, setting, style.orders_twins)?;
        let by_first_use = *max_coalitions < game.agent_count();
        let founders = if by_first_use { symmetry.anchors } else { game.agent_count() };
        let founders = (0..*max_coalitions).map(|slot| (slot < founders).then(|| symmetry.order[slot])).collect_vec();
        let domains = domains(setting, &symmetry, &founders);
        let estimate = estimate(formula, setting, &domains, scored)?;
        formula.reserve(estimate)?;

        let mut members = vec![Vec::new(); founders.len()];
        let mut choices = vec![Vec::new(); game.agent_count()];
        for &agent in &symmetry.order {
            let domain = &domains[agent.index()];
            let is_fixed = domain.count_ones(..) == 1;
            for slot in domain.ones() {
                let lit = if is_fixed { TRUE } else { formula.fresh() };
                choices[agent.index()].push((slot, lit));
                members[slot].push((agent, lit));
            }
        }
        let slot = |(founder, members): (_, Vec<(Agent, Lit)>)| Slot {
            founder,
            size: Counter::new(members.iter().map(|&(_, lit)| lit)),
            members,
        };
        let mut this = Self {
            choices,
            slots: founders.into_iter().zip(members).map(slot).collect(),
            together: FxHashMap::default(),
            utilities: game.agents().map(|_| None).collect(),
            diagram_budget: style.diagram_budget / game.agent_count().max(16),
        };
        this.place_everyone(formula, setting)?;
        this.number_by_first_use(formula, &symmetry)?;
        for (&earlier, &later) in symmetry.twins.iter().flat_map(|class| class.iter().tuple_windows()) {
            this.order_twins(formula, earlier, later, !setting.compatibility.allows(earlier, later));
        }
        // Implied, but only by the pigeonhole principle: k incompatible agents leave none of k coalitions out.
        for (group, slot) in symmetry.spanning.iter().cartesian_product(0..this.slots.len()) {
            formula.clause(group.iter().map(|&agent| this.lit(Agent::new(agent), slot)));
        }
        this.bound_sizes(formula, setting, *min_size, *max_size)?;
        this.cap_sizes(formula, size_caps)?;
        this.bound_sums(formula, game.rules())?;
        for &(a, b) in together {
            let together = this.together(formula, a, b);
            formula.clause([together]);
        }
        for agent in game.agents().filter(|&agent| needs_sum(setting, agent)) {
            // A divisor changes no sign, so the sum alone decides.
            let mut sum = this.sum(formula, setting, agent)?;
            let accepts = sum.at_least(formula, &setting.least(agent))?;
            this.utilities[agent.index()] = Some(sum);
            formula.clause([accepts]);
        }
        let has_sums = !setting.problem.demands_ir() || scored && game.agents().any(|agent| needs_sum(setting, agent));
        if has_sums && game.agent_count() <= MOST_TRANSITIVE {
            this.close_triangles(formula, setting)?;
        }
        Ok(this)
    }

    pub(super) fn places(&self) -> Vec<Place> {
        let of_slot = |(coalition, slot): (usize, &Slot)| {
            slot.members.iter().map(|&(agent, lit)| Place { lit, coalition, members: vec![agent] }).collect_vec()
        };
        self.slots.iter().enumerate().flat_map(of_slot).collect()
    }

    pub(super) fn utility(&mut self, formula: &mut Formula, setting: &Setting, agent: Agent) -> Encoded<&mut Utility> {
        let mut utility = match self.utilities[agent.index()].take() {
            Some(utility) => utility,
            None => self.sum(formula, setting, agent)?,
        };
        if !setting.game.is_additive() && utility.is_sum() {
            let companions =
                setting.partners(agent).map(|(other, _)| self.together(formula, agent, other)).collect_vec();
            let largest = setting.largest.min(companions.len() + 1);
            let size = Tally::new(formula, companions.into_iter().chain([TRUE]), largest)?;
            let factors = (2..=largest).map(|size| (size, setting.factor(size))).collect();
            utility = Utility::of_quotient(utility, Quotient::new(size, factors), setting.least(agent));
        }
        Ok(self.utilities[agent.index()].insert(utility))
    }

    /// The sum of the agent's scaled values for its companions.
    fn sum(&mut self, formula: &mut Formula, setting: &Setting, agent: Agent) -> Encoded<Utility> {
        formula.checkpoint()?;
        let values = setting.scaled(agent).filter(|(_, value)| !value.is_zero());
        let terms =
            values.map(|(other, value)| (value.numerator(), self.together(formula, agent, other))).collect_vec();
        let values = terms.iter().filter(|(_, lit)| *lit != FALSE).map(|(value, _)| value.clone()).collect();
        let sum = Linear::new(terms, self.diagram_budget);
        Ok(Utility::of_sum(sum, values, setting.game.size_limit() - 1, setting.least(agent)))
    }

    pub(super) fn of_size(&mut self, formula: &mut Formula, size: usize) -> Encoded<Vec<Lit>> {
        let exactly = |slot: &mut Slot| {
            let bounds = [slot.size.at_least(formula, size), slot.size.at_most(formula, size)];
            let exact = formula.implying_all(bounds);
            let others = [slot.size.at_most(formula, size - 1), slot.size.at_least(formula, size + 1)];
            formula.clause(others.into_iter().chain([exact]));
            formula.checkpoint().map(|()| exact)
        };
        self.slots.iter_mut().map(exactly).collect()
    }

    /// Each agent is in one coalition, with its founder and without anyone incompatible.
    fn place_everyone(&self, formula: &mut Formula, setting: &Setting) -> Encoded<()> {
        for choices in &self.choices {
            formula.checkpoint()?;
            exactly_one(formula, choices.iter().map(|&(_, lit)| lit).collect());
        }
        for (number, slot) in self.slots.iter().enumerate() {
            let founded = slot.founder.map_or(TRUE, |founder| self.lit(founder, number));
            for (at, &(agent, here)) in slot.members.iter().enumerate() {
                formula.checkpoint()?;
                formula.clause([!here, founded]);
                for &(_, other) in
                    slot.members[..at].iter().filter(|(other, _)| !setting.compatibility.allows(agent, *other))
                {
                    formula.clause([!here, !other]);
                }
            }
        }
        Ok(())
    }

    /// An agent may be in a coalition without a founder only if an earlier agent is in the one before.
    fn number_by_first_use(&self, formula: &mut Formula, symmetry: &Symmetry) -> Encoded<()> {
        for slot in (1..self.slots.len()).filter(|&slot| self.slots[slot - 1].founder.is_none()) {
            formula.checkpoint()?;
            let mut previous_is_used = FALSE;
            for &agent in &symmetry.order {
                formula.clause([!self.lit(agent, slot), previous_is_used]);
                previous_is_used = formula.or(&[previous_is_used, self.lit(agent, slot - 1)]);
            }
        }
        Ok(())
    }

    /// The later twin's coalition has no lower number than the earlier one's, or with `strictly` a higher one.
    fn order_twins(&self, formula: &mut Formula, earlier: Agent, later: Agent, strictly: bool) {
        let mut rising = self.choices[earlier.index()].iter().peekable();
        let mut is_placed = FALSE;
        for &(slot, here) in &self.choices[later.index()] {
            while let Some(&(_, lit)) = rising.next_if(|(other, _)| other + usize::from(strictly) <= slot) {
                is_placed = formula.implying_any([is_placed, lit]);
            }
            formula.clause([!here, is_placed]);
        }
    }

    /// Bounds each coalition's size. An agent who must be positive is not alone, which in an AEG is all it takes.
    fn bound_sizes(
        &mut self,
        formula: &mut Formula,
        setting: &Setting,
        min_size: usize,
        max_size: usize,
    ) -> Encoded<()> {
        if fails_by_counting(setting.game) {
            formula.clause([]);
        }
        for slot in &mut self.slots {
            formula.checkpoint()?;
            let fits = slot.size.at_most(formula, max_size);
            formula.clause([fits]);
            let mut large_enough = FxHashMap::default();
            for &(agent, here) in &slot.members {
                let least = min_size.max(1 + usize::from(setting.must_be_positive(agent)));
                match slot.founder {
                    Some(founder) if founder != agent => {}
                    _ if least == 1 => {}
                    Some(_) if least == 2 => {
                        formula
                            .clause(slot.members.iter().map(|&(other, lit)| if other == agent { !lit } else { lit }));
                    }
                    _ => {
                        let enough = *large_enough.entry(least).or_insert_with(|| slot.size.at_least(formula, least));
                        formula.clause([!here, enough]);
                    }
                }
            }
        }
        Ok(())
    }

    /// For each size cap, all but its count of coalitions stay below its size.
    ///
    /// No coalition is tied to a room, so their numbers stay interchangeable, as numbering by first use assumes.
    fn cap_sizes(&mut self, formula: &mut Formula, caps: &[SizeCap]) -> Encoded<()> {
        for cap in caps {
            formula.checkpoint()?;
            let large = self.slots.iter_mut().map(|slot| !slot.size.at_most(formula, cap.size - 1)).collect();
            limit_count(formula, large, cap.count);
        }
        Ok(())
    }

    /// Each coalition's sums are within their bounds, unless it is empty, or is a room by itself that may be.
    fn bound_sums(&mut self, formula: &mut Formula, rules: &Rules) -> Encoded<()> {
        let is_vacant = |slot: &mut Slot| {
            let rooms =
                slot.members.iter().filter(|(agent, _)| rules.may_be_empty(agent.index())).map(|it| it.1).collect_vec();
            if rooms.is_empty() {
                return FALSE;
            }
            let parts = [formula.implying_any(rooms), slot.size.at_most(formula, 1)];
            formula.implying_all(parts)
        };
        let vacant = self.slots.iter_mut().map(is_vacant).collect_vec();
        for (rule, (slot, &vacant)) in rules.sums.iter().cartesian_product(self.slots.iter().zip(&vacant)) {
            formula.checkpoint()?;
            let terms = slot.members.iter().map(|&(agent, lit)| (rule.weight(agent), lit));
            let mut sum = CoalitionSum::new(terms, self.diagram_budget);
            let demand = |formula: &mut Formula, holds: Lit, holds_if_empty: bool| {
                let holds = if vacant == FALSE { holds } else { formula.implying_any([holds, vacant]) };
                slot.demand(formula, holds, holds_if_empty);
            };
            let low_enough = sum.at_most(formula, rule.most())?;
            demand(formula, low_enough, rule.most() >= 0);
            let high_enough = sum.at_least(formula, rule.least())?;
            demand(formula, high_enough, rule.least() <= 0);
        }
        Ok(())
    }

    /// Being together is transitive. The numbered coalitions imply that, but only once they are decided.
    fn close_triangles(&mut self, formula: &mut Formula, setting: &Setting) -> Encoded<()> {
        for [a, b, c] in setting.game.agents().array_combinations() {
            let [x, y, z] = [(a, b), (a, c), (b, c)]
                .map(|(a, b)| if setting.compatibility.allows(a, b) { self.together(formula, a, b) } else { FALSE });
            [[!x, !y, z], [!x, y, !z], [x, !y, !z]].into_iter().for_each(|clause| formula.clause(clause));
        }
        formula.checkpoint()
    }

    /// A literal that is true exactly if the two share a coalition.
    pub(super) fn together(&mut self, formula: &mut Formula, a: Agent, b: Agent) -> Lit {
        let (of_a, of_b) = (&self.choices[a.index()], &self.choices[b.index()]);
        match (&of_a[..], &of_b[..]) {
            (&[(slot, _)], _) => return self.lit(b, slot),
            (_, &[(slot, _)]) => return self.lit(a, slot),
            _ => {}
        }
        *self.together.entry((a.min(b), a.max(b))).or_insert_with(|| {
            let together = formula.fresh();
            for pair in of_a.iter().merge_join_by(of_b, |x, y| x.0.cmp(&y.0)) {
                let (x, y) = EitherOrBoth::map_any(pair, |x| x.1, |y| y.1).or(FALSE, FALSE);
                formula.clause([!x, !y, together]);
                formula.clause([!together, !x, y]);
                formula.clause([!together, x, !y]);
            }
            together
        })
    }

    fn lit(&self, agent: Agent, slot: usize) -> Lit {
        let choices = &self.choices[agent.index()];
        choices.binary_search_by_key(&slot, |&(slot, _)| slot).map_or(FALSE, |at| choices[at].1)
    }
}

/// Whether it takes more than company, or nothing at all, to keep the agent on the floor.
fn needs_sum(setting: &Setting, agent: Agent) -> bool {
    let strict = setting.must_be_positive(agent);
    setting.problem.demands_ir()
        && setting.partners(agent).any(|(_, value)| value.is_negative() || strict && value.is_zero())
}

/// For each agent, the coalitions that the numbering, the founders and its twins leave open.
fn domains(setting: &Setting, symmetry: &Symmetry, founders: &[Option<Agent>]) -> Vec<FixedBitSet> {
    let mut ranges: Vec<Range<usize>> = vec![0..founders.len(); symmetry.order.len()];
    for class in &symmetry.twins {
        let steps = class
            .iter()
            .copied()
            .tuple_windows()
            .map(|(a, b)| (a, b, usize::from(!setting.compatibility.allows(a, b))));
        let steps = steps.collect_vec();
        steps.iter().for_each(|&(a, b, step)| ranges[b.index()].start = ranges[a.index()].start + step);
        steps.iter().rev().for_each(|&(a, b, step)| ranges[a.index()].end = ranges[b.index()].end.saturating_sub(step));
    }
    let mut domains = vec![FixedBitSet::with_capacity(founders.len()); symmetry.order.len()];
    for (position, &agent) in symmetry.order.iter().enumerate() {
        let admits = |&slot: &usize| {
            founders[slot].is_none_or(|founder| founder == agent || setting.compatibility.allows(agent, founder))
        };
        let open = ranges[agent.index()].clone().take_while(|&slot| slot <= position).filter(admits);
        domains[agent.index()].extend(open);
    }
    domains
}

/// The number of clauses in the parts that grow with the cube of the number of agents.
fn estimate(formula: &mut Formula, setting: &Setting, domains: &[FixedBitSet], scored: bool) -> Encoded<u64> {
    let game = setting.game;
    let sizes = domains.iter().map(|domain| domain.count_ones(..) as u64).collect_vec();
    let summed =
        game.agents().map(|agent| scored && setting.problem.counts(agent) || needs_sum(setting, agent)).collect_vec();
    let mut clauses = sizes.iter().sum::<u64>() * CLAUSES_PER_VARIABLE;
    let is_open = |agent: &Agent| sizes[agent.index()] > 1;
    // Two who could be in one coalition need a clause there, unless they are compatible and indifferent.
    let mut earlier = vec![0; domains.first().map_or(0, FixedBitSet::len)];
    for a in game.agents().filter(is_open) {
        formula.checkpoint()?;
        for slot in domains[a.index()].ones() {
            clauses += earlier[slot];
            earlier[slot] += 1;
        }
        for (b, _) in setting.partners(a).take_while(|&(b, _)| b < a).filter(|(b, _)| is_open(b)) {
            let matters = |from: Agent, to: Agent| summed[from.index()] && !game.value(from, to).is_zero();
            if matters(a, b) || matters(b, a) {
                clauses += sizes[a.index()] + sizes[b.index()];
            } else {
                clauses -= domains[a.index()].intersection_count(&domains[b.index()]) as u64;
            }
        }
    }
    Ok(clauses)
}
