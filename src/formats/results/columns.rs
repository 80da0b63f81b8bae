//! The columns of a results file, and how they are written.

use crate::experiment::{Comparison, Row, Tally, Task};
use crate::model::Size;
use crate::workload::Access;
use std::io::{self, Write};

/// The latest version. Rows that need none of its columns keep version 1.
pub(super) const FORMAT: u32 = 2;
const ADDED_IN_2: [&str; 13] = [
    "access",
    "against",
    "ratio",
    "ratio_std_error",
    "ratio_low",
    "ratio_high",
    "against_identity",
    "ratio_covered",
    "ratio_total",
    "ratio_squares",
    "against_total",
    "against_squares",
    "against_cross",
];

pub(super) enum Cell {
    Text(String),
    Whole(u128),
    /// NaN where there is no value.
    Real(f64),
}

fn optional(value: Option<u128>) -> Cell {
    value.map_or(Cell::Real(f64::NAN), Cell::Whole)
}

fn compared_text(row: &Row, text: fn(&Comparison) -> String) -> Cell {
    Cell::Text(row.comparison.as_ref().map(text).unwrap_or_default())
}

fn compared_sum(row: &Row, index: usize) -> Cell {
    optional(row.comparison.as_ref().map(|comparison| comparison.sums.0[index]))
}

fn end_of_ratio(row: &Row, side: f64) -> Cell {
    let end = row.ratio().zip(row.ratio_half_width()).map(|((ratio, _), reach)| ratio + side * reach);
    Cell::Real(end.unwrap_or(f64::NAN))
}

type Column = (&'static str, fn(&Row) -> Cell);

const COLUMNS: [Column; 47] = [
    ("scheme", |row| Cell::Text(row.task.scheme.clone())),
    ("placement", |row| Cell::Text(row.task.placement.clone())),
    ("access", |row| Cell::Text(row.task.access.to_string())),
    ("demands", |row| Cell::Text(row.task.demands.clone())),
    ("files", |row| Cell::Whole(row.size().files as u128)),
    ("users", |row| Cell::Whole(row.size().users as u128)),
    ("packets", |row| Cell::Whole(row.size().packets as u128)),
    ("memory", |row| Cell::Real(row.memory())),
    ("trials", |row| Cell::Whole(row.trials().into())),
    ("load", |row| Cell::Real(row.load())),
    ("std_error", |row| Cell::Real(row.std_error())),
    ("seconds_per_trial", |row| Cell::Real(row.seconds_per_trial())),
    ("low", |row| Cell::Real(row.interval().0)),
    ("high", |row| Cell::Real(row.interval().1)),
    ("gap", |row| Cell::Real(row.gap().unwrap_or(f64::NAN))),
    ("gap_std_error", |row| Cell::Real(row.gap_std_error().unwrap_or(f64::NAN))),
    ("against", |row| compared_text(row, |comparison| comparison.reference.scheme.clone())),
    ("ratio", |row| Cell::Real(row.ratio().map_or(f64::NAN, |(ratio, _)| ratio))),
    ("ratio_std_error", |row| Cell::Real(row.ratio().map_or(f64::NAN, |(_, error)| error))),
    ("ratio_low", |row| end_of_ratio(row, -1.0)),
    ("ratio_high", |row| end_of_ratio(row, 1.0)),
    ("trials_per_second", |row| Cell::Real(row.trials() as f64 / row.tally.seconds)),
    ("published", |row| Cell::Real(row.published.unwrap_or(f64::NAN))),
    ("fallbacks", |row| Cell::Whole(row.tally.fallbacks.into())),
    ("inexact_bounds", |row| optional(row.tally.paired.map(|bound| bound.inexact.into()))),
    ("format", |row| Cell::Whole(format_of([row]).into())),
    ("seed", |row| Cell::Whole(row.task.seed.into())),
    ("engine", |row| Cell::Text(row.task.engine.clone())),
    ("options", |row| Cell::Text(row.task.options.clone())),
    ("revision", |row| Cell::Whole(row.task.revision.into())),
    ("caches", |row| Cell::Text(row.task.caches.to_string())),
    ("covered", |row| Cell::Text(row.covered.to_string())),
    ("trials_wanted", |row| Cell::Whole(row.wanted.into())),
    ("total", |row| Cell::Whole(row.tally.total)),
    ("total_squares", |row| Cell::Whole(row.tally.squares)),
    ("bound_total", |row| optional(row.tally.paired.map(|bound| bound.total))),
    ("bound_squares", |row| optional(row.tally.paired.map(|bound| bound.squares))),
    ("cross_total", |row| optional(row.tally.paired.map(|bound| bound.cross))),
    ("against_identity", |row| compared_text(row, |comparison| comparison.reference.identity.clone())),
    ("ratio_covered", |row| compared_text(row, |comparison| comparison.covered.to_string())),
    ("ratio_total", |row| compared_sum(row, 0)),
    ("ratio_squares", |row| compared_sum(row, 1)),
    ("against_total", |row| compared_sum(row, 2)),
    ("against_squares", |row| compared_sum(row, 3)),
    ("against_cross", |row| compared_sum(row, 4)),
    ("seconds", |row| Cell::Real(row.tally.seconds)),
    ("check", |row| Cell::Text(checksum(row))),
];

/// The earliest version that holds these rows.
pub(super) fn format_of<'a>(rows: impl IntoIterator<Item = &'a Row>) -> u32 {
    let is_plain = |row: &Row| row.task.access == Access::Own && row.comparison.is_none();
    if rows.into_iter().all(is_plain) { 1 } else { 2 }
}

