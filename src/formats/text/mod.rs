//! From bytes to text, and from text to rows of cells.

mod brackets;
mod decoder;
mod detect;
mod form;
mod latex;
mod numbers;
mod rows;
mod source;
mod table;

pub(super) use decoder::Decoder;
pub(super) use form::Form;
pub(super) use numbers::{count_from, is_missing, looks_numeric};
pub(super) use rows::{Row, Separator, read_rows, words};
pub(super) use source::MAX_TABLE_BYTES;
pub(crate) use source::Source;
pub(super) use table::{Record, Table, normal_name};
