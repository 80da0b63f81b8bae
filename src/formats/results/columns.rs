//! The columns of a results file. To add one, add its entry to `COLUMNS`; if it is `Exact`, also read it in exact.rs.

use super::checksum::checksum;
use crate::experiment::{Comparison, PairSums, Row};
use crate::workload::FileNames;
use Role::{Checked, Exact, Identity, Shown};

/// The latest version of the format.
pub(super) const FORMAT: u32 = 3;

pub(super) struct Column {
    pub name: &'static str,
    /// The version of the format that added it.
    since: u32,
    pub role: Role,
    pub cell: fn(&Row) -> Field,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It says which task the row is. The file of trials repeats it on each line.
    Identity,
    /// The row is rebuilt from it.
    Exact,
    /// It is computed from the others, and a reader refuses the row if it does not agree with them.
    Checked,
    /// It is computed from the others, for people to read.
    Shown,
}

/// Which of the later versions' columns a file has.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Layout {
    /// Entry i is for the columns that version i + 2 added.
    has_added: [bool; FORMAT as usize - 1],
}

impl Layout {
    pub(super) const FULL: Self = Self { has_added: [true; FORMAT as usize - 1] };

    /// The fewest columns that hold this row. A row that was stored by an earlier version keeps that version.
    pub(super) fn of_row(row: &Row) -> Self {
        let is_of_version_3 = row.tally.longest.is_some()
            || !row.fingerprint.is_empty()
            || row.file_names != FileNames::default();
        Self { has_added: [!row.task.access.is_own() || row.comparison.is_some(), is_of_version_3] }
    }

    /// The columns that these rows are written with. Those of version 2 are left out if no row needs them.
    pub(super) fn of_rows(rows: &[Row]) -> Self {
        Self { has_added: [rows.iter().any(|row| Self::of_row(row).has_added[0]), true] }
    }

    /// The layout that a header suggests. A version counts if most of its columns are there, since a single
    /// name may be a column that somebody added.
    pub(super) fn of_header(names: &[String]) -> Self {
        let has_most_of = |version: u32| {
            let added = COLUMNS.iter().filter(|column| column.since == version);
            let present = added.clone().filter(|column| names.iter().any(|name| name == column.name));
            2 * present.count() > added.count()
        };
        Self { has_added: std::array::from_fn(|index| has_most_of(index as u32 + 2)) }
    }

    pub(super) fn all() -> impl Iterator<Item = Self> {
        (0..1 << (FORMAT - 1))
            .map(|bits| Self { has_added: std::array::from_fn(|index| bits >> index & 1 == 1) })
    }

    /// The latest version that it has columns of.
    pub(super) fn format(self) -> u32 {
        self.has_added.iter().rposition(|&has| has).map_or(1, |index| index as u32 + 2)
    }

    pub(super) fn columns(self) -> impl Iterator<Item = &'static Column> + Clone {
        COLUMNS.iter().filter(move |column| column.since == 1 || self.has_added[column.since as usize - 2])
    }

    pub(super) fn names(self) -> impl Iterator<Item = &'static str> + Clone {
        self.columns().map(|column| column.name)
    }

    /// A row's cells with their names, in order.
    pub(super) fn cells(self, row: &Row) -> impl Iterator<Item = (&'static str, Field)> {
        self.columns().map(move |column| (column.name, (column.cell)(row)))
    }
}

/// The value of one column of a [`Row`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Field {
    /// Text, which is empty if there is no value.
    Text(String),
    /// An exact whole number.
    Whole(u128),
    /// Any other number. It is NaN if there is no value, even in a column of whole numbers.
    Real(f64),
}

impl Row {
    /// Every column of the results format, by name and in order.
    pub fn fields(&self) -> impl Iterator<Item = (&'static str, Field)> {
        Layout::FULL.cells(self)
    }

    /// The column with this name, such as `fallbacks` or `ratio_low`.
    pub fn field(&self, name: &str) -> Option<Field> {
        COLUMNS.iter().find(|column| column.name == name).map(|column| (column.cell)(self))
    }
}

fn optional(value: Option<u128>) -> Field {
    value.map_or(Field::Real(f64::NAN), Field::Whole)
}

fn compared_text(row: &Row, text: fn(&Comparison) -> String) -> Field {
    Field::Text(row.comparison.as_deref().map(text).unwrap_or_default())
}

fn compared_sum(row: &Row, sum: fn(PairSums) -> u128) -> Field {
    optional(row.comparison.as_ref().map(|comparison| sum(comparison.sums)))
}

fn end_of_ratio(row: &Row, side: f64) -> Field {
    let end = row.ratio().zip(row.ratio_half_width()).map(|((ratio, _), reach)| ratio + side * reach);
    Field::Real(end.unwrap_or(f64::NAN))
}

const fn column(name: &'static str, since: u32, role: Role, cell: fn(&Row) -> Field) -> Column {
    Column { name, since, role, cell }
}

