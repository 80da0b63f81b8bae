//! Rows of cells held in memory, and the numbers in them.

use super::numbers::evident_mark;
use super::rows::{Row, Separator, read_rows};
use super::source::check_size;
use super::{MAX_TABLE_BYTES, Source, looks_numeric};
use crate::error::{At, Result, quoted, refuse};

/// A row that is not blank.
#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    pub line: usize,
    text: &'a str,
    /// Cell `i` lies between bounds `i` and `i + 1` of the text.
    bounds: &'a [u32],
}

impl<'a> Record<'a> {
    /// The cells, without the empty ones at the end.
    pub(crate) fn cells(self) -> impl ExactSizeIterator<Item = &'a str> + DoubleEndedIterator + Clone {
        let filled = (0..self.width()).rposition(|column| !self.cell(column).is_empty());
        (0..filled.map_or(0, |last| last + 1)).map(move |column| self.cell(column))
    }

    pub(crate) fn has_number(self) -> bool {
        self.cells().any(looks_numeric)
    }

    /// The number of cells, the empty ones included.
    pub(crate) fn width(self) -> usize {
        self.bounds.len() - 1
    }

    /// Empty if the row is shorter.
    pub(crate) fn cell(self, column: usize) -> &'a str {
        match self.bounds.get(column..) {
            Some(&[start, end, ..]) => &self.text[start as usize..end as usize],
            _ => "",
        }
    }
}

#[derive(Default)]
pub(crate) struct Table {
    pub separator: Separator,
    /// The comments, each with its line.
    pub remarks: Vec<(usize, String)>,
    /// The first line that has nothing but delimiters.
    pub empty_row: Option<usize>,
    /// All cells, end to end.
    text: String,
    bounds: Vec<u32>,
    /// For each record, its line and the end of its cells.
    records: Vec<(u32, u32)>,
    /// The decimal mark, if some number shows which it is.
    decimal_mark: Option<char>,
}

impl Table {
    /// A table with no rows yet, if all of `source` would fit in one.
    pub(super) fn for_source(source: &Source, separator: Separator) -> Result<Self> {
        check_size(source.text.len() as u64, MAX_TABLE_BYTES).at(&source.name)?;
        source.ensure_fits(|byte| match byte {
            b'#' | b'%' => 150,
            _ if byte.is_ascii_alphanumeric() => 3,
            _ => 40,
        })?;
        Ok(Self { separator, bounds: vec![0], ..Self::default() })
    }

    pub(crate) fn parse(source: &Source, separator: Separator) -> Result<Self> {
        let mut table = Self::for_source(source, separator)?;
        table.extend(&source.text).at(&source.name)?;
        Ok(table)
    }

    /// Adds the rows of some text that starts on line 1.
    pub(super) fn extend(&mut self, text: &str) -> Result<()> {
        read_rows(text.as_bytes(), self.separator, u64::MAX, &mut |line, row| {
            match row {
                Row::Cells(cells) => self.push(line, cells),
                Row::Empty => self.empty_row = self.empty_row.or(Some(line)),
                Row::Remark(text) => self.remarks.push((line, text.into())),
            }
            Ok(())
        })
    }

    /// The same rows, with words that stand together joined, as those of a title are. Rows with no number stay apart.
    pub(crate) fn with_words_joined(&self) -> Self {
        let mut joined = Self { remarks: self.remarks.clone(), bounds: vec![0], ..Self::default() };
        for record in self.records() {
            let (cells, has_number) = (record.cells().collect::<Vec<_>>(), record.has_number());
            let runs = cells.chunk_by(|a, b| has_number && !looks_numeric(a) && !looks_numeric(b));
            let cells: Vec<_> = runs.map(|words| words.join(" ")).collect();
            joined.push(record.line, &cells.iter().map(String::as_str).collect::<Vec<_>>());
        }
        joined
    }

    pub(super) fn push(&mut self, line: usize, cells: &[&str]) {
        for cell in cells {
            self.text.push_str(cell);
            self.bounds.push(self.text.len() as u32);
            self.decimal_mark = self.decimal_mark.or_else(|| evident_mark(cell));
        }
        self.records.push((line as u32, self.bounds.len() as u32 - 1));
    }

    pub(crate) fn len(&self) -> usize {
        self.records.len()
    }

    pub(crate) fn record(&self, index: usize) -> Record<'_> {
        let (line, end) = self.records[index];
        let start = index.checked_sub(1).map_or(0, |before| self.records[before].1);
        Record { line: line as usize, text: &self.text, bounds: &self.bounds[start as usize..=end as usize] }
    }

    pub(crate) fn records(&self) -> impl ExactSizeIterator<Item = Record<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| self.record(index))
    }

    /// A cell's number with a decimal point and no grouping.
    pub(crate) fn plain_number(&self, cell: &str) -> Result<String> {
        if !looks_numeric(cell) {
            refuse!("{} is not a number", quoted(cell));
        }
        let usual = match self.separator {
            Separator::Delimiter(b';') => (!cell.contains('.')).then_some(','),
            _ => (!cell.contains(',')).then_some('.'),
        };
        let Some(mark) = evident_mark(cell).or(self.decimal_mark).or(usual) else {
            refuse!(
                "{} is ambiguous: its mark may be decimal or group thousands; save it without grouping",
                quoted(cell)
            );
        };
        let kept = cell.chars().filter(|&c| c == mark || !".,' ".contains(c));
        Ok(kept.map(|c| if c == mark { '.' } else { c }).collect())
    }

    /// A finite number, which may be a percentage.
    pub(crate) fn number(&self, cell: &str) -> Result<f64> {
        let (digits, scale) = cell.strip_suffix('%').map_or((cell, 1.0), |digits| (digits.trim_end(), 100.0));
        match self.plain_number(digits)?.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number / scale),
            _ => refuse!("{} is not a finite number", quoted(cell)),
        }
    }
}

/// A header or key in lower case, with `_` between its words.
pub(crate) fn normal_name(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '-'], "_")
}
