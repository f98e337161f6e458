//! Tells games apart, across runs and shards.

use std::path::{Path, PathBuf};

use itertools::Itertools;
use sha2::{Digest, Sha256};

use crate::cli::outputs::is_standard;

pub(super) const CERTIFICATE_ENDING: &str = "cert";

/// What makes a game the same in a later run: where it stands, and its content.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub place: PathBuf,
    pub line: Option<usize>,
    pub sha256: Option<String>,
}

impl Identity {
    /// A file name that tells the game from all others, also from those of its name in other folders.
    pub(super) fn certificate_name(&self) -> String {
        let name =
            self.place.file_name().filter(|name| *name != "-").map_or("stdin".into(), |name| name.to_string_lossy());
        let line = self.line.map(|line| format!("-{line}")).unwrap_or_default();
        let hash = Sha256::digest(format!("{}\n{}", self.place.display(), self.sha256.as_deref().unwrap_or_default()));
        let hash = hash[..6].iter().map(|byte| format!("{byte:02x}")).join("");
        format!("{}{line}-{hash}.{CERTIFICATE_ENDING}", &name[..name.floor_char_boundary(200)])
    }
}

/// One spelling for each file. A pipe has no lasting name, so all pipes count as standard input.
pub(super) fn place_of(path: &Path) -> PathBuf {
    if is_standard(path) || path.starts_with("/dev") && !path.is_file() || path.starts_with("/proc/self/fd") {
        return "-".into();
    }
    // A result holds the name as text, so bytes that are not UTF-8 must not tell names apart.
    let path = PathBuf::from(&*path.to_string_lossy());
    path.canonicalize().unwrap_or(path)
}
