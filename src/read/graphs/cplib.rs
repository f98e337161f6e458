//! CP-Lib's clique partitioning instances: n, then the upper triangle of a symmetric matrix, row by row.

use crate::read::fault::{AtLine, Parsed, check_count};
use crate::read::kinds::Format;
use crate::read::limits::{AGENTS, VALUES};
use crate::read::network::{Direction, Network};
use crate::read::options::ReadOptions;
use crate::read::text::content_lines;
use crate::read::{names, number};

pub(in crate::read) fn read<'a>(text: &str, options: &'a ReadOptions) -> Parsed<Network<'a>> {
    let mut words =
        content_lines(text).flat_map(|(line, words)| words.split_whitespace().map(move |word| (line, word)));
    let (header, order) = words.next().unwrap_or((1, ""));
    let n = number::count(order).and_then(|n| AGENTS.check(n)).at(header)?;
    let values = VALUES.check(n.saturating_mul(n.saturating_sub(1))).at(header)?;
    check_count(header, values / 2, words.clone().count(), "weights")?;
    let mut network = Network::new(Format::CpLib, names::numbered(n)?, options);
    let pairs = (0..n).flat_map(|a| (a + 1..n).map(move |b| (a, b)));
    for (pair, (line, weight)) in pairs.zip(words) {
        network.add_cell(pair, weight, Direction::Mutual, line)?;
    }
    Ok(network)
}

/// Whether a lone n is followed by rows of n − 1, n − 2, … words, or by as many words in rows too long to be ties.
pub(in crate::read) fn has_shape(text: &str) -> bool {
    let mut lines = content_lines(text).map(|(_, line)| line);
    // With tabs, two lone numbers are a matrix whose diagonal is empty.
    let is_order = |&n: &usize| n > 2 || (n == 2 && !text.contains('\t'));
    let Some(n) = lines.next().and_then(|line| line.parse::<usize>().ok()).filter(is_order) else { return false };
    let mut widths = lines.map(|line| line.split_whitespace().count());
    let is_wrapped = widths.clone().next().is_some_and(|width| width > 4)
        && widths.clone().sum::<usize>() == n.saturating_mul(n - 1) / 2;
    is_wrapped || (widths.next() == Some(n - 1) && widths.next().unwrap_or(0) == n - 2)
}
