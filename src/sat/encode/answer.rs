//! Reads what an outside solver printed: a claim, and perhaps a model.
//!
//! Understood are the SAT, MaxSAT and pseudo-Boolean competitions' `s` and `v` lines, MiniSat's result file, and the
//! `x7 1` lines of MIP solvers' solution files. Any other line is a comment.
//!
//! Only the words that we know to mean so are "no" or "optimal". Any other status is a solver that gave up.

use std::io::BufRead;

use rustsat::types::{Assignment, Lit, TernaryVal, Var};

use crate::{Error, Result};

/// How far from 0 or 1 a MIP solver's value may be.
const INTEGRALITY: f64 = 1e-4;

/// Values of variables, perhaps not of all.
#[derive(Debug, Default)]
pub(crate) struct Model(pub Assignment);

impl Model {
    pub(crate) fn is_true(&self, lit: Lit) -> bool {
        self.0.lit_value(lit) == TernaryVal::True
    }

    /// Whether the model makes every literal of the clause false.
    pub(crate) fn falsifies(&self, clause: &[Lit]) -> bool {
        clause.iter().all(|&lit| self.is_true(!lit))
    }
}

/// What a solver says of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Claim {
    /// It has a model.
    Satisfiable,
    /// The model given is optimal.
    Optimal,
    /// It has no model.
    Unsatisfiable,
    /// The solver gave up.
    Unknown,
}

impl Claim {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Satisfiable => "satisfiable",
            Self::Optimal => "optimal",
            Self::Unsatisfiable => "unsatisfiable",
            Self::Unknown => "unknown",
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Reply {
    pub claim: Option<Claim>,
    /// Never together with the claim that there is none.
    pub model: Option<Model>,
}

/// Reads a reply about a formula with this many variables. `file` names it in errors.
pub(crate) fn read(file: &str, text: impl BufRead, variables: u32) -> Result<Reply> {
    let mut reader = Reader { variables, ..Reader::default() };
    for (line, number) in text.split(b'\n').zip(1..) {
        let line = line.map_err(|error| Error::io(file, error))?;
        let line = String::from_utf8_lossy(&line);
        reader
            .line(line.trim_start_matches('\u{feff}').trim())
            .map_err(|message| Error::input(file, number, message))?;
    }
    let claim = reader.claim();
    match reader.finish().map_err(|message| Error::input(file, None, message))? {
        Some(_) if claim == Some(Claim::Unsatisfiable) => {
            Err(Error::input(file, None, "it says unsatisfiable, yet gives a model"))
        }
        model => Ok(Reply { claim, model }),
    }
}

type Parsed<T> = std::result::Result<T, String>;

#[derive(Default)]
struct Reader {
    variables: u32,
    /// What lines say that are marked as the status. It outranks words that merely stand alone, as they may in a log.
    status: Option<Claim>,
    bare: Option<Claim>,
    is_started: bool,
    /// Whether the next line is the status.
    after_title: bool,
    /// Whether the values are those of some last point, which is no solution.
    has_no_solution: bool,
    /// The complaint about the first value that is neither 0 nor 1.
    fractional: Option<String>,
    /// The words of all model lines. Whether `10` is a literal or two bits shows only at the end.
    words: String,
    /// Whether bare numbers are a model, as after the `SAT` of a result file.
    in_result_file: bool,
    /// The variables that a solution file names, which leaves out zeros.
    named: Vec<Lit>,
    in_duals: bool,
}

impl Reader {
    fn claim(&self) -> Option<Claim> {
        self.status.or(self.bare)
    }

