//! What a certificate proves, for programs and for people.

use std::fmt;

use itertools::Itertools;
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use super::check::{Member, goal, header};
use super::question::value;
use crate::export::{Layout, Target};
use crate::game::Goal;
use crate::words::number::readable;
use crate::words::text::{counted, printable};
use crate::{Agent, Constraints, Objective, Partition, Problem, Quota, Score, Value};

/// The entries of a list of constraints that are displayed.
const MOST_SHOWN: usize = 100;

/// A statement about the individually rational partitions that meet a problem's constraints.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// This is one of them, with this score, and none scores more.
    Optimal(Partition, Score),
    /// There are none.
    Infeasible,
    /// None scores more than this.
    Bound(Score),
    /// This is one of them, with this score. It reaches the threshold or, without one, pleases every counted agent.
    Yes(Option<Value>, Partition, Score),
    /// None reaches the threshold or, without one, pleases every counted agent.
    No(Option<Value>),
    /// A formula has these partitions as its models. That is no answer yet.
    Formula(Exported),
}

/// A formula whose clauses are those of its question.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exported {
    /// Its format.
    pub target: Target,
    /// Its layout.
    pub layout: Layout,
    /// How many coalitions the prices leave, if it is priced.
    pub coalitions: Option<usize>,
    /// If there is one, the formula may have lost partitions that score less.
    pub known: Option<(Partition, Score)>,
    pub(super) goal: Goal,
}

/// The result of [`verify`](super::verify).
#[derive(Clone, Debug)]
pub enum Verdict {
    /// The certificate proves this.
    Holds(Box<Proved>),
    /// It is about another game or question, or does not prove its claim, for this reason. The claim may still be true.
    Fails(String),
    /// The check was stopped before its end.
    Stopped,
}

/// A claim, with the problem that it is about. It displays as `verify` prints it, and serialises to the object of `--json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    /// The game under the objective, the utility and the constraints that were asked about.
    pub problem: Problem,
    /// What holds in it.
    pub claim: Claim,
}

impl Proved {
    /// `score` is the checker's, for the partition of the claim.
    pub(super) fn new(problem: Problem, claim: &header::Claim, score: Option<goal::Score>) -> Self {
        let scored = |labels: &[Member]| {
            let score = score.as_ref().expect("the checker scores the partition of a claim");
            (Partition::from_labels(labels), Score { agents: score.agents, value: value(&score.value) })
        };
        let claim = match claim {
            header::Claim::Infeasible => Claim::Infeasible,
            header::Claim::No(threshold) => Claim::No(threshold.as_ref().map(value)),
            header::Claim::Bound(bound, positive) => Claim::Bound(Score {
                agents: positive.unwrap_or(problem.counted_agents().count()),
                value: value(bound),
            }),
            header::Claim::Optimal(labels) => {
                let (partition, score) = scored(labels);
                Claim::Optimal(partition, score)
            }
            header::Claim::Yes(threshold, labels) => {
                let (partition, score) = scored(labels);
                Claim::Yes(threshold.as_ref().map(value), partition, score)
            }
        };
        Self { problem, claim }
    }

    /// The kind of claim: `optimal`, `infeasible`, `bound`, `yes`, `no` or `formula`.
    pub fn status(&self) -> &'static str {
        match self.claim {
            Claim::Optimal(..) => "optimal",
            Claim::Infeasible => "infeasible",
            Claim::Bound(_) => "bound",
            Claim::Yes(..) => "yes",
            Claim::No(_) => "no",
            Claim::Formula(_) => "formula",
        }
    }

    /// The exact product, sum or least utility: that of the claim's partition, or the bound, or what a formula must beat.
    pub fn value(&self) -> Option<&Value> {
        self.score().map(|score| &score.value)
    }

    fn score(&self) -> Option<&Score> {
        match &self.claim {
            Claim::Optimal(_, score) | Claim::Bound(score) | Claim::Yes(_, _, score) => Some(score),
            Claim::Formula(Exported { goal: Goal::Above(score), .. } | Exported { known: Some((_, score)), .. }) => {
                Some(score)
            }
            Claim::Infeasible | Claim::No(_) | Claim::Formula(_) => None,
        }
    }

    fn partition(&self) -> Option<&Partition> {
        if let Claim::Optimal(partition, _)
        | Claim::Yes(_, partition, _)
        | Claim::Formula(Exported { known: Some((partition, _)), .. }) = &self.claim
        {
            Some(partition)
        } else {
            None
        }
    }

    fn threshold(&self) -> Option<&Value> {
        match &self.claim {
            Claim::Yes(threshold, ..) | Claim::No(threshold) => threshold.as_ref(),
            Claim::Formula(Exported { goal: Goal::AtLeast(score), .. }) => Some(&score.value),
            _ => None,
        }
    }

    fn names(&self, agents: &[Agent]) -> Vec<&str> {
        agents.iter().map(|&agent| self.problem.game().name(agent)).collect()
    }

    /// The constraints in force, with at most so many entries of each list. A certificate has attributes as pairs.
    fn constraints(&self, most: usize) -> impl Serialize {
        let Constraints { max_coalitions, max_size, min_size, together, apart, groups, capacities, quotas, .. } =
            self.problem.game().constraints();
        let game = self.problem.game();
        let pairs =
            |pairs: &[(Agent, Agent)]| pairs.iter().take(most).map(|&(a, b)| [game.name(a), game.name(b)]).collect();
        let quota = |set: &Quota| NamedQuota { agents: self.names(&set.agents), min: set.min, max: set.max };
        NamedConstraints {
            max_coalitions: *max_coalitions,
            max_size: *max_size,
            min_size: *min_size,
            groups: *groups,
            capacities: &capacities[..capacities.len().min(most)],
            rooms: game.rooms().take(most).map(|room| game.name(room)).collect(),
            together: pairs(together),
            apart: pairs(apart),
            quotas: quotas.iter().take(most).map(quota).collect(),
        }
    }

    /// The claim as a sentence.
    fn in_words(&self) -> String {
        let objective = self.problem.objective();
        let noun = match objective {
            Objective::Nash | Objective::NashSupport => "product",
            Objective::Utilitarian => "sum",
            Objective::Egalitarian => "least utility",
        };
        let more_than = |score: &Score| match (objective.counts_positive(), readable(&score.value)) {
            (true, value) => {
                format!("more than {}, or as many and a {noun} above {value}", counted(score.agents, "positive agent"))
            }
            (false, value) => format!("a {noun} above {value}"),
        };
        let pleases = "gives every counted agent positive utility";
        let asked = match self.threshold().map(readable) {
            Some(value) if objective.counts_positive() => format!("{pleases} and has a {noun} of at least {value}"),
            Some(value) => format!("has a {noun} of at least {value}"),
            None => pleases.to_owned(),
        };
        match &self.claim {
            Claim::Optimal(_, score) => format!("the partition is allowed, and none has {}", more_than(score)),
            Claim::Infeasible => "no partition is allowed".into(),
            Claim::Bound(score) => format!("no allowed partition has {}", more_than(score)),
            Claim::Yes(..) => format!("the partition is allowed, and {asked}"),
            Claim::No(_) => format!("no allowed partition {asked}"),
            Claim::Formula(Exported { target, layout, coalitions, known, goal }) => {
                let demand = match goal {
                    Goal::Feasible => String::new(),
                    Goal::Above(score) => format!(" that has {}", more_than(score)),
                    Goal::Positive | Goal::AtLeast(_) => format!(" that {asked}"),
                };
                let best = if known.is_some() { ", and is no worse than the one below" } else { "" };
                let left =
                    coalitions.map(|count| format!(", with {}", counted(count, "coalition"))).unwrap_or_default();
                let twins = if *layout == Layout::Assignment { ", or an equally good one" } else { "" };
                let (target, layout) = (target.name().to_uppercase(), layout.name());
                format!("this {target} ({layout}{left}) has a model for each allowed partition{demand}{best}{twins}")
            }
        }
    }
}

