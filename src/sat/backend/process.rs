//! Runs a user's command without a shell, with a time limit and a cap on its output, and leaves nothing running.
//!
//! On Unix the command gets a session of its own. However it ends, its process group is ended too, and on Linux so
//! are the rest of the session and all descendants: launchers such as `mpirun` put their workers in other groups.

use std::ffi::OsStr;
use std::io::{self, Read, Seek, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::{Error, Result, Stop};

/// The longest sleep between two looks at a running program, and so the longest that its end goes unnoticed.
const LONGEST_NAP: Duration = Duration::from_millis(10);
/// The time that a launcher gets to clean up before it is killed, and that a pipe gets to run dry.
const GRACE: Duration = Duration::from_millis(300);

/// What a command left when it ended by itself.
pub(crate) struct Finished {
    pub status: ExitStatus,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

impl Finished {
    /// How it ended, with its last words, for an error message.
    pub(crate) fn describe(&self) -> String {
        match last_words(&String::from_utf8_lossy(&self.stderr[self.stderr.len().saturating_sub(4000)..])) {
            words if words.is_empty() => self.status.to_string(),
            words => format!("{}; it said: {}", self.status, words.replace(char::is_control, " ")),
        }
    }
}

/// The last line; but Open MPI frames a message with dashes, and says what is wrong in its first paragraph.
fn last_words(text: &str) -> String {
    let is_frame = |line: &str| line.starts_with("-----") && line.bytes().all(|byte| byte == b'-');
    let lines: Vec<&str> = text.trim().lines().map(str::trim).collect();
    let words = match &lines[..] {
        [before @ .., last] if is_frame(last) => {
            let message = before.rsplit(|line| is_frame(line)).next().unwrap_or_default();
            message.split(|line| line.is_empty()).find(|paragraph| !paragraph.is_empty()).unwrap_or_default().join(" ")
        }
        _ => lines.last().copied().unwrap_or_default().to_owned(),
    };
    words.chars().take(1000).collect()
}

/// Splits a command into words by a shell's rules of quoting. Nothing is expanded.
pub(crate) fn split(command: &str) -> Result<Vec<String>> {
    match shlex::split(command) {
        Some(words) if !words.is_empty() => Ok(words),
        Some(_) => Err(Error::Invalid("the command is empty".into())),
        None => Err(Error::Invalid(format!("the command `{}` has an unclosed quote", command.escape_debug()))),
    }
}

/// Whether CaDiCaL would take an option from this variable, which could change its answers' and proofs' format.
pub(crate) fn is_cadical_variable(name: &OsStr) -> bool {
    name.to_str()
        .is_some_and(|name| name.starts_with("CADICAL_") || ["CADICALAPITRACE", "CADICALLIDRUPTRACE"].contains(&name))
}

/// Runs `words` with `input` on its standard input; `None` if `stop` came first.
///
/// An error if it cannot be started, or writes more than `most_output` bytes to either stream.
pub(crate) fn run(
    words: &[impl AsRef<OsStr>],
    input: &[u8],
    most_output: usize,
    stop: &Stop,
) -> Result<Option<Finished>> {
    let Some((program, arguments)) = words.split_first() else {
        return Err(Error::Invalid("the command is empty".into()));
    };
    let name = program.as_ref().to_string_lossy();
    let cannot_run = |error: io::Error| {
        let hint = if error.kind() == io::ErrorKind::NotFound { "; install it or give its full path" } else { "" };
        Error::External(format!("cannot run `{}`: {error}{hint}", name.escape_debug()))
    };
    let mut command = Command::new(program);
    command.args(arguments).stdin(stdin(input).map_err(cannot_run)?).stdout(Stdio::piped()).stderr(Stdio::piped());
    for (name, _) in std::env::vars_os().filter(|(name, _)| is_cadical_variable(name)) {
        command.env_remove(name);
    }
    family::isolate(&mut command);
    let mut running = Running(command.spawn().map_err(cannot_run)?);
    let drains = [Drain::new(running.0.stdout.take(), most_output), Drain::new(running.0.stderr.take(), most_output)];
    let mut nap = Duration::from_micros(200);
    let status = loop {
        let status = running.0.try_wait().map_err(cannot_run)?;
        if status.is_some()
            || !stop.spend(nap.as_nanos() as u64)
            || drains.iter().any(|drain| drain.len() > most_output)
        {
            break status;
        }
        thread::sleep(nap);
        nap = (nap * 5 / 4).min(LONGEST_NAP);
    };
    drop(running);
    let [stdout, stderr] = drains.map(Drain::finish);
    if stdout.len().max(stderr.len()) > most_output {
        return Err(Error::External(format!(
            "`{}` wrote more than {most_output} bytes and was ended",
            name.escape_debug()
        )));
    }
    Ok(status.map(|status| Finished { status, stdout, stderr }))
}

/// A file rather than a pipe, so that a command that never reads cannot block us.
fn stdin(input: &[u8]) -> io::Result<Stdio> {
    if input.is_empty() {
        return Ok(Stdio::null());
    }
    let mut file = tempfile::tempfile()?;
    file.write_all(input)?;
    file.rewind()?;
    Ok(file.into())
}

/// Ends the command and all that it started when dropped.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        family::end(&mut self.0);
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Empties a pipe on a thread, until it closes or has given more than a limit.
struct Drain {
    bytes: Arc<Mutex<Vec<u8>>>,
    reader: JoinHandle<()>,
}

impl Drain {
    fn new(pipe: Option<impl Read + Send + 'static>, limit: usize) -> Self {
        let bytes = Arc::<Mutex<Vec<u8>>>::default();
        let shared = Arc::clone(&bytes);
        let reader = thread::spawn(move || {
            let Some(pipe) = pipe else { return };
            let (mut pipe, mut chunk) = (pipe.take((limit as u64).saturating_add(1)), vec![0; 1 << 16]);
            loop {
                match pipe.read(&mut chunk) {
                    Ok(length @ 1..) => shared.lock().unwrap_or_else(PoisonError::into_inner).extend(&chunk[..length]),
                    Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                    _ => return,
                }
            }
        });
        Self { bytes, reader }
    }

    fn len(&self) -> usize {
        self.bytes.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    /// Does not wait for ever: a daemon that escaped may still hold the pipe open.
    fn finish(self) -> Vec<u8> {
        wait_until(GRACE * 3, || self.reader.is_finished());
        std::mem::take(&mut self.bytes.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

fn wait_until(patience: Duration, mut is_done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !is_done() && start.elapsed() < patience {
        thread::sleep((start.elapsed() / 4).min(LONGEST_NAP));
    }
}

#[cfg(unix)]
mod family {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};

    use libc::pid_t;

    use super::{GRACE, wait_until};

    pub(super) fn isolate(command: &mut Command) {
        // SAFETY: between fork and exec the closure makes only system calls that take no locks.
        unsafe {
            command.pre_exec(|| {
                // For the case that we are killed outright.
                #[cfg(target_os = "linux")]
                libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM);
                if libc::setsid() < 0 { Err(std::io::Error::last_os_error()) } else { Ok(()) }
            });
        }
    }

    pub(super) fn end(child: &mut Child) {
        let leader = child.id() as pid_t;
        let mut members = Vec::new();
        for signal in [libc::SIGTERM, libc::SIGKILL] {
            members = living(leader, &members);
            for &target in members.iter().chain(&[-leader]) {
                // SAFETY: `kill` touches no memory, and the targets are the command's own processes.
                unsafe { libc::kill(target, signal) };
            }
            wait_until(GRACE, || {
                if !members.is_empty() {
                    members = living(leader, &members);
                }
                members.is_empty() && !matches!(child.try_wait(), Ok(None))
            });
            if members.is_empty() && cfg!(target_os = "linux") {
                return;
            }
        }
    }

    /// The running processes that are in the session, among `known`, or descend from such a one.
    /// Empty on a system without Linux's `/proc`.
    fn living(session: pid_t, known: &[pid_t]) -> Vec<pid_t> {
        let read = |entry: std::fs::DirEntry| -> Option<[pid_t; 3]> {
            let id = entry.file_name().to_str()?.parse().ok()?;
            let stat = std::fs::read(entry.path().join("stat")).ok()?;
            let stat = String::from_utf8_lossy(&stat);
            let [state, parent, _group, session] =
                itertools::Itertools::next_array(&mut stat.rsplit_once(')')?.1.split_whitespace())?;
            (state != "Z").then_some([id, parent.parse().ok()?, session.parse().ok()?])
        };
        let mut others: Vec<_> = std::fs::read_dir("/proc").into_iter().flatten().flatten().filter_map(read).collect();
        let mut members = Vec::new();
        while let Some(at) =
            others.iter().position(|[id, parent, of]| *of == session || known.contains(id) || members.contains(parent))
        {
            members.push(others.swap_remove(at)[0]);
        }
        members
    }
}

#[cfg(not(unix))]
mod family {
    pub(super) fn isolate(_command: &mut std::process::Command) {}

    pub(super) fn end(_child: &mut std::process::Child) {}
}

#[cfg(test)]
mod tests {
    use super::last_words;

    #[test]
    fn last_words_are_the_last_line_or_the_start_of_a_framed_message() {
        assert_eq!(last_words("reading\n out of memory \n\n"), "out of memory");
        assert_eq!(
            last_words("note\n------\nThere are not\nenough slots\n\nAdvice\n------\n"),
            "There are not enough slots"
        );
        assert_eq!(last_words("out of memory\n------\n"), "out of memory");
        assert_eq!(last_words("\n"), "");
    }
}
