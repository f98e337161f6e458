//! Lists the games behind files, folders and graph6 streams, in an order that every shard agrees on.

use std::fs;
use std::path::{Path, PathBuf};

use itertools::{Either, Itertools};
use sha2::{Digest, Sha256};

use super::identity::{CERTIFICATE_ENDING, Identity, place_of};
use super::ledger;
use crate::cli::interrupt;
use crate::cli::outputs::is_standard;
use crate::read::{self, Format, Graph6Line, Graph6Stream, Loaded, ReadOptions};
use crate::{Error, Result};

/// One game, not yet read.
pub(super) struct Entry<'a> {
    pub path: &'a Path,
    place: &'a Path,
    source: Source,
}

enum Source {
    File,
    Graph(Graph6Line),
    Unreadable(Error),
}

/// A file that holds one game or a stream of graphs.
pub(super) struct Input {
    /// As the user named it.
    pub path: PathBuf,
    place: PathBuf,
}

/// The files named, and those in the folders named, each once.
pub(super) fn list(paths: &[PathBuf]) -> Result<Vec<Input>> {
    let mut files = Vec::new();
    for path in paths {
        if path.is_dir() { walk(path, &mut Vec::new(), &mut files)? } else { files.push(path.clone()) }
    }
    let files = files.into_iter().unique_by(|path| path.canonicalize().unwrap_or_else(|_| path.clone()));
    Ok(files.map(|path| Input { place: place_of(&path), path }).collect())
}

/// Leaves out hidden files, and results and certificates, which shards may be writing among the games.
fn walk(folder: &Path, above: &mut Vec<PathBuf>, files: &mut Vec<PathBuf>) -> Result<()> {
    let failed = |error| Error::io(folder.display(), error);
    let is_result =
        |path: &Path| path.extension().is_some_and(|end| end == CERTIFICATE_ENDING) || ledger::holds_results(path);
    let real = folder.canonicalize().map_err(failed)?;
    if above.contains(&real) {
        return Ok(());
    }
    above.push(real);
    let names: Vec<_> =
        fs::read_dir(folder).and_then(|list| list.map_ok(|entry| entry.file_name()).collect()).map_err(failed)?;
    for name in names.into_iter().filter(|name| !name.as_encoded_bytes().starts_with(b".")).sorted() {
        let path = folder.join(name);
        if path.is_dir() {
            walk(&path, above, files)?;
        } else if !path.exists() || path.is_file() && !is_result(&path) {
            files.push(path);
        }
    }
    above.pop();
    Ok(())
}

impl Input {
    pub(super) fn entries(&self, options: &ReadOptions) -> impl Iterator<Item = Entry<'_>> {
        let entry = |source| Entry { path: &self.path, place: &self.place, source };
        // A pipe may stay silent for ever, and Ctrl-C has nothing to save while we wait.
        match self.is_stream(options).then(|| interrupt::fatal_during(|| Graph6Stream::open(&self.path))) {
            None => Either::Left([entry(Source::File)].into_iter()),
            Some(Err(error)) => Either::Left([entry(Source::Unreadable(error))].into_iter()),
            Some(Ok(mut stream)) => {
                let lines = std::iter::from_fn(move || interrupt::fatal_during(|| stream.next()));
                Either::Right(lines.map(move |line| entry(Source::Graph(line))))
            }
        }
    }

    fn is_stream(&self, options: &ReadOptions) -> bool {
        if let Some(format) = options.format {
            return format == Format::Graph6;
        }
        let name = self.path.to_string_lossy().to_lowercase();
        let ending = name.trim_end_matches(".gz").rsplit('.').next();
        let opens_with_graphs = || {
            let first = Graph6Stream::open(&self.path).into_iter().flatten().take(2).collect_vec();
            !first.is_empty() && first.iter().all(|line| line.graph.is_ok())
        };
        let is_pipe = is_standard(&self.path) || self.path.exists() && !self.path.is_file();
        is_pipe || matches!(ending, Some("g6" | "s6" | "graph6" | "sparse6")) || opens_with_graphs()
    }
}

impl Entry<'_> {
    pub(super) fn graph(&self) -> Option<&Graph6Line> {
        match &self.source {
            Source::Graph(line) => Some(line),
            _ => None,
        }
    }

    /// The file, and the line of a stream, for messages.
    pub(super) fn name(&self) -> String {
        let file = read::display_name(self.path);
        self.graph().map_or(file.clone(), |graph| format!("{file}:{}", graph.line))
    }

    /// Reads the game's bytes, which settles its identity. Parsing waits, as the game may be done already.
    pub(super) fn fetch(self) -> (Identity, impl FnOnce(&ReadOptions) -> Result<Loaded>) {
        let (name, line) = (read::display_name(self.path), self.graph().map(|graph| graph.line));
        let (bytes, fault) = match self.source {
            Source::Graph(graph) => (Some(graph.code.into_bytes()), graph.graph.err()),
            Source::Unreadable(error) => (None, Some(error)),
            Source::File => match read::read_bytes(self.path) {
                Ok(bytes) => (Some(bytes), None),
                Err(error) => (None, Some(error)),
            },
        };
        let sha256 = bytes.as_ref().map(|bytes| format!("{:02x}", Sha256::digest(bytes).iter().format("")));
        let parse = move |options: &ReadOptions| match (fault, line) {
            (Some(error), _) => Err(error),
            (None, None) => read::read_game_bytes(&name, bytes.unwrap_or_default(), options),
            (None, Some(line)) => {
                let options = ReadOptions { format: Some(Format::Graph6), ..options.clone() };
                read::read_game_bytes(&name, bytes.unwrap_or_default(), &options).map_err(|error| match error {
                    Error::Input { file, finding, .. } => Error::input(&file, line, finding),
                    other => other,
                })
            }
        };
        (Identity { place: self.place.to_owned(), line, sha256 }, parse)
    }
}