/// `check` stays last, because a line that lacks it is known to have been cut short.
const COLUMNS: &[Column] = &[
    column("scheme", 1, Identity, |row| Field::Text(row.task.scheme.clone())),
    column("placement", 1, Identity, |row| Field::Text(row.task.placement.clone())),
    column("access", 2, Identity, |row| Field::Text(row.task.access.to_string())),
    column("demands", 1, Identity, |row| Field::Text(row.task.demands.clone())),
    column("files", 1, Identity, |row| Field::Whole(row.size().files as u128)),
    column("users", 1, Identity, |row| Field::Whole(row.size().users as u128)),
    column("packets", 1, Identity, |row| Field::Whole(row.size().packets as u128)),
    column("memory", 1, Identity, |row| Field::Real(row.memory())),
    column("trials", 1, Checked, |row| Field::Whole(row.trials().into())),
    column("load", 1, Checked, |row| Field::Real(row.load())),
    column("std_error", 1, Checked, |row| Field::Real(row.std_error())),
    column("seconds_per_trial", 1, Shown, |row| Field::Real(row.seconds_per_trial())),
    column("low", 1, Shown, |row| Field::Real(row.interval().0)),
    column("high", 1, Shown, |row| Field::Real(row.interval().1)),
    column("gap", 1, Shown, |row| Field::Real(row.gap().unwrap_or(f64::NAN))),
    column("gap_std_error", 1, Shown, |row| Field::Real(row.gap_std_error().unwrap_or(f64::NAN))),
    column("against", 2, Exact, |row| compared_text(row, |comparison| comparison.reference.scheme.clone())),
    column("ratio", 2, Checked, |row| Field::Real(row.ratio().map_or(f64::NAN, |(ratio, _)| ratio))),
    column("ratio_std_error", 2, Shown, |row| Field::Real(row.ratio().map_or(f64::NAN, |(_, error)| error))),
    column("ratio_low", 2, Shown, |row| end_of_ratio(row, -1.0)),
    column("ratio_high", 2, Shown, |row| end_of_ratio(row, 1.0)),
    column("trials_per_second", 1, Shown, |row| Field::Real(row.trials() as f64 / row.tally.seconds)),
    column("published", 1, Exact, |row| Field::Real(row.published.unwrap_or(f64::NAN))),
    column("fallbacks", 1, Exact, |row| Field::Whole(row.tally.fallbacks.into())),
    column("inexact_bounds", 1, Exact, |row| {
        optional(row.tally.with_bound.map(|_| row.tally.inexact_bounds.into()))
    }),
    column("format", 1, Exact, |row| Field::Whole(Layout::of_row(row).format().into())),
    column("seed", 1, Identity, |row| Field::Whole(row.task.seed.into())),
    column("engine", 1, Identity, |row| Field::Text(row.task.engine.clone())),
    column("options", 1, Identity, |row| Field::Text(row.task.options.clone())),
    column("revision", 1, Identity, |row| Field::Whole(row.task.revision.into())),
    column("caches", 1, Identity, |row| Field::Text(row.task.caches.to_string())),
    column("covered", 1, Exact, |row| Field::Text(row.covered.to_string())),
    column("trials_wanted", 1, Exact, |row| Field::Whole(row.wanted.into())),
    column("total", 1, Exact, |row| Field::Whole(row.tally.total)),
    column("total_squares", 1, Exact, |row| Field::Whole(row.tally.squares)),
    column("bound_total", 1, Exact, |row| optional(row.tally.with_bound.map(|sums| sums.other_total))),
    column("bound_squares", 1, Exact, |row| optional(row.tally.with_bound.map(|sums| sums.other_squares))),
    column("cross_total", 1, Exact, |row| optional(row.tally.with_bound.map(|sums| sums.cross))),
    column("against_identity", 2, Exact, |row| {
        compared_text(row, |comparison| comparison.reference.identity.clone())
    }),
    column("ratio_covered", 2, Exact, |row| compared_text(row, |comparison| comparison.covered.to_string())),
    column("ratio_total", 2, Exact, |row| compared_sum(row, |sums| sums.total)),
    column("ratio_squares", 2, Exact, |row| compared_sum(row, |sums| sums.squares)),
    column("against_total", 2, Exact, |row| compared_sum(row, |sums| sums.other_total)),
    column("against_squares", 2, Exact, |row| compared_sum(row, |sums| sums.other_squares)),
    column("against_cross", 2, Exact, |row| compared_sum(row, |sums| sums.cross)),
    column("seconds", 1, Exact, |row| Field::Real(row.tally.seconds)),
    column("peak", 3, Checked, |row| Field::Real(row.peak().unwrap_or(f64::NAN))),
    column("longest", 3, Exact, |row| optional(row.tally.longest.map(u128::from))),
    column("placement_file", 3, Exact, |row| Field::Text(row.file_names.placement.clone())),
    column("demands_file", 3, Exact, |row| Field::Text(row.file_names.demands.clone())),
    column("fingerprint", 3, Exact, |row| Field::Text(row.fingerprint.to_string())),
    column("check", 1, Exact, |row| Field::Text(checksum(row))),
];
