//! Stops a search once its bound is near enough.

use std::sync::Arc;

use crate::solver::search::{Options, Progress};

/// The same options, with a signal that is also set once the progress that is reported is within [`Options::gap`].
pub(super) fn with_stop_at_gap(options: &Options) -> Options {
    let Some(gap) = options.gap else { return options.clone() };
    let (stop, report) = (options.stop.child(), options.progress.clone());
    let signal = stop.clone();
    let watch = move |progress: Progress| {
        report.iter().for_each(|report| report(progress));
        if progress.is_within(gap) {
            signal.raise();
        }
    };
    Options { stop, progress: Some(Arc::new(watch)), ..options.clone() }
}
