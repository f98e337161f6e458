//! The text of a certificate, as `check::text` reads it.

use std::fmt::{self, Display, Write};

use itertools::Itertools;

use super::halt::{Halt, Proving};
use crate::certificate::check::header::{Claim, Header};
use crate::certificate::check::number::Fraction;
use crate::certificate::check::pairwise::{Inequality, Tangents};
use crate::certificate::check::prices::Row;
use crate::certificate::check::text::{Step, VERSION};
use crate::{Constraints, Quota};

/// A longer text is given up.
const MOST_BYTES: usize = 1 << 29;

impl Display for Fraction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.bottom == 1.into() { write!(f, "{}", self.top) } else { write!(f, "{}/{}", self.top, self.bottom) }
    }
}

impl Display for Row {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Positive => write!(f, "positive"),
            Self::Size(size) => write!(f, "size {size}"),
            Self::Heaps(size, tokens) => {
                let (count, agents) = (tokens.len(), tokens.iter().map(|it| it.0).format(" "));
                match size {
                    2 => write!(f, "pairs {count} {agents}"),
                    _ => write!(f, "heaps {size} {count} {agents} {}", tokens.iter().map(|it| it.1).format(" ")),
                }
            }
            Self::Power(base) => write!(f, "power {base}"),
        }
    }
}

pub(super) fn header(header: &Header) -> String {
    let Header { agents, source, objective, ignores_friendless, divisor, constraints, claim } = header;
    let Constraints { max_coalitions, max_size, min_size, together, apart, alike, groups, capacities, quotas, .. } =
        constraints;
    assert!(alike.is_empty(), "a certificate has attributes as pairs");
    let mut lines = vec![
        format!("hedonash certificate {VERSION}"),
        format!("source {source}"),
        format!("agents {agents}"),
        format!("objective {objective}{}", if *ignores_friendless { " ignore-friendless" } else { "" }),
        format!("utility {}", divisor.name()),
    ];
    // The format's numbers are signed, and a larger bound means no more than the largest of those.
    let fitted = |number: &usize| i64::try_from(*number).unwrap_or(i64::MAX);
    let bounds =
        [("max-coalitions", max_coalitions), ("max-size", max_size), ("min-size", min_size), ("groups", groups)];
    lines.extend(bounds.iter().filter_map(|(key, bound)| Some(format!("{key} {}", fitted(bound.as_ref()?)))));
    lines.extend((!capacities.is_empty()).then(|| format!("capacities {}", capacities.iter().map(fitted).format(" "))));
    for (key, pairs) in [("together", together), ("apart", apart)] {
        lines.extend(pairs.iter().map(|(a, b)| format!("{key} {} {}", a.index(), b.index())));
    }
    for Quota { agents, min, max } in quotas {
        let set = [agents.len()].into_iter().chain(agents.iter().map(|agent| agent.index()));
        lines.push(format!("quota {} {} {}", fitted(min), fitted(max), set.format(" ")));
    }
    lines.extend(constraints.room_lines(0));
    let question = |threshold: &Option<Fraction>| threshold.as_ref().map_or("positive".into(), Fraction::to_string);
    lines.push(match claim {
        Claim::Optimal(labels) => format!("claim optimal {}", labels.iter().format(" ")),
        Claim::Infeasible => "claim infeasible".into(),
        Claim::Bound(value, None) => format!("claim bound {value}"),
        Claim::Bound(value, Some(positive)) => format!("claim bound {value} {positive}"),
        Claim::Yes(threshold, labels) => format!("claim yes {} {}", question(threshold), labels.iter().format(" ")),
        Claim::No(threshold) => format!("claim no {}", question(threshold)),
    });
    lines.join("\n") + "\n"
}

pub(super) fn step(text: &mut String, step: &Step) -> Proving<()> {
    // Writing to a string cannot fail.
    let _ = match step {
        Step::Prices(prices) => {
            let rows = prices.rows.iter().format_with("", |(row, price), f| f(&format_args!(" {row} {price}")));
            writeln!(text, "prices {}{rows}", prices.agents.iter().format(" "))
        }
        Step::Pair(a, b) => writeln!(text, "pair {a} {b}"),
        Step::Count(row, count) => writeln!(text, "count {row} {count}"),
        Step::Best => writeln!(text, "best"),
        Step::Powers => writeln!(text, "powers"),
        Step::Tangents(Tangents { slopes, cuts }) => {
            let _ = writeln!(text, "tangents {} {}", slopes.iter().format(" "), cuts.len());
            cuts.iter().try_for_each(|(inequality, price)| match inequality {
                Inequality::Seats(agent) => writeln!(text, "seats {agent} {price}"),
                Inequality::Sides([one, other]) => {
                    let [one_set, other_set] = [one, other].map(|side| side.iter().format(" "));
                    writeln!(text, "sides {} {one_set} {} {other_set} {price}", one.len(), other.len())
                }
            })
        }
        Step::Utopia => writeln!(text, "utopia"),
        Step::Keep => writeln!(text, "keep"),
    };
    if text.len() > MOST_BYTES { Err(Halt::Beyond("the text would be longer than half a gigabyte")) } else { Ok(()) }
}