    fn line(&mut self, line: &str) -> Parsed<()> {
        if line.is_empty() {
            return Ok(());
        }
        let is_first = !std::mem::replace(&mut self.is_started, true);
        if let Some(claim) = self.status_of(line, is_first) {
            self.has_no_solution |= line.contains("no integer solution");
            self.status = Some(merged(self.status, claim)?);
            return Ok(());
        }
        if let Some(claim) = sat_word(line).or((line == "Time limit reached").then_some(Claim::Unknown)) {
            self.in_result_file = line == "SAT";
            let gave_up = claim == Claim::Unknown || self.bare == Some(Claim::Unknown);
            self.bare = Some(if gave_up { Claim::Unknown } else { merged(self.bare, claim)? });
            return Ok(());
        }
        let (first, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        match first {
            "c" | "o" | "s" | "*" => {}
            "#" => self.in_duals |= rest.starts_with("Dual"),
            "v" => self.words.extend([rest, " "]),
            _ if self.in_result_file && first.parse::<i64>().is_ok() => self.words.extend([line, " "]),
            _ if self.in_duals => {}
            // HiGHS says this of the values that follow, not of the formula.
            "Infeasible" if rest.is_empty() => self.has_no_solution = true,
            _ => self.solution_line(line)?,
        }
        Ok(())
    }

    /// What the line claims, if it is where its format keeps the status.
    fn status_of(&mut self, line: &str, is_first: bool) -> Option<Claim> {
        let after_title = std::mem::replace(&mut self.after_title, line == "Model status");
        let labelled = line.split_once(':').filter(|(label, _)| {
            let label = label.split_whitespace().collect::<Vec<_>>();
            matches!(label[..], ["Model" | "solution", "status"])
        });
        if let Some(status) = labelled.map(|(_, status)| status.trim()).or(after_title.then_some(line)) {
            return Some(mip_word(status).unwrap_or(Claim::Unknown));
        }
        match line.split_once(char::is_whitespace).map(|(first, rest)| (first, rest.trim())) {
            Some(("s", status)) => {
                let is_status = status.chars().all(|letter| letter.is_ascii_uppercase() || " _-".contains(letter));
                sat_word(status).or(is_status.then_some(Claim::Unknown))
            }
            // CBC starts its file with the status.
            _ if is_first => match line.split_once(" - objective value") {
                Some((status, _)) => Some(mip_word(status).unwrap_or(Claim::Unknown)),
                None => mip_word(line),
            },
            _ => None,
        }
    }

    /// `x7 1`, after a row number in CBC's files.
    fn solution_line(&mut self, line: &str) -> Parsed<()> {
        let mut words = line.split_whitespace().peekable();
        words.next_if(|word| word.parse::<u64>().is_ok());
        let index = words.next().and_then(|name| name.strip_prefix('x')?.parse::<u64>().ok());
        let Some((index, value)) = index.zip(words.next().and_then(|value| value.parse::<f64>().ok())) else {
            return Ok(());
        };
        let Some(bit) = [0.0, 1.0].into_iter().find(|bit| (value - bit).abs() <= INTEGRALITY) else {
            let complaint =
                || format!("x{index} is {value}, not 0 or 1; solve the integer program, not its relaxation");
            self.fractional.get_or_insert_with(complaint);
            return Ok(());
        };
        self.named.push(self.variable(index)?.lit(bit == 0.0));
        Ok(())
    }

    fn variable(&self, index: u64) -> Parsed<Var> {
        if !(1..=u64::from(self.variables)).contains(&index) {
            let count = self.variables;
            return Err(format!(
                "the model has variable {index}, but the formula has {count}; it is for another formula"
            ));
        }
        Ok(Var::new(index as u32 - 1))
    }

    fn finish(self) -> Parsed<Option<Model>> {
        let words = || self.words.split_whitespace();
        let count = self.variables as usize;
        if words().next().is_none() {
            // A solver without a solution may write the last values that it tried.
            match (self.claim(), &self.fractional) {
                (Some(Claim::Unsatisfiable), _) | (Some(Claim::Unknown), Some(_)) => return Ok(None),
                (_, Some(complaint)) => return Err(complaint.clone()),
                _ if self.named.is_empty() || self.has_no_solution => return Ok(None),
                _ => {}
            }
            let mut values = assign(self.named.iter().map(|&lit| Ok(lit)), count)?;
            values.replace_dont_care(false);
            return Ok(Some(Model(values)));
        }
        let length: usize = words().map(str::len).sum();
        let is_no_literal = |word: &str| word.len() > self.variables.to_string().len();
        if words().all(|word| word.bytes().all(|byte| matches!(byte, b'0' | b'1')))
            && (length == count || words().any(is_no_literal))
        {
            if length != count {
                return Err(format!(
                    "the model has {length} bits for {count} variables; it is cut short or for another formula"
                ));
            }
            let bits = words().flat_map(str::bytes).zip(0..).map(|(bit, index)| Ok(Lit::new(index, bit == b'0')));
            return assign(bits, count).map(|values| Some(Model(values)));
        }
        let values = assign(words().filter(|&word| word != "0").map(|word| self.literal(word)), count)?;
        let given = values.iter().count();
        if given < count && !words().any(|word| word == "0") {
            return Err(format!("the model is cut short: it has {given} of {count} variables and no closing 0"));
        }
        Ok(Some(Model(values)))
    }

    fn literal(&self, word: &str) -> Parsed<Lit> {
        let unsigned = word.strip_prefix(['-', '~']).unwrap_or(word);
        match unsigned.strip_prefix('x').unwrap_or(unsigned).parse() {
            Ok(index) => Ok(self.variable(index)?.lit(unsigned.len() < word.len())),
            Err(_) => Err(format!(
                "`{}` in the model is not a literal",
                word.chars().take(20).collect::<String>().escape_debug()
            )),
        }
    }
}

fn assign(lits: impl Iterator<Item = Parsed<Lit>>, variables: usize) -> Parsed<Assignment> {
    let mut values = Assignment::from(vec![TernaryVal::DontCare; variables]);
    for lit in lits {
        let lit = lit?;
        if values.lit_value(lit) == TernaryVal::False {
            return Err(format!("the model makes variable {} both true and false; keep one model", lit.vidx() + 1));
        }
        values.assign_lit(lit);
    }
    Ok(values)
}

/// One of several workers may give up while another answers, but two answers must agree.
fn merged(earlier: Option<Claim>, claim: Claim) -> Parsed<Claim> {
    match (earlier, claim) {
        (None | Some(Claim::Unknown), _) | (Some(Claim::Satisfiable), Claim::Optimal) => Ok(claim),
        (Some(earlier), Claim::Unknown) => Ok(earlier),
        (Some(earlier), _) if (earlier == Claim::Unsatisfiable) == (claim == Claim::Unsatisfiable) => Ok(earlier),
        _ => Err("it says both satisfiable and unsatisfiable; keep one solver's output".into()),
    }
}

fn sat_word(status: &str) -> Option<Claim> {
    match status {
        "SAT" | "SATISFIABLE" => Some(Claim::Satisfiable),
        "OPTIMUM FOUND" => Some(Claim::Optimal),
        "UNSAT" | "UNSATISFIABLE" => Some(Claim::Unsatisfiable),
        "UNKNOWN" | "INDET" | "INDETERMINATE" => Some(Claim::Unknown),
        _ => None,
    }
}

fn mip_word(status: &str) -> Option<Claim> {
    match status {
        "Optimal" | "optimal solution found" => Some(Claim::Optimal),
        "Infeasible" | "infeasible" | "Integer infeasible" => Some(Claim::Unsatisfiable),
        _ => None,
    }
}
