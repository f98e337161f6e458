//! Reads a certificate, one line at a time and in bounded memory.

use std::cell::Cell;
use std::io::{BufRead, Read};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::str::SplitAsciiWhitespace;

use num_bigint::BigInt;

use super::fault::{Checked, Fault, demand};
use super::header::{Claim, Divisor, Header, MOST_AGENTS, MOST_BITS, Member};
use super::number::{Fraction, is_integer};
use super::pairwise::{Inequality, Tangents};
use super::prices::{MOST_PRICE, Prices, Row};
use crate::{Agent, Constraints, Objective, Quota};

/// Version 1 has fewer kinds of step and row, and is read by the same rules.
pub(crate) const VERSION: i64 = 2;
const MOST_LINE_BYTES: u64 = 1 << 20;
const MOST_HEADER_BYTES: u64 = 1 << 27;
/// Every coalition is held against every quota.
const MOST_QUOTAS: usize = 1 << 14;
const MOST_QUOTA_MEMBERS: usize = 1 << 20;
const MOST_DIGITS: usize = 200_000;
/// No count or exponent that a case can limit is further from zero.
const MOST_COUNT: i64 = 1 << 26;
/// The most lines that follow `tangents`, and the most bytes in them.
const MOST_INEQUALITIES: i64 = 1 << 21;
const MOST_INEQUALITY_BYTES: u64 = 1 << 27;

#[derive(Clone, Debug)]
pub(crate) enum Step {
    Prices(Prices),
    Pair(Member, Member),
    Count(Row, i64),
    Best,
    Powers,
    Tangents(Tangents),
    Utopia,
    Keep,
}

