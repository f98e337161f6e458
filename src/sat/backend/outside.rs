//! An outside program as a back end. Each call writes the whole formula and starts the program afresh.
//!
//! Its models are checked against the clauses. Its "unsatisfiable" is taken on trust, unless it crashed.

use std::fs::{self, File};
use std::io::{self, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use rustsat::types::Lit;
use tempfile::TempDir;

use super::{Backend, Verdict, drat, process};
use crate::sat::encode::answer::{self, Claim, Model, Reply};
use crate::sat::encode::{Sink, TRUE, write_clause};
use crate::{Error, Result, Stop};

/// The output that a solver may write besides its model.
const MOST_CHATTER: usize = 64 << 20;
/// A literal of ten digits with its sign, a space, and its share of the openings of lines.
const MOST_BYTES_PER_VARIABLE: usize = 16;

pub(super) struct Outside {
    words: Vec<String>,
    stop: Stop,
    folder: TempDir,
    proof: Option<PathBuf>,
    lits: Vec<Lit>,
    /// Where each clause starts in `lits`, and where the last one ends.
    bounds: Vec<usize>,
    variables: u32,
}

impl Outside {
    pub(super) fn new(words: &[String], stop: &Stop, proof: Option<&Path>) -> Result<Self> {
        let mut this = Self {
            words: words.to_vec(),
            stop: stop.clone(),
            folder: TempDir::with_prefix("hedonash-").map_err(|error| Error::io("a temporary folder", error))?,
            proof: proof.map(Path::to_owned),
            lits: Vec::new(),
            bounds: vec![0],
            variables: 0,
        };
        if words.is_empty() {
            return Err(Error::Invalid("the SAT solver's command is empty".into()));
        }
        if proof.is_none() && this.mentions("{proof}") {
            this.proof = Some(this.folder.path().join("proof"));
        }
        this.append_unless_mentioned("{formula}");
        if proof.is_some() {
            this.append_unless_mentioned("{proof}");
        }
        Ok(this)
    }

    fn mentions(&self, placeholder: &str) -> bool {
        self.words.iter().any(|word| word.contains(placeholder))
    }

    /// Says whether it did append.
    fn append_unless_mentioned(&mut self, placeholder: &str) -> bool {
        let is_new = !self.mentions(placeholder);
        self.words.extend(is_new.then(|| placeholder.to_owned()));
        is_new
    }

    fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        self.bounds.windows(2).map(|bounds| &self.lits[bounds[0]..bounds[1]])
    }

    /// Whether unit propagation alone refutes the clauses.
    fn units_conflict(&self) -> bool {
        let mut known = Model::default();
        while !self.stop.is_set() {
            let mut has_grown = false;
            for clause in self.clauses() {
                let mut open = clause.iter().copied().filter(|&lit| !known.is_true(!lit));
                let Some(unit) = open.next() else { return true };
                if open.all(|lit| lit == unit) && !known.is_true(unit) {
                    known.0.assign_lit(unit);
                    has_grown = true;
                }
            }
            if !has_grown {
                break;
            }
        }
        false
    }

    /// Says whether the file is whole, as it is unless the stop came.
    fn write_formula(&self, path: &Path, assumption: Lit) -> io::Result<bool> {
        let mut out = BufWriter::new(File::create(path)?);
        let assumed = (assumption != TRUE).then_some([assumption]);
        writeln!(out, "p cnf {} {}", self.variables, self.bounds.len() - 1 + usize::from(assumed.is_some()))?;
        for (written, clause) in self.clauses().chain(assumed.as_ref().map(|unit| &unit[..])).enumerate() {
            if written.is_multiple_of(1 << 16) && self.stop.is_set() {
                return Ok(false);
            }
            write_clause(&mut out, clause)?;
        }
        out.flush().map(|()| true)
    }

    /// The program's reply, with the claim that its exit code makes; `None` if stopped.
    fn call(&self, formula: &Path) -> Result<Option<Reply>> {
        let result = self.folder.path().join("result");
        match fs::remove_file(&result) {
            // The answer to the call before must not pass for this one's.
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(Error::io(result.display(), error)),
            _ => {}
        }
        let paths = [
            ("{formula}", formula),
            ("{result}", &result),
            ("{proof}", self.proof.as_deref().unwrap_or(Path::new(""))),
        ];
        let fill = |word: &String| {
            paths.iter().fold(word.clone(), |word, (name, path)| word.replace(name, &path.to_string_lossy()))
        };
        let most_output = MOST_CHATTER + MOST_BYTES_PER_VARIABLE * self.variables as usize;
        let Some(finished) =
            process::run(&self.words.iter().map(fill).collect::<Vec<_>>(), &[], most_output, &self.stop)?
        else {
            return Ok(None);
        };
        let by_code = match finished.status.code() {
            Some(0) => None,
            Some(10) => Some(Claim::Satisfiable),
            Some(20) => Some(Claim::Unsatisfiable),
            _ => return Err(self.fault(&format!("failed ({})", finished.describe()))),
        };
        let file: Box<dyn Read> = match File::open(&result) {
            Ok(file) => Box::new(file.take(most_output as u64)),
            Err(_) => Box::new(&finished.stdout[..]),
        };
        let mut reply = answer::read("its answer", BufReader::new(file), self.variables)
            .map_err(|error| self.fault(&format!("cannot be understood: {error}")))?;
        let said = reply.model.as_ref().map(|_| Claim::Satisfiable).or(reply.claim);
        if said.zip(by_code).is_some_and(|(said, by_code)| said != by_code) {
            return Err(self.fault(&format!("contradicts its own exit code ({})", finished.describe())));
        }
        reply.claim = said.or(by_code);
        if reply.claim.is_none() {
            return Err(self.fault(&format!("gave no answer ({})", finished.describe())));
        }
        Ok(Some(reply))
    }

    fn fault(&self, what: &str) -> Error {
        Error::External(format!("the SAT solver `{}` {what}", self.words[0].escape_debug()))
    }
}

