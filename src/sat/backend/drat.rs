//! DRAT proofs as files. A refutation is complete once it holds the empty clause.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::Path;

/// Whether the file is DRAT, in text or in binary, and gets as far as the empty clause. The steps are for a checker.
pub(crate) fn is_complete(path: &Path) -> io::Result<bool> {
    let mut file = File::open(path)?;
    if file.metadata()?.len() < 2 {
        return Ok(false);
    }
    let (mut first, mut last) = ([0], [0]);
    file.read_exact(&mut first)?;
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut last)?;
    file.rewind()?;
    let is_empty_clause: fn(&[u8]) -> bool = match (first, last) {
        ([b'a' | b'd'], [0]) => |step| step == b"a",
        ([b'0'..=b'9' | b'-' | b'c' | b'd' | b' '], [b'\n']) => |step| step.trim_ascii() == b"0",
        _ => return Ok(false),
    };
    for step in BufReader::new(file).split(last[0]) {
        if is_empty_clause(&step?) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Adds the empty clause, which a solver may leave out, to a proof in text that is known to have all other steps.
pub(super) fn conclude(path: &Path) -> io::Result<()> {
    if is_complete(path)? { Ok(()) } else { File::options().append(true).open(path)?.write_all(b"0\n") }
}