pub(crate) struct Reader<'a> {
    source: &'a mut dyn BufRead,
    text: String,
    agents: usize,
    /// The number of the line read last, for messages.
    pub line: Rc<Cell<usize>>,
    bytes: u64,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(source: &'a mut dyn BufRead) -> Self {
        Self { source, text: String::new(), agents: 0, line: Rc::default(), bytes: 0 }
    }

    /// For steps that come without a header.
    pub(crate) fn of_steps(source: &'a mut dyn BufRead, agents: usize) -> Self {
        Self { agents, ..Self::new(source) }
    }

    /// Reads the next line that has a word. At the end of the file there are no words.
    fn advance(&mut self) -> Checked<Words<'_>> {
        loop {
            let mut bytes = Vec::new();
            let length = self.source.take(MOST_LINE_BYTES).read_until(b'\n', &mut bytes).map_err(Fault::Io)? as u64;
            self.line.update(|line| line + usize::from(length > 0));
            demand(length < MOST_LINE_BYTES, "the line is longer than a megabyte")?;
            let text = bytes.strip_prefix("\u{feff}".as_bytes()).filter(|_| self.bytes == 0).unwrap_or(&bytes);
            self.text = String::from_utf8_lossy(text.trim_ascii()).into_owned();
            self.bytes += length;
            if length == 0 || !self.text.is_empty() {
                return Ok(Words(self.text.split_ascii_whitespace(), self.agents));
            }
        }
    }

    /// Reads a line that begins with `key`, and returns its other words with one space between.
    fn field(&mut self, key: &str) -> Checked<String> {
        let mut words = self.advance()?.0;
        demand(
            words.next() == Some(key),
            "expected the lines `source`, `agents`, `objective` and `utility`, in that order",
        )?;
        Ok(words.collect::<Vec<_>>().join(" "))
    }

    pub(crate) fn header(&mut self) -> Checked<Header> {
        let mut first = self.advance()?;
        demand(first.0.by_ref().take(2).eq(["hedonash", "certificate"]), "this is not a certificate or a formula")?;
        let is_known =
            first.rest(|words| words.count(1)).is_ok_and(|rest| matches!(rest[..], [it] if it as i64 <= VERSION));
        demand(is_known, "this version of the format is unknown here; use a newer hedonash")?;
        self.field("source")?;
        let source = self.text["source".len()..].trim_ascii().to_owned();
        self.agents = integer(&self.field("agents")?, 1..=MOST_AGENTS as i64)? as usize;
        let objective = self.field("objective")?;
        let plain = objective.strip_suffix(" ignore-friendless");
        let ignores_friendless = plain.is_some();
        let objective = Objective::ALL.into_iter().find(|known| known.name() == plain.unwrap_or(&objective));
        let objective = objective.ok_or(Fault::Unreadable("this objective is unknown"))?;
        let utility = self.field("utility")?;
        let divisor = Divisor::ALL.into_iter().find(|known| known.name() == utility);
        let divisor = divisor.ok_or(Fault::Unreadable("this utility is unknown"))?;
        let (mut constraints, mut quota_members) = (Constraints::default(), 0);
        loop {
            self.advance()?;
            demand(self.bytes < MOST_HEADER_BYTES, "the constraints are longer than 128 megabytes")?;
            let mut words = Words(self.text.split_ascii_whitespace(), self.agents);
            match words.0.next() {
                Some("max-coalitions") => constraints.max_coalitions = Some(words.count(1)?),
                Some("max-size") => constraints.max_size = Some(words.count(1)?),
                Some("min-size") => constraints.min_size = Some(words.count(1)?),
                Some("groups") => constraints.groups = Some(words.count(1)?),
                Some("capacities") => constraints.capacities = words.rest(|words| words.count(1))?,
                Some("together") => constraints.together.push(words.pair()?),
                Some("apart") => constraints.apart.push(words.pair()?),
                Some("quota") => {
                    let (min, max) = (words.count(0)?, words.count(0)?);
                    let members = words.set()?;
                    quota_members += members.len();
                    let fits = constraints.quotas.len() < MOST_QUOTAS && quota_members <= MOST_QUOTA_MEMBERS;
                    demand(fits, "there are more than 16,384 quotas, or they have more than 1,048,576 members in all")?;
                    constraints.quotas.push(Quota::new(members.into_iter().map(agent).collect(), min, max));
                }
                Some(key @ ("room" | "room-quota" | "seats" | "balance" | "share")) => {
                    quota_members +=
                        self.text.len() / 2 + self.agents * usize::from(key == "balance" || key == "share");
                    demand(quota_members <= MOST_QUOTA_MEMBERS, "the rules for rooms and sums are too long")?;
                    demand(constraints.read_room_line(&self.text, 0).is_some(), "this constraint is malformed")?;
                    continue;
                }
                Some("claim") => {
                    let (agents, claim) = (self.agents, words.claim(objective)?);
                    words.end()?;
                    return Ok(Header { agents, source, objective, ignores_friendless, divisor, constraints, claim });
                }
                _ => return Err(Fault::Unreadable("expected a constraint or the claim")),
            }
            words.end()?;
        }
    }

    /// The next step, or `None` at the end of the file.
    pub(crate) fn step(&mut self) -> Checked<Option<Step>> {
        let mut words = self.advance()?;
        let step = match words.0.next() {
            None => return Ok(None),
            Some("prices") => {
                let agents = words.prices()?;
                let rows = words.rest(|words| Ok((words.row()?, words.price(-MOST_PRICE)?)))?;
                Step::Prices(Prices { agents, rows })
            }
            Some("tangents") => {
                let (slopes, count) = (words.prices()?, integer(words.next()?, 0..=MOST_INEQUALITIES)?);
                words.end()?;
                let most_bytes = self.bytes + MOST_INEQUALITY_BYTES;
                let inequality = |_| {
                    demand(self.bytes < most_bytes, "the step is longer than 128 megabytes")?;
                    self.advance()?.inequality()
                };
                return Ok(Some(Step::Tangents(Tangents {
                    slopes,
                    cuts: (0..count).map(inequality).collect::<Checked<_>>()?,
                })));
            }
            Some("utopia") => Step::Utopia,
            Some("keep") => Step::Keep,
            Some("pair") => words.pair().map(|(a, b)| Step::Pair(a.index() as Member, b.index() as Member))?,
            Some("count") => Step::Count(words.row()?, integer(words.next()?, -MOST_COUNT..=MOST_COUNT)?),
            Some("best") => Step::Best,
            Some("powers") => Step::Powers,
            _ => return Err(Fault::Unreadable("expected a step, such as `prices` or `pair`")),
        };
        words.end().map(|()| Some(step))
    }
}

fn agent(member: Member) -> Agent {
    Agent::new(member.into())
}

fn integer(word: &str, range: RangeInclusive<i64>) -> Checked<i64> {
    let number = word.parse().ok().filter(|_| is_integer(word));
    let number = number.ok_or(Fault::Unreadable("expected a whole number of at most 18 digits"))?;
    demand(range.contains(&number), "a number is out of its range").map(|()| number)
}

fn fraction(word: &str) -> Checked<Fraction> {
    demand(word.len() <= MOST_DIGITS, "a value has more than 200,000 digits")?;
    Fraction::parse(word).ok_or(Fault::Unreadable("expected a whole number, or a fraction such as 7/3"))
}

/// What is left of a line, and the number of agents.
struct Words<'a>(SplitAsciiWhitespace<'a>, usize);

