//! Makes a counterexample smaller by taking parts away while it stays one.
//!
//! The result is minimal in that no single step keeps it a counterexample. Only a sweep of all smaller cases shows that
//! no smaller one exists.

use std::ops::Range;
use std::time::{Duration, Instant};

use crate::Options;

/// A smaller case can be a harder one, and a counterexample in hand should not wait for that.
const PATIENCE: Duration = Duration::from_secs(10);

/// The cases to try in a counterexample's place, the boldest step first.
pub(super) type Smaller<'a, C> = Box<dyn Iterator<Item = C> + 'a>;

/// A counterexample that is no larger. `confirm` makes one of a smaller case if that is one too.
/// It gives up when it is stopped, or after a while without a gain.
pub(super) fn shrink<F, C>(
    mut found: F,
    options: &Options,
    smaller: impl Fn(&F) -> Smaller<'_, C>,
    confirm: impl Fn(C, &Options) -> Option<F>,
) -> F {
    loop {
        let started = Instant::now();
        let in_time = |_: &C| !options.stop.is_set() && started.elapsed() < PATIENCE;
        let confirm = |case| confirm(case, &Options { stop: options.stop.within(PATIENCE), ..options.clone() });
        let Some(next) = smaller(&found).take_while(in_time).find_map(confirm) else { return found };
        found = next;
    }
}

/// The halves of `0..count`, then its quarters, and so on down to single items.
pub(super) fn runs(count: usize) -> impl Iterator<Item = Range<usize>> {
    let lengths =
        std::iter::successors(Some(count.div_ceil(2).max(1)), |&length| (length > 1).then(|| length.div_ceil(2)));
    lengths.flat_map(move |length| (0..count).step_by(length).map(move |start| start..count.min(start + length)))
}

pub(super) fn without<T>(items: impl Iterator<Item = T>, gone: Range<usize>) -> impl Iterator<Item = T> {
    items.enumerate().filter(move |(at, _)| !gone.contains(at)).map(|(_, item)| item)
}
