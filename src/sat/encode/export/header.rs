//! The comments that make a formula decodable: lines of the form `c hedonash KEY VALUE…`.
//!
//! Agents are numbered from one. A reader skips keys that it does not know; a change that an older reader must not
//! overlook raises the format's number.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::str::FromStr;

use itertools::Itertools;
use rustsat::types::{Lit, Var};
use sha2::{Digest, Sha256};

use crate::Result;
use crate::game::{
    Agent, Concept, Constraints, Criteria, Game, Goal, Objective, Partition, Problem, Quota, Score, Utility,
};
use crate::sat::encode::layout::Place;
use crate::sat::encode::style::LayoutChoice;
use crate::sat::encode::target::{Target, pieces};

/// The format that is written. Format 2 lacks fractional utilities and stability, and format 1 also groups, capacities
/// and quotas; both are read.
const FORMAT: u32 = 3;
/// Names are there for people only, and some readers limit the length of a line.
const LONGEST_NAME: usize = 40;

#[derive(Debug, PartialEq)]
pub(crate) struct Header {
    pub target: Target,
    pub fingerprint: String,
    pub question: Question,
    /// The command line's options for reading the game, a word each.
    pub reading: Vec<String>,
    /// A fingerprint of the game file's own constraints and kind of utility, before the command line changed them.
    pub stated_constraints: Option<String>,
    pub variables: u32,
    pub constraints: u64,
    pub places: Vec<Place>,
    /// What `verify` needs to encode the formula anew. Older files have no layout.
    pub layout: Option<LayoutChoice>,
    pub all_partitions: bool,
    /// As in a [`Shortlist`](crate::sat::encode::Shortlist).
    pub known: Option<Partition>,
    pub steps: String,
}

/// All that the formula asks, apart from the game's values.
#[derive(Debug, PartialEq)]
pub(crate) struct Question {
    pub objective: Objective,
    pub ignores_friendless: bool,
    pub utility: Utility,
    pub stability: Option<Concept>,
    pub without_ir: bool,
    pub constraints: Constraints,
    pub goal: Goal,
}

impl Question {
    pub(super) fn new(problem: &Problem, goal: &Goal) -> Self {
        Self {
            objective: problem.objective(),
            ignores_friendless: problem.ignores_friendless(),
            utility: problem.game().utility_kind(),
            stability: problem.stability(),
            without_ir: !problem.demands_ir(),
            constraints: problem.game().constraints().in_pairs(problem.game().agent_count()),
            goal: goal.clone(),
        }
    }

    /// The game under the question's objective and constraints.
    pub(crate) fn problem(&self, game: &Game) -> Result<Problem> {
        let game = game.with_constraints(self.constraints.clone())?.with_utility(self.utility);
        let criteria =
            Criteria { objective: Some(self.objective), stable: self.stability, without_ir: self.without_ir };
        let problem = criteria.problem(game)?;
        Ok(if self.ignores_friendless { problem.ignoring_friendless() } else { problem })
    }
}

/// A hash of the names and values, whichever of them the game stores as its default.
pub(crate) fn fingerprint(game: &Game) -> String {
    let mut hash = Sha256::new();
    for agent in game.agents() {
        let mut line = format!("{}:{}", game.name(agent).len(), game.name(agent));
        for (count, value) in game.runs(agent) {
            let _ = write!(line, " {count}*{value}");
        }
        hash.update(line + "\n");
    }
    spelt(hash)
}

/// A hash of the constraints and the kind of utility. Stored formulas hold it, so the text that is hashed is fixed.
pub(crate) fn constraints_fingerprint(game: &Game) -> String {
    let constraints = &game.constraints().in_pairs(game.agent_count());
    let bounds =
        [constraints.max_coalitions, constraints.max_size, constraints.min_size].map(Option::unwrap_or_default);
    let pairs = [&constraints.together, &constraints.apart]
        .map(|pairs| pairs.iter().flat_map(|(a, b)| [a.index(), b.index()]).join(" "));
    let rest = team_lines(constraints).chain(utility_line(game.utility_kind()));
    spelt(Sha256::new_with_prefix([bounds.iter().join(" ")].into_iter().chain(pairs).chain(rest).join(";")))
}