/// Constraints with the keys of a game file. The names are borrowed, as there may be millions of pairs.
#[derive(Serialize)]
struct NamedConstraints<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    max_coalitions: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    max_size: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    min_size: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<usize>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    capacities: &'a [usize],
    #[serde(skip_serializing_if = "Vec::is_empty")]
    rooms: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    together: Vec<[&'a str; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    apart: Vec<[&'a str; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    quotas: Vec<NamedQuota<'a>>,
}

#[derive(Serialize)]
struct NamedQuota<'a> {
    agents: Vec<&'a str>,
    min: usize,
    max: usize,
}

impl Serialize for Proved {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (problem, score) = (&self.problem, self.score());
        let coalitions = |partition: &Partition| partition.coalitions().iter().map(|c| self.names(c)).collect_vec();
        let welfare = score.filter(|score| !score.value.is_negative()).map(|score| problem.welfare(score));
        let positive = score.filter(|_| problem.objective().counts_positive()).map(|score| score.agents);
        let mut keys = serializer.serialize_map(None)?;
        keys.serialize_entry("holds", &true)?;
        keys.serialize_entry("status", self.status())?;
        keys.serialize_entry("value", &self.value().map(Value::to_string))?;
        keys.serialize_entry("welfare", &welfare)?;
        keys.serialize_entry("positive_agents", &positive)?;
        keys.serialize_entry("threshold", &self.threshold().map(Value::to_string))?;
        keys.serialize_entry("partition", &self.partition().map(coalitions))?;
        keys.serialize_entry("objective", problem.objective().name())?;
        keys.serialize_entry("ignore_friendless", &problem.ignores_friendless())?;
        keys.serialize_entry("utility", problem.game().utility_kind().name())?;
        keys.serialize_entry("constraints", &self.constraints(usize::MAX))?;
        if let Claim::Formula(exported) = &self.claim {
            keys.serialize_entry("layout", exported.layout.name())?;
            keys.serialize_entry("coalitions", &exported.coalitions)?;
            keys.serialize_entry("stable", &problem.stability().map(|concept| concept.to_string()))?;
        }
        keys.end()
    }
}

impl fmt::Display for Proved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (problem, game) = (&self.problem, self.problem.game());
        let mut line = |label: &str, text: &str| writeln!(f, "{label:<13}{}", printable(text));
        line("Verified", &format!("{}: {}", self.status(), self.in_words()))?;
        let friendless = if problem.ignores_friendless() { ", without the friendless" } else { "" };
        let agents = counted(problem.counted_agents().count(), "agent");
        line(
            "Objective",
            &format!("{} over {agents}{friendless}, with {} utilities", problem.objective(), game.utility_kind()),
        )?;
        let stable = problem.stability().map(|concept| format!(", and stable ({concept})")).unwrap_or_default();
        line("Allowed", &format!("individually rational{stable}"))?;
        let constraints = serde_json::to_value(self.constraints(MOST_SHOWN)).map_err(|_| fmt::Error)?;
        for (key, value) in constraints.as_object().into_iter().flatten() {
            let may_go_on = value.as_array().is_some_and(|list| list.len() == MOST_SHOWN);
            line("", &format!("{key} {value}{}", if may_go_on { " (the first ones; the JSON has all)" } else { "" }))?;
        }
        let braced = |members: &Vec<Agent>| format!("{{{}}}", self.names(members).join(", "));
        self.partition().map_or(Ok(()), |found| line("Partition", &found.coalitions().iter().map(braced).join(" ")))
    }
}
