//! Compares one source with its game.

use super::{Reduced, Reduction, Validator, command};
use crate::certificate::{self, Certified, Question};
use crate::export::Threshold;
use crate::study::gadget::source::{Stopped, best_assignment};
use crate::study::gadget::{Gadget, Graph, Groups, Market, Source};
use crate::{Answer, Decision, Error, Options, Partition, Result, decide};

/// A source whose game has another answer, or a partition that maps back to no solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The source.
    pub source: Source,
    /// What the reduction made of it.
    pub gadget: Gadget,
    /// The source's solution, if it has one.
    pub solution: Option<Groups>,
    /// A partition that reaches the threshold, if there is one.
    pub partition: Option<Partition>,
    /// Why the partition maps back to no solution.
    pub fault: Option<String>,
}

#[derive(Debug)]
pub(super) enum Verdict {
    /// The answers that both sides gave: one, or two for a market's optimum.
    Agree(Vec<bool>),
    Differ(Box<Counterexample>),
    Outside(String),
    Undecided(String),
}

impl Validator {
    pub(super) fn compare(&self, source: &Source, options: &Options) -> Result<Verdict> {
        self.compare_with(source, None, options)
    }

    /// The same, but a `given` gadget stands in for the reduction.
    pub(super) fn compare_with(&self, source: &Source, given: Option<&Gadget>, options: &Options) -> Result<Verdict> {
        source.check()?;
        let stop = self.time_limit.map_or_else(|| options.stop.clone(), |limit| options.stop.within(limit));
        let options = &Options { stop, ..options.clone() };
        if matches!(source, Source::Graph(..) | Source::Market(_)) && source.members().is_empty() {
            return Ok(Verdict::Outside("a game needs an agent, and the graph has no vertex".to_owned()));
        }
        if let Some(reason) = self.outside_premise(source).filter(|_| !self.ignore_premise) {
            return Ok(Verdict::Outside(reason));
        }
        // A counterexample's vertices go by their numbers, as they must in its DIMACS file.
        let source = match source {
            Source::Graph(problem, graph) => {
                &Source::Graph(problem.clone(), Graph::numbered(graph.order(), graph.edges()))
            }
            _ => source,
        };
        let Ok(questions) = solved_questions(source, options) else {
            return Ok(Verdict::Undecided("the source problem was not solved in time".to_owned()));
        };
        let mut answers = Vec::new();
        for (question, solution) in questions {
            match self.compare_solved(question, solution, given, options)? {
                Verdict::Agree(answer) => answers.extend(answer),
                other => return Ok(other),
            }
        }
        Ok(Verdict::Agree(answers))
    }

    /// Why the paper does not cover the source. A user's reduction states its own premise.
    pub(super) fn outside_premise(&self, source: &Source) -> Option<String> {
        if self.tests_the_paper() { source.outside_premise() } else { None }
    }

    fn tests_the_paper(&self) -> bool {
        matches!(self.reduction, Reduction::Paper)
    }

    /// The game's answer. One that must be certified and is not in time counts as unknown.
    fn answer(&self, gadget: &Gadget, options: &Options) -> Result<Answer> {
        let (problem, threshold) = (gadget.problem(), gadget.threshold.as_ref());
        if !self.certify {
            return Ok(decide(&problem, threshold, options)?.answer);
        }
        let Certified { answer: Decision { answer, .. }, certificate } =
            certificate::decide(&problem, threshold, options)?;
        let text = match certificate {
            Ok(certificate) => certificate,
            Err(_) if options.stop.is_set() => return Ok(Answer::Unknown),
            Err(reason) => return Err(Error::TooLarge(format!("the answer has no certificate: {reason}"))),
        };
        let question =
            Question { threshold: Threshold::posed(None, threshold.cloned(), gadget.criteria, &problem)?, problem };
        match question.verify(text.text().as_bytes(), &options.stop)? {
            certificate::Verdict::Holds(_) => Ok(answer),
            certificate::Verdict::Stopped => Ok(Answer::Unknown),
            certificate::Verdict::Fails(reason) => {
                Err(Error::Internal(format!("a certificate does not hold: {reason}")))
            }
        }
    }

    fn compare_solved(
        &self,
        source: Source,
        solution: Option<Groups>,
        given: Option<&Gadget>,
        options: &Options,
    ) -> Result<Verdict> {
        if let Some(fault) = solution.as_ref().and_then(|groups| source.fault(groups)) {
            return Err(Error::Internal(format!("the source problem's solver is wrong: {fault}")));
        }
        let reduced = match &self.reduction {
            _ if given.is_some() => given.cloned().map(Reduced::Gadget),
            Reduction::Paper => Some(Reduced::Gadget(Gadget::build(&source)?)),
            Reduction::Command(words) => command::ask(words, &source, &options.stop)?,
            Reduction::Function(reduce) => Some(reduce(&source)?),
        };
        let gadget = match reduced {
            Some(Reduced::Gadget(gadget)) => gadget,
            Some(Reduced::Outside(reason)) => return Ok(Verdict::Outside(reason)),
            None => return Ok(Verdict::Undecided("the command did not finish in time".to_owned())),
        };
        let partition = match self.answer(&gadget, options) {
            Ok(Answer::Yes(partition)) => Some(partition),
            Ok(Answer::No) => None,
            Ok(Answer::Unknown) => return Ok(Verdict::Undecided("the game was not solved in time".to_owned())),
            Err(Error::TooLarge(reason)) => return Ok(Verdict::Undecided(reason)),
            Err(error) => return Err(error),
        };
        let ours = partition.as_ref().filter(|_| self.tests_the_paper() && given.is_none());
        let fault = ours.and_then(|partition| source.map_back(partition).err());
        Ok(if fault.is_none() && partition.is_some() == solution.is_some() {
            Verdict::Agree(vec![solution.is_some()])
        } else {
            Verdict::Differ(Box::new(Counterexample { source, gadget, solution, partition, fault }))
        })
    }
}

/// The questions that test a source, each with its solution.
///
/// A market without a threshold is asked at its optimum and just above, which pins the game's optimum to it.
fn solved_questions(source: &Source, options: &Options) -> std::result::Result<Vec<(Source, Option<Groups>)>, Stopped> {
    let Source::Market(market @ Market { threshold: None, .. }) = source else {
        return Ok(vec![(source.clone(), source.solve(&options.stop)?)]);
    };
    let staff = best_assignment(market, &options.stop)?;
    let optimum = market.product(&staff);
    if optimum.is_zero() {
        return Ok(vec![(source.clone(), None)]);
    }
    let above = &optimum + &market.product_step();
    let asked = |threshold| Source::Market(Market { threshold: Some(threshold), ..market.clone() });
    Ok(vec![(asked(optimum), Some(staff)), (asked(above), None)])
}
