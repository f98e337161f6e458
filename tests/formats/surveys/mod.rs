//! Wish lists, exports of forms, ranks and grades.

mod exports;
mod grades;
mod names;
mod ranks;
mod rules;
mod titles;
