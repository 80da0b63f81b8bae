//! Files that say how popular each file of the library is: tables of weights, and traces of requests.

mod across;
mod counter;
mod headings;
mod id_column;
mod ids;
mod left_out;
mod popularity;
mod row_checks;
mod sheet;
#[cfg(test)]
mod tests;
mod trace;
mod trace_layout;
mod trace_start;
mod weight_column;

pub(super) use popularity::read_table;
pub(super) use trace::read_trace;

use super::text::{Account, Expected, Lines, MAX_TABLE_BYTES, Source, TextOptions};
use crate::error::Result;
use crate::sorting;
use std::path::Path;

/// How many of the largest weights a note shows.
const SHOWN: usize = 3;
/// How many lines of titles there is room for above the rows.
const MOST_TITLES: usize = 1000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Table,
    Trace,
}

/// What the flags say about how to read the file.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    /// A heading, or a number from 1. For a trace, a second one after a comma chooses a column of counts.
    pub column: Option<String>,
    pub text: TextOptions,
}

impl Options {
    fn expected(&self, numbers: bool) -> Expected {
        let width = self.column.as_ref().and_then(|column| column.parse().ok()).unwrap_or(1);
        Expected { numbers, width, is_heading: headings::is_known }
    }
}

/// The weight of each file, and what the user should know of how it was found.
pub(crate) struct Reading {
    pub weights: Vec<f64>,
    /// Such as "column 2 (`views`) as the weights of".
    origin: String,
    pub account: Account,
}

/// What messages call the file, and its reading.
pub(super) fn read(kind: Kind, path: &Path, options: &Options) -> Result<(String, Reading)> {
    if kind == Kind::Trace {
        let lines = Lines::open(path)?;
        return Ok((lines.name.clone(), read_trace(lines, options)?));
    }
    let source = options.text.without_skipped(Source::read_up_to(path, MAX_TABLE_BYTES)?)?;
    read_table(&source, options).map(|reading| (source.name, reading))
}

impl Reading {
    pub(super) fn summary(&self) -> String {
        let mut largest = self.weights.clone();
        sorting::sort_by(&mut largest, |a, b| b.total_cmp(a));
        let largest: Vec<_> = largest.iter().take(SHOWN).map(f64::to_string).collect();
        let files = crate::error::counted(self.weights.len(), "file");
        format!("read {} {files}; the largest weights are {}", self.origin, largest.join(", "))
    }
}
