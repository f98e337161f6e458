//! From the solver's answer to a claim, and from the claim to its certificate.

use num_bigint::BigInt;

use super::entry;
use super::survey::{survey, with_leads};
use crate::certificate::check::header::{Claim, Header, MOST_AGENTS};
use crate::certificate::check::number::Fraction;
use crate::certificate::check::text::Reader;
use crate::certificate::{Source, fraction, header_of, labels};
use crate::solver::prover::{Brief, Halt, prove};
use crate::{Answer, Decision, Error, Options, Problem, Result, Score, Solution, Status, Stop, Value};

/// Of a time limit, the search takes at most the first share. Of the rest, the second goes to certifying its answer,
/// which leaves some for a bound.
const SEARCH_SHARE: f64 = 0.6;
const ANSWER_SHARE: f64 = 0.85;
/// A bound's distance from the best partition is halved at most this often.
const MOST_HALVINGS: u32 = 24;

/// Why an answer holds, as a text that [`verify`](crate::certificate::verify) checks.
#[derive(Clone, Debug)]
pub struct Certificate {
    text: String,
    status: &'static str,
}

impl Certificate {
    /// The content of a certificate file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// What it claims, as [`Proved::status`](crate::certificate::Proved::status) names it.
    pub fn status(&self) -> &'static str {
        self.status
    }
}

/// An answer with its certificate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified<T> {
    /// What the solver says.
    pub answer: T,
    /// The certificate, or why there is none. After a stop it may prove only a bound, even if the answer is optimal.
    pub certificate: std::result::Result<Certificate, String>,
}

/// As [`crate::solve()`], and certifies the answer. A time limit covers both.
///
/// An error if the problem asks for stability, or has more than 4,096 agents.
pub fn solve(problem: &Problem, options: &Options) -> Result<Certified<Solution>> {
    solve_from(problem, options, &Source::new(problem.game(), Vec::new()), &|| {})
}

/// As [`crate::decide`], and certifies the answer. The limits are those of [`solve`].
pub fn decide(problem: &Problem, threshold: Option<&Value>, options: &Options) -> Result<Certified<Decision>> {
    decide_from(problem, threshold, options, &Source::new(problem.game(), Vec::new()), &|| {})
}

/// `searched` is called between the search and the certifying.
pub(crate) fn solve_from(
    problem: &Problem,
    options: &Options,
    source: &Source,
    searched: &dyn Fn(),
) -> Result<Certified<Solution>> {
    let certifier = Certifier::new(problem, source, options)?;
    let (answer, leads) = with_leads(options.stop.for_share(SEARCH_SHARE), options, |it| entry::solve(problem, it))?;
    searched();
    let (stop, best) = (&options.stop, answer.partition.as_ref());
    let brief = &Brief { hint: best.cloned(), leads, method: Some(answer.method) };
    let mut certificate = match (answer.status, best) {
        (Status::Infeasible, _) => certifier.settle(Claim::Infeasible, brief, stop)?,
        (Status::Optimal, Some(best)) => {
            certifier.settle(Claim::Optimal(labels(best)), brief, &stop.for_share(ANSWER_SHARE))?
        }
        _ => Err(STOPPED.into()),
    };
    if let (Err(_), Some(score), Some(_)) = (&certificate, &answer.score, stop.remaining()) {
        certificate = certifier.best_bound(brief, score, stop).map_or(certificate, Ok);
    }
    Ok(Certified { answer, certificate })
}

pub(crate) fn decide_from(
    problem: &Problem,
    threshold: Option<&Value>,
    options: &Options,
    source: &Source,
    searched: &dyn Fn(),
) -> Result<Certified<Decision>> {
    let certifier = Certifier::new(problem, source, options)?;
    let (answer, leads) = with_leads(options.stop.clone(), options, |it| entry::decide(problem, threshold, it))?;
    searched();
    let (threshold, stop) = (threshold.map(fraction), &options.stop);
    let certificate = match &answer.answer {
        // A yes needs no search, so it is never too late for it.
        Answer::Yes(partition) => {
            certifier.settle(Claim::Yes(threshold, labels(partition)), &Brief::default(), &Stop::new())?
        }
        Answer::No => {
            let work = 100_000 * problem.game().agent_count().pow(2).min(10_000) as u64;
            let mut brief = survey(problem, work, options)?;
            if !leads.is_empty() {
                (brief.leads, brief.method) = (leads, Some(answer.method));
            }
            certifier.settle(Claim::No(threshold), &brief, stop)?
        }
        Answer::Unknown => Err(STOPPED.into()),
    };
    Ok(Certified { answer, certificate })
}

