//! Results as CSV: figures for people first, then the identity and totals that they come from.

mod columns;
mod exact;
mod fields;
mod file;
mod lock;
mod trials;

pub use columns::Cell;
pub(crate) use columns::{cells, format_of, write_csv};
pub(crate) use exact::read_results;
pub(crate) use fields::{Fields, ResultsTable};
pub(crate) use file::ResultsFile;
pub(crate) use trials::TrialsFile;
