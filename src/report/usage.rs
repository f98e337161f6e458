//! What a run used, for the key `run`.

use serde_json::{Value as Json, json};

use super::Report;
use crate::Options;

/// The processor time that the process had used when a piece of work began. The default is the process's start.
#[derive(Clone, Copy, Debug, Default)]
pub struct Meter(f64);

/// The settings that repeat a run, and what it cost.
#[derive(Clone, Debug)]
pub struct Usage(Json);

impl Meter {
    /// From now on.
    pub fn start() -> Self {
        Self(used().map_or(0.0, |(seconds, _)| seconds))
    }

    /// The usage up to now, of work that had these options. The system measures the whole process.
    pub fn read(self, options: &Options) -> Usage {
        let (seconds, bytes) = used().map(|(now, bytes)| (((now - self.0) * 1e6).round() / 1e6, bytes)).unzip();
        Usage(json!({
            "version": env!("CARGO_PKG_VERSION"),
            "threads": options.thread_count(),
            "seed": options.seed,
            "processor_seconds": seconds,
            "peak_memory": bytes,
        }))
    }
}

impl Report<'_> {
    /// Adds the key `run`.
    #[must_use]
    pub fn with_usage(self, usage: &Usage) -> Self {
        self.key("run", usage.0.clone())
    }
}

/// The processor seconds of this process and of the solvers that it has run, and its own peak memory in bytes.
#[cfg(unix)]
fn used() -> Option<(f64, u64)> {
    let usage = |who| {
        let mut usage = std::mem::MaybeUninit::uninit();
        // SAFETY: on success, the call has filled in the structure.
        unsafe { (libc::getrusage(who, usage.as_mut_ptr()) == 0).then(|| usage.assume_init()) }
    };
    let (own, children) = (usage(libc::RUSAGE_SELF)?, usage(libc::RUSAGE_CHILDREN)?);
    let times = [own.ru_utime, own.ru_stime, children.ru_utime, children.ru_stime];
    let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
    Some((times.iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum(), own.ru_maxrss as u64 * unit))
}

#[cfg(not(unix))]
fn used() -> Option<(f64, u64)> {
    None
}
