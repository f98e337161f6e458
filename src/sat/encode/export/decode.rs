//! From an outside solver's answer back to a checked partition.

use std::io::{BufRead, BufReader};

use flate2::bufread::MultiGzDecoder;

use super::header::{Header, constraints_fingerprint, fingerprint};
use super::reader::Reader;
use crate::game::Goal;
use crate::sat::encode::answer::{self, Claim, Model};
use crate::sat::encode::layout::read_partition;
use crate::sat::encode::target::Target;
use crate::{Answer, Error, Game, Partition, Problem, Result};

/// The result of [`decode`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decoded {
    /// The game under the objective and the constraints that the formula records.
    pub problem: Problem,
    /// A yes is checked exactly. A no is the solver's word.
    pub answer: Answer,
    /// What the solver says of the formula, where it says anything.
    pub claim: Option<Claim>,
    /// Whether a claim of optimality is true, where [`Decoded::test_claim`] could tell.
    pub claim_holds: Option<bool>,
    /// The formula's format.
    pub target: Target,
    pub(crate) goal: Goal,
}

impl Decoded {
    /// The partition, if the solver calls it optimal. A CNF has no objective for that to be about.
    pub(crate) fn claimed_optimum(&self) -> Option<&Partition> {
        let Answer::Yes(partition) = &self.answer else { return None };
        (self.claim == Some(Claim::Optimal) && self.target != Target::Cnf).then_some(partition)
    }
}

/// Reads what a solver answered to a formula that was exported from this game. Either text may be packed by gzip.
///
/// An error if the formula is of another game or was edited, or if the model is false.
pub fn decode(game: &Game, formula: impl BufRead, answer: impl BufRead) -> Result<Decoded> {
    let decoder = Decoder::new("the formula", formula)?;
    let problem = decoder.problem(game, "the one given")?;
    decoder.decode(problem, "the answer", answer)
}

/// A formula whose header has been read. The names that its methods take stand in messages.
pub(crate) struct Decoder<'a> {
    pub(super) formula: Reader<Box<dyn BufRead + 'a>>,
    pub header: Header,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(name: &str, text: impl BufRead + 'a) -> Result<Self> {
        let mut formula = Reader::new(name, unpacked(name, text)?);
        Ok(Self { header: formula.header()?, formula })
    }

    /// The game, checked to be the formula's, under the formula's objective and constraints.
    pub(crate) fn problem(&self, game: &Game, name: &str) -> Result<Problem> {
        let (header, fault) = (&self.header, |message: &str| Error::input(self.formula.file(), None, message));
        if fingerprint(game) != header.fingerprint
            || header.stated_constraints.as_ref().is_some_and(|recorded| *recorded != constraints_fingerprint(game))
        {
            return Err(fault(&format!(
                "it was exported from another game than {name}, or the game has changed since"
            )));
        }
        if header.places.iter().flat_map(|place| &place.members).any(|agent| agent.index() >= game.agent_count()) {
            return Err(fault("its header names an agent who is not in the game; export it again"));
        }
        header.question.problem(game).map_err(|error| fault(&error.to_string()))
    }

    /// Checks the answer against the rest of the formula, and its partition against [`Decoder::problem`].
    pub(crate) fn decode(self, problem: Problem, name: &str, text: impl BufRead) -> Result<Decoded> {
        let Self { mut formula, header } = self;
        let reply = answer::read(name, unpacked(name, text)?, header.variables)?;
        let fault = |message: String| Error::input(name, None, message);
        let broken =
            formula.first_broken(&header, |lit| reply.model.as_ref().is_some_and(|model| model.is_true(lit)))?;
        let answer = match (&reply.model, reply.claim, broken) {
            // A solver that gave up does not claim that its last values are a solution.
            (Some(_), Some(Claim::Unknown), Some(_)) => Answer::Unknown,
            (Some(_), _, Some(line)) => {
                return Err(fault(format!(
                    "the model is false or for another formula: it breaks line {line} of {}",
                    formula.file()
                )));
            }
            (Some(model), ..) => Answer::Yes(checked_partition(&problem, &header, model).map_err(fault)?),
            (None, Some(Claim::Unsatisfiable), _) => Answer::No,
            (None, Some(Claim::Unknown), _) => Answer::Unknown,
            (None, Some(_), _) => {
                return Err(fault("it reports a solution but has no model; for MiniSat, give its result file".into()));
            }
            (None, None, _) => {
                return Err(fault("it holds neither a verdict nor a model; did the solver finish?".into()));
            }
        };
        Ok(Decoded {
            problem,
            answer,
            claim: reply.claim,
            claim_holds: None,
            target: header.target,
            goal: header.question.goal,
        })
    }
}

/// Unpacks gzip as a stream, since a formula may be far larger than a game.
fn unpacked<'a>(name: &str, mut text: impl BufRead + 'a) -> Result<Box<dyn BufRead + 'a>> {
    let is_packed = text.fill_buf().map_err(|error| Error::io(name, error))?.starts_with(&[0x1f, 0x8b]);
    Ok(if is_packed { Box::new(BufReader::new(MultiGzDecoder::new(text))) } else { Box::new(text) })
}

fn checked_partition(problem: &Problem, header: &Header, model: &Model) -> std::result::Result<Partition, String> {
    let game = problem.game();
    let partition = read_partition(&header.places, game.agent_count(), |lit| model.is_true(lit)).map_err(|agent| {
        format!(
            "the model is false or cut short: it does not put `{}` in exactly one coalition",
            game.name(agent).escape_debug()
        )
    })?;
    if !problem.meets(&partition, &header.question.goal) {
        return Err("the model is false: its partition is not one that the formula asks for".into());
    }
    Ok(partition)
}