impl Sink for Outside {
    fn clause(&mut self, clause: &[Lit]) -> Result<()> {
        self.variables = clause.iter().map(|lit| lit.vidx32() + 1).fold(self.variables, u32::max);
        self.lits.extend(clause);
        self.bounds.push(self.lits.len());
        Ok(())
    }
}

impl Backend for Outside {
    fn solve(&mut self, assumption: Lit, _wanted: &[Lit]) -> Result<Verdict> {
        self.variables = self.variables.max(assumption.vidx32() + 1);
        let formula = self.folder.path().join("formula.cnf");
        if !self.write_formula(&formula, assumption).map_err(|error| Error::io(formula.display(), error))? {
            return Ok(Verdict::Unknown);
        }
        loop {
            let Some(reply) = self.call(&formula)? else { return Ok(Verdict::Unknown) };
            match (reply.model, reply.claim) {
                (Some(model), _)
                    if model.falsifies(&[assumption]) || self.clauses().any(|clause| model.falsifies(clause)) =>
                {
                    return Err(self.fault("gave a model that does not satisfy the formula"));
                }
                (Some(model), _) => return Ok(Verdict::Satisfiable(model)),
                (None, Some(Claim::Unsatisfiable)) => {
                    // Where the clauses contradict each other as they are read, some solvers write no step at all.
                    // A full disk leaves an empty file too, so we see for ourselves.
                    let is_empty = |path: &&PathBuf| fs::metadata(path).is_ok_and(|file| file.len() == 0);
                    if let Some(path) = self.proof.as_ref().filter(is_empty).filter(|_| self.units_conflict()) {
                        drat::conclude(path).map_err(|error| Error::io(path.display(), error))?;
                    }
                    return Ok(Verdict::Unsatisfiable);
                }
                (None, Some(Claim::Unknown) | None) => return Ok(Verdict::Unknown),
                // MiniSat and its descendants give a model only in a file named after the formula.
                (None, Some(_)) if self.proof.is_none() && self.append_unless_mentioned("{result}") => {}
                (None, Some(_)) => {
                    return Err(self.fault("says satisfiable but gives no model; turn its model output on"));
                }
            }
        }
    }
}