const STOPPED: &str = "the run was stopped before it had proved anything";

pub(crate) struct Certifier<'a> {
    problem: &'a Problem,
    /// Its claim is replaced for each attempt.
    pub header: Header,
    options: Options,
}

impl<'a> Certifier<'a> {
    pub(crate) fn new(problem: &'a Problem, source: &Source, options: &Options) -> Result<Self> {
        let game = problem.game();
        if problem.stability().is_some() {
            return Err(Error::Invalid("certificates do not cover `--stable`; leave out one of the two".into()));
        } else if !problem.demands_ir() {
            return Err(Error::Invalid("certificates do not cover `--without-ir`; leave out one of the two".into()));
        } else if game.agent_count() > MOST_AGENTS {
            return Err(Error::TooLarge(format!(
                "a certificate holds at most {MOST_AGENTS} agents, and the game has {}; leave out `--certificate`",
                game.agent_count()
            )));
        }
        let source = serde_json::to_string(source).map_err(|error| Error::Internal(error.to_string()))?;
        Ok(Self { problem, header: Header { source, ..header_of(problem) }, options: options.clone() })
    }

    pub(crate) fn attempt(&self, claim: Claim, brief: &Brief, stop: &Stop) -> std::result::Result<Certificate, Halt> {
        let status = match claim {
            Claim::Optimal(_) => "optimal",
            Claim::Infeasible => "infeasible",
            Claim::Bound(..) => "bound",
            Claim::Yes(..) => "yes",
            Claim::No(_) => "no",
        };
        if stop.is_set() {
            return Err(Halt::Stopped);
        }
        let header = Header { claim, ..self.header.clone() };
        let text = prove(self.problem, &header, brief, &self.options.inner(stop.clone()))?;
        // A header beyond the format's limits could never be verified.
        Reader::new(&mut text.as_bytes()).header()?;
        Ok(Certificate { text, status })
    }

    /// Certifies what the solver claims.
    fn settle(&self, claim: Claim, brief: &Brief, stop: &Stop) -> Result<std::result::Result<Certificate, String>> {
        log::info!("certifying the answer");
        match self.attempt(claim, brief, stop) {
            Ok(certificate) => Ok(Ok(certificate)),
            Err(Halt::Stopped) => Ok(Err("the run was stopped before its answer was certified".into())),
            Err(Halt::Beyond(limit)) => Ok(Err(limit.into())),
            Err(Halt::Belied(labels)) => {
                Err(Error::Internal(format!("the partition with the labels {labels:?} belies the solver's answer")))
            }
        }
    }

    /// Certifies ever lower bounds, from the score of everyone's favourite companions down towards `score`.
    pub(crate) fn best_bound(&self, brief: &Brief, score: &Score, stop: &Stop) -> Option<Certificate> {
        let (objective, top) = (self.problem.objective(), self.problem.utopia().0);
        let bound = |halvings: u32| {
            // A little above the top, which a partition may reach: rounded prices cannot prove a bound that is tight.
            let part = &Value::from(17) / &Value::from(16 << halvings);
            let value = if objective.is_product() && top.value.is_positive() {
                let high = top.value.ln();
                let low = if score.value.is_positive() { score.value.ln() } else { high - 4.0 * top.agents as f64 };
                let bits = (low + (high - low).abs() * part.to_f64()) / std::f64::consts::LN_2;
                let leading = Fraction::whole((bits - bits.floor() + 30.0).exp2() as u64 + 2);
                leading.times(&Fraction::power(&BigInt::from(2), bits.floor() as i64 - 30))
            } else {
                fraction(&(&score.value + &(&(&top.value - &score.value) * &part)))
            };
            let positive = score.agents + (top.agents.saturating_sub(score.agents) >> halvings);
            log::info!("certifying a bound at 1/{} of the way to the top", 1 << halvings);
            self.attempt(Claim::Bound(value, objective.counts_positive().then_some(positive)), brief, stop).ok()
        };
        (0..=MOST_HALVINGS).map_while(bound).last()
    }
}
