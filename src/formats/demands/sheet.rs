//! Tells a table's titles and headings from its rows.

use super::headings::{self, Role, WEIGHTS};
use crate::error::{counted, quoted};
use crate::formats::text::{Record, Separator, Table, count_from, looks_numeric};
use crate::sorting;

/// Headings are looked for in this many rows at the start, and a column's kind in as many at the end.
const ROWS_LOOKED_AT: usize = 20;

pub(super) struct Sheet<'a> {
    pub table: &'a Table,
    /// The record above the rows, whether or not it heads their columns.
    pub above: Option<Record<'a>>,
    /// Empty, or one for each column.
    pub headings: Vec<&'a str>,
    /// For each column, whether it mostly holds numbers.
    pub numeric: Vec<bool>,
    first_row: usize,
}

impl<'a> Sheet<'a> {
    /// `choice` is what `--column` says, which may be a heading.
    pub(super) fn new(table: &'a Table, choice: Option<&str>) -> Self {
        let last_rows: Vec<_> =
            table.records().rev().take(ROWS_LOOKED_AT).filter(|row| row.has_number()).collect();
        let width = last_rows.iter().map(|row| row.cells().len()).max().unwrap_or(0);
        let is_numeric = |column| {
            2 * last_rows.iter().filter(|row| looks_numeric(row.cell(column))).count() >= last_rows.len()
        };
        let numeric: Vec<_> = (0..width).map(is_numeric).collect();
        let first_row = first_row(table, &numeric, choice);
        let above = first_row.checked_sub(1).map(|index| table.record(index));
        let mut sheet = Self { table, above, headings: Vec::new(), numeric, first_row };
        sheet.headings = sheet.find_headings();
        sheet
    }

    pub(super) fn rows(&self) -> impl ExactSizeIterator<Item = Record<'a>> + Clone + use<'a> {
        self.table.records().skip(self.first_row)
    }

    pub(super) fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone + use<'a> {
        self.rows().map(move |row| row.cell(column))
    }

    /// None unless the column holds nothing else.
    pub(super) fn numbers(&self, column: usize) -> Option<Vec<f64>> {
        self.column(column).map(|cell| self.table.number(cell).ok()).collect()
    }

    pub(super) fn width(&self) -> usize {
        self.headings.len().max(self.rows().next().map_or(0, |first| first.cells().len()))
    }

    /// The first column that the first row fills.
    pub(super) fn leftmost(&self) -> usize {
        self.rows().next().and_then(|first| first.cells().position(|cell| !cell.is_empty())).unwrap_or(0)
    }

    pub(super) fn role(&self, column: usize) -> Role {
        match self.headings.get(column) {
            // pandas and R give their row numbers no heading.
            Some(&"") if column == self.leftmost() && self.width() > column + 1 => Role::Circumstance,
            heading => heading.map_or(Role::Unknown, |heading| Role::of(heading)),
        }
    }

    /// Whether a column counts the rows, from 0 or 1.
    pub(super) fn counts_up(&self, column: usize) -> bool {
        count_from(0, self.column(column)) || count_from(1, self.column(column))
    }

    /// The rows in order of file, if a column numbers them all from 0 or 1.
    pub(super) fn file_order(&self, column: usize) -> Option<Vec<usize>> {
        let numbers = self.numbers(column)?;
        let order = sorting::order(numbers.len(), &|a, b| numbers[a].total_cmp(&numbers[b]));
        let lowest = numbers[*order.first()?];
        let has_no_gap = order.iter().enumerate().all(|(place, &row)| numbers[row] == lowest + place as f64);
        ((lowest == 0.0 || lowest == 1.0) && has_no_gap).then_some(order)
    }

    /// Says which lines are no rows.
    pub(super) fn remarks(&self) -> Vec<String> {
        let mut remarks = Vec::new();
        let has_header = !self.headings.is_empty() && self.above.is_some();
        if let Some(header) = self.above.filter(|_| has_header) {
            remarks.push(format!("line {} holds the headings", header.line));
        }
        if let Some(title) = self.table.records().next().filter(|_| self.first_row > usize::from(has_header))
        {
            let titles = counted(self.first_row - usize::from(has_header), "line");
            remarks.push(format!(
                "{titles} of titles left out, from line {} ({})",
                title.line,
                quoted(title.cell(0))
            ));
        }
        if let Some((line, _)) = self.table.remarks.first() {
            remarks
                .push(format!("{} left out, from line {line}", counted(self.table.remarks.len(), "comment")));
        }
        remarks
    }

    fn find_headings(&self) -> Vec<&'a str> {
        let Some(first) = self.rows().next() else { return Vec::new() };
        let (width, is_spaced) = (first.cells().len(), self.table.separator == Separator::Spaces);
        let mut headings: Vec<_> = match self.above {
            Some(above) => above.cells().collect(),
            None => headings::commented_headings(self.table, first),
        };
        // R and pandas print no heading over their row numbers. With commas, a cell too many may be a decimal.
        if headings.len() + 1 == width
            && width > 2
            && self.table.separator != Separator::COMMA
            && self.counts_up(0)
        {
            headings.insert(0, "");
        }
        // It heads the labels of `value_counts`, and not the counts.
        if is_spaced && width == 2 && matches!(headings[..], [name] if Role::of(name).names_files()) {
            headings.push("");
        }
        let fits = if is_spaced { headings.len() == width } else { headings.len() >= width };
        if fits { headings } else { Vec::new() }
    }
}

