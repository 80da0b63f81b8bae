//! Columns of text, aligned for a terminal.

use std::io::{self, Write};

#[derive(Default)]
pub(crate) struct TextTable {
    /// Each column's heading and cells, padded to one width.
    columns: Vec<Vec<String>>,
}

impl TextTable {
    /// Adds a column aligned to the left, unless all its cells are empty.
    pub(crate) fn text(&mut self, heading: &str, cells: impl Iterator<Item = String>) -> &mut Self {
        self.add(heading, cells, |cell, width| format!("{cell:width$}"))
    }

    /// Adds a column aligned to the right, unless all its cells are empty.
    pub(crate) fn numbers(&mut self, heading: &str, cells: impl Iterator<Item = String>) -> &mut Self {
        self.add(heading, cells, |cell, width| format!("{cell:>width$}"))
    }

    fn add(
        &mut self,
        heading: &str,
        cells: impl Iterator<Item = String>,
        pad: fn(&str, usize) -> String,
    ) -> &mut Self {
        let cells: Vec<_> =
            std::iter::once(heading.to_owned()).chain(cells).map(|cell| printable(&cell, 200)).collect();
        if cells[1..].iter().any(|cell| !cell.is_empty()) {
            let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            self.columns.push(cells.iter().map(|cell| pad(cell, width)).collect());
        }
        self
    }

    pub(crate) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        for line in 0..self.columns.first().map_or(0, Vec::len) {
            let cells: Vec<_> = self.columns.iter().map(|column| column[line].as_str()).collect();
            writeln!(out, "{}", cells.join("  ").trim_end())?;
        }
        Ok(())
    }
}

/// Users' text, cut to `most` characters and without those that a terminal or XML would act on.
pub(super) fn printable(text: &str, most: usize) -> String {
    let safe =
        text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c });
    if text.chars().count() > most { safe.take(most - 1).chain(['…']).collect() } else { safe.collect() }
}

/// A number to three significant digits, or more if it has more before the point.
pub(super) fn significant(number: f64) -> String {
    let decimals = if number == 0.0 { 0.0 } else { 2.0 - number.abs().log10().floor() };
    format!("{number:.*}", decimals.clamp(0.0, 9.0) as usize)
}