fn utility_line(utility: Utility) -> Option<String> {
    (utility != Utility::Additive).then(|| format!("utility {utility}"))
}

/// The header's lines for the bounds and the pairs.
fn bound_lines(constraints: &Constraints) -> impl Iterator<Item = String> {
    let Constraints { max_coalitions, max_size, min_size, together, apart, alike, .. } = constraints;
    assert!(alike.is_empty(), "a header has attributes as pairs");
    let bounds = [("max-coalitions", max_coalitions), ("max-size", max_size), ("min-size", min_size)];
    let pairs = [("together", together), ("apart", apart)]
        .into_iter()
        .flat_map(|(key, pairs)| pairs.iter().map(move |(a, b)| format!("{key} {} {}", a.index() + 1, b.index() + 1)));
    bounds.into_iter().filter_map(|(key, bound)| bound.map(|bound| format!("{key} {bound}"))).chain(pairs)
}

/// Its lines for groups, rooms and quotas.
fn team_lines(constraints: &Constraints) -> impl Iterator<Item = String> {
    let Constraints { groups, capacities, quotas, .. } = constraints;
    let rooms = (!capacities.is_empty()).then(|| format!("capacities {}", capacities.iter().format(" ")));
    let quotas = quotas.iter().map(|Quota { agents, min, max }| {
        format!("quota {}", [*min, *max].into_iter().chain(agents.iter().map(|agent| agent.index() + 1)).format(" "))
    });
    groups
        .map(|groups| format!("groups {groups}"))
        .into_iter()
        .chain(rooms)
        .chain(quotas)
        .chain(constraints.room_lines(1))
}

fn spelt(hash: Sha256) -> String {
    format!("sha256:{}", hash.finalize().iter().map(|byte| format!("{byte:02x}")).join(""))
}

/// A JSON string of printable ASCII, which no reader takes for the end of a line.
fn quoted(text: &str) -> String {
    let escaped = text.encode_utf16().map(|unit| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if !b"\"\\".contains(&byte) => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    });
    format!("\"{}\"", escaped.format(""))
}

/// A text that is too long for a line becomes `part` lines and a `last` one. A bar keeps the blanks at a piece's end.
fn write_line(out: &mut dyn Write, text: &str, target: Target) -> io::Result<()> {
    let (comment, count) = (target.comment(), pieces(text, target).len());
    if count == 1 {
        return writeln!(out, "{comment} hedonash {text}");
    }
    pieces(text, target).zip(1..).try_for_each(|(piece, number)| {
        writeln!(out, "{comment} hedonash {} {piece}|", if number == count { "last" } else { "part" })
    })
}

