//! Files that say how popular each file of the library is: tables of weights, and traces of requests.

mod across;
mod headings;
mod popularity;
mod row_checks;
mod sheet;
#[cfg(test)]
mod tests;
mod trace;
mod trace_layout;
mod weight_column;

use super::text::{Decoder, MAX_TABLE_BYTES, Source};
use crate::error::Result;
use crate::error::with_remarks;
use crate::sorting;
use std::path::Path;

/// How many of the largest weights a note shows.
const SHOWN: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Table,
    Trace,
}

/// The weight of each file, and what the user should know of how it was found.
struct Reading {
    weights: Vec<f64>,
    /// Such as "column 2 (`views`) as the weights of".
    origin: String,
    remarks: Vec<String>,
}

/// The weight of each file, and a note that says what was read.
pub(super) fn read(kind: Kind, path: &Path, column: Option<&str>) -> Result<(Vec<f64>, String)> {
    let (name, reading) = match kind {
        Kind::Table => {
            let source = Source::read_up_to(path, MAX_TABLE_BYTES)?;
            let reading = popularity::read(&source, column)?;
            (source.name, reading)
        }
        Kind::Trace => {
            let (decoder, name) = Decoder::open(path)?;
            let reading = trace::read(&name, decoder, column)?;
            (name, reading)
        }
    };
    let note = format!("{name}: {}", reading.summary());
    Ok((reading.weights, note))
}

impl Reading {
    fn summary(&self) -> String {
        let mut largest = self.weights.clone();
        sorting::sort_by(&mut largest, |a, b| b.total_cmp(a));
        let largest: Vec<_> = largest.iter().take(SHOWN).map(f64::to_string).collect();
        let files = crate::error::counted(self.weights.len(), "file");
        let summary = format!("read {} {files}; the largest weights are {}", self.origin, largest.join(", "));
        with_remarks(summary, &self.remarks)
    }
}
