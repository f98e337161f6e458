//! Seeded tests that read thousands of files in one process. Messages and options are tested in tests/formats.

mod fuzz;
mod round_trip;
mod surveys;
mod writers;

/// The seeds that this environment variable gives as `FIRST..LAST`, or else so many from 0.
fn seeds(variable: &str, usual: u64) -> std::ops::Range<u64> {
    let Ok(range) = std::env::var(variable) else { return 0..usual };
    let (first, last) = range.split_once("..").expect("the seeds are FIRST..LAST");
    first.parse().unwrap()..last.parse().unwrap()
}
