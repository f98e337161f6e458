//! Gets a file's bytes, unpacked and within the size limit.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::fault::{Fault, Parsed};
use super::limits::BYTES;
use crate::{Error, Result};

pub(super) const GZIP_MARK: &[u8] = b"\x1f\x8b";

/// The name under which messages speak of the path.
pub(crate) fn display_name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The file as it is stored; `-` is standard input.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let name = display_name(path);
    let failed = |error| Error::io(&name, error);
    let bytes = if path == Path::new("-") {
        read_just_past_limit(io::stdin().lock(), 0)
    } else {
        let file = File::open(path).map_err(failed)?;
        let size = usize::try_from(file.metadata().map_err(failed)?.len()).unwrap_or(usize::MAX);
        read_just_past_limit(file, BYTES.check(size).map_err(|fault| fault.in_file(&name))?)
    };
    let bytes = bytes.map_err(failed)?;
    BYTES.check(bytes.len()).map_err(|fault| fault.in_file(&name))?;
    Ok(bytes)
}

/// Takes off the gzip wrapping, and a second one such as a download may add.
pub(super) fn unpack(mut bytes: Vec<u8>) -> Parsed<Vec<u8>> {
    for _ in 0..2 {
        if bytes.starts_with(GZIP_MARK) {
            bytes = read_just_past_limit(MultiGzDecoder::new(bytes.as_slice()), 0).map_err(|error| {
                Fault::new(format!("the gzip data is damaged or cut short ({error}); fetch or pack the file again"))
            })?;
        }
        BYTES.check(bytes.len())?;
    }
    Ok(bytes)
}

fn read_just_past_limit(reader: impl Read, expected: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(expected);
    reader.take(BYTES.most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