fn first_row(table: &Table, numeric: &[bool], choice: Option<&str>) -> usize {
    let is_known = |(column, cell): (usize, &str)| {
        let is_over_numbers = numeric.len() > 1 && numeric.get(column) == Some(&true);
        headings::find(&[cell], &WEIGHTS).is_some()
            || is_over_numbers && Role::of(cell) == Role::Amount
            || choice.is_some_and(|name| headings::is_choice(cell, name))
    };
    let first_rows = || table.records().take(ROWS_LOOKED_AT);
    // Titles may hold numbers, so a header that names the weights counts for most.
    let is_header = |row: Record| row.cells().len() >= numeric.len() && !row.has_number();
    let named = first_rows().rposition(|row| is_header(row) && row.cells().enumerate().any(is_known));
    if let Some(header) = named.map(|index| table.record(index)) {
        return first_rows().position(|row| row.cells().eq(header.cells())).map_or(0, |index| index + 1);
    }
    let has_data =
        |row: Record| row.cells().zip(numeric).any(|(cell, &is_numeric)| is_numeric && looks_numeric(cell));
    let Some(first) = table.records().position(has_data) else { return table.len() };
    first + usize::from(first + 1 < table.len() && is_no_row(table, first, numeric))
}

/// Whether a record with a number in it is nonetheless a header or a title.
fn is_no_row(table: &Table, index: usize, numeric: &[bool]) -> bool {
    let (row, next) = (table.record(index), table.record(index + 1));
    let is_year = |cell: &str| cell.parse().is_ok_and(|year| (1900..2100).contains(&year));
    let is_heading = |(cell, &is_numeric): (&str, &bool)| {
        let heads_years =
            Role::of(cell).names_files() && row.cells().filter(|cell| looks_numeric(cell)).all(is_year);
        Role::of(cell) != Role::Unknown
            && (is_numeric || heads_years)
            && !cell.contains(|c: char| c.is_ascii_digit())
    };
    let is_title = table.separator == Separator::Spaces
        && next.line > row.line + 1
        && !looks_numeric(row.cell(0))
        && table.records().nth(index + 2).is_none_or(|third| third.line == next.line + 1);
    headings::is_from_pandas(row, next) || row.cells().zip(numeric).any(is_heading) || is_title
}
