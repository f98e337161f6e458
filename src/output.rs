//! Writes files whole or not at all, and never over an input.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::Path;

use crate::{Error, Result};

/// What an error calls the output `-`.
pub(crate) const STANDARD_OUTPUT: &str = "standard output";

/// Streams what `write` produces to `path`, or to standard output for `-`.
///
/// A regular file appears only once it is complete. A device or pipe is written in place.
pub(crate) fn write_whole(
    path: &Path,
    inputs: &[&Path],
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    if path == Path::new("-") {
        return stream(io::stdout().lock(), write).map_err(|error| Error::io(STANDARD_OUTPUT, error));
    }
    refuse_inputs(path, inputs)?;
    replace(path, write).map_err(|error| Error::io(path.display(), error))
}

/// An error if writing `path` would destroy one of `inputs`. Call it before long work.
pub(crate) fn refuse_inputs(path: &Path, inputs: &[&Path]) -> Result<()> {
    let Ok(target) = path.canonicalize() else { return Ok(()) };
    if target.is_file() && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Error::Invalid(format!(
            "{}: this is an input file; choose another name for the output",
            path.display()
        )));
    }
    Ok(())
}

fn replace(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|found| !found.is_file()) {
        return stream(File::create(path)?, write);
    }
    // Resolving first keeps a symbolic link a link.
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    // Created by hand so that the draft gets the usual permissions, not a temporary file's private ones.
    let draft = tempfile::Builder::new().prefix(".hedonash-").make_in(folder, |draft| File::create_new(draft))?;
    if let Some(found) = existing {
        draft.as_file().set_permissions(found.permissions())?;
    }
    stream(draft.as_file(), write)?;
    settle(draft.as_file())?;
    draft.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// Waits until the file's content is stored. A network file system may tell of a full disk only now.
pub(crate) fn settle(file: &File) -> io::Result<()> {
    let cannot_wait = |error: &io::Error| matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::InvalidInput);
    file.sync_data().or_else(|error| if cannot_wait(&error) { Ok(()) } else { Err(error) })
}

fn stream(sink: impl Write, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(1 << 16, sink);
    write(&mut sink)?;
    sink.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_no_draft() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        write_whole(&path, &[], |out| out.write_all(b"old")).unwrap();
        let failing = |out: &mut dyn Write| out.write_all(b"new").and(Err(io::Error::other("full")));
        assert!(write_whole(&path, &[], failing).is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn an_input_is_recognised_under_another_spelling() {
        let folder = tempfile::tempdir().unwrap();
        let input = folder.path().join("game.json");
        fs::write(&input, "kept").unwrap();
        assert!(write_whole(&folder.path().join("./game.json"), &[&input], |_| Ok(())).is_err());
        assert_eq!(fs::read(&input).unwrap(), b"kept");
    }
}
