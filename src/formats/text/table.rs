//! Delimited text as spreadsheets save it: any common delimiter, and either decimal mark.

use super::source::{MAX_TABLE_BYTES, Source, check_size};
use crate::error::{At, Error, Result, quoted, refuse};
use csv::StringRecord;

/// A row that is not blank, with its cells trimmed.
pub(crate) struct Record {
    pub line: usize,
    cells: StringRecord,
}

impl Record {
    /// The cells, without the empty ones at the end.
    pub(crate) fn cells(&self) -> Vec<&str> {
        let mut cells: Vec<_> = (0..self.cells.len()).map(|column| self.cell(column)).collect();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }

    /// The number of cells, the empty ones included.
    pub(crate) fn width(&self) -> usize {
        self.cells.len()
    }

    /// One cell, without quotes or the apostrophe that marks text; empty if the row is shorter.
    pub(crate) fn cell(&self, column: usize) -> &str {
        let cell = self.cells.get(column).unwrap_or("");
        cell.strip_prefix('\'')
            .unwrap_or_else(|| cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"')).unwrap_or(cell))
    }
}

pub(crate) struct Table {
    pub records: Vec<Record>,
    pub delimiter: u8,
    /// The decimal mark, if some number shows which it is.
    decimal_mark: Option<char>,
}

impl Table {
    pub(crate) fn parse(source: &Source) -> Result<Self> {
        check_size(source.text.len() as u64, MAX_TABLE_BYTES).at(&source.name)?;
        let delimiter = delimiter(&source.text);
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(delimiter).has_headers(false).flexible(true).trim(csv::Trim::All);
        let mut records = Vec::new();
        for cells in reader.from_reader(source.text.as_bytes()).into_records() {
            let cells = cells.map_err(|error| Error::input(error.to_string())).at(&source.name)?;
            // The reader's position is that of any empty lines before the record.
            let (line, offset) =
                cells.position().map_or((1, 0), |at| (at.line() as usize, at.byte() as usize));
            let line = line + source.text.bytes().skip(offset).take_while(|&byte| byte == b'\n').count();
            let record = Record { line, cells };
            let is_remark = record.cell(0).starts_with("# ") || record.cell(0).starts_with("sep=");
            if !record.cells.as_slice().is_empty() && !is_remark {
                records.push(record);
            }
        }
        let decimal_mark = records.iter().flat_map(|record| &record.cells).find_map(evident_mark);
        Ok(Self { records, delimiter, decimal_mark })
    }

    /// A cell's number with a decimal point and no grouping.
    pub(crate) fn plain_number(&self, cell: &str) -> Result<String> {
        if !looks_numeric(cell) {
            refuse!("{} is not a number", quoted(cell));
        }
        let usual = match self.delimiter {
            b',' if !cell.contains(',') => Some('.'),
            b';' if !cell.contains('.') => Some(','),
            _ if !cell.contains(',') && self.delimiter != b';' => Some('.'),
            _ => None,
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

/// The delimiter on most of the last lines, where titles cannot mislead. Commas come last, as they
/// may be decimal marks.
fn delimiter(text: &str) -> u8 {
    if let [b's', b'e', b'p', b'=', declared @ 1..128, b'\n', ..] = text.as_bytes() {
        return *declared;
    }
    let lines: Vec<_> = text.lines().rev().filter(|line| !line.trim().is_empty()).take(20).collect();
    let unquoted = |line: &str, mark: u8| {
        line.trim_end_matches(' ').split('"').step_by(2).any(|part| part.contains(char::from(mark)))
    };
    let is_common = |&mark: &u8| 2 * lines.iter().filter(|line| unquoted(line, mark)).count() > lines.len();
    b";\t,|".iter().copied().find(is_common).unwrap_or(b',')
}

/// Whether a cell is a number in some locale: a sign, digits that may be grouped in threes, a
/// fraction and an exponent.
pub(crate) fn looks_numeric(cell: &str) -> bool {
    let cell = cell.trim_end_matches(['%', ' ']);
    let (mantissa, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let groups: Vec<_> =
        mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa).split(['.', ',', '\'', ' ']).collect();
    let last_is_fraction = mantissa.rfind(['.', ',']) > mantissa.rfind(['\'', ' ']);
    let grouped = &groups[1..groups.len() - usize::from(last_is_fraction)];
    exponent.parse::<i32>().is_ok()
        && groups.iter().any(|group| !group.is_empty())
        && groups.iter().all(|group| group.bytes().all(|byte| byte.is_ascii_digit()))
        && grouped.iter().all(|group| group.len() == 3)
}

/// The decimal mark, if this number can be read in only one way.
fn evident_mark(cell: &str) -> Option<char> {
    let last = cell.rfind(['.', ',']).filter(|_| looks_numeric(cell))?;
    let (whole, mark, rest) =
        (cell[..last].trim_start_matches(['+', '-']), char::from(cell.as_bytes()[last]), &cell[last + 1..]);
    let could_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
    if whole.contains(mark) && could_group {
        return Some(if mark == '.' { ',' } else { '.' });
    }
    (!could_group || !(1..=3).contains(&whole.len()) || whole.starts_with('0')).then_some(mark)
}

/// A header or key in lower case, with `_` between its words.
pub(crate) fn normal_name(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '-'], "_")
}
