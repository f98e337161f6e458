//! Says what an outside solver answered, and how much of that was checked.

use super::Report;
use crate::Answer;
use crate::export::{Claim, Decoded};
use crate::game::Goal;
use crate::words::number::readable;

impl<'a> Report<'a> {
    /// The report of `decode`.
    pub fn decoded(decoded: &'a Decoded) -> Self {
        let &Decoded { ref problem, ref answer, claim, claim_holds, ref goal, .. } = decoded;
        let (word, partition, headline) = match answer {
            Answer::Yes(partition) => ("yes", Some(partition), "yes; the solver's partition was checked exactly"),
            Answer::No => ("no", None, "no, as the outside solver claims; its claim was not checked"),
            Answer::Unknown => ("unknown", None, "unknown: the outside solver gave up"),
        };
        let other = |question: String| {
            Self::new(problem, partition).key("answer", word).key("threshold", ()).line("Question", question)
        };
        let report = match goal {
            Goal::Positive => Self::answer(problem, None, answer),
            Goal::AtLeast(score) => Self::answer(problem, Some(&score.value), answer),
            Goal::Feasible => other("does any individually rational partition fit?".into()),
            Goal::Above(score) => {
                other(format!("does an individually rational partition beat {}?", readable(&score.value)))
            }
        };
        let report = report.headline(headline).key("method", "outside").key("claim", claim.map(Claim::name));
        let report = report.key("claim_holds", claim_holds).with_constraints();
        if decoded.claimed_optimum().is_some() { report.line("Claim", verdict_on_claim(claim_holds)) } else { report }
    }
}

fn verdict_on_claim(holds: Option<bool>) -> &'static str {
    match holds {
        Some(true) => "optimal, says the solver; an exact search confirms it",
        Some(false) => "optimal, says the solver, but that is false: `solve` finds a better partition",
        None => "optimal, says the solver; not checked, and subject to its tolerances and the formula's rounding",
    }
}
