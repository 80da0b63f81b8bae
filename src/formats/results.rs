//! Results as CSV: figures for people first, then the identity and totals that they come from.

use super::run_settings::BOUNDS;
use super::table::{Record, Table, normal_name};
use super::text::{MAX_TABLE_BYTES, Source};
use crate::error::{At, Error, Result, quoted, refuse};
use crate::experiment::{Coverage, MAX_TRIALS, Paired, Row, Tally, Task};
use crate::model::Size;
use crate::schemes::SCHEME_NAMES;
use crate::workload::{CacheSizes, parse_whole};
use std::io::{self, Write};
use std::path::Path;

const FORMAT: u32 = 1;

pub(crate) enum Cell {
    Text(String),
    Whole(u128),
    /// NaN where there is no value.
    Real(f64),
}

fn optional(value: Option<u128>) -> Cell {
    value.map_or(Cell::Real(f64::NAN), Cell::Whole)
}

type Column = (&'static str, fn(&Row) -> Cell);

const COLUMNS: [Column; 34] = [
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
fn checksum(row: &Row) -> String {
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

pub(crate) fn write_csv(out: &mut dyn Write, rows: &[Row]) -> io::Result<()> {
    let field = |cell| match cell {
        // The apostrophe keeps a spreadsheet from running text as a formula.
        Cell::Text(text) if text.starts_with(['=', '+', '-', '@', '\'', '\t', '\r']) => format!("'{text}"),
        Cell::Text(text) => text,
        Cell::Whole(number) => number.to_string(),
        Cell::Real(number) => if number.is_finite() { number } else { f64::NAN }.to_string(),
    };
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(COLUMNS.map(|(name, _)| name))?;
    rows.iter().try_for_each(|row| writer.write_record(cells(row).map(|(_, cell)| field(cell))))?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

/// A results file's rows by column name, however it was saved.
pub(crate) struct ResultsTable<'a> {
    source: &'a Source,
    table: Table,
    /// The header's place among the records.
    header: usize,
    names: Vec<String>,
}

pub(crate) struct Fields<'a>(&'a ResultsTable<'a>, &'a Record);

impl<'a> ResultsTable<'a> {
    pub(crate) fn source(path: &Path) -> Result<Source> {
        Source::read_up_to(path, MAX_TABLE_BYTES)
    }

    pub(crate) fn parse(source: &'a Source) -> Result<Self> {
        let table = Table::parse(source)?;
        let names = |record: &Record| record.cells().into_iter().map(normal_name).collect::<Vec<_>>();
        let is_header = |record: &Record| {
            ["scheme", "load"].iter().all(|name| names(record).iter().any(|other| other == name))
        };
        let Some(header) = table.records.iter().position(is_header) else {
            refuse!(
                "{}: this is not a results file: no line has the columns `scheme` and `load`",
                source.name
            );
        };
        let names = names(&table.records[header]);
        let repeats = |&&(name, _): &&Column| names.iter().filter(|other| *other == name).count() > 1;
        if let Some((name, _)) = COLUMNS.iter().find(repeats) {
            refuse!("{}: the column `{name}` is there twice", source.line(table.records[header].line));
        }
        Ok(Self { source, table, header, names })
    }

    /// The rows under the header. Files joined end to end repeat it, and those lines are left out.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Fields<'_>> {
        let rows = self.table.records[self.header + 1..].iter().map(|record| Fields(self, record));
        rows.filter(|fields| !fields.text("load").eq_ignore_ascii_case("load"))
    }

    /// Whether writing the rows again would keep everything that the file holds.
    pub(super) fn holds_only_results(&self) -> bool {
        self.table.records[self.header].line
            == 1 + self
                .source
                .text
                .lines()
                .take_while(|line| line.trim().is_empty() || line.starts_with("sep="))
                .count()
            && self.names.len() == COLUMNS.len()
            && self.rows().all(|fields| fields.1.cells().len() <= COLUMNS.len())
            && !self.source.text.contains("\n# ")
    }
}

impl Fields<'_> {
    /// Empty if there is no such column.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.0.names.iter().position(|other| other == name).map_or("", |column| self.1.cell(column))
    }

    /// NaN if the value is missing.
    pub(crate) fn real(&self, name: &str) -> Result<f64> {
        if self.is_missing(name) { Ok(f64::NAN) } else { self.0.table.number(self.text(name)).at(name) }
    }

    pub(crate) fn place(&self) -> String {
        self.0.source.line(self.1.line)
    }

    fn is_missing(&self, name: &str) -> bool {
        ["", "nan", "na", "#n/a", "null"].iter().any(|word| word.eq_ignore_ascii_case(self.text(name)))
    }

    fn whole<T: TryFrom<u128>>(&self, name: &str) -> Result<T> {
        let digits = self.0.table.plain_number(self.text(name)).at(name)?;
        let exact = digits.parse::<u128>().ok().and_then(|number| number.try_into().ok());
        exact.map_or_else(|| parse_whole(&digits).at(name), Ok)
    }

    /// Tells a row that was cut short from a line that somebody added, which must not be dropped.
    fn is_start_of_a_row(&self) -> bool {
        let scheme = self.text("scheme").split(':').next().unwrap_or_default();
        SCHEME_NAMES.iter().chain(&BOUNDS).any(|name| name.starts_with(scheme))
            && self.text("check").len() < "x01234567".len()
    }

    fn row(&self) -> Result<Row> {
        let format: u32 = self.whole("format")?;
        if format != FORMAT {
            refuse!("format: version {format} is not one that this xorcast reads; a newer one may");
        }
        let size = Size {
            files: self.whole("files")?,
            users: self.whole("users")?,
            packets: self.whole("packets")?,
        };
        let caches: CacheSizes = self.text("caches").parse().at("caches")?;
        size.check().and_then(|()| caches.check(size))?;
        let [scheme, placement, demands, options, engine] =
            ["scheme", "placement", "demands", "options", "engine"].map(|name| self.text(name).to_owned());
        let task = Task {
            seed: self.whole("seed")?,
            revision: self.whole("revision")?,
            size,
            caches,
            scheme,
            placement,
            demands,
            options,
            engine,
        };
        let paired = || {
            let [total, squares, cross] =
                ["bound_total", "bound_squares", "cross_total"].map(|name| self.whole(name));
            Ok(Paired {
                total: total?,
                squares: squares?,
                cross: cross?,
                inexact: self.whole("inexact_bounds")?,
            })
        };
        let tally = Tally {
            total: self.whole("total")?,
            squares: self.whole("total_squares")?,
            paired: (!self.is_missing("bound_total")).then(paired).transpose()?,
            fallbacks: self.whole("fallbacks")?,
            seconds: self.real("seconds")?,
        };
        let covered: Coverage = self.text("covered").parse().at("covered")?;
        let published = Some(self.real("published")?).filter(|load| load.is_finite());
        let mut row = Row { task, covered, wanted: self.whole("trials_wanted")?, tally, published };
        if !checksum(&row).eq_ignore_ascii_case(self.text("check")) {
            // A change of letter case loses nothing, as the built-in names are all in lower case.
            let Task { scheme, placement, demands, options, engine, .. } = &mut row.task;
            [scheme, placement, demands, options, engine]
                .into_iter()
                .for_each(|name| name.make_ascii_lowercase());
        }
        self.confirm(&row).map(|()| row)
    }

    /// Checks a row against its checksum, and against the figures printed beside its totals.
    fn confirm(&self, row: &Row) -> Result<()> {
        if !checksum(row).eq_ignore_ascii_case(self.text("check")) {
            let is_rounded = |name: &&str| {
                self.text(name).contains(['e', 'E'])
                    || self.text(name).len() > 15 && self.text(name).ends_with('0')
            };
            match ["seed", "total", "total_squares", "bound_total", "bound_squares", "cross_total"]
                .into_iter()
                .find(is_rounded)
            {
                Some(name) => refuse!(
                    "{name}: {} has lost digits, as in a spreadsheet; use the original file",
                    quoted(self.text(name))
                ),
                None => {
                    refuse!("check: the row does not match its checksum, so it is damaged or has lost digits")
                }
            }
        }
        if row.wanted > MAX_TRIALS || !row.tally.is_possible(row.trials()) {
            refuse!("the totals are impossible for {} trials", row.trials());
        }
        for (name, cell) in cells(row).take(16) {
            let exact = match cell {
                Cell::Text(_) => continue,
                Cell::Whole(number) => number as f64,
                Cell::Real(number) => number,
            };
            let shown = self.real(name)?;
            if !["trials", "memory", "load", "std_error"].contains(&name) || exact.is_nan() {
                continue;
            }
            let digits = self.0.table.plain_number(self.text(name)).at(name)?;
            let (mantissa, exponent) = digits.split_once(['e', 'E']).unwrap_or((&digits, "0"));
            let places = mantissa.split_once('.').map_or(0, |(_, decimals)| decimals.len()) as f64;
            let last_digit = 10f64.powf(exponent.parse::<f64>().unwrap_or(0.0) - places);
            if (shown - exact).abs() > 0.51 * last_digit + 1e-12 * exact {
                refuse!("{name}: {shown} is damaged: the row's totals give {exact}");
            }
        }
        Ok(())
    }
}

