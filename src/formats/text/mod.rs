//! From bytes to text, and from text to rows of cells.

mod account;
mod brackets;
mod detect;
mod foreign;
mod form;
mod latex;
mod lines;
mod numbers;
mod options;
mod rows;
mod separator;
mod source;
mod survey;
mod table;

pub(super) use account::{Account, advice_on_rows, are_numbered, lacks_corner, pandas_doubt, row_or};
pub(super) use detect::the_common_result;
pub(super) use foreign::refuse_foreign_text;
pub(super) use form::Form;
pub(super) use latex::is_latex;
pub(super) use lines::Lines;
pub(super) use numbers::{count_from, is_missing, is_year, looks_numeric};
pub(super) use options::TextOptions;
pub(super) use rows::{Row, RowReader, is_remark};
pub(super) use separator::{Separator, words};
pub(super) use source::MAX_TABLE_BYTES;
pub(crate) use source::Source;
pub(super) use survey::Expected;
pub(super) use table::{Record, Table, normal_name, usual_width};