impl Header {
    pub(super) fn write(&self, out: &mut dyn Write, game: &Game) -> io::Result<()> {
        let mut line = |text: std::fmt::Arguments| write_line(out, &text.to_string(), self.target);
        let Question { objective, ignores_friendless, utility, stability, without_ir, constraints, goal } =
            &self.question;
        line(format_args!("format {FORMAT}"))?;
        line(format_args!("target {}", self.target.name()))?;
        line(format_args!("game {}", self.fingerprint))?;
        self.stated_constraints.iter().try_for_each(|hash| line(format_args!("game-constraints {hash}")))?;
        self.reading.iter().try_for_each(|word| line(format_args!("read {}", quoted(word))))?;
        line(format_args!("objective {objective}"))?;
        line(format_args!("ignore-friendless {ignores_friendless}"))?;
        match goal {
            Goal::Feasible => line(format_args!("goal feasible")),
            Goal::Positive => line(format_args!("goal positive")),
            Goal::AtLeast(score) => line(format_args!("goal at-least {} {}", score.value, score.agents)),
            Goal::Above(score) => line(format_args!("goal above {} {}", score.value, score.agents)),
        }?;
        let rules = bound_lines(constraints).chain(team_lines(constraints)).chain(utility_line(*utility));
        rules.chain(stability.map(|it| format!("stable {it}"))).try_for_each(|text| line(format_args!("{text}")))?;
        without_ir.then(|| line(format_args!("without-ir true"))).transpose()?;
        self.layout.iter().try_for_each(|layout| line(format_args!("layout {}", layout.name())))?;
        self.all_partitions.then(|| line(format_args!("all-partitions true"))).transpose()?;
        let labels = |known: &Partition| known.labels().iter().map(|label| label + 1).join(" ");
        self.known.iter().try_for_each(|known| line(format_args!("known {}", labels(known))))?;
        self.steps.lines().try_for_each(|step| line(format_args!("step {step}")))?;
        line(format_args!("variables {}", self.variables))?;
        line(format_args!("constraints {}", self.constraints))?;
        for agent in game.agents() {
            let name: String = game.name(agent).chars().take(LONGEST_NAME).collect();
            line(format_args!("agent {} {}", agent.index() + 1, quoted(&name)))?;
        }
        for Place { lit, coalition, members } in &self.places {
            let members = members.iter().map(|agent| agent.index() + 1).format(" ");
            line(format_args!("place {} {} {members}", lit.to_ipasir(), coalition + 1))?;
        }
        line(format_args!("end"))
    }
}

/// A header whose lines are being read.
#[derive(Default)]
pub(super) struct Draft {
    pub is_started: bool,
    /// The pieces so far of a long line.
    parts: String,
    target: Option<Target>,
    fingerprint: Option<String>,
    objective: Option<Objective>,
    ignores_friendless: bool,
    utility: Utility,
    stability: Option<Concept>,
    without_ir: bool,
    bounds: Constraints,
    goal: Option<Goal>,
    reading: Vec<String>,
    stated_constraints: Option<String>,
    variables: Option<u32>,
    constraints: Option<u64>,
    places: Vec<Place>,
    layout: Option<LayoutChoice>,
    all_partitions: bool,
    known: Option<Partition>,
    steps: String,
}

impl Draft {
    /// Takes what follows `hedonash` on a line. The last line gives the header.
    pub(super) fn line(&mut self, text: &str) -> std::result::Result<Option<Header>, String> {
        let (key, rest) = text.split_once(' ').unwrap_or((text, ""));
        let damaged = || format!("the header's `{}` line is damaged; export the formula again", key.escape_debug());
        match key {
            "format" if rest.parse().is_ok_and(|format| (1..=FORMAT).contains(&format)) => self.is_started = true,
            "format" => {
                return Err(format!(
                    "this formula is not in a format from 1 to {FORMAT}; decode it with the hedonash that wrote it"
                ));
            }
            _ if !self.is_started => {}
            "part" => self.parts.push_str(rest.strip_suffix('|').ok_or_else(damaged)?),
            "last" => {
                let whole = std::mem::take(&mut self.parts) + rest.strip_suffix('|').ok_or_else(damaged)?;
                let (key, rest) = whole.split_once(' ').ok_or_else(damaged)?;
                self.field(key, rest).ok_or_else(damaged)?;
            }
            "end" => {
                return std::mem::take(self)
                    .finish()
                    .map(Some)
                    .ok_or_else(|| "the header is incomplete; export the formula again".into());
            }
            _ => self.field(key, rest).ok_or_else(damaged)?,
        }
        Ok(None)
    }

