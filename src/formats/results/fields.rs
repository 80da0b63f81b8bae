//! Finds the cells of a results file by name, however it was saved.

use super::columns::{COLUMNS, Column};
use crate::error::{At, Result, refuse};
use crate::formats::text::{MAX_TABLE_BYTES, Source};
use crate::formats::text::{Record, Separator, Table, is_missing, normal_name};
use std::path::Path;

/// A results file's rows by column name, however it was saved.
pub(crate) struct ResultsTable<'a> {
    source: &'a Source,
    pub(super) table: Table,
    /// The header's place among the records.
    pub(super) header: usize,
    pub(super) names: Vec<String>,
}

pub(crate) struct Fields<'a> {
    pub(super) results: &'a ResultsTable<'a>,
    pub(super) record: Record<'a>,
}

impl<'a> ResultsTable<'a> {
    pub(crate) fn source(path: &Path) -> Result<Source> {
        Source::read_up_to(path, MAX_TABLE_BYTES)
    }

    pub(crate) fn parse(source: &'a Source) -> Result<Self> {
        let table = Table::parse(source, Separator::delimiter_of(&source.text).unwrap_or(Separator::COMMA))?;
        let names = |record: Record| record.cells().map(normal_name).collect::<Vec<_>>();
        let is_header = |record: Record| {
            ["scheme", "load"].iter().all(|name| names(record).iter().any(|other| other == name))
        };
        let Some(header) = table.records().position(is_header) else {
            refuse!(
                "{}: this is not a results file: no line has the columns `scheme` and `load`",
                source.name
            );
        };
        let names = names(table.record(header));
        let repeats = |&&(name, _): &&Column| names.iter().filter(|other| *other == name).count() > 1;
        if let Some((name, _)) = COLUMNS.iter().find(repeats) {
            refuse!("{}: the column `{name}` is there twice", source.line(table.record(header).line));
        }
        Ok(Self { source, table, header, names })
    }

    /// The rows under the header. Files joined end to end repeat it, and those lines are left out.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Fields<'_>> {
        let rows = self.table.records().skip(self.header + 1).map(|record| Fields { results: self, record });
        rows.filter(|fields| !fields.text("load").eq_ignore_ascii_case("load"))
    }

    /// Whether writing the rows again would keep everything that the file holds.
    pub(super) fn holds_only_results(&self) -> bool {
        self.table.record(self.header).line
            == 1 + self
                .source
                .text
                .lines()
                .take_while(|line| line.trim().is_empty() || line.starts_with("sep="))
                .count()
            && self.names.len() == COLUMNS.len()
            && self.rows().all(|fields| fields.record.cells().len() <= COLUMNS.len())
            && self.table.remarks.is_empty()
    }
}

impl Fields<'_> {
    /// Empty if there is no such column.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.results
            .names
            .iter()
            .position(|other| other == name)
            .map_or("", |column| self.record.cell(column))
    }

    /// NaN if the value is missing.
    pub(crate) fn real(&self, name: &str) -> Result<f64> {
        if self.is_missing(name) { Ok(f64::NAN) } else { self.results.table.number(self.text(name)).at(name) }
    }

    /// Whether the file ends in this row, before its last column.
    pub(crate) fn is_cut_short(&self) -> bool {
        let ResultsTable { source, table, names, .. } = self.results;
        let is_last = table.records().next_back().is_some_and(|last| last.line == self.record.line);
        is_last && !source.text.ends_with('\n') && self.record.width() < names.len()
    }

    pub(crate) fn place(&self) -> String {
        self.results.source.line(self.record.line)
    }

    pub(super) fn is_missing(&self, name: &str) -> bool {
        is_missing(self.text(name))
    }
}
