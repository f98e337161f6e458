//! The option `--certificate` of `solve` and `decide`.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::console;
use super::export::ReadingWords;
use super::outputs::{OutputArgs, is_standard};
use super::progress::StatusLine;
use crate::certificate::{Certificate, Source, decide_from, solve_from};
use crate::output::write_whole;
use crate::{Decision, Error, Options, Problem, Report, Result, Solution, Value};

/// A certificate, or why there is none.
type Outcome = std::result::Result<Certificate, String>;

#[derive(Debug, clap::Args)]
pub(super) struct CertificateArgs {
    /// Also write why the answer holds, for `hedonash verify`; a time limit covers both
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, help_heading = "Output")]
    certificate: Option<PathBuf>,

    #[command(flatten)]
    reading: ReadingWords,
}

impl CertificateArgs {
    /// As [`OutputArgs::check`].
    pub(super) fn check(&self, output: &OutputArgs, inputs: &[&Path]) -> Result<()> {
        if self.certificate.as_deref().is_some_and(is_standard) {
            return Err(Error::Invalid("the report goes to standard output; name a file for `--certificate`".into()));
        }
        output.check_beside(self.certificate.as_deref(), inputs)
    }

    pub(super) fn wish(&self, problem: &Problem) -> Wish {
        Wish(self.certificate.as_ref().map(|_| Source::new(problem.game(), self.reading.0.clone())))
    }

    /// Writes the certificate, if one was asked for, and then does as [`OutputArgs::emit`].
    pub(super) fn emit(
        &self,
        outcome: Option<Outcome>,
        report: Report,
        output: &OutputArgs,
        inputs: &[&Path],
    ) -> Result<()> {
        let Some((path, outcome)) = self.certificate.as_ref().zip(outcome) else { return output.emit(report, inputs) };
        // A full disk must not cost the report of a long search, so the error waits.
        let saved = save(&outcome, path, inputs);
        output.emit(report.with_certificate(saved.as_ref().map_or(None, |claim| *claim)), inputs).and(saved.map(drop))
    }
}

/// Writes the certificate and returns what it claims, or says why there is none.
pub(super) fn save(outcome: &Outcome, path: &Path, inputs: &[&Path]) -> Result<Option<&'static str>> {
    let certificate = match outcome {
        Ok(certificate) => certificate,
        Err(reason) => {
            let older = if path.is_file() { "; the file of that name is an older one" } else { "" };
            console::note(format_args!("note: {} was not written: {reason}{older}", path.display()));
            return Ok(None);
        }
    };
    write_whole(path, inputs, |out| out.write_all(certificate.text().as_bytes()))?;
    if certificate.status() == "bound" {
        console::note(format_args!("note: {} certifies only a bound, as time ran out", path.display()));
    }
    Ok(Some(certificate.status()))
}

/// Whether a certificate is wanted, and how it is to name the game.
pub(super) struct Wish(pub Option<Source>);

impl Wish {
    pub(super) fn solve(
        &self,
        problem: &Problem,
        options: &Options,
        line: &StatusLine,
    ) -> Result<(Solution, Option<Outcome>)> {
        let Some(source) = &self.0 else { return Ok((crate::solve(problem, options)?, None)) };
        let certified = solve_from(problem, options, source, &|| line.set(|| "certifying".into()))?;
        Ok((certified.answer, Some(certified.certificate)))
    }

    pub(super) fn decide(
        &self,
        problem: &Problem,
        threshold: Option<&Value>,
        options: &Options,
        line: &StatusLine,
    ) -> Result<(Decision, Option<Outcome>)> {
        let Some(source) = &self.0 else { return Ok((crate::decide(problem, threshold, options)?, None)) };
        let certified = decide_from(problem, threshold, options, source, &|| line.set(|| "certifying".into()))?;
        Ok((certified.answer, Some(certified.certificate)))
    }
}