    fn field(&mut self, key: &str, rest: &str) -> Option<()> {
        let agent = |number: usize| number.checked_sub(1).map(Agent::new);
        let pair = || numbers(rest)?.into_iter().map(agent).collect::<Option<Vec<_>>>()?.into_iter().collect_tuple();
        match key {
            "target" => self.target = Some(Target::named(rest)?),
            "game" => self.fingerprint = Some(rest.to_owned()),
            "game-constraints" => self.stated_constraints = Some(rest.to_owned()),
            "read" => self.reading.push(serde_json::from_str(rest).ok()?),
            "objective" => {
                self.objective = Some(Objective::ALL.into_iter().find(|objective| objective.name() == rest)?)
            }
            "ignore-friendless" => self.ignores_friendless = rest.parse().ok()?,
            "utility" => self.utility = rest.parse().ok()?,
            "stable" => self.stability = Some(rest.parse().ok().filter(|concept: &Concept| !concept.takes_search())?),
            "without-ir" => self.without_ir = rest.parse().ok()?,
            "goal" => self.goal = Some(goal(rest)?),
            "max-coalitions" => self.bounds.max_coalitions = Some(rest.parse().ok()?),
            "max-size" => self.bounds.max_size = Some(rest.parse().ok()?),
            "min-size" => self.bounds.min_size = Some(rest.parse().ok()?),
            "groups" => self.bounds.groups = Some(rest.parse().ok()?),
            "capacities" => self.bounds.capacities = numbers(rest)?,
            "room" | "room-quota" | "seats" | "balance" | "share" => {
                self.bounds.read_room_line(&format!("{key} {rest}"), 1)?
            }
            "quota" => {
                let [min, max, ref agents @ ..] = numbers::<usize>(rest)?[..] else { return None };
                let agents = agents.iter().copied().map(agent).collect::<Option<_>>()?;
                self.bounds.quotas.push(Quota::new(agents, min, max));
            }
            "together" => self.bounds.together.push(pair()?),
            "apart" => self.bounds.apart.push(pair()?),
            "layout" => self.layout = LayoutChoice::named(rest),
            "all-partitions" => self.all_partitions = rest.parse().ok()?,
            "known" => self.known = Some(Partition::from_labels(numbers::<u32>(rest)?)),
            "step" => self.steps.extend([rest, "\n"]),
            "variables" => self.variables = Some(rest.parse().ok().filter(|&count| count <= Var::MAX_IDX)?),
            "constraints" => self.constraints = Some(rest.parse().ok()?),
            "place" => {
                let [variable, coalition, ref members @ ..] = numbers::<usize>(rest)?[..] else { return None };
                let lit = Lit::from_ipasir(variable.try_into().ok()?).ok()?;
                let members = members.iter().copied().map(agent).collect::<Option<_>>()?;
                self.places.push(Place { lit, coalition: coalition.checked_sub(1)?, members });
            }
            _ => {}
        }
        Some(())
    }

    fn finish(self) -> Option<Header> {
        Some(Header {
            target: self.target?,
            fingerprint: self.fingerprint?,
            question: Question {
                objective: self.objective?,
                ignores_friendless: self.ignores_friendless,
                utility: self.utility,
                stability: self.stability,
                without_ir: self.without_ir,
                constraints: self.bounds,
                goal: self.goal?,
            },
            reading: self.reading,
            stated_constraints: self.stated_constraints,
            variables: self.variables?,
            constraints: self.constraints?,
            places: self.places,
            layout: self.layout,
            all_partitions: self.all_partitions,
            known: self.known,
            steps: self.steps,
        })
    }
}

fn numbers<T: FromStr>(text: &str) -> Option<Vec<T>> {
    text.split_whitespace().map(|word| word.parse().ok()).collect()
}

fn goal(text: &str) -> Option<Goal> {
    let score = |value: &str, agents: &str| Some(Score { agents: agents.parse().ok()?, value: value.parse().ok()? });
    match text.split_whitespace().collect_vec()[..] {
        ["feasible"] => Some(Goal::Feasible),
        ["positive"] => Some(Goal::Positive),
        ["at-least", value, agents] => score(value, agents).map(Goal::AtLeast),
        ["above", value, agents] => score(value, agents).map(Goal::Above),
        _ => None,
    }
}
