//! The market file, which docs/gadgets.md specifies: a game file's layout, with `workers` and `firms` for `agents`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Deserialize;
use serde_json::value::RawValue;
use serde_json::{Value as Json, json};

use super::Market;
use super::reduction::MAX_THRESHOLD_DIGITS;
use super::source::Tie;
use crate::read::{display_name, parse_value, read_bytes};
use crate::words::text::shortened;
use crate::{Error, Result, Value};

/// The pieces stay slices of the text, which keeps numbers exact and tells each one's line.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Layout<'a> {
    #[serde(borrow)]
    workers: Vec<&'a RawValue>,
    firms: Vec<&'a RawValue>,
    valuations: Vec<&'a RawValue>,
    threshold: Option<&'a RawValue>,
    #[serde(rename = "comment")]
    _comment: Option<String>,
}

#[derive(Clone, Copy)]
enum Member {
    Worker(usize),
    Firm(usize),
}

/// Reads a market file; `-` is standard input.
pub fn read_market(path: impl AsRef<Path>) -> Result<Market> {
    let path = path.as_ref();
    let (file, bytes) = (display_name(path), read_bytes(path)?);
    // A byte-order mark overrides the encoding. Only the first replacement character needs a look.
    let (text, _, damaged) = encoding_rs::UTF_8.decode(&bytes);
    let reader = Reader { file: &file, text: &text };
    match text.find('\u{fffd}').filter(|_| damaged) {
        Some(at) => Err(reader.blame(&text[at..], "this is not UTF-8 text; save the market file as UTF-8")),
        None => reader.market(),
    }
}

/// Writes a market file with a valuation to a line.
pub(super) fn write_market(out: &mut dyn Write, market: &Market) -> io::Result<()> {
    writeln!(out, "{{\n  \"workers\": {},\n  \"firms\": {},", json!(market.workers), json!(market.firms))?;
    if let Some(threshold) = &market.threshold {
        writeln!(out, "  \"threshold\": \"{threshold}\",")?;
    }
    writeln!(out, "  \"valuations\": [\n    {}\n  ]\n}}", valuations(market).format(",\n    "))
}

/// Each value that is not zero as `[from, to, value]`, the value in a string.
pub(crate) fn valuations(market: &Market) -> impl Iterator<Item = Json> {
    let both_ways = market.all_ties().flat_map(|(worker, firm, tie)| {
        let (worker, firm) = (&market.workers[worker], &market.firms[firm]);
        [(worker, firm, &tie.to_worker), (firm, worker, &tie.to_firm)]
    });
    both_ways.filter(|(_, _, value)| !value.is_zero()).map(|(from, to, value)| json!([from, to, value.to_string()]))
}

struct Reader<'a> {
    file: &'a str,
    text: &'a str,
}

impl Reader<'_> {
    fn market(&self) -> Result<Market> {
        if !self.text.trim_start().starts_with('{') {
            let message = "a market file is a JSON object with `workers`, `firms` and `valuations`";
            return Err(self.blame(self.text.trim_start(), message));
        }
        let layout: Layout = serde_json::from_str(self.text).map_err(|error| {
            let complaint = error.to_string();
            let complaint = complaint.rsplit_once(" at line ").map_or(&*complaint, |(words, _)| words);
            Error::input(self.file, error.line(), format!("not a market file: {}", shortened(complaint, 200)))
        })?;
        let mut members = FxHashMap::default();
        let workers = self.side("workers", &layout.workers, Member::Worker, &mut members)?;
        let firms = self.side("firms", &layout.firms, Member::Firm, &mut members)?;
        let mut ties: Vec<BTreeMap<usize, Tie>> = vec![BTreeMap::new(); workers.len()];
        let mut given = FxHashSet::default();
        for entry in layout.valuations {
            let blame = |message| self.blame(entry.get(), message);
            let [from, to, value]: [&RawValue; 3] =
                serde_json::from_str(entry.get()).map_err(|_| blame("write each valuation as [from, to, value]"))?;
            let (worker, firm, is_workers) = match (self.member(from, &members)?, self.member(to, &members)?) {
                (Member::Worker(worker), Member::Firm(firm)) => (worker, firm, true),
                (Member::Firm(firm), Member::Worker(worker)) => (worker, firm, false),
                _ => return Err(blame("both are on one side; a valuation joins a worker and a firm")),
            };
            if !given.insert((worker, firm, is_workers)) {
                return Err(blame("this valuation is given twice; keep one"));
            }
            let value = self.value(value)?;
            if !value.is_zero() {
                let tie = ties[worker].entry(firm).or_default();
                *if is_workers { &mut tie.to_worker } else { &mut tie.to_firm } = value;
            }
        }
        let threshold = layout.threshold.map(|piece| self.threshold(piece)).transpose()?;
        Ok(Market { workers, firms, ties, threshold })
    }

    fn side(
        &self,
        key: &str,
        pieces: &[&RawValue],
        member: fn(usize) -> Member,
        members: &mut FxHashMap<String, Member>,
    ) -> Result<Vec<String>> {
        if pieces.is_empty() {
            let at = self.text.find(&format!("\"{key}\"")).unwrap_or(0);
            return Err(self.blame(&self.text[at..], format!("`{key}` is empty; a market needs at least one")));
        }
        let declare = |(at, piece): (usize, &&RawValue)| {
            let name = self.word(piece, "a name")?;
            if members.insert(name.clone(), member(at)).is_some() {
                let message =
                    format!("`{}` is listed twice; give each worker and firm its own name", shortened(&name, 60));
                return Err(self.blame(piece.get(), message));
            }
            Ok(name)
        };
        pieces.iter().enumerate().map(declare).collect()
    }

    fn member(&self, piece: &RawValue, members: &FxHashMap<String, Member>) -> Result<Member> {
        let name = self.word(piece, "a name")?;
        members.get(&name).copied().ok_or_else(|| {
            let name = shortened(&name, 60);
            self.blame(
                piece.get(),
                format!("unknown name `{name}`; add it to `workers` or `firms`, or mend the spelling"),
            )
        })
    }

    fn value(&self, piece: &RawValue) -> Result<Value> {
        let value = parse_value(&self.word(piece, "a number")?).map_err(|message| self.blame(piece.get(), message))?;
        if value.is_negative() {
            return Err(self.blame(piece.get(), "a market has no negative numbers; write 0 or more"));
        }
        Ok(value)
    }

    /// A product may be far longer than any one value.
    fn threshold(&self, piece: &RawValue) -> Result<Value> {
        let is_plain = |text: &String| {
            text.len() <= MAX_THRESHOLD_DIGITS && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'/')
        };
        let plain = Some(self.word(piece, "a number")?).filter(is_plain).and_then(|text| text.parse().ok());
        plain.map_or_else(|| self.value(piece), Ok)
    }

    /// The content of a string that is not empty, or the spelling of a number.
    fn word(&self, piece: &RawValue, expected: &str) -> Result<String> {
        let spelt = piece.get();
        let is_number = spelt.starts_with(|first: char| first == '-' || first.is_ascii_digit());
        let word = if is_number { Some(spelt.to_owned()) } else { serde_json::from_str(spelt).ok() };
        word.filter(|word| !word.is_empty())
            .ok_or_else(|| self.blame(spelt, format!("expected {expected}, but found `{}`", shortened(spelt, 60))))
    }

    /// An error on the line where `part`, a slice of the text, starts.
    fn blame(&self, part: &str, message: impl Into<String>) -> Error {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        Error::input(self.file, self.text[..offset].split('\n').count(), message.into())
    }
}
