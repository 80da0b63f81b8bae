//! The columns of a results file, and how they are written.

use crate::experiment::{Row, Tally, Task};
use crate::model::Size;
use std::io::{self, Write};

pub(super) const FORMAT: u32 = 1;

pub(crate) enum Cell {
    Text(String),
    Whole(u128),
    /// NaN where there is no value.
    Real(f64),
}

fn optional(value: Option<u128>) -> Cell {
    value.map_or(Cell::Real(f64::NAN), Cell::Whole)
}

pub(super) type Column = (&'static str, fn(&Row) -> Cell);

pub(super) const COLUMNS: [Column; 34] = [
    ("scheme", |row| Cell::Text(row.task.scheme.clone())),
    ("placement", |row| Cell::Text(row.task.placement.clone())),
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
    ("trials_per_second", |row| Cell::Real(row.trials() as f64 / row.tally.seconds)),
    ("published", |row| Cell::Real(row.published.unwrap_or(f64::NAN))),
    ("fallbacks", |row| Cell::Whole(row.tally.fallbacks.into())),
    ("inexact_bounds", |row| optional(row.tally.paired.map(|bound| bound.inexact.into()))),
    ("format", |_| Cell::Whole(FORMAT.into())),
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
    ("seconds", |row| Cell::Real(row.tally.seconds)),
    ("check", |row| Cell::Text(checksum(row))),
];

/// A row's columns, in order.
pub(crate) fn cells(row: &Row) -> impl Iterator<Item = (&'static str, Cell)> {
    COLUMNS.iter().map(move |(name, cell)| (*name, cell(row)))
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
        scheme,
        options,
        engine,
        revision,
    } = &row.task;
    let Tally { total, squares, paired, fallbacks, seconds: _ } = row.tally;
    let bound =
        paired.map_or(String::new(), |b| format!("{} {} {} {}", b.total, b.squares, b.cross, b.inexact));
    let text = format!(
        "{scheme}\n{placement}\n{demands}\n{files} {users} {packets} {caches}\n{seed} {engine} {revision}\n{options}\n\
         {} of {}\n{total} {squares} {fallbacks}\n{bound}",
        row.covered, row.wanted
    );
    format!("x{:08x}", crc32fast::hash(text.as_bytes()))
}

/// The results format, followed by a column for each phase if the rows have any.
pub(crate) fn write_csv(out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
    let field = |cell| match cell {
        // The apostrophe keeps a spreadsheet from running text as a formula.
        Cell::Text(text) if text.starts_with(['=', '+', '-', '@', '\'', '\t', '\r']) => format!("'{text}"),
        Cell::Text(text) => text,
        Cell::Whole(number) => number.to_string(),
        Cell::Real(number) => if number.is_finite() { number } else { f64::NAN }.to_string(),
    };
    let mut phases = Vec::new();
    for (name, _) in rows.iter().filter_map(Row::phase_seconds).flatten() {
        if !phases.contains(&name) {
            phases.push(name);
        }
    }
    let mut writer = csv::Writer::from_writer(Vec::new());
    let phase_names = phases.iter().map(|name| format!("phase_{name}"));
    writer.write_record(COLUMNS.iter().map(|&(name, _)| name.to_owned()).chain(phase_names))?;
    for row in rows {
        let timed = row.phase_seconds().unwrap_or_default();
        let seconds = |name| timed.iter().find(|phase| phase.0 == name).map_or(f64::NAN, |phase| phase.1);
        let phase_cells = phases.iter().map(|&name| Cell::Real(seconds(name)));
        writer.write_record(cells(row).map(|(_, cell)| cell).chain(phase_cells).map(field))?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
