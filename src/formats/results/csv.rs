//! Results as CSV.

use super::{Field, Layout};
use crate::experiment::Row;
use std::io::{self, Write};

impl Field {
    pub(super) fn into_text(self) -> String {
        match self {
            // The apostrophe keeps a spreadsheet from running text as a formula, and our reader from trimming it.
            Self::Text(text) if text.starts_with(['=', '+', '-', '@', '\'', '"', ' ', '\t', '\r']) => {
                format!("'{text}")
            }
            Self::Text(text) => text,
            Self::Whole(number) => number.to_string(),
            Self::Real(number) => if number.is_finite() { number } else { f64::NAN }.to_string(),
        }
    }
}

/// The results format, followed by a column for each phase if the rows have any.
pub(crate) fn write_csv(out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
    let layout = Layout::of_rows(rows);
    let mut phases = Vec::new();
    for (name, _) in rows.iter().filter_map(Row::phase_seconds).flatten() {
        if !phases.contains(&name) {
            phases.push(name);
        }
    }
    let mut writer = csv::Writer::from_writer(out);
    let phase_names = phases.iter().map(|name| format!("phase_{name}"));
    writer.write_record(layout.names().map(String::from).chain(phase_names)).map_err(cause)?;
    for row in rows {
        let timed = row.phase_seconds().unwrap_or_default();
        let seconds = |name| timed.iter().find(|phase| phase.0 == name).map_or(f64::NAN, |phase| phase.1);
        let phase_cells = phases.iter().map(|&name| Field::Real(seconds(name)));
        writer
            .write_record(layout.cells(row).map(|(_, cell)| cell).chain(phase_cells).map(Field::into_text))
            .map_err(cause)?;
    }
    writer.flush()
}

/// The error of the output itself, whose kind tells a closed pipe from a failure.
fn cause(error: csv::Error) -> io::Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error,
        other => io::Error::other(format!("{other:?}")),
    }
}
