//! Reads back a file that we exported: its header, then its constraints one at a time, to check a model.

use std::io::BufRead;

use rustsat::types::Lit;

use super::header::{Draft, Header};
use crate::sat::encode::target::Target;
use crate::{Error, Result};

pub(crate) struct Reader<R> {
    file: String,
    lines: std::io::Split<R>,
    /// The number of the last line read.
    line: usize,
}

impl<R: BufRead> Reader<R> {
    pub(crate) fn new(file: &str, text: R) -> Self {
        Self { file: file.to_owned(), lines: text.split(b'\n'), line: 0 }
    }

    pub(crate) fn file(&self) -> &str {
        &self.file
    }

    pub(crate) fn header(&mut self) -> Result<Header> {
        let mut draft = Draft::default();
        while let Some(line) = self.next_line()? {
            let Some(comment) = line.trim().strip_prefix(['c', '*', '\\']) else {
                if line.trim().is_empty() { continue } else { break }
            };
            if let Some(text) = comment.strip_prefix(" hedonash ")
                && let Some(header) = draft.line(text).map_err(|message| self.error(message))?
            {
                return Ok(header);
            }
        }
        let message = if draft.is_started {
            "the header is cut short; export the formula again"
        } else {
            "this is not a formula from `hedonash export`, or it has lost its comments; the order is GAME FORMULA ANSWER"
        };
        Err(Error::input(&self.file, None, message))
    }

    /// Reads the rest, and returns the line on which the first constraint ends that the true literals break.
    /// A variable that is neither true nor false is taken to be whatever helps.
    pub(crate) fn first_broken(&mut self, header: &Header, is_true: impl Fn(Lit) -> bool) -> Result<Option<usize>> {
        let (mut count, mut broken) = (0, None);
        let mut in_constraints = header.target != Target::Lp;
        let mut words = Vec::new();
        while let Some(line) = self.next_line()? {
            let mut own = line.split_whitespace().peekable();
            match (header.target, own.peek().copied()) {
                (Target::Lp, Some("Subject" | "Binary")) => {
                    in_constraints = !in_constraints;
                    continue;
                }
                (Target::Wcnf, Some("h")) => drop(own.next()),
                (Target::Wcnf, _) | (_, None | Some("p" | "min:")) => continue,
                (target, Some(first)) if !in_constraints || first.starts_with(target.comment()) => continue,
                _ => {}
            }
            words.extend(own.filter(|word| *word != ";" && !word.ends_with(':')).map(str::to_owned));
            let holds = match &words[..] {
                [terms @ .., relation, bound] if relation == ">=" => row_holds(terms, bound, &is_true),
                [lits @ .., end] if !header.target.has_rows() && end == "0" => clause_holds(lits, &is_true),
                _ => continue,
            };
            if !holds.ok_or_else(|| self.error("this constraint is damaged; export the formula again".into()))? {
                broken.get_or_insert(self.line);
            }
            words.clear();
            count += 1;
        }
        // An added constraint would make "unsatisfiable" the answer to another question.
        if count != header.constraints {
            let exported = header.constraints;
            let message =
                format!("it has {count} constraints, but {exported} were exported; it is cut short or edited");
            return Err(Error::input(&self.file, None, message));
        }
        Ok(broken)
    }

    /// The next line that a solver reads, with its number.
    pub(super) fn next_statement(&mut self, target: Target) -> Result<Option<(usize, String)>> {
        while let Some(line) = self.next_line()? {
            if target.is_statement(&line) {
                return Ok(Some((self.line, line)));
            }
        }
        Ok(None)
    }

    fn next_line(&mut self) -> Result<Option<String>> {
        self.line += 1;
        let line = self.lines.next().transpose().map_err(|error| Error::io(&self.file, error))?;
        Ok(line.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn error(&self, message: String) -> Error {
        Error::input(&self.file, self.line, message)
    }
}

fn literal(word: &str) -> Option<Lit> {
    Lit::from_ipasir(word.parse().ok().filter(|&number| number != i32::MIN)?).ok()
}

fn clause_holds(words: &[String], is_true: impl Fn(Lit) -> bool) -> Option<bool> {
    words.iter().try_fold(false, |holds, word| Some(holds | !is_true(!literal(word)?)))
}

fn row_holds(words: &[String], bound: &str, is_true: impl Fn(Lit) -> bool) -> Option<bool> {
    let mut sum = 0i128;
    for term in words.chunks(2) {
        let (coefficient, lit) = (term[0].parse::<i64>().ok()?, literal(term.get(1)?.strip_prefix('x')?)?);
        if is_true(lit) || coefficient > 0 && !is_true(!lit) {
            sum += i128::from(coefficient);
        }
    }
    Some(sum >= bound.parse().ok()?)
}
