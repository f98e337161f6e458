//! The LP over some of the columns: its rows, its duals, and the bound that those give.

mod cut_duals;
mod duals;
mod lead;
mod restricted;
mod seed;
mod side_row;
mod subset_row;

pub(crate) use self::cut_duals::{CutDuals, Minorant};
pub(crate) use self::duals::{Duals, Scan, SizeDuals};
pub(crate) use self::restricted::{NOISE, RestrictedMaster, WHOLE};
pub(crate) use self::seed::incumbent_prices;
pub(crate) use self::side_row::{SideRow, index_cuts, side_entries};
pub(crate) use self::subset_row::{LooseTokens, SubsetRow};
