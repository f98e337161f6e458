//! A line of progress on standard error, drawn only on a terminal and only once the work proves long.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt;
use crate::words::number::{approximate, at_least, gap};
use crate::words::text::printable;
use crate::{Options, Progress};

const FIRST_DRAW: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(100);

/// The line now on the screen, which other output has to lift.
static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Shows the time and a message until it is dropped. Off a terminal it does nothing and starts no thread.
pub(super) struct StatusLine {
    message: Arc<Mutex<String>>,
    painter: Option<(Sender<()>, JoinHandle<()>)>,
}

impl StatusLine {
    pub(super) fn new(message: &str) -> Self {
        let message = Arc::new(Mutex::new(message.to_owned()));
        let painter = io::stderr().is_terminal().then(|| start_painter(Arc::clone(&message))).flatten();
        Self { message, painter }
    }

    /// A line that is never drawn.
    pub(super) fn hidden() -> Self {
        Self { message: Arc::default(), painter: None }
    }

    /// A line that follows the best welfare, bound and gap of the search that runs with `options`.
    pub(super) fn following(options: &mut Options) -> Self {
        let line = Self::new("searching");
        if line.painter.is_some() {
            let message = Arc::clone(&line.message);
            options.progress = Some(Arc::new(move |progress| *lock(&message) = describe(progress)));
        }
        line
    }

    /// Replaces the message. `message` is called only on a terminal.
    pub(super) fn set(&self, message: impl FnOnce() -> String) {
        if self.painter.is_some() {
            *lock(&self.message) = message();
        }
    }
}

impl Drop for StatusLine {
    fn drop(&mut self) {
        if let Some((keep_going, painter)) = self.painter.take() {
            drop(keep_going);
            let _ = painter.join();
        }
    }
}

/// Runs `write` with the line off the screen.
pub(super) fn suspend<T>(write: impl FnOnce() -> T) -> T {
    let shown = lock(&SHOWN).clone();
    match shown {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

fn start_painter(message: Arc<Mutex<String>>) -> Option<(Sender<()>, JoinHandle<()>)> {
    let (keep_going, ended) = mpsc::channel();
    let paint = move || {
        let outlasts = |pause| ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout);
        if !outlasts(FIRST_DRAW) {
            return;
        }
        let style = ProgressStyle::with_template("{wide_msg}").expect("the template is valid");
        let bar = ProgressBar::new_spinner().with_style(style);
        *lock(&SHOWN) = Some(bar.clone());
        loop {
            let seconds = interrupt::elapsed().as_secs_f64();
            let text = format!("{seconds:.1} s  {}", printable(&lock(&message)));
            bar.set_message(text);
            if !outlasts(REDRAW) {
                break;
            }
        }
        *lock(&SHOWN) = None;
        bar.finish_and_clear();
    };
    Some((keep_going, thread::Builder::new().spawn(paint).ok()?))
}

fn describe(Progress { welfare, upper_bound, .. }: Progress) -> String {
    let bound = Some(upper_bound).filter(|bound| bound.is_finite());
    let shown = [welfare.map(approximate), bound.map(at_least), welfare.zip(bound).map(|(low, high)| gap(low, high))];
    let [best, bound, gap] = shown.map(|figure| figure.unwrap_or_else(|| "-".into()));
    format!("best {best}  bound {bound}  gap {gap}")
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_line_shows_what_is_known() {
        assert_eq!(
            describe(Progress { welfare: None, upper_bound: f64::INFINITY, agents: [0; 2] }),
            "best -  bound -  gap -"
        );
        assert_eq!(
            describe(Progress { welfare: Some(3.0), upper_bound: 4.0, agents: [1; 2] }),
            "best 3  bound 4  gap 25.00%"
        );
    }
}
