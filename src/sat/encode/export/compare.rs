//! Holds a formula against the one that its header describes.

use std::io::{self, BufRead, Write};

use super::decode::Decoder;
use super::reader::Reader;
use super::request::Request;
use super::settings::{MOST_CLAUSES, style};
use crate::game::Problem;
use crate::sat::encode::formula::{Encoded, Halt};
use crate::sat::encode::shortlist::Shortlist;
use crate::sat::encode::style::LayoutChoice;
use crate::sat::encode::target::Target;
use crate::words::text::shortened;
use crate::{Error, Result, Stop};

/// A formula is encoded anew up to this many constraints, or else as many as its header claims.
const ALWAYS_ENCODED: u64 = 50_000_000;

impl Decoder<'_> {
    /// Encodes the formula anew, and says where the rest of the file differs from that.
    pub(crate) fn difference(
        mut self,
        problem: &Problem,
        layout: LayoutChoice,
        shortlist: Option<&Shortlist>,
        stop: &Stop,
    ) -> Encoded<Option<String>> {
        let (header, target) = (&self.header, self.header.target);
        let (goal, style) = (&header.question.goal, style(layout, header.all_partitions));
        let most_constraints = header.constraints.clamp(ALWAYS_ENCODED, MOST_CLAUSES);
        let export = Request { problem, goal, target, style, shortlist, most_constraints, stop }.measure()?;
        let due = &export.header.places;
        if let Some(at) = (0..due.len().max(header.places.len())).find(|&at| due.get(at) != header.places.get(at)) {
            let names =
                |members: &[_]| members.iter().map(|&agent| problem.game().name(agent)).collect::<Vec<_>>().join(", ");
            return Ok(Some(match due.get(at).map(|place| shortened(&names(&place.members), 200)) {
                Some(names) => format!("the `place` line for {{{names}}} is missing, or is not where it belongs"),
                None => "it has a `place` line too many".into(),
            }));
        }
        let mut comparison = Comparison { formula: &mut self.formula, target, line: Vec::new(), found: Ok(None) };
        let written = export.write(&mut comparison, "the formula");
        if let Some(difference) = comparison.found? {
            return Ok(Some(difference));
        }
        written?;
        let rest = self.formula.next_statement(target).map_err(Halt::Failed)?;
        Ok(rest.map(|(line, _)| format!("line {line} follows the formula's end")))
    }
}

/// Takes the text that is due, and fails at the first statement that the file does not have.
struct Comparison<'a, R> {
    formula: &'a mut Reader<R>,
    target: Target,
    line: Vec<u8>,
    found: Result<Option<String>>,
}

impl<R: BufRead> Comparison<'_, R> {
    fn compare(&mut self) -> Result<Option<String>> {
        let due = str::from_utf8(&self.line).map_err(|error| Error::Internal(error.to_string()))?;
        if !self.target.is_statement(due) {
            return Ok(None);
        }
        Ok(match self.formula.next_statement(self.target)? {
            Some((_, given)) if given.split_ascii_whitespace().eq(due.split_ascii_whitespace()) => None,
            Some((line, _)) => Some(format!("line {line} is not what the encoding has there")),
            None => Some("it is cut short".into()),
        })
    }
}

impl<R: BufRead> Write for Comparison<'_, R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.line.extend_from_slice(piece);
            if piece.ends_with(b"\n") {
                self.found = self.compare();
                self.line.clear();
                if !matches!(self.found, Ok(None)) {
                    return Err(io::Error::other("it differs"));
                }
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