fn columns(format: u32) -> impl Iterator<Item = &'static Column> {
    COLUMNS.iter().filter(move |(name, _)| format >= 2 || !ADDED_IN_2.contains(name))
}

pub(super) fn column_names(format: u32) -> impl Iterator<Item = &'static str> {
    columns(format).map(|&(name, _)| name)
}

/// A row's columns in a version of the format, in order.
pub(super) fn cells(row: &Row, format: u32) -> impl Iterator<Item = (&'static str, Cell)> {
    columns(format).map(move |(name, cell)| (*name, cell(row)))
}

/// Covers the exact values and not their spelling, so a file may be saved again if no digit is lost.
/// It starts with a letter so that a spreadsheet leaves it alone.
pub(super) fn checksum(row: &Row) -> String {
    let Task {
        seed,
        demands,
        size: Size { files, users, packets },
        caches,
        placement,
        access,
        scheme,
        options,
        engine,
        revision,
    } = &row.task;
    let Tally { total, squares, paired, fallbacks, seconds: _ } = row.tally;
    let bound =
        paired.map_or(String::new(), |b| format!("{} {} {} {}", b.total, b.squares, b.cross, b.inexact));
    let mut text = format!(
        "{scheme}\n{placement}\n{demands}\n{files} {users} {packets} {caches}\n{seed} {engine} {revision}\n{options}\n\
         {} of {}\n{total} {squares} {fallbacks}\n{bound}",
        row.covered, row.wanted
    );
    if *access != Access::Own {
        text += &format!("\naccess {access}");
    }
    if let Some(Comparison { reference, covered, sums }) = &row.comparison {
        let sums = sums.0.map(|sum| sum.to_string()).join(" ");
        text += &format!("\nagainst {}\n{}\n{covered}\n{sums}", reference.scheme, reference.identity);
    }
    format!("x{:08x}", crc32fast::hash(text.as_bytes()))
}

impl Cell {
    pub(super) fn into_field(self) -> String {
        match self {
            // The apostrophe keeps a spreadsheet from running text as a formula.
            Self::Text(text) if text.starts_with(['=', '+', '-', '@', '\'', '\t', '\r']) => {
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
    let format = format_of(rows);
    let mut phases = Vec::new();
    for (name, _) in rows.iter().filter_map(Row::phase_seconds).flatten() {
        if !phases.contains(&name) {
            phases.push(name);
        }
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let phase_names = phases.iter().map(|name| format!("phase_{name}"));
    writer.write_record(column_names(format).map(String::from).chain(phase_names))?;
    for row in rows {
        let timed = row.phase_seconds().unwrap_or_default();
        let seconds = |name| timed.iter().find(|phase| phase.0 == name).map_or(f64::NAN, |phase| phase.1);
        let phase_cells = phases.iter().map(|&name| Cell::Real(seconds(name)));
        writer.write_record(
            cells(row, format).map(|(_, cell)| cell).chain(phase_cells).map(Cell::into_field),
        )?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
