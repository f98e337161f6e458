//! Wish lists, exports of forms, ranks and grades.

mod captions;
mod exports;
mod grades;
mod headers;
mod names;
mod plans;
mod ranks;
mod rooms;
mod rules;
mod titles;
