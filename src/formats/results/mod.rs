//! Results as CSV: figures for people first, then the identity and totals that they come from.

mod columns;
mod exact;
mod fields;
mod file;

pub(crate) use columns::{Cell, cells, write_csv};
pub(crate) use exact::read_results;
pub(crate) use fields::{Fields, ResultsTable};
pub(crate) use file::ResultsFile;