/// What a results file holds.
#[derive(Default)]
pub(crate) struct Saved {
    pub rows: Vec<Row>,
    /// Says that the file ended in the middle of a line, which was left out.
    pub warning: Option<String>,
    /// Whether the file has titles or columns that are not results.
    pub has_extras: bool,
}

/// Reads results exactly. Any damage is an error, but for a last line that was cut short.
pub(crate) fn read_results(source: &Source) -> Result<Saved> {
    let cut_short = |line| {
        Some(format!("{}: the file ends in the middle of this line, which is left out", source.line(line)))
    };
    if COLUMNS.map(|(name, _)| name).join(",").starts_with(&source.text) {
        return Ok(Saved { warning: cut_short(1).filter(|_| !source.text.is_empty()), ..Saved::default() });
    }
    let table = ResultsTable::parse(source)?;
    if let Some((name, _)) = COLUMNS.iter().find(|(name, _)| !table.names.iter().any(|other| other == name)) {
        let newer = table.rows().find_map(|fields| {
            fields.row().err().filter(|error| error.to_string().starts_with("format: version"))
        });
        let missing = || {
            Error::input(format!(
                "the column `{name}` is missing, so these results cannot be continued or merged"
            ))
        };
        return Err(newer.unwrap_or_else(missing).at(source.line(table.table.records[table.header].line)));
    }
    let mut saved = Saved { has_extras: !table.holds_only_results(), ..Saved::default() };
    let open_line = (!source.text.ends_with('\n')).then(|| source.text.lines().count());
    for fields in table.rows() {
        match fields.row() {
            Ok(row) => saved.rows.push(row),
            Err(_) if open_line == Some(fields.1.line) && fields.is_start_of_a_row() => {
                saved.warning = cut_short(fields.1.line)
            }
            Err(error) => return Err(error.at(fields.place())),
        }
    }
    Ok(saved)
}
