//! The file of results, which is also the record of what is done.
//!
//! Invariant: a game is done exactly if the file holds its line with the final line end. Lines are only ever
//! appended, so a kill can tear the last one alone, and the next run cuts that off.

use std::fs::{File, TryLockError};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use serde_json::value::RawValue;
use serde_json::{Map, Value as Json};

use super::identity::{Identity, place_of};
use crate::cli::console;
use crate::report::render::json;
use crate::{Error, Result};

/// How every line starts.
const OPENING: &[u8] = br#"{"game":"#;
const POSITIVE: &str = "--threshold=positive";

pub(super) struct Ledger {
    /// `None` for standard output, which cannot be resumed.
    file: Option<(PathBuf, File)>,
    /// The games of earlier runs.
    done: FxHashMap<Identity, Done>,
}

/// What an earlier run found for a game.
pub(super) struct Done {
    pub outcome: String,
    /// Whether it was asked for positive welfare.
    pub asked_positive: bool,
    /// As JSON, the best partition of a search that was stopped.
    pub partition: Option<String>,
}

impl Done {
    pub(super) fn is_unsettled(&self) -> bool {
        ["feasible", "unknown", "error"].contains(&self.outcome.as_str())
    }
}

/// What a later run needs from a line.
#[derive(serde::Deserialize)]
struct Line {
    game: String,
    line: Option<usize>,
    sha256: Option<String>,
    options: Vec<String>,
    status: Option<Json>,
    answer: Option<Json>,
    threshold: Option<Json>,
    partition: Option<Box<RawValue>>,
    #[serde(default)]
    retry: bool,
}

impl Line {
    /// Whether a run with these options may take the line for one of its own.
    fn fits(&self, options: &[String], retries: bool) -> bool {
        let bears = |option: &&String| !((retries || self.retry) && option.starts_with("--time-limit="));
        let (own, given) = (self.options.iter().filter(bears), options.iter().filter(bears));
        // `--decide` asks a game without a threshold just what `--threshold positive` does.
        let is_question = |option: &&String| ["--decide", POSITIVE].contains(&option.as_str());
        let is_other = |option: &&String| !is_question(option);
        own.clone().eq(given.clone())
            || options.iter().any(|option| option == POSITIVE)
                && self.threshold.is_none()
                && self.options.iter().any(|option| is_question(&option))
                && own.filter(is_other).eq(given.filter(is_other))
    }
}

impl Ledger {
    pub(super) fn standard_output() -> Self {
        Self { file: None, done: FxHashMap::default() }
    }

    /// Opens or creates the file. It is left untouched unless it holds only results for these `options`.
    /// If the run `retries`, their time limit may be another.
    pub(super) fn open(path: &Path, options: &[String], retries: bool) -> Result<Self> {
        let (name, failed) = (path.display().to_string(), |error| Error::io(path.display(), error));
        let is_device = path.exists() && !path.is_file();
        let file = File::options().read(!is_device).append(true).create(true).open(path).map_err(failed)?;
        let mut ledger = Self::standard_output();
        if !is_device {
            // Some cluster file systems have no locks, and that must not stop the work.
            if let Err(TryLockError::WouldBlock) = file.try_lock() {
                return Err(Error::input(&name, None, "another batch is writing this file; give each shard its own"));
            }
            file.set_len(ledger.read(&name, BufReader::new(&file), options, retries)?).map_err(failed)?;
        }
        Ok(Self { file: Some((path.to_owned(), file)), ..ledger })
    }

    pub(super) fn is_file(&self) -> bool {
        self.file.is_some()
    }

    /// The game's last result in an earlier run; `None` if it is still to do.
    pub(super) fn earlier(&self, game: &Identity) -> Option<&Done> {
        self.done.get(game)
    }

    pub(super) fn append(&mut self, result: &Map<String, Json>) -> Result<()> {
        let Some((path, file)) = &mut self.file else {
            return console::stream(|out| json::write_line(out, result));
        };
        let mut line = Vec::new();
        json::write_line(&mut line, result)
            .and_then(|()| file.write_all(&line))
            .map_err(|error| Error::io(path.display(), error))
    }

    /// Notes the finished games, and returns the length of the complete lines.
    fn read(&mut self, name: &str, mut reader: impl BufRead, options: &[String], retries: bool) -> Result<u64> {
        let (mut bytes, mut complete, mut number) = (Vec::new(), 0, 0);
        let mut places = FxHashMap::default();
        loop {
            number += 1;
            let foreign = || Error::input(name, number, "this is not a result of `batch`; choose another output file");
            bytes.clear();
            reader.read_until(b'\n', &mut bytes).map_err(|error| Error::io(name, error))?;
            if !bytes.ends_with(b"\n") {
                return if is_torn_line(&bytes) { Ok(complete) } else { Err(foreign()) };
            }
            complete += bytes.len() as u64;
            if bytes.trim_ascii().is_empty() {
                continue;
            }
            let line: Line = serde_json::from_slice(&bytes).map_err(|_| foreign())?;
            if !line.fits(options, retries) {
                let theirs = if line.options.is_empty() { "none".into() } else { line.options.join(" ") };
                let mend = "repeat those to resume, or choose another output file";
                return Err(Error::input(name, number, format!("this result is for other options ({theirs}); {mend}")));
            }
            let place = places.entry(line.game).or_insert_with_key(|game| place_of(Path::new(game))).clone();
            let outcome = outcome(line.status.as_ref(), line.answer.as_ref()).to_owned();
            let partition = line.partition.filter(|_| retries && outcome == "feasible").map(|raw| raw.get().to_owned());
            let done = Done { outcome, asked_positive: line.answer.is_some() && line.threshold.is_none(), partition };
            self.done.insert(Identity { place, line: line.line, sha256: line.sha256 }, done);
        }
    }
}

/// A result in one word: its status, or the answer of `decide`.
pub(super) fn outcome<'a>(status: Option<&'a Json>, answer: Option<&'a Json>) -> &'a str {
    answer.or(status).and_then(Json::as_str).unwrap_or("unknown")
}

/// Whether the file is a ledger, perhaps one that has no line yet.
pub(super) fn holds_results(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(OPENING.len() as u64).read_to_end(&mut start));
    read.is_ok() && (start == OPENING || start.is_empty() && path.extension().is_some_and(|ending| ending == "jsonl"))
}

/// Whether the bytes could be the start of one of our lines. A power cut may pad a file with zeros.
fn is_torn_line(bytes: &[u8]) -> bool {
    bytes.iter().take_while(|&&byte| byte != 0).zip(OPENING).all(|(byte, expected)| byte == expected)
        && bytes.iter().skip_while(|&&byte| byte != 0).all(|&byte| byte == 0)
}
