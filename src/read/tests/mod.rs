//! Seeded tests that read thousands of files in one process. Messages and options are tested in tests/formats.

mod fuzz;
mod round_trip;
mod writers;
