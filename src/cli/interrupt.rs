//! The process's clock, and Ctrl-C.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::low_level;

use crate::Stop;

/// `timeout` and job schedulers signal a process and then its group. Such an echo is not a second Ctrl-C.
const ECHO: Duration = Duration::from_millis(200);

static FATAL: AtomicBool = AtomicBool::new(false);

/// The time since the first call, which `main` makes.
pub(super) fn elapsed() -> Duration {
    static START: OnceLock<Instant> = OnceLock::new();
    START.get_or_init(Instant::now).elapsed()
}

/// The signal that Ctrl-C, SIGTERM and a hang-up raise. A second Ctrl-C ends the process at once.
///
/// Until the first call those signals end the process, as they should while there is nothing to print.
pub(super) fn stop() -> &'static Stop {
    static STOP: OnceLock<Stop> = OnceLock::new();
    STOP.get_or_init(|| {
        // The handlers read the clock, which must not be started from inside one.
        elapsed();
        let stop = Stop::new();
        for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
            let flag = stop.flag();
            let handler = move || {
                flag.store(true, Ordering::Relaxed);
                if is_repeated() || FATAL.load(Ordering::Relaxed) {
                    let _ = low_level::emulate_default_handler(signal);
                }
            };
            // SAFETY: the handler only reads the clock, uses atomics and re-raises; all are async-signal-safe.
            if let Err(error) = unsafe { low_level::register(signal, handler) } {
                log::warn!("signal {signal} will end the search without a result: {error}");
            }
        }
        stop
    })
}

/// Lets the first Ctrl-C end the process while `wait` runs, for a wait that [`stop`] cannot cut short.
pub(super) fn fatal_during<T>(wait: impl FnOnce() -> T) -> T {
    FATAL.store(true, Ordering::Relaxed);
    let result = wait();
    FATAL.store(false, Ordering::Relaxed);
    result
}

fn is_repeated() -> bool {
    static FIRST_MILLIS: AtomicU64 = AtomicU64::new(u64::MAX);
    let now = elapsed().as_millis() as u64;
    Duration::from_millis(now.saturating_sub(FIRST_MILLIS.fetch_min(now, Ordering::Relaxed))) > ECHO
}

/// SIGHUP, unless `nohup` has asked to ignore it. Catching it lets us end an outside solver first.
#[cfg(unix)]
fn hang_up() -> Option<i32> {
    // SAFETY: all zeros is a valid `sigaction`, and without a new action the call only fills it in.
    let ignored = unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut current) == 0 && current.sa_sigaction == libc::SIG_IGN
    };
    (!ignored).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<i32> {
    None
}
