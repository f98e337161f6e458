//! Runs long work on a thread of its own, while the caller's thread attends to Python.
//!
//! Python runs signal handlers only on its main thread, and only when asked. So the caller waits without the GIL, looks
//! for Ctrl-C now and then, and makes every call to the user's functions.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use hedonash::{Engine, Error, Options, Progress, Result, Stop};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::exception;
use crate::keywords::Keywords;

const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(50);
/// What a main thread usually has, on which the command searches.
const STACK_BYTES: usize = 8 << 20;
const ENGINES: &[(&str, Engine)] = &[("auto", Engine::Auto), ("sat", Engine::Sat), ("price", Engine::Price)];

enum Message {
    Call(Box<dyn FnOnce(Python) -> PyResult<()> + Send>),
    Ended,
}

/// The way from any thread of the work to the caller's.
#[derive(Clone)]
pub struct Caller(Sender<Message>);

impl Caller {
    /// Has the caller run `call`, and does not wait. An exception stops the work.
    fn post(&self, call: impl FnOnce(Python) -> PyResult<()> + Send + 'static) {
        let _ = self.0.send(Message::Call(Box::new(call)));
    }

    /// Has the caller run `call`, and waits for its result.
    pub fn ask<T: Send + 'static>(&self, call: impl FnOnce(Python) -> PyResult<T> + Send + 'static) -> Result<T> {
        let (reply, answer) = mpsc::channel();
        self.post(move |py| call(py).map(|result| _ = reply.send(result)));
        answer.recv().map_err(|_| Error::Invalid("stopped by an exception".into()))
    }
}

/// Tells the caller that the work has ended, by a panic too.
struct Ending(Caller);

impl Drop for Ending {
    fn drop(&mut self) {
        let _ = self.0.0.send(Message::Ended);
    }
}

/// The result of some work, and the exception that cut it short.
pub struct Ended<T> {
    pub result: T,
    pub interruption: Option<PyErr>,
}

impl<T> Ended<T> {
    /// The result, unless the work was cut short.
    pub fn whole(self) -> PyResult<T> {
        self.interruption.map_or(Ok(self.result), Err)
    }
}

/// Does the work. An exception from a signal handler or from a call raises `stop`, and outranks the work's own error.
pub fn run<T: Send>(py: Python, stop: &Stop, work: impl FnOnce(&Caller) -> Result<T> + Send) -> PyResult<Ended<T>> {
    let (sender, mut receiver) = mpsc::channel();
    let (ending, mut interruption) = (Ending(Caller(sender)), None);
    let result = thread::scope(|scope| {
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || {
            let ending = ending;
            work(&ending.0)
        })?;
        loop {
            let receiver = &mut receiver;
            let outcome = match py.detach(move || receiver.recv_timeout(BETWEEN_SIGNAL_CHECKS)) {
                Ok(Message::Ended) | Err(RecvTimeoutError::Disconnected) => break,
                _ if interruption.is_some() => continue,
                Ok(Message::Call(call)) => call(py),
                Err(RecvTimeoutError::Timeout) => Ok(()),
            };
            if let Err(error) = outcome.and_then(|()| py.check_signals()) {
                stop.raise();
                interruption = Some(error);
            }
        }
        PyResult::Ok(worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })?;
    match result {
        Ok(result) => Ok(Ended { result, interruption }),
        Err(error) => Err(interruption.unwrap_or_else(|| exception(error))),
    }
}

/// The options of a search, as far as all searches share them.
#[derive(Default)]
pub struct Search {
    pub options: Options,
    pub time_limit: Option<Duration>,
    progress: Option<Py<PyAny>>,
}

impl Search {
    pub fn new(keywords: &mut Keywords) -> PyResult<Self> {
        let mut options = Options::default();
        options.engine = keywords.choice("engine", ENGINES)?.unwrap_or_default();
        options.sat_solver = keywords.parsed("sat_solver")?.unwrap_or_default();
        options.threads = keywords.at_least_one("threads")?.and_then(NonZeroUsize::new);
        options.seed = keywords.whole("seed")?.unwrap_or(0);
        Ok(Self { options, time_limit: keywords.time_limit()?, progress: None })
    }

    /// Takes the keyword `progress` as well.
    pub fn with_progress(keywords: &mut Keywords) -> PyResult<Self> {
        let progress = keywords.get::<Bound<PyAny>>("progress", "a function")?;
        if progress.as_ref().is_some_and(|progress| !progress.is_callable()) {
            return Err(PyTypeError::new_err("`progress` must be a function of the welfare and its upper bound"));
        }
        Ok(Self { progress: progress.map(Bound::unbind), ..Self::new(keywords)? })
    }

    pub fn run<T: Send>(self, py: Python, work: impl FnOnce(&Options) -> Result<T> + Send) -> PyResult<Ended<T>> {
        let Self { mut options, time_limit, progress } = self;
        if let Some(limit) = time_limit {
            options.stop = options.stop.within(limit);
        }
        run(py, &options.stop.clone(), move |caller| {
            options.progress = progress.map(|function| forward(function, caller.clone()));
            work(&options)
        })
    }
}

/// Shows `function` the latest progress. The search never waits for it: a slow function misses some steps.
fn forward(function: Py<PyAny>, caller: Caller) -> Arc<dyn Fn(Progress) + Send + Sync> {
    let shared = Arc::new((function, Mutex::new(None)));
    Arc::new(move |now| {
        if shared.1.lock().unwrap_or_else(PoisonError::into_inner).replace(now).is_none() {
            let shared = Arc::clone(&shared);
            caller.post(move |py| {
                let latest = shared.1.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or(now);
                shared.0.call1(py, (latest.welfare, latest.upper_bound)).map(drop)
            });
        }
    })
}
