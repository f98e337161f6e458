//! The set partitioning problem: which coalitions are its columns, what each is worth, and how they are stored.

mod column_model;
mod columns;
mod limits;
mod pool;
mod sums;
mod whole;

pub(crate) use self::column_model::{ColumnModel, Demand, UNREACHABLE};
pub(crate) use self::columns::{ColumnId, Columns, Member, Worth, members_of};
pub(crate) use self::limits::{MOST_AGENTS, MOST_LISTED_AGENTS, MOST_PRICED_AGENTS};
pub(crate) use self::pool::ColumnPool;
pub(crate) use self::sums::SumClasses;