impl<'a> Words<'a> {
    fn next(&mut self) -> Checked<&'a str> {
        self.0.next().ok_or(Fault::Unreadable("the line ends too early"))
    }

    fn end(&mut self) -> Checked<()> {
        demand(self.0.next().is_none(), "the line goes on after its last word")
    }

    fn rest<T>(&mut self, read: impl Fn(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        std::iter::from_fn(|| self.0.clone().next().map(|_| read(self))).collect()
    }

    fn count(&mut self, least: i64) -> Checked<usize> {
        Ok(usize::try_from(integer(self.next()?, least..=i64::MAX)?).unwrap_or(usize::MAX))
    }

    fn price(&mut self, least: i64) -> Checked<i64> {
        integer(self.next()?, least..=MOST_PRICE)
    }

    /// Reads one for each agent.
    fn prices(&mut self) -> Checked<Vec<i64>> {
        (0..self.1).map(|_| self.price(-MOST_PRICE)).collect()
    }

    fn inequality(&mut self) -> Checked<(Inequality, i64)> {
        let inequality = match self.next()? {
            "seats" => Inequality::Seats(self.member()?),
            "sides" => {
                let [one, other] = [self.set()?, self.set()?];
                demand(!one.iter().any(|agent| other.binary_search(agent).is_ok()), "the two sides share an agent")?;
                Inequality::Sides([one, other])
            }
            _ => return Err(Fault::Unreadable("expected an inequality: `sides` or `seats`")),
        };
        let price = self.price(0)?;
        self.end().map(|()| (inequality, price))
    }

    fn agent_count(&mut self) -> Checked<usize> {
        Ok(integer(self.next()?, 0..=self.1 as i64)? as usize)
    }

    fn member(&mut self) -> Checked<Member> {
        Ok(integer(self.next()?, 0..=self.1 as i64 - 1)? as Member)
    }

    /// Reads so many agents, in rising order.
    fn members(&mut self, count: usize) -> Checked<Vec<Member>> {
        let members: Vec<Member> = (0..count).map(|_| self.member()).collect::<Checked<_>>()?;
        demand(members.is_sorted_by(|a, b| a < b), "the agents are not in rising order").map(|()| members)
    }

    fn pair(&mut self) -> Checked<(Agent, Agent)> {
        self.members(2).map(|pair| (agent(pair[0]), agent(pair[1])))
    }

    /// Reads a number of agents, and then those.
    fn set(&mut self) -> Checked<Vec<Member>> {
        self.agent_count().and_then(|count| self.members(count))
    }

    fn row(&mut self) -> Checked<Row> {
        Ok(match self.next()? {
            "positive" => Row::Positive,
            "size" => Row::Size(integer(self.next()?, 1..=self.1 as i64)? as usize),
            "pairs" => Row::Heaps(2, self.set()?.into_iter().map(|agent| (agent, 1)).collect()),
            "heaps" => {
                let size = integer(self.next()?, 2..=255)?;
                let tokens =
                    self.set()?.into_iter().map(|agent| Ok((agent, integer(self.next()?, 1..=size - 1)? as u8)));
                Row::Heaps(size as u8, tokens.collect::<Checked<_>>()?)
            }
            "power" => {
                let Fraction { top, bottom } = fraction(self.next()?)?;
                let is_base = bottom == BigInt::from(1) && top > bottom && top.bits() <= MOST_BITS;
                demand(is_base, "a base must be a whole number from 2 up, of at most 8,000 bits")?;
                Row::Power(top)
            }
            _ => return Err(Fault::Unreadable("expected a row: `positive`, `size`, `pairs`, `heaps` or `power`")),
        })
    }

    fn claim(&mut self, objective: Objective) -> Checked<Claim> {
        let labels = |words: &mut Self| (0..words.1).map(|_| words.member()).collect::<Checked<_>>();
        let threshold = |word: &str| (word != "positive").then(|| fraction(word)).transpose();
        Ok(match self.next()? {
            "optimal" => Claim::Optimal(labels(self)?),
            "infeasible" => Claim::Infeasible,
            "bound" => {
                let value = fraction(self.next()?)?;
                let count = (objective == Objective::NashSupport).then(|| self.agent_count());
                Claim::Bound(value, count.transpose()?)
            }
            "yes" => Claim::Yes(threshold(self.next()?)?, labels(self)?),
            "no" => Claim::No(threshold(self.next()?)?),
            _ => return Err(Fault::Unreadable("expected a claim: `optimal`, `infeasible`, `bound`, `yes` or `no`")),
        })
    }
}
