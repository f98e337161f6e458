//! Leaves an exact formula and its DRAT refutation in a folder.
//!
//! The search's own formula rests on relaxations and on clauses that exact arithmetic justified outside the solver.
//! So the final question is encoded afresh, just as `export` writes it, and refuted in a single call.

use std::fs::{self, File};
use std::io;
use std::path::Path;

use crate::game::{Goal, Partition, Problem};
use crate::output::settle;
use crate::sat::backend::drat;
use crate::sat::encode::export::{Request, Target};
use crate::sat::encode::{Encoded, Halt, Shortlist, Style, TRUE};
use crate::solver::models::{MOST_CLAUSES, admitted, false_model, solve, start};
use crate::solver::search::Options;
use crate::{Error, Result};

const FORMULA: &str = "formula.cnf";
const PROOF: &str = "proof.drat";

/// Makes the folder, and removes an earlier run's files so that they cannot pass for this one's.
pub(super) fn prepare(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).map_err(|error| Error::io(folder.display(), error))?;
    for path in [PROOF, FORMULA].map(|name| folder.join(name)) {
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(Error::io(path.display(), error)),
            _ => {}
        }
    }
    Ok(())
}

/// Answers by the exact formula, and leaves it. If there is no partition, the refutation stands beside it.
pub(super) fn find(
    problem: &Problem,
    goal: &Goal,
    shortlist: Option<&Shortlist>,
    options: &Options,
    folder: &Path,
) -> Encoded<Option<Partition>> {
    prepare(folder)?;
    let request = Request {
        problem,
        goal,
        target: Target::Cnf,
        style: Style::default(),
        shortlist,
        most_constraints: MOST_CLAUSES,
        stop: &options.stop,
    };
    request.measure()?.save(&folder.join(FORMULA), &[])?;

    let in_folder = |error| Error::io(folder.display(), error);
    let drafts = tempfile::TempDir::with_prefix_in(".hedonash-", folder).map_err(in_folder)?;
    let draft = drafts.path().join(PROOF);
    let mut builder = start(options, Some(&draft))?;
    let (places, ..) = request.encode(builder.formula())?;
    // The draft's name means nothing to the user.
    let renamed = |halt| match halt {
        Halt::Failed(Error::Io { file, source }) if Path::new(&file) == draft => {
            Error::io(folder.join(PROOF).display(), source).into()
        }
        halt => halt,
    };
    if let Some(model) = solve(&mut builder, TRUE, &places).map_err(renamed)? {
        let partition = admitted(problem, options, &places, &model)?;
        return if problem.meets(&partition, goal) { Ok(Some(partition)) } else { Err(false_model(options).into()) };
    }
    if !drat::is_complete(&draft).unwrap_or(false) {
        let message = "the SAT solver left no complete DRAT proof; it must write one to `{proof}`, and the disk needs room for it";
        return Err(Error::External(message.into()).into());
    }
    File::options().append(true).open(&draft).and_then(|file| settle(&file)).map_err(in_folder)?;
    fs::rename(&draft, folder.join(PROOF)).map_err(in_folder)?;
    Ok(None)
}

/// The same for a goal that the search has found no partition to meet.
pub(super) fn refute(
    problem: &Problem,
    goal: &Goal,
    shortlist: Option<&Shortlist>,
    options: &Options,
    folder: &Path,
) -> Encoded<()> {
    match find(problem, goal, shortlist, options, folder)? {
        None => Ok(()),
        Some(_) => Err(false_model(options).into()),
    }
}
