//! From bytes to text, and from text to rows of cells.

mod source;
mod table;

pub(super) use source::MAX_TABLE_BYTES;
pub(crate) use source::Source;
pub(super) use table::{Record, Table, looks_numeric, normal_name};
