//! The concepts that have no encoding of their own. Clauses are added as witnesses turn up, and each shuts out only
//! unstable partitions. See `encodings/stability.md`.

use itertools::Itertools;
use rustsat::types::Lit;

use super::pairs::Pairs;
use crate::game::{Agent, Concept, Partition, Rule, Utility, Value, Witness};
use crate::sat::encode::counter::Counter;
use crate::sat::encode::encoding::Encoding;
use crate::sat::encode::formula::{Encoded, Formula, TRUE};

impl<'p> Encoding<'p> {
    /// Shuts out the partition that the witness beats, and others that it beats too.
    pub(crate) fn exclude_beaten(
        &mut self,
        formula: &mut Formula,
        concept: Concept,
        (partition, witness): (&Partition, &Witness),
    ) -> Encoded<()> {
        let game = self.setting.game;
        let levels = match *witness {
            Witness::Coalition(ref members) => members.iter().map(|&it| (it, game.utility(it, members))).collect_vec(),
            Witness::Rival(ref rival) => game.agents().zip(game.utilities(rival)).collect(),
            Witness::Exchange(a, b) => return self.exclude_exchange(formula, concept, partition, [a, b]),
            Witness::Move(_) => unreachable!("single moves are encoded from the start"),
        };
        let keeps = self.each_reaches(formula, &levels, false)?;
        if concept == Concept::Core {
            formula.clause(keeps);
            return Ok(());
        }
        let gains = self.each_reaches(formula, &levels, true)?;
        let clause = match concept {
            Concept::Popular => vec![Counter::new([keeps, gains].concat()).at_least(formula, levels.len())],
            _ => gains.into_iter().chain([formula.implying_all(keeps)]).collect(),
        };
        formula.clause(clause);
        Ok(())
    }

    /// Demands a partition that beats these utilities, under Pareto optimality or popularity.
    pub(crate) fn demand_rival(&mut self, formula: &mut Formula, concept: Concept, now: Vec<Value>) -> Encoded<()> {
        let levels = self.setting.game.agents().zip(now).collect_vec();
        let (keeps, gains) = (self.each_reaches(formula, &levels, false)?, self.each_reaches(formula, &levels, true)?);
        if concept == Concept::Pareto {
            keeps.iter().for_each(|&keeps| formula.clause([keeps]));
            formula.clause(gains);
        } else {
            // One who gains counts twice and one who ties once, so n is a tied vote.
            let wins = Counter::new([keeps, gains].concat()).at_least(formula, levels.len() + 1);
            formula.clause([wins]);
        }
        Ok(())
    }

    /// Where sizes are the only rules, the two never count again, whatever their coalitions. Elsewhere, these two
    /// coalitions are not both taken again.
    fn exclude_exchange(
        &mut self,
        formula: &mut Formula,
        concept: Concept,
        partition: &Partition,
        [a, b]: [Agent; 2],
    ) -> Encoded<()> {
        let pairs = self.pairs(formula)?;
        let mut clause = vec![pairs.lit(a, b)];
        if pairs.game.rules().are_among(&[Rule::MaxSize, Rule::MinSize, Rule::MaxCoalitions, Rule::SizeCaps]) {
            for (agent, other) in [(a, b), (b, a)].into_iter().take(if concept == Concept::Swap { 2 } else { 1 }) {
                let there = pairs.sum(agent, other).into_iter().map(|(value, lit)| (-value, lit));
                let displaced = (pairs.values[agent.index()][other.index()].clone(), TRUE);
                clause.push(pairs.at_least(formula, there.chain(pairs.sum(agent, agent)).chain([displaced]), 0)?);
            }
        } else {
            for (agent, other) in [a, b].into_iter().cartesian_product(pairs.game.agents()) {
                let together = pairs.lit(agent, other);
                clause.push(if partition.are_together(agent, other) { !together } else { together });
            }
        }
        formula.clause(clause);
        Ok(())
    }

    /// For each agent, a literal that implies a utility at its level or, if `strictly`, above it.
    fn each_reaches(&mut self, formula: &mut Formula, levels: &[(Agent, Value)], strictly: bool) -> Encoded<Vec<Lit>> {
        let reaches = |&(agent, ref level): &(Agent, Value)| {
            if !self.setting.problem.demands_ir() {
                return self.pairs(formula)?.reaches(formula, agent, level, strictly);
            }
            let scaled = level * self.setting.scale(agent);
            let least = scaled.ceil().numerator() + u8::from(strictly && scaled.is_integer());
            self.layout.utility(formula, &self.setting, agent)?.at_least(formula, &least)
        };
        levels.iter().map(reaches).collect()
    }

    /// A literal that implies that the counted agents' utilities, which may be negative, sum to `level` or more.
    pub(in crate::sat::encode) fn signed_total(
        &mut self,
        formula: &mut Formula,
        level: &Value,
        strictly: bool,
    ) -> Encoded<Lit> {
        let problem = self.setting.problem;
        super::require_additive(problem)?;
        let pairs = self.pairs(formula)?;
        let row = |agent| pairs.coalition(agent).map(move |(other, lit)| (pairs.game.value(agent, other).clone(), lit));
        pairs.is_positive(formula, problem.counted_agents().flat_map(row).chain([(-level, TRUE)]).collect(), strictly)
    }

    fn pairs(&mut self, formula: &mut Formula) -> Encoded<&Pairs<'p>> {
        let pairs = match self.pairs.take() {
            Some(pairs) => pairs,
            None => Pairs::new(formula, &self.setting, &mut self.layout, &self.style)?,
        };
        Ok(self.pairs.insert(pairs))
    }
}

impl Pairs<'_> {
    /// As [`Encoding::each_reaches`], for a utility of any sign. Times its divisor, the comparison is linear.
    pub(super) fn reaches(&self, formula: &mut Formula, agent: Agent, level: &Value, strictly: bool) -> Encoded<Lit> {
        let kind = self.game.utility_kind();
        let term = |(other, lit)| match kind {
            Utility::ModifiedFractional if other == agent => (Value::ZERO, lit),
            Utility::Additive if other != agent => (self.game.value(agent, other).clone(), lit),
            _ => (self.game.value(agent, other) - level, lit),
        };
        let reaches = self.is_positive(formula, self.coalition(agent).map(term).collect(), strictly)?;
        if kind != Utility::ModifiedFractional {
            return Ok(reaches);
        }
        // Alone, the divisor above is 0.
        let companions = self.coalition(agent).filter(|&(other, _)| other != agent).map(|(_, lit)| lit).collect_vec();
        let has_company = formula.or(&companions);
        let zero_reaches = level.is_negative() || level.is_zero() && !strictly;
        Ok(if zero_reaches {
            formula.implying_any([reaches, !has_company])
        } else {
            formula.implying_all([reaches, has_company])
        })
    }

    /// A literal that implies that the sum is above zero or, unless `strictly`, zero.
    fn is_positive(&self, formula: &mut Formula, terms: Vec<(Value, Lit)>, strictly: bool) -> Encoded<Lit> {
        let scale = Value::integer_scale(terms.iter().map(|(weight, _)| weight));
        self.at_least(formula, terms.iter().map(|(weight, lit)| ((weight * &scale).numerator(), *lit)), strictly.into())
    }
}
